//! The one place that knows which type implements each theory.
//!
//! To add one: a variant of [`Theory`], a line in `theories!`, and an impl of [`Backend`].

use std::collections::BTreeMap;

use pacti_core::syntax::{Expr, Node};
use pacti_core::theory::{Optimize, Round, Sense};
use pacti_core::{Behaviour, Budget, Contract, Failure, Sort, Undecided, Var};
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
            absent => Err($crate::model::Error::invalid(absent.missing())),
        }
    };
    (@ $T:ident = $backend:ty, $body:expr) => {{
        type $T = $backend;
        $body
    }};
}
pub(crate) use theories;

impl Theory {
    /// Fails, naming the feature to enable, unless this build has the theory.
    pub fn require(self) -> Result<(), Error> {
        theories!(self, _T => Ok(()))
    }
}

/// Evaluates `$body` in the theory that `$options` force, or else in the simplest from `$least` on
/// that does not refuse it for want of a richer one.
macro_rules! simplest {
    ($least:expr, $options:expr, $T:ident => $body:expr) => {
        $crate::backend::escalate($least, $options.theory(), |theory| {
            $crate::backend::within($options.budget(), || $crate::backend::theories!(theory, $T => $body))
        })
    };
}
pub(crate) use simplest;

/// Runs `work` so that `budget` bounds its arithmetic on very long numbers too.
pub(crate) fn within<R>(budget: &Budget, work: impl FnOnce() -> Result<R, Error>) -> Result<R, Error> {
    budget.enforce(work)?
}

pub(crate) fn escalate<R>(
    least: Theory,
    forced: Option<Theory>,
    mut attempt: impl FnMut(Theory) -> Result<R, Error>,
) -> Result<R, Error> {
    let mut theory = forced.unwrap_or(least);
    loop {
        match attempt(theory) {
            Ok(result) => return Ok(result),
            Err(error) => theory = richer(theory, forced, error)?,
        }
    }
}

/// The result for each of `items` in the simplest theory that holds it. `attempt` gets all that are
/// due in one theory together, so that they can share their work.
pub(crate) fn escalate_each<I: Copy, R>(
    items: &[I],
    forced: Option<Theory>,
    mut attempt: impl FnMut(Theory, Vec<I>) -> Result<Vec<Result<R, Error>>, Error>,
) -> Result<Vec<Result<R, Error>>, Error> {
    let mut due = BTreeMap::from([(forced.unwrap_or(Theory::Poly), (0..items.len()).collect::<Vec<_>>())]);
    let mut results = BTreeMap::new();
    while let Some((theory, positions)) = due.pop_first() {
        let found = attempt(theory, positions.iter().map(|&position| items[position]).collect())?;
        for (position, found) in positions.into_iter().zip(found) {
            match found.map_err(|error| richer(theory, forced, error)) {
                Ok(result) => drop(results.insert(position, Ok(result))),
                Err(Ok(next)) => due.entry(next).or_default().push(position),
                Err(Err(error)) => drop(results.insert(position, Err(error))),
            }
        }
    }
    Ok(results.into_values().collect())
}

/// The theory to try after `theory` gave `error`; or the error, with the reason why there is none.
fn richer(theory: Theory, forced: Option<Theory>, error: Error) -> Result<Theory, Error> {
    match error.needs().filter(|needed| *needed > theory) {
        None => Err(error),
        Some(needed) if needed.require().is_err() => Err(error.with_help(needed.missing())),
        Some(needed) if forced.is_some() => {
            Err(error.with_help(format!("the theory `{theory}` was asked for, and this needs `{needed}`")))
        }
        Some(needed) => Ok(needed),
    }
}

/// What this crate asks of a theory.
pub(crate) trait Backend: Optimize + Round {
    const THEORY: Theory;

    fn library<'d>(design: &'d Design, budget: &Budget) -> Library<'d, Self> {
        Library::new(design, budget)
    }

    /// The objective that is `var`; none if that is no number.
    fn variable(var: &Var) -> Option<Self::Objective> {
        (var.sort() != Sort::Bool).then(|| Self::objective(&Expr { node: Node::Var(var.clone()), span: 0..0 }).ok())?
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
        let (scope, mut whole) = (pacti_core::syntax::Scope::new(integers), terms.to_vec());
        for var in integers.iter().filter(|var| var.sort() == Sort::Real) {
            <Self as pacti_core::Theory>::parse(&format!("{var} = div({var}, 1)"), &scope, &mut whole)?;
        }
        let of_whole = match Self::optimize(&whole, &[(sense, Self::objective(objective)?)], budget) {
            Ok(mut found) => return Ok(IntegerOptimum::Proved(found.swap_remove(0))),
            Err(reason) => reason,
        };
        // If the search gives up too, Z3's reason says more: it may have an interval around the optimum.
        match pacti_poly::branch_and_bound::<Self>(terms, sense, objective, integers, budget) {
            Err(IntegerError::Undecided(_)) => Err(of_whole.into()),
            Ok(IntegerOptimum::Unproved { value, point, limit, reason: Undecided::Unknown(_) }) => {
                Ok(IntegerOptimum::Unproved { value, point, limit, reason: of_whole })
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
