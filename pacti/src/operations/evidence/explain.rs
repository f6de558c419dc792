//! From the steps of an argument to the reasons that a person reads.

use std::collections::{BTreeMap, BTreeSet};

use pacti_core::{Contract, Rational, Role, Undecided};
use rustc_hash::{FxHashMap, FxHashSet};

use super::prover::{Address, Ground, Party, Prover, Step};
use super::unproved;
use crate::backend::Backend;
use crate::model::{Error, Explanation, Fact, Reason, Remark, TermText};

/// Traces each term of a merge, or of a conjunction of modes, to the operands.
pub(super) fn trace_join<T: Backend>(prover: &mut Prover<T>, of_modes: bool) -> Result<(), Error> {
    let roster = prover.roster;
    let operands: Vec<Party> = roster.parts().collect();
    let exact = [if roster.unrounded.is_some() { Party::Unrounded } else { Party::Result }];
    if of_modes {
        // What either mode assumes follows from each mode's assumptions on their own.
        for mode in operands.chunks(1) {
            prover.forget();
            prover.learn(mode, Role::Assumption);
            prover.prove(&exact, Role::Assumption)?;
        }
        prover.forget();
        prover.learn(&exact, Role::Assumption);
        for (position, mode) in roster.question.parts.iter().enumerate() {
            for (index, guarantee) in mode.guarantees().iter().enumerate() {
                for term in promise(mode, guarantee, prover)?.guarantees() {
                    prover.learn_term(Address { party: Party::Part(position), role: Role::Guarantee, index }, term);
                }
            }
        }
    } else {
        prover.learn(&operands, Role::Assumption);
        prover.prove(&exact, Role::Assumption)?;
        prover.learn(&operands, Role::Guarantee);
    }
    prover.prove(&exact, Role::Guarantee)?;
    if roster.unrounded.is_some() {
        prover.argue(&[Party::Result], [&exact[..]])?;
    }
    Ok(())
}

/// A contract that guarantees `guarantee` wherever `mode` applies, and assumes nothing.
fn promise<T: Backend>(mode: &Contract<T>, guarantee: &T::Term, prover: &Prover<T>) -> Result<Contract<T>, Error> {
    let contract = |assumptions, guarantees| {
        Contract::new(mode.inputs().to_vec(), mode.outputs().to_vec(), assumptions, guarantees).map_err(unproved)
    };
    let modes = [contract(mode.assumptions().to_vec(), vec![guarantee.clone()])?, contract(Vec::new(), Vec::new())?];
    match T::conjoin(&modes, prover.budget) {
        Some(Ok(promise)) => Ok(promise),
        Some(Err(pacti_core::Failure::Undecided(reason))) => Err(reason.into()),
        _ => Err(unproved(format_args!("`{guarantee}`")).into()),
    }
}

