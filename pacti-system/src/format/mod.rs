//! The formats of design files: bytes to text, text to a tree with spans, the tree to definitions, and back.

mod answer;
mod json;
mod python_read;
mod python_write;
pub(crate) mod rounding;
mod schema;
mod tables;
mod text;
mod toml;
mod tree;
mod write;

use std::sync::Arc;

pub use python_read::{PythonEntry, PythonKind, PythonRow, PythonTerms};
pub use python_write::{PythonContract, Row, is_python_name, write_python};
pub(crate) use text::{clean, decode_text};

use crate::definition::Bindings;
use crate::faults::Faults;
use crate::place::{File, Text};
use crate::stage::audit::Gaps;
use crate::table::Declared;
use crate::{Note, Reader};
use schema::{Definitions, Schema};
use tree::{Source, Value};

/// What one file says.
#[derive(Default)]
pub(crate) struct Contents {
    pub(crate) includes: Vec<Text>,
    pub(crate) tables: Vec<(Text, Declared)>,
    pub(crate) params: Bindings,
    pub(crate) units: Bindings,
    /// In the order written.
    pub(crate) definitions: Definitions,
}

/// As much of `file` as can be read. What is wrong goes to `faults`, and what that leaves unknown to `gaps`.
pub(crate) fn read(
    file: &Arc<File>,
    reader: Reader,
    notes: &mut Vec<Note>,
    faults: &mut Faults,
    gaps: &mut Gaps,
) -> Contents {
    let source = Source(file);
    // After a slip in TOML or JSON itself the rest of the file is guesswork, so only the first is reported.
    let tree = if is_json(file) { json::parse(source) } else { toml::parse(source) };
    let contents = match tree {
        Err(error) => Err(error),
        Ok(root) => match &root.value {
            Value::List(items) => python_read::read(items, source, reader, notes)
                .map(|definitions| Contents { definitions, ..Contents::default() }),
            _ if answer::is_answer(&root) => answer::read(&root, source),
            _ => return Schema { source, faults }.design(&root, gaps),
        },
    };
    gaps.lacks_definitions |= contents.is_err();
    faults.take(contents).unwrap_or_default()
}

/// Whether the file starts as only JSON can, or is named as JSON and does not start as a design in TOML does.
fn is_json(file: &File) -> bool {
    let start = file.text.trim_start();
    let after_bracket = start.strip_prefix('[').map(str::trim_start);
    let starts_as_json = start.starts_with('{') || after_bracket.is_some_and(|rest| rest.starts_with(['{', ']']));
    let starts_as_toml =
        after_bracket.is_some_and(|rest| schema::SECTIONS.iter().any(|section| rest.starts_with(section)));
    let is_named_json = file.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    starts_as_json || (is_named_json && !starts_as_toml)
}
