//! The terms that keep an expression within its bounds.

use pacti_core::syntax::{Comparison, Expr, Node, Scope};
use pacti_core::theory::{Notation, Sense};
use pacti_core::{Behaviour, Budget, Rational, Role, Undecided, Unit, Var, show_amount};
use pacti_poly::{IntegerError, IntegerOptimum};

use super::explain::Teller;
use super::prover::{Address, Ground, Party, Prover, Step};
use super::{Question, Roster};
use crate::backend::{Backend, Contract, Operands, simplest};
use crate::model::{Error, Explanation, Fact, Options, TermText, Theory};
use crate::operations::{Bounds, FlatTerms, Objective, Optimum, Region, expression, unlabelled};

/// One end of the range of an expression.
struct End<'a> {
    expression: &'a str,
    sense: Sense,
    value: &'a Rational,
    unit: Option<&'a Unit>,
    is_attained: bool,
}

impl<'a> End<'a> {
    /// None if `optimum` proves no bound.
    fn new(expression: &'a str, unit: Option<&'a Unit>, sense: Sense, optimum: &'a Optimum) -> Option<Self> {
        let value = optimum.value().filter(|_| !matches!(optimum, Optimum::Unproved { .. }))?;
        Some(Self { expression: expression.trim(), sense, value, unit, is_attained: optimum.point().is_some() })
    }

    /// The constraint that the expression stays within this end.
    fn bound(&self, scope: &Scope) -> Result<Expr, Error> {
        let comparison = match (self.sense == Sense::Maximize, self.is_attained) {
            (true, true) => Comparison::AtMost,
            (true, false) => Comparison::Less,
            (false, true) => Comparison::AtLeast,
            (false, false) => Comparison::Greater,
        };
        let value = Node::Number(self.value.clone()).into();
        let bound = Expr::compare(expression(self.expression, scope)?, comparison, value);
        Ok(Expr { span: 0..self.expression.len(), ..bound })
    }

    /// The same as text.
    fn constraint(&self, exact: bool) -> String {
        let value = show_amount(self.value, self.unit, exact);
        let side = if self.sense == Sense::Maximize { '<' } else { '>' };
        format!("{} {side}{} {value}", self.expression, if self.is_attained { "=" } else { "" })
    }
}

impl Contract {
    /// Why the expressions stay within `bounds`, which [`bounds`](Self::bounds) gave for the same `at`.
    pub fn explain_bounds(&self, bounds: &[Bounds], at: &Behaviour, options: &Options) -> Result<Explanation, Error> {
        FlatTerms::from(self).explain_bounds(bounds, at, options)
    }

    /// Why no behaviour betters `optimum`, which [`optimize`](Self::optimize) gave for `objective`.
    pub fn explain_optimum(
        &self,
        objective: &Objective,
        optimum: &Optimum,
        options: &Options,
    ) -> Result<Explanation, Error> {
        FlatTerms::from(self).explain_optimum(objective, optimum, options)
    }
}

impl FlatTerms {
    /// As [`Contract::explain_bounds`].
    pub fn explain_bounds(&self, bounds: &[Bounds], at: &Behaviour, options: &Options) -> Result<Explanation, Error> {
        let ends = bounds.iter().flat_map(|Bounds { expression, min, max, unit }| {
            [(Sense::Minimize, min), (Sense::Maximize, max)]
                .map(|(sense, end)| End::new(expression, unit.as_ref(), sense, end))
        });
        self.explain_ends(&ends.flatten().collect::<Vec<_>>(), at, &[], options)
    }

    /// As [`Contract::explain_optimum`].
    pub fn explain_optimum(
        &self,
        objective: &Objective,
        optimum: &Optimum,
        options: &Options,
    ) -> Result<Explanation, Error> {
        let unit = self.unit_of(objective.expression)?;
        let end = End::new(objective.expression, unit.as_ref(), objective.sense, optimum);
        self.explain_ends(end.as_slice(), &objective.at, &self.vars_named(objective.integers)?, options)
    }

