//! The room that is left on each comparison of a specification. It gets little work, since the answer waits for it.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::time::{Conjunct, TimedContract};
use pacti_core::{Budget, Rational, Role, Undecided};

use super::nearby::{FEW_PARTS, Nearby};
use super::survey::{Ceiling, Quantity, Survey};
use crate::circuit::{Allowance, Supremum};
use crate::search::bounds::Template;
use crate::search::within_share;
use crate::{Proof, Reasoner, System};

/// The work that goes into the margins of a system, and what each case of a comparison adds to it.
const WORK: u64 = 10_000;
const WORK_PER_CASE: u64 = 6_000;
/// The bounds of the registers are sought too if they have at most so many ends.
const FEW_TEMPLATES: usize = 4;

/// A margin that holds at every step at which the assumptions have held so far.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Margin {
    /// In the units in which the comparison is written.
    pub amount: Rational,
    /// Whether some run comes that near, so that no greater margin holds.
    pub is_least: bool,
}

/// By how much `comparison` is broken, in each of its cases. There are none unless it is an inequality.
pub(super) fn excesses(comparison: &Expr) -> Vec<Expr> {
    let (Node::Compare(low, Comparison::Less | Comparison::AtMost, high)
    | Node::Compare(high, Comparison::Greater | Comparison::AtLeast, low)) = &comparison.node
    else {
        return Vec::new();
    };
    if comparison.is_cut() {
        return Vec::new();
    }
    // Each case of a maximum is linear, and an induction needs a bound on each.
    let lows = match &low.node {
        Node::Abs(operand) => vec![(**operand).clone(), super::negated(operand)],
        Node::Max(cases) => cases.clone(),
        _ => vec![(**low).clone()],
    };
    lows.into_iter().map(|low| Node::Sum(vec![low, super::negated(high)]).into()).collect()
}

/// The work that goes into a survey of margins.
pub(super) fn allowance<'b>(survey: &Survey, budget: &'b Budget) -> Allowance<'b> {
    Allowance::new(WORK + WORK_PER_CASE * survey.objectives.len() as u64, budget)
}

/// Bounds on all that is remembered are dear, and where there is much of it the invariant has to do.
pub(super) fn has_few_registers(survey: &Survey) -> bool {
    Template::of_registers(&survey.machine).len() <= FEW_TEMPLATES
}

/// Bounds on the objectives of `survey`, given that an induction over `depth` steps shows them all to be at most zero.
fn ceilings(mut survey: Survey, depth: usize, budget: &Budget) -> Result<Vec<Ceiling>, Undecided> {
    survey.bounds.fill(Supremum::AtMost(Rational::ZERO));
    // A question that is not linear goes to a solver whose work cannot be counted.
    if survey.machine.circuit.is_linear() {
        let share = allowance(&survey, budget);
        within_share(survey.induce(depth.max(1), has_few_registers(&survey), &share))?;
        within_share(survey.unroll(survey.machine.horizon + depth + 2, &share))?;
    }
    Ok(survey.ceilings())
}

/// The margin of a comparison whose cases have these `ceilings`. None if it is never in force.
pub(super) fn margin(ceilings: &[Ceiling]) -> Option<Margin> {
    let worst = ceilings.iter().max_by_key(|ceiling| (&ceiling.bound, ceiling.is_tightest))?;
    match &worst.bound {
        Supremum::Empty => None,
        Supremum::AtMost(excess) if !excess.is_positive() => {
            Some(Margin { amount: -excess, is_least: worst.is_tightest })
        }
        _ => Some(Margin { amount: Rational::ZERO, is_least: false }),
    }
}

impl System {
    /// The margin of each conjunct of the guarantees of `specification` that is a comparison. `proof` must be why the
    /// parts meet it. Where a limit stops the search, the margin is the zero that the proof itself gives.
    pub fn margins(
        &self,
        specification: &TimedContract,
        proof: &Proof,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Vec<Option<Margin>> {
        let by_proof = |conjunct: &Conjunct| match conjunct.tree.node {
            Node::Compare(_, how, _) if how != Comparison::Unequal && !conjunct.tree.is_cut() => {
                Some(Margin { amount: Rational::ZERO, is_least: how == Comparison::Equal })
            }
            _ => None,
        };
        let mut margins: Vec<_> = specification.conjuncts(Role::Guarantee).iter().map(by_proof).collect();
        if margins.iter().flatten().all(|margin| margin.is_least) {
            return margins;
        }
        let contracts = self.apart(Some(specification));
        let cases = |conjunct: &Conjunct| -> Vec<Quantity> {
            excesses(&conjunct.tree).into_iter().map(|tree| Quantity { tree, start: conjunct.start }).collect()
        };
        let cases = contracts[self.parts.len()].conjuncts(Role::Guarantee).iter().map(cases);
        tighten(margins.iter_mut().zip(cases).collect(), &contracts, proof, reasoner, budget);
        margins
    }
}

/// Replaces each known margin with that which is found for the cases beside it. The last of `contracts` is the
/// specification, and `proof` must show every case to be at most zero.
pub(super) fn tighten(
    mut sought: Vec<(&mut Option<Margin>, Vec<Quantity>)>,
    contracts: &[TimedContract],
    proof: &Proof,
    reasoner: &Reasoner,
    budget: &Budget,
) {
    sought.retain(|(_, cases)| !cases.is_empty());
    if sought.is_empty() {
        return;
    }
    if contracts.len() - 1 > FEW_PARTS {
        let nearby = Nearby::new(contracts, proof);
        for (known, cases) in sought {
            if let Ok(found) = nearby.survey(&cases, reasoner, budget).and_then(|it| ceilings(it, 1, budget)) {
                *known = margin(&found).map(|margin| Margin { is_least: false, ..margin });
            }
        }
        return;
    }
    let mut all = Vec::new();
    let mut spans = Vec::new();
    for (known, cases) in sought {
        spans.push((known, all.len()..all.len() + cases.len()));
        all.extend(cases);
    }
    let survey = Survey::new(&contracts.iter().collect::<Vec<_>>(), proof.facts(), &all, reasoner, budget);
    if let Ok(found) = survey.and_then(|survey| ceilings(survey, proof.depth, budget)) {
        spans.into_iter().for_each(|(known, span)| *known = margin(&found[span]));
    }
}