/// The explanation of what `prover` has shown. `remarks` tell of the choices that were made.
pub(super) fn explanation<T: Backend>(prover: &Prover<T>, remarks: &[Remark]) -> Result<Explanation, Error> {
    let mut teller = Teller::new(prover);
    // A goal that was split took one step for each piece.
    let goals: Vec<&[Step<T::Term>]> = prover.steps.chunk_by(|_, next| next.piece > 0).collect();
    let served = tightest_goals(prover, &goals)?;

    // The reasons for the terms of the result. First come those that it asks for, each with the goal that it serves.
    let mut answer = Vec::new();
    for (&asked, &Served { goal: at, .. }) in &served {
        let secures = Some(teller.fact(Ground::Term(goals[at][0].goal)));
        answer.push((asked, Reason { secures, ..teller.reason(Ground::Term(asked), goals[at])? }));
    }

    // Then each goal that has not been told of in that way, and each lemma that a later step leans on.
    let mut others = Vec::new();
    let told: FxHashSet<usize> = served.values().map(|served| served.goal).collect();
    let leaned_on: FxHashSet<&Ground> = prover.steps.iter().flat_map(|step| &step.grounds).collect();
    let mut lemmas = (0..).map(Ground::Lemma);
    for (at, steps) in goals.iter().enumerate() {
        let goal = steps[0].goal;
        if goal.party == Party::Result {
            answer.push((goal, teller.reason(Ground::Term(goal), steps)?));
        } else if !told.contains(&at) {
            others.push(teller.reason(Ground::Term(goal), steps)?);
        }
        for (step, lemma) in steps.chunks(1).zip(&mut lemmas).filter(|(_, lemma)| leaned_on.contains(lemma)) {
            others.push(teller.reason(lemma, step)?);
        }
    }
    answer.sort_by_key(|&(address, _)| address);
    // With no result, the answer is the specification's guarantees, and those were shown last.
    if prover.roster.result.is_none() {
        let last = goals.iter().rev().take_while(|steps| steps[0].goal.role == Role::Guarantee).count();
        others.rotate_right(last);
    }

    let choices = remarks.iter().filter_map(|remark| match remark {
        Remark::Choice(choice) => Some((**choice).clone()),
        _ => None,
    });
    let reasons = answer.into_iter().map(|(_, reason)| reason).chain(others).collect();
    Ok(Explanation { choices: choices.collect(), ..teller.finish(reasons) })
}

/// A goal that a term of the result serves. Of two, the lesser is the one that explains the term better, so the order
/// of the fields matters.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Served {
    is_unmeasured: bool,
    /// The room that the premises leave the goal.
    margin: Option<Rational>,
    premises: usize,
    /// Its position among the goals.
    goal: usize,
}

/// For each term that the result asks for, the one of `goals` that it leaves least room.
fn tightest_goals<T: Backend>(
    prover: &Prover<T>,
    goals: &[&[Step<T::Term>]],
) -> Result<BTreeMap<Address, Served>, Undecided> {
    // The result asks for those of its terms that the argument uses and does not show.
    let shown: FxHashSet<Address> = prover.steps.iter().map(|step| step.goal).collect();
    // A step that leans on a lemma leans on all that the lemma did.
    let mut asked_by_step: Vec<BTreeSet<Address>> = Vec::with_capacity(prover.steps.len());
    let mut tightest: BTreeMap<Address, Served> = BTreeMap::new();
    for (at, step) in goals.iter().enumerate().flat_map(|(at, steps)| steps.iter().map(move |step| (at, step))) {
        let mut asked = BTreeSet::new();
        for ground in &step.grounds {
            match *ground {
                Ground::Lemma(earlier) => asked.extend(&asked_by_step[earlier]),
                Ground::Term(address) if address.party == Party::Result && !shown.contains(&address) => {
                    asked.insert(address);
                }
                Ground::Term(_) => {}
            }
        }
        if !asked.is_empty() && step.goal.party != Party::Result {
            let margin = unless_limited(T::least_margin(&step.premises, &step.term, prover.budget))?.flatten();
            let entry = Served { is_unmeasured: margin.is_none(), margin, premises: step.premises.len(), goal: at };
            for &address in &asked {
                if tightest.get(&address).is_none_or(|best| entry < *best) {
                    tightest.insert(address, entry.clone());
                }
            }
        }
        asked_by_step.push(if step.lemma.is_some() { asked } else { BTreeSet::new() });
    }
    Ok(tightest)
}

/// None where a solver gave up on something that an explanation can do without.
pub(crate) fn unless_limited<R>(found: Result<R, Undecided>) -> Result<Option<R>, Undecided> {
    match found {
        Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => Ok(None),
        found => found.map(Some),
    }
}

/// Names the terms of an argument, each once, and so knows which it has never named.
pub(super) struct Teller<'a, T: Backend> {
    prover: &'a Prover<'a, T>,
    facts: FxHashMap<Ground, Fact>,
}

