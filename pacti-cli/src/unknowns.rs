//! `--for`: the parameters whose values are sought.

use std::io::{self, IsTerminal};

use indicatif::{ProgressBar, ProgressStyle};
use pacti::solve::{Problem, Solution, Unknown};
use pacti::{Error, Netlist, Options};

use crate::flags::{digits, names};
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Unknowns {
    /// Solve for this parameter, which is named as for --set: gain, pick=1..3, 'most=0.1..2 A', margin=0..
    #[arg(long = "for", value_name = "NAME[=LOW..HIGH]", value_parser = Sought::parse)]
    unknowns: Vec<Sought>,

    /// Allow only whole values for these parameters too
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', requires = "unknowns")]
    integer: Vec<String>,

    /// Where edges can only be bracketed, do that to N significant digits [default: 4]
    #[arg(long, value_name = "N", value_parser = digits(), requires = "unknowns")]
    digits: Option<u32>,
}

/// One `--for`.
#[derive(Clone)]
struct Sought {
    name: String,
    unknown: Unknown,
}

impl Sought {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let (name, range) = text.split_once('=').unwrap_or((text, ".."));
        let (low, high) = range.split_once("..").ok_or("write NAME or NAME=LOW..HIGH, as in gain=1..2.5")?;
        let mut unknown = Unknown::new(name.trim());
        if !low.trim().is_empty() {
            unknown = unknown.at_least(low.trim());
        }
        if !high.trim().is_empty() {
            unknown = unknown.at_most(high.trim());
        }
        Ok(Self { name: name.trim().to_owned(), unknown })
    }
}

impl Unknowns {
    pub(crate) fn names(&self) -> Vec<&str> {
        self.unknowns.iter().map(|sought| sought.name.as_str()).collect()
    }

    /// Solves `system` for these, with whatever `ask` adds to the problem, and prints the remarks.
    pub(crate) fn solve(
        &self,
        system: &Netlist,
        ask: impl FnOnce(Problem) -> Problem,
        options: &Options,
    ) -> Result<Solution, Error> {
        let integers = names(&self.integer);
        if let Some(stray) = integers.iter().find(|name| !self.names().contains(name)) {
            return Err(Error::invalid(format!("`--integer` names `{stray}`, and no `--for` does")));
        }
        let unknown = |Sought { name, unknown }: &Sought| match integers.contains(&name.as_str()) {
            true => unknown.clone().integer(),
            false => unknown.clone(),
        };
        let mut problem = ask(Problem::new(self.unknowns.iter().map(unknown)));
        let bar = io::stderr().is_terminal().then(ProgressBar::no_length);
        if let Some(bar) = bar.clone() {
            problem = problem.with_progress(move |tried, total| advance(&bar, tried, total));
        }
        let solution = system.solve(&problem, &options.clone().with_digits(self.digits));
        bar.iter().for_each(ProgressBar::finish_and_clear);
        let solution = solution?;
        output::remark(&solution.remarks);
        Ok(solution)
    }
}

/// Shows a bar if the `total` is known, and otherwise a counter.
fn advance(bar: &ProgressBar, tried: usize, total: Option<usize>) {
    if tried == 1 {
        let template = match total {
            Some(_) => "{wide_bar} {pos} of {len} tried, {eta} left",
            None => "{spinner} {pos} tried in {elapsed}",
        };
        ProgressStyle::with_template(template).into_iter().for_each(|style| bar.set_style(style));
        total.into_iter().for_each(|total| bar.set_length(total as u64));
    }
    bar.inc(1);
}
