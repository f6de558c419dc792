//! What operations return.

use pacti_core::{Approximation, Assembly, Behaviour, Budget, Rational, Role, Theory, Undecided, Unit, show_amount};

use crate::backend::{Attribution, Backend, Contract, Typed};
use crate::model::{
    Choice, Citation, Error, Explanation, Obligation, Options, Remark, TermText, Violation, warning_budget,
    within_share,
};
use crate::operations::{Certificate, Invariant, Served};

/// The contract that an operation gave, and what there is to say about it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Derived {
    /// The result.
    pub contract: Contract,
    /// For a quotient, each guarantee that is needed for a constraint with an id.
    pub serves: Vec<Served>,
    /// Warnings and notes.
    pub remarks: Vec<Remark>,
    /// Why it is sound, if [that was asked for](Options::with_explain).
    pub explanation: Option<Explanation>,
    /// The proof of that, if [it was asked for](Options::with_certificate).
    pub certificate: Option<Certificate>,
}

/// Whether a contract or a system meets a specification.
#[derive(Debug, Clone)]
#[must_use]
#[non_exhaustive]
pub struct Verdict {
    /// Why not; none if it does.
    pub violation: Option<Violation>,
    /// After a system has passed, the room that is left on each guarantee of the specification.
    pub margins: Vec<Margin>,
    /// For a system, each guarantee of the specification and then each assumption of each part, whatever the answer.
    pub compliance: Vec<Obligation>,
    /// After a pass over time, what was found to hold for ever.
    pub invariant: Option<Invariant>,
    /// Warnings and notes.
    pub remarks: Vec<Remark>,
    /// Why it does, if [that was asked for](Options::with_explain).
    pub explanation: Option<Explanation>,
    /// The proof of that, if [it was asked for](Options::with_certificate).
    pub certificate: Option<Certificate>,
}

/// The room that is left on a guarantee.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Margin {
    /// The guarantee.
    pub term: Citation,
    /// The least by which a behaviour is inside it, in the units in which it is cited. None where
    /// the theory does not measure that, or over time, where only [`at_least`](Self::at_least) is known.
    pub least: Option<Rational>,
    /// Over time, where the least is not known: a margin that is proved for all steps. The least may be greater.
    pub at_least: Option<Rational>,
}

impl Margin {
    /// The room that is proved to be left: [`least`](Self::least), or else [`at_least`](Self::at_least).
    fn proved(&self) -> Option<&Rational> {
        self.least.as_ref().or(self.at_least.as_ref())
    }

    /// The unit of the margin, if it has one. It is a unit of differences: `K` for a guarantee in `degC`.
    pub fn unit(&self) -> Option<&Unit> {
        self.term.margin_in.unit()
    }

    /// The proved amount with its unit, after "at least" unless it is the least. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn amount(&self, exact: bool) -> Option<String> {
        let amount = show_amount(self.proved()?, self.unit(), exact);
        Some(if self.least.is_some() { amount } else { format!("at least {amount}") })
    }

    /// The margin of `term`, with no amounts if they would mean nothing, as for a condition on modes.
    pub(crate) fn new(term: Citation, least: Option<Rational>, at_least: Option<Rational>) -> Self {
        Self { least: term.margin_in.keep(least), at_least: term.margin_in.keep(at_least), term }
    }
}

impl Verdict {
    /// Whether the answer is yes.
    pub fn holds(&self) -> bool {
        self.violation.is_none()
    }

    /// A behaviour that shows why the answer is no.
    pub fn counterexample(&self) -> Option<&Behaviour> {
        self.violation.as_ref().map(|violation| &violation.behaviour)
    }

    /// This with `warnings` about the operands before its own remarks.
    pub(crate) fn after(mut self, warnings: Vec<Remark>) -> Self {
        self.remarks.splice(..0, warnings);
        self
    }

    pub(crate) fn new(verdict: pacti_core::Verdict, attribution: &impl Attribution) -> Self {
        let violation = match verdict {
            pacti_core::Verdict::Holds => None,
            pacti_core::Verdict::Fails(violation) => Some(attribution.violation(*violation)),
        };
        Self {
            violation,
            margins: Vec::new(),
            compliance: Vec::new(),
            invariant: None,
            remarks: Vec::new(),
            explanation: None,
            certificate: None,
        }
    }
}

impl Derived {
    /// A result with no evidence.
    pub(crate) fn plain(contract: Contract, remarks: Vec<Remark>) -> Self {
        Self { contract, serves: Vec::new(), remarks, explanation: None, certificate: None }
    }

