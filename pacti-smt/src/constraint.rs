//! The theory's term.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use pacti_core::syntax::Expr;
use pacti_core::theory::Notation;
use pacti_core::{Behaviour, Rational, Sort, Substitution, Term, Value, Var};

use crate::divisors::Readings;
use crate::formula::{Connective, Formula, Relation, vars_of};
use crate::polynomial::Polynomial;
use crate::print::Printer;
use crate::{lower, raise};

/// One constraint over reals, integers and Booleans. It holds nothing of Z3's, so any thread may use it.
///
/// It keeps the scale in which it was written, for its margin, but equals its multiples.
#[derive(Clone)]
pub struct Constraint {
    formula: Formula,
    vars: Arc<[Var]>,
    /// Whether it prints in the scale that it has. One that we derived may be solved for a variable instead.
    is_written: bool,
    /// How many significant digits its numbers were rounded to, if they were.
    digits: Option<u32>,
    /// What its text could mean where that divides by zero, if it was read from text that divides.
    readings: Option<Arc<Readings>>,
}

impl Constraint {
    pub(crate) fn new(formula: Formula) -> Self {
        Self { vars: vars_of([&formula]).into(), formula, is_written: false, digits: None, readings: None }
    }

    fn with_written(self, is_written: bool) -> Self {
        Self { is_written, ..self }
    }

    /// This as the result of rounding to `digits`, so that it keeps the scale in which its numbers are short.
    pub(crate) fn rounded_to(self, digits: u32) -> Self {
        Self { digits: Some(digits), ..self.with_written(true) }
    }

    pub(crate) fn digits(&self) -> Option<u32> {
        self.digits
    }

    pub(crate) fn readings(&self) -> Readings {
        self.readings.as_deref().cloned().unwrap_or_else(|| Readings::of_formula(&self.formula))
    }

    /// The printer that writes this.
    pub(crate) fn printer<'a>(&self, subjects: &'a [Var], notation: Notation) -> Printer<'a> {
        Printer { subjects, notation, may_scale: !self.is_written }
    }

    pub(crate) fn formula(&self) -> &Formula {
        &self.formula
    }

    /// This over other units, with what it knows of its divisors.
    pub(crate) fn converted(&self, substitution: &Substitution) -> Option<Self> {
        let convert = |formula: &Formula| lower::formula(&substitution.tree(&raise::formula(formula))).ok();
        let readings = match &self.readings {
            Some(readings) => Some(readings.try_map(convert)?.into()),
            None => None,
        };
        Some(Self { readings, ..Self::new(convert(&self.formula)?).with_written(self.is_written) })
    }

    /// The formula in the scale that all its multiples share, by which constraints are compared.
    fn unscaled(&self) -> Formula {
        self.formula.map_comparisons(&mut |polynomial, relation| Formula::compare(polynomial.primitive(), relation))
    }
}

impl PartialEq for Constraint {
    fn eq(&self, other: &Self) -> bool {
        self.vars == other.vars && (self.formula == other.formula || self.unscaled() == other.unscaled())
    }
}

impl Eq for Constraint {}

impl Hash for Constraint {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.unscaled().hash(state);
    }
}

/// A constraint for each conjunct of `formulas`.
pub(crate) fn constraints(formulas: &[Formula]) -> Vec<Constraint> {
    formulas.iter().flat_map(Formula::conjuncts).cloned().map(Constraint::new).collect()
}

/// The same, each to print in the scale that it has.
pub(crate) fn as_written(formulas: &[Formula]) -> Vec<Constraint> {
    constraints(formulas).into_iter().map(|constraint| constraint.with_written(true)).collect()
}

/// As [`as_written`], for one formula whose text has these `readings`. The first constraint keeps them.
pub(crate) fn with_readings(formula: Formula, readings: Readings) -> Vec<Constraint> {
    let mut terms = as_written(std::slice::from_ref(&formula));
    // A text such as `0/x = 0` is true, but only because of what dividing by zero gives.
    if terms.is_empty() {
        terms.push(Constraint::new(formula));
    }
    terms[0].readings = Some(readings.into());
    terms
}

