//! Finding an input for which a contract has no output, one mode at a time.
//!
//! Projecting the outputs out of all the modes at once compares each mode with each other. But an input is in one
//! case of each threshold that the guarantees test, and there most of them are plainly true or plainly convex.

use std::rc::Rc;

use super::direct::{Direct, lower};
use super::fact::{Fact, Facts, facts_of, settled};
use super::groups::{Groups, Split};
use super::ranges::Ranges;
use super::search::{Halt, tighten, with_bounds};
use super::sum::Sum;
use crate::algebra::stuck_under;
use crate::syntax::{Expr, Node};
use crate::theory::Hidden;
use crate::{Behaviour, Budget, Sort, Theory, Undecided, Var};

/// How many cases may be looked at for each guarantee, before the contract is taken whole.
const CASES_PER_FACT: usize = 16;
/// How many thresholds one case may lie within. It bounds the stack.
const MOST_SPLITS: usize = 64;

/// An input that meets `assumptions` and for which `guarantees` leave no output, found by projecting the outputs out.
pub fn stuck_input_by_projection<T: Theory>(
    assumptions: &[T::Term],
    guarantees: &[T::Term],
    is_output: Hidden,
    budget: &Budget,
) -> Result<Option<Behaviour>, Undecided> {
    let possible = T::relax(guarantees, assumptions, is_output, budget)?;
    stuck_under::<T>(assumptions, possible, budget)
}

/// The same, found one mode at a time where there are modes.
pub fn stuck_input<T: Direct>(
    assumptions: &[T::Term],
    guarantees: &[T::Term],
    is_output: Hidden,
    budget: &Budget,
) -> Result<Option<Behaviour>, Undecided> {
    let whole = || stuck_input_by_projection::<T>(assumptions, guarantees, is_output, budget);
    if T::are_linear(guarantees) {
        return whole();
    }
    let Some(assumed) = facts_of(assumptions, T::to_cases) else { return whole() };
    let Some(guaranteed) = facts_of(guarantees, T::to_cases) else { return whole() };
    let mut cases = Cases {
        ranges: Ranges::default(),
        is_output,
        project: &|assumed, guaranteed| {
            let assumed = lower::<T>(assumed)?;
            let guaranteed = lower::<T>(guaranteed)?;
            stuck_input_by_projection::<T>(&assumed, &guaranteed, is_output, budget).map_err(Halt::Undecided)
        },
        cases_left: CASES_PER_FACT * (guaranteed.len() + 4),
    };
    match cases.find_in_any_group(&assumed, &guaranteed) {
        Ok(None) => Ok(None),
        // The inputs that the stuck guarantees do not read need values too.
        Ok(Some(input)) => T::satisfy(assumptions, &input, budget)?.map_or_else(whole, |input| Ok(Some(input))),
        Err(Halt::Abandoned) => whole(),
        Err(Halt::Undecided(reason)) => Err(reason),
    }
}

/// Gives an input that meets the first formulas and has no output under the second, if there is one.
type Project<'a> = &'a dyn Fn(&[Expr], &[Expr]) -> Result<Option<Behaviour>, Halt>;

struct Cases<'a> {
    /// Those of the inputs, in the present case. No guarantee may narrow them, since that is what is in question.
    ranges: Ranges,
    is_output: Hidden<'a>,
    project: Project<'a>,
    cases_left: usize,
}

impl Cases<'_> {
    /// Guarantees that share no output can be met together wherever each can be met.
    fn find_in_any_group(&mut self, assumed: &[Rc<Fact>], guaranteed: &[Rc<Fact>]) -> Result<Option<Behaviour>, Halt> {
        let (Some(assumed), _) = tighten(assumed, &mut self.ranges) else { return Ok(None) };
        let assumed = Groups::new(&assumed, |_| true);
        for group in Groups::new(guaranteed, self.is_output).members {
            let around = assumed.touching(group.iter().flat_map(|fact| &fact.vars));
            if let Some(input) = self.find(&around, &group, 0)? {
                return Ok(Some(input));
            }
        }
        Ok(None)
    }

    fn find(
        &mut self,
        assumed: &[Rc<Fact>],
        guaranteed: &[Rc<Fact>],
        splits: usize,
    ) -> Result<Option<Behaviour>, Halt> {
        self.cases_left = self.cases_left.checked_sub(1).filter(|_| splits < MOST_SPLITS).ok_or(Halt::Abandoned)?;
        let (Some(assumed), _) = tighten(assumed, &mut self.ranges) else { return Ok(None) };
        // Guarantees that are plainly false in this case are kept as they are, for the theory to find the input.
        let settled = settled(guaranteed, &self.ranges).ok();
        match settled.as_deref() {
            Some([]) => return Ok(None),
            Some([only]) if self.defines_an_output(only) => return Ok(None),
            _ => {}
        }
        let split = settled.as_ref().and_then(|facts| Split::choose(facts, |var| !(self.is_output)(var)));
        let left: Facts = settled.unwrap_or_else(|| guaranteed.to_vec());
        let Some(Split { var, cases }) = split else {
            let inputs = left.iter().flat_map(|fact| &fact.vars).filter(|var| !(self.is_output)(var));
            let formulas: Vec<Expr> = left.iter().map(|fact| fact.formula.clone()).collect();
            let found = (self.project)(&with_bounds(&assumed, inputs, &self.ranges), &formulas)?;
            return Ok(found.map(|input| self.within_case(input, guaranteed)));
        };
        for case in &cases {
            let before = self.ranges.mark();
            let found = match self.ranges.restrict(&var, case) {
                Ok(()) => self.find(&assumed, &left, splits + 1)?.map(|input| self.within_case(input, guaranteed)),
                Err(_) => None,
            };
            self.ranges.undo(before);
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// `input`, with a value in the present case for each input of `guaranteed` that only chose the case.
    fn within_case(&self, mut input: Behaviour, guaranteed: &[Rc<Fact>]) -> Behaviour {
        for var in guaranteed.iter().flat_map(|fact| &fact.vars) {
            if !(self.is_output)(var) && input.get(var).is_none() {
                input.set(var.clone(), super::search::value_in(&self.ranges, var));
            }
        }
        input
    }

    /// Whether `fact` compares two sums in which a real output stands just once, so that some value of it fits.
    fn defines_an_output(&self, fact: &Fact) -> bool {
        let Node::Compare(left, _, right) = &fact.formula.node else { return false };
        let summands = [left, right].into_iter().flat_map(|side| match &side.node {
            Node::Sum(summands) => &summands[..],
            _ => std::slice::from_ref(&**side),
        });
        let is_only_in_one_linear_summand = |var: &Var| {
            let mut mentions = summands.clone().filter(|summand| summand.vars().contains(&var));
            let is_linear_in_it = |summand| Sum::of(summand).is_some_and(|sum| sum.coefficients.contains_key(var));
            mentions.next().is_some_and(is_linear_in_it) && mentions.next().is_none()
        };
        fact.vars
            .iter()
            .find(|var| (self.is_output)(var) && var.sort() == Sort::Real)
            .is_some_and(is_only_in_one_linear_summand)
    }
}
