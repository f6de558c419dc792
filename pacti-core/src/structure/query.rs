//! Questions about one list of terms: by their structure if that settles them, and else by the theory's own solver.

use std::slice;

use super::corners::{Reached, SharedCorner};
use super::direct::{Direct, Lowering, Purpose};
use super::fact::{Fact, Facts, Row, facts_of, normal};
use super::groups::{FEW_FACTS, Groups};
use super::interval::{End, Interval};
use super::maximize::Best;
use super::nearby::{NEARBY_FACTS, Surroundings};
use super::ranges::Ranges;
use super::search::{Halt, Point, Search, WORK_PER_MENTION, count_cases, exact_number, size, tighten, value_in};
use super::shape::are_many;
use super::sum::Sum;
use crate::syntax::{Comparison, Expr, Node};
use crate::theory::{Entailment, Optimum, Sense};
use crate::{Behaviour, Budget, Rational, Term, Undecided, Var};

/// Up to this many optima are each sought on their own.
const FEW_OBJECTIVES: usize = 4;

/// Terms that are ready for any number of questions.
pub struct Query<'a, T: Direct> {
    terms: &'a [T::Term],
    budget: &'a Budget,
    /// What the ranges show, once a question has needed them.
    state: Option<State>,
    /// Whether the terms have a behaviour, once that is known.
    is_satisfiable: Option<bool>,
    /// One such behaviour, once one has been needed.
    any_behaviour: Option<Behaviour>,
    /// How many goals have been asked about, and from the second on, an index of the facts.
    goals_asked: usize,
    surroundings: Option<Surroundings>,
}

enum State {
    /// The ranges show that the terms have no behaviour.
    Contradictory,
    /// A term has no tree, so only the theory can answer.
    Opaque,
    Tightened(Tightened),
}

struct Tightened {
    ranges: Ranges,
    /// The facts that the ranges do not settle.
    facts: Facts,
    groups: Groups,
    given_cases: usize,
}

/// How a search came out.
enum Outcome<R> {
    Found(R),
    /// There is no such thing as was looked for.
    Impossible,
    /// The structure does not settle it.
    Open,
}

impl<'a, T: Direct> Query<'a, T> {
    /// The first question that needs the ranges of `terms` finds them, in about linear time.
    pub fn new(terms: &'a [T::Term], budget: &'a Budget) -> Self {
        Self {
            terms,
            budget,
            state: None,
            is_satisfiable: None,
            any_behaviour: None,
            goals_asked: 0,
            surroundings: None,
        }
    }

    /// As [`Theory::satisfy`](crate::Theory::satisfy).
    pub fn satisfy(&mut self, given: &Behaviour) -> Result<Option<Behaviour>, Undecided> {
        let terms = self.terms;
        let outcome = self.search(Purpose::Witness, |search, facts, _| {
            for var in terms.iter().flat_map(Term::vars) {
                let Some(value) = given.get(var) else { continue };
                let number = exact_number(value).ok_or(Halt::Abandoned)?;
                let number = var.modes().map(|modes| modes.whole(&number)).unwrap_or(number);
                if search.ranges.fix(var, number).is_err() {
                    return Ok(None);
                }
            }
            let found = if given.is_empty() { search.satisfy_tightened(facts)? } else { search.satisfy(facts)? };
            Ok(found.map(|point| behaviour_of(point, terms, search.ranges)))
        })?;
        match outcome {
            Outcome::Found(mut behaviour) => {
                given.iter().for_each(|(var, value)| behaviour.set(var.clone(), value.clone()));
                if self.is_met(&behaviour) {
                    return Ok(Some(behaviour));
                }
            }
            Outcome::Impossible => return Ok(None),
            Outcome::Open => {}
        }
        T::satisfy_directly(terms, given, self.budget)
    }

    /// As [`Theory::satisfiable`](crate::Theory::satisfiable).
    pub fn satisfiable(&mut self) -> Result<bool, Undecided> {
        let is_satisfiable = match self.satisfiable_by_structure()? {
            Some(is_satisfiable) => is_satisfiable,
            None => T::satisfiable_directly(self.terms, self.budget)?,
        };
        self.is_satisfiable = Some(is_satisfiable);
        Ok(is_satisfiable)
    }

