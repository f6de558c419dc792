//! Judging every obligation of a system: each guarantee of its specification, and each assumption of each part.
//!
//! A verification stops at the first failure, and past it nothing can be proved, since a part whose assumption fails
//! promises nothing. So the judging goes in rounds. Each round judges, under the guarantees of the parts that are
//! admitted, the obligations that no other part leads to. The parts that failed are then taken on trust, as if their
//! assumptions held, and what is judged from there on is marked as conditional.
//!
//! This is for Pacti's own crates, and is not part of the stable interface.

mod margins;
mod sweep;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Assembly, Verification};
use crate::syntax::Clause;
use crate::{Budget, Contract, Operand, Rational, Term, Theory, Undecided, Unit, Var};
use margins::Scene;

/// Each round verifies the whole system again. They stop once they have looked at so many terms in all.
const MOST_TERMS: usize = 400_000;

/// A constraint that a system must meet.
#[derive(Debug, Clone)]
pub struct Duty {
    /// The part that assumes it, or the specification that guarantees it.
    pub operand: Operand,
    /// What it says, over the wires.
    pub clauses: Vec<Clause>,
}

/// What was found of a [`Duty`], or of one of its clauses.
#[derive(Debug, Clone, Default)]
pub struct Judgement {
    /// Whether it holds, if that is known.
    pub holds: Option<bool>,
    /// Its least margin, if it has one and that was found.
    pub margin: Option<Rational>,
    /// The unit of that.
    pub unit: Option<Unit>,
    /// The margin as a share of the bound. None for an equation that holds, and for a bound of zero that is just met.
    pub relative: Option<Rational>,
    /// Whether the least margin may be further from zero than `margin`.
    pub is_loose: bool,
    /// Whether it fails by more than any amount.
    pub is_unbounded: bool,
    /// Whether it was judged as if some assumption that fails had held.
    pub is_conditional: bool,
    /// Whether it has a premise that no behaviour meets.
    pub has_dead_premise: bool,
}

impl Judgement {
    /// Records the `margin` of a comparison with this `bound`. With no bound, the worst value itself is the scale.
    pub fn measure(&mut self, margin: Rational, bound: &Rational) {
        let scale = if bound.is_zero() { margin.abs() } else { bound.abs() };
        self.relative = (!scale.is_zero()).then(|| &margin / &scale);
        self.margin = Some(margin);
    }

    /// That of a constraint, from those of its clauses: it is as bad as the worst of them.
    pub fn worst(clauses: Vec<Self>) -> Self {
        let holds = match clauses.iter().map(|clause| clause.holds).collect::<Option<Vec<bool>>>() {
            _ if clauses.iter().any(|clause| clause.holds == Some(false)) => Some(false),
            known => known.map(|_| true),
        };
        let has_dead_premise = !clauses.is_empty() && clauses.iter().all(|clause| clause.has_dead_premise);
        // Where one clause fails, the room on the others says nothing.
        let telling: Vec<Self> =
            clauses.into_iter().filter(|clause| holds.is_some() && clause.holds == holds).collect();
        let is_unbounded = telling.iter().any(|clause| clause.is_unbounded);
        let measured: Vec<Self> =
            telling.into_iter().filter(|clause| clause.margin.is_some() && !is_unbounded).collect();
        let worst = match measured.windows(2).all(|pair| pair[0].unit == pair[1].unit) {
            true => measured.into_iter().min_by_key(|clause| (clause.margin.clone(), clause.is_loose)),
            false => measured.into_iter().min_by_key(|clause| clause.relative.clone().unwrap_or_default()),
        };
        Self { holds, is_unbounded, has_dead_premise, ..worst.unwrap_or_default() }
    }
}

/// Runs one question of the judging with its share of the work. The verdict is known, and must not wait for these.
pub type Share<'a> = &'a dyn Fn(&mut dyn FnMut(&Budget) -> Result<(), Undecided>) -> Result<(), Undecided>;

impl<T: Theory> Assembly<'_, T> {
    /// Judges `duties`, given the `verification` of the parts against `specification`. It fails only if it is
    /// cancelled. Each of `halves` is a part with `delayed` outputs: the position of its early guarantees, then of the rest.
    #[doc(hidden)]
    pub fn judge(
        &self,
        specification: &Contract<T>,
        verification: &Verification,
        duties: &[Duty],
        halves: &[[usize; 2]],
        share: Share,
    ) -> Result<Vec<Judgement>, Undecided> {
        let mut rounds = Rounds {
            parts: self.parts.to_vec(),
            environment: Contract::trusted(
                specification.inputs().to_vec(),
                specification.outputs().to_vec(),
                specification.assumptions().to_vec(),
                Vec::new(),
            ),
            duties,
            judged: vec![None; duties.len()],
            has_passed: verification.verdict.holds(),
            is_conditional: false,
            share,
        };
        rounds.run(verification.admitted.clone())?;
        let mut judgements: Vec<Judgement> = rounds.judged.into_iter().map(Option::unwrap_or_default).collect();
        mark_what_rests_on_delays(self.parts, halves, duties, &mut judgements);
        Ok(judgements)
    }
}

