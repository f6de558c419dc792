//! A solution in words. The first sentence says how much is claimed.

use std::fmt::{self, Display, Formatter};

use pacti_core::theory::Sense;
use pacti_core::{Behaviour, Var, show_amount};
use pacti_system::OneLine;

use super::{Cause, Coverage, Edge, Solution, Trial};
use crate::design::Outcome;
use crate::model::{Citation, Error, TermText, counted, verb};
use crate::operations::Optimum;

/// How many lines of trials a person is shown.
const LISTED: usize = 24;
/// With more trials than this that have a region of their own, those are not shown.
const DETAILED: usize = 5;
/// A region of whole values that is longer than this many characters is only counted.
const LONGEST_REGION: usize = 100;
/// One long cell does not widen its whole column beyond this.
const WIDEST: usize = 48;

impl Display for Cause {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Obligation(term) => f.write_str(&as_written(term)),
            Self::Vacuous(Some(term)) => write!(f, "the proof would be vacuous, since {}", as_written(term)),
            Self::Vacuous(None) => f.write_str("the proof would be vacuous"),
            Self::Range => f.write_str("the range that was given"),
            Self::Error(Error::Invalid(refusal) | Error::Wiring(refusal)) => OneLine(&refusal.message).fmt(f),
            Self::Error(Error::Undecided(reason)) => reason.fmt(f),
            Self::Error(error) => f.write_str(error.to_string().lines().next().unwrap_or_default()),
        }
    }
}

impl Cause {
    /// Text that is the same for all values that fail in the same place.
    pub(super) fn fault(&self) -> String {
        match self {
            // The words of an error may quote the values.
            Self::Error(error) => error.kind().name().to_owned(),
            _ => self.to_string(),
        }
    }
}

/// The constraint as it was written. The term that came of it has the values of the parameters in it, and so varies.
fn as_written(term: &Citation) -> String {
    let written = term.after_id(OneLine(term.written.as_deref().unwrap_or(&term.term)));
    format!("{} {} {written}{}", term.quoted_owner(), verb(term.role), term.at_indices())
}

impl Display for Solution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let words = Words { solution: self, exact: f.alternate() };
        let paragraphs = [words.claim(), words.best(), words.details()];
        let paragraphs = paragraphs.iter().filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n"));
        f.write_str(&paragraphs.collect::<Vec<_>>().join("\n\n"))
    }
}

struct Words<'a> {
    solution: &'a Solution,
    exact: bool,
}

