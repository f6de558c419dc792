//! A dense floating-point simplex tableau. Nothing that it says is trusted.
//!
//! It has one operation, [`descend`](Tableau::descend): lower one slack while the guarded ones stay at zero or above.
//! It starts from a point that meets them and never leaves, so it needs no first phase, and each descent goes on from
//! the vertex where the last one ended.

use pacti_core::{Budget, Undecided};
use smallvec::SmallVec;

/// Entries smaller than this count as zero.
const NEGLIGIBLE: f64 = 1e-10;

/// Past this many rows, a tableau lives through so many pivots that it must guard against their errors.
pub(super) const TALL: usize = 256;
/// In a tall tableau, a sum that is less than this share of an addend is taken for noise.
const CANCELLED: f64 = 1e-10;
/// In a tall tableau, a smaller pivot is avoided where it can be.
const SMALL_PIVOT: f64 = 1e-2;
/// How far below zero a guarded slack may go for the sake of a larger pivot.
const LEEWAY: f64 = 1e-9;

/// `target += factor * source`: the loop that a dense pivot spends its time in.
#[inline]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, source: &[f64]) {
    add::<false>(target, factor, source);
}

/// As [`add_multiple`]. With `CLEANS`, a sum in which nearly all digits cancel becomes zero, as it usually is in exact
/// arithmetic. Otherwise its noise would spread with each pivot, and fill a sparse tableau.
///
/// Wide vectors are used where the processor has them. They multiply and add separately, as the plain
/// loop does, so the result is the same to the bit.
#[inline]
fn add<const CLEANS: bool>(target: &mut [f64], factor: f64, source: &[f64]) {
    #[inline(always)]
    fn plain<const CLEANS: bool>(target: &mut [f64], factor: f64, source: &[f64]) {
        for (target, source) in target.iter_mut().zip(source) {
            let sum = *target + factor * source;
            *target = if CLEANS && sum.abs() < CANCELLED * target.abs() { 0.0 } else { sum };
        }
    }
    #[cfg(target_arch = "x86_64")]
    if target.len() >= 32 && is_x86_feature_detected!("avx") {
        #[target_feature(enable = "avx")]
        fn wide<const CLEANS: bool>(target: &mut [f64], factor: f64, source: &[f64]) {
            plain::<CLEANS>(target, factor, source);
        }
        #[expect(unsafe_code, reason = "it takes about a seventh off dense redundancy removal")]
        // SAFETY: the processor was just seen to have AVX.
        return unsafe { wide::<CLEANS>(target, factor, source) };
    }
    plain::<CLEANS>(target, factor, source);
}

/// Where a variable is in the tableau. One that heads a column is nonbasic, and zero at the present vertex.
#[derive(Clone, Copy)]
enum Place {
    Row(u32),
    Column(u32),
}

/// Where a descent ended.
pub(super) enum Descent {
    /// The slack went below the level, after moving this column of the tableau by this much.
    Below(usize, f64),
    /// The slack can fall no further.
    Bottom,
    /// The arithmetic went astray.
    Lost,
}

/// The slacks of some rows as functions of coordinates that start at zero. Variables are numbered
/// with the slacks first. A *guarded* slack is never made negative; all else is free.
pub(super) struct Tableau {
    height: usize,
    width: usize,
    /// Column by column, so that a pivot and a ratio test run over adjacent numbers; the values come last.
    cells: Vec<f64>,
    basic: Vec<u32>,
    nonbasic: Vec<u32>,
    places: Vec<Place>,
    guarded: Vec<bool>,
    /// One for each row whose variable is guarded, and zero for the others.
    /// The ratio test multiplies by it, which spares a branch.
    mask: Vec<f64>,
    /// Where the runs of eight rows start in which the column of the last ratio test is not all zero.
    touched: Vec<u32>,
    /// How many pivots it has been through.
    pub(super) pivots: usize,
}

