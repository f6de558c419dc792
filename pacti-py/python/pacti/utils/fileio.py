"""Contracts in files."""

from __future__ import annotations

import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from .. import _native
from .errors import IncompatibleArgsError

if TYPE_CHECKING:
    from ..iocontract import IoContract

__all__ = ["read_contracts_from_file", "write_contracts_to_file"]


def read_contracts_from_file(
    file_name: str | os.PathLike[str], *, exact: bool = False, round: int | None = None
) -> tuple[list[IoContract], list[str]]:
    """The contracts in a file of Python Pacti's or in a design file, and their names.

    `exact` and `round` are as for `Design.open`, which also gives the systems.
    """
    from .._design import Design  # It needs the contract classes, which need this package's exceptions.

    design = Design.open(file_name, exact=exact, round=round)
    return design._contracts(design.contract_names), design.contract_names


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
    if machine_representation and not is_design:
        entries = json.loads(text)
        for entry, contract in zip(entries, contracts, strict=True):
            if contract.theory == "poly":
                entry.update(type="PolyhedralIoContract_machine", data=contract.to_machine_dict())
        text = json.dumps(entries, indent=2) + "\n"
    _save(file_name, text)


def _save(file_name: str | os.PathLike[str], text: str) -> None:
    path = os.path.realpath(file_name)
    if os.path.exists(path) and not os.path.isfile(path):
        # A device or a pipe cannot be replaced.
        Path(path).write_text(text, encoding="utf-8")
        return
    with tempfile.TemporaryDirectory(dir=os.path.dirname(path)) as beside:
        staged = Path(beside, "staged")
        staged.write_text(text, encoding="utf-8")
        if os.path.exists(path):
            shutil.copymode(path, staged)
        staged.replace(path)
