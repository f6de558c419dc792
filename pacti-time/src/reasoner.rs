//! All that the methods know of the theory that they work in.

use pacti_core::structure::Direct;
use pacti_core::syntax::{Expr, Node};
use pacti_core::time::Solver;
use pacti_core::{Behaviour, Budget, Sort, Theory, Undecided, Var};

type IsSatisfiable = fn(&[Expr], &Budget) -> Result<bool, Undecided>;

type Admits = fn(&[Vec<Admission<Vec<Expr>>>], &Budget) -> Result<bool, Undecided>;

/// What becomes known once what it needs follows from what is known.
pub(crate) struct Admission<Terms> {
    pub(crate) needs: Terms,
    pub(crate) gives: Terms,
}

/// A theory with logic, and an incremental solver. The methods are compiled once, whatever the theory is.
#[derive(Clone, Copy)]
pub struct Reasoner {
    pub(crate) new_solver: fn() -> Box<dyn Solver>,
    pub(crate) satisfy: fn(&[Expr], &Budget) -> Result<Option<Behaviour>, Undecided>,
    /// Whether everything in each stage can be admitted, in some order, after all that is in the stages before it.
    pub(crate) admits: Admits,
    pub(crate) is_satisfiable: IsSatisfiable,
    /// The same in a theory of reals, if this has integers and there is one to try first.
    pub(crate) is_satisfiable_in_reals: Option<IsSatisfiable>,
    /// Whether the theory has integers. If not, a definition that is whole by its form counts as real.
    pub(crate) has_integers: bool,
    /// Whether the only lemmas to be looked for are bounds.
    pub(crate) is_convex_only: bool,
}

impl Reasoner {
    /// The solvers that `new_solver` makes search, and the theory `T` confirms what they find. `T` must hold Booleans
    /// and logic. It also answers the questions that are not linear.
    pub fn new<T: Direct>(new_solver: fn() -> Box<dyn Solver>) -> Self {
        let [whole, zero] = [Node::Var(Var::with_sort("n", Sort::Int)), Node::Number(0.into())].map(Expr::from);
        Self {
            new_solver,
            satisfy: |constraints, budget| T::satisfy(&lower::<T>(constraints)?, &Behaviour::new(), budget),
            admits: admits::<T>,
            is_satisfiable: is_satisfiable::<T>,
            is_satisfiable_in_reals: None,
            has_integers: T::lower(&Expr::compare(whole, pacti_core::syntax::Comparison::Equal, zero)).is_ok(),
            is_convex_only: false,
        }
    }

    /// This with the theory `T`, which has only reals, to try a proof before the one with integers does. Most proofs
    /// about integers need no more than that `n < 3` means `n <= 2`.
    #[must_use]
    pub fn trying_first<T: Direct>(self) -> Self {
        Self { is_satisfiable_in_reals: Some(is_satisfiable::<T>), ..self }
    }

    /// This with only the methods whose invariants are bounds, which a certificate can hold.
    #[must_use]
    pub fn convex_only(self) -> Self {
        Self { is_convex_only: true, ..self }
    }
}

fn admits<T: Direct>(stages: &[Vec<Admission<Vec<Expr>>>], budget: &Budget) -> Result<bool, Undecided> {
    let mut known = Vec::new();
    for stage in stages {
        let mut waiting: Vec<_> = stage.iter().collect();
        // What needs nothing goes first, which spares questions that would have to be asked again.
        waiting.sort_by_key(|party| !party.needs.is_empty());
        while !waiting.is_empty() {
            let count = waiting.len();
            for party in std::mem::take(&mut waiting) {
                match party.needs.is_empty() || T::follows_directly(&known, &lower::<T>(&party.needs)?, budget)? {
                    true => known.extend(lower::<T>(&party.gives)?),
                    false => waiting.push(party),
                }
            }
            if waiting.len() == count {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The steps of a run are all tied together, so it is no use to look for a netlist's structure in them.
fn is_satisfiable<T: Direct>(constraints: &[Expr], budget: &Budget) -> Result<bool, Undecided> {
    T::satisfiable_directly(&lower::<T>(constraints)?, budget)
}

fn lower<T: Theory>(constraints: &[Expr]) -> Result<Vec<T::Term>, Undecided> {
    let mut terms = Vec::with_capacity(constraints.len());
    for constraint in constraints {
        let refused = |error| Undecided::Unknown(format!("the theory `{}` cannot hold a step: {error}", T::NAME));
        terms.extend(T::lower(constraint).map_err(refused)?);
    }
    Ok(terms)
}
