//! `[table]` in a design file: each name has the path of a file, or a list for each column.

use super::schema::Schema;
use super::tree::{Node, Value};
use super::write::Item;
use crate::place::Text;
use crate::table::{Cell, Column, Declared, Table};

impl Schema<'_> {
    pub(super) fn tables(&mut self, node: Option<&Node>) -> Vec<(Text, Declared)> {
        let source = self.source;
        let mut tables = Vec::new();
        for (name, node) in self.faults.take(source.entries(node, "tables by name")).unwrap_or_default() {
            let declared = match &node.value {
                Value::String(path) => Some(Declared::File(source.text(path, &node.span))),
                Value::Table(table) => {
                    let columns = table.entries.iter().map(|(heading, cells)| self.column(source.key(heading), cells));
                    columns.collect::<Option<_>>().map(Declared::Columns)
                }
                _ => self.faults.take(Err(source.expected("a file name in quotes, or a list for each column", node))),
            };
            tables.extend(declared.map(|declared| (source.key(name), declared)));
        }
        tables
    }

    fn column(&mut self, heading: Text, node: &Node) -> Option<Column> {
        let source = self.source;
        let cell = |node: &Node| match &node.value {
            Value::Number(text) | Value::String(text) => Ok(Cell::new(text)),
            _ => Err(source.expected("a number, or a quantity or a text in quotes", node)),
        };
        let cells = source.list(node, "cell").and_then(|cells| cells.iter().map(cell).collect());
        Some(Column { heading, cells: self.faults.take(cells)? })
    }
}

/// The columns of `table`, written out.
pub(super) fn written(table: &Table) -> Item {
    let cells = |column: &Column| Item::List(column.cells.iter().map(|cell| Item::value(&cell.text)).collect());
    Item::table(table.columns.iter().map(|column| (&column.heading, cells(column))))
}
