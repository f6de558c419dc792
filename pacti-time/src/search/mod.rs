//! The search for a proof or a failing run. Its methods take turns, with shares of work that double each round.
//!
//! | Method | Gives |
//! |---|---|
//! | [`unroll`] | Shortest traces, and the base of an induction |
//! | [`induction`] | Every proof, with the help of the lemmas that the others find |
//! | [`bounds`] | The least inductive bounds on each number that is remembered |
//! | [`guesses`] | The guessed lemmas that survive: equations, implications and simple bounds |
//! | [`frames`] | An invariant that is made to fit the goals, by property-directed reachability |

pub(crate) mod bounds;
mod conclude;
mod confirm;
mod frames;
mod guesses;
mod induction;
mod lemma;
mod policy;
mod unroll;

pub(crate) use conclude::Argument;
pub(crate) use confirm::{confirm, plain_induction};
pub(crate) use lemma::Lemma;
use pacti_core::{Budget, Undecided};
pub(crate) use unroll::Unrolling;

use crate::Reasoner;
use crate::circuit::{Allowance, Stop};
use crate::machine::Machine;

/// Each method's share in the first round.
const FIRST_SHARE: u64 = 16_000;
/// By the end of this round, every method has joined.
const FIRST_ROUNDS: u32 = 2;
/// From this many safe steps on, unrolling gets a smaller share.
const MANY_STEPS: usize = 64;
/// With no time limit, the search ends after this much work for each choice that the budget allows.
const WORK_PER_CHOICE: u64 = 40_000;

pub(crate) enum Outcome {
    /// No run fails. The argument has yet to be [confirmed](confirm).
    Holds(Argument),
    /// A run fails at the last step of this unrolling, and none sooner.
    Fails(Box<Unrolling>),
}

/// A machine, and what has been proved of it.
pub(crate) struct Knowledge<'m> {
    pub(crate) machine: &'m mut Machine,
    pub(crate) reasoner: &'m Reasoner,
    pub(crate) lemmas: Vec<Lemma>,
}

impl Knowledge<'_> {
    /// Adds `lemma`, unless it is known already.
    fn add(&mut self, lemma: Lemma) {
        if !self
            .lemmas
            .iter()
            .any(|known| known.holds == lemma.holds && known.depth <= lemma.depth && known.state == lemma.state)
        {
            self.lemmas.push(lemma);
        }
    }
}

/// A way to find lemmas.
trait Method {
    /// Adds the lemmas that it can within its `share`. Returns whether it has anything left to try.
    fn advance(&mut self, known: &mut Knowledge, share: &Allowance) -> Result<bool, Stop>;
}

/// How much work a search may do under `budget`. A time limit replaces the limit on work.
pub(crate) fn work_limit(budget: &Budget) -> u64 {
    if budget.remaining().is_some() { u64::MAX } else { WORK_PER_CHOICE.saturating_mul(budget.max_choices() as u64) }
}

/// Whether some run of the machine fails, if that can be found with about `limit` work.
pub(crate) fn search(known: &mut Knowledge, limit: u64, budget: &Budget) -> Result<Outcome, Undecided> {
    let mut search = Search {
        unrolling: Unrolling::new(known.reasoner),
        induction: induction::Induction::new(known.reasoner),
        methods: Vec::new(),
        work: 0,
        budget,
    };
    // Each comes with the round in which it joins, since most questions are settled by unrolling and induction.
    let is_linear = known.machine.circuit.is_linear();
    if is_linear {
        search.methods.push((1, Box::new(bounds::Bounds::default())));
    }
    if !known.reasoner.is_convex_only {
        search.methods.push((2, Box::new(guesses::Guesses::default())));
        search.methods.extend(is_linear.then(|| (1, Box::new(frames::Frames::default()) as _)));
    }
    for round in 0.. {
        let work_before = search.work;
        let found = search.round(known, round).map_err(|reason| reason.after(search.unrolling.safe_steps()))?;
        match found {
            Some(Found::Proof(argument)) => return Ok(Outcome::Holds(argument)),
            Some(Found::Failure) => return Ok(Outcome::Fails(search.unrolling.into())),
            None if search.work > limit => break,
            None if search.work == work_before && round > FIRST_ROUNDS => {
                let reason = Undecided::Unknown("a longer run would take too much memory".to_owned());
                return Err(reason.after(search.unrolling.safe_steps()));
            }
            None => {}
        }
    }
    let limit = Undecided::Limit { unit: "choices in a search over time", limit: budget.max_choices() };
    Err(limit.after(search.unrolling.safe_steps()))
}

