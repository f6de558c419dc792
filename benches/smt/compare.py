"""Composes pairs of contracts with two builds of the `compose` example, and with Python Pacti.

A result's size is the count of variables and numbers in it. A time is the least of a few runs.
"""

import multiprocessing
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import z3

from pacti.contracts import SmtIoContract

RUNS = 3
PEER_SECONDS = 20
WORDS = {"and", "or", "not", "min", "max", "abs", "mod", "div"}


class Part(NamedTuple):
    inputs: list[z3.ExprRef]
    outputs: list[z3.ExprRef]
    assumptions: list[z3.BoolRef]
    guarantees: list[z3.BoolRef]

    def script(self) -> str:
        lines = [f'(set-info :inputs "{" ".join(map(str, self.inputs))}")']
        lines += [f"(declare-const {var} {var.sort()})" for var in self.inputs + self.outputs]
        lines += [f"(assert (! {term.sexpr()} :named assumption-{k}))" for k, term in enumerate(self.assumptions)]
        return "\n".join(lines + [f"(assert {term.sexpr()})" for term in self.guarantees])

    def peer(self) -> SmtIoContract:
        inputs, outputs = ([str(var) for var in ports] for ports in (self.inputs, self.outputs))
        return SmtIoContract.from_z3_terms(self.assumptions, self.guarantees, inputs, outputs)


def workloads() -> dict[str, tuple[Part, Part]]:
    a, b, c, d, x, y, u, w = z3.Reals("a b c d x y u w")
    k, m, n = z3.Ints("k m n")
    alarm, stop, *sensors = z3.Bools("alarm stop s0 s1 s2 s3 s4")
    near = [y - w <= 1, w - y <= 1]
    modes = [z3.Implies(x <= 1, w == 0), z3.Implies(z3.And(x > 1, x < 9), w == 2 * x), z3.Implies(x >= 9, w == 18)]
    return {
        "Linear bands": (
            Part([x, u], [w], [], [w - x - u <= 1, x + u - w <= 1]),
            Part([w], [y], [w <= 9, w >= -9], near),
        ),
        "Three modes": (Part([x], [w], [], modes), Part([w], [y], [w <= 20], near)),
        "Dead band": (
            Part([x, u], [w], [], [z3.Or(w == x - u, w == u - x), w >= 0]),
            Part([w], [y], [w >= 1], [y <= w]),
        ),
        "Selector": (
            Part([a, b, c, d], [w], [], [z3.Or(w == a, w == b, w == c, w == d)]),
            Part([w], [y], [w <= 10], near),
        ),
        "Boolean vote": (
            Part(sensors, [alarm], [], [alarm == z3.Or(z3.And(sensors[:2]), z3.And(sensors[2:]))]),
            Part([alarm], [stop], [], [stop == alarm]),
        ),
        "Integer frames": (
            Part([k], [n], [k >= 0], [n >= 3 * k, n <= 3 * k + 2, n % 2 == 0]),
            Part([n], [m], [n <= 64], [4 * m <= n, n < 4 * m + 4]),
        ),
        "Power": (Part([x, u], [w], [], [w == x * u]), Part([w], [y], [w <= 10], [y <= 6 * w + 25])),
        "Product of sums": (
            Part([a, b, c, d], [x, u], [], [x == a + b, u == c + d]),
            Part([x, u], [y], [x * u <= 8], [y <= x * u]),
        ),
        "Uncertain gain": (
            Part([], [u], [], [u >= 4, u <= 5]),
            Part([x, u], [y], [x >= 0, x * u <= 10], [y == x * u]),
        ),
    }


def ours(binary: str, files: list[Path]) -> tuple[int, float]:
    runs = [subprocess.check_output([binary, *files], text=True).splitlines() for _ in range(RUNS)]
    _, tightest, *terms = runs[0]
    if tightest != "true":
        raise SystemExit(f"the result is not the tightest: {terms}")
    size = sum(word not in WORDS for word in re.findall(r"[\w.]+", " ".join(terms)))
    return size, min(float(run[0]) for run in runs)


def leaves(term: z3.ExprRef) -> int:
    return sum(map(leaves, term.children())) or 1


def peer(name: str) -> str:
    times = []
    for _ in range(RUNS):
        first, second = (part.peer() for part in workloads()[name])
        start = time.perf_counter()
        both = first.compose(second)
        times.append(time.perf_counter() - start)
    terms = [term.expression for term in both.a.terms + both.g.terms]
    if any(word in term.sexpr() for term in terms for word in ("exists", "forall")):
        return f"keeps a quantifier | {1000 * min(times):.0f}"
    return f"{sum(map(leaves, terms))} | {1000 * min(times):.0f}"


def guarded_peer(name: str) -> str:
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(peer, [name]).get(PEER_SECONDS)
        except multiprocessing.TimeoutError:
            return f"no answer in {PEER_SECONDS} s |"
        except (ValueError, AssertionError, z3.Z3Exception) as error:
            return f"raises `{type(error).__name__}` |"


def main() -> None:
    with_egg, plain = sys.argv[1:]
    print("| Composition | Size | Without egg | ms | Python Pacti: size | ms |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as directory:
        files = [Path(directory, name) for name in ("first.smt2", "second.smt2")]
        for name, parts in workloads().items():
            for file, part in zip(files, parts, strict=True):
                file.write_text(part.script())
            (size, seconds), (plain_size, _) = ours(with_egg, files), ours(plain, files)
            print(f"| {name} | {size} | {plain_size} | {1000 * seconds:.1f} | {guarded_peer(name)} |", flush=True)


if __name__ == "__main__":
    main()
