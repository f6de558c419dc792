//! The section of a page that shows one system.

use std::time::Duration;

use pacti_core::syntax::Constant;
use pacti_core::theory::{Optimum, Sense};
use pacti_core::{Assembly, Budget, Contract, Failure, Operand, Undecided, Var};
use pacti_system::{Instance, Timing};
use rustc_hash::FxHashMap;

use super::diagram::{BOXES, Diagram, Mark, NEAREST, Piece};
use super::{OPEN, Page, ROWS, cited, code, excuse, lines};
use crate::backend::{Backend, simplest_for_design, within};
use crate::design::{Check, Design, Netlist, Outcome};
use crate::formats::markup::{Text, put};
use crate::model::{Citation, Error, Options, Violation, within_share};
use crate::operations::{Invariant, Margin, time};

/// How long the ranges of one system's wires may take. Their work is counted too, but not that within Z3.
const PATIENCE: Duration = Duration::from_secs(10);

/// A range is a question about all the guarantees. This is how many the ranges together may look at.
const WORK: usize = 100_000;
const FEWEST_RANGES: usize = 16;

/// What is shown of a system besides its check, free of its theory.
pub(super) struct Sketch {
    /// The contracts that it uses, its specification among them.
    pub(super) definitions: Vec<String>,
    /// The system, after a close view of its failure if that could be lost in it.
    diagrams: Vec<Diagram>,
    pieces: Vec<Piece>,
    /// Each wire that is listed, and the position of its driver.
    wires: Vec<(Var, Option<usize>)>,
    wire_count: usize,
    /// How many of those that are listed, from the first, have their ranges sought.
    ranged: usize,
    /// None over time, where they are not sought.
    ranges: Option<Result<Ranges, Undecided>>,
}

/// The ends of the range of each wire that is a number.
type Ranges = Vec<Option<[Optimum; 2]>>;

pub(super) fn violation(check: &Check) -> Option<&Violation> {
    if let Some(Error::Unmet(violation)) = &check.error { Some(violation) } else { check.violation.as_ref() }
}

/// The terms that a failed check names.
#[derive(Default)]
struct Culprits<'a> {
    at_fault: Vec<&'a Citation>,
    /// Those that only bear on the fault.
    involved: Vec<&'a Citation>,
}

impl<'a> Culprits<'a> {
    fn of(check: &'a Check) -> Self {
        let only = |at_fault| Self { at_fault, involved: Vec::new() };
        match (violation(check), &check.error) {
            (Some(violation), _) => {
                Self { at_fault: vec![&violation.term], involved: violation.closest.iter().collect() }
            }
            (_, Some(Error::Conflict(conflict))) => only(conflict.terms.iter().collect()),
            (_, Some(Error::Circular(steps))) => only(steps.iter().map(|(term, _)| term).collect()),
            _ => Self::default(),
        }
    }

    /// The mark of the part at `position`.
    fn mark(&self, position: usize) -> Mark {
        let is_cited = |terms: &[&Citation]| terms.iter().any(|term| term.operand == Operand::Part(position));
        if is_cited(&self.at_fault) {
            Mark::Failing
        } else if is_cited(&self.involved) {
            Mark::Involved
        } else {
            Mark::Plain
        }
    }
}

/// A parameter's value in a few characters.
fn readable(value: &Constant) -> String {
    match value {
        Constant::Number(number) => number.readable(),
        Constant::Quantity(quantity) => quantity.readable(),
        Constant::List(items) => format!("a list of {}", items.len()),
        other => other.to_string(),
    }
}

fn piece<T: Backend>(part: &Instance<T>, mark: Mark) -> Piece {
    Piece {
        mark,
        path: part.subsystems().into_iter().chain([part.name()]).map(str::to_owned).collect(),
        definition: part.definition().to_owned(),
        params: part.constants().map(|(name, value)| format!("{name} = {}", readable(value))).collect(),
        is_real: !part.is_system_assumption(),
        is_second_half: false,
    }
}

