//! The worst case of each clause of a requirement, in the scale in which it was written.

use pacti_core::compliance::Judgement;
use pacti_core::syntax::{Clause, Comparison, Expr, Node};
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Rational, Undecided};

use super::margins::{allowance, excesses, has_few_registers, margin, tighten};
use super::nearby::FEW_PARTS;
use super::survey::{Quantity, Survey};
use super::{Margin, negated, stage_work};
use crate::circuit::{Allowance, Supremum};
use crate::search::within_share;
use crate::{Proof, Reasoner};

/// In a large system each clause has a survey of its own. Past so many, a margin is the zero that the proof gives.
const MOST_SURVEYS: usize = 200;
/// The work of each induction that a quick answer tries on one clause.
const QUICK_WORK: u64 = 40_000;

/// How much work goes into the margins of obligations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    /// About as much as a proof takes.
    Quick,
    /// Every method that a range has, with less work for each.
    Thorough,
}

/// The excess of a clause at a step at which its conditions do not hold. A margin as great as this is not reported.
fn out_of_force() -> Rational {
    -Rational::from_decimal(1, 18)
}

/// By how much `goal` is broken, in each of its cases. There are none if it has no measure.
fn cases(goal: &Expr) -> Vec<Expr> {
    let whole = |formula: &Expr| {
        let mut own = cases(formula);
        if own.len() > 1 { Some(Node::Max(own).into()) } else { own.pop() }
    };
    let least = |alternatives: Option<Vec<Expr>>| Vec::from_iter(alternatives.map(|all| Node::Min(all).into()));
    match &goal.node {
        Node::Compare(left, Comparison::Equal, right) => {
            let difference = |one: &Expr, other| Expr::from(Node::Sum(vec![one.clone(), negated(other)]));
            vec![difference(left, right), difference(right, left)]
        }
        Node::And(operands) => operands.iter().map(whole).collect::<Option<_>>().unwrap_or_default(),
        Node::Or(operands) => least(operands.iter().map(whole).collect()),
        Node::Not(operand) => Vec::from_iter(whole(operand).as_ref().map(negated)),
        Node::Implies(premise, conclusion) => {
            least([whole(premise).as_ref().map(negated), whole(conclusion)].into_iter().collect())
        }
        _ => excesses(goal),
    }
}

fn quantities(clause: &Clause) -> Vec<Quantity> {
    let quantity = |excess: Expr| {
        let tree = match &clause.conditions[..] {
            [] => excess,
            conditions => {
                let is_in_force = Expr::all(conditions.iter().cloned());
                Node::If([is_in_force, excess, Node::Number(out_of_force()).into()].into()).into()
            }
        };
        Quantity { tree, start: clause.start }
    };
    if clause.is_measured { cases(&clause.goal).into_iter().map(quantity).collect() } else { Vec::new() }
}

/// The number that `goal` compares with, or zero.
fn bound(goal: &Expr) -> Rational {
    match &goal.node {
        Node::Number(number) => number.clone(),
        Node::Neg(operand) => -bound(operand),
        Node::Sum(addends) => addends.iter().fold(Rational::ZERO, |sum, addend| sum + bound(addend)),
        Node::Compare(left, _, right) if left.constant().is_some() && right.constant().is_some() => bound(right),
        Node::Compare(left, _, right) => bound(left) - bound(right),
        _ => Rational::ZERO,
    }
}

fn is_equation(clause: &Clause) -> bool {
    matches!(clause.goal.node, Node::Compare(_, Comparison::Equal, _))
}

fn measured(clause: &Clause, holds: bool, margin: Option<Margin>) -> Judgement {
    let mut judgement = Judgement { holds: Some(holds), ..Judgement::default() };
    if let Some(Margin { amount, is_least }) = margin {
        judgement.measure(amount, &bound(&clause.goal));
        judgement.relative = judgement.relative.filter(|_| !(holds && is_equation(clause)));
        judgement.unit.clone_from(&clause.unit);
        judgement.is_loose = !is_least;
    }
    judgement
}

