//! What is checked on each row, given which wires a log has.

use std::ops::Range;

use pacti_core::syntax::nearest;
use pacti_core::{Assembly, Operand, Rational, Role, Term, Var};
use pacti_system::Timing;
use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Compiler, Formula};
use super::group::{Group, joined, note};
use super::time::{self, Premise, Streams, TimedTerm, timed_system};
use super::tolerance::{eased, normal_form, unmonitorable};
use crate::backend::{Attribution, Backend, Operands, Typed, simplest_for_design};
use crate::design::Item;
use crate::model::{Citation, Error, Options, Theory, list, warning_budget};
use crate::operations::unlabelled;

/// The variables that a log must have, and those that it may.
#[derive(Debug, Clone)]
pub(super) struct Wires {
    pub(super) required: Vec<Var>,
    pub(super) optional: Vec<Var>,
}

/// The contracts that a log is held against.
struct Subject<T: Backend> {
    parts: Vec<Typed<T>>,
    specification: Option<Typed<T>>,
    outputs: Vec<Var>,
}

impl<T: Backend> Subject<T> {
    fn of(item: &Item, options: &Options) -> Result<Self, Error> {
        Ok(match item {
            Item::Contract(contract) => {
                let mut only = Typed::of(contract)?;
                only.label.name.get_or_insert_with(|| "the contract".into());
                Self { parts: vec![only], specification: None, outputs: contract.outputs().to_vec() }
            }
            Item::System(system) => {
                let (netlist, specification) = system.flatten::<T>(options)?;
                let part = |part: &pacti_system::Instance<T>| {
                    let mut typed = Typed::from(part.clone());
                    typed.label.name = Some(part.path().into());
                    typed
                };
                let parts = netlist.parts().iter().map(part).collect();
                Self {
                    parts,
                    specification: specification.map(|top| top.converted),
                    outputs: netlist.outputs().to_vec(),
                }
            }
        })
    }

    fn wires(&self) -> Wires {
        let contracts = || self.parts.iter().chain(&self.specification);
        Wires::among(
            contracts().flat_map(|typed| typed.contract.vars()),
            contracts().flat_map(mentioned).collect(),
            self.parts.iter().flat_map(|part| part.contract.outputs()).collect(),
            self.outputs.iter().chain(self.specification.iter().flat_map(mentioned)),
        )
    }
}

pub(super) fn timing(item: &Item) -> Timing {
    match item {
        Item::Contract(contract) if contract.is_over_time() => Timing::OverTime,
        Item::Contract(_) => Timing::Static,
        Item::System(system) => system.timing_with_specification(),
    }
}

fn least_theory(item: &Item, options: &Options) -> Theory {
    match item {
        Item::Contract(contract) => contract.theory(),
        Item::System(system) => system.least_theory(options),
    }
}

pub(super) fn mentioned<T: Backend>(typed: &Typed<T>) -> impl Iterator<Item = &Var> {
    typed.contract.assumptions().iter().chain(typed.contract.guarantees()).flat_map(Term::vars)
}

impl Wires {
    /// Those of `ports` that are `mentioned`. One is optional if it is `driven` by a part and not `visible` outside.
    pub(super) fn among<'v>(
        ports: impl Iterator<Item = &'v Var>,
        mut mentioned: FxHashSet<&'v Var>,
        mut driven: FxHashSet<&'v Var>,
        visible: impl Iterator<Item = &'v Var>,
    ) -> Self {
        for outer in visible {
            driven.remove(outer);
        }
        let wires = ports.filter(|var| mentioned.remove(var));
        let (optional, required) = wires.cloned().partition(|var| driven.contains(var));
        Self { required, optional }
    }

    pub(super) fn of(item: &Item, options: &Options) -> Result<Self, Error> {
        if timing(item) == Timing::OverTime {
            return Ok(time::wires(&timed_system(item, options)?));
        }
        simplest_for_design!(least_theory(item, options), options, T => Subject::<T>::of(item, options).map(|subject| subject.wires()))
    }

    /// The variables that `columns` name, and for each column the position of its variable among them.
    pub(super) fn bind(&self, columns: &[&str]) -> Result<(Vec<Var>, Vec<Option<usize>>), Error> {
        let known: FxHashMap<&str, &Var> =
            self.required.iter().chain(&self.optional).map(|var| (var.name(), var)).collect();
        let mut logged = Vec::new();
        let mut slots = Vec::new();
        let mut seen = FxHashMap::default();
        for (position, name) in columns.iter().enumerate() {
            slots.push(known.get(name).map(|_| logged.len()));
            let Some(&var) = known.get(name) else { continue };
            if let Some(first) = seen.insert(var, position) {
                return Err(Error::invalid(format!("columns {} and {} are both `{var}`", first + 1, position + 1)));
            }
            logged.push(var.clone());
        }
        let missing: Vec<&str> = self.required.iter().filter(|var| !seen.contains_key(var)).map(Var::name).collect();
        if missing.is_empty() {
            return Ok((logged, slots));
        }
        let spare: Vec<&str> =
            columns.iter().copied().filter(|name| !known.contains_key(name) && !name.is_empty()).collect();
        Err(no_column(&missing, &spare))
    }
}

