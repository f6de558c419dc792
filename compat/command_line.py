"""Runs the `pacti` command, and compares what it gives with what a release gave."""

from __future__ import annotations

import csv
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pacti

Json = Any

# How to tell each format that is not JSON. Anything else is text for people, which may be reworded.
FORMATS = {
    "html": r"(?i)\A<!doctype html",
    "svg": r"<svg\b",
    "junit": r"<testsuite\b",
    "dot": r"\Adigraph\b",
    "mermaid": r"(?m)^(flowchart|graph) ",
    "smtlib": r"(?m)^\(declare-(const|fun) ",
    "toml": r"(?m)^\[contract\.",
    "markdown": r"(?m)^\|[ :]*---",
}
# These keys keep their type, but not their value: wording, one witness of many, and how a proof is laid out.
FREE_KEYS = {"message", "problem", "stderr", "counterexample", "behaviour", "original", "index", "steps"}
# A release may add to these lists.
OPEN_LISTS = {"warnings", "notes"}
ORDERED_LISTS = {"stdout", "checks", "bounds", "certificates", "ranges", "steps", "trace", "sequence", "csv"}
# What a contract declares besides its ports, with the same keys in JSON and in `from_strings`.
DECLARATIONS = ("sorts", "units", "unit_definitions", "define", "delayed")


@dataclass(frozen=True)
class Rules:
    """How the answers of one release are compared, beyond what holds for all. Paths are given by their ends."""

    #: Paths under which everything keeps its keys, lengths and types, but not its value.
    free: tuple[str, ...] = ()
    #: Paths that keep only their own type.
    opaque: tuple[str, ...] = ()
    #: The variables of the terms in its answers, as a contract declares them. A term's text does not give their units.
    variables: dict[str, Json] = field(default_factory=dict)

    @classmethod
    def of(cls, release: Path) -> Rules:
        file = release / "comparison.json"
        if not file.exists():
            return cls()
        found = json.loads(file.read_text("utf-8"))
        return cls(tuple(found["free"]), tuple(found["opaque"]), found["variables"])

    def with_integers(self, names: list[str]) -> Rules:
        sorts = self.variables.get("sorts", {}) | dict.fromkeys(names, "int")
        return replace(self, variables=self.variables | {"sorts": sorts})


def content_of(text: str, name: str = "") -> Json:
    """Each line's JSON, a table's rows, or else the name of the format, as for certificates or a design."""
    if not text:
        return "nothing"
    if name.endswith(".csv") or text.startswith("check,part,"):
        return {"csv": list(csv.DictReader(text.removeprefix("\ufeff").splitlines()))}
    if re.match(r'\{\s*"format":\s*"pacti-certificate"', text):
        return "certificates"
    try:
        return [json.loads(line) for line in text.splitlines()]
    except ValueError:
        if text[0] in "{[" and text.rstrip()[-1] in "}]" and not re.search(FORMATS["toml"], text):
            return "python-pacti" if isinstance(json.loads(text), list) else "design-json"
        return next((name for name, pattern in FORMATS.items() if re.search(pattern, text)), "text")


def run(line: str, files: Path) -> Json:
    """The exit status, the output and the new files of a command, run in a copy of `files`.

    In `line`, `PYTHON` is this interpreter, and a last `< FILE` gives the standard input.
    """
    command, _, piped = line.partition(" < ")
    arguments = [sys.executable if word == "PYTHON" else word for word in shlex.split(command)]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(files, Path(scratch, "files")))
        before = set(folder.iterdir())
        ended = subprocess.run(
            [sys.executable, "-m", "pacti", *arguments],
            cwd=folder,
            input=(folder / piped).read_bytes() if piped else b"",
            capture_output=True,
            timeout=120,
        )
        new_files = sorted(set(folder.iterdir()) - before)
        written = {path.name: content_of(path.read_text("utf-8"), path.name) for path in new_files}
    return {"status": ended.returncode, "stdout": content_of(ended.stdout.decode()), "files": written}


def interface_of(contract: Json) -> Json:
    """What an equivalent contract has too. The names of its definitions are its own affair."""
    ports = {*contract["input_vars"], *contract["output_vars"]}
    labels = [{port: contract.get(key, {}).get(port) for port in ports} for key in ("sorts", "units")]
    ids = {(one["role"], one["id"], one.get("rationale")) for one in contract.get("requirements", ()) if "id" in one}
    return [set(contract.get(key, ())) for key in ("input_vars", "output_vars", "delayed")], labels, ids


def same_contract(old: Json, new: Json) -> bool:
    if interface_of(old) != interface_of(new):
        return False
    if any(old.get(key) not in (None, new.get(key)) for key in ("name", "description")):
        return False
    left, right = (
        pacti.IoContract.from_strings(
            *(one[key] for key in ("assumptions", "guarantees", "input_vars", "output_vars")),
            **{key: one[key] for key in DECLARATIONS if key in one},
        )
        for one in (old, new)
    )
    return left.refines(right) and right.refines(left)


def same_terms(old: list[str], new: list[str], rules: Rules) -> bool:
    names = set(re.findall(r"[A-Za-z_][\w.]*", " ".join(old + new))) - {"and", "or", "not", "true", "false"}
    ports = {"input_vars": [], "output_vars": sorted(names), "assumptions": [], **rules.variables}
    return same_contract({**ports, "guarantees": old}, {**ports, "guarantees": new})


def differences(old: Json, new: Json, rules: Rules, path: str = "", is_free: bool = False) -> Iterator[str]:
    """Where `new` lacks something that `old` has, or means something else. More keys are no difference."""
    key = path.rpartition("/")[2]
    # A list of `steps` has the ranges at each, and only a count of them is free.
    is_ranges = key == "steps" and isinstance(old, list)
    is_free = is_free or (key in FREE_KEYS and not is_ranges) or path.endswith(rules.free)
    if type(old) is not type(new):
        yield f"{path}: {old!r} has become {new!r}"
    elif path.endswith(rules.opaque):
        return
    elif isinstance(old, dict):
        yield from differences_of_objects(old, new, rules, path, is_free)
    elif isinstance(old, list):
        if key == "region":
            if old != new and not same_terms(old, new, rules):
                yield f"{path}: {old} is not equivalent to {new}"
        elif len(old) != len(new) and key not in OPEN_LISTS:
            yield f"{path}: {old} has become {new}"
        elif key in ORDERED_LISTS:
            for position, item in enumerate(old):
                yield from differences(item, new[position], rules, f"{path}/{position}", is_free)
        else:
            for item in old:
                if all(any(differences(item, other, rules, f"{path}/*", is_free)) for other in new):
                    yield f"{path}: {item} is not among {new}"
    elif old != new and not is_free and not (key == "term" and same_terms([old], [new], rules)):
        yield f"{path}: {old!r} has become {new!r}"


def differences_of_objects(old: Json, new: Json, rules: Rules, path: str, is_free: bool) -> Iterator[str]:
    if missing := old.keys() - new.keys():
        yield f"{path}: lacks {sorted(missing)}"
    elif "guarantees" in old:
        if not same_contract(old, new):
            yield f"{path}: {old} is not equivalent to {new}"
    else:
        # How far a search got before its limit is no promise, and neither is which values it sampled.
        is_free = is_free or (old.get("proved") is False and "limit" in old)
        if old.get("coverage") == "sampled":
            rules = replace(rules, opaque=(*rules.opaque, "/trials", "/edges"))
        if "integers" in old:
            rules = rules.with_integers(old["integers"])
        for name in old:
            yield from differences(old[name], new[name], rules, f"{path}/{name}", is_free)