pub(crate) fn formulas(constraints: &[Constraint]) -> Vec<Formula> {
    constraints.iter().map(|constraint| constraint.formula.clone()).collect()
}

/// Whether `var` can have `value`.
pub(crate) fn fits(var: &Var, value: &Value) -> bool {
    match value.number() {
        Some(number) => var.sort() == Sort::Real || (var.sort() == Sort::Int && number.is_integer()),
        None => var.sort() == Sort::Bool,
    }
}

/// What is left of `polynomial` once the exact values of `behaviour` are put in.
pub(crate) fn number_at(polynomial: &Polynomial, behaviour: &Behaviour) -> Polynomial {
    polynomial.substitute(&|var| match behaviour.get(var)? {
        Value::Number(number) => Some(number.clone().into()),
        _ => None,
    })
}

/// What is left of `formula` once the exact values of `behaviour` are put in.
pub(crate) fn formula_at(formula: &Formula, behaviour: &Behaviour) -> Formula {
    formula.map(&mut |literal| match literal {
        Formula::Flag(var, wanted) => match behaviour.get(var) {
            Some(Value::Bool(value)) => Formula::truth(value == wanted),
            _ => literal.clone(),
        },
        Formula::Compare(polynomial, relation) => Formula::compare(number_at(polynomial, behaviour), *relation),
        Formula::Join(..) => literal.clone(),
    })
}

/// The room that `behaviour` leaves in `formula`: that of the tightest conjunct, or of the loosest alternative.
fn margin(formula: &Formula, behaviour: &Behaviour) -> Option<Rational> {
    match formula {
        Formula::Flag(..) | Formula::Compare(_, Relation::Unequal) => None,
        _ if formula.is_cut() => None,
        Formula::Compare(polynomial, relation) => {
            let value = number_at(polynomial, behaviour).as_constant()?;
            Some(if relation.is_loose() { -value } else { -value.abs() })
        }
        Formula::Join(connective, parts) => {
            let margins = parts.iter().map(|part| margin(part, behaviour)).collect::<Option<Vec<_>>>()?.into_iter();
            if *connective == Connective::And { margins.min() } else { margins.max() }
        }
    }
}

impl Term for Constraint {
    fn vars(&self) -> impl Iterator<Item = &Var> {
        self.vars.iter()
    }

    fn rename(&self, new_name: &dyn Fn(&Var) -> Var) -> Self {
        let rename = |formula: &Formula| {
            formula.substitute(&|var| Some(new_name(var).into())).map(&mut |literal| match literal {
                Formula::Flag(var, value) => Formula::Flag(new_name(var), *value),
                _ => literal.clone(),
            })
        };
        let readings = self.readings.as_ref().map(|readings| readings.map(rename).into());
        Self { readings, ..Self::new(rename(&self.formula)).with_written(self.is_written) }
    }

    /// An approximate value counts as missing, and a value outside its variable's sort breaks the constraint.
    fn holds(&self, behaviour: &Behaviour) -> Option<bool> {
        if self.vars().any(|var| behaviour.get(var).is_some_and(|value| !fits(var, value))) {
            return Some(false);
        }
        formula_at(&self.formula, behaviour).as_truth()
    }

    fn to_expr(&self) -> Option<Expr> {
        Some(raise::formula(&self.formula))
    }

    fn margin(&self, behaviour: &Behaviour) -> Option<Rational> {
        margin(&self.formula, behaviour)
    }

    fn excess(&self, behaviour: &Behaviour, outputs: &[Var]) -> Option<Rational> {
        crate::breach::excess(&self.formula, behaviour, outputs)
    }

    fn as_shown(&self, subjects: &[Var]) -> Self {
        let printer = self.printer(subjects, Notation::Readable);
        let formula = self
            .formula
            .map_comparisons(&mut |polynomial, relation| Formula::compare(printer.scaled(polynomial), relation));
        Self::new(formula).with_written(true)
    }
}

impl fmt::Display for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.printer(&[], Notation::Exact).formula(&self.formula))
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
