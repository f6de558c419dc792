"""The version of this package, in the module where Python Pacti has its own."""

from ._native import VERSION as __version__

__all__ = ["__version__"]
