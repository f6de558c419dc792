//! What is known and what is owed at each step, and how much of it the missing part sees.

use std::cell::RefCell;
use std::rc::Rc;

use pacti_core::syntax::{Expr, Node};
use pacti_core::time::{Conjunct, Definition, TimedContract, present_vars};
use pacti_core::{Cited, Role, Term, Theory, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Hole;
use super::early::EarlyPaths;
use crate::System;
use crate::compose::functions::functions;
use crate::window::{self, Clock, Memories, stamp, unstamp};

pub(super) type Terms<T> = Vec<<T as Theory>::Term>;

/// Something that must hold at a step.
pub(super) struct Goal<T: Theory> {
    pub(super) terms: Terms<T>,
    /// How many of the step's facts it may rest on.
    pub(super) known: usize,
    /// The conjunct that it is: a contract's position, a list and a position in that. None if it was derived.
    pub(super) conjunct: Option<(usize, Role, usize)>,
}

/// One step of a run.
pub(super) struct Step<T: Theory> {
    /// What the environment and the known parts keep to, in the order in which it comes to be known.
    pub(super) facts: Terms<T>,
    /// How many of the facts hold whatever the missing part does at this step.
    pub(super) before: usize,
    /// The assumptions of the parts that act before the missing one. Only its earlier moves can help with them.
    pub(super) prior_goals: Vec<Goal<T>>,
    /// The assumptions of the other parts, and then the guarantees of the specification.
    pub(super) goals: Vec<Goal<T>>,
    /// Those of the facts that hold, once the early goals do, even if the specification's assumptions fail at this step.
    pub(super) early_facts: Terms<T>,
    /// The goals on the [`EarlyPaths`]. They rest on the early facts.
    pub(super) early_goals: Vec<Goal<T>>,
}

impl<T: Theory> Step<T> {
    pub(super) fn facts_before(&self) -> &[T::Term] {
        &self.facts[..self.before]
    }
}

/// The known parts and the specification, as the opponents of a missing part.
pub(super) struct Arena<'a, T: Theory> {
    system: &'a System,
    pub(super) specification: &'a TimedContract,
    pub(super) hole: &'a Hole,
    /// The parts and then the specification, with their definitions apart.
    pub(super) written: Vec<TimedContract>,
    /// The same with no look-back without end.
    bounded: Vec<TimedContract>,
    pub(super) memories: Memories,
    order: Order,
    pub(super) early: EarlyPaths,
    /// The wires that the missing part works out rather than reads, and the definitions over them.
    pub(super) mirrors: Vec<Definition>,
    /// The definitions that it knows from the past alone.
    seen_early: FxHashSet<String>,
    /// The inputs and definitions whose present value the missing part knows when it acts.
    seen_now: FxHashSet<String>,
    /// The ports and definitions whose earlier values it knows.
    seen_later: FxHashSet<String>,
    /// An input whose present value is withheld, since it is not settled until the missing part has acted.
    pub(super) late_input: Option<Var>,
    /// The step from which all steps are alike.
    pub(super) settled: u32,
    steps: RefCell<FxHashMap<u32, Rc<Step<T>>>>,
}

impl<'a, T: Theory> Arena<'a, T> {
    pub(super) fn new(system: &'a System, specification: &'a TimedContract, hole: &'a Hole) -> Self {
        let written = system.apart(Some(specification));
        let mut memories = Memories::new(&written);
        let bounded: Vec<TimedContract> = written.iter().map(|contract| memories.bounded(contract)).collect();
        let order = Order::new(&system.parts, specification, hole);

        let name = |var: &Var| var.name().to_owned();
        let mut seen_early = FxHashSet::default();
        let readable = hole.inputs.iter().filter(|input| order.settled_before.contains(input));
        let mut seen_now: FxHashSet<String> = readable.map(name).collect();
        let mut seen_later: FxHashSet<String> = hole.inputs.iter().chain(&hole.outputs).map(name).collect();
        // A definition over the missing part's own ports is one that it can work out for itself.
        for contract in &bounded {
            for definition in contract.definitions() {
                let reads_only = |seen: &FxHashSet<String>, present_only| {
                    contract.ports_read(&definition.tree, present_only).iter().all(|port| seen.contains(port.name()))
                };
                if reads_only(&seen_later, false) {
                    seen_later.insert(name(&definition.var));
                    if reads_only(&seen_now, true) {
                        seen_now.insert(name(&definition.var));
                    }
                    if contract.ports_read(&definition.tree, true).is_empty() {
                        seen_early.insert(name(&definition.var));
                    }
                }
            }
        }
        let late_input = hole.inputs.iter().find(|input| !order.settled_before.contains(input)).cloned();
        let settled = bounded.iter().flat_map(TimedContract::trees).map(window::settled).max().unwrap_or(0);
        let steps = RefCell::default();
        Self {
            system,
            specification,
            hole,
            written,
            bounded,
            memories,
            order,
            early: EarlyPaths::new(&system.parts, specification, hole),
            mirrors: Vec::new(),
            seen_early,
            seen_now,
            seen_later,
            late_input,
            settled,
            steps,
        }
    }

