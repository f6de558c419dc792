//! Which rows follow from the others, and whether they all have a point in common.
//!
//! The tests go from cheap to dear, each on what the last one left: parallel rows, signs, substituting
//! equations (and starting over on the result), independent blocks, a floating-point guide whose guesses
//! are checked, and the exact simplex.
//!
//! A row is *flat* if every point meets it with equality. At a point inside all other rows only the flat
//! ones matter, so whether a flat row is needed is a question about the flat rows alone. Every other row
//! can be judged with the flat ones taken as equations, where the guide finds room to work.

use pacti_core::Budget;

use super::Stop;
use super::equations::Equations;
use super::guide::{Guess, Guide, Start};
use super::partition::Partition;
use super::proof;
use super::row::Row;
use super::simplex::Simplex;
use crate::Relation;

/// What is asked, and then what is known, of a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    /// A constraint that stays: because it was given so, or because the others do not imply it.
    Kept,
    /// A constraint that goes if the others imply it.
    Open,
    /// An inequality that is no constraint, of which it is asked whether the constraints imply it.
    Probe,
    /// An open row or a probe that is implied; `strictly` only if with room to spare.
    Implied { strictly: bool },
    /// A probe that is not implied.
    Unimplied,
}

impl Status {
    pub(super) fn is_question(self) -> bool {
        matches!(self, Self::Open | Self::Probe)
    }

    pub(super) fn constrains(self) -> bool {
        matches!(self, Self::Kept | Self::Open)
    }

    pub(super) fn when_not_implied(self) -> Self {
        match self {
            Self::Open => Self::Kept,
            Self::Probe => Self::Unimplied,
            settled => settled,
        }
    }
}

/// Settles every open row and probe. Two open inequalities that make an equation become that
/// equation, in the place of the first, if `join` allows.
pub(crate) fn sift(
    rows: &mut [Row],
    status: &mut [Status],
    columns: usize,
    join: bool,
    budget: &Budget,
) -> Result<(), Stop> {
    Sieve::new(rows, status, columns, budget).run(join)
}

pub(super) struct Sieve<'a> {
    pub(super) rows: &'a mut [Row],
    pub(super) status: &'a mut [Status],
    pub(super) columns: usize,
    /// The inequalities that may be flat. It includes all that are, apart from the shadowed ones.
    pub(super) flat: Vec<bool>,
    /// Rows that are kept, and that a parallel row implies.
    pub(super) shadowed: Vec<usize>,
    budget: &'a Budget,
}

impl<'a> Sieve<'a> {
    fn new(rows: &'a mut [Row], status: &'a mut [Status], columns: usize, budget: &'a Budget) -> Self {
        Self { flat: vec![false; rows.len()], shadowed: Vec::new(), rows, status, columns, budget }
    }

    fn run(&mut self, join: bool) -> Result<(), Stop> {
        self.budget.check()?;
        let bands = self.bands(join)?;
        let mut core = self.peel(&bands);
        core.sort_unstable();
        let equations: Vec<usize> = core.iter().copied().filter(|&at| self.rows[at].is_equation()).collect();
        if !equations.is_empty() {
            return self.substitute(&core, &equations);
        }
        self.each_block(core, Self::guide)
    }

    /// Settles the rows of `scope`, of which those of `hull` are equations, or flat.
    fn substitute(&mut self, scope: &[usize], hull: &[usize]) -> Result<(), Stop> {
        let mut mentions = vec![0u32; self.columns];
        scope.iter().flat_map(|&at| self.rows[at].columns()).for_each(|column| mentions[column as usize] += 1);
        let mut equations = Equations::new(self.columns);
        let is_kept = |at: &&usize| self.status[**at] == Status::Kept;
        let ordered: Vec<usize> =
            hull.iter().filter(is_kept).chain(hull.iter().filter(|at| !is_kept(at))).copied().collect();
        for at in ordered {
            let cost = |column| Some(mentions[column as usize]);
            if !self.rows[at].is_equation() {
                self.flat[at] = true;
                equations.add(&Row { relation: Relation::Equal, ..self.rows[at].clone() }, cost);
            } else if let Some(rest) = equations.add(&self.rows[at], cost) {
                if !rest.bound.is_zero() {
                    return Err(Stop::Empty);
                } else if self.status[at] == Status::Open {
                    self.status[at] = Status::Implied { strictly: false };
                }
            }
        }

        let others: Vec<usize> = scope.iter().copied().filter(|at| hull.binary_search(at).is_err()).collect();
        let mut rows: Vec<Row> = others.iter().map(|&at| equations.apply(&self.rows[at])).collect();
        let mut status: Vec<Status> = others.iter().map(|&at| self.status[at]).collect();
        let mut inner = Sieve::new(&mut rows, &mut status, self.columns, self.budget);
        inner.run(false)?;
        for (position, &at) in others.iter().enumerate() {
            self.status[at] = inner.status[position];
            self.flat[at] |= inner.flat[position];
        }
        self.shadowed.extend(inner.shadowed.iter().map(|&position| others[position]));

        // Independent equations are all needed, and so is each row of a minimal set that is flat together.
        let disturbed = others.iter().any(|&at| self.flat[at] && self.status[at].constrains());
        if disturbed && hull.iter().any(|&at| self.status[at] == Status::Open) {
            let is_flat =
                |at: &usize| self.status[*at].constrains() && (self.flat[*at] || self.rows[*at].is_equation());
            let flat: Vec<usize> = scope.iter().copied().filter(is_flat).chain(self.shadowed.iter().copied()).collect();
            return self.settle_flat(&flat);
        }
        hull.iter().for_each(|&at| self.status[at] = self.status[at].when_not_implied());
        Ok(())
    }

