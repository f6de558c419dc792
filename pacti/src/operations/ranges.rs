//! The range of a number over the behaviours that meet the assumptions and guarantees of a contract or a system.

use pacti_core::syntax::{Expr, Scope, parse_measured};
use pacti_core::theory::{self, Sense};
use pacti_core::{Assembly, Behaviour, Budget, Rational, Role, Sort, Undecided, Unit, Value, Var};
use pacti_poly::{IntegerError, IntegerOptimum};
use rustc_hash::FxHashSet;

use crate::backend::{Attribution, Backend, Contract, Draft, Operands, Typed, simplest};
use crate::model::{Error, Options, Theory, Wording, equation, has_value, in_sorts};
use crate::operations::{FlatTerms, each_expression, terms_of, unlabelled};

/// One end of the range of an objective.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimum {
    /// The objective passes every bound.
    Unbounded,
    /// The objective reaches this value, in this behaviour.
    Attained(Rational, Behaviour),
    /// The objective comes as close to this value as one likes, and never reaches it.
    Approached(Rational),
    /// A search over integers stopped before it could prove its best point optimal.
    #[non_exhaustive]
    Unproved {
        /// The objective at the point.
        value: Rational,
        /// A behaviour that has been checked exactly.
        point: Behaviour,
        /// A value that the optimum is proved not to pass, if one is known.
        limit: Option<Rational>,
        /// Why the search stopped.
        reason: Undecided,
    },
}

/// The exact range of an expression.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bounds {
    /// The expression, as it was given.
    pub expression: String,
    /// Its greatest lower bound.
    pub min: Optimum,
    /// Its least upper bound.
    pub max: Optimum,
    /// The unit of both, if the expression has one.
    pub unit: Option<Unit>,
}

/// What to optimise, and over which behaviours.
#[derive(Debug, Clone)]
pub struct Objective<'a> {
    pub(crate) sense: Sense,
    pub(crate) expression: &'a str,
    pub(crate) integers: &'a [&'a str],
    pub(crate) at: Behaviour,
}

impl<'a> Objective<'a> {
    /// The least upper bound of `expression`.
    pub fn maximize(expression: &'a str) -> Self {
        Self { sense: Sense::Maximize, expression, integers: &[], at: Behaviour::new() }
    }

    /// The greatest lower bound of `expression`.
    pub fn minimize(expression: &'a str) -> Self {
        Self { sense: Sense::Minimize, ..Self::maximize(expression) }
    }

    /// What is optimised, as it was given.
    pub fn expression(&self) -> &'a str {
        self.expression
    }

    /// Allows only whole values for these variables.
    #[must_use]
    pub fn with_integers(self, integers: &'a [&'a str]) -> Self {
        Self { integers, ..self }
    }

    /// Fixes some variables at these values.
    #[must_use]
    pub fn at(self, at: Behaviour) -> Self {
        Self { at, ..self }
    }
}

impl Optimum {
    /// The value, unless the objective is unbounded.
    pub fn value(&self) -> Option<&Rational> {
        match self {
            Self::Unbounded => None,
            Self::Attained(value, _) | Self::Approached(value) | Self::Unproved { value, .. } => Some(value),
        }
    }

    /// A behaviour in which the objective has the value, if there is one.
    pub fn point(&self) -> Option<&Behaviour> {
        match self {
            Self::Attained(_, point) | Self::Unproved { point, .. } => Some(point),
            Self::Unbounded | Self::Approached(_) => None,
        }
    }
}

impl Contract {
    /// The range of each expression, or of each numeric variable if none is given, with the
    /// variables of `at` fixed. If there is no behaviour at all, the error is a minimal conflict.
    ///
    /// A range such as `v[1..3]` or an array such as `v` stands for each of its elements. If the contract is from a
    /// design, an expression may use its parameters, and the parameters and tables of the design.
    pub fn bounds(&self, expressions: &[&str], at: &Behaviour, options: &Options) -> Result<Vec<Bounds>, Error> {
        FlatTerms::from(self).bounds(expressions, at, options)
    }

    /// The optimum of an objective. If there is no behaviour at all, the error is a minimal conflict.
    pub fn optimize(&self, wanted: &Objective, options: &Options) -> Result<Optimum, Error> {
        FlatTerms::from(self).optimize(wanted, options)
    }

    /// The unit in which the [optimum](Self::optimize) of `expression` is given, if it has one.
    pub fn unit_of(&self, expression: &str) -> Result<Option<Unit>, Error> {
        FlatTerms::from(self).unit_of(expression)
    }
}

