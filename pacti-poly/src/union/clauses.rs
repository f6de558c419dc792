//! A search by clause learning, for when the unions are a puzzle among Booleans.
//!
//! The [plain search](super::region) looks at every union before each choice, and takes them in a fixed order. That is
//! quickest where few choices are needed. Here each bound is a proposition and each union a clause, as in a SAT solver:
//! only the clauses that a value bears on are visited, each dead end is traced back to one new clause, and the
//! propositions of recent dead ends are chosen first. The simplex is asked whether the bounds leave a point whenever no
//! clause has more to say.

use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::ops::Not;

use pacti_core::{Budget, Undecided};

use super::region::{Bounds, allow_dead_ends};
use crate::kernel::{Bound, Trail};

/// The search starts afresh, with what it has learnt, after this many dead ends.
const DEAD_ENDS_PER_RUN: usize = 200;
/// How many learnt clauses are carried into the next run. The shortest are kept.
const MOST_LEARNT: usize = 4000;
/// How much more a dead end counts than the one before it.
const RECENCY: f64 = 1.05;

/// A proposition or its negation: twice the number of the proposition, plus one if it is negated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Literal(usize);

impl Literal {
    fn new(proposition: usize, truth: bool) -> Self {
        Self(2 * proposition + usize::from(!truth))
    }

    fn proposition(self) -> usize {
        self.0 / 2
    }

