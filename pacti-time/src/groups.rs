//! Proving a large system one group of parts at a time, so that the time is in proportion to its size.
//!
//! A group is a loop of parts, or one part that is on none. Each is proved alone, from the ranges of its inputs, and
//! hands on the ranges of its outputs. What that leaves open is proved of the parts upstream of it, all together.

use pacti_core::syntax::{Expr, Node};
use pacti_core::time::{Constraint, TimedContract};
use pacti_core::{Budget, Rational, Role, Undecided, Var};
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Allowance, Supremum};
use crate::machine::Machine;
use crate::search::bounds::{Template, least};
use crate::search::{Argument, Knowledge, Outcome, confirm, search, within_share, work_limit};
use crate::{Proof, Reasoner};

/// A system of at most so many parts is searched whole.
const FEW_PARTS: usize = 8;
/// The work that one group may take, for each of its parts.
const WORK_PER_PART: u64 = 400_000;
/// A range that is handed on is rounded outwards to this many digits, so that numbers do not grow along a chain.
const DIGITS: u32 = 18;

/// A proof that no run fails, if there is one by groups. The last of `contracts` is the specification.
pub(crate) fn prove(
    contracts: &[TimedContract],
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<Option<Proof>, Undecided> {
    let Some((specification, parts)) = contracts.split_last().filter(|(_, parts)| parts.len() > FEW_PARTS) else {
        return Ok(None);
    };
    // A range holds only where the present assumptions do, which an early guarantee cannot count on.
    if specification.conjuncts(Role::Guarantee).iter().any(|guarantee| guarantee.is_early) {
        return Ok(None);
    }
    let mut walk = Walk::new(parts, specification, reasoner, budget);
    let groups = walk.groups();
    if groups.len() == 1 {
        return Ok(None);
    }
    groups.iter().try_for_each(|group| walk.take(group))?;
    walk.finish()
}

/// The groups so far, and what has been proved of them.
struct Walk<'a> {
    parts: &'a [TimedContract],
    specification: &'a TimedContract,
    reasoner: &'a Reasoner,
    budget: &'a Budget,
    drivers: FxHashMap<&'a Var, usize>,
    /// What holds of each wire at every step: the specification's assumptions that mention it, or its range.
    facts: FxHashMap<&'a Var, Vec<Expr>>,
    /// The parts whose assumptions could not be proved within their group.
    open: Vec<usize>,
    /// Whether each part is open, or downstream of one that is. Its ranges then rest on what is not yet proved.
    is_in_doubt: Vec<bool>,
    proof: Proof,
}

impl<'a> Walk<'a> {
    fn new(
        parts: &'a [TimedContract],
        specification: &'a TimedContract,
        reasoner: &'a Reasoner,
        budget: &'a Budget,
    ) -> Self {
        let driven = parts.iter().enumerate().flat_map(|(at, part)| part.outputs().iter().map(move |wire| (wire, at)));
        let drivers: FxHashMap<&Var, usize> = driven.collect();
        let inputs: FxHashSet<&Var> = specification.inputs().iter().collect();
        let mut facts: FxHashMap<&Var, Vec<Expr>> = FxHashMap::default();
        for assumption in specification.conjuncts(Role::Assumption) {
            let wires = assumption.tree.vars();
            if wires.iter().all(|wire| inputs.contains(wire)) {
                wires.into_iter().for_each(|wire| facts.entry(wire).or_default().push(assumption.tree.clone()));
            }
        }
        let proof = Proof { invariant: Vec::new(), from: 0, depth: 0 };
        let is_in_doubt = vec![false; parts.len()];
        Self { parts, specification, reasoner, budget, drivers, facts, open: Vec::new(), is_in_doubt, proof }
    }

    /// The positions of the parts that drive the inputs of the one at `position`.
    fn upstream(&self, position: usize) -> impl Iterator<Item = usize> {
        self.parts[position].inputs().iter().filter_map(|wire| self.drivers.get(wire).copied())
    }

