//! Runs in which a divisor is zero, so that an answer may rest on the value that is given to that.

use pacti_core::syntax::{Comparison, Expr, Node, Temporal};
use pacti_core::time::TimedContract;
use pacti_core::{Behaviour, Budget, Cited, Rational, Role, Undecided};

use crate::machine::Machine;
use crate::observe::{has_reached, no_specification};
use crate::{Proof, Reasoner, System};

/// Where a division is written.
#[derive(Debug, Clone)]
pub enum Division {
    /// In a conjunct.
    Conjunct(Cited),
    /// In a definition or an expression, which has this text.
    Expression(String),
}

/// A division whose divisor is not proved never to be zero.
#[derive(Debug, Clone)]
pub struct ZeroDivisor {
    /// Where it is.
    pub division: Division,
    /// A shortest run at whose last step it is zero, or why that is not known.
    pub run: Result<Vec<Behaviour>, Undecided>,
}

fn not(formula: &Expr) -> Expr {
    Node::Not(formula.clone().into()).into()
}

/// The condition under which `tree` divides by zero where its value matters. None if it has no such division.
fn divides_by_zero(tree: &Expr) -> Option<Expr> {
    let inner: Vec<Option<Expr>> = tree.operands().map(divides_by_zero).collect();
    let divisor = match &tree.node {
        Node::Ratio(_, divisor) | Node::Div(_, divisor) | Node::Mod(_, divisor) | Node::Power(divisor, ..0) => {
            Some(&**divisor).filter(|divisor| divisor.constant().is_none())
        }
        _ => None,
    };
    if divisor.is_none() && inner.iter().all(Option::is_none) {
        return None;
    }
    if let Node::Time(delay @ Temporal::Delay(_), _) = &tree.node {
        let operands = inner.into_iter().map(|condition| condition.unwrap_or_else(|| Node::Bool(false).into()));
        return Some(Node::Time(*delay, operands.collect()).into());
    }
    let undivided = || tree.operands().zip(&inner).filter(|(_, it)| it.is_none()).map(|(operand, _)| operand);
    // What must hold for the operand at a position to matter.
    let guards = |position: usize| match (&tree.node, position) {
        (Node::And(_), _) => undivided().cloned().collect(),
        (Node::Or(_), _) => undivided().map(not).collect(),
        (Node::Implies(..), 0) => undivided().map(not).collect(),
        (Node::Implies(premise, _), _) => vec![(**premise).clone()],
        (Node::If(operands), 1) => vec![operands[0].clone()],
        (Node::If(operands), 2) => vec![not(&operands[0])],
        (Node::Time(Temporal::At(step), _), _) => vec![has_reached(*step), not(&has_reached(step + 1))],
        _ => Vec::new(),
    };
    let guarded = inner
        .iter()
        .enumerate()
        .filter_map(|(position, condition)| Some(Expr::all([condition.clone()?].into_iter().chain(guards(position)))));
    let is_zero =
        |divisor: &Expr| Expr::compare(divisor.clone(), Comparison::Equal, Node::Number(Rational::ZERO).into());
    Some(Expr::any(guarded.chain(divisor.map(is_zero))))
}

impl System {
    /// The divisions in the parts, `specification` and `expressions` that may be by zero at a step at which all the
    /// conjuncts hold. The invariant of a `proof` helps to rule them out.
    pub fn zero_divisors(
        &self,
        specification: Option<&TimedContract>,
        expressions: &[Expr],
        proof: Option<&Proof>,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Vec<ZeroDivisor> {
        let contracts = self.apart(Some(&specification.cloned().unwrap_or_else(no_specification)));
        let mut divisions = Vec::new();
        let mut conditions = Vec::new();
        let mut add = |tree: &Expr, division: &dyn Fn() -> Division| {
            if let Some(condition) = divides_by_zero(tree) {
                divisions.push(division());
                conditions.push(Expr::all([has_reached(tree.start()), condition]));
            }
        };
        for (position, (contract, written)) in contracts.iter().zip(self.parts.iter().chain(specification)).enumerate()
        {
            for definition in contract.definitions() {
                let text =
                    || format!("{} = {}", definition.var, definition.write(pacti_core::theory::Notation::Readable));
                add(&definition.tree, &|| Division::Expression(text()));
            }
            for role in [Role::Assumption, Role::Guarantee] {
                for (index, conjunct) in contract.conjuncts(role).iter().enumerate() {
                    add(&conjunct.tree, &|| Division::Conjunct(written.cite(self.operand(position), role, index)));
                }
            }
        }
        expressions.iter().for_each(|tree| add(tree, &|| Division::Expression(tree.to_readable())));
        if divisions.is_empty() {
            return Vec::new();
        }

        let facts = proof.into_iter().flat_map(Proof::facts);
        let mut machine =
            Machine::observing(&contracts.iter().collect::<Vec<_>>(), facts, conditions, reasoner, budget);
        let work = super::work_limit(budget);
        let mut search = |position: usize| {
            let machine = machine.as_mut().map_err(|reason| reason.clone())?;
            let is_zero = machine.circuit.all([machine.passes, machine.watched[position].bit()]);
            Ok(machine.reach(is_zero, work, reasoner, budget)?.map(|unrolling| unrolling.trace(machine)))
        };
        let found = |(position, division)| Some(ZeroDivisor { division, run: search(position).transpose()? });
        divisions.into_iter().enumerate().filter_map(found).collect()
    }
}
