//! A claim over time, by induction.
//!
//! Let `n` be `from_step + induction_steps`. Each of the steps before `n` is shown not to fail, from the steps before
//! it. Then step `n` is, from the last `induction_steps` alone. From `from_step` on, each term says of its step just
//! what it says of the next, so the same sums show that no later step fails.

mod party;
mod rows;

use std::collections::{HashMap, HashSet};

use pacti_core::Rational;

use crate::claim::{Ports, check_system};
use crate::format::{Certificate, Claim, Induction, Moment, Step};
use crate::row::Row;
use party::{Party, Term};

/// The most that the number of terms times the number of steps in time may be.
const MOST_TERMS: usize = 50_000_000;

/// Checks the claim of `certificate`, and returns how many of its steps are vacuous.
pub(crate) fn check(certificate: &Certificate, induction: &Induction) -> Result<usize, String> {
    let labelled = certificate.parts.iter().enumerate().map(|(at, part)| (format!("p{at}"), part));
    let mut contracts: Vec<_> = labelled.collect();
    let spec = || "spec".to_owned();
    let result = || "result".to_owned();
    match (certificate.claim, &certificate.specification, &certificate.result) {
        (Claim::Composition, None, Some(whole)) => contracts.push((result(), whole)),
        (Claim::Quotient, Some(top), Some(missing)) => contracts.extend([(result(), missing), (spec(), top)]),
        (Claim::Refinement | Claim::Verification, Some(top), None) => contracts.push((spec(), top)),
        _ => return Err("its `specification` and `result` do not fit its `claim`, or that is not one over time".into()),
    }
    let parties = contracts.into_iter().map(|(label, contract)| Party::new(label, contract));
    let parties = parties.collect::<Result<Vec<_>, _>>()?;
    let (outer, parts) = parties.split_last().ok_or("there is no contract")?;
    let ports: Vec<&Ports> = parts.iter().map(|part| &part.ports).collect();
    check_system(certificate.claim, &ports, &outer.ports)?;
    check_private(&parties)?;

    let lemmas = induction.invariant.iter().enumerate().map(|(at, text)| Term::new(format!("i{at}"), text));
    let lemmas = lemmas.collect::<Result<Vec<_>, _>>()?;
    let terms = parties.iter().flat_map(Party::terms).chain(&lemmas);
    let Induction { from_step, induction_steps, base, .. } = induction;
    if let Some(term) = terms.clone().find(|term| rows::settled(&term.tree) > *from_step) {
        return Err(format!("{term} is not yet the same at every step from step {from_step}, the `from_step`"));
    }
    if Some(base.len()) != from_step.checked_add(*induction_steps) {
        return Err("the `base` does not have an entry for each of `from_step` + `induction_steps` steps".into());
    }
    if terms.clone().count().saturating_mul(base.len() + 1) > MOST_TERMS {
        return Err(format!("written out over its steps, it has more than {MOST_TERMS} terms"));
    }

    let mut checker = Checker {
        terms: terms.map(|term| (term.label.as_str(), term)).collect(),
        parts,
        outer,
        lemmas: &lemmas,
        known: HashSet::new(),
        present: 0,
        steps: [].iter(),
        vacuous: 0,
    };
    for (present, moment) in base.iter().enumerate() {
        checker.argue(moment, present, present >= *from_step).map_err(|fault| format!("at step {present}, {fault}"))?;
    }
    checker.known.retain(|(_, step)| step >= from_step);
    checker.argue(&induction.induction, base.len(), true).map_err(|fault| format!("in the induction, {fault}"))?;
    Ok(checker.vacuous)
}

/// Refuses a definition whose name is also that of a wire or of another definition, which it would then constrain.
fn check_private(parties: &[Party]) -> Result<(), String> {
    let wires = parties.iter().flat_map(|party| party.ports.inputs.iter().chain(&party.ports.outputs));
    let mut taken: HashSet<&str> = wires.copied().collect();
    match parties.iter().flat_map(|party| &party.defined).find(|name| !taken.insert(name)) {
        Some(name) => Err(format!("`{name}` is defined, and is also a wire or another definition")),
        None => Ok(()),
    }
}

