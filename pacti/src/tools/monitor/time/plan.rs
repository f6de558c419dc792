//! What is checked on each row of a log over time.
//!
//! A part with early guarantees is two units, as it is two instances in a static netlist: the first assumes nothing of
//! the present step. A wire that is not logged is a gap in every row.

use std::ops::Range;

use pacti_core::syntax::{Expr, Node, Temporal};
use pacti_core::theory::Notation;
use pacti_core::time::{Conjunct, TimedContract, present_vars};
use pacti_core::{Operand, Rational, Role, Var};
use rustc_hash::FxHashSet;

use super::lower::{Lean, Lowering, due_and_done, is_choice_of_integers};
use super::premises::Finder;
use super::reach::Reaches;
use super::streams::Streams;
use crate::backend::{Attribution, Timed, TimedSystem};
use crate::design::Item;
use crate::model::{Error, Options, list, warning_budget};
use crate::operations::time::verify;
use crate::tools::monitor::formula::Compiler;
use crate::tools::monitor::plan::{Check, Plan, Unit, Wires};

/// What a check of a term over time has besides.
pub(in crate::tools::monitor) struct TimedTerm {
    /// The first step at which it is in force.
    pub(super) start: u64,
    /// How many steps it looks back.
    pub(super) reach: u64,
    /// The slots of all the wires that it reads, at any step.
    pub(super) wires: Vec<usize>,
    /// Those of its check's slots in which what went wrong in an earlier row can still show.
    pub(super) lasting: Vec<usize>,
    /// What a breach shows: its wires, definitions and look-backs, each by name and with its slot.
    pub(in crate::tools::monitor) shown: Vec<(Var, usize)>,
    /// A wire that it reads and the log lacks.
    pub(in crate::tools::monitor) unlogged: Option<Var>,
    /// One that keeps a part upstream of it from being judged.
    pub(in crate::tools::monitor) unlogged_upstream: Option<Var>,
}

/// The parts of `item` and its specification, over time.
pub(crate) fn timed_system(item: &Item, options: &Options) -> Result<TimedSystem, Error> {
    match item {
        Item::System(system) => system.timed_with_specification(options),
        Item::Contract(contract) => {
            let mut only = Timed::of(contract)?;
            only.label.name.get_or_insert_with(|| "the contract".into());
            Ok(TimedSystem { outputs: contract.outputs().to_vec(), ..TimedSystem::of_parts([only]) })
        }
    }
}

/// The ports that some term of `contract` reads.
fn mentioned(contract: &TimedContract) -> impl Iterator<Item = &Var> {
    let conjuncts = contract.conjuncts(Role::Assumption).iter().chain(contract.conjuncts(Role::Guarantee));
    conjuncts.flat_map(|conjunct| contract.ports_read(&conjunct.tree, false))
}

pub(in crate::tools::monitor) fn wires(system: &TimedSystem) -> Wires {
    let contracts = || system.operands().map(|(_, contract)| contract);
    let specified = system.specification.iter().flat_map(|top| mentioned(&top.contract));
    Wires::among(
        contracts().flat_map(TimedContract::ports),
        contracts().flat_map(mentioned).collect(),
        system.system.parts.iter().flat_map(TimedContract::outputs).collect(),
        system.outputs.iter().chain(specified),
    )
}

impl Plan {
    /// The plan for a log of `system` that has the wires `logged`.
    pub(in crate::tools::monitor) fn over_time(
        system: &TimedSystem,
        logged: &[Var],
        tolerance: &Rational,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut plan = Self { vars: logged.to_vec(), is_over_time: true, ..Self::default() };
        let mut streams = Streams::after(logged.iter().cloned());
        for wire in system.operands().flat_map(|(_, contract)| contract.ports()) {
            streams.slot(wire);
        }
        plan.readers = vec![Vec::new(); streams.width()];
        for (operand, contract) in system.operands() {
            options.budget().check()?;
            let lowering = Lowering::new(contract, tolerance, &mut streams);
            let reaches = Reaches::new(contract);
            let is_eased = !tolerance.is_zero();
            Planner { plan: &mut plan, system, operand, contract, lowering, reaches, is_eased }.add_units();
        }
        plan.streams = streams;
        plan.look_upstream();

        let unlogged = wires(system).optional.into_iter().filter(|wire| plan.streams.slots[wire] >= logged.len());
        let unlogged: Vec<Var> = unlogged.collect();
        if !unlogged.is_empty() {
            let names = list(unlogged.iter().map(Var::name));
            plan.notes.push(format!("the log lacks {names}; over time, a term that needs such a wire is left open"));
        }
        if system.specification.is_some() && !tolerance.is_zero() {
            let modestly = options.clone().with_budget(warning_budget(options.budget())).with_compliance(false);
            plan.is_proved = verify(system, &modestly).is_ok_and(|verdict| verdict.holds());
        }
        Ok(plan)
    }

