"""Constraints over reals, integers and Booleans."""

from . import smt
from .smt import SmtTerm, SmtTermList

__all__ = ["SmtTerm", "SmtTermList", "smt"]
