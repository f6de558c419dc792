//! Verifying parts against a specification, with no choice and so no loss.

use rustc_hash::FxHashSet;

use super::context::Reach;
use super::fold::{Fold, Stall};
use super::queries::stuck_under;
use super::replay::MOST_SUSPECTS;
use super::wiring::Wiring;
use super::{Assembly, Verdict};
use crate::{Behaviour, Budget, Contract, Failure, Rational, Term, Theory, Var};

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
        let wiring = Wiring::new(self.parts)?;
        wiring.can_refine(specification)?;
        let goals = specification.guarantees();
        let wanted: FxHashSet<&Var> = goals.iter().flat_map(Term::vars).collect();
        let exact = Assembly::new(self.parts);
        let mut fold = Fold::new(&exact, &wiring, Some(specification), &|var| !wanted.contains(var), budget);
        let stall = fold.run()?;
        let mut margins = vec![None; goals.len()];
        let holds = match stall {
            None if fold.known.contradictory => true,
            None if T::follows(&fold.premises(goals, Reach::ALL), goals, budget)? => {
                for (goal, margin) in goals.iter().zip(&mut margins) {
                    let premises = fold.premises(std::slice::from_ref(goal), Reach::ALL);
                    *margin = T::least_margin(&premises, &goal.as_shown(specification.outputs()), budget)?;
                }
                true
            }
            // What is known may have no behaviour for a reason far from the goal, and then everything follows.
            _ if self.is_large() && !T::satisfiable(&fold.known.terms.to_vec(), budget)? => true,
            None | Some(Stall::Unproved) => false,
            Some(stall) => {
                let violation = match fold.blame(stall) {
                    Failure::Unmet(violation) => violation,
                    failure => return Err(failure),
                };
                let verdict = Verdict::Fails(violation);
                return Ok(Verification { verdict, margins: Vec::new(), admitted: fold.admitted });
            }
        };
        if holds {
            let rest: Vec<usize> = (0..self.parts.len()).filter(|&position| !fold.is_admitted[position]).collect();
            return Ok(Verification { verdict: Verdict::Holds, margins, admitted: [fold.admitted, rest].concat() });
        }
        // With every part admitted, any guarantee that does not follow has a counterexample.
        let most = if fold.admitted.len() == self.parts.len() { 1 } else { MOST_SUSPECTS };
        let violation = fold.scene(fold.unproved(most)?).replay(&exact, &wiring, budget)?;
        Ok(Verification { verdict: Verdict::Fails(violation), margins: Vec::new(), admitted: fold.admitted })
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
