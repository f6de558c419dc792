"""Wrote `files/saved`, with release 0.1.0. It is the record of how each file was made, and no test runs it."""

import os
import pickle
import subprocess
import sys
from pathlib import Path

import pacti

COMMANDS = """
show design.toml -o saved/design.toml
show design.toml -o saved/design.json
show names.toml -o saved/names.toml
show names.toml -o saved/names.json
show names.toml:words --format json -o saved/words-answer.json
show names.toml:marks --format json -o saved/marks-answer.json
show names.toml:counter --format json -o saved/counter-answer.json
show names.toml:words -o saved/words.smt2
show names.toml:marks -o saved/marks.smt2
show names.toml:counter -o saved/counter.smt2
show design.toml:either -o saved/either.smt2
show names.toml:words design.toml:either --format python-pacti -o saved/python-pacti.json
compose design.toml:chain --name chain -o saved/chain.toml --certificate saved/composition.jsonl
compose design.toml:chain --explain --format json -o saved/chain-answer.json
quotient design.toml:spec design.toml:first --certificate saved/quotient.jsonl
merge names.toml:words parts.toml:supply --certificate saved/merge.jsonl
merge names.toml:marks parts.toml:supply --digits 2 --certificate saved/rounded_merge.jsonl
refines names.toml:words names.toml:words --certificate saved/refinement.jsonl
check design.toml:chain --certificate saved/verification.jsonl
batch jobs.jsonl --certificate saved/batch.jsonl
"""

os.chdir(Path(__file__).parent / "files")
for command in COMMANDS.strip().splitlines():
    subprocess.run([sys.executable, "-m", "pacti", *command.split()], check=True, stdout=subprocess.DEVNULL)

design = pacti.Design.open("design.toml")
names = pacti.Design.open("names.toml")
contracts = {name: names.contract(name) for name in names.contract_names} | {"either": design.contract("either")}
words = contracts["words"]
pacti.write_contracts_to_file([words, contracts["either"]], ["words", "either"], "saved/package.json")
pacti.write_contracts_to_file([words], ["words"], "saved/machine.json", machine_representation=True)

stage = pacti.Component(inputs=["in"], outputs=["sum"], params={"V": 2}, assume=["|in| <= 4"], guarantee=["sum = V*in"])
built = pacti.System("chain").add("a", stage, {"in": "x", "sum": "m"}).add("b", stage, {"in": "m", "sum": "y"}, {"V": 3})
pickled = {
    "contracts-v2": contracts,
    "systems-v1": {"stage": stage, "built": built, "opened": design.system("rack"), "design": design, "names": names},
    "terms": [pacti.Var("V"), words.a.terms[0], words.a, words.g],
}
for name, content in pickled.items():
    Path(f"saved/{name}.pickle").write_bytes(pickle.dumps(content, protocol=4))
