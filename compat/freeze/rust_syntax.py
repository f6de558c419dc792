"""Writes the types, bounds and generics of rustdoc's JSON as Rust."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

Json = Any

# The crates whose items are used through another.
FACADES = {"core": "std", "alloc": "std", "serde_core": "serde"}


class UnnameableError(Exception):
    """A type that has no public path, so that no user can write it."""


def tagged(value: Json) -> tuple[str, Json]:
    """The variant and the content of one of rustdoc's enums."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(arguments: Iterable[str]) -> str:
    listed = ", ".join(arguments)
    return f"<{listed}>" if listed else ""


@dataclass(frozen=True)
class Generics:
    """The generic parameters of an item, with every bound moved to its `where` clause."""

    lifetimes: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    predicates: tuple[str, ...] = ()

    def __add__(self, other: Generics) -> Generics:
        return Generics(
            tuple(dict.fromkeys(self.lifetimes + other.lifetimes)),
            tuple(dict.fromkeys(self.types + other.types)),
            tuple(dict.fromkeys(self.predicates + other.predicates)),
        )

    def names(self) -> list[str]:
        """The types and constants as arguments: `const N: usize` is `N`."""
        return [declared.removeprefix("const ").split(":")[0] for declared in self.types]

    def declared(self) -> str:
        return angled(self.lifetimes + self.types)

    def applied(self) -> str:
        return angled([*self.lifetimes, *self.names()])

    def turbofish(self) -> str:
        return f"::{angled(self.names())}" if self.types else ""

    def where(self) -> str:
        return f" where {', '.join(self.predicates)}" if self.predicates else ""


@dataclass(frozen=True)
class Writer:
    """Writes what one crate's JSON holds."""

    crate: Json
    public_paths: dict[tuple[str, ...], str]
    """For each of our items, from where it is defined to where a user finds it."""
    self_type: str = "Self"
    elided: str | None = None
    """The name to give to lifetimes that were left out."""

    def naming_elided(self, lifetime: str) -> Writer:
        return replace(self, elided=lifetime)

    def name(self, identifier: int) -> str:
        defined = tuple(self.crate["paths"][str(identifier)]["path"])
        if defined in self.public_paths:
            return self.public_paths[defined]
        if defined[0].startswith("pacti"):
            raise UnnameableError("::".join(defined))
        # Other crates define their items in private modules, and export them from the top-level one.
        return "::".join([FACADES.get(defined[0], defined[0]), *defined[1:-1][:1], defined[-1]])

    def lifetime(self, name: str | None) -> str:
        return (self.elided or name or "") if name in (None, "'_") else name

    def path(self, path: Json, extra: Iterable[str] = ()) -> str:
        name = self.name(path["id"])
        kind, content = tagged(path["args"] or "none")
        if kind == "parenthesized":
            return name + self.call(content["inputs"], content["output"])
        if kind == "none":
            return name + angled(extra)
        arguments = [self.argument(argument) for argument in content["args"]]
        return name + angled([*arguments, *map(self.constraint, content["constraints"]), *extra])

    def call(self, inputs: list[Json], output: Json) -> str:
        """What follows `Fn` or `fn`, whose elided lifetimes are its own."""
        inner = replace(self, elided=None)
        return f"({', '.join(map(inner.type, inputs))})" + (f" -> {inner.type(output)}" if output else "")

    def argument(self, argument: Json) -> str:
        kind, content = tagged(argument)
        if kind == "const":
            return str(content["expr"])
        return self.lifetime(content) if kind == "lifetime" else self.type(content)

    def constraint(self, constraint: Json) -> str:
        kind, content = tagged(constraint["binding"])
        if kind == "equality":
            return f"{constraint['name']} = {self.type(content['type'])}"
        return f"{constraint['name']}: {self.bounds(content)}"

    def bound(self, bound: Json) -> str:
        kind, content = tagged(bound)
        if kind == "outlives":
            return self.lifetime(content)
        if kind == "use":
            captured = [tagged(argument)[1] for argument in content]
            return f"use<{', '.join(map(self.lifetime, captured))}>"
        relaxed = "?" if content.get("modifier") == "maybe" else ""
        return binder(content["generic_params"]) + relaxed + self.path(content["trait"])

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(map(self.bound, bounds))

    def type(self, written: Json) -> str:
        kind, content = tagged(written)
        match kind:
            case "resolved_path":
                return self.path(content)
            case "generic":
                return self.self_type if content == "Self" else str(content)
            case "primitive":
                return "!" if content == "never" else str(content)
            case "tuple":
                return f"({', '.join(map(self.type, content))}{',' if len(content) == 1 else ''})"
            case "slice":
                return f"[{self.type(content)}]"
            case "array":
                return f"[{self.type(content['type'])}; {content['len']}]"
            case "impl_trait":
                return f"impl {self.bounds(content)}"
            case "function_pointer":
                inputs = [parameter for _, parameter in content["sig"]["inputs"]]
                return binder(content["generic_params"]) + "fn" + self.call(inputs, content["sig"]["output"])
            case "dyn_trait":
                bounds = [self.bound({"trait_bound": one}) for one in content["traits"]]
                outlives = [self.lifetime(content["lifetime"])] if content["lifetime"] else []
                return f"dyn {' + '.join(bounds + outlives)}"
            case "borrowed_ref":
                target = self.type(content["type"])
                if target.startswith(("dyn ", "impl ")):
                    target = f"({target})"
                words = [self.lifetime(content["lifetime"]), "mut" if content["is_mutable"] else "", target]
                return "&" + " ".join(filter(None, words))
            case "qualified_path":
                return f"<{self.type(content['self_type'])} as {self.path(content['trait'])}>::{content['name']}"
        raise NotImplementedError(kind)

    def generics(self, generics: Json) -> Generics:
        lifetimes, types, predicates = [], [], []
        for parameter in generics["params"]:
            name = parameter["name"]
            kind, content = tagged(parameter["kind"])
            if kind == "lifetime":
                lifetimes.append(name)
                predicates += [f"{name}: {other}" for other in content["outlives"]]
            elif kind == "const":
                types.append(f"const {name}: {self.type(content['type'])}")
            elif not content["is_synthetic"]:
                types.append(name)
                predicates += [f"{name}: {self.bound(bound)}" for bound in content["bounds"]]
        for predicate in generics["where_predicates"]:
            content = predicate["bound_predicate"]
            subject = binder(content["generic_params"]) + self.type(content["type"])
            predicates += [f"{subject}: {self.bound(bound)}" for bound in content["bounds"]]
        return Generics(tuple(lifetimes), tuple(types), tuple(predicates))


def binder(parameters: list[Json]) -> str:
    return f"for{angled(parameter['name'] for parameter in parameters)} " if parameters else ""
