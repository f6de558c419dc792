//! The system that is solved, with its unknowns at values or left open.

use std::sync::Arc;

use pacti_core::syntax::{Constant, Expr, Node, names_in, stem};
use pacti_core::theory::Sense;
use pacti_core::{Behaviour, Budget, Rational, Theory as _, Undecided, Unit, Var};
use pacti_system::Timing;

use super::parameter::Parameter;
use super::{Cause, Problem};
use crate::backend::simplest_for_design;
use crate::design::netlist::{self, Specification};
use crate::design::{Design, Netlist};
use crate::model::{Error, ErrorKind, Options, Remark};
use crate::operations::{Verdict, time};

pub(super) struct Subject<'a> {
    pub(super) system: &'a Netlist,
    pub(super) specification: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) objective: Option<(Sense, String)>,
    /// The unit in which every value of the objective is given.
    pub(super) unit: Option<Unit>,
    /// Those of each check, but for the budget.
    options: Options,
}

/// The system with a value for some unknowns, and a variable in the place of each other.
pub(super) struct Variant<'a> {
    pub(super) system: Netlist,
    /// Each such variable, and the parameter that it stands in for.
    pub(super) stand_ins: Vec<(Var, &'a Parameter)>,
    /// The value of each unknown, by its name.
    values: Vec<(&'a str, Constant)>,
}

/// How the check of a system came out.
pub(super) enum Checked {
    Passes(Vec<Remark>),
    /// With the amount by which an obligation fails, if that is known.
    Fails(Cause, Option<Rational>),
}

impl<'a> Subject<'a> {
    pub(super) fn new(system: &'a Netlist, problem: &Problem, options: &Options) -> Result<Self, Error> {
        let design = &*system.design.definitions;
        let entry = design.entry(system.name())?;
        let Some(specification) = entry.refines() else {
            let name = system.name();
            return Err(Error::invalid(format!("`{name}` has no specification to meet; name one in its `refines`")));
        };
        if problem.unknowns.is_empty() {
            return Err(Error::invalid("there is no parameter to solve for"));
        }
        let mut parameters: Vec<Parameter> = Vec::new();
        for unknown in &problem.unknowns {
            if parameters.iter().any(|earlier| earlier.var.name() == unknown.name) {
                return Err(Error::invalid(format!("`{}` is solved for twice", unknown.name)));
            }
            parameters.push(Parameter::new(unknown, design, entry)?);
        }
        let mut subject = Self {
            system,
            specification: specification.to_owned(),
            parameters,
            objective: problem.objective.clone(),
            unit: None,
            options: Options::default()
                .with_theory(options.theory())
                .with_implementability(true)
                .with_compliance(false),
        };
        let budget = options.budget();
        subject.refuse_moving_ranges(problem)?;
        subject.start_from_legal_values(budget)?;
        subject.refuse_idle_unknowns()?;
        subject.find_whole_unknowns(budget)?;
        subject.confirm_catalogues(budget)?;
        subject.unit = subject.unit_of_objective()?;
        Ok(subject)
    }

    pub(super) fn options(&self, budget: &Budget) -> Options {
        self.options.clone().with_budget(budget.clone())
    }

    pub(super) fn is_over_time(&self) -> bool {
        self.system.timing_with_specification() == Timing::OverTime
    }

    /// Whether it is no fault if the design refuses some whole values. A span of time must be a whole number of steps,
    /// and a step need not be one of its unit.
    pub(super) fn may_skip_whole_values(&self) -> bool {
        self.parameters.iter().any(|parameter| parameter.is_whole && parameter.var.unit().is_some())
    }

    /// `at`, with the present value of each unknown that it lacks.
    pub(super) fn completed(&self, at: &Behaviour) -> Behaviour {
        let value = |parameter: &Parameter| at.number(&parameter.var).unwrap_or(&parameter.present).clone();
        self.parameters.iter().map(|parameter| (parameter.var.clone(), value(parameter))).collect()
    }

    /// The system with the values of `at`.
    pub(super) fn variant(&self, at: &Behaviour) -> Result<Variant<'_>, Error> {
        let mut definitions = pacti_system::Design::clone(&self.system.design.definitions);
        let mut stand_ins = Vec::new();
        let mut values = Vec::with_capacity(self.parameters.len());
        for parameter in &self.parameters {
            let name = parameter.var.name();
            if let Some(value) = at.number(&parameter.var) {
                definitions.set(name, parameter.amount(value, true))?;
                values.push((name, Constant::new(value.clone(), parameter.var.unit().cloned())));
            } else {
                let stand_in = definitions.set_unknown(&parameter.var)?;
                values.push((name, Constant::unknown(&stand_in)));
                stand_ins.push((stand_in, parameter));
            }
        }
        let design = Design { definitions: Arc::new(definitions), script_remarks: Vec::new() };
        Ok(Variant { system: Netlist::new(&design, self.system.name()), stand_ins, values })
    }

    /// Checks the system with a value for every unknown.
    pub(super) fn check(&self, at: &Behaviour, budget: &Budget) -> Result<Checked, Error> {
        let system = self.variant(at)?.system;
        let options = &self.options(budget);
        let verdict = if self.is_over_time() { verify_over_time(&system, options) } else { verify(&system, options) };
        let Some(verdict) = verdict? else { return Ok(Checked::Fails(Cause::Vacuous(None), None)) };
        if let Some(violation) = verdict.violation {
            let excess = violation.excess.map(|excess| excess.amount);
            return Ok(Checked::Fails(Cause::Obligation(violation.term.into()), excess));
        }
        for remark in &verdict.remarks {
            match remark {
                Remark::Vacuous { .. } => return Ok(Checked::Fails(Cause::Vacuous(None), None)),
                Remark::Unchecked { reason, .. } => {
                    return Err(match reason {
                        Undecided::Cancelled => Undecided::Cancelled.into(),
                        _ => {
                            Undecided::Unknown(format!("it is not known whether the proof is vacuous: {reason}")).into()
                        }
                    });
                }
                _ => {}
            }
        }
        Ok(Checked::Passes(verdict.remarks))
    }

    /// Why the design cannot be read with the values of `at`, if it cannot.
    pub(super) fn refusal(&self, at: &Behaviour, budget: &Budget) -> Result<Option<Error>, Error> {
        let system = self.variant(at)?.system;
        let options = &self.options(budget);
        let lowered = match self.is_over_time() {
            true => system.timed_with_specification(options).map(drop),
            false => simplest_for_design!(system.least_theory(options), options, T => {
                system.flatten::<T>(options).map(drop)
            }),
        };
        budget.check()?;
        Ok(lowered.err().filter(|error| error.kind() == ErrorKind::Invalid))
    }

    /// The objective with the values of `variant`, as a plain number in [`unit`](Self::unit) over the other unknowns.
    pub(super) fn objective_in(&self, variant: &Variant) -> Result<Option<Expr>, Error> {
        let Some((_, text)) = &self.objective else { return Ok(None) };
        let (tree, unit) = variant.evaluate(text)?;
        if unit == self.unit {
            return Ok(Some(tree));
        }
        // The cells of one column may each have a unit of their own.
        let [from, to] = [unit, self.unit.clone()].map(|unit| unit.unwrap_or_else(Unit::one));
        let misfit = || Error::invalid(format!("`{text}` is in {to} for some values, and in {from} for others"));
        let conversion = from.conversion_to(&to).ok_or_else(misfit)?;
        Ok(Some(match tree.constant() {
            Some(number) => Node::Number(conversion.apply(number)).into(),
            None => Expr::weighted_sum([(conversion.scale, tree)], conversion.offset),
        }))
    }

    /// The value of the objective at `at`, unless it depends on an unknown that has no value there.
    pub(super) fn value_at(&self, at: &Behaviour) -> Result<Option<Rational>, Error> {
        if self.objective.is_none() {
            return Ok(None);
        }
        Ok(self.objective_in(&self.variant(at)?)?.and_then(|tree| tree.constant().cloned()))
    }

    /// Fails if an end of a range depends on another unknown. It would seem to move with that, and would stand still.
    fn refuse_moving_ranges(&self, problem: &Problem) -> Result<(), Error> {
        for (unknown, parameter) in problem.unknowns.iter().zip(&self.parameters) {
            // Its own name means its present value, as in `gain=gain/2..2*gain`.
            let itself = Behaviour::from_iter([(parameter.var.clone(), parameter.present.clone())]);
            for end in unknown.low.iter().chain(&unknown.high) {
                let Ok((tree, _)) = self.variant(&itself)?.evaluate(end) else { continue };
                if let Some(other) = tree.vars().first() {
                    return Err(Error::invalid(format!(
                        "the range of `{}` ends at `{end}`, which depends on the unknown `{other}`; an end is one value",
                        unknown.name
                    )));
                }
            }
        }
        Ok(())
    }

    /// Makes the present values ones with which the design can be read. A file may have a mere placeholder for them.
    fn start_from_legal_values(&mut self, budget: &Budget) -> Result<(), Error> {
        let Some(refusal) = self.refusal(&self.completed(&Behaviour::new()), budget)? else { return Ok(()) };
        for parameter in &mut self.parameters {
            parameter.present = parameter.first_value();
        }
        match self.refusal(&self.completed(&Behaviour::new()), budget)? {
            Some(_) => Err(refusal),
            None => Ok(()),
        }
    }

    /// Fails if an unknown has no effect. That all its values pass would be true, and would mislead.
    fn refuse_idle_unknowns(&self) -> Result<(), Error> {
        let variant = self.variant(&self.completed(&Behaviour::new()))?;
        let design = &variant.system.design.definitions;
        for (name, cause) in design.unused_overrides(&[design.entry(self.system.name())?]) {
            let is_unknown = self.parameters.iter().any(|parameter| parameter.var.name() == name);
            let mut in_objective = self.objective.iter().flat_map(|(_, text)| names_in(text));
            if is_unknown && !in_objective.any(|mentioned| stem(mentioned) == stem(name)) {
                return Err(Error::invalid(format!("`{name}` has no effect on `{}`: {cause}", self.system.name())));
            }
        }
        Ok(())
    }

    fn find_whole_unknowns(&mut self, budget: &Budget) -> Result<(), Error> {
        for position in 0..self.parameters.len() {
            let parameter = &self.parameters[position];
            self.parameters[position].is_whole = parameter.is_whole || self.must_be_whole(parameter, budget)?;
        }
        Ok(())
    }

    /// Whether the design refuses a fraction for `parameter`, however that comes to be an index or a count.
    fn must_be_whole(&self, parameter: &Parameter, budget: &Budget) -> Result<bool, Error> {
        let Parameter { var, present, .. } = parameter;
        let with = |value: Rational| Behaviour::from_iter([(var.clone(), value)]);
        // One side alone may be refused for another reason, as a negative tolerance is.
        let refusal_at = |distance: Rational| {
            let below = self.refusal(&self.completed(&with(present - &distance)), budget)?;
            let above = self.refusal(&self.completed(&with(present + &distance)), budget)?;
            Ok::<_, Error>(below.and(above))
        };
        // No design multiplies an index by this prime.
        if refusal_at(Rational::new(1, 1_000_003))?.is_none() {
            return Ok(false);
        }
        let Some(refusal) = refusal_at(Rational::ONE)? else { return Ok(true) };
        // The whole values on both sides are refused too, so two tolerances may be what pins it. Unlike an index, those
        // can be read with the parameter unknown.
        let mut others = self.completed(&Behaviour::new());
        others.retain(|other| other != var);
        if !self.is_over_time() && self.refusal(&others, budget)?.is_none_or(|error| error.needs().is_some()) {
            return Ok(false);
        }
        // A plain zero fits any unit, and no other plain number does.
        if present.is_zero() && var.unit().is_none() {
            let help = format!("if `{var}` is a quantity, give its value or its range a unit");
            return Err(at_values(refusal, &with(Rational::ONE)).with_help(help));
        }
        Ok(true)
    }

    /// Forgets a catalogue if the design takes a value past its end. As a range, it would leave out solutions unseen.
    fn confirm_catalogues(&mut self, budget: &Budget) -> Result<(), Error> {
        for position in 0..self.parameters.len() {
            let Parameter { var, catalogue: Some(catalogue), .. } = &self.parameters[position] else { continue };
            let past_the_end = Behaviour::from_iter([(var.clone(), Rational::from(catalogue.len as i64 + 1))]);
            if self.refusal(&self.completed(&past_the_end), budget)?.is_none() {
                self.parameters[position].catalogue = None;
            }
        }
        Ok(())
    }

    /// The unit that the objective has at the first whole values. It fails if the objective cannot be read there.
    fn unit_of_objective(&self) -> Result<Option<Unit>, Error> {
        let Some((_, text)) = &self.objective else { return Ok(None) };
        let mut first = Behaviour::new();
        for parameter in self.parameters.iter().filter(|parameter| parameter.is_whole) {
            first.set(parameter.var.clone(), Rational::from(*parameter.whole_values()?.start()));
        }
        Ok(self.variant(&first)?.evaluate(text)?.1)
    }
}

