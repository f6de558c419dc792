use pacti::{Contract, Error, Item, Options};

use super::Command;
use crate::evidence::Evidence;
use crate::flags::{Solving, names};
use crate::operands::{ReadFlags, exact_contract, sound_contract};
use crate::results::ContractOutput;
use crate::status::Status;

/// The contract of a whole, from those of its parts
///
/// Parts are wired by name, in any order. A wire that some part reads is hidden unless it is kept.
#[derive(clap::Args)]
pub(super) struct Compose {
    /// The parts, or one system: FILE:NAME, or FILE for all its contracts
    #[arg(required = true, value_name = "PART")]
    parts: Vec<String>,

    /// Keep these wires as outputs
    #[arg(long, value_name = "V,...", value_delimiter = ',')]
    keep: Vec<String>,

    /// Over time, take N earlier values of each noisy hidden wire into account [default: the state that is hidden]
    #[arg(long, value_name = "N")]
    window: Option<u32>,

    #[command(flatten)]
    output: ContractOutput,
    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Command for Compose {
    const NAME: &str = "compose";
    const EXAMPLES: &str = "  pacti compose parts.toml:sensor parts.toml:filter --keep raw
  pacti compose design.toml:chain --set gain=1.5 --digits 4
  pacti compose saved-by-python.json -o whole.toml";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?.with_digits(self.output.digits).with_window(self.window);
        let keep = names(&self.keep);
        let options = self.evidence.add_to(options, self.output.file())?;
        let items = self.reading.items(&self.parts, &options)?;
        let whole = if let [Item::System(system)] = &items[..] {
            system.compose(&keep, &options)?
        } else {
            let composed = |stand_in: fn(Item, &Options) -> Result<Contract, Error>| {
                let parts = items.iter().map(|item| stand_in(item.clone(), &options));
                pacti::compose(&parts.collect::<Result<Vec<_>, _>>()?, &keep, &options)
            };
            match composed(sound_contract) {
                // A system first stands in by its composition, which may be weaker than it. A result from that is
                // sound, but a refusal might be wrong, so it is checked against the system's exact contract.
                Err(Error::Unmet(_) | Error::Conflict(_))
                    if items.iter().any(|item| matches!(item, Item::System(_))) =>
                {
                    composed(exact_contract)?
                }
                found => found?,
            }
        };
        self.evidence.certify(&whole.certificate, &whole.remarks)?;
        self.output.write(&[whole], &self.reading, &options)
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}
