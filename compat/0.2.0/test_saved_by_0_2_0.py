"""Files that release 0.2.0 read or saved open whole, and mean the same. `commands.txt` has the jobs and certificates.

What a file must mean is written here by hand, as runs of plain numbers in the ports' own units. So a change to the
grammar or to a unit cannot alter both the file and the expectation.
"""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import pacti

FILES = Path(__file__).parent / "files"
T, F = True, False

# For each contract: its inputs and its outputs with their units, and runs with the side that is first at fault in each.
# A step has a value for each port, in that order.
MEANINGS = {
    "regulator": ("total:A", "v:mV", [
        (None, [(1, 3234), (0, 3366)]), ("component", [(0, 3233)]), ("component", [(0, 3367)]),
        ("environment", [(1.01, 3300)]),
    ]),
    "load": ("v:V mode", "i:mA", [
        (None, [(3, "sleep", 1), (4, "run", 100), (3, "run", 0)]), ("component", [(3, "sleep", 1.1)]),
        ("component", [(3, "run", 101)]), ("component", [(3, "run", -1)]), ("environment", [(2.9, "run", 0)]),
    ]),
    "node": ("i[1]:mA i[2]:mA", "total:A", [(None, [(100, 250, 0.35)]), ("component", [(100, 250, 350)])]),
    "budget": ("mode", "total:A", [
        (None, [("run", 0.6), ("sleep", 0.001)]), ("component", [("run", 0.61)]), ("component", [("sleep", 0.002)]),
    ]),
    "probe": ("t:degC", "u:cell", [
        (None, [(-20, -0.22), (85, 0.87)]), ("component", [(0, 0.021)]), ("component", [(50, 0.479)]),
        ("environment", [(85.1, 0.85)]), ("environment", [(-20.1, -0.2)]),
    ]),
    "converter": ("u:cell", "reading:V", [
        (None, [(-0.02, 1), (0.52, -5)]), ("component", [(0, 1.1)]), ("environment", [(0.53, 0)]),
    ]),
    "taps": ("x[0] x[1] x[2]", "peak", [
        (None, [(1, 2, 3, 4.5)]), ("component", [(1, 2, 3, 4)]), ("environment", [(0, 2.5, 0, -2.5)]),
    ]),
    "tank": ("pump drain", "level", [
        (None, [(5, 1, 8), (0, 1, 12), (0, 0, 11)]), ("component", [(0, 0, 7)]), ("component", [(5, 1, 8), (0, 0, 8)]),
        ("environment", [(6, 0, 8)]),
    ]),
    "meter": ("mode", "used:ms", [
        (None, [("run", 1000), ("run", 2000), ("sleep", 0), ("run", 1000)]), ("component", [("run", 1)]),
        ("component", [("run", 1000), ("sleep", 1000)]),
    ]),
    "cascade": ("x", "y", [
        (None, [(4, 1), (0, 2), (0, 1), (-10, -2.5)]), ("component", [(4, 1), (0, 1)]), ("environment", [(12, 3)]),
    ]),
    "front": ("x", "m", [(None, [(1, 0), (2, 0), (3, 1), (4, 2)]), ("component", [(1, 0), (2, 1)])]),
    "functions": ("x p q", "before late start third ever lately never kept after up down answered", [
        (None, [
            (3, F, F, 77, 9, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1),
            (5, T, T, 3, 9, 1, 1, 1, 1, 0, 0, 1, 1, 0, 1),
            (4, T, F, 5, 3, 1, 1, 1, 1, 0, 1, 1, 0, 0, 1),
            (8, F, F, 4, 5, 1, 0, 1, 0, 0, 0, 0, 0, 1, 0),
        ]),
        ("component", [(3, F, F, 77, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1)]),
    ]),
    "chain": ("s[0]", "s[2]", [(None, [(1, 6)]), ("component", [(1, 5)])]),
}
MEANINGS["timer"] = MEANINGS["meter"]
BUDGET_IDS = {"PWR-1": "The fuse", "PWR-2": None}


def assert_means(contract, name):
    inputs, outputs, runs = MEANINGS[name]
    inputs, outputs = (dict(port.partition(":")[::2] for port in ports.split()) for ports in (inputs, outputs))
    assert set(map(str, contract.inputvars)) == set(inputs)
    assert set(map(str, contract.outputvars)) == set(outputs)
    ports = inputs | outputs
    assert {port: contract.units.get(port, "") for port in ports} == ports
    for blame, run in runs:
        summary = contract.monitor([dict(zip(ports, step, strict=True)) for step in run])
        assert [found.blame for found in summary.findings[:1]] == ([blame] if blame else []), f"{name}: {run}"
        assert summary.passed == (blame is None), f"{name}: {run}"


