//! The range of a number over time: for all steps, and at each of the first.

use std::fmt;

use pacti_core::syntax::{Expr, Scope};
use pacti_core::time::{Need, TimedContract, parse_over_time, unit_over_time};
use pacti_core::{Rational, Unit, Var, show_amount};
use pacti_system::Parameters;
use rustc_hash::FxHashSet;

use super::dead_ends::{aside, require_first_step, zero_divisors};
use crate::backend::{Attribution, Contract, Label, Timed, TimedSystem, within};
use crate::model::{Error, Options, Remark, Theory};
use crate::operations::each_expression;

/// For how many of the first steps a range may be asked.
const MOST_STEPS: usize = 10_000;

/// The ranges of some expressions over time.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BoundsOverTime {
    /// One for each expression, in order.
    pub ranges: Vec<RangeOverTime>,
    /// Warnings, such as that the ranges leave out runs in which the parts break an assumption.
    pub remarks: Vec<Remark>,
}

/// The values that an expression takes in the runs that keep the assumptions.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RangeOverTime {
    /// The expression, as it was given.
    pub expression: String,
    /// A lower bound that is proved for all steps.
    pub min: RangeEnd,
    /// An upper bound that is proved for all steps.
    pub max: RangeEnd,
    /// The unit of every end, if the expression has one.
    pub unit: Option<Unit>,
    /// The lower and the upper end at each of the first steps that were asked for. None at a step that no run reaches,
    /// or at which a look-back of the expression falls before the run.
    pub steps: Vec<Option<[RangeEnd; 2]>>,
}

/// One end of a [`RangeOverTime`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct RangeEnd {
    /// A value that no run passes. None if there is none, or none was found.
    pub value: Option<Rational>,
    /// Whether runs are shown to attain the value or to come as near to it as one likes. With no value, whether they
    /// are shown to pass every bound.
    pub is_tightest: bool,
    /// A step at which some run attains the value, if one was found.
    pub attained_at: Option<usize>,
}

impl RangeEnd {
    fn of(pacti_time::End { value, is_tightest, attained_at }: pacti_time::End) -> Self {
        Self { value, is_tightest, attained_at }
    }

    /// What is known of it. It is on this `side` of a range.
    fn standing(&self, side: &str, number: impl Fn(&Rational) -> String) -> String {
        match (self.value.as_ref().map(number), self.attained_at) {
            (Some(value), Some(step)) => format!("{value} is attained at step {step}"),
            (Some(value), None) if self.is_tightest => format!("{value} is approached, so no tighter bound holds"),
            (Some(value), None) => format!("{value} is proved, and may not be the tightest"),
            (None, _) if self.is_tightest => format!("it has no {side} bound"),
            (None, _) => format!("no {side} bound was found, though there may be one"),
        }
    }
}

/// The constraint that `name` lies between two ends, of which there may be none. `sign` gives the comparison with each.
fn between(
    name: &str,
    [min, max]: [&RangeEnd; 2],
    sign: impl Fn(&RangeEnd) -> &'static str,
    number: impl Fn(&Rational) -> String,
) -> Option<String> {
    Some(match (&min.value, &max.value) {
        (Some(low), Some(high)) if low == high => format!("{name} = {}", number(low)),
        (Some(low), Some(high)) => format!("{} <{} {name} <{} {}", number(low), sign(min), sign(max), number(high)),
        (Some(low), None) => format!("{name} >{} {}", sign(min), number(low)),
        (None, Some(high)) => format!("{name} <{} {}", sign(max), number(high)),
        (None, None) => return None,
    })
}

/// `{:#}` is exact.
impl fmt::Display for RangeOverTime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = f.alternate();
        let number = |number: &Rational| show_amount(number, self.unit.as_ref(), exact);
        let name = self.expression.trim();
        // An end that is approached may yet be attained at a later step than any that was tried, so it stays closed.
        match between(name, [&self.min, &self.max], |_| "=", number) {
            Some(range) => write!(f, "{range} at all steps")?,
            None => write!(f, "{name}, over all steps")?,
        }
        write!(f, "\n  {}\n  {}", self.min.standing("lower", number), self.max.standing("upper", number))?;

        let width = self.steps.len().saturating_sub(1).to_string().len();
        let sign = |end: &RangeEnd| if end.is_tightest && end.attained_at.is_none() { "" } else { "=" };
        for (step, ends) in self.steps.iter().enumerate() {
            write!(f, "\n  step {step:>width$}: ")?;
            let Some([min, max]) = ends else {
                f.write_str("no value")?;
                continue;
            };
            f.write_str(&between(name, [min, max], sign, number).unwrap_or_else(|| "no bound".to_owned()))?;
            if !min.is_tightest || !max.is_tightest {
                f.write_str(", which may not be the tightest")?;
            }
        }
        Ok(())
    }
}

