//! Terms with short numbers.
//!
//! The coefficients are rounded first. The bound is then the one that an exact optimisation over the
//! context proves sound for them, rounded the safe way.

use pacti_core::theory::{Round, Rounding};
use pacti_core::{Budget, Rational, Theory, Undecided, Var};

use crate::optimize::peaks;
use crate::write::{Layout, Subjects};
use crate::{Linear, LinearExpr, Poly, Relation};

impl Round for Poly {
    fn round(
        term: &Linear,
        subjects: &[Var],
        digits: u32,
        rounding: Rounding,
        context: &[Linear],
        budget: &Budget,
    ) -> Result<Option<Vec<Linear>>, Undecided> {
        if term.whole_coefficients().is_empty() || term.is_condition() {
            return Ok(Some(vec![term.clone()]));
        }
        let subjects = Subjects::new(subjects);
        let layout = Layout::new(term, &subjects, false);
        let is_short = |number: Rational| number.round_nearest(digits) == number;
        let written = term.whole_coefficients().iter().map(|(_, value)| &layout.scale * value);
        if written.chain([&layout.scale * term.bound()]).all(is_short) {
            return Ok(Some(vec![term.clone()]));
        }
        let scale = Rational::from(term.whole_coefficients()[layout.lead].1.abs()).recip();
        let rounder = Rounder { scale, digits, rounding, context, budget };
        if term.relation() == Relation::Equal {
            let scaled = rounder.scaled(term);
            if scaled.coefficients().map(|(_, value)| value).chain([scaled.constant()]).cloned().all(is_short) {
                return Ok(Some(vec![Linear::new(scaled, Relation::Equal)]));
            } else if rounding == Rounding::Inward {
                // An equation has no inside to round into.
                return Ok(None);
            }
        }
        let halves =
            Self::split(term).iter().map(|half| rounder.inequality(half)).collect::<Result<Option<Vec<_>>, _>>()?;
        Ok(halves.map(|halves| halves.concat()))
    }
}

struct Rounder<'a> {
    /// The factor that makes the leading coefficient one.
    scale: Rational,
    digits: u32,
    rounding: Rounding,
    context: &'a [Linear],
    budget: &'a Budget,
}

impl Rounder<'_> {
    fn scaled(&self, term: &Linear) -> LinearExpr {
        LinearExpr::new(
            term.whole_coefficients().iter().map(|(var, value)| (var.clone(), &self.scale * value)),
            -(term.bound() * &self.scale),
        )
    }

    /// Short terms to stand for the inequality `term`, if any are found that are sound in the context.
    fn inequality(&self, term: &Linear) -> Result<Option<Vec<Linear>>, Undecided> {
        let exact = self.scaled(term);
        let nearest: Vec<_> =
            exact.coefficients().map(|(var, value)| (var.clone(), value.round_nearest(self.digits))).collect();
        if nearest.iter().zip(exact.coefficients()).all(|((_, short), (_, value))| short == value) {
            return Ok(Some(vec![self.with_bound(nearest, &-exact.constant(), term.relation())]));
        }
        // Outward, the new term must hold wherever the old one does. Inward, it must fail wherever that fails.
        let covered = if self.rounding == Rounding::Outward { vec![term.clone()] } else { term.negation() };
        let region = [self.context, &covered].concat();
        if let Some(found) = self.bounded(nearest, &region)? {
            return Ok(Some(found));
        }
        // A variable that is bounded on one side only can still have its coefficient rounded one way.
        let negated_vars: Vec<Linear> = exact
            .coefficients()
            .map(|(var, _)| Linear::new(-LinearExpr::from(var.clone()), Relation::AtMost))
            .collect();
        let floors = peaks(&region, &negated_vars, self.budget)?.unwrap_or_default();
        let directed = exact.coefficients().zip(floors).map(|((var, value), floor)| {
            let down = floor.is_some() == (self.rounding == Rounding::Outward);
            (var.clone(), if down { value.round_down(self.digits) } else { value.round_up(self.digits) })
        });
        self.bounded(directed.collect(), &region)
    }

    /// The sound term with these coefficients, if there is one.
    fn bounded(&self, coefficients: Vec<(Var, Rational)>, region: &[Linear]) -> Result<Option<Vec<Linear>>, Undecided> {
        let outward = self.rounding == Rounding::Outward;
        let left = LinearExpr::new(coefficients.iter().cloned(), Rational::ZERO);
        let objective = Linear::new(if outward { left } else { -left }, Relation::AtMost);
        let Some(mut found) = peaks(region, std::slice::from_ref(&objective), self.budget)? else {
            // The region is empty. Inward, that means that the context alone implies the term.
            return Ok((!outward).then(Vec::new));
        };
        Ok(found.pop().flatten().map(|peak| {
            let value = peak.value * objective.scale();
            let strict = !outward && peak.attained;
            let bound = if outward { value } else { -value };
            vec![self.with_bound(coefficients, &bound, if strict { Relation::Less } else { Relation::AtMost })]
        }))
    }

    fn with_bound(&self, coefficients: Vec<(Var, Rational)>, bound: &Rational, relation: Relation) -> Linear {
        let short = if self.rounding == Rounding::Outward {
            bound.round_up(self.digits)
        } else {
            bound.round_down(self.digits)
        };
        // A bound that has moved is clear of the edge, so it need not be strict.
        let relation = if short == *bound { relation } else { Relation::AtMost };
        Linear::new(LinearExpr::new(coefficients, -short), relation)
    }
}
