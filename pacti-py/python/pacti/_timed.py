"""Contracts over time."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NoReturn

from . import _native
from ._constraint import text_lists
from ._pickles import fields_of
from ._types import Name
from .iocontract import IoContract, Var
from .iocontract._held import Held
from .iocontract._terms import declarations_of
from .utils.errors import IncompatibleArgsError

if TYPE_CHECKING:
    from typing_extensions import Self

#: The version of what a pickle holds.
_PICKLE = 1
#: The version for a contract with units or modes.
_PICKLE_WITH_UNITS = 2


class ContractOverTime(IoContract):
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

    def rename_variables(self, variable_mappings: Iterable[tuple[Name, Name]]) -> Self:
        """This after `rename_variable` for each pair in turn. Two outputs cannot become one."""
        return self._wrap(self._core.rename_in_turn(variable_mappings))

    def _state(self) -> tuple[Any, ...]:
        # A release that knows nothing of time lacks this class, and so cannot take the contract for a static one.
        core = self._core
        lists = core.inputs(), core.outputs(), *text_lists(core), declarations_of(core)["sorts"]
        fields = core.name, lists, core.definitions(), core.delayed(), self._own_attributes()
        if core.units() or core.modes():
            return _PICKLE_WITH_UNITS, *fields, core.units(), core.unit_definitions()
        return _PICKLE, *fields

    def _restore(self, state: Any) -> None:
        name, lists, definitions, delayed, attributes, *of_units = fields_of(state, _PICKLE_WITH_UNITS, "contract")
        inputs, outputs, assumptions, guarantees, sorts = lists
        core = _native.Contract(inputs, outputs, assumptions, guarantees, sorts, definitions, delayed, *of_units)
        self.__dict__.update(attributes, _unedited=core if name is None else core.named(name))


Held._CLASSES["time"] = ContractOverTime
