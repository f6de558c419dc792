//! A diff as text, and the pieces of it that Markdown shares.

use std::fmt::{self, Display, Formatter};

use pacti_system::OneLine;

use super::contracts::in_words;
use super::{Change, Diff, Impact, ObligationChange};
use crate::model::{Obligation, Outcome, counted};

/// How many obligations of one system are shown unless all are asked for: those that count against it, and others.
const MOST_AGAINST: usize = 50;
const MOST_OTHERS: usize = 12;
/// How many details of one change, and how many names in one sentence, likewise.
const MOST_LISTED: usize = 12;
/// One long cell does not widen its whole column beyond this.
const WIDEST: usize = 48;

pub(super) const HEADER: [&str; 5] = ["Change", "Part", "Obligation", "Before", "After"];

impl Display for Diff {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let exact = f.alternate();
        for change in &self.changes {
            writeln!(f, "{:<9}  {}: {}", change.verdict(), OneLine(change.title()), OneLine(&change.summary))?;
            let (rows, left_out) = self.rows(change, exact);
            let lines = columns(&rows).into_iter().chain(left_out).chain(self.evidence(change, exact));
            for line in lines {
                writeln!(f, "  {}", line.replace('\n', "\n  "))?;
            }
            writeln!(f)?;
        }
        write!(f, "{}; {}", self.headline(), OneLine(self.counts()))?;
        self.caveats.iter().try_for_each(|caveat| write!(f, "\nwarning: {}", OneLine(caveat)))
    }
}

impl Diff {
    pub(super) fn headline(&self) -> String {
        let count = |impact| self.changes.iter().filter(|change| change.impact == impact).count();
        match self.outcome() {
            Outcome::Pass => "no regression".to_owned(),
            Outcome::Undecided => format!("{} undecided, so there may be a regression", count(Impact::Undecided)),
            Outcome::Fail if count(Impact::Undecided) == 0 => format!("{} regressed", count(Impact::Regression)),
            Outcome::Fail => format!("{} regressed, {} undecided", count(Impact::Regression), count(Impact::Undecided)),
        }
    }

    /// What is not listed.
    pub(super) fn counts(&self) -> String {
        let definitions = counted(self.unchanged_definitions as u64, "definition");
        let unchanged =
            format!("{definitions} and {} unchanged", counted(self.unchanged_obligations as u64, "obligation"));
        if self.still_failing.is_empty() {
            return unchanged;
        }
        let names = self.cut(self.still_failing.iter().map(|name| format!("`{name}`")).collect());
        format!("{unchanged}; still failing: {}", names.join(", "))
    }

    /// The cells under [`HEADER`] for the obligations of `change`, and a line about those that are left out.
    pub(super) fn rows(&self, change: &Change, exact: bool) -> (Vec<[String; 5]>, Option<String>) {
        let against = change.obligations.iter().filter(|it| it.impact > Impact::None).count();
        let shown = match self.is_whole {
            true => change.obligations.len(),
            false if against > MOST_AGAINST => MOST_AGAINST,
            false => change.obligations.len().min(against + MOST_OTHERS),
        };
        let left_out = change.obligations.len() - shown;
        let rows = change.obligations[..shown].iter().map(|obligation| row(obligation, exact)).collect();
        (rows, (left_out > 0).then(|| format!("and {left_out} more")))
    }

    /// The behaviours that show `change`, its details and its warnings. Each may take several lines.
    pub(super) fn evidence(&self, change: &Change, exact: bool) -> Vec<String> {
        let mut lines = Vec::new();
        lines.extend(change.lost.iter().map(|witness| in_words(witness, ["new", "old"], exact)));
        lines.extend(change.gained.iter().map(|witness| in_words(witness, ["old", "new"], exact)));
        lines.extend(change.violation.iter().map(|it| if exact { format!("{it:#}") } else { it.to_string() }));
        lines.extend(self.cut(change.details.clone()));
        lines
            .extend(self.cut(change.warnings.iter().map(|warning| format!("warning: {}", OneLine(warning))).collect()));
        lines
    }

    fn cut(&self, mut items: Vec<String>) -> Vec<String> {
        if !self.is_whole && items.len() > MOST_LISTED {
            let left_out = items.split_off(MOST_LISTED).len();
            items.push(format!("and {left_out} more"));
        }
        items
    }
}

impl Change {
    pub(super) fn verdict(&self) -> &'static str {
        match self.impact {
            Impact::Regression => "REGRESSED",
            Impact::Undecided => "undecided",
            Impact::None => "changed",
        }
    }

    pub(super) fn title(&self) -> String {
        let user = self.system.as_ref().map(|system| format!(" of {system}")).unwrap_or_default();
        format!("{} {}{user}", self.kind.name(), self.name)
    }
}

fn row(change: &ObligationChange, exact: bool) -> [String; 5] {
    // What differs between the two sides is given for both.
    let on_both_sides = |show: fn(&Obligation) -> String| {
        let latest = show(change.latest());
        let earlier = change.before.as_ref().map(show).filter(|earlier| *earlier != latest);
        earlier.map_or_else(|| latest.clone(), |earlier| format!("{latest} (was {earlier})"))
    };
    let [before, after] = [&change.before, &change.after].map(|side| standing(side.as_ref(), exact));
    let id = change.latest().id.as_ref().map(|id| format!("{id}: ")).unwrap_or_default();
    let obligation = id + &on_both_sides(Obligation::text);
    [change.name().replace('_', " "), on_both_sides(Obligation::label), obligation, before, after]
}

/// Such as `pass 0.115 A`.
fn standing(obligation: Option<&Obligation>, exact: bool) -> String {
    let Some(obligation) = obligation else { return "none".to_owned() };
    let amount = obligation.amount(exact).map(|amount| format!(" {amount}")).unwrap_or_default();
    let conditional = if obligation.is_conditional { ", conditional" } else { "" };
    let vacuous = if obligation.is_vacuous { ", vacuous" } else { "" };
    format!("{}{amount}{conditional}{vacuous}", obligation.outcome.name())
}

/// `rows` in columns, with an arrow between the last two.
fn columns(rows: &[[String; 5]]) -> Vec<String> {
    let rows: Vec<[String; 5]> = rows.iter().map(|row| row.each_ref().map(|cell| OneLine(cell).to_string())).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(WIDEST);
    let [change_width, part_width, obligation_width, before_width] = [0, 1, 2, 3].map(width);
    let line = |[change, part, obligation, before, after]: &[String; 5]| {
        format!(
            "{change:change_width$}  {part:part_width$}  {obligation:obligation_width$}  {before:before_width$} -> {after}"
        )
    };
    rows.iter().map(line).collect()
}
