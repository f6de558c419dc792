use pacti::{Error, Item};

use super::Command;
use crate::evidence::Evidence;
use crate::flags::Solving;
use crate::layout::{explained, margins};
use crate::operands::{ReadFlags, exact_contract, exactly};
use crate::output::{self, BAD, GOOD};
use crate::results::AnswerOutput;
use crate::status::Status;
use crate::trace::TraceFile;

/// Whether one contract or system can stand in for another
///
/// Yes if A assumes no more than B, and guarantees no less. A system on the left is verified part by
/// part, which can say yes where its composition would not. No comes with a counterexample,
/// which over time is a shortest run.
#[derive(clap::Args)]
#[command(override_usage = "pacti refines [OPTIONS] <A> <B>")]
pub(super) struct Refines {
    /// The contract or system, then the specification: FILE:NAME each, or one FILE with two contracts
    #[arg(required = true, num_args = 1..=2, value_names = ["A", "B"])]
    operands: Vec<String>,

    #[command(flatten)]
    output: AnswerOutput,
    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    trace: TraceFile,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Command for Refines {
    const NAME: &str = "refines";
    const EXAMPLES: &str = "  pacti refines vendor.toml:amp design.toml:amp
  pacti refines design.toml:chain design.toml:spec --format json";

    fn run(&self) -> Result<Status, Error> {
        let options = self.evidence.add_to(self.solving.options()?, self.output.file())?;
        self.trace.keep_apart(self.output.file(), self.evidence.file())?;
        let [left, right] = exactly(self.reading.items(&self.operands, &options)?, "two contracts")?;
        let claim = pacti::OneLine(format!("`{}` refines `{}`", left.name(), right.name()));
        let right = exact_contract(right, &options)?;
        let verdict = match &left {
            Item::Contract(left) => pacti::refines(left, &right, &options)?,
            Item::System(system) => system.verify(&right, &options.clone().with_quick_margins(true))?,
        };
        self.evidence.certify(&verdict.certificate, &verdict.remarks)?;
        self.trace.write(verdict.violation.as_ref().map(|violation| (left.name(), violation)).as_slice())?;
        output::remark(&verdict.remarks);
        self.output.write(&self.reading.warned(&verdict), |look| match &verdict.violation {
            Some(violation) => format!("{}: {}", look.palette.paint(BAD, "no"), look.show(violation)),
            None => {
                let mut lines = vec![format!("{}: {claim}", look.palette.paint(GOOD, "yes"))];
                lines.extend(margins(&verdict.margins, look));
                lines.extend(verdict.invariant.iter().map(|invariant| look.show(invariant)));
                explained(lines.join("\n"), verdict.explanation.as_ref(), look)
            }
        })?;
        Ok(if verdict.holds() { Status::Done } else { Status::No })
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}
