use pacti::{Behaviour, Error, Objective, Optimum, Unit};

use super::Command;
use crate::evidence::Explain;
use crate::flags::{Fixed, Solving, names};
use crate::layout::{Look, explained};
use crate::operands::{self, ReadFlags, exactly};
use crate::results::AnswerOutput;
use crate::status::Status;

/// The exact optimum of an expression, and a behaviour that reaches it
///
/// With --integer, a floating-point solver proposes a point, and exact branch and bound proves or betters
/// it. If a limit comes first, the best point so far is marked as not proved and the exit status is 3.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("objective").required(true))]
pub(super) struct Optimize {
    /// A contract or a system: FILE:NAME, or a FILE with one contract
    contract: String,

    /// Maximise this expression
    #[arg(long, value_name = "EXPR", group = "objective", allow_hyphen_values = true)]
    max: Option<String>,

    /// Minimise this expression
    #[arg(long, value_name = "EXPR", group = "objective", allow_hyphen_values = true)]
    min: Option<String>,

    /// Allow only whole values for these variables
    #[arg(long, value_name = "V,...", value_delimiter = ',')]
    integer: Vec<String>,

    #[command(flatten)]
    fixed: Fixed,
    #[command(flatten)]
    output: AnswerOutput,
    #[command(flatten)]
    why: Explain,
    #[command(flatten)]
    reading: ReadFlags,
    #[command(flatten)]
    solving: Solving,
}

impl Command for Optimize {
    const NAME: &str = "optimize";
    const EXAMPLES: &str = "  pacti optimize design.toml:chain --max 'y - x'
  pacti optimize plant.toml:line --min '3*pumps + 5*tanks' --integer pumps,tanks --at demand=40";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?.with_explain(self.why.explain);
        let integers = names(&self.integer);
        let expression = self.max.as_deref().or(self.min.as_deref()).unwrap_or_default();
        let objective =
            if self.max.is_some() { Objective::maximize(expression) } else { Objective::minimize(expression) };
        let [item] = exactly(self.reading.items(std::slice::from_ref(&self.contract), &options)?, "one contract")?;
        let terms = operands::flat_terms(&item, &options)?;
        let objective = objective.with_integers(&integers).at(self.fixed.values(std::slice::from_ref(&terms))?);
        let optimum = terms.optimize(&objective, &options)?;
        let unit = terms.unit_of(expression)?;
        let mut warnings = terms.optimum_warnings(&objective, &options)?;
        warnings.extend(pacti::Remark::of_text(expression));
        warnings.extend(self.fixed.warnings());
        crate::output::remark(&warnings);
        let why = self.why.find(|| terms.explain_optimum(&objective, &optimum, &options))?;
        let text = |look| explained(self.text(expression.trim(), &optimum, unit.as_ref(), look), why.as_ref(), look);
        self.output.write(&self.reading.warned(&(&(&optimum, unit.as_ref()), why.as_ref())).and(warnings), text)?;
        Ok(if matches!(optimum, Optimum::Unproved { .. }) { Status::Undecided } else { Status::Done })
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}

impl Optimize {
    fn text(&self, expression: &str, optimum: &Optimum, unit: Option<&Unit>, look: Look) -> String {
        let (end, side, within) =
            if self.max.is_some() { ("maximum", "above", "at most") } else { ("minimum", "below", "at least") };
        let Some(value) = optimum.value().map(|value| look.amount(value, unit)) else {
            return format!("{expression} is unbounded {side}");
        };
        match (optimum, optimum.point()) {
            (_, None) => format!("{expression} has no {end}: it approaches {value} and never reaches it"),
            (Optimum::Unproved { limit, reason, .. }, Some(point)) => {
                let limit = limit.iter().map(|limit| format!("\nthe {end} is {within} {}", look.amount(limit, unit)));
                let found = format!(
                    "not proved optimal, since {reason}\n{expression} can be {value}{}",
                    values_at(point, look)
                );
                found + &limit.collect::<String>()
            }
            (_, Some(point)) => format!("the {end} of {expression} is {value}{}", values_at(point, look)),
        }
    }
}

/// The end of a sentence that lists the values of `point`, a line each.
fn values_at(point: &Behaviour, look: Look) -> String {
    let lines: String = point.iter().map(|(var, found)| format!("\n  {var} = {}", look.value(var, found))).collect();
    if lines.is_empty() { lines } else { format!(", at{lines}") }
}
