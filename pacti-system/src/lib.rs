//! Design files and netlists of contracts, over any theory.
//!
//! A [`Design`] holds contracts as text and systems as parts and wires, with no theory chosen, so that
//! one file serves them all. A [`Library`] lowers what it is asked for, once for each set of parameter
//! values. A system becomes one flat [`Netlist`]: nesting is only naming. Composing each subsystem
//! first would be more modular, but a composition may have to choose among assumptions, and then the
//! way in which a design was grouped would change its verdict.

mod definition;
mod design;
mod error;
mod format;
mod instance;
mod library;
mod limits;
mod netlist;
mod place;

pub use definition::{Component, Definition, Operation, Part, System};
pub use design::{Design, Entry};
pub use error::{Error, ErrorKind, Note};
pub use format::{PythonContract, Reader, Row, decode_text, round_numbers, write_python};
pub use instance::{Instance, Origin};
pub use library::Library;
pub use netlist::{Netlist, Wire, canonical_order};
pub use place::Place;
