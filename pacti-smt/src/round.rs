//! Short numbers that err only one way.
//!
//! A formula in negation normal form gets stronger or weaker with each of its comparisons, so each is rounded
//! alone: its coefficients to the nearest, and its constant far enough to cover a proved bound on what that changed.

use pacti_core::theory::{Notation, Rounding};
use pacti_core::{Rational, Undecided, Var};
use rustc_hash::FxHashSet;

use crate::constraint::{Constraint, as_written, formulas};
use crate::formula::{Formula, Relation, connected};
use crate::polynomial::{Factor, Function, Polynomial};
use crate::print::Printer;
use crate::search::{Effort, upper_bound};
use crate::solver::{Prover, Session};

/// `polynomial` with each number the nearest short one. Whole-number division is left alone.
fn nearest(polynomial: &Polynomial, digits: u32) -> Polynomial {
    let inside = polynomial.replace(&|factor| match factor {
        Factor::Var(_) | Factor::Apply(Function::Div | Function::Mod, _) => Some(factor.clone().into()),
        Factor::Apply(function, arguments) => {
            Some(Polynomial::apply(*function, arguments.iter().map(|argument| nearest(argument, digits)).collect()))
        }
    });
    inside.terms().map(|(monomial, coefficient)| (monomial.clone(), coefficient.round_nearest(digits))).collect()
}

struct Rounder<'a> {
    prover: Prover<'a>,
    printer: Printer<'a>,
    digits: u32,
    inward: bool,
}

impl Rounder<'_> {
    /// `formula` with short numbers; none if they cannot be had without erring the wrong way.
    fn formula(&mut self, formula: &Formula) -> Result<Option<Formula>, Undecided> {
        let (polynomial, relation) = match formula {
            Formula::Flag(..) => return Ok(Some(formula.clone())),
            _ if formula.is_cut() => return Ok(Some(formula.clone())),
            Formula::Join(connective, parts) => {
                let parts: Option<Vec<_>> = parts.iter().map(|part| self.formula(part)).collect::<Result<_, _>>()?;
                return Ok(parts.map(|parts| Formula::join(*connective, parts)));
            }
            Formula::Compare(polynomial, relation) => (self.printer.scaled(polynomial), *relation),
        };
        if nearest(&polynomial, self.digits) == polynomial {
            return Ok(Some(Formula::compare(polynomial, relation)));
        }
        // A coefficient of one needs no rounding, and so no bound on its variable.
        let polynomial = self.printer.solved(&polynomial).unwrap_or(polynomial);
        if nearest(&polynomial, self.digits) == polynomial {
            return Ok(Some(Formula::compare(polynomial, relation)));
        }
        match (relation, self.inward) {
            // No other equation is stronger than an equation, and no other `!=` is weaker than a `!=`.
            (Relation::Equal, true) | (Relation::Unequal, false) => Ok(None),
            (Relation::Equal, false) => self.formula(&formula.not().sided().not()),
            (Relation::Unequal, true) => self.formula(&formula.sided()),
            _ => self.bound(&polynomial, relation),
        }
    }

    /// A bound with short coefficients, whose constant makes up for the most that they can have changed it.
    fn bound(&mut self, polynomial: &Polynomial, relation: Relation) -> Result<Option<Formula>, Undecided> {
        let short = nearest(&polynomial.without_constant(), self.digits);
        let sign = if self.inward { Rational::ONE } else { -Rational::ONE };
        let error = polynomial.without_constant().minus(&short).scaled(&sign);
        let most = match error.as_constant() {
            Some(constant) => Some(constant),
            None => upper_bound(&mut self.prover, &error, Effort::Rough)?.map(|bound| bound.value),
        };
        Ok(most.map(|most| {
            let constant = (polynomial.constant() * &sign + most).round_up(self.digits) * &sign;
            Formula::compare(short.plus_constant(&constant), relation)
        }))
    }
}

pub(crate) fn round(
    session: &Session,
    term: &Constraint,
    subjects: &[Var],
    digits: u32,
    rounding: Rounding,
    context: &[Formula],
) -> Result<Option<Vec<Constraint>>, Undecided> {
    let formula = term.formula();
    let inward = rounding == Rounding::Inward;
    let mut prover = session.prover(&connected(formula, context, &|_| true));
    // A weaker term need only cover the behaviours of this one, so the error is bounded over those alone.
    if !inward {
        prover.assert(formula);
    }
    let mut rounder = Rounder { prover, printer: term.printer(subjects, Notation::Exact), digits, inward };
    let terms = |rounded| as_written(&[rounded]).into_iter().map(|term| term.rounded_to(digits)).collect();
    Ok(rounder.formula(formula)?.map(terms))
}

/// `reduced`, which means `given` under `context`, with numbers as short as they were if `given` was rounded.
///
/// Reducing may scale a term or join two, and either can make numbers long again.
pub(crate) fn keep_short(
    session: &Session,
    reduced: Vec<Constraint>,
    given: &[Constraint],
    context: &[Formula],
) -> Result<Vec<Constraint>, Undecided> {
    let Some(digits) = given.iter().filter_map(Constraint::digits).max() else { return Ok(reduced) };
    let originals: FxHashSet<&Constraint> = given.iter().collect();
    let short = |term: Constraint| {
        if let Some(&original) = originals.get(&term) {
            return Some(original.clone());
        }
        let is_short = term.formula().comparisons().all(|(polynomial, _)| nearest(polynomial, digits) == *polynomial);
        is_short.then(|| term.rounded_to(digits))
    };
    if let Some(terms) = reduced.into_iter().map(short).collect() {
        return Ok(terms);
    }
    // Nothing is rewritten, then. Only the terms that follow from the others go.
    let mut kept = given.to_vec();
    for at in (0..kept.len()).rev() {
        let term = kept.remove(at);
        let others = connected(term.formula(), &[&formulas(&kept), context].concat(), &|_| true);
        if !session.prover(&others).refutes(&[term.formula().not()])? {
            kept.insert(at, term);
        }
    }
    Ok(kept)
}