    /// This with a missing part that also knows each wire that its ports determine. None if there is no such wire.
    pub(super) fn with_mirrors(mut self) -> Option<Self> {
        let mut unseen = functions(&self.bounded[..self.system.parts.len()]);
        unseen.retain(|function| !self.seen_later.contains(function.definition.var.name()));
        let mut mirrors: Vec<Definition> = unseen.into_iter().map(|function| function.definition).collect();
        // They may read each other's past, so all are kept but those that are shown to need another wire.
        loop {
            let names: FxHashSet<Var> = mirrors.iter().map(|mirror| mirror.var.clone()).collect();
            let is_known = |var: &Var| names.contains(var) || self.seen_later.contains(var.name());
            mirrors.retain(|mirror| mirror.tree.vars().into_iter().all(is_known));
            if mirrors.len() == names.len() {
                break;
            }
        }
        for Definition { var, tree, .. } in &mirrors {
            let mut is_ready = self.order.settled_before.contains(var) || !self.wires().any(|wire| wire == var);
            present_vars(tree, &mut |read| is_ready &= self.seen_now.contains(read.name()));
            if is_ready {
                self.seen_now.insert(var.name().to_owned());
            }
            self.seen_later.insert(var.name().to_owned());
        }
        self.mirrors = mirrors;
        (!self.mirrors.is_empty()).then_some(self)
    }

    /// Whether no missing part could know more at a step, or rely on more, than one that sees all of the past here.
    pub(super) fn is_fair(&self) -> bool {
        self.late_input.is_none() && !self.order.cuts_a_loop
    }

    /// How many earlier steps could tell the missing part something of the wires that it does not read.
    pub(super) fn useful_memory(&self) -> u32 {
        let defined = self.bounded.iter().flat_map(TimedContract::definitions).map(|definition| &definition.var);
        let driven = self.system.parts.iter().flat_map(TimedContract::outputs).chain(defined);
        let unseen = driven.filter(|wire| !self.seen_later.contains(wire.name())).count();
        self.settled.max(u32::try_from(unseen).unwrap_or(u32::MAX))
    }

    /// Whether the missing part knows or sets the stamped variable when it acts at step `now`.
    pub(super) fn sees(&self, stamped: &Var, now: u32) -> bool {
        match unstamp(stamped) {
            Some((name, step)) if step < i64::from(now) => self.seen_later.contains(name),
            Some((name, step)) if step == i64::from(now) => self.seen_now.contains(name) || self.sets(stamped, now),
            _ => false,
        }
    }

    /// Whether a guarantee that the missing part owes early at step `now` may read the stamped variable.
    pub(super) fn sees_early(&self, stamped: &Var, now: u32) -> bool {
        let is_early = |name| self.seen_early.contains(name) || self.early.outputs.iter().any(|own| own.name() == name);
        self.sees(stamped, now) && unstamp(stamped).is_some_and(|(name, step)| step < i64::from(now) || is_early(name))
    }

    /// Whether the stamped variable is an output of the missing part at step `now`.
    pub(super) fn sets(&self, stamped: &Var, now: u32) -> bool {
        let is_output = |name| self.hole.outputs.iter().any(|output| output.name() == name);
        unstamp(stamped).is_some_and(|(name, step)| step == i64::from(now) && is_output(name))
    }

    pub(super) fn outputs_at(&self, now: u32) -> Vec<Var> {
        self.hole.outputs.iter().map(|output| stamp(output, now.into())).collect()
    }

    /// Every wire, some of them more than once.
    pub(super) fn wires(&self) -> impl Iterator<Item = &Var> {
        self.written.iter().flat_map(TimedContract::ports)
    }