    fn satisfiable_by_structure(&mut self) -> Result<Option<bool>, Undecided> {
        if self.is_satisfiable.is_none() {
            self.is_satisfiable =
                match self.search(Purpose::Verdict, |search, facts, _| search.satisfy_tightened(facts))? {
                    Outcome::Found(_) => Some(true),
                    Outcome::Impossible => Some(false),
                    Outcome::Open => None,
                };
        }
        Ok(self.is_satisfiable)
    }

    /// As [`Theory::follows`](crate::Theory::follows).
    pub fn follows(&mut self, goals: &[T::Term]) -> Result<bool, Undecided> {
        let mut open = Vec::new();
        for goal in goals {
            match self.find_breach_of(goal, Purpose::Verdict)? {
                // The terms that are not connected to the goal may have no behaviour, and then everything follows.
                Outcome::Found(_) => return Ok(!self.satisfiable()?),
                Outcome::Impossible => {}
                Outcome::Open => open.push(goal.clone()),
            }
        }
        Ok(open.is_empty() || T::follows_directly(self.terms, &open, self.budget)?)
    }

    /// As [`follows`](Self::follows), but none where the theory would have to be asked the whole question.
    pub fn follows_by_structure(&mut self, goals: &[T::Term]) -> Result<Option<bool>, Undecided> {
        for goal in goals {
            match self.find_breach_of(goal, Purpose::Verdict)? {
                Outcome::Found(_) => return Ok(self.satisfiable_by_structure()?.map(|is_satisfiable| !is_satisfiable)),
                Outcome::Impossible => {}
                Outcome::Open => return Ok(None),
            }
        }
        Ok(Some(true))
    }

    /// As [`Theory::entails`](crate::Theory::entails), but none where the theory would have to be asked the whole question.
    pub fn entails_by_structure(&mut self, goals: &[T::Term]) -> Result<Option<Entailment>, Undecided> {
        for (index, goal) in goals.iter().enumerate() {
            let point = match self.find_breach_of(goal, Purpose::Witness)? {
                Outcome::Found(point) => point,
                Outcome::Impossible => continue,
                Outcome::Open => return Ok(None),
            };
            let Some(mut behaviour) = self.extended(point)? else { return Ok(Some(Entailment::Holds)) };
            behaviour.fill(goals.iter().flat_map(Term::vars));
            let is_counterexample = self.is_met(&behaviour) && goal.holds(&behaviour) != Some(true);
            return Ok(is_counterexample.then_some(Entailment::Broken(index, behaviour)));
        }
        Ok(Some(Entailment::Holds))
    }

    /// A point that breaks `goal` and meets the terms that are connected to it.
    fn find_breach_of(&mut self, goal: &T::Term, purpose: Purpose) -> Result<Outcome<Point>, Undecided> {
        let Some(formula) = T::to_cases(goal) else { return Ok(Outcome::Open) };
        let mut breach = Vec::new();
        Fact::add(normal(formula, false), &mut breach);
        if self.is_refuted_nearby(&breach)? {
            return Ok(Outcome::Impossible);
        }
        self.search(purpose, |search, _, groups| find_breach(search, groups, &breach))
    }

    /// Whether the facts round `breach` rule it out. One pass over all facts is cheap, but one for each of many goals is not.
    fn is_refuted_nearby(&mut self, breach: &Facts) -> Result<bool, Undecided> {
        self.goals_asked += 1;
        let state = self.state.get_or_insert_with(|| State::of::<T>(self.terms));
        let State::Tightened(Tightened { facts, ranges, .. }) = state else { return Ok(false) };
        if breach.iter().any(|fact| ranges.truth(&fact.formula) == Some(false)) {
            return Ok(true);
        }
        if self.goals_asked == 1 || facts.len() < 4 * NEARBY_FACTS {
            return Ok(false);
        }
        let surroundings = self.surroundings.get_or_insert_with(|| Surroundings::new(facts));
        let mut nearby = surroundings.of(breach.iter().flat_map(|fact| &fact.vars));
        nearby.extend_from_slice(breach);
        let outcome = self.search(Purpose::Verdict, |search, _, _| {
            search.work_left = WORK_PER_MENTION * size(&nearby);
            search.aside(|search| search.satisfy(&nearby))
        })?;
        Ok(matches!(outcome, Outcome::Impossible))
    }

