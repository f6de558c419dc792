//! Listing the behaviours of a contract that lie on the grid of whole numbers.
//!
//! Optimisation gives each free variable a range once. The search then only evaluates terms, each as soon
//! as its last variable has a value, which costs far less than deciding a union at every step.

use pacti_core::syntax::{Expr, Node};
use pacti_core::theory::{Optimum, Sense};
use pacti_core::{Behaviour, Budget, Modes, Rational, Sort, Term, Undecided, Value, Var};
use pacti_poly::{Linear, Poly};
use rustc_hash::FxHashMap;

use crate::backend::{Backend, Contract, simplest};
use crate::model::{Error, Options, Theory};
use crate::operations::{Region, objective};

/// How many values may be tried for each choice that the budget allows.
const VALUES_PER_CHOICE: usize = 100;

impl Contract {
    /// Every behaviour that meets the assumptions and guarantees, has the values of `at`, and gives each
    /// other variable a whole number, a truth value or a mode. They come in ascending order of [`vars`](Self::vars).
    ///
    /// A variable with no bound is an error. The outcome is undecided once a hundred times
    /// [`Budget::max_choices`] values have been tried, by default a million.
    ///
    /// ```
    /// use pacti::{Behaviour, Contract, Options};
    ///
    /// let step = Contract::parse(&["x"], &["y"], &[], &["|y - x| <= 1.5", "y != x"])?;
    /// let found = step.whole_behaviours(&Behaviour::from_iter([("x", 3)]), &Options::default())?;
    /// assert_eq!(found.iter().map(Behaviour::to_string).collect::<Vec<_>>(), ["x = 3, y = 2", "x = 3, y = 4"]);
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn whole_behaviours(&self, at: &Behaviour, options: &Options) -> Result<Vec<Behaviour>, Error> {
        let free: Vec<&Var> = self.vars().filter(|var| at.get(var).is_none()).collect();
        // A free Boolean or mode is only tried each way, but the range of a free number is a question for the theory.
        let of_numbers = free.iter().filter(|var| !var.is_finite()).map(|var| Theory::of_var(var));
        simplest!(self.theory_at(at).max(Theory::richest(of_numbers)), options, T => {
            let terms = Region::<T>::new(&self.into(), at)?.terms;
            let Some(ranges) = ranges::<T>(&terms, &free, options.budget())? else { return Ok(Vec::new()) };
            Ok(search(&terms, at, &ranges, options.budget())?)
        })
    }
}

/// The whole values that a variable may take. False is 0 and true is 1, and a mode is its whole number.
struct Range<'a> {
    var: &'a Var,
    least: Rational,
    most: Rational,
}

/// The least and then the greatest value of each number among `free`.
fn ends<T: Backend>(terms: &[T::Term], free: &[&Var], budget: &Budget) -> Result<Vec<Optimum>, Error> {
    let mut objectives = Vec::new();
    for var in free.iter().filter(|var| !var.is_finite()) {
        let tree = Expr { node: Node::Var((*var).clone()), span: 0..var.name().len() };
        let itself = objective::<T>(var.name(), &tree)?;
        objectives.extend([(Sense::Minimize, itself.clone()), (Sense::Maximize, itself)]);
    }
    Ok(T::optimize(terms, &objectives, budget)?)
}

/// A range for each of `free` that holds all its values; none if the terms have no behaviour.
fn ranges<'a, T: Backend>(
    terms: &[T::Term],
    free: &[&'a Var],
    budget: &Budget,
) -> Result<Option<Vec<Range<'a>>>, Error> {
    // A union's convex terms alone usually bound every variable, and take no search through cases.
    let convex: Vec<Linear> = terms.iter().filter_map(T::as_linear).cloned().collect();
    let quick = if convex.is_empty() { None } else { Some(ends::<Poly>(&convex, free, budget)?) };
    let ends = match quick.filter(|ends| !ends.iter().any(|end| matches!(end, Optimum::Unbounded))) {
        Some(ends) => ends,
        None => ends::<T>(terms, free, budget)?,
    };
    let mut ends = ends.into_iter();
    let mut ranges = Vec::new();
    for &var in free {
        if var.is_finite() {
            ranges.push(Range { var, least: 0.into(), most: var.modes().map_or(Rational::ONE, Modes::last_number) });
            continue;
        }
        let mut next_end = |side: &str| match ends.next() {
            Some(Optimum::Attained(value, _) | Optimum::Approached(value)) => Ok(Some(value)),
            Some(Optimum::Unbounded) => {
                Err(Error::invalid(format!("`{var}` has no {side} bound, so its values cannot be listed")))
            }
            _ => Ok(None),
        };
        let Some(least) = next_end("lower")? else { return Ok(None) };
        let Some(most) = next_end("upper")? else { return Ok(None) };
        ranges.push(Range { var, least: least.ceil().into(), most });
    }
    Ok(Some(ranges))
}

/// A depth-first search that gives values to the variables of `ranges` in turn.
fn search<T: Term>(
    terms: &[T],
    at: &Behaviour,
    ranges: &[Range],
    budget: &Budget,
) -> Result<Vec<Behaviour>, Undecided> {
    let depths: FxHashMap<&Var, usize> = ranges.iter().zip(1..).map(|(range, depth)| (range.var, depth)).collect();
    // For each number of variables that have values, the terms that can then first be evaluated.
    let mut due = vec![Vec::new(); ranges.len() + 1];
    for term in terms {
        let depth = term.vars().filter_map(|var| depths.get(var)).max().copied().unwrap_or(0);
        due[depth].push(term);
    }
    let limit = budget.max_choices().saturating_mul(VALUES_PER_CHOICE);
    let mut behaviour = at.clone();
    let mut values: Vec<Rational> = Vec::new();
    let mut found = Vec::new();
    for _ in 0..=limit {
        budget.check()?;
        let mut deeper = None;
        if all_hold(&due[values.len()], &behaviour)? {
            match ranges.get(values.len()) {
                Some(range) if range.least <= range.most => deeper = Some(range.least.clone()),
                Some(_) => {}
                None => found.push(behaviour.clone()),
            }
        }
        let Some(value) = deeper.or_else(|| backtrack(&mut values, ranges)) else { return Ok(found) };
        let var = ranges[values.len()].var;
        let sorted = if var.sort() == Sort::Bool { Value::from(!value.is_zero()) } else { value.clone().into() };
        behaviour.set(var.clone(), sorted);
        values.push(value);
    }
    Err(Undecided::Limit { unit: "values tried", limit })
}

fn all_hold<T: Term>(terms: &[&T], behaviour: &Behaviour) -> Result<bool, Undecided> {
    for term in terms {
        match term.holds(behaviour) {
            Some(true) => {}
            Some(false) => return Ok(false),
            None => {
                let term = pacti_core::syntax::dress_term(*term);
                return Err(Undecided::Unknown(format!("`{term}` cannot be evaluated")));
            }
        }
    }
    Ok(true)
}

/// Takes back `values` as far as the last variable that has one left to try, and returns that one.
fn backtrack(values: &mut Vec<Rational>, ranges: &[Range]) -> Option<Rational> {
    loop {
        let next = values.pop()? + Rational::ONE;
        if next <= ranges[values.len()].most {
            return Some(next);
        }
    }
}
