//! Finding, for each goal in turn, the few known terms that it follows from.
//!
//! The search starts near the goal and widens, so that a step costs what it touches. In a long chain
//! every goal would still rest on all the parts before it. So in a large system a step with many
//! premises leaves a lemma, the tightest bound that they give, from which later steps go on.

use std::collections::VecDeque;

use pacti_core::{Budget, Operand, Role, Term, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Roster, unproved};
use crate::backend::Backend;

/// How many known terms the first search for a goal's premises takes.
const NEAR: usize = 32;
/// How many of the terms that bound a variable on its own are always among them.
const BOUNDS: usize = 6;
/// With fewer guarantees than this among the parts there are no lemmas, and every step cites only the operands.
const LARGE: usize = 256;
/// How many premises make a lemma worth keeping.
const MANY_PREMISES: usize = 8;
/// For each row that the budget allows, how many terms all the searches together may take.
const TERMS_PER_ROW: usize = 1000;

/// A contract that takes part in an argument.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Party {
    Part(usize),
    Specification,
    /// The result of a merge or a conjunction before it was rounded.
    Unrounded,
    Result,
}

impl Party {
    pub(super) fn operand(self) -> Option<Operand> {
        match self {
            Self::Part(position) => Some(Operand::Part(position)),
            Self::Specification => Some(Operand::Specification),
            Self::Unrounded | Self::Result => None,
        }
    }
}

/// Where a term is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Address {
    pub(super) party: Party,
    pub(super) role: Role,
    /// Its position among those of its role.
    pub(super) index: usize,
}

/// Why a term is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Ground {
    /// The step at this position showed it.
    Lemma(usize),
    Term(Address),
}

/// One piece of a goal, and known terms that entail it but would not without any one of them.
pub(super) struct Step<Term> {
    pub(super) goal: Address,
    /// Which piece of the [split](pacti_core::Theory::split) goal this is.
    pub(super) piece: usize,
    pub(super) term: Term,
    pub(super) grounds: Vec<Ground>,
    pub(super) premises: Vec<Term>,
    /// The tightest bound that the premises give, if it is kept for later steps.
    pub(super) lemma: Option<Term>,
}

/// An argument under way: what is known by now, and the steps that have been taken.
pub(super) struct Prover<'a, T: Backend> {
    pub(super) roster: &'a Roster<'a, T>,
    pub(super) budget: &'a Budget,
    pub(super) steps: Vec<Step<T::Term>>,
    known: Known<T::Term>,
    /// How many terms all the searches have taken so far.
    searched: usize,
    is_large: bool,
}

/// Terms with their grounds, indexed by variable.
struct Known<Term> {
    terms: Vec<(Ground, Term)>,
    positions: FxHashMap<Term, usize>,
    mentions: FxHashMap<Var, Mentions>,
    /// Terms that contradict each other, once a goal has followed from nothing nearer.
    contradiction: Option<Vec<usize>>,
}

/// The positions of the known terms that mention one variable.
#[derive(Default)]
struct Mentions {
    alone: Vec<usize>,
    beside_others: Vec<usize>,
}

impl<T: Term> Known<T> {
    fn new() -> Self {
        Self { terms: Vec::new(), positions: FxHashMap::default(), mentions: FxHashMap::default(), contradiction: None }
    }

    fn add(&mut self, ground: Ground, term: &T) {
        let position = self.terms.len();
        let is_new = *self.positions.entry(term.clone()).or_insert(position) == position;
        if !is_new {
            return;
        }
        let has_one_var = term.vars().nth(1).is_none();
        for var in term.vars() {
            let mentions = self.mentions.entry(var.clone()).or_default();
            if has_one_var {
                mentions.alone.push(position);
            } else {
                mentions.beside_others.push(position);
            }
        }
        self.terms.push((ground, term.clone()));
    }

    /// The positions, ascending, of the `most` terms nearest to `goal`, or of all that are connected to it.
    fn around(&self, goal: &T, most: usize) -> Vec<usize> {
        let mut queue: VecDeque<&Var> = goal.vars().collect();
        let mut seen: FxHashSet<&Var> = goal.vars().collect();
        let mut taken = FxHashSet::default();
        while let Some(var) = queue.pop_front().filter(|_| taken.len() < most) {
            let Some(Mentions { alone, beside_others }) = self.mentions.get(var) else { continue };
            // Later terms come first, since they include the lemmas that sum up the earlier ones.
            let (older, newest) = alone.split_at(alone.len().saturating_sub(BOUNDS));
            for &position in newest.iter().chain(beside_others.iter().rev()).chain(older.iter().rev()) {
                if taken.len() == most {
                    break;
                }
                if taken.insert(position) {
                    queue.extend(self.terms[position].1.vars().filter(|&var| seen.insert(var)));
                }
            }
        }
        let mut positions: Vec<usize> = taken.into_iter().collect();
        positions.sort_unstable();
        positions
    }
}

