"""Arrays, repeated parts, lists and tables."""

import pickle
import shutil

import numpy as np
import pandas as pd
import pint
import pint_pandas  # noqa: F401 (it adds a type of column)
import pytest

import pacti

make = pacti.IoContract.from_strings
Q = pint.get_application_registry().Quantity


class Frame:
    """All that is asked of a data frame, which those of polars have too."""

    def __init__(self, **columns):
        self.columns = list(columns)
        self._values = columns

    def __getitem__(self, name):
        return np.array(self._values[name])


def board(table):
    load = pacti.Component(outputs=["i"], units={"i": "mA"}, params={"most": "0 mA"}, guarantee=["0 <= i <= most"])
    node = pacti.Component(
        inputs=["i[1..n]"],
        outputs=["total"],
        units={"i": "mA", "total": "A"},
        guarantee=["total = sum(i[k] for k in 1..n)"],
    )
    system = pacti.System(shared_params={"n": "count(loads)"}, tables={"loads": table}).add("node", node)
    return system.add("load", load, {"i": "i[k]"}, {"most": "loads.peak[k]"}, for_each="k in 1..n")


@pytest.mark.parametrize(
    "table",
    [
        {"name": ["radio", "sensor"], "peak [mA]": [350, 15]},
        {"peak": Q([0.35, 0.015], "A")},
        [{"peak": Q(350, "mA")}, {"peak": "0.015 A"}],
        pd.DataFrame({"peak (A)": [0.35, 0.015], "note": ["new", None]}),
        pd.DataFrame({"peak": pd.Series([350, 15], dtype="pint[mA]")}),
        Frame(peak=["350 mA", "15 mA"]),
    ],
)
def test_a_table_of_any_shape(table):
    for system in (board(table), pickle.loads(pickle.dumps(board(table)))):
        assert repr(system.bounds(["total"], at={"i[2]": Q(0.01, "A")})) == "{'total': [0.01, 0.36] A}"


def test_a_missing_cell_is_refused_with_its_row():
    with pytest.raises(pacti.PactiError, match="sensor"):
        board(pd.DataFrame({"name": ["radio", "sensor"], "peak [mA]": [350, None]})).compose()
    with pytest.raises(TypeError, match="a table is"):
        board("loads.csv")


def test_a_design_takes_other_tables_and_pickles_them(examples, tmp_path):
    shutil.copytree(examples / "over-time", tmp_path / "copy")
    path = tmp_path / "copy" / "power-tree.toml"
    heavy = {"loads": {"peak": Q([2, 2.5], "A")}}
    assert not pacti.Design.open(path, tables=heavy).check("tree")
    pickled = pickle.dumps(pacti.Design.open(path))
    shutil.rmtree(tmp_path / "copy")
    design = pickle.loads(pickled)
    assert design.check("tree") and not design.with_params({"growth": Q(30, "percent")}).check("tree")
    assert not pickle.loads(pickle.dumps(design.with_tables(heavy))).check("tree")


@pytest.mark.parametrize(
    "taps", [[0.5, 2], (0.5, "1 + 1"), np.array([0.5, 2]), pd.Series([0.5, 2]), Q([50, 200], "percent"), "[0.5, 2]"]
)
def test_a_list_is_a_parameter(taps):
    fir = pacti.Component(
        inputs=["x[1..count(h)]"],
        outputs=["y"],
        params={"h": [1]},
        guarantee=["y = sum(h[k]*x[k] for k in 1..count(h))"],
    )
    assert fir.contract(h=taps) == make([], ["y = 0.5*x[1] + 2*x[2]"], ["x[1]", "x[2]"], ["y"])


def test_a_contract_has_arrays_too():
    pack = make(["v[k] <= 4.2 V for k in 1..3"], [], ["v[1..3]"], [], units={"v": "V", "v[2]": "mV"})
    assert pack.units == {"v[1]": "V", "v[2]": "mV", "v[3]": "V"} and pack.optimize("v[2]") == 4200
    with pytest.raises(ValueError, match=r"`v\[4\]` has a unit"):
        make([], [], ["v[1..3]"], [], units={"v[4]": "V"})
    plain = make([], ["x[k] = k ± 10 % for k in 1..2"], [], ["x[1..2]"])
    assert plain.g.optimize({"x[2]": 1}) == 2.2 and pickle.loads(pickle.dumps(plain)) == plain


def test_a_component_pickles_without_pint():
    lift = pacti.Component(
        inputs=["mode"],
        outputs=["a"],
        sorts={"mode": ["idle", "burn"]},
        units={"a": "g0"},
        unit_definitions={"g0": Q(9.80665, "m/s**2")},
        params={"most": Q([0, 19.6133], "m/s**2")},
        guarantee=["a <= if(mode = burn, most[2], most[1])"],
    )
    pickled = pickle.dumps(lift)
    assert b"pint" not in pickled and b"numpy" not in pickled
    assert repr(pickle.loads(pickled).contract().maximize("a")) == "2.0 g0 at {'a': 2.0 g0, 'mode': 'burn'}"
    whole = pacti.System().add("lift", lift.contract()).compose()
    assert pickle.loads(pickle.dumps(whole)).optimize("a") == 2


def test_systems_must_agree_on_what_they_share():
    inner = pacti.System("inner", shared_params={"n": 2}).add("source", make([], ["x = 1"], [], ["x"]))
    assert pacti.System(shared_params={"n": 2}).add("inner", inner).optimize("x") == 1
    with pytest.raises(pacti.IncompatibleArgsError, match="`n` is given twice"):
        pacti.System(shared_params={"n": 3}).add("inner", inner).compose()


def test_neither_package_is_imported(python):
    program = "import pacti, sys; pacti.System(tables={'t': {'a': [1]}}); print({'pint', 'pandas'} & set(sys.modules))"
    assert python("-c", program) == "set()\n"


def test_questions_take_parameters_ranges_and_arrays(tmp_path):
    path = tmp_path / "source.toml"
    path.write_text(
        "params = { n = 3 }\n[contract.source]\noutputs = ['v[1..n]']\nguarantee = ['0 <= v[k] <= k for k in 1..n']\n"
    )
    source = pacti.Design.open(path).contract("source")
    assert source.maximize("sum(v[k] for k in 1..n)").value == 6
    assert list(source.bounds(["v"])) == ["v[1]", "v[2]", "v[3]"]
    assert source.get_variable_bounds("v[n]") == (0, 3)
    with pytest.raises(ValueError, match="not one number"):
        source.get_variable_bounds("v")
