"""Times one projection by another tool: `peers.py ppl|z3`, with the output of `measure rows` on standard input.

It prints the seconds and the number of rows in the result. Building the input is not timed.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

Rows = list[list[int]]


def with_ppl(hidden: int, rows: Rows) -> Callable[[], int]:
    """The Parma Polyhedra Library, by its double description."""
    import ppl

    system = ppl.Constraint_System()
    for *coefficients, constant in rows:
        system.insert(ppl.Linear_Expression(coefficients, constant) <= 0)

    def project() -> int:
        polyhedron = ppl.C_Polyhedron(system)
        for index in range(hidden):
            polyhedron.unconstrain(ppl.Variable(index))
        return len(polyhedron.minimized_constraints())

    return project


def with_z3(hidden: int, rows: Rows) -> Callable[[], int]:
    """Z3's `qe2`, which is not asked to make its result minimal."""
    import z3

    names = z3.RealVector("x", len(rows[0]) - 1)
    sides = [z3.Sum([value * name for value, name in zip(row, names, strict=False) if value]) + row[-1] for row in rows]
    formula = z3.Exists(names[:hidden], z3.And([side <= 0 for side in sides]))

    def atoms(term: Any) -> int:
        return sum(map(atoms, term.children())) if z3.is_and(term) or z3.is_or(term) or z3.is_not(term) else 1

    return lambda: atoms(z3.Tactic("qe2")(formula).as_expr())


def main() -> None:
    """Prints the shortest of the runs that fit in half a second."""
    hidden, *lines = sys.stdin.read().splitlines()
    rows = [[int(word) for word in line.split()] for line in lines]
    project = {"ppl": with_ppl, "z3": with_z3}[sys.argv[1]](int(hidden), rows)
    times: list[float] = []
    while sum(times) < 0.5:
        start = time.perf_counter()
        count = project()
        times.append(time.perf_counter() - start)
    print(min(times), count)


if __name__ == "__main__":
    main()
