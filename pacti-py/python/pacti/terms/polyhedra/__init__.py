"""Linear inequalities, and lists of them."""

from . import polyhedra, serializer
from .polyhedra import PolyhedralTerm, PolyhedralTermList
from .serializer import validate_contract_dict

__all__ = ["PolyhedralTerm", "PolyhedralTermList", "polyhedra", "serializer", "validate_contract_dict"]
