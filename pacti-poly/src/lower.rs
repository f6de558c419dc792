//! From parsed constraints to linear terms, for those that are convex by their form.
//!
//! A comparison is first brought to the form `value <= 0`, where the value is a [`Piecewise`]. A maximum with a
//! positive weight is small enough exactly when each of its cases is, so it expands to one row a case. One with a
//! negative weight needs only one of its cases to be large, which is a choice, and so not convex.

use pacti_core::syntax::{Comparison, Expr, Node, Span, SyntaxError, SyntaxErrorKind};
use pacti_core::{Rational, Sort};

use crate::{Linear, LinearExpr, Relation};

/// The most rows that one comparison may expand to. Each `|…|` in a sum doubles them.
pub const MAX_EXPANSION: usize = 4096;

/// The most distinct maxima in one sum. Far fewer already expand past [`MAX_EXPANSION`].
const MOST_MAXIMA: usize = 64;

/// A linear expression plus multiples of maxima. `|e|` is `max(e, -e)`, and a minimum is minus a maximum.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Piecewise {
    pub(crate) linear: LinearExpr,
    /// Each is a weight, which is not zero, and the cases of which the greatest is taken.
    pub(crate) maxima: Vec<(Rational, Vec<Piecewise>)>,
}

impl Piecewise {
    pub(crate) fn times(self, factor: &Rational) -> Self {
        let maxima = self.maxima.into_iter().filter(|_| !factor.is_zero());
        Self { linear: self.linear * factor, maxima: maxima.map(|(weight, cases)| (weight * factor, cases)).collect() }
    }

    pub(crate) fn negated(self) -> Self {
        self.times(&-Rational::ONE)
    }

    /// The sum, in which equal maxima are one, so that `2|x| - |x|` is seen to be convex.
    pub(crate) fn sum(addends: impl IntoIterator<Item = Self>, span: &Span) -> Result<Self, SyntaxError> {
        let mut linear = Vec::new();
        let mut maxima = Vec::<(Rational, Vec<Self>)>::new();
        for addend in addends {
            linear.push(addend.linear);
            for (weight, cases) in addend.maxima {
                match maxima.iter_mut().find(|(_, known)| *known == cases) {
                    Some((total, _)) => *total = &*total + weight,
                    None => maxima.push((weight, cases)),
                }
            }
            if maxima.len() > MOST_MAXIMA {
                return Err(too_many_rows(span));
            }
        }
        maxima.retain(|(weight, _)| !weight.is_zero());
        Ok(Self { linear: linear.into_iter().sum(), maxima })
    }

    fn maximum(weight: Rational, cases: Vec<Self>) -> Self {
        Self { linear: LinearExpr::default(), maxima: vec![(weight, cases)] }
    }

    fn constant(&self) -> Option<&Rational> {
        (self.maxima.is_empty() && self.linear.coefficients().len() == 0).then(|| self.linear.constant())
    }

    /// How many linear pieces it is made of, at most.
    fn size(&self) -> usize {
        self.maxima.iter().flat_map(|(_, cases)| cases).map(Self::size).sum::<usize>() + 1
    }

    /// Whether it is a constant less some absolute values, and so at most that constant.
    fn is_below_its_constant(&self) -> bool {
        let is_absolute = |cases: &[Self]| matches!(cases, [a, b] if *a == b.clone().negated());
        self.linear.coefficients().len() == 0
            && self.maxima.iter().all(|(weight, cases)| weight.is_negative() && is_absolute(cases))
    }
}

pub(crate) fn too_many_rows(span: &Span) -> SyntaxError {
    let message = format!(
        "this expands to more than {MAX_EXPANSION} rows, the limit for one comparison; give each `|…|` a variable of its own"
    );
    SyntaxError::new(SyntaxErrorKind::Limit, span.clone(), message)
}

fn not_convex(span: &Span, what: &str) -> SyntaxError {
    SyntaxError::new(SyntaxErrorKind::NotConvex, span.clone(), format!("{what} is not convex"))
}

fn not_linear(span: &Span, what: &str) -> SyntaxError {
    SyntaxError::new(SyntaxErrorKind::NotLinear, span.clone(), format!("{what} is not linear over the reals"))
}

