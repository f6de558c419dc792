use std::io::{self, IsTerminal};
use std::num::NonZero;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use pacti::jobs::{Runner, refuse};
use pacti::{Error, ErrorKind, decode_stream};

use super::Command;
use crate::evidence::Evidence;
use crate::flags::{Solving, digits};
use crate::input;
use crate::output::{BAD, Sink, say};
use crate::status::Status;
use crate::stream::{self, Answers, Line, MAX_LINE, Stopped};

/// Answer many jobs: JSON Lines in, JSON Lines out, in order
///
/// A bad line gets an error answer and the rest go on. Answers come as soon as they are known, so a
/// program can keep one process open and ask one question at a time. --timeout is for each job.
#[derive(clap::Args)]
pub(super) struct Batch {
    /// The jobs, one a line; `-` is standard input
    file: PathBuf,

    /// How many jobs run at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    /// Write the answers to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Answers are always JSON
    #[arg(long, hide = true, value_parser = ["json"])]
    format: Option<String>,

    /// Warn of operands and results that cannot be implemented, which takes longer
    #[arg(long)]
    implementability: bool,

    /// Give contracts whose numbers have at most N significant digits, and that are still sound
    #[arg(long, value_name = "N", value_parser = digits())]
    digits: Option<u32>,

    /// Read every number of a contract to N significant digits
    #[arg(long, value_name = "N", value_parser = digits())]
    round: Option<u32>,

    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    solving: Solving,
}

impl Command for Batch {
    const NAME: &str = "batch";
    const EXAMPLES: &str = r#"  pacti batch jobs.jsonl -o answers.jsonl
  sweep.py | pacti batch --jobs 8 --timeout 2 -

A job, on one line:
  {"id": 1, "op": "maximize", "objective": "o", "contracts": [{"input_vars": ["i"],
   "output_vars": ["o"], "assumptions": ["i <= 2"], "guarantees": ["o <= 3*i"]}]}"#;

    /// `--timeout` is for each job, and a program may keep the input open between its questions.
    const IS_TIMED_WHOLE: bool = false;

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.untimed()?.with_digits(self.digits).with_implementability(self.implementability);
        let options = self.evidence.add_to(options, self.output.as_deref())?;
        let runner = Runner::new(options).with_timeout(self.solving.timeout).with_round(self.round);
        let workers =
            self.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get), usize::from);
        let unreadable = |error: io::Error| Error::invalid(format!("cannot read {}: {error}", self.file.display()));
        let input = input::open(&self.file).and_then(decode_stream).map_err(unreadable)?;
        let mut sink = Sink::open(self.output.as_deref())?;
        let mut proofs = self.evidence.file().map(|file| Sink::open(Some(file))).transpose()?;
        let mut proofs_written = Ok(());
        let progress = self.progress();
        let mut answered = 0;
        let invalid = InvalidLines::new();

        let answer = |line: Line, answers: &mut Answers| {
            let Answers { text, certificates, .. } = answers;
            let start = text.len();
            let failure =
                guarded(&line, text, |out| runner.answer_certified(line.text, line.number, out, certificates));
            if failure == Some(ErrorKind::Invalid) {
                invalid.add(line.number);
            }
            // An `id` comes back as it was written, and JSON allows a carriage return between its parts. A reader
            // of the answers could take that for the end of a line.
            if let Some(at) = memchr::memchr(b'\r', &text[start..]) {
                text[start + at..].iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b' ');
            }
        };
        let shares_terminal = progress.is_some() && self.output.is_none() && io::stdout().is_terminal();
        let write = |answers: &Answers| {
            answered += answers.count;
            if let Some(proofs) = proofs.as_mut().filter(|_| proofs_written.is_ok()) {
                proofs_written = proofs.write_all(&answers.certificates);
            }
            let Some(bar) = &progress else { return sink.write_all(&answers.text) };
            bar.set_message(answered.to_string());
            bar.inc(answers.consumed);
            if shares_terminal { bar.suspend(|| sink.write_all(&answers.text)) } else { sink.write_all(&answers.text) }
        };
        let ended = stream::run(input, workers, MAX_LINE, answer, write);
        drop(progress);
        sink.finish(match ended {
            Ok(()) => Ok(()),
            Err(Stopped::Writing(error)) => Err(error),
            Err(Stopped::Reading(error)) => return Err(unreadable(error)),
        })?;
        proofs.map_or(Ok(()), |proofs| proofs.finish(proofs_written))?;

        let Some(summary) = invalid.summary() else { return Ok(Status::Done) };
        say(BAD, "error", summary);
        Ok(Status::Invalid)
    }
}

