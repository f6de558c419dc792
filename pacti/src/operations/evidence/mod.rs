//! Why an answer holds: for people as an [`Explanation`], and for a checker as a [`Certificate`].
//!
//! Both are made after the fact, from the operands and the answer alone. Recording sources during an
//! operation would tax every operation that does not ask for them, and every theory would have to do it.

mod certificate;
mod explain;
mod known;
mod prover;
mod ranges;
mod support;

use std::sync::Arc;

use pacti_core::{Assembly, Budget, Contract, Role, Undecided};

pub use certificate::Certificate;
pub(super) use certificate::{Argument, ContractText, Digits, Document, FORMAT, Kind, Legend, MomentText, StepText};
pub(super) use explain::unless_limited;
pub(super) use known::Known;

use crate::backend::{Attribution, Backend, Label, Provenance, Source, Typed, within};
use crate::model::{Error, Explanation, Options, Remark, Theory, half_of_the_time};
use crate::operations::{Derived, Verdict};
use prover::{Party, Prover};

/// What an operation claims of its answer.
pub(crate) enum Claim<T: Backend> {
    Composition,
    Quotient,
    /// With the result as it was before any rounding.
    Merge(Contract<T>),
    /// With the result as it was before any rounding.
    Conjunction(Contract<T>),
    Refinement,
    /// With the order in which the parts were admitted.
    Verification(Vec<usize>),
}

/// What one operation was given, which is all that its evidence needs besides the answer.
pub(crate) struct Question<'a, T: Backend> {
    pub(crate) attribution: &'a dyn Attribution<Term = T::Term>,
    pub(crate) parts: &'a [Contract<T>],
    pub(crate) specification: Option<&'a Contract<T>>,
}

/// What was asked for of an answer.
#[derive(Default)]
struct Evidence {
    explanation: Option<Explanation>,
    certificate: Option<Certificate>,
}

impl<T: Backend> Question<'_, T> {
    /// `derived`, with the evidence that `options` ask for.
    pub(crate) fn derived(&self, claim: Claim<T>, mut derived: Derived, options: &Options) -> Result<Derived, Error> {
        derived.remarks.extend(self.zero_divisors(&claim, options.budget()));
        if options.explain() || options.certificate() {
            let result = Typed::<T>::of(&derived.contract)?.contract;
            let found = self.evidence(claim, Some(&result), &mut derived.remarks, options)?;
            derived.explanation = found.explanation;
            derived.certificate = found.certificate;
        }
        Ok(derived)
    }

    /// `verdict`, with the evidence that `options` ask for if it is a yes. A no is its own evidence.
    pub(crate) fn verdict(&self, claim: Claim<T>, mut verdict: Verdict, options: &Options) -> Result<Verdict, Error> {
        verdict.remarks.extend(self.zero_divisors(&claim, options.budget()));
        if verdict.holds() && (options.explain() || options.certificate()) {
            let found = self.evidence(claim, None, &mut verdict.remarks, options)?;
            verdict.explanation = found.explanation;
            verdict.certificate = found.certificate;
        }
        Ok(verdict)
    }

    fn evidence(
        &self,
        claim: Claim<T>,
        result: Option<&Contract<T>>,
        remarks: &mut Vec<Remark>,
        options: &Options,
    ) -> Result<Evidence, Error> {
        let certifiable = options.certificate() && T::THEORY == Theory::Poly;
        if options.certificate() && !certifiable {
            remarks.push(Remark::Uncertified(T::THEORY));
        }
        if certifiable {
            return self.argue(claim, result, remarks, true, options);
        }
        if !options.explain() {
            return Ok(Evidence::default());
        }
        let found = unless_too_costly(options.budget(), |share| {
            self.argue(claim, result, remarks, false, &options.clone().with_budget(share.clone()))
        });
        Ok(noted(found?, remarks).unwrap_or_default())
    }

    /// The explanation if `options` ask for it, and the certificate if the answer is `certifiable`.
    fn argue(
        &self,
        claim: Claim<T>,
        result: Option<&Contract<T>>,
        remarks: &mut Vec<Remark>,
        certifiable: bool,
        options: &Options,
    ) -> Result<Evidence, Error> {
        let mut evidence = Evidence::default();
        let unrounded = match &claim {
            Claim::Merge(exact) | Claim::Conjunction(exact) if Some(exact) != result => Some(exact),
            _ => None,
        };
        let kind = match &claim {
            Claim::Composition => Kind::Composition,
            Claim::Quotient => Kind::Quotient,
            Claim::Refinement => Kind::Refinement,
            Claim::Verification(_) => Kind::Verification,
            Claim::Merge(_) | Claim::Conjunction(_) if unrounded.is_some() => Kind::RoundedMerge,
            Claim::Merge(_) | Claim::Conjunction(_) => Kind::Merge,
        };
        let roster = Roster { question: self, result, unrounded };
        let budget = options.budget();

        if let Kind::Merge | Kind::RoundedMerge = kind {
            // A checker wants to see refinement, and a reader where each term came from. Those are two arguments.
            if certifiable {
                evidence.certificate = Some(certify_merge(kind, &roster, budget)?);
            }
            if options.explain() {
                let found = unless_too_costly(budget, |share| {
                    let mut prover = Prover::new(&roster, share);
                    explain::trace_join(&mut prover, matches!(claim, Claim::Conjunction(_)))?;
                    explain::explanation(&prover, remarks)
                });
                evidence.explanation = noted(found?, remarks);
            }
            return Ok(evidence);
        }

        // Every other claim is that some contracts, admitted one after another, meet an outer one.
        let outer = if kind == Kind::Composition { Party::Result } else { Party::Specification };
        let order = match &claim {
            Claim::Verification(admitted) => admitted.iter().copied().map(Party::Part).collect(),
            Claim::Refinement => vec![Party::Part(0)],
            _ => roster.order(outer, options)?,
        };
        let mut prover = Prover::new(&roster, budget);
        prover.argue(&[outer], order.chunks(1))?;
        if certifiable {
            evidence.certificate = Some(Certificate::new(kind, &roster, &order, &prover.steps, budget)?);
        }
        if options.explain() {
            let found = unless_too_costly(budget, |_| explain::explanation(&prover, remarks));
            evidence.explanation = noted(found?, remarks);
        }
        Ok(evidence)
    }
}

