"""Linear inequalities, and lists of them. Early Python Pacti had its contracts and plots here too."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import polyhedra, serializer
from .polyhedra import PolyhedralTerm, PolyhedralTermList
from .serializer import validate_contract_dict

if TYPE_CHECKING:
    from .plots import plot_assumptions, plot_guarantees
    from .polyhedral_contract import (
        PolyhedralContract,
        PolyhedralContractCompound,
        PolyhedralIoContract,
        PolyhedralIoContractCompound,
    )

__all__ = [
    "PolyhedralContract",
    "PolyhedralContractCompound",
    "PolyhedralIoContract",
    "PolyhedralIoContractCompound",
    "PolyhedralTerm",
    "PolyhedralTermList",
    "plot_assumptions",
    "plot_guarantees",
    "polyhedra",
    "serializer",
    "validate_contract_dict",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # These wait until they are asked for: contracts are built on this package, and matplotlib is slow to import.
        if name in ("plots", "polyhedral_contract"):
            return import_module(f".{name}", __name__)
        if name in __all__:
            module = ".plots" if name.startswith("plot_") else ".polyhedral_contract"
            return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
