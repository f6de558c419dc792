//! Trying a component on many inputs, and shrinking the first on which it fails.

use std::mem::discriminant;

use pacti_core::Behaviour;

use super::Sampler;
use super::block::is_decimal;
use super::judge::Judge;
use super::report::{Failure, Fault, TestReport};
use super::shrink::Shrinker;
use crate::model::Error;
use crate::tools::monitor::Reading;

/// The most inputs that shrinking tries, and the most among them that may hang.
const TRIES: usize = 2000;
pub(super) const HANGS: usize = 2;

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

/// One run of a test.
pub(super) struct Trial<'a, S> {
    pub(super) sampler: &'a Sampler,
    pub(super) judge: Judge<'a>,
    pub(super) subject: &'a mut S,
}

pub(super) fn is_same_kind(one: &Fault, other: &Fault) -> bool {
    discriminant(one) == discriminant(other)
}

/// The fault to report, of one in an answer and one in the way that the component then ended.
pub(super) fn fault_of_run(in_answer: Option<Fault>, in_ending: Option<Fault>) -> Option<Fault> {
    match (in_answer, in_ending) {
        // An extra line puts every later answer out of step, so it explains a failure better than the failure does.
        (Some(Fault::Broke { .. }), Some(extra @ Fault::Rubbish(_))) => Some(extra),
        (in_answer, in_ending) => in_answer.or(in_ending),
    }
}

impl<S: Subject> Trial<'_, S> {
    /// Tries so many samples. An input to `replay` is tried in their place, and is not shrunk.
    pub(super) fn run(mut self, cases: u64, replay: Option<&Behaviour>) -> Result<TestReport, Error> {
        let mut report = TestReport::new(self.sampler.seed);
        let mut previous = Behaviour::new();
        let mut input = Behaviour::new();
        let mut fault = None;
        while fault.is_none() && report.cases < cases {
            previous = input;
            input = match replay {
                Some(input) => input.clone(),
                None => self.sampler.sample(report.cases)?,
            };
            report.cases += 1;
            report.inexact_cases += u64::from(!is_decimal(&input));
            fault = self.attempt(&input)?;
        }
        let stderr = self.subject.stderr();
        let Some(fault) = fault_of_run(fault, self.subject.restart()) else { return Ok(report) };
        // A program that answers once and then ends badly is found out only when it is asked again.
        if matches!(fault, Fault::Died(_))
            && report.cases > 1
            && self.repeat(&input, &fault)?.is_none()
            && self.repeat(&previous, &fault)?.is_some()
        {
            report.cases -= 1;
            input = previous;
        }
        let mut failure = Failure {
            original: input.clone(),
            input,
            fault,
            stderr,
            is_repeatable: true,
            sequence: Vec::new(),
            trace: Vec::new(),
            original_steps: 0,
        };
        if replay.is_none() {
            self.shrink(&mut failure)?;
        }
        Ok(TestReport { failure: Some(failure), ..report })
    }

    /// Gives `failure` the simplest input on which a fresh start repeats it, or else marks it as not repeatable.
    fn shrink(&mut self, failure: &mut Failure) -> Result<(), Error> {
        let mut inputs = vec![self.simplest_input(failure)?, failure.original.clone()];
        inputs.dedup();
        for input in inputs {
            if let Some(fault) = self.repeat(&input, &failure.fault)? {
                failure.input = input;
                failure.fault = fault;
                failure.stderr = self.subject.stderr();
                return Ok(());
            }
        }
        failure.is_repeatable = false;
        Ok(())
    }

    /// The simplest input that is found to give a fault of the same kind as that of `failure`.
    fn simplest_input(&mut self, failure: &Failure) -> Result<Behaviour, Error> {
        let mut shrinker = Shrinker::new(self.sampler, failure.input.clone());
        let mut hangs = 0;
        for _ in 0..TRIES {
            let Some(input) = shrinker.propose()?.filter(|_| hangs < HANGS) else { break };
            let found = match failure.fault {
                Fault::Died(_) => self.repeat(&input, &failure.fault),
                _ => self.attempt(&input),
            };
            let fault = match found {
                // A simpler input may be one for which a term has no value.
                Err(Error::Invalid(_)) => None,
                found => found?,
            };
            hangs += usize::from(matches!(fault, Some(Fault::Hung(_))));
            if fault.is_some_and(|fault| is_same_kind(&fault, &failure.fault)) {
                shrinker.accept(input);
            }
        }
        Ok(shrinker.best)
    }

    /// A fault of the same kind as `like`, if `input` gives one from a fresh start to the end.
    fn repeat(&mut self, input: &Behaviour, like: &Fault) -> Result<Option<Fault>, Error> {
        self.subject.restart();
        let in_answer = self.attempt(input)?;
        let in_ending = self.subject.restart();
        Ok(in_answer.into_iter().chain(in_ending).find(|fault| is_same_kind(fault, like)))
    }

    fn attempt(&mut self, input: &Behaviour) -> Result<Option<Fault>, Error> {
        self.sampler.budget.check()?;
        match self.subject.call(input)? {
            Ok(outputs) => self.judge.fault(input, outputs),
            Err(fault) => Ok(Some(fault)),
        }
    }
}
