//! Exact assume-guarantee contracts: compose parts, specify a missing one, verify a whole system.
//!
//! The algebra is generic over a theory of constraints, but users should not have to be. A
//! [`Contract`] here is held in the simplest [`Theory`] that can express it, and each operation runs in
//! the simplest that can hold its operands. A type parameter would cost nothing at run time, but it
//! would make every caller decide, before reading a file, what kind of constraints are in it.
//!
//! ```
//! use pacti::{Contract, Error, Options};
//!
//! let source = Contract::parse(&["i"], &["o"], &["i <= 2"], &["o <= i"])?.named("source");
//! let load = Contract::parse(&["o"], &["p"], &["o <= 1"], &["p <= o"])?.named("load");
//!
//! let whole = pacti::compose(&[source, load.clone()], &[], &Options::default())?.contract;
//! assert_eq!(whole.assumptions(), ["i <= 1"]);
//! assert_eq!(whole.guarantees(), ["p <= i"]);
//!
//! // A refusal is data: the part, the term, and a behaviour that shows it.
//! let fixed = Contract::parse(&[], &["o"], &[], &["0 <= o <= 3"])?;
//! let Err(Error::Unmet(why)) = pacti::compose(&[fixed, load], &[], &Options::default()) else { panic!() };
//! assert_eq!((why.term.part.as_str(), why.term.term.as_str()), ("load", "o <= 1"));
//! # Ok::<(), Error>(())
//! ```
//!
//! [`Design`] reads design files and checks them, and [`jobs`] answers operations written as JSON.
//!
//! | Cargo feature | Adds |
//! |---|---|
//! | `microlp` (default) | A pure-Rust solver that proposes points for [optimisation over integers](Objective::with_integers) |
//! | `cbc` | CBC in its place, which must be installed |
//! | `proptest` | A [`Sampler`](testing::Sampler) is a proptest strategy |
//! | `smt` | The theory [`Smt`](Theory::Smt), on Z3 |

// The layers are, from the bottom: model, backend, operations, design, formats, tools. Each imports only from those
// below it, by the layer's name. `tests/api/layers.rs` holds that.
mod backend;
mod design;
mod formats;
mod model;
mod operations;
mod tools;

pub use pacti_core::number::{Integer, NumberError};
pub use pacti_core::{
    Behaviour, Budget, Modes, ModesError, Rational, Role, Sort, Undecided, Unit, UnitError, Value, ValueError, Var,
    WorstCase,
};
pub use pacti_recheck::{Proved, Rejection, recheck};
pub use pacti_system::{Component, Constraint, Definition, Operation, Part, Place, System};
// For our own fronts.
#[doc(hidden)]
pub use pacti_core::show_amount;
#[doc(hidden)]
pub use pacti_system::{OneLine, is_steering};

pub use backend::Contract;
#[doc(hidden)]
pub use backend::Declarations;
pub use design::solve;
pub use design::{Check, Design, Item, Netlist, Outcome, Report};
#[doc(hidden)]
pub use formats::ToWarnedJson;
pub use formats::{FileFormat, ReadOptions, ToJson, decode_stream, write_contracts};
#[doc(hidden)]
pub use model::Wording;
pub use model::{
    Advice, Choice, Citation, Conflict, Diagnostic, Error, ErrorKind, Excess, Explanation, Fact, Mismatch, Obligation,
    Options, Reason, Remark, TermText, Theory, Violation,
};
#[doc(hidden)]
pub use operations::FlatTerms;
pub use operations::{
    Bounds, BoundsOverTime, Certificate, Derived, Invariant, Margin, Objective, Optimum, RangeEnd, RangeOverTime,
    Served, Verdict, compose, conjoin, evaluate, merge, quotient, refines,
};
pub use tools::{HtmlReport, diff, jobs, monitor, plot, testing};
