//! Verifying parts against a specification, with no choice and so no loss.

use rustc_hash::FxHashSet;

use super::context::Reach;
use super::flat::FlatProver;
use super::fold::{Fold, Stall};
use super::operands::{Operands, TermRef};
use super::orders::Order;
use super::queries::stuck_under;
use super::replay::MOST_SUSPECTS;
use super::wiring::Wiring;
use super::{Assembly, Verdict};
use crate::{Behaviour, Budget, Contract, Failure, Operand, Rational, Role, Term, Theory, Undecided, Var};

/// The result of [`Assembly::verify`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// Whether the parts meet the specification.
    pub verdict: Verdict,
    /// After a pass, the least margin on each guarantee of the specification, where there is one.
    pub margins: Vec<Option<Rational>>,
    /// The positions of the parts that were admitted, in order. The assumptions of each follow from
    /// those of the specification and the guarantees of the parts before it.
    pub admitted: Vec<usize>,
}

impl<T: Theory> Assembly<'_, T> {
    /// Whether, under the assumptions of `specification`, every part's assumptions are met and the
    /// guarantees of `specification` follow.
    ///
    /// Composing and then asking for refinement can say no where this says yes, since a composition
    /// may have to choose one assumption of several.
    pub fn verify(&self, specification: &Contract<T>, budget: &Budget) -> Result<Verification, Failure> {
        let wanted = specification.guarantees().iter().flat_map(Term::vars).collect();
        self.decide(specification, &wanted, budget, |fold, decision| fold.verification(decision, specification))
    }

    /// The positions of the parts whose assumptions follow, one after another, from those of `environment`.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn admitted_under(&self, environment: &Contract<T>, budget: &Budget) -> Result<Vec<usize>, Failure> {
        self.decide(environment, &self.summands(), budget, |fold, decision| match decision {
            Decision::Met | Decision::Vacuous => Ok((0..self.parts.len()).collect()),
            Decision::Unmet(_) => Ok(fold.schedule.admitted().to_vec()),
        })
    }

    /// What `conclude` makes of the fold that decides whether the parts meet `specification`. It never forgets the
    /// wires that are `kept`.
    fn decide<R>(
        &self,
        specification: &Contract<T>,
        kept: &FxHashSet<&Var>,
        budget: &Budget,
        conclude: impl FnOnce(&mut Fold<T>, Decision<T>) -> Result<R, Failure>,
    ) -> Result<R, Failure> {
        let wiring = Wiring::new(self.parts)?;
        wiring.can_refine(specification)?;
        // A verdict never rests on rounded numbers.
        let exact = Assembly::new(self.parts);
        let operands = || Operands { assembly: &exact, wiring: &wiring, specification: Some(specification) };
        let guarantees = self.parts.iter().flat_map(Contract::guarantees);
        if self.is_large()
            && let Some(flat) = FlatProver::new(specification.assumptions(), guarantees)
        {
            let mut fold = Fold::new(operands(), Order::default(), &|_| false, budget);
            fold.flat = Some(flat);
            match fold.decide(specification) {
                Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => {}
                decision => return conclude(&mut fold, decision?),
            }
        }
        let mut fold = Fold::new(operands(), Order::default(), &|var| !kept.contains(var), budget);
        let decision = fold.decide(specification)?;
        conclude(&mut fold, decision)
    }

    /// Values of the inputs that `specification` allows and for which the parts' guarantees leave no
    /// behaviour, if there are any. A verification says nothing about such inputs.
    pub fn stuck_input(&self, specification: &Contract<T>, budget: &Budget) -> Result<Option<Behaviour>, Failure> {
        let wiring = Wiring::new(self.parts)?;
        wiring.can_refine(specification)?;
        let all: Vec<usize> = (0..self.parts.len()).collect();
        let assumptions = specification.assumptions();
        let possible =
            Assembly::new(self.parts).project(&[], &all, assumptions, &|var| wiring.is_driven(var), budget)?;
        let mut stuck = stuck_under::<T>(assumptions, possible, budget)?;
        if let Some(input) = &mut stuck {
            input.fill(specification.inputs().iter().chain(&wiring.select(|var| !wiring.is_driven(var))));
        }
        Ok(stuck)
    }
}