impl Variant<'_> {
    /// The number `text` as a bare tree over the unknowns that are open, and the unit of its value.
    fn evaluate(&self, text: &str) -> Result<(Expr, Option<Unit>), Error> {
        let design = &self.system.design.definitions;
        let value = design.evaluate_in(design.entry(self.system.name())?, text, &self.values).map_err(|error| {
            let unreadable = Error::syntax(text, &error);
            match error.kind() {
                pacti_core::syntax::SyntaxErrorKind::Undeclared => unreadable.with_help(OBJECTIVE.to_owned()),
                _ => unreadable,
            }
        })?;
        match value {
            Constant::Number(number) => Ok((Node::Number(number).into(), None)),
            Constant::Quantity(quantity) => Ok((Node::Number(quantity.number).into(), Some(quantity.unit))),
            Constant::Symbolic(value) => Ok((self.as_given(&value.bare), value.unit.clone())),
            _ => Err(Error::invalid(format!("an objective is one number, and `{text}` is a list"))),
        }
    }

    /// `tree`, with each unknown under the name that it was given by.
    pub(super) fn as_given(&self, tree: &Expr) -> Expr {
        tree.rename(&|var| {
            let parameter = self.stand_ins.iter().find(|(stand_in, _)| stand_in == var);
            parameter.map_or(var, |(_, parameter)| &parameter.var).clone()
        })
    }

    /// The same for text.
    pub(super) fn text_as_given(&self, text: &str) -> String {
        let renamed = |text: String, (stand_in, parameter): &(Var, &Parameter)| {
            text.replace(stand_in.name(), parameter.var.name())
        };
        self.stand_ins.iter().fold(text.to_owned(), renamed)
    }
}

