//! Jobs and answers: one operation as a line of JSON, and its result as another.
//!
//! ```
//! let job = br#"{"id": 7, "op": "maximize", "objective": "o", "contracts": [
//!     {"input_vars": ["i"], "output_vars": ["o"], "assumptions": ["i < 1"], "guarantees": ["3*o <= i"]}]}"#;
//! let mut line = Vec::new();
//! assert_eq!(pacti::jobs::Runner::default().answer(job, 1, &mut line), None);
//! assert_eq!(line, b"{\"id\":7,\"value\":\"1/3\",\"attained\":false}\n");
//! ```

mod constraint;
mod operands;
mod read;

use std::time::Duration;

use serde_json::value::RawValue;

use crate::backend::Contract;
use crate::formats::ToJson;
use crate::formats::json::{self, Answer};
use crate::model::{Error, ErrorKind, Options, Remark};
use crate::operations::{Certificate, Derived, Objective, compose, conjoin, merge, quotient, refines};
use read::{Job, Op, Text};

/// Answers jobs, all under the same options.
#[derive(Debug, Clone, Default)]
pub struct Runner {
    options: Options,
    timeout: Option<Duration>,
    round: Option<u32>,
}

impl Runner {
    /// A runner that reads numbers exactly and gives a job as long as it takes.
    pub fn new(options: Options) -> Self {
        Self { options, timeout: None, round: None }
    }

    /// Gives each job this long.
    #[must_use]
    pub fn with_timeout(self, timeout: impl Into<Option<Duration>>) -> Self {
        Self { timeout: timeout.into(), ..self }
    }

    /// Reads every number of a contract to this many significant digits.
    #[must_use]
    pub fn with_round(self, digits: impl Into<Option<u32>>) -> Self {
        Self { round: digits.into(), ..self }
    }

    /// Appends the answer to `job`, and a line feed, to `out`. Returns the kind of error if it is one.
    ///
    /// `line` is the job's number in its file, which the answer to an invalid job gives.
    pub fn answer(&self, job: &[u8], line: u64, out: &mut Vec<u8>) -> Option<ErrorKind> {
        self.answer_certified(job, line, out, &mut Vec::new())
    }

    /// As [`answer`](Self::answer). If the options [ask for a certificate](Options::with_certificate) and
    /// the answer has one, that is appended to `certificates` as a line, named after the job's `id` or its `line`.
    pub fn answer_certified(
        &self,
        job: &[u8],
        line: u64,
        out: &mut Vec<u8>,
        certificates: &mut Vec<u8>,
    ) -> Option<ErrorKind> {
        let timed = |timeout| self.options.clone().with_budget(self.options.budget().clone().with_timeout(timeout));
        let options = self.timeout.map(timed);
        let mut job = match Job::read(job) {
            Ok(job) => job,
            Err(error) => return Some(Reply { id: read::salvage_id(job), warnings: &[], out }.fail(&error, line)),
        };
        // Warnings quote the text as it was written, so they are sought before it is rounded.
        let suspects = job.suspects();
        if let Some(digits) = self.round {
            job.round(digits);
        }
        let mut reply = Reply { id: job.id, warnings: &suspects, out };
        match job.run(options.as_ref().unwrap_or(&self.options), &mut reply) {
            Ok(None) => None,
            Ok(Some(certificate)) => {
                certificates.extend((certificate.named(&job.name(line)).to_json() + "\n").into_bytes());
                None
            }
            Err(error) => Some(reply.fail(&error, line)),
        }
    }
}

/// Where the answer to one job goes, and what it says whatever the outcome.
struct Reply<'a> {
    id: Option<&'a RawValue>,
    /// The warnings about the job's text.
    warnings: &'a [Remark],
    out: &'a mut Vec<u8>,
}

impl Reply<'_> {
    fn send(&mut self, answer: Answer) {
        json::write_line(&Answer { id: Some(self.id), ..answer }.warned(self.warnings), self.out);
    }

    /// Sends `error` for the job on `line`, and returns its kind.
    fn fail(&mut self, error: &Error, line: u64) -> ErrorKind {
        let line = (error.kind() == ErrorKind::Invalid).then_some(line);
        self.send(Answer { line, ..Answer::of_error(error) });
        error.kind()
    }
}

/// Appends an answer that gives `error` for a job that cannot be run, under its `id` if that can be read.
pub fn refuse(job: &[u8], line: u64, error: &Error, out: &mut Vec<u8>) {
    json::write_line(&Answer { id: Some(read::salvage_id(job)), line: Some(line), ..Answer::of_error(error) }, out);
}

