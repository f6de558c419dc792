"""Prints a Rust file that uses every public item, from a folder of rustdoc's JSON (written for that of Rust 1.95).

Each line is what a user could have written: a call with the release's types, a pattern, a bound or an implementation.
So the file compiles after a change that users survive, such as a new method, and not after one that they do not.
"""

from __future__ import annotations

import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from rust_syntax import Generics, Json, UnnameableError, Writer, angled, tagged

# Lower crates first, so that an item is known by its path in the crate that defines it.
CRATES = ["pacti_core", "pacti_poly", "pacti_smt", "pacti_system", "pacti_recheck", "pacti", "pacti_cli"]
UNSTABLE_TRAITS = {"Freeze", "StructuralPartialEq", "TrivialClone", "UnsafeUnpin"}


def check(*items: str) -> str:
    """The items in a scope of their own, so that their names cannot clash."""
    return f"const _: () = {{ {' '.join(items)} }};"


def function(generics: Generics, signature: str, body: str, name: str = "f") -> str:
    return f"fn {name}{generics.declared()}{signature}{generics.where()} {{ {body} }}"


def is_hidden(item: Json) -> bool:
    """Whether an item is only for our own crates, and so no promise."""
    return {"other": "#[doc(hidden)]"} in item["attrs"]


def children(writer: Writer, identifiers: list[int]) -> list[Json]:
    items = [writer.crate["index"][str(identifier)] for identifier in identifiers]
    return [item for item in items if not is_hidden(item)]


def signature(writer: Writer, declared: Json, as_method: bool = False) -> tuple[Generics, str, str]:
    """A function's generics, its parameters with its result, and the arguments that pass those parameters on."""
    generics = writer.generics(declared["generics"])
    result_writer = writer
    names, parameters = [], []
    for position, (name, written) in enumerate(declared["sig"]["inputs"]):
        reference = written.get("borrowed_ref")
        if name == "self" and not as_method and reference:
            # A method's result borrows from `self`. A free function has to say so.
            lifetime = reference["lifetime"] or "'this"
            generics += Generics(lifetimes=(lifetime,))
            result_writer = writer.naming_elided(lifetime)
            written = {"borrowed_ref": {**reference, "lifetime": lifetime}}
        names.append("self" if name == "self" and as_method else f"a{position}")
        parameters.append(f"{names[-1]}: {writer.type(written)}")
    output = declared["sig"]["output"]
    result = f" -> {result_writer.type(output)}" if output else ""
    return generics, f"({', '.join(parameters)}){result}", ", ".join(names)


def use_of(writer: Writer, path: str, item: Json, outer: Generics) -> str:
    """A use of a function or a constant, which may belong to a type or a trait with the generics `outer`."""
    kind, content = tagged(item["inner"])
    if kind == "function":
        own, parameters, arguments = signature(writer, content)
        call = function(outer + own, parameters, f"{path}{own.turbofish()}({arguments})")
        return check(("const " if content["header"]["is_const"] else "") + call)
    if kind == "assoc_type":
        bounds = writer.bounds(content["bounds"])
        return bound_holds(outer, f"{path}: {bounds}")
    value_type = writer.naming_elided("'static").type(content["type"])
    return check("const " + function(outer, f"() -> {value_type}", path))


def bound_holds(generics: Generics, bound: str) -> str:
    needs = function(generics + Generics(predicates=(bound,)), "()", "", name="needs")
    return check(needs, function(generics, "()", f"needs{generics.turbofish()}()"))


def match_arm(writer: Writer, path: str, item: Json) -> str:
    """An arm that takes a struct or a variant apart. It has `..` only where users need one."""
    kind, content = tagged(tagged(item["inner"])[1]["kind"])
    if content is None:
        return f"{path} {{ .. }} => {{}}" if "non_exhaustive" in item["attrs"] else f"{path} => {{}}"
    listed = content if kind == "tuple" else content["fields"]
    fields = children(writer, [field for field in listed if field is not None])
    has_private_fields = None in listed if kind == "tuple" else content["has_stripped_fields"]
    has_private_fields = has_private_fields or len(fields) < len(listed)
    patterns = [f"{field['name']}: f{position}" for position, field in enumerate(fields)]
    if has_private_fields or "non_exhaustive" in item["attrs"]:
        patterns.append("..")
    elif kind == "tuple":
        path = f"{path}({', '.join(f'f{position}' for position in range(len(fields)))})"
        patterns = []
    pattern = path if path.endswith(")") else f"{path} {{ {', '.join(patterns)} }}"
    types = [writer.type(field["inner"]["struct_field"]) for field in fields]
    typed = " ".join(f"let _: {written} = f{position};" for position, written in enumerate(types))
    return f"{pattern} => {{ {typed} }}"