impl Words<'_> {
    /// What is proved.
    fn claim(&self) -> Vec<String> {
        let Solution { trials, untried, region, .. } = self.solution;
        let meets = format!("`{}` meets `{}`", OneLine(&self.solution.system), OneLine(&self.solution.specification));
        let count = |outcome| trials.iter().filter(|trial| trial.outcome == outcome).count();
        let mut tried = counted(trials.len() as u64, "value");
        if let Some(first) = trials.first().filter(|first| self.solution.unknowns().count() > first.at.iter().len()) {
            tried += &format!(" of {}", self.names(|unknown| first.at.get(unknown).is_some()));
        }
        let share = match count(Outcome::Pass) {
            0 => format!("none of the {tried}"),
            passed => format!("{passed} of the {tried}"),
        };
        let mut lines = match region.as_deref() {
            Some(_) if self.solution.outcome == Outcome::Fail => vec![format!("{meets} for no value")],
            Some([]) => vec![format!("{meets} for every value")],
            Some([long]) if !trials.is_empty() && !self.exact && long.len() > LONGEST_REGION => {
                vec![format!("{meets} for exactly {share}")]
            }
            Some(terms) => {
                let terms = terms.iter().map(|term| format!("  {}", self.term(term)));
                [format!("{meets} exactly when")].into_iter().chain(terms).collect()
            }
            None if count(Outcome::Undecided) > 0 => vec![format!("{meets} provably for {share} tried")],
            None => vec![format!("{meets} for {share} tried")],
        };
        // That a row of a table is whole goes without saying.
        let is_counted = |unknown: &Var| {
            self.solution.parameters.iter().any(|it| it.var == *unknown && it.is_whole && it.catalogue.is_none())
        };
        if self.solution.unknowns().any(is_counted) {
            lines.push(format!("only whole values of {} are considered", self.names(is_counted)));
        }
        if let Some(cause) = &self.solution.why_sampled {
            lines.push("nothing is proved of the values between or beyond those".to_owned());
            lines.push(format!("single values were tried, since {}", OneLine(cause)));
        }
        let others = format!(
            "{} not tried",
            if *untried == 1 { "1 value was".to_owned() } else { format!("{untried} values were") }
        );
        match &self.solution.stopped {
            Some(reason) if *untried > 0 => lines.push(format!("{others}, since {reason}")),
            Some(reason) => lines.push(format!("the search ended early, since {reason}")),
            None if *untried > 0 => lines.push(format!("{others}, since none of them is better")),
            None => {}
        }
        lines
    }

    /// The edges of a region, or else the trials.
    fn details(&self) -> Vec<String> {
        if self.solution.trials.is_empty() {
            let heading = if self.solution.outcome == Outcome::Fail { "bounds that conflict" } else { "edges" };
            let edges = self.edges(&Behaviour::new(), "  ");
            return if edges.is_empty() { edges } else { [vec![heading.to_owned()], edges].concat() };
        }
        let with_regions = self.solution.trials.iter().filter(|trial| trial.region.is_some()).count();
        let is_detailed = self.exact || with_regions <= DETAILED;
        let is_alike = |one: &Trial, next: &Trial| {
            one.is_beside(next, &self.solution.parameters)
                && one.outcome == next.outcome
                && one.cause.as_ref().map(Cause::fault) == next.cause.as_ref().map(Cause::fault)
                && !(is_detailed && one.region.is_some())
                && !(self.has_label(one) && (self.exact || self.solution.trials.len() <= LISTED))
        };
        let runs: Vec<&[Trial]> = self.solution.trials.chunk_by(is_alike).collect();
        let listed = if self.exact { runs.len() } else { runs.len().min(LISTED) };
        let rows: Vec<[String; 3]> = runs[..listed].iter().map(|run| self.row(run)).collect();
        let mut lines = Vec::new();
        for (line, run) in columns(&rows).into_iter().zip(&runs) {
            lines.push(format!("  {line}"));
            if is_detailed && run.len() == 1 && run[0].outcome == Outcome::Pass {
                lines.extend(self.edges(&run[0].at, "          "));
            }
        }
        let hidden: usize = runs[listed..].iter().map(|run| run.len()).sum();
        lines.extend((hidden > 0).then(|| format!("  and {hidden} more")));
        lines
    }

    /// A line for each bound of the region that goes with the values `at`.
    fn edges(&self, at: &Behaviour, indent: &str) -> Vec<String> {
        let row = |edge: &Edge| Some([self.term(edge.term.as_ref()?).to_owned(), edge.cause.to_string()]);
        let rows: Vec<_> = self.solution.edges.iter().filter(|edge| edge.at == *at).filter_map(row).collect();
        columns(&rows).into_iter().map(|line| format!("{indent}{line}")).collect()
    }

    /// The outcome, the values and the reason of trials that are side by side and alike.
    fn row(&self, run: &[Trial]) -> [String; 3] {
        let first = &run[0];
        let last = &run[run.len() - 1];
        let outcome = match first.outcome {
            Outcome::Pass => "ok",
            Outcome::Fail => "FAIL",
            Outcome::Undecided => "undecided",
        };
        let mut values = self.values(&first.at, &last.at).join(", ");
        if run.len() > 1 && first.position(&self.solution.parameters).is_some_and(|(varied, _)| !varied.is_whole) {
            values += &format!(" ({} tried)", run.len());
        }
        let open = self.names(|unknown| first.at.get(unknown).is_none());
        let reason = match (&first.cause, first.region.as_deref()) {
            (Some(cause), _) => cause.to_string(),
            (None, None) => String::new(),
            (None, Some(_)) if run.len() > 1 => format!("each for some {open}"),
            (None, Some([])) => format!("for every {open}"),
            (None, Some([term])) => format!("exactly when {}", self.term(term)),
            (None, Some(terms)) => {
                format!("exactly when {}", terms.iter().map(|term| self.term(term)).collect::<Vec<_>>().join("; "))
            }
        };
        [outcome.to_owned(), values, reason]
    }

    /// Each unknown that has a value, which is from that of `first` to that of `last`.
    fn values(&self, first: &Behaviour, last: &Behaviour) -> Vec<String> {
        let mut values = Vec::new();
        for parameter in &self.solution.parameters {
            let var = &parameter.var;
            let (Some(low), Some(high)) = (first.get(var), last.get(var)) else { continue };
            // A bracket may have more digits than are shown of other numbers, and is worthless without them.
            let show = |value| match var.show(value) {
                cut if self.exact || (cut.contains('≈') && self.solution.coverage == Coverage::Sampled) => {
                    var.show_as(value, true)
                }
                short => short,
            };
            values.push(match low.number().and_then(|number| parameter.row(number)) {
                _ if low != high => format!("{} <= {var} <= {}", show(low), show(high)),
                Some(row) => format!("{var} = {} ({})", show(low), OneLine(row)),
                None => format!("{var} = {}", show(low)),
            });
        }
        values
    }

    /// The unknowns that are `wanted`, for a sentence.
    fn names(&self, wanted: impl Fn(&Var) -> bool) -> String {
        let quoted = self.solution.unknowns().filter(|unknown| wanted(unknown)).map(|unknown| format!("`{unknown}`"));
        quoted.collect::<Vec<_>>().join(" and ")
    }

    fn has_label(&self, trial: &Trial) -> bool {
        trial.position(&self.solution.parameters).is_some_and(|(varied, value)| varied.row(value).is_some())
    }

    /// The optimum.
    fn best(&self) -> Vec<String> {
        let (Some((sense, text)), Some(optimum)) = (&self.solution.objective, &self.solution.optimum) else {
            return Vec::new();
        };
        let text = OneLine(text);
        let [end, side] = if *sense == Sense::Maximize { ["maximum", "above"] } else { ["minimum", "below"] };
        let Some(value) = optimum.value().map(|value| show_amount(value, self.solution.unit.as_ref(), self.exact))
        else {
            return vec![format!("{text} is unbounded {side}")];
        };
        let Some(point) = optimum.point() else {
            return vec![format!("{text} has no {end}: it approaches {value} and never reaches it")];
        };
        let mut lines = match optimum {
            Optimum::Unproved { reason, .. } => {
                vec![format!("not proved optimal, since {reason}"), format!("{text} can be {value}, at")]
            }
            _ => vec![format!("the {end} of {text} is {value}, at")],
        };
        lines.extend(self.values(point, point).into_iter().map(|value| format!("  {value}")));
        lines
    }

    fn term<'t>(&self, term: &'t TermText) -> &'t str {
        if self.exact { term.exact() } else { term }
    }
}

/// Rows as lines, in columns.
fn columns<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST);
    let widths: [usize; N] = std::array::from_fn(widest);
    let line = |row: &[String; N]| {
        let cells: Vec<String> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        cells.join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
