"""Questions about one contract."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from .. import _native
from .._monitor import Summary, judge
from .._ranges import RangeOverTime
from .._results import Behaviour, Bounds, Optimum, Verdict, read_answer
from .._testing import CASES, Function, TestReport, run_test
from .._types import Name, Names, Number, Options, Values
from ._held import Held
from ._terms import Constraints, entails

if TYPE_CHECKING:
    from typing_extensions import Unpack


def time_limit(timeout: float | None) -> Options | None:
    """The options of a method that takes no other."""
    return None if timeout is None else {"timeout": timeout}


class Queries(Held):
    """Ranges are over the behaviours that meet all the terms. If there are none, they raise `ConflictError`."""

    def optimize(self, expr: Name, maximize: bool = True, *, timeout: float | None = None) -> float | None:
        """The optimum of an expression, or None if it is unbounded. `maximize` and `minimize` also give the point."""
        return self._core.extreme(expr, bool(maximize), time_limit(timeout))

    def get_variable_bounds(self, var: Name, *, timeout: float | None = None) -> tuple[float | None, float | None]:
        """The least and the greatest value of a variable, with None for an unbounded side."""
        return self._core.range(var, time_limit(timeout))

    def bounds(
        self, expressions: Names = (), *, at: Values | None = None, **options: Unpack[Options]
    ) -> dict[str, Bounds]:
        """The range of each expression, by default of each variable, with the variables of `at` fixed."""
        return Bounds._read_each(map(read_answer, self._core.bounds(expressions, {} if at is None else at, options)))

    def bounds_over_time(
        self, expressions: Names = (), *, steps: int = 0, **options: Unpack[Options]
    ) -> dict[str, RangeOverTime]:
        """The range of each expression, which may look back, at all steps and at each of the first `steps`."""
        return RangeOverTime._read_each(read_answer(self._core.bounds_over_time(expressions, steps, options)))

    def maximize(
        self, expression: Name, *, integers: Names = (), at: Values | None = None, **options: Unpack[Options]
    ) -> Optimum:
        """The greatest value of an expression and a point that has it, with `integers` whole and `at` fixed."""
        return Optimum._read(
            read_answer(self._core.optimize(expression, True, integers, {} if at is None else at, options))
        )

    def minimize(
        self, expression: Name, *, integers: Names = (), at: Values | None = None, **options: Unpack[Options]
    ) -> Optimum:
        """The least value of an expression and a point that has it, with `integers` whole and `at` fixed."""
        return Optimum._read(
            read_answer(self._core.optimize(expression, False, integers, {} if at is None else at, options))
        )

    def check_consistent(self, **options: Unpack[Options]) -> None:
        """Raise `ConflictError` unless some behaviour meets all the terms."""
        self._core.check_consistent(options)

    def stuck_input(self, **options: Unpack[Options]) -> Behaviour | None:
        """An input that meets the assumptions and for which no output meets the guarantees.

        The contract can be implemented exactly when there is none.
        """
        found = self._core.stuck_input(options)
        return None if found is None else Behaviour(found, dict(self._core.units()))

    def check_behaviour(self, behaviour: Values) -> Verdict:
        """Whether these values meet every term; if not, the first that they break, and by how much."""
        return Verdict._read(read_answer(self._core.check_behaviour(behaviour)))

    def samples(
        self, count: int, *, seed: int = 0, inputs_only: bool = False, **options: Unpack[Options]
    ) -> list[Behaviour]:
        """Behaviours that meet every term exactly, or inputs that meet the assumptions: corners, faces and interior."""
        units = dict(self._core.units())
        return [Behaviour(sample, units) for sample in _native.samples(self._core, count, seed, inputs_only, options)]

    def monitor(self, log: Any, *, tolerance: Number | str = 0, **options: Unpack[Options]) -> Summary:
        """Which rows of a log break which terms, and whether the environment or the component is at fault.

        `log` is a dictionary of columns, a data frame, a list of rows, or the path of a CSV file. Each comparison may
        be off by `tolerance`, in the units in which its term is cited. That may be a quantity if all have one unit.
        """
        return judge(self._core, log, tolerance, options)

    def test(
        self,
        function: Function | None = None,
        *,
        make: Callable[[], Function] | None = None,
        cases: int = CASES,
        seed: int = 0,
        steps: int | None = None,
        tolerance: Number | str = 0,
        replay: Values | Sequence[Values] | None = None,
        **options: Unpack[Options],
    ) -> TestReport:
        """Whether a function keeps this contract on inputs that meet its assumptions, as `pacti test` finds.

        A failure is shrunk to a simple input. An `Exception` in the function is a failure too.

        Args:
            function: It takes a mapping from the inputs' names to their values, and returns one for the outputs.
            make: In place of `function`, a class or a function that makes one afresh. A test over time needs it.
            cases: How many inputs to try, or over time how many sequences.
            seed: The same seed gives the same inputs.
            steps: The length of a sequence: by default 20, or over twice the longest look-back.
            tolerance: As for `monitor`. A function that computes an equation in floats needs one.
            replay: The one input to try, or over time the one sequence.
            options: Those of every operation. `timeout` is for the whole test, and does not stop a call.
        """
        return run_test(
            self._core,
            function,
            make,
            cases=cases,
            seed=seed,
            steps=steps,
            tolerance=tolerance,
            replay=replay,
            options=options,
        )

    def contains_environment(self, component: Constraints[Any]) -> bool:
        """Whether an environment that meets these terms always meets the assumptions."""
        return entails([component], self.a)

    def contains_implementation(self, component: Constraints[Any]) -> bool:
        """Whether a component that meets these terms meets the guarantees whenever the assumptions hold."""
        return entails([component, self.a], self.g)
