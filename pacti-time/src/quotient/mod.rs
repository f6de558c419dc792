//! The contract of a missing part over time: the moves from which it can keep every goal for ever.
//!
//! The missing part plays a [`game`] against the environment and the known parts. It is solved first for a part
//! that sees the whole past of every wire. No real part can do better, so if that one loses there is a
//! [`refusal`], and any result that allows all of its moves is the tightest. Where its moves read what the real
//! part cannot, the game is solved again over the ports alone, with a longer memory each time. That is also
//! where it secures what is owed [`early`]. If it still falls short, it may define the wires that its ports determine.

mod arena;
mod early;
mod game;
mod phrases;
mod refusal;
#[cfg(test)]
mod tests;
mod timeless;
mod write;

use pacti_core::theory::{Optimize, Round};
use pacti_core::time::TimedContract;
use pacti_core::{Budget, Failure, Theory, Undecided, Var};

use crate::{Proof, Reasoner, System, Verification};
use arena::Arena;
use game::{Game, Sight, Strategy};
use write::Writer;

/// The digits to round to, in turn, where the fixed point is a limit that no exact round reaches. Rounding inward
/// overshoots such a limit, and so closes the fixed point on a slightly smaller set.
const CLOSING_DIGITS: [u32; 3] = [4, 3, 2];

/// The ports of a missing part.
#[derive(Debug, Clone)]
pub struct Hole {
    /// The wires that it may read.
    pub inputs: Vec<Var>,
    /// The wires that it drives.
    pub outputs: Vec<Var>,
}

/// The result of [`System::quotient`].
#[derive(Debug, Clone)]
pub struct Quotient {
    /// The contract of the missing part.
    pub contract: TimedContract,
    /// Whether it is known to forbid no safe move.
    pub is_tightest: bool,
    /// Whether it took one of several ways to secure a goal, where a theory with disjunction would keep them all.
    pub has_chosen: bool,
    /// How many of its terms have more digits than were asked for.
    pub unrounded: usize,
    /// Why the known parts and then this one meet the specification.
    pub proof: Proof,
}

/// A [`Quotient`] that has not been verified.
struct Draft {
    contract: TimedContract,
    is_tightest: bool,
    has_chosen: bool,
    unrounded: usize,
}

/// A strategy that wins, and that reads only the missing part's ports.
struct Win<T: Theory> {
    strategy: Strategy<T>,
    is_tightest: bool,
    has_chosen: bool,
}

/// Why there is no [`Win`].
enum NoWin {
    /// The fixed point did not close within this limit.
    Open(Undecided),
    Failed(Failure),
}

impl From<Undecided> for NoWin {
    fn from(reason: Undecided) -> Self {
        Self::Failed(reason.into())
    }
}

impl NoWin {
    /// Whether another attempt could still give an answer.
    fn leaves_hope(&self) -> bool {
        matches!(
            self,
            Self::Open(_) | Self::Failed(Failure::Undecided(Undecided::Limit { .. } | Undecided::Unknown(_)))
        )
    }
}

impl System {
    /// What a [`Quotient`] is called among the parts of its proof.
    pub const MISSING_PART: &str = "result";

