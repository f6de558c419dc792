//! Plain data that every other layer speaks: options, errors, citations, remarks and explanations.

mod advice;
mod error;
mod explanation;
mod obligation;
mod options;
mod remark;
mod share;
mod term_text;
mod theory;
mod values;

pub use advice::{Advice, Wording};
pub use error::{Citation, Conflict, Diagnostic, Error, ErrorKind, Excess, Mismatch, Violation};
pub(crate) use error::{counted, list, trace_table, values, verb};
pub use explanation::{Choice, Explanation, Fact, Reason};
pub use obligation::{Obligation, Outcome};
pub use options::Options;
pub use remark::Remark;
pub(crate) use share::{half_of_the_time, most_steps, warning_budget, within_share, within_steps};
pub use term_text::TermText;
pub use theory::Theory;
pub(crate) use values::{equation, has_value, in_sorts, is_whole};
