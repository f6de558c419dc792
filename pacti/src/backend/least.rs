//! The least theory that can hold some input, read off its terms and sorts.
//!
//! Integers and products of variables need `smt`. A Boolean, a mode or a choice between cases needs `union`. All else is `poly`.
//! The parser has put in the parameters' values by now, so `k*x` is linear, and the sign of `k` in `k*|x|` is known.

use pacti_core::syntax::{Comparison, Expr, Node, Scope, SyntaxError, parse_constraint};
use pacti_core::{Behaviour, Budget, Portable, Role, Sort, Theory as _, Var};
use pacti_poly::{LinearExpr, Poly};
use pacti_system::{Demand, Design, Needs};

use crate::backend::{Backend, Contract, Richest};
use crate::model::Theory;

/// The most pieces that a union may have by default.
const MOST_CASES: usize = 1000;

impl Theory {
    /// The richest of `theories`, which can hold whatever any of them can.
    pub(crate) fn richest(theories: impl IntoIterator<Item = Self>) -> Self {
        theories.into_iter().max().unwrap_or(Self::Poly)
    }

    /// The least theory that can hold `constraint`.
    pub(crate) fn of_constraint(constraint: &Expr) -> Self {
        let least = of_formula(constraint, true);
        // A union lists its cases, and a short formula of Booleans can have very many. Z3 takes it as it is written.
        let is_too_long = least == Self::Union
            && widest_choice(constraint, true) > MOST_CASES
            && constraint.vars().iter().any(|var| var.is_finite());
        if is_too_long { Richest::THEORY } else { least }
    }

    /// The least theory that can optimise `objective`.
    pub(crate) fn of_objective(objective: &Expr) -> Self {
        lacking(LinearExpr::try_from(objective).err())
    }

    /// The least theory that has variables of the sort of `var`.
    pub(crate) fn of_var(var: &Var) -> Self {
        match var.sort() {
            _ if var.is_finite() => Self::Union,
            Sort::Real => Self::Poly,
            _ => Self::Smt,
        }
    }
}

impl Contract {
    /// The least theory that can hold this with the variables of `at` fixed. A port that no term mentions asks
    /// nothing of the contract's own theory, so that may lack its sort.
    pub(crate) fn theory_at(&self, at: &Behaviour) -> Theory {
        let fixed = self.vars().filter(|var| at.get(var).is_some());
        Theory::richest(fixed.map(Theory::of_var)).max(self.theory())
    }
}

/// The richest theory among `contracts`.
pub(crate) fn richest<'a>(contracts: impl IntoIterator<Item = &'a Contract>) -> Theory {
    Theory::richest(contracts.into_iter().map(Contract::theory))
}

/// Finds the least theory for each definition of `design`.
pub(crate) fn needs<'d>(design: &'d Design, budget: &'d Budget) -> Needs<'d, Theory> {
    Needs::new(design, budget, |demand| match demand {
        Demand::Constraint(text, scope) => Some(of_text(text, scope)),
        Demand::Contract { theory: Poly::NAME, .. } => Some(Theory::Poly),
        Demand::Contract { trees, .. } => trees().as_ref().map(of_trees),
        Demand::Conjunction => Some(Theory::Union),
    })
}

/// Text that cannot be read asks for nothing, since every theory refuses it in the same words.
fn of_text(text: &str, scope: &Scope) -> Theory {
    if pacti_poly::scan(text, scope).is_some() {
        return Theory::Poly;
    }
    parse_constraint(text, scope).as_ref().map_or(Theory::Poly, Theory::of_constraint)
}

fn of_trees(contract: &Portable) -> Theory {
    let trees = contract.trees(Role::Assumption).iter().chain(contract.trees(Role::Guarantee));
    Theory::richest(trees.map(Theory::of_constraint))
}

