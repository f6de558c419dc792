import copy
import pickle
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import z3

import pacti
from pacti import IoContract, PolyhedralIoContract, PolyhedralIoContractCompound, SmtIoContract, Var
from pacti.terms.polyhedra import PolyhedralTerm, PolyhedralTermList
from pacti.terms.smt import SmtTerm, SmtTermList
from pacti.utils import errors

make = IoContract.from_strings


def amp():
    return make(["|i| <= 2"], ["3*o = i"], ["i"], ["o"], name="amp")


def of_each_theory():
    return [
        make(["0 < i <= 0.1234567890123456789012345"], ["3*o = i", "θ' <= o/7"], ["i"], ["o", "θ'"], name='a"b'),
        make(["i <= 0 or i >= 1/3"], ["o != i"], ["i"], ["o"]),
        make(["n >= 0"], ["ok => mod(n, 3) = 1", "p = n*n"], ["n"], ["ok", "p"], sorts={"n": "int", "ok": "bool"}),
        SmtIoContract.from_strings([], ["o <= i"], ["i"], ["o"]),
    ]


def test_the_class_follows_the_theory():
    convex, union, smt, forced = of_each_theory()
    assert [type(one) for one in (convex, union, smt, forced)] == [
        PolyhedralIoContract,
        PolyhedralIoContractCompound,
        SmtIoContract,
        SmtIoContract,
    ]
    assert type(amp().merge(union)) is PolyhedralIoContractCompound
    assert amp().merge(amp(), theory="smt").theory == "smt"

    class Mine(PolyhedralIoContract):
        pass

    assert type(Mine.from_strings([], [], ["i"], []).merge(amp())) is Mine


@pytest.mark.parametrize("tenth", [0.1, np.float64(0.1), np.float32(0.1), Fraction(1, 10), Decimal("0.1")])
def test_a_number_means_what_it_prints_as(tenth):
    assert PolyhedralTerm({Var("x"): tenth}, tenth).exact_constant == Fraction(1, 10)
    assert amp().bounds(["o"], at={"i": tenth})["o"].max.exact_value == Fraction(1, 30)


@pytest.mark.parametrize("bad", [float("nan"), float("inf"), np.float32("nan"), None, "ten", 1j])
def test_what_is_no_number_is_refused(bad):
    with pytest.raises(ValueError, match="not a finite number"):
        PolyhedralTerm({Var("x"): 1}, bad)
    with pytest.raises(ValueError, match="for `i`: .* not a finite number"):
        amp().bounds(at={"i": bad})


def test_terms_stay_exact_behind_their_floats():
    third = PolyhedralTerm({Var("x"): 3}, 1).multiply(Fraction(1, 3))
    terms = PolyhedralTermList([third])
    assert terms.to_str_list() == ["x <= (1/3)"]
    assert terms.contains_behavior({"x": Fraction(1, 3)})
    third.constant = 0.25
    assert not terms.contains_behavior({"x": Fraction(1, 3)})


def test_a_point_keeps_its_exact_values():
    best = amp().maximize("o")
    assert (best.value, best.point[Var("i")], best.point.exact["o"]) == (2 / 3, 2.0, Fraction(2, 3))
    assert amp().check_behaviour(best.point)
    assert amp().check_behaviour(dict(best.point)).violation.term.role == "guarantee"


def test_numbers_longer_than_python_prints():
    tiny = make([], ["y = (2/3)^10000"], [], ["y"])
    best = tiny.maximize("y")
    assert best.exact_value == tiny.g.terms[0].exact_constant == Fraction(2, 3) ** 10000
    assert tiny.check_behaviour(best.point) and IoContract.from_dict(tiny.to_dict()) == tiny


def test_awkward_names_and_numbers_survive_as_text():
    values = {"e1": 2, "min": Fraction(-1, 3), "x'": -1e-7, "abs": 1e300, "a[0]": 10**30 + 1}
    terms = PolyhedralTermList([PolyhedralTerm(values, Fraction(-2, 7))])
    assert terms.simplify().terms == terms.terms


