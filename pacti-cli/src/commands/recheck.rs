use std::io::Read;
use std::path::PathBuf;
use std::time::Duration;

use pacti::{Error, Proved, Rejection, decode_stream};

use super::Command;
use crate::flags::duration;
use crate::input;
use crate::layout::Look;
use crate::output::{BAD, GOOD};
use crate::results::AnswerOutput;
use crate::status::Status;

/// How large a file of certificates may be.
const MOST_BYTES: u64 = 1 << 30;

/// Validate certificates with arithmetic alone, and say what they prove
///
/// The checker shares only the parser and the numbers with the solver, and works out for itself what must
/// be proved. One certificate is shown with its contracts; of several, each gets a line.
#[derive(clap::Args)]
pub(super) struct Recheck {
    /// What --certificate wrote; `-` is standard input
    file: PathBuf,

    /// Show the contracts of every certificate
    #[arg(long)]
    full: bool,

    #[command(flatten)]
    output: AnswerOutput,

    /// Give up, as undecided, after this long: 30, 0.5, 250ms, 2m
    #[arg(long, value_name = "TIME", value_parser = duration)]
    timeout: Option<Duration>,
}

impl Command for Recheck {
    const NAME: &str = "recheck";
    const EXAMPLES: &str = "  pacti check design.toml --certificate proofs.jsonl
  pacti recheck proofs.jsonl --full";

    fn run(&self) -> Result<Status, Error> {
        let text = self.read()?;
        let file = self.file.display();
        let found: Vec<Result<Proved, Rejection>> = pacti::recheck(&text).collect();
        let mut rejections = (1..).zip(&found).filter_map(|(number, found)| Some((number, found.as_ref().err()?)));
        if let Some((number, cause)) = rejections.find(|(_, rejection)| rejection.is_unreadable()) {
            let which = if number > 1 { format!(", at certificate {number}") } else { String::new() };
            return Err(Error::invalid(format!("in {file}{which}: {cause}")));
        }
        if found.is_empty() {
            return Err(Error::invalid(format!("{file} holds no certificate")));
        }
        self.output.write(&found[..], |look| self.text(&found, look))?;
        Ok(if found.iter().all(Result::is_ok) { Status::Done } else { Status::No })
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}

impl Recheck {
    fn read(&self) -> Result<String, Error> {
        let mut text = String::new();
        let input = input::open(&self.file).and_then(decode_stream);
        let unreadable = |cause: String| Error::invalid(format!("cannot read {}: {cause}", self.file.display()));
        match input.and_then(|input| input.take(MOST_BYTES + 1).read_to_string(&mut text)) {
            Ok(size) if size as u64 > MOST_BYTES => Err(unreadable(format!("it has over {} GiB", MOST_BYTES >> 30))),
            Ok(_) => Ok(text),
            Err(error) => Err(unreadable(error.to_string())),
        }
    }

    fn text(&self, found: &[Result<Proved, Rejection>], look: Look) -> String {
        let called = |name: Option<&str>| name.map(|name| format!(" `{}`", name.replace(pacti::is_steering, " ")));
        let entry = |(number, one): (usize, &Result<Proved, Rejection>)| {
            let name = called(one.as_ref().map_or_else(Rejection::name, Proved::name));
            let name = name.or((found.len() > 1).then(|| format!(" certificate {number}"))).unwrap_or_default();
            let proved = match one {
                Ok(proved) => proved,
                Err(rejection) => return format!("{}{name}: {rejection}", look.palette.paint(BAD, "rejected")),
            };
            let claim = if self.full || found.len() == 1 { proved.to_string() } else { proved.summary() };
            let vacuous = match (proved.vacuous_steps(), proved.steps()) {
                (0, _) => String::new(),
                (vacuous, all) => {
                    format!("\n  vacuously in {vacuous} of {all} steps: the premises contradict each other")
                }
            };
            format!("{}{name}: {claim}{vacuous}", look.palette.paint(GOOD, "proved"))
        };
        let mut lines: Vec<String> = (1..).zip(found).map(entry).collect();
        let proved = found.iter().flatten().count();
        lines.extend((found.len() > 1).then(|| format!("\n{proved} proved, {} rejected", found.len() - proved)));
        lines.join("\n")
    }
}
