"""The scale of scale.toml, with a bug planted in the amplifier.

`scale.py PART` serves `pacti test`, for one part or for the whole `scale`. `scale.py log` prints bench.csv.
"""

import json
import sys

Wires = dict[str, float]


def cell(wires: Wires) -> Wires:
    return {"mv": round(0.2 * wires["kg"] + 0.003, 3)}


def amplifier(wires: Wires) -> Wires:
    # The bug: from 17 mV up, the gain of the wrong range is used.
    gain = 0.2 if wires["mv"] < 17 else 0.25
    return {"volts": round(gain * wires["mv"] + 0.25, 3)}


def converter(wires: Wires) -> Wires:
    return {"shown": round(25 * (min(wires["volts"], 5) - 0.25), 1)}


def scale(wires: Wires) -> Wires:
    for part in (cell, amplifier, converter):
        wires = wires | part(wires)
    return wires


def main(mode: str) -> None:
    if mode == "log":
        print("second,kg,mv,volts,shown")
        for second, kg in enumerate([0, 12.5, 40, 71.2, 84, 88.4, 97, 60, 110, 5]):
            print(second, *scale({"kg": kg}).values(), sep=",")
        return
    part = {"cell": cell, "amplifier": amplifier, "converter": converter, "scale": scale}[mode]
    for line in sys.stdin:
        print(json.dumps(part(json.loads(line))), flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
