//! What is tested, and how: the face of this module.

use pacti_core::{Behaviour, Rational, Role, Var};

use super::aim::USUAL_CASES;
use super::judge::Judge;
use super::report::{Fault, TestReport};
use super::sampler::{Extent, Sampler};
use super::surroundings::{environment, with_thresholds};
use super::trial::{Reply, Subject, Trial};
use crate::backend::Contract;
use crate::design::Item;
use crate::model::{Error, Options, list};
use crate::tools::monitor::{Monitor, Reading};

struct Function<F>(F);

impl<F: FnMut(&Behaviour) -> Reply> Subject for Function<F> {
    fn call(&mut self, input: &Behaviour) -> Result<Reply, Error> {
        Ok(self.0(input))
    }
}

/// Tests a real component against a contract, or a whole real system against a [`Netlist`](crate::Netlist).
///
/// ```
/// use pacti::testing::Tester;
/// use pacti::{Contract, Options};
///
/// let amp = Contract::parse(&["i"], &["o"], &["|i| <= 9"], &["|o - 2*i| <= 0.01"])?;
/// let clipped = |input: &pacti::Behaviour| Ok([("o", (2.0 * input.float("i").unwrap()).min(7.0))]);
/// let report = Tester::new(amp, &Options::default())?.run(clipped)?;
/// assert_eq!(report.failure.unwrap().input.to_string(), "i = 4");
/// # Ok::<(), pacti::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Tester {
    monitor: Monitor,
    sampler: Sampler,
    /// What may be given to the subject.
    assumed: Contract,
    cases: u64,
    /// The one input to replay, in place of samples.
    only: Option<Behaviour>,
}

impl Tester {
    /// A tester with 200 cases, the seed zero and no tolerance.
    pub fn new(subject: impl Into<Item>, options: &Options) -> Result<Self, Error> {
        let subject = subject.into();
        let (assumed, others) = match &subject {
            Item::Contract(contract) => (contract.clone(), Vec::new()),
            Item::System(system) => (environment(system, options)?, with_thresholds(system, options)?),
        };
        let sampler = Sampler::new(&assumed, Extent::Inputs, &others, options)?;
        let monitor = Monitor::new(subject, options)?;
        Ok(Self { monitor, sampler, assumed, cases: USUAL_CASES, only: None })
    }

    /// Tries other inputs.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { sampler: self.sampler.with_seed(seed), ..self }
    }

    /// Tries this many inputs, and at least one.
    #[must_use]
    pub fn with_cases(self, cases: u64) -> Self {
        Self { cases: cases.max(1), ..self }
    }

    /// As [`Monitor::with_tolerance`].
    pub fn with_tolerance(self, tolerance: Rational) -> Result<Self, Error> {
        Ok(Self { monitor: self.monitor.with_tolerance(tolerance)?, ..self })
    }

    /// Tries this input alone, and does not shrink it. It must meet the assumptions.
    pub fn with_replay(self, input: Behaviour) -> Result<Self, Error> {
        let inputs = self.assumed.inputs();
        let input = crate::model::in_sorts(&input, inputs.iter())?;
        let names = || inputs.iter().map(Var::name);
        if let Some((unknown, _)) = input.iter().find(|(var, _)| !inputs.contains(var)) {
            return Err(Error::unknown("input", unknown.name(), names()));
        }
        let missing = list(names().filter(|name| input.get(&Var::new(name)).is_none()));
        if !missing.is_empty() {
            return Err(Error::invalid(format!("no value is given for {missing}")));
        }
        // Assumptions are looked at first, and whatever else is found comes of the outputs' having no value yet.
        let broken = self.assumed.check_behaviour(&input).ok().and_then(|verdict| verdict.violation);
        match broken.filter(|violation| violation.term.role == Role::Assumption) {
            Some(violation) => Err(Error::invalid(format!("nothing is owed for this input: {}", violation.term))),
            None => Ok(Self { only: Some(input), cases: 1, ..self }),
        }
    }

    /// The source of its inputs, which with the cargo feature `proptest` is a strategy.
    pub fn sampler(&self) -> Sampler {
        self.sampler.clone()
    }

    /// Fails unless `outputs`, each a name and a value, are a right answer to `input`.
    pub fn check<K: Into<String>, V: Into<Reading>>(
        &self,
        input: &Behaviour,
        outputs: impl IntoIterator<Item = (K, V)>,
    ) -> Result<(), Fault> {
        match Judge::new(&self.monitor).fault(input, readings(outputs)) {
            Ok(None) => Ok(()),
            Ok(Some(fault)) => Err(fault),
            Err(error) => Err(Fault::Rubbish(error.to_string())),
        }
    }

    /// Tests a function, which gives a name and a value for each output, or a message if it fails.
    pub fn run<O: IntoIterator<Item = (K, V)>, K: Into<String>, V: Into<Reading>>(
        &self,
        mut function: impl FnMut(&Behaviour) -> Result<O, String>,
    ) -> Result<TestReport, Error> {
        self.test(&mut Function(|input: &Behaviour| function(input).map(readings).map_err(Fault::Died)))
    }

    pub(super) fn test(&self, subject: &mut impl Subject) -> Result<TestReport, Error> {
        let trial = Trial { sampler: &self.sampler, judge: Judge::new(&self.monitor), subject };
        trial.run(self.cases, self.only.as_ref())
    }
}

fn readings<K: Into<String>, V: Into<Reading>>(outputs: impl IntoIterator<Item = (K, V)>) -> Vec<(String, Reading)> {
    outputs.into_iter().map(|(name, value)| (name.into(), value.into())).collect()
}
