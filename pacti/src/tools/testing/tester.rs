//! What is tested, and how: the face of this module.

use pacti_core::{Behaviour, Rational, Role, Value, Var};

use super::aim::USUAL_CASES;
use super::judge::Judge;
use super::modes::snapped;
use super::report::{Fault, TestReport};
use super::sampler::{Extent, Sampler};
use super::sequence::{Course, Runner};
use super::surroundings::{environment, with_thresholds};
use super::trial::{Reply, Subject, Trial};
use crate::backend::Contract;
use crate::design::Item;
use crate::model::{Error, Options, list};
use crate::tools::monitor::{Monitor, Reading, converted, timed_system};

struct Function<F>(F);

impl<F: FnMut(&Behaviour) -> Reply> Subject for Function<F> {
    fn call(&mut self, input: &Behaviour) -> Result<Reply, Error> {
        Ok(self.0(input))
    }
}

/// A function with state, and the way to make it afresh.
struct Restartable<M, F> {
    make: M,
    running: Option<F>,
}

impl<M: FnMut() -> F, F: FnMut(&Behaviour) -> Reply> Subject for Restartable<M, F> {
    fn call(&mut self, input: &Behaviour) -> Result<Reply, Error> {
        Ok(self.running.get_or_insert_with(&mut self.make)(input))
    }

    fn restart(&mut self) -> Option<Fault> {
        self.running = None;
        None
    }
}

/// What may be given to the subject.
#[derive(Clone)]
enum Given {
    /// Any input that meets the assumptions of this.
    Inputs(Contract),
    /// Sequences of so many steps.
    Sequences(Box<Course>, u64),
}

impl std::fmt::Debug for Given {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Inputs(assumed) => assumed.fmt(f),
            Self::Sequences(_, steps) => write!(f, "sequences of {steps} steps"),
        }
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
    given: Given,
    cases: u64,
    /// The one input or sequence to replay, in place of samples.
    only: Option<Vec<Behaviour>>,
}

impl Tester {
    /// A tester with 200 cases, the seed zero and no tolerance. If `subject` is over time, a case is a sequence.
    pub fn new(subject: impl Into<Item>, options: &Options) -> Result<Self, Error> {
        let subject = subject.into();
        let (given, sampler) = if Monitor::takes_steps(&subject) {
            let mut course = Course::new(&timed_system(&subject, options)?, options);
            let sampler = course.sampler()?;
            let steps = course.usual_steps();
            (Given::Sequences(course.into(), steps), sampler)
        } else {
            let (assumed, others) = match &subject {
                Item::Contract(contract) => (contract.clone(), Vec::new()),
                Item::System(system) => (environment(system, options)?, with_thresholds(system, options)?),
            };
            let sampler = Sampler::new(&assumed, Extent::Inputs, &others, options)?;
            (Given::Inputs(assumed), sampler)
        };
        let monitor = Monitor::new(subject, options)?;
        Ok(Self { monitor, sampler, given, cases: USUAL_CASES, only: None })
    }

    /// The variables that a component is given, with their units and modes.
    pub fn inputs(&self) -> &[Var] {
        match &self.given {
            Given::Inputs(assumed) => assumed.inputs(),
            Given::Sequences(course, _) => course.inputs(),
        }
    }

    /// How many steps a sequence has. None for a static subject.
    pub fn steps(&self) -> Option<u64> {
        if let Given::Sequences(_, steps) = self.given { Some(steps) } else { None }
    }

