//! Contracts, designs and results as the text of other programs.

mod decode;
pub(crate) mod json;
mod junit;
pub(crate) mod markup;
mod read;
mod save;
mod smtlib;

pub use decode::decode_stream;
pub use json::{ToJson, ToWarnedJson};
pub use read::ReadOptions;
pub use save::{FileFormat, write_contracts};
