//! The commands. Each is one file with a [`Command`], and one line of [`COMMANDS`].

mod batch;
mod bounds;
mod check;
mod completions;
mod compose;
mod diff;
mod graph;
mod join;
mod monitor;
mod optimize;
mod plot;
mod quotient;
mod recheck;
mod refines;
mod report;
mod show;
mod solve;
mod test;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::ArgMatches;
use pacti::{Design, Error, OneLine, ToJson, Undecided, is_steering};

use crate::operands::split;
use crate::output::{self, BAD};
use crate::stale::ReportTarget;
use crate::status::Status;
use crate::watchdog;

/// A command's arguments. The doc comment of the type is its help.
trait Command: clap::Args + Send + 'static {
    const NAME: &str;
    /// Command lines that end its help.
    const EXAMPLES: &str;
    /// Whether its `--timeout` is for the whole run.
    const IS_TIMED_WHOLE: bool = true;

    fn run(&self) -> Result<Status, Error>;

    /// Whether standard output is to carry one JSON answer, which an error then is.
    fn answers_in_json(&self) -> bool {
        false
    }
}

const COMMANDS: &[Entry] = &[
    Entry::of::<check::CheckCommand>(),
    Entry::of::<diff::DiffCommand>(),
    Entry::of::<compose::Compose>(),
    Entry::of::<quotient::Quotient>(),
    Entry::of::<join::Merge>(),
    Entry::of::<join::Conjoin>(),
    Entry::of::<refines::Refines>(),
    Entry::of::<show::Show>(),
    Entry::of::<bounds::Bounds>(),
    Entry::of::<optimize::Optimize>(),
    Entry::of::<solve::Solve>(),
    Entry::of::<monitor::MonitorCommand>(),
    Entry::of::<test::Test>(),
    Entry::of::<plot::PlotCommand>(),
    Entry::of::<report::ReportCommand>(),
    Entry::of::<graph::Graph>(),
    Entry::of::<recheck::Recheck>(),
    Entry::of::<batch::Batch>(),
    Entry::of::<completions::Completions>(),
];

const AFTERWORD: &str = "\
An operand is FILE:NAME, or FILE for all the contracts in it.

Examples:
  pacti check design.toml
  pacti compose design.toml:sensor design.toml:filter
  pacti help quotient

Exit status: 0 yes or done; 1 no, or the design is at fault; 2 bad input or usage; 3 undecided.";

/// A [`Command`] with its type erased, so that all of them fit in one list.
struct Entry {
    name: &'static str,
    describe: fn() -> clap::Command,
    run: fn(&ArgMatches, ReportTarget) -> Status,
}

impl Entry {
    const fn of<C: Command>() -> Self {
        Self { name: C::NAME, describe: describe::<C>, run: execute::<C> }
    }
}

fn describe<C: Command>() -> clap::Command {
    C::augment_args(clap::Command::new(C::NAME)).after_help(format!("Examples:\n{}", C::EXAMPLES))
}

fn execute<C: Command>(matches: &ArgMatches, report: ReportTarget) -> Status {
    let command = match C::from_arg_matches(matches) {
        Ok(command) => command,
        Err(usage) => return print_usage(&usage),
    };
    let answers_in_json = command.answers_in_json();
    let fail = move |error: &Error| {
        output::say_lines(BAD, "error", error);
        if answers_in_json {
            // The error has been told, and it decides the status whether or not this gets through.
            let _ = output::emit(None, &(error.to_json() + "\n"));
        }
        Status::from(error)
    };
    let work = {
        let matches = matches.clone();
        let report = report.clone();
        move || {
            let outcome = refuse_to_replace_input::<C>(&matches).and_then(|()| {
                report.withdraw();
                command.run()
            });
            outcome.unwrap_or_else(|error| {
                report.record(&error);
                fail(&error)
            })
        }
    };
    let timeout = matches.try_get_one::<Duration>("timeout").ok().flatten().filter(|_| C::IS_TIMED_WHOLE);
    let Some(&timeout) = timeout else { return work() };
    let give_up = move || {
        let error = Error::Undecided(Undecided::Timeout);
        report.record(&error);
        fail(&error);
    };
    match watchdog::watch(timeout, work, give_up) {
        Ok(status) => status.unwrap_or(Status::Undecided),
        Err(error) => fail(&Error::invalid(format!("cannot start a thread: {error}"))),
    }
}

