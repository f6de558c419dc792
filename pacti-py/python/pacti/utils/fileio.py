"""Contracts in files."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable

from .. import _native
from .._design import Design
from .._files import save_text
from ..contracts import PolyhedralIoContractCompound
from ..iocontract import IoContract
from ..iocontract._held import cores_of
from .errors import ConflictError, IncompatibleArgsError

__all__ = ["read_contracts_from_file", "write_contracts_to_file"]

_MACHINE = "PolyhedralIoContract_machine"
_COMPOUND = "PolyhedralIoContractCompound"


def read_contracts_from_file(
    file_name: str | os.PathLike[str], *, exact: bool = False, round: int | None = None
) -> tuple[list[IoContract], list[str]]:
    """The contracts in a file of Python Pacti's or in a design file, and their names.

    Those of Python Pacti's files are made as by `from_dict`, and so are simplified unless they are compound. The floats
    of `_machine` entries are read to 12 significant digits, unless `exact` is true. `round` is as for `Design.open`,
    which also gives the systems, and notes on what was rounded. A `_machine` entry whose floats contradict each other
    is left unsimplified, with a warning.
    """
    # `Design.open` words the refusal of a path that is no file.
    entries = _native.read_entries(file_name, exact, round) if os.path.isfile(file_name) else None
    if entries is None:
        design = Design.open(file_name, exact=exact, round=round)
        return design._contracts(design.contract_names), design.contract_names
    return list(map(_contract, entries)), [entry["name"] for entry in entries]


def _contract(entry: _native._Entry) -> IoContract:
    contract_class = PolyhedralIoContractCompound if entry["is_compound"] else IoContract
    contract = contract_class.from_strings(
        entry["assumptions"],
        entry["guarantees"],
        entry["inputs"],
        entry["outputs"],
        simplify=False,
        name=entry["name"],
        round=entry["digits"],
    )
    if entry["simplify"]:
        try:
            contract.simplify()
        except ConflictError as conflict:
            if not entry["is_machine"]:
                raise
            message = f"`{entry['name']}` has no behaviour, perhaps only because it was saved as floats: {conflict}"
            warnings.warn(message, stacklevel=3)
    return contract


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
    contracts = list(contracts)
    names = list(names)
    if len(contracts) != len(names):
        raise IncompatibleArgsError(f"there are {len(contracts)} contracts but {len(names)} names")
    cores = [cores_of([contract])[0].named(name) for contract, name in zip(contracts, names, strict=True)]
    if os.fspath(file_name).lower().endswith(".toml"):
        text = _native.write(cores, "toml")
    else:
        text = _python_pacti_text(contracts, cores, machine_representation)
    save_text(file_name, text)


def _python_pacti_text(contracts: list[IoContract], cores: list[_native.Contract], as_floats: bool) -> str:
    """A file of Python Pacti's in which each contract has the `type` that its class has there."""
    for core in cores:
        if core.family == "time":
            raise IncompatibleArgsError(
                f"`{core.name}` is over time, and Python Pacti's files hold only static contracts; use a `.toml` file"
            )
        for port, sort in core.sorts().items():
            raise IncompatibleArgsError(
                f"`{port}` of `{core.name}` is {sort}, and Python Pacti's files hold only reals; use a `.toml` file"
            )
    if as_floats:
        cores = [_plainly_named(core) if core.theory == "poly" else core for core in cores]
    # Even a contract whose entry is replaced goes through the writer, which refuses what could not be read back.
    entries = json.loads(_native.write(cores, "python-pacti"))
    for entry, contract in zip(entries, contracts, strict=True):
        if contract.theory == "poly" and as_floats:
            entry.update(type=_MACHINE, data=contract.to_machine_dict())
        elif contract.theory == "union" and entry["type"] != _COMPOUND:
            # A union of one case was written as a plain contract, and would come back as another class.
            entry["type"] = _COMPOUND
            entry["data"].update({key: [entry["data"][key]] for key in ("assumptions", "guarantees")})
    return json.dumps(entries, indent=2) + "\n"


def _plainly_named(core: _native.Contract) -> _native.Contract:
    """A stand-in for the writer, which refuses names that Python Pacti cannot parse. `_machine` entries hold any."""
    ports = core.inputs() + core.outputs()
    if all(map(_native.is_python_name, ports)):
        return core
    return core.rename([(name, f"port{position}") for position, name in enumerate(ports, 1)])
