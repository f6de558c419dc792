"""`pacti.contracts.polyhedral_iocontract`, under the names that early notebooks and pickles of Python Pacti use."""

from ...contracts.polyhedral_iocontract import NestedPolyhedra, PolyhedralIoContract, PolyhedralIoContractCompound

__all__ = [
    "NestedPolyhedra",
    "PolyhedralContract",
    "PolyhedralContractCompound",
    "PolyhedralIoContract",
    "PolyhedralIoContractCompound",
]

PolyhedralContract = PolyhedralIoContract
PolyhedralContractCompound = PolyhedralIoContractCompound
