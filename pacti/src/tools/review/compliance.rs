//! The compliance table of a system: each of its obligations, with those that need a reviewer's eye first.

use pacti_core::{Rational, Role};

use super::parts::{PartValues, Particulars};
use super::system::Sketch;
use super::{OPEN, Page, code, fields, lines, place};
use crate::design::{Check, Outcome};
use crate::formats::markup::{Text, put};
use crate::model::Obligation;

/// How many rows are in sight at first, unless more need attention.
const IN_SIGHT: usize = 40;
/// The most that are in sight at first, and the most of a page. A browser is slow to lay out more.
const MOST_IN_SIGHT: usize = 300;
const MOST_ROWS: usize = 20_000;

/// The obligations in the order of the table: what fails, what is undecided, and what passes, each with the least
/// margin first. The few guarantees of a usual specification are what the design is for, so they lead their groups.
fn in_order(obligations: &[Obligation]) -> Vec<&Obligation> {
    let has_few_guarantees = obligations.iter().filter(|one| one.role == Role::Guarantee).count() <= IN_SIGHT;
    let mut sorted: Vec<&Obligation> = obligations.iter().collect();
    sorted.sort_by_key(|&one| {
        let group = match one.outcome {
            Outcome::Fail if !one.is_conditional => 0,
            Outcome::Fail => 1,
            Outcome::Undecided => 2,
            Outcome::Pass => 3,
        };
        let is_leading = has_few_guarantees && one.role == Role::Guarantee;
        let tightness = (!is_leading).then_some((!one.is_unbounded, one.relative.is_none(), &one.relative));
        (group, tightness)
    });
    sorted
}

/// Such as `7 obligations: 1 fails, 6 pass`.
fn counts(obligations: &[Obligation]) -> String {
    let count = |outcome| obligations.iter().filter(|one| one.outcome == outcome).count();
    let conditional = obligations.iter().filter(|one| one.outcome == Outcome::Pass && one.is_conditional).count();
    let groups = [
        (count(Outcome::Fail), ["fails", "fail"]),
        (count(Outcome::Undecided), ["is undecided", "are undecided"]),
        (conditional, ["passes only conditionally", "pass only conditionally"]),
        (count(Outcome::Pass) - conditional, ["passes", "pass"]),
    ];
    let counted = |count: usize, words: [&str; 2]| format!("{count} {}", words[usize::from(count != 1)]);
    let groups: Vec<String> =
        groups.into_iter().filter(|(count, _)| *count > 0).map(|(count, words)| counted(count, words)).collect();
    format!("{}: {}.", counted(obligations.len(), ["obligation", "obligations"]), groups.join(", "))
}

/// The margin as a share of the bound, in per cent.
fn share(obligation: &Obligation) -> String {
    let Some(relative) = &obligation.relative else { return String::new() };
    let side = match obligation.outcome {
        _ if !obligation.is_loose => "",
        Outcome::Fail => "≤ ",
        _ => "≥ ",
    };
    // Rounding down never shows more room than there is.
    format!("{side}{} %", (relative * &Rational::from(100)).round_down(3).readable())
}

fn row(obligation: &Obligation, values: Option<&PartValues>) -> String {
    let Obligation { role, id, rationale, written, indices, outcome, .. } = obligation;
    // No single obligation is green, since it holds only as far as the proof of the whole does.
    let class = if *outcome == Outcome::Pass { "neutral" } else { outcome.name() };
    let caution =
        |is_due, word| if is_due { format!(" <span class='badge warning'>{word}</span>") } else { String::new() };
    let caveats = caution(obligation.is_conditional, "conditional") + &caution(obligation.is_vacuous, "vacuous");
    let is_tight = *outcome == Outcome::Pass && !obligation.is_loose && obligation.relative == Some(Rational::ZERO);
    let verb = if *role == Role::Guarantee { "requires" } else { "assumes" };
    let mut given: Vec<String> = indices.iter().cloned().collect();
    given.extend(values.into_iter().flat_map(|values| values.used_by(obligation)));
    let given =
        if given.is_empty() { String::new() } else { format!(" <small>with {}</small>", Text(given.join(", "))) };
    let rationale = rationale.as_ref().map_or(String::new(), |why| format!("<div class='why'>{}</div>", Text(why)));
    let cells = [
        format!("<span class='badge {class}'>{}</span>{caveats}", outcome.name()),
        Text(id.as_deref().unwrap_or_default()).to_string(),
        format!("{} <small>{verb}</small>", Text(obligation.label())),
        format!("{}{given}{rationale}", code(written)),
        format!("{}{}", Text(obligation.amount(false).unwrap_or_default()), caution(is_tight, "tight")),
        share(obligation),
        format!("<small>{}</small>", place(obligation.place.as_ref()).unwrap_or_default()),
    ];
    let emphasis = if *outcome == Outcome::Fail { " class='broken'" } else { "" };
    format!("<tr{emphasis}><td>{}</td></tr>\n", cells.join("</td><td>"))
}