def type_checks(writer: Writer, path: str, item: Json) -> Iterator[str]:
    kind, content = tagged(item["inner"])
    generics = writer.generics(content["generics"])
    writer = replace(writer, self_type=path + generics.applied())
    if kind == "struct":
        arms = [match_arm(writer, path, item)]
    else:
        arms = [match_arm(writer, f"{path}::{one['name']}", one) for one in children(writer, content["variants"])]
        arms += ["_ => {}"] if "non_exhaustive" in item["attrs"] else []
    yield check(function(generics, f"(it: {writer.self_type})", f"match it {{ {' '.join(arms)} }}"))
    yield from impl_checks(writer, content["impls"], generics)


def impl_checks(writer: Writer, identifiers: list[int], of_type: Generics) -> Iterator[str]:
    traits: dict[tuple[Generics, str], list[str]] = defaultdict(list)
    for item in children(writer, identifiers):
        block = item["inner"]["impl"]
        if block["blanket_impl"] or block["is_negative"]:
            continue
        if block["trait"] and block["trait"]["path"].split("::")[-1] in UNSTABLE_TRAITS:
            continue
        try:
            named = writer.naming_elided("'any")
            inner = replace(writer, self_type=named.type(block["for"]))
            generics = inner.generics(block["generics"])
            if block["is_synthetic"]:
                # Rustdoc leaves the type's own bounds out of an automatic implementation.
                generics += of_type
            members = children(writer, block["items"])
            trait = implemented(inner.naming_elided("'any"), block["trait"], members) if block["trait"] else ""
        except UnnameableError as error:
            print(f"left out: an implementation that names {error}", file=sys.stderr)
            continue
        if "'any" in inner.self_type + trait:
            borrowed = [name for name in generics.names() if re.search(rf"&'any {name}\b", inner.self_type + trait)]
            generics += Generics(lifetimes=("'any",), predicates=tuple(f"{name}: 'any" for name in borrowed))
        if trait:
            traits[generics, inner.self_type].append(trait)
        else:
            yield from (use_of(inner, f"<{inner.self_type}>::{one['name']}", one, generics) for one in members)
    for (generics, subject), bounds in traits.items():
        yield bound_holds(generics, f"{subject}: {' + '.join(bounds)}")


def implemented(writer: Writer, trait: Json, members: list[Json]) -> str:
    """A trait as a bound, with the associated types that an implementation chose."""
    chosen = {one["name"]: one["inner"]["assoc_type"]["type"] for one in members if "assoc_type" in one["inner"]}
    return writer.path(trait, [f"{name} = {writer.type(written)}" for name, written in chosen.items()])


def trait_checks(writer: Writer, path: str, trait: Json) -> Iterator[str]:
    members = children(writer, trait["items"])
    caller = replace(writer, self_type="This")
    own = caller.generics(trait["generics"])
    bound = path + own.applied()
    generics = own + Generics(types=("This",), predicates=(f"This: {bound}",))
    if trait["bounds"]:
        yield bound_holds(generics, f"This: {caller.bounds(trait['bounds'])}")
    yield from (use_of(caller, f"<This as {bound}>::{one['name']}", one, generics) for one in members)
    if trait["is_dyn_compatible"] and not any("assoc_type" in one["inner"] for one in members):
        yield check(function(own, f"(it: &dyn {bound})", ""))
    yield implementation(writer, bound, trait, [one for one in members if not has_default(one)])
    if any(map(has_default, members)):
        yield implementation(writer, bound, trait, members)
    yield from impl_checks(writer, trait["implementations"], Generics())


