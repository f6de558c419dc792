//! Parts in which time plays no role are composed by the static algebra, so that both give one answer.

use pacti_core::syntax::{Expr, Node};
use pacti_core::time::TimedContract;
use pacti_core::{Assembly, Contract, Role, Theory, Var};
use rustc_hash::FxHashMap;

use super::Composer;
use super::body::Body;
use crate::window::{laid_out, lower};

/// How many operations a definition may have once it is written out.
const LARGEST_DEFINITION: usize = 400;

impl Composer<'_> {
    /// The assumptions and the guarantees that the static algebra gives, and whether they are the tightest. None if
    /// it does not apply or has no result: the methods over time then say why, with a trace.
    pub(super) fn timeless<T: Theory>(&self) -> Option<([Body; 2], bool)> {
        if self.parts.iter().any(|part| part.looks_back() || !part.delayed().is_empty()) {
            return None;
        }
        let parts: Vec<Contract<T>> = self.parts.iter().map(as_static).collect::<Option<_>>()?;
        let whole = Assembly::new(&parts).compose_onto(&self.outputs, self.budget).ok()?;
        let [assumed, guaranteed] = [Role::Assumption, Role::Guarantee].map(|role| {
            let trees = T::raise(whole.contract().terms(role), &[])?;
            let conjuncts = trees.iter().map(|tree| laid_out(tree, &self.outputs)).collect();
            Some(Body { definitions: Vec::new(), conjuncts })
        });
        Some(([assumed?, guaranteed?], whole.is_tightest() && whole.choices().is_empty()))
    }
}

fn as_static<T: Theory>(part: &TimedContract) -> Option<Contract<T>> {
    let mut values = FxHashMap::default();
    for definition in part.definitions() {
        let value = written_out(&definition.tree, &values);
        if size(&value) > LARGEST_DEFINITION {
            return None;
        }
        values.insert(&definition.var, value);
    }
    let [assumptions, guarantees] = [Role::Assumption, Role::Guarantee].map(|role| {
        let trees = part.conjuncts(role).iter().map(|conjunct| written_out(&conjunct.tree, &values).to_static().ok());
        lower::<T>(&trees.collect::<Option<Vec<_>>>()?).ok()
    });
    Contract::new(part.inputs().to_vec(), part.outputs().to_vec(), assumptions?, guarantees?).ok()
}

fn written_out(tree: &Expr, values: &FxHashMap<&Var, Expr>) -> Expr {
    match &tree.node {
        Node::Var(var) => values.get(var).unwrap_or(tree).clone(),
        _ => tree.map_operands(|operand| written_out(operand, values)),
    }
}

fn size(tree: &Expr) -> usize {
    1 + tree.operands().map(size).sum::<usize>()
}
