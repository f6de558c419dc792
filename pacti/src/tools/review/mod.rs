//! One self-contained page about a design, for a review. It has no script and fetches nothing.
//!
//! Its verdicts are those of `check`. All else is an extra, which is left out with a note if it passes its share of the work.

mod diagram;
mod layout;
mod system;
mod timing;

use std::collections::BTreeSet;

use pacti_core::theory::Notation;
use pacti_core::{Budget, Sort, Undecided, Var};
use pacti_system::Place;
use rustc_hash::FxHashMap;

use crate::backend::{Contract, Typed, theories};
use crate::design::{Check, Design, Outcome, Report};
use crate::formats::markup::{Text, put};
use crate::model::{
    Citation, Error, Explanation, Fact, Options, Violation, half_of_the_time, values, warning_budget, within_share,
};
use crate::tools::plot::{Boundary, Figure, Layer, Plot};

/// The checks of a design, and a page that shows them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct HtmlReport {
    /// What [`Design::check`] finds.
    pub report: Report,
    /// The page: each system drawn with its failing part marked, its margins, the ranges of its wires and
    /// the reasons for its verdict; and each contract.
    pub html: String,
}

/// The most rows of one table, and the most contracts that are plotted.
const ROWS: usize = 300;
const PLOTS: usize = 24;
/// A table with more rows than this starts folded.
const OPEN: usize = 24;