    fn settle_flat(&mut self, flat: &[usize]) -> Result<(), Stop> {
        let mut rows: Vec<Row> = flat.iter().map(|&at| self.rows[at].clone()).collect();
        let mut status: Vec<Status> = flat.iter().map(|&at| self.status[at]).collect();
        let mut inner = Sieve::new(&mut rows, &mut status, self.columns, self.budget);
        let singles: Vec<_> =
            (0..flat.len() as u32).map(|first| super::parallel::Band { first, second: None }).collect();
        let core = inner.peel(&singles);
        inner.each_block(core, Sieve::decide)?;
        flat.iter().zip(status).for_each(|(&at, status)| self.status[at] = status);
        Ok(())
    }

    /// Calls `settle` on each set of rows that shares no column with the rest.
    fn each_block(
        &mut self,
        mut core: Vec<usize>,
        settle: fn(&mut Self, &[usize]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if core.len() <= 8 {
            return if core.is_empty() { Ok(()) } else { settle(self, &core) };
        }
        let mut blocks = Partition::new(self.columns);
        for row in core.iter().map(|&at| &self.rows[at]) {
            row.columns().skip(1).for_each(|column| _ = blocks.join(row.entries[0].0, column));
        }
        let block_of = |blocks: &mut Partition, row: &Row| row.entries.first().map(|&(column, _)| blocks.root(column));
        let mut keyed: Vec<_> = core.iter().map(|&at| (block_of(&mut blocks, &self.rows[at]), at)).collect();
        keyed.sort_unstable();
        for block in keyed.chunk_by(|a, b| a.0 == b.0) {
            core.clear();
            core.extend(block.iter().map(|&(_, at)| at));
            settle(self, &core)?;
        }
        Ok(())
    }

    /// Settles a block of inequalities by guesses that are checked.
    fn guide(&mut self, block: &[usize]) -> Result<(), Stop> {
        let members = block.iter().map(|&at| (&self.rows[at], self.status[at].constrains()));
        let Some(mut guide) = Guide::new(members) else { return self.decide(block) };
        let picked = |positions: &[usize]| positions.iter().map(|&position| block[position]).collect::<Vec<_>>();
        match guide.start(self.budget)? {
            Start::Inside => {}
            Start::Cramped(support) => return self.flatten(block, &picked(&support)),
            Start::Lost => return self.decide(block),
        }
        let mut questions: Vec<usize> =
            (0..block.len()).filter(|&position| self.status[block[position]].is_question()).collect();
        let mut doubtful = false;
        while let Some(position) = guide.next_question(&mut questions) {
            let at = block[position];
            let implied = match guide.guess(position, self.budget)? {
                Guess::NotImplied => {
                    self.status[at] = self.status[at].when_not_implied();
                    continue;
                }
                Guess::Implied(support) if guide.encloses(position, &support) => Some(true),
                Guess::Implied(support) => {
                    proof::implied(&self.rows[at], support.iter().map(|&other| &self.rows[block[other]]), self.columns)
                }
                Guess::Lost => None,
            };
            if let Some(strictly) = implied {
                self.status[at] = Status::Implied { strictly };
                guide.release(position);
            } else {
                doubtful = true;
            }
        }
        if doubtful { self.answer_exactly(block) } else { Ok(()) }
    }

    /// Settles a block in which the rows of `support` seem to leave no room.
    fn flatten(&mut self, block: &[usize], support: &[usize]) -> Result<(), Stop> {
        let strict: Vec<Row> =
            support.iter().map(|&at| Row { relation: Relation::Less, ..self.rows[at].clone() }).collect();
        let Some(conflict) = Simplex::new(&strict).check(self.budget)? else { return self.decide(block) };
        let mut hull: Vec<usize> = conflict.into_iter().map(|position| support[position]).collect();
        hull.sort_unstable();
        if Simplex::new(hull.iter().map(|&at| &self.rows[at])).check(self.budget)?.is_some() {
            return Err(Stop::Empty);
        }
        self.substitute(block, &hull)
    }

    /// Settles a block by the exact simplex alone.
    fn decide(&mut self, block: &[usize]) -> Result<(), Stop> {
        block.iter().for_each(|&at| self.flat[at] = true);
        self.answer_exactly(block)
    }

    fn answer_exactly(&mut self, block: &[usize]) -> Result<(), Stop> {
        let block: Vec<usize> =
            block.iter().copied().filter(|&at| self.status[at].constrains() || self.status[at].is_question()).collect();
        let mut simplex = Simplex::new(block.iter().map(|&at| &self.rows[at]));
        (0..block.len())
            .filter(|&position| self.status[block[position]] == Status::Probe)
            .for_each(|position| simplex.release(position));
        if simplex.check(self.budget)?.is_some() {
            return Err(Stop::Empty);
        }
        for (position, &at) in
            block.iter().enumerate().rev().filter(|&(_, &at)| self.status[at].is_question()).collect::<Vec<_>>()
        {
            if simplex.can_break(position, &self.rows[at], self.budget)? {
                self.status[at] = self.status[at].when_not_implied();
            } else {
                self.status[at] = Status::Implied { strictly: false };
                simplex.release(position);
            }
        }
        Ok(())
    }
}