def test_ranges():
    contract = make(["0 < x <= 2.5"], ["y >= 2*x"], ["x"], ["y"])
    assert repr(contract.bounds()) == "{'x': (0.0, 2.5], 'y': (0.0, inf)}"
    assert tuple(contract.bounds(["y - x"], at={"x": 1})["y - x"]) == (1, None)
    assert contract.maximize("x", integers=["x"]).value == 2
    assert (contract.minimize("x").attained, contract.minimize("x").point) == (False, None)
    assert make([], ["y <= 1", "y >= x"], ["x"], ["y"]).stuck_input()["x"] > 1
    assert contract.stuck_input() is None


def test_edits_reach_the_contract_and_no_other():
    contract = amp()
    before, assumptions = contract.copy(), contract.a
    assumptions.terms.append(PolyhedralTerm({Var("i"): 1}, 1))
    assert contract.optimize("i") == 1
    assumptions.terms[-1].variables[Var("i")] = 2
    assert contract.optimize("i") == 0.5
    assumptions.terms.pop()
    assert contract.optimize("i") == before.optimize("i") == 2
    contract.g = PolyhedralTermList([PolyhedralTerm({Var("stray"): 1}, 0)])
    with pytest.raises(ValueError, match="`stray`"):
        contract.optimize("i")


def test_edits_to_cases_and_to_smt_terms():
    modes = PolyhedralIoContractCompound.from_strings([["x <= 0"], ["2 <= x <= 3"]], [], ["x"], [])
    modes.a.nested_termlist[1].terms.append(PolyhedralTerm({Var("x"): 1}, 2.5))
    assert modes.optimize("x") == 2.5
    covered = PolyhedralIoContractCompound.from_strings([["x <= 0"], ["x >= 1", "x <= -1 - |y|"]], [], ["x", "y"], [])
    assert len(covered.a.nested_termlist) == 1 and not covered.a.is_empty()
    count = SmtIoContract.from_z3_terms([], [], ["n"], [])
    count.a.terms.append(SmtTerm(2 * z3.Int("n") <= 5))
    assert count.optimize("n") == 2


def test_renaming_at_once_and_in_turn():
    assert amp().rename({"i": "o", "o": "i"}).outputvars == [Var("i")]
    assert amp().rename_variables([("i", "x"), ("x", "y")]).inputvars == [Var("y")]
    with pytest.raises(ValueError, match="did you mean `i`"):
        amp().rename({"I": "x"})


def test_rounding():
    noisy = [f"x <= {0.3}", f"x >= {0.1 + 0.2}"]
    with pytest.raises(pacti.ConflictError, match="round=12"):
        make(noisy, [], ["x"], [])
    assert make(noisy, [], ["x"], [], round=12).assumptions == ["x = 0.3"]
    assert make([], ["y <= 1/3"], [], ["y"]).round(2).guarantees == ["y <= 0.34"]


def test_a_port_that_z3_never_saw_takes_its_sort_from_the_other_contract():
    n = z3.Int("n")
    source, sink = (
        SmtIoContract.from_z3_terms([], [n >= 0], [], ["n"]),
        SmtIoContract.from_z3_terms([], [True], ["n"], []),
    )
    assert source.compose(sink, ["n"]).to_dict()["sorts"] == {"n": "int"}
    with pytest.raises(ValueError, match="`n` is .* in one contract"):
        source.compose(SmtIoContract.from_z3_terms([z3.Real("n") >= 0], [], ["n"], []))


def test_smt_terms():
    x, y, ok = z3.Real("x"), z3.Real("y"), z3.Bool("ok")
    original = z3.And(z3.Implies(ok, x * x <= 2), y == z3.If(ok, x, -x))
    term = SmtTerm(original)
    assert z3.Solver().check(term.expression != original) == z3.unsat
    assert term.is_sat() and not term.is_tautology() and SmtTerm(x * x >= 0).is_tautology()
    assert term.rename_variable(Var("x"), Var("w")).contains_behavior({"w": 3, "y": -3, "ok": False})
    relaxed, _ = SmtTermList([SmtTerm(y == x * x)]).elim_vars_by_relaxing(SmtTermList(), [Var("x")])
    assert relaxed.is_semantically_equivalent_to(SmtTermList([SmtTerm(y >= 0)]))
    with pytest.raises(ValueError, match="forall|quantifier"):
        SmtTerm(z3.ForAll([x], x <= y))