/// What `explain` gives in half of the time that is left, or else why it stopped. The answer is known by now, and
/// only a cancellation takes it away.
pub(super) fn unless_too_costly<R>(
    budget: &Budget,
    explain: impl FnOnce(&Budget) -> Result<R, Error>,
) -> Result<Result<R, Undecided>, Error> {
    let share = half_of_the_time(budget);
    match within(&share, || explain(&share)) {
        Err(Error::Undecided(reason)) if reason != Undecided::Cancelled => Ok(Err(reason)),
        found => found.map(Ok),
    }
}

/// What was `found`, or else none and a note that says why.
pub(super) fn noted<R>(found: Result<R, Undecided>, remarks: &mut Vec<Remark>) -> Option<R> {
    found.map_err(|reason| remarks.push(Remark::Unexplained(reason))).ok()
}

/// The proof that the viewpoints together refine their merge, and the converse unless the merge was rounded.
fn certify_merge<T: Backend>(kind: Kind, roster: &Roster<T>, budget: &Budget) -> Result<Certificate, Error> {
    let viewpoints: Vec<Party> = roster.parts().collect();
    let mut prover = Prover::new(roster, budget);
    prover.argue(&[Party::Result], [&viewpoints[..]])?;
    if kind == Kind::Merge {
        prover.argue(&viewpoints, [&[Party::Result][..]])?;
    }
    Certificate::new(kind, roster, &[], &prover.steps, budget)
}

/// The contract of each party to an argument.
struct Roster<'a, T: Backend> {
    question: &'a Question<'a, T>,
    result: Option<&'a Contract<T>>,
    unrounded: Option<&'a Contract<T>>,
}

impl<'a, T: Backend> Roster<'a, T> {
    fn parts(&self) -> impl Iterator<Item = Party> + use<T> {
        (0..self.question.parts.len()).map(Party::Part)
    }

    fn contract(&self, party: Party) -> Option<&'a Contract<T>> {
        match party {
            Party::Part(position) => self.question.parts.get(position),
            Party::Specification => self.question.specification,
            Party::Result => self.result,
            Party::Unrounded => self.unrounded,
        }
    }

    fn terms(&self, party: Party, role: Role) -> &'a [T::Term] {
        self.contract(party).map_or(&[], |contract| contract.terms(role))
    }

    /// An order in which the parts, and the result if it is one of them, can be admitted under `outer`.
    fn order(&self, outer: Party, options: &Options) -> Result<Vec<Party>, Error> {
        let mut parties: Vec<Party> = self.parts().collect();
        if outer != Party::Result {
            parties.push(Party::Result);
        }
        let parts: Vec<Contract<T>> = parties.iter().filter_map(|&party| self.contract(party).cloned()).collect();
        // The guarantees of `outer` have no bearing on the order, and without them every wire can be forgotten.
        let inputs = self.contract(outer).map_or(&[][..], Contract::inputs).to_vec();
        let environment = Contract::new(inputs, Vec::new(), self.terms(outer, Role::Assumption).to_vec(), Vec::new());
        let found = Assembly::new(&parts).verify(&environment.map_err(unproved)?, options.budget());
        match found {
            Ok(found) if found.verdict.holds() => Ok(found.admitted.into_iter().map(|at| parties[at]).collect()),
            Err(pacti_core::Failure::Undecided(reason)) => Err(reason.into()),
            _ => Err(unproved("the order of the parts").into()),
        }
    }
}

/// Only a fault in the operation, or a solver that answers one question in two ways, leads here.
pub(super) fn unproved(what: impl std::fmt::Display) -> Undecided {
    Undecided::Unknown(format!("no proof was found of {what}; please report this as a bug"))
}

/// How a system was composed, for the explanations of operations that are given the composition.
struct Composed(Arc<Explanation>);

impl Provenance for Composed {
    fn source(&self, _: Role, _: usize) -> Option<Source> {
        None
    }

    fn explanation(&self) -> Option<Arc<Explanation>> {
        Some(Arc::clone(&self.0))
    }
}

/// Lets the composition of a system remember its explanation.
pub(crate) fn remembered(mut whole: Derived) -> Derived {
    if let Some(explanation) = &whole.explanation {
        whole.contract = whole.contract.labelled(Label::new(None, Composed(explanation.clone().into())));
    }
    whole
}