/// The least theory for `formula`, or with `wanted` false, for its negation.
fn of_formula(formula: &Expr, wanted: bool) -> Theory {
    let of_each = |operands: &[Expr]| Theory::richest(operands.iter().map(|operand| of_formula(operand, wanted)));
    let choice_if = |is_choice: bool| if is_choice { Theory::Union } else { Theory::Poly };
    match &formula.node {
        Node::Bool(_) => Theory::Poly,
        Node::Var(var) => Theory::of_var(var),
        Node::Not(operand) => of_formula(operand, !wanted),
        Node::And(operands) => of_each(operands).max(choice_if(!wanted)),
        Node::Or(operands) => of_each(operands).max(choice_if(wanted)),
        Node::Implies(condition, consequence) => {
            Theory::richest([of_formula(condition, !wanted), of_formula(consequence, wanted), choice_if(wanted)])
        }
        Node::Compare(..) if formula.is_cut() => Theory::Union,
        Node::Compare(left, comparison, right) if is_plainly_linear(left) && is_plainly_linear(right) => {
            choice_if(*comparison == if wanted { Comparison::Unequal } else { Comparison::Equal })
        }
        // Here the form alone does not tell: `2*|x| - |x| <= 1` is convex, and `(x - x)*y <= 1` is linear. The
        // polyhedra's own arithmetic says what is left after cancelling, so that the two can never disagree.
        Node::Compare(..) if wanted => lacking(Poly::lower(formula).err()),
        Node::Compare(..) => lacking(Poly::lower(&Node::Not(formula.clone().into()).into()).err()),
        _ => Theory::Smt,
    }
}

/// The most [`cases`] among the conjuncts of `formula`, or with `wanted` false, of its negation. Each is a term apart.
fn widest_choice(formula: &Expr, wanted: bool) -> usize {
    match (&formula.node, wanted) {
        (Node::Not(operand), _) => widest_choice(operand, !wanted),
        (Node::And(conjuncts), true) | (Node::Or(conjuncts), false) => {
            conjuncts.iter().map(|conjunct| widest_choice(conjunct, wanted)).max().unwrap_or(1)
        }
        _ => cases(formula, wanted),
    }
}

/// How many cases the logic of `formula` has when it is multiplied out, or with `wanted` false, that of its negation.
fn cases(formula: &Expr, wanted: bool) -> usize {
    let join = |is_choice: bool| if is_choice { usize::saturating_add } else { usize::saturating_mul };
    let of_operands = || formula.operands().map(|operand| cases(operand, wanted));
    match &formula.node {
        Node::Not(operand) => cases(operand, !wanted),
        Node::And(_) => of_operands().reduce(join(!wanted)).unwrap_or(1),
        Node::Or(_) => of_operands().reduce(join(wanted)).unwrap_or(1),
        Node::Implies(condition, consequence) => join(wanted)(cases(condition, !wanted), cases(consequence, wanted)),
        Node::Compare(_, Comparison::Unequal, _) if wanted => branches(formula).saturating_mul(2),
        Node::Compare(_, Comparison::Equal, _) if !wanted => branches(formula).saturating_mul(2),
        _ => branches(formula),
    }
}

/// At most how many linear branches the `|…|`, `min` and `max` in `expr` give it.
fn branches(expr: &Expr) -> usize {
    let of_operands = expr.operands().map(branches);
    match &expr.node {
        Node::Abs(operand) => branches(operand).saturating_mul(2),
        Node::Min(_) | Node::Max(_) => of_operands.fold(0, usize::saturating_add),
        _ => of_operands.fold(1, usize::saturating_mul),
    }
}

/// Whether `number` is a sum of multiples of real variables by its form alone.
fn is_plainly_linear(number: &Expr) -> bool {
    match &number.node {
        Node::Number(_) => true,
        Node::Var(var) => var.sort() == Sort::Real,
        Node::Neg(_) | Node::Sum(_) => number.operands().all(is_plainly_linear),
        Node::Product(factors) => {
            let varying = factors.iter().filter(|factor| factor.constant().is_none()).count();
            varying <= 1 && factors.iter().all(is_plainly_linear)
        }
        _ => false,
    }
}

/// The theory that has what `poly` lacked, if it gave a `refusal`. Passing a limit calls for no richer theory.
fn lacking(refusal: Option<SyntaxError>) -> Theory {
    refusal.and_then(|refusal| Theory::needed_for(refusal.kind())).unwrap_or(Theory::Poly)
}

#[cfg(test)]
mod tests;
