//! What to ask of the inputs for an assumption about wires that the guarantees only bound.

use pacti_core::syntax::{Expr, Node};
use pacti_core::time::TimedContract;
use pacti_core::{Failure, Role, Term, Theory, Undecided, Var, Violation};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Composer;
use super::assumptions::Goal;
use super::body::Body;
use super::steps::{Stepwise, unless_limited};
use crate::window::{Clock, Memories, equation, lower, reach, settled, unstamp};

pub(super) struct Securer<'a> {
    composer: &'a Composer<'a>,
    /// The parts, with no look-back without end.
    parts: Vec<TimedContract>,
    /// The part that drives or defines each name.
    owners: FxHashMap<String, usize>,
}

/// How much of the past a goal is shown.
#[derive(Clone, Copy)]
struct View {
    depth: u32,
    /// Whether it includes that the assumptions have held. That bounds a state which the window does not reach the end of.
    has_history: bool,
}

/// A goal at one step, and what is known there.
struct Question<T: Theory> {
    goals: Vec<T::Term>,
    context: Vec<T::Term>,
    /// The step from which a late question is right.
    settled: u32,
    /// Whether the window holds all the guarantees that bear on the goal.
    is_whole: bool,
}

/// What secures a question.
struct Answer<T: Theory> {
    /// None if nothing was found.
    terms: Option<Vec<T::Term>>,
    /// Whether there is no other way.
    is_only: bool,
}

impl<'a> Securer<'a> {
    pub(super) fn new(composer: &'a Composer<'a>) -> Self {
        let mut memories = Memories::new(&composer.parts);
        let parts: Vec<TimedContract> = composer.parts.iter().map(|part| memories.bounded(part)).collect();
        let mut owners = FxHashMap::default();
        for (position, part) in parts.iter().enumerate() {
            let defined = part.definitions().iter().map(|definition| &definition.var);
            owners.extend(part.outputs().iter().chain(defined).map(|var| (var.name().to_owned(), position)));
        }
        Self { composer, parts, owners }
    }

    fn tree(&self, (part, index): Goal) -> &Expr {
        &self.parts[part].conjuncts(Role::Assumption)[index].tree
    }

    /// Conjuncts about the inputs that secure `goal` where `assumed` holds, and whether they are the weakest that do.
    pub(super) fn request<T: Theory>(
        &self,
        goal: Goal,
        assumed: &Body,
    ) -> Result<Option<(Vec<Expr>, bool)>, Undecided> {
        let depth = self.depth(goal);
        'views: for has_history in [false, true] {
            let view = View { depth, has_history };
            let late = self.question::<T>(goal, assumed, view, Clock::Late, 0)?;
            let Answer { terms: Some(later), is_only } = self.answer(&late)? else { continue };
            let mut is_weakest = is_only && late.is_whole;
            let mut first = Vec::new();
            for step in 0..late.settled {
                let early = self.question::<T>(goal, assumed, view, Clock::FromStart, step.into())?;
                let Answer { terms: Some(terms), is_only } = self.answer(&early)? else { continue 'views };
                is_weakest &= is_only;
                first.push(terms);
            }
            let stepwise = Stepwise::<T> { first, later, depth, may_be_stricter: !is_weakest };
            let conjuncts = stepwise.conjuncts(&[], &[], self.composer.budget)?;
            return Ok(Some((conjuncts, is_weakest)));
        }
        Ok(None)
    }

    /// What to answer when nothing was found for `goal`, which `violation` breaks. It is a refusal only if no inputs
    /// could have kept the goal for as many steps.
    pub(super) fn refusal<T: Theory>(&self, goal: Goal, violation: Box<Violation>, assumed: &Body) -> Failure {
        let is_hopeless = || {
            let mut inputs = self.upstream(goal).into_iter().chain([goal.0]).flat_map(|part| self.parts[part].inputs());
            if inputs.all(|wire| self.owners.contains_key(wire.name())) {
                return Ok(true);
            }
            let last = violation.trace.len().saturating_sub(1) as u32;
            let view = View { depth: last, has_history: true };
            let answer = self.answer(&self.question::<T>(goal, assumed, view, Clock::FromStart, last.into())?)?;
            Ok(answer.terms.is_none() && answer.is_only)
        };
        match unless_limited(is_hopeless()) {
            Ok(Some(true)) => Failure::Unmet(violation),
            Ok(_) => Failure::Undecided(Undecided::Unknown(format!(
                "`{}` assumes `{}`, which can fail at step {}, and no assumption about the inputs within a window of {} \
                 was found to secure it",
                self.composer.system.names[goal.0],
                violation.term.text,
                violation.trace.len().saturating_sub(1),
                self.depth(goal),
            ))),
            Err(reason) => reason.into(),
        }
    }

