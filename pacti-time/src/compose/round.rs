//! Contracts over time with short numbers that are still sound.

use pacti_core::syntax::{Expr, Node, Temporal};
use pacti_core::theory::{Round, Rounding};
use pacti_core::time::{Constraint, TimedContract};
use pacti_core::{Budget, Failure, Rational, Role, Undecided};

use super::steps::{unless_limited, written};
use super::{SHORTEST_RUN, has_run};
use crate::window::{Clock, Sum, at, from_step, joined, raise, reach, stamp};
use crate::{Reasoner, System, Verification};

/// The result of [`round`].
#[derive(Debug, Clone)]
pub struct Rounded {
    /// A contract that the exact one refines.
    pub contract: TimedContract,
    /// Whether it is the exact one.
    pub is_exact: bool,
    /// How many of its conjuncts and definitions keep a long number, as they have no sound short form.
    pub unrounded: usize,
}

/// `exact` with numbers of at most `digits` significant digits: assumptions rounded in, and guarantees out.
pub fn round<T: Round>(
    exact: &TimedContract,
    digits: u32,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<Rounded, Failure> {
    let digits = digits.max(1);
    let long = |contract: &TimedContract| contract.trees().filter(|tree| is_long(tree, digits)).count();
    if long(exact) > 0 {
        let mut alone = System::default();
        alone.push("exact", exact.clone());
        // The ranges that let a coefficient be rounded need not hold of a first value. Constants need no ranges.
        for uses_ranges in [true, false] {
            let contract = Rounder { exact, digits, uses_ranges, budget }.contract::<T>()?;
            if long(&contract) == long(exact) {
                break;
            }
            match alone.verify(&contract, reasoner, budget) {
                Ok(Verification::Holds(_)) if has_run::<T>(&alone, &contract, SHORTEST_RUN, reasoner, budget)? => {
                    return Ok(Rounded { unrounded: long(&contract), contract, is_exact: false });
                }
                Ok(_) | Err(Failure::Undecided(_)) => budget.check()?,
                Err(failure) => return Err(failure),
            }
        }
    }
    Ok(Rounded { contract: exact.clone(), is_exact: true, unrounded: long(exact) })
}

fn is_long(tree: &Expr, digits: u32) -> bool {
    match tree.constant() {
        Some(number) => number.round_nearest(digits) != *number,
        None => !tree.is_cut() && tree.operands().any(|operand| is_long(operand, digits)),
    }
}

struct Rounder<'a> {
    exact: &'a TimedContract,
    digits: u32,
    uses_ranges: bool,
    budget: &'a Budget,
}

impl Rounder<'_> {
    fn contract<T: Round>(&self) -> Result<TimedContract, Undecided> {
        let mut constraints = [Vec::new(), Vec::new()];
        for role in [Role::Assumption, Role::Guarantee] {
            let mut conjuncts = Vec::new();
            for conjunct in self.exact.conjuncts(role) {
                let is_long = is_long(&conjunct.tree, self.digits);
                let short = if is_long { unless_limited(self.conjunct::<T>(&conjunct.tree, role))? } else { None };
                conjuncts.extend(short.flatten().unwrap_or_else(|| vec![conjunct.tree.clone()]));
            }
            constraints[role as usize] = joined(conjuncts).into_iter().map(Constraint::from).collect();
        }
        let exact = self.exact;
        let ports = [exact.inputs().to_vec(), exact.outputs().to_vec()];
        Ok(TimedContract::new(ports, exact.delayed().to_vec(), exact.definitions().to_vec(), constraints))
    }

    fn conjunct<T: Round>(&self, conjunct: &Expr, role: Role) -> Result<Option<Vec<Expr>>, Undecided> {
        let (formula, only_step) = match &conjunct.node {
            Node::Time(Temporal::At(step), operands) => (&operands[0], Some(*step)),
            _ => (conjunct, None),
        };
        let mut look_backs = Vec::new();
        if !gather_look_backs(formula, &mut look_backs) {
            return Ok(None);
        }
        let context = self.ranges::<T>(role, reach(formula))?;
        let rounding = if role == Role::Assumption { Rounding::Inward } else { Rounding::Outward };
        let subjects: Vec<_> = self.exact.outputs().iter().map(|output| stamp(output, 0)).collect();
        let mut terms = Vec::new();
        for term in written::<T>(std::slice::from_ref(formula), Clock::Late, 0..=0)? {
            let Some(short) = T::round(&term, &subjects, self.digits, rounding, &context, self.budget)? else {
                return Ok(None);
            };
            terms.extend(short);
        }
        let short = raise::<T>(&terms, self.exact.outputs(), 0)?;
        let short: Vec<Expr> =
            short.into_iter().map(|tree| as_written(&self.in_short_scale(tree), &look_backs)).collect();
        let short: Vec<Expr> = match only_step {
            Some(step) => joined(short).into_iter().map(|line| at(step, line)).collect(),
            None => short.into_iter().map(|tree| from_step(formula.start(), tree)).collect(),
        };
        Ok(Some(short).filter(|short| !short.iter().any(|tree| is_long(tree, self.digits))))
    }

    /// `formula`, divided by its leading coefficient if whole coefficients have made a rounded number long again.
    fn in_short_scale(&self, formula: Expr) -> Expr {
        let (Node::Compare(left, comparison, right), true) = (&formula.node, is_long(&formula, self.digits)) else {
            return formula;
        };
        let zero = Expr::from(Node::Number(Rational::ZERO));
        let [left, right] = [left, right].map(|side| Sum::of_difference(side, &zero));
        let Some(unit) = left.addends.first().map(|(leading, _)| leading.abs().recip()) else { return formula };
        Expr::compare(left.times(&unit).to_expr(), *comparison, right.times(&unit).to_expr())
    }

    /// What bounds the variables of a conjunct of `role`, over the last `depth` steps.
    fn ranges<T: Round>(&self, role: Role, depth: u32) -> Result<Vec<T::Term>, Undecided> {
        let assumptions = self.exact.conjuncts(Role::Assumption).iter();
        let guarantees = self.exact.conjuncts(Role::Guarantee).iter().filter(|_| role == Role::Guarantee);
        let mut terms = Vec::new();
        for bound in assumptions.chain(guarantees).filter(|one| self.uses_ranges && reach(&one.tree) == 0) {
            // An assumption that is itself to be rounded cannot be leant on by one.
            if role == Role::Guarantee || !is_long(&bound.tree, self.digits) {
                let steps = -i64::from(depth)..=0;
                terms.extend(unless_limited(written::<T>(std::slice::from_ref(&bound.tree), Clock::Late, steps))?);
            }
        }
        Ok(terms.concat())
    }
}

/// Lists the look-backs of `tree`. False unless each is to a plain variable.
fn gather_look_backs<'e>(tree: &'e Expr, found: &mut Vec<&'e Expr>) -> bool {
    match &tree.node {
        Node::Time(Temporal::Delay(_), operands) => {
            found.push(tree);
            matches!(operands[0].node, Node::Var(_))
        }
        Node::Time(..) => false,
        _ => tree.operands().all(|operand| gather_look_backs(operand, found)),
    }
}

/// `tree` with the first values that its look-backs have among `originals`.
fn as_written(tree: &Expr, originals: &[&Expr]) -> Expr {
    let Node::Time(delay, operands) = &tree.node else { return tree.map_operands(|one| as_written(one, originals)) };
    let is_original =
        |one: &&&Expr| matches!(&one.node, Node::Time(own, read) if own == delay && read[0].is_same(&operands[0]));
    originals.iter().find(is_original).map_or(tree, |original| original).clone()
}
