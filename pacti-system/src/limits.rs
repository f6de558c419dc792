//! How large a design may be. Past a limit, work is refused before it starts.

use crate::place::Text;
use crate::{Error, ErrorKind};

/// Bytes in one file.
pub(crate) const FILE_BYTES: usize = 128 << 20;
/// Tables and lists inside each other in one file.
pub(crate) const TABLE_DEPTH: usize = 32;
/// Files that include each other in a chain, and definitions that use each other in a chain.
pub(crate) const DEPTH: usize = 100;
/// Parts of a flattened system, operands of an expanded operation, and sets of parameter values.
pub(crate) const PARTS: u64 = 1_000_000;
/// Ports, coefficients and words of names in a flattened system.
pub(crate) const WEIGHT: u64 = 50_000_000;
/// Names that one list stands for, and constraints that the `for`s of one list stand for.
pub(crate) const REPEATS: usize = 1_000_000;
/// Errors that are listed at once.
pub(crate) const LISTED_ERRORS: usize = 20;
/// Rows of one table of values.
pub(crate) const TABLE_ROWS: usize = 1_000_000;
/// Cells in all of a design's tables of values.
pub(crate) const TABLE_CELLS: usize = 2_000_000;

/// The error for the definition `name`, which passes [`PARTS`] at the text `blamed`.
pub(crate) fn too_many_parts(name: &Text, blamed: &Text) -> Error {
    let message = format!("`{name}` is too large: it may have at most {PARTS} parts after flattening");
    Error::at(ErrorKind::Limit, blamed, message)
}

/// The error for the system `name`, which passes [`WEIGHT`] at the text `blamed`.
pub(crate) fn too_heavy(name: &Text, blamed: &Text) -> Error {
    let message =
        format!("`{name}` is too large: it may have at most {WEIGHT} ports and coefficients after flattening");
    Error::at(ErrorKind::Limit, blamed, message)
}
