//! What is found.

use pacti_core::syntax::Expr;
use pacti_core::theory::Sense;
use pacti_core::{Behaviour, Rational, Undecided, Unit, Var};

use super::parameter::Parameter;
use crate::design::Outcome;
use crate::model::{Citation, Error, Remark, TermText};
use crate::operations::Optimum;

/// The values of some parameters for which a system meets its specification. All are in the parameters' own units.
///
/// It prints for a person; `{:#}` leaves out no row and no digit.
#[derive(Debug, Clone)]
#[must_use]
#[non_exhaustive]
pub struct Solution {
    /// A pass if a solution was found and the search ran to its end, and a failure if it is proved that there is none.
    pub outcome: Outcome,
    /// How much is known of the values that are not among the `trials`.
    pub coverage: Coverage,
    /// Terms that the solutions meet, and no other values do. None unless the coverage is exact.
    pub region: Option<Vec<TermText>>,
    /// Where the solutions end, and why. If there is none in an exact region, these are bounds that conflict.
    pub edges: Vec<Edge>,
    /// The values that were tried one by one, in ascending order.
    pub trials: Vec<Trial>,
    /// The best value of the objective, if there is an objective and a solution.
    pub optimum: Option<Optimum>,
    /// The unit of that value.
    pub unit: Option<Unit>,
    /// Why the search ended early, if it did.
    pub stopped: Option<Undecided>,
    /// The warnings and notes of the check of a solution.
    pub remarks: Vec<Remark>,
    pub(crate) system: String,
    pub(super) specification: String,
    pub(super) parameters: Vec<Parameter>,
    pub(super) objective: Option<(Sense, String)>,
    /// How many combinations of whole values were not tried.
    pub(crate) untried: usize,
    /// Why the region is not exact, if it is sampled.
    pub(crate) why_sampled: Option<String>,
    /// The condition that a value is among the solutions that were found. It has no value between two whole ones.
    pub(crate) found: Expr,
}

/// How much a [`Solution`] claims.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Coverage {
    /// Every value in the ranges is proved to be a solution, or not to be one.
    Exact,
    /// Some whole values are undecided or were not tried: the best had been found, or a limit came first.
    Partial,
    /// Single values of a real parameter were tried. Nothing is known of the values between or beyond them.
    Sampled,
}

/// A place at which the solutions end.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Edge {
    /// The bound on the unknowns that `at` leaves free. None for an edge between two values that were tried.
    pub term: Option<TermText>,
    /// The values that were tried. Where there is no `term`, they pass.
    pub at: Behaviour,
    /// The nearest values across the edge that are proved to fail, if there is no `term`.
    pub beyond: Option<Behaviour>,
    /// What goes wrong across the edge.
    pub cause: Cause,
}

/// What was found with some of the unknowns at single values.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Trial {
    /// The values.
    pub at: Behaviour,
    /// Whether they are a solution, or part of one.
    pub outcome: Outcome,
    /// After a pass, the exact region of the unknowns that `at` leaves free. None if it leaves none.
    pub region: Option<Vec<TermText>>,
    /// Why they do not pass.
    pub cause: Option<Cause>,
    /// The position of the unknown that was fixed last. Trials that differ in that alone stand side by side.
    pub(super) varied: Option<usize>,
}

/// Why some values are no solutions, or are not known to be.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Cause {
    /// This guarantee of the specification, or assumption of a part, can be broken.
    Obligation(Box<Citation>),
    /// The specification allows no input, or the system has no behaviour for one that it allows. Where one
    /// constraint is found to do that, it is cited.
    Vacuous(Option<Box<Citation>>),
    /// They are outside the range that was given.
    Range,
    /// The check has no verdict: it is undecided, or the design is refused with these values.
    Error(Error),
}

impl Coverage {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Partial => "partial",
            Self::Sampled => "sampled",
        }
    }
}

impl Cause {
    /// The constraint that is at fault, if one is.
    pub fn citation(&self) -> Option<&Citation> {
        match self {
            Self::Obligation(term) | Self::Vacuous(Some(term)) => Some(term),
            _ => None,
        }
    }
}

impl Solution {
    /// The unknowns in the order given, each with its unit.
    pub fn unknowns(&self) -> impl Iterator<Item = &Var> + Clone {
        self.parameters.iter().map(|parameter| &parameter.var)
    }

    /// Those of them that take only whole values.
    pub fn integers(&self) -> impl Iterator<Item = &Var> {
        self.parameters.iter().filter(|parameter| parameter.is_whole).map(|parameter| &parameter.var)
    }

    /// If the unknown `name` picks a row of a table, what the column `name` calls the row that `value` picks.
    pub fn row(&self, name: &str, value: &Rational) -> Option<&str> {
        self.parameters.iter().find(|parameter| parameter.var.name() == name)?.row(value)
    }
}

impl Trial {
    /// The unknown that was fixed last, and its value.
    pub(super) fn position<'a>(&'a self, parameters: &'a [Parameter]) -> Option<(&'a Parameter, &'a Rational)> {
        let parameter = &parameters[self.varied?];
        Some((parameter, self.at.number(&parameter.var)?))
    }

    /// Whether `next` differs from this only in the unknown that was fixed last, with no whole value left out between.
    pub(super) fn is_beside(&self, next: &Self, parameters: &[Parameter]) -> bool {
        let (Some((parameter, own)), Some((_, theirs))) = (self.position(parameters), next.position(parameters)) else {
            return false;
        };
        self.varied == next.varied
            && self.at.iter().all(|(var, value)| *var == parameter.var || next.at.get(var) == Some(value))
            && (!parameter.is_whole || theirs - own == Rational::ONE)
    }
}
