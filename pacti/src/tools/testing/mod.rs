//! Testing a real component against its contract.
//!
//! Inputs are built one variable at a time, each from the exact range that those before it leave. Drawing
//! points from a box and discarding the misses would be simpler, but it would never meet an equation or a
//! corner, and those are where components fail.
//!
//! ```
//! use pacti::testing::Sampler;
//! use pacti::{Contract, Options};
//!
//! let mixer = Contract::parse(&["a", "b"], &["o"], &["a + b = 1", "a > 0", "b >= 0"], &["o <= 1"])?;
//! let sampler = Sampler::of_inputs(&mixer, &Options::default())?.with_seed(7);
//! for index in 0..20 {
//!     let input = sampler.sample(index)?;
//!     let [a, b] = ["a", "b"].map(|name| input.number(&name.into()).unwrap());
//!     assert!(a + b == 1.into() && a.is_positive());
//! }
//! # Ok::<(), pacti::Error>(())
//! ```

mod aim;
mod block;
mod judge;
mod junit;
mod modes;
mod pick;
mod process;
mod report;
mod sampler;
mod sequence;
mod shape;
mod shrink;
#[cfg(feature = "proptest")]
mod strategy;
mod surroundings;
mod tester;
mod threshold;
mod trial;

#[doc(hidden)]
pub use process::kill_programs_of;
pub use report::{Failure, Fault, TestReport};
pub use sampler::Sampler;
#[cfg(feature = "proptest")]
pub use strategy::SampleTree;
pub use tester::Tester;