/// Has the two pieces of each part with `delayed` outputs shown as one, with the graver of their marks.
fn join_halves(pieces: &mut [Piece]) {
    let mut first_halves = FxHashMap::default();
    for position in 0..pieces.len() {
        if !pieces[position].is_real {
            continue;
        }
        let first = *first_halves.entry(pieces[position].path.clone()).or_insert(position);
        pieces[position].is_second_half = first != position;
        pieces[first].mark = pieces[first].mark.max(pieces[position].mark);
    }
}

impl Sketch {
    /// None if the system cannot be flattened, which its check has reported.
    pub(super) fn new(design: &Design, system: &Netlist, check: &Check, options: &Options) -> Option<Self> {
        let sketch = match design.definitions.timing_with_specification(system.name()) {
            Timing::OverTime => within(options.budget(), || {
                let mut library = time::library(&design.definitions, options.budget());
                let specification = library.specification(system.name())?;
                Ok(Self::drawn(&library.netlist(system.name())?, specification.as_ref(), check))
            }),
            _ => {
                simplest_for_design!(system.least_theory(options), options, T => Self::ranged::<T>(system, check, options))
            }
        };
        sketch.ok()
    }

    fn ranged<T: Backend>(system: &Netlist, check: &Check, options: &Options) -> Result<Self, Error> {
        let (netlist, specification) = system.flatten::<T>(options)?;
        let sketch = Self::drawn(&netlist, specification.as_ref().map(|top| &top.written), check);
        let ranges = within_share(options.budget(), netlist.contracts(), |share| {
            let patience = share.remaining().map_or(PATIENCE, |left| left.min(PATIENCE));
            let share = &share.clone().with_timeout(patience);
            let specification = specification.as_ref().map(|top| &top.converted.contract);
            let known = known(&netlist, specification, check.outcome() == Outcome::Pass, share)?;
            ranges::<T>(&known, sketch.wires[..sketch.ranged].iter().map(|(var, _)| var), share)
        });
        Ok(Self { ranges: Some(ranges), ..sketch })
    }

    /// All but the ranges.
    fn drawn<T: Backend>(
        netlist: &pacti_system::Netlist<T>,
        specification: Option<&Instance<T>>,
        check: &Check,
    ) -> Self {
        let culprits = Culprits::of(check);
        let parts = netlist.parts().iter().enumerate();
        let mut pieces: Vec<Piece> = parts.map(|(position, part)| piece(part, culprits.mark(position))).collect();
        join_halves(&mut pieces);
        let all = netlist.wires();
        let focus = violation(check).map_or(&[][..], |violation| &violation.focus);
        let exposed =
            netlist.outputs().iter().chain(specification.iter().flat_map(|top| top.contract().outputs())).collect();
        let diagram = Diagram::new(&pieces, &all, &exposed, focus, BOXES);
        // A drawing that has been cut down is a close view already.
        let wants_close_view = diagram.is_whole() && !culprits.at_fault.is_empty();
        let close = wants_close_view
            .then(|| Diagram::new(&pieces, &all, &exposed, focus, NEAREST + 3))
            .filter(|close| !close.is_whole());

        let mut wires: Vec<_> = all.iter().map(|wire| (wire.var().clone(), wire.driver())).collect();
        if wires.len() > ROWS {
            wires.retain(|(var, _)| diagram.shows(var));
        }
        let guarantees: usize = netlist.contracts().iter().map(|part| part.guarantees().len()).sum();
        let ranged = (WORK / guarantees.max(1)).clamp(FEWEST_RANGES, ROWS).min(wires.len());
        // Where some are cut off, those must not be the ones that a reader looks for.
        if ranged < wires.len() {
            wires.sort_by_key(|(var, _)| !exposed.contains(var) && !focus.contains(var));
            wires.truncate(ROWS);
        }
        let definitions =
            netlist.parts().iter().chain(specification).map(|part| part.definition().to_owned()).collect();
        Self {
            definitions,
            diagrams: close.into_iter().chain([diagram]).collect(),
            pieces,
            wires,
            wire_count: all.len(),
            ranged,
            ranges: None,
        }
    }
}

