//! Guesses about a block of inequalities, from one floating-point tableau that all questions share.
//!
//! The guide first finds a point strictly inside every constraint. A vertex that breaks some row, pulled a
//! little towards that point, is strictly inside all the others, so that the signs of its slacks are
//! certain in spite of rounding.
//!
//! That point is the *centre*. To ask whether a row is implied, the guide lifts it and lowers its slack as far as the
//! other constraints allow. If the slack goes negative, there is a point to check. If it stops short, the constraints
//! that stop it are the row's support, which the caller checks. Rounding can thus cost time, and never an answer.
//!
//! A *visitor* is a row that is asked about and has no place of its own in the tableau. Visitors take turns in one
//! spare row, the *seat*, so that thousands can be judged on a tableau of a few constraints.

use std::cmp::Ordering;

use pacti_core::{Budget, Rational, Undecided};

use super::enclose::Enclosure;
use super::floats::{FloatRows, approximate};
use super::foothold::foothold;
use super::ranges::Ranges;
use super::row::Row;
use super::tableau::{Descent, Tableau};

/// A larger tableau (in cells) is left to the sparse exact simplex.
const MOST_CELLS: usize = 1 << 25;
/// A support of this many rows or more is enclosed before it is solved exactly.
const LARGE_SUPPORT: usize = 3;
/// From this many rows on, it pays to work out a box around the block, which spares solving for the multipliers.
const LONG_SUPPORT: usize = 8;
/// From this many rows on, a support is so costly to solve exactly that it pays to look for a smaller box.
const COSTLY_SUPPORT: usize = 32;
/// From this many columns on, pivots are dear enough that it pays to spare some.
const WIDE: usize = 64;
/// After a question that took this many pivots, the vertex is far from where the questions were put in order.
const LONG_WAY: usize = 16;

/// How the search for a centre ended. Here and below, `Lost` means that floats could not tell.
pub(super) enum Start {
    /// There certainly is a point strictly inside every constraint.
    Inside,
    /// These rows seem to leave no room, or no point at all.
    Cramped(Vec<usize>),
    Lost,
}

pub(super) enum Guess {
    /// Certain: a point was found that breaks the row and meets all other constraints.
    NotImplied,
    /// These rows seem to imply it.
    Implied(Vec<usize>),
    Lost,
}

/// How a row that the constraints imply seems to lie.
pub(super) enum Visit {
    /// It touches them, and this point is just beyond the middle of where it does.
    Touches(Vec<f64>),
    /// These constraints keep it at a distance.
    Misses(Vec<usize>),
    Lost,
}

/// The vertex at which an objective seems to be greatest.
pub(super) struct Summit {
    /// The constraints that meet there.
    pub(super) tight: Vec<usize>,
    /// Those of them that keep the objective from rising.
    pub(super) support: Vec<usize>,
}

pub(super) struct Guide {
    rows: FloatRows,
    /// For each row that has a place in the tableau, whether it is a constraint. Any later row is a visitor.
    constrains: Vec<bool>,
    centre: Vec<f64>,
    /// Room for the point that a guess checks, so that a guess allocates nothing.
    point: Vec<f64>,
    /// With its origin at the centre.
    tableau: Option<Tableau>,
    /// Whether the tableau's rows are moved in a little, each by its own amount, so that no two tie.
    jitters: bool,
    /// Around all the constraints, once it has been needed.
    ranges: Option<Ranges>,
    /// Whether the distant ends of those ranges have been brought in.
    has_tightened: bool,
    /// How many pivots the tableau had been through when the last question was taken.
    pivots_when_asked: usize,
}

