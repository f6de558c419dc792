"""Variables, terms and lists of terms.

A list that comes from a contract is a view: it builds no Python terms until someone asks for them. From then on they
may be edited in place, so each use of the list compares their text and sorts with what they were.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from .. import _native
from .._pickles import restore_attributes
from .._quantities import unit_text, value_text
from .._results import read_answer
from .._tightness import warn_unless_tightest
from .._types import Name, Names, Units, Values
from ..utils.errors import ConflictError, IncompatibleArgsError, UnmetError
from ..utils.lists import list_diff, list_intersection

if TYPE_CHECKING:
    from typing_extensions import Self

TacticInstrumentation = tuple[int, float, int]
TacticStatistics = list[TacticInstrumentation]

#: The theories, each of which holds whatever those before it do.
THEORIES = ("poly", "union", "smt")
#: The sort of each variable, by name.
Ports = dict[str, str]
#: All that some items mean: their text, and the sorts of their variables if those can vary.
_Meaning = tuple[list[str], list[Ports]]
_Any = TypeVar("_Any")


class Var:
    """A variable. Two are equal when their names are."""

    def __init__(self, varname: object) -> None:
        self._name = str(varname)

    @property
    def name(self) -> str:
        """The name."""
        return self._name

    def __eq__(self, other: object) -> bool:
        return self._name == other._name if isinstance(other, Var) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._name)

    def __str__(self) -> str:
        return self._name

    def __repr__(self) -> str:
        return f"<Var {self._name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Var, (self._name,)


def name_list(names: Names) -> list[str]:
    """The names as strings."""
    if isinstance(names, str):
        raise TypeError(f"expected a list, not the string {names!r}")
    return [str(name) for name in names]


def or_empty(items: Iterable[_Any] | None) -> Iterable[_Any]:
    """None is an empty list. An array has no truth value, so `or` would not do."""
    return () if items is None else items


def wires_to_keep(keep: Names | None, vars_to_keep: Names | None) -> Names:
    """The wires that either keyword names."""
    if keep is None:
        return () if vars_to_keep is None else vars_to_keep
    if vars_to_keep is not None:
        raise TypeError("`keep` and `vars_to_keep` mean the same, so give one of them")
    return keep


def items_of(mapping: Mapping[Any, _Any]) -> Iterable[tuple[Any, _Any]]:
    """The pairs of a dictionary. A `TypeError` refuses anything that has none."""
    if not hasattr(mapping, "items"):
        raise TypeError(f"expected a dictionary, not {mapping!r}")
    return mapping.items()


def text_pairs(values: Mapping[Any, object] | None, spell: Callable[[Any], str] = str) -> _native._Pairs:
    """The items of a dictionary as text, which is how the native module takes wires, parameters and definitions."""
    if values is None:
        return []
    if not hasattr(values, "items") or any(value is None for _, value in values.items()):
        raise TypeError(f"expected a dictionary with a value for each name, not {values!r}")
    return [(str(name), spell(value)) for name, value in values.items()]


def value_pairs(values: Mapping[Any, object] | None) -> _native._Pairs:
    """The same for values that may be quantities or lists."""
    return text_pairs(values, value_text)


def unit_pairs(units: Units | None) -> _native._Pairs:
    """The same for units. `pint` spells that of a plain number as nothing."""
    return text_pairs(units, lambda unit: unit_text(unit) or "1")


def declarations_of(core: _native.Contract) -> dict[str, Any]:
    """All that `core` says besides its ports and constraints, under the keywords of the native constructor."""
    return {
        "sorts": core.sorts() | dict(core.modes()),
        "define": core.definitions(),
        "delayed": core.delayed(),
        "units": core.units(),
        "unit_definitions": core.unit_definitions(),
    }


def ports_of(core: _native.Contract) -> Ports:
    """The variables of a contract, without those whose sort is unknown, which none of its terms mentions."""
    return dict.fromkeys(list_diff(core.inputs() + core.outputs(), core.unsorted()), "real") | core.sorts()


def joined_ports(several: Iterable[Ports]) -> Ports:
    """The variables of all of them, which must agree on the sort of each."""
    joined: Ports = {}
    for ports in several:
        for name, sort in ports.items():
            if joined.setdefault(name, sort) != sort:
                raise IncompatibleArgsError(f"`{name}` is {joined[name]} in one place and {sort} in another")
    return joined


def are_real(several: Iterable[Ports]) -> bool:
    """Whether every variable of each is real."""
    return all(sort == "real" for ports in several for sort in ports.values())


def at_least(core: _native.Contract, theory: str) -> _native.Contract:
    """The contract, held in `theory` if its own is simpler."""
    return core.in_theory(theory) if THEORIES.index(core.theory) < THEORIES.index(theory) else core


class Term(ABC):
    """One constraint."""

    @abstractmethod
    def _ports(self) -> Ports: ...

    @abstractmethod
    def copy(self) -> Self:
        """An equal term that shares nothing with this one."""

    @abstractmethod
    def rename_variable(self, source_var: Name, target_var: Name) -> Self:
        """This with one variable in place of another."""

    @property
    def vars(self) -> list[Var]:
        """The variables that it mentions."""
        return [Var(name) for name in self._ports()]

    def contains_var(self, var_to_seek: Name) -> bool:
        """Whether it mentions the variable."""
        return str(var_to_seek) in self._ports()

    def __repr__(self) -> str:
        return f"<Term {self}>"


_Item = TypeVar("_Item", bound="Term | Constraints[Any]")


class Constraints(ABC, Generic[_Item]):
    """Assumptions or guarantees, which Python sees as a list of items that it may edit."""

    _THEORY: ClassVar[str]
    #: The class for each theory. Subclasses enter themselves, so that this module need not import them.
    _CLASSES: ClassVar[dict[str, type[Constraints[Any]]]] = {}

    #: The contract that this is a view of, and whether of its assumptions.
    _source: tuple[_native.Contract, bool] | None = None
    #: The contract that this is a view of, or that the list which this was copied from is.
    _origin: _native.Contract | None = None
    #: The constraints of the source, and items for them that nobody else holds.
    _source_text: list[str] | None = None
    _source_items: list[_Item] | None = None
    #: The items that the user may hold and edit. None while this is only a view.
    _items: list[_Item] | None = None
    #: What the items meant when they were built from the source.
    _first_meaning: _Meaning | None = None
    #: What `_as_contract` last gave, and for which edit of the items.
    _solved: tuple[_Meaning | None, _native.Contract] | None = None

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "_THEORY" in vars(cls):
            Constraints._CLASSES.setdefault(cls._THEORY, cls)

    @classmethod
    @abstractmethod
    def _read(cls, lines: list[str], ports: Ports) -> list[_Item]:
        """The items that mean `lines`."""

    @classmethod
    @abstractmethod
    def _write(cls, items: list[_Item]) -> list[str]:
        """Exact constraints that mean `items`."""

    @classmethod
    def _view(cls, core: _native.Contract, assumed: bool) -> Self:
        """The assumptions or the guarantees of `core`, in this class if that is of its theory."""
        chosen: Any = cls if getattr(cls, "_THEORY", None) == core.theory else cls._CLASSES[core.theory]
        view: Self = chosen.__new__(chosen)
        view._follow(core, assumed)
        return view

    def _source_lines(self) -> list[str]:
        assert self._source is not None
        core, assumed = self._source
        if self._source_text is None:
            self._source_text = core.written(assumed)
        return self._source_text

    def _peek(self) -> list[_Item]:
        """The items, for a caller who neither edits them nor hands them out."""
        if self._items is not None:
            return self._items
        assert self._source is not None
        items = self._source_items
        if items is None:
            items = self._source_items = self._read(self._source_lines(), ports_of(self._source[0]))
        return items

    def _meaning(self, items: list[_Item]) -> _Meaning:
        """What this list's own items mean."""
        return self._write(items), []

    def _expose(self) -> list[_Item]:
        """The items, to be handed out. What they mean is noted first, so that an edit can be told later."""
        if self._items is None:
            items = self._peek()
            self._first_meaning = self._meaning(items)
            self._items = items
            self._source_items = None
        return self._items

    def _edited(self) -> _Meaning | None:
        """What the items mean; None while they are what the source has."""
        if self._items is None:
            return None
        meaning = self._meaning(self._items)
        return None if meaning == self._first_meaning else meaning

    def _lines(self) -> list[str]:
        """Exact constraints that mean this."""
        edited = self._edited()
        return self._source_lines() if edited is None else edited[0]

    def _follow(self, core: _native.Contract, assumed: bool) -> None:
        """Become a view of `core`, in place. No items may have been handed out."""
        self._source = (core, assumed)
        self._origin = core
        self._source_text = self._source_items = self._solved = None

    def _inherited(self) -> Ports:
        """The ports of the contract that it came from."""
        return {} if self._origin is None else ports_of(self._origin)

    def _ports(self) -> Ports:
        return joined_ports(item._ports() for item in self._peek())

    def _scope(self) -> Ports:
        """Its variables and perhaps others, which a view can list without building its items."""
        return ports_of(self._source[0]) if self._source and self._edited() is None else self._ports()

    @abstractmethod
    def copy(self) -> Self:
        """An equal list that shares nothing with this one."""

    def _as_contract(self) -> _native.Contract:
        """A contract that guarantees this."""
        edited = self._edited()
        if self._solved is None or self._solved[0] != edited:
            self._solved = (edited, guaranteeing([self]))
        return self._solved[1]

    @property
    def vars(self) -> list[Var]:
        """The variables that it mentions."""
        return [Var(name) for name in self._ports()]

    def contains_behavior(self, behavior: Values) -> bool:
        """Whether these values meet it, exactly. A `ValueError` names a value that is needed and missing."""
        return self._as_contract().contains(behavior)

    def is_empty(self) -> bool:
        """Whether no behaviour meets it."""
        try:
            self._as_contract().check_consistent(None)
        except ConflictError:
            return True
        return False

    def refines(self, other: Constraints[Any]) -> bool:
        """Whether every behaviour that meets this meets `other`."""
        return entails([self], other)

    def __le__(self, other: Constraints[Any]) -> bool:
        return self.refines(other) if isinstance(other, Constraints) else NotImplemented

    def __repr__(self) -> str:
        return str(self)

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, memo: dict[int, Any]) -> Self:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), ([item.copy() for item in self._peek()],)