impl Design {
    /// Checks the design, or only the contract or system `name`, and writes it up under `title`.
    pub fn html_report(&self, title: &str, name: Option<&str>, options: &Options) -> Result<HtmlReport, Error> {
        let explaining = options.clone().with_explain(true);
        let mut report = match name {
            Some(name) => self.check_one(name, &explaining)?,
            None => self.check(&explaining)?,
        };
        let mut sketches = Sketches::default();
        for check in report.checks.iter().filter(|check| check.is_system) {
            sketches.insert(check.name.clone(), system::Sketch::new(self, &self.system(&check.name)?, check, options));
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
        // Systems come before contracts, and of each kind those that pass come last.
        let mut checks: Vec<&Check> = report.checks.iter().collect();
        checks.sort_by_key(|check| (!check.is_system, check.outcome() == Outcome::Pass));
        let anchors = checks.iter().map(|check| check.name.as_str()).zip(0..).collect();
        let mut page = Page { html: String::new(), anchors };
        page.head(title, report);
        page.overview(&checks);
        if !unchecked.is_empty() {
            let names = unchecked.iter().map(|name| [Text(name).to_string()]).collect();
            page.table("Left out", "The checks of these contracts stopped at a limit.", ["Name"], names);
        }
        let (systems, contracts) = checks.split_at(sketches.len());
        for check in systems {
            page.open(check);
            page.system(check, sketches.get(&check.name).and_then(Option::as_ref));
            page.html.push_str("</section>\n");
        }
        let names: Vec<&str> = contracts.iter().map(|check| check.name.as_str()).collect();
        let mut derived = self.each_contract(&names, &with_half_the_time(options)).unwrap_or_default().into_iter();
        for (position, check) in contracts.iter().enumerate() {
            page.open(check);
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

/// The last output of `contract` against its first input, if that shows something.
fn figure(contract: &Contract, options: &Options) -> Result<Option<Figure>, Undecided> {
    let Some((input, output)) = contract.inputs().first().zip(contract.outputs().last()) else { return Ok(None) };
    // With many variables no two of them say much, and over time no one step does.
    if contract.vars().count() > 3 || contract.is_over_time() {
        return Ok(None);
    }
    let plot = Plot::new(input.name(), output.name()).with_contract(contract);
    let draw = |share: &Budget| plot.figure(&options.clone().with_budget(share.clone()));
    let drawn = theories!(contract.theory(), T => Typed::<T>::of(contract).and_then(|typed| {
        within_share(&warning_budget(options.budget()), &[typed.contract], draw)
    }));
    let figure = match drawn {
        Ok(figure) => figure,
        Err(Error::Undecided(reason)) => return Err(reason),
        // A Boolean makes no axis.
        Err(_) => return Ok(None),
    };
    let has_outline =
        |layer: &Layer| !layer.points.is_empty() || layer.edges.iter().any(|edge| edge.boundary != Boundary::Frame);
    Ok(figure.layers.iter().any(has_outline).then_some(figure))
}

/// A page that is being written.
struct Page<'a> {
    html: String,
    /// The number of each name's section. Names themselves never become identifiers.
    anchors: FxHashMap<&'a str, usize>,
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

fn badge(check: &Check) -> String {
    let warns = check.outcome() == Outcome::Pass && check.remarks.iter().any(|remark| remark.is_warning());
    let word = if warns { "warning" } else { check.outcome().name() };
    format!("<span class='badge {word}'>{word}</span>")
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
    format!("<dl>{fields}</dl>\n")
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

impl Page<'_> {
    fn head(&mut self, title: &str, report: &Report) {
        let counts = [(Outcome::Fail, "failed"), (Outcome::Undecided, "undecided"), (Outcome::Pass, "passed")];
        let counts = counts.iter().filter(|(outcome, _)| report.count(*outcome) > 0);
        let counts: String = counts
            .map(|(outcome, word)| {
                format!("<span class='badge {}'>{} {word}</span> ", outcome.name(), report.count(*outcome))
            })
            .collect();
        put!(
            self.html,
            "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n\
             <meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
             <meta name='viewport' content='width=device-width, initial-scale=1'>\n\
             <title>{0}</title>\n<style>\n{1}</style>\n</head>\n<body>\n<main>\n\
             <header><p>Design review</p><h1>{0}</h1>{counts}</header>\n",
            Text(title),
            include_str!("page.css")
        );
    }

    fn overview(&mut self, checks: &[&Check]) {
        let row =
            |check: &&Check| [badge(check), check.kind().to_owned(), self.link(&check.name), prose(&check.summary())];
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
        let open = if rows.len() <= OPEN { " open" } else { "" };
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

    /// Starts the section of a check, with all that is wrong.
    fn open(&mut self, check: &Check) {
        let place = place(check.place.as_ref()).map_or(String::new(), |place| format!(" <small>{place}</small>"));
        let anchor = self.anchors[check.name.as_str()];
        let name = Text(&check.name);
        let summary = prose(&check.summary());
        put!(
            self.html,
            "<section id='s{anchor}'>\n<h2>{name} {}</h2>\n<p>This {} {summary}.{place}</p>\n",
            badge(check),
            check.kind()
        );
        let message =
            check.violation.as_ref().map(ToString::to_string).or(check.error.as_ref().map(ToString::to_string));
        if let Some(message) = message {
            let (first, rest) = message.split_once('\n').unwrap_or((&message, ""));
            let rest = system::violation(check).map_or_else(|| format!("<pre>{}</pre>", Text(rest)), evidence);
            put!(
                self.html,
                "<div class='box {}'><strong>{}</strong>{rest}</div>\n",
                check.outcome().name(),
                prose(first)
            );
        }
        let (warnings, notes): (Vec<_>, Vec<_>) = check.remarks.iter().partition(|remark| remark.is_warning());
        for warning in warnings {
            put!(self.html, "<div class='box warning'>{}</div>\n", prose(&warning.to_string()));
            if let Some(table) = warning.trace_table(false) {
                put!(self.html, "<pre>{}</pre>\n", Text(&table));
            }
        }
        self.table("Notes", "", ["Note"], notes.iter().map(|note| [prose(&note.to_string())]).collect());
    }

    fn contract(&mut self, contract: &Contract, figure: Result<Option<Figure>, Undecided>) {
        let ports = |vars: &[Var]| {
            let port = |var: &Var| {
                if var.sort() == Sort::Real {
                    var.declaration()
                } else {
                    format!("{}: {}", var.declaration(), var.sort())
                }
            };
            if vars.is_empty() { String::new() } else { code(vars.iter().map(port).collect::<Vec<_>>().join(", ")) }
        };
        let [assumptions, guarantees] = contract.readable().map(|terms| lines(terms.iter().map(code), ROWS));
        let all = [
            ("Inputs", ports(contract.inputs())),
            ("Outputs", ports(contract.outputs())),
            ("Assumes", assumptions),
            ("Guarantees", guarantees),
        ];
        let filled = |content: String| if content.is_empty() { "<small>nothing</small>".to_owned() } else { content };
        let mut all = Vec::from(all.map(|(name, content)| (name, filled(content))));
        let defined = contract.as_timed().into_iter().flat_map(|timed| timed.definitions());
        let defined: Vec<String> = defined
            .map(|definition| code(format!("{} = {}", definition.var, definition.write(Notation::Readable))))
            .collect();
        let over_time = [("Delayed", ports(contract.delayed())), ("Defines", lines(defined.into_iter(), ROWS))];
        // They stand between the ports and the terms, and only where there are any.
        all.splice(2..2, over_time.into_iter().filter(|(_, content)| !content.is_empty()));
        put!(self.html, "<div class='contract'>{}", fields(all));
        if let Ok(Some(figure)) = &figure {
            put!(self.html, "<figure>{}</figure>", figure.to_svg());
        }
        self.html.push_str("</div>\n");
        if let Err(reason) = &figure {
            self.left_out("Its plot is", reason);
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