/// A delayed output is promised only while the assumptions of its part have held so far. One step does not show that,
/// so here each pass that rests on such an output of a part in doubt is marked as conditional.
fn mark_what_rests_on_delays<T: Theory>(
    parts: &[Contract<T>],
    halves: &[[usize; 2]],
    duties: &[Duty],
    judgements: &mut [Judgement],
) {
    let mut is_trusted = vec![true; parts.len()];
    // A pass that turns conditional may be the assumption of another such part.
    loop {
        let is_in_doubt = |judgement: &Judgement| judgement.holds != Some(true) || judgement.is_conditional;
        let doubted = duties.iter().zip(&*judgements).filter(|(_, judgement)| is_in_doubt(judgement));
        let doubted: FxHashSet<Operand> = doubted.map(|(duty, _)| duty.operand).collect();
        let is_new = |&&[early, late]: &&[usize; 2]| is_trusted[early] && doubted.contains(&Operand::Part(late));
        let newly_doubted: Vec<usize> = halves.iter().filter(is_new).map(|&[early, _]| early).collect();
        if newly_doubted.is_empty() {
            return;
        }
        newly_doubted.into_iter().for_each(|early| is_trusted[early] = false);
        let in_doubt = wires_in_doubt(parts, &is_trusted);
        for (duty, judgement) in duties.iter().zip(&mut *judgements) {
            let reads_doubt = || duty.clauses.iter().flat_map(Clause::vars).any(|var| in_doubt.contains(var));
            judgement.is_conditional |= judgement.holds == Some(true) && reads_doubt();
        }
    }
}

struct Rounds<'a, T: Theory> {
    /// One that has been taken on trust assumes nothing.
    parts: Vec<Contract<T>>,
    /// What the specification assumes.
    environment: Contract<T>,
    duties: &'a [Duty],
    judged: Vec<Option<Judgement>>,
    has_passed: bool,
    is_conditional: bool,
    share: Share<'a>,
}

