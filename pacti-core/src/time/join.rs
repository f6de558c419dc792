//! Joining contracts over time that describe one component. Nothing is solved: the constraints are put side by side.

use rustc_hash::FxHashSet;

use super::contract::{Conjunct, Constraint, Definition, TimedContract};
use crate::algebra::Wiring;
use crate::syntax::{Expr, Node, Temporal};
use crate::{InterfaceError, Rational, Role, Var};

impl TimedContract {
    /// The contract that assumes what all `viewpoints` assume, and guarantees what all guarantee.
    pub fn merge(viewpoints: &[Self]) -> Result<Self, InterfaceError> {
        Self::join(viewpoints, |viewpoints| {
            [Role::Assumption, Role::Guarantee].map(|role| {
                let mut constraints: Vec<Constraint> = Vec::new();
                let mut seen = FxHashSet::default();
                let all = viewpoints.iter().flat_map(|viewpoint| viewpoint.constraints(role));
                constraints.extend(all.filter(|constraint| seen.insert(constraint.tree.to_bare_text())));
                constraints
            })
        })
    }

    /// The contract that at each step assumes what any of `modes` assumes, and keeps the promise of each whose
    /// assumptions hold at that step.
    pub fn conjoin(modes: &[Self]) -> Result<Self, InterfaceError> {
        Self::join(modes, |modes| {
            let selects = |mode: &Self| Expr::all(mode.conjuncts(Role::Assumption).iter().map(Conjunct::at_every_step));
            let assumption = Expr::any(modes.iter().map(selects));
            let mut guarantees = Vec::new();
            for (position, mode) in modes.iter().enumerate() {
                let premise = selects(mode);
                for Conjunct { tree, tag, .. } in mode.conjuncts(Role::Guarantee) {
                    let has_it =
                        |other: &Self| other.conjuncts(Role::Guarantee).iter().any(|own| own.tree.is_same(tree));
                    // What every mode promises needs no premise, and so stays early if it was.
                    let tree = match modes.iter().all(has_it) {
                        true if position > 0 => continue,
                        false if !matches!(premise.node, Node::Bool(true)) => {
                            Node::Implies(premise.clone().into(), tree.clone().into()).into()
                        }
                        _ => tree.clone(),
                    };
                    guarantees.push(Constraint { tree, tag: tag.clone() });
                }
            }
            let is_needed = !matches!(assumption.node, Node::Bool(true));
            [Vec::from_iter(is_needed.then(|| assumption.into())), guarantees]
        })
    }

    /// The contract over all the ports of `operands` that has the given `constraints`. Those get the operands with
    /// their definitions renamed apart.
    fn join(
        operands: &[Self],
        constraints: impl FnOnce(&[Self]) -> [Vec<Constraint>; 2],
    ) -> Result<Self, InterfaceError> {
        let wiring = Wiring::of_viewpoints(operands)?;
        let ports = [false, true].map(|is_output| wiring.select(|var| wiring.is_driven(var) == is_output));
        let mut taken: FxHashSet<Var> = ports.iter().flatten().cloned().collect();
        let mut apart = Vec::with_capacity(operands.len());
        for operand in operands {
            let private = operand.private_names(&mut taken);
            let own_ports = [operand.inputs().to_vec(), operand.outputs().to_vec()];
            apart.push(operand.renamed(own_ports, &|var| private.get(var).unwrap_or(var).clone()));
        }
        let delayed: FxHashSet<&Var> = operands.iter().flat_map(Self::delayed).collect();
        let delayed = wiring.select(|var| delayed.contains(var));
        let definitions: Vec<Definition> = apart.iter().flat_map(Self::definitions).cloned().collect();
        Ok(Self::new(ports, delayed, definitions, constraints(&apart)))
    }
}

impl Conjunct {
    /// A condition that is true before this is in force and the same from then on, and that has every first value.
    pub fn at_every_step(&self) -> Expr {
        if self.start == 0 {
            return self.tree.clone();
        }
        let truths = [true, false].map(|truth| Expr::from(Node::Bool(truth)));
        let is_in_force = Expr::from(Node::Time(Temporal::Delay(self.start), truths.into()));
        Node::Implies(is_in_force.into(), with_first_values(&self.tree).into()).into()
    }
}

/// `tree` with zero or false for each first value that it lacks.
fn with_first_values(tree: &Expr) -> Expr {
    match &tree.node {
        Node::Time(function @ Temporal::Delay(_), operands) if operands.len() == 1 => {
            let first = if tree.is_formula() { Node::Bool(false) } else { Node::Number(Rational::ZERO) };
            Node::Time(*function, [with_first_values(&operands[0]), first.into()].into()).into()
        }
        _ => tree.map_operands(with_first_values),
    }
}
