"""Systems of parts joined by wires, and design files."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

from . import _native
from ._constraint import Constraint, ConstraintList, constraint_list, native_list
from ._files import save_text
from ._input import warn_of_input
from ._monitor import Summary, judge
from ._pickles import fields_of
from ._quantities import is_list, is_quantity, value_text
from ._ranges import RangeOverTime
from ._results import Bounds, Check, Optimum, Remark, Report, Verdict, read_answer, with_evidence
from ._review import HtmlReport
from ._shared import Shared, Tables
from ._solve import Solution, Unknowns, ranges_of
from ._testing import CASES, Function, TestReport, run_test
from ._types import Name, Names, Number, Options, Sorts, Units, Values
from .iocontract import IoContract
from .iocontract._held import cores_of
from .iocontract._queries import time_limit
from .iocontract._terms import name_list, text_pairs, unit_pairs, value_pairs, wires_to_keep
from .utils.errors import IncompatibleArgsError, PactiError, _from_reason

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

#: Each parameter's value: a number, a quantity, an expression as text, or a list of those.
Params = Mapping[str, Number | str | Iterable[Number | str]]
#: The version of what a pickle of a component or a system holds.
_PICKLE = 1
#: The version for a component with `define` or `delayed`, which a reader of the first would pass over.
_PICKLE_OVER_TIME = 2
#: The version for a component with units, modes or lists.
_PICKLE_WITH_UNITS = 3
#: The version for a system that repeats a part or shares anything.
_PICKLE_REPEATING = 2
#: The version for a component or a system with ids or a description.
_PICKLE_WITH_IDS = 4
#: How long it may take to draw a system in a notebook.
_DISPLAY_SECONDS = 10


class Design:
    """The named contracts and systems of a file."""

    def __init__(self, core: _native.Design) -> None:
        self._core = core

    @classmethod
    def open(
        cls,
        path: str | os.PathLike[str],
        params: Params | None = None,
        *,
        exact: bool = False,
        round: int | None = None,
        tables: Tables | None = None,
    ) -> Self:
        """Read a design file, or a file of Python Pacti's. Raises `ContractFormatError` if it is neither.

        Args:
            path: The file.
            params: Values in place of parameters' defaults, named as for `--set`: `gain`, `amp.gain` or
                `chain.second.gain`.
            exact: Read the floats of Python Pacti's `_machine` entries exactly, and not to 12 significant digits.
            round: Read every number to this many significant digits.
            tables: Tables in place of the file's, or besides them, as for `with_tables`.
        """
        if not os.path.isfile(os.fspath(path)):
            raise IncompatibleArgsError(f"there is no file `{os.fspath(path)}`")
        core = _native.Design.open(path, exact, round)
        Shared.of(tables=tables).add_to(core)
        return cls(core)._overridden(params or {})._warned()

    def with_params(self, params: Params) -> Self:
        """This with other values for some parameters, named as for `open`. It warns of one that reaches no part."""
        return self._overridden(params)._warned(since=self)

    def with_tables(self, tables: Tables) -> Self:
        """This with other tables, or more. Each is a data frame, a dictionary of columns or a list of rows."""
        core = self._core.copy()
        Shared.of(tables=tables).add_to(core)
        return type(self)(core)._warned(since=self)

    def _warned(self, since: Design | None = None) -> Self:
        """Issue its warnings, except those that `since` has issued already, and return it."""
        messages = [remark.message for remark in self.remarks if remark.is_warning]
        known = {remark.message for remark in since.remarks} if messages and since else set()
        warn_of_input(message for message in messages if message not in known)
        return self

    def _overridden(self, params: Params) -> Self:
        core = self._core.copy()
        for name, value in value_pairs(params):
            core.set(name, value)
        return type(self)(core)

    @property
    def contract_names(self) -> list[str]:
        """The names of its contracts in the order written, without those of included files."""
        return self._core.contract_names()

    @property
    def system_names(self) -> list[str]:
        """The names of its systems, likewise."""
        return self._core.system_names()

    @property
    def remarks(self) -> list[Remark]:
        """Notes on how its files were read, and warnings of suspect text and of values that reach no part."""
        return [Remark(kind, message, is_warning, None) for kind, message, is_warning in self._core.remarks()]

    def _contracts(self, names: list[str], options: Options | None = None) -> list[IoContract]:
        return [IoContract._result(core, {}) for core in self._core.contracts(names, options)]

    def contract(self, name: str, **options: Unpack[Options]) -> IoContract:
        """The contract of this name.

        A system is composed exactly, so that it can be a specification. Where that cannot be done the outcome is
        undecided, and `system(name).compose()` gives a sound approximation.
        """
        return self._contracts([name], options)[0]

    def system(self, name: str) -> System:
        """The system of this name."""
        self._core.require_system(name)
        system = System(name, description=self._core.description(name))
        system._design = self
        return system

    def check(self, name: str | None = None, *, strict: bool = False, **options: Unpack[Options]) -> Report:
        """Check every contract and system, or the one named, as `pacti check` does. `strict` makes warnings fail."""
        return self._report(self._core.check(name, strict, options))

    def html_report(
        self, name: str | None = None, *, title: str | None = None, **options: Unpack[Options]
    ) -> HtmlReport:
        """The review page that `pacti report` writes: of the design, or of one system and what it uses."""
        checked, html = self._core.html_report(title or name or ", ".join(self.system_names) or "design", name, options)
        return HtmlReport(report=self._report(checked), html=html)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one design file, whole or not at all, that reads back the same. It takes in includes and tables.

        It is in JSON if the name ends in `.json`, and otherwise in TOML.
        """
        save_text(path, self._core.write("design-json" if os.fspath(path).lower().endswith(".json") else "toml"))

    @staticmethod
    def _report(checked: _native._Checked) -> Report:
        report, answers, texts = checked
        checks = []
        for check, answer in zip(json.loads(report)["checks"], answers, strict=True):
            # Every check has remarks and evidence, but only one against a specification has a verdict.
            found = Verdict._read(with_evidence(check, answer))
            error = check.get("error")
            checks.append(
                Check(
                    name=check["name"],
                    outcome=check["outcome"],
                    summary=answer[0],
                    error=None if error is None else _from_reason(error),
                    verdict=found if "holds" in check else None,
                    remarks=found.remarks,
                    explanation=found.explanation,
                    certificate=found.certificate,
                )._with_texts(answer[3])
            )
        return Report(checks)._with_texts(texts)

    def __reduce__(self) -> tuple[Any, ...]:
        return _design_from_text, (self._core.write("design-json"),)

    def __repr__(self) -> str:
        return f"<Design with contracts {self.contract_names} and systems {self.system_names}>"


