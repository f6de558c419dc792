//! Between terms over named variables and the kernel's rows over numbered columns.

use pacti_core::number::Integer;
use pacti_core::{Behaviour, Rational, Var};
use rustc_hash::FxHashMap;

use crate::Linear;
use crate::flag::value_at;
use crate::kernel::{Column, Entries, Row};
use crate::linear::Coefficients;

/// The variables of one operation, numbered in order of first mention.
pub(crate) struct Space<'a> {
    columns: FxHashMap<&'a Var, Column>,
    vars: Vec<&'a Var>,
}

impl<'a> Space<'a> {
    /// A space with room for the variables of about this many terms.
    pub(crate) fn new(terms: usize) -> Self {
        let room = terms + 2;
        Self { columns: FxHashMap::with_capacity_and_hasher(room, Default::default()), vars: Vec::with_capacity(room) }
    }

    /// The space of all the terms in `lists`, and their rows in that order.
    pub(crate) fn of(lists: &[&'a [Linear]]) -> (Self, Vec<Row>) {
        let count = lists.iter().map(|terms| terms.len()).sum();
        let mut space = Self::new(count);
        let mut rows = Vec::with_capacity(count);
        lists.iter().for_each(|terms| rows.extend(terms.iter().map(|term| space.row(term))));
        (space, rows)
    }

    pub(crate) fn len(&self) -> usize {
        self.vars.len()
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = &'a Var> {
        self.vars.iter().copied()
    }

    #[inline]
    fn column(&mut self, var: &'a Var) -> Column {
        self.columns.get(var).copied().unwrap_or_else(|| self.add(var))
    }

    #[inline(never)]
    fn add(&mut self, var: &'a Var) -> Column {
        let column = self.vars.len() as Column;
        self.columns.insert(var, column);
        self.vars.push(var);
        column
    }

    /// The coefficients by column. A variable that is new to the space gets the next column.
    #[inline]
    pub(crate) fn entries(&mut self, coefficients: &'a [(Var, Integer)]) -> Entries {
        let mut entry = |(var, value): &'a (Var, Integer)| (self.column(var), value.clone());
        // Most terms have one or two variables. Those are built in place, with no test for room and no general sort.
        let unused = (0, Integer::ZERO);
        match coefficients {
            [only] => return Entries::from_buf_and_len([entry(only), unused.clone(), unused], 1),
            [first, second] => {
                let first = entry(first);
                let second = entry(second);
                let ordered = if first.0 < second.0 { [first, second, unused] } else { [second, first, unused] };
                return Entries::from_buf_and_len(ordered, 2);
            }
            _ => {}
        }
        let mut entries = Entries::with_capacity(coefficients.len());
        coefficients.iter().for_each(|coefficient| entries.push(entry(coefficient)));
        if !entries.is_sorted_by_key(|&(column, _)| column) {
            entries.sort_unstable_by_key(|&(column, _)| column);
        }
        entries
    }

    #[inline]
    pub(crate) fn row(&mut self, term: &'a Linear) -> Row {
        Row { entries: self.entries(term.whole_coefficients()), bound: term.bound().clone(), relation: term.relation() }
    }

    /// `row` as a derived term, which has no written scale.
    pub(crate) fn term(&self, row: Row) -> Linear {
        let named = |(column, value): (Column, Integer)| (self.vars[column as usize].clone(), value);
        let mut coefficients: Coefficients = row.entries.into_iter().map(named).collect();
        coefficients.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        Linear::normal(coefficients, row.relation, row.bound, None)
    }

    pub(crate) fn behaviour(&self, point: Vec<Rational>) -> Behaviour {
        self.vars().zip(point).map(|(var, number)| (var.clone(), value_at(var, number))).collect()
    }
}
