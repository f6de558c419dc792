"""How a Python contract holds a native one.

The native contract is immutable, while Python Pacti's users edit theirs in place. So a contract keeps track of the
lists that it has handed out, and builds a new native contract when one of them has changed. Most never hand any out,
and pay nothing.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from copy import deepcopy
from types import GenericAlias
from typing import TYPE_CHECKING, Any, ClassVar

from .. import _native
from .._constraint import text_lists
from .._pickles import fields_of, split_attributes
from .._tightness import warn_unless_tightest
from .._types import Names, Options
from ..utils.errors import ConflictError, IncompatibleArgsError
from ._terms import (
    THEORIES,
    Constraints,
    Ports,
    Var,
    are_real,
    at_least,
    declarations_of,
    joined_ports,
    name_list,
    ports_of,
    term_list,
)

if TYPE_CHECKING:
    from typing_extensions import Self

#: The version of what a pickle holds.
_PICKLE = 2
#: The version for a contract with units or modes, whose text a reader of the second would take for plain numbers.
_PICKLE_WITH_UNITS = 3
#: The version for a contract with ids or a description. It holds those, and a state of an earlier version.
_PICKLE_WITH_IDS = 4


def _require_plain(core: _native.Contract) -> None:
    """Python's terms have only names and numbers, so what was made of them would mean something else."""
    if not core.is_plain:
        raise IncompatibleArgsError(
            "a contract with units or modes has no lists of terms, and cannot be edited in place; `assumptions` and"
            " `guarantees` are its text, and `from_dict` takes an edited `to_dict()`"
        )


def _mentioned(terms: Constraints[Any], declared: Ports) -> Ports:
    """The variables of a list, with their sorts. Linear terms carry none, so theirs are looked up."""
    if terms._THEORY == "smt":
        return terms._ports()
    known = terms._inherited() | declared
    return {name: known.get(name, "real") for name in terms._ports()}


def assemble(
    assumptions: Constraints[Any], guarantees: Constraints[Any], inputs: Names, outputs: Names, declared: Ports
) -> _native.Contract:
    """The contract with these lists and this interface.

    A port has the sort that SMT terms give it, or else the one `declared`, or else the one that it had where the lists
    came from. A list that mentions it counts before one that does not, and linear terms from nowhere are real. The
    sort of any other port of an SMT contract is unknown.
    """
    inputs = name_list(inputs)
    outputs = name_list(outputs)
    lists = [term_list(assumptions), term_list(guarantees)]
    theory = max((one._THEORY for one in lists), key=THEORIES.index)
    known = assumptions._inherited() | guarantees._inherited() | declared
    if theory == "smt" or not are_real(one._inherited() for one in lists):
        known |= joined_ports(_mentioned(one, declared) for one in lists)
    sorts = {name: known[name] for name in inputs + outputs if name in known}
    core = at_least(_native.Contract(inputs, outputs, assumptions._lines(), guarantees._lines(), sorts), theory)
    return core.with_unsorted([name for name in inputs + outputs if name not in known]) if theory == "smt" else core


class _Lists:
    """The lists of a contract, as Python may edit them."""

    def __init__(self, core: _native.Contract) -> None:
        self.a: Constraints[Any] = Constraints._view(core, assumed=True)
        self.g: Constraints[Any] = Constraints._view(core, assumed=False)
        self.inputs = [Var(name) for name in core.inputs()]
        self.outputs = [Var(name) for name in core.outputs()]
        self._own_assumptions = self.a
        self._declared = ports_of(core)
        self.core = core
        #: What the lists held when `core` was made of them. None has it made again at its next use.
        self._state: object = self._snapshot()

    def simplify(self, options: Options | None) -> None:
        """Drop redundant terms. `g` becomes a new list. `a` changes only if the user can hold none of its terms."""
        self.core = self.current().simplify(options)
        self.g = Constraints._view(self.core, assumed=False)
        self._declared = ports_of(self.core)
        are_assumptions_untouched = self.a is self._own_assumptions and self.a._items is None
        if are_assumptions_untouched and self.core.theory == self.a._THEORY:
            self.a._follow(self.core, assumed=True)
            self._state = self._snapshot()
        else:
            self._state = None

    def _snapshot(self) -> object:
        """A value that compares unequal after any edit."""
        lists = [(one._source, one._origin, one._edited()) for one in (self.a, self.g)]
        return lists, [*self.inputs], [*self.outputs]

    def current(self) -> _native.Contract:
        """The contract that the lists now make."""
        state = self._snapshot()
        if state != self._state:
            _require_plain(self.core)
            core = assemble(self.a, self.g, self.inputs, self.outputs, self._declared)
            name = self.core.name
            description = self.core.description
            core = core if name is None else core.named(name)
            self.core = core if description is None else core.with_description(description)
            self._state = state
        return self.core


