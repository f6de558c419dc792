"""The names by which early notebooks know Python Pacti's classes."""

import numpy as np
import pytest

import pacti
from pacti.terms import polyhedra
from pacti.utils import plots


def test_contracts_and_plots_are_among_the_polyhedra():
    names = {}
    exec("from pacti.terms.polyhedra import *", names)
    assert names["PolyhedralContract"] is names["PolyhedralIoContract"] is pacti.PolyhedralIoContract
    assert names["PolyhedralContractCompound"] is names["PolyhedralIoContractCompound"]
    assert names["PolyhedralContractCompound"] is pacti.PolyhedralIoContractCompound
    assert names["plot_guarantees"] is polyhedra.plots.plot_guarantees is plots.plot_guarantees
    assert names["plot_assumptions"] is plots.plot_assumptions
    assert not hasattr(polyhedra, "Absent")


def test_from_string():
    plain = polyhedra.PolyhedralContract.from_string(["x <= 1"], ["y <= 2x"], input_vars=["x"], output_vars=["y"])
    modes = polyhedra.PolyhedralContractCompound.from_string([["x <= 1"], ["x = 3"]], [["y <= x"]], ["x"], ["y"])
    assert (plain.optimize("y"), modes.optimize("y")) == (2, 3)


def test_the_version_has_a_module(python):
    script = "from pacti.__version__ import __version__ as v; import pacti; print(v, pacti.__version__)"
    assert python("-c", script).split() == [pacti.__version__] * 2


def test_contracts_do_not_import_matplotlib(python):
    script = "import sys; from pacti.terms.polyhedra import PolyhedralContract; print('matplotlib' in sys.modules)"
    assert python("-c", script).strip() == "False"


def test_the_corners_of_a_matrix():
    matrix, bounds = np.array([[-1, 0], [0, -1], [3, 1]]), np.array([0, 0, 1])
    assert sorted(zip(*plots._get_bounding_vertices(matrix, bounds), strict=True)) == [(0, 0), (0, 1), (1 / 3, 0)]
    with pytest.raises(ValueError, match="unbounded"):
        plots._get_bounding_vertices(matrix[:2], bounds[:2])
