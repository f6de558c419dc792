//! From parsed constraints to unions. What is convex by its form is left to [`Poly`](crate::Poly).

use pacti_core::syntax::{Comparison, Expr, Node, Span, SyntaxError, SyntaxErrorKind};
use pacti_core::{Budget, Sort, Undecided};

use super::disjunction::{Disjunction, lifted};
use super::logic::any;
use super::reduce::reduce;
use crate::flag::Flag;
use crate::lower::{Piecewise, piecewise, too_many_rows};
use crate::{Linear, LinearExpr, MAX_EXPANSION, Relation};

type Lowered = Result<Vec<Disjunction>, SyntaxError>;

/// Where a piecewise linear function is one linear expression, and that expression.
pub(super) type Branch = (Vec<Disjunction>, LinearExpr);

/// The most pieces, in all its terms, that a choice among Booleans may expand to. Each Boolean of a parity doubles them.
const MOST_PIECES: usize = 20_000;

/// The terms that mean `constraint`, or with `wanted` false, its negation.
pub(super) fn lower(constraint: &Expr, wanted: bool) -> Lowered {
    let mut expansion = Expansion::new(&constraint.span);
    let (is_conjunction, cases): (bool, Result<Vec<_>, _>) = match &constraint.node {
        Node::Not(operand) => return lower(operand, !wanted),
        Node::And(operands) => (wanted, operands.iter().map(|operand| lower(operand, wanted)).collect()),
        Node::Or(operands) => (!wanted, operands.iter().map(|operand| lower(operand, wanted)).collect()),
        Node::Implies(condition, consequence) => {
            (!wanted, [lower(condition, !wanted), lower(consequence, wanted)].into_iter().collect())
        }
        Node::Bool(truth) => return Ok(Disjunction::of((*truth == wanted).then(Vec::new))),
        Node::Var(var) if var.sort() == Sort::Bool => return Ok(vec![Flag { var, truth: wanted }.to_atom().into()]),
        node => {
            let mut atoms = Vec::new();
            return match (crate::lower::lower(constraint, wanted, &mut atoms), node) {
                (Ok(()), _) => Ok(Disjunction::of([atoms])),
                (Err(error), Node::Compare(left, comparison, right)) if error.kind() == SyntaxErrorKind::NotConvex => {
                    let difference = Piecewise::sum([piecewise(left)?, piecewise(right)?.negated()], expansion.span)?;
                    expansion.compare(difference, *comparison, wanted)
                }
                (Err(error), _) => Err(error),
            };
        }
    };
    let cases = cases?;
    if is_conjunction {
        Ok(cases.concat())
    } else if cases.iter().flatten().any(Disjunction::has_condition) {
        any_with_flags(&cases, &constraint.span)
    } else {
        expansion.any(&cases)
    }
}

/// The terms that mean one of `cases`, which mention Booleans or modes. Past a limit, the refusal is of the kind that asks for a
/// richer theory, since one that keeps the formula whole has no such limit.
fn any_with_flags(cases: &[Vec<Disjunction>], span: &Span) -> Lowered {
    let within_limit = |terms: Vec<Disjunction>| {
        if terms.iter().map(|term| term.pieces().len()).sum::<usize>() > MOST_PIECES {
            return Err(Undecided::Limit { unit: "pieces in one constraint", limit: MOST_PIECES });
        }
        Ok(terms)
    };
    any(cases, &Budget::default()).and_then(within_limit).map_err(|stop| {
        let refusal = Expansion::new(span).too_large(stop);
        SyntaxError::new(SyntaxErrorKind::NotLinear, span.clone(), refusal.to_string())
    })
}

/// The linear branches of `expression`, which together cover every behaviour.
pub(super) fn branches(expression: &Expr) -> Result<Vec<Branch>, SyntaxError> {
    Expansion::new(&expression.span).branches(piecewise(expression)?)
}

/// The work of taking the maxima out of one comparison.
struct Expansion<'a> {
    span: &'a Span,
    steps: usize,
}

