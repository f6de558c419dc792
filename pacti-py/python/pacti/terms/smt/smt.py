"""Constraints over reals, integers and Booleans. They cross to and from Z3's Python terms as SMT-LIB."""

from __future__ import annotations

import re
from operator import eq, ge, le
from typing import TYPE_CHECKING, Any

from ... import _native
from ..._types import Name, Values
from ...iocontract._terms import Ports, Term, TermList, _Meaning, ports_of
from ...utils.errors import IncompatibleArgsError

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["SmtTerm", "SmtTermList"]

#: Z3's own operators for counting truths, which SMT-LIB does not have.
_COUNTING = re.compile(r"\(_ (pb[egl][qe]|at-most|at-least) ")


def _with_sums(expression: Any) -> Any:
    """The expression with a comparison of a sum in place of each `PbEq`, `PbLe`, `PbGe`, `AtMost` and `AtLeast`."""
    import z3  # noqa: PLC0415 (slow to import, and most programs never need it)

    comparisons = {
        z3.Z3_OP_PB_EQ: eq,
        z3.Z3_OP_PB_LE: le,
        z3.Z3_OP_PB_AT_MOST: le,
        z3.Z3_OP_PB_GE: ge,
        z3.Z3_OP_PB_AT_LEAST: ge,
    }
    # Z3 shares equal subexpressions, so each is rewritten once.
    done: dict[int, Any] = {}

    def rewritten(node: Any) -> Any:
        if not z3.is_app(node) or not node.num_args():
            return node
        if node.get_id() not in done:
            operands = [rewritten(child) for child in node.children()]
            compare = comparisons.get(node.decl().kind())
            if compare is None:
                done[node.get_id()] = node.decl()(*operands)
            else:
                bound, *weights = node.decl().params()
                weighted = zip(operands, weights or [1] * len(operands), strict=True)
                done[node.get_id()] = compare(z3.Sum([z3.If(truth, weight, 0) for truth, weight in weighted]), bound)
        return done[node.get_id()]

    return rewritten(expression)


def _all_of(lines: list[str]) -> str:
    if len(lines) == 1:
        return lines[0]
    return " and ".join(f"({line})" for line in lines) or "true"


class SmtTerm(Term):
    """One constraint, made from a Boolean expression of Z3's without quantifiers. It prints in Pacti's grammar."""

    def __init__(self, expression: Any) -> None:
        import z3  # noqa: PLC0415 (slow to import, and most programs never need it)

        if not isinstance(expression, bool) and not z3.is_bool(expression):
            raise TypeError(f"expected a Boolean expression of Z3's, not {expression!r}")
        solver = z3.SimpleSolver(ctx=getattr(expression, "ctx", None))
        solver.add(expression)
        script = solver.sexpr()
        if _COUNTING.search(script):
            solver.reset()
            solver.add(_with_sums(expression))
            script = solver.sexpr()
        try:
            self._sorts, lines = _native.from_smtlib(script)
        except IncompatibleArgsError as error:
            # The place is in a script that the user has never seen.
            cause = re.sub(r"^line \d+, column \d+: ", "", str(error))
            raise IncompatibleArgsError(f"cannot read `{expression}`: {cause}") from None
        self._text = _all_of(lines)

    @classmethod
    def _of(cls, text: str, sorts: Ports) -> Self:
        term = cls.__new__(cls)
        term._text = text
        term._sorts = sorts
        return term

    def _ports(self) -> Ports:
        return self._sorts

    @property
    def expression(self) -> Any:
        """The constraint as an expression of Z3's."""
        import z3  # noqa: PLC0415 (slow to import, and most programs never need it)

        scripts = [script for _, _, script in _native.to_smtlib([self._text], self._sorts, self._sorts)]
        asserted = [formula for script in scripts for formula in z3.parse_smt2_string(script)]
        return asserted[0] if len(asserted) == 1 else z3.And(*asserted)

    @property
    def atoms(self) -> list[str]:
        """The names of its variables."""
        return list(self._sorts)

    def copy(self) -> Self:
        """An equal term."""
        return self._of(self._text, self._sorts)

    def rename_variable(self, source_var: Name, target_var: Name) -> Self:
        """This with one variable in place of another."""
        core = SmtTermList([self])._as_contract().rename_in_turn([(source_var, target_var)])
        return self._of(_all_of(core.guarantees()), ports_of(core))

    def is_sat(self) -> bool:
        """Whether some behaviour meets it."""
        return not SmtTermList([self]).is_empty()

    def is_tautology(self) -> bool:
        """Whether every behaviour meets it."""
        return SmtTermList().refines(SmtTermList([self]))

    def contains_behavior(self, behavior: Values) -> bool:
        """Whether these values meet it."""
        return SmtTermList([self]).contains_behavior(behavior)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SmtTerm):
            return NotImplemented
        return self._text == other._text and self._sorts == other._sorts

    def __hash__(self) -> int:
        return hash(self._text)

    def __str__(self) -> str:
        return self._text


class SmtTermList(TermList[SmtTerm]):
    """Constraints over reals, integers and Booleans that hold together."""

    _THEORY = "smt"

    @classmethod
    def _read(cls, lines: list[str], ports: Ports) -> list[SmtTerm]:
        return [SmtTerm._of(text, sorts) for text, sorts, _ in _native.to_smtlib(lines, ports, ports)]

    @classmethod
    def _write(cls, items: list[SmtTerm]) -> list[str]:
        return [str(term) for term in items]

    def _meaning(self, items: list[SmtTerm]) -> _Meaning:
        return self._write(items), [term._ports() for term in items]

    def is_semantically_equivalent_to(self, other: SmtTermList) -> bool:
        """Whether the same behaviours meet both."""
        return self <= other <= self