    /// Gives each sequence this many steps, and at least one. The default is 20, or two more than twice the longest
    /// look-back if that is more. It is an error for a static subject.
    pub fn with_steps(mut self, steps: u64) -> Result<Self, Error> {
        let Given::Sequences(_, own) = &mut self.given else { return Err(has_no_sequences()) };
        *own = steps.max(1);
        Ok(self)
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

    /// The same with the text of a number, or of a quantity. This is for our own crates.
    #[doc(hidden)]
    pub fn with_written_tolerance(self, text: &str) -> Result<Self, Error> {
        Ok(Self { monitor: self.monitor.with_written_tolerance(text)?, ..self })
    }

    /// Tries this input alone, and does not shrink it. It must meet the assumptions.
    pub fn with_replay(self, input: Behaviour) -> Result<Self, Error> {
        let Given::Inputs(assumed) = &self.given else { return self.with_replay_of_sequence(&[input]) };
        let input = complete(&input, assumed.inputs())?;
        // Assumptions are looked at first, and whatever else is found comes of the outputs' having no value yet.
        let broken = assumed.check_behaviour(&input).ok().and_then(|verdict| verdict.violation);
        match broken.filter(|violation| violation.term.role == Role::Assumption) {
            Some(violation) => Err(Error::invalid(format!("nothing is owed for this input: {}", violation.term))),
            None => Ok(Self { only: Some(vec![input]), cases: 1, ..self }),
        }
    }

    /// Tries this sequence alone, and does not shrink it. The run is an error if it breaks an assumption.
    pub fn with_replay_of_sequence(self, sequence: &[Behaviour]) -> Result<Self, Error> {
        let Given::Sequences(course, _) = &self.given else { return Err(has_no_sequences()) };
        if sequence.is_empty() {
            return Err(Error::invalid("a sequence needs at least one step"));
        }
        let at_step =
            |(step, input)| complete(input, course.inputs()).map_err(|no| no.within(format_args!("step {step}")));
        let sequence = sequence.iter().enumerate().map(at_step).collect::<Result<_, _>>()?;
        Ok(Self { only: Some(sequence), cases: 1, ..self })
    }

    /// The source of its inputs, which with the cargo feature `proptest` is a strategy. Over time, those of step 0.
    pub fn sampler(&self) -> Sampler {
        self.sampler.clone()
    }

    /// Fails unless `outputs`, each a name and a value, are a right answer to `input`; over time, at step 0.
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
    /// A subject over time needs [`run_afresh`](Self::run_afresh).
    pub fn run<O: IntoIterator<Item = (K, V)>, K: Into<String>, V: Into<Reading>>(
        &self,
        mut function: impl FnMut(&Behaviour) -> Result<O, String>,
    ) -> Result<TestReport, Error> {
        if self.steps().is_some() {
            let error = Error::invalid("a test over time starts its component afresh for each sequence");
            return Err(error.with_help("use `run_afresh`, with a function that makes the component".into()));
        }
        self.test(&mut Function(|input: &Behaviour| function(input).map(readings).map_err(Fault::Died)))
    }

    /// Tests a function that has state. `make` gives it as it is at the start, and is called for each sequence.
    ///
    /// ```
    /// use pacti::testing::Tester;
    /// use pacti::{Behaviour, Contract, Options};
    ///
    /// let peak = Contract::parse(&["i"], &["o"], &["0 <= i <= 9"], &["o = max(i, prev(i, 0))"])?;
    /// let never_forgets = || {
    ///     let mut highest = 0.0_f64;
    ///     move |input: &Behaviour| {
    ///         highest = highest.max(input.float("i").unwrap());
    ///         Ok([("o", highest)])
    ///     }
    /// };
    /// let failure = Tester::new(peak, &Options::default())?.run_afresh(never_forgets)?.failure.unwrap();
    /// assert_eq!(failure.sequence.iter().map(ToString::to_string).collect::<Vec<_>>(), ["i = 1", "i = 0", "i = 0"]);
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn run_afresh<F, O, K, V>(&self, mut make: impl FnMut() -> F) -> Result<TestReport, Error>
    where
        F: FnMut(&Behaviour) -> Result<O, String>,
        O: IntoIterator<Item = (K, V)>,
        K: Into<String>,
        V: Into<Reading>,
    {
        let make = || {
            let mut function = make();
            move |input: &Behaviour| function(input).map(readings).map_err(Fault::Died)
        };
        self.test(&mut Restartable { make, running: None })
    }

    pub(super) fn test(&self, subject: &mut impl Subject) -> Result<TestReport, Error> {
        let judge = Judge::new(&self.monitor);
        let replay = self.only.as_deref();
        match &self.given {
            Given::Inputs(_) => {
                Trial { sampler: &self.sampler, judge, subject }.run(self.cases, replay.and_then(<[_]>::first))
            }
            Given::Sequences(course, steps) => Runner { course: (**course).clone(), judge, subject }.test(
                self.sampler.seed,
                self.cases,
                *steps,
                replay,
            ),
        }
    }
}

fn has_no_sequences() -> Error {
    Error::invalid("this is not over time, so it is tested on single inputs and not on sequences")
}

/// `input` in the sorts, the units and the modes of `inputs`, if it has a value for each of those and for nothing else.
fn complete(input: &Behaviour, inputs: &[Var]) -> Result<Behaviour, Error> {
    let as_input = |(given, value): (&Var, &Value)| match inputs.iter().find(|own| *own == given) {
        Some(own) => Ok((own.clone(), value_for(own, given, value)?)),
        None => Ok((given.clone(), value.clone())),
    };
    let input = input.iter().map(as_input).collect::<Result<Behaviour, Error>>()?;
    let input = crate::model::in_sorts(&input, inputs.iter())?;
    let names = || inputs.iter().map(Var::name);
    if let Some((unknown, _)) = input.iter().find(|(var, _)| !inputs.contains(var)) {
        return Err(Error::unknown("input", unknown.name(), names()));
    }
    let missing = list(names().filter(|name| input.get(&Var::new(name)).is_none()));
    if missing.is_empty() { Ok(input) } else { Err(Error::invalid(format!("no value is given for {missing}"))) }
}

/// The value for `input` that `value` is, which came with the variable `given` of the same name.
fn value_for(input: &Var, given: &Var, value: &Value) -> Result<Value, Error> {
    match input.modes() {
        None => converted(given, value, input),
        Some(modes) if given.modes() == Some(modes) => Ok(snapped(input, value)),
        Some(_) => Err(Error::invalid(format!("`{input}` must be one of its modes, not {}", given.show(value)))),
    }
}

fn readings<K: Into<String>, V: Into<Reading>>(outputs: impl IntoIterator<Item = (K, V)>) -> Vec<(String, Reading)> {
    outputs.into_iter().map(|(name, value)| (name.into(), value.into())).collect()
}
