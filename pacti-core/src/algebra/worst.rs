//! The worst breach of a constraint as it was written, which may be several terms or an implication.

use super::blame::TermList;
use crate::theory::Breach;
use crate::{Rational, Term, Theory, Undecided, WorstCase};

/// How many terms of one constraint are measured.
const MOST_TERMS: usize = 256;

/// Finds the worst breach of a term where some conditions hold, if there is a breach.
type Search<'s, 'a, T> =
    &'s mut dyn FnMut(&'a [<T as Theory>::Term], &'a <T as Theory>::Term) -> Result<Option<Breach>, Undecided>;

/// The worst breach of the constraint that gave the term at `index`, and the position of a term that it breaks.
/// `first` is the worst breach of that one term. Only the terms that `is_at_fault` picks may be blamed.
pub(super) fn of_constraint<'a, T: Theory>(
    (_, contract, role): TermList<'a, T>,
    index: usize,
    first: Breach,
    is_at_fault: &dyn Fn(usize) -> bool,
    search: Search<'_, 'a, T>,
) -> Result<(usize, Breach), Undecided> {
    let Some(constraint) = contract.written().constraint_of(role, index) else { return Ok((index, first)) };
    let terms = contract.terms(role);
    let suspects = || constraint.terms.clone().filter(|&at| at < terms.len() && is_at_fault(at));

    // An implication fails by as much as its consequence does, where its condition holds.
    if let Some(implication) = &constraint.implication {
        let mut worst = Worst::new(implication.consequence.len());
        for goal in implication.consequence.iter().take(MOST_TERMS) {
            let Some(mut breach) = worst.accept(search(&implication.condition, goal))? else { continue };
            breach.behaviour.fill(suspects().flat_map(|at| terms[at].vars()));
            if let Some(broken) = suspects().find(|&at| terms[at].holds(&breach.behaviour) == Some(false)) {
                worst.offer(broken, breach);
            }
        }
        // A consequence such as a flag has no amount, and then the terms are measured as they stand.
        if let Some(found) = worst.finish().filter(|(_, breach)| breach.excess.is_some()) {
            return Ok(found);
        }
    }

    let mut worst = Worst::new(constraint.terms.len());
    worst.offer(index, first);
    for other in suspects().filter(|&other| other != index).take(MOST_TERMS) {
        if let Some(breach) = worst.accept(search(&[], &terms[other]))? {
            worst.offer(other, breach);
        }
    }
    Ok(worst.finish().expect("one breach was offered"))
}

/// The worst breach so far, with the position of its term.
struct Worst {
    so_far: Option<(usize, Breach)>,
    /// False if a term may have a worse breach than was found.
    is_proved: bool,
}

impl Worst {
    fn new(terms: usize) -> Self {
        Self { so_far: None, is_proved: terms <= MOST_TERMS }
    }

    /// What a search found. The verdict is known by now, so one that gave up is no failure.
    fn accept(&mut self, result: Result<Option<Breach>, Undecided>) -> Result<Option<Breach>, Undecided> {
        if matches!(result, Err(Undecided::Cancelled)) {
            return result;
        }
        self.is_proved &= result.is_ok();
        Ok(result.unwrap_or(None))
    }

    fn offer(&mut self, index: usize, breach: Breach) {
        self.is_proved &= breach.worst_case != WorstCase::Unknown || breach.excess.is_none();
        if self.so_far.as_ref().is_none_or(|(_, worst)| severity(&breach) > severity(worst)) {
            self.so_far = Some((index, breach));
        }
    }

    fn finish(self) -> Option<(usize, Breach)> {
        let (index, mut breach) = self.so_far?;
        if !self.is_proved && breach.worst_case != WorstCase::Unbounded {
            breach.worst_case = WorstCase::Unknown;
        }
        Some((index, breach))
    }
}

/// What orders breaches: whether they have no bound, the bound, and whether it is reached.
pub(super) fn severity(breach: &Breach) -> (bool, Option<&Rational>, bool) {
    match &breach.worst_case {
        WorstCase::Unbounded => (true, None, false),
        WorstCase::Approached(bound) => (false, Some(bound), false),
        WorstCase::Attained | WorstCase::Unknown => (false, breach.excess.as_ref(), true),
    }
}
