//! The parts that one entry of `parts` stands for: itself, or one for each index of its `for`.

use std::borrow::Cow;

use pacti_core::Rational;
use pacti_core::syntax::{Constant, Repeat, Scope, names_in};

use crate::place::Text;
use crate::stage::check::{Setting, Use};
use crate::table::Table;
use crate::{Design, Error, Part};

/// One part or operand of a definition, after expansion.
pub(crate) struct Member<'m> {
    /// As in `cell[3]`, if it is one of several.
    pub(crate) name: Cow<'m, Text>,
    pub(crate) used: Use<'m>,
    /// What its `wires` and `params` may use.
    pub(crate) scope: Cow<'m, Scope<'m>>,
    /// The name and the value of its index.
    index: Option<(&'m str, i64)>,
}

impl Member<'_> {
    /// `error`, saying which of the repeated parts it is about.
    pub(crate) fn blame(&self, error: Error) -> Error {
        match self.index {
            Some((index, value)) => error.ending_in(&format!(" (in {}, at {index} = {value})", self.name.quoted())),
            None => error,
        }
    }
}

/// All that one written part or operand stands for.
pub(crate) struct Members<'m> {
    name: &'m Text,
    part: &'m Part,
    outer: &'m Scope<'m>,
    /// The values that users of the system give to its parameters.
    passed: Vec<(&'m str, &'m Constant)>,
    repetition: Option<Repetition<'m>>,
}

struct Repetition<'m> {
    repeat: Repeat,
    /// Each index as a number, for a scope to borrow.
    indices: Vec<Rational>,
    /// The table that has a row for each part.
    table: Option<&'m Table>,
}

impl<'m> Members<'m> {
    /// Those of `part`, which is called `name` in a definition with this `setting` and so the scope `outer`.
    pub(crate) fn new(
        design: &'m Design,
        name: &'m Text,
        part: &'m Part,
        setting: &'m Setting,
        outer: &'m Scope<'m>,
    ) -> Result<Self, Error> {
        let passed = setting.passed_to(design, name.as_str(), part);
        let mut members = Self { name, part, outer, passed, repetition: None };
        let Some(written) = &part.repeat else { return Ok(members) };
        let repeat = Repeat::parse(written.as_str(), outer).map_err(|error| Error::syntax(written, &error))?;
        if let Some(stray) = members.singled_out().find(|index| !repeat.range.contains(index)) {
            let [first, last] = [repeat.range.start(), repeat.range.end()];
            let message = format!("a value is given to `{name}[{stray}]`, and the indices are {first}..{last}");
            return Err(Error::invalid(written, message));
        }
        let indices = repeat.range.clone().map(Rational::from).collect();
        let table =
            design.tables.iter().map(AsRef::as_ref).find(|table| has_row_for_each(design, table, part, &repeat));
        members.repetition = Some(Repetition { repeat, indices, table });
        Ok(members)
    }

    pub(crate) fn len(&self) -> usize {
        self.repetition.as_ref().map_or(1, |repetition| repetition.indices.len())
    }

    /// Whether all give their parameters the same values, so that what holds of the first holds of each.
    pub(crate) fn are_alike(&self) -> bool {
        let Some(Repetition { repeat, .. }) = &self.repetition else { return true };
        let mut names = self.part.params.iter().flat_map(|(_, value)| names_in(value.as_str()));
        !names.any(|name| name == repeat.index) && self.singled_out().next().is_none()
    }

    /// The indices of the parts that are given a value of their own.
    fn singled_out(&self) -> impl Iterator<Item = i64> {
        let written = self.part.params.iter().map(|(path, _)| path.as_str());
        written.chain(self.passed.iter().map(|&(path, _)| path)).filter_map(|path| split_index(path).0)
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Member<'_>> {
        (0..self.len()).map(|position| self.member(position))
    }

    /// One for each set of values: the first alone, if they [are alike](Self::are_alike).
    pub(crate) fn distinct(&self) -> impl Iterator<Item = Member<'_>> {
        self.iter().take(if self.are_alike() { 1 } else { usize::MAX })
    }

    fn member(&self, position: usize) -> Member<'_> {
        let Some(Repetition { repeat, indices, table }) = &self.repetition else {
            let used = Use::new(self.part, &self.passed, None);
            return Member { name: Cow::Borrowed(self.name), used, scope: Cow::Borrowed(self.outer), index: None };
        };
        let index = repeat.range.start() + position as i64;
        let label = table.and_then(|table| table.label(usize::try_from(index).ok()?));
        let mut scope = self.outer.clone();
        scope.define(&repeat.index, &indices[position]);
        Member {
            name: Cow::Owned(self.name.standing_for(&format!("{}[{index}]", self.name)).with_row(label)),
            used: Use::new(self.part, &self.passed, Some(index)),
            scope: Cow::Owned(scope),
            index: Some((&repeat.index, index)),
        }
    }
}

/// Whether the part with the index `k` is that of row `k`: it reads a cell of that row, or the rows are what it counts.
fn has_row_for_each(design: &Design, table: &Table, part: &Part, repeat: &Repeat) -> bool {
    let table_name = table.name.as_str();
    let is_column = |name: &str| name.strip_prefix(table_name).is_some_and(|rest| rest.starts_with('.'));
    let reads_its_row = part.params.iter().any(|(_, value)| {
        let mut columns = names_in(value.as_str()).filter(|name| is_column(name));
        columns.any(|column| value.as_str().contains(&format!("{column}[{}]", repeat.index)))
    });
    let Some(&Constant::Table { rows }) = design.globals().shared.constants.get(table_name) else { return false };
    let names_it = part.repeat.iter().flat_map(|text| names_in(text.as_str())).any(|name| name == table_name);
    reads_its_row || (names_it && repeat.range == (1..=rows as i64))
}

/// The index and the rest of a path such as `[3].gain`, which sets a parameter of just one of some repeated parts.
pub(crate) fn split_index(path: &str) -> (Option<i64>, &str) {
    let split = || {
        let (index, rest) = path.strip_prefix('[')?.split_once("].")?;
        Some((Some(index.parse().ok()?), rest))
    };
    split().unwrap_or((None, path))
}