/// What `specification` or else the composition assumes, and the guarantees of each part whose assumptions then hold,
/// which is all if the check `passed`.
fn known<T: Backend>(
    netlist: &pacti_system::Netlist<T>,
    specification: Option<&Contract<T>>,
    passed: bool,
    budget: &Budget,
) -> Result<Vec<T::Term>, Undecided> {
    let parts = netlist.contracts();
    let (inputs, mut known) = match specification {
        Some(top) => (top.inputs().to_vec(), top.assumptions().to_vec()),
        None => match unless_refused(netlist.assumptions(budget))? {
            Some(whole) => (whole.contract().inputs().to_vec(), whole.contract().assumptions().to_vec()),
            None => Default::default(),
        },
    };
    let admitted = if passed {
        (0..parts.len()).collect()
    } else {
        let environment = Contract::new(inputs, Vec::new(), known.clone(), Vec::new()).map_err(Failure::from);
        let admitted = environment.and_then(|environment| Assembly::new(parts).admitted_under(&environment, budget));
        unless_refused(admitted)?.unwrap_or_default()
    };
    known.extend(admitted.into_iter().flat_map(|position| parts[position].guarantees()).cloned());
    Ok(known)
}

/// None where the design is at fault, which its check has reported.
fn unless_refused<R>(found: Result<R, Failure>) -> Result<Option<R>, Undecided> {
    match found {
        Err(Failure::Undecided(reason)) => Err(reason),
        found => Ok(found.ok()),
    }
}

/// The least and the greatest value of each of `wires` that is a number. One call finds them all, and shares the work.
fn ranges<'a, T: Backend>(
    known: &[T::Term],
    wires: impl Iterator<Item = &'a Var>,
    budget: &Budget,
) -> Result<Ranges, Undecided> {
    let objectives: Vec<_> = wires.map(|wire| T::variable(wire).filter(|_| wire.modes().is_none())).collect();
    let both = objectives
        .iter()
        .flatten()
        .flat_map(|objective| [Sense::Minimize, Sense::Maximize].map(|sense| (sense, objective.clone())));
    let mut ends = T::optimize(known, &both.collect::<Vec<_>>(), budget)?.into_iter();
    Ok(objectives.iter().map(|objective| objective.as_ref().and_then(|_| Some([ends.next()?, ends.next()?]))).collect())
}

fn end(optimum: &Optimum, infinity: &str) -> String {
    match optimum {
        Optimum::Attained(value, _) => value.readable(),
        Optimum::Approached(value) => format!("{} <small>excluded</small>", value.readable()),
        Optimum::Unbounded => infinity.to_owned(),
        _ => "<small>no behaviour</small>".to_owned(),
    }
}

