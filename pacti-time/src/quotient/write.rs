//! A strategy as a short contract.
//!
//! Each step first gets a contract of its own, whose assumptions leave it a move, and which has as many terms of the
//! late steps as are right there. Then what follows from the step before is left out, and the late terms are written
//! once. What the first steps need beside them is written with `at`, unless a first value says it.

use pacti_core::syntax::{Expr, Node};
use pacti_core::theory::{Round, Rounding};
use pacti_core::time::{Constraint, Definition, TimedContract};
use pacti_core::{Budget, Role, Term, Theory, Undecided, Var};
use rustc_hash::FxHashSet;

use super::arena::{Arena, Terms, moved, terms_at, within_run};
use super::game::{Strategy, having_a_move};
use super::phrases::{first_values, has_long_number, rescaled, with_first_values, with_windows};
use crate::window::{self, unstamp};

/// The assumptions and the guarantees of one step, by [`Role`].
type Lists<T> = [Terms<T>; 2];

pub(super) struct Writer<'a, T: Theory> {
    pub(super) arena: &'a Arena<'a, T>,
    pub(super) digits: Option<u32>,
    pub(super) budget: &'a Budget,
}

/// What one list of the contract must mean at one of the first steps.
struct Wanted<T: Theory> {
    terms: Terms<T>,
    /// What the contract has said already, there and at the step before.
    given: Terms<T>,
}

