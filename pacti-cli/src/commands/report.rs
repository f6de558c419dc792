use std::path::{Path, PathBuf};

use pacti::{Error, Outcome};

use super::Command;
use crate::flags::Solving;
use crate::operands::ReadFlags;
use crate::output::{self, BAD, DOUBTFUL, emit};
use crate::status::Status;

/// Write one self-contained HTML page for a design review
///
/// It leads with the hashes of the files and the compliance table of each system. Then comes each system, drawn with
/// its failing parts marked, and each contract. The page is written whatever the verdict; the exit status is that of `check`.
#[derive(clap::Args)]
pub(super) struct ReportCommand {
    /// FILE for all that it defines, or FILE:NAME for one system and the contracts that it uses
    file: String,

    /// The heading of the page [default: the file's name]
    #[arg(long)]
    title: Option<String>,

    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Command for ReportCommand {
    const NAME: &str = "report";
    const EXAMPLES: &str = "  pacti report design.toml -o review.html
  pacti report design.toml:chain --set gain=5 --title 'Gain of five' -o review.html";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?;
        let operand = self.reading.open(std::slice::from_ref(&self.file))?.swap_remove(0);
        let name = Path::new(operand.file).file_name().unwrap_or_default().to_string_lossy();
        let page = operand.design.html_report(self.title.as_deref().unwrap_or(&name), operand.name, &options)?;
        if page.report.checks.is_empty() {
            return Err(Error::invalid(format!("{} defines nothing to report on", operand.file)));
        }
        emit(self.output.as_deref(), &page.html)?;
        for check in page.report.checks.iter().filter(|check| check.outcome() != Outcome::Pass) {
            let style = if check.outcome() == Outcome::Fail { BAD } else { DOUBTFUL };
            output::say(style, check.outcome().name(), format_args!("`{}` {}", check.name, check.summary()));
        }
        Ok(Status::from(&page.report))
    }
}