impl<T: Theory> Rounds<'_, T> {
    fn run(&mut self, mut admitted: Vec<usize>) -> Result<(), Undecided> {
        let size: usize = self.parts.iter().map(|part| 1 + part.assumptions().len() + part.guarantees().len()).sum();
        for _ in 0..(MOST_TERMS / size.max(1)).max(2) {
            let mut is_admitted = vec![false; self.parts.len()];
            admitted.iter().for_each(|&position| is_admitted[position] = true);
            let due = self.due(&is_admitted);
            self.judge(&due, &is_admitted)?;
            if self.judged.iter().all(Option::is_some) {
                break;
            }
            let failed = self.fully_judged(&is_admitted);
            if failed.is_empty() {
                return self.judge_loop(&is_admitted);
            }
            let Some(next) = self.trust(&failed, &is_admitted)? else { break };
            admitted = next;
        }
        Ok(())
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.duties.len()).filter(|&duty| self.judged[duty].is_none())
    }

    /// The open duties of the admitted parts, and those on wires that only admitted parts lead to.
    fn due(&self, is_admitted: &[bool]) -> Vec<usize> {
        let in_doubt = wires_in_doubt(&self.parts, is_admitted);
        let is_due = |&duty: &usize| match self.duties[duty].operand {
            Operand::Part(position) if is_admitted[position] => true,
            _ => {
                in_doubt.is_empty()
                    || self.duties[duty].clauses.iter().flat_map(Clause::vars).all(|var| !in_doubt.contains(var))
            }
        };
        self.open().filter(is_due).collect()
    }

    /// Judges the duties `due` under the guarantees of the parts that are `in_force`.
    fn judge(&mut self, due: &[usize], in_force: &[bool]) -> Result<(), Undecided> {
        let parts = self.parts.iter().zip(in_force).filter(|(_, is_in_force)| **is_in_force);
        let parts: Vec<Contract<T>> = parts.map(|(part, _)| part.clone()).collect();
        let is_proved =
            |duty: &Duty| self.has_passed || matches!(duty.operand, Operand::Part(position) if in_force[position]);
        let duties: Vec<(&Duty, bool)> =
            due.iter().map(|&duty| (&self.duties[duty], is_proved(&self.duties[duty]))).collect();
        let judgements = Scene::new(self.environment.assumptions(), &parts, self.share).judge(&duties)?;
        for (&duty, judgement) in due.iter().zip(judgements) {
            self.judged[duty] = Some(Judgement { is_conditional: self.is_conditional, ..judgement });
        }
        Ok(())
    }

    /// The parts that are not admitted, and have no open duty.
    fn fully_judged(&self, is_admitted: &[bool]) -> Vec<usize> {
        let mut is_settled = is_admitted.to_vec();
        for duty in self.open() {
            if let Operand::Part(position) = self.duties[duty].operand {
                is_settled[position] = true;
            }
        }
        (0..self.parts.len()).filter(|&position| !is_settled[position]).collect()
    }

    /// Takes the parts that `failed` on trust, and returns the parts that are then admitted, unless that is undecided.
    fn trust(&mut self, failed: &[usize], is_admitted: &[bool]) -> Result<Option<Vec<usize>>, Undecided> {
        let mut admitted = None;
        let outcome = (self.share)(&mut |budget| {
            let in_force =
                (0..self.parts.len()).filter(|&position| is_admitted[position]).chain(failed.iter().copied());
            let mut terms = self.environment.assumptions().to_vec();
            terms.extend(in_force.flat_map(|position| self.parts[position].guarantees()).cloned());
            terms.extend(failed.iter().flat_map(|&position| self.parts[position].assumptions()).cloned());
            // To suppose what can never hold would prove everything, so then only the guarantees are taken.
            let can_hold = T::satisfiable(&terms, budget)?;
            for &position in failed {
                let part = &self.parts[position];
                let supposed = part.assumptions().iter().filter(|_| can_hold);
                let guarantees = part.guarantees().iter().chain(supposed).cloned().collect();
                self.parts[position] =
                    Contract::trusted(part.inputs().to_vec(), part.outputs().to_vec(), Vec::new(), guarantees);
            }
            admitted = match Assembly::new(&self.parts).admitted_under(&self.environment, budget) {
                Ok(admitted) => Some(admitted),
                Err(crate::Failure::Undecided(reason)) => return Err(reason),
                Err(_) => None,
            };
            Ok(())
        });
        self.is_conditional = true;
        unless_cancelled(outcome).map(|()| admitted)
    }

    /// Judges what is left when each part that is not admitted waits for another. No order can prove those, but one
    /// that fails although every part keeps its promise has truly failed.
    fn judge_loop(&mut self, is_admitted: &[bool]) -> Result<(), Undecided> {
        let open: Vec<usize> = self.open().collect();
        let duties: Vec<(&Duty, bool)> = open.iter().map(|&duty| (&self.duties[duty], false)).collect();
        let judgements = Scene::new(self.environment.assumptions(), &self.parts, self.share).judge(&duties)?;
        let is_failed_assumption = |(&duty, judgement): (&usize, &Judgement)| {
            judgement.holds == Some(false)
                && matches!(self.duties[duty].operand, Operand::Part(position) if !is_admitted[position])
        };
        // With no failure to be conditional on, the passes would rest on a circular argument alone.
        if open.iter().zip(&judgements).any(is_failed_assumption) {
            for (duty, judgement) in open.into_iter().zip(judgements) {
                let is_conditional = self.is_conditional || judgement.holds != Some(false);
                self.judged[duty] = Some(Judgement { is_conditional, ..judgement });
            }
        }
        Ok(())
    }
}

/// The outputs of the parts that are not admitted, and every wire that those lead to.
fn wires_in_doubt<'p, T: Theory>(parts: &'p [Contract<T>], is_admitted: &[bool]) -> FxHashSet<&'p Var> {
    let mut pending: Vec<usize> = (0..parts.len()).filter(|&position| !is_admitted[position]).collect();
    let mut in_doubt = FxHashSet::default();
    let mut readers: FxHashMap<&Var, Vec<usize>> = FxHashMap::default();
    for (position, part) in parts.iter().enumerate().filter(|_| !pending.is_empty()) {
        // A part that assumes something of a wire in doubt promises nothing that is not in doubt.
        let terms = part.assumptions().iter().chain(part.guarantees());
        terms.flat_map(Term::vars).for_each(|var| readers.entry(var).or_default().push(position));
    }
    let mut is_reached = vec![false; parts.len()];
    while let Some(position) = pending.pop() {
        if std::mem::replace(&mut is_reached[position], true) {
            continue;
        }
        for output in parts[position].outputs() {
            in_doubt.insert(output);
            pending.extend(readers.remove(output).unwrap_or_default());
        }
    }
    in_doubt
}

/// A question that reached a limit is left unanswered. Only a cancellation stops the judging.
fn unless_cancelled(outcome: Result<(), Undecided>) -> Result<(), Undecided> {
    if outcome == Err(Undecided::Cancelled) { outcome } else { Ok(()) }
}
