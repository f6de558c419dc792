//! Jobs and answers: one operation as a line of JSON, and its result as another.
//!
//! ```
//! let job = br#"{"id": 7, "op": "maximize", "objective": "o", "contracts": [
//!     {"input_vars": ["i"], "output_vars": ["o"], "assumptions": ["i < 1"], "guarantees": ["3*o <= i"]}]}"#;
//! let mut line = Vec::new();
//! assert_eq!(pacti::jobs::Runner::default().answer(job, 1, &mut line), None);
//! assert_eq!(line, b"{\"id\":7,\"value\":\"1/3\",\"attained\":false}\n");
//! ```

mod read;

use std::time::Duration;

use pacti_core::time::DefinitionText;
use pacti_core::{Behaviour, Sort, Var};
use serde_json::value::RawValue;

use crate::backend::{Contract, Draft, simplest, within};
use crate::formats::ToJson;
use crate::formats::json::{self, Answer};
use crate::model::{Error, ErrorKind, Options, Remark, Theory};
use crate::operations::{Certificate, Derived, Objective, compose, conjoin, merge, quotient, refines};
use read::{Job, Op, Text, Written};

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
        let objective = sense(text.as_ref());
        let optimum = contract.optimize(&objective, options)?;
        let why = options.explain().then(|| contract.explain_optimum(&objective, &optimum, options));
        let remarks = contract.optimum_warnings(&objective, options)?;
        let answer = Answer { warnings: Answer::of_remarks(&remarks).warnings, ..Answer::of_optimum(&optimum) };
        reply.send(Answer { explanation: json::explained(&why.transpose()?), ..answer });
        Ok(())
    }

    fn bounds(&self, contract: &Contract, options: &Options, reply: &mut Reply) -> Result<(), Error> {
        let expressions = names(&self.expressions);
        if contract.is_over_time() || self.steps.is_some() {
            let found = contract.bounds_over_time(&expressions, self.steps.unwrap_or(0), options)?;
            reply.send(Answer::of_bounds_over_time(&found));
            return Ok(());
        }
        let at = Behaviour::new();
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
        } else {
            check_sorts(&self.sorts, &self.contracts)?;
            return self.contracts.iter().try_for_each(|one| check_sorts(&one.sorts, std::slice::from_ref(one)));
        };
        Err(Error::invalid(stray))
    }

    /// The contracts, in the theory of the operation, which spares carrying them into it.
    fn operands(&self, options: &Options) -> Result<Vec<Contract>, Error> {
        let (drafts, of_operands) = within(options.budget(), || {
            let drafts: Vec<Draft> = self.contracts.iter().map(|written| self.draft(written)).collect();
            let least = Theory::richest(drafts.iter().map(Draft::least_theory));
            Ok((drafts, least))
        })?;
        let needs_more = |written: &Written| !written.define.is_empty() || !written.delayed.is_empty();
        if self.contracts.iter().any(needs_more) || drafts.iter().any(Draft::looks_back) {
            let each = self.contracts.iter().enumerate();
            return within(options.budget(), || each.map(|(at, written)| self.in_full(at, written)).collect());
        }
        let of_operation = if self.op == Op::Conjoin { Theory::Union } else { Theory::Poly };
        simplest!(of_operands.max(of_operation), options, T => {
            let mut operands = Vec::with_capacity(drafts.len());
            for (position, (draft, written)) in drafts.into_iter().zip(&self.contracts).enumerate() {
                let mut typed = draft.lower::<T>().map_err(|error| error.within(format_args!("`contracts[{position}]`")))?;
                typed.label.name = written.name.as_ref().map(|name| name.as_ref().into());
                operands.push(typed.erase());
            }
            Ok(operands)
        })
    }

    fn draft<'w>(&self, written: &'w Written) -> Draft<'w> {
        let [inputs, outputs] = self.ports(written);
        Draft::parse(inputs, outputs, &written.assumptions, &written.guarantees)
    }

    /// The contract at `position`, which may have definitions or be over time.
    fn in_full(&self, position: usize, written: &Written) -> Result<Contract, Error> {
        let definitions = written.define.iter().map(|(name, text)| DefinitionText {
            like: None,
            name: name.as_ref(),
            sort: self.sort(written, name),
            text: text.as_ref(),
        });
        let definitions: Vec<_> = definitions.collect();
        let delayed: Vec<&str> = written.delayed.iter().map(Text::as_ref).collect();
        let constraints = [&written.assumptions[..], &written.guarantees[..]];
        let contract = Contract::parse_in_full(self.ports(written), constraints, &definitions, &delayed)
            .map_err(|error| error.within(format_args!("`contracts[{position}]`")))?;
        Ok(match &written.name {
            Some(name) => contract.named(name.as_ref()),
            None => contract,
        })
    }

    fn ports(&self, written: &Written) -> [Vec<Var>; 2] {
        let var = |name: &Text| Var::with_sort(name.as_ref(), self.sort(written, name).unwrap_or(Sort::Real));
        [&written.input_vars, &written.output_vars].map(|names| names.iter().map(var).collect())
    }

    /// The sort that `written`, or else the job, gives `name`.
    fn sort(&self, written: &Written, name: &Text) -> Option<Sort> {
        written.sorts.get(name).or_else(|| self.sorts.get(name)).map(|sort| (*sort).into())
    }
}

/// Refuses a sort for a variable that none of `contracts` has.
fn check_sorts(sorts: &read::Sorts, contracts: &[Written]) -> Result<(), Error> {
    if sorts.is_empty() {
        return Ok(());
    }
    let declared = contracts.iter().flat_map(|contract| contract.input_vars.iter().chain(&contract.output_vars));
    let defined = contracts.iter().flat_map(|contract| &contract.define).map(|(name, _)| name);
    let declared: std::collections::BTreeSet<&str> = declared.chain(defined).map(Text::as_ref).collect();
    match sorts.keys().find(|name| !declared.contains(name.as_ref())) {
        Some(name) => Err(Error::unknown("variable", name.as_ref(), declared.iter().copied()).within("`sorts`")),
        None => Ok(()),
    }
}

fn names<'a>(texts: &'a Option<Vec<Text>>) -> Vec<&'a str> {
    texts.iter().flatten().map(Text::as_ref).collect()
}
