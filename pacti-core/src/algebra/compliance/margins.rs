//! The least margins of many clauses under one set of guarantees.
//!
//! Asked one by one, each would look at the whole system. So the many are first sought together: at the corners that
//! the [structure](crate::structure) shows, and then in a [sweep](super::sweep) that forgets what lies behind.

use super::{Duty, Judgement, Share, sweep, unless_cancelled};
use crate::algebra::Assembly;
use crate::algebra::context::{Context, Reach};
use crate::syntax::{Clause, Comparison, Expr, Node};
use crate::{Behaviour, Budget, Contract, Operand, Rational, Term, Theory, Undecided};

/// Up to this many goals are each put to the whole system.
const FEW_GOALS: usize = 8;
/// How many terms the questions to the whole system may look at, in all and beyond that for each term that it has.
const TERMS_ALLOWED: usize = 200_000;
const PASSES_ALLOWED: usize = 4 * FEW_GOALS;

/// One term of a clause's goal, under that clause's conditions.
pub(super) struct Goal<T: Theory> {
    pub(super) conditions: Vec<T::Term>,
    pub(super) term: T::Term,
    is_measured: bool,
    /// Whether it is the specification's. Those are measured exactly, and first.
    is_specified: bool,
    pub(super) found: Judgement,
    /// Whether there is nothing more to find out.
    pub(super) is_settled: bool,
}

impl<T: Theory> Goal<T> {
    pub(super) fn terms(&self) -> Vec<T::Term> {
        self.conditions.iter().chain([&self.term]).cloned().collect()
    }

    /// Whether it has any margin that it should. Only conditions that never hold excuse a missing one.
    fn is_complete(&self) -> bool {
        !self.is_measured || self.found.margin.is_some() || self.found.has_dead_premise || self.found.is_unbounded
    }

    /// Settles it under `premises`, which are all that is known of its wires.
    fn settle(&mut self, mut premises: Vec<T::Term>, budget: &Budget) -> Result<(), Undecided> {
        premises.extend_from_slice(&self.conditions);
        let margin = if self.is_measured { T::least_margin(&premises, &self.term, budget)? } else { None };
        self.take_margin(margin);
        if self.found.holds.is_none() {
            self.found.holds = Some(T::follows(&premises, std::slice::from_ref(&self.term), budget)?);
        }
        self.is_settled = true;
        if self.found.margin.is_some() {
            return Ok(());
        }
        if self.found.holds == Some(true) {
            self.found.has_dead_premise = !self.conditions.is_empty() && !T::satisfiable(&premises, budget)?;
        } else if self.is_measured
            && let crate::theory::Entailment::Broken(_, behaviour) =
                T::entails(&premises, std::slice::from_ref(&self.term), budget)?
        {
            let breach = T::worst_breach(&premises, &self.term, &[], &behaviour, budget)?;
            self.found.is_unbounded = breach.is_some_and(|breach| breach.worst_case == crate::WorstCase::Unbounded);
        }
        Ok(())
    }

    /// Records the least margin. One of zero leaves open whether it holds, since the comparison may be strict.
    pub(super) fn take_margin(&mut self, margin: Option<Rational>) {
        let Some(margin) = margin else { return };
        if self.found.holds.is_none() && !margin.is_zero() {
            self.found.holds = Some(margin.is_positive());
        }
        self.is_settled = self.found.holds.is_some();
        let mut origin = Behaviour::new();
        origin.fill(self.term.vars());
        // The bound is the margin where every wire is zero.
        self.found.measure(margin, &self.term.margin(&origin).unwrap_or_default());
    }
}

/// What is given, and the parts whose guarantees are in force.
pub(super) struct Scene<'a, T: Theory> {
    given: &'a [T::Term],
    parts: &'a [Contract<T>],
    share: Share<'a>,
}

impl<'a, T: Theory> Scene<'a, T> {
    pub(super) fn new(given: &'a [T::Term], parts: &'a [Contract<T>], share: Share<'a>) -> Self {
        Self { given, parts, share }
    }