    /// The parts whose outputs or definitions `goal` depends on.
    fn upstream(&self, goal: Goal) -> FxHashSet<usize> {
        let mut found = FxHashSet::default();
        let mut pending: Vec<&Var> = self.tree(goal).vars();
        while let Some(var) = pending.pop() {
            if let Some(&part) = self.owners.get(var.name()).filter(|part| found.insert(**part)) {
                pending.extend(self.parts[part].inputs());
            }
        }
        found
    }

    /// How many steps the window for `goal` goes back: by default, enough to reach the inputs through every part.
    fn depth(&self, goal: Goal) -> u32 {
        let state =
            || self.upstream(goal).into_iter().filter_map(|part| self.parts[part].trees().map(reach).max()).sum();
        reach(self.tree(goal)) + self.composer.window.unwrap_or_else(state)
    }

    fn question<T: Theory>(
        &self,
        goal: Goal,
        assumed: &Body,
        view: View,
        clock: Clock,
        now: i64,
    ) -> Result<Question<T>, Undecided> {
        let tree = self.tree(goal);
        let goals = lower::<T>(&[clock.formula(tree, now)?])?.iter().flat_map(T::split).collect();
        let mut question = Question { goals, context: Vec::new(), settled: settled(tree), is_whole: true };
        let earliest = now - i64::from(view.depth);

        let mut visited = FxHashSet::default();
        let mut pending: Vec<Var> = question.goals.iter().flat_map(T::Term::vars).cloned().collect();
        while let Some(stamped) = pending.pop() {
            self.composer.budget.check()?;
            let Some((name, step)) = unstamp(&stamped) else { continue };
            let Some(&owner) = self.owners.get(name).filter(|owner| visited.insert((**owner, step))) else { continue };
            let part = &self.parts[owner];
            // A part's own guarantees are not owed until its assumptions hold.
            let is_waiting = owner == goal.0 && step == now;
            let owed = part.conjuncts(Role::Guarantee).iter().filter(|one| one.is_early || !is_waiting);
            for fact in owed.map(|one| one.tree.clone()).chain(part.definitions().iter().map(equation)) {
                if clock == Clock::Late && step - i64::from(reach(&fact)) < earliest || step < earliest {
                    question.is_whole = false;
                } else {
                    pending.extend(question.learn(&fact, clock, step, now)?);
                }
            }
        }

        if view.has_history {
            let parts: FxHashSet<usize> = visited.iter().map(|(part, _)| *part).chain([goal.0]).collect();
            let known = self.parts.iter().enumerate().filter(|(position, _)| parts.contains(position));
            for assumption in known.flat_map(|(_, part)| part.conjuncts(Role::Assumption)) {
                let from = if clock == Clock::Late { earliest + i64::from(reach(&assumption.tree)) } else { earliest };
                for step in from..now {
                    question.learn(&assumption.tree, clock, step, now)?;
                }
            }
        }
        let is_static =
            |tree: &&Expr| !has_time(tree) && tree.vars().iter().all(|var| self.composer.inputs.contains(var));
        for bound in assumed.conjuncts.iter().filter(is_static) {
            for step in earliest..=now {
                question.context.extend(lower::<T>(&[clock.formula(bound, step)?])?);
            }
        }
        Ok(question)
    }

    fn answer<T: Theory>(&self, question: &Question<T>) -> Result<Answer<T>, Undecided> {
        let budget = self.composer.budget;
        let is_hidden = |stamped: &Var| unstamp(stamped).is_some_and(|(name, _)| self.owners.contains_key(name));
        let mut asked = Vec::new();
        let mut is_only = true;
        for refined in T::refine(&question.goals, &question.context, &is_hidden, budget)? {
            let known = [&question.context[..], &asked].concat();
            let mut candidates = Vec::new();
            for candidate in refined.candidates {
                if T::satisfiable(&[&known[..], &candidate].concat(), budget)? {
                    candidates.push(candidate);
                }
            }
            is_only &= refined.complete && candidates.len() <= 1;
            if candidates.is_empty() {
                return Ok(Answer { terms: None, is_only });
            }
            let region: Vec<T::Term> = known.into_iter().filter(|term| !term.vars().any(is_hidden)).collect();
            T::rank(&mut candidates, &region, budget)?;
            asked.append(&mut candidates[0]);
        }
        Ok(Answer { terms: Some(asked), is_only })
    }
}

impl<T: Theory> Question<T> {
    /// Adds that `fact` holds at `step`, and gives the variables that this brings in.
    fn learn(&mut self, fact: &Expr, clock: Clock, step: i64, now: i64) -> Result<Vec<Var>, Undecided> {
        let terms = lower::<T>(&[clock.formula(fact, step)?])?;
        let vars = terms.iter().flat_map(T::Term::vars).cloned().collect();
        self.context.extend(terms);
        self.settled = self.settled.max(settled(fact) + (now - step) as u32);
        Ok(vars)
    }
}

fn has_time(tree: &Expr) -> bool {
    matches!(tree.node, Node::Time(..)) || tree.operands().any(has_time)
}
