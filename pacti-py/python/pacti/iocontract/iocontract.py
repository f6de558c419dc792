"""Contracts of any theory."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from .. import _latex, _native
from .._constraint import ConstraintList, is_table, native_list, plain_data, requirements_of
from .._explanation import Explanation, Json
from .._results import Remark, Verdict, read_answer
from .._types import Name, Names, Options, Sorts, Units
from ..utils.errors import IncompatibleArgsError, UndecidedError
from ._dicts import KEYS, OPTIONAL_KEYS, constraints_of
from ._held import assemble, cores_of
from ._queries import Queries, time_limit
from ._terms import (
    Constraints,
    TacticInstrumentation,
    TacticStatistics,
    Term,
    TermList,
    Var,
    at_least,
    declarations_of,
    items_of,
    or_empty,
    text_pairs,
    unit_pairs,
    value_pairs,
    wires_to_keep,
)

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

__all__ = ["IoContract", "TacticInstrumentation", "TacticStatistics", "Term", "TermList", "Var"]


def _rereadable(texts: ConstraintList | None) -> Any:
    """The texts as a list, since a refusal reads them again to find its cause. A lone one is left to be refused."""
    return texts if isinstance(texts, (list, str)) or is_table(texts) else [*or_empty(texts)]


def _has_tables(lists: Iterable[Any]) -> bool:
    """Whether some constraint is more than text."""
    for listed in lists:
        for item in listed if isinstance(listed, list) else [listed]:
            # Most programs have only strings, and that test is much the quicker.
            if type(item) is not str and is_table(item):
                return True
    return False


def _served_by(core: _native.Contract) -> dict[str, list[str]]:
    answer = core.answer()
    return {} if answer is None else {one["term"]: one["ids"] for one in read_answer(answer).get("serves", ())}


_T = TypeVar("_T")


class _Hideable(Generic[_T]):
    """What the native contract says, unless an attribute of the instance hides it: Python Pacti's users may set any.

    Before Python 3.12, a `cached_property` takes a lock, which a fork could leave locked.
    """

    def __init__(self, read: Callable[[_native.Contract], _T]) -> None:
        self._read = read

    def __get__(self, contract: IoContract | None, owner: type | None = None) -> _T:
        if contract is None:
            return None  # type: ignore[return-value]
        return self._read(contract._unedited if contract._lists is None else contract._lists.core)

    if TYPE_CHECKING:

        def __set__(self, contract: IoContract, value: _T) -> None: ...


class IoContract(Queries):
    """What a component assumes of its inputs, and what it then guarantees of its inputs and outputs.

    Contracts of different theories can be mixed, and a result is of the class of the richest. A method with
    `**options` takes `theory`, `digits`, `window`, `timeout`, `max_rows`, `max_choices`, `implementability`, `explain`
    and `certificate` by keyword. Of these, `from_strings`, `simplify`, `optimize` and `get_variable_bounds` take
    `timeout`.
    """

    def __init__(
        self,
        assumptions: Constraints[Any],
        guarantees: Constraints[Any],
        input_vars: Names,
        output_vars: Names,
        simplify: bool = True,
    ) -> None:
        core = at_least(assemble(assumptions, guarantees, input_vars, output_vars, {}), self._THEORY or "poly")
        self._unedited = core.simplify() if simplify else core

    @classmethod
    def from_strings(
        cls,
        assumptions: ConstraintList,
        guarantees: ConstraintList,
        input_vars: Names,
        output_vars: Names,
        simplify: bool = True,
        *,
        name: str | None = None,
        description: str | None = None,
        sorts: Sorts | None = None,
        units: Units | None = None,
        unit_definitions: Mapping[str, object] | None = None,
        define: Mapping[str, str] | None = None,
        delayed: Names = (),
        round: int | None = None,
        timeout: float | None = None,
    ) -> Self:
        """A contract from constraints as text. Called on `IoContract`, it picks the simplest theory that holds them.

        Args:
            assumptions: Constraints on the inputs. One with an id is a `Constraint`, or a dictionary with its keys.
            guarantees: Constraints on the inputs and outputs.
            input_vars: The variables that the environment sets.
            output_vars: The variables that the component sets.
            simplify: Whether to drop the terms that follow from the others, and to raise `ConflictError` if they
                cannot all hold. A contract that has ids, or is over time, stays as it is written.
            name: What errors call the contract.
            description: What it is, for a reader.
            sorts: `int`, `bool` or a list of modes for each variable that is not real. A definition's is inferred.
            units: The unit of each variable that has one, as text or as one of `pint`'s.
            unit_definitions: A quantity for each symbol that is not built in.
            define: Expressions by name, which the constraints and other definitions may use.
            delayed: The outputs that do not react within a step.
            round: Read every number to this many significant digits, to be rid of floating-point noise.
            timeout: The seconds that simplifying may take.
        """
        lists = [_rereadable(assumptions), _rereadable(guarantees)]
        with_ids = None
        if _has_tables(lists):
            with_ids = [native_list(listed) for listed in lists]
            lists = [[term for term, _, _ in listed] for listed in with_ids]
        definitions = text_pairs(define)
        if round is not None:
            lists = [_native.round_numbers(texts, round) for texts in lists]
            definitions = [(defined, _native.round_numbers([text], round)[0]) for defined, text in definitions]
        declarations = sorts, definitions, or_empty(delayed), unit_pairs(units), value_pairs(unit_definitions)
        core = cls._parse(input_vars, output_vars, lists[0], lists[1], *declarations)
        if name is not None:
            core = core.named(name)
        if description is not None:
            core = core.with_description(description)
        if with_ids is not None:
            core = core.with_ids_of(with_ids)
        if core.family != "time":
            simpler = core.simplify(time_limit(timeout)) if simplify else core
            # A requirement that follows from the others is still one to be shown.
            return cls._wrap(simpler if with_ids is None else core)
        if cls._THEORY is not None:
            raise IncompatibleArgsError(f"a `{cls.__name__}` is static, and this is over time; use `IoContract`")
        return cls._wrap(core)

    @classmethod
    def from_string(cls, *args: Any, **keywords: Any) -> Self:
        """`from_strings`, as Python Pacti called it before its first release."""
        return cls.from_strings(*args, **keywords)

    @classmethod
    def _parse(
        cls, inputs: Names, outputs: Names, assumptions: Any, guarantees: Any, *declarations: Any
    ) -> _native.Contract:
        """The native contract. The `declarations` are the other arguments of its constructor, from the sorts on."""
        return at_least(
            _native.Contract(inputs, outputs, assumptions, guarantees, *declarations), cls._THEORY or "poly"
        )

    @classmethod
    def from_dict(cls, contract: Mapping[str, Any], simplify: bool = True, *, round: int | None = None) -> Self:
        """The contract that `to_dict` or `to_machine_dict` gave. The rest is as for `from_strings`."""
        for key in KEYS:
            if key not in contract:
                raise IncompatibleArgsError(f"the dictionary has no key `{key}`")
        lists = constraints_of(contract["assumptions"]), constraints_of(contract["guarantees"])
        ports = contract["input_vars"], contract["output_vars"]
        declarations = {key: contract[key] for key in OPTIONAL_KEYS if key in contract}
        return cls.from_strings(*lists, *ports, simplify, round=round, **declarations)

    def _has_terms(self) -> bool:
        """Whether Python's term classes can show it. If not, it is printed, compared and saved as its text."""
        core = self._unedited if self._lists is None else self._lists.core
        return core.family != "time" and core.is_plain

    def _to_dict(self, write: Any) -> dict[str, Any]:
        core = self._core
        assumptions, guarantees = self._views()
        data: dict[str, Any] = {
            "input_vars": core.inputs(),
            "output_vars": core.outputs(),
            "assumptions": write(assumptions),
            "guarantees": write(guarantees),
        }
        if sorts := core.sorts():
            data["sorts"] = sorts
        return data

    def to_dict(self) -> dict[str, Any]:
        """The variables and the constraints as exact text, and whichever other keywords of `from_strings` it needs."""
        core = self._core
        if not self._has_terms() or requirements_of(core) or core.description is not None:
            return _text_of(core)
        try:
            return self._to_dict(lambda terms: terms.to_str_list())
        except UndecidedError:
            # A union with too many cases stays factored.
            return self._to_dict(lambda terms: [*terms._lines()])

    def to_machine_dict(self) -> dict[str, Any]:
        """As `to_dict`, but each term of a polyhedral contract is its coefficients and its constant, as floats.

        One that is over time, or has units or modes, stays text.
        """
        if self.theory != "poly" or not self._has_terms():
            return self.to_dict()
        return self._to_dict(lambda terms: [term._to_dict() for term in terms._peek()])

    #: What errors and explanations call it, if it was given a name. `named` gives it another.
    name = _Hideable(lambda core: core.name)
    #: What it is, for a reader, if that was said.
    description = _Hideable(lambda core: core.description)
    #: Its assumptions and guarantees that have an id or a rationale. Editing `a`, `g` or the ports forgets them.
    requirements = _Hideable(requirements_of)
    #: For a quotient, the ids of the requirements that each guarantee is there for.
    serves = _Hideable(_served_by)
    #: The unit of each port and definition that has one.
    units = _Hideable(lambda core: dict(core.units()))
    #: The modes of each port and definition that has some.
    modes = _Hideable(lambda core: dict(core.modes()))

    @property
    def theory(self) -> str:
        """`poly`, `union` or `smt`."""
        return self._core.theory

    @property
    def is_over_time(self) -> bool:
        """Whether it looks at earlier steps, or has delayed outputs."""
        return self._core.family == "time"

    @property
    def delayed(self) -> list[str]:
        """The outputs that do not react within a step."""
        return self._core.delayed()

    @property
    def definitions(self) -> dict[str, str]:
        """Each private name with its expression. A static contract has its definitions written out, and so has none."""
        return dict(self._core.definitions())

    @property
    def assumptions(self) -> list[str]:
        """What the environment must meet, as exact text."""
        return self._core.assumptions()

    @property
    def guarantees(self) -> list[str]:
        """What the component meets whenever the assumptions hold, as exact text."""
        return self._core.guarantees()

    @property
    def remarks(self) -> list[Remark]:
        """The warnings and notes of the operation that gave it."""
        return Remark._read_all(self._answer())

    @property
    def explanation(self) -> Explanation | None:
        """Where each term came from, if the operation that gave it had `explain=True`."""
        return Explanation._read(self._answer())

    @property
    def certificate(self) -> str | None:
        """The proof for `pacti recheck`, if the operation that gave it had `certificate=True` and was polyhedral."""
        return self._answer().get("certificate")

    def _answer(self) -> Json:
        answer = self._core.answer()
        return {} if answer is None else read_answer(answer)

    def named(self, name: str) -> Self:
        """This with a name, by which errors and explanations call it."""
        return self._wrap(self._core.named(name))

    def simplify(self, *, timeout: float | None = None) -> None:
        """Drop, in place, the terms that follow from the others. Raises `ConflictError` if they cannot all hold.

        Assumptions that were assigned to `a`, or whose terms have been taken from it, stay as they are.
        """
        if self._lists is None:
            self._unedited = self._unedited.simplify(time_limit(timeout))
        else:
            self._lists.simplify(time_limit(timeout))

    def round(self, digits: int) -> Self:
        """This with short numbers: assumptions rounded in and guarantees out, so that this refines the result.

        That is sound for a component. A specification must be rounded the other way: give `quotient` its `digits`.
        """
        return self._wrap(self._core.round({"digits": digits}))

    def rename(self, names: Mapping[Any, Name]) -> Self:
        """This with each old name replaced by its new one, all at once. An old name that is not there is an error."""
        return self._wrap(self._core.rename(list(items_of(names))))

    def rename_variable(self, source_var: Name, target_var: Name) -> Self:
        """This with one variable in place of another. Nothing changes if there is no such variable.

        If two variables become one, the result is simplified, and `ConflictError` says if it has no behaviour.
        """
        return self.rename_variables([(source_var, target_var)])

    def rename_variables(self, variable_mappings: Iterable[tuple[Name, Name]]) -> Self:
        """This after `rename_variable` for each pair in turn. `rename` does them all at once."""
        core = self._core
        pairs = list(variable_mappings)
        renamed: _native.Contract | None
        try:
            renamed = core.rename_in_turn(pairs)
        except IncompatibleArgsError:
            renamed = _with_outputs_joined(core, pairs)
            if renamed is None:
                raise
        return self._wrap(renamed if renamed.port_count == core.port_count else renamed.simplify())

    def compose(
        self,
        other: IoContract,
        vars_to_keep: Names | None = None,
        simplify: bool = True,
        *,
        keep: Names | None = None,
        **options: Unpack[Options],
    ) -> Self:
        """The contract of the two together. Wires that one of them reads are hidden, apart from `vars_to_keep`.

        The result is always simplified. Raises `UnmetError` if nothing can secure an assumption, and `CircularError`
        if each one's assumptions wait for the other. `keep` is another name for `vars_to_keep`.
        """
        kept = wires_to_keep(keep, vars_to_keep)
        return self._result(_native.compose(cores_of((self, other)), kept, options or None), options)

    def quotient(
        self,
        other: IoContract,
        additional_inputs: Names | None = None,
        simplify: bool = True,
        **options: Unpack[Options],
    ) -> Self:
        """The contract of what `other` needs beside it to meet this. The result is always simplified.

        The missing part may also read `additional_inputs`, which are inputs of this or outputs of `other`.
        """
        added = or_empty(additional_inputs)
        return self._result(_native.quotient(cores_of((self, other)), added, options or None), options)

    def merge(self, other: IoContract, **options: Unpack[Options]) -> Self:
        """One contract for two viewpoints that hold together. If they cannot, `ConflictError` says why."""
        return self._result(_native.merge(cores_of((self, other)), options or None), options)

    def conjoin(self, other: IoContract, **options: Unpack[Options]) -> IoContract:
        """One contract for two modes that hold each in its own case."""
        return self._result(_native.conjoin(cores_of((self, other)), options or None), options)

    def compose_tactics(
        self, other: IoContract, vars_to_keep: Names | None = None, simplify: bool = True, tactics_order: object = None
    ) -> tuple[Self, list[TacticStatistics]]:
        """`compose`, and no statistics: elimination is exact, so there are no tactics to order."""
        return self.compose(other, vars_to_keep), []

    def quotient_tactics(
        self,
        other: IoContract,
        additional_inputs: Names | None = None,
        simplify: bool = True,
        tactics_order: object = None,
    ) -> tuple[Self, list[TacticStatistics]]:
        """`quotient`, and no statistics: elimination is exact, so there are no tactics to order."""
        return self.quotient(other, additional_inputs), []

    def refines(self, other: IoContract, **options: Unpack[Options]) -> bool:
        """Whether this can stand in for `other`. It warns if their variables differ; `pacti.refines` says why not."""
        verdict = Verdict._read(read_answer(_native.refines(cores_of((self, other)), options or None)))
        for remark in verdict.remarks:
            if remark.is_warning:
                warnings.warn(remark.message, stacklevel=2)
        return verdict.holds

    def can_compose_with(self, other: IoContract) -> bool:
        """Whether no variable is an output of both."""
        return _interface(self).outputs.isdisjoint(_interface(other).outputs)

    def can_quotient_by(self, other: IoContract) -> bool:
        """Whether no input of this is an output of `other`."""
        return _interface(self).inputs.isdisjoint(_interface(other).outputs)

    def shares_io_with(self, other: IoContract) -> bool:
        """Whether both have the same inputs and the same outputs."""
        return _interface(self) == _interface(other)

    def __le__(self, other: IoContract) -> bool:
        return self.refines(other) if isinstance(other, IoContract) else NotImplemented

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, IoContract):
            return NotImplemented
        if not (self._has_terms() and other._has_terms()):
            return _unordered(self._core) == _unordered(other._core)
        same_ports = self.shares_io_with(other) and self._core.sorts() == other._core.sorts()
        return same_ports and self._views() == other._views()

    def __hash__(self) -> int:
        return hash((_interface(self), self._views()) if self._has_terms() else _unordered(self._core))

    def __str__(self) -> str:
        if not self._has_terms():
            return self._core.readable()
        # Lists that are being edited are shown as they are, even while they make no contract.
        lists = self._lists
        assumptions, guarantees = self._views() if lists is None else (lists.a, lists.g)
        ports = (self._unedited.inputs(), self._unedited.outputs()) if lists is None else (lists.inputs, lists.outputs)
        inputs, outputs = (", ".join(map(str, names)) for names in ports)
        return f"InVars: [{inputs}]\nOutVars:[{outputs}]\nA: {assumptions}\nG: {guarantees}"

    def __repr__(self) -> str:
        try:
            return self._core.readable()
        except IncompatibleArgsError as refusal:
            return str(self) if self._has_terms() else f"<{type(self).__name__}: {refusal}>"

    def _repr_latex_(self) -> str | None:
        try:
            core = self._core
            modes = [mode for _, names in core.modes() for mode in names]
            return _latex.contract(core.readable(), [*core.inputs(), *core.outputs(), *self.definitions, *modes])
        except IncompatibleArgsError:
            return None


