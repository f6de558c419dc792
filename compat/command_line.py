"""Runs the `pacti` command, and compares what it gives with what a release gave."""

from __future__ import annotations

import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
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
}
# These keys keep their type, but not their value: wording, one witness of many, and how a proof is laid out.
FREE_KEYS = {"message", "problem", "stderr", "counterexample", "behaviour", "original", "index", "steps"}
# A release may add to these lists.
OPEN_LISTS = {"warnings", "notes"}
ORDERED_LISTS = {"stdout", "checks", "bounds", "certificates"}


def content_of(text: str) -> Json:
    """Each line's JSON, or else the name of the format. A file of certificates or a design has only its name."""
    if not text:
        return "nothing"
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
        written = {path.name: content_of(path.read_text("utf-8")) for path in sorted(set(folder.iterdir()) - before)}
    return {"status": ended.returncode, "stdout": content_of(ended.stdout.decode()), "files": written}


def same_contract(old: Json, new: Json) -> bool:
    ports = ("input_vars", "output_vars")
    if any(set(old[key]) != set(new[key]) for key in ports) or old.get("sorts", {}) != new.get("sorts", {}):
        return False
    left, right = (
        pacti.IoContract.from_strings(
            one["assumptions"], one["guarantees"], one["input_vars"], one["output_vars"], sorts=one.get("sorts", {})
        )
        for one in (old, new)
    )
    return left.refines(right) and right.refines(left) and old.get("name") in (None, new.get("name"))


def same_term(old: str, new: str) -> bool:
    names = set(re.findall(r"[A-Za-z_][\w.]*", f"{old} {new}")) - {"and", "or", "not", "true", "false"}
    ports = {"input_vars": [], "output_vars": sorted(names), "assumptions": []}
    return same_contract({**ports, "guarantees": [old]}, {**ports, "guarantees": [new]})


def differences(old: Json, new: Json, path: str = "", is_free: bool = False) -> Iterator[str]:
    """Where `new` lacks something that `old` has, or means something else. More keys are no difference."""
    key = path.rpartition("/")[2]
    is_free = is_free or key in FREE_KEYS
    if type(old) is not type(new):
        yield f"{path}: {old!r} has become {new!r}"
    elif isinstance(old, dict):
        if missing := old.keys() - new.keys():
            yield f"{path}: lacks {sorted(missing)}"
        elif "guarantees" in old:
            if not same_contract(old, new):
                yield f"{path}: {old} is not equivalent to {new}"
        else:
            # How far a search got before its limit is no promise.
            is_free = is_free or (old.get("proved") is False and "limit" in old)
            for name in old:
                yield from differences(old[name], new[name], f"{path}/{name}", is_free)
    elif isinstance(old, list):
        if len(old) != len(new) and key not in OPEN_LISTS:
            yield f"{path}: {old} has become {new}"
        elif key in ORDERED_LISTS:
            for position, item in enumerate(old):
                yield from differences(item, new[position], f"{path}/{position}", is_free)
        else:
            for item in old:
                if all(any(differences(item, other, f"{path}/*", is_free)) for other in new):
                    yield f"{path}: {item} is not among {new}"
    elif old != new and not is_free and not (key == "term" and same_term(old, new)):
        yield f"{path}: {old!r} has become {new!r}"
