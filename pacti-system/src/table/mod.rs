//! A table of a design: rows of values under named columns, each of which constraints read as an array.
//!
//! A table keeps its cells as text, with each number of a file respelt as a constraint has it. So one from a file, one
//! that is written out in a design and one from memory are all alike, and each can be saved. A cell gets its meaning
//! in [`constants`], once the design's own units are known.

mod constants;
mod file;

use std::borrow::Cow;
use std::path::PathBuf;

use pacti_core::Rational;
use pacti_core::syntax::{round_numbers, why_not_a_name};
use rustc_hash::FxHashSet;

use crate::csv::split_quantity;
use crate::limits::{TABLE_CELLS, TABLE_ROWS};
use crate::place::Text;
use crate::{Design, Error, ErrorKind};

/// The heading of the column that labels rows, in any case.
const LABELS: &str = "name";

/// What `[table]` says of one name.
pub(crate) enum Declared {
    /// The path of a file in CSV, as it was written.
    File(Text),
    Columns(Vec<Column>),
}

/// One entry of `[table]`.
#[derive(Debug, Clone)]
pub(crate) struct Table {
    pub(crate) name: Text,
    /// They are equally long, and no two have one heading.
    pub(crate) columns: Vec<Column>,
    /// The file that it was read from, and the line of each row.
    source: Option<(PathBuf, Vec<u64>)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Column {
    /// It has the unit, if there is one.
    pub(crate) heading: Text,
    pub(crate) cells: Vec<Cell>,
}

#[derive(Debug, Clone)]
pub(crate) struct Cell {
    pub(crate) text: Box<str>,
    /// Why the file's reader could not tell its value, with the place.
    doubt: Option<Box<str>>,
}

impl Cell {
    pub(crate) fn new(text: &str) -> Self {
        Self { text: text.into(), doubt: None }
    }

    /// Its number, and the text after that, which is empty or may be a unit.
    fn split(&self) -> Option<(Rational, &str)> {
        let text = self.text.trim();
        let (number, unit) = split_quantity(text).unwrap_or((text, ""));
        Some((number.replace('−', "-").parse().ok()?, unit))
    }
}

impl Column {
    fn has_labels(&self) -> bool {
        self.heading.as_str().eq_ignore_ascii_case(LABELS)
    }
}

impl Table {
    pub(crate) fn new(name: Text, columns: Vec<Column>) -> Result<Self, Error> {
        let why_not = why_not_a_name(name.as_str())
            .or_else(|| name.as_str().contains(['[', '\'']).then_some("that of a table has no index and no `'`"));
        if let Some(why) = why_not {
            return Err(Error::invalid(&name, format!("`{name}` cannot name a table: {why}")));
        }
        let Some(first) = columns.first() else {
            return Err(Error::invalid(&name, format!("the table `{name}` has no columns")));
        };
        let mut headings = FxHashSet::default();
        for Column { heading, cells } in &columns {
            if !headings.insert(heading.as_str()) {
                return Err(Error::invalid(heading, format!("the table `{name}` has two columns `{heading}`")));
            }
            if cells.len() != first.cells.len() {
                let lengths =
                    format!("`{}` has {} and `{heading}` has {}", first.heading, first.cells.len(), cells.len());
                return Err(Error::invalid(
                    heading,
                    format!("the columns of `{name}` need as many cells, but {lengths}"),
                ));
            }
        }
        check_size(&name, first.cells.len(), first.cells.len() * columns.len())?;
        Ok(Self { name, columns, source: None })
    }

    fn rows(&self) -> usize {
        self.columns[0].cells.len()
    }

    fn cells(&self) -> usize {
        self.rows() * self.columns.len()
    }

    /// What the column `name` calls `row`, which is counted from one.
    pub(crate) fn label(&self, row: usize) -> Option<&str> {
        let labels = self.columns.iter().find(|column| column.has_labels())?;
        Some(&*labels.cells.get(row.checked_sub(1)?)?.text).filter(|label| !label.is_empty())
    }

    /// Rounds each number to so many significant digits. One that is whole and has no unit may count, and so stays.
    pub(crate) fn round(&mut self, digits: u32) {
        for cell in self.columns.iter_mut().filter(|column| !column.has_labels()).flat_map(|column| &mut column.cells) {
            let Some((number, unit)) = cell.split() else { continue };
            if number.is_integer() && unit.is_empty() {
                continue;
            }
            if let Cow::Owned(rounded) = round_numbers(&number.to_string(), digits) {
                cell.text = (rounded + unit).into();
            }
        }
    }
}

/// Refuses the table `name` if it has too many `rows`, or if the design would have too many `cells` with it.
fn check_size(name: &Text, rows: usize, cells: usize) -> Result<(), Error> {
    let limit = if rows > TABLE_ROWS {
        format!("a table may have at most {TABLE_ROWS} rows")
    } else if cells > TABLE_CELLS {
        format!("the tables of a design may have at most {TABLE_CELLS} cells")
    } else {
        return Ok(());
    };
    Err(Error::at(ErrorKind::Limit, name, format!("`{name}` is too large: {limit}")))
}

impl Design {
    /// Adds the table `name`, or replaces the one of that name.
    ///
    /// Each column is a heading, which may give a unit, and its cells. A cell is a number, a quantity such as
    /// `120 mA`, or any other text, which is an error only where a constraint uses it.
    ///
    /// ```
    /// let mut design = pacti_system::Design::new();
    /// design.set_table("loads", [("name", ["processor", "radio"]), ("running [mA]", ["120", "0.35 A"])])?;
    /// design.set_table("taps", [("h", [0.25, 0.5, 0.25])])?;
    /// # Ok::<(), pacti_system::Error>(())
    /// ```
    pub fn set_table<H: AsRef<str>, C: IntoIterator<Item: ToString>>(
        &mut self,
        name: &str,
        columns: impl IntoIterator<Item = (H, C)>,
    ) -> Result<&mut Self, Error> {
        let name = Text::new(name);
        let mut kept = Vec::new();
        let mut count = 0;
        for (heading, cells) in columns {
            // One row past the limit is enough to have a table refused.
            let cells: Vec<Cell> =
                cells.into_iter().take(TABLE_ROWS + 1).map(|cell| Cell::new(&cell.to_string())).collect();
            count += cells.len();
            check_size(&name, cells.len(), count)?;
            kept.push(Column { heading: Text::new(heading), cells });
        }
        self.put_table(Table::new(name, kept)?)?;
        self.history.is_edited = true;
        Ok(self)
    }

    /// Adds `table`, in place of any of its name.
    pub(crate) fn put_table(&mut self, table: Table) -> Result<(), Error> {
        let is_replaced = |other: &Table| other.name.value == table.name.value;
        let others: usize = self.tables.iter().filter(|other| !is_replaced(other)).map(|other| other.cells()).sum();
        check_size(&table.name, table.rows(), others + table.cells())?;
        match self.tables.iter().position(|other| is_replaced(other)) {
            Some(position) => self.tables[position] = table.into(),
            None => self.tables.push(table.into()),
        }
        self.forget_globals();
        Ok(())
    }
}