    /// The most permissive part with the ports of `hole` that has no dead end, and with which these parts meet
    /// `specification`. With `digits`, its numbers are rounded to so many, on the safe side.
    pub fn quotient<T: Round + Optimize>(
        &self,
        specification: &TimedContract,
        hole: &Hole,
        digits: Option<u32>,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Quotient, Failure> {
        let verified = |draft| self.verified(draft, specification, reasoner, budget);
        let plain = self.draft::<T>(specification, hole, digits, budget).and_then(verified);
        let falls_short = match &plain {
            Ok(found) => !found.is_tightest,
            Err(failure) => matches!(failure, Failure::Undecided(Undecided::Unknown(_))),
        };
        if falls_short
            && self.has_time(specification)
            && let Some(arena) = Arena::<T>::new(self, specification, hole).with_mirrors()
            && let Ok(mirrored) = draft_in(&arena, digits, budget).and_then(verified)
            // Definitions make a longer contract, so they must gain something.
            && (plain.is_err() || (mirrored.is_tightest && mirrored.unrounded == 0))
        {
            return Ok(mirrored);
        }
        plain
    }

    fn has_time(&self, specification: &TimedContract) -> bool {
        self.parts.iter().chain([specification]).any(|contract| contract.looks_back() || !contract.delayed().is_empty())
    }

    fn verified(
        &self,
        draft: Draft,
        specification: &TimedContract,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Result<Quotient, Failure> {
        let Draft { contract, is_tightest, has_chosen, unrounded } = draft;
        let mut whole = self.clone();
        whole.push(Self::MISSING_PART, contract.clone());
        match whole.verify(specification, reasoner, budget) {
            Ok(Verification::Holds(proof)) => Ok(Quotient { contract, is_tightest, has_chosen, unrounded, proof }),
            Err(stop @ (Failure::Undecided(_) | Failure::Interface(_))) => Err(stop),
            _ => {
                let reason = "the part that was found relies on something within a step that is not known in time; \
                              check which outputs are `delayed`";
                Err(Undecided::Unknown(reason.to_owned()).into())
            }
        }
    }

    fn draft<T: Round + Optimize>(
        &self,
        specification: &TimedContract,
        hole: &Hole,
        digits: Option<u32>,
        budget: &Budget,
    ) -> Result<Draft, Failure> {
        if !self.has_time(specification) {
            return timeless::quotient::<T>(self, specification, hole, digits, budget);
        }
        draft_in(&Arena::<T>::new(self, specification, hole), digits, budget)
    }
}

fn draft_in<T: Round + Optimize>(arena: &Arena<T>, digits: Option<u32>, budget: &Budget) -> Result<Draft, Failure> {
    let write = |win: Win<T>| -> Result<Draft, Failure> {
        let (contract, unrounded) = Writer { arena, digits, budget }.contract(&win.strategy)?;
        Ok(Draft { contract, is_tightest: win.is_tightest, has_chosen: win.has_chosen, unrounded })
    };
    match solve(arena, None, budget) {
        Ok(exact) => {
            let exact = write(exact)?;
            // With no short strategy that wins, long numbers are better than a dead end.
            match digits.filter(|_| exact.unrounded > 0) {
                Some(digits) => solve_rounded(arena, [digits], budget)?.map_or(Ok(exact), write),
                None => Ok(exact),
            }
        }
        Err(NoWin::Open(limit)) => {
            let others = CLOSING_DIGITS.into_iter().filter(|&closing| Some(closing) != digits);
            write(solve_rounded(arena, digits.into_iter().chain(others), budget)?.ok_or(limit)?)
        }
        Err(NoWin::Failed(failure)) => Err(failure),
    }
}

/// The win with the first number of digits that gives one.
fn solve_rounded<T: Round + Optimize>(
    arena: &Arena<T>,
    digits: impl IntoIterator<Item = u32>,
    budget: &Budget,
) -> Result<Option<Win<T>>, Failure> {
    for digits in digits {
        match solve(arena, Some(digits.max(1)), budget) {
            Ok(win) => return Ok(Some(win)),
            Err(no_win) if no_win.leaves_hope() => {}
            Err(NoWin::Failed(failure)) => return Err(failure),
            Err(NoWin::Open(limit)) => return Err(limit.into()),
        }
    }
    Ok(None)
}

fn solve<T: Round + Optimize>(arena: &Arena<T>, digits: Option<u32>, budget: &Budget) -> Result<Win<T>, NoWin> {
    let mut game = Game::new(arena, Sight::Everything, digits, budget);
    let rounds = game.rounds()?;
    let informed = match (&rounds.cut_short, rounds.positions.last()) {
        (None, Some(late)) => game.strategy(late)?,
        _ => None,
    };
    let is_exact = digits.is_none() && !game.has_chosen && arena.is_fair();
    let Some(informed) = informed else {
        // Each round is needed for a win, so one that is lost is a refusal even if the fixed point has not closed.
        if is_exact && let Some(violation) = refusal::lost_run(&mut game, &rounds)? {
            return Err(NoWin::Failed(Failure::Unmet(violation.into())));
        }
        return Err(rounds.cut_short.map_or_else(|| none_found(arena, game.has_chosen).into(), NoWin::Open));
    };
    let is_playable = game.is_playable(&informed);
    if !is_playable || !arena.early.is_empty() {
        let on_ports =
            |recalls_goals| solve_on_ports(arena, is_exact.then_some(&informed), recalls_goals, digits, budget);
        // Earlier goals bound the state that is not read, but give more ways to choose from, so they come second.
        let found = match on_ports(false) {
            Err(NoWin::Failed(Failure::Undecided(Undecided::Unknown(_)))) => on_ports(true),
            found => found,
        };
        match found {
            Ok(win) => return Ok(Win { has_chosen: win.has_chosen || game.has_chosen, ..win }),
            // A part that reacts at once still keeps an early goal if its own assumptions cannot fail. The proof tells.
            Err(no_win) if is_playable && no_win.leaves_hope() => {}
            Err(no_win) => return Err(no_win),
        }
    }
    Ok(Win { strategy: informed, is_tightest: is_exact, has_chosen: game.has_chosen })
}

/// The best win that is found for a part that sees only its ports. `ideal` has every safe move, if those are known.
fn solve_on_ports<T: Round>(
    arena: &Arena<T>,
    ideal: Option<&Strategy<T>>,
    recalls_goals: bool,
    digits: Option<u32>,
    budget: &Budget,
) -> Result<Win<T>, NoWin> {
    let longest = arena.useful_memory();
    let longer = |&memory: &u32| (memory < longest).then(|| memory.saturating_mul(2).clamp(1, longest));
    let mut best: Option<Win<T>> = None;
    let mut open = None;
    for memory in std::iter::successors(Some(0), longer) {
        let mut game = Game::new(arena, Sight::Ports { memory, recalls_goals }, digits, budget);
        let strategy = match closed_strategy(&mut game) {
            Ok(Some(strategy)) => strategy,
            Ok(None) => continue,
            Err(no_win) if no_win.leaves_hope() => {
                // A longer memory would only be more work.
                open = Some(no_win);
                break;
            }
            Err(stop) => return Err(stop),
        };
        if let Some(ideal) = ideal
            && game.covers(&strategy, ideal)?
        {
            return Ok(Win { strategy, is_tightest: true, has_chosen: false });
        }
        // A longer memory makes a longer contract, so it must allow strictly more. One that does not is no sign
        // that the next will not: a deadline tells nothing until the memory spans it.
        if let Some(best) = &mut best
            && (!game.covers(&strategy, &best.strategy)? || game.covers(&best.strategy, &strategy)?)
        {
            best.has_chosen |= game.has_chosen;
            continue;
        }
        best = Some(Win { strategy, is_tightest: false, has_chosen: game.has_chosen });
    }
    let unseen = if arena.early.is_empty() {
        "a part that saw every wire could keep the specification, but none was found that reads only its own inputs; \
         add the wires that hold the state to them"
    } else {
        "no part was found that reads only its own inputs, and keeps the `delayed` guarantees even at a step at which \
         an assumption fails; add the wires that hold the state to its inputs, or check which outputs are `delayed`"
    };
    best.ok_or_else(|| open.unwrap_or_else(|| Undecided::Unknown(unseen.to_owned()).into()))
}

/// The strategy of the fixed point; none if it loses.
fn closed_strategy<T: Round>(game: &mut Game<T>) -> Result<Option<Strategy<T>>, NoWin> {
    let rounds = game.rounds()?;
    match (rounds.cut_short, rounds.positions.last()) {
        (Some(limit), _) => Err(NoWin::Open(limit)),
        (None, Some(late)) => Ok(game.strategy(late)?),
        (None, None) => Ok(None),
    }
}

/// Why a game that was lost is no refusal.
fn none_found<T: Theory>(arena: &Arena<T>, has_chosen: bool) -> Undecided {
    let doubt = match &arena.late_input {
        Some(input) => format!(
            "`{input}` can depend on the missing part within a step, so only its earlier values were used; \
             mark it `delayed` if it does not react at once"
        ),
        None if has_chosen => "the safe moves are not convex, and only some of them were tried".to_owned(),
        None => "the known parts form a loop within a step, or come to a step at which they allow nothing".to_owned(),
    };
    Undecided::Unknown(format!("no missing part was found, and none is ruled out: {doubt}"))
}
