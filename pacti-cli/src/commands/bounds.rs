use pacti::{Error, Item, Optimum, Options};

use super::Command;
use crate::evidence::Explain;
use crate::flags::{Fixed, Solving};
use crate::layout::{Look, explained};
use crate::operands::{self, ReadFlags, exactly};
use crate::results::AnswerOutput;
use crate::status::Status;

/// The exact range of each variable, or of each expression
///
/// The range is over the behaviours that meet both the assumptions and the guarantees. Of a system, the inner
/// wires can be asked for and fixed too. Over time, the range is proved for all steps, and each end says whether it
/// is the tightest.
#[derive(clap::Args)]
pub(super) struct Bounds {
    /// A contract or a system: FILE:NAME, or a FILE with one contract
    contract: String,

    /// The expressions [default: each input and output]; put `--` before one that starts with a minus
    #[arg(value_name = "EXPR")]
    expressions: Vec<String>,

    /// Also give the exact range at each of the first N steps
    #[arg(long, value_name = "N")]
    steps: Option<usize>,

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

impl Command for Bounds {
    const NAME: &str = "bounds";
    const EXAMPLES: &str = "  pacti bounds design.toml:chain
  pacti bounds design.toml:chain 'y - x' --at x=0.25
  pacti bounds tank.toml:closed level 'level - prev(level)' --steps 10";

    fn run(&self) -> Result<Status, Error> {
        let options = self.solving.options()?.with_explain(self.why.explain);
        let expressions: Vec<&str> = self.expressions.iter().map(String::as_str).collect();
        let [item] = exactly(self.reading.items(std::slice::from_ref(&self.contract), &options)?, "one contract")?;
        if item.is_over_time() || self.steps.is_some() {
            return self.over_time(&item, &expressions, &options);
        }
        let terms = operands::flat_terms(&item, &options)?;
        let at = self.fixed.values(std::slice::from_ref(&terms))?;
        let bounds = terms.bounds(&expressions, &at, &options)?;
        let mut warnings = terms.bounds_warnings(&expressions, &at, &options)?;
        warnings.extend(expressions.iter().copied().flat_map(pacti::Remark::of_text));
        warnings.extend(self.fixed.warnings());
        crate::output::remark(&warnings);
        let why = self.why.find(|| terms.explain_bounds(&bounds, &at, &options))?;
        let text = |look| {
            let lines: Vec<String> = bounds.iter().map(|range| line(range, look)).collect();
            explained(lines.join("\n"), why.as_ref(), look)
        };
        self.output.write(&self.reading.warned(&(&bounds[..], why.as_ref())).and(warnings), text)?;
        Ok(Status::Done)
    }

    fn answers_in_json(&self) -> bool {
        self.output.answers_in_json()
    }
}

impl Bounds {
    fn over_time(&self, item: &Item, expressions: &[&str], options: &Options) -> Result<Status, Error> {
        self.fixed.refuse_over_time()?;
        if self.why.explain {
            return Err(Error::invalid("a range over time has no explanation; leave out --explain"));
        }
        let mut found = item.bounds_over_time(expressions, self.steps.unwrap_or(0), options)?;
        found.remarks.extend(expressions.iter().copied().flat_map(pacti::Remark::of_text));
        crate::output::remark(&found.remarks);
        let text = |look: Look| found.ranges.iter().map(|range| look.show(range)).collect::<Vec<_>>().join("\n");
        self.output.write(&self.reading.warned(&found), text)?;
        Ok(Status::Done)
    }
}

/// The range as a constraint.
fn line(range: &pacti::Bounds, look: Look) -> String {
    // An end that some behaviour reaches gets `<=`, and one that is only approached gets `<`.
    let end = |end: &Optimum| {
        Some((look.amount(end.value()?, range.unit.as_ref()), if end.point().is_some() { "=" } else { "" }))
    };
    let name = range.expression.trim();
    match (end(&range.min), end(&range.max)) {
        (Some((low, _)), Some(_)) if range.min.value() == range.max.value() => format!("{name} = {low}"),
        (Some((low, closed_below)), Some((high, closed_above))) => {
            format!("{low} <{closed_below} {name} <{closed_above} {high}")
        }
        (Some((low, closed)), None) => format!("{name} >{closed} {low}"),
        (None, Some((high, closed))) => format!("{name} <{closed} {high}"),
        (None, None) => format!("{name} is unbounded both ways"),
    }
}
