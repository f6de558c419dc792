//! Judging every obligation of a system at all steps.
//!
//! A run ends at its first failure, so a verification shows one. Each that is found is set aside, with all that its part
//! leads to, and the rest is verified again. Once that passes, the assumptions that failed are supposed to hold, and
//! what was set aside is judged as conditional.

use pacti_core::compliance::Judgement;
use pacti_core::syntax::{Clause, Expr, Node, Temporal};
use pacti_core::time::{Constraint, TimedContract};
use pacti_core::{Budget, Operand, Role, Undecided, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::machine::Machine;
use crate::observe::has_reached;
use crate::ranges::clauses::{Effort, breach, room};
use crate::{Margin, Proof, Reasoner, System, Verification};

/// The verifications after the first stop once they have had so many parts in all, or are so many.
const MOST_PARTS: usize = 40_000;
const MOST_VERIFICATIONS: usize = 200;
/// The work of asking whether a step of some kind is ever reached, and the most parts for which that is asked.
const WORK_TO_REACH: u64 = 20_000;
const MOST_PARTS_TO_REACH: usize = 50;

/// A constraint that a system must meet at all steps.
#[derive(Debug, Clone)]
pub struct Duty {
    /// The part that assumes it, or the specification that guarantees it.
    pub operand: Operand,
    /// The positions of its conjuncts there. They decide whether it holds.
    pub conjuncts: Vec<usize>,
    /// The same as it was written, which gives its margin.
    pub clauses: Vec<Clause>,
}

/// What is known before the judging.
#[derive(Clone, Copy)]
pub struct Findings<'a> {
    /// That of the system against the specification.
    pub verification: &'a Verification,
    /// Any [margins](System::margins) of that.
    pub margins: &'a [Option<Margin>],
}

impl System {
    /// Judges `duties`, which must cover what the parts assume and `specification` guarantees. What a limit leaves open
    /// is not known.
    pub fn judge(
        &self,
        specification: &TimedContract,
        Findings { verification, margins }: Findings,
        duties: Vec<Duty>,
        effort: Effort,
        reasoner: &Reasoner,
        budget: &Budget,
    ) -> Vec<Judgement> {
        let contracts = self.apart(Some(specification));
        let originals: Vec<&TimedContract> = self.parts.iter().chain([specification]).collect();
        let with_new_names = |duty: Duty| {
            let position = if let Operand::Part(position) = duty.operand { position } else { self.parts.len() };
            let [old, new] = [originals[position], &contracts[position]].map(TimedContract::definitions);
            let names: FxHashMap<&Var, &Var> = old.iter().zip(new).map(|(old, new)| (&old.var, &new.var)).collect();
            let new_name = |var: &Var| names.get(var).copied().unwrap_or(var).clone();
            let clauses = duty.clauses.iter().map(|clause| clause.wired(&new_name)).collect::<Option<_>>();
            Case { position, conjuncts: duty.conjuncts, clauses: clauses.unwrap_or_default(), state: State::Open }
        };
        let cases: Vec<Case> = duties.into_iter().map(with_new_names).collect();
        let judged = vec![Judgement::default(); cases.len()];
        let mut rounds =
            Rounds { system: self, contracts, cases, judged, is_conditional: false, effort, reasoner, budget };
        match verification {
            Verification::Holds(proof) => {
                let whole = Trial::whole(&rounds);
                rounds.pass(&whole, proof, margins);
            }
            Verification::Fails(_) => rounds.run(verification.clone()),
        }
        rounds.judged
    }
}

/// A duty, and how far the judging of it has come.
struct Case {
    /// That of its contract, among the parts and then the specification.
    position: usize,
    conjuncts: Vec<usize>,
    clauses: Vec<Clause>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Passed,
    Failed,
    /// It has failed, and the runs are now only those in which it holds.
    Supposed,
    /// It has failed, and nothing is asked or supposed of it any more.
    Waived,
}

struct Rounds<'a> {
    system: &'a System,
    /// The parts and then the specification, with their definitions apart.
    contracts: Vec<TimedContract>,
    cases: Vec<Case>,
    judged: Vec<Judgement>,
    is_conditional: bool,
    effort: Effort,
    reasoner: &'a Reasoner,
    budget: &'a Budget,
}

/// The system with only some of its duties.
struct Trial {
    contracts: Vec<TimedContract>,
    /// The open cases among them.
    due: Vec<usize>,
    /// For each contract, the case of each conjunct that it owes.
    owners: Vec<Vec<usize>>,
}