class Held:
    """The state of a contract."""

    #: The theory that the class is for; None for any.
    _THEORY: ClassVar[str | None] = None
    #: The class for each theory, and for `time`. Subclasses enter themselves, so that this module need not import them.
    _CLASSES: ClassVar[dict[str, type[Any]]] = {}

    #: The native contract, until `_lists` takes over.
    _unedited: _native.Contract
    #: Made when the first list is handed out.
    _lists: _Lists | None = None
    #: What `_views` last gave, and for which native contract.
    _viewed: tuple[_native.Contract, tuple[Constraints[Any], Constraints[Any]]] | None = None

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if cls._THEORY is not None:
            Held._CLASSES.setdefault(cls._THEORY, cls)

    def __class_getitem__(cls, terms: object) -> GenericAlias:
        return GenericAlias(cls, terms)

    @classmethod
    def _wrap(cls, core: _native.Contract) -> Self:
        """A contract of this class, or else of the class that holds `core`."""
        family = core.family
        contract: Self = object.__new__(cls if family == cls._THEORY else cls._CLASSES[family])
        contract._unedited = core
        return contract

    @classmethod
    def _result(cls, core: _native.Contract, options: Options) -> Self:
        """As `_wrap`, for what an operation gave."""
        warn_unless_tightest(core, is_rounded=options.get("digits") is not None)
        return cls._wrap(core)

    @property
    def _core(self) -> _native.Contract:
        return self._unedited if self._lists is None else self._lists.current()

    def _views(self) -> tuple[Constraints[Any], Constraints[Any]]:
        """The assumptions and the guarantees, for a caller who neither edits them nor hands them out."""
        core = self._core
        _require_plain(core)
        viewed = self._viewed
        if viewed is None or viewed[0] is not core:
            views: tuple[Any, Any] = Constraints._view(core, assumed=True), Constraints._view(core, assumed=False)
            viewed = self._viewed = core, views
        return viewed[1]

    def _exposed(self) -> _Lists:
        if self._lists is None:
            self._lists = _Lists(self._unedited)
        return self._lists

    def _exposed_terms(self) -> _Lists:
        lists = self._exposed()
        _require_plain(lists.core)
        return lists

    @property
    def a(self) -> Any:
        """The assumptions, as a list of terms of the contract's theory."""
        return self._exposed_terms().a

    @a.setter
    def a(self, assumptions: Constraints[Any]) -> None:
        self._exposed_terms().a = term_list(assumptions)

    @property
    def g(self) -> Any:
        """The guarantees, as a list of terms of the contract's theory."""
        return self._exposed_terms().g

    @g.setter
    def g(self, guarantees: Constraints[Any]) -> None:
        self._exposed_terms().g = term_list(guarantees)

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
        return [Var(name) for name in self._unedited.inputs() + self._unedited.outputs()]

    def _own_attributes(self) -> dict[str, Any]:
        return {key: value for key, value in self.__dict__.items() if key not in ("_unedited", "_lists", "_viewed")}

    def copy(self) -> Self:
        """An equal contract that can be edited without changing this one."""
        contract = object.__new__(type(self))
        contract.__dict__.update(self._own_attributes(), _unedited=self._core)
        return contract

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        contract = memo[id(self)] = self.copy()
        contract.__dict__.update(deepcopy(self._own_attributes(), memo))
        return contract

    def __getstate__(self) -> tuple[Any, ...]:
        core = self._core
        if core.has_ids or core.description is not None:
            return _PICKLE_WITH_IDS, self._state(), core.constraints(), core.description
        return self._state()

    def __setstate__(self, state: Any) -> None:
        if not (isinstance(state, tuple) and state[0] == _PICKLE_WITH_IDS):
            self._restore(state)
            return
        _, earlier, constraints, description = state
        self._restore(earlier)
        core = self._unedited.with_ids_of(constraints)
        self._unedited = core if description is None else core.with_description(description)

    def _state(self) -> tuple[Any, ...]:
        """What a pickle holds, but for ids and the description."""
        core = self._core
        text = core.inputs(), core.outputs(), *text_lists(core)
        if not core.is_plain:
            lists = *text, *declarations_of(core).values()
            return _PICKLE_WITH_UNITS, core.theory, core.name, lists, self._own_attributes()
        lists = *text, core.sorts()
        written = core.written(assumed=True), core.written(assumed=False)
        return _PICKLE, core.theory, core.name, lists, self._own_attributes(), written, core.unsorted()

    def _restore(self, state: Any) -> None:
        if isinstance(state, dict):
            self._restore_python_pacti(state)
            return
        theory, name, lists, attributes, *of_version_2 = fields_of(state, _PICKLE_WITH_UNITS, "contract")
        core = at_least(_native.Contract(*lists), theory)
        if of_version_2:
            written, unsorted = of_version_2
            core = core.with_written(*written).with_unsorted(unsorted)
        self.__dict__.update(attributes, _unedited=core if name is None else core.named(name))

    def _restore_python_pacti(self, state: dict[str, Any]) -> None:
        (a, g, inputs, outputs), attributes = split_attributes(self, state, ["a", "g", "inputvars", "outputvars"])
        self.__dict__.update(attributes)
        try:
            self._unedited = assemble(a, g, inputs, outputs, {})
        except IncompatibleArgsError:
            # Python Pacti checks no edit. One such contract must not cost the rest of the file, so it fails when used.
            self._unedited = _native.Contract((), (), (), ())
            self.a = a.copy()
            self.g = g.copy()
            self.inputvars = [*inputs]
            self.outputvars = [*outputs]
            return
        if self._unedited.theory == "poly":
            _warn_if_contradictory(self._unedited)


def _warn_if_contradictory(core: _native.Contract) -> None:
    """Python Pacti's solver has a tolerance, so floats that it finds consistent may not be."""
    try:
        core.check_consistent(None)
    except ConflictError as conflict:
        message = f"a pickled contract has no behaviour, perhaps only because it was saved as floats: {conflict}"
        warnings.warn(message, stacklevel=4)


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
    """A port whose sort is unknown takes the one that it has elsewhere. Every other port keeps its own."""
    known = {name: sort for core in cores for name, sort in core.sorts().items()}

    def agreeing(core: _native.Contract) -> _native.Contract:
        adopted = {name: known[name] for name in core.unsorted() if name in known}
        if not adopted:
            return core
        lists = core.inputs(), core.outputs(), core.assumptions(), core.guarantees()
        unsorted = [name for name in core.unsorted() if name not in adopted]
        sorted_core = _native.Contract(*lists, core.sorts() | adopted).with_unsorted(unsorted)
        return sorted_core if core.name is None else sorted_core.named(core.name)

    return [agreeing(core) for core in cores]
