"""What the package exports is a promise, so no helper may be among it."""

import importlib
import pkgutil

import pytest

import pacti

MODULES = ["pacti", *(one.name for one in pkgutil.walk_packages(pacti.__path__, "pacti.") if "._" not in one.name)]


@pytest.mark.parametrize("name", MODULES)
def test_a_public_module_lists_all_that_it_defines(name):
    module = importlib.import_module(name)
    defined = {key for key, value in vars(module).items() if getattr(value, "__module__", None) == name}
    assert {key for key in defined if not key.startswith("_")} <= set(module.__all__)
    assert [key for key in module.__all__ if not hasattr(module, key)] == []