    /// Tells each term what the parts upstream of it mean for its blame.
    fn look_upstream(&mut self) {
        let remembers = self.downstream(|unit| self.terms_of(unit).any(|term| term.reach > 0).then_some(()));
        let unlogged = self.downstream(|unit| self.terms_of(unit).find_map(|term| term.unlogged.clone()));
        for Check { slots, over_time, .. } in &mut self.checks {
            let Some(term) = over_time else { continue };
            term.lasting = slots.iter().copied().filter(|&slot| term.reach > 0 || remembers[slot].is_some()).collect();
            term.unlogged_upstream = slots.iter().find_map(|&slot| unlogged[slot].clone());
        }
    }

    pub(super) fn terms_of(&self, unit: &Unit) -> impl Iterator<Item = &TimedTerm> {
        let checks = unit.assumptions.clone().chain(unit.guarantees.clone());
        checks.filter_map(|check| self.checks[check].over_time.as_ref())
    }

    /// For each wire, the `mark` of a unit upstream of it, if one has any.
    fn downstream<M: Clone>(&self, mark: impl Fn(&Unit) -> Option<M>) -> Vec<Option<M>> {
        let mut marks = vec![None; self.readers.len()];
        // Readers come after drivers, so from the end the nearest mark gets to a wire first.
        for (position, unit) in self.units.iter().enumerate().rev() {
            let Some(own) = mark(unit) else { continue };
            let mut pending = vec![position];
            while let Some(position) = pending.pop() {
                for &slot in &self.units[position].outputs {
                    if marks[slot].is_none() {
                        marks[slot] = Some(own.clone());
                        pending.extend(&self.readers[slot]);
                    }
                }
            }
        }
        marks
    }
}

/// Adds one part, or the specification, to a plan.
struct Planner<'a> {
    plan: &'a mut Plan,
    system: &'a TimedSystem,
    operand: Operand,
    contract: &'a TimedContract,
    lowering: Lowering<'a>,
    reaches: Reaches<'a>,
    is_eased: bool,
}

