//! Running sequences, each from a fresh start.

use pacti_core::Behaviour;

use super::course::{Course, Rhythm};
use crate::model::{Error, list};
use crate::tools::monitor::Blame;
use crate::tools::testing::block::is_decimal;
use crate::tools::testing::judge::Judge;
use crate::tools::testing::report::{Failure, Fault, TestReport};
use crate::tools::testing::trial::{Subject, fault_of_run, is_same_kind};

/// One test of a component over time.
pub(in crate::tools::testing) struct Runner<'a, S> {
    pub(in crate::tools::testing) course: Course,
    pub(in crate::tools::testing) judge: Judge<'a>,
    pub(in crate::tools::testing) subject: &'a mut S,
}

/// Where the inputs of a run come from.
pub(super) enum Script<'a> {
    /// So many are drawn.
    Drawn(Rhythm, u64),
    /// These, each mended if it breaks an assumption.
    Like(&'a [Behaviour]),
    /// These, which must keep the assumptions.
    Exactly(&'a [Behaviour]),
}

/// What happened in one sequence, up to its first fault.
#[derive(Default)]
pub(super) struct Run {
    pub(super) inputs: Vec<Behaviour>,
    /// The inputs and the answer at each step.
    trace: Vec<Behaviour>,
    pub(super) fault: Option<Fault>,
    stderr: String,
}

impl Run {
    pub(super) fn fails_like(&self, other: &Self) -> bool {
        self.fault.as_ref().zip(other.fault.as_ref()).is_some_and(|(own, theirs)| is_same_kind(own, theirs))
    }
}

/// Whether all that `fault` shows is that the inputs broke an assumption which could not be steered by.
fn is_of_the_inputs(fault: &Fault) -> bool {
    let Fault::Broke { breaches, .. } = fault else { return false };
    breaches.iter().any(|breach| breach.blame == Blame::Environment)
        && breaches.iter().all(|breach| matches!(breach.blame, Blame::Environment | Blame::Upstream))
}

impl<S: Subject> Runner<'_, S> {
    /// Tries so many `cases` of so many `steps`. A sequence to `replay` is tried in their place, and is not shrunk.
    pub(in crate::tools::testing) fn test(
        mut self,
        seed: u64,
        cases: u64,
        steps: u64,
        replay: Option<&[Behaviour]>,
    ) -> Result<TestReport, Error> {
        let steps = replay.map_or(steps, |inputs| inputs.len() as u64);
        let mut report = TestReport { steps: Some(steps), ..TestReport::new(seed) };
        let mut short_cases = 0;
        let mut longest = 0;
        while report.cases < cases {
            let drawn = || Script::Drawn(Rhythm::new(&self.course, seed, report.cases, steps), steps);
            let run = self.run(replay.map_or_else(drawn, Script::Exactly))?;
            report.cases += 1;
            report.inexact_cases += u64::from(!run.inputs.iter().all(is_decimal));
            if run.fault.is_some() {
                return Ok(TestReport { failure: self.failure(run, replay.is_none())?, ..report });
            }
            short_cases += u64::from((run.inputs.len() as u64) < steps);
            longest = longest.max(run.inputs.len());
        }
        if longest == 0 {
            let error = Error::invalid("every sequence broke an assumption at its first step, so nothing was tested");
            return Err(error.with_help("give the system a specification that says what it may be given".into()));
        }
        if short_cases > 0 {
            report.notes.push(format!(
                "{short_cases} of the sequences ended early, as no input was found that keeps the assumptions; \
                 the longest had {longest} of {steps} steps"
            ));
        }
        if !self.judge.unanswered.is_empty() {
            let wires = list(self.judge.unanswered.iter().map(|wire| wire.name()));
            report.notes.push(format!("the answers lack {wires}, so not every part was held to its own contract"));
        }
        Ok(TestReport { unexercised: self.judge.unexercised(), ..report })
    }

    fn failure(&mut self, original: Run, may_shrink: bool) -> Result<Option<Failure>, Error> {
        let shrunk = if may_shrink { self.shrunk(&original)? } else { None };
        let is_repeatable = shrunk.is_some() || !may_shrink;
        let last = |inputs: &[Behaviour]| inputs.last().cloned().unwrap_or_default();
        let original_input = last(&original.inputs);
        let original_steps = original.inputs.len() as u64;
        let Run { inputs, trace, fault, stderr } = shrunk.unwrap_or(original);
        Ok(fault.map(|fault| Failure {
            input: last(&inputs),
            original: original_input,
            fault,
            stderr,
            is_repeatable,
            sequence: inputs,
            trace,
            original_steps,
        }))
    }

    pub(super) fn run(&mut self, mut script: Script) -> Result<Run, Error> {
        self.course.restart();
        self.judge.restart();
        let mut run = Run::default();
        while run.fault.is_none()
            && let Some(input) = self.next_input(&mut script, run.inputs.len())?
        {
            let mut values = input.clone();
            run.fault = match self.subject.call(&input)? {
                Ok(outputs) => {
                    self.judge
                        .output(&input, &outputs)
                        .iter()
                        .for_each(|(var, value)| values.set(var.clone(), value.clone()));
                    self.judge.fault(&input, outputs)?
                }
                Err(fault) => Some(fault),
            };
            if run.fault.take_if(|fault| is_of_the_inputs(fault)).is_some() {
                break;
            }
            self.course.advance(&values);
            run.inputs.push(input);
            run.trace.push(values);
        }
        run.fault = fault_of_run(run.fault, self.subject.restart());
        run.stderr = self.subject.stderr();
        // Without a specification, the parts' contracts are all that there is to test.
        if !self.course.is_specified && run.fault.is_none() && !self.judge.unanswered.is_empty() {
            let wires = list(self.judge.unanswered.iter().map(|wire| wire.name()));
            let error = Error::invalid(format!("the answers lack {wires}, so the parts cannot be judged"));
            return Err(
                error.with_help("add the inner wires to each answer, or give the system a specification".into())
            );
        }
        Ok(run)
    }

    /// The input at `step`. None at the end of `script`, or at a dead end.
    fn next_input(&mut self, script: &mut Script, step: usize) -> Result<Option<Behaviour>, Error> {
        self.course.options.budget().check()?;
        match script {
            Script::Drawn(rhythm, steps) if (step as u64) < *steps => self.course.draw(rhythm),
            Script::Like(wishes) if step < wishes.len() => self.course.nearest(&wishes[step]),
            Script::Exactly(inputs) if step < inputs.len() => match self.course.objection(&inputs[step]) {
                Some(assumption) => Err(Error::invalid(format!(
                    "nothing is owed for this sequence: at step {step}, the assumptions ask for `{}`",
                    assumption.to_readable()
                ))),
                None => Ok(Some(inputs[step].clone())),
            },
            _ => Ok(None),
        }
    }
}
