//! The laws of a theory and of the algebra over it, as property tests that any theory can run.
//!
//! A [`Generator`] makes constraints as text, so a failure shrinks to something that can be read, and
//! the parser's own evaluation is an oracle that shares nothing with the theory. Every run is seeded.
//! A law also fails if too few of its cases put it to the test, so a theory that refuses everything
//! does not pass. The `truth_tables` example runs the whole suite.

mod algebra;
mod cases;
mod optional;
mod theory;

use std::cell::Cell;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub use algebra::check_algebra;
pub use optional::{check_logic, check_optimize, check_round};
pub use theory::check_theory;

use crate::{Failure, Sort, Theory, Undecided, Value, Var};

/// Random constraints and values for one theory.
pub trait Generator: 'static {
    /// The theory under test.
    type Theory: Theory;

    /// The sort of every variable that is not among the [`BOOLEANS`](Self::BOOLEANS).
    const SORT: Sort = Sort::Real;

    /// Those of the variables `x`, `u`, `m`, `n` and `y` that are Booleans, for a theory that mixes sorts. Each is
    /// true where its [`value`](Self::value) is positive.
    ///
    /// [`check_theory`] renames `x`, `m` and `n` to each other, so there they have one sort, as `x` and `y` have in
    /// [`check_algebra`]. [`check_optimize`] and [`check_round`] need `x` and `m` to be numbers.
    const BOOLEANS: &'static [&'static str] = &[];

    /// The text of a constraint on `subject`, which may mention any of `others`. There may be no others.
    ///
    /// A few constraints should usually have a behaviour in common, or the laws get too few results.
    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String>;

    /// A value for a variable, which should often meet a constraint, and often break one.
    fn value() -> BoxedStrategy<Value>;
}

/// Why a case ended early.
enum Stop {
    /// The law does not hold.
    Broken(String),
    /// The theory gave up, which is lawful, but tests nothing.
    Undecided,
}

impl From<Undecided> for Stop {
    fn from(_: Undecided) -> Self {
        Self::Undecided
    }
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Undecided(_) => Self::Undecided,
            _ => Self::Broken(format!("a needless refusal: {failure}")),
        }
    }
}

/// Whether a case put its law to the test. One that is refused, say, passes but proves little.
type Tested = Result<bool, Stop>;

macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::laws::Stop::Broken(format!($($message)+)));
        }
    };
}
use ensure;

/// Runs `law` on `cases` seeded inputs, and on more until a quarter as many have put it to the test.
/// Panics if it is broken, or if five times the inputs are not enough.
///
/// `PROPTEST_RNG_SEED` picks another seed, and `PROPTEST_CASES` another number of cases.
fn check<Input: Debug>(name: &str, cases: u32, inputs: impl Strategy<Value = Input>, law: impl Fn(&Input) -> Tested) {
    let asked = Config::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { asked.cases } else { cases };
    let seed = if let RngSeed::Fixed(seed) = asked.rng_seed { seed } else { 0 };
    let tested = Cell::new(0);
    let mut tried = 0;
    for round in 0..5 {
        let rng_seed = RngSeed::Fixed(seed ^ round << 32);
        let config = Config { cases, rng_seed, max_shrink_iters: 200, failure_persistence: None, ..asked.clone() };
        let outcome = TestRunner::new(config).run(&inputs, |input| {
            match law(&input) {
                Ok(counts) => tested.set(tested.get() + u32::from(counts)),
                Err(Stop::Undecided) => {}
                Err(Stop::Broken(how)) => return Err(TestCaseError::fail(how)),
            }
            Ok(())
        });
        if let Err(error) = outcome {
            panic!("the law \"{name}\" is broken. {error}");
        }
        tried += cases;
        if tested.get() > cases / 4 {
            return println!("{name}: tested by {} of {tried} cases", tested.get());
        }
    }
    panic!("the law \"{name}\" was put to the test by only {} of {tried} cases", tested.get());
}