    fn explain_ends(
        &self,
        ends: &[End],
        at: &Behaviour,
        integers: &[Var],
        options: &Options,
    ) -> Result<Explanation, Error> {
        let scope = self.scope();
        if let Some(whole) = &self.composition {
            let ports = self.parameters.scope(whole.vars());
            let is_port = |var: &Var| whole.var(var.name()).is_ok();
            // Among the ports alone, the name of an inner wire may be read as that of a parameter.
            let is_of_ports = |end: &End| {
                end.bound(&ports).is_ok() && end.bound(&scope).is_ok_and(|bound| bound.vars().into_iter().all(is_port))
            };
            let names_only_ports =
                ends.iter().all(is_of_ports) && at.iter().map(|(var, _)| var).chain(integers).all(is_port);
            if names_only_ports {
                let whole = Self { parameters: self.parameters.clone(), ..Self::from(whole) };
                return whole.explain_ends(ends, at, integers, options);
            }
        }
        let bounds = || ends.iter().filter_map(|end| end.bound(&scope).ok());
        let of_bounds = || Theory::richest(bounds().map(|bound| Theory::of_constraint(&bound)));
        simplest!(self.theory_at(at).max(of_bounds()), options, T => {
            let operands = Region::<T>::new(self, at)?.operands;
            let attribution = Operands::parts(&operands);
            let question = Question { attribution: &attribution, parts: &unlabelled(&operands), specification: None };
            let roster = Roster { question: &question, result: None, unrounded: None };
            explain(&roster, ends, integers, &scope, options.budget())
        })
    }
}

fn explain<T: Backend>(
    roster: &Roster<T>,
    ends: &[End],
    integers: &[Var],
    scope: &Scope,
    budget: &Budget,
) -> Result<Explanation, Error> {
    let parties: Vec<Party> = roster.parts().collect();
    let mut prover = Prover::new(roster, budget);
    prover.learn(&parties, Role::Assumption);
    prover.learn(&parties, Role::Guarantee);
    // For each end, the steps that prove it.
    let mut spans = Vec::new();
    for (index, end) in ends.iter().enumerate() {
        let refused = |error| Error::syntax(&end.constraint(true), &error);
        let mut terms = T::lower(&end.bound(scope)?).map_err(refused)?;
        let start = prover.steps.len();
        let goal = Address { party: Party::Result, role: Role::Guarantee, index };
        if integers.is_empty() {
            terms.iter().try_for_each(|term| prover.prove_term(goal, term))?;
        } else if let Some(term) = terms.pop() {
            let (grounds, premises) = whole_support(roster, end, integers, scope, budget)?.into_iter().unzip();
            prover.steps.push(Step { goal, piece: 0, term, grounds, premises, is_minimal: true, lemma: None });
        }
        spans.push(start..prover.steps.len());
    }
    let mut teller = Teller::new(&prover);
    let reasons = ends.iter().zip(spans).map(|(end, span)| {
        let bound = TermText::written(end.unit.is_none(), |notation| end.constraint(notation == Notation::Exact));
        teller.reason_for(Fact::Bound(bound), None, &prover.steps[span])
    });
    let reasons = reasons.collect::<Result<Vec<_>, Undecided>>()?;
    let mut explanation = teller.finish(reasons);
    // With no bound to explain, it would mislead to say that the terms played no role.
    if ends.is_empty() {
        explanation.unused.clear();
    }
    Ok(explanation)
}

/// Terms that prove `end` to be the optimum over `integers`, found by dropping each in turn and optimising again.
/// Such a bound need not hold over the reals, so the theory cannot be asked for its support.
fn whole_support<T: Backend>(
    roster: &Roster<T>,
    end: &End,
    integers: &[Var],
    scope: &Scope,
    budget: &Budget,
) -> Result<Vec<(Ground, T::Term)>, Error> {
    use pacti_core::theory::Optimum::{Approached, Attained};

    let objective = expression(end.expression, scope)?;
    let mut kept = Vec::new();
    for (party, role) in roster.parts().flat_map(|party| [(party, Role::Assumption), (party, Role::Guarantee)]) {
        let terms = roster.terms(party, role).iter().cloned().enumerate();
        kept.extend(terms.map(|(index, term)| (Ground::Term(Address { party, role, index }), term)));
    }
    for position in (0..kept.len()).rev() {
        let dropped = kept.remove(position);
        let rest: Vec<T::Term> = kept.iter().map(|(_, term)| term.clone()).collect();
        let still_holds = match <T as Backend>::optimize_integer(&rest, end.sense, &objective, integers, budget) {
            Ok(IntegerOptimum::Proved(Attained(value, _))) => end.is_attained && value == *end.value,
            Ok(IntegerOptimum::Proved(Approached(value))) => value == *end.value,
            Ok(_) | Err(IntegerError::Objective(_) | IntegerError::Undecided(_)) => budget.check().map(|()| false)?,
        };
        if !still_holds {
            kept.insert(position, dropped);
        }
    }
    Ok(kept)
}
