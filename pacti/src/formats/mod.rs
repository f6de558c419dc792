//! Contracts, designs and results as the text of other programs.

mod compliance;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod markup;
mod read;
mod save;
mod smtlib;
pub(crate) mod table;

pub use json::{ToJson, ToWarnedJson};
#[doc(inline)]
pub use pacti_system::csv::decode_stream;
pub use read::ReadOptions;
pub use save::{FileFormat, write_contracts};