    /// How a failure cites a conjunct, and the wires that it reads.
    pub(super) fn cite(&self, (position, role, index): (usize, Role, usize)) -> (Cited, Vec<Var>) {
        let contract = self.system.parts.get(position).unwrap_or(self.specification);
        let wires = contract.ports_read(&contract.conjuncts(role)[index].tree, false).into_iter().cloned().collect();
        (contract.cite(self.system.operand(position), role, index), wires)
    }

    /// What the specification assumes at step `now`.
    pub(super) fn assumed(&self, now: u32) -> Result<Terms<T>, Undecided> {
        let specification = &self.bounded[self.system.parts.len()];
        window::lower::<T>(&Clock::FromStart.conjuncts(specification, Role::Assumption, now.into())?)
    }

    /// The values up to step `now` of the definitions that the missing part can work out. If that step `is_late`, and so
    /// stands for all after it, first values are left out.
    pub(super) fn own_definitions(&self, now: u32, is_late: bool) -> Result<Terms<T>, Undecided> {
        let definitions = self.bounded.iter().flat_map(TimedContract::definitions);
        let own = definitions.filter(|definition| self.seen_later.contains(definition.var.name()));
        let mut terms = Vec::new();
        for equation in own.map(window::equation) {
            let first = if is_late { window::settled(&equation) } else { 0 };
            for step in first..=now {
                terms.extend(terms_at::<T>([&equation], step)?);
            }
        }
        Ok(terms)
    }

    pub(super) fn step(&self, now: u32) -> Result<Rc<Step<T>>, Undecided> {
        if let Some(step) = self.steps.borrow().get(&now) {
            return Ok(step.clone());
        }
        let step = Rc::new(self.write_out(now)?);
        self.steps.borrow_mut().insert(now, step.clone());
        Ok(step)
    }

    /// The facts of the `count` steps before step `now`, as far as the run has those.
    pub(super) fn past(&self, now: u32, count: u32) -> Result<Terms<T>, Undecided> {
        let mut facts = Vec::new();
        for earlier in now.saturating_sub(count)..now {
            facts.extend_from_slice(&self.step(earlier)?.facts);
        }
        Ok(facts)
    }

    /// The goals of the same steps. A run that has come to step `now` has kept them.
    pub(super) fn past_goals(&self, now: u32, count: u32) -> Result<Terms<T>, Undecided> {
        let mut kept = Vec::new();
        for earlier in now.saturating_sub(count)..now {
            let step = self.step(earlier)?;
            kept.extend(step.prior_goals.iter().chain(&step.goals).flat_map(|goal| &goal.terms).cloned());
        }
        Ok(kept)
    }

    fn write_out(&self, now: u32) -> Result<Step<T>, Undecided> {
        let guarantees = |position: usize, is_early: bool| {
            let conjuncts = self.bounded[position].conjuncts(Role::Guarantee).iter();
            terms_at::<T>(
                conjuncts.filter(|conjunct| conjunct.is_early == is_early).map(|conjunct| &conjunct.tree),
                now,
            )
        };
        let goals = |position: usize, role: Role, known: usize| {
            let goal = |(index, conjunct): (usize, &Conjunct)| {
                Ok(Goal {
                    terms: terms_at::<T>([&conjunct.tree], now)?,
                    known,
                    conjunct: Some((position, role, index)),
                })
            };
            self.bounded[position].conjuncts(role).iter().enumerate().map(goal).collect::<Result<Vec<_>, Undecided>>()
        };

        let mut step = Step::<T> {
            facts: self.assumed(now)?,
            before: 0,
            prior_goals: Vec::new(),
            goals: Vec::new(),
            early_facts: Vec::new(),
            early_goals: Vec::new(),
        };
        let assumed = step.facts.len();
        for contract in &self.bounded {
            step.facts.extend(window::lower::<T>(&Clock::FromStart.definitions(contract, now.into())?)?);
        }
        for position in 0..self.system.parts.len() {
            step.facts.extend(guarantees(position, true)?);
        }
        if !self.early.is_empty() {
            step.early_facts = step.facts[assumed..].to_vec();
            let in_order = self.order.upstream.iter().chain(&self.order.downstream);
            for &position in in_order.filter(|position| self.early.parts.contains(position)) {
                step.early_goals.extend(goals(position, Role::Assumption, step.early_facts.len())?);
                step.early_facts.extend(guarantees(position, false)?);
            }
            let owed = goals(self.system.parts.len(), Role::Guarantee, step.early_facts.len())?.into_iter().enumerate();
            step.early_goals
                .extend(owed.filter(|(index, _)| self.early.guarantees.contains(index)).map(|(_, goal)| goal));
        }
        for &position in &self.order.upstream {
            step.prior_goals.extend(goals(position, Role::Assumption, step.facts.len())?);
            step.facts.extend(guarantees(position, false)?);
        }
        step.before = step.facts.len();
        for &position in &self.order.downstream {
            step.goals.extend(goals(position, Role::Assumption, step.facts.len())?);
            step.facts.extend(guarantees(position, false)?);
        }
        step.goals.extend(goals(self.system.parts.len(), Role::Guarantee, step.facts.len())?);
        Ok(step)
    }
}

