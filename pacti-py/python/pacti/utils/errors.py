"""The exceptions, and the warnings.

A design that cannot work raises a `ValueError`. A syntax error, a limit and a bug do not, so that a sweep which
catches `ValueError` never counts them as infeasible designs.
"""

from __future__ import annotations

import json
from fractions import Fraction

from .._explanation import Citation, Json, Place
from .._results import Behaviour, _float, _fraction, _trace

__all__ = [
    "ChoiceWarning",
    "CircularError",
    "ConflictError",
    "ContractFormatError",
    "FileDataFormatError",
    "IncompatibleArgsError",
    "InternalError",
    "NotTightestWarning",
    "PactiError",
    "PolyhedralSyntaxConvexException",
    "PolyhedralSyntaxException",
    "UndecidedError",
    "UnmetError",
]


class PactiError(Exception):
    """The base of all our exceptions."""

    def __init__(self, message: str = "", reason: Json | None = None) -> None:
        super().__init__(str(message))
        self._reason = reason or {}

    @property
    def place(self) -> Place | None:
        """Where in a file the fault is, if it is in one."""
        return Place._read(self._reason.get("place"))


class _Shown(PactiError):
    @property
    def behaviour(self) -> Behaviour:
        """Values that show the fault."""
        return Behaviour(self._reason.get("behaviour", {}), self._reason.get("units"))

    @property
    def exact_excess(self) -> Fraction | None:
        """By how much the term at fault fails, in a theory that measures that."""
        return _fraction(self._reason.get("excess"))

    @property
    def excess(self) -> float | None:
        """`exact_excess` as a float."""
        return _float(self.exact_excess)

    @property
    def unit(self) -> str | None:
        """The unit of the excess, if it has one."""
        return self._reason.get("unit")


class IncompatibleArgsError(PactiError, ValueError):
    """The operation is not defined for these arguments, as when a wire has two drivers or a name is misspelt."""


class UnmetError(_Shown, IncompatibleArgsError):
    """No result that has a behaviour can secure a term."""

    @property
    def term(self) -> Citation:
        """The term."""
        return Citation._read(self._reason["term"])

    @property
    def closest(self) -> list[Citation]:
        """The known terms that come closest to securing it."""
        return Citation._read_all(self._reason, "closest")

    @property
    def worst_case(self) -> str | None:
        """`"attained"` if no behaviour has a greater `excess`, or else `"approached"`, `"unbounded"` or `"unknown"`."""
        return self._reason.get("worst_case")

    @property
    def exact_excess_bound(self) -> Fraction | None:
        """The excess that is approached, if one is."""
        return _fraction(self._reason.get("excess_bound"))

    @property
    def counterexample(self) -> Behaviour:
        """A behaviour that meets what is known and breaks the term."""
        return self.behaviour

    @property
    def trace(self) -> list[Behaviour]:
        """Over time, a run that breaks the term: the wires at each step from 0. Otherwise it is empty."""
        return _trace(self._reason)


class CircularError(IncompatibleArgsError):
    """The argument would be circular."""

    @property
    def terms(self) -> list[Citation]:
        """The assumptions round the loop. Each depends on a wire that the next one's part drives or bounds."""
        return Citation._read_all(self._reason, "terms")


class ConflictError(_Shown, ValueError):
    """Terms contradict each other. `behaviour` meets all but the last of them."""

    @property
    def terms(self) -> list[Citation]:
        """Terms that cannot hold together, though they can without any one of them."""
        return Citation._read_all(self._reason, "terms")


class UndecidedError(PactiError):
    """A limit came before the answer. This never means yes or no."""

    @property
    def safe_steps(self) -> int | None:
        """If a proof for all steps was sought: how many steps, from step 0, no run fails in."""
        return self._reason.get("safe_steps")


class InternalError(PactiError):
    """A bug in Pacti. The operands are unharmed."""


class FileDataFormatError(PactiError):
    """A file or a dictionary does not have the form that it should."""


class ContractFormatError(FileDataFormatError):
    """A file or a dictionary does not describe contracts."""


class PolyhedralSyntaxException(PactiError):
    """Text is not a constraint, or is not linear where it must be. Every theory raises this, despite its name."""


class PolyhedralSyntaxConvexException(PactiError):
    """A constraint is not convex. `IoContract.from_strings` takes those too."""


class NotTightestWarning(UserWarning):
    """A result is sound, but a work limit, a nonlinear term or a choice may have kept it from being the tightest."""


class ChoiceWarning(NotTightestWarning):
    """A term could be secured in several ways, and a convex result has only one. `theory="union"` keeps them all."""


_KINDS = {"unmet": UnmetError, "conflict": ConflictError, "circular": CircularError, "undecided": UndecidedError}


def _from_reason(reason: Json) -> PactiError:
    kind, message = reason["kind"], reason["message"]
    if kind == "conflict":
        # Programs written for Python Pacti look for these words.
        message = f"unsatisfiable in context: {message}"
    return _KINDS.get(kind, IncompatibleArgsError)(message, reason)


def _from_json(answer: str) -> PactiError:
    """The exception for a failed operation. The native module calls this."""
    return _from_reason(json.loads(answer)["error"])


def _syntax_from_json(answer: str) -> PactiError:
    """The same for text that cannot be read."""
    reason = json.loads(answer)["error"]
    return PolyhedralSyntaxException(reason["message"], reason)
