//! The exact, incremental simplex of Dutertre and de Moura, on sparse integer rows.
//!
//! Every row's left side is a variable with bounds, so a row is released, negated and restored by changing
//! bounds alone, and one tableau serves all questions. A strict bound is moved in by an infinitesimal.
//!
//! The tableau defines each *basic* variable as a sum of multiples of the *nonbasic* ones. Between calls, the
//! present values meet those definitions and every nonbasic variable is within its bounds, so only a basic one can
//! be out of bounds. A pivot mends one such: it moves a nonbasic variable until the basic one is on its bound, and
//! then the two swap roles. Changing a bound spoils no definition, so each question starts where the last one ended.

mod index;
pub(super) mod trail;

use pacti_core::number::Integer;
use pacti_core::{Budget, Rational, Undecided};
use rustc_hash::FxHashMap;

use self::index::Index;
use super::row::{Column, Entries, Row, cancelling, coefficient, make_primitive, weighted_sum};

/// `real + delta * ε`, for an infinitesimal `ε`, so that `x < 3` is the closed bound `x <= 3 - ε`.
///
/// The derived order compares `real` first, which is the order for every small enough `ε`.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Level {
    pub(super) real: Rational,
    pub(super) delta: Rational,
}

impl Level {
    fn minus(&self, other: &Self) -> Self {
        Self { real: &self.real - &other.real, delta: &self.delta - &other.delta }
    }

    /// `self + step * above / below`
    fn plus_share(&self, step: &Self, above: &Integer, below: &Integer) -> Self {
        let add = |own: &Rational, step: &Rational| match step.is_zero() {
            true => own.clone(),
            false => Rational::combine(below, own, above, step, below),
        };
        Self { real: add(&self.real, &step.real), delta: add(&self.delta, &step.delta) }
    }
}

// The two sides of a variable, as positions in its bounds.
const LOWER: usize = 0;
const UPPER: usize = 1;

const fn opposite(side: usize) -> usize {
    1 - side
}

#[derive(Default)]
struct Variable {
    value: Level,
    /// The lower and the upper bound, each with the position of the row that sets it.
    bounds: [Option<(Level, usize)>; 2],
    /// The tableau row that defines it, if it is basic.
    row: Option<usize>,
}

impl Variable {
    /// Whether there is room to move towards `side`.
    fn can_move(&self, side: usize) -> bool {
        self.bounds[side].as_ref().is_none_or(|(bound, _)| *bound != self.value)
    }

    /// The side whose bound the value is beyond.
    fn breach(&self) -> Option<usize> {
        match &self.bounds {
            [Some((lower, _)), _] if self.value < *lower => Some(LOWER),
            [_, Some((upper, _))] if self.value > *upper => Some(UPPER),
            _ => None,
        }
    }
}

/// `entries · variables = 0`, where the entry of `basic` is negative and all others are nonbasic.
struct Definition {
    basic: u32,
    entries: Entries,
}

impl Definition {
    fn denominator(&self) -> Integer {
        coefficient(&self.entries, self.basic).map_or(Integer::ONE, |value| -value)
    }

    fn nonbasic(&self) -> impl Iterator<Item = &(u32, Integer)> {
        self.entries.iter().filter(|(variable, _)| *variable != self.basic)
    }
}

/// Where a variable that is being moved has to stop.
struct Obstacle {
    /// How far it can move, which is negative if it moves down.
    step: Level,
    /// The variable that then reaches a bound.
    variable: u32,
    /// The definition of that variable; none if it is the moving one itself.
    row: Option<usize>,
}

/// The side towards which a variable with this entry must move for the basic one to move towards `side`.
fn along(side: usize, entry: &Integer) -> usize {
    side ^ usize::from(entry.is_negative())
}

pub(super) struct Simplex {
    variables: Vec<Variable>,
    definitions: Vec<Definition>,
    of_column: FxHashMap<Column, u32>,
    /// For each row, its variable, and whether that is minus its left side.
    of_row: Vec<(u32, bool)>,
    index: Option<Box<Index>>,
}

