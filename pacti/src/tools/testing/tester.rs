//! Trying a component on many inputs, and shrinking the first on which it fails.

use std::mem::discriminant;

use pacti_core::{Behaviour, Rational, Role, Var};
use rustc_hash::FxHashSet;

use super::Sampler;
use super::aim::USUAL_CASES;
use super::report::{Failure, Fault, TestReport};
use super::sampler::is_decimal;
use super::shrink::Shrinker;
use crate::backend::{Contract, Typed, simplest_for_design};
use crate::design::{Item, Netlist};
use crate::model::{Error, Options, list, warning_budget};
use crate::tools::monitor::{Event, Monitor, Reading, Watch};

/// What a component answered, or why it did not.
pub(super) type Reply = Result<Vec<(String, Reading)>, Fault>;

/// Something to test.
pub(super) trait Subject {
    fn call(&mut self, input: &Behaviour) -> Result<Reply, Error>;

    /// Forgets all earlier calls, if it can, and says what was wrong with the way that they ended.
    fn restart(&mut self) -> Option<Fault> {
        None
    }

    /// What it said besides its answers, of late.
    fn stderr(&self) -> String {
        String::new()
    }
}

struct Function<F>(F);

impl<F: FnMut(&Behaviour) -> Reply> Subject for Function<F> {
    fn call(&mut self, input: &Behaviour) -> Result<Reply, Error> {
        Ok(self.0(input))
    }
}

/// The most inputs that shrinking tries, and the most among them that may hang.
const TRIES: usize = 2000;
const HANGS: usize = 2;
/// The most parts that are composed only for the sake of their thresholds.
const COMPOSED_PARTS: usize = 32;

/// Tests a real component against a contract, or a whole real system against a [`Netlist`].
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
    only: Option<Behaviour>,
}

/// The monitor at work on answers that have these keys.
type Judge = Option<(Vec<String>, Watch)>;

/// A contract that assumes what may be given to `system`: its specification's assumptions, or else its own.
fn environment(system: &Netlist, options: &Options) -> Result<Contract, Error> {
    let specified = simplest_for_design!(system.least_theory(options), options, T => {
        let (netlist, Some(specification)) = system.flatten::<T>(options)? else { return Ok(None) };
        let (wires, top) = (netlist.wires(), specification.contract());
        let open = wires.iter().filter(|wire| wire.driver().is_none()).map(|wire| wire.var());
        let inputs = top.inputs().iter().chain(open.filter(|var| !top.vars().any(|own| own == *var))).cloned().collect();
        let contract = pacti_core::Contract::<T>::new(inputs, Vec::new(), top.assumptions().to_vec(), Vec::new());
        let contract = contract.map_err(|error| Error::invalid(error.to_string()))?;
        Ok(Some(Typed { contract, ..Typed::from(specification) }.erase()))
    })?;
    specified.map_or_else(|| Ok(system.compose(&[], options)?.contract), Ok)
}

/// The contracts whose thresholds matter to `system`: its specification, its parts, and their composition, which
/// says at which inputs an inner wire is on a threshold.
fn with_thresholds(system: &Netlist, options: &Options) -> Result<Vec<Contract>, Error> {
    let (mut contracts, is_specified) = simplest_for_design!(system.least_theory(options), options, T => {
        let (netlist, specification) = system.flatten::<T>(options)?;
        let all = specification.iter().chain(netlist.parts()).map(|instance| Typed::from(instance.clone()).erase());
        Ok((all.collect::<Vec<_>>(), specification.is_some()))
    })?;
    // Without a specification, the composition is the environment. With one, it is worth a modest effort.
    if is_specified && contracts.len() <= COMPOSED_PARTS {
        let modestly = Options::default().with_budget(warning_budget(options.budget())).with_implementability(false);
        contracts.extend(system.compose(&[], &modestly).map(|whole| whole.contract));
    }
    Ok(contracts)
}

impl Tester {
    /// A tester with 200 cases, the seed zero and no tolerance.
    pub fn new(subject: impl Into<Item>, options: &Options) -> Result<Self, Error> {
        let subject = subject.into();
        let (assumed, others) = match &subject {
            Item::Contract(contract) => (contract.clone(), Vec::new()),
            Item::System(system) => (environment(system, options)?, with_thresholds(system, options)?),
        };
        let sampler = Sampler::new(&assumed, false, &others, options)?;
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
        let outputs = outputs.into_iter().map(|(name, value)| (name.into(), value.into())).collect();
        self.judge(input, outputs, &mut None)
            .unwrap_or_else(|error| Some(Fault::Rubbish(error.to_string())))
            .map_or(Ok(()), Err)
    }

    /// Tests a function, which gives a name and a value for each output, or a message if it fails.
    pub fn run<O: IntoIterator<Item = (K, V)>, K: Into<String>, V: Into<Reading>>(
        &self,
        mut function: impl FnMut(&Behaviour) -> Result<O, String>,
    ) -> Result<TestReport, Error> {
        self.test(&mut Function(|input: &Behaviour| {
            Ok(function(input)
                .map_err(Fault::Died)?
                .into_iter()
                .map(|(name, value)| (name.into(), value.into()))
                .collect())
        }))
    }