/// `error`, saying with which values it came about.
pub(super) fn at_values(error: Error, at: &Behaviour) -> Error {
    if at.is_empty() { error } else { error.within(format_args!("the design with {at}")) }
}

const OBJECTIVE: &str =
    "an objective may use the unknowns, tables, and the parameters of the system and of the whole file, but no wire";

/// The verdict on a static system; none if it is vacuous in a way that no remark of a check tells of.
fn verify(system: &Netlist, options: &Options) -> Result<Option<Verdict>, Error> {
    simplest_for_design!(system.least_theory(options), options, T => {
        let budget = options.budget();
        let (parts, Some(Specification { converted: wanted, .. })) = system.flatten::<T>(options)? else {
            return Ok(None);
        };
        if !T::satisfiable(wanted.contract.assumptions(), budget)? {
            return Ok(None);
        }
        let mut verdict = netlist::verify(&parts, &wanted, options)?;
        // A check gives the search for a vacuous input only a warning's share of the work. Here it decides the answer.
        if let Some(position) = verdict.remarks.iter().position(|remark| matches!(remark, Remark::Unchecked { .. })) {
            if parts.stuck_input(&wanted.contract, budget).map_err(|failure| parts.locate(failure, None))?.is_some() {
                return Ok(None);
            }
            verdict.remarks.remove(position);
        }
        Ok(Some(verdict))
    })
}

/// The same over time, where it is none if there is no first step.
fn verify_over_time(system: &Netlist, options: &Options) -> Result<Option<Verdict>, Error> {
    let operands = system.timed_with_specification(options)?;
    let verdict = time::verify(&operands, options)?;
    if !verdict.holds() {
        return Ok(Some(verdict));
    }
    match time::require_first_step(&operands, &operands.reasoner(options)?, options.budget()) {
        Err(Error::Conflict(_)) => Ok(None),
        checked => checked.map(|()| Some(verdict)),
    }
}
