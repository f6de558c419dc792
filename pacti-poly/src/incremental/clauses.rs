//! The logic of the incremental solver: clauses with two watched literals, and the lessons drawn from conflicts.

use pacti_core::time::Literal;

use super::order::Order;

/// The reason of a decision, and of what holds outright.
const NO_CLAUSE: u32 = u32::MAX;
/// How many lessons are kept before any is forgotten.
const FEW_LESSONS: usize = 2_000;
/// A lesson over at most this many levels of decision is kept for good.
const TIGHT: u32 = 3;

struct Clause {
    /// The first two are watched. If the clause is the reason for a literal, that is the first. Empty once forgotten.
    literals: Vec<Literal>,
    /// For a lesson, how many levels of decision its literals were at. Zero for a clause that was given.
    levels: u32,
}

#[derive(Clone, Copy)]
struct Watch {
    clause: u32,
    /// Another of its literals. If that is true, the clause need not be looked at.
    blocker: Literal,
}

#[derive(Clone, Copy, Default)]
struct Flag {
    level: u32,
    reason: u32,
    /// Its truth when it last had one.
    phase: bool,
    /// A mark for the analysis of one conflict.
    is_seen: bool,
}

#[derive(Default)]
pub(super) struct Clauses {
    clauses: Vec<Clause>,
    /// The clauses that watch each literal, by its code.
    watches: Vec<Vec<Watch>>,
    /// The truth of each literal, by its code.
    values: Vec<Option<bool>>,
    flags: Vec<Flag>,
    order: Order,
    assigned: Vec<Literal>,
    /// How many of them have had their consequences drawn.
    propagated: usize,
    /// How many were assigned before each decision.
    levels: Vec<usize>,
    /// The lessons that may be forgotten, oldest first, and how often some have been.
    lessons: Vec<u32>,
    purges: usize,
    pub(super) work: u64,
}

