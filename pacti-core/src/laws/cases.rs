//! Random problems as text, their reading into a theory, and the questions that every law asks.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::strategy::Union;

use super::{Generator, Stop, ensure};
use crate::syntax::{Expr, Scope, parse_constraint};
use crate::theory::Entailment;
use crate::{Behaviour, Budget, Contract, Sort, Term, Theory, Value, Var};

/// Every variable that a case may use.
const NAMES: [&str; 5] = ["x", "u", "m", "n", "y"];

pub(super) type Terms<G> = Vec<<<G as Generator>::Theory as Theory>::Term>;

pub(super) fn vars<G: Generator>(names: &[&str]) -> Vec<Var> {
    let sort = |name: &str| if G::BOOLEANS.contains(&name) { Sort::Bool } else { G::SORT };
    names.iter().map(|name| Var::with_sort(name, sort(name))).collect()
}

/// Between `least` and `most` constraints, each on one of `subjects`, that may also mention `others`.
pub(super) fn texts<G: Generator>(
    subjects: &[&str],
    others: &[&str],
    least: usize,
    most: usize,
) -> BoxedStrategy<Vec<String>> {
    let all = vars::<G>(&[subjects, others].concat());
    let on = |at: usize| G::constraint(&all[at], &[&all[..at], &all[at + 1..]].concat());
    vec(Union::new((0..subjects.len()).map(on)), least..=most).boxed()
}

/// Behaviours with a value for every variable.
pub(super) fn points<G: Generator>() -> impl Strategy<Value = Vec<Behaviour>> {
    let in_sort = |(var, value): (Var, Value)| match value.number() {
        Some(number) if G::BOOLEANS.contains(&var.name()) => (var, number.is_positive().into()),
        _ => (var, value),
    };
    let point = move |values: Vec<Value>| vars::<G>(&NAMES).into_iter().zip(values).map(in_sort).collect();
    vec(vec(G::value(), NAMES.len()).prop_map(point), 6)
}

pub(super) fn parse<G: Generator>(text: &str) -> Expr {
    parse_constraint(text, &Scope::new(&vars::<G>(&NAMES))).unwrap_or_else(|error| panic!("in `{text}`: {error}"))
}

pub(super) fn read<G: Generator>(texts: &[String]) -> Terms<G> {
    let vars = vars::<G>(&NAMES);
    let mut terms = Vec::new();
    for text in texts {
        G::Theory::parse(text, &Scope::new(&vars), &mut terms).unwrap_or_else(|error| panic!("in `{text}`: {error}"));
    }
    terms
}

/// A contract as text.
#[derive(Clone)]
pub(super) struct Draft {
    inputs: &'static [&'static str],
    outputs: &'static [&'static str],
    assume: Vec<String>,
    guarantee: Vec<String>,
}

impl Draft {
    /// Contracts with this interface, whose assumptions read only the first `assumed` inputs.
    pub(super) fn any<G: Generator>(
        inputs: &'static [&'static str],
        assumed: usize,
        outputs: &'static [&'static str],
    ) -> BoxedStrategy<Self> {
        (texts::<G>(&inputs[..assumed], &[], 0, 2), texts::<G>(outputs, inputs, 1, 1 + outputs.len()))
            .prop_map(move |(assume, guarantee)| Self { inputs, outputs, assume, guarantee })
            .boxed()
    }

    pub(super) fn contract<G: Generator>(&self) -> Contract<G::Theory> {
        self.contract_by::<G>(read::<G>)
    }

    pub(super) fn contract_by<G: Generator>(&self, read: impl Fn(&[String]) -> Terms<G>) -> Contract<G::Theory> {
        Contract::new(vars::<G>(self.inputs), vars::<G>(self.outputs), read(&self.assume), read(&self.guarantee))
            .unwrap_or_else(|error| panic!("the generator mentions a variable that it was not given: {error}"))
    }
}

impl fmt::Debug for Draft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} to {:?}, assume {:?}, guarantee {:?}", self.inputs, self.outputs, self.assume, self.guarantee)
    }
}

