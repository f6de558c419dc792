//! An explanation as text.

use std::fmt::{self, Display, Formatter};

use super::{Choice, Explanation, Fact, Reason};
use crate::model::{Advice, verb};

/// How many reasons, and how many terms of one list, are shown unless all are asked for.
const MOST_REASONS: usize = 200;
const MOST_TERMS: usize = 40;

impl Display for Fact {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Source(cited) => cited.fmt(f),
            Self::Result { role, term, .. } => write!(f, "the result {} `{term}`", verb(*role)),
            Self::Unrounded { role, term } => write!(f, "before rounding, it {} `{term}`", verb(*role)),
            Self::Bound(term) => write!(f, "the bound `{term}`"),
            Self::Invariant(term) => write!(f, "the invariant `{term}`"),
            Self::Definition { part: Some(part), term } => {
                write!(f, "`{}` defines `{term}`", pacti_system::OneLine(part))
            }
            Self::Definition { part: None, term } => write!(f, "the result defines `{term}`"),
            Self::Earlier { fact, steps_ago } if steps_ago == &[1] => write!(f, "1 step earlier, {fact}"),
            Self::Earlier { fact, steps_ago } => write!(f, "{} steps earlier, {fact}", spans(steps_ago)),
        }
    }
}

/// Ascending numbers, with three or more in a row as a span: `1 to 4, 6 and 7`.
fn spans(numbers: &[usize]) -> String {
    let mut items = Vec::new();
    for run in numbers.chunk_by(|one, next| one + 1 == *next) {
        match run {
            [first, _, .., last] => items.push(format!("{first} to {last}")),
            _ => items.extend(run.iter().map(usize::to_string)),
        }
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

impl Display for Reason {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(step) = self.step {
            write!(f, "at step {step}, ")?;
        }
        write!(f, "{}", self.conclusion)?;
        match &self.secures {
            Some(goal) => {
                list(f, "so that", &[goal])?;
                list(f, "leaning on", &self.premises)?;
            }
            None if self.premises.is_empty() && self.step.is_some() => f.write_str("\n  holds of itself")?,
            None if self.premises.is_empty() => f.write_str("\n  always holds")?,
            None => list(f, "follows from", &self.premises)?,
        }
        if self.is_unpruned {
            f.write_str("\n  these are enough, but some may not be needed")?;
        }
        if self.is_vacuous { f.write_str("\n  vacuously: these contradict each other") } else { Ok(()) }
    }
}

impl Display for Explanation {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let whole = f.alternate();
        let show = |shown: &dyn Display| if whole { format!("{shown:#}") } else { shown.to_string() };
        let mut blocks: Vec<String> = cut(&self.reasons, MOST_REASONS, whole, |reason| show(reason));
        blocks.extend(cut(&self.choices, MOST_TERMS, whole, choice));
        if !self.unused.is_empty() {
            let unused = cut(&self.unused, MOST_TERMS, whole, ToString::to_string);
            blocks.push(format!("these played no role\n  {}", unused.join("\n  ")));
        }
        if blocks.is_empty() {
            blocks.push("there is no term to explain".to_owned());
        }
        blocks.extend(self.systems.iter().map(|(name, explanation)| {
            let name = pacti_system::OneLine(name);
            format!("`{name}` is the result of composing a system\n  {}", show(explanation).replace('\n', "\n  "))
        }));
        f.write_str(&blocks.join("\n"))
    }
}

fn choice(Choice { goal, taken, passed_over }: &Choice) -> String {
    let others: String = passed_over.iter().map(|other| format!("\n  passed over   `{other}`")).collect();
    format!("there was a choice\n  so that       {goal}\n  taken         `{taken}`{others}")
}

/// One item a line, with `label` before the first.
fn list(f: &mut Formatter<'_>, label: &str, items: &[impl Display]) -> fmt::Result {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    let lines = cut(items, MOST_TERMS, f.alternate(), ToString::to_string);
    labels.zip(lines).try_for_each(|(label, line)| write!(f, "\n  {label:<13} {line}"))
}

/// The first `most` of `items` as text, and how many more there are; or the `whole` list.
fn cut<I>(items: &[I], most: usize, whole: bool, show: impl Fn(&I) -> String) -> Vec<String> {
    let (shown, rest) = items.split_at(if whole { items.len() } else { items.len().min(most) });
    let more = (!rest.is_empty()).then(|| format!("and {} more, {}", rest.len(), Advice::ReadData));
    shown.iter().map(show).chain(more).collect()
}