    /// One end of the range of `objective`, which the theory can hold.
    pub fn optimize(&mut self, sense: Sense, objective: &Expr) -> Result<Optimum, Undecided> {
        match self.optimize_by_structure(sense, objective)? {
            Some(optimum) => Ok(optimum),
            None => T::optimize_directly(self.terms, sense, objective, self.budget),
        }
    }

    /// As [`optimize`](Self::optimize), but none where the theory would have to be asked the whole question.
    pub fn optimize_by_structure(&mut self, sense: Sense, objective: &Expr) -> Result<Option<Optimum>, Undecided> {
        let outcome = self.search(Purpose::Optimum(sense), |search, _, groups| {
            let mut facts = groups.touching(objective.vars());
            let sum = as_sum(objective, &mut facts);
            let sum = if sense == Sense::Maximize { sum } else { sum.negated() };
            let mut best = search.maximize(&facts, &sum, &Interval::default())?;
            if let Best::Attained(_, point) = &mut best {
                point.remove(&level());
                search.complete_vars(point, objective.vars());
            }
            Ok(Some(best))
        })?;
        let signed = |value: Rational| if sense == Sense::Maximize { value } else { -value };
        Ok(match outcome {
            Outcome::Open => None,
            Outcome::Impossible | Outcome::Found(Best::Nothing) => Some(Optimum::Infeasible),
            Outcome::Found(Best::Attained(value, point)) => match self.extended(point)? {
                Some(behaviour) => self.is_met(&behaviour).then(|| Optimum::Attained(signed(value), behaviour)),
                None => Some(Optimum::Infeasible),
            },
            // Only the groups that the objective touches were solved.
            Outcome::Found(_) if !self.satisfiable()? => Some(Optimum::Infeasible),
            Outcome::Found(Best::Unbounded) => Some(Optimum::Unbounded),
            Outcome::Found(Best::Approached(value)) => Some(Optimum::Approached(signed(value))),
        })
    }

    /// As [`optimize_by_structure`](Self::optimize_by_structure), for each objective.
    pub fn optimize_each(&mut self, objectives: &[(Sense, Expr)]) -> Result<Vec<Option<Optimum>>, Undecided> {
        let mut optima = vec![None; objectives.len()];
        let mut sums = Vec::new();
        // Wires tend to be at their greatest together, and at their least.
        for wanted in [Sense::Maximize, Sense::Minimize] {
            for (position, (_, objective)) in objectives.iter().enumerate().filter(|(_, (sense, _))| *sense == wanted) {
                let sum = Sum::of(objective).map(|sum| if wanted == Sense::Maximize { sum } else { sum.negated() });
                sums.extend(sum.map(|sum| (position, sum)));
            }
        }
        for (behaviour, reached) in self.at_shared_corners(&sums)? {
            for (position, value) in reached {
                let value = if objectives[position].0 == Sense::Maximize { value } else { -value };
                optima[position] = Some(Optimum::Attained(value, behaviour.clone()));
            }
        }
        for (optimum, (sense, objective)) in optima.iter_mut().zip(objectives) {
            if optimum.is_none() {
                *optimum = self.optimize_by_structure(*sense, objective)?;
            }
        }
        Ok(optima)
    }

    /// The least [margin](Term::margin) of each of `goals` that is one inequality whose worst case the terms
    /// round it show, if there are many. The others are left as none.
    pub fn margins_at_corners(&mut self, goals: &[T::Term]) -> Result<Vec<Option<Rational>>, Undecided> {
        let excess = |(position, goal): (usize, &T::Term)| {
            let row = Row::of(&goal.to_expr()?)?;
            (row.comparison != Comparison::Equal).then_some((position, row.sum))
        };
        let excesses: Vec<(usize, Sum)> = goals.iter().enumerate().filter_map(excess).collect();
        let mut margins = vec![None; goals.len()];
        for (behaviour, reached) in self.at_shared_corners(&excesses)? {
            for (position, _) in reached {
                margins[position] = goals[position].margin(&behaviour);
            }
        }
        Ok(margins)
    }

