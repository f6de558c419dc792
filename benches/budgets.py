"""Everyday designs whose whole contract is huge, timed beside Z3: `budgets.py PACTI [SHAPE...]`. It prints Markdown.

PACTI is a binary with the theory `smt`. Each answer is checked against the value that the shape is built to have.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from fractions import Fraction
from pathlib import Path

SIZES = (100, 1000)
# The seconds that Z3 gets for one question.
PATIENCE = float(os.environ.get("PEER_SECONDS", "20"))

Z3_PROGRAM = """
import sys, time, z3
script, question, peak, patience = sys.argv[1:]
terms, total = z3.parse_smt2_file(script), z3.Real("total")
solver = z3.Solver() if question == "check" else z3.Optimize()
solver.set(timeout=int(1000 * float(patience)))
solver.add(terms)
start = time.process_time()
if question == "check":
    solver.add(total > z3.RealVal(peak))
    is_right = solver.check() == z3.unsat
else:
    best = solver.maximize(total)
    is_right = solver.check() == z3.sat and z3.is_true(z3.simplify(best.value() == z3.RealVal(peak)))
print(time.process_time() - start if is_right else "")
"""


@dataclass
class Netlist:
    """Parts that drive the wire `total`, which under `environment` can reach `peak` and no more."""

    environment: list[str] = field(default_factory=list)
    parts: list[dict] = field(default_factory=list)
    peak: Fraction = Fraction(0)
    # One row of a log that the parts allow, with the ports alone.
    logged: dict[str, object] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)

    def contract(self, inputs: list[str], outputs: list[str], assume: list[str], guarantee: list[str]) -> dict:
        sorts = {name: "bool" for name in inputs if name in self.flags}
        return {"inputs": inputs, "outputs": outputs, "assume": assume, "guarantee": guarantee, "sorts": sorts}

    def add(self, inputs: list[str], output: str, assume: list[str], guarantee: list[str]) -> None:
        self.parts.append(self.contract(inputs, [output], assume, guarantee))

    def add_up(self, count: int) -> None:
        draws = [f"draw{at}" for at in range(count)]
        self.add(draws, "total", [], ["total = " + " + ".join(draws)])

    def inputs(self) -> list[str]:
        return [name for name in self.logged if name != "total"]

    def design(self, limit: Fraction) -> dict:
        contracts = {f"part{at}": part for at, part in enumerate(self.parts)}
        system = {
            "parts": {f"of_{name}": name for name in contracts},
            "outputs": ["total"],
            "assume": self.environment,
            "refines": "budget",
        }
        contracts["budget"] = self.contract(self.inputs(), ["total"], self.environment, [f"total <= {limit}"])
        return {"contract": contracts, "system": {"whole": system}}

    def flat(self) -> dict:
        """All the guarantees as one contract, which is what Z3 is given."""
        wires = [part["outputs"][0] for part in self.parts]
        guarantees = [term for part in self.parts for term in part["guarantee"]]
        return {"contract": {"flat": self.contract(self.inputs(), wires, self.environment, guarantees)}}


def loads(ratings: list[int]) -> Netlist:
    """Each load draws its share of its rating, give or take 1."""
    netlist = Netlist(peak=Fraction(sum(ratings) + len(ratings)), logged={"total": 0})
    for at, rating in enumerate(ratings):
        duty, draw = f"duty{at}", f"draw{at}"
        netlist.add([duty], draw, [f"0 <= {duty} <= 1"], [f"|{draw} - {rating}*{duty}| <= 1", f"{draw} >= 0"])
        netlist.environment.append(f"0 <= {duty} <= 1")
        netlist.logged[duty] = 0
    netlist.add_up(len(ratings))
    return netlist


def rail(ratings: list[int]) -> Netlist:
    """Resistors with a tolerance, on one regulated rail."""
    netlist = Netlist(["6 <= supply <= 8"], peak=sum(ratings) * Fraction("3.4") * Fraction("1.05"))
    netlist.logged = {"supply": 7, "total": float(sum(ratings) * Fraction("3.25"))}
    netlist.add(["supply"], "rail", ["5 <= supply <= 9"], ["3.2 <= rail <= 3.4"])
    for at, rating in enumerate(ratings):
        netlist.add(["rail"], f"draw{at}", ["3 <= rail <= 3.6"], [f"|draw{at} - {rating}*rail| <= {rating}/20*rail"])
    netlist.add_up(len(ratings))
    return netlist


def modes(ratings: list[int]) -> Netlist:
    """Redundant pairs of loads, of which at most one is awake."""
    netlist = Netlist(logged={"total": 0})
    for at, rating in enumerate(ratings):
        wake, draw = f"wake{at}", f"draw{at}"
        netlist.add([wake], draw, [], [f"{wake} <= 0 => 0 <= {draw} <= 2", f"{wake} > 0 => 5 <= {draw} <= {rating}"])
        netlist.logged[wake] = 0
        if at % 2:
            netlist.environment.append(f"wake{at - 1} <= 0 or {wake} <= 0")
            netlist.peak += max(ratings[at - 1], rating) + 2
    netlist.add_up(len(ratings))
    return netlist


def clipping(ratings: list[int]) -> Netlist:
    """Noisy stages in series, each of which would clip at 12."""
    netlist = Netlist(["|signal| <= 2"], peak=2 + Fraction(sum(ratings), 10**5), logged={"signal": 1, "total": 1})
    before = "signal"
    for at, rating in enumerate(ratings):
        after = "total" if at == len(ratings) - 1 else f"stage{at}"
        law = f"|{after} - min(max({before}, -12), 12)| <= {rating}e-5"
        netlist.add([before], after, [f"|{before}| <= 15"], [law])
        before = after
    return netlist


def table(ratings: list[int]) -> Netlist:
    """A calibration curve that joins the ratings by straight lines, and a gain."""
    domain = f"0 <= raw <= {len(ratings) - 1}"
    netlist = Netlist([domain], peak=2 * max(ratings) + Fraction(1), logged={"raw": 0, "total": 2 * ratings[0]})
    segments = []
    for at in range(len(ratings) - 1):
        line = f"{ratings[at]} + ({ratings[at + 1] - ratings[at]})*(raw - {at})"
        segments.append(f"{at} <= raw <= {at + 1} => |({line}) - value| <= 0.5")
    netlist.add(["raw"], "value", [domain], segments)
    netlist.add(["value"], "total", ["value >= 1"], ["total = 2*value"])
    return netlist


def switches(ratings: list[int]) -> Netlist:
    """Loads that a Boolean turns on."""
    netlist = Netlist(peak=Fraction(sum(ratings)), logged={"total": 0})
    for at, rating in enumerate(ratings):
        on, draw = f"on{at}", f"draw{at}"
        netlist.flags.append(on)
        netlist.add([on], draw, [], [f"{on} => 5 <= {draw} <= {rating}", f"not {on} => 0 <= {draw} <= 2"])
        netlist.logged[on] = 0
    netlist.add_up(len(ratings))
    return netlist


def watts(ratings: list[int]) -> Netlist:
    """The power of each load is its current times the voltage of the rail."""
    netlist = Netlist(peak=sum(ratings) * Fraction("3.4"), logged={"total": 0})
    netlist.add([], "rail", [], ["3.2 <= rail <= 3.4"])
    for at, rating in enumerate(ratings):
        current = f"current{at}"
        netlist.add(["rail", current], f"draw{at}", [], [f"draw{at} = rail*{current}"])
        netlist.environment.append(f"0 <= {current} <= {rating}")
        netlist.logged[current] = 0
    netlist.add_up(len(ratings))
    return netlist


def run(pacti: str, *words: object, status: int = 0) -> tuple[float, str]:
    """The least CPU time of three runs, and the output."""
    times = []
    for _ in range(3):
        with subprocess.Popen([pacti, *map(str, words)], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
            output = child.stdout.read().decode()
            _, ending, usage = os.wait4(child.pid, 0)
        if os.waitstatus_to_exitcode(ending) != status:
            raise SystemExit(f"pacti {words} does not exit with {status}")
        times.append(usage.ru_utime + usage.ru_stime)
    return min(times), output


def time_pacti(pacti: str, netlist: Netlist, folder: Path) -> list[float]:
    """The time of each question."""
    met, missed, log = folder / "met.json", folder / "missed.json", folder / "log.csv"
    met.write_text(json.dumps(netlist.design(netlist.peak)))
    missed.write_text(json.dumps(netlist.design(netlist.peak - Fraction(1, 4))))
    log.write_text(",".join(netlist.logged) + "\n" + ",".join(map(str, netlist.logged.values())) + "\n")

    failing, answer = run(pacti, "check", f"{missed}:whole", "--format", "json", status=1)
    excess = json.loads(answer)["checks"][0]["violation"]["excess"]
    ranging, answer = run(pacti, "bounds", f"{met}:whole", "total", "--format", "json")
    peak = json.loads(answer)["bounds"][0]["max"]["value"]
    if Fraction(excess) != Fraction(1, 4) or Fraction(peak) != netlist.peak:
        raise SystemExit(f"the peak is {netlist.peak}, but pacti gives {peak}, and an excess of {excess}")
    return [
        run(pacti, "check", f"{met}:whole")[0],
        failing,
        ranging,
        run(pacti, "monitor", f"{met}:whole", log)[0],
        run(pacti, "check", f"{met}:whole", "--explain")[0],
        run(pacti, "report", met, "-o", folder / "page.html")[0],
    ]


def time_z3(pacti: str, netlist: Netlist, folder: Path) -> list[float | None]:
    """The time of `check` and of `bounds`, or nothing where Z3 does not give the right answer in time."""
    design, script = folder / "flat.json", folder / "flat.smt2"
    design.write_text(json.dumps(netlist.flat()))
    subprocess.run([pacti, "show", design, "--format", "smtlib", "-o", script], check=True, capture_output=True)
    times = []
    for question in ("check", "bounds"):
        command = [sys.executable, "-c", Z3_PROGRAM, script, question, str(netlist.peak), str(PATIENCE)]
        try:
            output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=PATIENCE + 5).stdout
        except subprocess.TimeoutExpired:
            output = ""
        times.append(float(output) if output.strip() else None)
    return times


def main() -> None:
    """Prints a row for each shape and size, in milliseconds."""
    pacti, *wanted = sys.argv[1:]
    shapes = {shape.__name__: shape for shape in (loads, rail, modes, clipping, table, switches, watts)}
    questions = "`check` | Fails by | `bounds` | `monitor` | `--explain` | `report`"
    print(f"| Shape | Parts | {questions} | Z3: holds | Z3: maximum |")
    print("|---" + "|--:" * 9 + "|")
    for name in wanted or shapes:
        for size in SIZES:
            netlist = shapes[name](random.Random(size).choices(range(10, 200), k=size))
            with tempfile.TemporaryDirectory() as folder:
                times = time_pacti(pacti, netlist, Path(folder)) + time_z3(pacti, netlist, Path(folder))
            cells = ["none" if seconds is None else f"{1000 * seconds:,.0f}" for seconds in times]
            print(f"| {name} | {size:,} |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
