//! An index of the tableau, for one that has thousands of rows and answers thousands of questions.
//!
//! Without it each step looks at every row. That is quickest for the few rows of a static question, which would spend
//! longer keeping an index than using it.

use pacti_core::number::Integer;
use pacti_core::{Budget, Undecided};

use super::{Definition, Level, Simplex, Variable, along, opposite, substitute};
use crate::kernel::row::coefficient;

#[derive(Default)]
pub(super) struct Index {
    /// For each nonbasic variable, the rows that have it. A row may be listed twice, or after it has lost the variable.
    rows: Vec<Vec<u32>>,
    /// The basic variables that may be out of bounds, and whether each variable is among them.
    suspects: Vec<u32>,
    is_suspect: Vec<bool>,
    /// How many entries of the tableau have been computed.
    pub(super) work: u64,
}

impl Index {
    fn rows_mut(&mut self, variable: u32) -> &mut Vec<u32> {
        if self.rows.len() <= variable as usize {
            self.rows.resize_with(variable as usize + 1, Vec::new);
        }
        &mut self.rows[variable as usize]
    }

    pub(super) fn add(&mut self, row: usize, definition: &Definition) {
        definition.nonbasic().for_each(|(variable, _)| self.rows_mut(*variable).push(row as u32));
    }

    pub(super) fn suspect(&mut self, variable: u32) {
        if self.is_suspect.len() <= variable as usize {
            self.is_suspect.resize(variable as usize + 1, false);
        }
        if !std::mem::replace(&mut self.is_suspect[variable as usize], true) {
            self.suspects.push(variable);
        }
    }

    /// The rows that have `variable`, each once and in order. They are taken out of the index.
    fn take_rows(&mut self, variable: u32, definitions: &[Definition]) -> Vec<u32> {
        let mut rows = std::mem::take(self.rows_mut(variable));
        rows.sort_unstable();
        rows.dedup();
        let has_it = |definition: &Definition| coefficient(&definition.entries, variable).is_some();
        rows.retain(|&row| definitions.get(row as usize).is_some_and(has_it));
        rows
    }
}

impl Variable {
    /// Whether it has one value for good: the reason zero is that of bounds which are never taken back.
    fn is_frozen(&self) -> bool {
        matches!(&self.bounds, [Some((lower, 0)), Some((upper, 0))] if lower == upper)
    }
}

impl Simplex {
    /// Moves the basic variables as a nonbasic one moves by `step`.
    pub(super) fn shift_rows(&mut self, index: &mut Index, variable: u32, step: &Level) {
        let rows = index.take_rows(variable, &self.definitions);
        for definition in rows.iter().map(|&row| &self.definitions[row as usize]) {
            let Some(entry) = coefficient(&definition.entries, variable) else { continue };
            let basic = &mut self.variables[definition.basic as usize];
            basic.value = basic.value.plus_share(step, entry, &definition.denominator());
            if basic.bounds.iter().any(Option::is_some) {
                index.suspect(definition.basic);
            }
            index.work += 2 + entry.bits() as u64 / 16;
        }
        *index.rows_mut(variable) = rows;
    }

    /// Puts `solved`, which is about to replace the definition in `row`, into the other rows.
    pub(super) fn substitute_rows(&mut self, index: &mut Index, row: usize, solved: &mut Definition) {
        let leaving = self.definitions[row].basic;
        // Values are kept up by their changes, so a variable that cannot change need be in no row. In a run that is
        // written out step by step, that keeps each step's equations from lengthening the rows of all later ones.
        if self.variables[leaving as usize].is_frozen() {
            solved.entries.retain(|(variable, _)| *variable != leaving);
        } else {
            index.rows_mut(leaving).push(row as u32);
        }
        let cost = 1 + solved.denominator().bits() as u64 / 16;
        for other in index.take_rows(solved.basic, &self.definitions) {
            let entries = &mut self.definitions[other as usize].entries;
            for (variable, _) in solved.nonbasic().filter(|(variable, _)| coefficient(entries, *variable).is_none()) {
                index.rows_mut(*variable).push(other);
            }
            substitute(entries, solved);
            index.work += cost * entries.len() as u64;
        }
        index.suspect(solved.basic);
    }

    /// As [`check`](Self::check), looking only at the variables that have moved or have new bounds.
    pub(super) fn check_suspects(&mut self, budget: &Budget) -> Result<Option<Vec<usize>>, Undecided> {
        for turn in 0.. {
            let bland = turn > self.patience();
            let Some((row, side)) = self.breached_suspect(bland) else { break };
            budget.check()?;
            let Some(index) = &self.index else { break };
            let definition = &self.definitions[row];
            let movable = definition
                .nonbasic()
                .filter(|(variable, entry)| self.variables[*variable as usize].can_move(along(opposite(side), entry)));
            // A variable with no bound cannot come to break one, and one in few rows is cheap to substitute.
            let cost = |(variable, _): &&(u32, Integer)| match bland {
                true => (false, 0, *variable),
                false => {
                    let is_bounded = self.variables[*variable as usize].bounds.iter().any(Option::is_some);
                    (is_bounded, index.rows.get(*variable as usize).map_or(0, Vec::len), u32::MAX - *variable)
                }
            };
            let Some((entering, entry)) = movable.min_by_key(cost) else { return Ok(Some(self.blockers(row, side))) };
            let entering = *entering;
            let step = self.step_to_bound(row, side, entry).unwrap_or_default();
            self.shift(entering, &step);
            self.pivot(row, entering);
        }
        Ok(None)
    }

    /// The row of a basic variable that is out of bounds, and the side. Those within bounds are cleared of suspicion.
    fn breached_suspect(&mut self, bland: bool) -> Option<(usize, usize)> {
        let Index { suspects, is_suspect, work, .. } = self.index.as_deref_mut()?;
        *work += suspects.len() as u64;
        let mut best = None;
        suspects.retain(|&variable| {
            let state = self.variables.get(variable as usize);
            let breach = state.and_then(|state| Some((state.row?, state.breach()?)));
            if let Some((row, side)) = breach {
                let rank = (if bland { 0 } else { self.definitions[row].entries.len() }, variable, row, side);
                best = Some(best.map_or(rank, |best| rank.min(best)));
            }
            is_suspect[variable as usize] = breach.is_some();
            breach.is_some()
        });
        best.map(|(.., row, side)| (row, side))
    }
}