def has_default(member: Json) -> bool:
    kind, content = tagged(member["inner"])
    return bool(content[{"function": "has_body", "assoc_const": "value", "assoc_type": "type"}[kind]])


def implementation(writer: Writer, bound: str, trait: Json, members: list[Json]) -> str:
    """A user's implementation, which has `members` and meets no more bounds than the release asked for."""
    generics = writer.generics(trait["generics"]) + Generics(types=("Any",))
    generics += Generics(predicates=(f"Self: {writer.bounds(trait['bounds'])}",))
    bodies = []
    for member in members:
        name = member["name"]
        kind, content = tagged(member["inner"])
        if kind == "function":
            own, parameters, _ = signature(writer, content, as_method=True)
            returns_iterator = "-> impl std::iter::Iterator" in parameters
            bodies.append(function(own, parameters, "std::iter::empty()" if returns_iterator else "loop {}", name))
        elif kind == "assoc_const":
            bodies.append(f"const {name}: {writer.type(content['type'])} = panic!();")
        else:
            bounds = writer.bounds(content["bounds"])
            generics += Generics(types=(f"Any{name}",), predicates=(f"Any{name}: {bounds}",))
            bodies.append(f"type {name} = Any{name};")
    own_type = f"Own{angled(generics.names())}"
    block = f"impl{generics.declared()} {bound} for {own_type}{generics.where()} {{ {' '.join(bodies)} }}"
    return check(f"struct {own_type}({', '.join(generics.names())});", block)


def item_checks(writer: Writer, path: str, item: Json) -> Iterator[str]:
    kind, content = tagged(item["inner"])
    first_path = writer.name(item["id"])
    yield f"use {path} as _;"
    if kind in ("function", "constant"):
        yield use_of(writer, path, item, Generics())
    elif kind == "type_alias" or (kind in ("struct", "enum") and path != first_path):
        generics = writer.generics(content["generics"])
        same = writer.type(content["type"]) if kind == "type_alias" else first_path + generics.applied()
        yield check(function(generics, f"(it: {path}{generics.applied()}) -> {same}", "it"))
    elif kind in ("struct", "enum"):
        yield from type_checks(writer, path, item)
    elif kind == "trait":
        yield from trait_checks(writer, path, content) if path == first_path else ()
    elif kind not in ("module", "macro"):
        raise NotImplementedError(f"{path} is a {kind}")


def exports(crates: dict[str, Json], crate: Json, module: Json, prefix: str) -> Iterator[tuple[str, Json, Json]]:
    """Each public path under `module`, with the crate that defines its item, and that item."""
    for identifier in module["inner"]["module"]["items"]:
        home = crate
        item = crate["index"][str(identifier)]
        name = item["name"]
        if is_hidden(item):
            continue
        if reexport := item["inner"].get("use"):
            if reexport["is_glob"]:
                raise NotImplementedError(f"{prefix} exports a glob")
            name = reexport["name"]
            summary = crate["paths"][str(reexport["id"])]
            home = crates[summary["path"][0]]
            [key] = [key for key, one in home["paths"].items() if one == {**summary, "crate_id": 0}]
            item = home["index"][key]
            if is_hidden(item):
                continue
        yield f"{prefix}::{name}", home, item
        if "module" in item["inner"]:
            yield from exports(crates, home, item, f"{prefix}::{name}")


def main(folder: Path) -> None:
    crates = {name: json.loads((folder / f"{name}.json").read_text()) for name in CRATES}
    exported = [
        export
        for name, crate in crates.items()
        for export in exports(crates, crate, crate["index"][str(crate["root"])], name)
    ]
    public_paths: dict[tuple[str, ...], str] = {}
    for path, crate, item in exported:
        public_paths.setdefault(tuple(crate["paths"][str(item["id"])]["path"]), path)
    print("//! A use of every public item, written by `freeze/rust_items.py`. It only has to compile.")
    # An implementation is listed under both its type and its trait.
    lines = (line for path, crate, item in exported for line in item_checks(Writer(crate, public_paths), path, item))
    for line in dict.fromkeys(lines):
        print(f"\n{line}" if line.startswith("use ") else line)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