_List = TypeVar("_List", bound=Constraints[Any])


def term_list(given: _List) -> _List:
    """`given`, which a `TypeError` refuses if it is of another type."""
    if not isinstance(given, Constraints):
        raise TypeError(f"expected a list of terms such as a `PolyhedralTermList`, not {given!r}")
    return given


def _scope_of(lists: list[Constraints[Any]]) -> Ports:
    """The variables of all of them. They must agree on the sort of each that any of them mentions."""
    scopes = [term_list(one)._scope() for one in lists]
    if len(lists) > 1 and not are_real(scopes):
        mentioned = {name for one in lists for name in one._ports()}
        scopes = [{name: sort for name, sort in scope.items() if name in mentioned} for scope in scopes]
    return joined_ports(scopes)


def _lines_of(lists: Iterable[Constraints[Any]]) -> list[str]:
    return [line for one in lists for line in one._lines()]


def guaranteeing(lists: list[Constraints[Any]], context: Constraints[Any] | None = None) -> _native.Contract:
    """A contract that assumes `context` and guarantees `lists`, with every variable as an input."""
    assumed = [] if context is None else [context]
    ports = _scope_of(lists + assumed)
    core = _native.Contract(ports, (), _lines_of(assumed), _lines_of(lists), ports)
    return at_least(core, lists[0]._THEORY).named("terms")