/// The lines that were no valid job, as the workers find them in any order.
struct InvalidLines {
    count: AtomicU64,
    first: AtomicU64,
}

impl InvalidLines {
    fn new() -> Self {
        Self { count: AtomicU64::new(0), first: AtomicU64::new(u64::MAX) }
    }

    fn add(&self, number: u64) {
        self.count.fetch_add(1, Ordering::Relaxed);
        self.first.fetch_min(number, Ordering::Relaxed);
    }

    fn summary(self) -> Option<String> {
        let line = self.first.into_inner();
        match self.count.into_inner() {
            0 => None,
            1 => Some(format!("line {line} is invalid; its answer gives the cause")),
            count => Some(format!("{count} lines are invalid, from line {line} on; their answers give the causes")),
        }
    }
}

impl Batch {
    /// A bar for a file and a counter for a pipe, but nothing off a terminal or for jobs that are typed.
    fn progress(&self) -> Option<ProgressBar> {
        if !io::stderr().is_terminal() || (input::is_stdin(&self.file) && io::stdin().is_terminal()) {
            return None;
        }
        let size = self
            .file
            .metadata()
            .ok()
            .filter(|file| file.is_file() && !input::is_stdin(&self.file))
            .map(|file| file.len());
        let (bar, template) = match size {
            Some(size) => (ProgressBar::new(size), "{wide_bar} {percent}%, {msg} answered, {eta} left"),
            None => (ProgressBar::new_spinner(), "{spinner} {msg} answered in {elapsed}"),
        };
        Some(bar.with_style(ProgressStyle::with_template(template).ok()?).with_finish(ProgressFinish::AndClear))
    }
}

/// Runs `answer` unless the line is too long, and makes an error answer of a panic, so that the rest go on.
fn guarded(
    line: &Line,
    out: &mut Vec<u8>,
    answer: impl FnOnce(&mut Vec<u8>) -> Option<ErrorKind>,
) -> Option<ErrorKind> {
    let start = out.len();
    let cause = if line.overlong {
        format!("a line may have at most {} MiB", MAX_LINE >> 20)
    } else {
        match panic::catch_unwind(AssertUnwindSafe(|| answer(out))) {
            Ok(kind) => return kind,
            Err(_) => {
                "this job met a bug in pacti; please report it with the line and the message on standard error".into()
            }
        }
    };
    out.truncate(start);
    refuse(line.text, line.number, &Error::invalid(cause), out);
    Some(ErrorKind::Invalid)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_one_answer_and_leaves_the_earlier_ones() {
        let mut out = b"earlier\n".to_vec();
        let line = Line { number: 2, text: br#"{"id": "j", "op": "merge"}"#, overlong: false };
        let kind = guarded(&line, &mut out, |out| {
            out.extend(b"{\"half");
            panic!("a planted bug")
        });
        assert_eq!(kind, Some(ErrorKind::Invalid));
        let out = String::from_utf8(out).unwrap();
        assert!(out.starts_with("earlier\n{\"id\":\"j\",\"line\":2,\"error\":{\"kind\":\"invalid\""), "{out}");
        assert_eq!(out.lines().count(), 2);
    }
}