def _design_from_text(text: str) -> Design:
    """Pickles name this function. The text is a design file, which has a version of its own."""
    return Design(_native.Design.parse(text, "pickled design"))


@dataclass(frozen=True, eq=False, kw_only=True)
class Component:
    """A contract with parameters, to be used as a part. The fields are the keys of a contract in a design file."""

    inputs: Names = ()
    outputs: Names = ()
    assume: ConstraintList = ()
    guarantee: ConstraintList = ()
    params: Params = field(default_factory=dict)
    sorts: Sorts = field(default_factory=dict)
    define: Mapping[str, str] = field(default_factory=dict)
    delayed: Names = ()
    units: Units = field(default_factory=dict)
    #: A quantity for each symbol that is not built in, as a file has under `[units]`.
    unit_definitions: Mapping[str, object] = field(default_factory=dict)
    description: str | None = None

    def __post_init__(self) -> None:
        for key in ("inputs", "outputs", "delayed"):
            object.__setattr__(self, key, name_list(getattr(self, key)))
        for key in ("assume", "guarantee"):
            object.__setattr__(self, key, constraint_list(getattr(self, key)))

    @property
    def _shared(self) -> Shared:
        return Shared.of(units=self.unit_definitions)

    def _define(self, design: _native.Design, name: str) -> None:
        ports = self.inputs, self.outputs, self.delayed
        constraints = native_list(self.assume), native_list(self.guarantee)
        declarations = value_pairs(self.params), self.sorts, text_pairs(self.define), unit_pairs(self.units)
        design.define_component(name, self.description, ports, constraints, *declarations)

    def contract(self, **params: Number | str | Iterable[Number | str]) -> IoContract:
        """The contract for these values of the parameters, and the defaults of the rest."""
        design = _native.Design()
        self._shared.add_to(design)
        self._define(design, "component")
        return Design(design)._overridden(params)._warned().contract("component")

    def __getstate__(self) -> tuple[Any, ...]:
        # The fields are public, so their names stay.
        attributes = dict(vars(self), params=dict(self.params), sorts=dict(self.sorts), define=dict(self.define))
        # Quantities and arrays are saved as text, so that loading them needs no other package.
        spelt = {name: value_text(value) for name, value in self.params.items() if is_quantity(value) or is_list(value)}
        has_modes = not all(isinstance(sort, str) for sort in self.sorts.values())
        has_ids = _has_ids_or_description([*self.assume, *self.guarantee], self.description)
        if not has_ids:
            del attributes["description"]
        if has_ids or spelt or has_modes or self.units or self.unit_definitions:
            attributes.update(units=dict(unit_pairs(self.units)), unit_definitions=self._shared.units)
            version = _PICKLE_WITH_IDS if has_ids else _PICKLE_WITH_UNITS
            return version, attributes | {"params": dict(self.params) | spelt}
        del attributes["units"], attributes["unit_definitions"]
        if self.define or self.delayed:
            return _PICKLE_OVER_TIME, attributes
        del attributes["define"], attributes["delayed"]
        return _PICKLE, attributes

    def __setstate__(self, state: Any) -> None:
        [attributes] = fields_of(state, _PICKLE_WITH_IDS, "component")
        vars(self).update({"define": {}, "delayed": [], "units": {}, "unit_definitions": {}, "description": None})
        vars(self).update(attributes)


