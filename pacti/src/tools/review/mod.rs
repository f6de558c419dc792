//! One self-contained page about a design, for a review. It has no script and fetches nothing.
//!
//! Its verdicts are those of `check`. All else is an extra, which is left out with a note if it passes its share of the work.

mod compliance;
mod contract;
mod diagram;
mod head;
mod layout;
mod notebook;
mod parts;
mod sheet;
mod standing;
mod system;
mod timing;

use std::collections::BTreeSet;

use pacti_core::Undecided;
use pacti_system::Place;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::design::{Check, Design, Outcome, Report};
use crate::formats::markup::{Text, put};
use crate::model::{Citation, Error, Explanation, Fact, Options, Remark, Violation, half_of_the_time, values};
use contract::figure;
use standing::Context;

/// The checks of a design, and a page that shows them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HtmlReport {
    /// What [`Design::check`] finds.
    pub report: Report,
    /// The page: the hashes of the design's files, and the compliance table of each system. Then each system drawn
    /// with its failing parts marked, the ranges of its wires and the reasons for its verdict; and each contract.
    pub html: String,
}

/// The most rows of one table, and the most contracts that are plotted.
const ROWS: usize = 300;
const PLOTS: usize = 24;
/// The most lines of one cell.
const OPEN: usize = 24;
/// A table with more rows than this starts folded.
const OPEN_ROWS: usize = 40;

/// The style of all that a page and a notebook both show.
const CONTENT_STYLE: &str = include_str!("content.css");

impl Design {
    /// Checks the design, or only the contract or system `name`, and writes it up under `title`.
    pub fn html_report(&self, title: &str, name: Option<&str>, options: &Options) -> Result<HtmlReport, Error> {
        let explaining = options.clone().with_explain(true).with_compliance(true);
        let mut report = match name {
            Some(name) => self.check_one(name, &explaining)?,
            None => self.check(&explaining)?,
        };
        let mut sketches = Sketches::default();
        for check in report.checks.iter().filter(|check| check.is_system) {
            sketches.insert(check.name.clone(), system::Sketch::new(&self.system(&check.name)?, check, options));
        }
        let mut unchecked = Vec::new();
        if name.is_some() {
            // One system is shown with the contracts that it uses.
            let used: BTreeSet<&String> = sketches.values().flatten().flat_map(|sketch| &sketch.definitions).collect();
            let used: Vec<&str> =
                used.into_iter().map(String::as_str).filter(|used| self.system(used).is_err()).collect();
            // Nobody asked for their checks, so one that stops at a limit must not cost the system its verdict.
            for check in self.check_parts(&used, &with_half_the_time(options))?.checks {
                if check.outcome() == Outcome::Undecided {
                    unchecked.push(check.name);
                } else {
                    report.checks.push(check);
                }
            }
        }
        let html = self.review_page(title, &report, &sketches, &unchecked, options);
        Ok(HtmlReport { report, html })
    }

    fn review_page(
        &self,
        title: &str,
        report: &Report,
        sketches: &Sketches,
        unchecked: &[String],
        options: &Options,
    ) -> String {
        let sketch_of = |check: &Check| sketches.get(&check.name).and_then(Option::as_ref);
        let mut context = Context::new(self, &report.checks);
        for check in &report.checks {
            let broken = sketch_of(check).into_iter().flat_map(|sketch| &sketch.broken_definitions);
            broken.for_each(|definition| context.add_shortfall(definition, check));
        }
        let mut page = Page::new(context);
        let checks = page.in_order(&report.checks);
        page.anchors = checks.iter().map(|check| check.name.as_str()).zip(0..).collect();
        page.head(title, self, &checks);
        for check in checks.iter().filter(|check| check.refines.is_some()) {
            page.compliance_section(check, sketch_of(check));
        }
        page.overview(&checks);
        if !unchecked.is_empty() {
            let names = unchecked.iter().map(|name| [Text(name).to_string()]).collect();
            page.table("Left out", "The checks of these contracts stopped at a limit.", ["Name"], names);
        }
        let (systems, contracts) = checks.split_at(sketches.len());
        for check in systems {
            page.open(check);
            page.system(check, sketch_of(check));
            page.html.push_str("</section>\n");
        }
        let names: Vec<&str> = contracts.iter().map(|check| check.name.as_str()).collect();
        let mut derived = self.each_contract(&names, &with_half_the_time(options)).unwrap_or_default().into_iter();
        let with_params: FxHashSet<&str> = sketches.values().flatten().flat_map(system::Sketch::with_params).collect();
        for (position, check) in contracts.iter().enumerate() {
            page.open(check);
            if with_params.contains(check.name.as_str()) {
                page.html.push_str(
                    "<p class='about'>Shown and checked at the defaults of its parameters. \
                     Each system above gives the values and the terms of its own parts.</p>\n",
                );
            }
            match derived.next() {
                Some(Ok(contract)) if position < PLOTS => page.contract(&contract, figure(&contract, options)),
                Some(Ok(contract)) => page.contract(&contract, Ok(None)),
                Some(Err(Error::Undecided(reason))) if check.error.is_none() => page.left_out("Its terms are", &reason),
                // Its check has said why there is no such contract.
                _ => {}
            }
            page.html.push_str("</section>\n");
        }
        page.html + "</main>\n</body>\n</html>\n"
    }
}

