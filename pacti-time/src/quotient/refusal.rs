//! How the environment wins, where no missing part can.
//!
//! Its way to win depends on what the missing part does, and a trace shows one run. So the missing part there holds
//! out for as long as any could, and the environment makes it fail at the earliest step at which it can force that.

use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::theory::{Entailment, Optimize, Optimum, Round, Sense};
use pacti_core::{Behaviour, Role, Term, Undecided, Value, Var, Violation};
use rustc_hash::FxHashSet;

use super::arena::{Goal, Terms};
use super::game::{Game, Position, Rounds, entry_goal};
use crate::window::{self, Sum, stamp, unstamp};

/// A run that fails although the missing part does its best. None if it can last for as long as `rounds` look ahead.
pub(super) fn lost_run<T: Round + Optimize>(
    game: &mut Game<T>,
    rounds: &Rounds<T>,
) -> Result<Option<Violation>, Undecided> {
    let mut lost = game.late_step() + rounds.positions.len() as u32 - 1;
    if can_last(game, rounds, lost)? {
        return Ok(None);
    }
    let mut undecided_from = 0;
    while undecided_from < lost {
        let middle = undecided_from.midpoint(lost);
        if can_last(game, rounds, middle)? { undecided_from = middle + 1 } else { lost = middle }
    }
    let out_of_reach = positions_until(game, rounds, lost)?;
    let best = match lost.checked_sub(1) {
        Some(last_safe) => positions_until(game, rounds, last_safe)?,
        None => Vec::new(),
    };
    // A run that rests on a choice of ours shows nothing of other parts.
    if game.has_chosen {
        return Ok(None);
    }
    Play { game, values: Behaviour::new() }.run(&out_of_reach, &best)
}

fn can_last<T: Round>(game: &mut Game<T>, rounds: &Rounds<T>, last_step: u32) -> Result<bool, Undecided> {
    let first = first_positions(game, rounds, last_step)?;
    game.can_start(&first[0])
}

/// The positions that keep the goals up to `last_step`, for the steps up to that or the first late one.
fn first_positions<T: Round>(
    game: &mut Game<T>,
    rounds: &Rounds<T>,
    last_step: u32,
) -> Result<Vec<Position<T>>, Undecided> {
    let late = game.late_step();
    let last = match last_step.checked_sub(late) {
        Some(ahead) => rounds.positions[ahead as usize].clone(),
        None => game.position(last_step, Vec::new(), None)?,
    };
    game.leading_to(last, last_step.min(late), false)
}

/// The same for each step up to `last_step`.
fn positions_until<T: Round>(
    game: &mut Game<T>,
    rounds: &Rounds<T>,
    last_step: u32,
) -> Result<Vec<Position<T>>, Undecided> {
    let late = game.late_step();
    let mut positions = first_positions(game, rounds, last_step)?;
    positions.extend((late + 1..=last_step).map(|now| rounds.positions[(last_step - now) as usize].moved(late, now)));
    Ok(positions)
}

/// A run as it is being played.
struct Play<'g, 'a, T: Round> {
    game: &'g mut Game<'a, T>,
    /// The stamped variables that have been decided.
    values: Behaviour,
}

/// A goal that the others can break, and how.
struct Breach {
    conjunct: Option<(usize, Role, usize)>,
    behaviour: Behaviour,
}

impl<T: Round + Optimize> Play<'_, '_, T> {
    /// The environment keeps the run outside the positions `out_of_reach`, and the missing part within the `best`.
    fn run(mut self, out_of_reach: &[Position<T>], best: &[Position<T>]) -> Result<Option<Violation>, Undecided> {
        let arena = self.game.arena;
        for (now, position) in (0..).zip(out_of_reach) {
            self.game.budget.check()?;
            let step = arena.step(now)?;
            let last_facts = arena.past(now, 1)?;
            let entry = entry_goal(&step, position);
            let Some(breach) = self.breach(step.prior_goals.iter().chain([&entry]), &last_facts, &step.facts)? else {
                return Ok(None);
            };
            if let Some(conjunct) = breach.conjunct {
                return Ok(Some(self.violation(conjunct, &breach.behaviour, now)));
            }
            // What the missing part cannot see of this step is decided only after it has acted.
            self.decide(&breach.behaviour, now, false);
            let moves = match best.get(now as usize) {
                Some(position) => position.moves.clone(),
                None => self.least_bad_moves(now)?,
            };
            let allowed = [step.facts_before(), &moves].concat();
            let Some(chosen) = self.nearest(allowed, &position.moves)? else { return Ok(None) };
            self.decide(&chosen, now, true);
            if let Some(Breach { conjunct: Some(conjunct), behaviour }) = self.breach(&step.goals, &[], &step.facts)? {
                return Ok(Some(self.violation(conjunct, &behaviour, now)));
            }
        }
        Ok(None)
    }

