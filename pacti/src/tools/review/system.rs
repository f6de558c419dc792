//! The section of a page that shows one system.

use std::time::Duration;

use pacti_core::theory::{Optimum, Sense};
use pacti_core::{Assembly, Budget, Contract, Failure, Operand, Role, Undecided, Var};
use pacti_system::{Instance, Place, Timing};
use rustc_hash::FxHashSet;

use super::compliance::Specified;
use super::diagram::{BOXES, Diagram, NEAREST};
use super::parts::{Mark, PartList, PartValues, Particulars, Piece, pieces};
use super::{Page, ROWS, code, excuse, lines};
use crate::backend::{Backend, simplest_for_design, within};
use crate::design::{Check, Netlist, Outcome};
use crate::formats::markup::{Text, put};
use crate::model::{Citation, Error, Obligation, Options, Violation, within_share};
use crate::operations::{Invariant, time};

/// How long the ranges of one system's wires may take. Their work is counted too, but not that within Z3.
const PATIENCE: Duration = Duration::from_secs(10);

/// A range is a question about all the guarantees. This is how many the ranges together may look at.
const WORK: usize = 100_000;
const FEWEST_RANGES: usize = 16;

/// What is shown of a system besides its check, free of its theory.
pub(super) struct Sketch {
    /// The contracts that it uses, its specification among them.
    pub(super) definitions: Vec<String>,
    /// Those in which a guarantee is written that it fails. They are not the specification if that is a merge.
    pub(super) broken_definitions: Vec<String>,
    pub(super) specification: Option<Specified>,
    /// The system, after a close view of its failure if that could be lost in it.
    diagrams: Vec<Diagram>,
    pub(super) pieces: Vec<Piece>,
    pub(super) parts: PartList,
    pub(super) values: PartValues,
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

/// What a failed check blames.
#[derive(Default)]
struct Culprits<'a> {
    at_fault: Vec<&'a Citation>,
    /// Those that only bear on the fault.
    involved: Vec<&'a Citation>,
    /// The wires of the term that fails.
    focus: &'a [Var],
    /// The path of each part that has an assumption which fails.
    unserved: FxHashSet<&'a str>,
    /// The guarantees of the specification that fail.
    broken: Vec<&'a Obligation>,
}

impl<'a> Culprits<'a> {
    fn of(check: &'a Check) -> Self {
        let failed = |role| check.compliance.iter().filter(move |one| one.outcome == Outcome::Fail && one.role == role);
        let mut culprits = Self {
            unserved: failed(Role::Assumption).map(|assumption| assumption.part.as_str()).collect(),
            broken: failed(Role::Guarantee).collect(),
            ..Self::default()
        };
        match (violation(check), &check.error) {
            (Some(violation), _) => {
                culprits.at_fault.push(&violation.term);
                culprits.involved.extend(&violation.closest);
                culprits.focus = &violation.focus;
            }
            (_, Some(Error::Conflict(conflict))) => culprits.at_fault.extend(&conflict.terms),
            (_, Some(Error::Circular(steps))) => culprits.at_fault.extend(steps.iter().map(|(term, _)| term)),
            _ => {}
        }
        culprits
    }

    /// The definitions in which the broken guarantees of `specification` are written.
    fn broken_definitions<T: Backend>(&self, specification: &Instance<T>) -> Vec<String> {
        let key = |written: &str, place: Option<&Place>| (written.to_owned(), place.map(Place::to_string));
        let broken: FxHashSet<_> = self.broken.iter().map(|one| key(&one.written, one.place.as_ref())).collect();
        if broken.is_empty() {
            return Vec::new();
        }
        let origins = (0..).map_while(|index| specification.origin(Role::Guarantee, index));
        let at_fault =
            origins.filter(|origin| origin.written().is_some_and(|text| broken.contains(&key(text, origin.place()))));
        at_fault.map(|origin| origin.definition().to_owned()).collect()
    }

    /// The mark of `part`, which is at `position`.
    fn mark<T: Backend>(&self, position: usize, part: &Instance<T>) -> Mark {
        let is_cited = |terms: &[&Citation]| terms.iter().any(|term| term.operand == Operand::Part(position));
        if is_cited(&self.at_fault) || self.unserved.contains(part.path().as_str()) {
            Mark::Failing
        } else if is_cited(&self.involved) {
            Mark::Involved
        } else {
            Mark::Plain
        }
    }
}

