//! A run as a table for a person, and as a log.

use std::collections::BTreeSet;
use std::fmt::Write;

use pacti_core::{Behaviour, Value, Var};

use super::Violation;

/// How many wires a table shows.
const COLUMNS: usize = 8;
/// How many steps of a long run a table shows at its start, and how many at its end.
const FIRST_STEPS: usize = 3;
const LAST_STEPS: usize = 12;

impl Violation {
    /// The [trace](Self::trace) as a log that a [monitor](crate::monitor) reads: a header, and a row for each step,
    /// with exact numbers. The header gives units, and modes go by name. None if there is no trace.
    pub fn trace_to_csv(&self) -> Option<String> {
        let wires = wires(self.trace.first().map(|_| &self.trace)?);
        // A name has no quote, but an index in it may have a comma.
        let heading = |wire: &&Var| match wire.heading() {
            heading if heading.contains(',') => format!("\"{heading}\""),
            heading => heading,
        };
        let mut csv = wires.iter().map(heading).collect::<Vec<_>>().join(",") + "\n";
        for step in &self.trace {
            let cell = |wire: &&Var| match step.get(wire) {
                // A log has no mark for a number that is only near.
                Some(Value::Approximate(number)) => wire.cell(&number.clone().into(), true),
                value => value.map(|value| wire.cell(value, true)).unwrap_or_default(),
            };
            let _ = writeln!(csv, "{}", wires.iter().map(cell).collect::<Vec<_>>().join(","));
        }
        Some(csv)
    }
}

fn wires(trace: &[Behaviour]) -> BTreeSet<&Var> {
    trace.iter().flat_map(|step| step.iter().map(|(wire, _)| wire)).collect()
}

/// A row for each step and a column for each wire, those of `focus` first. The middle of a long run is left out
/// unless the table is `exact`.
pub(crate) fn table(trace: &[Behaviour], focus: &[Var], exact: bool) -> String {
    let all = wires(trace);
    let mut shown: Vec<&Var> = focus.iter().filter(|wire| all.contains(wire)).take(COLUMNS).collect();
    shown.extend(all.iter().filter(|wire| !focus.contains(wire)).take(COLUMNS - shown.len()));

    let mut rows = vec![std::iter::once("step".to_owned()).chain(shown.iter().map(|wire| wire.heading())).collect()];
    let is_long = !exact && trace.len() > FIRST_STEPS + LAST_STEPS + 1;
    let left_out = if is_long { FIRST_STEPS..trace.len() - LAST_STEPS } else { 0..0 };
    for (step, values) in trace.iter().enumerate() {
        let cell = |wire: &&Var| values.get(wire).map(|value| wire.cell(value, exact)).unwrap_or_default();
        if !left_out.contains(&step) {
            rows.push(std::iter::once(step.to_string()).chain(shown.iter().map(cell)).collect::<Vec<_>>());
        } else if step == left_out.start {
            rows.push(vec!["…".to_owned()]);
        }
    }

    let width = |column: usize| rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = (0..=shown.len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}")).collect::<Vec<_>>().join("  ")
    };
    let mut lines: Vec<String> = rows.iter().map(line).collect();
    match all.len() - shown.len() {
        0 => {}
        1 => lines.push("and 1 more wire".to_owned()),
        more => lines.push(format!("and {more} more wires")),
    }
    lines.join("\n")
}