impl Trial {
    fn whole(rounds: &Rounds) -> Self {
        let owed = |(position, contract): (usize, &TimedContract)| contract.conjuncts(rounds.role(position)).len();
        let mut owners: Vec<Vec<usize>> = rounds.contracts.iter().enumerate().map(|it| vec![0; owed(it)]).collect();
        for (index, case) in rounds.cases.iter().enumerate() {
            case.conjuncts.iter().for_each(|&conjunct| owners[case.position][conjunct] = index);
        }
        Self { contracts: rounds.contracts.clone(), due: (0..rounds.cases.len()).collect(), owners }
    }
}

impl Rounds<'_> {
    fn part_count(&self) -> usize {
        self.contracts.len() - 1
    }

    /// The role of what the contract at `position` owes.
    fn role(&self, position: usize) -> Role {
        if position < self.part_count() { Role::Assumption } else { Role::Guarantee }
    }

    fn trees<'c>(&'c self, case: &'c Case) -> impl Iterator<Item = &'c Expr> {
        let conjuncts = self.contracts[case.position].conjuncts(self.role(case.position));
        case.conjuncts.iter().map(|&index| &conjuncts[index].tree)
    }

    fn wires_of<'c>(&'c self, case: &'c Case) -> impl Iterator<Item = &'c Var> {
        self.trees(case).flat_map(|tree| self.contracts[case.position].ports_read(tree, false))
    }

    /// The wires that the specification's assumptions read.
    fn wires_assumed(&self) -> impl Iterator<Item = &Var> {
        let specification = &self.contracts[self.part_count()];
        let assumptions = specification.conjuncts(Role::Assumption).iter();
        assumptions.flat_map(|conjunct| specification.ports_read(&conjunct.tree, false))
    }

    fn run(&mut self, mut found: Verification) {
        let mut trial = Trial::whole(self);
        for _ in 0..(MOST_PARTS / self.part_count().max(1)).clamp(2, MOST_VERIFICATIONS) {
            match &found {
                Verification::Holds(proof) => self.pass(&trial, proof, &[]),
                Verification::Fails(violation) => {
                    let cited = &violation.term;
                    let position = if let Operand::Part(part) = cited.operand { part } else { self.part_count() };
                    self.fail(trial.owners[position][cited.index], violation.trace.len());
                }
            }
            if self.cases.iter().all(|case| case.state != State::Open) {
                return;
            }
            trial = self.next_trial();
            if trial.due.is_empty() {
                self.suppose();
                trial = self.next_trial();
            }
            let [parts @ .., specification] = &trial.contracts[..] else { return };
            let system = System { parts: parts.to_vec(), names: self.system.names.clone() };
            let Ok(next) = system.verify(specification, self.reasoner, self.budget) else { return };
            found = next;
        }
    }

    /// The duties on wires that are not in doubt, under the guarantees of the parts that are not.
    fn next_trial(&self) -> Trial {
        let failed = self.failed_assumptions().map(|index| self.cases[index].position);
        let (is_doubted, wires_in_doubt) = self.doubt(failed);
        let is_due =
            |case: &Case| case.state == State::Open && !self.wires_of(case).any(|wire| wires_in_doubt.contains(wire));
        let due: Vec<bool> = self.cases.iter().map(is_due).collect();
        // What has passed stays, since the proof of the rest may need it.
        let is_asked = |index: usize| due[index] || self.cases[index].state == State::Passed;
        let (contracts, owners) = self.rewritten(&is_asked, &|position| !is_doubted[position]);
        Trial { contracts, due: (0..due.len()).filter(|&index| due[index]).collect(), owners }
    }

    /// The contracts with only the cases that `is_asked` and the promises of the parts that are `in_force`, and for
    /// each the case of each conjunct that it still owes.
    fn rewritten(
        &self,
        is_asked: &dyn Fn(usize) -> bool,
        in_force: &dyn Fn(usize) -> bool,
    ) -> (Vec<TimedContract>, Vec<Vec<usize>>) {
        let mut lists: Vec<[Vec<Constraint>; 2]> = vec![Default::default(); self.contracts.len()];
        let mut owners = vec![Vec::new(); self.contracts.len()];
        for position in (0..self.part_count()).filter(|&position| in_force(position)) {
            lists[position][Role::Guarantee as usize] = self.contracts[position].constraints(Role::Guarantee);
        }
        let last = self.part_count();
        lists[last][Role::Assumption as usize] = self.contracts[last].constraints(Role::Assumption);
        for (index, case) in self.cases.iter().enumerate() {
            let constraints = self.trees(case).cloned().map(Constraint::from);
            if is_asked(index) {
                lists[case.position][self.role(case.position) as usize].extend(constraints);
                owners[case.position].extend(case.conjuncts.iter().map(|_| index));
            } else if case.state == State::Supposed && in_force(case.position) {
                lists[case.position][Role::Guarantee as usize].extend(constraints);
            }
        }
        let with_lists = |(old, lists): (&TimedContract, [Vec<Constraint>; 2])| {
            let ports = [old.inputs().to_vec(), old.outputs().to_vec()];
            TimedContract::new(ports, old.delayed().to_vec(), old.definitions().to_vec(), lists)
        };
        (self.contracts.iter().zip(lists).map(with_lists).collect(), owners)
    }

    /// The cases of the assumptions that have failed, and are not yet supposed to hold.
    fn failed_assumptions(&self) -> impl Iterator<Item = usize> {
        let is_failed = |case: &Case| case.state == State::Failed && case.position < self.part_count();
        (0..self.cases.len()).filter(move |&index| is_failed(&self.cases[index]))
    }

    /// For each part, whether it is one of the `failed` or one of those leads to it; and the wires that such parts drive.
    fn doubt(&self, failed: impl Iterator<Item = usize>) -> (Vec<bool>, FxHashSet<&Var>) {
        let last = self.part_count();
        let mut readers: FxHashMap<&Var, Vec<usize>> = FxHashMap::default();
        for (position, part) in self.contracts[..last].iter().enumerate() {
            part.inputs().iter().for_each(|wire| readers.entry(wire).or_default().push(position));
        }
        // The environment may be told how to answer an output, and then it is one more part of a loop.
        self.wires_assumed().for_each(|wire| readers.entry(wire).or_default().push(last));
        let mut pending: Vec<usize> = failed.collect();
        let mut is_doubted = vec![false; last + 1];
        let mut wires = FxHashSet::default();
        while let Some(position) = pending.pop() {
            if !std::mem::replace(&mut is_doubted[position], true) {
                let contract = &self.contracts[position];
                for wire in if position == last { contract.inputs() } else { contract.outputs() } {
                    wires.insert(wire);
                    pending.extend(readers.remove(wire).unwrap_or_default());
                }
            }
        }
        (is_doubted, wires)
    }

    /// For each part, whether it leads to a wire of `case`.
    fn upstream(&self, case: &Case) -> Vec<bool> {
        let parts = &self.contracts[..self.part_count()];
        let driven = parts.iter().enumerate().flat_map(|(at, part)| part.outputs().iter().map(move |wire| (wire, at)));
        let drivers: FxHashMap<&Var, usize> = driven.collect();
        let mut pending: Vec<&Var> = self.wires_of(case).chain(self.wires_assumed()).collect();
        let mut is_upstream = vec![false; parts.len()];
        while let Some(wire) = pending.pop() {
            if let Some(&driver) = drivers.get(wire)
                && !std::mem::replace(&mut is_upstream[driver], true)
            {
                pending.extend(parts[driver].inputs());
            }
        }
        is_upstream
    }

    /// Records that a run of so many `steps` breaks the case at `index`. How far it can be broken is asked of the runs
    /// in which the parts that lead to it keep their promises, whatever else fails.
    fn fail(&mut self, index: usize, steps: usize) {
        let case = &self.cases[index];
        let mut judgement = Judgement { holds: Some(false), ..Judgement::default() };
        if case.clauses.iter().any(|clause| clause.is_measured) {
            let is_upstream = self.upstream(case);
            let (contracts, _) = self.rewritten(&|_| false, &|position| is_upstream[position]);
            let is_needed = |position: usize| position == case.position || is_upstream.get(position) != Some(&false);
            let needed: Vec<TimedContract> =
                contracts.into_iter().enumerate().filter(|(at, _)| is_needed(*at)).map(|(_, it)| it).collect();
            judgement =
                breach(&case.clauses, &needed, steps, self.effort, self.reasoner, self.budget).unwrap_or(judgement);
        }
        self.judged[index] = Judgement { is_conditional: self.is_conditional, ..judgement };
        // A run may have shown a failure further on first. That is judged again, as if this assumption held, so that the
        // result does not depend on which run was found.
        let (_, in_doubt) = self.doubt([case.position].into_iter().filter(|&position| position < self.part_count()));
        let rests_on_it = |other: &Case| {
            other.state == State::Failed
                && other.position != case.position
                && self.wires_of(other).any(|wire| in_doubt.contains(wire))
        };
        let later: Vec<usize> = (0..self.cases.len()).filter(|&other| rests_on_it(&self.cases[other])).collect();
        later.into_iter().for_each(|other| self.cases[other].state = State::Open);
        self.cases[index].state = State::Failed;
    }

    /// Goes on as if the assumptions that have failed held.
    fn suppose(&mut self) {
        let failed: Vec<usize> = self.failed_assumptions().collect();
        for index in failed {
            self.cases[index].state = State::Supposed;
            // To suppose what can never hold would prove everything, so then only the guarantees are taken.
            let (contracts, _) = self.rewritten(&|_| false, &|_| true);
            if self.never(&contracts, Vec::new(), &[Node::Bool(true).into()]) == Ok(vec![true]) {
                self.cases[index].state = State::Waived;
            }
        }
        self.is_conditional = true;
    }

    /// Records that `proof` shows the cases of `trial`. `margins` may have those of the specification's conjuncts.
    fn pass(&mut self, trial: &Trial, proof: &Proof, margins: &[Option<Margin>]) {
        let guarantees = self.contracts[self.part_count()].conjuncts(Role::Guarantee);
        let known = |case: &Case, clause: &Clause| {
            let is_plain_guarantee = case.position == self.part_count() && clause.conditions.is_empty();
            let mut conjuncts = case.conjuncts.iter().filter(|_| is_plain_guarantee);
            margins.get(*conjuncts.find(|&&index| guarantees[index].tree.is_same(&clause.goal))?)?.as_ref()
        };
        let due = trial.due.iter().map(|&index| &self.cases[index]);
        let clauses: Vec<_> =
            due.flat_map(|case| case.clauses.iter().map(move |clause| (clause, known(case, clause)))).collect();
        let mut found = room(&clauses, &trial.contracts, proof, self.effort, self.reasoner, self.budget).into_iter();
        let dead = self.with_dead_premises(trial, proof);
        for &index in &trial.due {
            let worst = Judgement::worst(found.by_ref().take(self.cases[index].clauses.len()).collect());
            let has_dead_premise = dead.contains(&index);
            let worst = if has_dead_premise { Judgement { holds: Some(true), ..Judgement::default() } } else { worst };
            self.judged[index] = Judgement { is_conditional: self.is_conditional, has_dead_premise, ..worst };
            self.cases[index].state = State::Passed;
        }
    }

    /// Those guarantees of `trial` that are proved never to have a premise hold.
    fn with_dead_premises(&self, trial: &Trial, proof: &Proof) -> FxHashSet<usize> {
        let with_premise = |&index: &usize| {
            let case = &self.cases[index];
            let premises = case.clauses.iter().map(premise).collect::<Option<Vec<Expr>>>();
            let premises = premises.filter(|all| case.position == self.part_count() && !all.is_empty())?;
            Some((index, Expr::any(premises)))
        };
        let (cases, premises): (Vec<usize>, Vec<Expr>) = trial.due.iter().filter_map(with_premise).unzip();
        let are_dead = self.never(&trial.contracts, proof.facts().collect(), &premises).unwrap_or_default();
        cases.into_iter().zip(are_dead).filter(|(_, is_dead)| *is_dead).map(|(index, _)| index).collect()
    }

    /// For each of `conditions`, whether a little work proves that it holds at no step of a run of `contracts`.
    fn never(
        &self,
        contracts: &[TimedContract],
        facts: Vec<Expr>,
        conditions: &[Expr],
    ) -> Result<Vec<bool>, Undecided> {
        if conditions.is_empty() || self.part_count() > MOST_PARTS_TO_REACH {
            return Ok(vec![false; conditions.len()]);
        }
        let contracts: Vec<&TimedContract> = contracts.iter().collect();
        let mut machine = Machine::observing(&contracts, facts, conditions.to_vec(), self.reasoner, self.budget)?;
        let is_never = |position: usize| {
            let wanted = machine.circuit.all([machine.passes, machine.watched[position].bit()]);
            // A question that is not linear goes to a solver whose work cannot be counted.
            machine.circuit.is_linear()
                && matches!(machine.reach(wanted, WORK_TO_REACH, self.reasoner, self.budget), Ok(None))
        };
        Ok((0..conditions.len()).map(is_never).collect())
    }
}

/// The condition under which `clause` asks for something, unless it always does.
fn premise(clause: &Clause) -> Option<Expr> {
    let in_force = || clause.conditions.iter().cloned().chain([has_reached(clause.start)]);
    match &clause.goal.node {
        // The trigger may have come before the conditions did, so it alone is the premise.
        Node::Time(Temporal::Responds(_), operands) if clause.conditions.is_empty() => Some(operands[0].clone()),
        _ => clause.has_premise.then(|| Expr::all(in_force())),
    }
}