    /// Judges `duties`, each of which comes with whether it is already proved.
    pub(super) fn judge(&self, duties: &[(&Duty, bool)]) -> Result<Vec<Judgement>, Undecided> {
        let mut goals = Vec::new();
        // For each clause in turn, how many goals it has, and how many more find its limit.
        let mut counts: Vec<Option<[usize; 2]>> = Vec::with_capacity(duties.len());
        for &(duty, is_proved) in duties {
            for clause in &duty.clauses {
                counts.push(goals_of::<T>(clause, duty.operand, is_proved).map(|own| {
                    let limit = limit_of(clause).and_then(|limit| goals_of::<T>(&limit, Operand::Part(0), true));
                    [own, limit.unwrap_or_default()].map(|new| {
                        let count = new.len();
                        goals.extend(new);
                        count
                    })
                }));
            }
        }
        self.settle(&mut goals)?;

        let mut goals = goals.into_iter();
        let mut counts = counts.into_iter();
        let of_duty = |&(duty, is_proved): &(&Duty, bool)| {
            let unjudged = Judgement { holds: is_proved.then_some(true), ..Judgement::default() };
            let mut is_complete = true;
            let mut of_clause = |clause: &Clause| {
                // The theory may not hold a clause on its own.
                let Some([own, limit]) = counts.next().flatten() else {
                    is_complete = false;
                    return unjudged.clone();
                };
                let [own, limit] = [own, limit].map(|count| goals.by_ref().take(count).collect::<Vec<_>>());
                is_complete &= own.iter().all(Goal::is_complete);
                conclude(clause, own, limit.first().and_then(|goal| goal.found.margin.as_ref()))
            };
            let worst = Judgement::worst(duty.clauses.iter().map(&mut of_clause).collect());
            match is_complete {
                _ if duty.clauses.is_empty() => unjudged,
                true => worst,
                // The least of only some margins would overstate the room.
                false => Judgement { margin: None, unit: None, relative: None, ..worst },
            }
        };
        Ok(duties.iter().map(of_duty).collect())
    }

    fn settle(&self, goals: &mut [Goal<T>]) -> Result<(), Undecided> {
        let open = |goals: &[Goal<T>]| goals.iter().filter(|goal| !goal.is_settled).count();
        if open(goals) == 0 {
            return Ok(());
        }
        let is_large = Assembly::new(self.parts).is_large();
        let mut all = self.given.to_vec();
        all.extend(self.parts.iter().flat_map(Contract::guarantees).cloned());
        if open(goals) > FEW_GOALS {
            unless_cancelled((self.share)(&mut |budget| at_corners(&all, goals, budget)))?;
        }
        if is_large
            && (open(goals) > FEW_GOALS || !T::SHORTCUTS.is_some_and(|shortcuts| (shortcuts.has_structure)(&all)))
        {
            unless_cancelled((self.share)(&mut |budget| sweep::measure(self.given, self.parts, goals, budget)))?;
        }
        if open(goals) == 0 {
            return Ok(());
        }
        let mut allowed = TERMS_ALLOWED + PASSES_ALLOWED * all.len();
        let known = Context::<T>::of(all, is_large);
        // If the work runs out, it is the room on what is known to hold that stays unknown.
        let mut order: Vec<&mut Goal<T>> = goals.iter_mut().filter(|goal| !goal.is_settled).collect();
        order.sort_by_key(|goal| (goal.found.holds.is_some(), !goal.is_specified));
        for goal in order {
            let premises = known.around(&goal.terms(), Reach::ALL);
            let Some(left) = allowed.checked_sub(premises.len()) else { break };
            allowed = left;
            unless_cancelled((self.share)(&mut |budget| goal.settle(premises.clone(), budget)))?;
        }
        Ok(())
    }
}

/// For `i <= most` of two wires, which has no number to set its margin against, a clause whose margin is the least `most`.
fn limit_of(clause: &Clause) -> Option<Clause> {
    let (Node::Compare(low, Comparison::Less | Comparison::AtMost, high)
    | Node::Compare(high, Comparison::Greater | Comparison::AtLeast, low)) = &clause.goal.node
    else {
        return None;
    };
    let mut origin = Behaviour::new();
    origin.fill(clause.goal.vars());
    let has_no_number =
        [low, high].iter().all(|side| side.constant().is_none()) && low.value(&origin) == high.value(&origin);
    let limit = || Expr::compare(Expr::clone(high), Comparison::AtLeast, Node::Number(Rational::ZERO).into());
    (clause.is_measured && has_no_number).then(|| Clause { goal: limit(), ..clause.clone() })
}