def ids_of(contract):
    return {one.id: one.rationale for one in contract.requirements}


def assert_is_the_budget(contract):
    assert_means(contract, "budget")
    assert (contract.description, ids_of(contract)) == ("What the board may draw", BUDGET_IDS)


def assert_is_the_tank(contract):
    assert_means(contract, "tank")
    assert list(map(str, contract.delayed)) == ["level"]


def margins_of(system):
    return {(one.id or one.row): (one.exact_margin, one.unit) for one in system.verify().compliance}


def assert_is_the_board(design):
    for name in ["regulator", "load", "node", "probe", "taps"]:
        assert_means(design.contract(name), name)
    assert_is_the_budget(design.contract("budget"))
    assert design.system("board").description == "A regulator and its loads"
    assert margins_of(design.system("board")) == {
        "PWR-1": (130, "mA"),
        "PWR-2": (Fraction("0.4"), "mA"),
        "RATING": (Fraction("0.53"), "A"),
        "processor": (Fraction("0.234"), "V"),
        "radio": (Fraction("0.099"), "V"),
    }
    # The parameters, the table and the range are still there to be changed.
    assert margins_of(design.with_params({"pick": 2}).system("board"))["RATING"] == (Fraction("-0.17"), "A")
    assert margins_of(design.with_params({"n": 1}).system("board"))["PWR-1"] == (480, "mA")


def assert_is_over_time(design):
    for name in ["meter", "functions"]:
        assert_means(design.contract(name), name)
    assert_is_the_tank(design.contract("tank"))
    assert_means(design.system("cascade").compose(), "cascade")
    assert design.system("plant").verify().holds
    assert len(design.with_params({"control.target": 12}).system("plant").verify().trace) == 2
    assert len(design.system("timer").verify().trace) == 3


def only_contract(file):
    design = pacti.Design.open(FILES / "saved" / file)
    [name] = design.contract_names
    return design.contract(name)


def unpickled(name):
    return pickle.loads((FILES / f"saved/{name}.pickle").read_bytes())


@pytest.mark.parametrize("file", ["board.toml", "saved/board.toml", "saved/board.json"])
def test_a_design_with_units_modes_repetition_tables_and_ids(file):
    assert_is_the_board(pacti.Design.open(FILES / file))


@pytest.mark.parametrize("file", ["time.toml", "saved/time.toml", "saved/time.json"])
def test_a_design_over_time(file):
    assert_is_over_time(pacti.Design.open(FILES / file))


@pytest.mark.parametrize(
    "file",
    [
        *["cascade.toml", "front.toml", "converter.toml", "timer.json", "load.smt2", "probe.smt2"],
        *(f"{name}-answer.json" for name in ["probe", "meter", "functions"]),
    ],
)
def test_a_result_an_answer_or_a_script(file):
    assert_means(only_contract(file), Path(file).stem.removesuffix("-answer"))


def test_answers_keep_ids_and_delayed_outputs():
    assert_is_the_budget(only_contract("budget-answer.json"))
    assert_is_the_tank(only_contract("tank-answer.json"))


def test_pickles_of_contracts():
    assert_means(unpickled("contract-v3"), "probe")
    assert_is_the_budget(unpickled("contract-v4"))
    assert_is_the_tank(unpickled("over-time-v1"))
    assert_means(unpickled("over-time-v2"), "meter")
    meter = unpickled("over-time-v4")
    assert_means(meter, "meter")
    assert (type(meter), meter.name, ids_of(meter)) == (pacti.ContractOverTime, "meter", {"MTR": None})


def test_pickles_of_components():
    assert_is_the_tank(unpickled("component-v2").contract())
    assert_means(unpickled("component-v3").contract(), "probe")
    assert_is_the_budget(unpickled("component-v4").contract())


def test_pickles_of_systems():
    assert_means(unpickled("system-v2").compose(), "chain")
    assuming = unpickled("system-v4")
    assert_means(assuming.compose(), "chain")
    assert (assuming.description, assuming.optimize("s[2]")) == ("Two gains", 6)


def test_pickles_of_designs():
    saved = unpickled("designs")
    assert_is_the_board(saved["board"])
    assert_is_over_time(saved["time"])
    assert margins_of(saved["opened"])["PWR-1"] == (130, "mA")