impl Sketch {
    /// None if the system cannot be flattened, which its check has reported.
    pub(super) fn new(system: &Netlist, check: &Check, options: &Options) -> Option<Self> {
        let definitions = &system.design().definitions;
        let sketch = match system.timing_with_specification() {
            Timing::OverTime => within(options.budget(), || {
                let mut library = time::library(definitions, options.budget());
                let specification = library.specification(system.name())?;
                Ok(Self::drawn(&library.netlist(system.name())?, specification.as_ref(), &Culprits::of(check)))
            }),
            _ => {
                simplest_for_design!(system.least_theory(options), options, T => Self::ranged::<T>(system, check, options))
            }
        };
        let mut sketch = sketch.ok()?;
        if let Some((specified, name)) = sketch.specification.as_mut().zip(check.refines.as_ref()) {
            specified.description = definitions.entry(name).ok()?.description().map(str::to_owned);
        }
        Some(sketch)
    }

    /// That of a system which has not been checked, and may lack a part.
    pub(super) fn unchecked(system: &Netlist, options: &Options) -> Result<Self, Error> {
        if system.is_over_time() {
            return Ok(Self::drawn(&system.timed_netlist(None, true, options)?, None, &Culprits::default()));
        }
        simplest_for_design!(system.least_theory(options), options, T => {
            let netlist = T::library(&system.design().definitions, options.budget()).netlist_with_hole(system.name())?;
            Ok(Self::drawn(&netlist, None, &Culprits::default()))
        })
    }

    /// The contracts that it uses with parameters.
    pub(super) fn with_params(&self) -> impl Iterator<Item = &str> {
        let of_parts = self.pieces.iter().filter(|piece| piece.has_params).map(|piece| piece.definition.as_str());
        let specification = self.specification.iter().filter(|specified| !specified.particulars.params.is_empty());
        of_parts.chain(specification.map(|specified| specified.name.as_str()))
    }

    fn ranged<T: Backend>(system: &Netlist, check: &Check, options: &Options) -> Result<Self, Error> {
        let (netlist, specification) = system.flatten::<T>(options)?;
        let sketch = Self::drawn(&netlist, specification.as_ref().map(|top| &top.written), &Culprits::of(check));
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
        culprits: &Culprits,
    ) -> Self {
        let pieces = pieces(netlist.parts(), |position| culprits.mark(position, &netlist.parts()[position]));
        let all = netlist.wires();
        let focus = culprits.focus;
        let exposed =
            netlist.outputs().iter().chain(specification.iter().flat_map(|top| top.contract().outputs())).collect();
        let diagram = Diagram::new(&pieces, &all, &exposed, focus, BOXES);
        // A drawing that has been cut down is a close view already.
        let wants_close_view = diagram.is_whole() && !culprits.at_fault.is_empty();
        let close = wants_close_view
            .then(|| Diagram::new(&pieces, &all, &exposed, focus, 2 * NEAREST))
            .filter(|close| !close.is_whole());

        let mut wires: Vec<_> = all.iter().map(|wire| (wire.var().clone(), wire.driver())).collect();
        if wires.len() > ROWS {
            let shown = diagram.shown_wires();
            wires.retain(|(var, _)| shown.contains(var));
        }
        let guarantees: usize = netlist.contracts().iter().map(|part| part.guarantees().len()).sum();
        let ranged = (WORK / guarantees.max(1)).clamp(FEWEST_RANGES, ROWS).min(wires.len());
        // Where some are cut off, those must not be the ones that a reader looks for.
        if ranged < wires.len() {
            wires.sort_by_key(|(var, _)| !exposed.contains(var) && !focus.contains(var));
            wires.truncate(ROWS);
        }
        let broken_definitions = specification.map(|top| culprits.broken_definitions(top)).unwrap_or_default();
        let used = netlist.parts().iter().chain(specification).map(|part| part.definition().to_owned());
        let specified = |top: &Instance<T>| Specified {
            name: top.definition().to_owned(),
            description: None,
            particulars: Particulars::of(top),
        };
        Self {
            definitions: used.chain(broken_definitions.iter().cloned()).collect(),
            broken_definitions,
            specification: specification.map(specified),
            values: PartValues::of(netlist.parts()),
            parts: PartList::new(netlist.parts(), &pieces),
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
        if let Some(sketch) = sketch {
            self.drawings(sketch);
            self.parts(&sketch.pieces, &sketch.parts);
            self.wires(check, sketch);
        }
        if let Some(invariant) = &check.invariant {
            self.invariant(invariant);
        }
        if let Some(explanation) = &check.explanation {
            self.explanation(explanation);
        }
    }

    pub(super) fn drawings(&mut self, sketch: &Sketch) {
        for diagram in &sketch.diagrams {
            let figure = diagram.to_html(&|definition| self.anchors.get(definition).copied());
            self.html.push_str(&figure);
        }
    }

    pub(super) fn invariant(&mut self, invariant: &Invariant) {
        let message = invariant.to_string();
        let headline = Text(message.lines().next().unwrap_or_default());
        let terms = lines(invariant.terms.iter().map(code), ROWS);
        put!(self.html, "<div class='box neutral'><strong>{headline}</strong><div class='terms'>{terms}</div></div>\n");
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
