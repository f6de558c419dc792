//! All that the methods know of the theory that they work in.

use pacti_core::syntax::{Expr, Node};
use pacti_core::time::Solver;
use pacti_core::{Behaviour, Budget, Sort, Theory, Undecided, Var};

/// A theory with logic, and an incremental solver. The methods are compiled once, whatever the theory is.
#[derive(Clone, Copy)]
pub struct Reasoner {
    pub(crate) new_solver: fn() -> Box<dyn Solver>,
    pub(crate) satisfy: fn(&[Expr], &Budget) -> Result<Option<Behaviour>, Undecided>,
    pub(crate) entails: fn(&[Expr], &Expr, &Budget) -> Result<bool, Undecided>,
    /// Whether the theory has integers. If not, a definition that is whole by its form counts as real.
    pub(crate) has_integers: bool,
    /// Whether the only lemmas to be looked for are bounds.
    pub(crate) is_convex_only: bool,
}

impl Reasoner {
    /// The solvers that `new_solver` makes search, and the theory `T` confirms what they find. `T` must hold Booleans
    /// and logic. It also answers the questions that are not linear.
    pub fn new<T: Theory>(new_solver: fn() -> Box<dyn Solver>) -> Self {
        let [whole, zero] = [Node::Var(Var::with_sort("n", Sort::Int)), Node::Number(0.into())].map(Expr::from);
        Self {
            new_solver,
            satisfy: |constraints, budget| T::satisfy(&lower::<T>(constraints)?, &Behaviour::new(), budget),
            entails: |premises, goal, budget| {
                T::follows(&lower::<T>(premises)?, &lower::<T>(std::slice::from_ref(goal))?, budget)
            },
            has_integers: T::lower(&Expr::compare(whole, pacti_core::syntax::Comparison::Equal, zero)).is_ok(),
            is_convex_only: false,
        }
    }

    /// This with only the methods whose invariants are bounds, which a certificate can hold.
    #[must_use]
    pub fn convex_only(self) -> Self {
        Self { is_convex_only: true, ..self }
    }
}

fn lower<T: Theory>(constraints: &[Expr]) -> Result<Vec<T::Term>, Undecided> {
    let mut terms = Vec::with_capacity(constraints.len());
    for constraint in constraints {
        let refused = |error| Undecided::Unknown(format!("the theory `{}` cannot hold a step: {error}", T::NAME));
        terms.extend(T::lower(constraint).map_err(refused)?);
    }
    Ok(terms)
}