impl Tableau {
    pub(super) fn new(height: usize, width: usize) -> Self {
        // The cells of a row lie one height apart. Unless that is an odd number of cache lines, they crowd into a few
        // sets of the cache. The spare rows are zero and unguarded, and so take no part.
        let height = if height > TALL { (height.div_ceil(8) | 1) * 8 } else { height };
        let rows = 0..height as u32;
        let columns = 0..width as u32;
        Self {
            height,
            width,
            cells: vec![0.0; height * (width + 1)],
            basic: rows.clone().collect(),
            nonbasic: columns.clone().map(|column| height as u32 + column).collect(),
            places: rows.map(Place::Row).chain(columns.map(Place::Column)).collect(),
            guarded: vec![false; height + width],
            mask: vec![0.0; height],
            touched: Vec::with_capacity(height),
            pivots: 0,
        }
    }

    /// Sets a row of a new tableau: its slack is `value - entries · x`.
    pub(super) fn define(&mut self, row: usize, value: f64, entries: impl Iterator<Item = (u32, f64)>, guarded: bool) {
        self.cells[self.width * self.height + row] = value;
        entries.for_each(|(column, entry)| self.cells[column as usize * self.height + row] = -entry);
        self.guard(row, guarded);
    }

    /// Gives a slack that was never guarded, and so still has its own row, a new definition.
    pub(super) fn redefine(&mut self, slack: usize, value: f64, entries: &[(u32, f64)]) {
        let place_of = |coordinate: u32| self.places[self.height + coordinate as usize];
        // A coordinate that has a row has a share in every column. One that heads a column has it there alone.
        let in_rows: SmallVec<[(usize, f64); 16]> = entries
            .iter()
            .filter_map(|&(coordinate, entry)| match place_of(coordinate) {
                Place::Row(row) => Some((row as usize, entry)),
                Place::Column(_) => None,
            })
            .collect();
        for cells in self.cells.chunks_exact_mut(self.height) {
            cells[slack] = -in_rows.iter().map(|&(row, entry)| entry * cells[row]).sum::<f64>();
        }
        for &(coordinate, entry) in entries {
            if let Place::Column(column) = place_of(coordinate) {
                self.cells[column as usize * self.height + slack] -= entry;
            }
        }
        self.cells[self.width * self.height + slack] += value;
    }

    /// The coordinates of a point near the present vertex: a hair beyond the rows that hold `slack` up, and
    /// inside all others, by at most `most` for those that meet at the vertex.
    pub(super) fn step_beyond(&self, slack: usize, most: f64) -> impl Iterator<Item = f64> {
        let mut direction = vec![0.0; self.height];
        for column in (0..self.width).filter(|&column| self.guarded[self.nonbasic[column] as usize]) {
            let cells = self.column(column);
            add_multiple(&mut direction, if cells[slack] > NEGLIGIBLE { -1e-6 } else { 1.0 }, cells);
        }
        let values = self.column(self.width);
        let falling = (0..self.height).filter(|&row| direction[row] * self.mask[row] < 0.0);
        let step = falling.map(|row| -0.5 * values[row] / direction[row]).fold(most, f64::min);
        self.places[self.height..].iter().map(move |place| match *place {
            Place::Row(row) => values[row as usize] + step * direction[row as usize],
            Place::Column(_) => 0.0,
        })
    }

    pub(super) fn guard(&mut self, slack: usize, guarded: bool) {
        self.guarded[slack] = guarded;
        if let Place::Row(row) = self.places[slack] {
            self.mask[row as usize] = f64::from(u8::from(guarded));
        }
    }

    /// Whether the present vertex lies on this row.
    pub(super) fn is_tight(&self, slack: usize) -> bool {
        matches!(self.places[slack], Place::Column(_))
    }

    /// The slacks that are zero at the present vertex.
    pub(super) fn tight(&self) -> impl Iterator<Item = usize> {
        self.nonbasic.iter().map(|&variable| variable as usize).filter(|&variable| self.guarded[variable])
    }

    fn column(&self, column: usize) -> &[f64] {
        &self.cells[column * self.height..][..self.height]
    }

    /// The value of a variable after moving `column` by `step`.
    pub(super) fn value(&self, variable: usize, column: usize, step: f64) -> f64 {
        match self.places[variable] {
            Place::Row(row) => self.column(self.width)[row as usize] + step * self.column(column)[row as usize],
            Place::Column(own) if own as usize == column => step,
            Place::Column(_) => 0.0,
        }
    }

    /// The value of a coordinate after moving `column` by `step`.
    pub(super) fn coordinate(&self, coordinate: usize, column: usize, step: f64) -> f64 {
        self.value(self.height + coordinate, column, step)
    }