    /// Behaviours, each with the objectives that are greatest in it and their values.
    fn at_shared_corners(&mut self, objectives: &[(usize, Sum)]) -> Result<Vec<(Behaviour, Reached)>, Undecided> {
        if objectives.len() <= FEW_OBJECTIVES {
            return Ok(Vec::new());
        }
        let terms = self.terms;
        let outcome = self.search(Purpose::Witness, |search, facts, _| {
            let shared = search.share_corners(facts, objectives)?;
            let whole = |SharedCorner { point, optima }| (behaviour_of(point, terms, search.ranges), optima);
            Ok(Some(shared.into_iter().map(whole).collect::<Vec<_>>()))
        })?;
        let Outcome::Found(mut shared) = outcome else { return Ok(Vec::new()) };
        shared.retain(|(behaviour, _)| self.is_met(behaviour));
        Ok(shared)
    }

    /// `point`, which solves some groups whole, with any behaviour of the others. None if they have none.
    fn extended(&mut self, point: Point) -> Result<Option<Behaviour>, Undecided> {
        if let Some(State::Tightened(Tightened { ranges, facts, .. })) = &self.state
            && facts.iter().flat_map(|fact| &fact.vars).all(|var| point.contains_key(var))
        {
            return Ok(Some(behaviour_of(point, self.terms, ranges)));
        }
        if self.any_behaviour.is_none() && self.is_satisfiable != Some(false) {
            self.any_behaviour = self.satisfy(&Behaviour::new())?;
            self.is_satisfiable = Some(self.any_behaviour.is_some());
        }
        let Some(mut behaviour) = self.any_behaviour.clone() else { return Ok(None) };
        point.into_iter().for_each(|(var, value)| behaviour.set(var, value));
        Ok(Some(behaviour))
    }

    /// The theory's own check of a behaviour that the search has found. Only a fault in the search can fail it.
    fn is_met(&self, behaviour: &Behaviour) -> bool {
        let broken = self.terms.iter().find(|term| term.holds(behaviour) == Some(false));
        debug_assert!(broken.is_none(), "{behaviour} breaks {broken:?} among {:?}", self.terms);
        broken.is_none()
    }

    /// What `question` finds among the facts and their groups. The ranges are left as they were.
    fn search<R>(
        &mut self,
        purpose: Purpose,
        question: impl FnOnce(&mut Search, &Facts, &Groups) -> Result<Option<R>, Halt>,
    ) -> Result<Outcome<R>, Undecided> {
        self.budget.check()?;
        let state = self.state.get_or_insert_with(|| State::of::<T>(self.terms));
        let Tightened { ranges, facts, groups, given_cases } = match state {
            State::Contradictory => return Ok(Outcome::Impossible),
            State::Opaque => return Ok(Outcome::Open),
            State::Tightened(tightened) => tightened,
        };
        let before = ranges.mark();
        let mut search = Search {
            ranges,
            solver: &Lowering::<T>::new(purpose, self.budget),
            budget: self.budget,
            work_left: WORK_PER_MENTION * (groups.size + self.terms.len() + FEW_FACTS),
            nesting: 0,
            given_cases: *given_cases,
            may_hand_over: are_many(self.terms),
            may_optimize_products: matches!(purpose, Purpose::Optimum(_)),
        };
        let answer = question(&mut search, facts, groups);
        ranges.undo(before);
        match answer {
            Ok(Some(found)) => Ok(Outcome::Found(found)),
            Ok(None) => Ok(Outcome::Impossible),
            Err(Halt::Abandoned) => Ok(Outcome::Open),
            Err(Halt::Undecided(reason)) => Err(reason),
        }
    }
}