/// The error for required variables that have no column, given the `spare` columns that name no variable.
fn no_column(missing: &[&str], spare: &[&str]) -> Error {
    let first = missing[0];
    let spare = || spare.iter().copied();
    let with_unit =
        |name: &&str| name.strip_prefix(first).is_some_and(|rest| rest.starts_with([' ', '(', '[', '_', '/']));
    let hint = match spare().find(with_unit).or_else(|| nearest(first, spare())) {
        Some(near) => format!("; is `{near}` meant for `{first}`?"),
        None if spare().next().is_some() => format!("; the other columns are {}", list(spare())),
        None => String::new(),
    };
    Error::invalid(format!("there is no column for {}{hint}", list(missing.iter().copied())))
}

/// One term, ready to be evaluated.
pub(super) struct Check {
    pub(super) formula: Formula,
    /// The same without the tolerance, if there is one.
    pub(super) exact: Option<Formula>,
    pub(super) slots: Vec<usize>,
    pub(super) citation: Citation,
    pub(super) over_time: Option<TimedTerm>,
}

/// One that can be blamed: a part, or the specification. It has the terms that a row settles on its own.
pub(super) struct Unit {
    /// Positions in [`Plan::checks`].
    pub(super) assumptions: Range<usize>,
    pub(super) guarantees: Range<usize>,
    pub(super) outputs: Vec<usize>,
    /// If its guarantees are early, the unit that has their part's assumptions, by its place in [`Plan::all_units`].
    pub(super) excused_by: Option<usize>,
}

/// A number for each wire that some term mentions.
pub(super) struct Slots {
    /// Their positions in a row.
    pub(super) logged: FxHashMap<Var, usize>,
    /// These come after those that are logged.
    missing: FxHashMap<Var, usize>,
}

impl Slots {
    fn new<T: Backend>(logged: &[Var], parts: &[Typed<T>]) -> Self {
        let logged: FxHashMap<Var, usize> = logged.iter().cloned().zip(0..).collect();
        let mut missing = FxHashMap::default();
        for var in parts.iter().flat_map(mentioned).filter(|var| !logged.contains_key(var)) {
            let next = logged.len() + missing.len();
            missing.entry(var.clone()).or_insert(next);
        }
        Self { logged, missing }
    }

    pub(super) fn of(&self, var: &Var) -> Option<usize> {
        self.logged.get(var).or_else(|| self.missing.get(var)).copied()
    }

    pub(super) fn is_missing(&self, var: &Var) -> bool {
        self.missing.contains_key(var)
    }
}

#[derive(Default)]
pub(super) struct Plan {
    /// The variable in each slot that is logged.
    pub(super) vars: Vec<Var>,
    pub(super) checks: Vec<Check>,
    /// One for each part, drivers before readers.
    pub(super) units: Vec<Unit>,
    pub(super) specification: Option<Unit>,
    /// The early guarantees of the specification, if it has `delayed` outputs.
    pub(super) early_specification: Option<Unit>,
    /// For each slot, logged or missing, the units that read it.
    pub(super) readers: Vec<Vec<usize>>,
    /// Whether the design is known to meet its specification, and so cannot be what a tolerance makes it seem to break.
    pub(super) is_proved: bool,
    pub(super) notes: Vec<String>,
    /// Whether a row is a step.
    pub(super) is_over_time: bool,
    pub(super) streams: Streams,
    pub(super) premises: Vec<Premise>,
}

impl Plan {
    /// The plan for the terms that a row settles on its own, and the groups that have all the others.
    pub(super) fn new(
        item: &Item,
        logged: Vec<Var>,
        tolerance: &Rational,
        options: &Options,
    ) -> Result<(Self, Vec<Group>), Error> {
        let timing = timing(item);
        if timing != Timing::OverTime {
            let (mut plan, groups) = simplest_for_design!(least_theory(item, options), options, T => {
                Self::of(&Subject::<T>::of(item, options)?, &logged, tolerance, options)
            })?;
            plan.is_over_time = timing == Timing::Delayed;
            // A group solves for one row at a time. That cannot tell if a missing wire excused a guarantee a row ago.
            let mut members = groups.iter().flat_map(|group| &group.members);
            let excusing: FxHashSet<usize> = plan.units.iter().filter_map(|unit| unit.excused_by).collect();
            if !members.any(|member| !member.assumptions.is_empty() && excusing.contains(&member.unit)) {
                return Ok((plan, groups));
            }
        }
        Ok((Self::over_time(&timed_system(item, options)?, &logged, tolerance, options)?, Vec::new()))
    }

