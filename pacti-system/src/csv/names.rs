//! Which columns are wanted, and which headings stand for them.

use pacti_core::Modes;
use pacti_core::syntax::is_name;
use pacti_core::units::Units;
use rustc_hash::{FxHashMap, FxHashSet};

use super::units::{split_brackets, split_unit, unit_spelt};
use super::words::{is_unit, looks_numeric, truth};

/// What the cells of a column should be.
#[derive(Debug, Clone)]
pub enum Holds {
    /// Plain numbers.
    Numbers,
    /// Numbers, each of which may have a unit.
    Quantities,
    /// Truth values, in words or as 0 and 1.
    Truths,
    /// The names of these modes.
    Modes(Modes),
    /// Quantities or text, as in a design's table.
    Anything,
}

impl Holds {
    /// Whether `cell` is a word that is a value here.
    pub(super) fn has_word(&self, cell: &str) -> bool {
        match self {
            Self::Truths => truth(cell).is_some(),
            Self::Modes(modes) => modes.number_of(cell).is_some(),
            Self::Numbers | Self::Quantities | Self::Anything => false,
        }
    }

    /// Whether `cell` looks like a value.
    pub(super) fn takes(&self, cell: &[u8]) -> bool {
        looks_numeric(cell) || matches!(self, Self::Anything) || self.has_word(&String::from_utf8_lossy(cell))
    }
}

/// What is asked of a column.
#[derive(Debug, Clone)]
pub struct Wanted {
    /// Whether a line must name it to be the header.
    pub is_required: bool,
    /// What its cells should be.
    pub holds: Holds,
}

/// Matches headings to the names that are wanted.
#[derive(Debug)]
pub struct Names {
    wanted: FxHashMap<String, Wanted>,
    /// Each name under its spelling in lower case, unless two share that.
    folded: FxHashMap<String, Option<String>>,
    /// Names, and the headings that the user gave for them.
    chosen: Vec<(String, String)>,
    /// The units that are known besides the common ones, if any column is converted.
    units: Option<Units>,
    /// Whether these are names of a design's table, whose headings may be phrases and have any unit.
    is_of_table: bool,
}

impl Names {
    /// The columns of a log. `chosen` has names with the headings that the user gave for them.
    pub fn of_log(wanted: Vec<(String, Wanted)>, chosen: &[(String, String)], units: Option<Units>) -> Self {
        let mut folded = FxHashMap::default();
        for (name, _) in &wanted {
            folded.entry(name.to_lowercase()).and_modify(|known| *known = None).or_insert(Some(name.clone()));
        }
        Self { wanted: wanted.into_iter().collect(), folded, chosen: chosen.to_vec(), units, is_of_table: false }
    }

    /// The columns of a design's table. With no names, the header is told by its shape.
    pub(crate) fn of_table<'n>(names: impl IntoIterator<Item = &'n str>, units: &Units) -> Self {
        let wanted = |name: &str| (name.to_owned(), Wanted { is_required: true, holds: Holds::Anything });
        Self { is_of_table: true, ..Self::of_log(names.into_iter().map(wanted).collect(), &[], Some(units.clone())) }
    }

    /// If these are of a table, the names that want each of `headings` as it is written.
    pub(super) fn widened_to(&self, headings: &[String]) -> Option<Self> {
        let units = self.units.as_ref().filter(|_| self.is_of_table)?;
        Some(Self::of_table(headings.iter().map(String::as_str).filter(|heading| !heading.is_empty()), units))
    }

    pub(super) fn is_of_table(&self) -> bool {
        self.is_of_table
    }

    pub(super) fn wanted(&self, name: &str) -> Option<&Wanted> {
        self.wanted.get(name)
    }

    pub(super) fn required(&self) -> impl Iterator<Item = &String> {
        self.wanted.iter().filter(|(_, wanted)| wanted.is_required).map(|(name, _)| name)
    }

    pub(super) fn is_chosen(&self, heading: &str) -> bool {
        self.chosen.iter().any(|(_, chosen)| chosen == heading)
    }

    /// Whether `text` is a unit in common use, or one that can be converted.
    pub(super) fn is_unit(&self, text: &str) -> bool {
        let can_be_a_value = text == "N/A" || text.bytes().all(|byte| byte.is_ascii_digit());
        is_unit(text) || (!can_be_a_value && self.units.as_ref().is_some_and(|units| unit_spelt(text, units).is_some()))
    }

    /// The name and the unit in `heading`, if it has a unit.
    pub(super) fn split_unit<'h>(&self, heading: &'h str) -> Option<(&'h str, &'h str)> {
        split_unit(heading, |unit| self.is_unit(unit))
    }

    /// The wanted name that `text` spells, exactly or in another case.
    fn spelt(&self, text: &str) -> Option<&str> {
        let exact = self.wanted.get_key_value(text).map(|(name, _)| name.as_str());
        exact.or_else(|| self.folded.get(&text.to_lowercase())?.as_deref())
    }

    /// The wanted name that `heading` spells once its unit is left out.
    fn spelt_with_unit(&self, heading: &str) -> Option<&str> {
        let name = self.split_unit(heading).map(|(name, _)| name);
        if !self.is_of_table {
            return self.spelt(name?);
        }
        let name = name.or_else(|| Some(split_brackets(heading)?.0)).unwrap_or(heading);
        self.spelt(&as_name(name)).or_else(|| self.spelt(&as_name(heading)))
    }

    /// For each heading, the wanted name that it stands for, or else itself; but nothing if that name has a chosen column.
    pub(super) fn resolve(&self, headings: &[String]) -> Vec<String> {
        let exact: FxHashSet<&str> = headings.iter().map(String::as_str).collect();
        let without_unit: FxHashSet<&str> = headings.iter().filter_map(|heading| self.spelt(heading)).collect();
        let name = |heading: &String| {
            if let Some((name, _)) = self.chosen.iter().find(|(_, chosen)| chosen == heading) {
                return name.clone();
            }
            // A looser match gives way to a closer one in another column.
            let found = match self.spelt(heading) {
                Some(name) => Some(name).filter(|name| !exact.contains(name)),
                None => self.spelt_with_unit(heading).filter(|name| !without_unit.contains(name)),
            };
            let name = found.unwrap_or(heading);
            if self.chosen.iter().any(|(taken, _)| taken == name) { String::new() } else { name.to_owned() }
        };
        headings.iter().map(name).collect()
    }
}

/// `phrase` as a name that a constraint can spell: its words joined by `_`, with another in front of a digit.
pub(crate) fn as_name(phrase: &str) -> String {
    let is_in_word = |c: char| c == '_' || (c.is_alphanumeric() && is_name(&format!("x{c}")));
    let words: Vec<&str> = phrase.split(|c| !is_in_word(c)).filter(|word| !word.is_empty()).collect();
    let name = words.join("_");
    if name.starts_with(char::is_numeric) { format!("_{name}") } else { name }
}