impl<'a, T: Backend> Prover<'a, T> {
    pub(super) fn new(roster: &'a Roster<'a, T>, budget: &'a Budget) -> Self {
        let is_large = roster.question.parts.iter().map(|part| part.guarantees().len()).sum::<usize>() >= LARGE;
        Self { roster, budget, steps: Vec::new(), known: Known::new(), searched: 0, is_large }
    }

    /// Shows that, under the assumptions of `outer`, each stage's assumptions follow from the
    /// guarantees of the stages before it, and that the guarantees of `outer` follow from them all.
    pub(super) fn argue<'p>(
        &mut self,
        outer: &[Party],
        stages: impl IntoIterator<Item = &'p [Party]>,
    ) -> Result<(), Undecided> {
        self.forget();
        self.learn(outer, Role::Assumption);
        for stage in stages {
            self.prove(stage, Role::Assumption)?;
            self.learn(stage, Role::Guarantee);
        }
        self.prove(outer, Role::Guarantee)
    }

    pub(super) fn forget(&mut self) {
        self.known = Known::new();
    }

    pub(super) fn learn(&mut self, parties: &[Party], role: Role) {
        for &party in parties {
            for (index, term) in self.roster.terms(party, role).iter().enumerate() {
                self.learn_term(Address { party, role, index }, term);
            }
        }
    }

    /// Takes `term` as known on the strength of the one at `address`.
    pub(super) fn learn_term(&mut self, address: Address, term: &T::Term) {
        self.known.add(Ground::Term(address), term);
    }

    pub(super) fn prove(&mut self, parties: &[Party], role: Role) -> Result<(), Undecided> {
        for &party in parties {
            for (index, goal) in self.roster.terms(party, role).iter().enumerate() {
                self.prove_term(Address { party, role, index }, goal)?;
            }
        }
        Ok(())
    }

    pub(super) fn prove_term(&mut self, goal: Address, whole: &T::Term) -> Result<(), Undecided> {
        self.budget.check()?;
        // A goal that is known as it stands needs no search. One without variables is just true or false.
        let has_vars = whole.vars().next().is_some();
        let same = if has_vars { self.known.positions.get(whole).copied() } else { None };
        let pieces = if has_vars { T::split(whole) } else { vec![whole.clone()] };
        for (piece, term) in pieces.into_iter().enumerate() {
            let support = match same {
                Some(position) => vec![position],
                None => self.support(&term)?.ok_or_else(|| unproved(format_args!("`{term}`")))?,
            };
            let (grounds, premises): (Vec<_>, Vec<_>) = support.iter().map(|&at| self.known.terms[at].clone()).unzip();
            let is_worth_a_lemma = self.is_large && goal.role == Role::Assumption && premises.len() >= MANY_PREMISES;
            let lemma = if is_worth_a_lemma { T::tightest(&premises, &term, self.budget)? } else { None };
            if let Some(lemma) = &lemma {
                self.known.add(Ground::Lemma(self.steps.len()), lemma);
            }
            self.steps.push(Step { goal, piece, term, grounds, premises, lemma });
        }
        Ok(())
    }

    /// The positions of a minimal set of known terms that entail `goal`; none if all of them do not.
    fn support(&mut self, goal: &T::Term) -> Result<Option<Vec<usize>>, Undecided> {
        let mut most = NEAR;
        loop {
            let near = self.known.around(goal, most);
            if let Some(support) = self.support_among(&near, goal)? {
                return Ok(Some(support));
            }
            if let Some(contradiction) = self.known.contradiction.clone() {
                return self.support_among(&contradiction, goal);
            }
            if near.len() < most {
                // No term that is connected to the goal is left, so only a contradiction elsewhere can give it.
                let all: Vec<usize> = (0..self.known.terms.len()).collect();
                self.known.contradiction = self.support_among(&all, goal)?;
                return Ok(self.known.contradiction.clone());
            }
            most *= 4;
        }
    }

    fn support_among(&mut self, positions: &[usize], goal: &T::Term) -> Result<Option<Vec<usize>>, Undecided> {
        let limit = self.budget.max_rows().max(1).saturating_mul(TERMS_PER_ROW);
        self.searched += positions.len();
        if self.searched > limit {
            return Err(Undecided::Limit { unit: "terms searched for a proof", limit });
        }
        let premises: Vec<T::Term> = positions.iter().map(|&at| self.known.terms[at].1.clone()).collect();
        let support = T::support(&premises, goal, self.budget)?;
        Ok(support.map(|support| support.into_iter().map(|at| positions[at]).collect()))
    }
}