impl Simplex {
    /// A tableau in which every row is a constraint.
    pub(super) fn new<'a>(rows: impl IntoIterator<Item = &'a Row>) -> Self {
        let rows = rows.into_iter();
        let count = rows.size_hint().0;
        let mut simplex = Self {
            variables: Vec::with_capacity(2 * count),
            definitions: Vec::with_capacity(count),
            of_column: FxHashMap::with_capacity_and_hasher(count, Default::default()),
            of_row: Vec::with_capacity(count),
            index: None,
        };
        rows.for_each(|row| simplex.push(row));
        simplex
    }

    /// Adds a constraint.
    pub(super) fn push(&mut self, row: &Row) {
        let position = self.of_row.len();
        let (variable, negative) = self.column_to_bound(row).unwrap_or_else(|| (self.define(&row.entries), false));
        self.of_row.push((variable, negative));
        let level = Self::level(row, negative);
        let side = UPPER ^ usize::from(negative);
        let bounds = &mut self.variables[variable as usize].bounds;
        if row.is_equation() {
            bounds[opposite(side)] = Some((level.clone(), position));
        }
        bounds[side] = Some((level, position));
        self.confine(variable);
    }

    /// For a row with one column, that column's variable and whether the row negates it, if the row can be kept as a
    /// bound on that variable. This spares the tableau a definition.
    fn column_to_bound(&mut self, row: &Row) -> Option<(u32, bool)> {
        let [(column, value)] = row.entries.as_slice() else { return None };
        let variable = self.variable_of(*column);
        let negative = value.is_negative();
        let side = along(UPPER, value);
        let level = Self::level(row, negative);
        let bounds = &self.variables[variable as usize].bounds;
        // Each side holds one row's bound, and `check` would not notice two bounds of one variable that cross.
        let leaves_room = match &bounds[opposite(side)] {
            None => true,
            Some(_) if row.is_equation() => false,
            Some((lower, _)) if side == UPPER => *lower < level,
            Some((upper, _)) => level < *upper,
        };
        (bounds[side].is_none() && leaves_room).then_some((variable, negative))
    }

    /// The bound that `row` sets on its left side, or on minus that.
    fn level(row: &Row, negative: bool) -> Level {
        let delta = Rational::from(i32::from(row.is_strict()) * if negative { 1 } else { -1 });
        Level { real: if negative { -&row.bound } else { row.bound.clone() }, delta }
    }

    fn variable_of(&mut self, column: Column) -> u32 {
        *self.of_column.entry(column).or_insert_with(|| {
            self.variables.push(Variable::default());
            self.variables.len() as u32 - 1
        })
    }

    /// A new basic variable that equals `entries · x`.
    fn define(&mut self, entries: &[(Column, Integer)]) -> u32 {
        let mut own: Entries =
            entries.iter().map(|(column, value)| (self.variable_of(*column), value.clone())).collect();
        own.sort_unstable_by_key(|&(variable, _)| variable);
        let value = own.iter().fold(Level::default(), |sum, (variable, entry)| {
            sum.plus_share(&self.variables[*variable as usize].value, entry, &Integer::ONE)
        });
        let basics: Vec<usize> =
            own.iter().filter_map(|(variable, _)| self.variables[*variable as usize].row).collect();
        let basic = self.variables.len() as u32;
        own.push((basic, -Integer::ONE));
        // A definition may mention only nonbasic variables.
        for row in basics {
            substitute(&mut own, &self.definitions[row]);
        }
        self.variables.push(Variable { value, bounds: [None, None], row: Some(self.definitions.len()) });
        let definition = Definition { basic, entries: own };
        if let Some(index) = &mut self.index {
            index.add(self.definitions.len(), &definition);
        }
        self.definitions.push(definition);
        basic
    }

    /// Brings a nonbasic variable within its bounds.
    fn confine(&mut self, variable: u32) {
        let state = &self.variables[variable as usize];
        if let (Some(index), Some(_)) = (&mut self.index, state.row) {
            return index.suspect(variable);
        }
        if let (None, Some(side)) = (state.row, state.breach())
            && let Some((bound, _)) = &state.bounds[side]
        {
            self.shift(variable, &bound.minus(&state.value));
        }
    }

    /// Moves a nonbasic variable by `step`.
    fn shift(&mut self, variable: u32, step: &Level) {
        if step.real.is_zero() && step.delta.is_zero() {
            return;
        }
        if let Some(mut index) = self.index.take() {
            self.shift_rows(&mut index, variable, step);
            self.index = Some(index);
        } else {
            for definition in &self.definitions {
                if let Some(entry) = coefficient(&definition.entries, variable) {
                    let basic = &mut self.variables[definition.basic as usize].value;
                    *basic = basic.plus_share(step, entry, &definition.denominator());
                }
            }
        }
        let value = &mut self.variables[variable as usize].value;
        *value = value.plus_share(step, &Integer::ONE, &Integer::ONE);
    }

    /// How far a nonbasic variable, which has this `entry` in `row`, must move for the basic variable of that row to
    /// reach its bound on `side`. None if there is no such bound.
    fn step_to_bound(&self, row: usize, side: usize, entry: &Integer) -> Option<Level> {
        let definition = &self.definitions[row];
        let basic = &self.variables[definition.basic as usize];
        let (bound, _) = basic.bounds[side].as_ref()?;
        Some(Level::default().plus_share(&bound.minus(&basic.value), &definition.denominator(), entry))
    }

    /// Solves the definition in `row` for the nonbasic variable `entering`, which becomes basic. No value changes.
    fn pivot(&mut self, row: usize, entering: u32) {
        let mut entries = std::mem::take(&mut self.definitions[row].entries);
        if coefficient(&entries, entering).is_some_and(Integer::is_positive) {
            entries.iter_mut().for_each(|(_, value)| *value = -std::mem::take(value));
        }
        let mut solved = Definition { basic: entering, entries };
        if let Some(mut index) = self.index.take() {
            self.substitute_rows(&mut index, row, &mut solved);
            self.index = Some(index);
        } else {
            self.definitions.iter_mut().for_each(|definition| substitute(&mut definition.entries, &solved));
        }
        let leaving = std::mem::replace(&mut self.definitions[row], solved).basic;
        self.variables[leaving as usize].row = None;
        self.variables[entering as usize].row = Some(row);
    }

    /// How many pivots may be chosen for speed. Such choices can cycle, so later ones follow Bland's rule, which
    /// cannot: always take the variable with the lowest number.
    fn patience(&self) -> usize {
        20 + 2 * self.variables.len()
    }

    /// Finds a point that meets the constraints, or returns the positions of a minimal set that has none.
    pub(super) fn check(&mut self, budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        if self.index.is_some() {
            return self.check_suspects(budget);
        }
        for turn in 0.. {
            budget.check()?;
            let bland = turn > self.patience();
            // The shortest definition goes first, because substituting it lengthens the others least.
            let breached = self.definitions.iter().enumerate().filter_map(|(row, definition)| {
                let side = self.variables[definition.basic as usize].breach()?;
                Some(((if bland { 0 } else { definition.entries.len() }, definition.basic), row, side))
            });
            let Some((_, row, side)) = breached.min() else { break };
            let definition = &self.definitions[row];
            let movable = definition
                .nonbasic()
                .filter(|(variable, entry)| self.variables[*variable as usize].can_move(along(opposite(side), entry)));
            // A variable with no bound cannot come to break one, and a short entry keeps the numbers short.
            let cost = |(variable, entry): &&(u32, Integer)| match bland {
                true => (0, 0, *variable),
                false => (self.variables[*variable as usize].bounds.iter().flatten().count(), entry.bits(), *variable),
            };
            let Some((entering, entry)) = movable.min_by_key(cost) else {
                return Ok(Some(self.blockers(row, side)));
            };
            let entering = *entering;
            let step = self.step_to_bound(row, side, entry).unwrap_or_default();
            self.shift(entering, &step);
            self.pivot(row, entering);
        }
        Ok(None)
    }

    /// The positions of the bounds that keep the basic variable of `row` beyond its own on `side`, and of that one.
    ///
    /// Every variable that could help is on a bound already. Those bounds and the broken one contradict each other, and
    /// without any one of them the basic variable could be mended.
    fn blockers(&self, row: usize, side: usize) -> Vec<usize> {
        let definition = &self.definitions[row];
        let blockers = definition.nonbasic().map(|(variable, entry)| (*variable, along(opposite(side), entry)));
        let bounds = blockers
            .chain([(definition.basic, side)])
            .filter_map(|(variable, side)| self.variables[variable as usize].bounds[side].as_ref());
        let mut conflict: Vec<usize> = bounds.map(|&(_, position)| position).collect();
        conflict.sort_unstable();
        conflict
    }

    /// Stops treating the row at `position` as a constraint.
    pub(super) fn release(&mut self, position: usize) {
        for bound in &mut self.variables[self.of_row[position].0 as usize].bounds {
            bound.take_if(|(_, owner)| *owner == position);
        }
    }

    /// Whether some point meets all other constraints and breaks `row`, which is at `position`.
    pub(super) fn can_break(&mut self, position: usize, row: &Row, budget: &Budget) -> Result<bool, Undecided> {
        let (variable, negative) = self.of_row[position];
        let saved = self.variables[variable as usize].bounds.clone();
        let own_side = UPPER ^ usize::from(negative);
        // The row's bound is swapped for its negation, and put back afterwards. An equation can break on either side.
        for side in std::iter::once(own_side).chain(row.is_equation().then_some(opposite(own_side))) {
            self.release(position);
            let mut beyond = Self::level(row, negative);
            beyond.delta = beyond.delta + Rational::from(if side == UPPER { 1 } else { -1 });
            let bounds = &mut self.variables[variable as usize].bounds;
            // What is left on this variable is another row's bound on the far side.
            let looser = |(other, _): &(Level, usize)| (*other < beyond) == (side == UPPER);
            if bounds[opposite(side)].as_ref().is_none_or(looser) {
                bounds[opposite(side)] = Some((beyond, position));
            }
            self.confine(variable);
            let broken = self.check(budget)?.is_none();
            self.variables[variable as usize].bounds = saved.clone();
            self.confine(variable);
            if broken {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// From a point that meets the constraints, moves to where `objective` is greatest and returns its
    /// value there; none if there is no such place.
    pub(super) fn maximize(
        &mut self,
        objective: &[(Column, Integer)],
        budget: &Budget,
    ) -> Result<Option<Level>, Undecided> {
        // The objective is a basic variable for the length of this call. Having no bound, it never leaves the last row.
        let goal = self.define(objective);
        let mut bounded = true;
        for turn in 0.. {
            budget.check()?;
            let bland = turn > self.patience();
            let Some(definition) = self.definitions.last() else { break };
            let movable = definition
                .nonbasic()
                .filter(|(variable, entry)| self.variables[*variable as usize].can_move(along(UPPER, entry)));
            let entering = movable.take(if bland { 1 } else { usize::MAX }).max_by_key(|(_, entry)| entry.abs());
            let Some((entering, side)) = entering.map(|(variable, entry)| (*variable, along(UPPER, entry))) else {
                break;
            };

            let Some(obstacle) = self.first_obstacle(entering, side) else {
                bounded = false;
                break;
            };
            self.shift(entering, &obstacle.step);
            if let Some(row) = obstacle.row {
                self.pivot(row, entering);
            }
        }
        self.definitions.pop();
        debug_assert_eq!(goal as usize + 1, self.variables.len());
        Ok(self.variables.pop().map(|goal| goal.value).filter(|_| bounded))
    }

    /// The first bound that is reached as the nonbasic variable `moving` goes towards `side`: the ratio test.
    fn first_obstacle(&self, moving: u32, side: usize) -> Option<Obstacle> {
        let state = &self.variables[moving as usize];
        let own_bound = state.bounds[side].as_ref();
        let mut nearest =
            own_bound.map(|(bound, _)| Obstacle { step: bound.minus(&state.value), variable: moving, row: None });
        for (row, definition) in self.definitions.iter().enumerate() {
            let Some(entry) = coefficient(&definition.entries, moving) else { continue };
            let Some(step) = self.step_to_bound(row, along(side, entry), entry) else { continue };
            // A tie goes to the lowest variable, as Bland's rule needs.
            let is_nearer = nearest.as_ref().is_none_or(|best| {
                let order = if side == UPPER { step.cmp(&best.step) } else { best.step.cmp(&step) };
                order.then(definition.basic.cmp(&best.variable)).is_lt()
            });
            if is_nearer {
                nearest = Some(Obstacle { step, variable: definition.basic, row: Some(row) });
            }
        }
        nearest
    }

    /// A power of ten that is small enough to stand for the infinitesimal: with it, every
    /// value stays within its bounds.
    fn epsilon(&self) -> Rational {
        let mut epsilon = Rational::ONE;
        for variable in &self.variables {
            for side in [LOWER, UPPER] {
                let Some((bound, _)) = &variable.bounds[side] else { continue };
                if bound.delta == variable.value.delta {
                    continue;
                }
                // The room is `real + delta * ε`. Only a negative `delta` can use it up.
                let room = if side == UPPER { bound.minus(&variable.value) } else { variable.value.minus(bound) };
                if room.delta.is_negative() && room.real.is_positive() {
                    epsilon = epsilon.min(Rational::from_decimal(1, (room.real / -room.delta).magnitude()));
                }
            }
        }
        epsilon
    }

    /// Writes the present point into `point`, with a real number for the infinitesimal.
    pub(super) fn read(&self, point: &mut [Rational]) {
        let epsilon = self.epsilon();
        for (&column, &variable) in &self.of_column {
            let value = &self.variables[variable as usize].value;
            point[column as usize] =
                if value.delta.is_zero() { value.real.clone() } else { &value.real + &value.delta * &epsilon };
        }
    }
}

/// Replaces the basic variable of `solved` in `entries`.
fn substitute(entries: &mut Entries, solved: &Definition) {
    let Some(own) = coefficient(entries, solved.basic) else { return };
    let Some(theirs) = coefficient(&solved.entries, solved.basic) else { return };
    let (a, b) = cancelling(own, theirs);
    *entries = weighted_sum(&a, entries, &b, &solved.entries);
    make_primitive(entries);
}
