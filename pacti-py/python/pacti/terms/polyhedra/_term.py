"""One linear inequality."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast

from ..._numbers import exact, nearest
from ..._pickles import split_attributes
from ..._types import Name, Names, Number, Values
from ...iocontract._terms import Ports, Term, Var, items_of, term_list
from ...utils.errors import IncompatibleArgsError

if TYPE_CHECKING:
    from typing_extensions import Self

    from .polyhedra import PolyhedralTermList


class PolyhedralTerm(Term):
    """The inequality `sum(coefficient * variable) <= constant`, or `<` if it is strict.

    Where a term stands for an expression, as in `substitute_variable`, that is its left side less its constant.

    Attributes:
        variables: The coefficients that are not zero, as floats.
        constant: The right side, as a float.
        strict: Whether the comparison is `<`.
    """

    _exact_constant: Fraction | None
    _first_key: Hashable = None

    def __init__(self, variables: Values, constant: Number, strict: bool = False) -> None:
        given = {var if type(var) is Var else Var(var): value for var, value in items_of(variables)}
        if _are_finite_floats(given.values()):
            self._start({var: float(value) for var, value in given.items() if value}, None, constant, strict)
            return
        fractions = {var: fraction for var, value in given.items() if (fraction := exact(value))}
        self._start({var: nearest(value) for var, value in fractions.items()}, fractions, constant, strict)

    def _start(
        self, floats: dict[Var, float], fractions: dict[Var, Fraction] | None, constant: Number, strict: bool
    ) -> None:
        """Take coefficients that are not zero. Without `fractions`, the floats mean what they print as."""
        self._exact_variables = fractions
        if isinstance(constant, float) and math.isfinite(constant):
            self._exact_constant = None
            # Adding zero turns a negative zero into the plain one.
            self.constant = float(constant) + 0.0
        else:
            self._exact_constant = exact(constant)
            self.constant = nearest(self._exact_constant)
        # What the user is shown and may edit. While it is unchanged, the exact values stand.
        self._shown = floats, self.constant, strict
        self.variables = floats.copy()
        self.strict = strict

    @classmethod
    def _of_floats(cls, coefficients: dict[Var, float], constant: Number) -> Self:
        """The term with these coefficients, which the caller knows to be finite and not zero."""
        term = object.__new__(cls)
        term._start(coefficients, None, constant, strict=False)
        return term

    @property
    def _variables(self) -> dict[Var, Fraction]:
        """The exact coefficients that it was made with. Those of floats are costly, and wait until they are needed."""
        if self._exact_variables is None:
            self._exact_variables = {var: exact(value) for var, value in self._shown[0].items()}
        return self._exact_variables

    @property
    def _constant(self) -> Fraction:
        """The exact constant that it was made with, likewise."""
        if self._exact_constant is None:
            self._exact_constant = exact(self._shown[1])
        return self._exact_constant

    def _is_unedited(self) -> bool:
        variables, constant, strict = self._shown
        return self.constant is constant and self.strict is strict and self.variables == variables

    @property
    def exact_variables(self) -> dict[Var, Fraction]:
        """The coefficients as fractions."""
        if self._is_unedited():
            return self._variables.copy()
        values = {Var(var): _current(shown, self._variables.get(var)) for var, shown in self.variables.items()}
        return {var: value for var, value in values.items() if value}

    @property
    def exact_constant(self) -> Fraction:
        """The right side as a fraction."""
        return _current(self.constant, self._constant)

    def _ports(self) -> Ports:
        return dict.fromkeys(map(str, self.variables), "real")

    def _key(self) -> Hashable:
        """What equal terms have in common. It has only strings and integers, which are quick to hash and compare."""
        is_unedited = self._is_unedited()
        if is_unedited and self._first_key is not None:
            return self._first_key
        left = frozenset((var.name, *value.as_integer_ratio()) for var, value in self.exact_variables.items())
        key = left, self.exact_constant.as_integer_ratio(), self.strict
        if is_unedited:
            self._first_key = key
        return key

    def _normal(self) -> Self:
        """This in a scale that all its positive multiples share."""
        size = max(map(abs, self.exact_variables.values()), default=abs(self.exact_constant))
        return self.multiply(1 / size) if size not in (0, 1) else self

    def _to_dict(self) -> dict[str, Any]:
        coefficients = {str(var): value for var, value in self.variables.items()}
        return {"constant": self.constant, "coefficients": coefficients, **({"strict": True} if self.strict else {})}

    def _plus(self, other: PolyhedralTerm, factor: Fraction, strict: bool) -> Self:
        values = self.exact_variables
        for var, value in other.exact_variables.items():
            values[var] = values.get(var, 0) + factor * value
        return type(self)(values, self.exact_constant + factor * other.exact_constant, strict)

    def copy(self) -> Self:
        """An equal term that shares nothing with this one."""
        term = object.__new__(type(self))
        term.__dict__ = {**self.__dict__, "variables": self.variables.copy()}
        return term

    def get_coefficient(self, var: Name) -> float:
        """The coefficient of a variable, which is zero if the term does not mention it."""
        return self.variables.get(Var(var), 0.0)

    def get_polarity(self, var: Name, polarity: bool = True) -> bool:
        """Whether the coefficient is positive or, if `polarity` is false, negative. `KeyError` if there is none."""
        return (self.exact_variables[Var(var)] > 0) == bool(polarity)

    def get_sign(self, var: Name) -> int:
        """The sign of a coefficient. `KeyError` if there is none."""
        return 1 if self.get_polarity(var) else -1

    def get_matching_vars(self, variable_polarity: Mapping[Var, bool]) -> list[Var]:
        """Those of the variables that the term mentions, provided that each of them has the given polarity."""
        shared = [var for var in variable_polarity if self.contains_var(var)]
        return shared if all(self.get_polarity(var, variable_polarity[var]) for var in shared) else []

    def multiply(self, factor: Number) -> Self:
        """This with both sides multiplied. The comparison stays, so a negative factor gives the opposite side."""
        by = exact(factor)
        return type(self)(
            {var: value * by for var, value in self.exact_variables.items()}, self.exact_constant * by, self.strict
        )

    def remove_variable(self, var: Name) -> Self:
        """This with a coefficient of zero for the variable."""
        return type(self)(self.exact_variables | {Var(var): 0}, self.exact_constant, self.strict)

    def rename_variable(self, source_var: Name, target_var: Name) -> Self:
        """This with one variable in place of another."""
        return self.substitute_variable(source_var, PolyhedralTerm({target_var: 1}, 0))

    def substitute_variable(self, var: Name, subst_with_term: PolyhedralTerm) -> Self:
        """This with an expression in place of a variable."""
        if not isinstance(subst_with_term, PolyhedralTerm):
            raise TypeError(f"expected a `PolyhedralTerm`, not {subst_with_term!r}")
        factor = self.exact_variables.get(Var(var), Fraction(0))
        return self.remove_variable(var)._plus(subst_with_term, factor, self.strict)

    def isolate_variable(self, var_to_isolate: Name) -> Self:
        """The expression that the variable equals where the two sides are equal."""
        coefficient = self.exact_variables.get(Var(var_to_isolate))
        if coefficient is None:
            raise IncompatibleArgsError(f"`{self}` does not mention `{var_to_isolate}`")
        return self.remove_variable(var_to_isolate).multiply(-1 / coefficient)

    def to_symbolic(term) -> Any:
        """The left side less the constant, as a SymPy expression with floats in it."""
        import sympy  # noqa: PLC0415 (slow to import, and most programs never need it)

        return sum(
            (value * sympy.Symbol(var.name) for var, value in term.variables.items()), sympy.Float(-term.constant)
        )

    @staticmethod
    def to_term(expression: Any) -> PolyhedralTerm:
        """The term which says that a linear SymPy expression is at most zero."""
        if not hasattr(expression, "as_coefficients_dict"):
            raise TypeError(f"expected an expression of SymPy's, not {expression!r}")
        parts = dict(expression.expand().as_coefficients_dict())
        if not all(factor.is_Symbol or factor == 1 for factor in parts):
            raise IncompatibleArgsError(f"`{expression}` is not linear")
        numbers = {factor: value if value.is_Rational else float(value) for factor, value in parts.items()}
        constant = numbers.pop(1, 0)
        return PolyhedralTerm(numbers, -constant)

    def term_to_polytope(term, variable_list: Names) -> tuple[list[float], float]:
        """The coefficients of these variables, and the constant."""
        by_name = {str(var): value for var, value in term.variables.items()}
        return [by_name.get(str(var), 0.0) for var in variable_list], term.constant

    @staticmethod
    def polytope_to_term(poly: Iterable[Number], const: Number, variables: Sequence[Name]) -> PolyhedralTerm:
        """The term with these coefficients for these variables."""
        # NumPy's scalars are slow to make. Narrower floats stay as they are, since they have shorter spellings.
        if getattr(poly, "dtype", None) == "float64":
            poly = cast(Any, poly).tolist()
        pairs = zip(variables, poly, strict=True)
        return PolyhedralTerm({var: value for var, value in pairs if value != 0}, const)

    @staticmethod
    def solve_for_variables(context: PolyhedralTermList, vars_to_elim: Names) -> dict[Var, PolyhedralTerm]:
        """An expression for each variable that the terms, read as equations, determine. Empty if they contradict."""
        equations = list(term_list(context)._peek())
        solved: dict[Var, PolyhedralTerm] = {}
        for var in map(Var, vars_to_elim):
            pivot = next((equation for equation in equations if equation.contains_var(var)), None)
            if pivot is not None:
                value = pivot.isolate_variable(var)
                equations = [equation.substitute_variable(var, value) for equation in equations]
                solved = {other: known.substitute_variable(var, value) for other, known in solved.items()}
                solved[var] = value
        contradict = any(not left.variables and left.exact_constant for left in equations)
        return {} if contradict else solved

    def __add__(self, other: PolyhedralTerm) -> Self:
        if not isinstance(other, PolyhedralTerm):
            return NotImplemented
        return self._plus(other, Fraction(1), self.strict or other.strict)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, PolyhedralTerm) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.exact_variables, self.exact_constant, self.strict)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read Python Pacti's pickle. Ours call the constructor."""
        (variables, constant), attributes = split_attributes(self, state, ["variables", "constant"])
        PolyhedralTerm.__init__(self, variables, constant)
        vars(self).update(attributes)

    def __str__(self) -> str:
        left = " + ".join(f"{self.variables[var]}*{var}" for var in sorted(self.variables, key=str))
        return f"{left} {'<' if self.strict else '<='} {self.constant}"


def _are_finite_floats(numbers: Iterable[Number]) -> bool:
    return all(isinstance(number, float) and math.isfinite(number) for number in numbers)


def _current(shown: Number, kept: Fraction | None) -> Fraction:
    """The exact value behind a float, unless the user has since put another number in its place."""
    return kept if kept is not None and isinstance(shown, float) and nearest(kept) == shown else exact(shown)
