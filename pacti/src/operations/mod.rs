//! The algebra, queries about one contract, the evidence for an answer, and what they all return.

mod algebra;
pub(crate) mod compliance;
pub(crate) mod divisors;
mod enumerate;
mod evidence;
mod flat_terms;
mod names;
mod ranges;
mod results;
mod serving;
pub(crate) mod time;

pub(crate) use algebra::unlabelled;
pub use algebra::{compose, conjoin, merge, quotient, refines};
pub use evidence::Certificate;
pub(crate) use evidence::{Claim, Question, remembered};
pub use flat_terms::FlatTerms;
pub(crate) use flat_terms::terms_of;
use names::each_expression;
pub(crate) use names::{find_vars, with_indices};
pub use ranges::{Bounds, Objective, Optimum, evaluate};
use ranges::{Region, expression, objective};
use results::implementability;
pub(crate) use results::stuck_input;
pub use results::{Derived, Margin, Verdict};
pub use serving::Served;
pub(crate) use serving::naming_ids;
pub use time::{BoundsOverTime, Invariant, RangeEnd, RangeOverTime};
