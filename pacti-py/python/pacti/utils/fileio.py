"""Contracts in files."""

from __future__ import annotations

import errno
import json
import os
import shutil
import tempfile
import warnings
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import _native
from .errors import ConflictError, IncompatibleArgsError

if TYPE_CHECKING:
    from ..iocontract import IoContract

__all__ = ["read_contracts_from_file", "write_contracts_to_file"]

_PLAIN, _MACHINE, _COMPOUND = "PolyhedralIoContract", "PolyhedralIoContract_machine", "PolyhedralIoContractCompound"
#: The digits that a float keeps after a little arithmetic. Beyond them, the two halves of an equation can disagree.
_MACHINE_DIGITS = 12
_DATA_KEYS = {"input_vars", "output_vars", "assumptions", "guarantees", "simplify"}
_ROW_KEYS = {"constant", "coefficients", "strict"}


def read_contracts_from_file(
    file_name: str | os.PathLike[str], *, exact: bool = False, round: int | None = None
) -> tuple[list[IoContract], list[str]]:
    """The contracts in a file of Python Pacti's or in a design file, and their names.

    Those of Python Pacti's files are made as by `from_dict`, and so are simplified unless they are compound. The floats
    of `_machine` entries are read to 12 significant digits, unless `exact` is true. `round` is as for `Design.open`,
    which also gives the systems, and notes on what was rounded. A `_machine` entry whose floats contradict each other
    is left unsimplified, with a warning.
    """
    from .._design import Design  # It needs the contract classes, which need this package's exceptions.

    entries = _entries(file_name)
    if entries:
        contracts = map(partial(_contract, exact=exact, digits=round), entries)
        return list(contracts), [entry["name"] for entry in entries]
    design = Design.open(file_name, exact=exact, round=round)
    return design._contracts(design.contract_names), design.contract_names


def _entries(file_name: str | os.PathLike[str]) -> list[dict[str, Any]]:
    """The entries of a file of Python Pacti's. None for another file, which a `Design` reads or finds fault with."""
    if not os.path.isfile(file_name):
        return []
    try:
        found = json.loads(Path(file_name).read_bytes(), parse_float=Decimal, object_pairs_hook=_without_repeats)
    except (ValueError, OSError, RecursionError):
        return []
    return found if isinstance(found, list) and all(map(_is_entry, found)) else []


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) != len(pairs):
        raise ValueError("a key is repeated")
    return table


def _is_row(row: Any) -> bool:
    """Whether it is a term of a `_machine` entry whose numbers are in the range of floats."""
    from ..terms.polyhedra._read import is_term

    return (
        is_term(row)
        and row.keys() <= _ROW_KEYS
        and all(
            type(number) in (int, Decimal) and abs(Decimal(number).adjusted()) <= 324
            for number in (row["constant"], *row["coefficients"].values())
        )
    )


def _is_entry(entry: Any) -> bool:
    def are(items: Any, is_item: Callable[[Any], bool] = lambda item: isinstance(item, str)) -> bool:
        return isinstance(items, list) and all(map(is_item, items))

    if not (isinstance(entry, dict) and isinstance(entry.get("name"), str) and isinstance(entry.get("data"), dict)):
        return False
    forms: dict[str, Callable[[Any], bool]] = {
        _PLAIN: are,
        _MACHINE: partial(are, is_item=_is_row),
        _COMPOUND: partial(are, is_item=are),
    }
    data, are_terms = entry["data"], forms.get(str(entry.get("type")))
    if not data.keys() <= _DATA_KEYS or not isinstance(data.get("simplify", True), bool) or "sorts" in entry:
        return False
    has_ports = are(data.get("input_vars")) and are(data.get("output_vars"))
    return (
        has_ports and are_terms is not None and are_terms(data.get("assumptions")) and are_terms(data.get("guarantees"))
    )


def _contract(entry: dict[str, Any], exact: bool, digits: int | None) -> IoContract:
    from ..contracts import PolyhedralIoContractCompound
    from ..iocontract import IoContract
    from ..terms.polyhedra._read import constraints_of

    data, is_compound = entry["data"], entry["type"] == _COMPOUND
    if digits is None and entry["type"] == _MACHINE and not exact:
        digits = _MACHINE_DIGITS
    assumptions, guarantees = constraints_of(data["assumptions"]), constraints_of(data["guarantees"])
    if is_compound and not data["guarantees"]:
        # This is how Python Pacti saves a union that no behaviour meets.
        guarantees = ["false"]
    make = PolyhedralIoContractCompound.from_strings if is_compound else IoContract.from_strings
    ports = data["input_vars"], data["output_vars"]
    contract = make(assumptions, guarantees, *ports, False, name=entry["name"], round=digits)
    if not is_compound and data.get("simplify", True):
        try:
            contract.simplify()
        except ConflictError as conflict:
            if entry["type"] != _MACHINE:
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
    from ..iocontract._held import cores_of

    contracts, names = list(contracts), list(names)
    if len(contracts) != len(names):
        raise IncompatibleArgsError(f"there are {len(contracts)} contracts but {len(names)} names")
    cores = [cores_of([contract])[0].named(name) for contract, name in zip(contracts, names, strict=True)]
    is_design = os.fspath(file_name).lower().endswith(".toml")
    for core in () if is_design else cores:
        for port, sort in core.sorts().items():
            raise IncompatibleArgsError(
                f"`{port}` of `{core.name}` is {sort}, and Python Pacti's files hold only reals; use a `.toml` file"
            )
    if machine_representation and not is_design:
        cores = [_plainly_named(core) if core.theory == "poly" else core for core in cores]
    text = _native.write(cores, "toml" if is_design else "python-pacti")
    if not is_design:
        entries = json.loads(text)
        for entry, contract in zip(entries, contracts, strict=True):
            if contract.theory == "poly" and machine_representation:
                entry.update(type=_MACHINE, data=contract.to_machine_dict())
            elif contract.theory == "union" and entry["type"] != _COMPOUND:
                entry["type"] = _COMPOUND
                entry["data"].update({key: [entry["data"][key]] for key in ("assumptions", "guarantees")})
        text = json.dumps(entries, indent=2) + "\n"
    _save(file_name, text)


def _plainly_named(core: _native.Contract) -> _native.Contract:
    """A stand-in for the writer, which refuses names that Python Pacti cannot parse. `_machine` entries hold any."""
    ports = core.inputs() + core.outputs()
    if all(name.isascii() and name.isidentifier() and name[0] != "_" for name in ports):
        return core
    return core.rename([(name, f"port{position}") for position, name in enumerate(ports, 1)])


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
