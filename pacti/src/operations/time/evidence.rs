//! Why an answer over time holds: an [`Explanation`] in any theory, and a [`Certificate`] if it is convex.
//!
//! The search for a proof says only what the invariant is. So the induction is gone through again here, one goal at a
//! time, to find the few terms that each follows from.

mod argument;
mod certificate;
mod explain;
mod rows;
mod script;

use pacti_core::syntax::Expr;
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Failure, Undecided};
use pacti_poly::Poly;
use pacti_time::{Proof, Verification, window};

use crate::backend::{Backend, TimedSystem, theories, within};
use crate::model::{Error, Explanation, Options, Remark, Theory};
use crate::operations::Certificate;
use crate::operations::evidence::{noted, unless_too_costly};
use argument::argue;
use script::Script;

/// What it means that some parts meet a specification.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Claim {
    Verification,
    /// There is one part.
    Refinement,
    /// The specification is the result.
    Composition,
    /// The last part is the result.
    Quotient,
}

impl Claim {
    /// That of a check of `system`, which is a refinement if that is just one contract.
    pub(crate) fn of_check(system: &TimedSystem) -> Self {
        match &system.system.names[..] {
            [only] if *only == system.name => Self::Refinement,
            _ => Self::Verification,
        }
    }

    /// The position of the result among some `parts` and then the specification, if there is a result.
    fn result(self, parts: usize) -> Option<usize> {
        match self {
            Self::Composition => Some(parts),
            Self::Quotient => parts.checked_sub(1),
            Self::Verification | Self::Refinement => None,
        }
    }
}

/// What was asked for of an answer, and a note for whatever of that is missing.
#[derive(Default)]
pub(crate) struct Evidence {
    pub(crate) explanation: Option<Explanation>,
    pub(crate) certificate: Option<Certificate>,
    pub(crate) remarks: Vec<Remark>,
}

/// The evidence that `options` ask for, given the `proof` that the parts of `system` meet its specification.
pub(crate) fn evidence(
    system: &TimedSystem,
    proof: &Proof,
    claim: Claim,
    options: &Options,
) -> Result<Evidence, Error> {
    let mut evidence = Evidence::default();
    if !options.explain() && !options.certificate() {
        return Ok(evidence);
    }
    let Some(specification) = &system.specification else {
        return Err(Error::invalid(format!("`{}` has no specification to meet", system.name)));
    };
    let question = Question { system, specification: &specification.contract, claim };
    let theory = system.theory(options)?;
    if options.certificate() && theory != Theory::Poly {
        evidence.remarks.push(Remark::Uncertified(theory));
    } else if options.certificate() {
        match within(options.budget(), || question.certificate(proof, options))? {
            Ok(certificate) => evidence.certificate = Some(certificate),
            Err(reason) => evidence.remarks.push(Remark::Uncertifiable(reason)),
        }
    }
    if options.explain() {
        let found = unless_too_costly(options.budget(), |share| question.explanation(proof, theory, share))?;
        evidence.explanation = noted(found, &mut evidence.remarks);
    }
    Ok(evidence)
}

/// All that the evidence needs besides a proof.
struct Question<'a> {
    system: &'a TimedSystem,
    specification: &'a TimedContract,
    claim: Claim,
}

impl Question<'_> {
    /// The certificate of a convex design, or else why it has none.
    fn certificate(&self, proof: &Proof, options: &Options) -> Result<Result<Certificate, String>, Error> {
        let budget = options.budget();
        if let Some(certificate) = self.certified(proof, budget)? {
            return Ok(Ok(certificate));
        }
        let reasoner = self.system.reasoner(options)?.convex_only();
        let again =
            unless_too_costly(budget, |share| match self.system.system.verify(self.specification, &reasoner, share) {
                Ok(Verification::Holds(convex)) => Ok(Some(convex)),
                Err(Failure::Undecided(reason)) => Err(reason.into()),
                Ok(Verification::Fails(_)) | Err(_) => Ok(None),
            })?;
        let Ok(Some(convex)) = again else {
            return Ok(Err("its invariant is not convex, and the search for one that is found none".to_owned()));
        };
        Ok(self.certified(&convex, budget)?.ok_or_else(|| "its proof has to tell cases apart".to_owned()))
    }

    /// The certificate, if the convex lemmas of `proof` are enough and no step needs cases.
    fn certified(&self, proof: &Proof, budget: &Budget) -> Result<Option<Certificate>, Undecided> {
        let mut script = Script::new(&self.system.system, self.specification, proof, rows::is_convex);
        let Some(moments) = argue::<Poly>(&mut script, rows::lower, budget)? else { return Ok(None) };
        certificate::write(self, &script, &moments, budget).map(Some)
    }

    fn explanation(&self, proof: &Proof, theory: Theory, budget: &Budget) -> Result<Explanation, Error> {
        if theory == Theory::Poly
            && proof.invariant.iter().all(rows::is_convex)
            && let Some(explanation) = self.explained::<Poly>(proof, rows::lower, budget)?
        {
            return Ok(explanation);
        }
        let found = theories!(theory.max(Theory::Union), T => {
            self.explained::<T>(proof, with_cases::<T>, budget).map_err(Error::from)
        })?;
        let cause = "its proof rests on what is remembered of a long window, or on two look-backs being the same";
        found.ok_or_else(|| Undecided::Unknown(cause.to_owned()).into())
    }

    fn explained<T: Backend>(
        &self,
        proof: &Proof,
        lower: argument::Lower<T::Term>,
        budget: &Budget,
    ) -> Result<Option<Explanation>, Undecided> {
        let mut script = Script::new(&self.system.system, self.specification, proof, |_| true);
        let Some(moments) = argue::<T>(&mut script, lower, budget)? else { return Ok(None) };
        explain::explanation::<T>(self, &script, &moments, budget).map(Some)
    }
}

/// The terms of a formula at one step, in a theory with logic.
fn with_cases<T: Backend>(formula: &Expr) -> Result<Vec<T::Term>, Undecided> {
    let refused = |error| Undecided::Unknown(format!("a step cannot be written out: {error}"));
    window::lower::<T>(&[formula.to_static().map_err(refused)?])
}
