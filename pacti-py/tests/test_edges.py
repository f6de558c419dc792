"""Arguments in unusual forms, each of which must be read as it was meant or be refused."""

import numpy as np
import pandas as pd
import pytest
import z3

import pacti
from pacti import IoContract, PolyhedralIoContractCompound, SmtIoContract, Var
from pacti.terms.polyhedra import PolyhedralTerm, PolyhedralTermList
from pacti.terms.smt import SmtTerm

make = IoContract.from_strings


def amp():
    return make(["0 <= x <= 2"], ["0 <= y <= 2*x"], ["x"], ["y"])


def test_a_log_is_judged_by_its_values_and_not_by_its_labels():
    frame = pd.DataFrame({"x": [1.0, 1.0], "y": [50.0, 90.0]})
    assert amp().monitor(frame.to_dict()).failed_rows == 2
    assert amp().monitor({"x": {"a": 1, "b": 2}, "y": {"b": 4, "a": 2}}).passed
    for column in ({0: 50}, {1}, b"\x01"):
        with pytest.raises(ValueError, match="`y` must be one column"):
            amp().monitor({"x": [1], "y": column})
    with pytest.raises(TypeError, match="each row"):
        amp().monitor([[1, 1]])


def test_values_are_read_in_the_sort_of_their_variable():
    gate = make([], ["ok => n >= 1"], ["ok"], ["n"], sorts={"ok": "bool", "n": "int"})
    assert gate.check_behaviour({"ok": 1, "n": 1}) and gate.check_behaviour({"ok": 0, "n": 0})
    assert not gate.check_behaviour({"ok": 1, "n": False})
    assert gate.minimize("n", at={"ok": 1}).value == 1
    assert amp().g.contains_behavior({"x": True, "y": False})
    for values, cause in [({"ok": 2, "n": 1}, "true or false"), ({"ok": True, "n": 1.5}, "a whole number")]:
        with pytest.raises(ValueError, match=cause):
            gate.check_behaviour(values)


def test_sorts_count_in_equality():
    assert make([], ["n >= 0.5"], [], ["n"], sorts={"n": "int"}) != SmtIoContract.from_strings(
        [], ["n >= 0.5"], [], ["n"]
    )
    assert SmtTerm(z3.Int("n") >= 1) != SmtTerm(z3.Real("n") >= 1) == SmtTerm(z3.Real("n") >= 1)


@pytest.mark.parametrize("name", ["x-y", "x y", "2", "true"])
def test_a_name_is_never_read_as_an_expression(name):
    term = {"constant": 1, "coefficients": {name: 2}}
    with pytest.raises(ValueError, match="name"):
        IoContract.from_dict({"input_vars": ["x"], "output_vars": ["y"], "assumptions": [], "guarantees": [term]})
    with pytest.raises(ValueError, match="name"):
        PolyhedralTermList([PolyhedralTerm({name: 2}, 1)]).to_str_list()


def test_lists_that_were_handed_out_outlive_simplify():
    contract = make(["0 <= x <= 2", "x <= 3"], ["y <= x"], ["x"], ["y"], simplify=False)
    terms, inputs = contract.a.terms, contract.inputvars
    contract.simplify()
    assert terms is contract.a.terms
    terms.append(PolyhedralTerm({"w": 1, "x": 1}, 1))
    assert contract.vars == [Var("x"), Var("y")]
    inputs.append(Var("w"))
    assert contract.optimize("w") == 1


def test_a_file_keeps_classes_and_repeated_names(tmp_path):
    contracts = [PolyhedralIoContractCompound.from_strings([["x <= 0"]], [["y >= 2"]], ["x"], ["y"]), amp()]
    pacti.write_contracts_to_file(contracts, ["a", "a"], tmp_path / "saved.json")
    assert pacti.read_contracts_from_file(tmp_path / "saved.json") == (contracts, ["a", "a"])
    with pytest.raises(FileNotFoundError, match=r"saved\.json"):
        pacti.write_contracts_to_file(contracts, ["a", "b"], tmp_path / "nowhere" / "saved.json")


@pytest.mark.parametrize("constant", ["null", "true", '"ten"', "1e999999999"])
def test_a_file_with_no_number_in_its_place_is_faulty(tmp_path, constant):
    path = tmp_path / "saved.json"
    pacti.write_contracts_to_file([make(["x <= 7"], [], ["x"], [])], ["a"], path, machine_representation=True)
    path.write_text(path.read_text().replace("7.0", constant))
    with pytest.raises(pacti.utils.errors.ContractFormatError, match=r"saved\.json:\d"):
        pacti.read_contracts_from_file(path)


def test_a_union_with_too_many_cases_stays_factored():
    names = [f"v{at}" for at in range(12)]
    wide = make([], [f"{name} <= 0 or {name} >= 1" for name in names], [], names)
    assert str(wide).count(" or ") == len(wide.g.vars) == 12
    assert IoContract.from_dict(wide.to_dict()).guarantees == wide.guarantees


def test_none_and_arrays_stand_for_lists():
    load = make(None, ["z = y + 1"], ["y"], ["z"])
    assert amp().compose(load, np.array(["y", "z"])).outputvars == [Var("y"), Var("z")]
    with pytest.raises(ValueError, match=r"the choices are `x`, `y`, `z`$"):
        amp().compose(load, ["voltage"])


def test_refusals_name_what_was_given():
    with pytest.raises(ValueError, match="from 1 to 1000, not 0"):
        make([], [], [], [], round=0)
    with pytest.raises(ValueError, match=r"cannot read `2\*\*x <= 1`: an exponent"):
        SmtTerm(2 ** z3.Real("x") <= 1)
    with pytest.raises(TypeError, match="a value for each name"):
        pacti.System().add("amp", amp(), {"x": None})
    with pytest.raises(TypeError, match="a list of terms"):
        amp().g = ["y <= 1"]
    with pytest.raises(ValueError, match="at most"):
        amp().samples(2**63)


def test_cited_terms_are_exact():
    gain = make([], ["y <= 0.123456789123456789*x"], ["x"], ["y"])
    why = pacti.compose([gain, make([], ["z <= y"], ["y"], ["z"])], explain=True).explanation
    assert "0.123456789123456789" in why.reasons[0].conclusion.term and "≈" in str(why)
    cited = gain.check_behaviour({"x": 0, "y": 1}).violation.term.term
    assert make([], [cited], ["x"], ["y"]) == gain


def test_a_syntax_error_in_a_system_is_not_an_infeasible_design():
    def composed(guarantee):
        return pacti.System().add("a", pacti.Component(outputs=["o"], guarantee=[guarantee])).compose()

    with pytest.raises(pacti.utils.errors.PolyhedralSyntaxException):
        composed("o <= ")
    with pytest.raises(ValueError, match="not declared"):
        composed("p <= 1")


def test_a_design_gives_no_inexact_contract_in_silence(tmp_path):
    (tmp_path / "d.toml").write_text(
        """
        contract.least = { inputs = ["x", "y"], outputs = ["m"], guarantee = ["m <= x", "m <= y"] }
        contract.load = { inputs = ["m"], assume = ["m <= 5"] }
        contract.top = { outputs = ["m"], guarantee = ["m <= 5"] }
        contract.rest.quotient = ["top", "least"]
        system.both.parts = { a = "least", b = "load" }
        """
    )
    design = pacti.Design.open(tmp_path / "d.toml")
    assert design.contract("both").assumptions == ["x <= 5 or y <= 5"]
    with pytest.warns(pacti.NotTightestWarning):
        design.contract("rest")