    /// This with `warnings` about the operands before its own remarks.
    pub(crate) fn after(mut self, warnings: Vec<Remark>) -> Self {
        self.remarks.splice(..0, warnings);
        self
    }

    /// The result of composing `parts`.
    pub(crate) fn composed<T: Backend>(
        derived: pacti_core::Derived<T>,
        parts: &[pacti_core::Contract<T>],
        attribution: &impl Attribution,
        options: &Options,
    ) -> Self {
        if options.implementability() && is_implemented_by(parts, derived.contract(), options.budget()) {
            return Self::new(derived, attribution, &options.clone().with_implementability(false));
        }
        Self::new(derived, attribution, options)
    }

    /// The result of a composition or a quotient.
    pub(crate) fn new<T: Backend>(
        derived: pacti_core::Derived<T>,
        attribution: &impl Attribution,
        options: &Options,
    ) -> Self {
        let written = |terms: &[T::Term]| TermText::of_terms::<T>(terms, derived.contract().outputs());
        let choices = derived.choices().iter().map(|choice| {
            Remark::Choice(Box::new(Choice {
                goal: attribution.cite(&choice.goal),
                taken: written(&choice.taken),
                passed_over: choice.passed_over.iter().map(|terms| written(terms)).collect(),
            }))
        });
        let choices = choices.collect();
        let tightest = derived.is_tightest();
        let unrounded = derived.unrounded();
        Self::finish(derived.into_contract(), choices, tightest, unrounded, options)
    }

    /// An exact result, rounded if `options` ask for that.
    pub(crate) fn rounded<T: Backend>(exact: pacti_core::Contract<T>, options: &Options) -> Result<Self, Error> {
        let Some(digits) = options.digits() else { return Ok(Self::finish(exact, Vec::new(), true, 0, options)) };
        let short = exact.round(digits, Approximation::Abstraction, options.budget())?;
        let tightest = short.contract == exact;
        Ok(Self::finish(short.contract, Vec::new(), tightest, short.unrounded, options))
    }

    /// Has the warnings about the result call it `name`.
    pub(crate) fn standing_for(mut self, name: Option<&str>) -> Self {
        for remark in &mut self.remarks {
            if let Remark::Unimplementable { contract, .. } | Remark::Unchecked { contract, .. } = remark {
                *contract = contract.take().or_else(|| name.map(str::to_owned));
            }
        }
        self
    }

    fn finish<T: Backend>(
        contract: pacti_core::Contract<T>,
        mut remarks: Vec<Remark>,
        tightest: bool,
        unrounded: usize,
        options: &Options,
    ) -> Self {
        if !tightest {
            remarks.push(Remark::NotTightest);
        }
        if unrounded > 0 {
            remarks.push(Remark::Unrounded(unrounded));
        }
        remarks.extend(implementability(&contract, || None, options));
        Self::plain(Typed::from(contract).erase(), remarks)
    }
}

/// Whether `parts` are found to have a behaviour for each input that `whole`, their composition, assumes. That
/// behaviour meets the guarantees of `whole`, which can be far more than those of the parts and then need no search.
fn is_implemented_by<T: Theory>(
    parts: &[pacti_core::Contract<T>],
    whole: &pacti_core::Contract<T>,
    budget: &Budget,
) -> bool {
    let assembly = Assembly::new(parts);
    let budget = &warning_budget(budget);
    // The assumptions of the whole secure those of every part, so without feedback each part can be asked alone.
    if within_share(budget, parts, |share| assembly.is_plainly_live(share)) == Ok(true) {
        return true;
    }
    let has_grown = whole.guarantees().len() > parts.iter().map(|part| part.guarantees().len()).sum();
    has_grown && matches!(within_share(budget, parts, |share| assembly.stuck_input(whole, share)), Ok(None))
}

/// A warning if `contract` cannot be implemented and `options` ask to be told.
pub(crate) fn implementability<T: Theory>(
    contract: &pacti_core::Contract<T>,
    name: impl FnOnce() -> Option<String>,
    options: &Options,
) -> Option<Remark> {
    if !options.implementability() || contract.terms(Role::Guarantee).is_empty() {
        return None;
    }
    Remark::of_stuck(name(), stuck_input(contract, &warning_budget(options.budget())))
}

/// An input for which `contract` has no output, if a warning's share of `budget` finds one.
pub(crate) fn stuck_input<T: Theory>(
    contract: &pacti_core::Contract<T>,
    budget: &Budget,
) -> Result<Option<Behaviour>, Undecided> {
    within_share(budget, std::slice::from_ref(contract), |share| contract.stuck_input(share))
}
