"""Uses Python Pacti's API, and prints what each use gives as JSON. It runs under either package.

A use is a Python expression. The order of terms and of variables is no part of what is compared, unless the use asks
for text or for `.terms`. Their scale is, unless it asks for `scaled`.
"""

import copy
import json
import pickle
import sys
import warnings
from fractions import Fraction

import matplotlib.pyplot as plt
import numpy as np
import z3

import pacti
import pacti.utils.plots
from pacti.contracts import PolyhedralIoContract, PolyhedralIoContractCompound, SmtIoContract
from pacti.contracts.polyhedral_iocontract import NestedPolyhedra
from pacti.iocontract import IoContract, Term, TermList, Var
from pacti.terms.polyhedra import PolyhedralTerm, PolyhedralTermList, serializer
from pacti.utils import lists

parse = serializer.polyhedral_termlist_from_string


def terms(*texts):
    return PolyhedralTermList([term for text in texts for term in parse(text)])


def contract(inputs, outputs, assumptions=(), guarantees=(), **keywords):
    return PolyhedralIoContract.from_strings([*assumptions], [*guarantees], inputs.split(), outputs.split(), **keywords)


def smt(inputs, outputs, assumptions, guarantees):
    return SmtIoContract.from_z3_terms(assumptions, guarantees, inputs.split(), outputs.split())


def scaled(result):
    """A contract with the largest coefficient of each term at one, since the scale of a derived term is free."""
    for own in (result.a, result.g):
        own.terms[:] = [term.multiply(1 / max(map(abs, term.variables.values()), default=1)) for term in own.terms]
    return result


def after(subject, edit):
    edit(subject)
    return subject


def saved(*contracts, **keywords):
    pacti.write_contracts_to_file(list(contracts), [f"c{n}" for n in range(len(contracts))], "saved.json", **keywords)
    return pacti.utils.read_contracts_from_file("saved.json")


def loaded(entries):
    with open("given.json", "w") as file:
        file.write(entries if isinstance(entries, str) else json.dumps(entries))
    return pacti.read_contracts_from_file("given.json")[0]


def entry(guarantees, **keys):
    data = {"input_vars": ["i"], "output_vars": ["o"], "assumptions": [], "guarantees": guarantees}
    return {"name": "c", "type": "PolyhedralIoContract", "data": data, **keys}


def message(action):
    try:
        action()
    except ValueError as error:
        return str(error)


def raised(action):
    try:
        action()
    except Exception as error:
        return type(error).__name__


def drawn(figure):
    [axes] = figure.axes
    corners = {(round(x, 6) + 0, round(y, 6) + 0) for patch in axes.patches for x, y in patch.get_xy().tolist()}
    return [axes.get_title(), axes.get_xlabel(), axes.get_ylabel(), sorted(corners)]


def starred(module):
    names = {}
    exec(f"from {module} import *", names)
    return set(names)


CONTRACTS = {
    "amp": contract("i", "o", ["|i| <= 2"], ["o = 2i + 1"]),
    "load": contract("o", "z", ["0 <= o <= 4"], ["z <= 0.5 o", "z >= -3"]),
    "top": contract("i", "z", ["|i| <= 1"], ["z <= i + 3"]),
}


def names():
    """What a use may mention. Each gets its own, since some edit them."""
    a, b, c = z3.Reals("a b c")
    return {
        **{name: Var(name) for name in "iowxyz"},
        **{"a": a, "b": b, "c": c, "n": z3.Int("n"), "ok": z3.Bool("ok")},
        **copy.deepcopy(CONTRACTS),
        "t": PolyhedralTerm({Var("x"): 2, Var("y"): -3}, 6),
        "modes": lambda: PolyhedralIoContractCompound.from_strings(
            [["x <= 1"], ["x >= 2", "x <= 3"]], [["y <= x"], ["y >= 5"]], ["x"], ["y"]
        ),
        "P": PolyhedralIoContract, "T": PolyhedralTerm, "L": PolyhedralTermList, "C": PolyhedralIoContractCompound,
        "N": NestedPolyhedra, "plots": pacti.utils.plots, "copy": copy, "pickle": pickle, "lists": lists,
        "Fraction": Fraction, "Term": Term, "TermList": TermList, "plt": plt,
    }  # fmt: skip


def plain(value):
    """The value as JSON, with floats to nine places."""
    if isinstance(value, PolyhedralTerm):
        return plain({**value.variables, "<=": value.constant})
    if isinstance(value, PolyhedralTermList):
        return sorted(json.dumps(plain(term), sort_keys=True) for term in value.terms)
    if isinstance(value, NestedPolyhedra):
        return sorted(plain(value.nested_termlist))
    if isinstance(value, IoContract | PolyhedralIoContractCompound):
        return [sorted(plain(value.inputvars)), sorted(plain(value.outputvars)), plain(value.a), plain(value.g)]
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, int | float):
        return round(float(value), 9) + 0
    return value if value is None else str(value)


def outcome(use):
    try:
        return plain(eval(use, {**globals(), **names()}))
    except ValueError:
        return "raises ValueError"
    except Exception as error:
        return f"raises {type(error).__name__}"


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps({use: outcome(use) for use in json.loads(sys.argv[1])}))
