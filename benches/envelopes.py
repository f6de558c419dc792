"""Envelopes of plants with 1 to 6 states, timed beside `polytope`: `envelopes.py PACTI [STATES...]`. Prints Markdown.

The plant is a chain of integrators in a box. A bounded input and a bounded disturbance drive the last of them. Both
sides compute the greatest set from which the state can be kept in the box, and the two sets are compared.
"""

import json
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import polytope

# The seconds that each side gets for one plant.
PATIENCE = float(os.environ.get("PEER_SECONDS", "20"))
DISTURBANCE = 0.1
BOX = 10
TOLERANCE = 1e-6


def design(states: int) -> dict:
    """The plant and its specification."""
    names = [f"x{at}" for at in range(states)]
    rates = [f"prev({name})" for name in names[1:]] + ["prev(u) + prev(w)"]
    motion = [f"{name} = prev({name}) + {rate}" for name, rate in zip(names, rates, strict=True)]
    plant = {
        "inputs": ["u", "w"],
        "outputs": names,
        "delayed": names,
        "assume": ["|u| <= 1"],
        "guarantee": [f"initially({name} = 0)" for name in names] + motion,
    }
    box = [f"|{name}| <= {BOX}" for name in names]
    safe = {"inputs": ["w"], "outputs": names, "assume": [f"|w| <= {disturbance(states)}"], "guarantee": box}
    return {"contract": {"plant": plant, "safe": safe}}


def disturbance(states: int) -> Fraction:
    """Its bound. Each integrator doubles its worst effect, and a larger one would leave long chains no safe state."""
    return Fraction(str(DISTURBANCE)) / 2 ** (states - 1)


def with_pacti(pacti: str, states: int, folder: Path) -> tuple[float, Path] | None:
    """The CPU time of the whole command, with its proof, and the file of the result. Nothing if that is not exact."""
    source, result = folder / "design.json", folder / "envelope.json"
    source.write_text(json.dumps(design(states)))
    wires = ",".join(f"x{at}" for at in range(states))
    command = [pacti, "quotient", f"{source}:safe", f"{source}:plant", "--add-input", wires]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([*command, "--format", "json", "--timeout", str(PATIENCE)], capture_output=True, check=False)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != 0 or b"not_tightest" in done.stdout:
        return None
    result.write_bytes(done.stdout)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, result


def with_polytope(states: int) -> tuple[float, polytope.Polytope]:
    """The CPU time of the fixed point alone, and the set."""
    start = time.process_time()
    motion = np.eye(states) + np.eye(states, k=1)
    drive = np.eye(states)[:, -1:]
    limits = np.hstack([np.zeros((2, states)), [[1], [-1]]])
    safe = polytope.box2poly([[-BOX, BOX]] * states)
    while True:
        room = safe.b - float(disturbance(states)) * np.abs(safe.A @ drive).ravel()
        stays = np.hstack([safe.A @ motion, safe.A @ drive])
        inside = np.hstack([safe.A, np.zeros((len(safe.b), 1))])
        moves = polytope.Polytope(np.vstack([stays, inside, limits]), np.concatenate([room, safe.b, [1, 1]]))
        smaller = polytope.reduce(polytope.projection(moves, list(range(1, states + 1)), solver="fm"))
        # One program for each row is far quicker than the package's own test for a subset.
        if all(support(safe, row) <= bound + TOLERANCE for row, bound in zip(smaller.A, smaller.b, strict=True)):
            return time.process_time() - start, smaller
        safe = smaller


def support(region: polytope.Polytope, direction: np.ndarray) -> float:
    """How far `region` reaches in `direction`."""
    return -float(polytope.solvers.lpsolve(-direction, region.A, region.b)["fun"])


def agree(pacti: str, result: Path, region: polytope.Polytope) -> bool:
    """Whether the two sets reach equally far in some seeded directions."""
    for direction in np.random.default_rng(0).integers(-9, 10, size=(8, region.dim)):
        objective = " + ".join(f"({weight})*x{at}" for at, weight in enumerate(direction))
        command = [pacti, "optimize", str(result), "--max", objective, "--format", "json"]
        reach = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["value"]
        if abs(float(Fraction(reach)) - support(region, direction.astype(float))) > 1e-3:
            return False
    return True


def main() -> None:
    """Prints a row for each number of states, in milliseconds."""
    pacti, *wanted = sys.argv[1:]
    print("| States | Faces | Pacti | `polytope` | Ratio | Same set |")
    print("|--:|--:|--:|--:|--:|---|")
    for states in map(int, wanted) if wanted else range(1, 7):
        with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as pool:
            ours = with_pacti(pacti, states, Path(folder))
            try:
                theirs = pool.apply_async(with_polytope, [states]).get(PATIENCE)
            except multiprocessing.TimeoutError:
                theirs = None
            faces = len(json.loads(ours[1].read_text())["contract"]["assumptions"]) if ours else ""
            times = [f"{1000 * side[0]:,.0f}" if side else "none" for side in (ours, theirs)]
            ratio = f"{theirs[0] / ours[0]:,.1f}" if ours and theirs else ""
            same = ("yes" if agree(pacti, ours[1], theirs[1]) else "NO") if ours and theirs else ""
            print(f"| {states} | {faces} | {' | '.join(times)} | {ratio} | {same} |", flush=True)


if __name__ == "__main__":
    main()