impl Job<'_> {
    fn name(&self, line: u64) -> String {
        let text = |id: &str| serde_json::from_str(id).unwrap_or_else(|_| id.to_owned());
        self.id.map_or_else(|| format!("line {line}"), |id| text(id.get()))
    }

    fn run(&self, options: &Options, reply: &mut Reply) -> Result<Option<Certificate>, Error> {
        self.check_keys()?;
        let contracts = self.operands(options)?;
        let wrong_count = |wanted| Err(Error::invalid(format!("this `op` takes {wanted}, not {}", contracts.len())));
        let derived: Derived = match (self.op, &contracts[..]) {
            (Op::Compose, parts) => match self.window {
                Some(window) => compose(parts, &names(&self.keep), &options.clone().with_window(window))?,
                None => compose(parts, &names(&self.keep), options)?,
            },
            (Op::Merge, views) => merge(views, options)?,
            (Op::Conjoin, modes) => conjoin(modes, options)?,
            (Op::Quotient, [top, part]) => quotient(top, part, &names(&self.additional_inputs), options)?,
            (Op::Refines, [left, right]) => {
                let verdict = refines(left, right, options)?;
                reply.send(Answer::of_verdict(&verdict));
                return Ok(verdict.certificate);
            }
            (Op::Quotient | Op::Refines, _) => return wrong_count("two contracts"),
            (Op::Maximize | Op::Minimize, [contract]) => {
                self.optimize(contract, options, reply)?;
                return Ok(None);
            }
            (Op::Bounds, [contract]) => {
                self.bounds(contract, options, reply)?;
                return Ok(None);
            }
            (Op::Maximize | Op::Minimize | Op::Bounds, _) => return wrong_count("one contract"),
        };
        reply.send(Answer::of_derived(&derived));
        Ok(derived.certificate)
    }

    fn optimize(&self, contract: &Contract, options: &Options, reply: &mut Reply) -> Result<(), Error> {
        let text = self.objective.as_ref().ok_or_else(|| Error::invalid("the key `objective` is missing"))?;
        let sense = if self.op == Op::Maximize { Objective::maximize } else { Objective::minimize };
        let objective = sense(text.as_ref()).at(self.fixed_values(contract)?);
        let optimum = contract.optimize(&objective, options)?;
        let why = options.explain().then(|| contract.explain_optimum(&objective, &optimum, options));
        let remarks = contract.optimum_warnings(&objective, options)?;
        let unit = contract.unit_of(objective.expression)?;
        let found = Answer::of_optimum(&optimum).in_unit(unit.as_ref());
        let answer = Answer { warnings: Answer::of_remarks(&remarks).warnings, ..found };
        reply.send(Answer { explanation: json::explained(&why.transpose()?), ..answer });
        Ok(())
    }

    fn bounds(&self, contract: &Contract, options: &Options, reply: &mut Reply) -> Result<(), Error> {
        let expressions = names(&self.expressions);
        if contract.is_over_time() || self.steps.is_some() {
            if !self.at.is_empty() {
                return Err(Error::invalid("`at` fixes one behaviour, so it does not go with bounds over time"));
            }
            let found = contract.bounds_over_time(&expressions, self.steps.unwrap_or(0), options)?;
            reply.send(Answer::of_bounds_over_time(&found));
            return Ok(());
        }
        let at = self.fixed_values(contract)?;
        let bounds = contract.bounds(&expressions, &at, options)?;
        let why = options.explain().then(|| contract.explain_bounds(&bounds, &at, options));
        let remarks = contract.bounds_warnings(&expressions, &at, options)?;
        let answer = Answer { warnings: Answer::of_remarks(&remarks).warnings, ..Answer::of_bounds(&bounds) };
        reply.send(Answer { explanation: json::explained(&why.transpose()?), ..answer });
        Ok(())
    }

    /// Refuses a key that would otherwise have no effect.
    fn check_keys(&self) -> Result<(), Error> {
        let given = |names: &Option<Vec<Text>>| names.as_ref().is_some_and(|names| !names.is_empty());
        let stray = if given(&self.keep) && self.op != Op::Compose {
            "`keep` goes only with `compose`"
        } else if self.window.is_some() && self.op != Op::Compose {
            "`window` goes only with `compose`"
        } else if given(&self.additional_inputs) && self.op != Op::Quotient {
            "`additional_inputs` goes only with `quotient`"
        } else if self.objective.is_some() && !matches!(self.op, Op::Maximize | Op::Minimize) {
            "`objective` goes only with `maximize` and `minimize`"
        } else if (given(&self.expressions) || self.steps.is_some()) && self.op != Op::Bounds {
            "`expressions` and `steps` go only with `bounds`"
        } else if !self.at.is_empty() && !matches!(self.op, Op::Maximize | Op::Minimize | Op::Bounds) {
            "`at` goes only with `maximize`, `minimize` and `bounds`"
        } else {
            return self.check_declared_names();
        };
        Err(Error::invalid(stray))
    }
}

fn names<'a>(texts: &'a Option<Vec<Text>>) -> Vec<&'a str> {
    texts.iter().flatten().map(Text::as_ref).collect()
}