/// For the name of each system, its sketch, unless it cannot be flattened.
type Sketches = FxHashMap<String, Option<system::Sketch>>;

/// `options` for an extra, which must leave time to write the page.
fn with_half_the_time(options: &Options) -> Options {
    options.clone().with_budget(half_of_the_time(options.budget()))
}

/// Why an extra is left out, as the end of a sentence.
fn excuse(reason: &Undecided) -> String {
    match reason {
        Undecided::Limit { .. } => "that would take too much work".to_owned(),
        Undecided::Timeout => "that would take too long".to_owned(),
        other => Text(other).to_string(),
    }
}

/// A page that is being written.
struct Page<'a> {
    html: String,
    /// The number of each name's section. Names themselves never become identifiers.
    anchors: FxHashMap<&'a str, usize>,
    context: Context<'a>,
}

fn code(text: impl std::fmt::Display) -> String {
    format!("<code>{}</code>", Text(text))
}

/// A message, with what it quotes set as code.
fn prose(message: &str) -> String {
    if !message.matches('`').count().is_multiple_of(2) {
        return Text(message).to_string();
    }
    message
        .split('`')
        .enumerate()
        .map(|(at, piece)| if at % 2 == 0 { Text(piece).to_string() } else { code(piece) })
        .collect()
}

/// The file without its directory, which means nothing to a reader elsewhere, and the line.
fn place(place: Option<&Place>) -> Option<String> {
    place.map(|place| {
        Text(format!("{}:{}", place.file().file_name().unwrap_or_default().display(), place.line())).to_string()
    })
}

/// A term, and in small print whose it is and where.
fn cited(term: &Citation) -> String {
    let place = place(term.place.as_ref()).map_or(String::new(), |place| format!(", {place}"));
    format!("{} <small>{} of {}{place}</small>", code(&term.term), term.role, Text(term.owner()))
}