impl State {
    fn of<T: Direct>(terms: &[T::Term]) -> Self {
        let Some(given) = facts_of(terms, T::to_cases) else { return Self::Opaque };
        let mut ranges = Ranges::default();
        let (Some(facts), _) = tighten(&given, &mut ranges) else { return Self::Contradictory };
        ranges.commit();
        let groups = Groups::new(&facts, |var| ranges.fixed(var).is_none());
        Self::Tightened(Tightened { ranges, facts, groups, given_cases: count_cases(&given) })
    }
}

/// A point that meets `breach` and the groups that it touches, if there is one.
fn find_breach(search: &mut Search, groups: &Groups, breach: &Facts) -> Result<Option<Point>, Halt> {
    if breach.iter().any(|fact| search.ranges.truth(&fact.formula) == Some(false)) {
        return Ok(None);
    }
    search.work_left += WORK_PER_MENTION * size(breach);
    // A goal that is an equation, or that has several bounds in each mode, is broken in any of a few ways.
    if let [only] = &breach[..]
        && let Some(ways) = few_ways(&only.formula)
    {
        for way in ways {
            let mut facts = Vec::new();
            Fact::add(way, &mut facts);
            if let Some(mut point) = search.aside(|search| find_breach(search, groups, &facts))? {
                search.complete(&mut point, breach);
                return Ok(Some(point));
            }
        }
        return Ok(None);
    }
    let mut facts = groups.touching(breach.iter().flat_map(|fact| &fact.vars));
    // Asked for a point, the search would find every part tied to every other by the goal. Asked for the worst case
    // of the goal's last bound, it finds them apart.
    if facts.len() > FEW_FACTS
        && let Some((last, conditions)) = breach.split_last()
        && let Some(Row { sum, comparison: comparison @ (Comparison::AtMost | Comparison::Less) }) = last.row()
    {
        let breaking = Interval::starting_at(End { value: Rational::ZERO, is_open: *comparison == Comparison::Less });
        let work_left = search.work_left;
        let worst = search.aside(|search| {
            let mut worst = search.maximize(&[&facts, conditions].concat(), &sum.negated(), &breaking)?;
            if let Best::Attained(_, point) = &mut worst {
                search.complete(point, slice::from_ref(last));
            }
            Ok(worst)
        });
        match worst {
            Ok(worst) if !worst.reaches(&breaking) => return Ok(None),
            Ok(Best::Attained(_, point)) => return Ok(Some(point)),
            Ok(_) if !search.solver.gives_values() => return Ok(Some(Point::default())),
            Ok(_) | Err(Halt::Abandoned) => search.work_left = work_left,
            Err(stop) => return Err(stop),
        }
    }
    facts.extend_from_slice(breach);
    search.satisfy(&facts)
}

/// Formulas, one of which holds exactly when `formula` does, if it is plainly a choice among a few.
fn few_ways(formula: &Expr) -> Option<Vec<Expr>> {
    match &formula.node {
        Node::Or(cases) if cases.len() <= 4 => Some(cases.clone()),
        Node::Compare(left, Comparison::Unequal, right) => {
            let side = |comparison| Expr::compare((**left).clone(), comparison, (**right).clone());
            Some(vec![side(Comparison::Greater), side(Comparison::Less)])
        }
        _ => None,
    }
}

/// The variable that stands for an objective which is not linear. No variable of a contract can be named so.
fn level() -> Var {
    Var::new("(objective)")
}

/// `objective` as a linear sum. If it is none, that is one variable, and a fact is added that defines it.
fn as_sum(objective: &Expr, facts: &mut Facts) -> Sum {
    Sum::of(objective).unwrap_or_else(|| {
        Fact::add(Expr::compare(Node::Var(level()).into(), Comparison::Equal, objective.clone()), facts);
        let mut sum = Sum::default();
        sum.add_var(&level(), Rational::ONE);
        sum
    })
}

/// `point`, with a value from its range for each other variable of `terms`.
fn behaviour_of(mut point: Point, terms: &[impl Term], ranges: &Ranges) -> Behaviour {
    for var in terms.iter().flat_map(Term::vars) {
        if !point.contains_key(var) {
            point.insert(var.clone(), value_in(ranges, var));
        }
    }
    point.into_iter().collect()
}