def _text_of(core: _native.Contract) -> dict[str, Any]:
    """The dictionary of a contract whose constraints stay as the native module writes them."""
    declared = {
        key: value if key == "delayed" else dict(value) for key, value in declarations_of(core).items() if value
    }
    assumptions, guarantees = map(plain_data, core.constraints())
    return {
        **({} if core.description is None else {"description": core.description}),
        "input_vars": core.inputs(),
        "output_vars": core.outputs(),
        "assumptions": assumptions,
        "guarantees": guarantees,
        **declared,
    }


def _unordered(core: _native.Contract) -> tuple[frozenset[object], ...]:
    """All that a contract says, in no order."""
    lists = core.inputs(), core.outputs(), core.assumptions(), core.guarantees(), core.delayed()
    pairs = core.definitions(), core.sorts().items(), core.units(), core.unit_definitions()
    modes = [(name, frozenset(names)) for name, names in core.modes()]
    return tuple(frozenset(items) for items in (*lists, *pairs, modes))


def _with_outputs_joined(core: _native.Contract, pairs: list[tuple[Name, Name]]) -> _native.Contract | None:
    """`core` after a renaming that makes two outputs one; None if the renaming does no such thing.

    Python Pacti allows that. The native module joins only inputs, so every port passes through it as an input.
    """

    def renamed(names: list[str]) -> list[str]:
        return _native.Contract(names, (), (), ()).rename_in_turn(pairs).inputs()

    inputs = renamed(core.inputs())
    outputs = renamed(core.outputs())
    if len(outputs) == len(core.outputs()):
        return None
    ports = core.inputs() + core.outputs()
    flat = _with_ports(core, ports, []).with_unsorted(core.unsorted()).rename_in_turn(pairs)
    joined = _with_ports(flat, inputs, outputs)
    joined = at_least(joined, core.theory).with_unsorted(flat.unsorted())
    return joined if core.name is None else joined.named(core.name)


def _with_ports(core: _native.Contract, inputs: list[str], outputs: list[str]) -> _native.Contract:
    """`core` with its variables shared out in another way."""
    constraints = core.written(assumed=True), core.written(assumed=False)
    return _native.Contract(inputs, outputs, *constraints, **declarations_of(core))


class _Interface(NamedTuple):
    inputs: frozenset[str]
    outputs: frozenset[str]


def _interface(contract: IoContract) -> _Interface:
    [core] = cores_of([contract])
    return _Interface(frozenset(core.inputs()), frozenset(core.outputs()))