impl<'a> Expansion<'a> {
    fn new(span: &'a Span) -> Self {
        Self { span, steps: 0 }
    }

    fn too_large(&self, stop: Undecided) -> SyntaxError {
        let message = format!("this has too many cases, and {stop}; give a part of it a variable of its own");
        SyntaxError::new(SyntaxErrorKind::Limit, self.span.clone(), message)
    }

    fn any(&self, cases: &[Vec<Disjunction>]) -> Lowered {
        any(cases, &Budget::default()).map_err(|stop| self.too_large(stop))
    }

    /// `rest` plus `addend`, as one more step of the expansion.
    fn sum(&mut self, rest: &Piecewise, addend: Piecewise) -> Result<Piecewise, SyntaxError> {
        self.steps += 1;
        if self.steps > 2 * MAX_EXPANSION {
            return Err(too_many_rows(self.span));
        }
        Piecewise::sum([rest.clone(), addend], self.span)
    }

    fn compare(&mut self, difference: Piecewise, comparison: Comparison, wanted: bool) -> Lowered {
        use Comparison::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        match (comparison, wanted) {
            (AtMost, true) | (Greater, false) => self.below(difference, Relation::AtMost),
            (Less, true) | (AtLeast, false) => self.below(difference, Relation::Less),
            (AtLeast, true) | (Less, false) => self.below(difference.negated(), Relation::AtMost),
            (Greater, true) | (AtMost, false) => self.below(difference.negated(), Relation::Less),
            (Unequal, true) | (Equal, false) => {
                let sides = [
                    self.below(difference.clone(), Relation::Less)?,
                    self.below(difference.negated(), Relation::Less)?,
                ];
                self.any(&sides)
            }
            (Equal, true) | (Unequal, false) => {
                let zero = |(guard, value): Branch| [guard, lifted(vec![Linear::new(value, Relation::Equal)])].concat();
                let cases: Vec<_> = self.branches(difference)?.into_iter().map(zero).collect();
                // Many guards are needless, as in `x >= 0 and x = 1`.
                let short = reduce(&self.any(&cases)?, &[], &Budget::default()).map_err(|stop| self.too_large(stop))?;
                Ok(short.unwrap_or_else(|| Disjunction::of([])))
            }
        }
    }

    /// The terms of the inequality `value relation 0`. A maximum that is added must be small in all its
    /// cases, and one that is subtracted large in one, so no guards are needed.
    fn below(&mut self, mut value: Piecewise, relation: Relation) -> Lowered {
        if value.maxima.is_empty() {
            return Ok(Disjunction::of([vec![Linear::new(value.linear, relation)]]));
        }
        let at = value.maxima.iter().position(|(weight, _)| weight.is_positive()).unwrap_or(0);
        let (weight, cases) = value.maxima.remove(at);
        let mut lowered = Vec::new();
        for case in cases {
            let value = self.sum(&value, case.times(&weight))?;
            lowered.push(self.below(value, relation)?);
        }
        if weight.is_positive() { Ok(lowered.concat()) } else { self.any(&lowered) }
    }

    fn branches(&mut self, mut value: Piecewise) -> Result<Vec<Branch>, SyntaxError> {
        let Some((weight, cases)) = value.maxima.pop() else { return Ok(vec![(Vec::new(), value.linear)]) };
        let mut branches = Vec::new();
        for case in &cases {
            // The guard of a case is that no other case exceeds it.
            let mut greatest = Vec::new();
            for other in cases.iter().filter(|other| *other != case) {
                let excess = self.sum(other, case.clone().negated())?;
                greatest.extend(self.below(excess, Relation::AtMost)?);
            }
            let value = self.sum(&value, case.clone().times(&weight))?;
            branches.extend(
                self.branches(value)?.into_iter().map(|(guard, value)| ([guard, greatest.clone()].concat(), value)),
            );
        }
        Ok(branches)
    }
}
