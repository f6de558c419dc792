//! What the whole must assume of its inputs, so that each part's assumptions hold.
//!
//! At first it assumes only what the parts assume of the inputs. A proof for all steps then shows, with whatever
//! invariant it takes, that this is enough; or a failing run names the assumption for which more must be asked.

use pacti_core::syntax::Expr;
use pacti_core::time::TimedContract;
use pacti_core::{Failure, Operand, Role, Theory, Undecided, Violation};
use rustc_hash::FxHashSet;

use super::Composer;
use super::body::Body;
use super::secure::Securer;
use crate::Verification;

/// After so many failing runs, something is asked for all the remaining assumptions at once.
const MOST_ROUNDS: usize = 8;

/// An assumption of a part: the position of the part, and its own.
pub(super) type Goal = (usize, usize);

/// What the whole assumes.
pub(super) struct Assumed {
    pub(super) body: Body,
    /// Whether no weaker assumptions about the inputs would do.
    pub(super) is_weakest: bool,
    /// Whether it has more than what the parts assume of the inputs.
    pub(super) is_derived: bool,
    /// The longest run that showed that more had to be asked.
    pub(super) failure: Option<Box<Violation>>,
}

impl Composer<'_> {
    pub(super) fn assumptions<T: Theory>(&self) -> Result<Assumed, Failure> {
        let (body, mut open) = self.hoisted()?;
        let mut assumed = Assumed { body, is_weakest: true, is_derived: false, failure: None };
        let securer = Securer::new(self);
        let mut rounds = 0;
        let mut was_asked = FxHashSet::default();
        while !open.is_empty() || rounds > 0 {
            let specification = self.contract(&assumed.body, Vec::new(), Vec::new());
            let violation = match self.system.verify(&specification, self.reasoner, self.budget) {
                Ok(Verification::Holds(_)) => break,
                Ok(Verification::Fails(violation)) => violation,
                // What cannot be proved may still be asked for.
                Err(Failure::Undecided(_)) if !open.is_empty() && self.budget.check().is_ok() => {
                    for goal in std::mem::take(&mut open) {
                        self.ask::<T>(goal, &securer, &mut assumed)?;
                    }
                    continue;
                }
                Err(failure) => return Err(failure),
            };
            let Operand::Part(part) = violation.term.operand else { return Err(Failure::Unmet(violation)) };
            let goal = (part, violation.term.index);
            open.retain(|other| *other != goal);
            if !was_asked.insert(goal) || !self.ask::<T>(goal, &securer, &mut assumed)? {
                return Err(securer.refusal::<T>(goal, violation, &assumed.body));
            }
            if assumed.failure.as_ref().is_none_or(|known| known.trace.len() < violation.trace.len()) {
                assumed.failure = Some(violation);
            }
            rounds += 1;
            if rounds == MOST_ROUNDS {
                for goal in std::mem::take(&mut open) {
                    self.ask::<T>(goal, &securer, &mut assumed)?;
                }
            }
        }
        Ok(assumed)
    }

    /// The assumptions that the environment alone can keep, and the others.
    fn hoisted(&self) -> Result<(Body, Vec<Goal>), Undecided> {
        let mut conjuncts = Vec::new();
        let mut open = Vec::new();
        for (position, part) in self.parts.iter().enumerate() {
            for (index, assumption) in part.conjuncts(Role::Assumption).iter().enumerate() {
                let present = part.ports_read(&assumption.tree, true);
                let all = part.ports_read(&assumption.tree, false);
                let is_input = |port: &&_| !self.drivers.contains_key(*port);
                // An earlier output may bound the present inputs, as it does in a handshake.
                let answers_outputs = !present.is_empty()
                    && present.iter().all(is_input)
                    && all.iter().all(|port| self.ports.contains(*port));
                if answers_outputs || all.iter().all(is_input) {
                    conjuncts.push(assumption.tree.clone());
                } else {
                    open.push((position, index));
                }
            }
        }
        let body = Body::reading(conjuncts, self.parts.iter().flat_map(TimedContract::definitions));
        Ok((body.substituted(&[], self.budget)?, open))
    }

    /// Adds to `assumed` what secures `goal`. False if nothing was found.
    fn ask<T: Theory>(&self, goal: Goal, securer: &Securer, assumed: &mut Assumed) -> Result<bool, Undecided> {
        let tree = &self.parts[goal.0].conjuncts(Role::Assumption)[goal.1].tree;
        let request = match self.over_inputs(tree) {
            Some(exact) => exact.substituted(&[], self.budget)?,
            None => {
                let Some((conjuncts, is_weakest)) = securer.request::<T>(goal, &assumed.body)? else {
                    return Ok(false);
                };
                assumed.is_weakest &= is_weakest;
                Body { definitions: Vec::new(), conjuncts }
            }
        };
        // The environment cannot be asked for what it has no hand in.
        if !request.vars().any(|var| self.inputs.contains(var)) {
            return Ok(false);
        }
        let conjuncts = assumed.body.adopt(request, &self.ports);
        assumed.body.conjuncts.extend(conjuncts);
        assumed.is_derived = true;
        Ok(true)
    }

    /// `formula` with a definition for each wire that it reads, if they are all functions of the inputs.
    fn over_inputs(&self, formula: &Expr) -> Option<Body> {
        let body = Body::reading(vec![formula.clone()], self.functions.iter().map(|function| &function.definition));
        let defined: FxHashSet<_> = body.definitions.iter().map(|definition| &definition.var).collect();
        let is_closed = body.vars().all(|var| defined.contains(var) || !self.drivers.contains_key(var));
        is_closed.then_some(body)
    }
}
