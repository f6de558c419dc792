//! Going through an induction, and finding for each goal the few known terms that it follows from.
//!
//! The step of the induction is made at the first step after its base. By then every step is like the next, so what
//! follows there from the last few steps alone follows at every later one.

use std::collections::BTreeSet;
use std::slice;

use pacti_core::structure::{Pruned, prune};
use pacti_core::syntax::{Expr, Node};
use pacti_core::{Budget, Role, Term, Undecided};

use super::script::{Script, Statement, Turn};
use crate::backend::Backend;
use crate::model::Theory;
use crate::operations::evidence::{Known, unless_limited};

/// How many known terms the first search for a goal's premises takes.
const NEAREST: usize = 8;
/// How many a search takes at most, as long as there is another turn to try.
const NEAR: usize = 128;
/// For each row that the budget allows, how many mentions of variables may be written out and searched in all.
const WORK_PER_ROW: usize = 4000;
/// With cases, each counts this many times.
const COST_OF_CASES: usize = 20;
/// With cases, no more premises than this are pruned one by one.
const FEW: usize = 32;
/// How many terms pruning may look at to begin with, and how many more with each goal.
const FIRST_PRUNING: usize = 50_000;
const PRUNING_PER_GOAL: usize = 2_000;

/// Gives the terms of a formula at one step.
pub(super) type Lower<Term> = fn(&Expr) -> Result<Vec<Term>, Undecided>;

/// One of the terms of a statement at some step.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ground {
    pub(super) statement: Statement,
    pub(super) step: usize,
    /// Its position among those terms.
    pub(super) row: usize,
}

/// A term that had to be shown, and known terms that entail it.
pub(super) struct Inference<Term> {
    pub(super) goal: Ground,
    pub(super) term: Term,
    pub(super) grounds: Vec<Ground>,
    pub(super) premises: Vec<Term>,
    /// Whether it is known that none of the premises can be spared.
    pub(super) is_minimal: bool,
}

/// Why one step does not fail.
pub(super) struct Moment<Term> {
    pub(super) order: Vec<Turn>,
    pub(super) inferences: Vec<Inference<Term>>,
}

/// The argument for each step of the base, and last for the step of the induction. None if a goal does not follow.
/// The depth of `script` may grow.
pub(super) fn argue<T: Backend>(
    script: &mut Script,
    lower: Lower<T::Term>,
    budget: &Budget,
) -> Result<Option<Vec<Moment<T::Term>>>, Undecided> {
    // What the search knew of the time before the steps that it assumed, or kept in a counter, a longer window shows.
    for depth in [script.depth, script.depth + script.reach() + 1] {
        script.depth = depth;
        let mut prover = Prover::<T> {
            script,
            turns: script.turns(),
            lower,
            budget,
            known: Known::new(),
            used: BTreeSet::new(),
            work: 0,
            pruning_left: FIRST_PRUNING,
        };
        if let Some(induction) = prover.induction()? {
            prover.used = induction.inferences.iter().flat_map(|it| &it.grounds).map(|it| it.statement).collect();
            return Ok(prover.base()?.map(|base| base.into_iter().chain([induction]).collect()));
        }
    }
    Ok(None)
}

struct Prover<'a, T: Backend> {
    script: &'a Script,
    turns: Vec<Turn>,
    lower: Lower<T::Term>,
    budget: &'a Budget,
    known: Known<T::Term, Ground>,
    /// The statements that the step of the induction rests on, once that has been made.
    used: BTreeSet<Statement>,
    work: usize,
    pruning_left: usize,
}

type Found<R> = Result<Option<R>, Undecided>;

