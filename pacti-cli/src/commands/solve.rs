use std::num::NonZero;

use pacti::solve::Problem;
use pacti::{Error, Remark};

use super::Command;
use crate::flags::Solving;
use crate::operands::ReadFlags;
use crate::output;
use crate::results::AnswerOutput;
use crate::status::Status;
use crate::unknowns::Unknowns;

/// The values of parameters for which a system meets its specification
///
/// A parameter that is added gets an exact region. One that is an index or a count is whole, and each value is
/// tried. Where no theory is exact, as over time, single values are tried that bracket each edge, and nothing is
/// claimed of the values between them. Values for which the proof would be vacuous are no solutions.
#[derive(clap::Args)]
#[command(mut_arg("unknowns", |unknowns| unknowns.required(true)))]
pub(super) struct Solve {
    /// FILE:SYSTEM, or a FILE with one system
    system: String,

    #[command(flatten)]
    unknowns: Unknowns,

    /// Find the solution at which this expression in the parameters is greatest
    #[arg(long, value_name = "EXPR", conflicts_with = "min", allow_hyphen_values = true)]
    max: Option<String>,

    /// Find the solution at which it is least
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    min: Option<String>,

    /// How many values are tried at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    #[command(flatten)]
    output: AnswerOutput,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Command for Solve {
    const NAME: &str = "solve";
    const EXAMPLES: &str = "  pacti solve board.toml:board --for tolerance
  pacti solve board.toml:board --for 'load.most=100..500 mA' --for tolerance --max tolerance
  pacti solve board.toml:board --for pick --min 'regulators.area[pick]'";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?;
        let system = self.reading.system(&self.system, &options)?;
        let ask = |problem: Problem| {
            let problem = problem.with_jobs(self.jobs.map(usize::from).and_then(NonZero::new));
            match (&self.max, &self.min) {
                (Some(expression), _) => problem.maximize(expression),
                (_, Some(expression)) => problem.minimize(expression),
                (None, None) => problem,
            }
        };
        let warnings: Vec<Remark> = self.max.iter().chain(&self.min).flat_map(|text| Remark::of_text(text)).collect();
        output::remark(&warnings);
        let solution = self.unknowns.solve(&system, ask, &options)?;
        self.output.write(&self.reading.warned(&solution).and(warnings), |look| look.show(&solution))?;
        Ok(solution.outcome.into())
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}
