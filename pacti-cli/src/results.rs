//! `--format` and `--output`: the form that a result takes, and where it goes.

use std::path::{Path, PathBuf};

use pacti::{Constraint, Contract, Derived, Error, FileFormat, OneLine, Options, ToJson};

use crate::flags::digits;
use crate::layout::{Look, explained, table};
use crate::operands::ReadFlags;
use crate::output::{self, STRONG, Sink, emit};
use crate::status::Status;

/// Where an answer that is not a contract goes.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct AnswerOutput {
    /// The form of the answer [default: json for -o FILE.json, and otherwise text]
    #[arg(long)]
    format: Option<AnswerFormat>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum AnswerFormat {
    Text,
    Json,
}

impl AnswerOutput {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    pub(crate) fn answers_in_json(&self) -> bool {
        self.format == Some(AnswerFormat::Json) && self.output.is_none()
    }

    pub(crate) fn is_json(&self) -> bool {
        self.format.map_or(has_extension(self.output.as_deref(), "json"), |format| format == AnswerFormat::Json)
    }

    /// Where to write an answer that comes bit by bit.
    pub(crate) fn open(&self) -> Result<Sink<'_>, Error> {
        Sink::open(self.file())
    }

    pub(crate) fn look(&self) -> Look {
        Look::of(self.file())
    }

    /// Writes `answer` as JSON, or else as what `text` gives.
    pub(crate) fn write(
        &self,
        answer: &(impl ToJson + ?Sized),
        text: impl FnOnce(Look) -> String,
    ) -> Result<(), Error> {
        let written = if self.is_json() { answer.to_json() } else { text(self.look()) };
        emit(self.file(), &(written + "\n"))
    }
}

/// Where contracts go.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct ContractOutput {
    /// The form of the result [default: text; with -o, design-json for FILE.json, smtlib for FILE.smt2, and otherwise toml]
    #[arg(long)]
    format: Option<ContractFormat>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// What to call the result in a design file
    #[arg(long)]
    pub(crate) name: Option<String>,

    /// Give a contract whose numbers have at most N significant digits, and that is still sound
    #[arg(long, value_name = "N", value_parser = digits())]
    pub(crate) digits: Option<u32>,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
enum ContractFormat {
    /// For people
    Text,
    /// The answer that a job would get
    Json,
    /// A design file
    Toml,
    /// A design file in JSON
    DesignJson,
    /// A file that Python Pacti reads
    PythonPacti,
    /// An SMT-LIB script
    Smtlib,
}

impl ContractOutput {
    pub(crate) fn file(&self) -> Option<&Path> {
        self.output.as_deref()
    }

    pub(crate) fn answers_in_json(&self) -> bool {
        self.format == Some(ContractFormat::Json) && self.output.is_none()
    }

    /// The kind of design file that is to be written, if one is.
    pub(crate) fn file_format(&self) -> Option<FileFormat> {
        match (self.format, self.output.as_deref()) {
            (Some(ContractFormat::Text | ContractFormat::Json), _) | (None, None) => None,
            (Some(ContractFormat::Toml), _) => Some(FileFormat::Toml),
            (Some(ContractFormat::DesignJson), _) => Some(FileFormat::DesignJson),
            (Some(ContractFormat::PythonPacti), _) => Some(FileFormat::PythonPacti),
            (Some(ContractFormat::Smtlib), _) => Some(FileFormat::SmtLib),
            (None, file) if has_extension(file, "smt2") => Some(FileFormat::SmtLib),
            (None, file) => Some(if has_extension(file, "json") { FileFormat::DesignJson } else { FileFormat::Toml }),
        }
    }

    pub(crate) fn emit(&self, text: &str) -> Result<Status, Error> {
        emit(self.output.as_deref(), text).map(|()| Status::Done)
    }

    /// Prints the remarks and writes the contracts.
    pub(crate) fn write(&self, results: &[Derived], reading: &ReadFlags, options: &Options) -> Result<Status, Error> {
        output::remark(results.iter().flat_map(|result| &result.remarks));
        if let Some(format) = self.file_format() {
            return self.write_design_file(results, format, options);
        }
        if self.format == Some(ContractFormat::Json) {
            let lines: String = results.iter().map(|result| reading.warned(result).to_json() + "\n").collect();
            return self.emit(&lines);
        }
        let look = Look::of(self.file());
        let text = |result: &Derived| match result.contract.name() {
            Some(name) if results.len() > 1 => {
                format!("{}\n{}\n", look.palette.paint(STRONG, OneLine(name)), with_ids(result, look))
            }
            _ => explained(with_ids(result, look), result.explanation.as_ref(), look) + "\n",
        };
        self.emit(&results.iter().map(text).collect::<Vec<_>>().join("\n"))
    }

    fn write_design_file(&self, results: &[Derived], format: FileFormat, options: &Options) -> Result<Status, Error> {
        let named = |Derived { contract, .. }: &Derived| {
            contract.clone().named(self.name.as_deref().or(contract.name()).unwrap_or("result"))
        };
        let contracts: Vec<Contract> = results.iter().map(named).collect();
        let status = self.emit(&pacti::write_contracts(&contracts, format, options)?)?;
        // A design file has no room for an explanation, so that goes to whichever stream the file leaves free.
        let is_stdout_free = self.file().is_some_and(|file| file != Path::new("-"));
        for explanation in results.iter().filter_map(|result| result.explanation.as_ref()) {
            if is_stdout_free {
                emit(None, &format!("{explanation}\n"))?;
            } else {
                output::say_lines(STRONG, "explanation", format_args!("\n{explanation}"));
            }
        }
        Ok(status)
    }
}

/// The contract of `result`, and after a blank line its ids, or those that it serves.
fn with_ids(result: &Derived, look: Look) -> String {
    let Derived { contract, serves, .. } = result;
    let constraints = if contract.has_ids() { contract.constraints().concat() } else { Vec::new() };
    let row =
        |constraint: &Constraint| Some([constraint.id()?, constraint.term()].map(|text| OneLine(text).to_string()));
    let mut lines = table(&constraints.iter().filter_map(row).collect::<Vec<_>>());
    lines.extend(serves.iter().map(|served| look.show(served)));
    let shown = look.show(contract);
    if lines.is_empty() { shown } else { format!("{shown}\n\n{}", lines.join("\n")) }
}

pub(crate) fn has_extension(file: Option<&Path>, extension: &str) -> bool {
    file.and_then(Path::extension).is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