impl Contract {
    /// The range of each expression, or of each numeric port if none is given, over the runs that meet the assumptions
    /// and the guarantees. It is proved for all steps, and is found exactly at each of the first `steps` steps. An
    /// expression may look back. If there is no first step, the error is a minimal conflict.
    ///
    /// ```
    /// use pacti::{Contract, Options, Rational};
    ///
    /// let filter = Contract::parse(&["x"], &["y"], &["0 <= x <= 1"], &["y = 0.5*prev(y, 0) + x"])?;
    /// let found = filter.bounds_over_time(&["y"], 0, &Options::default())?;
    /// let max = &found.ranges[0].max;
    /// assert_eq!((&max.value, max.is_tightest), (&Some(Rational::from(2)), true));
    /// # Ok::<(), pacti::Error>(())
    /// ```
    pub fn bounds_over_time(
        &self,
        expressions: &[&str],
        steps: usize,
        options: &Options,
    ) -> Result<BoundsOverTime, Error> {
        bounds(TimedSystem::of_contracts([self])?, &self.label().parameters, expressions, steps, options)
    }
}

impl Error {
    /// The refusal of a question about one step, which was put to `name` though that is over time.
    pub(crate) fn of_one_step(name: Option<&str>) -> Self {
        let name = name.map_or("this".to_owned(), |name| format!("`{name}`"));
        Self::invalid(format!("{name} is over time, so one behaviour cannot give its range or its optimum")).with_help(
            "ask for its bounds over time, which hold for all steps and say whether they are the tightest".to_owned(),
        )
    }
}

/// A specification that assumes what `specification` does, if there is one, and asks for nothing.
fn environment(specification: Option<Timed>) -> Timed {
    specification.map(Timed::without_guarantees).unwrap_or_else(|| {
        let contract = TimedContract::new(Default::default(), Vec::new(), Vec::new(), Default::default());
        Timed { contract, label: Label::default() }
    })
}

/// The names of the inputs of `operands`, and of the wires that it exposes, that are numbers.
fn numeric_ports(operands: &TimedSystem) -> Vec<&str> {
    let parts = &operands.system.parts;
    let driven: FxHashSet<&Var> = parts.iter().flat_map(TimedContract::outputs).collect();
    let inputs = parts.iter().flat_map(TimedContract::inputs).filter(|wire| !driven.contains(wire));
    let mut seen = FxHashSet::default();
    inputs.chain(&operands.outputs).filter(|port| !port.is_finite() && seen.insert(*port)).map(Var::name).collect()
}

fn parse_number(text: &str, scope: &Scope) -> Result<Expr, Error> {
    match parse_over_time(text, scope).map_err(|error| Error::syntax(text, &error))? {
        tree if tree.is_formula() => {
            Err(Error::invalid(format!("`{}` is a condition, and only a number has a range", text.trim())))
        }
        tree if tree.modes().is_some() => {
            Err(Error::invalid(format!("`{}` is a mode, and only a number has a range", text.trim())))
        }
        tree => Ok(tree),
    }
}

/// The ranges of `expressions` over the runs of `operands` that keep the assumptions, those of any specification too.
pub(crate) fn bounds(
    mut operands: TimedSystem,
    parameters: &Parameters,
    expressions: &[&str],
    steps: usize,
    options: &Options,
) -> Result<BoundsOverTime, Error> {
    if steps > MOST_STEPS {
        return Err(Error::invalid(format!("a range can be given at up to {MOST_STEPS} steps, and not at {steps}")));
    }
    let wanted = operands.specification.as_ref().map(|top| &top.contract);
    TimedContract::check_wiring(&operands.system.parts, wanted).map_err(|error| operands.error(error.into()))?;
    let environment = environment(operands.specification.take());
    let operands = operands.against(environment.clone());
    let environment = &environment.contract;

    let given = if expressions.is_empty() { numeric_ports(&operands) } else { expressions.to_vec() };
    let wires: Vec<&Var> = operands.operands().flat_map(|(_, contract)| contract.ports()).collect();
    let scope = parameters.scope(wires.iter().copied());
    let texts = each_expression(&given, wires.iter().copied(), &scope)?;
    let trees = texts.iter().map(|text| parse_number(text, &scope)).collect::<Result<Vec<_>, _>>()?;
    let needs = trees.iter().map(|tree| Theory::of_need(Need::of(tree)));
    let theory = needs.fold(operands.theory(options)?, Theory::max);
    if !theory.is_built() {
        return Err(theory.absence());
    }
    let reasoner = theory.reasoner();
    let budget = options.budget();
    require_first_step(&operands, &reasoner, budget)?;

    let found = within(budget, || Ok(operands.system.ranges(environment, &trees, steps, &reasoner, budget)?))?;
    let range = |(text, found): (&String, pacti_time::Range)| {
        let too_short = || Error::invalid(format!("no run lasts long enough for `{}` to have a value", text.trim()));
        let [min, max] = found.always.ok_or_else(too_short)?.map(RangeEnd::of);
        let steps = found.steps.into_iter().map(|ends| ends.map(|ends| ends.map(RangeEnd::of))).collect();
        Ok(RangeOverTime { expression: text.clone(), min, max, unit: unit_over_time(text, &scope), steps })
    };
    let ranges = texts.iter().zip(found).map(range).collect::<Result<_, Error>>()?;

    let mut remarks = zero_divisors(&operands, &trees, None, &reasoner, budget);
    // The ranges are of the runs that keep every assumption, whether or not it is known that all do.
    if let Ok(Some((cited, step))) =
        aside(budget, |share| operands.system.broken_assumption(environment, &reasoner, share))
    {
        remarks.push(Remark::RunsCutShort { term: operands.cite(&cited).into(), step });
    }
    Ok(BoundsOverTime { ranges, remarks })
}