impl Guide {
    /// A guide to rows, each with whether it is a constraint; none if floats cannot serve.
    pub(super) fn new<'a>(members: impl Iterator<Item = (&'a Row, bool)> + Clone) -> Option<Self> {
        let rows = FloatRows::new(members.clone().map(|(row, _)| row))?;
        Self::of(rows, members.map(|(_, constrains)| constrains).collect())
    }

    /// A guide to the first `residents` of `rows` as constraints, which the others visit one at a time.
    pub(super) fn with_visitors(rows: &[&Row], residents: usize) -> Option<Self> {
        Self::of(FloatRows::new(rows.iter().copied())?, vec![true; residents])
    }

    fn of(rows: FloatRows, constrains: Vec<bool>) -> Option<Self> {
        let centre = vec![0.0; rows.columns.len()];
        let fits = constrains.len() * centre.len() <= MOST_CELLS;
        fits.then(|| Self {
            rows,
            constrains,
            point: centre.clone(),
            centre,
            tableau: None,
            jitters: false,
            ranges: None,
            has_tightened: false,
            pivots_when_asked: 0,
        })
    }

    pub(super) fn is_wide(&self) -> bool {
        self.centre.len() >= WIDE
    }

    fn constraints(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.constrains.len()).filter(|&at| self.constrains[at])
    }

    /// Looks for the centre, by raising the least slack until it is positive.
    pub(super) fn start(&mut self, budget: &Budget) -> Result<Start, Undecided> {
        let least = self.constraints().map(|at| self.rows.bounds[at]).fold(f64::INFINITY, f64::min);
        let scale = self.constraints().map(|at| self.rows.bounds[at].abs()).fold(0.0, f64::max);
        let scale = if scale > 0.0 { scale } else { 1.0 };
        // At the origin a row's slack is its bound, so the origin may do as it is.
        if least > 1e-3 * scale {
            return Ok(Start::Inside);
        }
        if self.is_wide()
            && let Some(point) = foothold(&self.rows, &self.constrains, scale, budget)?
            && self.is_inside(&point)
        {
            self.centre = point;
            return Ok(Start::Inside);
        }
        let height = self.constrains.len();
        let width = self.centre.len();
        // One more column, `raise`, keeps every slack at `least + raise` or above, which holds at the origin. One more
        // row has the slack `-(least + raise)`, so lowering that below zero makes all the others positive.
        let mut tableau = Tableau::new(height + 1, width + 1);
        let raise = (width as u32, 1.0);
        for at in self.constraints() {
            tableau.define(at, self.rows.bounds[at] - least, self.rows.row(at).iter().copied().chain([raise]), true);
        }
        tableau.define(height, -least, std::iter::once(raise), false);
        let (column, step) = match tableau.descend(height, -1e-3 * scale, -scale, budget)? {
            Descent::Below(column, step) => (column, step),
            Descent::Bottom => (0, 0.0),
            Descent::Lost => return Ok(Start::Lost),
        };
        (0..width).for_each(|at| self.centre[at] = tableau.coordinate(at, column, step));
        Ok(if self.is_inside(&self.centre) { Start::Inside } else { Start::Cramped(tableau.support(height)) })
    }

    /// Whether `point` is certainly strictly inside every constraint.
    fn is_inside(&self, point: &[f64]) -> bool {
        self.constraints().all(|at| self.rows.sign(at, point) == Ordering::Greater)
    }

    /// Takes the question that is cheapest now: one whose row the present vertex lies on, if any.
    ///
    /// Taken as they come, the floors and ceilings of a long chain would send the vertex from one end of the block to
    /// the other for each. So after a long way, the questions that are nearest to the new vertex go first.
    pub(super) fn next_question(&mut self, questions: &mut Vec<usize>) -> Option<usize> {
        if let Some(tableau) = self.tableau.as_ref().filter(|_| self.is_wide()) {
            if tableau.pivots >= self.pivots_when_asked + LONG_WAY && questions.len() > 1 {
                let distances = tableau.distances();
                questions.sort_by(|&a, &b| distances[b].total_cmp(&distances[a]));
            }
            self.pivots_when_asked = tableau.pivots;
        }
        let tight = self.tableau.as_ref().and_then(|tableau| questions.iter().rposition(|&at| tableau.is_tight(at)));
        tight.map(|position| questions.remove(position)).or_else(|| questions.pop())
    }

    /// Stops treating a row as a constraint.
    pub(super) fn release(&mut self, at: usize) {
        self.constrains[at] = false;
        if let Some(tableau) = &mut self.tableau {
            tableau.guard(at, false);
        }
    }

    /// Starts again from the centre, without the errors that pivots have piled up.
    ///
    /// Where many rows meet in one vertex, as they do in a projection, jitter keeps the simplex from
    /// stalling and from taking tiny pivots. It also hides a row that is needed by a hair.
    pub(super) fn restart(&mut self, jitters: bool) {
        self.tableau = None;
        self.pivots_when_asked = 0;
        self.jitters = jitters;
    }

    /// The share of its slack by which a row is moved in.
    fn jitter(jitters: bool, at: usize) -> f64 {
        // Multiples of the golden ratio spread evenly, and are the same in every run.
        if jitters { 1e-7 * (1.0 + (at as f64 * 0.618_033_988_749_895).fract()) } else { 0.0 }
    }

    /// The tableau, which is built at the centre if there is none. Its last row is the visitors' seat.
    fn tableau(&mut self) -> &mut Tableau {
        self.tableau.get_or_insert_with(|| {
            let mut tableau = Tableau::new(self.constrains.len() + 1, self.centre.len());
            for (at, &constrains) in self.constrains.iter().enumerate() {
                let slack = self.rows.slack(at, &self.centre).0 * (1.0 - Self::jitter(self.jitters, at));
                tableau.define(at, slack, self.rows.row(at).iter().copied(), constrains);
            }
            tableau
        })
    }

    /// Whether the other constraints imply a row.
    pub(super) fn guess(&mut self, at: usize, budget: &Budget) -> Result<Guess, Undecided> {
        budget.check()?;
        // The centre meets every constraint, so it is a witness against any probe that it breaks.
        if self.rows.sign(at, &self.centre) == Ordering::Less {
            return Ok(Guess::NotImplied);
        }
        let (slack, size) = self.rows.slack(at, &self.centre);
        // How far below zero the slack is taken if it can be: far enough for its sign to be certain.
        let reach = slack.max(1e-3 * size).max(1e-9);
        // Below this the row counts as broken. It allows for noise, and for the jitter that moved the row in.
        let level = -1e-10 * reach - Self::jitter(self.jitters, at) * slack.abs();
        let constrains = self.constrains[at];
        let tableau = self.tableau();
        tableau.guard(at, false);
        let descent = tableau.descend(at, level, -reach, budget)?;
        tableau.guard(at, constrains);
        let (column, step) = match descent {
            Descent::Below(column, step) => (column, step),
            Descent::Bottom => return Ok(Guess::Implied(tableau.support(at))),
            Descent::Lost => return Ok(Guess::Lost),
        };
        let Some(tableau) = &self.tableau else { return Ok(Guess::Lost) };
        // The descent ended beyond the row, and on other constraints. On the line from the centre to there, a point
        // halfway between the row and the end still breaks the row, and is strictly inside the others.
        let share = 0.5 + 0.5 * slack.max(0.0) / (slack.max(0.0) - tableau.value(at, column, step));
        for (coordinate, (point, centre)) in self.point.iter_mut().zip(&self.centre).enumerate() {
            *point = centre + share * tableau.coordinate(coordinate, column, step);
        }
        let is_inside = |other| other == at || self.rows.sign(other, &self.point) == Ordering::Greater;
        let is_proved = self.rows.sign(at, &self.point) == Ordering::Less && self.constraints().all(is_inside);
        Ok(if is_proved { Guess::NotImplied } else { Guess::Lost })
    }

    pub(super) fn rows(&self) -> &FloatRows {
        &self.rows
    }

    /// Whether a visitor, which the constraints imply, seems to touch them.
    pub(super) fn visit(&mut self, at: usize, budget: &Budget) -> Result<Visit, Undecided> {
        budget.check()?;
        let seat = self.constrains.len();
        let (slack, _) = self.rows.slack(at, &self.centre);
        self.tableau();
        let Some(tableau) = &mut self.tableau else { return Ok(Visit::Lost) };
        tableau.redefine(seat, slack, self.rows.row(at));
        Ok(match tableau.descend(seat, -1e-8 * slack, -slack, budget)? {
            Descent::Bottom if tableau.value(seat, 0, 0.0) > 1e-8 * slack => Visit::Misses(tableau.support(seat)),
            Descent::Bottom => {
                let moves = tableau.step_beyond(seat, slack);
                Visit::Touches(moves.zip(&self.centre).map(|(moved, centre)| centre + moved).collect())
            }
            _ => Visit::Lost,
        })
    }

    /// Whether a large `support`, which the last guess or visit gave, certainly implies a row with room to spare.
    ///
    /// The ranges may lean on the row itself: one that no point of the block touches is not needed, by convexity.
    pub(super) fn encloses<'r>(
        &mut self,
        at: usize,
        support: &[usize],
        exact: impl Fn(usize) -> &'r Row,
        budget: &Budget,
    ) -> Result<bool, Undecided> {
        // A short or sparse support is cheaper to check exactly.
        let is_long = support.len() >= LONG_SUPPORT;
        let is_dense = || {
            support.iter().all(|&other| self.rows.row(other).len() > 1)
                || support.iter().filter(|&&other| self.rows.row(other).len() > 3).count() > 2
        };
        if !(is_long || (support.len() >= LARGE_SUPPORT && is_dense())) {
            return Ok(false);
        }
        if is_long && self.ranges.is_none() {
            self.ranges = Some(Ranges::of(&self.rows, &self.constraints().collect::<Vec<_>>()));
        }
        let Some(tableau) = &self.tableau else { return Ok(false) };
        let seat = at.min(self.constrains.len());
        let sum = || support.iter().map(|&other| (other, tableau.multiplier(seat, other))).collect::<Vec<_>>();
        if Enclosure::new(&self.rows, self.ranges.as_ref(), at, sum()).holds(&exact) {
            return Ok(true);
        }
        // A row that touches the block cannot be enclosed, however good the ranges are.
        let has_room = || tableau.value(seat, 0, 0.0) > 1e-6 * self.rows.slack(at, &self.centre).1;
        if self.has_tightened || support.len() < COSTLY_SUPPORT || !has_room() {
            return Ok(false);
        }
        let sum = sum();
        self.tighten_ranges(budget)?;
        Ok(Enclosure::new(&self.rows, self.ranges.as_ref(), at, sum).holds(exact))
    }

    /// Brings in the distant ends of the ranges, by finding how far their columns can go all together.
    ///
    /// Passed along a chain row by row, ends grow by a factor at each link, until a mere rounding error outweighs any
    /// room. The multipliers of such a chain also fade below what floats can see, so no exact proof has its rows either.
    fn tighten_ranges(&mut self, budget: &Budget) -> Result<(), Undecided> {
        self.has_tightened = true;
        let constraints: Vec<usize> = self.constraints().collect();
        let (Some(tableau), Some(ranges)) = (&mut self.tableau, &mut self.ranges) else { return Ok(()) };
        let seat = self.constrains.len();
        let mut outwards = ranges.loose_directions();
        loop {
            if outwards.is_empty() {
                return Ok(());
            }
            budget.check()?;
            tableau.redefine(seat, 0.0, &outwards);
            let Descent::Below(ray, _) = tableau.descend(seat, f64::MIN, f64::MIN, budget)? else { break };
            // The columns that move along a ray have no end to be found. If none does, the ray is noise.
            let before = outwards.len();
            outwards.retain(|&(column, _)| !tableau.moves(column as usize, ray));
            if outwards.len() == before {
                break;
            }
        }
        let with_multiplier = |other| (other, tableau.multiplier(seat, other));
        let sum: Vec<_> = tableau.support(seat).into_iter().map(with_multiplier).collect();
        ranges.narrow_by_sum(&self.rows, &sum);
        ranges.sweep(&self.rows, &constraints);
        Ok(())
    }

    /// Where the left side of a row that is no constraint seems to be greatest. None if no such place is found.
    pub(super) fn summit(&mut self, at: usize, budget: &Budget) -> Result<Option<Summit>, Undecided> {
        let tableau = self.tableau();
        let descent = tableau.descend(at, f64::MIN, 0.0, budget)?;
        Ok(matches!(descent, Descent::Bottom)
            .then(|| Summit { tight: tableau.tight().collect(), support: tableau.support(at) }))
    }

    /// The present vertex, as columns and their values.
    pub(super) fn vertex(&self) -> impl Iterator<Item = (super::Column, f64)> {
        let moved = |at| self.tableau.as_ref().map_or(0.0, |tableau| tableau.coordinate(at, 0, 0.0));
        self.centre().enumerate().map(move |(at, (column, value))| (column, value + moved(at)))
    }

    /// The constraints that floats cannot show an exact point to be strictly inside, the most broken first.
    pub(super) fn doubtful(&self, point: &[Rational]) -> Vec<usize> {
        let floats = self.rows.columns.iter().map(|&column| approximate(&point[column as usize]));
        let Some(floats) = floats.collect::<Option<Vec<f64>>>() else { return self.constraints().collect() };
        let mut doubtful: Vec<usize> =
            self.constraints().filter(|&at| self.rows.sign(at, &floats) != Ordering::Greater).collect();
        doubtful.sort_by(|&a, &b| self.rows.slack(a, &floats).0.total_cmp(&self.rows.slack(b, &floats).0));
        doubtful
    }

    /// The centre, as columns and their values.
    pub(super) fn centre(&self) -> impl Iterator<Item = (super::Column, f64)> {
        self.rows.columns.iter().copied().zip(self.centre.iter().copied())
    }
}
