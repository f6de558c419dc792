"""Contracts in files."""

from __future__ import annotations

import errno
import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import _native
from .errors import IncompatibleArgsError

if TYPE_CHECKING:
    from ..iocontract import IoContract

__all__ = ["read_contracts_from_file", "write_contracts_to_file"]

_COMPOUND = "PolyhedralIoContractCompound"


def read_contracts_from_file(
    file_name: str | os.PathLike[str], *, exact: bool = False, round: int | None = None
) -> tuple[list[IoContract], list[str]]:
    """The contracts in a file of Python Pacti's or in a design file, and their names.

    The floats of `_machine` entries are read to 12 significant digits, unless `exact` is true. `round` is as for
    `Design.open`, which also gives the systems, and notes on what was rounded.
    """
    from .._design import Design  # It needs the contract classes, which need this package's exceptions.

    design = Design.open(file_name, exact=exact, round=round)
    contracts, entries = design._contracts(design.contract_names), _entries(file_name)
    if len(entries) != len(contracts):
        return contracts, design.contract_names
    # A design makes its names distinct, and holds a union of one case as a polyhedron.
    for position, entry in enumerate(entries):
        if entry["type"] == _COMPOUND:
            contracts[position] = contracts[position]._wrap(contracts[position]._core.in_theory("union"))
    return contracts, [entry["name"] for entry in entries]


def _entries(file_name: str | os.PathLike[str]) -> list[dict[str, Any]]:
    """The entries of a file of Python Pacti's; none if it is another kind of file."""
    try:
        found = json.loads(Path(file_name).read_bytes())
    except ValueError:
        return []
    is_listed = isinstance(found, list) and all(isinstance(one, dict) and {"name", "type"} <= set(one) for one in found)
    return found if is_listed else []


def write_contracts_to_file(
    contracts: Iterable[IoContract],
    names: Iterable[str],
    file_name: str | os.PathLike[str],
    machine_representation: bool = False,
) -> None:
    """Save contracts under their names. The file is written whole or not at all.

    It is exact, and Python Pacti can read it. A name that ends in `.toml` gives a design file, which also holds strict
    and nonlinear constraints. `machine_representation` writes the floats of `to_machine_dict`.
    """
    contracts, names = list(contracts), list(names)
    if len(contracts) != len(names):
        raise IncompatibleArgsError(f"there are {len(contracts)} contracts but {len(names)} names")
    cores = [contract._core.named(name) for contract, name in zip(contracts, names, strict=True)]
    is_design = os.fspath(file_name).lower().endswith(".toml")
    text = _native.write(cores, "toml" if is_design else "python-pacti")
    if not is_design:
        entries = json.loads(text)
        for entry, contract in zip(entries, contracts, strict=True):
            if contract.theory == "poly" and machine_representation:
                entry.update(type="PolyhedralIoContract_machine", data=contract.to_machine_dict())
            elif contract.theory == "union" and entry["type"] != _COMPOUND:
                entry["type"] = _COMPOUND
                entry["data"].update({key: [entry["data"][key]] for key in ("assumptions", "guarantees")})
        text = json.dumps(entries, indent=2) + "\n"
    _save(file_name, text)


def _save(file_name: str | os.PathLike[str], text: str) -> None:
    path = os.path.realpath(file_name)
    if os.path.exists(path) and not os.path.isfile(path):
        # A device or a pipe cannot be replaced.
        Path(path).write_text(text, encoding="utf-8")
        return
    if not os.path.isdir(os.path.dirname(path)):
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(file_name))
    with tempfile.TemporaryDirectory(dir=os.path.dirname(path)) as beside:
        staged = Path(beside, "staged")
        staged.write_text(text, encoding="utf-8")
        if os.path.exists(path):
            shutil.copymode(path, staged)
        staged.replace(path)