    /// The units of the parts, and then those of the specification.
    pub(super) fn all_units(&self) -> impl Iterator<Item = &Unit> {
        self.units.iter().chain(&self.specification).chain(&self.early_specification)
    }

    /// The one at `position` among [all units](Self::all_units).
    pub(super) fn unit(&self, position: usize) -> &Unit {
        self.all_units().nth(position).expect("only units have positions")
    }

    /// A part with `delayed` outputs is two of `parts` with one name. The one that has no inputs is the early one.
    fn pair_halves<T: Backend>(&mut self, parts: &[Typed<T>]) {
        let mut firsts = FxHashMap::default();
        for (position, part) in parts.iter().enumerate() {
            let Some(first) = firsts.insert(&part.label.name, position) else { continue };
            match [first, position].map(|half| parts[half].contract.inputs().is_empty()) {
                [true, _] => self.units[first].excused_by = Some(position),
                [_, true] => self.units[position].excused_by = Some(first),
                _ => {}
            }
        }
    }

    fn of<T: Backend>(
        subject: &Subject<T>,
        logged: &[Var],
        tolerance: &Rational,
        options: &Options,
    ) -> Result<(Self, Vec<Group>), Error> {
        let parts = &subject.parts;
        let slots = Slots::new(logged, parts);
        let readers = vec![Vec::new(); slots.logged.len() + slots.missing.len()];
        let mut plan = Self { vars: logged.to_vec(), readers, ..Self::default() };
        for (position, part) in parts.iter().enumerate() {
            for slot in part.contract.inputs().iter().filter_map(|var| slots.of(var)) {
                plan.readers[slot].push(position);
            }
            let unit = plan.add_unit(part, &slots, tolerance)?;
            plan.units.push(unit);
        }
        plan.pair_halves(parts);
        if let Some(top) = &subject.specification {
            plan.specification = Some(plan.add_unit(top, &slots, tolerance)?);
            let budget = warning_budget(options.budget());
            let verified = || Assembly::new(&unlabelled(parts)).verify(&top.contract, &budget);
            plan.is_proved = !tolerance.is_zero() && verified().is_ok_and(|found| found.verdict.holds());
        }
        let mut groups = Vec::new();
        for members in joined(parts, &slots) {
            options.budget().check()?;
            plan.notes.push(note(parts, &members, &slots));
            groups.push(Group::new(parts, &members, &slots, tolerance)?);
        }
        Ok((plan, groups))
    }

    /// Adds the checks of `typed`, and gives its unit.
    fn add_unit<T: Backend>(&mut self, typed: &Typed<T>, slots: &Slots, tolerance: &Rational) -> Result<Unit, Error> {
        let start = self.checks.len();
        self.checks.extend(checks_of(typed, Role::Assumption, &slots.logged, tolerance)?);
        let assumptions = start..self.checks.len();
        // No guarantee binds on its own unless all assumptions can be seen to hold.
        if assumptions.len() == typed.contract.assumptions().len() {
            self.checks.extend(checks_of(typed, Role::Guarantee, &slots.logged, tolerance)?);
        }
        let guarantees = assumptions.end..self.checks.len();
        let outputs = typed.contract.outputs().iter().filter_map(|var| slots.of(var)).collect();
        Ok(Unit { assumptions, guarantees, outputs, excused_by: None })
    }
}

/// A check for each term of `role` whose variables are all `logged`.
pub(super) fn checks_of<T: Backend>(
    typed: &Typed<T>,
    role: Role,
    logged: &FxHashMap<Var, usize>,
    tolerance: &Rational,
) -> Result<Vec<Check>, Error> {
    let contract = &typed.contract;
    let attribution = Operands::parts(std::slice::from_ref(typed));
    let compiler = Compiler { slots: logged, outputs: contract.outputs().iter().collect() };
    let mut checks = Vec::new();
    for (index, term) in contract.terms(role).iter().enumerate() {
        let Some(slots) = term.vars().map(|var| logged.get(var).copied()).collect() else { continue };
        let citation = attribution.cite(&contract.cite(Operand::Part(0), role, index));
        let normal = normal_form(term, contract.outputs())?;
        let exact = compiler.formula(&normal).ok_or_else(|| unmonitorable(term))?;
        checks.push(if tolerance.is_zero() {
            Check { formula: exact, exact: None, slots, citation, over_time: None }
        } else {
            let loose = eased(&normal, tolerance, &|_| false);
            let formula = compiler.formula(&loose).ok_or_else(|| unmonitorable(term))?;
            Check { formula, exact: Some(exact), slots, citation, over_time: None }
        });
    }
    Ok(checks)
}