def whole(contract):
    return type(contract), contract.vars, contract.assumptions, contract.guarantees, contract.to_dict().get("sorts")


@pytest.mark.parametrize("contract", of_each_theory())
def test_copies_are_exact(contract):
    contract.note = ["mine"]
    for same in (pickle.loads(pickle.dumps(contract)), copy.deepcopy(contract), copy.copy(contract)):
        assert (whole(same), same.note, same, hash(same)) == (whole(contract), ["mine"], contract, hash(contract))
    assert type(contract).from_dict(contract.to_dict()) == contract
    assert pickle.loads(pickle.dumps(contract.g)) == contract.g


def test_pickles_of_version_1_still_load():
    # Written by `pickle.dumps(of_each_theory(), protocol=0)`. Add a file for a new version; never replace this one.
    saved = pickle.loads((Path(__file__).parent / "fixtures" / "contracts-v1.pickle").read_bytes())
    assert saved == of_each_theory()
    assert [type(one) for one in saved] == [type(one) for one in of_each_theory()]
    with pytest.raises(ValueError, match="later version"):
        amp().__setstate__((2,))


def test_files(tmp_path):
    contracts, names = of_each_theory()[:3], ["<script>", 'a"b', "c"]
    path = tmp_path / "all.toml"
    pacti.write_contracts_to_file(contracts, names, path)
    assert pacti.read_contracts_from_file(path) == (contracts, names)

    kept = tmp_path / "kept.json"
    kept.write_text("before")
    with pytest.raises(ValueError, match="strict"):
        pacti.write_contracts_to_file(contracts[:1], ["strict"], kept)
    with pytest.raises(ValueError, match="1 contracts but 2 names"):
        pacti.write_contracts_to_file([amp()], ["a", "b"], kept)
    assert kept.read_text() == "before" and len(list(tmp_path.iterdir())) == 2
    with pytest.raises(errors.ContractFormatError, match="kept.json:1"):
        pacti.read_contracts_from_file(kept)


@pytest.mark.parametrize(
    ("action", "error", "words"),
    [
        (lambda: make("x <= 1", [], ["x"], []), TypeError, "expected a list, not the string"),
        (lambda: make([], [], "xy", []), TypeError, "expected a list, not the string"),
        (lambda: make([None], [], ["x"], []), TypeError, "expected a string, not None"),
        (lambda: make([], [], ["x"], [], sorts={"y": "int"}), ValueError, "`y` has a sort"),
        (lambda: make([], [], ["x"], [], sorts={"x": "float"}), ValueError, "no sort `float`"),
        (lambda: make(["x <= 9^9^9^9"], [], ["x"], []), ValueError, r"\^\^"),
        (lambda: amp().compose("load"), TypeError, "expected a contract, not 'load'"),
        (lambda: amp().compose(amp().rename({"o": "p"}), "o"), TypeError, "expected a list"),
        (lambda: amp().merge(amp(), timeot=1), TypeError, "unexpected keyword argument 'timeot'"),
        (lambda: amp().merge(amp(), timeout=-1), ValueError, "`timeout` must be a number of seconds"),
        (lambda: amp().merge(amp(), digits=0), ValueError, "`digits` must be"),
        (lambda: amp().merge(amp(), theory="convex"), ValueError, "no theory `convex`"),
        (lambda: pacti.merge([]), ValueError, "at least one"),
        (lambda: IoContract([], [], [], []), TypeError, "expected a list of terms"),
        (lambda: PolyhedralTermList(["x <= 1"]).is_empty(), TypeError, "expected a `PolyhedralTerm`"),
    ],
)
def test_bad_arguments_are_named(action, error, words):
    with pytest.raises(error, match=words):
        action()


def test_typesetting():
    latex = make(["x_in <= 1/7 or x_in > 2"], ["y <= 1e-30*x_in"], ["x_in"], ["y"])._repr_latex_()
    assert r"\textsf{assume} & " in latex and r"\lor \mathit{x\_in} > 2" in latex and r"\le" in latex
    many = [f"y{n}" for n in range(200)]
    long = make([], [f"{y} <= 1" for y in many], [], many)._repr_latex_()
    assert "more lines" in long and r"\dots" in long and long.count("{") == long.count("}")
