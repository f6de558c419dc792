"""Wrote `files/saved`, with release 0.2.0. It is the record of how each file was made, and no test runs it."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pacti

COMMANDS = """
show board.toml -o saved/board.toml
show board.toml -o saved/board.json
show time.toml -o saved/time.toml
show time.toml -o saved/time.json
show board.toml:budget --format json -o saved/budget-answer.json
show board.toml:probe --format json -o saved/probe-answer.json
show time.toml:tank --format json -o saved/tank-answer.json
show time.toml:meter --format json -o saved/meter-answer.json
show time.toml:functions --format json -o saved/functions-answer.json
show board.toml:load -o saved/load.smt2
show board.toml:probe -o saved/probe.smt2
compose time.toml:cascade --name cascade -o saved/cascade.toml --certificate saved/composition.jsonl
compose time.toml:timer --name timer -o saved/timer.json
quotient time.toml:latency time.toml:register --name front -o saved/front.toml --certificate saved/quotient.jsonl
quotient board.toml:alarm board.toml:probe --name converter -o saved/converter.toml --certificate saved/units.jsonl
check time.toml:plant --certificate saved/verification.jsonl
refines time.toml:mean time.toml:mean --certificate saved/refinement.jsonl
"""

os.chdir(Path(__file__).parent / "files")
Path("saved").mkdir(exist_ok=True)
for command in COMMANDS.strip().splitlines():
    subprocess.run([sys.executable, "-m", "pacti", *command.split()], check=True, stdout=subprocess.DEVNULL)

board = pacti.Design.open("board.toml")
time = pacti.Design.open("time.toml")
contract = pacti.IoContract.from_strings
mode = {"mode": ["sleep", "run"]}
meter = {
    "sorts": mode,
    "units": {"used": "ms", "count": "s"},
    "define": {"count": "if(mode = run, prev(count, 0 s) + 1 s, 0 s)"},
}
timer = contract([], ["used = count"], ["mode"], ["used"], **meter)
cells = {"units": {"t": "degC", "u": "cell"}, "unit_definitions": {"cell": "1.5 V"}}
reading = "u = 15 [mV/K]*(t - 0 degC) ± 30 mV"
filling = ["initially(level = 8)", "level = prev(level) + prev(net)"]
flows = ["0 <= pump <= 5", "0 <= drain <= 1"]
state = {"delayed": ["level"], "define": {"net": "pump - drain"}}

tank = pacti.Component(inputs=["pump", "drain"], outputs=["level"], assume=flows, guarantee=filling, **state)
ends = {"ends": ["-20 degC", "85 degC"]}
probe = pacti.Component(
    inputs=["t"], outputs=["u"], params=ends, assume=["ends[1] <= t <= ends[2]"], guarantee=[reading], **cells
)
budget = pacti.Component(
    description="What the board may draw",
    inputs=["mode"],
    outputs=["total"],
    units={"total": "A"},
    sorts=mode,
    guarantee=[
        pacti.Constraint("total <= 600 mA", id="PWR-1", rationale="The fuse"),
        {"id": "PWR-2", "term": "mode = sleep => total <= 1 mA"},
    ],
)
gain = pacti.Component(inputs=["a"], outputs=["b"], params={"by": 1}, guarantee=["b = by*a"])


def chain(**keywords):
    system = pacti.System("chain", shared_params={"n": "count(gains)"}, tables={"gains": {"by": [2, 3]}}, **keywords)
    return system.add("gain", gain, {"a": "s[k-1]", "b": "s[k]"}, {"by": "gains.by[k]"}, for_each="k in 1..n")


pickled = {
    "contract-v3": contract(["-20 degC <= t <= 85 degC"], [reading], ["t"], ["u"], **cells),
    "contract-v4": board.contract("budget"),
    "over-time-v1": contract(flows, filling, ["pump", "drain"], ["level"], **state),
    "over-time-v2": timer,
    "over-time-v4": time.contract("meter"),
    "component-v2": tank,
    "component-v3": probe,
    "component-v4": budget,
    "system-v2": chain(),
    "system-v4": chain(description="Two gains", assume=[pacti.Constraint("s[0] <= 1", id="IN")]),
}
for name, content in pickled.items():
    assert name.endswith(f"-v{content.__getstate__()[0]}"), name
pickled["designs"] = {"board": board, "time": time, "opened": board.system("board")}
for name, content in pickled.items():
    Path(f"saved/{name}.pickle").write_bytes(pickle.dumps(content, protocol=4))