impl Clauses {
    pub(super) fn flag(&mut self) -> Literal {
        self.flags.push(Flag::default());
        self.values.extend([None, None]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.order.add();
        self.work += 10;
        Literal::positive(self.flags.len() - 1)
    }

    #[inline]
    pub(super) fn value(&self, literal: Literal) -> Option<bool> {
        self.values[literal.code()]
    }

    pub(super) fn level(&self, literal: Literal) -> usize {
        self.flags[literal.index()].level as usize
    }

    pub(super) fn assigned(&self) -> &[Literal] {
        &self.assigned
    }

    #[inline]
    fn assign(&mut self, literal: Literal, reason: u32) {
        self.values[literal.code()] = Some(true);
        self.values[(!literal).code()] = Some(false);
        let level = self.levels.len() as u32;
        self.flags[literal.index()] = Flag { level, reason, phase: !literal.is_negated(), is_seen: false };
        self.assigned.push(literal);
    }

    /// Opens a level at which `literal` holds. It may hold already.
    pub(super) fn decide(&mut self, literal: Literal) {
        self.levels.push(self.assigned.len());
        if self.value(literal).is_none() {
            self.assign(literal, NO_CLAUSE);
        }
    }

    /// The next truth value to decide, with the truth that it last had.
    pub(super) fn undecided(&mut self) -> Option<Literal> {
        loop {
            self.work += 1;
            let index = self.order.pop()?;
            let literal = Literal::positive(index);
            if self.value(literal).is_none() {
                return Some(literal.is(self.flags[index].phase));
            }
        }
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        for literal in self.assigned.drain(self.levels[level]..) {
            self.values[literal.code()] = None;
            self.values[(!literal).code()] = None;
            self.order.insert(literal.index());
        }
        self.levels.truncate(level);
        self.propagated = self.propagated.min(self.assigned.len());
    }

    /// Adds a clause while nothing is decided. False if it cannot hold.
    pub(super) fn add(&mut self, literals: &[Literal]) -> bool {
        let mut open: Vec<Literal> = literals.iter().copied().filter(|&it| self.value(it) != Some(false)).collect();
        open.sort_unstable();
        open.dedup();
        if open.iter().any(|&it| self.value(it) == Some(true)) || open.windows(2).any(|pair| pair[0] == !pair[1]) {
            return true;
        }
        match open[..] {
            [] => return false,
            [only] => self.assign(only, NO_CLAUSE),
            _ => drop(self.store(Clause { literals: open, levels: 0 })),
        }
        true
    }

    fn store(&mut self, clause: Clause) -> u32 {
        let position = self.clauses.len() as u32;
        for watched in 0..2 {
            let watch = Watch { clause: position, blocker: clause.literals[1 - watched] };
            self.watches[clause.literals[watched].code()].push(watch);
        }
        self.clauses.push(clause);
        self.work += 5;
        position
    }

    /// Assigns each literal that is the last hope of a clause. Returns a clause that is false, if it comes on one.
    pub(super) fn propagate(&mut self) -> Option<Vec<Literal>> {
        while let Some(&literal) = self.assigned.get(self.propagated) {
            self.propagated += 1;
            let mut watches = std::mem::take(&mut self.watches[(!literal).code()]);
            self.work += 1 + watches.len() as u64 / 4;
            let mut conflict = None;
            watches.retain_mut(|watch| {
                conflict.is_some()
                    || self.value(watch.blocker) == Some(true)
                    || self.visit(watch, !literal, &mut conflict)
            });
            self.watches[(!literal).code()] = watches;
            if let Some(clause) = conflict {
                return Some(self.clauses[clause as usize].literals.clone());
            }
        }
        None
    }

    /// Looks at a clause whose watched literal `falsified` has become false. Returns whether it still watches that.
    #[inline]
    fn visit(&mut self, watch: &mut Watch, falsified: Literal, conflict: &mut Option<u32>) -> bool {
        let literals = &mut self.clauses[watch.clause as usize].literals;
        if literals.is_empty() {
            return false;
        }
        if literals[0] == falsified {
            literals.swap(0, 1);
        }
        let other = literals[0];
        watch.blocker = other;
        if self.values[other.code()] == Some(true) {
            return true;
        }
        if let Some(found) = (2..literals.len()).find(|&at| self.values[literals[at].code()] != Some(false)) {
            literals.swap(1, found);
            self.watches[literals[1].code()].push(*watch);
            return false;
        }
        match self.value(other) {
            None => self.assign(other, watch.clause),
            Some(_) => *conflict = Some(watch.clause),
        }
        true
    }

    /// The other literals of the clause that made `literal` true, all of which are false.
    fn causes(&self, literal: Literal) -> Option<&[Literal]> {
        self.clauses.get(self.flags[literal.index()].reason as usize)?.literals.get(1..)
    }

    /// The lesson of a false clause that has a literal of the last level: a clause with just one such literal, which
    /// is its first. It comes with the level at which that literal is its last hope.
    pub(super) fn analyse(&mut self, conflict: &[Literal]) -> (Vec<Literal>, usize) {
        let mut lesson = vec![Literal::FALSE];
        let mut causes = conflict.to_vec();
        // How many marked literals of the last level have not been replaced by their causes.
        let mut open = 0;
        for position in (0..self.assigned.len()).rev() {
            for cause in causes.drain(..) {
                let flag = &mut self.flags[cause.index()];
                if flag.level > 0 && !std::mem::replace(&mut flag.is_seen, true) {
                    self.order.bump(cause.index());
                    self.work += 1;
                    if flag.level as usize == self.levels.len() { open += 1 } else { lesson.push(cause) }
                }
            }
            let literal = self.assigned[position];
            if std::mem::take(&mut self.flags[literal.index()].is_seen) {
                open -= 1;
                if open == 0 {
                    lesson[0] = !literal;
                    break;
                }
                causes.extend_from_slice(self.causes(literal).unwrap_or_default());
            }
        }
        self.order.age();

        // A literal whose causes are all in the lesson adds nothing to it.
        let is_known = |cause: &Literal| self.flags[cause.index()].is_seen || self.level(*cause) == 0;
        let is_needed = |literal: &Literal| !self.causes(!*literal).is_some_and(|causes| causes.iter().all(is_known));
        let mut short = vec![lesson[0]];
        short.extend(lesson[1..].iter().copied().filter(is_needed));
        lesson.iter().for_each(|literal| self.flags[literal.index()].is_seen = false);

        let Some(latest) = (1..short.len()).max_by_key(|&at| self.level(short[at])) else { return (short, 0) };
        short.swap(1, latest);
        let level = self.level(short[1]);
        (short, level)
    }

    /// Adds a lesson, at the level that [`analyse`](Self::analyse) gave with it.
    pub(super) fn learn(&mut self, literals: Vec<Literal>) {
        let asserted = literals[0];
        if literals.len() == 1 {
            return self.assign(asserted, NO_CLAUSE);
        }
        let mut levels: Vec<usize> = literals.iter().map(|&literal| self.level(literal)).collect();
        levels.sort_unstable();
        levels.dedup();
        let levels = levels.len() as u32;
        let clause = self.store(Clause { literals, levels });
        self.lessons.extend((levels > TIGHT).then_some(clause));
        self.assign(asserted, clause);
    }

    /// If there are many lessons, forgets the looser half. Nothing may be decided, so none is a reason that matters.
    pub(super) fn forget(&mut self) {
        if self.lessons.len() < FEW_LESSONS + 200 * self.purges {
            return;
        }
        self.purges += 1;
        self.lessons.sort_by_key(|&clause| (self.clauses[clause as usize].levels, std::cmp::Reverse(clause)));
        for clause in self.lessons.drain(self.lessons.len() / 2..) {
            self.clauses[clause as usize].literals = Vec::new();
        }
    }

    /// `assumption`, which is false, and the decisions that make it so. Every decision so far is an assumption.
    pub(super) fn assumptions_against(&mut self, assumption: Literal) -> Vec<Literal> {
        let mut blamed = vec![assumption];
        self.flags[assumption.index()].is_seen = self.level(assumption) > 0;
        for position in (self.levels.first().copied().unwrap_or(usize::MAX)..self.assigned.len()).rev() {
            let literal = self.assigned[position];
            if !std::mem::take(&mut self.flags[literal.index()].is_seen) {
                continue;
            }
            let Some(causes) = self.causes(literal).map(<[Literal]>::to_vec) else {
                blamed.push(literal);
                continue;
            };
            for cause in causes {
                let flag = &mut self.flags[cause.index()];
                flag.is_seen = flag.level > 0;
            }
        }
        blamed
    }
}
