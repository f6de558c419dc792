"""Variables, terms and contracts, whatever their theory."""

from ._terms import TacticInstrumentation, TacticStatistics, Term, TermList, Var
from .compundiocontract import IoContractCompound, NestedTermList
from .iocontract import IoContract

__all__ = [
    "IoContract",
    "IoContractCompound",
    "NestedTermList",
    "TacticInstrumentation",
    "TacticStatistics",
    "Term",
    "TermList",
    "Var",
]
