"""How a Python contract holds a native one.

The native contract is immutable, while Python Pacti's users edit theirs in place. So a contract keeps track of the
lists that it has handed out, and builds a new native contract when one of them has changed. Most never hand any out,
and pay nothing.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from types import GenericAlias
from typing import TYPE_CHECKING, Any, ClassVar

from .. import _native
from .._types import Names
from ._terms import THEORIES, Constraints, Var, at_least, guaranteeing, name_list, term_list

if TYPE_CHECKING:
    from typing_extensions import Self

#: The version of what a pickle holds.
_PICKLE = 1


def assemble(
    assumptions: Constraints[Any], guarantees: Constraints[Any], inputs: Names, outputs: Names
) -> _native.Contract:
    """The contract with these lists and this interface."""
    inputs, outputs = name_list(inputs), name_list(outputs)
    declared = {*inputs, *outputs}
    sorts = {name: sort for name, sort in guaranteeing([guarantees], assumptions).sorts().items() if name in declared}
    core = _native.Contract(inputs, outputs, assumptions._lines(), guarantees._lines(), sorts)
    return at_least(core, max(assumptions._THEORY, guarantees._THEORY, key=THEORIES.index))


class _Lists:
    """The lists of a contract, as Python may edit them."""

    def __init__(self, core: _native.Contract) -> None:
        self.a: Constraints[Any] = Constraints._view(core, assumed=True)
        self.g: Constraints[Any] = Constraints._view(core, assumed=False)
        self.inputs, self.outputs = [Var(name) for name in core.inputs()], [Var(name) for name in core.outputs()]
        self.core, self._state = core, self._now()

    def simplify(self) -> None:
        """Drop redundant terms. As in Python Pacti, only the guarantees become another list."""
        self.core = self.current().simplify()
        if self.core.theory == self.a._THEORY:
            self.a._follow(self.core, assumed=True)
        else:
            self.a = Constraints._view(self.core, assumed=True)
        self.g = Constraints._view(self.core, assumed=False)
        self._state = self._now()

    def _now(self) -> object:
        return [(one._source, one._edited()) for one in (self.a, self.g)], [*self.inputs], [*self.outputs]

    def current(self) -> _native.Contract:
        """The contract that the lists now make."""
        state = self._now()
        if state != self._state:
            core, name = assemble(self.a, self.g, self.inputs, self.outputs), self.core.name
            self.core, self._state = (core if name is None else core.named(name)), state
        return self.core


class Held:
    """The state of a contract."""

    #: The theory that the class is for; None for any.
    _THEORY: ClassVar[str | None] = None
    _CLASSES: ClassVar[dict[str, type[Any]]] = {}

    _first: _native.Contract
    _lists: _Lists | None = None

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls._THEORY is not None:
            Held._CLASSES.setdefault(cls._THEORY, cls)

    def __class_getitem__(cls, terms: object) -> GenericAlias:
        return GenericAlias(cls, terms)

    @classmethod
    def _wrap(cls, core: _native.Contract) -> Self:
        """A contract of this class, or else of the class for the theory of `core`."""
        theory = core.theory
        contract: Self = object.__new__(cls if theory == cls._THEORY else cls._CLASSES[theory])
        contract._first = core
        return contract

    @property
    def _core(self) -> _native.Contract:
        return self._first if self._lists is None else self._lists.current()

    def _exposed(self) -> _Lists:
        if self._lists is None:
            self._lists = _Lists(self._first)
        return self._lists

    @property
    def a(self) -> Any:
        """The assumptions, as a list of terms of the contract's theory."""
        return self._exposed().a

    @a.setter
    def a(self, assumptions: Constraints[Any]) -> None:
        self._exposed().a = term_list(assumptions)

    @property
    def g(self) -> Any:
        """The guarantees, as a list of terms of the contract's theory."""
        return self._exposed().g

    @g.setter
    def g(self, guarantees: Constraints[Any]) -> None:
        self._exposed().g = term_list(guarantees)

    @property
    def inputvars(self) -> list[Var]:
        """The variables that the environment sets."""
        return self._exposed().inputs

    @inputvars.setter
    def inputvars(self, inputs: list[Var]) -> None:
        self._exposed().inputs = inputs

    @property
    def outputvars(self) -> list[Var]:
        """The variables that the component sets."""
        return self._exposed().outputs

    @outputvars.setter
    def outputvars(self, outputs: list[Var]) -> None:
        self._exposed().outputs = outputs

    @property
    def vars(self) -> list[Var]:
        """The inputs, then the outputs."""
        if self._lists is not None:
            return [Var(name) for name in (*self._lists.inputs, *self._lists.outputs)]
        return [Var(name) for name in self._first.inputs() + self._first.outputs()]

    def _own_attributes(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key not in ("_first", "_lists")}

    def copy(self) -> Self:
        """An equal contract that can be edited without changing this one."""
        contract = object.__new__(type(self))
        contract.__dict__.update(self._own_attributes(), _first=self._core)
        return contract

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        contract = memo[id(self)] = self.copy()
        contract.__dict__.update(deepcopy(self._own_attributes(), memo))
        return contract

    def __getstate__(self) -> tuple[Any, ...]:
        core = self._core
        lists = core.inputs(), core.outputs(), core.assumptions(), core.guarantees(), core.sorts()
        return _PICKLE, core.theory, core.name, lists, self._own_attributes()

    def __setstate__(self, state: Any) -> None:
        if not isinstance(state, tuple) or state[0] != _PICKLE:
            raise ValueError("this contract was pickled by Python Pacti, or by a later version of pacti-rs")
        _, theory, name, lists, attributes = state
        core = at_least(_native.Contract(*lists), theory)
        self.__dict__.update(attributes, _first=core if name is None else core.named(name))


def cores_of(contracts: Iterable[Held]) -> list[_native.Contract]:
    """The native operands of an operation."""
    try:
        cores = [contract._core for contract in contracts]
    except AttributeError as error:
        raise TypeError(f"expected a contract, not {error.obj!r}") from None
    for core in cores:
        if core.theory == "smt":
            return _agreeing_on_sorts(cores)
    return cores


def _agreeing_on_sorts(cores: list[_native.Contract]) -> list[_native.Contract]:
    """Z3's terms give no sort to a port that they do not mention, so such a port takes the one it has elsewhere."""
    known = {name: sort for core in cores for name, sort in core.sorts().items()}

    def agreeing(core: _native.Contract) -> _native.Contract:
        inputs, outputs, sorts = core.inputs(), core.outputs(), core.sorts()
        open_ports = {*inputs, *outputs}.intersection(known).difference(sorts)
        for assumed in (True, False) if open_ports else ():
            open_ports.difference_update(Constraints._view(core, assumed)._ports())
        if not open_ports:
            return core
        sorts.update({name: known[name] for name in open_ports})
        sorted_core = _native.Contract(inputs, outputs, core.assumptions(), core.guarantees(), sorts)
        return sorted_core if core.name is None else sorted_core.named(core.name)

    return [agreeing(core) for core in cores]
