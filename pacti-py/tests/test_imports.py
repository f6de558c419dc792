"""The modules of the package import each other in no circle. Ruff's PLC0415 keeps those imports out of functions."""

import ast
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import pacti

ROOT = Path(pacti.__file__).parent


def dotted(path: Path) -> str:
    return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts)


#: The text of each module. That of a package is under `<package>.__init__`.
SOURCES = {dotted(path): path.read_text(encoding="utf-8") for path in ROOT.rglob("*.py")}


def imported_names(node: ast.AST, package: str) -> Iterator[str]:
    """The full name of all that is imported at run time, be it a module or something in one."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from (f"{module}.{alias.name}" for alias in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imported_names(child, package)


def needs(module: str, sources: dict[str, str]) -> set[str]:
    """The modules that `module` runs by its imports, with the `__init__` of each package on the way to them."""
    package = module.rpartition(".")[0]
    needed = set()
    for name in imported_names(ast.parse(sources[module]), package):
        parts = name.split(".")
        for length in range(1, len(parts) + 1):
            prefix = ".".join(parts[:length])
            is_own_package = f"{package}.".startswith(f"{prefix}.")
            # Its own packages have started already, and count only if it takes a name that one of them defines.
            takes_a_name = length == len(parts) - 1 and not is_module(name, sources)
            if not is_own_package or takes_a_name:
                needed |= {prefix, f"{prefix}.__init__"} & sources.keys()
    return needed


def is_module(name: str, sources: dict[str, str]) -> bool:
    return name in sources or f"{name}.__init__" in sources or name == "pacti._native"


def check_order(sources: dict[str, str]) -> None:
    TopologicalSorter({module: needs(module, sources) for module in sources}).prepare()


def test_the_imports_form_no_cycle():
    check_order(SOURCES)


@pytest.mark.parametrize(
    ("module", "line"),
    [
        ("pacti._results", "from ._design import Design"),
        ("pacti._numbers", "from . import IoContract"),
        ("pacti.utils.__init__", "from . import fileio"),
    ],
)
def test_a_planted_cycle_is_found(module, line):
    with pytest.raises(CycleError):
        check_order(SOURCES | {module: f"{SOURCES[module]}\n{line}\n"})
