//! Trading `|a|`, `min`, `max` and division for cases, so that only sums and products are left.

use pacti_core::{Rational, Var};

use crate::formula::{Connective, Formula, Relation};
use crate::polynomial::{Factor, Function, Polynomial};

/// The most comparisons that unfolding one formula may go through.
const MAX_STEPS: usize = 2048;

/// `formula` with comparisons of the variables that `wanted` accepts multiplied out, and with those variables
/// inside no function but `div`, `mod` and rounding down. None if that is too large.
pub(crate) fn unfold(formula: &Formula, wanted: &dyn Fn(&Var) -> bool) -> Option<Formula> {
    let mut unfolder = Unfolder { wanted, steps: 0 };
    formula.try_map_comparisons(&mut |polynomial, relation| {
        // The formula's own comparisons are free: only those that unfolding adds count against the limit.
        unfolder.steps = unfolder.steps.saturating_sub(1);
        unfolder.comparison(polynomial, relation)
    })
}

struct Unfolder<'a> {
    wanted: &'a dyn Fn(&Var) -> bool,
    steps: usize,
}

impl Unfolder<'_> {
    fn comparison(&mut self, polynomial: &Polynomial, relation: Relation) -> Option<Formula> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return None;
        }
        let wanted = self.wanted;
        if !polynomial.mentions(&mut |var| wanted(var)) {
            return Some(Formula::compare(polynomial.clone(), relation));
        }
        let polynomial = polynomial.expanded()?;
        let next = polynomial.factors().find_map(|factor| match factor {
            Factor::Apply(function @ (Function::Abs | Function::Min | Function::Max | Function::Recip), arguments) => {
                factor.mentions(&mut |var| wanted(var)).then_some((factor, *function, arguments))
            }
            _ => None,
        });
        match next {
            None => Some(Formula::compare(polynomial, relation)),
            Some((factor, Function::Recip, divisor)) => self.divided(&polynomial, relation, factor, &divisor[0]),
            Some((factor, Function::Abs, inner)) => {
                self.extreme(&polynomial, relation, factor, true, &[inner[0].clone(), inner[0].negated()])
            }
            Some((factor, function, options)) => {
                self.extreme(&polynomial, relation, factor, function == Function::Max, options)
            }
        }
    }

    /// The comparison, in which `factor` is the greatest or the least of `options`.
    fn extreme(
        &mut self,
        polynomial: &Polynomial,
        relation: Relation,
        factor: &Factor,
        greatest: bool,
        options: &[Polynomial],
    ) -> Option<Formula> {
        let powers = polynomial.in_powers_of(factor);
        let mut cases = Vec::new();
        // A bound that moves one way with the factor holds for all of the options or for any, with no guards.
        if relation.is_loose()
            && let [rest, slope] = &powers[..]
            && let Some(slope) = slope.as_constant()
        {
            for option in options {
                cases.push(self.comparison(&rest.plus(&option.scaled(&slope)), relation)?);
            }
            let connective = if slope.is_positive() == greatest { Connective::And } else { Connective::Or };
            return Some(Formula::join(connective, cases));
        }
        // Otherwise each option is a case, guarded by its beating all the others.
        for option in options {
            let value = polynomial.replace(&|known| (known == factor).then(|| option.clone()));
            let mut case = vec![self.comparison(&value, relation)?];
            for other in options.iter().filter(|other| *other != option) {
                let lead = if greatest { other.minus(option) } else { option.minus(other) };
                case.push(self.comparison(&lead, Relation::AtMost)?);
            }
            cases.push(Formula::all(case));
        }
        Some(Formula::any(cases))
    }

    /// The comparison, in which `factor` is one over `divisor`, multiplied through by a power of that.
    fn divided(
        &mut self,
        polynomial: &Polynomial,
        relation: Relation,
        factor: &Factor,
        divisor: &Polynomial,
    ) -> Option<Formula> {
        let powers = polynomial.in_powers_of(factor);
        let cleared = (powers.iter())
            .try_fold(Polynomial::from(Rational::ZERO), |sum, power| Some(sum.times(divisor)?.plus(power)))?;
        let mut case = |sign: &Polynomial, how: Relation, value: &Polynomial| {
            Some(Formula::all([self.comparison(sign, how)?, self.comparison(value, relation)?]))
        };
        // One over zero is zero, which leaves the terms without the factor.
        let by_zero = case(divisor, Relation::Equal, &powers[0])?;
        // Multiplying by an odd power of a negative divisor turns a bound round.
        Some(if relation.is_loose() && powers.len().is_multiple_of(2) {
            let by_positive = case(&divisor.negated(), Relation::Less, &cleared)?;
            Formula::any([by_zero, by_positive, case(divisor, Relation::Less, &cleared.negated())?])
        } else {
            Formula::any([by_zero, case(divisor, Relation::Unequal, &cleared)?])
        })
    }
}
