"""Files, exceptions and list helpers. The plots are in `pacti.utils.plots`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import errors, lists

if TYPE_CHECKING:
    from . import fileio
    from .fileio import read_contracts_from_file, write_contracts_to_file

__all__ = ["errors", "fileio", "lists", "read_contracts_from_file", "write_contracts_to_file"]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        # Python Pacti has in one package both what contracts need, the exceptions, and what needs contracts, the
        # files. So the names of the files are looked up when they are asked for.
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        fileio = import_module(".fileio", __name__)
        return fileio if name == "fileio" else getattr(fileio, name)
