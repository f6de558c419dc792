//! `merge` and `conjoin`, which take the same arguments.

use pacti::{Contract, Derived, Error, Options};

use super::Command;
use crate::evidence::Evidence;
use crate::flags::Solving;
use crate::operands::ReadFlags;
use crate::results::ContractOutput;
use crate::status::Status;

#[derive(clap::Args)]
struct Join {
    /// FILE:NAME, or FILE for all its contracts
    #[arg(required = true, value_name = "CONTRACT")]
    contracts: Vec<String>,

    #[command(flatten)]
    output: ContractOutput,
    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Join {
    fn run(&self, operation: fn(&[Contract], &Options) -> Result<Derived, Error>) -> Result<Status, Error> {
        let options = self.solving.options()?.with_digits(self.output.digits);
        let options = self.evidence.add_to(options, self.output.file())?;
        let joined = operation(&self.reading.contracts(&self.contracts, &options)?, &options)?;
        self.evidence.certify(&joined.certificate, &joined.remarks)?;
        self.output.write(&[joined], &self.reading, &options)
    }
}

/// One contract for viewpoints that hold together
///
/// It assumes all that they assume and guarantees all that they guarantee. If that is impossible, the
/// answer is a few terms that conflict.
#[derive(clap::Args)]
pub(super) struct Merge {
    #[command(flatten)]
    join: Join,
}

impl Command for Merge {
    const NAME: &str = "merge";
    const EXAMPLES: &str = "  pacti merge mission.toml:power mission.toml:thermal mission.toml:requirements";

    fn run(&self) -> Result<Status, Error> {
        self.join.run(pacti::merge)
    }

    fn answers_in_json(&self) -> bool {
        self.join.output.answers_in_json()
    }
}

/// One contract for modes that hold each in its own case
///
/// It assumes that one of them applies, and guarantees what each does wherever it applies.
#[derive(clap::Args)]
pub(super) struct Conjoin {
    #[command(flatten)]
    join: Join,
}

impl Command for Conjoin {
    const NAME: &str = "conjoin";
    const EXAMPLES: &str = "  pacti conjoin sensor.toml:off sensor.toml:linear sensor.toml:saturated";

    fn run(&self) -> Result<Status, Error> {
        self.join.run(pacti::conjoin)
    }

    fn answers_in_json(&self) -> bool {
        self.join.output.answers_in_json()
    }
}