    /// Whether a coordinate changes along `column`.
    pub(super) fn moves(&self, coordinate: usize, column: usize) -> bool {
        match self.places[self.height + coordinate] {
            Place::Row(row) => self.column(column)[row as usize].abs() > NEGLIGIBLE,
            Place::Column(own) => own as usize == column,
        }
    }

    /// The multiplier of a slack in the [`support`](Self::support) of another.
    pub(super) fn multiplier(&self, slack: usize, supporter: usize) -> f64 {
        let Place::Row(row) = self.places[slack] else { return 0.0 };
        let Place::Column(column) = self.places[supporter] else { return 0.0 };
        self.column(column as usize)[row as usize]
    }

    /// The guarded slacks that hold `slack` up, once it is at the bottom.
    pub(super) fn support(&self, slack: usize) -> Vec<usize> {
        let Place::Row(row) = self.places[slack] else { return Vec::new() };
        let holds = |&column: &usize| self.cells[column * self.height + row as usize] > NEGLIGIBLE;
        (0..self.width)
            .filter(holds)
            .map(|column| self.nonbasic[column] as usize)
            .filter(|&other| self.guarded[other])
            .collect()
    }

    /// For each slack, the share of its columns along which it can fall: zero if it is at its bottom.
    ///
    /// A count would make every short row look near, even one whose bottom is on the far side of the block.
    pub(super) fn distances(&self) -> Vec<f64> {
        let mut falling = vec![0u32; self.height];
        let mut nonzero = vec![0u32; self.height];
        for (column, &variable) in self.nonbasic.iter().enumerate() {
            let is_free = !self.guarded[variable as usize];
            for ((falling, nonzero), &rate) in falling.iter_mut().zip(&mut nonzero).zip(self.column(column)) {
                let counts = rate.abs() > NEGLIGIBLE;
                *nonzero += u32::from(counts);
                *falling += u32::from(counts & (is_free | (rate < 0.0)));
            }
        }
        let distance = |place: &Place| match *place {
            Place::Row(row) => f64::from(falling[row as usize]) / f64::from(nonzero[row as usize].max(1)),
            Place::Column(_) => 0.0,
        };
        self.places[..self.height].iter().map(distance).collect()
    }

    /// Lowers the unguarded `slack` until it passes `level`, going as far as `depth` if the last move can.
    /// That last move is not made, so the tableau stays on the right side of the slack's own row.
    pub(super) fn descend(
        &mut self,
        slack: usize,
        level: f64,
        depth: f64,
        budget: &Budget,
    ) -> Result<Descent, Undecided> {
        // Nothing here prevents cycling. A descent that takes far more pivots than is usual gives up instead.
        for turn in 0..40 + 8 * self.width + self.height {
            if turn % 16 == 15 {
                budget.check()?;
            }
            let (column, rate) = match self.places[slack] {
                Place::Column(column) => (column as usize, 1.0),
                Place::Row(row) => match self.steepest(row as usize) {
                    Some(entering) => entering,
                    None if self.value(slack, 0, 0.0) < level => return Ok(Descent::Below(0, 0.0)),
                    None => return Ok(Descent::Bottom),
                },
            };
            let value = self.value(slack, column, 0.0);
            let sign = -rate.signum();
            let (limit, blocker) = self.ratio_test(column, sign);
            if value - limit * rate.abs() < level {
                return Ok(Descent::Below(column, sign * limit.min(((value - depth) / rate.abs()).max(0.0))));
            }
            let Some(row) = blocker else { break };
            self.pivot(row, column);
        }
        Ok(Descent::Lost)
    }

    /// The column along which `row` falls fastest, and its entry.
    fn steepest(&self, row: usize) -> Option<(usize, f64)> {
        let mut best = None;
        let mut steepest = NEGLIGIBLE;
        for (column, &variable) in self.nonbasic.iter().enumerate() {
            let rate = self.cells[column * self.height + row];
            // A guarded slack is at zero and can only rise. Any other variable can move either way.
            let fall = if self.guarded[variable as usize] { -rate } else { rate.abs() };
            if fall > steepest {
                best = Some((column, rate));
                steepest = fall;
            }
        }
        best
    }

