"""Builds a space mission of 5 steps and one of 20, and checks requirements against each.

It uses Python Pacti's API alone, so it runs unchanged under either package. The model is that of the case study
pacti-org/cs-space-mission: a spacecraft downlinks, charges, observes, heats its thrusters and burns, over and over.
Each step has a contract for power, one for science data and one for navigation.
"""

import argparse
import random
import time
from functools import reduce

from pacti.contracts import PolyhedralIoContract

TASKS = ["dsn", "charging", "sbo", "tcm_h", "tcm_dv"]
STATES = ["soc", "d", "c", "u", "r"]
MEANS = {
    "dsn_cons": (2, 2.5),
    "charging_gen": (3, 6),
    "sbo_cons": (0.1, 0.4),
    "tcm_h_cons": (0.2, 1),
    "tcm_dv_cons": (0.1, 0.4),
    "dsn_speed": (0.3, 0.7),
    "sbo_gen": (2, 5),
    "dsn_noise": (1, 1.5),
    "charging_noise": (0.8, 1.5),
    "sbo_imp": (0.1, 0.8),
    "tcm_dv_noise": (1, 2),
    "tcm_dv_progress": (0.3, 0.8),
}
START = {"soc": 95, "d": 60, "c": 0, "u": 60, "r": 80}


def draw(seed, deviation=0.05):
    """An interval for each rate: a mean from its range, give or take up to `deviation` of it."""
    dice, rates = random.Random(seed), {}
    for name, (low, high) in MEANS.items():
        mean, spread = dice.uniform(low, high), dice.uniform(0, deviation)
        rates[name] = (mean * (1 - spread), mean * (1 + spread))
    return rates


def task(k):
    return TASKS[(k - 1) % 5]


def duration(k):
    return f"duration_{task(k)}{k}"


def ends(state, k):
    return f"{state}{k}_entry", f"{state}{k}_exit"


def hold(state, k):
    x, y = ends(state, k)
    return PolyhedralIoContract.from_strings([f"{x} >= 0"], [f"{y} = {x}"], [x], [y])


def flow(state, k, rate, assume, guarantee, *, rising, timed=True):
    """The state rises or falls by `rate` times the step's duration."""
    (x, y), t = ends(state, k), duration(k)
    change = f"{y} - {x}" if rising else f"{x} - {y}"
    assumptions = [f"{t} >= 0"] * timed + [f"{x} >= 0", *assume]
    guarantees = [f"{rate[0]}*{t} <= {change} <= {rate[1]}*{t}", *guarantee]
    return PolyhedralIoContract.from_strings(assumptions, guarantees, [x, t], [y])


def power(k, rates):
    (x, y), t, charging = ends("soc", k), duration(k), task(k) == "charging"
    rate = rates["charging_gen" if charging else f"{task(k)}_cons"]
    room = f"{x} + {rate[1]}*{t} <= 100" if charging else f"{x} >= {rate[1]}*{t}"
    return flow("soc", k, rate, [f"{x} <= 100", room], [f"0 <= {y} <= 100"], rising=charging)


def science(k, rates):
    (x, y), t = ends("d", k), duration(k)
    if task(k) == "dsn":
        return flow("d", k, rates["dsn_speed"], [f"{x} <= 100"], [f"{y} >= 0"], rising=False).merge(hold("c", k))
    if task(k) == "sbo":
        rate = rates["sbo_gen"]
        stored = flow("d", k, rate, [f"{x} + {rate[1]}*{t} <= 100"], [f"{y} <= 100"], rising=True)
        return stored.merge(flow("c", k, rate, [], [], rising=True))
    return hold("d", k).merge(hold("c", k))


def navigation(k, rates):
    (u, next_u), (r, next_r) = ends("u", k), ends("r", k)
    if task(k) in ("dsn", "charging"):
        low, high = rates[f"{task(k)}_noise"]
        guarantees = [f"{low} <= {next_u} - {u} <= {high}", f"{next_u} >= 0", f"|{next_r} - {r}| <= 0"]
        return PolyhedralIoContract.from_strings([f"{u} >= 0", f"{r} >= 0"], guarantees, [u, r], [next_u, next_r])
    if task(k) == "sbo":
        return flow("u", k, rates["sbo_imp"], [], [f"{next_u} >= 0"], rising=False).merge(hold("r", k))
    if task(k) == "tcm_h":
        return hold("u", k).merge(hold("r", k))
    progress = flow("r", k, rates["tcm_dv_progress"], [], [f"{next_r} >= 0"], rising=False, timed=False)
    return flow("u", k, rates["tcm_dv_noise"], [], [f"{next_u} >= 0"], rising=True).merge(progress)


def chain(stages, states):
    """Joins the stages from the right, keeping every wire. Each is a contract and the number of its last step."""
    whole = stages[-1][0]
    for left, k in reversed(stages[:-1]):
        exits = [f"{state}{k}_exit" for state in states]
        right = whole.rename_variables([(f"{state}{k + 1}_entry", f"{state}{k}_exit") for state in states])
        whole = left.compose(right, vars_to_keep=exits)
        whole = whole.rename_variables([(f"{state}{k}_exit", f"output_{state}{k}") for state in states])
    return whole


def mission(steps, rates):
    blocks = []
    for first in range(1, steps, 5):
        viewpoints = [
            chain([(leaf(k, rates), k) for k in range(first, first + 5)], states)
            for leaf, states in ((power, ["soc"]), (science, ["d", "c"]), (navigation, ["u", "r"]))
        ]
        blocks.append((reduce(PolyhedralIoContract.merge, viewpoints), first + 4))
    return chain(blocks, STATES).rename_variables([(f"{x}{steps}_exit", f"output_{x}{steps}") for x in STATES])


def requirements(steps, shortest, least_charge):
    durations, entries = [duration(k) for k in range(1, steps + 1)], [f"{state}1_entry" for state in START]
    yield PolyhedralIoContract.from_strings([f"{t} >= {shortest}" for t in durations], [], durations, [])
    yield PolyhedralIoContract.from_strings([f"{x}1_entry = {value}" for x, value in START.items()], [], entries, [])
    for first in range(1, steps, 5):
        charges = [f"output_soc{k}" for k in range(first, first + 5)]
        yield PolyhedralIoContract.from_strings([], [f"{soc} >= {least_charge}" for soc in charges], [], charges)


def schedule(scenario, steps, shortest, least_charge):
    """The range of the final charge under the requirements; None if they cannot be met."""
    try:
        met = reduce(PolyhedralIoContract.merge, requirements(steps, shortest, least_charge), scenario)
    except ValueError:
        return None
    return met.get_variable_bounds(f"output_soc{steps}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("steps", nargs="*", type=int, default=[5, 20], help="multiples of 5")
    lengths = parser.parse_args().steps
    start = time.process_time()
    for steps in lengths:
        scenario = mission(steps, draw(seed=1))
        print(f"{steps} steps: {len(scenario.inputvars)} inputs, {len(scenario.outputvars)} outputs")
        for shortest, least_charge in ((5, 20), (10, 30), (60, 20)):
            final = schedule(scenario, steps, shortest, least_charge)
            found = "cannot be scheduled" if final is None else f"final charge {final[0]:.2f} to {final[1]:.2f}"
            print(f"  every step >= {shortest}, charge >= {least_charge}: {found}")
    print(f"CPU seconds: {time.process_time() - start:.4f}")


if __name__ == "__main__":
    main()
