//! Which rows follow from the others, and whether they all have a point in common.
//!
//! The tests go from cheap to dear, each on what the last one left: parallel rows, signs, substituting
//! equations (and starting over on the result), independent blocks, a floating-point guide whose guesses
//! are checked, and the exact simplex.
//!
//! A row is *flat* if every point meets it with equality. At a point inside all other rows only the flat
//! ones matter, so whether a flat row is needed is a question about the flat rows alone. Every other row
//! can be judged with the flat ones taken as equations, where the guide finds room to work.

use pacti_core::{Budget, Partition, Rational};

use super::Stop;
use super::equations::Equations;
use super::guide::{Guess, Guide, Start};
use super::parallel::Band;
use super::proof;
use super::row::Row;
use super::simplex::Simplex;
use super::tableau::TALL;
use crate::Relation;

/// A block of up to this many rows is too small for its vertices to be crowded.
const FEW_ROWS: usize = 12;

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

/// The state of one call of [`sift`]. Its first two tests are in
/// [`parallel`](super::parallel) and [`peel`](super::peel).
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
        let mut entangled = self.peel(&bands);
        entangled.sort_unstable();
        let equations: Vec<usize> = entangled.iter().copied().filter(|&at| self.rows[at].is_equation()).collect();
        if !equations.is_empty() {
            return self.substitute(&entangled, &equations);
        }
        self.each_block(entangled, Self::settle_by_guesses)
    }

    /// Settles the rows of `scope`. Those of `tight`, which is ascending, are equations or flat.
    ///
    /// They are substituted into the other rows, which then have fewer columns and are sifted afresh.
    fn substitute(&mut self, scope: &[usize], tight: &[usize]) -> Result<(), Stop> {
        let mut mentions = vec![0u32; self.columns];
        scope.iter().flat_map(|&at| self.rows[at].columns()).for_each(|column| mentions[column as usize] += 1);
        let mut equations = Equations::new(self.columns);
        // An equation that substitution reduces to `0 = 0` follows from the earlier ones. Those that stay in any case
        // go first, so that it is an open one that is found redundant.
        let is_kept = |at: &&usize| self.status[**at] == Status::Kept;
        let ordered: Vec<usize> =
            tight.iter().filter(is_kept).chain(tight.iter().filter(|at| !is_kept(at))).copied().collect();
        for at in ordered {
            let cost = |column| Some(mentions[column as usize]);
            if !self.rows[at].is_equation() {
                self.flat[at] = true;
                equations.add(&Row { relation: Relation::Equal, ..self.rows[at].clone() }, cost);
            } else if let Some(rest) = equations.add(&self.rows[at], cost) {
                // No column is left to solve for, so this reads `0 = bound`.
                if !rest.bound.is_zero() {
                    return Err(Stop::Empty);
                } else if self.status[at] == Status::Open {
                    self.status[at] = Status::Implied { strictly: false };
                }
            }
        }

        let others: Vec<usize> = scope.iter().copied().filter(|at| tight.binary_search(at).is_err()).collect();
        let mut rows: Vec<Row> = others.iter().map(|&at| equations.apply(&self.rows[at])).collect();
        let mut status: Vec<Status> = others.iter().map(|&at| self.status[at]).collect();
        let mut inner = Sieve::new(&mut rows, &mut status, self.columns, self.budget);
        inner.run(false)?;
        for (position, &at) in others.iter().enumerate() {
            self.status[at] = inner.status[position];
            self.flat[at] |= inner.flat[position];
        }
        self.shadowed.extend(inner.shadowed.iter().map(|&position| others[position]));

        // Independent equations are all needed, and so is each row of a minimal set that is flat together. But if
        // further rows have turned out flat, those may imply some of these, and all must be judged together.
        let has_more_flat_rows = others.iter().any(|&at| self.flat[at] && self.status[at].constrains());
        if has_more_flat_rows && tight.iter().any(|&at| self.status[at] == Status::Open) {
            let is_flat =
                |at: &usize| self.status[*at].constrains() && (self.flat[*at] || self.rows[*at].is_equation());
            let flat: Vec<usize> = scope.iter().copied().filter(is_flat).chain(self.shadowed.iter().copied()).collect();
            return self.settle_flat(&flat);
        }
        tight.iter().for_each(|&at| self.status[at] = self.status[at].when_not_implied());
        Ok(())
    }

    /// Settles rows that are all flat. They leave the guide no room, so signs and the exact simplex must do.
    fn settle_flat(&mut self, flat: &[usize]) -> Result<(), Stop> {
        let mut rows: Vec<Row> = flat.iter().map(|&at| self.rows[at].clone()).collect();
        let mut status: Vec<Status> = flat.iter().map(|&at| self.status[at]).collect();
        let mut inner = Sieve::new(&mut rows, &mut status, self.columns, self.budget);
        let singles: Vec<_> = (0..flat.len() as u32).map(|first| Band { first, second: None }).collect();
        let entangled = inner.peel(&singles);
        inner.each_block(entangled, Sieve::settle_exactly)?;
        flat.iter().zip(status).for_each(|(&at, status)| self.status[at] = status);
        Ok(())
    }

    /// Calls `settle` on each set of rows that shares no column with the rest.
    fn each_block(
        &mut self,
        mut entangled: Vec<usize>,
        settle: fn(&mut Self, &[usize]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if entangled.len() <= FEW_ROWS {
            return if entangled.is_empty() { Ok(()) } else { settle(self, &entangled) };
        }
        let mut blocks = Partition::new(self.columns);
        for row in entangled.iter().map(|&at| &self.rows[at]) {
            for column in row.columns().skip(1) {
                blocks.join(row.entries[0].0 as usize, column as usize);
            }
        }
        let block_of =
            |blocks: &mut Partition, row: &Row| row.entries.first().map(|&(column, _)| blocks.root(column as usize));
        let mut keyed: Vec<_> = entangled.iter().map(|&at| (block_of(&mut blocks, &self.rows[at]), at)).collect();
        keyed.sort_unstable();
        for block in keyed.chunk_by(|a, b| a.0 == b.0) {
            entangled.clear();
            entangled.extend(block.iter().map(|&(_, at)| at));
            settle(self, &entangled)?;
        }
        Ok(())
    }

    /// Settles a block of inequalities by guesses that are checked.
    fn settle_by_guesses(&mut self, block: &[usize]) -> Result<(), Stop> {
        let members = block.iter().map(|&at| (&self.rows[at], self.status[at].constrains()));
        let Some(mut guide) = Guide::new(members) else { return self.settle_exactly(block) };
        let picked = |positions: &[usize]| positions.iter().map(|&position| block[position]).collect::<Vec<_>>();
        match guide.start(self.budget)? {
            Start::Inside => {}
            Start::Cramped(support) => return self.settle_cramped(block, &picked(&support)),
            Start::Lost => return self.settle_exactly(block),
        }
        if guide.is_wide() {
            self.settle_handed_over(block);
            let dropped = (0..block.len()).filter(|&position| !self.status[block[position]].constrains());
            dropped.for_each(|position| guide.release(position));
        }
        let mut questions: Vec<usize> =
            (0..block.len()).filter(|&position| self.status[block[position]].is_question()).collect();
        let is_crowded = block.len() > FEW_ROWS;
        // A tall tableau takes the largest pivot among rows that tie, and jitter would part those rows.
        let jitters = is_crowded && block.len() < TALL;
        guide.restart(jitters);
        while let Some(position) = guide.next_question(&mut questions) {
            let mut support = Vec::new();
            let mut status = self.try_guess(block, position, &mut guide, &mut support)?;
            // Jitter can hide a row that is needed by a hair, and errors pile up. A second try is free of both.
            if status.is_none() && is_crowded {
                guide.restart(false);
                status = self.try_guess(block, position, &mut guide, &mut support)?;
                if jitters {
                    guide.restart(true);
                }
            }
            let status = match status {
                Some(proved) => proved,
                None => self.judge_exactly(block, position, &guide, &support)?,
            };
            self.status[block[position]] = status;
            // Two rows may each follow from the other and the rest. Once one goes, it must not vouch for the other.
            if !status.constrains() {
                guide.release(position);
            }
        }
        Ok(())
    }

    /// The status of a row, if the guide's guess can be proved. A guess that it is implied leaves its `support`.
    fn try_guess(
        &self,
        block: &[usize],
        position: usize,
        guide: &mut Guide,
        support: &mut Vec<usize>,
    ) -> Result<Option<Status>, Stop> {
        *support = match guide.guess(position, self.budget)? {
            Guess::NotImplied => return Ok(Some(self.status[block[position]].when_not_implied())),
            Guess::Implied(support)
                if guide.encloses(position, &support, |other| &self.rows[block[other]], self.budget)? =>
            {
                return Ok(Some(Status::Implied { strictly: true }));
            }
            Guess::Implied(support) => support,
            Guess::Lost => return Ok(None),
        };
        let rows = support.iter().map(|&other| &self.rows[block[other]]);
        Ok(proof::implied(&self.rows[block[position]], rows, self.columns).map(|strictly| Status::Implied { strictly }))
    }

    /// The status of a row that is too close for floats. The exact simplex starts with `support`, and takes
    /// in another constraint only when its point breaks that one.
    fn judge_exactly(
        &self,
        block: &[usize],
        position: usize,
        guide: &Guide,
        support: &[usize],
    ) -> Result<Status, Stop> {
        let row = |position: usize| &self.rows[block[position]];
        let mut simplex = Simplex::new(support.iter().map(|&other| row(other)));
        simplex.push(&row(position).negated());
        let mut point = vec![Rational::ZERO; self.columns];
        while simplex.check(self.budget)?.is_none() {
            simplex.read(&mut point);
            let broken =
                guide.doubtful(&point).into_iter().filter(|&other| other != position && !row(other).holds(&point));
            // A few at a time keep the exact tableau small: the next point often meets the others unasked.
            let mut is_witness = true;
            for other in broken.take(3) {
                simplex.push(row(other));
                is_witness = false;
            }
            if is_witness {
                return Ok(self.status[block[position]].when_not_implied());
            }
        }
        Ok(Status::Implied { strictly: false })
    }

    /// Settles a block in which the rows of `support` seem to leave no room.
    fn settle_cramped(&mut self, block: &[usize], support: &[usize]) -> Result<(), Stop> {
        match proof::cancel_together(support.iter().map(|&at| &self.rows[at]), self.columns) {
            Some(sum) if sum.is_contradiction() => Err(Stop::Empty),
            // The slacks of these rows, with positive weights, add up to zero everywhere. So each of them is flat.
            Some(sum) if sum.bound.is_zero() && sum.minimal => {
                let mut tight = support.to_vec();
                tight.sort_unstable();
                self.substitute(block, &tight)
            }
            _ => self.settle_exactly(block),
        }
    }

    /// Settles a block by the exact simplex alone.
    fn settle_exactly(&mut self, block: &[usize]) -> Result<(), Stop> {
        // The simplex does not say which rows are flat, so any may be.
        block.iter().for_each(|&at| self.flat[at] = true);
        let mut simplex = Simplex::new(block.iter().map(|&at| &self.rows[at]));
        for (position, &at) in block.iter().enumerate() {
            if self.status[at] == Status::Probe {
                simplex.release(position);
            }
        }
        if simplex.check(self.budget)?.is_some() {
            return Err(Stop::Empty);
        }
        // Going backwards, it is the earliest that stays of rows that follow from each other.
        for (position, &at) in block.iter().enumerate().rev() {
            if !self.status[at].is_question() {
                continue;
            }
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