    /// How far `column` can move in the direction of `sign`, and the row that stops it.
    fn ratio_test(&mut self, column: usize, sign: f64) -> (f64, Option<usize>) {
        // The nudge makes the largest pivot win among rows that stop the move at once.
        const NUDGE: f64 = 1e-13;
        let [entries, values] = [column, self.width].map(|column| &self.cells[column * self.height..][..self.height]);
        // The shortest move so far is `room / fall`. It is kept as a fraction so that the loop need not divide.
        let mut room = 1.0;
        let mut fall = 0.0;
        let mut blocker = None;
        self.touched.clear();
        for (start, chunk) in (0..).step_by(8).zip(entries.chunks(8)) {
            // Eight zeros are passed over at once. The shift drops the sign bit, for minus zero.
            if chunk.iter().fold(0, |bits, entry| bits | entry.to_bits()) << 1 == 0 {
                continue;
            }
            self.touched.push(start as u32);
            for (row, ((&entry, &value), &mask)) in
                (start..).zip(chunk.iter().zip(&values[start..]).zip(&self.mask[start..]))
            {
                let own_fall = -sign * entry * mask;
                let own_room = if value > 0.0 { value + NUDGE } else { NUDGE };
                if own_fall * room > fall * own_room && own_fall > 10.0 * NEGLIGIBLE {
                    room = own_room;
                    fall = own_fall;
                    blocker = Some(row);
                }
            }
        }
        match blocker {
            None => (f64::INFINITY, None),
            Some(first) if self.height > TALL && fall < SMALL_PIVOT => self.steadier_blocker(column, sign, first),
            Some(_) => ((room - NUDGE) / fall, blocker),
        }
    }

    /// Of the rows that stop `column` at nearly the same place as `first`, the one with the largest pivot, and that place.
    ///
    /// This is Harris's ratio test. A tiny pivot multiplies every error in the tableau, which then has to be built anew.
    fn steadier_blocker(&mut self, column: usize, sign: f64, first: usize) -> (f64, Option<usize>) {
        let entries = self.column(column);
        let values = self.column(self.width);
        let fall = |row: usize| -sign * entries[row] * self.mask[row];
        let touched = self.touched.iter().flat_map(|&start| start as usize..(start as usize + 8).min(self.height));
        let falling = touched.filter(|&row| fall(row) > 10.0 * NEGLIGIBLE);
        let farthest =
            falling.clone().map(|row| (values[row] + LEEWAY).max(0.0) / fall(row)).fold(f64::INFINITY, f64::min);
        let near = falling.filter(|&row| values[row] <= farthest * fall(row));
        let blocker = near.max_by(|&a, &b| fall(a).total_cmp(&fall(b))).unwrap_or(first);
        let room = values[blocker].max(0.0);
        let step = room / fall(blocker);
        // A slack that is a little below zero already is moved up to it, or the pivot would step backwards.
        self.cells[self.width * self.height + blocker] = room;
        (step, Some(blocker))
    }

    /// Pivots in the column of the last ratio test.
    fn pivot(&mut self, row: usize, column: usize) {
        self.pivots += 1;
        let (before, rest) = self.cells.split_at_mut(column * self.height);
        let (pivot, after) = rest.split_at_mut(self.height);
        let scale = 1.0 / pivot[row];
        let run = |start: u32| start as usize..(start as usize + 8).min(self.height);
        self.touched.iter().for_each(|&start| pivot[run(start)].iter_mut().for_each(|entry| *entry *= scale));
        // Where under a third of the runs have anything in them, it is quicker to add only those.
        let is_sparse = self.touched.len() * 24 < self.height;
        pivot[row] = scale;
        for other in before.chunks_exact_mut(self.height).chain(after.chunks_exact_mut(self.height)) {
            let factor = -std::mem::take(&mut other[row]);
            if factor.abs() <= 1e-15 {
                continue;
            } else if is_sparse {
                self.touched.iter().for_each(|&start| add_multiple(&mut other[run(start)], factor, &pivot[run(start)]));
            } else if self.height > TALL {
                add::<true>(other, factor, pivot);
            } else {
                add_multiple(other, factor, pivot);
            }
        }
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
        self.places[self.basic[row] as usize] = Place::Row(row as u32);
        self.places[self.nonbasic[column] as usize] = Place::Column(column as u32);
        self.mask[row] = f64::from(u8::from(self.guarded[self.basic[row] as usize]));
    }
}
