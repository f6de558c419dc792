//! What is checked on each row, given which wires a log has.

use std::ops::Range;

use pacti_core::syntax::nearest;
use pacti_core::{Assembly, Operand, Rational, Role, Term, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Compiler, Formula};
use super::group::{groups, together};
use super::tolerance::{eased, normal_form};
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
                Self { parts, specification: specification.map(Typed::from), outputs: netlist.outputs().to_vec() }
            }
        })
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
    pub(super) fn of(item: &Item, options: &Options) -> Result<Self, Error> {
        simplest_for_design!(least_theory(item, options), options, T => {
            let Subject::<T> { parts, specification, outputs } = Subject::of(item, options)?;
            let mut inner: FxHashSet<&Var> = parts.iter().flat_map(|part| part.contract.outputs()).collect();
            for outer in outputs.iter().chain(specification.iter().flat_map(mentioned)) {
                inner.remove(outer);
            }
            let mut unlisted: FxHashSet<&Var> = parts.iter().chain(&specification).flat_map(mentioned).collect();
            let wires = parts.iter().chain(&specification).flat_map(|typed| typed.contract.vars());
            let (optional, required) = wires.filter(|var| unlisted.remove(var)).cloned().partition(|var| inner.contains(var));
            Ok(Self { required, optional })
        })
    }

    /// The variables that `columns` name, and for each column the position of its variable among them.
    pub(super) fn bind(&self, columns: &[&str]) -> Result<(Vec<Var>, Vec<Option<usize>>), Error> {
        let known: FxHashMap<&str, &Var> =
            self.required.iter().chain(&self.optional).map(|var| (var.name(), var)).collect();
        let (mut logged, mut slots, mut seen) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (position, name) in columns.iter().enumerate() {
            slots.push(known.get(name).map(|_| logged.len()));
            let Some(&var) = known.get(name) else { continue };
            if let Some(first) = seen.insert(var, position) {
                return Err(Error::invalid(format!("columns {} and {} are both `{var}`", first + 1, position + 1)));
            }
            logged.push(var.clone());
        }
        let missing: Vec<&str> = self.required.iter().filter(|var| !seen.contains_key(var)).map(Var::name).collect();
        let Some(&first) = missing.first() else { return Ok((logged, slots)) };
        let spare = || columns.iter().copied().filter(|name| !known.contains_key(name) && !name.is_empty());
        let with_unit =
            |name: &&str| name.strip_prefix(first).is_some_and(|rest| rest.starts_with([' ', '(', '[', '_', '/']));
        let hint = match spare().find(with_unit).or_else(|| nearest(first, spare())) {
            Some(near) => format!("; is `{near}` meant for `{first}`?"),
            None if spare().next().is_some() => format!("; the other columns are {}", list(spare())),
            None => String::new(),
        };
        Err(Error::invalid(format!("there is no column for {}{hint}", list(missing.iter().copied()))))
    }
}

pub(super) struct Check {
    pub(super) formula: Formula,
    /// The same without the tolerance, if there is one.
    pub(super) exact: Option<Formula>,
    pub(super) slots: Vec<usize>,
    pub(super) citation: Citation,
}