/// Names and what stands beside them, which is HTML already.
fn fields(fields: impl IntoIterator<Item = (&'static str, String)>) -> String {
    let fields: String =
        fields.into_iter().map(|(name, content)| format!("<dt>{name}</dt><dd>{content}</dd>")).collect();
    if fields.is_empty() { fields } else { format!("<dl>{fields}</dl>\n") }
}

/// What shows that a term can be broken.
fn evidence(violation: &Violation) -> String {
    let Violation { term, closest, behaviour, excess, trace, focus, .. } = violation;
    let source = place(term.place.as_ref()).unwrap_or_default();
    let all = [
        ("Written", term.written.as_ref().map(|written| format!("{} <small>{source}</small>", code(written)))),
        ("At step", trace.len().checked_sub(1).map(|step| step.to_string())),
        ("When", (!behaviour.is_empty()).then(|| code(values(behaviour, focus, false)))),
        ("Fails by", excess.as_ref().map(|excess| Text(excess.shown(false)).to_string())),
        ("Known", (!closest.is_empty()).then(|| lines(closest.iter().map(cited), OPEN))),
    ];
    fields(all.into_iter().filter_map(|(name, content)| Some((name, content?))))
}

fn fact(fact: &Fact) -> String {
    fact.source().map_or_else(|| code(fact.term()), cited)
}

/// The first few items, a line each.
fn lines(items: impl ExactSizeIterator<Item = String>, most: usize) -> String {
    let more = (items.len() > most).then(|| format!("<small>and {} more</small>", items.len() - most));
    items.take(most).chain(more).map(|item| format!("<div>{item}</div>")).collect()
}

impl<'a> Page<'a> {
    fn new(context: Context<'a>) -> Self {
        Self { html: String::new(), anchors: FxHashMap::default(), context }
    }

    /// The systems and then the contracts, each with the gravest first.
    fn in_order<'c>(&self, checks: &'c [Check]) -> Vec<&'c Check> {
        let mut sorted: Vec<&Check> = checks.iter().collect();
        sorted.sort_by_cached_key(|check| (!check.is_system, self.context.standing(check)));
        sorted
    }

    fn overview(&mut self, checks: &[&Check]) {
        let row = |check: &&Check| {
            [self.context.standing(check).badge(), check.kind().to_owned(), self.link(&check.name), self.finding(check)]
        };
        let rows = checks.iter().map(row).collect();
        self.table("Checks", "", ["Outcome", "Kind", "Name", "Finding"], rows);
    }

    fn link(&self, name: &str) -> String {
        self.anchors
            .get(name)
            .map_or_else(|| Text(name).to_string(), |anchor| format!("<a href='#s{anchor}'>{}</a>", Text(name)))
    }

    /// A titled table of cells that are HTML already; nothing if it has no rows.
    fn table<const N: usize>(&mut self, title: &str, about: &str, heads: [&str; N], rows: Vec<[String; N]>) {
        if rows.is_empty() {
            return;
        }
        let open = if rows.len() <= OPEN_ROWS { " open" } else { "" };
        put!(self.html, "<details{open}><summary>{title} <small>{}</small></summary>\n", rows.len());
        if !about.is_empty() {
            put!(self.html, "<p class='about'>{about}</p>");
        }
        let heads: String = heads.iter().map(|head| format!("<th>{head}</th>")).collect();
        put!(self.html, "<div class='scroll'><table><thead><tr>{heads}</tr></thead><tbody>\n");
        for row in rows.iter().take(ROWS) {
            put!(self.html, "<tr>{}</tr>\n", row.iter().map(|cell| format!("<td>{cell}</td>")).collect::<String>());
        }
        if rows.len() > ROWS {
            put!(self.html, "<tr><td colspan='{N}'><small>and {} more</small></td></tr>\n", rows.len() - ROWS);
        }
        self.html.push_str("</tbody></table></div></details>\n");
    }

    /// Starts the section of a check, with all that is wrong and is not in its section on compliance.
    fn open(&mut self, check: &Check) {
        put!(self.html, "<section id='s{}'>\n", self.anchors[check.name.as_str()]);
        self.heading(check);
        if check.refines.is_none() {
            self.failure(check);
            self.warnings(check);
        }
        let notes = check.remarks.iter().filter(|remark| !remark.is_warning());
        self.table("Notes", "", ["Note"], notes.map(|note| [prose(&note.to_string())]).collect());
    }

    fn heading(&mut self, check: &Check) {
        let place = place(check.place.as_ref()).map_or(String::new(), |place| format!(" <small>{place}</small>"));
        put!(self.html, "<h2>{} {}</h2>\n", Text(&check.name), self.context.standing(check).badge());
        put!(self.html, "<p>This {} {}.{place}</p>\n", check.kind(), self.finding(check));
        if let Some(description) = &check.description {
            put!(self.html, "<p class='description'>{}</p>\n", Text(description));
        }
    }

    /// Why `check` did not pass, if it did not.
    fn failure(&mut self, check: &Check) {
        let message =
            check.violation.as_ref().map(ToString::to_string).or(check.error.as_ref().map(ToString::to_string));
        let Some(message) = message else { return };
        let (first, rest) = message.split_once('\n').unwrap_or((&message, ""));
        let rest = system::violation(check).map_or_else(|| format!("<pre>{}</pre>", Text(rest)), evidence);
        put!(self.html, "<div class='box {}'><strong>{}</strong>{rest}</div>\n", check.outcome().name(), prose(first));
    }

    fn warnings(&mut self, check: &Check) {
        let warnings: Vec<Remark> = self.context.warnings(check).cloned().collect();
        warnings.iter().for_each(|warning| self.remark(warning));
    }

    fn remark(&mut self, remark: &Remark) {
        let class = if remark.is_warning() { "warning" } else { "neutral" };
        put!(self.html, "<div class='box {class}'>{}</div>\n", prose(&remark.to_string()));
        if let Some(table) = remark.trace_table(false) {
            put!(self.html, "<pre>{}</pre>\n", Text(&table));
        }
    }

    /// A note that an extra, which `subject` names along with its verb, is not on the page.
    fn left_out(&mut self, subject: &str, reason: &Undecided) {
        put!(self.html, "<p class='about'>{subject} left out: {}.</p>\n", excuse(reason));
    }

    fn explanation(&mut self, explanation: &Explanation) {
        let rows = explanation.reasons.iter().map(|reason| {
            let secures = reason
                .secures
                .iter()
                .map(|goal| format!("<div><small>is asked for the sake of</small> {}</div>", fact(goal)));
            let doubt = if reason.is_vacuous { "<div><strong>These contradict each other:</strong></div>" } else { "" };
            let premises = secures.collect::<String>() + doubt + &lines(reason.premises.iter().map(fact), OPEN);
            [
                fact(&reason.conclusion),
                if premises.is_empty() { "<small>nothing else</small>".to_owned() } else { premises },
            ]
        });
        self.table("Why it holds", "", ["Term", "Follows from"], rows.collect());
        let rows = explanation.unused.iter().map(|unused| [fact(unused)]).collect();
        self.table("Terms that play no role", "The verdict stands without these.", ["Term"], rows);
    }
}
