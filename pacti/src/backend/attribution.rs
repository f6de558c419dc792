//! From the algebra's failures, which know operands by position, to errors that name them.

use std::sync::Arc;

use pacti_core::syntax::MarginUnit;
use pacti_core::{Behaviour, Cited, Failure, InterfaceError, Operand, Rational, Term, Theory, Var, WorstCase};
use pacti_system::Place;

use crate::backend::{Source, Typed};
use crate::model::{Citation, Conflict, Error, Excess, Explanation, Mismatch, TermText, Violation};

/// Who the operands of one operation are.
pub(crate) trait Attribution {
    type Term: Term;

    /// An operand's name or path, and where it is defined.
    fn part(&self, operand: Operand) -> (String, Option<Place>);

    fn source(&self, cited: &Cited) -> Option<Source>;

    /// The term, in the units in which it is cited.
    fn term(&self, cited: &Cited) -> Option<Self::Term>;

    /// How an operand was composed, if it is the composition of a system and that was explained.
    fn explanation(&self, _operand: Operand) -> Option<Arc<Explanation>> {
        None
    }

    /// Whether an operand holds just the guarantees of some part's `delayed` outputs, and shares its name with the rest.
    fn is_delayed_half(&self, _operand: Operand) -> bool {
        false
    }

    fn cite(&self, cited: &Cited) -> Citation {
        let Source { part, operand: source, row, text: written, id, rationale, indices, place, .. } =
            self.source(cited).unwrap_or_default();
        let part = part.unwrap_or_else(|| self.part(cited.operand).0);
        Citation {
            part,
            source,
            row,
            role: cited.role,
            term: TermText::cited(cited),
            written,
            id,
            rationale,
            indices,
            place,
            operand: cited.operand,
            margin_in: cited.margin_in.clone(),
            excess_in: cited.excess_in.clone(),
        }
    }

    fn violation(&self, found: pacti_core::Violation) -> Violation {
        let (excess, focus) =
            measure(self.term(&found.term).as_ref(), &found.term.excess_in, &found.behaviour, found.excess);
        let excess = excess.map(|excess| Excess {
            // One small breach is not noise where there may be larger ones.
            is_tiny: excess.is_tiny && matches!(found.worst_case, WorstCase::Attained | WorstCase::Approached(_)),
            worst_case: Some(found.worst_case),
            ..excess
        });
        let closest = found.closest.iter().map(|cited| self.cite(cited)).collect();
        let focus = if found.trace.is_empty() { focus } else { found.involved };
        Violation {
            term: self.cite(&found.term),
            closest,
            behaviour: found.behaviour,
            excess,
            trace: found.trace,
            is_early: false,
            focus,
        }
    }

    fn conflict(&self, found: pacti_core::Conflict) -> Error {
        let last = found.terms.last().and_then(|last| self.term(last));
        // The least excess is over all the alternatives of a term, as a margin is.
        let measured_in = found.terms.last().map(|last| last.margin_in.clone()).unwrap_or_default();
        let (excess, focus) = measure(last.as_ref(), &measured_in, &found.behaviour, found.excess);
        let terms = found.terms.iter().map(|cited| self.cite(cited)).collect();
        Error::Conflict(Conflict { terms, behaviour: found.behaviour, excess, focus }.into())
    }

    fn error(&self, failure: Failure) -> Error {
        match failure {
            Failure::Interface(cause) => {
                let Some(variable) = mismatched(&cause).cloned() else {
                    return Error::invalid(Failure::Interface(cause).to_string());
                };
                let parts = match cause {
                    InterfaceError::TwoDrivers(_, one, other) | InterfaceError::Direction(_, one, other) => {
                        vec![self.part(one), self.part(other)]
                    }
                    _ => Vec::new(),
                };
                Error::Interface(Mismatch { variable, parts, cause }.into())
            }
            Failure::Unmet(found) => Error::Unmet(self.violation(*found).into()),
            Failure::Conflict(found) => self.conflict(*found),
            Failure::Circular(found) => {
                Error::Circular(found.steps.into_iter().map(|(cited, wire)| (self.cite(&cited), wire)).collect())
            }
            Failure::Undecided(reason) => Error::Undecided(reason),
            other => Error::invalid(other.to_string()),
        }
    }
}

/// The variable on which the contracts disagree; none if the request is at fault.
pub(super) fn mismatched(cause: &InterfaceError) -> Option<&Var> {
    match cause {
        InterfaceError::TwoDrivers(var, ..) | InterfaceError::Direction(var, ..) | InterfaceError::Sorts(var, ..) => {
            Some(var)
        }
        InterfaceError::Units(var, _) => Some(var),
        _ => None,
    }
}

/// Sets `amount` against the largest summand of `term` in `behaviour`, and lists the term's variables.
fn measure(
    term: Option<&impl Term>,
    measured_in: &MarginUnit,
    behaviour: &Behaviour,
    amount: Option<Rational>,
) -> (Option<Excess>, Vec<Var>) {
    let vars: Vec<Var> = term.into_iter().flat_map(Term::vars).cloned().collect();
    let has_summand_over = |threshold: Rational| {
        let mut probe = Behaviour::new();
        probe.fill(&vars);
        let constant = term?.margin(&probe)?;
        let mut summand = |var: &Var| {
            probe.set(var.clone(), behaviour.number(var)?.clone());
            let margin = term?.margin(&probe);
            probe.set(var.clone(), 0);
            Some(margin? - &constant)
        };
        Some(constant.abs() > threshold || vars.iter().filter_map(&mut summand).any(|size| size.abs() > threshold))
    };
    let excess = measured_in.keep(amount).map(|amount| {
        let is_tiny = amount.is_positive() && has_summand_over(&amount * Rational::from_decimal(1, 9)) == Some(true);
        Excess { amount, unit: measured_in.unit().cloned(), is_tiny, worst_case: None }
    });
    (excess, vars)
}

/// The operands of an operation on contracts, in the order in which the user gave them.
pub(crate) struct Operands<'a, T: Theory> {
    all: &'a [Typed<T>],
    /// Which of them is the specification, if one is.
    specification: Option<usize>,
}

impl<'a, T: Theory> Operands<'a, T> {
    pub(crate) fn parts(all: &'a [Typed<T>]) -> Self {
        Self { all, specification: None }
    }

    pub(crate) fn with_specification(all: &'a [Typed<T>], position: usize) -> Self {
        Self { all, specification: Some(position) }
    }

    fn position(&self, operand: Operand) -> usize {
        match (operand, self.specification) {
            (Operand::Part(part), Some(skipped)) if part >= skipped => part + 1,
            (Operand::Part(part), _) => part,
            (Operand::Specification, position) => position.unwrap_or_default(),
        }
    }
}

impl<T: Theory> Attribution for Operands<'_, T> {
    type Term = T::Term;

    fn part(&self, operand: Operand) -> (String, Option<Place>) {
        let position = self.position(operand);
        let label = &self.all[position].label;
        (label.name_at(position), label.place())
    }

    fn source(&self, cited: &Cited) -> Option<Source> {
        self.all[self.position(cited.operand)].label.source(cited.role, cited.index)
    }

    fn explanation(&self, operand: Operand) -> Option<Arc<Explanation>> {
        self.all[self.position(operand)].label.explanation()
    }

    fn term(&self, cited: &Cited) -> Option<T::Term> {
        let contract = &self.all[self.position(cited.operand)].contract;
        Some(contract.terms(cited.role).get(cited.index)?.as_shown(contract.outputs()))
    }
}
