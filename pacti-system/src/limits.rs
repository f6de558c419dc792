//! How large a design may be. Past a limit, work is refused before it starts.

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
/// Errors that are listed at once.
pub(crate) const LISTED_ERRORS: usize = 20;
/// Rows of one table of values.
pub(crate) const TABLE_ROWS: usize = 1_000_000;
/// Cells in all of a design's tables of values.
pub(crate) const TABLE_CELLS: usize = 2_000_000;
