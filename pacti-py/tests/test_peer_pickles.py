"""Python Pacti's pickles, which it makes while the test runs."""

import pickle
import warnings
from fractions import Fraction
from pathlib import Path

import cloudpickle
import pytest

from pacti.contracts import PolyhedralIoContract, PolyhedralIoContractCompound
from pacti.iocontract import IoContract, Var
from pacti.terms.polyhedra import PolyhedralTerm, PolyhedralTermList

#: Run by Python Pacti. Its arguments are where to write, and where cloudpickle is.
SAVE = """
import pickle, sys, types
from pathlib import Path
import numpy as np
from pacti.contracts import PolyhedralIoContract as P, PolyhedralIoContractCompound as C, SmtIoContract
from pacti.iocontract import IoContract, Var
from pacti.terms.polyhedra import PolyhedralTerm as T, PolyhedralTermList as L
sys.path.append(sys.argv[2])
import cloudpickle

x, y = Var("x"), Var("y")

def unsimplified(*terms):
    return P(L(), L(list(terms)), [x], [y], simplify=False)

amp = P.from_strings(["|x| <= 2"], ["y = 2x + 1", "4 y <= 100"], ["x"], ["y"], simplify=False)
amp.name, amp.cost = "amp", [3]
modes = C.from_strings([["x <= 1"], ["x >= 2"]], [["y <= x"], ["y >= 5"]], ["x"], ["y"])
edited = amp.copy()
edited.g.terms.append(T({Var("stray"): 1}, 0))
term = T({x: np.float64(1 / 3), y: -2}, 0.1)
things = dict(
    amp=amp, again=amp, modes=modes, cases=modes.a, terms=amp.g, term=term, by_var={x: 1}, by_term={term: 2},
    generic=IoContract(amp.a, amp.g, [x], [y]), edited=edited, smt=SmtIoContract.from_z3_terms([], [], ["x"], []),
    noisy=unsimplified(T({y: 1, x: -0.3}, 0.3), T({y: -1, x: 0.1 + 0.2}, -(0.1 + 0.2))),
    scaled=unsimplified(T({y: 3}, 1), T({y: -1}, -0.33333333333333337)),
    large=unsimplified(T({y: 1}, 1e15 + 50), T({y: -1}, -1e15)),
    narrow=unsimplified(T({y: 1}, 1 + 1e-12), T({y: -1}, -1)),
)

def save(name, data):
    Path(sys.argv[1], name).write_bytes(data)

for protocol in range(6):
    save(f"protocol{protocol}", pickle.dumps(things, protocol))
save("contradictory", pickle.dumps(unsimplified(T({y: 1}, 0), T({y: -1}, -1e-17))))

class Priced(P):
    def price(self):
        return 7

save("cloud", cloudpickle.dumps(things))
save("subclass", cloudpickle.dumps(Priced(amp.a, amp.g, [x], [y])))

# Before its first release, the same classes had other names, in another module.
early = sys.modules["pacti.terms.polyhedra.polyhedral_contract"] = types.ModuleType("early")
for cls in (P, C, type(modes.a)):
    cls.__module__, cls.__qualname__ = "pacti.terms.polyhedra.polyhedral_contract", cls.__name__.replace("Io", "")
    setattr(early, cls.__qualname__, cls)
save("early", pickle.dumps(things))
"""


@pytest.fixture(scope="module")
def saved(python, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pickles")
    python("-c", SAVE, folder, Path(cloudpickle.__file__).parents[1], peer=True)
    return lambda name: pickle.loads((folder / name).read_bytes())


@pytest.mark.parametrize("name", [*(f"protocol{protocol}" for protocol in range(6)), "cloud", "early"])
def test_every_class_loads_and_means_the_same(saved, name):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        things = saved(name)
    amp = things["amp"]
    assert type(amp) is PolyhedralIoContract and things["again"] is amp
    assert (amp.name, amp.cost, amp.get_variable_bounds("y")) == ("amp", [3], (-3, 5))
    assert amp.g.to_str_list() == things["terms"].to_str_list() == ["-2 x + y = 1", "4 y <= 100"]
    assert type(things["generic"]) is IoContract and things["generic"].optimize("y") == 5
    assert type(things["modes"]) is PolyhedralIoContractCompound
    for cases in (things["modes"].a, things["cases"]):
        assert [cases.contains_behavior({"x": x}) for x in (1, 1.5, 2)] == [True, False, True]
    assert [things["modes"].g.contains_behavior({"x": 0, "y": y}) for y in (0, 1, 5)] == [True, False, True]
    assert things["term"] == PolyhedralTerm({"x": 1 / 3, "y": -2}, Fraction(1, 10))
    assert (things["by_var"][Var("x")], things["by_term"][things["term"]]) == (1, 2)
    assert (things["smt"].theory, things["smt"].vars) == ("smt", [Var("x")])
    for key in ("amp", "modes", "cases", "terms", "term"):
        assert pickle.loads(pickle.dumps(things[key])) == things[key]


def test_a_subclass_that_was_pickled_by_value(saved):
    priced = saved("subclass")
    assert (priced.price(), priced.optimize("y")) == (7, 5)


def test_halves_of_an_equation_that_differ_by_noise_are_one_equation(saved):
    things = saved("protocol4")
    assert things["noisy"].g.to_str_list() == ["-0.3 x + y = 0.3"]
    assert things["scaled"].maximize("y").exact_value == things["scaled"].minimize("y").exact_value == Fraction(1, 3)
    assert things["narrow"].get_variable_bounds("y") == (1, 1 + 1e-12)
    assert things["large"].get_variable_bounds("y") == (1e15, 1e15 + 50)


def test_floats_that_contradict_each_other_warn(saved):
    with pytest.warns(UserWarning, match="no behaviour"):
        assert saved("contradictory").g.is_empty()


def test_a_contract_that_was_edited_out_of_shape_fails_when_it_is_used(saved):
    edited = saved("protocol4")["edited"]
    with pytest.raises(ValueError, match="stray"):
        edited.optimize("y")
    edited.outputvars.append(Var("stray"))
    assert edited.optimize("y + stray") == 5


@pytest.mark.parametrize("cls", [PolyhedralIoContract, PolyhedralTermList, PolyhedralTerm])
def test_a_state_that_lacks_an_attribute_is_refused(cls):
    with pytest.raises(ValueError, match=f"`{cls.__name__}` is not Python Pacti's"):
        cls.__new__(cls).__setstate__({"other": 1})