/// The order in which the known parts act within a step.
struct Order {
    /// Those that need nothing of the missing part's present outputs.
    upstream: Vec<usize>,
    downstream: Vec<usize>,
    /// The wires that have their present values before the missing part acts.
    settled_before: FxHashSet<Var>,
    /// Whether a part had to go before one that it reads, so that another order might prove more.
    cuts_a_loop: bool,
}

impl Order {
    fn new(parts: &[TimedContract], specification: &TimedContract, hole: &Hole) -> Self {
        let awaits = |position: usize, roles: &[Role], settled: &FxHashSet<Var>| {
            let part = &parts[position];
            let conjuncts = roles.iter().flat_map(|&role| part.conjuncts(role));
            let mut read = conjuncts.flat_map(|conjunct| part.ports_read(&conjunct.tree, true));
            read.any(|wire| !settled.contains(wire) && !part.outputs().contains(wire))
        };
        let take_ready = |waiting: &mut Vec<usize>, settled: &mut FxHashSet<Var>, taken: &mut Vec<usize>| {
            let both = [Role::Assumption, Role::Guarantee];
            while let Some(ready) = waiting.iter().position(|&position| !awaits(position, &both, settled)) {
                let position = waiting.remove(ready);
                settled.extend(parts[position].outputs().iter().cloned());
                taken.push(position);
            }
        };
        let delayed = parts.iter().flat_map(TimedContract::delayed);
        let mut settled: FxHashSet<Var> = specification.inputs().iter().chain(delayed).cloned().collect();
        let mut waiting: Vec<usize> = (0..parts.len()).collect();
        let mut upstream = Vec::new();
        take_ready(&mut waiting, &mut settled, &mut upstream);

        let mut order = Self { upstream, downstream: Vec::new(), settled_before: settled.clone(), cuts_a_loop: false };
        settled.extend(hole.outputs.iter().cloned());
        take_ready(&mut waiting, &mut settled, &mut order.downstream);
        while !waiting.is_empty() {
            // A loop is best entered at a part whose assumptions do not read round it.
            let entry = waiting.iter().position(|&position| !awaits(position, &[Role::Assumption], &settled));
            let position = waiting.remove(entry.unwrap_or(0));
            order.cuts_a_loop = true;
            order.downstream.push(position);
            settled.extend(parts[position].outputs().iter().cloned());
            take_ready(&mut waiting, &mut settled, &mut order.downstream);
        }
        order
    }
}

/// The terms that mean `trees` at step `now`.
pub(super) fn terms_at<'e, T: Theory>(
    trees: impl IntoIterator<Item = &'e Expr>,
    now: u32,
) -> Result<Terms<T>, Undecided> {
    let formulas = trees.into_iter().map(|tree| Clock::FromStart.formula(tree, now.into()));
    window::lower::<T>(&formulas.collect::<Result<Vec<_>, _>>()?)
}

/// `terms`, which speak of step `from`, as they speak of step `to`.
pub(super) fn moved<C: Term>(terms: &[C], from: u32, to: u32) -> Vec<C> {
    let restamp = |stamped: &Var| match unstamp(stamped) {
        Some((name, step)) => stamp(&stamped.renamed(name), step + i64::from(to) - i64::from(from)),
        None => stamped.clone(),
    };
    terms.iter().map(|term| term.rename(&restamp)).collect()
}

/// Those of `terms` that read nothing from before the run.
pub(super) fn within_run<C: Term>(mut terms: Vec<C>) -> Vec<C> {
    terms.retain(|term| term.vars().filter_map(unstamp).all(|(_, step)| step >= 0));
    terms
}

/// Terms that nothing meets.
pub(super) fn never<T: Theory>() -> Result<Terms<T>, Undecided> {
    window::lower::<T>(&[Node::Bool(false).into()])
}