/// Whether `behaviour` is known to meet all of `terms`.
pub(super) fn meets<T: Term>(behaviour: &Behaviour, terms: &[T]) -> bool {
    terms.iter().all(|term| term.holds(behaviour) == Some(true))
}

/// Whether `behaviour` is known to break one of `terms`.
pub(super) fn breaks<T: Term>(behaviour: &Behaviour, terms: &[T]) -> bool {
    terms.iter().any(|term| term.holds(behaviour) == Some(false))
}

pub(super) fn follows<T: Theory>(premises: &[&[T::Term]], goals: &[T::Term]) -> Result<bool, Stop> {
    Ok(T::follows(&premises.concat(), goals, &Budget::default())?)
}

pub(super) fn satisfiable<T: Theory>(lists: &[&[T::Term]]) -> Result<bool, Stop> {
    extends::<T>(&Behaviour::new(), lists)
}

/// Whether values can be added to `given` so that it meets all of `lists`.
pub(super) fn extends<T: Theory>(given: &Behaviour, lists: &[&[T::Term]]) -> Result<bool, Stop> {
    Ok(T::satisfy(&lists.concat(), given, &Budget::default())?.is_some())
}

pub(super) fn equivalent<T: Theory>(a: &[T::Term], b: &[T::Term], context: &[T::Term]) -> Result<bool, Stop> {
    Ok(follows::<T>(&[a, context], b)? && follows::<T>(&[b, context], a)?)
}

pub(super) fn without<T: Clone>(items: &[T], at: usize) -> Vec<T> {
    [&items[..at], &items[at + 1..]].concat()
}

/// Fails if one of `terms` follows from the others and `context`.
pub(super) fn minimal<T: Theory>(terms: &[T::Term], context: &[T::Term]) -> Result<(), Stop> {
    for (at, term) in terms.iter().enumerate() {
        let redundant = follows::<T>(&[&without(terms, at), context], &terms[at..=at])?;
        ensure!(!redundant, "`{term}` is redundant in {terms:?}");
    }
    Ok(())
}

/// Fails unless `terms` have no behaviour, and would have one without any one of them.
pub(super) fn minimal_conflict<T: Theory>(terms: &[T::Term]) -> Result<(), Stop> {
    ensure!(!satisfiable::<T>(&[terms])?, "{terms:?} is no conflict");
    for (at, term) in terms.iter().enumerate() {
        ensure!(satisfiable::<T>(&[&without(terms, at)])?, "`{term}` plays no part in the conflict {terms:?}");
    }
    Ok(())
}

/// `random`, and behaviours that meet `terms` or break just one, where random ones seldom fall.
pub(super) fn probes<T: Theory>(terms: &[T::Term], random: &[Behaviour]) -> Result<Vec<Behaviour>, Stop> {
    let mut found = Vec::from_iter(T::satisfy(terms, &Behaviour::new(), &Budget::default())?);
    for at in 0..terms.len() {
        if let Entailment::Broken(_, behaviour) = T::entails(&without(terms, at), &terms[at..=at], &Budget::default())?
        {
            found.push(behaviour);
        }
    }
    for behaviour in &mut found {
        behaviour.fill(random[0].iter().map(|(var, _)| var));
    }
    found.extend_from_slice(random);
    Ok(found)
}

/// `behaviour` without the variables that are `hidden`.
pub(super) fn visible(behaviour: &Behaviour, hidden: impl Fn(&Var) -> bool) -> Behaviour {
    let mut kept = behaviour.clone();
    kept.retain(|var| !hidden(var));
    kept
}

/// Whether every value of `behaviour` can be written, so that it can be [pinned](pin).
pub(super) fn is_exact(behaviour: &Behaviour) -> bool {
    behaviour.iter().all(|(_, value)| !matches!(value, Value::Approximate(_)))
}

/// Terms that only `behaviour` meets.
pub(super) fn pin<G: Generator>(behaviour: &Behaviour) -> Terms<G> {
    read::<G>(&behaviour.iter().map(|(var, value)| format!("{var} = {value}")).collect::<Vec<_>>())
}