impl<T: Backend> Prover<'_, T> {
    fn induction(&mut self) -> Found<Moment<T::Term>> {
        let script = self.script;
        let present = script.from + script.depth;
        (script.from..present).try_for_each(|step| self.learn(script.statements(), step))?;
        self.moment(present)
    }

    fn base(&mut self) -> Found<Vec<Moment<T::Term>>> {
        self.known = Known::new();
        (0..self.script.from + self.script.depth)
            .map(|step| self.moment(step).transpose())
            .collect::<Option<_>>()
            .transpose()
    }

    /// Shows that `step` does not fail. Afterwards, all that holds at it is known.
    fn moment(&mut self, step: usize) -> Found<Moment<T::Term>> {
        let script = self.script;
        let specification = script.specification();
        self.learn(script.definitions(), step)?;
        self.learn((0..specification).flat_map(|part| script.guarantees(part, true)), step)?;

        // Before the lemmas are owed, those that hold already still keep the reasons short.
        let is_owed = |turn: &Turn| matches!(turn, Turn::Admit(_)) || step >= script.from;
        let mut moment = Moment { order: Vec::new(), inferences: Vec::new() };
        let mut pending = self.turns.clone();
        let mut most = NEAR;
        let mut may_promise = T::THEORY != Theory::Poly;
        while pending.iter().any(is_owed) {
            let taken = moment.order.len();
            for turn in std::mem::take(&mut pending) {
                if !self.take(turn, step, if is_owed(&turn) { most } else { NEAR }, &mut moment)? {
                    pending.push(turn);
                }
            }
            if moment.order.len() > taken {
                continue;
            }
            if most == NEAR {
                most = usize::MAX;
            } else if std::mem::take(&mut may_promise) {
                self.learn_promises(&pending, step)?;
            } else {
                return Ok(None);
            }
        }
        let last = script.guarantees(specification, false);
        let Some(inferences) = self.prove(&last, step, usize::MAX)? else { return Ok(None) };
        moment.inferences.extend(inferences);
        self.learn(last, step)?;
        Ok(Some(moment))
    }

    /// Takes `turn` if each of its goals follows from at `most` so many of the terms near it.
    fn take(&mut self, turn: Turn, step: usize, most: usize, moment: &mut Moment<T::Term>) -> Result<bool, Undecided> {
        let script = self.script;
        let assumptions = |owner| script.conjuncts(owner, Role::Assumption).collect();
        let (goals, gained): (Vec<Statement>, Vec<Statement>) = match turn {
            Turn::Admit(owner) if owner == script.specification() => {
                (script.guarantees(owner, true), assumptions(owner))
            }
            Turn::Admit(owner) => (assumptions(owner), script.guarantees(owner, false)),
            Turn::Lemma(index) => (vec![Statement::Lemma(index)], Vec::new()),
        };
        let Some(inferences) = self.prove(&goals, step, most)? else { return Ok(false) };
        moment.order.push(turn);
        moment.inferences.extend(inferences);
        self.learn(goals.into_iter().chain(gained), step)?;
        Ok(true)
    }

    /// Where no part can be admitted first, it is still known that each keeps its guarantees if its assumptions hold.
    fn learn_promises(&mut self, pending: &[Turn], step: usize) -> Result<(), Undecided> {
        let script = self.script;
        for &turn in pending {
            let part = match turn {
                Turn::Admit(part) if part != script.specification() => part,
                _ => continue,
            };
            let assumptions = script.conjuncts(part, Role::Assumption).map(|it| script.formula(it, step));
            let assumed = Expr::all(assumptions.collect::<Result<Vec<_>, _>>()?);
            for guarantee in script.guarantees(part, false) {
                let promise = Node::Implies(assumed.clone().into(), script.formula(guarantee, step)?.into());
                self.learn_formula(guarantee, step, &promise.into())?;
            }
        }
        Ok(())
    }

    fn learn(&mut self, statements: impl IntoIterator<Item = Statement>, step: usize) -> Result<(), Undecided> {
        let script = self.script;
        statements.into_iter().try_for_each(|it| self.learn_formula(it, step, &script.formula(it, step)?))
    }

    fn learn_formula(&mut self, statement: Statement, step: usize, formula: &Expr) -> Result<(), Undecided> {
        let terms = (self.lower)(formula)?;
        self.count(&terms)?;
        terms.iter().enumerate().for_each(|(row, term)| self.known.add(Ground { statement, step, row }, term));
        Ok(())
    }

    fn prove(&mut self, goals: &[Statement], step: usize, most: usize) -> Found<Vec<Inference<T::Term>>> {
        let mut inferences = Vec::new();
        for &statement in goals {
            for (row, term) in (self.lower)(&self.script.formula(statement, step)?)?.into_iter().enumerate() {
                let Some(Pruned { kept, is_minimal }) = self.support(&term, most)? else { return Ok(None) };
                let grounds = kept.iter().map(|&at| self.known.terms[at].0).collect();
                let goal = Ground { statement, step, row };
                inferences.push(Inference { goal, term, grounds, premises: self.known.at(&kept), is_minimal });
            }
        }
        Ok(Some(inferences))
    }

    /// The positions of known terms that entail `goal`. The search widens, so that it costs what it touches.
    fn support(&mut self, goal: &T::Term, most: usize) -> Found<Pruned> {
        self.pruning_left += PRUNING_PER_GOAL;
        if let Some(&same) = self.known.positions.get(goal).filter(|_| goal.vars().next().is_some()) {
            return Ok(Some(Pruned { kept: vec![same], is_minimal: true }));
        }
        let mut wanted = NEAREST;
        loop {
            let near = self.known.around(goal, wanted);
            if let Some(support) = self.among(&near, goal)? {
                return Ok(Some(support));
            }
            if let Some(contradiction) = self.known.contradiction.clone() {
                return self.among(&contradiction, goal);
            }
            if near.len() < wanted || wanted >= most {
                break;
            }
            wanted *= 4;
        }
        if most < usize::MAX {
            return Ok(None);
        }
        // No term that is connected to the goal is left, so only a contradiction elsewhere can give it.
        let all: Vec<usize> = (0..self.known.terms.len()).collect();
        let support = self.among(&all, goal)?;
        self.known.contradiction = support.as_ref().map(|support| support.kept.clone());
        Ok(support)
    }

    /// Those of the terms at `positions` that `goal` needs, if they entail it.
    fn among(&mut self, positions: &[usize], goal: &T::Term) -> Found<Pruned> {
        let premises = self.known.at(positions);
        self.count(&premises)?;
        if T::THEORY == Theory::Poly {
            let needed = T::support(&premises, goal, self.budget)?;
            return Ok(needed.map(|needed| Pruned { kept: picked(positions, &needed), is_minimal: true }));
        }
        if !T::follows(&premises, slice::from_ref(goal), self.budget)? {
            return Ok(None);
        }
        // With cases, each question about a window of many steps is a search of its own.
        let positions = if positions.len() > FEW { self.by_statements(positions, goal)? } else { positions.to_vec() };
        if positions.len() > FEW {
            return Ok(Some(Pruned { kept: positions, is_minimal: false }));
        }
        let pruned = prune::<T>(&self.known.at(&positions), goal, &mut self.pruning_left, self.budget)?;
        Ok(Some(Pruned { kept: picked(&positions, &pruned.kept), ..pruned }))
    }

    /// `positions`, which entail `goal`, less those of the statements that it needs at no step. Statements that the
    /// induction has leaned on are kept untried, since they have played a role in any case.
    fn by_statements(&mut self, positions: &[usize], goal: &T::Term) -> Result<Vec<usize>, Undecided> {
        let statement = |at: &usize| self.known.terms[*at].0.statement;
        let doubtful: BTreeSet<Statement> =
            positions.iter().map(statement).filter(|it| !self.used.contains(it)).collect();
        let mut kept = positions.to_vec();
        for dropped in doubtful {
            let rest: Vec<usize> = kept.iter().copied().filter(|at| statement(at) != dropped).collect();
            let Some(left) = self.pruning_left.checked_sub(rest.len()) else { break };
            self.pruning_left = left;
            if unless_limited(T::follows(&self.known.at(&rest), slice::from_ref(goal), self.budget))? == Some(true) {
                kept = rest;
            }
        }
        Ok(kept)
    }

    fn count(&mut self, terms: &[T::Term]) -> Result<(), Undecided> {
        self.budget.check()?;
        let cost = if T::THEORY == Theory::Poly { 1 } else { COST_OF_CASES };
        self.work += cost * (1 + terms.iter().map(|term| term.vars().count()).sum::<usize>());
        let limit = self.budget.max_rows().max(1).saturating_mul(WORK_PER_ROW);
        if self.work > limit {
            return Err(Undecided::Limit { unit: "terms searched for a proof", limit });
        }
        Ok(())
    }
}

fn picked(positions: &[usize], indices: &[usize]) -> Vec<usize> {
    indices.iter().map(|&at| positions[at]).collect()
}
