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


def test_a_port_with_no_sort_has_none_after_operations():
    source = make([], ["n >= 0"], [], ["n"], sorts={"n": "int"})
    sink, other = (SmtIoContract.from_z3_terms([], [z3.Real(y) >= 0], ["m"], [y]) for y in "yz")
    sink.g.terms.append(SmtTerm(z3.Real("y") <= 1))
    rebuilt = SmtIoContract(other.a, other.g, other.inputvars, other.outputvars)
    both = sink.compose(rebuilt).rename_variable("m", "n")
    assert source.compose(both, ["n"]).to_dict()["sorts"] == {"n": "int"}
    with pytest.raises(ValueError, match="`n` is .* in one contract"):
        source.compose(both.merge(make([], [], ["n"], [])))


@pytest.mark.parametrize("kind", [IoContract, SmtIoContract])
def test_a_real_port_never_passes_for_a_whole_one(kind):
    real, whole = (
        kind.from_strings([], [], [], ["n"]),
        make([], ["n >= 1 or n <= 0"], [], ["n"], False, sorts={"n": "int"}),
    )
    for ask in (
        lambda: pacti.refines(real, whole),
        lambda: real.merge(whole),
        lambda: real.g <= whole.g,
        lambda: whole.contains_implementation(real.g),
        lambda: SmtTermList([SmtTerm(z3.Real("n") > 0), SmtTerm(z3.Int("n") < 1)]).is_empty(),
    ):
        with pytest.raises(ValueError, match="`n` is (real|int) in one"):
            ask()


def test_edits_keep_the_sorts_of_ports():
    contract = make(["m >= 0"], ["n >= 0"], ["m"], ["n"], sorts={"m": "int", "n": "int"})
    contract.a.terms.clear()
    contract.g.terms.clear()
    assert contract.to_dict()["sorts"] == {"m": "int", "n": "int"}
    contract.g = PolyhedralTermList([PolyhedralTerm({"n": 2}, 5)])
    assert contract.optimize("n") == 2


def test_z3s_counting_operators():
    p, q, r = z3.Bools("p q r")
    weighted = [(p, 1), (q, 2), (z3.Not(r), 3)]
    counts = [z3.PbEq(weighted, 3), z3.PbLe(weighted, 2), z3.PbGe(weighted, 4), z3.AtMost(p, q, r, 1)]
    for original in (*counts, z3.And(p, z3.Implies(z3.Real("x") + 1 > 0, z3.AtLeast(p, q, counts[0], 2)), q)):
        assert z3.Solver().check(SmtTerm(original).expression != original) == z3.unsat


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
        amp().__setstate__((5,))


def of_version_2():
    return [make([], ["x = 2*y", "2*y <= 6"], ["x"], ["y"]), SmtIoContract.from_z3_terms([], [], ["n"], [])]


def test_pickles_of_version_2_still_load():
    # Written by `pickle.dumps(of_version_2(), protocol=0)`.
    own, sink = pickle.loads((Path(__file__).parent / "fixtures" / "contracts-v2.pickle").read_bytes())
    assert [own, sink] == of_version_2() and own.g.to_str_list() == ["x - 2 y = 0", "2 y <= 6"]
    assert sink.compose(make([], [], [], ["n"], sorts={"n": "int"}), ["n"]).to_dict()["sorts"] == {"n": "int"}


def test_a_contract_knows_its_name():
    assert (amp().name, amp().named("other").name, amp().rename({"i": "x"}).name) == ("amp", "other", "amp")
    assert make([], [], [], []).name is None


@pytest.mark.parametrize(
    "action",
    [
        lambda: make(["x <= 1", "x + y <= 2"], [], ["x", "y"], [], timeout=0),
        lambda: amp().simplify(timeout=0),
        lambda: amp().optimize("o", timeout=0),
        lambda: amp().get_variable_bounds("o", timeout=0),
    ],
)
def test_methods_with_no_other_option_take_a_timeout(action):
    with pytest.raises(pacti.UndecidedError):
        action()


@pytest.mark.parametrize("kind", [IoContract, PolyhedralIoContract, PolyhedralIoContractCompound, SmtIoContract])
def test_a_syntax_error_is_never_a_value_error(kind):
    for text in ("x <=", "x <= 1 &&", "sqrt(x) <= 1", "x <= 1/0", "x + 1", "x <= inf"):
        with pytest.raises(errors.PolyhedralSyntaxException) as caught:
            kind.from_strings(iter([text]), [], ["x"], [])
        assert not isinstance(caught.value, ValueError)
    with pytest.raises(errors.IncompatibleArgsError, match="`y` is not declared"):
        kind.from_strings(["y <= 1"], [], ["x"], [])


def test_a_class_refuses_what_its_theory_cannot_hold():
    with pytest.raises(errors.PolyhedralSyntaxConvexException):
        PolyhedralIoContract.from_strings(iter(["|x| >= 1"]), [], ["x"], [])
    with pytest.raises(ValueError, match="over the reals"):
        PolyhedralIoContractCompound.from_strings([["n >= 1"]], [], ["n"], [], sorts={"n": "int"})


def test_an_empty_union_stays_empty():
    low, high = (PolyhedralIoContractCompound.from_strings([[text]], [], ["x"], []) for text in ("x <= 0", "x >= 1"))
    low.a = low.a.intersect(high.a)
    for same in (low, pickle.loads(pickle.dumps(low)), IoContract.from_dict(low.to_dict(), simplify=False)):
        assert same.a.is_empty() and copy.deepcopy(same.a).is_empty()


def test_refining_never_makes_terms_contradict():
    def terms(*texts):
        return make([], texts, [], ["x", "y"]).g

    # Alone, the first is secured by `x <= 0` and the second by `x >= 0.5`.
    wanted, known = terms("x <= y", "y <= x + 0.5"), terms("0 <= y <= 1")
    refined, _ = wanted.elim_vars_by_refining(known, ["y"])
    assert refined == terms("x <= 0", "y <= x + 0.5")


def test_set_operations_see_edits_and_share_nothing():
    first, second = amp().a, amp().a
    assert (first - second).terms == []
    second.terms[0].constant = 1
    assert (first - second).to_str_list() == ["i <= 2"] and len((first | second).terms) == 3
    (first & second).terms[0].variables.clear()
    copy.copy(amp_view := amp().a).terms[0].constant = 7
    assert first == amp_view == amp().a


def test_a_contract_prints_while_its_edits_make_none():
    contract = amp()
    contract.g.terms.append(PolyhedralTerm({"stray": 1}, 0))
    assert "stray <= 0" in repr(contract) and contract._repr_latex_() is None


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
        (lambda: make(["x <= 9^9^9^9"], [], ["x"], []), errors.PolyhedralSyntaxException, r"\^\^"),
        (lambda: make([], [], ["x"], [], sorts=["x"]), TypeError, "expected a dictionary"),
        (lambda: amp().check_behaviour([1, 2]), TypeError, "expected a dictionary"),
        (lambda: amp().g.evaluate([1, 2]), TypeError, "expected a dictionary"),
        (lambda: amp().rename([("i", "x")]), TypeError, "expected a dictionary"),
        (lambda: amp().samples(-1), ValueError, "a whole number from 0"),
        (lambda: amp().samples(1, seed=-1), ValueError, "a whole number from 0"),
        (lambda: amp().can_compose_with("load"), TypeError, "expected a contract"),
        (lambda: amp().g.terms[0].substitute_variable("i", 1), TypeError, "expected a `PolyhedralTerm`"),
        (lambda: pacti.compose([amp()], ["o"], vars_to_keep=["o"]), TypeError, "give one of them"),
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