/// The judgement of each of `clauses`, which `proof` shows to hold. Some come with a margin that is known already.
/// The last of `contracts` is the specification.
pub(crate) fn room(
    clauses: &[(&Clause, Option<&Margin>)],
    contracts: &[TimedContract],
    proof: &Proof,
    effort: Effort,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Vec<Judgement> {
    let mut margins = Vec::with_capacity(clauses.len());
    let mut sought = Vec::with_capacity(clauses.len());
    let mut surveys_left = if contracts.len() - 1 > FEW_PARTS { MOST_SURVEYS } else { usize::MAX };
    for &(clause, known) in clauses {
        let cases = quantities(clause);
        let by_proof = (!cases.is_empty()).then(|| Margin { amount: Rational::ZERO, is_least: is_equation(clause) });
        let is_sought = known.is_none() && !cases.is_empty() && !is_equation(clause) && surveys_left > 0;
        surveys_left -= usize::from(is_sought);
        margins.push(known.cloned().or(by_proof));
        sought.push(if is_sought { cases } else { Vec::new() });
    }
    tighten(margins.iter_mut().zip(sought).collect(), contracts, proof, reasoner, budget);
    if contracts.len() - 1 <= FEW_PARTS {
        // A quick answer settles for any bound that says more than the proof does.
        let is_loose = |margin: &Margin| !margin.is_least && (effort == Effort::Thorough || margin.amount.is_zero());
        for (known, (clause, _)) in margins.iter_mut().zip(clauses) {
            if let Some(loose) = known.as_mut().filter(|margin| is_loose(margin))
                && let Ok(Some(better)) = closer(clause, loose, contracts, proof, effort, reasoner, budget)
            {
                *loose = better;
            }
        }
    }
    let is_in_force = |margin: &Margin| -&margin.amount > out_of_force();
    let judged = clauses.iter().zip(margins);
    judged.map(|((clause, _), margin)| measured(clause, true, margin.filter(is_in_force))).collect()
}

/// The margin of `clause` from a longer search than that which gave the `loose` one.
fn closer(
    clause: &Clause,
    loose: &Margin,
    contracts: &[TimedContract],
    proof: &Proof,
    effort: Effort,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<Option<Margin>, Undecided> {
    let contracts: Vec<&TimedContract> = contracts.iter().collect();
    let mut survey = Survey::new(&contracts, proof.facts(), &quantities(clause), reasoner, budget)?;
    if !survey.machine.circuit.is_linear() {
        return Ok(None);
    }
    survey.bounds.fill(Supremum::AtMost(-&loose.amount));
    match effort {
        Effort::Quick => {
            for window in [1, 2] {
                if survey.bounds.contains(&Supremum::AtMost(Rational::ZERO)) {
                    within_share(survey.induce(window, true, &Allowance::new(QUICK_WORK, budget)))?;
                }
            }
        }
        Effort::Thorough => drop(survey.close_in(stage_work(budget), budget)?),
    }
    Ok(margin(&survey.ceilings()))
}

/// By how much the runs of `contracts` can break `clauses`, as one of `steps` steps is known to.
pub(crate) fn breach(
    clauses: &[Clause],
    contracts: &[TimedContract],
    steps: usize,
    effort: Effort,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<Judgement, Undecided> {
    let mut owners = Vec::new();
    let mut all = Vec::new();
    for clause in clauses {
        all.extend(quantities(clause));
        owners.resize(all.len(), clause);
    }
    let unmeasured = Judgement { holds: Some(false), ..Judgement::default() };
    if all.is_empty() {
        return Ok(unmeasured);
    }
    let mut survey = Survey::new(&contracts.iter().collect::<Vec<_>>(), [], &all, reasoner, budget)?;
    // A question that is not linear goes to a solver whose work cannot be counted.
    if !survey.machine.circuit.is_linear() {
        return Ok(unmeasured);
    }
    within_share(survey.unroll(steps, &allowance(&survey, budget)))?;
    match effort {
        _ if contracts.len() - 1 > FEW_PARTS => {}
        Effort::Quick => drop(within_share(survey.induce(1, has_few_registers(&survey), &allowance(&survey, budget)))?),
        Effort::Thorough => drop(survey.close_in(stage_work(budget), budget)?),
    }

    let zero = Supremum::AtMost(Rational::ZERO);
    let worst_seen = survey.records.iter().map(|record| &record.bound).max().unwrap_or(&zero);
    let can_be_worse = survey.bounds.iter().any(|bound| bound > worst_seen);
    let of_case = |(clause, record): (&&Clause, &super::Ceiling)| match &record.bound {
        Supremum::Unbounded if record.is_tightest => Some(Judgement { is_unbounded: true, ..unmeasured.clone() }),
        // A strict comparison fails with nothing to spare and nothing over.
        Supremum::AtMost(excess)
            if record.is_tightest && (excess.is_positive() || excess.is_zero() && !can_be_worse) =>
        {
            Some(measured(clause, false, Some(Margin { amount: -excess, is_least: !can_be_worse })))
        }
        _ => None,
    };
    let broken: Vec<Judgement> = owners.iter().zip(&survey.records).filter_map(of_case).collect();
    Ok(if broken.is_empty() { unmeasured } else { Judgement::worst(broken) })
}
