//! Files in CSV, as instruments, programs and spreadsheets save them. Logs and a design's tables are both read here.
//!
//! [`Rows`] reads cells, and knows nothing of contracts. What could be read in two ways is refused or noted, and every
//! line that is not a row is counted.

mod datum;
mod decimal;
mod decode;
mod header;
mod names;
mod numbers;
mod records;
mod row_names;
mod rows;
mod skipped;
mod units;
mod words;

use pacti_core::Undecided;

pub use datum::{Datum, quoted};
pub use decimal::Decimal;
pub use decode::decode_stream;
pub(crate) use names::as_name;
pub use names::{Holds, Names, Wanted};
pub use numbers::DecimalMark;
pub use rows::{Column, Layout, Rows};
pub use skipped::{SkipReason, Skipped};
pub use units::{split_brackets, split_quantity, split_unit, unit_spelt};
pub use words::truth;

/// Why a file or a cell cannot be read. A message names the file and the line.
#[derive(Debug, Clone)]
pub enum Fault {
    /// The file is at fault.
    Invalid {
        /// The cause.
        message: String,
        /// What to do about it.
        help: Option<String>,
    },
    /// A number's mark may be the decimal one, or may group thousands.
    Ambiguous(String),
    /// The budget is spent.
    Stopped(Undecided),
}

impl Fault {
    fn invalid(message: String) -> Self {
        Self::Invalid { message, help: None }
    }
}