impl Page<'_> {
    pub(super) fn system(&mut self, check: &Check, sketch: Option<&Sketch>) {
        if let Some(violation) = violation(check) {
            self.timing(violation);
        }
        for diagram in sketch.iter().flat_map(|sketch| &sketch.diagrams) {
            let svg = diagram.to_svg(&|definition| self.anchors.get(definition).copied());
            put!(
                self.html,
                "<figure class='netlist'><div class='scroll'>{svg}</div><figcaption>{}</figcaption></figure>\n",
                diagram.caption()
            );
        }
        if let Some(invariant) = &check.invariant {
            self.invariant(invariant);
        }
        self.margins(check);
        if let Some(sketch) = sketch {
            self.wires(check, sketch);
        }
        if let Some(explanation) = &check.explanation {
            self.explanation(explanation);
        }
        if let Some(sketch) = sketch {
            self.parts(sketch);
        }
    }

    fn invariant(&mut self, invariant: &Invariant) {
        let message = invariant.to_string();
        let headline = Text(message.lines().next().unwrap_or_default());
        let terms = lines(invariant.terms.iter().map(code), ROWS);
        put!(self.html, "<div class='box pass'><strong>{headline}</strong><div class='terms'>{terms}</div></div>\n");
    }

    fn margins(&mut self, check: &Check) {
        let mut margins: Vec<&Margin> = check.margins.iter().collect();
        margins.sort_by_key(|margin| margin.proved());
        let amount = |margin: &Margin| match &margin.least {
            Some(least) if least.is_zero() => Some("0 <span class='badge warning'>tight</span>".to_owned()),
            _ => margin.amount(false).map(|amount| Text(amount).to_string()),
        };
        let rows = margins.iter().filter_map(|margin| Some([amount(margin)?, cited(&margin.term)])).collect();
        self.table(
            "Margins",
            "The least room that is left on each guarantee, in the units shown.",
            ["Margin", "Guarantee"],
            rows,
        );
    }

    fn parts(&mut self, sketch: &Sketch) {
        let mut pieces: Vec<&Piece> =
            sketch.pieces.iter().filter(|piece| piece.is_real && !piece.is_second_half).collect();
        // In a long table, the parts that fail must not be among those that are cut off.
        if pieces.len() > OPEN {
            pieces.sort_by_key(|piece| std::cmp::Reverse(piece.mark));
        }
        let row = |piece: &&Piece| {
            let mark = if piece.mark == Mark::Failing { " <span class='badge fail'>fail</span>" } else { "" };
            [
                format!("{}{mark}", Text(piece.path.join("."))),
                self.link(&piece.definition),
                code(piece.params.join(", ")),
            ]
        };
        let rows = pieces.iter().map(row).collect();
        self.table("Parts", "", ["Part", "Contract", "Parameters"], rows);
    }

    fn wires(&mut self, check: &Check, sketch: &Sketch) {
        let whose = if check.refines.is_some() { "specification" } else { "composition" };
        let mut about = match (&sketch.ranges, check.outcome()) {
            (None, _) => String::new(),
            (Some(Err(reason)), _) => format!("Their ranges are left out: {}.", excuse(reason)),
            (_, Outcome::Pass) => format!("Exact ranges, under the assumptions of the {whose}."),
            _ => "Ranges that can be relied on: only parts whose assumptions are met count.".to_owned(),
        };
        if sketch.wires.len() < sketch.wire_count {
            put!(about, " Of {} wires, these are in the drawing.", sketch.wire_count);
        }
        if matches!(sketch.ranges, Some(Ok(_))) && sketch.ranged < sketch.wires.len() {
            put!(about, " Ranges after the first {} are left out: that would take too much work.", sketch.ranged);
        }
        let rows = sketch.wires.iter().enumerate().map(|(position, (var, driver))| {
            let range = sketch.ranges.as_ref().and_then(|ranges| ranges.as_ref().ok()?.get(position)?.as_ref());
            let [low, high] = range.map_or(Default::default(), |[low, high]| [end(low, "−∞"), end(high, "∞")]);
            let driver = driver.map_or("<small>input</small>".to_owned(), |driver| {
                Text(sketch.pieces[driver].path.join(".")).to_string()
            });
            let witness = violation(check).and_then(|violation| {
                let value = Text(var.cell(violation.behaviour.get(var)?, false)).to_string();
                Some(if violation.focus.contains(var) { format!("<mark>{value}</mark>") } else { value })
            });
            [code(var.declaration()), driver, low, high, witness.unwrap_or_default()]
        });
        let last = if violation(check).is_some() { "In the failure" } else { "" };
        if sketch.ranges.is_none() {
            let rows = rows.map(|[wire, driver, _, _, witness]| [wire, driver, witness]).collect();
            return self.table("Wires", &about, ["Wire", "Driver", last], rows);
        }
        self.table("Wires", &about, ["Wire", "Driver", "Least", "Greatest", last], rows.collect());
    }
}