impl<T: Round> Writer<'_, T> {
    /// The contract, and how many of its terms have more digits than were asked for.
    pub(super) fn contract(&self, strategy: &Strategy<T>) -> Result<(TimedContract, usize), Undecided> {
        let steps = self.step_by_step(strategy)?;
        let assumptions = self.constraints(&steps, &|now| self.wanted(&steps, now, Role::Assumption))?;
        let mut guarantees = self.constraints(&steps, &|now| self.wanted(&steps, now, Role::Guarantee))?;
        if !self.arena.early.is_empty() {
            let early = self.constraints(&steps, &|now| self.wanted_early(&steps, now, strategy, &guarantees))?;
            guarantees.extend(early);
        }
        let restored = |trees: &[Expr]| trees.iter().map(|tree| self.arena.memories.restore(tree)).collect::<Vec<_>>();
        let assumptions = restored(&assumptions);
        let guarantees = restored(&guarantees);
        let definitions = self.definitions(assumptions.iter().chain(&guarantees));
        let is_long = |tree: &&Expr| self.digits.is_some_and(|digits| has_long_number(tree, digits));
        let unrounded = assumptions.iter().chain(&guarantees).filter(is_long).count();

        let hole = self.arena.hole;
        let is_owed_early = |output: &Var| {
            let has_early_moves = strategy.0.iter().any(|position| !position.early.is_empty());
            has_early_moves && self.arena.early.outputs.contains(output)
        };
        let delayed = hole
            .outputs
            .iter()
            .filter(|output| self.arena.specification.delayed().contains(output) || is_owed_early(output));
        let constraints = [assumptions, guarantees].map(|trees| trees.into_iter().map(Constraint::from).collect());
        let ports = [hole.inputs.clone(), hole.outputs.clone()];
        Ok((TimedContract::new(ports, delayed.cloned().collect(), definitions, constraints), unrounded))
    }

    /// The lists of each step, up to two late ones.
    fn step_by_step(&self, strategy: &Strategy<T>) -> Result<Vec<Lists<T>>, Undecided> {
        let late_step = strategy.last_step();
        let late = strategy.at(late_step);
        let late_assumptions = [self.specified(late_step)?, self.supplied(late_step)?, late.entry].concat();

        let mut steps = Vec::new();
        let mut history = Vec::new();
        for now in 0..late_step {
            self.budget.check()?;
            let step = self.arena.step(now)?;
            let own = strategy.at(now);
            let known = [&history, step.facts_before()].concat();
            let mut guarantees =
                self.following(&[&known[..], &own.moves].concat(), moved(&late.moves, late_step, now))?;
            guarantees.extend(self.reduced(&own.moves, &[&known[..], &guarantees].concat())?);

            let mut assumptions = self.following(&known, moved(&late_assumptions, late_step, now))?;
            assumptions.extend(self.specified(now)?);
            assumptions
                .extend(having_a_move(self.arena, now, &guarantees, &assumptions, self.budget)?.ok_or_else(no_run)?);
            history.extend(step.facts.iter().chain(&own.moves).cloned());
            steps.push([assumptions, guarantees]);
        }
        let late = [late_assumptions, late.moves];
        let after = late.each_ref().map(|terms| moved(terms, late_step, late_step + 1));
        steps.extend([late, after]);
        Ok(steps)
    }

    /// What the specification assumes of the missing part's ports at step `now`.
    fn specified(&self, now: u32) -> Result<Terms<T>, Undecided> {
        self.assumable(&self.arena.assumed(now)?, now, &|_| true)
    }

    /// What the parts that act before it give of its present inputs. Their dynamics would only tie it to one plant.
    fn supplied(&self, now: u32) -> Result<Terms<T>, Undecided> {
        let is_input = |name: &str| self.arena.hole.inputs.iter().any(|input| input.name() == name);
        let is_present_input =
            |var: &Var| unstamp(var).is_some_and(|(name, step)| step == now.into() && is_input(name));
        self.assumable(self.arena.step(now)?.facts_before(), now, &is_present_input)
    }

    fn assumable(&self, facts: &[T::Term], now: u32, is_wanted: &dyn Fn(&Var) -> bool) -> Result<Terms<T>, Undecided> {
        // Even a part that cannot react to an input at once may assume something of it.
        let is_hidden = |var: &Var| !is_wanted(var) || !self.arena.sees(var, now + 1) || self.arena.sets(var, now);
        let exact = T::relax(facts, &[], &is_hidden, self.budget)?.ok_or_else(no_run)?.terms;
        let Some(digits) = self.digits else { return Ok(exact) };
        let mut short = Vec::new();
        for term in &exact {
            let rounded = T::round(term, &[], digits, Rounding::Outward, &exact, self.budget)?;
            short.extend(rounded.unwrap_or_else(|| vec![term.clone()]));
        }
        Ok(short)
    }

    /// Those of `terms` that are within the run and follow from `premises`.
    fn following(&self, premises: &[T::Term], terms: Terms<T>) -> Result<Terms<T>, Undecided> {
        let terms = within_run(terms);
        if T::follows(premises, &terms, self.budget)? {
            return Ok(terms);
        }
        let mut found = Vec::new();
        for term in terms {
            if T::follows(premises, std::slice::from_ref(&term), self.budget)? {
                found.push(term);
            }
        }
        Ok(found)
    }

    fn reduced(&self, terms: &[T::Term], context: &[T::Term]) -> Result<Terms<T>, Undecided> {
        T::reduce(terms, context, self.budget)?.ok_or_else(no_run)
    }

    fn wanted(&self, steps: &[Lists<T>], now: u32, role: Role) -> Result<Wanted<T>, Undecided> {
        let lists = &steps[now as usize];
        let mut given = self.given_before(steps, now)?;
        if role == Role::Guarantee {
            given.extend_from_slice(&lists[Role::Assumption as usize]);
        }
        Ok(Wanted { terms: lists[role as usize].clone(), given })
    }

    /// The early moves. They may lean on no present assumption, and only on those of the `guarantees` that are early too.
    fn wanted_early(
        &self,
        steps: &[Lists<T>],
        now: u32,
        strategy: &Strategy<T>,
        guarantees: &[Expr],
    ) -> Result<Wanted<T>, Undecided> {
        let mut given = self.given_before(steps, now)?;
        let said = terms_at::<T>(guarantees, now)?;
        given.extend(said.into_iter().filter(|term| term.vars().all(|var| self.arena.sees_early(var, now))));
        Ok(Wanted { terms: strategy.at(now).early, given })
    }

    /// What holds at step `now` before anything is assumed there.
    fn given_before(&self, steps: &[Lists<T>], now: u32) -> Result<Terms<T>, Undecided> {
        let is_late = now as usize == steps.len() - 1;
        let mut given = self.arena.own_definitions(now, is_late)?;
        if let Some(before) = now.checked_sub(1) {
            given.extend(steps[before as usize].concat());
        }
        Ok(given)
    }

    /// Constraints over time that mean what is `wanted` at each of `steps`.
    fn constraints(
        &self,
        steps: &[Lists<T>],
        wanted: &dyn Fn(u32) -> Result<Wanted<T>, Undecided>,
    ) -> Result<Vec<Expr>, Undecided> {
        let last = steps.len() as u32 - 1;
        let first_steps = (0..last).map(wanted).collect::<Result<Vec<_>, _>>()?;
        let late = wanted(last)?;
        let late = self.reduced(&late.terms, &late.given)?;

        let plain = self.raised(&late, last)?;
        let mut trees = Vec::new();
        for tree in &plain {
            let short = with_windows(tree);
            trees.push(match self.last_misfit(&short, &first_steps)? {
                None => short,
                Some(_) => self
                    .last_misfit(tree, &first_steps)?
                    .map_or(tree.clone(), |misfit| window::from_step(misfit + 1, tree.clone())),
            });
        }
        let left_over = self.give_first_values(&plain, &mut trees, &first_steps)?;

        let mut constraints = window::joined(trees);
        for (now, terms) in (0..).zip(left_over).filter(|(_, terms)| !terms.is_empty()) {
            // These are for one step alone, so they may lean on the whole run before it.
            let earlier = steps[..now as usize].iter().flatten().flatten();
            let so_far: Terms<T> = earlier.chain(&first_steps[now as usize].given).cloned().collect();
            let terms = self.reduced(&terms, &so_far)?;
            let lines = window::joined(self.raised(&terms, now)?);
            constraints.extend(lines.into_iter().map(|line| window::at(now, line)));
        }
        Ok(constraints)
    }

    /// Gives first values to those of `trees` that then say more of what is wanted, and returns what each of the first
    /// steps still lacks. `plain` has each tree with no first value.
    fn give_first_values(
        &self,
        plain: &[Expr],
        trees: &mut [Expr],
        first_steps: &[Wanted<T>],
    ) -> Result<Vec<Terms<T>>, Undecided> {
        let count = |left_over: &[Terms<T>]| left_over.iter().flatten().flat_map(T::split).count();
        let mut left_over = self.left_over(trees, first_steps)?;
        for first in first_values(&self.arena.written) {
            for (position, tree) in plain.iter().enumerate().filter(|(_, tree)| tree.start() > 0) {
                let started = with_windows(&with_first_values(tree, &first));
                if count(&left_over) == 0 || self.last_misfit(&started, first_steps)?.is_some() {
                    continue;
                }
                let replaced = std::mem::replace(&mut trees[position], started);
                let less = self.left_over(trees, first_steps)?;
                if count(&less) < count(&left_over) { left_over = less } else { trees[position] = replaced }
            }
        }
        Ok(left_over)
    }

    /// The last of the first steps at which `tree` says more than is wanted.
    fn last_misfit(&self, tree: &Expr, first_steps: &[Wanted<T>]) -> Result<Option<u32>, Undecided> {
        for (now, Wanted { terms, given }) in first_steps.iter().enumerate().rev() {
            let said = terms_at::<T>([tree], now as u32)?;
            let is_listed = said.iter().all(|term| terms.contains(term));
            if !is_listed && !T::follows(&[&terms[..], given].concat(), &said, self.budget)? {
                return Ok(Some(now as u32));
            }
        }
        Ok(None)
    }

    /// What is wanted at each of the first steps, and not said by `trees`.
    fn left_over(&self, trees: &[Expr], first_steps: &[Wanted<T>]) -> Result<Vec<Terms<T>>, Undecided> {
        let lacking = |(now, wanted): (u32, &Wanted<T>)| {
            self.reduced(&wanted.terms, &[&wanted.given[..], &terms_at::<T>(trees, now)?].concat())
        };
        (0..).zip(first_steps).map(lacking).collect()
    }

    fn raised(&self, terms: &[T::Term], now: u32) -> Result<Vec<Expr>, Undecided> {
        let trees = window::raise::<T>(terms, &self.arena.hole.outputs, now.into())?;
        Ok(trees.iter().map(|tree| rescaled(tree, self.digits)).collect())
    }

    /// The mirrors and the operands' definitions that `trees` use, perhaps through others.
    fn definitions<'e>(&self, trees: impl Iterator<Item = &'e Expr>) -> Vec<Definition> {
        let Arena { written, mirrors, memories, .. } = self.arena;
        let mut all: Vec<Definition> = written.iter().flat_map(TimedContract::definitions).cloned().collect();
        all.retain(|definition| mirrors.iter().all(|mirror| mirror.var != definition.var));
        all.extend(mirrors.iter().map(|mirror| Definition { tree: memories.restore(&mirror.tree), ..mirror.clone() }));
        let mut used = FxHashSet::default();
        let mut pending: Vec<Expr> = trees.cloned().collect();
        while let Some(tree) = pending.pop() {
            match &tree.node {
                Node::Var(var) if used.insert(var.clone()) => {
                    pending
                        .extend(all.iter().find(|definition| definition.var == *var).map(|found| found.tree.clone()));
                }
                _ => pending.extend(tree.operands().cloned()),
            }
        }
        all.into_iter().filter(|definition| used.contains(&definition.var)).collect()
    }
}

fn no_run() -> Undecided {
    let reason = "the known parts and the specification's assumptions come to a step at which they allow nothing";
    Undecided::Unknown(reason.to_owned())
}
