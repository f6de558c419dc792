//! Design files: bytes to text, text to a tree with spans, the tree to definitions, and back.

mod answer;
mod json;
mod python_read;
mod python_write;
mod reader;
mod rounding;
mod schema;
mod text;
mod toml;
mod tree;
mod write;

pub use python_write::{PythonContract, Row, write_python};
pub use reader::Reader;