impl Planner<'_> {
    fn add_units(mut self) {
        let contract = self.contract;
        let is_specification = self.operand == Operand::Specification;
        let has_early = !contract.delayed().is_empty();
        let (delayed, reacting): (Vec<&Var>, Vec<&Var>) =
            contract.outputs().iter().partition(|output| contract.delayed().contains(output));

        // A part's early unit comes before its other one, and that of the specification last of all.
        let next = self.plan.units.len();
        let [early_at, late_at] =
            if is_specification { [next + 1, next] } else { [next, next + usize::from(has_early)] };
        let assumptions = self.add_checks(Role::Assumption, false, late_at);
        let guarantees = self.add_checks(Role::Guarantee, false, late_at);
        let late = Unit { assumptions, guarantees, outputs: self.slots(reacting), excused_by: None };
        let guarantees = self.add_checks(Role::Guarantee, true, early_at);
        let early = Unit { assumptions: 0..0, guarantees, outputs: self.slots(delayed), excused_by: Some(late_at) };

        if is_specification {
            self.plan.specification = Some(late);
            self.plan.early_specification = has_early.then_some(early);
        } else {
            for slot in self.slots(contract.inputs()) {
                self.plan.readers[slot].extend(early_at..=late_at);
            }
            early.outputs.iter().for_each(|&slot| self.plan.readers[slot].push(late_at));
            self.plan.units.extend(has_early.then_some(early));
            self.plan.units.push(late);
        }
        self.lowering.finish();
    }

    fn slots<'v>(&self, wires: impl IntoIterator<Item = &'v Var>) -> Vec<usize> {
        wires.into_iter().map(|wire| self.lowering.streams.slots[wire]).collect()
    }

    /// Adds the conjuncts of `role` that are early, or the others, for the unit at the position `unit`.
    fn add_checks(&mut self, role: Role, is_early: bool, unit: usize) -> Range<usize> {
        let start = self.plan.checks.len();
        let conjuncts = self.contract.conjuncts(role).iter().enumerate();
        for (index, conjunct) in conjuncts.filter(|(_, conjunct)| conjunct.is_early == is_early) {
            if role == Role::Guarantee {
                let lean = if self.is_eased { Lean::To(false) } else { Lean::Neither };
                let place = [unit, self.plan.checks.len()];
                Finder::add(&conjunct.tree, place, lean, &mut self.lowering, &mut self.plan.premises);
            }
            let check = self.check(role, index, conjunct);
            self.plan.checks.push(check);
        }
        start..self.plan.checks.len()
    }

    fn check(&mut self, role: Role, index: usize, Conjunct { tree, start, .. }: &Conjunct) -> Check {
        let contract = self.contract;
        let wires = contract.ports_read(tree, false);
        let is_logged = |wire: &&Var| self.lowering.streams.slots[*wire] < self.plan.vars.len();
        let unlogged = wires.iter().copied().find(|wire| !is_logged(wire)).cloned();
        let term = TimedTerm {
            start: (*start).into(),
            reach: self.reaches.of(tree),
            wires: self.slots(wires.iter().copied()),
            lasting: Vec::new(),
            shown: self.shown(tree),
            unlogged,
            unlogged_upstream: None,
        };
        // What a part put out earlier only says what it may be given, and is not upstream of its assumption.
        let traced = wires.into_iter().filter(|wire| role == Role::Guarantee || !contract.outputs().contains(wire));
        let slots = self.slots(traced);

        let exact = self.lowering.lower(tree, Lean::Neither);
        let loose = self.is_eased.then(|| self.lowering.lower(tree, Lean::To(true)));
        let compiler = Compiler { slots: &self.lowering.streams.slots, outputs: contract.outputs().iter().collect() };
        Check {
            formula: compiler.condition(loose.as_ref().unwrap_or(&exact)),
            exact: self.is_eased.then(|| compiler.condition(&exact)),
            slots,
            citation: self.system.cite(&contract.cite(self.operand, role, index)),
            over_time: Some(term),
        }
    }

    /// The present variables and the outermost look-backs of `tree`, each with its slot.
    fn shown(&mut self, tree: &Expr) -> Vec<(Var, usize)> {
        let mut pieces: Vec<Expr> = Vec::new();
        present_vars(tree, &mut |var| pieces.push(Node::Var(var.clone()).into()));
        outermost_look_backs(tree, &mut pieces);
        let equated = tree.as_same_mode().and_then(|([left, _], _)| left.modes());
        let mode = equated.map(|modes| Var::new("").with_modes(modes.clone()));
        let mut seen = FxHashSet::default();
        let mut shown = Vec::new();
        for piece in pieces {
            let stream = self.lowering.stream(&piece, Lean::Neither);
            if seen.insert(stream.clone()) {
                let var = match &mode {
                    // A choice among names has the modes of what it is equated with.
                    Some(mode) if is_choice_of_integers(&piece) => {
                        mode.renamed(&piece.write(Some(mode), Notation::Exact))
                    }
                    _ => piece.as_variable(stream.sort()),
                };
                shown.push((var, self.lowering.streams.slot(&stream)));
            }
        }
        shown
    }
}

fn outermost_look_backs(tree: &Expr, found: &mut Vec<Expr>) {
    match &tree.node {
        Node::Time(Temporal::Responds(steps), operands) => {
            let sides = due_and_done(&operands[0], &operands[1], *steps);
            sides.iter().for_each(|side| outermost_look_backs(side, found));
        }
        Node::Time(function, _) if !matches!(function, Temporal::At(_)) => found.push(tree.clone()),
        _ => tree.operands().for_each(|operand| outermost_look_backs(operand, found)),
    }
}