/// One that can be blamed: a part, a group of parts that the log cannot tell apart, or the specification.
pub(super) struct Unit {
    /// Positions in [`Plan::checks`].
    pub(super) assumptions: Range<usize>,
    pub(super) guarantees: Range<usize>,
    pub(super) outputs: Vec<usize>,
    /// For a group, the units of its parts, which hold what can be checked of each alone.
    pub(super) members: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Plan {
    /// The variable in each slot.
    pub(super) vars: Vec<Var>,
    pub(super) checks: Vec<Check>,
    /// Drivers before readers, and a group after its parts.
    pub(super) units: Vec<Unit>,
    pub(super) specification: Option<Unit>,
    /// For each slot, the units that read it.
    pub(super) readers: Vec<Vec<usize>>,
    /// Whether the design is known to meet its specification, and so cannot be what a tolerance makes it seem to break.
    pub(super) is_proved: bool,
    pub(super) notes: Vec<String>,
}

impl Plan {
    pub(super) fn new(item: &Item, logged: Vec<Var>, tolerance: &Rational, options: &Options) -> Result<Self, Error> {
        let slots: FxHashMap<Var, usize> = logged.iter().cloned().zip(0..).collect();
        let budget = options.budget();
        simplest_for_design!(least_theory(item, options), options, T => {
            let Subject::<T> { parts, specification, .. } = Subject::of(item, options)?;
            let mut groups = groups(&parts, &slots);
            if !groups.is_empty() && T::THEORY == Theory::Poly && options.theory().is_none() {
                // A convex composition may have to assume more than the parts do, and would then raise false alarms.
                return Err(Error::invalid("hiding a wire needs unions").needing(Some(Theory::Union)));
            }
            let readers = vec![Vec::new(); logged.len()];
            let mut plan = Self { vars: logged.clone(), readers, ..Self::default() };
            let mut units = Vec::new();
            for (position, part) in parts.iter().enumerate() {
                units.push(plan.units.len());
                plan.add(part, Vec::new(), &slots, tolerance)?;
                if let Some(members) = groups.remove(&position) {
                    let group: Vec<_> = members.iter().map(|&at| &parts[at]).collect();
                    let (whole, note) = together(&group, &slots, tolerance, budget)?;
                    plan.notes.push(note);
                    plan.add(&whole, members.iter().map(|&at| units[at]).collect(), &slots, &Rational::ZERO)?;
                }
            }
            if let Some(top) = &specification {
                plan.specification = Some(plan.unit(top, &slots, tolerance)?);
                let verified = || Assembly::new(&unlabelled(&parts)).verify(&top.contract, &warning_budget(budget));
                plan.is_proved = !tolerance.is_zero() && verified().is_ok_and(|found| found.verdict.holds());
            }
            Ok(plan)
        })
    }

    fn add<T: Backend>(
        &mut self,
        typed: &Typed<T>,
        members: Vec<usize>,
        slots: &FxHashMap<Var, usize>,
        tolerance: &Rational,
    ) -> Result<(), Error> {
        let unit = Unit { members, ..self.unit(typed, slots, tolerance)? };
        for slot in typed.contract.inputs().iter().filter_map(|var| slots.get(var)) {
            self.readers[*slot].push(self.units.len());
        }
        self.units.push(unit);
        Ok(())
    }

    /// Compiles the terms whose variables are logged. No guarantee binds unless all assumptions can be seen to hold.
    fn unit<T: Backend>(
        &mut self,
        typed: &Typed<T>,
        slots: &FxHashMap<Var, usize>,
        tolerance: &Rational,
    ) -> Result<Unit, Error> {
        let (attribution, contract) = (Operands::parts(std::slice::from_ref(typed)), &typed.contract);
        let compiler = Compiler { slots, outputs: contract.outputs().iter().collect() };
        let mut compile = |role: Role, terms: &[T::Term]| {
            let start = self.checks.len();
            for (index, term) in terms.iter().enumerate() {
                let Some(slots) = term.vars().map(|var| slots.get(var).copied()).collect() else { continue };
                let citation = attribution.cite(&contract.cite(Operand::Part(0), role, index));
                let formula = |expr| {
                    compiler.formula(expr).ok_or_else(|| Error::invalid(format!("`{term}` cannot be monitored")))
                };
                let normal = normal_form(term, contract.outputs())?;
                let exact = (!tolerance.is_zero()).then(|| formula(&normal)).transpose()?;
                self.checks.push(Check {
                    formula: formula(&eased(&normal, tolerance, &|_| false))?,
                    exact,
                    slots,
                    citation,
                });
            }
            Ok::<_, Error>(start..self.checks.len())
        };
        let assumptions = compile(Role::Assumption, contract.assumptions())?;
        let seen = assumptions.len() == contract.assumptions().len();
        let guarantees = compile(Role::Guarantee, if seen { contract.guarantees() } else { &[] })?;
        let outputs = contract.outputs().iter().filter_map(|var| slots.get(var).copied()).collect();
        Ok(Unit { assumptions, guarantees, outputs, members: Vec::new() })
    }
}
