use std::path::PathBuf;

use pacti::diff::Diff;
use pacti::{Error, ToJson};

use super::Command;
use crate::flags::Solving;
use crate::layout::Look;
use crate::operands::ReadFlags;
use crate::output::emit;
use crate::results::has_extension;
use crate::status::Status;

/// Compare two versions of a design, as a regression test for a pull request
///
/// Each contract is the same, stronger, weaker or neither, with a behaviour that shows it. Each obligation has its
/// outcome and margin before and after. The exit status is 1 if an obligation newly fails or is gone, or a
/// specification asks for less, and 3 if a limit leaves that open.
#[derive(clap::Args)]
pub(super) struct DiffCommand {
    /// The design as it was: FILE, or FILE:NAME for one contract or system
    old: String,

    /// The design as it is to be
    new: String,

    /// List everything that differs, however much that is
    #[arg(long, help_heading = "Output")]
    all: bool,

    /// The form of the report [default: json for -o FILE.json, markdown for -o FILE.md, and otherwise text]
    #[arg(long, help_heading = "Output")]
    format: Option<Format>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum Format {
    Text,
    Json,
    Markdown,
}

impl Command for DiffCommand {
    const NAME: &str = "diff";
    const EXAMPLES: &str = "  pacti diff old.toml new.toml
  pacti diff design.toml:plan_a design.toml:plan_b
  pacti diff ../base/design.toml design.toml -o comment.md";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?;
        let written = [self.old.clone(), self.new.clone()];
        let operands = self.reading.read(&written)?;
        let old = &operands[0];
        let new = &operands[1];
        if old.design.all_names().next().is_none() && new.design.all_names().next().is_none() {
            return Err(Error::invalid(format!("{} and {} define nothing to compare", old.file, new.file)));
        }
        // A name that is given once is meant for both.
        let diff = match old.name.or(new.name).zip(new.name.or(old.name)) {
            Some((before, after)) => Diff::between_named((&old.design, before), (&new.design, after), &options)?,
            None => Diff::between(&old.design, &new.design, &options)?,
        };
        let diff = if self.all { diff.in_full() } else { diff };
        let file = self.output.as_deref();
        let report = match self.format() {
            Format::Text => Look::of(file).show(&diff) + "\n",
            Format::Json => diff.to_json() + "\n",
            Format::Markdown => diff.to_markdown(),
        };
        emit(file, &report)?;
        Ok(diff.outcome().into())
    }

    fn answers_in_json(&self) -> bool {
        self.format == Some(Format::Json) && self.output.is_none()
    }
}

impl DiffCommand {
    fn format(&self) -> Format {
        let file = self.output.as_deref();
        match self.format {
            Some(format) => format,
            None if has_extension(file, "json") => Format::Json,
            None if has_extension(file, "md") => Format::Markdown,
            None => Format::Text,
        }
    }
}
