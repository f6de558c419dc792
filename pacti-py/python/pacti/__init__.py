"""Exact assume-guarantee contracts: compose parts, specify a missing one, verify a whole system.

>>> import pacti
>>> source = pacti.IoContract.from_strings(["i <= 2"], ["o <= i"], ["i"], ["o"])
>>> load = pacti.IoContract.from_strings(["o <= 1"], ["p <= o"], ["o"], ["p"])
>>> whole = pacti.compose([source, load])
>>> whole.assumptions, whole.guarantees
(['i <= 1'], ['p <= i'])

The subpackages have the names and the classes of Python Pacti, so that most of its programs run as they are.
"""

from . import _load, contracts, iocontract, terms, utils  # noqa: F401 (`_load` must come first)
from .__version__ import __version__
from ._compliance import Obligation
from ._constraint import Constraint
from ._design import Component, Design, System
from ._diff import Change, Diff, ObligationChange, diff
from ._explanation import Choice, Citation, Explanation, Fact, Place, Reason
from ._input import InputWarning
from ._monitor import Breach, Finding, Gap, Skipped, Summary, Unexercised
from ._operations import compose, conjoin, merge, quotient, refines
from ._ranges import RangeEnd, RangeOverTime
from ._results import Behaviour, Bounds, Check, Invariant, Margin, Optimum, Remark, Report, Verdict, Violation
from ._review import HtmlReport
from ._solve import Cause, Edge, Solution, Trial
from ._testing import Failure, TestReport
from ._timed import ContractOverTime
from .contracts import PolyhedralIoContract, PolyhedralIoContractCompound, SmtIoContract
from .iocontract import IoContract, Var
from .utils.errors import (
    ChoiceWarning,
    CircularError,
    ConflictError,
    IncompatibleArgsError,
    NotTightestWarning,
    PactiError,
    UndecidedError,
    UnmetError,
)
from .utils.fileio import read_contracts_from_file, write_contracts_to_file

__all__ = [
    "Behaviour",
    "Bounds",
    "Breach",
    "Cause",
    "Change",
    "Check",
    "Choice",
    "ChoiceWarning",
    "CircularError",
    "Citation",
    "Component",
    "ConflictError",
    "Constraint",
    "ContractOverTime",
    "Design",
    "Diff",
    "Edge",
    "Explanation",
    "Fact",
    "Failure",
    "Finding",
    "Gap",
    "HtmlReport",
    "IncompatibleArgsError",
    "InputWarning",
    "Invariant",
    "IoContract",
    "Margin",
    "NotTightestWarning",
    "Obligation",
    "ObligationChange",
    "Optimum",
    "PactiError",
    "Place",
    "PolyhedralIoContract",
    "PolyhedralIoContractCompound",
    "RangeEnd",
    "RangeOverTime",
    "Reason",
    "Remark",
    "Report",
    "Skipped",
    "SmtIoContract",
    "Solution",
    "Summary",
    "System",
    "TestReport",
    "Trial",
    "UndecidedError",
    "Unexercised",
    "UnmetError",
    "Var",
    "Verdict",
    "Violation",
    "__version__",
    "compose",
    "conjoin",
    "contracts",
    "diff",
    "iocontract",
    "merge",
    "quotient",
    "read_contracts_from_file",
    "refines",
    "terms",
    "utils",
    "write_contracts_to_file",
]
