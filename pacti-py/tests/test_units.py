"""Contracts with units and modes, and quantities in place of numbers."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pint
import pint_pandas  # noqa: F401 (it adds a type of column)
import pytest

import pacti
from pacti.utils.plots import plot_guarantees

make = pacti.IoContract.from_strings
Q = pint.get_application_registry().Quantity
MODES = {"mode": ["sleep", "run"]}


def load(**keywords):
    units = {"v": "V", "i": "mA"}
    return make(["v = 3.3 V ± 10 %"], ["i = v/10 [ohm]"], ["v"], ["i"], units=units, name="load", **keywords)


def radio():
    guarantees = ["i >= 0", "mode = sleep => i <= 20 uA", "mode = run => i <= 0.12 A"]
    return make([], guarantees, ["mode"], ["i"], sorts=MODES, units={"i": "mA"}, name="radio")


def battery():
    kept = {"kept": "prev(kept, 1 Ah) - if(mode = run, 100 mA, 0 mA)*1 h"}
    return make([], ["q = kept"], ["mode"], ["q"], sorts=MODES, units={"q": "mAh"}, define=kept)


def rocket():
    return make([], ["a <= 30 [m/s^2]"], [], ["a"], units={"a": "g0"}, unit_definitions={"g0": Q(9.80665, "m/s**2")})


def test_a_wire_converts():
    source = make([], ["v = 3300 mV ± 2 %"], [], ["v"], units={"v": Q(1, "mV").units})
    whole = pacti.compose([source, load()])
    assert source.units == {"v": "mV"} and whole.units == {"i": "mA"}
    assert repr(whole.bounds()) == "{'i': [323.4, 336.6] mA}" and whole.bounds()["i"].max.unit == "mA"


def test_dimensions_are_checked():
    for kind in (pacti.IoContract, pacti.PolyhedralIoContract, pacti.PolyhedralIoContractCompound, pacti.SmtIoContract):
        assert kind.from_strings([], ["i <= 1 A"], [], ["i"], units={"i": "mA"}).optimize("i") == 1000
        with pytest.raises(pacti.PactiError, match="mA"):
            kind.from_strings([], ["i <= 5 V"], [], ["i"], units={"i": "mA"})


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"units": {"j": "mA"}}, "`j` has a unit, but"),
        ({"units": {"i": "ma"}}, "no unit is named `ma`"),
        ({"units": {"i": Q(5, "mA")}}, "expected a unit"),
        ({"sorts": {"i": ["only"]}}, "modes of `i`"),
        ({"sorts": {"i": ["a", "b"]}, "units": {"i": "A"}}, "no unit"),
    ],
)
def test_a_wrong_declaration_is_named(keywords, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        make([], [], [], ["i"], **keywords)


@pytest.mark.parametrize(
    "given", [Q(3100, "mV"), Q(3.1, "V"), Q(Fraction(31, 10), "V"), Q(Decimal("0.0031"), "kV"), "3100 mV", 3.1]
)
def test_a_value_is_converted_exactly(given):
    assert load().maximize("i", at={"v": given}).exact_value == 310
    assert load().check_behaviour({"v": given, "i": Q(0.31, "A")})


@pytest.mark.parametrize(
    ("given", "cause"),
    [(Q(3, "A"), "is in A, but `v` is in V"), (Q(3, "furlong"), "no unit is named"), (Q(np.nan, "V"), "not a finite")],
)
def test_a_wrong_value_is_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        load().bounds(at={"v": given})


def test_a_quantity_is_not_taken_for_a_plain_number():
    plain = make([], ["y = x"], ["x"], ["y"])
    assert plain.maximize("y", at={"x": Q(5, "percent")}).value == 0.05
    with pytest.raises(ValueError, match="a plain number"):
        plain.maximize("y", at={"x": Q(5, "mV")})
    with pytest.raises(pacti.IncompatibleArgsError, match="a plain number"):
        plain.monitor({"x": Q([5.0], "mV"), "y": [5]})
    with pytest.raises(ValueError, match="not a finite number"):
        pacti.terms.polyhedra.PolyhedralTerm({"x": 1}, Q(5, "mV"))


def test_temperatures_and_their_differences():
    rise = make([], ["b = a + d"], ["a", "d"], ["b"], units={"a": "degC", "b": "degC", "d": "K"})
    assert rise.maximize("b", at={"a": Q(-4, "degF"), "d": Q(9, "delta_degF")}).value == -15


def test_a_point_takes_its_units_along():
    point = load().maximize("i").point
    assert repr(point) == "{'i': 363.0 mA, 'v': 3.63 V}" and point.units == {"v": "V", "i": "mA"}
    in_others = make([], ["i = v/10 [ohm]"], ["v"], ["i"], units={"v": "mV", "i": "A"})
    assert in_others.check_behaviour(point) and in_others.monitor([point, *load().samples(5)])


def test_results_name_their_unit():
    wanted = make(["v = 3.3 V"], ["i <= 300 mA"], ["v"], ["i"], units={"v": "V", "i": "mA"})
    violation = pacti.refines(load(), wanted).violation
    assert (violation.excess, violation.unit, violation.behaviour.units) == (30, "mA", {"v": "V", "i": "mA"})
    with pytest.raises(pacti.ConflictError) as conflict:
        load().merge(wanted)
    assert conflict.value.unit in ("mA", "V") and conflict.value.behaviour.units == {"v": "V", "i": "mA"}
    roomy = make(["v = 3.3 V"], ["i <= 400 mA"], ["v"], ["i"], units={"v": "V", "i": "mA"})
    verdict = pacti.System().add("load", load()).verify(roomy)
    assert [(margin.least, margin.unit) for margin in verdict.margins] == [(70, "mA")] and "70 mA" in repr(verdict)
    assert repr(load().minimize("i")).startswith("297.0 mA at")


def test_modes_are_strings():
    assert radio().modes == MODES and radio().theory == "union"
    assert radio().maximize("i").point == {"mode": "run", "i": 120}
    assert radio().maximize("i", at={"mode": "sleep"}).value == 0.02
    assert not radio().check_behaviour({"mode": "sleep", "i": 1})
    samples = radio().samples(40)
    assert {sample["mode"] for sample in samples} == {"sleep", "run"} and radio().monitor(samples)
    assert all(map(radio().check_behaviour, samples))
    for wrong in ("walk", 0, True):
        with pytest.raises(ValueError, match="is no mode of `mode`"):
            radio().bounds(at={"mode": wrong})
    stuck = make([], ["mode = run => false"], ["mode"], [], sorts=MODES).stuck_input()
    assert stuck == {"mode": "run"}


def test_over_time():
    wanted = make([], ["q >= 0.85 Ah"], ["mode"], ["q"], sorts=MODES, units={"q": "mAh"})
    assert repr(pacti.refines(battery(), wanted).trace) == (
        "[{'mode': 'run', 'q': 900.0 mAh}, {'mode': 'run', 'q': 800.0 mAh}]"
    )
    found = battery().bounds_over_time(["q"])["q"]
    assert (found.max.value, found.unit) == (1000, "mAh")
    assert battery().monitor({"mode": ["sleep", "run"], "q": Q([1, 0.9], "Ah")})


@pytest.mark.parametrize(
    "log",
    [
        {"v": Q([3000, 3100], "mV"), "i": Q(np.array([0.3, 0.32]), "A")},
        {"v": [Q(3, "V"), Q(3100, "mV")], "i": ["300 mA", 320]},
        [{"v": Q(3, "V"), "i": Q(Fraction(3, 10), "A")}, {"v": 3.1, "i": Q(0.32, "A")}],
        pd.DataFrame({"v [mV]": [3000, 3100], "i (A)": [0.3, 0.32]}),
        pd.DataFrame({"v": pd.Series([3000, 3100], dtype="pint[mV]"), "i": pd.Series([0.3, 0.32], dtype="pint[A]")}),
    ],
)
def test_a_log_is_converted(log):
    summary = load().monitor(log)
    assert (summary.rows, summary.failed_rows, summary.incomplete_rows) == (2, 1, 0)
    worst = summary.findings[0].worst
    assert worst.values == {"v": 3.1, "i": 320} and worst.values.units == {"v": "V", "i": "mA"}
    assert (worst.excess, worst.unit) in [(10, "mA"), (0.1, "V")]


def test_a_column_in_the_wrong_unit_is_refused():
    with pytest.raises(pacti.IncompatibleArgsError, match="the column `v` is in A"):
        load().monitor({"v": Q([3.0], "A"), "i": [300]})
    with pytest.raises(pacti.IncompatibleArgsError, match="`v`"):
        load().monitor({"v [mV]": Q([3000.0], "V"), "i": [300]})


def test_a_tolerance_and_a_timeout():
    log = {"mode": ["run"], "i": [121]}
    assert radio().monitor(log, tolerance=Q(0.001, "A"), timeout=Q(1, "min"))
    assert not radio().monitor(log, tolerance=Q(900, "uA"))
    with pytest.raises(ValueError, match="several units"):
        load().monitor({"v": [3], "i": [300]}, tolerance=Q(1, "mA"))
    warm = make([], ["t <= 20 degC"], [], ["t"], units={"t": "degC"})
    assert warm.monitor({"t": [21]}, tolerance=Q(1, "delta_degC"))
    with pytest.raises(ValueError, match="give a difference"):
        warm.monitor({"t": [21]}, tolerance=Q(0.1, "degC"))


@pytest.mark.parametrize("maker", [load, radio, battery, rocket])
def test_it_survives_every_way_of_saving(maker, tmp_path):
    original = maker()
    pacti.write_contracts_to_file([original], ["c"], tmp_path / "c.toml")
    [read], _ = pacti.read_contracts_from_file(tmp_path / "c.toml")
    by_dict = [pacti.IoContract.from_dict(write()) for write in (original.to_dict, original.to_machine_dict)]
    pickled = pickle.loads(pickle.dumps(original))
    assert pickled == original == copy.deepcopy(original) and hash(pickled) == hash(original)
    for other in (read, pickled, *by_dict):
        assert (other.units, other.modes, type(other)) == (original.units, original.modes, type(original))
        assert other <= original <= other
    for as_floats in (False, True):
        with pytest.raises(pacti.IncompatibleArgsError):
            pacti.write_contracts_to_file([original], ["c"], tmp_path / "c.json", as_floats)


def test_the_same_numbers_in_another_unit_are_another_contract():
    in_volts, in_amperes = (make([], [f"x <= 1 {unit}"], [], ["x"], units={"x": unit}) for unit in "VA")
    assert in_volts != in_amperes != make([], ["x <= 1"], [], ["x"]) != in_volts


@pytest.mark.parametrize("maker", [load, radio])
def test_python_terms_are_refused(maker):
    terms = make([], ["i <= 1"], [], ["i"]).g
    for use in (
        lambda contract: contract.a,
        lambda contract: contract.g,
        lambda contract: setattr(contract, "g", terms),
        lambda contract: contract.contains_implementation(terms),
        lambda contract: contract.inputvars.append(pacti.Var("more")) or contract.bounds(),
    ):
        with pytest.raises(pacti.IncompatibleArgsError, match="units or modes"):
            use(maker())
    contract = maker()
    assert contract.outputvars == [pacti.Var("i")]
    contract.simplify()
    assert contract == maker() and "mA" in str(contract)


def test_renaming_keeps_units():
    assert load().rename({"i": "draw"}).units == {"v": "V", "draw": "mA"}
    two = make([], ["a <= 1 A", "b >= 5 mA"], [], ["a", "b"], units={"a": "mA", "b": "mA"})
    assert repr(two.rename_variable("a", "b").bounds()) == "{'b': [5.0, 1000.0] mA}"
    mixed = make([], ["a <= 1 A", "b >= 5 mA"], [], ["a", "b"], units={"a": "A", "b": "mA"})
    assert repr(mixed.rename_variable("a", "b").bounds()) == "{'b': [5.0, 1000.0] mA}"


def test_a_program_may_keep_its_own_attribute_of_that_name():
    contract = load()
    contract.units = "mine"
    assert pickle.loads(pickle.dumps(contract)).units == "mine" and contract.to_dict()["units"]["v"] == "V"


def test_typesetting():
    share = make([], ["s <= 5 %", "a <= 2 [m/s^2]"], [], ["s", "a"], units={"s": "%", "a": "m/s^2"})._repr_latex_()
    assert r"5 \,\mathrm{\%}" in share and r"2 \,\mathrm{[m/s^{2}]}" in share
    assert r"\mathit{sleep}" in radio()._repr_latex_() and r"120 \,\mathrm{mA}" in radio()._repr_latex_()


def test_a_plot_names_units_and_modes():
    [axes] = plot_guarantees(radio(), "mode", "i", y_lims=(0, Q(0.2, "A")), show=False).axes
    assert (axes.get_ylabel(), axes.get_ylim()) == ("i [mA]", (0, 200))
    assert {label.get_text() for label in axes.get_xticklabels()} == {"sleep", "run"}
