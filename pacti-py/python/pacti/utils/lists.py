"""Lists used as sets. Each result keeps the order, and the repeats, of its arguments."""

from collections.abc import Container, Sequence
from typing import TypeVar

__all__ = ["list_diff", "list_intersection", "list_remove_indices", "list_union", "lists_equal"]

_T = TypeVar("_T")


def list_intersection(list1: Sequence[_T], list2: Container[_T]) -> list[_T]:
    """The items of `list1` that are in `list2`."""
    return list(filter(list2.__contains__, list1))


def list_diff(list1: Sequence[_T], list2: Container[_T]) -> list[_T]:
    """The items of `list1` that are not in `list2`."""
    return [item for item in list1 if item not in list2]


def list_union(list1: Sequence[_T], list2: Sequence[_T]) -> list[_T]:
    """The items of `list1`, then those of `list2` that are not among them."""
    return [*list1, *list_diff(list2, list1)]


def lists_equal(list1: Sequence[_T], list2: Sequence[_T]) -> bool:
    """Whether every item of either is in the other."""
    return not (list_diff(list1, list2) or list_diff(list2, list1))


def list_remove_indices(list1: Sequence[_T], indices_to_remove: Container[int]) -> list[_T]:
    """The items of `list1` that are at none of these positions."""
    return [item for position, item in enumerate(list1) if position not in indices_to_remove]