/// Goes through the steps in time, in order.
struct Checker<'a> {
    terms: HashMap<&'a str, &'a Term<'a>>,
    parts: &'a [Party<'a>],
    outer: &'a Party<'a>,
    lemmas: &'a [Term<'a>],
    /// The label of each term that a sum may use, with the step at which it is known.
    known: HashSet<(&'a str, usize)>,
    present: usize,
    /// The sums for the present step that have yet to be checked.
    steps: std::slice::Iter<'a, Step>,
    vacuous: usize,
}

impl<'a> Checker<'a> {
    /// Checks that the step `present` does not fail, and that it meets the invariant if that `is_owed`.
    fn argue(&mut self, moment: &'a Moment, present: usize, is_owed: bool) -> Result<(), String> {
        self.present = present;
        self.steps = moment.steps.iter();
        let outer = self.outer;

        // For each turn that is still to be taken, what it must prove, and what is known after that.
        let mut turns: HashMap<&str, [&[Term]; 2]> = HashMap::new();
        self.learn(&outer.definitions);
        turns.insert(&outer.label, [&outer.early, &outer.assumptions]);
        for part in self.parts {
            self.learn(&part.definitions);
            self.learn(&part.early);
            turns.insert(&part.label, [&part.assumptions, &part.late]);
        }
        turns.extend(self.lemmas.chunks(1).map(|lemma| (lemma[0].label.as_str(), [lemma, &[]])));

        for label in &moment.order {
            let turn = turns.remove(label.as_str());
            let [goals, gained] = turn.ok_or_else(|| format!("the `order` has `{label}` twice, or that is nothing"))?;
            self.prove(goals)?;
            self.learn(gained);
        }
        if !is_owed {
            self.lemmas.iter().for_each(|lemma| _ = turns.remove(lemma.label.as_str()));
        }
        if let Some(label) = turns.keys().min() {
            return Err(format!("the `order` leaves out `{label}`"));
        }
        self.prove(&outer.late)?;
        match self.steps.next() {
            Some(step) => Err(format!("there is a sum for {}, but nothing is left to prove", step.goal)),
            None => Ok(()),
        }
    }

    fn learn(&mut self, terms: &'a [Term]) {
        self.known.extend(terms.iter().map(|term| (term.label.as_str(), self.present)));
    }

    /// Checks one sum for each inequality in `terms`, which are then known.
    fn prove(&mut self, terms: &'a [Term]) -> Result<(), String> {
        for term in terms {
            let fault = |cause: String| format!("{term} is not proved: {cause}");
            for (position, goal) in term.rows(self.present).map_err(fault)?.iter().enumerate() {
                let label = format!("{}#{position}", term.label);
                let step = self.steps.next().filter(|step| step.goal == label);
                let step = step.ok_or_else(|| fault(format!("the sum for {label} is due, and is left out")))?;
                let sum = self.add_up(step).map_err(|cause| fault(format!("for {label}, {cause}")))?;
                // Anything follows from premises that contradict each other.
                if !sum.implies(goal) && !sum.is_false() {
                    return Err(fault(format!("the multiples for {label} do not add up to it")));
                }
                self.vacuous += usize::from(sum.is_false());
            }
        }
        self.learn(terms);
        Ok(())
    }

    fn add_up(&self, step: &Step) -> Result<Row, String> {
        let mut sum = Row::default();
        for (label, multiplier) in &step.sum {
            let premise = self.premise(label)?.ok_or_else(|| format!("{label} is used, but is not known by then"))?;
            let multiplier: Rational = multiplier.parse().map_err(|_| format!("`{multiplier}` is not a number"))?;
            sum.add(&multiplier, &premise).map_err(|cause| format!("with {label}, {cause}"))?;
        }
        Ok(sum)
    }

    /// The inequality that `label` stands for, if it is known: `p0.g1#2@3` is the third of `p0.g1`, three steps ago.
    fn premise(&self, label: &str) -> Result<Option<Row>, String> {
        let known = || {
            let (row, ago) = label.split_once('@').unwrap_or((label, "0"));
            let (term, position) = row.split_once('#')?;
            let step = self.present.checked_sub(ago.parse().ok()?)?;
            let term = self.terms.get(term).filter(|term| self.known.contains(&(term.label.as_str(), step)))?;
            Some((term, step, position.parse::<usize>().ok()?))
        };
        let Some((term, step, position)) = known() else { return Ok(None) };
        let rows = term.rows(step).map_err(|cause| format!("{term} cannot be used: {cause}"))?;
        Ok(rows.into_iter().nth(position))
    }
}