def _has_ids_or_description(constraints: Iterable[object], description: str | None) -> bool:
    return description is not None or any(isinstance(constraint, Constraint) for constraint in constraints)


class System:
    """Parts joined by named wires. A wire has one driver at most, and those that have none are the inputs.

    >>> amp = Component(inputs=["i"], outputs=["o"], params={"k": 2}, assume=["|i| <= 2"], guarantee=["o = k*i"])
    >>> chain = System().add("first", amp, {"o": "m"}).add("second", amp, {"i": "m"}, {"k": 3})
    >>> chain.compose().guarantees
    ['o = 6*i']

    Args:
        name: What errors and drawings call it.
        outputs: The wires to expose; by default those that no part reads.
        assume: What is known of the inputs: a hypothesis when the system is composed on its own, and an obligation
            when it is a part or is verified.
        params: Parameters and their defaults, for use in `assume` and in the parts' parameters.
        shared_params: Parameters that every part can use too, as a file has under `[params]`.
        unit_definitions: A quantity for each symbol that is not built in, for every part.
        tables: Tables by name, for every part. Each is a data frame, a dictionary of columns or a list of rows.
        description: What it is, for a reader.
    """

    def __init__(
        self,
        name: str = "system",
        *,
        outputs: Names | None = None,
        assume: ConstraintList = (),
        params: Params | None = None,
        shared_params: Params | None = None,
        unit_definitions: Mapping[str, object] | None = None,
        tables: Tables | None = None,
        description: str | None = None,
    ) -> None:
        self.name = name
        self.description = description
        self._outputs = None if outputs is None else name_list(outputs)
        self._assume = constraint_list(assume)
        self._params = value_pairs(params)
        self._shared = Shared.of(shared_params, unit_definitions, tables)
        #: By the name of each part: its definition, its wires and its parameters.
        self._parts: dict[str, tuple[_Definition, _native._Pairs, _native._Pairs]] = {}
        #: The range of each part that is repeated.
        self._repeats: dict[str, str] = {}
        #: The design that has it, if it was loaded.
        self._design: Design | None = None

    @staticmethod
    def open(path: str | os.PathLike[str], name: str | None = None, params: Params | None = None) -> System:
        """A system from a design file. It needs no name if the file has only one. `params` are as for `Design.open`."""
        design = Design.open(path, params)
        if name is None and len(design.system_names) != 1:
            raise IncompatibleArgsError(f"name one of the systems in `{os.fspath(path)}`: {design.system_names}")
        return design.system(design.system_names[0] if name is None else name)

    def add(
        self,
        name: str,
        part: IoContract | Component | System,
        wires: Mapping[Any, Name] | None = None,
        params: Params | None = None,
        *,
        for_each: str | None = None,
    ) -> Self:
        """Add a part, and return this system.

        `wires` joins ports to wires; a port that it leaves out joins the wire of its own name. `params` are numbers,
        quantities, lists, or expressions in this system's parameters. `for_each="k in 1..n"` makes it one part for each
        `k`, which its wires and parameters may use.
        """
        if not isinstance(part, IoContract | Component | System):
            raise TypeError(f"a part is a contract, a `Component` or a `System`, not {part!r}")
        if self._design is not None:
            raise IncompatibleArgsError("a system from a file cannot be changed; make it a part of a new one")
        if not isinstance(for_each, str | None):
            raise TypeError(f"`for_each` is text such as 'k in 1..n', not {for_each!r}")
        if name in self._parts:
            raise IncompatibleArgsError(f"`{self.name}` already has a part `{name}`")
        self._parts[name] = (part, text_pairs(wires), value_pairs(params))
        if for_each is not None:
            self._repeats[name] = for_each
        return self

    def _built(self) -> tuple[_native.Design, str]:
        """A design that has this system, and its name there."""
        if self._design is not None:
            return self._design._core, self.name
        definitions = self._definitions()
        loaded = _only_loaded_design(definitions)
        design = _native.Design() if loaded is None else loaded._core.copy()
        Shared.joined(one._shared for _, one in definitions if not isinstance(one, IoContract)).add_to(design)
        names = _unique_names(definitions, taken=set(design.names()))
        for _, one in definitions:
            if isinstance(one, IoContract):
                design.define_contract(names[id(one)], one._core)
            elif isinstance(one, Component):
                one._define(design, names[id(one)])
            elif one._design is None:
                parts = [
                    (name, names[id(part)], wires, params, one._repeats.get(name))
                    for name, (part, wires, params) in one._parts.items()
                ]
                assume = native_list(one._assume)
                design.define_system(names[id(one)], one.description, parts, one._outputs, assume, one._params)
        Design(design)._warned(since=loaded)
        return design, names[id(self)]

    def _definitions(self) -> list[tuple[str, _Definition]]:
        """This system and all that it uses at any depth, each once, under the name of its first use."""
        found: list[tuple[str, _Definition]] = [(self.name, self)]
        # They are told apart by identity. A system that contains itself is met only once, and the design refuses it.
        seen = {id(self)}
        # The list grows as it is walked.
        for _, definition in found:
            if not isinstance(definition, System):
                continue
            for name, (part, _, _) in definition._parts.items():
                if id(part) not in seen:
                    seen.add(id(part))
                    found.append((name, part))
        return found

    def compose(
        self, keep: Names | None = None, *, vars_to_keep: Names | None = None, **options: Unpack[Options]
    ) -> IoContract:
        """The contract of the whole, whose outputs are the system's own and `keep` (or `vars_to_keep`)."""
        design, name = self._built()
        return IoContract._result(design.compose(name, wires_to_keep(keep, vars_to_keep), options), options)

    def verify(self, specification: IoContract | None = None, **options: Unpack[Options]) -> Verdict:
        """Whether the parts meet a specification: by default, the one that the system's file names.

        This can say yes where the composition would not refine it. It warns of a vacuous proof unless
        `implementability` is false.
        """
        design, name = self._built()
        if specification is not None:
            options.setdefault("implementability", True)
            return Verdict._read(read_answer(design.verify(name, cores_of([specification])[0], options)))
        [check] = Design(design).check(name, **options).checks
        if check.verdict is None:
            raise check.error or IncompatibleArgsError(f"`{name}` names no specification, so give one")
        return check.verdict

    def quotient(
        self, specification: IoContract, additional_inputs: Names = (), **options: Unpack[Options]
    ) -> IoContract:
        """The contract of the part that the system lacks to meet a specification.

        That part drives the wires that nothing drives, and reads `additional_inputs` and the wires that nothing reads.
        """
        design, name = self._built()
        missing = design.quotient(name, cores_of([specification])[0], additional_inputs, options)
        return IoContract._result(missing, options)

    def bounds(
        self, expressions: Names = (), *, at: Values | None = None, **options: Unpack[Options]
    ) -> dict[str, Bounds]:
        """The range of each expression, by default of each input and output, with the wires of `at` fixed.

        The system is not composed, so this is quick where its contract would be huge, and inner wires can be named.
        """
        design, name = self._built()
        return Bounds._read_each(map(read_answer, design.bounds(name, expressions, {} if at is None else at, options)))

    def bounds_over_time(
        self, expressions: Names = (), *, steps: int = 0, **options: Unpack[Options]
    ) -> dict[str, RangeOverTime]:
        """As `IoContract.bounds_over_time`, under the assumptions of the parts and of what the system `refines`."""
        design, name = self._built()
        return RangeOverTime._read_each(read_answer(design.bounds_over_time(name, expressions, steps, options)))

    def maximize(
        self, expression: Name, *, integers: Names = (), at: Values | None = None, **options: Unpack[Options]
    ) -> Optimum:
        """As `IoContract.maximize`. The point has the inputs, the outputs, and the inner wires that are named."""
        return self._optimum((expression, True), integers, at, options)

    def minimize(
        self, expression: Name, *, integers: Names = (), at: Values | None = None, **options: Unpack[Options]
    ) -> Optimum:
        """As `maximize`, for the least value."""
        return self._optimum((expression, False), integers, at, options)

    def optimize(self, expr: Name, maximize: bool = True, *, timeout: float | None = None) -> float | None:
        """The optimum of an expression, or None if it is unbounded. `maximize` and `minimize` also give the point."""
        return self._optimum((expr, bool(maximize)), (), None, time_limit(timeout) or {}).value

    def _optimum(self, goal: tuple[Name, bool], integers: Names, at: Values | None, options: Options) -> Optimum:
        design, name = self._built()
        return Optimum._read(read_answer(design.optimize(name, goal, integers, {} if at is None else at, options)))

    def solve(
        self,
        unknowns: Unknowns,
        specification: IoContract | Component | None = None,
        *,
        maximize: str | None = None,
        minimize: str | None = None,
        integers: Names = (),
        jobs: int | None = None,
        **options: Unpack[Options],
    ) -> Solution:
        """The values of some parameters for which the parts meet a specification, as `pacti solve` finds them.

        Args:
            unknowns: Parameters, named as for `Design.open`. A dictionary gives each a range: `{"gain": (1, 3)}`.
            specification: By default, the one that the system's file names. A component's parameters can be unknowns.
            maximize: An expression in the parameters, to find the solution at which it is greatest.
            minimize: The same for the least.
            integers: Unknowns that take only whole values, besides those that are indices or counts.
            jobs: How many values are tried at once; by default one for each processor.
        """
        if maximize is not None and minimize is not None:
            raise IncompatibleArgsError("give `maximize` or `minimize`, not both")
        design, name = self._specified(specification)
        expression = minimize if maximize is None else maximize
        goal = None if expression is None else (str(expression), maximize is not None)
        ranges = ranges_of(unknowns, name_list(integers))
        return Solution._read(*design._core.solve(name, ranges, goal, jobs, options))

    def monitor(self, log: Any, *, tolerance: Number | str = 0, **options: Unpack[Options]) -> Summary:
        """As `IoContract.monitor`. It blames the part at fault, and not those downstream of it."""
        return judge(self._built(), log, tolerance, options)

    def test(
        self,
        function: Function | None = None,
        *,
        make: Callable[[], Function] | None = None,
        cases: int = CASES,
        seed: int = 0,
        steps: int | None = None,
        tolerance: Number | str = 0,
        replay: Values | Sequence[Values] | None = None,
        **options: Unpack[Options],
    ) -> TestReport:
        """As `IoContract.test`, for the whole system. An answer that has inner wires too lets a part be blamed."""
        return run_test(
            self._built(),
            function,
            make,
            cases=cases,
            seed=seed,
            steps=steps,
            tolerance=tolerance,
            replay=replay,
            options=options,
        )

    def save(self, path: str | os.PathLike[str], specification: IoContract | Component | None = None) -> None:
        """Write a design file with this system and all that it uses, as `Design.save` does.

        The system `refines` the `specification` there, if one is given.
        """
        design, _ = self._specified(specification)
        design.save(path)

    def html_report(
        self,
        specification: IoContract | Component | None = None,
        *,
        title: str | None = None,
        **options: Unpack[Options],
    ) -> HtmlReport:
        """The review page of this system against a specification: by default, the one that its file names."""
        design, name = self._specified(specification)
        return design.html_report(name, title=title, **options)

    def _specified(self, specification: IoContract | Component | None) -> tuple[Design, str]:
        """A design in which this system refines `specification`, if that is given, and its name there."""
        core, name = self._built()
        if specification is None:
            return Design(core), name
        if not isinstance(specification, IoContract | Component):
            raise TypeError(f"a specification is a contract or a `Component`, not {specification!r}")
        core = core.copy()
        wanted = getattr(specification, "name", None) or "specification"
        [called] = _unique_names([(wanted, specification)], taken=set(core.names())).values()
        if isinstance(specification, IoContract):
            core.define_contract(called, specification._core)
        else:
            # Its units must agree with those of the parts.
            shared = [one._shared for _, one in self._definitions() if not isinstance(one, IoContract)]
            Shared.joined([*shared, specification._shared]).add_to(core)
            specification._define(core, called)
        core.specify(name, called)
        return Design(core), name

    def _repr_html_(self) -> str:
        try:
            design, name = self._built()
            return design.to_html(name, {"timeout": _DISPLAY_SECONDS})
        except (PactiError, ValueError) as refusal:
            # A system that is still being built is often wrong, and showing it must not fail.
            return f"<pre>{escape(repr(self))} cannot be drawn: {escape(str(refusal))}</pre>"

    def to_dot(self) -> str:
        """The parts and wires for Graphviz."""
        design, name = self._built()
        return design.to_dot(name)

    def to_mermaid(self) -> str:
        """The parts and wires as a Mermaid flowchart."""
        design, name = self._built()
        return design.to_mermaid(name)

    def __getstate__(self) -> tuple[Any, ...]:
        parts = [(name, *part) for name, part in self._parts.items()]
        ours = ("name", "_outputs", "_assume", "_params", "_parts", "_design", "_repeats", "_shared")
        attributes = {key: value for key, value in vars(self).items() if key not in ours}
        fields = self.name, self._outputs, self._assume, self._params, parts, self._design, attributes
        if _has_ids_or_description(self._assume, self.description):
            return _PICKLE_WITH_IDS, *fields, self._repeats, tuple(self._shared)
        del attributes["description"]
        if self._repeats or any(self._shared):
            return _PICKLE_REPEATING, *fields, self._repeats, tuple(self._shared)
        return _PICKLE, *fields

    def __setstate__(self, state: Any) -> None:
        fields = fields_of(state, _PICKLE_WITH_IDS, "system")
        self.name, self._outputs, self._assume, self._params, parts, self._design, attributes, *of_version_2 = fields
        self._repeats, shared = of_version_2 or ({}, Shared.of())
        self._shared = Shared(*shared)
        self._parts = {name: (part, wires, params) for name, part, wires, params in parts}
        vars(self).update({"description": None} | attributes)

    def __repr__(self) -> str:
        return f"<System {self.name}>"


_Definition = IoContract | Component | System


def _only_loaded_design(definitions: list[tuple[str, _Definition]]) -> Design | None:
    """The design that the loaded systems among these come from, if there are any."""
    loaded = {id(one._design): one._design for _, one in definitions if isinstance(one, System) and one._design}
    if len(loaded) > 1:
        raise IncompatibleArgsError("the loaded parts must come from one `Design`; a file can include several")
    return next(iter(loaded.values()), None)


def _unique_names(definitions: list[tuple[str, _Definition]], taken: set[str]) -> dict[int, str]:
    """The name of each definition in one design, by its `id`. A loaded system is there already, under its own."""
    names = {}
    for position, (name, definition) in enumerate(definitions):
        if isinstance(definition, System) and definition._design:
            name = definition.name
        else:
            while name in taken:
                name = f"{name}_{position}"
        names[id(definition)] = name
        taken.add(name)
    return names
