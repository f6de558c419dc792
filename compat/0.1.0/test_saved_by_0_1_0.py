"""Files that release 0.1.0 read or saved open whole, and mean the same. `commands.txt` has the jobs and certificates.

What a file must mean is written here by hand, with plain names and operators. So a change to the grammar cannot alter
both the file and the expectation.
"""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import pacti

FILES = Path(__file__).parent / "files"

# For each contract: the inputs, outputs, assumptions, guarantees and sorts, and the names that the ports have in files.
MEANINGS = {
    "words": (
        "a b c", "p q r", ["a >= 0", "a <= 5", "c <= b"], ["p = 2*a + b", "q + 1 <= 3*c", "2*r + 2*p >= a"], {},
        "V in prev sum for if",
    ),
    "marks": ("a b c", "p q r", ["a <= 2*c"], ["p + a = 2*b", "q > 1", "r >= 8*c"], {}, "x[0] x' s amp.out θ min"),
    "counter": (
        "a b", "p q", ["a >= 0", "a <= 3"],
        ["q = 2*a", "(b and (a = 1 or a = 3)) => p = 1", "(not b or a = 0 or a = 2) => p = 0"],
        {"a": "int", "b": "bool", "p": "int"}, "for if sum prev",
    ),
    "amp": ("a", "p", ["a >= -4", "a <= 4"], ["p = 2*a"], {}, "i o"),
    "supply": ("", "p", [], ["p >= 0", "3*p < 1"], {}, "watts"),
    "low": ("a", "p", ["a <= 0"], ["p = 0"], {}, "x y"),
    "high": ("a", "p", ["a >= 1"], ["p = a"], {}, "x y"),
    "spec": ("a", "p", ["a >= 0", "a <= 1"], ["2*p <= 12*a + 1", "p >= 0"], {}, "x y"),
    "first": ("a", "p q", ["a >= -4", "a <= 4"], ["p = 2*a", "q >= 0", "3*q < 1"], {}, "x m watts"),
    "second": ("a", "p", ["a <= 3"], ["3*p = a"], {}, "m y"),
    "either": ("a", "p", ["a <= 0 or a >= 1"], ["a > 0 or p = 0", "a < 1 or p = a"], {}, "x y"),
    "missing": ("a", "p", ["a >= 0", "a <= 1"], ["p >= 0", "4*p <= 12*a + 1"], {}, "x m"),
    "chain": ("a", "p", ["a >= -2", "a <= 2"], ["p = 6*a"], {}, "x y"),
    "rack": ("a", "p q", ["a >= 0", "a <= 1"], ["2*p = 3*a", "q >= 0", "3*q < 1"], {}, "x y watts"),
    "stage": ("a", "p", ["a >= -4", "a <= 4"], ["p = 2*a"], {}, "in sum"),
}
DESIGN_CONTRACTS = {"amp", "supply", "low", "high", "spec", "first", "second", "either", "missing"}


def assert_means(contract, name):
    inputs, outputs, assumptions, guarantees, sorts, saved_names = MEANINGS[name]
    expected = pacti.IoContract.from_strings(assumptions, guarantees, inputs.split(), outputs.split(), sorts=sorts)
    found = contract.rename(dict(zip(saved_names.split(), f"{inputs} {outputs}".split(), strict=True)))
    assert set(map(str, found.inputvars)) == set(inputs.split())
    assert set(map(str, found.outputvars)) == set(outputs.split())
    assert found.to_dict().get("sorts", {}) == sorts
    assert found.refines(expected) and expected.refines(found), f"{name} has become\n{contract}"


def assert_is_the_design(design):
    # The names of included files are listed only once a saved design has taken them in.
    assert set(design.contract_names) | {"amp", "supply", "low", "high"} == DESIGN_CONTRACTS
    assert set(design.system_names) == {"chain", "rack"}
    for name in DESIGN_CONTRACTS:
        assert_means(design.contract(name), name)
    for name in design.system_names:
        assert_means(design.system(name).compose(), name)
    assert design.check().passed
    # The parameters and the specification are still there to be changed and broken.
    assert not design.with_params({"last": 4}).system("chain").verify().holds
    assert design.with_params({"amp.gain": 3}).contract("amp").optimize("o") == 12


def assert_is_the_names(design):
    assert set(design.contract_names) == {"words", "marks", "counter"}
    for name in design.contract_names:
        assert_means(design.contract(name), name)


def unpickled(file):
    return pickle.loads((FILES / file).read_bytes())