def _composed(*parts: _native.Contract) -> _native.Contract:
    whole = _native.compose(parts, (), None)
    warn_unless_tightest(whole)
    return whole


def entails(premises: list[Constraints[Any]], goal: Constraints[Any]) -> bool:
    """Whether every behaviour that meets all of `premises` meets `goal`."""
    return follows(_scope_of([*premises, goal]), _lines_of(premises), goal._lines())


def follows(ports: Ports, premises: list[str], goal: list[str]) -> bool:
    """As `entails`, for constraints as text."""
    sides = [_native.Contract((), ports, (), side, ports) for side in (premises, goal)]
    return bool(read_answer(_native.refines(sides, None))["holds"])


_T = TypeVar("_T", bound=Term)


class TermList(Constraints[_T]):
    """Terms that hold together. Two lists are equal when they have the same terms, in any order and scale."""

    def __init__(self, terms: Iterable[_T] | None = None) -> None:
        self._items = [] if terms is None else list(terms)

    @property
    def terms(self) -> list[_T]:
        """The terms. Edits to them change this list, and the contract that it belongs to."""
        return self._expose()

    @terms.setter
    def terms(self, terms: list[_T]) -> None:
        self._items = terms

    def __setstate__(self, attributes: dict[str, Any]) -> None:
        """Read Python Pacti's pickle. Ours call the constructor."""
        restore_attributes(self, attributes, ["terms"])

    def _key(self) -> Hashable:
        return frozenset(self._peek())

    def _shown(self) -> list[str]:
        return self.to_str_list()

    def _of(self, terms: Iterable[_T]) -> Self:
        made = type(self)([term.copy() for term in terms])
        made._origin = self._origin
        return made

    def to_str_list(self) -> list[str]:
        """The constraints, as exact text that parses back."""
        return self._write(self._peek())

    def copy(self) -> Self:
        """An equal list that shares nothing with this one."""
        return self._view(*self._source) if self._source and self._items is None else self._of(self._peek())

    def lacks_constraints(self) -> bool:
        """Whether it has no terms."""
        return not self._peek()

    def get_terms_with_vars(self, variable_list: Names) -> Self:
        """The terms that mention any of these variables."""
        wanted = set(name_list(variable_list))
        return self._of(term for term in self._peek() if not wanted.isdisjoint(term._ports()))

    def rename_variable(self, source_var: Name, target_var: Name) -> Self:
        """This with one variable in place of another."""
        return type(self)([term.rename_variable(source_var, target_var) for term in self._peek()])

    def simplify(self, context: TermList[Any] | None = None) -> Self:
        """An equivalent list under `context`, in which no term follows from the others and `context`.

        Raises `ConflictError` if the two have no behaviour in common.
        """
        return self._view(guaranteeing([self], context).simplify(), assumed=False)

    def elim_vars_by_refining(
        self, context: TermList[Any], vars_to_elim: Names, simplify: bool = True, tactics_order: object = None
    ) -> tuple[Self, TacticStatistics]:
        """Terms without these variables that, with `context`, entail this list; and no statistics.

        A term is left as it is if nothing without them can secure it, or if what can would contradict the rest.
        The result is always simplified.
        """
        ports, hidden, visible = self._split(context, vars_to_elim)
        # Composition secures an assumption by what it can ask of the inputs. So the context becomes a part that drives
        # the hidden variables, the terms become the assumptions of another, and the whole assumes what is wanted.
        known = at_least(_native.Contract(visible, hidden, (), context._lines(), ports), self._THEORY)

        def securing(lines: list[str]) -> list[str] | None:
            try:
                return _composed(known, _native.Contract(ports, (), lines, (), ports)).assumptions()
            except UnmetError:
                return None

        def listed(parts: Iterable[list[str]]) -> Any:
            lines = [line for part in parts for line in part]
            return self._view(at_least(_native.Contract(ports, (), (), lines, ports), self._THEORY), assumed=False)

        whole = securing(self._lines())
        if whole is not None:
            return listed([whole]).simplify(context), []
        # Not all can be secured, so each term is tried alone.
        parts = [[line] for line in self.to_str_list()]
        for position, part in enumerate(parts):
            found = securing(part)
            others = parts[:position] + parts[position + 1 :]
            if found is not None and not listed([found, *others, context._lines()]).is_empty():
                parts[position] = found
        return listed(parts).simplify(context), []

    def elim_vars_by_relaxing(
        self, context: TermList[Any], vars_to_elim: Names, simplify: bool = True, tactics_order: object = None
    ) -> tuple[Self, TacticStatistics]:
        """All that this list adds to `context` about the other variables; and no statistics."""
        ports, hidden, _ = self._split(context, vars_to_elim)
        known = at_least(_native.Contract((), ports, (), _lines_of([self, context]), ports), self._THEORY)
        # Composition hides the wires that some part reads, so a part that only reads them projects them away.
        reader = _native.Contract(hidden, (), (), (), {name: ports[name] for name in hidden})
        return self._view(_composed(known, reader), assumed=False).simplify(context), []

    def _split(self, context: TermList[Any], names: Names) -> tuple[Ports, list[str], list[str]]:
        """The variables of this and `context`: all of them, those among `names`, and the rest."""
        ports = _scope_of([self, context])
        hidden = set(name_list(names))
        return ports, list_intersection(list(ports), hidden), list_diff(list(ports), hidden)

    def __or__(self, other: Self) -> Self:
        """The terms of either list, which is their conjunction."""
        if not isinstance(other, TermList):
            return NotImplemented
        return self._of([*self._peek(), *list_diff(other._peek(), set(self._peek()))])

    def __and__(self, other: Self) -> Self:
        """The terms that both lists have."""
        if not isinstance(other, TermList):
            return NotImplemented
        return self._of(list_intersection(self._peek(), set(other._peek())))

    def __sub__(self, other: Self) -> Self:
        """The terms that only this list has."""
        if not isinstance(other, TermList):
            return NotImplemented
        return self._of(list_diff(self._peek(), set(other._peek())))

    def __iter__(self) -> Iterator[_T]:
        return iter(self.terms)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, TermList) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __str__(self) -> str:
        return "[\n  " + "\n  ".join(self._shown()) + "\n]"