fn table(obligations: &[&Obligation], values: Option<&PartValues>) -> String {
    let heads = ["Outcome", "Id", "Of", "As written", "Margin", "Of bound", "Place"].join("</th><th>");
    let rows: String = obligations.iter().map(|obligation| row(obligation, values)).collect();
    format!(
        "<div class='scroll'><table class='compliance'><thead><tr><th>{heads}</th></tr></thead><tbody>\n\
         {rows}</tbody></table></div>\n"
    )
}

impl Page<'_> {
    /// The section that says how a system stands to its specification.
    pub(super) fn compliance_section(&mut self, check: &Check, sketch: Option<&Sketch>) {
        let badge = self.context.own_standing(check).badge();
        put!(self.html, "<section class='lead'>\n<h2>Compliance of {} {badge}</h2>\n", self.link(&check.name));
        put!(self.html, "<p>This system {}.</p>\n", super::prose(&check.summary()));
        let described = |description: &Option<String>| description.as_ref().map(|text| Text(text).to_string());
        let terms = |terms: &[String]| (!terms.is_empty()).then(|| lines(terms.iter().map(code), OPEN));
        let mut about = vec![("System", described(&check.description))];
        if let Some(Specified { description, particulars, .. }) =
            sketch.and_then(|sketch| sketch.specification.as_ref())
        {
            about.extend([
                ("Specification", described(description)),
                ("With", terms(&particulars.params)),
                ("Where", terms(&particulars.definitions)),
                ("Given that", terms(&particulars.assumptions)),
            ]);
        }
        self.html += &fields(about.into_iter().filter_map(|(name, content)| Some((name, content?))));
        self.warnings(check);
        self.compliance(&check.compliance, sketch.map(|sketch| &sketch.values), MOST_ROWS);
        self.failure(check);
        self.html.push_str("</section>\n");
    }

    /// The table of at most `most` of the `obligations`; nothing if there are none.
    pub(super) fn compliance(&mut self, obligations: &[Obligation], values: Option<&PartValues>, most: usize) {
        if obligations.is_empty() {
            return;
        }
        let mut sorted = in_order(obligations);
        sorted.truncate(most);
        let troubled = sorted.iter().take_while(|one| one.outcome != Outcome::Pass).count();
        let (first, rest) = sorted.split_at(troubled.clamp(IN_SIGHT, MOST_IN_SIGHT).min(sorted.len()));
        put!(self.html, "<p class='counts'>{}</p>\n{}", counts(obligations), table(first, values));
        if !rest.is_empty() {
            let title =
                if troubled > first.len() { "More that do not pass, and the rest" } else { "The rest, which pass" };
            put!(
                self.html,
                "<details><summary>{title} <small>{}</small></summary>{}</details>\n",
                rest.len(),
                table(rest, values)
            );
        }
        let mut about = "A margin is the worst case, in the scale and unit in which its term is written.".to_owned();
        if obligations.iter().any(|one| one.is_conditional) {
            about
                .push_str(" What is <em>conditional</em> is judged as if an assumption that fails before it had held.");
        }
        if obligations.iter().any(|one| one.is_vacuous) {
            about.push_str(" What is <em>vacuous</em> holds only because its premise never does.");
        }
        if sorted.len() < obligations.len() {
            put!(about, " The last {} rows are left out; the table in CSV has them all.", obligations.len() - most);
        }
        put!(self.html, "<p class='about'>{about}</p>\n");
    }
}

/// What the table needs to be understood, of the specification that a system is held to.
pub(super) struct Specified {
    pub(super) name: String,
    pub(super) description: Option<String>,
    pub(super) particulars: Particulars,
}
