//! Setting results as text.

use std::path::Path;

use pacti::{Explanation, Margin};

use crate::output::Palette;

/// One long cell does not widen its whole column beyond this.
const WIDEST: usize = 60;

/// How text is set: for a person at a terminal or a pipe, or exactly and plainly for a file.
#[derive(Clone, Copy)]
pub(crate) struct Look {
    pub(crate) palette: Palette,
    pub(crate) exact: bool,
}

impl Look {
    pub(crate) fn of(file: Option<&Path>) -> Self {
        Self { palette: Palette::for_result(file), exact: file.is_some() }
    }

    /// Shows a result. Those of `pacti` print their numbers in full under `{:#}`, and may shorten them under `{}`.
    pub(crate) fn show(self, result: &impl std::fmt::Display) -> String {
        if self.exact { format!("{result:#}") } else { result.to_string() }
    }

    /// The run that `remark` is about, as an indented table.
    pub(crate) fn trace(self, remark: &pacti::Remark) -> Option<String> {
        remark.trace_table(self.exact).map(|table| format!("    {}", table.replace('\n', "\n    ")))
    }

    pub(crate) fn amount(self, number: &pacti::Rational, unit: Option<&pacti::Unit>) -> String {
        pacti::show_amount(number, unit, self.exact)
    }

    /// An approximate value has no digits worth giving in full.
    pub(crate) fn value(self, var: &pacti::Var, value: &pacti::Value) -> String {
        var.show_as(value, self.exact && !matches!(value, pacti::Value::Approximate(_)))
    }
}

/// Rows as lines, in columns. Cells may be painted. A column with nothing in it takes no room.
pub(crate) fn table<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let width = |cell: &String| anstream::adapter::strip_str(cell).map(|piece| piece.chars().count()).sum::<usize>();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| width(&row[column])).max().unwrap_or(0).min(WIDEST));
    let line = |row: &[String; N]| {
        let cells = row
            .iter()
            .zip(widths)
            .filter(|(_, wanted)| *wanted > 0)
            .map(|(cell, wanted)| format!("{cell}{}", " ".repeat(wanted.saturating_sub(width(cell)))));
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// A line for each guarantee that has a margin.
pub(crate) fn margins(margins: &[Margin], look: Look) -> Vec<String> {
    let row = |margin: &Margin| {
        Some([format!("  margin {}", margin.amount(look.exact)?), format!("on {}", margin.term.term)])
    };
    table(&margins.iter().filter_map(row).collect::<Vec<_>>())
}

/// `answer`, and after a blank line its explanation if it has one.
pub(crate) fn explained(answer: String, explanation: Option<&Explanation>, look: Look) -> String {
    match explanation {
        Some(explanation) => format!("{answer}\n\n{}", look.show(explanation)),
        None => answer,
    }
}
