"""Writes the JSON files of a release's folder, from the package `pacti` that this interpreter imports."""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import command_line
import python_names

# A value for each kind of flag that does not list its values. Any other takes `1`.
SAMPLES = {"NAME=VALUE": "a=1", "V=N,...": "a=1,b=2", "V,...": "a,b", "VARIABLE=HEADER": "a=b", "MIN..MAX": "0..1"}
FLAG = re.compile(r"^ +(-\w)?(?:, )?(--[\w-]+)?(?: <(\S+)>)?  .*?(?:\[possible values: (.*)\])?$", re.MULTILINE)


def help_of(*command: str) -> str:
    return subprocess.check_output([sys.executable, "-m", "pacti", *command, "-h"], text=True)


def flags_of(command: str) -> Iterator[str]:
    """Each spelling of each flag, with each value that it lists."""
    for short, long, placeholder, listed in FLAG.findall(help_of(command)):
        values = listed.split(", ") if listed else [SAMPLES.get(placeholder, "1") if placeholder else ""]
        yield from (f"{flag} {value}".strip() for flag in (short, long) if flag for value in values)


def write(file: Path, entries: dict[str, object]) -> None:
    """One entry a line."""
    lines = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items()]
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main(release: Path) -> None:
    write(release / "python.json", python_names.listing())
    commands = re.findall(r"^  (\w+)  ", help_of(), re.MULTILINE)
    write(release / "flags.json", {command: list(flags_of(command)) for command in commands if command != "help"})
    lines = [line for line in (release / "commands.txt").read_text().splitlines() if line and line[0] != "#"]
    write(release / "answers.json", {line: command_line.run(line, release / "files") for line in lines})


if __name__ == "__main__":
    main(Path(sys.argv[1]))
