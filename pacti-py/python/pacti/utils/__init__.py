"""Files, exceptions and list helpers. The plots are in `pacti.utils.plots`."""

from . import errors, fileio, lists
from .fileio import read_contracts_from_file, write_contracts_to_file

__all__ = ["errors", "fileio", "lists", "read_contracts_from_file", "write_contracts_to_file"]
