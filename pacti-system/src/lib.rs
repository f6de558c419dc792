//! Design files and netlists of contracts, over any theory.
//!
//! A [`Design`] holds contracts as text and systems as parts and wires, with no theory chosen, so that
//! one file serves them all. It reaches a theory through a row of stages, each a module of `stage`:
//!
//! | Stage | Gives | Finds |
//! |---|---|---|
//! | `read` | A [`Design`], from the [`Files`] of a [`Reader`] | Bad TOML or JSON, unknown keys, wrong types, bad includes |
//! | `resolve` | The definition behind each name | Unknown names, circles, what is too deep |
//! | `expand` | The names that a range stands for, and the parts that a `for` does | Bad indices, what is too many |
//! | `check` | Values for parameters, ports with sorts and units, and each system's wires | Bad values, unknown ports, two sorts, dimensions or drivers on a wire |
//! | `flatten` | One list of parts, with a name for every private wire | What is too large |
//! | `lower` | An [`Instance`] or a [`Netlist`] in a theory | Bad constraints, what the theory cannot hold, operations that fail |
//!
//! A [`Library`] takes what it is asked for through the last five, once for each set of parameter values. If the
//! text is at fault, the [`Error`] has [all](Error::all) the faults that can be found with no theory, those in
//! constraints included. [`Design::validate`] finds them for a whole design.
//!
//! A system becomes one flat [`Netlist`]: nesting is only naming. Composing each subsystem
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
//! let chain = library.netlist("chain")?;
//! let spec = library.contract("spec")?;
//! assert!(chain.verify(spec.contract(), &budget)?.verdict.holds());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// For Pacti's own crates, and no part of the stable interface.
mod constraint;
#[doc(hidden)]
pub mod csv;
mod definition;
mod design;
mod encoding;
mod error;
mod faults;
mod format;
mod history;
mod instance;
mod limits;
mod lineage;
mod netlist;
mod one_line;
mod origin;
mod overrides;
mod parameters;
mod place;
mod reach;
mod ready;
mod requirements;
mod stage;
mod suspect;
mod table;
mod timing;
mod underline;
mod unitless;
mod unknown;

pub use constraint::Constraint;
pub use definition::{Component, Definition, Operation, Part, System};
pub use design::{Design, Entry};
pub use error::{Error, ErrorKind, Note};
pub use format::{PythonContract, Row, write_python};
// For `pacti-py` alone.
#[doc(hidden)]
pub use format::{PythonEntry, PythonKind, PythonRow, PythonTerms, is_python_name};
pub use instance::Instance;
pub use netlist::{Netlist, Wire, canonical_order};
pub use origin::Origin;
pub use pacti_core::syntax::round_numbers;
pub use place::Place;
pub use stage::lower::Library;
pub use stage::read::{Files, Reader};

// These are for Pacti's own crates, and are no part of the stable interface.
#[doc(hidden)]
pub use {
    encoding::{ByteOrder, Encoding},
    history::{History, SourceFile},
    lineage::Lineage,
    netlist::natural_order,
    one_line::{OneLine, is_steering},
    parameters::Parameters,
    requirements::Requirement,
    stage::lower::{TimedAlgebra, TimedResult},
    stage::needs::{Demand, Needs},
    timing::Timing,
    underline::Underlined,
    unknown::Catalogue,
};
