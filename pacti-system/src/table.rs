//! A table of a design: rows of values under named columns, each of which constraints read as an array.
//!
//! The other stages ask three things of a table: its `name`, the [label](Table::label) of a row, and
//! `add_constants(&self, &mut Shared)`, which adds `loads` and `loads.running` to what the whole design shares.
//! The last is called once, after `[units]` is known and before `[params]` is evaluated.

use crate::place::Text;

/// One entry of `[table]`.
#[derive(Debug, Clone)]
#[allow(dead_code, reason = "nothing reads `[table]` yet")]
pub(crate) struct Table {
    pub(crate) name: Text,
    /// The cells of the column `name`, if there is one.
    labels: Vec<String>,
}

impl Table {
    /// What the column `name` calls `row`, which is counted from one.
    #[allow(dead_code, reason = "nothing reads `[table]` yet")]
    pub(crate) fn label(&self, row: usize) -> Option<&str> {
        self.labels.get(row.checked_sub(1)?).map(String::as_str)
    }
}