    pub(super) fn test(&self, subject: &mut impl Subject) -> Result<TestReport, Error> {
        let mut report = TestReport { seed: self.sampler.seed, cases: 0, inexact_cases: 0, failure: None };
        let (mut judge, mut earlier, mut input, mut fault) = (None, Behaviour::new(), Behaviour::new(), None);
        while fault.is_none() && report.cases < self.cases {
            let next = self.only.clone().map_or_else(|| self.sampler.sample(report.cases), Ok)?;
            earlier = std::mem::replace(&mut input, next);
            report.cases += 1;
            report.inexact_cases += u64::from(!is_decimal(&input));
            fault = self.attempt(subject, &input, &mut judge)?;
        }
        let stderr = subject.stderr();
        // An extra line puts every later answer out of step, so it explains a failure better than the failure does.
        let fault = match (fault, subject.restart()) {
            (None, Some(ending)) | (Some(Fault::Broke { .. }), Some(ending @ Fault::Rubbish(_))) => ending,
            (Some(fault), _) => fault,
            (None, None) => return Ok(report),
        };
        let mut failure = Failure { original: input.clone(), input, fault, stderr, is_repeatable: true };
        // A program that answers once and then ends badly is found out only when it is asked again.
        if matches!(failure.fault, Fault::Died(_))
            && report.cases > 1
            && self.alone(subject, &failure.input, &failure.fault, &mut judge)?.is_none()
            && self.alone(subject, &earlier, &failure.fault, &mut judge)?.is_some()
        {
            report.cases -= 1;
            (failure.original, failure.input) = (earlier.clone(), earlier);
        }
        if self.only.is_none() {
            self.shrink(subject, &mut failure, &mut judge)?;
        }
        Ok(TestReport { failure: Some(failure), ..report })
    }

    /// Betters `failure` while the fault stays of the same kind, and keeps only what a fresh start repeats.
    fn shrink(&self, subject: &mut impl Subject, failure: &mut Failure, judge: &mut Judge) -> Result<(), Error> {
        let kind = discriminant(&failure.fault);
        let mut shrinker = Shrinker::new(&self.sampler, failure.input.clone());
        let mut hangs = 0;
        for _ in 0..TRIES {
            let Some(input) = shrinker.propose()?.filter(|_| hangs < HANGS) else { break };
            let found = match failure.fault {
                Fault::Died(_) => self.alone(subject, &input, &failure.fault, judge).map(|found| Some(found?.0)),
                _ => self.attempt(subject, &input, judge),
            };
            let fault = match found {
                // A simpler input may be one for which a term has no value.
                Err(Error::Invalid(_)) => None,
                found => found?,
            };
            hangs += usize::from(matches!(fault, Some(Fault::Hung(_))));
            if fault.is_some_and(|fault| discriminant(&fault) == kind) {
                shrinker.accept(input);
            }
        }
        let mut inputs = vec![shrinker.best, failure.original.clone()];
        inputs.dedup();
        for input in inputs {
            if let Some((fault, stderr)) = self.alone(subject, &input, &failure.fault, judge)? {
                (failure.input, failure.fault, failure.stderr) = (input, fault, stderr);
                return Ok(());
            }
        }
        failure.is_repeatable = false;
        Ok(())
    }

    /// A fault of the same kind as `like`, if `input` gives one from a fresh start to the end; and what else was said.
    fn alone(
        &self,
        subject: &mut impl Subject,
        input: &Behaviour,
        like: &Fault,
        judge: &mut Judge,
    ) -> Result<Option<(Fault, String)>, Error> {
        subject.restart();
        let fault = self.attempt(subject, input, judge)?;
        let mut faults = fault.into_iter().chain(subject.restart());
        Ok(faults.find(|fault| discriminant(fault) == discriminant(like)).map(|fault| (fault, subject.stderr())))
    }

    fn attempt(
        &self,
        subject: &mut impl Subject,
        input: &Behaviour,
        judge: &mut Judge,
    ) -> Result<Option<Fault>, Error> {
        self.sampler.budget.check()?;
        subject.call(input)?.map_or_else(|fault| Ok(Some(fault)), |outputs| self.judge(input, outputs, judge))
    }

    fn judge(
        &self,
        input: &Behaviour,
        mut outputs: Vec<(String, Reading)>,
        judge: &mut Judge,
    ) -> Result<Option<Fault>, Error> {
        let wanted: FxHashSet<&str> =
            self.monitor.required().iter().chain(self.monitor.optional()).map(Var::name).collect();
        let keys = list(outputs.iter().map(|(name, _)| name.as_str()));
        outputs.retain(|(name, _)| wanted.contains(name.as_str()) && input.get(&Var::new(name)).is_none());
        let output = outputs.iter().filter_map(|(name, reading)| Some((name.as_str(), reading.value()?))).collect();
        let given = input.iter().map(|(var, value)| (var.to_string(), value.clone().into()));
        let (names, row): (Vec<String>, Vec<Reading>) = given.chain(outputs).unzip();
        let missing =
            list(self.monitor.required().iter().map(Var::name).filter(|name| !names.iter().any(|own| own == name)));
        if !missing.is_empty() {
            let has = if keys.is_empty() { String::new() } else { format!("; it has {keys}") };
            return Ok(Some(Fault::Rubbish(format!("the answer lacks {missing}{has}"))));
        }
        let watch = match judge {
            Some((known, watch)) if *known == names => watch,
            _ => &mut judge.insert((names.clone(), self.monitor.watch(&names)?)).1,
        };
        watch.push(row)?;
        let mut breaches = Vec::new();
        for event in watch.events() {
            match event {
                Event::Breach(breach) => breaches.push(*breach),
                // Not a value that is missing, but a term that has none.
                Event::Gap(gap) if !wanted.contains(gap.name.as_str()) => {
                    let message =
                        format!("`{}` {} when {input}, so the answer cannot be judged", gap.name, gap.problem);
                    return Err(Error::invalid(message).with_help("assume that the divisor is not zero".into()));
                }
                Event::Gap(gap) => return Ok(Some(Fault::Rubbish(format!("`{}` {}", gap.name, gap.problem)))),
            }
        }
        Ok((!breaches.is_empty()).then_some(Fault::Broke { output, breaches }))
    }
}
