"""Lists the public names of the package `pacti`, and finds where it departs from such a list."""

from __future__ import annotations

import functools
import importlib
import inspect
import pkgutil
import re
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import pacti

Json = Any

SPECIAL_METHOD = re.compile(
    r"__(init|call|bool|len|iter|contains|(get|set|del)item|eq|l[te]|g[te]|hash|float|neg"
    r"|[ri]?(add|sub|mul|truediv|and|or))__|_repr_\w+_"
)
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
BY_KEYWORD = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def is_ours(value: object) -> bool:
    return str(getattr(value, "__module__", "")).split(".")[0] == "pacti"


def names_in(module: ModuleType) -> list[str]:
    """What a module exports or defines. What it only imports for its own use is not public."""
    defined = re.findall(r"^(?:class |def )?([A-Za-z]\w*)(?:\(|\[|:| =)", inspect.getsource(module), re.MULTILINE)
    return sorted({*getattr(module, "__all__", ()), *(name for name in defined if hasattr(module, name))})


def parameters_of(function: Any) -> list[Json]:
    """The name, the kind and whether there is a default, for each parameter but `self`."""
    parameters = inspect.signature(function).parameters.values()
    return [[one.name, one.kind.name, one.default is not one.empty] for one in parameters if one.name != "self"]


@functools.cache
def attributes_of(owner: type) -> set[str]:
    """The public attributes of a class, with those that only its instances have."""
    found = set()
    for base in filter(is_ours, owner.__mro__):
        found |= {*vars(base), *inspect.get_annotations(base)}
        for method in map(inspect.unwrap, filter(inspect.isfunction, vars(base).values())):
            # The methods that `dataclass` writes have no source.
            if method.__code__.co_filename.endswith(".py"):
                found |= set(re.findall(r"\bself\.(\w+)(?=[^\n=(]* = )", inspect.getsource(method)))
    return {name for name in found if not name.startswith("_") or SPECIAL_METHOD.fullmatch(name)}


def is_function(member: object) -> bool:
    # `isroutine` alone takes a cached property for one.
    return callable(member) and inspect.isroutine(member)


def is_writable(member: object) -> bool:
    return not isinstance(member, property) or member.fset is not None


def describe_member(owner: Any, name: str) -> Json:
    member = getattr(owner, name, None)
    if is_function(member):
        # A name that a module looks up on first use has no static attribute.
        is_static = isinstance(inspect.getattr_static(owner, name, None), staticmethod | classmethod)
        return {"kind": "function", "parameters": parameters_of(member), "static": is_static}
    return {"kind": "value", "settable": isinstance(member, property) and is_writable(member)}


def listing() -> Json:
    """Every public name, by its dotted path."""
    found = [one.name for one in pkgutil.walk_packages(pacti.__path__, "pacti.") if "._" not in one.name]
    entries: Json = {}
    classes: dict[type, str] = {}
    for module in map(importlib.import_module, ["pacti", *found]):
        entries[module.__name__] = {"kind": "module", "all": sorted(getattr(module, "__all__", ()))}
        for name in names_in(module):
            path = f"{module.__name__}.{name}"
            value = getattr(module, name)
            if inspect.ismodule(value):
                continue
            if not (isinstance(value, type) and is_ours(value)):
                entries[path] = describe_member(module, name)
            elif value in classes:
                entries[path] = {"kind": "alias", "of": classes[value]}
            else:
                classes[value] = path
    for owner, path in classes.items():
        bases = [base for base in owner.__mro__[1:-1] if base in classes or not is_ours(base)]
        names = [classes.get(base, f"{base.__module__}.{base.__name__}") for base in bases]
        entries[path] = {"kind": "class", "bases": names}
        entries |= {f"{path}.{name}": describe_member(owner, name) for name in attributes_of(owner)}
    return dict(sorted(entries.items()))


def parameter_breaks(old: list[Json], new: list[Json]) -> Iterator[str]:
    """Why a call that fitted the parameters `old` might not fit `new`."""
    kept = []
    for position, (name, kind, has_default) in enumerate(old):
        if kind in VARIADIC:
            matches = [one for one in new if one[1] == kind]
        elif kind in POSITIONAL:
            matches = [one for one in new[position : position + 1] if one[1] in POSITIONAL]
        else:
            matches = new
        if kind in BY_KEYWORD:
            matches = [one for one in matches if one[0] == name and one[1] in BY_KEYWORD]
        if not matches:
            yield f"`{name}` cannot be passed as it was"
        elif has_default and not matches[0][2]:
            yield f"`{name}` has lost its default"
        kept += matches
    for parameter in new:
        name, kind, has_default = parameter
        if parameter not in kept and not has_default and kind not in VARIADIC:
            yield f"`{name}` is required"


def breaks(path: str, entry: Json) -> Iterator[str]:
    """How today's package departs from one entry of a listing. Additions are no break."""
    if entry["kind"] == "module":
        starred: dict[str, object] = {}
        exec(f"from {path} import *", starred)
        yield from (f"`import *` lacks `{name}`" for name in entry["all"] if name not in starred)
        return
    owner_path, _, name = path.rpartition(".")
    owner = pkgutil.resolve_name(owner_path)
    if not hasattr(owner, name) and not (isinstance(owner, type) and name in attributes_of(owner)):
        yield "is gone"
        return
    value: Any = getattr(owner, name, None)
    match entry["kind"]:
        case "alias" if value is not pkgutil.resolve_name(entry["of"]):
            yield f"is not {entry['of']}"
        case "class":
            yield from (f"is no {base}" for base in entry["bases"] if not issubclass(value, pkgutil.resolve_name(base)))
        case "value" if is_function(value) and name != "__hash__":
            yield "has become a function"
        case "value" if entry["settable"] and not is_writable(value):
            yield "cannot be set"
        case "function" if not callable(value):
            yield "cannot be called"
        case "function":
            if entry["static"] and not describe_member(owner, name).get("static"):
                yield "needs an instance"
            yield from parameter_breaks(entry["parameters"], parameters_of(value))