/// Refuses to put a result in the place of a file that the command line gives to be read, or that one includes.
fn refuse_to_replace_input<C: Command>(matches: &ArgMatches) -> Result<(), Error> {
    let words = |id: &str| matches.try_get_raw(id).ok().flatten().into_iter().flatten();
    for flag in ["output", "certificate", "trace"] {
        let Some(old) = words(flag).find_map(|word| Path::new(word).canonicalize().ok().filter(|old| old.is_file()))
        else {
            continue;
        };
        let command = describe::<C>();
        // The commands that read designs are those that have `--set`.
        let reads_designs = command.get_arguments().any(|argument| argument.get_id() == "set");
        for word in command.get_positionals().flat_map(|operand| words(operand.get_id().as_str())) {
            let word = word.to_string_lossy();
            let file = Path::new(split(&word).0);
            // A pipe could not be read a second time.
            let design = (reads_designs && file.is_file()).then(|| Design::open(file).ok()).flatten();
            let mut read = design.iter().flat_map(Design::included_files).map(PathBuf::as_path).chain([file]);
            if let Some(file) = read.find(|file| file.canonicalize().is_ok_and(|file| file == old)) {
                return Err(Error::invalid(format!(
                    "`--{flag}` would replace {}, which is being read",
                    file.display()
                )));
            }
        }
    }
    Ok(())
}

fn program<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> clap::Command {
    clap::Command::new("pacti")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Exact assume-guarantee contracts: check a design, compose its parts, specify a missing one")
        .after_help(AFTERWORD)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(entries.into_iter().map(|entry| (entry.describe)()))
}

/// Prints help or a usage error.
fn print_usage(usage: &clap::Error) -> Status {
    let _ = usage.print();
    let _ = io::stdout().flush();
    if usage.use_stderr() { Status::Invalid } else { Status::Done }
}

pub(crate) fn run(args: Vec<OsString>) -> Status {
    // Describing every command takes longer than a small batch does, so only the one named is described.
    let named = COMMANDS.iter().find(|entry| args.get(1).is_some_and(|word| word == entry.name));
    let program = || program(named.map_or(COMMANDS, std::slice::from_ref));
    let report = ReportTarget::of(args.get(1..).unwrap_or_default());
    match program().try_get_matches_from(&args) {
        Ok(matches) => {
            let Some((name, matches)) = matches.subcommand() else { return Status::Invalid };
            let entry = COMMANDS.iter().find(|entry| entry.name == name);
            entry.map_or(Status::Invalid, |entry| (entry.run)(matches, report))
        }
        Err(usage) if usage.use_stderr() => refuse_usage(&usage, &args, program(), &report),
        // To clap, `--help` and `--version` are errors too.
        Err(help) => print_usage(&help),
    }
}

/// Tells of a command line that `program` has refused.
fn refuse_usage(usage: &clap::Error, args: &[OsString], program: clap::Command, report: &ReportTarget) -> Status {
    let message = usage.to_string();
    let message = message.trim_start_matches("error: ");
    report.record(&Error::invalid(message.lines().next().unwrap_or_default()));
    // A usage error quotes the word at fault as it is, so it is made again from words that are safe to show.
    let words: Vec<_> = args.iter().map(|word| word.to_string_lossy()).collect();
    if !words.iter().any(|word| word.contains(is_steering)) {
        return print_usage(usage);
    }
    match program.try_get_matches_from(words.iter().map(|word| OneLine(word).to_string())) {
        Err(usage) => print_usage(&usage),
        Ok(_) => {
            output::say(BAD, "error", message);
            Status::Invalid
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_flags_of_every_command_are_consistent() {
        super::program(super::COMMANDS).debug_assert();
    }
}
