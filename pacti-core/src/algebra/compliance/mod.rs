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
            halves,
            judged: vec![None; duties.len()],
            has_passed: verification.verdict.holds(),
            is_conditional: false,
            share,
        };
        rounds.run(verification.admitted.clone())?;
        Ok(rounds.judged.into_iter().map(Option::unwrap_or_default).collect())
    }
}

struct Rounds<'a, T: Theory> {
    /// One that has been taken on trust assumes nothing.
    parts: Vec<Contract<T>>,
    /// What the specification assumes.
    environment: Contract<T>,
    duties: &'a [Duty],
    halves: &'a [[usize; 2]],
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
            self.judge_what_is_due(&is_admitted)?;
            if self.judged.iter().all(Option::is_some) {
                break;
            }
            if self.fully_judged(&is_admitted).is_empty() {
                self.judge_loop(&is_admitted)?;
            }
            let failed = self.fully_judged(&is_admitted);
            if failed.is_empty() {
                break;
            }
            let Some(next) = self.trust(&failed, &is_admitted)? else { break };
            admitted = next;
        }
        Ok(())
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.duties.len()).filter(|&duty| self.judged[duty].is_none())
    }

    /// Judges, under the guarantees of the admitted parts, the open duties on wires that only those lead to.
    fn judge_what_is_due(&mut self, is_admitted: &[bool]) -> Result<(), Undecided> {
        let unknown = wires_in_doubt(&self.parts, is_admitted, &[]);
        // A delayed output is known at this step, but is promised only while its part's assumptions have held so far.
        let in_doubt = wires_in_doubt(&self.parts, is_admitted, self.halves);
        let reads = |duty: usize, wires: &FxHashSet<&Var>| {
            !wires.is_empty() && self.duties[duty].clauses.iter().flat_map(Clause::vars).any(|var| wires.contains(var))
        };
        let is_due = |&duty: &usize| match self.duties[duty].operand {
            Operand::Part(position) if !is_admitted[position] => !reads(duty, &unknown),
            _ => !reads(duty, &in_doubt),
        };
        let due: Vec<usize> = self.open().filter(is_due).collect();

        let in_force = self.parts.iter().zip(is_admitted).filter(|(_, is_admitted)| **is_admitted);
        let in_force: Vec<Contract<T>> = in_force.map(|(part, _)| part.clone()).collect();
        let is_proved =
            |duty: &Duty| self.has_passed || matches!(duty.operand, Operand::Part(position) if is_admitted[position]);
        let duties: Vec<(&Duty, bool)> =
            due.iter().map(|&duty| (&self.duties[duty], is_proved(&self.duties[duty]))).collect();
        let judgements = Scene::new(self.environment.assumptions(), &in_force, self.share).judge(&duties)?;
        for (&duty, judgement) in due.iter().zip(judgements) {
            let is_conditional = self.is_conditional || (judgement.holds == Some(true) && reads(duty, &in_doubt));
            self.judged[duty] = Some(Judgement { is_conditional, ..judgement });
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
            let wanted: Vec<&[T::Term]> = failed.iter().map(|&position| self.parts[position].assumptions()).collect();
            let supposed = supposable::<T>(terms, &wanted, budget)?;
            for (&position, supposed) in failed.iter().zip(supposed) {
                let part = &self.parts[position];
                let guarantees = [part.guarantees(), &supposed].concat();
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

    /// Judges the parts that wait for each other. No order can prove their assumptions, but one that fails although
    /// every part keeps its promise has truly failed. The others stay open, unless they are of the same part.
    fn judge_loop(&mut self, is_admitted: &[bool]) -> Result<(), Undecided> {
        let is_waiting = |duty: &Duty| matches!(duty.operand, Operand::Part(position) if !is_admitted[position]);
        let open: Vec<usize> = self.open().filter(|&duty| is_waiting(&self.duties[duty])).collect();
        let duties: Vec<(&Duty, bool)> = open.iter().map(|&duty| (&self.duties[duty], false)).collect();
        let judgements = Scene::new(self.environment.assumptions(), &self.parts, self.share).judge(&duties)?;
        let failures = duties.iter().zip(&judgements).filter(|(_, judgement)| judgement.holds == Some(false));
        let failed: FxHashSet<Operand> = failures.map(|((duty, _), _)| duty.operand).collect();
        for (duty, judgement) in open.into_iter().zip(judgements) {
            if failed.contains(&self.duties[duty].operand) {
                let is_conditional = self.is_conditional || judgement.holds != Some(false);
                self.judged[duty] = Some(Judgement { is_conditional, ..judgement });
            }
        }
        Ok(())
    }
}

/// Those terms of each list of `wanted` that can hold beside `known` and each other. To suppose what can never hold
/// would prove everything.
fn supposable<T: Theory>(
    mut known: Vec<T::Term>,
    wanted: &[&[T::Term]],
    budget: &Budget,
) -> Result<Vec<Vec<T::Term>>, Undecided> {
    if T::satisfiable(&[&known[..], &wanted.concat()].concat(), budget)? {
        return Ok(wanted.iter().map(|terms| terms.to_vec()).collect());
    }
    let mut supposed = vec![Vec::new(); wanted.len()];
    let each = wanted.iter().enumerate().flat_map(|(list, terms)| terms.iter().map(move |term| (list, term)));
    for (list, term) in each.take((MOST_TERMS / known.len().max(1)).max(1)) {
        known.push(term.clone());
        if T::satisfiable(&known, budget)? {
            supposed[list].push(term.clone());
        } else {
            known.pop();
        }
    }
    Ok(supposed)
}

/// The outputs of the parts that are not admitted, and every wire that those lead to. The second of each of `halves`
/// leads to the first.
fn wires_in_doubt<'p, T: Theory>(
    parts: &'p [Contract<T>],
    is_admitted: &[bool],
    halves: &[[usize; 2]],
) -> FxHashSet<&'p Var> {
    let early_half: FxHashMap<usize, usize> = halves.iter().map(|&[early, late]| (late, early)).collect();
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
        pending.extend(early_half.get(&position));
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