pub(crate) fn piecewise(expr: &Expr) -> Result<Piecewise, SyntaxError> {
    let all = |operands: &[Expr]| operands.iter().map(piecewise).collect::<Result<Vec<_>, _>>();
    let linear = |linear| Piecewise { linear, maxima: Vec::new() };
    Ok(match &expr.node {
        Node::Number(number) => linear(number.clone().into()),
        Node::Var(var) if var.sort() == Sort::Real => linear(var.clone().into()),
        Node::Var(var) => return Err(not_linear(&expr.span, &format!("`{var}`, which is {},", var.sort()))),
        Node::Neg(operand) => piecewise(operand)?.negated(),
        Node::Sum(addends) => Piecewise::sum(all(addends)?, &expr.span)?,
        Node::Product(factors) => {
            let mut product = linear(Rational::ONE.into());
            for factor in all(factors)? {
                product = match (product.constant().cloned(), factor.constant()) {
                    (_, Some(constant)) => product.times(constant),
                    (Some(constant), _) => factor.times(&constant),
                    _ => return Err(not_linear(&expr.span, "a product of variables")),
                };
            }
            product
        }
        Node::Power(base, 1) => piecewise(base)?,
        Node::Power(_, 0) => linear(Rational::ONE.into()),
        Node::Abs(operand) => {
            let inner = piecewise(operand)?;
            // Each level of bars doubles what is inside.
            if inner.size() > MAX_EXPANSION {
                return Err(too_many_rows(&expr.span));
            }
            // With the first coefficient taken out, `|x|` and `|-2*x|` are multiples of one maximum.
            let first = inner.linear.coefficients().next().map_or(Rational::ONE, |(_, value)| value.clone());
            let inner = inner.times(&first.recip());
            match inner.constant() {
                Some(constant) => linear(constant.abs().into()),
                None => Piecewise::maximum(first.abs(), vec![inner.clone(), inner.negated()]),
            }
        }
        Node::Max(cases) => Piecewise::maximum(Rational::ONE, all(cases)?),
        Node::Min(cases) => {
            Piecewise::maximum(-Rational::ONE, all(cases)?.into_iter().map(Piecewise::negated).collect())
        }
        Node::Power(..) => return Err(not_linear(&expr.span, "a power of a variable")),
        Node::Ratio(..) => return Err(not_linear(&expr.span, "division by a variable")),
        _ => return Err(not_linear(&expr.span, "this")),
    })
}

impl TryFrom<&Expr> for LinearExpr {
    type Error = SyntaxError;

    fn try_from(expr: &Expr) -> Result<Self, SyntaxError> {
        let value = piecewise(expr)?;
        if value.maxima.is_empty() {
            Ok(value.linear)
        } else {
            Err(not_convex(&expr.span, "the graph of `|…|`, `min` or `max`"))
        }
    }
}

/// Appends the terms that mean `value relation 0`, for an inequality.
fn expand(value: Piecewise, relation: Relation, span: &Span, terms: &mut Vec<Linear>) -> Result<(), SyntaxError> {
    // `|x| >= 0` is not convex by its form, but it always holds.
    if !value.maxima.is_empty() && value.is_below_its_constant() && relation.allows_slack(&-value.linear.constant()) {
        return Ok(());
    }
    let start = terms.len();
    let mut pending = vec![value];
    while let Some(mut value) = pending.pop() {
        if value.maxima.iter().all(|(weight, _)| weight.is_negative()) && !value.maxima.is_empty() {
            return Err(not_convex(span, "a lower bound on `|…|` or `max`, or an upper bound on `min`,"));
        }
        let Some(at) = value.maxima.iter().position(|(weight, _)| weight.is_positive()) else {
            terms.push(Linear::new(value.linear, relation));
            continue;
        };
        let (weight, cases) = value.maxima.remove(at);
        if terms.len() - start + pending.len() + cases.len() > MAX_EXPANSION {
            return Err(too_many_rows(span));
        }
        // The stack reverses them again, so the rows come in the order of the cases.
        for case in cases.into_iter().rev() {
            pending.push(Piecewise::sum([value.clone(), case.times(&weight)], span)?);
        }
    }
    Ok(())
}

/// Appends the terms that mean `constraint`, or with `wanted` false, its negation.
pub(crate) fn lower(constraint: &Expr, wanted: bool, terms: &mut Vec<Linear>) -> Result<(), SyntaxError> {
    let span = &constraint.span;
    match (&constraint.node, wanted) {
        (Node::Bool(truth), _) => terms.extend((*truth != wanted).then(|| Linear::truth(false))),
        (Node::Not(operand), _) => lower(operand, !wanted, terms)?,
        (Node::And(operands), true) | (Node::Or(operands), false) => {
            operands.iter().try_for_each(|operand| lower(operand, wanted, terms))?
        }
        (Node::Implies(condition, consequence), false) => {
            lower(condition, true, terms)?;
            lower(consequence, false, terms)?;
        }
        (Node::And(_) | Node::Or(_) | Node::Implies(..), _) => return Err(not_convex(span, "a choice between cases")),
        (Node::Compare(left, comparison, right), _) => {
            let difference = Piecewise::sum([piecewise(left)?, piecewise(right)?.negated()], span)?;
            use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
            match (comparison, wanted) {
                (AtMost, true) | (Greater, false) => expand(difference, Relation::AtMost, span, terms)?,
                (Less, true) | (AtLeast, false) => expand(difference, Relation::Less, span, terms)?,
                (AtLeast, true) | (Less, false) => expand(difference.negated(), Relation::AtMost, span, terms)?,
                (Greater, true) | (AtMost, false) => expand(difference.negated(), Relation::Less, span, terms)?,
                (Equal, true) | (Unequal, false) if difference.maxima.is_empty() => {
                    terms.push(Linear::new(difference.linear, Relation::Equal))
                }
                (Equal, true) | (Unequal, false) => {
                    expand(difference.clone(), Relation::AtMost, span, terms)?;
                    expand(difference.negated(), Relation::AtMost, span, terms)?;
                }
                (Unequal, true) | (Equal, false) => return Err(not_convex(span, "an inequation")),
            }
        }
        _ => return Err(not_convex(span, "a Boolean, which is a choice between two cases,")),
    }
    Ok(())
}
