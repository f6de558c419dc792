//! Short numbers that err only one way.
//!
//! A formula in negation normal form gets stronger or weaker with each of its comparisons, so each is rounded
//! alone: its coefficients to the nearest, and its constant far enough to cover a proved bound on what that changed.

use pacti_core::theory::{Notation, Rounding};
use pacti_core::{Rational, Undecided, Var};

use crate::constraint::{Constraint, as_written};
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
    fn formula(&mut self, formula: &Formula) -> Result<Option<Formula>, Undecided> {
        let (polynomial, relation) = match formula {
            Formula::Flag(..) => return Ok(Some(formula.clone())),
            Formula::Join(connective, parts) => {
                let parts: Option<Vec<_>> = parts.iter().map(|part| self.formula(part)).collect::<Result<_, _>>()?;
                return Ok(parts.map(|parts| Formula::join(*connective, parts)));
            }
            Formula::Compare(polynomial, relation) => (self.printer.scaled(polynomial), *relation),
        };
        if nearest(&polynomial, self.digits) == polynomial {
            return Ok(Some(Formula::compare(polynomial, relation)));
        }
        match (relation, self.inward) {
            (Relation::Equal, true) | (Relation::Unequal, false) => Ok(None),
            (Relation::Equal, false) => self.formula(&formula.not().sided().not()),
            (Relation::Unequal, true) => self.formula(&formula.sided()),
            _ => self.bound(&polynomial, relation),
        }
    }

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
    let (formula, inward) = (term.formula(), rounding == Rounding::Inward);
    let mut prover = session.prover(&connected(formula, context, &|_| true));
    if !inward {
        prover.assert(formula);
    }
    let mut rounder = Rounder { prover, printer: term.printer(subjects, Notation::Exact), digits, inward };
    Ok(rounder.formula(formula)?.map(|rounded| as_written(&[rounded])))
}
