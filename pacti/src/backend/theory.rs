//! The one place that knows which type implements each theory.
//!
//! To add one: a variant of [`Theory`], a line in `theories!`, an impl of [`Backend`], and a rule in
//! [`least`](super::least) for the terms that need it.

use pacti_core::syntax::{Expr, Node, SyntaxError};
use pacti_core::theory::{Optimize, Round, Sense};
use pacti_core::{Behaviour, Budget, Contract, Failure, Undecided, Var};
use pacti_poly::{IntegerError, IntegerOptimum, Linear};
use pacti_system::{Design, Library};

use crate::model::{Error, Theory};

/// Evaluates `$body`, a `Result`, with the type `$T` standing for `$theory`.
macro_rules! theories {
    ($theory:expr, $T:ident => $body:expr) => {
        match $theory {
            $crate::model::Theory::Poly => $crate::backend::theories!(@ $T = pacti_poly::Poly, $body),
            $crate::model::Theory::Union => $crate::backend::theories!(@ $T = pacti_poly::Union, $body),
            #[cfg(feature = "smt")]
            $crate::model::Theory::Smt => $crate::backend::theories!(@ $T = pacti_smt::Smt, $body),
            #[allow(unreachable_patterns, reason = "some builds have every theory")]
            absent => Err(absent.absence()),
        }
    };
    (@ $T:ident = $backend:ty, $body:expr) => {{
        type $T = $backend;
        $body
    }};
}
pub(crate) use theories;

/// The theory of this build that can hold every term.
#[cfg(feature = "smt")]
pub(crate) type Richest = pacti_smt::Smt;
#[cfg(not(feature = "smt"))]
pub(crate) type Richest = pacti_poly::Union;

impl Theory {
    /// Fails, naming the feature to enable, unless this build has the theory.
    pub fn require(self) -> Result<(), Error> {
        theories!(self, _T => Ok(()))
    }

    /// Whether this build has the theory.
    pub(crate) fn is_built(self) -> bool {
        self <= Richest::THEORY
    }
}

/// What this crate asks of a theory.
pub(crate) trait Backend: Optimize + Round {
    const THEORY: Theory;

    /// What lowers the definitions of `design` to this theory.
    fn library<'d>(design: &'d Design, budget: &Budget) -> Library<'d, Self> {
        Library::new(design, budget)
    }

    /// Appends the terms that mean one linear comparison.
    fn push_row(row: Linear, terms: &mut Vec<Self::Term>) -> Result<(), SyntaxError> {
        terms.extend(Self::lower(&Expr::from(&row))?);
        Ok(())
    }

    /// The objective that is `var`; none if that is no number.
    fn variable(var: &Var) -> Option<Self::Objective> {
        if var.is_finite() {
            return None;
        }
        Self::objective(&Node::Var(var.clone()).into()).ok()
    }

    /// Polyhedra whose union is `terms`; none if the theory is not linear.
    fn cases(_terms: &[Self::Term], _budget: &Budget) -> Result<Option<Vec<Vec<Linear>>>, Undecided> {
        Ok(None)
    }

    /// The term of the same shape as `goal` with the tightest bound that `premises` give, if the theory has such.
    fn tightest(_premises: &[Self::Term], _goal: &Self::Term, _: &Budget) -> Result<Option<Self::Term>, Undecided> {
        Ok(None)
    }

    /// The term as one linear comparison, if the theory holds it as that.
    fn as_linear(_term: &Self::Term) -> Option<&Linear> {
        None
    }

    /// The positions of the `terms` that can divide by zero where `known` holds, each with a behaviour that shows it.
    fn zero_divisors(
        _terms: &[Self::Term],
        _known: &[Self::Term],
        _budget: &Budget,
    ) -> Vec<(usize, Result<Behaviour, Undecided>)> {
        Vec::new()
    }

    /// The conjunction of `modes`; none if the theory has no disjunction.
    fn conjoin(_modes: &[Contract<Self>], _budget: &Budget) -> Option<Result<Contract<Self>, Failure>> {
        None
    }

    /// The optimum of `objective` over the behaviours that meet `terms` and are whole in `integers`.
    fn optimize_integer(
        terms: &[Self::Term],
        sense: Sense,
        objective: &Expr,
        integers: &[Var],
        budget: &Budget,
    ) -> Result<IntegerOptimum, IntegerError> {
        pacti_poly::branch_and_bound::<Self>(terms, sense, objective, integers, budget)
    }
}

