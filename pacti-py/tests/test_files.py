"""Whatever bears on the meaning of a file of Python Pacti's is honoured or refused."""

import json
from decimal import Decimal
from fractions import Fraction

import pytest

from pacti import (
    ConflictError,
    Design,
    IoContract,
    PolyhedralIoContractCompound,
    Var,
    read_contracts_from_file,
    write_contracts_to_file,
)
from pacti.utils.errors import ContractFormatError, PolyhedralSyntaxException

make = IoContract.from_strings
ROW = {"constant": 1, "coefficients": {"o": 1}}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "saved.json"


def data(guarantees, **more):
    return {"input_vars": ["i"], "output_vars": ["o"], "assumptions": [], "guarantees": guarantees, **more}


def entry(kind, guarantees, **more):
    return json.dumps([{"name": "c", "type": "PolyhedralIoContract" + kind, "data": data(guarantees, **more)}])


def read(path, text):
    path.write_text(text)
    return read_contracts_from_file(path)[0][0]


def test_no_case_of_the_guarantees_is_no_behaviour(path):
    contract = read(path, entry("Compound", []))
    assert contract.g.is_empty() and contract.a.contains_behavior({"i": 0})
    for kind, guarantees in [("Compound", [[]]), ("", []), ("_machine", [])]:
        assert read(path, entry(kind, guarantees)).g.contains_behavior({"o": 0})


@pytest.mark.parametrize("assumptions", [[], [["i <= 0"], ["i >= 1"]]])
def test_a_union_that_guarantees_nothing_is_read_back_so(path, assumptions):
    contract = PolyhedralIoContractCompound.from_strings(assumptions, [], ["i"], ["o"])
    write_contracts_to_file([contract], ["c"], path)
    assert read_contracts_from_file(path)[0] == [contract]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (entry("", ["2*o <= 3"], sorts={"o": "int"}), "sorts"),
        (entry("", ["2*o <= 3"]).replace('"name"', '"sorts": {"o": "int"}, "name"'), "sorts"),
        (entry("", [], simplify="false"), "simplify"),
        (entry("", []).replace('"guarantees"', '"guarantees": ["o <= 1"], "guarantees"'), "guarantees"),
        (entry("_machine", [ROW]).replace('"o": 1', '"o": 1, "o": 2'), "`o`"),
        (entry("_machine", [ROW | {"strict": "false"}]), "strict"),
        (entry("_machine", [ROW | {"relation": ">="}]), "relation"),
    ],
)
def test_no_key_is_ignored(path, text, cause):
    with pytest.raises(ContractFormatError, match=cause):
        read(path, text)


def test_strict_is_true_or_false(path):
    assert read(path, entry("_machine", [ROW | {"strict": True}])).guarantees == ["o < 1"]
    with pytest.raises(ValueError, match="`strict`"):
        IoContract.from_dict(data([ROW | {"strict": "false"}]))


@pytest.mark.parametrize("cases", [[["o <= 1) or (o >= 5"], ["o <= -1"]], [["(o <= 1"], ["o >= 5)"]]])
def test_each_constraint_of_a_case_must_parse_alone(path, cases):
    with pytest.raises(PolyhedralSyntaxException):
        read(path, entry("Compound", cases))
    with pytest.raises(PolyhedralSyntaxException):
        PolyhedralIoContractCompound.from_strings([], cases, [], ["o"])


@pytest.mark.parametrize("machine", [False, True])
def test_a_port_that_is_not_real_is_never_saved_as_real(path, machine):
    contract = make([], [], [], ["n"], sorts={"n": "int"})
    with pytest.raises(ValueError, match="`n`"):
        write_contracts_to_file([contract], ["c"], path, machine)
    assert not path.exists()
    write_contracts_to_file([contract], ["c"], path.with_suffix(".toml"), machine)
    assert read_contracts_from_file(path.with_suffix(".toml"))[0] == [contract]


def test_floats_that_contradict_do_not_keep_a_file_from_loading(path):
    thirds, plain = make([], ["x = y/3", "y = 3", "x = 1"], [], ["x", "y"], False), make([], ["x <= 1"], [], ["x"])
    write_contracts_to_file([thirds, plain], ["thirds", "plain"], path, machine_representation=True)
    with pytest.warns(UserWarning, match="`thirds` has no behaviour") as caught:
        contracts, _ = read_contracts_from_file(path)
    assert len(contracts[0].g.terms) == 6 and contracts[1] == plain and caught[0].filename == __file__
    with pytest.raises(ConflictError):
        read(path, entry("", ["o <= 0", "o >= 1"]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_file_is_read_alike_in_each_encoding_and_by_a_design(path, encoding):
    text = entry("_machine", [ROW | {"strict": True}], simplify=False).replace('"name"', '"comment": "θ", "name"')
    path.write_text(text, encoding=encoding)
    [contract], _ = read_contracts_from_file(path)
    assert contract.guarantees == Design.open(path).contract("c").guarantees == ["o < 1"]


def test_the_numbers_of_a_dictionary_may_be_of_any_type():
    row = {"constant": Decimal("0.1"), "coefficients": {Var("o"): Fraction(1, 3), "i": True, "unused": 0.0}}
    assert IoContract.from_dict(data([row])) == make([], ["o/3 + i <= 0.1"], ["i"], ["o"])
    with pytest.raises(ValueError, match="not a finite number"):
        IoContract.from_dict(data([ROW | {"constant": float("nan")}]))