enum Found {
    Proof(Argument),
    Failure,
}

struct Search<'b> {
    unrolling: Unrolling,
    induction: induction::Induction,
    methods: Vec<(u32, Box<dyn Method>)>,
    work: u64,
    budget: &'b Budget,
}

impl Search<'_> {
    fn round(&mut self, known: &mut Knowledge, round: u32) -> Result<Option<Found>, Undecided> {
        let work = FIRST_SHARE.saturating_mul(2u64.saturating_pow(round));
        // An easy design could be unrolled far within one share, and that would seldom help.
        let depth = 3usize.saturating_mul(2usize.saturating_pow(round));
        let steps = (known.machine.horizon + self.induction.proved_at().unwrap_or(0)).max(depth);
        // A design that is safe this far is more likely to have a proof than a longer trace.
        let share = if self.unrolling.safe_steps() < MANY_STEPS || self.methods.is_empty() { work } else { work / 4 };
        if self.turn(share, |search, share| search.unrolling.advance(known.machine, steps, share))? == Some(true) {
            return Ok(Some(Found::Failure));
        }
        if let Some(found) = self.induce(known, work, depth)? {
            return Ok(Some(found));
        }
        let mut position = 0;
        while position < self.methods.len() && self.induction.proved_at().is_none() {
            let lemmas = known.lemmas.len();
            let has_more = match self.methods[position].0 <= round {
                true => self.turn(work, |search, share| search.methods[position].1.advance(known, share))?,
                false => None,
            };
            if has_more == Some(false) {
                self.methods.remove(position);
            } else {
                position += 1;
            }
            if known.lemmas.len() > lemmas
                && let Some(found) = self.induce(known, work, depth)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Tries the step of an induction, and if that holds, goes on with its base.
    fn induce(&mut self, known: &mut Knowledge, work: u64, depth: usize) -> Result<Option<Found>, Undecided> {
        if let Some(end) = self.unrolling.end() {
            return Ok(Some(Found::Proof(Argument::no_run_passes(end, known.machine))));
        }
        // An induction that is still open after a few rounds is seldom closed by going deeper.
        let share = work.min(FIRST_SHARE * 4 + work / 4);
        self.turn(share, |search, share| search.induction.advance(known, depth, share))?;
        let Some(depth) = self.induction.proved_at() else { return Ok(None) };
        let steps = known.machine.horizon + depth;
        match self.turn(work, |search, share| search.unrolling.advance(known.machine, steps, share))? {
            Some(true) => Ok(Some(Found::Failure)),
            Some(false) => Ok(Some(Found::Proof(conclude::shortest(known, depth, work, self.budget)?))),
            None => Ok(None),
        }
    }

    /// The result of `method`, unless it needs more than `work`.
    fn turn<R>(
        &mut self,
        work: u64,
        method: impl FnOnce(&mut Self, &Allowance) -> Result<R, Stop>,
    ) -> Result<Option<R>, Undecided> {
        self.budget.check()?;
        let share = Allowance::new(work, self.budget);
        let result = method(self, &share);
        self.work = self.work.saturating_add(work - share.left());
        within_share(result)
    }
}

/// The result, or none if the share of work ran out first.
pub(crate) fn within_share<R>(result: Result<R, Stop>) -> Result<Option<R>, Undecided> {
    match result {
        Ok(found) => Ok(Some(found)),
        Err(Stop::Spent) => Ok(None),
        Err(Stop::Undecided(reason)) => Err(reason),
    }
}