/// Whether a specification is met, before the reasons are looked for.
enum Decision<T: Theory> {
    Met,
    /// What is known has no behaviour, so everything follows.
    Vacuous,
    /// A part was not admitted for this reason, or with none, a guarantee of the specification does not follow.
    Unmet(Option<Stall<T>>),
}

impl<T: Theory> Fold<'_, T> {
    fn decide(&mut self, specification: &Contract<T>) -> Result<Decision<T>, Undecided> {
        Ok(match self.run()? {
            None if self.known.is_contradictory => Decision::Vacuous,
            None if self.follows(specification.guarantees(), Reach::ALL)? => Decision::Met,
            // The reason why there is no behaviour may lie far from the goal.
            _ if self.operands.is_large() && !T::satisfiable(&self.known.terms.to_vec(), self.budget)? => {
                Decision::Vacuous
            }
            stall => Decision::Unmet(stall),
        })
    }

    /// `decision`, with its margins or its counterexample.
    fn verification(&mut self, decision: Decision<T>, specification: &Contract<T>) -> Result<Verification, Failure> {
        let passed = |margins| {
            // Parts are left out of a pass only if what is known has no behaviour, and then their assumptions follow.
            let admitted = self.schedule.admitted().iter().copied().chain(self.schedule.left_out()).collect();
            Verification { verdict: Verdict::Holds, margins, admitted }
        };
        let violation = match decision {
            Decision::Met => return Ok(passed(self.margins(specification)?)),
            Decision::Vacuous => return Ok(passed(vec![None; specification.guarantees().len()])),
            Decision::Unmet(None | Some(Stall::Unproved)) => {
                // With every part admitted, any guarantee that does not follow has a counterexample.
                let most = if self.schedule.is_finished() { 1 } else { MOST_SUSPECTS };
                self.scene(self.unproved(most)?).replay(self.operands.assembly, self.operands.wiring, self.budget)?
            }
            Decision::Unmet(Some(stall)) => match self.blame(stall) {
                Failure::Unmet(violation) => violation,
                failure => return Err(failure),
            },
        };
        let admitted = self.schedule.admitted().to_vec();
        Ok(Verification { verdict: Verdict::Fails(violation), margins: Vec::new(), admitted })
    }

    /// The least margin on each guarantee of `specification`, once they are known to follow.
    fn margins(&self, specification: &Contract<T>) -> Result<Vec<Option<Rational>>, Undecided> {
        let shown = |goal: &T::Term| goal.as_shown(specification.outputs());
        let goals: Vec<T::Term> = specification.guarantees().iter().map(shown).collect();
        let mut margins = match &self.flat {
            Some(flat) => flat.margins(&goals, &self.known.terms, self.budget)?,
            None => vec![None; goals.len()],
        };
        for (goal, margin) in goals.iter().zip(&mut margins).filter(|(_, margin)| margin.is_none()) {
            let premises = self.premises(std::slice::from_ref(goal), Reach::ALL);
            *margin = T::least_margin(&premises, goal, self.budget)?;
        }
        Ok(margins)
    }

    /// The first `most` terms that keep a verification from passing. They are assumptions of the parts that are ready,
    /// or, if every part is admitted, guarantees of the specification.
    fn unproved(&self, most: usize) -> Result<Vec<TermRef>, Undecided> {
        let lists = match self.schedule.is_finished() {
            true => vec![(Operand::Specification, Role::Guarantee)],
            false => self.schedule.ready().map(|position| (Operand::Part(position), Role::Assumption)).collect(),
        };
        let mut unproved = Vec::new();
        for (operand, role) in lists {
            for (index, term) in self.operands.contract(operand).terms(role).iter().enumerate() {
                let goal = std::slice::from_ref(term);
                if self.flat.as_ref().is_some_and(|flat| flat.is_plain(term)) {
                    continue;
                }
                match T::follows(&self.premises(goal, Reach::ALL), goal, self.budget) {
                    Ok(true) => {}
                    Ok(false) => unproved.push(TermRef { operand, role, index }),
                    // One term that is known to fail is enough for a verdict.
                    Err(Undecided::Unknown(_) | Undecided::Limit { .. }) if !unproved.is_empty() => {}
                    Err(stop) => return Err(stop),
                }
                if unproved.len() == most {
                    return Ok(unproved);
                }
            }
        }
        Ok(unproved)
    }
}