    /// The groups, each after those that drive its inputs.
    fn groups(&self) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.parts.len(), self.parts.len());
        let nodes: Vec<_> = self.parts.iter().map(|_| graph.add_node(())).collect();
        for position in 0..self.parts.len() {
            graph.extend_with_edges(self.upstream(position).map(|driver| (nodes[position], nodes[driver])));
        }
        // Tarjan's method recurses, which a long chain would not survive.
        let groups = petgraph::algo::kosaraju_scc(&graph).into_iter();
        groups.map(|group| group.into_iter().map(|node| node.index()).collect()).collect()
    }

    /// The contract that assumes the facts about `wires`, and guarantees nothing.
    fn environment<'w>(&self, wires: impl Iterator<Item = &'w Var>) -> TimedContract {
        let facts: Vec<&Expr> = wires.filter_map(|wire| self.facts.get(wire)).flatten().collect();
        let mut seen = FxHashSet::default();
        let inputs = facts.iter().flat_map(|fact| fact.vars()).filter(|wire| seen.insert(*wire)).cloned().collect();
        let assumptions = facts.into_iter().map(|fact| Constraint::from(fact.clone())).collect();
        TimedContract::new([inputs, Vec::new()], Vec::new(), Vec::new(), [assumptions, Vec::new()])
    }

    /// Proves the assumptions of `group` if it can, and hands on the ranges of its outputs.
    fn take(&mut self, group: &[usize]) -> Result<(), Undecided> {
        let parts = self.parts;
        let members = || group.iter().map(|&position| &parts[position]);
        let environment = self.environment(members().flat_map(TimedContract::inputs));
        let outputs: Vec<&Var> = members().flat_map(TimedContract::outputs).filter(|it| !it.is_finite()).collect();
        let trees: Vec<Expr> = outputs.iter().map(|&wire| Node::Var(wire.clone()).into()).collect();
        let mut contracts: Vec<&TimedContract> = members().collect();
        contracts.push(&environment);
        let mut machine = Machine::new(&contracts, &trees, self.reasoner, self.budget)?;

        let mut templates = Template::of_registers(&machine);
        // For each end of each output, the position of its template. An output that is remembered has one already.
        let mut ends = Vec::new();
        for ((&wire, tree), signal) in outputs.iter().zip(&trees).zip(&machine.watched) {
            for template in signal.number().into_iter().flat_map(|form| Template::both(form, tree, None)) {
                let position = templates.iter().position(|other| other.form() == template.form());
                ends.push((wire, position.unwrap_or(templates.len())));
                templates.extend(position.is_none().then_some(template));
            }
        }
        let work = WORK_PER_PART * group.len() as u64;
        let mut known = Knowledge { machine: &mut machine, reasoner: self.reasoner, lemmas: Vec::new() };
        let bounds = match known.machine.circuit.is_linear() {
            true => within_share(least(&known, &templates, 1, &Allowance::new(work, self.budget)))?.unwrap_or_default(),
            false => Vec::new(),
        };
        let lemmas: Vec<_> =
            templates.iter().zip(&bounds).filter_map(|(it, bound)| it.lemma(bound, 1, known.machine)).collect();
        let mut claims = Vec::new();
        let mut ranges = Vec::new();
        for (wire, position) in ends {
            if let Some(Supremum::AtMost(limit)) = bounds.get(position).map(|bound| bound.always()) {
                let (claim, tree) = templates[position].at_most(&shortened(limit), known.machine);
                claims.push(claim);
                ranges.push((wire, tree));
            }
        }

        // Most often the bounds alone are a proof, and the theory says so at once.
        let mut argument = Argument { lemmas: lemmas.clone(), from: known.machine.horizon, depth: 1 };
        let mut is_proved = attempt(confirm(known.machine, &argument, &claims, self.reasoner, self.budget))?.is_some();
        if !is_proved {
            known.lemmas = lemmas;
            if let Some(Outcome::Holds(found)) = attempt(search(&mut known, work, self.budget))? {
                argument.lemmas.extend(found.lemmas);
                argument = Argument { lemmas: argument.lemmas, depth: found.depth.max(1), ..found };
                is_proved = attempt(confirm(&machine, &argument, &claims, self.reasoner, self.budget))?.is_some();
            }
        }
        let is_in_doubt =
            !is_proved || group.iter().flat_map(|&it| self.upstream(it)).any(|driver| self.is_in_doubt[driver]);
        group.iter().for_each(|&position| self.is_in_doubt[position] = is_in_doubt);
        if !is_proved {
            self.open.extend(group);
            return Ok(());
        }
        self.add(argument.to_proof());
        for (wire, range) in ranges {
            if !argument.lemmas.iter().any(|lemma| lemma.tree.is_same(&range)) {
                self.proof.invariant.push(range.clone());
            }
            self.facts.entry(wire).or_default().push(range);
        }
        Ok(())
    }

    fn add(&mut self, part: Proof) {
        self.proof.invariant.extend(part.invariant);
        self.proof.from = self.proof.from.max(part.from);
        self.proof.depth = self.proof.depth.max(part.depth);
    }

    /// The whole proof, if the specification's guarantees and the open assumptions can be proved too.
    fn finish(mut self) -> Result<Option<Proof>, Undecided> {
        let specification = self.specification;
        let guarantees = specification.conjuncts(Role::Guarantee).iter();
        let read = guarantees.flat_map(|guarantee| specification.ports_read(&guarantee.tree, false));
        let drivers: Vec<usize> = read.filter_map(|wire| self.drivers.get(wire).copied()).collect();
        // The parts nearest to what is open are tried first, and then ever more of those upstream.
        let mut slice: Vec<usize> = Vec::new();
        let mut is_taken = vec![false; self.parts.len()];
        let mut take = |slice: &mut Vec<usize>, position: usize| {
            slice.extend((!std::mem::replace(&mut is_taken[position], true)).then_some(position));
        };
        self.open.iter().chain(&drivers).for_each(|&position| take(&mut slice, position));
        let mut expanded = 0;
        loop {
            let is_whole_cone = expanded == slice.len();
            if slice.len() == self.parts.len() {
                return Ok(None);
            }
            let work = if is_whole_cone { work_limit(self.budget) } else { WORK_PER_PART * slice.len() as u64 };
            if let Some(proof) = self.prove_slice(&slice, work)? {
                self.add(proof);
                return Ok(Some(self.proof));
            }
            let wanted = 4 * slice.len();
            if is_whole_cone {
                return Ok(None);
            }
            while expanded < slice.len() && slice.len() < wanted {
                self.upstream(slice[expanded]).for_each(|driver| take(&mut slice, driver));
                expanded += 1;
            }
        }
    }

    /// A proof that the parts of `slice` meet the specification, given the ranges that are beyond doubt.
    fn prove_slice(&self, slice: &[usize], work: u64) -> Result<Option<Proof>, Undecided> {
        let members = || slice.iter().map(|&position| &self.parts[position]);
        let is_proved = |wire: &&Var| self.drivers.get(wire).is_some_and(|&driver| !self.is_in_doubt[driver]);
        let mut seen = FxHashSet::default();
        let wires = members().flat_map(TimedContract::ports).filter(is_proved).filter(|wire| seen.insert(*wire));
        let ranges = self.environment(wires);
        let own = self.specification;
        let ports = [own.ports().chain(ranges.inputs()).cloned().collect(), Vec::new()];
        let assumptions = [own.constraints(Role::Assumption), ranges.constraints(Role::Assumption)].concat();
        let constraints = [assumptions, own.constraints(Role::Guarantee)];
        let specification = TimedContract::new(ports, Vec::new(), own.definitions().to_vec(), constraints);

        let contracts: Vec<&TimedContract> = members().chain([&specification]).collect();
        let mut machine = Machine::new(&contracts, &[], self.reasoner, self.budget)?;
        let mut known = Knowledge { machine: &mut machine, reasoner: self.reasoner, lemmas: Vec::new() };
        let Some(Outcome::Holds(argument)) = attempt(search(&mut known, work, self.budget))? else { return Ok(None) };
        let is_confirmed = attempt(confirm(&machine, &argument, &[], self.reasoner, self.budget))?.is_some();
        Ok(is_confirmed.then(|| argument.to_proof()))
    }
}

fn shortened(limit: &Rational) -> Rational {
    if limit.denominator().bits() > 64 { limit.round_up(DIGITS) } else { limit.clone() }
}

/// The result, or none if the attempt came to nothing. Only the end of the time, or cancellation, is an error.
pub(crate) fn attempt<R>(result: Result<R, Undecided>) -> Result<Option<R>, Undecided> {
    match result {
        Ok(found) => Ok(Some(found)),
        // How many steps of a part of the system were safe says nothing of the whole.
        Err(Undecided::Unproved { cause, .. }) => attempt(Err(*cause)),
        Err(reason @ (Undecided::Timeout | Undecided::Cancelled)) => Err(reason),
        Err(_) => Ok(None),
    }
}