impl<'a, T: Backend> Teller<'a, T> {
    pub(super) fn new(prover: &'a Prover<'a, T>) -> Self {
        Self { prover, facts: FxHashMap::default() }
    }

    /// `subject`, with all else that `steps` rest on as its premises.
    fn reason(&mut self, subject: Ground, steps: &[Step<T::Term>]) -> Result<Reason, Undecided> {
        let conclusion = self.fact(subject);
        self.reason_for(conclusion, Some(subject), steps)
    }

    /// `conclusion`, with what `steps` rest on as its premises, but for `subject`, which is the conclusion's own ground.
    pub(super) fn reason_for(
        &mut self,
        conclusion: Fact,
        subject: Option<Ground>,
        steps: &[Step<T::Term>],
    ) -> Result<Reason, Undecided> {
        let mut grounds = BTreeSet::new();
        for step in steps {
            for (&ground, premise) in step.grounds.iter().zip(&step.premises) {
                grounds.insert(ground);
                // A mode's guarantee is known only as a promise, which its assumptions qualify.
                if let Ground::Term(Address { party, role: Role::Guarantee, index }) = ground
                    && self.prover.roster.terms(party, Role::Guarantee)[index] != *premise
                {
                    let conditions = 0..self.prover.roster.terms(party, Role::Assumption).len();
                    grounds
                        .extend(conditions.map(|index| Ground::Term(Address { party, role: Role::Assumption, index })));
                }
            }
        }
        let all: Vec<T::Term> = steps.iter().flat_map(|step| &step.premises).cloned().collect();
        let is_vacuous = unless_limited(T::satisfiable(&all, self.prover.budget))? == Some(false);
        let premises = grounds.into_iter().filter(|&ground| Some(ground) != subject).map(|ground| self.fact(ground));
        let is_unpruned = steps.iter().any(|step| !step.is_minimal);
        Ok(Reason { conclusion, secures: None, premises: premises.collect(), is_vacuous, is_unpruned, step: None })
    }

    fn fact(&mut self, ground: Ground) -> Fact {
        let Prover { roster, steps, .. } = self.prover;
        let written = |terms: &[T::Term], party| {
            let subjects = roster.contract(party).map_or(&[][..], Contract::outputs);
            TermText::of_terms::<T>(terms, subjects)
        };
        let name = || match ground {
            Ground::Lemma(at) => Fact::Bound(written(steps[at].lemma.as_slice(), steps[at].goal.party)),
            Ground::Term(Address { party, role, index }) => {
                let term = || written(&roster.terms(party, role)[index..=index], party);
                match party.operand().zip(roster.contract(party)) {
                    Some((operand, own)) => {
                        Fact::Source(roster.question.attribution.cite(&own.cite(operand, role, index)).into())
                    }
                    None if party == Party::Unrounded => Fact::Unrounded { role, term: term() },
                    None => Fact::Result { role, index, term: term() },
                }
            }
        };
        self.facts.entry(ground).or_insert_with(name).clone()
    }

    /// The explanation with these `reasons`, in which every term that they never named is unused.
    pub(super) fn finish(mut self, reasons: Vec<Reason>) -> Explanation {
        let roster = self.prover.roster;
        let mut unused = Vec::new();
        let mut systems = Vec::new();
        for party in [Party::Specification].into_iter().chain(roster.parts()).chain([Party::Result]) {
            for role in [Role::Assumption, Role::Guarantee] {
                for ground in
                    (0..roster.terms(party, role).len()).map(|index| Ground::Term(Address { party, role, index }))
                {
                    if !self.facts.contains_key(&ground) {
                        unused.push(self.fact(ground));
                    }
                }
            }
            if let Some(operand) = party.operand()
                && roster.contract(party).is_some()
                && let Some(explanation) = roster.question.attribution.explanation(operand)
            {
                let (name, _) = roster.question.attribution.part(operand);
                systems.push((name, explanation));
            }
        }
        Explanation { reasons, choices: Vec::new(), unused, systems }
    }
}
