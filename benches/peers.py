"""Times one problem under another tool: `peers.py ppl|z3|pacti`.

Standard input has the output of `measure rows`, or for Python Pacti of `measure job`. It prints the seconds and the
number of terms in the result. Building the input is not timed.
"""

import json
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


def with_pacti(job: Any) -> Callable[[], int]:
    """Python Pacti. A refusal counts as minus one term."""
    from pacti.contracts import PolyhedralIoContract

    first, second = (PolyhedralIoContract.from_strings(**contract, simplify=False) for contract in job["contracts"])

    def operate() -> int:
        try:
            result = getattr(first, job["op"])(second)
        except ValueError:
            return -1
        return len(result.a.terms) + len(result.g.terms)

    return operate


def main() -> None:
    """Prints the shortest of the runs that fit in half a second, of which there are two unless one is slow."""
    if sys.argv[1] == "pacti":
        operation = with_pacti(json.load(sys.stdin))
    else:
        hidden, *lines = sys.stdin.read().splitlines()
        rows = [[int(word) for word in line.split()] for line in lines]
        operation = {"ppl": with_ppl, "z3": with_z3}[sys.argv[1]](int(hidden), rows)
    times: list[float] = []
    while sum(times) < (0.5 if len(times) > 1 else 2):
        start = time.perf_counter()
        count = operation()
        times.append(time.perf_counter() - start)
    print(min(times), count)


if __name__ == "__main__":
    main()
