"""Contracts over time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NoReturn

from . import _native
from ._pickles import fields_of
from ._types import Name
from .iocontract import IoContract, Var
from .iocontract._held import Held
from .utils.errors import IncompatibleArgsError

if TYPE_CHECKING:
    from typing_extensions import Self

#: The version of what a pickle holds.
_PICKLE = 1


class TimedContract(IoContract):
    """A contract that looks at earlier steps, or has delayed outputs. `IoContract.from_strings` makes one.

    It cannot be edited, and has no lists of terms, since a term is about one step.

    >>> total = IoContract.from_strings([], ["y = sum"], ["x"], ["y"], define={"sum": "prev(sum, 0) + x"})
    >>> total.is_over_time, total.definitions
    (True, {'sum': 'prev(sum, 0) + x'})
    """

    def __init__(self, *args: object, **keywords: object) -> None:
        raise TypeError("a contract over time is made from text, by `IoContract.from_strings`")

    def _refuse_terms(self) -> NoReturn:
        raise IncompatibleArgsError(
            "a contract over time has no lists of terms to edit; `assumptions` and `guarantees` are its text"
        )

    def _views(self) -> NoReturn:
        self._refuse_terms()

    def _exposed(self) -> NoReturn:
        self._refuse_terms()

    @property
    def inputvars(self) -> list[Var]:
        """The variables that the environment sets."""
        return [Var(name) for name in self._core.inputs()]

    @inputvars.setter
    def inputvars(self, inputs: list[Var]) -> None:
        self._refuse_terms()

    @property
    def outputvars(self) -> list[Var]:
        """The variables that the component sets."""
        return [Var(name) for name in self._core.outputs()]

    @outputvars.setter
    def outputvars(self, outputs: list[Var]) -> None:
        self._refuse_terms()

    def to_dict(self) -> dict[str, Any]:
        """The variables and the constraints as exact text, with `sorts`, `define` and `delayed` if it has any."""
        core = self._core
        optional = {"sorts": core.sorts(), "define": self.definitions, "delayed": self.delayed}
        return {
            "input_vars": core.inputs(),
            "output_vars": core.outputs(),
            "assumptions": core.assumptions(),
            "guarantees": core.guarantees(),
            **{key: value for key, value in optional.items() if value},
        }

    def to_machine_dict(self) -> dict[str, Any]:
        """As `to_dict`, since its constraints are no rows of coefficients."""
        return self.to_dict()

    def rename_variables(self, variable_mappings: Iterable[tuple[Name, Name]]) -> Self:
        """This after `rename_variable` for each pair in turn. Two outputs cannot become one."""
        return self._wrap(self._core.rename_in_turn(variable_mappings))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, IoContract):
            return NotImplemented
        return isinstance(other, TimedContract) and self._text() == other._text()

    def __hash__(self) -> int:
        return hash(self._text())

    def _text(self) -> tuple[frozenset[object], ...]:
        """All that it says, in no order."""
        core = self._core
        lists = core.inputs(), core.outputs(), core.assumptions(), core.guarantees(), core.delayed()
        return *map(frozenset, lists), frozenset(core.definitions()), frozenset(core.sorts().items())

    def __str__(self) -> str:
        return self._core.readable()

    def __getstate__(self) -> tuple[Any, ...]:
        # A release that knows nothing of time lacks this class, and so cannot take the contract for a static one.
        core = self._core
        lists = core.inputs(), core.outputs(), core.assumptions(), core.guarantees(), core.sorts()
        return _PICKLE, core.name, lists, core.definitions(), core.delayed(), self._own_attributes()

    def __setstate__(self, state: Any) -> None:
        name, lists, definitions, delayed, attributes = fields_of(state, _PICKLE, "contract")
        inputs, outputs, assumptions, guarantees, sorts = lists
        core = _native.Contract(inputs, outputs, assumptions, guarantees, sorts, definitions, delayed)
        self.__dict__.update(attributes, _unedited=core if name is None else core.named(name))


Held._CLASSES["time"] = TimedContract
