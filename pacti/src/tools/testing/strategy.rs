//! A sampler as a proptest strategy.

use pacti_core::Behaviour;
use proptest::prelude::any;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

use super::Sampler;
use super::shrink::Shrinker;

/// A sample that proptest is shrinking. Every step meets the contract's terms.
pub struct SampleTree {
    shrinker: Shrinker,
    current: Behaviour,
}

/// With the cargo feature `proptest`, a function is tested against its contract in a few lines.
///
/// ```
/// use pacti::testing::Tester;
/// use pacti::{Contract, Options};
///
/// let halve = Contract::parse(&["i"], &["o"], &["0 <= i <= 8"], &["|o - i/2| <= 1e-9"])?;
/// let tester = Tester::new(halve, &Options::default())?;
/// proptest::proptest!(|(input in tester.sampler())| {
///     let i = input.float("i").unwrap();
///     tester.check(&input, [("o", i * 0.5)])?;
/// });
/// # Ok::<(), pacti::Error>(())
/// ```
impl Strategy for Sampler {
    type Tree = SampleTree;
    type Value = Behaviour;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let current = self.sample(any::<u64>().new_tree(runner)?.current()).map_err(|error| error.to_string())?;
        Ok(SampleTree { shrinker: Shrinker::new(self, current.clone()), current })
    }
}

impl ValueTree for SampleTree {
    type Value = Behaviour;

    fn current(&self) -> Behaviour {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        self.shrinker.accept(self.current.clone());
        self.complicate()
    }

    fn complicate(&mut self) -> bool {
        let next = self.shrinker.propose().ok().flatten();
        let moved = next.is_some();
        self.current = next.unwrap_or_else(|| self.shrinker.best.clone());
        moved
    }
}

impl std::fmt::Debug for SampleTree {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.current.fmt(f)
    }
}