impl FlatTerms {
    fn require_static(&self) -> Result<(), Error> {
        if self.outside.is_over_time() { Err(Error::of_one_step(self.outside.name())) } else { Ok(()) }
    }

    /// As [`Contract::bounds`]. With no expression, it is of the ports.
    pub fn bounds(&self, expressions: &[&str], at: &Behaviour, options: &Options) -> Result<Vec<Bounds>, Error> {
        self.require_static()?;
        let numeric = || self.ports().filter(|var| !var.is_finite()).map(Var::name).collect();
        let given: Vec<&str> = if expressions.is_empty() { numeric() } else { expressions.to_vec() };
        let scope = self.scope();
        let texts = each_expression(&given, self.vars(), &scope)?;
        let (parsed, units): (Vec<Expr>, Vec<Option<Unit>>) =
            texts.iter().map(|text| measured(text, &scope)).collect::<Result<_, _>>()?;
        let of_expressions = || Theory::richest(parsed.iter().map(Theory::of_objective));
        simplest!(self.theory_at(at).max(of_expressions()), options, T => {
            let region = Region::<T>::new(self, at)?.showing(parsed.iter().flat_map(Expr::vars));
            let mut objectives = Vec::new();
            for (text, parsed) in texts.iter().zip(&parsed) {
                let objective = objective::<T>(text, parsed)?;
                objectives.extend([(Sense::Minimize, objective.clone()), (Sense::Maximize, objective)]);
            }
            let mut ends = region.optimize(&objectives, options.budget())?.into_iter();
            let next = |(text, unit): (&String, &Option<Unit>)| {
                Some(Bounds { expression: text.clone(), min: ends.next()?, max: ends.next()?, unit: unit.clone() })
            };
            Ok(texts.iter().zip(&units).map_while(next).collect())
        })
    }

    /// As [`Contract::unit_of`].
    pub fn unit_of(&self, expression: &str) -> Result<Option<Unit>, Error> {
        Ok(measured(expression, &self.scope())?.1)
    }

    /// The variable `name` and the value that `text` gives it, if it is one of these with a unit or modes, or a
    /// look-back to one.
    pub fn read_value(&self, name: &str, text: &str) -> Option<Result<(Var, Value), Error>> {
        let var = match self.var(name) {
            Ok(var) => var.clone(),
            Err(_) => {
                let look_back = pacti_core::time::parse_over_time(name, &Scope::bare(self.vars())).ok()?;
                look_back.as_variable(Sort::Real).renamed(name)
            }
        };
        let refusal = |cause| Error::invalid(format!("`{name}` cannot be fixed at `{text}`: {cause}"));
        (!var.is_plain()).then(|| var.read(text).map(|value| (var.clone(), value)).map_err(refusal))
    }

    /// As [`Contract::optimize`].
    pub fn optimize(&self, wanted: &Objective, options: &Options) -> Result<Optimum, Error> {
        self.require_static()?;
        let text = wanted.expression;
        let budget = options.budget();
        let parsed = expression(text, &self.scope())?;
        let integers = self.vars_named(wanted.integers)?.into_iter().map(|var| match var {
            var if var.sort() == Sort::Bool => Err(Error::invalid(format!("`{var}` is a Boolean, not a number"))),
            var if var.is_finite() => Err(Error::invalid(format!("`{var}` has modes, and is not a number"))),
            var => Ok(var),
        });
        let integers = integers.collect::<Result<Vec<_>, _>>()?;
        simplest!(self.theory_at(&wanted.at).max(Theory::of_objective(&parsed)), options, T => {
            let region = Region::<T>::new(self, &wanted.at)?.showing(parsed.vars()).showing(&integers);
            if integers.is_empty() {
                return Ok(region.optimize(&[(wanted.sense, objective::<T>(text, &parsed)?)], budget)?.swap_remove(0));
            }
            match <T as Backend>::optimize_integer(&region.terms, wanted.sense, &parsed, &integers, budget) {
                Ok(IntegerOptimum::Proved(optimum)) => region.found(optimum, &integers, budget),
                Ok(IntegerOptimum::Unproved { value, point, limit, reason }) => {
                    Ok(Optimum::Unproved { value, point: region.shown(point), limit, reason })
                }
                Err(IntegerError::Objective(error)) => Err(Error::syntax(text, &error)),
                Err(IntegerError::Undecided(reason)) => Err(reason.into()),
            }
        })
    }
}

