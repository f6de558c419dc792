"""The comparison that `benches/run` starts: `compare.py RELEASE_FOLDER [SECTION...]`. It prints Markdown tables."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).parent
RELEASE = Path(sys.argv[1])
# The seconds that a peer gets for one problem.
PATIENCE = float(os.environ.get("PEER_SECONDS", "20"))
MEMORY_CAP = 2 << 30


def cap_memory() -> None:
    """Limits this process to 2 GiB of address space."""
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))


def measure(*words: object) -> str:
    """What our `measure` program prints, under the memory cap."""
    command = [str(RELEASE / "measure"), *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=True, preexec_fn=cap_memory).stdout


def timed(*words: object) -> list[tuple[int, float, int]]:
    """The size, the seconds and the number of terms of each run of `measure`."""
    lines = map(str.split, measure(*words).splitlines())
    return [(int(size), float(seconds), int(terms)) for size, seconds, terms in lines]


def peer(tool: str, problem: str) -> tuple[float, int] | None:
    """The seconds and the number of terms of a peer, or nothing if it ran out of time."""
    command = [sys.executable, str(HERE / "peers.py"), tool]
    try:
        # Two more seconds cover its start-up.
        done = subprocess.run(command, input=problem, capture_output=True, text=True, timeout=PATIENCE + 2, check=True)
    except subprocess.TimeoutExpired:
        return None
    seconds, terms = done.stdout.split()
    return float(seconds), int(terms)


def duration(seconds: float) -> str:
    """Three digits and a unit."""
    scale, unit = (1, "s") if seconds >= 0.9995 else (1e3, "ms") if seconds >= 0.9995e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def beside(theirs: float | None, ours: float) -> str:
    """A peer's time, and how many times ours that is."""
    ratio = (theirs or PATIENCE) / ours
    times = f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:.1f}"
    return f"{duration(theirs)} ({times}x)" if theirs else f"over {duration(PATIENCE)} (over {times}x)"


def row(*cells: object) -> None:
    """Prints one row of a table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*names: str) -> None:
    """Starts a table."""
    print()
    row(*names)
    print("|---" * len(names) + "|")


def python_pacti() -> None:
    """Single operations on two contracts."""
    header("Operation", "Size", "Pacti", "Python Pacti")
    for family, size in [("compose", 1), ("compose", 3), ("quotient", 1), ("quotient", 3), ("equations", 100)]:
        [(_, ours, _)] = timed("time", family, size)
        theirs = peer("pacti", measure("job", family, size))
        refused = ", and refuses" if theirs and theirs[1] < 0 else ""
        row(family, size, duration(ours), beside(theirs and theirs[0], ours) + refused)


def projection() -> None:
    """Exact projection with minimal output."""
    header("Rows", "Variables", "Rows out", "Pacti", "PPL", "Z3 `qe2`")
    for shape in ("sparse", "dense"):
        for size, ours, terms in timed("time", f"project-{shape}"):
            ppl, z3 = (peer(tool, measure("rows", shape, size)) for tool in ("ppl", "z3"))
            if ppl and ppl[1] != terms:
                raise SystemExit(f"PPL finds {ppl[1]} rows where Pacti finds {terms}")
            row(shape, size, terms, duration(ours), beside(ppl and ppl[0], ours), beside(z3 and z3[0], ours))
    seconds, terms, ending = measure("explode").split()
    print(f"\nThe projection that explodes ends {ending}, with {terms} rows, after {duration(float(seconds))}.")


def redundancy() -> None:
    """Redundancy removal."""
    header("Rows", "Variables", "Pacti", "good_lp")
    for shape in ("sparse", "dense"):
        for size, ours, terms in timed("time", f"reduce-{shape}"):
            [(_, theirs, kept)] = timed("good-lp", shape, size)
            wrong = "" if kept == terms else f", keeps {kept - terms:+}"
            row(shape, size, duration(ours), beside(theirs, ours) + wrong)


def scaling() -> None:
    """Whole systems, as a table and a plot."""
    from matplotlib import pyplot

    header("System", "Size in", "Times")
    pyplot.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "pacti"})
    figure, axes = pyplot.subplots(figsize=(7, 4), layout="constrained")
    units = {"chain": "parts", "ladder": "parts", "tree": "parts", "equations": "equations"}
    for family, unit in {**units, "navigation": "variables", "mission": "steps"}.items():
        sizes, seconds, _ = zip(*timed("time", family), strict=True)
        row(family, unit, "; ".join(f"{size:,}: {duration(took)}" for size, took in zip(sizes, seconds, strict=True)))
        axes.loglog(sizes, seconds, marker="o", label=f"{family} ({unit})")
    axes.set(xlabel="size", ylabel="seconds to compose")
    axes.grid(color="0.9")
    axes.legend(frameon=False)
    figure.savefig(HERE.parent / "docs" / "scaling.svg", metadata={"Date": None, "Creator": None})


def run_batch(jobs: Path, threads: int) -> tuple[float, int]:
    """The seconds, and the peak resident memory in KiB as last seen, of one `pacti batch`."""
    start, peak = time.perf_counter(), 0
    with subprocess.Popen([RELEASE / "pacti", "batch", "--jobs", str(threads), jobs], stdout=subprocess.DEVNULL) as run:
        while run.poll() is None:
            status = Path(f"/proc/{run.pid}/status").read_text()
            peak = next((int(line.split()[1]) for line in status.splitlines() if line.startswith("VmHWM")), peak)
            time.sleep(0.005)
    if run.returncode:
        raise SystemExit(f"pacti batch exits {run.returncode}")
    return time.perf_counter() - start, peak


def batch() -> None:
    """Threads and memory, on jobs in which no variable's name recurs."""
    header("Jobs", "`--jobs 1`", "`--jobs 2`", "Ratio", "Peak memory")
    kinds = [measure("job", family, 1) for family in ("compose", "quotient")]
    with tempfile.TemporaryDirectory() as folder:
        jobs = Path(folder, "jobs.jsonl")
        for count in (5_000, 50_000):
            jobs.write_text("".join(kinds[at % 2].replace("m0", f"m{at}") for at in range(count)))
            # Taking turns, both meet the same spells of a shared machine.
            turns = [(run_batch(jobs, 1), run_batch(jobs, 2)) for _ in range(9)]
            (one, _), (two, peak) = map(min, zip(*turns, strict=True))
            row(f"{count:,}", duration(one), duration(two), f"{one / two:.2f}", f"{peak / 1024:.1f} MiB")


if __name__ == "__main__":
    sections = {run.__name__.replace("_", "-"): run for run in (python_pacti, projection, redundancy, scaling, batch)}
    for name in sys.argv[2:] or sections:
        sections[name]()