impl Backend for pacti_poly::Poly {
    const THEORY: Theory = Theory::Poly;

    fn push_row(row: Linear, terms: &mut Vec<Linear>) -> Result<(), SyntaxError> {
        terms.push(row);
        Ok(())
    }

    fn cases(terms: &[Linear], _: &Budget) -> Result<Option<Vec<Vec<Linear>>>, Undecided> {
        Ok(Some(vec![terms.to_vec()]))
    }

    fn tightest(premises: &[Linear], goal: &Linear, budget: &Budget) -> Result<Option<Linear>, Undecided> {
        let margin = <Self as pacti_core::Theory>::least_margin(premises, goal, budget)?;
        Ok(margin.map(|margin| match margin.is_zero() {
            true => goal.clone(),
            false => Linear::new(goal.expression() + margin.into(), pacti_poly::Relation::AtMost),
        }))
    }

    fn optimize_integer(
        terms: &[Self::Term],
        sense: Sense,
        objective: &Expr,
        integers: &[Var],
        budget: &Budget,
    ) -> Result<IntegerOptimum, IntegerError> {
        Self::optimize_integer(terms, sense, objective, integers, budget)
    }
}

impl Backend for pacti_poly::Union {
    const THEORY: Theory = Theory::Union;

    fn library<'d>(design: &'d Design, budget: &Budget) -> Library<'d, Self> {
        Library::new(design, budget).with_logic()
    }

    fn push_row(row: Linear, terms: &mut Vec<Self::Term>) -> Result<(), SyntaxError> {
        terms.push(row.into());
        Ok(())
    }

    fn cases(terms: &[Self::Term], budget: &Budget) -> Result<Option<Vec<Vec<Linear>>>, Undecided> {
        Self::pieces(terms, budget).map(Some)
    }

    fn as_linear(term: &Self::Term) -> Option<&Linear> {
        term.as_linear()
    }

    fn optimize_integer(
        terms: &[Self::Term],
        sense: Sense,
        objective: &Expr,
        integers: &[Var],
        budget: &Budget,
    ) -> Result<IntegerOptimum, IntegerError> {
        Self::optimize_integer(terms, sense, objective, integers, budget)
    }

    fn conjoin(modes: &[Contract<Self>], budget: &Budget) -> Option<Result<Contract<Self>, Failure>> {
        Some(Contract::conjoin_all(modes, budget))
    }
}

#[cfg(feature = "smt")]
impl Backend for pacti_smt::Smt {
    const THEORY: Theory = Theory::Smt;

    /// Z3 has integers of its own, and can prove that there is no bound. The search is for where it gives up.
    fn optimize_integer(
        terms: &[Self::Term],
        sense: Sense,
        objective: &Expr,
        integers: &[Var],
        budget: &Budget,
    ) -> Result<IntegerOptimum, IntegerError> {
        let mut whole = terms.to_vec();
        for var in integers.iter().filter(|var| var.sort() == pacti_core::Sort::Real) {
            whole.extend(<Self as pacti_core::Theory>::lower(&crate::model::is_whole(var))?);
        }
        let why_z3_stopped = match Self::optimize(&whole, &[(sense, Self::objective(objective)?)], budget) {
            Ok(mut found) => return Ok(IntegerOptimum::Proved(found.swap_remove(0))),
            Err(reason) => reason,
        };
        // If the search gives up too, Z3's reason says more: it may have an interval around the optimum.
        match pacti_poly::branch_and_bound::<Self>(terms, sense, objective, integers, budget) {
            Err(IntegerError::Undecided(_)) => Err(why_z3_stopped.into()),
            Ok(IntegerOptimum::Unproved { value, point, limit, reason: Undecided::Unknown(_) }) => {
                Ok(IntegerOptimum::Unproved { value, point, limit, reason: why_z3_stopped })
            }
            searched => searched,
        }
    }

    fn zero_divisors(
        terms: &[Self::Term],
        known: &[Self::Term],
        budget: &Budget,
    ) -> Vec<(usize, Result<Behaviour, Undecided>)> {
        Self::zero_divisors(terms, known, budget)
    }

    fn library<'d>(design: &'d Design, budget: &Budget) -> Library<'d, Self> {
        Library::new(design, budget).with_logic()
    }

    fn conjoin(modes: &[Contract<Self>], budget: &Budget) -> Option<Result<Contract<Self>, Failure>> {
        Some(Contract::conjoin_all(modes, budget))
    }
}