@pytest.mark.parametrize("file", ["design.toml", "saved/design.toml", "saved/design.json"])
def test_a_design_with_includes_parameters_systems_and_operations(file):
    assert_is_the_design(pacti.Design.open(FILES / file))


@pytest.mark.parametrize("file", ["names.toml", "saved/names.toml", "saved/names.json"])
def test_a_design_with_unusual_names(file):
    assert_is_the_names(pacti.Design.open(FILES / file))


@pytest.mark.parametrize(
    "file",
    [
        "chain.toml",
        *(f"{name}-answer.json" for name in ["words", "marks", "counter", "chain"]),
        *(f"{name}.smt2" for name in ["words", "marks", "counter", "either"]),
    ],
)
def test_a_result_an_answer_or_a_script(file):
    design = pacti.Design.open(FILES / "saved" / file)
    [name] = design.contract_names
    assert_means(design.contract(name), Path(file).stem.removesuffix("-answer"))


@pytest.mark.parametrize(
    ("file", "names"),
    [("python-pacti.json", ["words", "either"]), ("package.json", ["words", "either"]), ("machine.json", ["words"])],
)
def test_python_pactis_format_in_both_readers(file, names):
    path = FILES / "saved" / file
    contracts, found_names = pacti.read_contracts_from_file(str(path))
    design = pacti.Design.open(path)
    assert found_names == design.contract_names == names
    for contract, name in zip(contracts, names, strict=True):
        assert_means(contract, name)
        assert_means(design.contract(name), name)


def test_contract_pickles_of_version_1():
    convex, compound, nonlinear, linear = unpickled("contracts-v1.pickle")
    assert (convex.name, type(convex)) == ('a"b', pacti.PolyhedralIoContract)
    assert [type(one) for one in (compound, nonlinear)] == [pacti.PolyhedralIoContractCompound, pacti.SmtIoContract]
    assert convex.maximize("o").exact_value == Fraction("0.1234567890123456789012345") / 3
    make = pacti.IoContract.from_strings
    bounds = ["0 < i <= 0.1234567890123456789012345"]
    sorts = {"n": "int", "ok": "bool"}
    for found, expected in [
        (convex, make(bounds, ["i = 3*o", "7*θ' <= o"], ["i"], ["o", "θ'"])),
        (compound, make(["i <= 0 or 3*i >= 1"], ["o < i or o > i"], ["i"], ["o"])),
        (nonlinear, make(["n >= 0"], ["ok => mod(n, 3) = 1", "p = n*n"], ["n"], ["ok", "p"], sorts=sorts)),
        (linear, make([], ["o <= i"], ["i"], ["o"])),
    ]:
        assert found.shares_io_with(expected) and found.refines(expected) and expected.refines(found)


def test_contract_pickles_of_version_2():
    contracts = unpickled("saved/contracts-v2.pickle")
    theories = {name: contract.theory for name, contract in contracts.items()}
    assert theories == {"words": "poly", "marks": "poly", "counter": "smt", "either": "union"}
    for name, contract in contracts.items():
        assert contract.name == name
        assert_means(contract, name)
    point = {"V": 1, "in": 0, "prev": 0, "sum": 3, "for": -1, "if": 0}
    assert contracts["words"].check_behaviour(point).violation.term.written == "sum = 2*V + in"


def test_system_pickles_of_version_1():
    saved = unpickled("saved/systems-v1.pickle")
    assert_means(saved["stage"].contract(), "stage")
    assert saved["stage"].contract(V=3).optimize("sum") == 12
    assert saved["built"].name == "chain"
    assert_means(saved["built"].compose(), "chain")
    assert_means(saved["opened"].compose(), "rack")
    assert_is_the_design(saved["design"])
    assert_is_the_names(saved["names"])


def test_pickles_of_terms():
    var, term, assumptions, guarantees = unpickled("saved/terms.pickle")
    assert var == pacti.Var("V")
    assert (term.variables, term.constant) == ({var: -1}, 0)
    ports = [list(map(pacti.Var, names.split())) for names in ("V in prev", "sum for if")]
    assert_means(pacti.PolyhedralIoContract(assumptions, guarantees, *ports), "words")


def test_a_machine_entry_is_read_to_twelve_digits_with_a_note():
    design = pacti.Design.open(FILES / "digits.json")
    assert design.contract("long").maximize("y").exact_value == Fraction("0.3")
    assert "reading" in [remark.kind for remark in design.remarks]
