"""The algebra on any number of contracts."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from . import _native
from ._results import Verdict, read_answer
from ._types import Names, Options
from .iocontract import IoContract
from .iocontract._held import cores_of
from .iocontract._terms import wires_to_keep

if TYPE_CHECKING:
    from typing_extensions import Unpack


def compose(
    parts: Iterable[IoContract],
    keep: Names | None = None,
    *,
    vars_to_keep: Names | None = None,
    **options: Unpack[Options],
) -> IoContract:
    """The contract of the system that `parts` form when variables of one name are joined, in any order.

    Wires that some part reads are hidden, apart from those in `keep`. Raises `UnmetError` if nothing can secure an
    assumption, and `CircularError` if assumptions wait for each other round a loop. `vars_to_keep` is another name
    for `keep`.
    """
    return IoContract._result(_native.compose(cores_of(parts), wires_to_keep(keep, vars_to_keep), options), options)


def quotient(
    top: IoContract, part: IoContract, additional_inputs: Names = (), **options: Unpack[Options]
) -> IoContract:
    """The contract of what `part` needs beside it to meet `top`.

    The missing part may also read `additional_inputs`, which are inputs of `top` or outputs of `part`.
    """
    return IoContract._result(_native.quotient(cores_of((top, part)), additional_inputs, options), options)


def merge(viewpoints: Iterable[IoContract], **options: Unpack[Options]) -> IoContract:
    """One contract for viewpoints that hold together. If they cannot, `ConflictError` has the few terms at fault."""
    return IoContract._result(_native.merge(cores_of(viewpoints), options), options)


def conjoin(modes: Iterable[IoContract], **options: Unpack[Options]) -> IoContract:
    """One contract for modes that hold each in its own case."""
    return IoContract._result(_native.conjoin(cores_of(modes), options), options)


def refines(left: IoContract, right: IoContract, **options: Unpack[Options]) -> Verdict:
    """Whether `left` can stand in for `right`; if not, the term at fault and a counterexample."""
    return Verdict._read(read_answer(_native.refines(cores_of((left, right)), options)))
