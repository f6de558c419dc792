"""The terms of each theory."""

from . import polyhedra, smt

__all__ = ["polyhedra", "smt"]
