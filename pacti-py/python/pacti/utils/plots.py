"""A contract's region over two variables, drawn with matplotlib."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from .. import _native
from .._types import Name, Number, Values
from ..iocontract import IoContract, TermList
from ..iocontract._held import cores_of
from ..terms.polyhedra import PolyhedralTermList
from .errors import IncompatibleArgsError

__all__ = ["constraints_to_vertices", "plot_assumptions", "plot_guarantees"]

_Limits = Sequence[Number] | None
_Transform = Callable[[Any, Any], Any]
_AREA = "#9ecae1"
_OUTLINE = "#08519c"


class _Axis(NamedTuple):
    label: str
    #: Whether it has a band for each mode, in place of numbers.
    has_modes: bool


def _axis(core: _native.Contract, var: Name, label: Name | None = None, transform: _Transform | None = None) -> _Axis:
    # A transform may give any unit, and moves the bands.
    if transform is not None:
        return _Axis(str(label or var), has_modes=False)
    unit = dict(core.units()).get(str(var))
    own_label = str(var) if unit is None else f"{var} [{unit}]"
    return _Axis(str(label or own_label), has_modes=str(var) in dict(core.modes()))


def plot_assumptions(
    contract: IoContract,
    x_var: Name,
    y_var: Name,
    var_values: Values | None = None,
    x_lims: _Limits = None,
    y_lims: _Limits = None,
    show: bool = True,
) -> Figure:
    """The inputs that meet the assumptions. The arguments are as for `plot_guarantees`."""
    [core] = cores_of([contract])
    region = _region(core, True, (x_var, y_var), var_values, (x_lims, y_lims))
    return _draw(region, "Assumptions", (_axis(core, x_var), _axis(core, y_var)), None, show)


def plot_guarantees(
    contract: IoContract,
    x_var: Name,
    y_var: Name,
    var_values: Values | None = None,
    x_lims: _Limits = None,
    y_lims: _Limits = None,
    new_x_var: Name | None = None,
    new_y_var: Name | None = None,
    x_transform: _Transform | None = None,
    y_transform: _Transform | None = None,
    number_of_points: int = 30,
    show: bool = True,
) -> Figure:
    """The behaviours that meet the assumptions and the guarantees. A strict edge is dashed.

    Raises `ValueError` if there are none within the limits.

    Args:
        contract: A contract of any theory.
        x_var: The horizontal variable.
        y_var: The vertical variable.
        var_values: Variables to hold fixed. A point is drawn if some values of the remaining ones allow it.
        x_lims: The stretch of `x_var` to show; by default one that holds every corner.
        y_lims: The same for `y_var`.
        new_x_var: The label of the horizontal axis, in place of `x_var`.
        new_y_var: The label of the vertical axis, in place of `y_var`.
        x_transform: A function of the two variables to draw horizontally.
        y_transform: A function of the two variables to draw vertically.
        number_of_points: How many points of each edge are transformed.
        show: Whether pyplot keeps the figure, so that a notebook or `plt.show()` displays it.
    """
    [core] = cores_of([contract])
    region = _region(core, False, (x_var, y_var), var_values, (x_lims, y_lims))

    def bend(corners: Any) -> Any:
        # A transform may curve an edge, so points along it are transformed, and not only its ends.
        count = max(2, number_of_points)
        path = [point for ends in pairwise(corners) for point in np.linspace(ends[0], ends[1], count)] or corners
        return [(x_transform(x, y) if x_transform else x, y_transform(x, y) if y_transform else y) for x, y in path]

    labels = _axis(core, x_var, new_x_var, x_transform), _axis(core, y_var, new_y_var, y_transform)
    return _draw(region, "Guarantees", labels, bend if x_transform or y_transform else None, show)


def constraints_to_vertices(
    constraints: TermList[Any], x_var: Name, y_var: Name, var_values: Values, x_lims: _Limits, y_lims: _Limits
) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The corners of linear constraints within the limits, anticlockwise: their `x`, and their `y`."""
    ports = constraints._scope() | dict.fromkeys(map(str, (x_var, y_var, *var_values)), "real")
    core = _native.Contract(ports, (), constraints._lines(), ())
    region = _region(core, True, (x_var, y_var), var_values, (x_lims, y_lims))
    corners = region["polygons"][0] if region["polygons"] else [at for at, _ in region["points"]]
    return tuple(x for x, _ in corners), tuple(y for _, y in corners)


def _get_bounding_vertices(a_mat: Any, b: Any) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The corners of the polygon `a_mat @ (x, y) <= b`. Published notebooks call it, though it is private."""
    terms = PolyhedralTermList.polytope_to_termlist(a_mat, np.ravel(b), ["x", "y"])
    limits = []
    for axis in "xy":
        low = terms.optimize({axis: 1}, maximize=False)
        high = terms.optimize({axis: 1})
        if low is None or high is None:
            raise IncompatibleArgsError("the region is unbounded")
        # Limits that touched the polygon could cut a corner off it, since they are floats.
        room = 1 + abs(low) + abs(high)
        limits.append((low - room, high + room))
    return constraints_to_vertices(terms, "x", "y", {}, limits[0], limits[1])


def _region(
    core: _native.Contract, assumed: bool, axes: tuple[Name, Name], at: Values | None, limits: tuple[_Limits, _Limits]
) -> _native._Region:
    region = _native.region(
        core, assumed, axes, {} if at is None else at, [None if ends is None else list(ends) for ends in limits]
    )
    if not (region["polygons"] or region["edges"] or region["points"]):
        raise IncompatibleArgsError("the region is empty within these limits and at these values")
    return region


def _draw(
    region: _native._Region, title: str, labels: tuple[_Axis, _Axis], bend: Callable[[Any], Any] | None, show: bool
) -> Figure:
    figure, axes = plt.subplots()
    path = bend or list
    for corners in region["polygons"]:
        axes.add_patch(Polygon(path([*corners, corners[0]]), facecolor=_AREA, edgecolor=_AREA, linewidth=0.5))
    for included in (True, False):
        edges = [path([start, end]) for start, end, kind in region["edges"] if kind is included]
        axes.add_collection(LineCollection(edges, colors=_OUTLINE, linestyles="solid" if included else "dashed"))
        for at in (at for at, kind in region["points"] if kind is included):
            axes.plot(*path([at])[0], "o", color=_OUTLINE, markerfacecolor=_OUTLINE if included else "white")
    if bend is None:
        axes.set(xlim=region["limits"][0], ylim=region["limits"][1])
    else:
        axes.autoscale_view()
    axes.set(title=title, xlabel=labels[0].label, ylabel=labels[1].label, box_aspect=1)
    for axis, shown, ticks in zip((axes.xaxis, axes.yaxis), labels, region["ticks"], strict=True):
        if shown.has_modes:
            axis.set_ticks([at for at, _ in ticks], [name for _, name in ticks])
    if not show:
        plt.close(figure)
    return figure
