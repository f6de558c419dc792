"""`pacti.utils.plots`, where early notebooks of Python Pacti look for it."""

from ...utils.plots import _get_bounding_vertices as _get_bounding_vertices
from ...utils.plots import constraints_to_vertices, plot_assumptions, plot_guarantees

__all__ = ["constraints_to_vertices", "plot_assumptions", "plot_guarantees"]