    /// A behaviour that meets `allowed`, and comes close to meeting `wanted`. Any move would lose at the same step, but
    /// a trace in which the missing part stops trying would seem to show a fault of that part.
    fn nearest(&self, mut allowed: Terms<T>, wanted: &[T::Term]) -> Result<Option<Behaviour>, Undecided> {
        allowed.extend(self.pinned(allowed.iter().chain(wanted))?);
        for term in wanted {
            allowed.push(term.clone());
            if T::satisfiable(&allowed, self.game.budget)? {
                continue;
            }
            allowed.pop();
            if let Some(aim) = shortfall::<T>(term)
                && let Some(Optimum::Attained(_, closest)) = T::optimize(&allowed, &[aim], self.game.budget)?.pop()
            {
                return Ok(Some(closest));
            }
        }
        self.satisfy(&allowed)
    }

    /// The moves that keep each goal in turn, as far as that can be done.
    fn least_bad_moves(&mut self, now: u32) -> Result<Terms<T>, Undecided> {
        let step = self.game.arena.step(now)?;
        let mut moves = Vec::new();
        for goal in &step.goals {
            let needed = self.game.secure_now(now, goal, &moves)?;
            if self.satisfy(&[step.facts_before(), &moves, &needed].concat())?.is_some() {
                moves.extend(needed);
            }
        }
        Ok(moves)
    }

    /// Keeps what `found` says of the steps before `now` and of the missing part's inputs, and perhaps of its outputs.
    fn decide(&mut self, found: &Behaviour, now: u32, with_outputs: bool) {
        let arena = self.game.arena;
        let is_decided = |var: &Var| !self.game.is_hidden(var, now) && (with_outputs || !arena.sets(var, now));
        let decided: Vec<_> = found.iter().filter(|(var, _)| is_decided(var)).collect();
        let steps = now.saturating_sub(1)..=now;
        let wires = steps.flat_map(|step| arena.wires().map(move |wire| stamp(wire, step.into())));
        let free: Vec<Var> = wires.filter(is_decided).collect();
        for (var, value) in decided {
            self.values.set(var.clone(), value.clone());
        }
        self.values.fill(&free);
    }

    fn satisfy(&self, terms: &[T::Term]) -> Result<Option<Behaviour>, Undecided> {
        T::satisfy(&[terms, &self.pinned(terms.iter())?].concat(), &Behaviour::new(), self.game.budget)
    }

    /// The first of `goals` that can be broken, given `earlier` and its share of `facts`.
    fn breach<'g>(
        &self,
        goals: impl IntoIterator<Item = &'g Goal<T>>,
        earlier: &[T::Term],
        facts: &[T::Term],
    ) -> Result<Option<Breach>, Undecided> {
        for goal in goals {
            let mut premises = [earlier, &facts[..goal.known]].concat();
            premises.extend(self.pinned(premises.iter().chain(&goal.terms))?);
            if let Entailment::Broken(_, behaviour) = T::entails(&premises, &goal.terms, self.game.budget)? {
                return Ok(Some(Breach { conjunct: goal.conjunct, behaviour }));
            }
        }
        Ok(None)
    }

    /// Terms that hold each decided variable of `terms` at its value.
    fn pinned<'t>(&self, terms: impl Iterator<Item = &'t T::Term>) -> Result<Terms<T>, Undecided> {
        let mut seen = FxHashSet::default();
        let pin = |var: &Var| {
            let name = Expr::from(Node::Var(var.clone()));
            Some(match self.values.get(var)? {
                Value::Bool(true) => name,
                Value::Bool(false) => Node::Not(name.into()).into(),
                value => Expr::compare(name, Comparison::Equal, Node::Number(value.number()?.clone()).into()),
            })
        };
        window::lower::<T>(
            &terms.flat_map(Term::vars).filter(|var| seen.insert(*var)).filter_map(pin).collect::<Vec<_>>(),
        )
    }

    fn violation(mut self, conjunct: (usize, Role, usize), last: &Behaviour, now: u32) -> Violation {
        let arena = self.game.arena;
        self.decide(last, now, false);
        let wires: FxHashSet<&Var> = arena.wires().collect();
        let mut trace = vec![Behaviour::new(); now as usize + 1];
        for (stamped, value) in self.values.iter().chain(last.iter()) {
            if let Some((name, step)) = unstamp(stamped)
                && let Some(&wire) = wires.get(&Var::new(name))
            {
                trace[step as usize].set(wire.clone(), value.clone());
            }
        }
        trace[now as usize].fill(arena.specification.inputs());

        let (cited, mut involved) = arena.cite(conjunct);
        for wire in arena.hole.outputs.iter().chain(arena.specification.inputs()) {
            if !involved.contains(wire) {
                involved.push(wire.clone());
            }
        }
        Violation::over_time(cited, trace, involved)
    }
}

/// What to optimise to come close to meeting `term`, if that is a bound on a number.
fn shortfall<T: Optimize>(term: &T::Term) -> Option<(Sense, T::Objective)> {
    let Node::Compare(left, comparison, right) = term.to_expr()?.node else { return None };
    let sense = match comparison {
        Comparison::Less | Comparison::AtMost => Sense::Minimize,
        Comparison::Greater | Comparison::AtLeast => Sense::Maximize,
        Comparison::Equal | Comparison::Unequal => return None,
    };
    Some((sense, T::objective(&Sum::of_difference(&left, &right).to_expr()).ok()?))
}
