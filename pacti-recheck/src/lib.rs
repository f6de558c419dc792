//! Validates the certificates of polyhedral contracts, with arithmetic alone.
//!
//! This crate is small so that it can be read in place of the solver. From Pacti it takes only the
//! parser of constraints and the exact numbers. A certificate is not trusted to say what must be proved:
//! `claim.rs` derives that from the contracts, and `argument.rs` has each step add up from terms that
//! are known by then. Checking a list of obligations that the solver wrote would be shorter still, but
//! an obligation that the solver forgot would then go unseen. For a claim over time, `time/` does the same for
//! each step of an induction, and writes the contracts out over those steps itself.
//!
//! ```
//! let certificate = r#"{"format": "pacti-certificate", "version": 1, "claim": "refinement",
//!   "parts": [{"name": "a", "input_vars": [], "output_vars": ["o"], "assumptions": [], "guarantees": ["2*o <= 1"]}],
//!   "specification": {"name": "b", "input_vars": [], "output_vars": ["o"], "assumptions": [], "guarantees": ["o < 1"]},
//!   "order": ["p0"], "steps": [{"goal": "spec.g0", "sum": [["p0.g0", "1/2"]]}]}"#;
//!
//! let proved = pacti_recheck::recheck(certificate).next().unwrap()?;
//! assert_eq!(proved.summary(), "`a` refines `b`");
//! assert!(pacti_recheck::recheck(&certificate.replace("1/2", "1/3")).all(|found| found.is_err()));
//! # Ok::<(), pacti_recheck::Rejection>(())
//! ```

mod argument;
mod claim;
mod format;
mod row;
mod time;
mod wording;

use serde_json::value::RawValue;

use format::Argument;
pub use wording::{Proved, Rejection};

/// Checks each certificate in `text`, which holds any number of them, one after another.
pub fn recheck(text: &str) -> impl Iterator<Item = Result<Proved, Rejection>> {
    serde_json::Deserializer::from_str(text).into_iter::<&RawValue>().map(|json| {
        let json = json.map_err(|error| Rejection::unreadable(format!("this is not JSON: {error}")))?;
        let certificate = format::read(json.get()).map_err(Rejection::unreadable)?;
        let checked = match &certificate.argument {
            Argument::Static(argument) => claim::check(&certificate, argument),
            Argument::OverTime(induction) => time::check(&certificate, induction),
        };
        match checked {
            Ok(vacuous) => Ok(Proved { certificate, vacuous }),
            Err(fault) => Err(Rejection::wrong(certificate.name, fault)),
        }
    })
}