    fn truth(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

impl Not for Literal {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

enum Meaning {
    /// A bound that only says what a Boolean is. The simplex need not hear of it until the end.
    Flag(Bound),
    Number(Bound),
    /// That all the bounds of a piece hold.
    Piece,
}

struct Proposition {
    meaning: Meaning,
    value: Option<bool>,
    /// The value that it had last, which is tried first.
    last_value: bool,
    /// How many choices had been made when it got its value.
    depth: usize,
    /// The clause that forced the value, in which it is the first literal; none for a choice.
    forced_by: Option<usize>,
    /// How much part it has had in dead ends, the recent ones above all.
    activity: f64,
}

/// Where the search stood before a choice.
struct Checkpoint {
    assigned: usize,
    mark: usize,
}

/// Literals that are all false, though one of them must hold.
type DeadEnd = Vec<Literal>;

pub(super) struct Clauses<'a> {
    trail: &'a mut Trail,
    propositions: Vec<Proposition>,
    /// The given clauses and then the learnt ones. A clause is *watched* by its first two literals: until one of
    /// those is false, it can force nothing.
    clauses: Vec<Vec<Literal>>,
    /// For each literal, the clauses that it watches.
    watched: Vec<Vec<usize>>,
    /// The literals that hold, in order, and how many of them the clauses and the simplex have been told.
    assigned: Vec<Literal>,
    told: usize,
    checkpoints: Vec<Checkpoint>,
    /// Propositions by the bits of their activity, which are in the same order. Some may have a value already.
    queue: BinaryHeap<(u64, usize)>,
    /// What the next dead end adds to an activity.
    weight: f64,
    budget: &'a Budget,
}

impl<'a> Clauses<'a> {
    /// The clauses that mean `unions`, for a `trail` on which nothing is imposed. `flags` are the bounds on Booleans.
    pub(super) fn new<'u>(
        unions: impl Iterator<Item = &'u [Bounds]>,
        flags: &BTreeSet<Bound>,
        trail: &'a mut Trail,
        budget: &'a Budget,
    ) -> Self {
        let mut search = Self {
            trail,
            propositions: Vec::new(),
            clauses: Vec::new(),
            watched: Vec::new(),
            assigned: Vec::new(),
            told: 0,
            checkpoints: Vec::new(),
            queue: BinaryHeap::new(),
            weight: 1.0,
            budget,
        };
        let mut known = BTreeMap::new();
        for pieces in unions {
            let mut clause = Vec::new();
            for piece in pieces {
                let bounds: Vec<Literal> = piece.iter().map(|bound| search.literal(bound, flags, &mut known)).collect();
                if let [only] = bounds[..] {
                    clause.push(only);
                    continue;
                }
                let whole = search.propose(Meaning::Piece);
                search.clauses.extend(bounds.into_iter().map(|bound| vec![!whole, bound]));
                clause.push(whole);
            }
            clause.sort_unstable();
            clause.dedup();
            search.clauses.push(clause);
        }
        search
    }

    fn propose(&mut self, meaning: Meaning) -> Literal {
        let new = Proposition { meaning, value: None, last_value: false, depth: 0, forced_by: None, activity: 0.0 };
        self.propositions.push(new);
        Literal::new(self.propositions.len() - 1, true)
    }

    /// The literal that means `bound`. A bound and its negation share a proposition.
    fn literal(&mut self, bound: &Bound, flags: &BTreeSet<Bound>, known: &mut BTreeMap<Bound, Literal>) -> Literal {
        if let Some(&literal) = known.get(bound) {
            return literal;
        }
        let is_flag = flags.contains(bound) || flags.contains(&bound.negated());
        let literal = self.propose(if is_flag { Meaning::Flag(bound.clone()) } else { Meaning::Number(bound.clone()) });
        known.extend([(bound.clone(), literal), (bound.negated(), !literal)]);
        literal
    }

    /// Whether some point meets all the unions. If so, the trail is left at one.
    pub(super) fn solve(mut self) -> Result<bool, Undecided> {
        // A clause of fewer than two literals cannot be watched, and need not be.
        for short in self.clauses.extract_if(.., |clause| clause.len() < 2).collect::<Vec<_>>() {
            match short.first() {
                Some(&only) if self.value(only).is_none() => self.assign(only, None),
                Some(&only) if self.value(only) == Some(true) => {}
                _ => return Ok(false),
            }
        }
        let given = self.clauses.len();
        self.start_run(given);
        let mut dead_ends = 0;
        loop {
            self.budget.check()?;
            match self.propagate()? {
                Some(_) if self.checkpoints.is_empty() => return Ok(false),
                Some(dead_end) => {
                    dead_ends += 1;
                    allow_dead_ends(dead_ends, self.budget)?;
                    let lesson = self.trace(dead_end);
                    self.learn(lesson);
                    if dead_ends % DEAD_ENDS_PER_RUN == 0 {
                        self.start_run(given);
                    }
                }
                None if self.choose() => {}
                None => break,
            }
        }
        for proposition in &self.propositions {
            if let Meaning::Flag(bound) = &proposition.meaning {
                self.trail.impose(&if proposition.value == Some(true) { bound.clone() } else { bound.negated() }, 0);
            }
        }
        Ok(true)
    }

    /// Takes back all choices, and forgets the longest of the clauses that follow the `given` ones.
    fn start_run(&mut self, given: usize) {
        self.back_to(0);
        self.clauses[given..].sort_by_key(Vec::len);
        self.clauses.truncate(given + MOST_LEARNT);
        self.watched = vec![Vec::new(); 2 * self.propositions.len()];
        (0..self.clauses.len()).for_each(|clause| self.watch(clause));
        // Scaling the activities down keeps them finite.
        self.propositions.iter_mut().for_each(|proposition| proposition.activity /= self.weight);
        self.weight = 1.0;
        self.queue = self.propositions.iter().map(|proposition| proposition.activity.to_bits()).zip(0..).collect();
    }

    fn watch(&mut self, clause: usize) {
        self.clauses[clause][..2].iter().for_each(|literal| self.watched[literal.0].push(clause));
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        self.propositions[literal.proposition()].value.map(|value| value == literal.truth())
    }

    fn depth(&self, literal: Literal) -> usize {
        self.propositions[literal.proposition()].depth
    }

    fn assign(&mut self, literal: Literal, forced_by: Option<usize>) {
        let proposition = &mut self.propositions[literal.proposition()];
        proposition.value = Some(literal.truth());
        proposition.last_value = literal.truth();
        proposition.depth = self.checkpoints.len();
        proposition.forced_by = forced_by;
        self.assigned.push(literal);
    }

    /// Gives a value to the most active proposition that has none. False if all have one.
    fn choose(&mut self) -> bool {
        while let Some((_, at)) = self.queue.pop() {
            let proposition = &self.propositions[at];
            if proposition.value.is_some() {
                continue;
            }
            // To agree with the present point costs the simplex nothing.
            let truth = match &proposition.meaning {
                Meaning::Number(bound) => self.trail.meets(bound),
                _ => proposition.last_value,
            };
            self.checkpoints.push(Checkpoint { assigned: self.assigned.len(), mark: self.trail.mark() });
            self.assign(Literal::new(at, truth), None);
            return true;
        }
        false
    }

    /// Takes back all but the first `depth` choices.
    fn back_to(&mut self, depth: usize) {
        let Some(Checkpoint { assigned, mark }) = self.checkpoints.drain(depth..).next() else { return };
        for literal in self.assigned.drain(assigned..) {
            let proposition = &mut self.propositions[literal.proposition()];
            proposition.value = None;
            self.queue.push((proposition.activity.to_bits(), literal.proposition()));
        }
        self.told = assigned;
        self.trail.undo(mark);
    }

    /// Draws the consequences of the literals that are new, up to a dead end if there is one.
    fn propagate(&mut self) -> Result<Option<DeadEnd>, Undecided> {
        while let Some(&literal) = self.assigned.get(self.told) {
            self.told += 1;
            if let Some(dead_end) = self.impose(literal).or_else(|| self.visit_watched_by(!literal)) {
                return Ok(Some(dead_end));
            }
        }
        let blamed = self.trail.check(self.budget)?;
        Ok(blamed.map(|reasons| reasons.into_iter().map(|reason| !Literal(reason)).collect()))
    }

    /// Imposes the bound on numbers that `literal` means, if any, with the literal as its reason.
    fn impose(&mut self, literal: Literal) -> Option<DeadEnd> {
        let Meaning::Number(bound) = &self.propositions[literal.proposition()].meaning else { return None };
        let bound = if literal.truth() { bound.clone() } else { bound.negated() };
        let opposed = self.trail.impose(&bound, literal.0)?;
        Some(vec![!literal, !Literal(opposed)])
    }

    /// Finds another literal to watch each clause of `failed`, which is false. Where there is none, the other watcher
    /// is all that is left of the clause, and must hold.
    fn visit_watched_by(&mut self, failed: Literal) -> Option<DeadEnd> {
        let mut dead_end = None;
        let mut watched = std::mem::take(&mut self.watched[failed.0]);
        watched.retain(|&at| {
            if self.clauses[at][0] == failed {
                self.clauses[at].swap(0, 1);
            }
            let clause = &self.clauses[at];
            let other = clause[0];
            if dead_end.is_some() || self.value(other) == Some(true) {
                return true;
            }
            if let Some(spare) = (2..clause.len()).find(|&spare| self.value(clause[spare]) != Some(false)) {
                self.watched[clause[spare].0].push(at);
                self.clauses[at].swap(1, spare);
                return false;
            }
            match self.value(other) {
                None => self.assign(other, Some(at)),
                Some(_) => dead_end = Some(clause.clone()),
            }
            true
        });
        self.watched[failed.0] = watched;
        dead_end
    }

    /// A clause that follows from the others, is false, and has just one literal since the last choice: its first.
    ///
    /// The latest literal of the dead end is replaced by those that forced it, until only one is that late. The dead
    /// end has such a literal, since there was no dead end before the last choice.
    fn trace(&mut self, dead_end: DeadEnd) -> Vec<Literal> {
        let mut seen = vec![false; self.propositions.len()];
        let mut earlier = Vec::new();
        let mut late = 0;
        let mut causes = &dead_end[..];
        for &literal in self.assigned.iter().rev() {
            for &cause in std::mem::take(&mut causes) {
                let proposition = &mut self.propositions[cause.proposition()];
                // What holds before any choice always does.
                if proposition.depth == 0 || std::mem::replace(&mut seen[cause.proposition()], true) {
                    continue;
                }
                proposition.activity += self.weight;
                if proposition.depth == self.checkpoints.len() { late += 1 } else { earlier.push(cause) }
            }
            if !seen[literal.proposition()] {
                continue;
            }
            late -= 1;
            match self.propositions[literal.proposition()].forced_by {
                Some(clause) if late > 0 => causes = &self.clauses[clause][1..],
                _ => {
                    earlier.insert(0, !literal);
                    break;
                }
            }
        }
        self.weight *= RECENCY;
        earlier
    }

    /// Adds `lesson`, and goes back to the earliest choice after which it forces its first literal.
    fn learn(&mut self, mut lesson: Vec<Literal>) {
        let forced = lesson[0];
        let Some(latest) = (1..lesson.len()).max_by_key(|&at| self.depth(lesson[at])) else {
            self.back_to(0);
            return self.assign(forced, None);
        };
        // The second watcher is the literal that is taken back first.
        lesson.swap(1, latest);
        self.back_to(self.depth(lesson[1]));
        self.clauses.push(lesson);
        self.watch(self.clauses.len() - 1);
        self.assign(forced, Some(self.clauses.len() - 1));
    }
}
