//! The options that every operation takes.

use pacti_core::Budget;

use crate::model::Theory;

/// How an operation is carried out. The default picks the theory, is exact, and has no time limit.
#[derive(Debug, Clone, Default)]
pub struct Options {
    theory: Option<Theory>,
    budget: Budget,
    digits: Option<u32>,
    window: Option<u32>,
    implementability: bool,
    explain: bool,
    certificate: bool,
    skips_compliance: bool,
    quick_margins: bool,
}

impl Options {
    /// Works in `theory`, and not in the simplest that can hold the operands.
    #[must_use]
    pub fn with_theory(self, theory: impl Into<Option<Theory>>) -> Self {
        Self { theory: theory.into(), ..self }
    }

    /// Limits time and work.
    #[must_use]
    pub fn with_budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Gives contracts whose numbers have at most `digits` significant digits, and that are still sound.
    #[must_use]
    pub fn with_digits(self, digits: impl Into<Option<u32>>) -> Self {
        Self { digits: digits.into(), ..self }
    }

    /// In a composition over time, takes so many earlier values of a hidden wire into account, where the guarantees
    /// only bound that wire. More can give a tighter result, and a longer one. The default is the state that is hidden.
    /// A number past the longest look-back that a constraint may have counts as that.
    #[must_use]
    pub fn with_window(self, window: impl Into<Option<u32>>) -> Self {
        Self { window: window.into().map(|steps| steps.min(pacti_core::syntax::MAX_LOOK_BACK)), ..self }
    }

    /// Warns of operands and results that cannot be implemented, at the cost of a projection for each.
    #[must_use]
    pub fn with_implementability(self, implementability: bool) -> Self {
        Self { implementability, ..self }
    }

    /// Has each contract that is derived, and each yes, come with an [`Explanation`](crate::Explanation).
    #[must_use]
    pub fn with_explain(self, explain: bool) -> Self {
        Self { explain, ..self }
    }

    /// Has each contract that is derived, and each yes, come with a [`Certificate`](crate::Certificate).
    /// Only the theory [`Poly`](Theory::Poly) has them; an answer in another gets a note instead.
    #[must_use]
    pub fn with_certificate(self, certificate: bool) -> Self {
        Self { certificate, ..self }
    }

    /// Whether a system's verdict comes with every obligation, as by default it does. For Pacti's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn with_compliance(self, compliance: bool) -> Self {
        Self { skips_compliance: !compliance, ..self }
    }

    /// Spends little work on the margins of obligations over time, so that more are only bounds. For Pacti's own crates.
    #[doc(hidden)]
    #[must_use]
    pub fn with_quick_margins(self, quick_margins: bool) -> Self {
        Self { quick_margins, ..self }
    }

    pub(crate) fn quick_margins(&self) -> bool {
        self.quick_margins
    }

    pub(crate) fn compliance(&self) -> bool {
        !self.skips_compliance
    }

    pub(crate) fn explain(&self) -> bool {
        self.explain
    }

    pub(crate) fn certificate(&self) -> bool {
        self.certificate
    }

    pub(crate) fn theory(&self) -> Option<Theory> {
        self.theory
    }

    /// The limits on time and work.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn digits(&self) -> Option<u32> {
        self.digits
    }

    pub(crate) fn window(&self) -> Option<u32> {
        self.window
    }

    pub(crate) fn implementability(&self) -> bool {
        self.implementability
    }
}
