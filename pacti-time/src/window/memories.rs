//! `once`, `historically` and `since` as definitions, so that every tree looks back a bounded number of steps.

use pacti_core::syntax::{Expr, Node, Temporal};
use pacti_core::time::{Constraint, Definition, TimedContract};
use pacti_core::{Role, Sort, Var};
use rustc_hash::FxHashSet;

/// Names for the look-backs without end. Each becomes a Boolean definition that reads its own last value.
pub struct Memories {
    taken: FxHashSet<Var>,
    /// Each call as it was written, and its name.
    named: Vec<(Expr, Var)>,
}

/// The definitions of one contract, as they are being rewritten.
#[derive(Default)]
struct Definitions {
    ordered: Vec<Definition>,
    /// Memories that are read only at earlier steps. They go last, as they may read a definition that is still to come.
    last: Vec<Definition>,
}

impl Memories {
    /// No names yet. Those that it gives differ from each other, and from all in `contracts`.
    pub fn new(contracts: &[TimedContract]) -> Self {
        let ports = contracts.iter().flat_map(TimedContract::ports);
        let defined = contracts.iter().flat_map(TimedContract::definitions).map(|definition| &definition.var);
        Self { taken: ports.chain(defined).cloned().collect(), named: Vec::new() }
    }

    /// A contract that means the same and has no look-back without end. Its conjuncts keep their positions.
    pub fn bounded(&mut self, contract: &TimedContract) -> TimedContract {
        if !contract.trees().any(has_endless) {
            return contract.clone();
        }
        let mut definitions = Definitions::default();
        for definition in contract.definitions() {
            let tree = self.replace(&definition.tree, false, &mut definitions);
            definitions.ordered.push(Definition { tree, ..definition.clone() });
        }
        let constraints = [Role::Assumption, Role::Guarantee].map(|role| {
            let bounded = |old: Constraint| Constraint { tree: self.replace(&old.tree, true, &mut definitions), ..old };
            contract.constraints(role).into_iter().map(bounded).collect()
        });
        definitions.ordered.append(&mut definitions.last);
        let ports = [contract.inputs().to_vec(), contract.outputs().to_vec()];
        TimedContract::new(ports, contract.delayed().to_vec(), definitions.ordered, constraints)
    }

    /// `tree`, such as an invariant, in the names that have been given. None if it has a call that has no name.
    pub fn recall(&self, tree: &Expr) -> Option<Expr> {
        if !is_endless(tree) {
            return tree.try_map_operands(|operand| self.recall(operand).ok_or(())).ok();
        }
        let (_, var) = self.named.iter().find(|(call, _)| call.is_same(tree))?;
        Some(Node::Var(var.clone()).into())
    }

    /// `tree` with each name that was given replaced by the call that it stands for.
    pub fn restore(&self, tree: &Expr) -> Expr {
        match &tree.node {
            Node::Var(var) => self.named.iter().find(|(_, name)| name == var).map_or(tree, |(call, _)| call).clone(),
            _ => tree.map_operands(|operand| self.restore(operand)),
        }
    }

    fn replace(&mut self, tree: &Expr, goes_last: bool, definitions: &mut Definitions) -> Expr {
        let mut is_past = matches!(tree.node, Node::Time(Temporal::Delay(_) | Temporal::Responds(1..), _));
        let replaced = tree.map_operands(|operand| {
            // Only the first operand of those functions is read at an earlier step alone.
            let goes_last = std::mem::take(&mut is_past) || goes_last;
            self.replace(operand, goes_last, definitions)
        });
        let (Node::Time(function, operands), true) = (&replaced.node, is_endless(tree)) else { return replaced };

        let var = self.fresh_name();
        let before = |first: bool| {
            let operands = [Node::Var(var.clone()), Node::Bool(first)].map(Expr::from);
            Expr::from(Node::Time(Temporal::Delay(1), operands.into()))
        };
        let condition = operands[0].clone();
        let value = match function {
            Temporal::Historically => Expr::all([condition, before(true)]),
            Temporal::Since => Expr::any([operands[1].clone(), Expr::all([condition, before(false)])]),
            _ => Expr::any([condition, before(false)]),
        };
        let list = if goes_last { &mut definitions.last } else { &mut definitions.ordered };
        list.push(Definition { var: var.clone(), tree: value, is_sort_given: true });
        self.named.push((tree.clone(), var.clone()));
        Node::Var(var).into()
    }

    fn fresh_name(&mut self) -> Var {
        let mut number = self.named.len() + 1;
        loop {
            let var = Var::with_sort(&format!("memory_{number}"), Sort::Bool);
            if self.taken.insert(var.clone()) {
                return var;
            }
            number += 1;
        }
    }
}

fn is_endless(tree: &Expr) -> bool {
    matches!(tree.node, Node::Time(Temporal::Once(None) | Temporal::Historically | Temporal::Since, _))
}

fn has_endless(tree: &Expr) -> bool {
    is_endless(tree) || tree.operands().any(has_endless)
}
