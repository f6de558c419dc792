"""A class of contracts for each theory."""

from .polyhedral_iocontract import PolyhedralIoContract, PolyhedralIoContractCompound
from .smt_iocontract import SmtIoContract

__all__ = ["PolyhedralIoContract", "PolyhedralIoContractCompound", "SmtIoContract"]
