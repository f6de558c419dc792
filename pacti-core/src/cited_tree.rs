//! A cited term as a tree, for whoever words a failure after its operands are gone.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use crate::syntax::Expr;
use crate::{Cited, Contract, Role, Term, Theory};

type Raise = dyn Fn() -> Option<Expr> + Send + Sync;

/// Makes the tree on demand, since most citations are only printed.
///
/// It says nothing that the citation's text does not, so it has no part in equality.
pub(crate) struct CitedTree(AssertUnwindSafe<Arc<Raise>>);

impl CitedTree {
    pub(crate) fn new<T: Theory>(contract: &Contract<T>, role: Role, index: usize) -> Self {
        let contract = contract.clone();
        Self(AssertUnwindSafe(Arc::new(move || contract.terms(role)[index].as_shown(contract.outputs()).to_expr())))
    }

    /// For a term over time, which one behaviour cannot measure.
    pub(crate) fn none() -> Self {
        Self(AssertUnwindSafe(Arc::new(|| None)))
    }
}

impl Cited {
    /// The term as a tree, in the units of its text. It is for our own crates.
    #[doc(hidden)]
    pub fn to_expr(&self) -> Option<Expr> {
        (self.tree.0.0)()
    }
}

impl Clone for CitedTree {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl PartialEq for CitedTree {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for CitedTree {}

impl Hash for CitedTree {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl fmt::Debug for CitedTree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("..")
    }
}
