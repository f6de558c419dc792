//! Design files and netlists of contracts, over any theory.
//!
//! A [`Design`] holds contracts as text and systems as parts and wires, with no theory chosen, so that
//! one file serves them all. A [`Library`] lowers what it is asked for, once for each set of parameter
//! values. A system becomes one flat [`Netlist`]: nesting is only naming. Composing each subsystem
//! first would be more modular, but a composition may have to choose among assumptions, and then the
//! way in which a design was grouped would change its verdict.
//!
//! ```
//! use pacti_core::Budget;
//! use pacti_poly::Poly;
//! use pacti_system::{Component, Design, Library, Part, System};
//!
//! let amp = Component::new().inputs(["i"]).outputs(["o"]).param("gain", 2);
//! let spec = Component::new().inputs(["x"]).outputs(["y"]);
//! let chain = System::new()
//!     .part("first", Part::of("amp").wire("i", "x").wire("o", "m"))
//!     .part("second", Part::of("amp").wire("i", "m").wire("o", "y").param("gain", 0.5));
//!
//! let mut design = Design::new(); // or Design::open("chain.toml")?
//! design.define("amp", amp.assume("|i| <= 2").guarantee("|o - gain*i| <= 0.01"))?;
//! design.define("spec", spec.assume("|x| <= 0.5").guarantee("|y - x| <= 0.02"))?;
//! design.define("chain", chain)?;
//!
//! let budget = Budget::default();
//! let mut library = Library::<Poly>::new(&design, &budget);
//! let (chain, spec) = (library.netlist("chain")?, library.contract("spec")?);
//! assert!(chain.verify(spec.contract(), &budget)?.verdict.holds());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod definition;
mod design;
mod error;
mod format;
mod instance;
mod library;
mod limits;
mod lineage;
mod netlist;
mod one_line;
mod overrides;
mod place;
mod reach;
mod suspect;

pub use definition::{Component, Definition, Operation, Part, System};
pub use design::{Design, Entry};
pub use error::{Error, ErrorKind, Note};
pub use format::{PythonContract, Reader, Row, write_python};
pub use instance::{Instance, Origin};
pub use library::Library;
#[doc(hidden)]
pub use library::{Demand, Needs};
pub use lineage::Lineage;
pub use netlist::{Netlist, Wire, canonical_order};
#[doc(hidden)]
pub use one_line::{OneLine, is_steering};
pub use pacti_core::syntax::round_numbers;
pub use place::Place;
