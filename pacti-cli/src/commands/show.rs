use pacti::{Derived, Error, FileFormat, Item};

use super::Command;
use crate::flags::Solving;
use crate::operands::ReadFlags;
use crate::results::ContractOutput;
use crate::status::Status;

/// Print contracts, or convert them to another format
///
/// A system is composed. A whole FILE that is converted to toml or design-json keeps its systems and
/// its parameters, and takes in the files that it includes.
#[derive(clap::Args)]
pub(super) struct Show {
    /// FILE:NAME, or FILE for all its contracts
    #[arg(required = true, value_name = "CONTRACT")]
    contracts: Vec<String>,

    #[command(flatten)]
    output: ContractOutput,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Command for Show {
    const NAME: &str = "show";
    const EXAMPLES: &str = "  pacti show design.toml:amp --set gain=3
  pacti show saved-by-python.json -o design.toml
  pacti show design.toml --format python-pacti -o for-python.json";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?.with_digits(self.output.digits);
        let operands = self.reading.open_parts(&self.contracts)?;
        // One whole file, with nothing to round or rename, is converted as a design: it keeps its systems.
        if let ([whole], Some(format @ (FileFormat::Toml | FileFormat::DesignJson))) =
            (&operands[..], self.output.file_format())
            && whole.name.is_none()
            && self.output.digits.is_none()
            && self.output.name.is_none()
        {
            return self.output.emit(&whole.design.write(format, &options)?);
        }
        let mut shown = Vec::new();
        for operand in &operands {
            for item in operand.items(&options)? {
                let mut result: Derived = match &item {
                    Item::Contract(contract) => contract.round(&options)?,
                    Item::System(system) => system.compose(&[], &options)?,
                };
                result.contract = result.contract.named(item.name());
                shown.push(result);
            }
        }
        self.output.write(&shown, &self.reading, &options)
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}
