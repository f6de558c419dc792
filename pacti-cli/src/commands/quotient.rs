use pacti::{Error, Item};

use super::Command;
use crate::evidence::Evidence;
use crate::flags::{Solving, names};
use crate::operands::{ReadFlags, exact_contract, exactly};
use crate::results::ContractOutput;
use crate::status::Status;

/// The contract of the part that is missing
///
/// Whatever meets the result, put beside PART, meets TOP. If PART is a system, the hole may be anywhere
/// in it: the missing part drives the wires that nothing drives, and reads those that nothing reads.
#[derive(clap::Args)]
#[command(override_usage = "pacti quotient [OPTIONS] <TOP> <PART>")]
pub(super) struct Quotient {
    /// The top-level specification, then the known contract or system: FILE:NAME each, or one FILE with two contracts
    #[arg(required = true, num_args = 1..=2, value_names = ["TOP", "PART"])]
    operands: Vec<String>,

    /// Let the missing part also read these inputs of TOP or wires of PART
    #[arg(long, value_name = "V,...", value_delimiter = ',')]
    add_input: Vec<String>,

    #[command(flatten)]
    output: ContractOutput,
    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Command for Quotient {
    const NAME: &str = "quotient";
    const EXAMPLES: &str = "  pacti quotient design.toml:spec design.toml:sensor
  pacti quotient design.toml:spec design.toml:chain --add-input x -o missing.toml --name filter";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?.with_digits(self.output.digits);
        let added = names(&self.add_input);
        let options = self.evidence.add_to(options, self.output.file())?;
        let [top, part] = exactly(self.reading.items(&self.operands, &options)?, "a top level and a known part")?;
        let top = exact_contract(top, &options)?;
        let missing = match part {
            Item::Contract(part) => pacti::quotient(&top, &part, &added, &options)?,
            Item::System(system) => system.quotient(&top, &added, &options)?,
        };
        self.evidence.certify(&missing.certificate, &missing.remarks)?;
        self.output.write(&[missing], &self.reading, &options)
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}