/// The exact value of a constant expression, such as `2^-3`.
pub fn evaluate(text: &str) -> Result<Rational, Error> {
    pacti_core::syntax::evaluate(text, &Scope::default()).map_err(|error| Error::syntax(text, &error))
}

pub(crate) fn expression(text: &str, scope: &Scope) -> Result<Expr, Error> {
    Ok(measured(text, scope)?.0)
}

/// The number `text` as a bare tree, and the unit of its value.
fn measured(text: &str, scope: &Scope) -> Result<(Expr, Option<Unit>), Error> {
    parse_measured(text, scope).map_err(|error| Error::syntax(text, &error))
}

pub(crate) fn objective<T: Backend>(text: &str, parsed: &Expr) -> Result<T::Objective, Error> {
    T::objective(parsed).map_err(|error| Error::syntax(text, &error))
}

/// A contract that guarantees the values that `at` gives to variables of `flat`.
fn fixed_values<T: Backend>(flat: &FlatTerms, at: &Behaviour) -> Result<Typed<T>, Error> {
    let at = in_sorts(at, flat.vars())?;
    let vars = at.iter().map(|(var, _)| flat.var(var.name()).cloned()).collect::<Result<Vec<_>, _>>()?;
    let texts: Vec<String> = at.iter().map(|(var, value)| equation(var, value)).collect();
    let mut draft = Draft::new(Vec::new(), vars.clone());
    for ((var, text), (_, value)) in vars.iter().zip(&texts).zip(at.iter()) {
        draft.add(Role::Guarantee, text, has_value(var, value)?);
    }
    let mut fixed = draft.lower()?;
    fixed.label.name = Some(Wording::installed().fixed_values.into());
    Ok(fixed)
}

/// The behaviours of a contract or a system in which some variables are fixed.
pub(crate) struct Region<'a, T: Backend> {
    /// The [operands](FlatTerms::operands), then a contract that guarantees the fixed values, if there are any.
    pub(crate) operands: Vec<Typed<T>>,
    pub(crate) terms: Vec<T::Term>,
    flat: &'a FlatTerms,
    /// The inner wires that the question does not name. A point of the answer leaves them out.
    unnamed: FxHashSet<&'a Var>,
}

impl<'a, T: Backend> Region<'a, T> {
    pub(crate) fn new(flat: &'a FlatTerms, at: &Behaviour) -> Result<Self, Error> {
        let mut operands = flat.operands::<T>()?;
        if !at.is_empty() {
            operands.push(fixed_values(flat, at)?);
        }
        let terms = terms_of(&operands, &[Role::Assumption, Role::Guarantee]);
        let unnamed = flat.inner.iter().filter(|wire| at.get(wire).is_none()).collect();
        Ok(Self { operands, terms, flat, unnamed })
    }

    /// This with values for `named` in its points.
    fn showing<'v>(mut self, named: impl IntoIterator<Item = &'v Var>) -> Self {
        for var in named {
            self.unnamed.remove(var);
        }
        self
    }

    /// `point` with a value for just the ports and the wires that the question names.
    fn shown(&self, mut point: Behaviour) -> Behaviour {
        let is_shown = |var: &Var| !self.unnamed.contains(var);
        point.retain(is_shown);
        point.fill(self.flat.vars().filter(|var| is_shown(var)));
        point
    }

    fn optimize(&self, objectives: &[(Sense, T::Objective)], budget: &Budget) -> Result<Vec<Optimum>, Error> {
        T::optimize(&self.terms, objectives, budget)?.into_iter().map(|found| self.found(found, &[], budget)).collect()
    }

    fn found(&self, optimum: theory::Optimum, integers: &[Var], budget: &Budget) -> Result<Optimum, Error> {
        match optimum {
            theory::Optimum::Unbounded => Ok(Optimum::Unbounded),
            theory::Optimum::Approached(value) => Ok(Optimum::Approached(value)),
            theory::Optimum::Attained(value, point) => Ok(Optimum::Attained(value, self.shown(point))),
            // There is no behaviour. If the terms have no conflict, it is wholeness that rules them all out.
            _ => Err(self.conflict(budget)?.unwrap_or_else(|| Error::NoWholePoint(integers.to_vec()))),
        }
    }

    /// A minimal conflict among the terms, if they have one.
    fn conflict(&self, budget: &Budget) -> Result<Option<Error>, Error> {
        let conflict = Assembly::new(&unlabelled(&self.operands)).conflict(budget)?;
        Ok(conflict.map(|conflict| Operands::parts(&self.operands).conflict(conflict)))
    }
}