/// The judgement of `clause`, from its `goals` and the least value of its `limit`, if that is a wire.
fn conclude<T: Theory>(clause: &Clause, goals: Vec<Goal<T>>, limit: Option<&Rational>) -> Judgement {
    let mut worst = Judgement::worst(goals.into_iter().map(|goal| goal.found).collect());
    if let Some((left, comparison, right)) = clause.numbers() {
        let margin = match comparison {
            Comparison::Less | Comparison::AtMost => Some(right - left),
            Comparison::Greater | Comparison::AtLeast => Some(left - right),
            Comparison::Equal => Some(-(left - right).abs()),
            Comparison::Unequal => None,
        };
        // A proof that is vacuous has it hold although its numbers do not.
        let margin = margin.filter(|_| worst.holds == Some(comparison.accepts(left.cmp(right))));
        worst = Judgement { holds: worst.holds, ..Judgement::default() };
        margin.into_iter().for_each(|margin| worst.measure(margin, right));
    } else if let Some((margin, limit)) = worst.margin.clone().zip(limit) {
        worst.measure(margin, limit);
    }
    if worst.holds == Some(true) && matches!(clause.goal.node, Node::Compare(_, Comparison::Equal, _)) {
        worst.relative = None;
    }
    let unit = clause.unit.clone().filter(|_| worst.margin.is_some());
    Judgement { unit, has_dead_premise: worst.has_dead_premise && clause.has_premise, ..worst }
}

/// The goals of `clause`. None if the theory cannot hold it.
fn goals_of<T: Theory>(clause: &Clause, operand: Operand, is_proved: bool) -> Option<Vec<Goal<T>>> {
    let mut conditions = Vec::new();
    for condition in &clause.conditions {
        conditions.extend(T::lower(condition).ok()?);
    }
    let is_specified = operand == Operand::Specification;
    // A specification's premise is looked at even where there is no margin, to see that it can hold.
    let is_measured = clause.is_measured && clause.numbers().is_none();
    let has_nothing_to_find = !is_measured && (conditions.is_empty() || !is_specified);
    let goal = |term: T::Term| Goal {
        conditions: conditions.clone(),
        // What is simply false is lowered to some false comparison, whose numbers mean nothing.
        is_measured: is_measured && term.vars().next().is_some(),
        term,
        is_specified,
        found: Judgement { holds: is_proved.then_some(true), ..Judgement::default() },
        is_settled: is_proved && has_nothing_to_find,
    };
    let tree = match clause.numbers() {
        Some((left, comparison, right)) => &Node::Bool(comparison.accepts(left.cmp(right))).into(),
        None => &clause.goal,
    };
    Some(T::lower(tree).ok()?.into_iter().map(goal).collect())
}

/// Measures the goals whose worst cases the structure of `all` shows, if it has one.
fn at_corners<T: Theory>(all: &[T::Term], goals: &mut [Goal<T>], budget: &Budget) -> Result<(), Undecided> {
    let Some(shortcuts) = T::SHORTCUTS.filter(|shortcuts| (shortcuts.has_structure)(all)) else { return Ok(()) };
    let mut plain: Vec<&mut Goal<T>> =
        goals.iter_mut().filter(|goal| goal.is_measured && goal.conditions.is_empty()).collect();
    let terms: Vec<T::Term> = plain.iter().map(|goal| goal.term.clone()).collect();
    for (goal, margin) in plain.iter_mut().zip((shortcuts.margins)(all, &terms, budget)?) {
        goal.take_margin(margin);
    }
    Ok(())
}

impl<T: Theory> Goal<T> {
    /// Settles it under `premises`, which may lack the guarantees of parts that do not lead to its wires. Those could
    /// only add to the room, so a pass stands. A failure is left for the whole system to confirm.
    pub(super) fn settle_if_it_holds(&mut self, premises: Vec<T::Term>, budget: &Budget) -> Result<(), Undecided> {
        let before = self.found.clone();
        let outcome = self.settle(premises, budget);
        if outcome.is_err()
            || self.found.holds != Some(true)
            || self.found.margin.as_ref().is_some_and(Rational::is_negative)
        {
            self.found = before;
            self.is_settled = false;
        }
        outcome
    }
}
