//! What is checked on each row, given which wires a log has.

use std::ops::Range;

use pacti_core::syntax::nearest;
use pacti_core::{Assembly, Budget, Failure, Operand, Rational, Role, Term, Var};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Compiler, Formula};
use crate::contract::Typed;
use crate::error::{Cast, Operands, list};
use crate::theory::{Backend, simplest};
use crate::{Citation, Error, Item, Options, Theory};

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

fn least_theory(item: &Item) -> Theory {
    if let Item::Contract(contract) = item { contract.theory() } else { Theory::Poly }
}

fn mentioned<T: Backend>(typed: &Typed<T>) -> impl Iterator<Item = &Var> {
    typed.contract.assumptions().iter().chain(typed.contract.guarantees()).flat_map(Term::vars)
}

impl Wires {
    pub(super) fn of(item: &Item, options: &Options) -> Result<Self, Error> {
        simplest!(least_theory(item), options, T => {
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
    pub(super) tolerance: Rational,
    pub(super) notes: Vec<String>,
}

impl Plan {
    pub(super) fn new(item: &Item, logged: Vec<Var>, tolerance: &Rational, options: &Options) -> Result<Self, Error> {
        let slots: FxHashMap<Var, usize> = logged.iter().cloned().zip(0..).collect();
        let compiler = Compiler { slots: &slots, tolerance };
        simplest!(least_theory(item), options, T => {
            let Subject::<T> { parts, specification, .. } = Subject::of(item, options)?;
            let mut groups = groups(&parts, &slots);
            if !groups.is_empty() && T::THEORY == Theory::Poly && options.theory().is_none() {
                // A convex composition may have to assume more than the parts do, and would then raise false alarms.
                return Err(Error::invalid("hiding a wire needs unions").needing(Some(Theory::Union)));
            }
            let readers = vec![Vec::new(); logged.len()];
            let mut plan = Self { vars: logged.clone(), readers, tolerance: tolerance.clone(), ..Self::default() };
            let mut units = Vec::new();
            for (position, part) in parts.iter().enumerate() {
                units.push(plan.units.len());
                plan.add(part, Vec::new(), &compiler, options.budget())?;
                if let Some(members) = groups.remove(&position) {
                    let whole = plan.compose(&members.iter().map(|&at| &parts[at]).collect::<Vec<_>>(), &slots, options.budget())?;
                    plan.add(&whole, members.iter().map(|&at| units[at]).collect(), &compiler, options.budget())?;
                }
            }
            plan.specification = specification.map(|top| plan.unit(&top, &compiler, options.budget())).transpose()?;
            Ok(plan)
        })
    }

    fn add<T: Backend>(
        &mut self,
        typed: &Typed<T>,
        members: Vec<usize>,
        compiler: &Compiler,
        budget: &Budget,
    ) -> Result<(), Error> {
        let unit = Unit { members, ..self.unit(typed, compiler, budget)? };
        for slot in typed.contract.inputs().iter().filter_map(|var| compiler.slots.get(var)) {
            self.readers[*slot].push(self.units.len());
        }
        self.units.push(unit);
        Ok(())
    }

    /// Compiles the terms whose variables are logged. No guarantee binds unless all assumptions can be seen to hold.
    fn unit<T: Backend>(&mut self, typed: &Typed<T>, compiler: &Compiler, budget: &Budget) -> Result<Unit, Error> {
        let (cast, contract) = (Operands::parts(std::slice::from_ref(typed)), &typed.contract);
        let mut compile = |role: Role, terms: &[T::Term]| {
            let start = self.checks.len();
            for (index, term) in terms.iter().enumerate() {
                if let Some(slots) = term.vars().map(|var| compiler.slots.get(var).copied()).collect() {
                    let citation = cast.cite(&contract.cite(Operand::Part(0), role, index));
                    self.checks.push(Check { formula: compiler.term::<T>(term, budget)?, slots, citation });
                }
            }
            Ok::<_, Error>(start..self.checks.len())
        };
        let assumptions = compile(Role::Assumption, contract.assumptions())?;
        let seen = assumptions.len() == contract.assumptions().len();
        let guarantees = compile(Role::Guarantee, if seen { contract.guarantees() } else { &[] })?;
        let outputs = contract.outputs().iter().filter_map(|var| compiler.slots.get(var).copied()).collect();
        Ok(Unit { assumptions, guarantees, outputs, members: Vec::new() })
    }

    /// What `parts` do together, as seen on the wires that are logged.
    fn compose<T: Backend>(
        &mut self,
        parts: &[&Typed<T>],
        slots: &FxHashMap<Var, usize>,
        budget: &Budget,
    ) -> Result<Typed<T>, Error> {
        let contracts: Vec<_> = parts.iter().map(|part| part.contract.clone()).collect();
        let (logged, hidden): (Vec<Var>, Vec<Var>) =
            contracts.iter().flat_map(|part| part.outputs()).cloned().partition(|var| slots.contains_key(var));
        let names: Vec<String> = parts.iter().map(|part| part.label.name_at(0)).collect();
        let (hidden, quoted) = (list(hidden.iter().map(Var::name)), list(names.iter().map(String::as_str)));
        let whole = Assembly::new(&contracts).compose_onto(&logged, budget).map_err(|failure| match failure {
            Failure::Undecided(reason) => Error::Undecided(reason),
            other => Error::invalid(format!("the log lacks {hidden}, and {quoted} cannot be judged without: {other}")),
        })?;
        let how = if whole.is_tightest() { "" } else { ", by a contract that may not be the tightest" };
        self.notes.push(match names.len() {
            1 => format!("the log lacks {hidden}, so {quoted} is judged on its other wires{how}"),
            _ => format!("the log lacks {hidden}, so {quoted} are judged together{how}"),
        });
        let mut whole = Typed::from(whole.into_contract());
        let name = match &names[..] {
            [first, _, _, _, .., last] => format!("{first} + … + {last}"),
            few => few.join(" + "),
        };
        whole.label.name = Some(name.into());
        Ok(whole)
    }
}

/// The sets of parts that are joined by wires which matter and are not logged, each under its last part.
fn groups<T: Backend>(parts: &[Typed<T>], slots: &FxHashMap<Var, usize>) -> FxHashMap<usize, Vec<usize>> {
    let hidden: FxHashSet<&Var> = parts.iter().flat_map(mentioned).filter(|var| !slots.contains_key(var)).collect();
    let (mut joined, mut first, mut affected) = (UnionFind::new(parts.len()), FxHashMap::default(), Vec::new());
    for (position, part) in parts.iter().enumerate() {
        for var in part.contract.vars().filter(|var| hidden.contains(var)) {
            joined.union(*first.entry(var).or_insert(position), position);
            affected.push(position);
        }
    }
    affected.dedup();
    let mut groups: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for position in affected {
        groups.entry(joined.find_mut(position)).or_default().push(position);
    }
    groups.into_values().map(|members| (members[members.len() - 1], members)).collect()
}
