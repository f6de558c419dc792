//! Having the theory confirm an argument.

use pacti_core::syntax::Expr;
use pacti_core::{Budget, Undecided};

use super::Argument;
use crate::Reasoner;
use crate::circuit::{Bit, Circuit, Constraints, Gate};
use crate::machine::{Machine, Run, Start};
use crate::reasoner::Admission;

/// The choices that a theory of reals may try on a proof about integers.
const CHOICES_IN_REALS: usize = 100;
/// Past this horizon, the search finds a failure in the first steps sooner than the theory does.
const NEAR_HORIZON: usize = 16;
/// Up to this many parts are admitted one by one, each with a question about all before it.
const FEW_PARTS: usize = 32;

/// Has the theory confirm `argument`, and that each of `claims` holds at every step that passes.
///
/// The methods that found it are many and intricate. After this, a yes rests only on the machine and on the theory.
pub(crate) fn confirm(
    machine: &Machine,
    argument: &Argument,
    claims: &[Bit],
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<(), Undecided> {
    if is_confirmed_in_order(machine, argument, claims, reasoner, budget)? {
        return Ok(());
    }
    let Argument { lemmas, from, depth } = argument;
    // That the step is wrong: it fails, or it passes and breaks a claim, or a lemma if it is late enough for those.
    let is_wrong = |run: &mut Run, step: usize, is_late: bool| {
        let owed = lemmas.iter().filter(|_| is_late).map(|lemma| lemma.holds).chain(claims.iter().copied());
        let broken: Vec<Bit> = owed.map(|holds| !run.bit(machine, step, holds)).collect();
        let breaks = [run.circuit.any(broken), run.bit(machine, step, machine.passes)];
        let cases = [run.circuit.all(breaks), run.bit(machine, step, machine.fails)];
        run.circuit.any(cases)
    };

    let mut base = Run::new(Start::First);
    let mut goes_wrong = Bit::FALSE;
    for step in (0..from + depth).rev() {
        let goes_on = [base.bit(machine, step, machine.passes), goes_wrong];
        let cases = [is_wrong(&mut base, step, step >= *from), base.circuit.all(goes_on)];
        goes_wrong = base.circuit.any(cases);
    }

    let mut late = Run::new(Start::Late);
    let mut counterexample = vec![is_wrong(&mut late, *depth, true)];
    for step in 0..*depth {
        let held = lemmas.iter().map(|lemma| lemma.holds).chain([machine.passes]);
        counterexample.extend(held.map(|holds| late.bit(machine, step, holds)));
    }
    let counterexample = late.circuit.all(counterexample);

    for (run, impossible) in [(&late, counterexample), (&base, goes_wrong)] {
        if !is_impossible(&run.circuit, impossible, reasoner, budget)? {
            return Err(Undecided::Unknown("an invariant was found, and the theory did not confirm it".to_owned()));
        }
    }
    Ok(())
}

/// Whether the theory finds that `bit` cannot hold.
pub(crate) fn is_impossible(
    circuit: &Circuit,
    bit: Bit,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<bool, Undecided> {
    let said = |mut constraints: Constraints| {
        constraints.require(bit);
        constraints.finish()
    };
    if bit == Bit::FALSE {
        return Ok(true);
    }
    if let Some(is_satisfiable) = reasoner.is_satisfiable_in_reals.filter(|_| circuit.is_linear()) {
        let brief = budget.clone().with_max_choices(budget.max_choices().min(CHOICES_IN_REALS));
        if is_satisfiable(&said(Constraints::in_reals(circuit)), &brief) == Ok(false) {
            return Ok(true);
        }
    }
    Ok(!(reasoner.is_satisfiable)(&said(Constraints::new(circuit)), budget)?)
}

/// Whether the theory confirms `argument` as a static design is verified: by admitting the parts of each step one
/// after another. Every question is then convex if the parts are, and far quicker than a search through cases.
fn is_confirmed_in_order(
    machine: &Machine,
    argument: &Argument,
    claims: &[Bit],
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<bool, Undecided> {
    let Argument { lemmas, from, depth } = argument;
    if machine.stages.iter().map(Vec::len).sum::<usize>() > FEW_PARTS {
        return Ok(false);
    }
    let lemmas: Vec<Bit> = lemmas.iter().map(|lemma| lemma.holds).collect();
    let mut late = Script::new(machine, Start::Late);
    let is_convex = (0..*depth).all(|step| late.suppose(step, &lemmas).is_some())
        && late.prove(*depth, &[claims, &lemmas].concat()).is_some();
    if !is_convex || !(reasoner.admits)(&late.stages, budget)? {
        return Ok(false);
    }
    let mut base = Script::new(machine, Start::First);
    let owed = |step: usize| [claims, if step < *from { &[] } else { &lemmas }].concat();
    Ok((0..from + depth).all(|step| base.prove(step, &owed(step)).is_some())
        && (reasoner.admits)(&base.stages, budget)?)
}

/// A short induction with no lemmas, if the design is convex and the theory confirms one. Many designs have such a
/// proof, and above all an envelope, whose many faces would each be a case for the search.
pub(crate) fn plain_induction(
    machine: &Machine,
    reasoner: &Reasoner,
    budget: &Budget,
) -> Result<Option<Argument>, Undecided> {
    // With nothing to remember, one step is the whole proof.
    let depths = if machine.registers.len() <= 1 { 0..=0 } else { 1..=2 };
    for depth in depths.filter(|_| machine.horizon <= NEAR_HORIZON) {
        let argument = Argument { lemmas: Vec::new(), from: machine.horizon, depth };
        if is_confirmed_in_order(machine, &argument, &[], reasoner, budget)? {
            return Ok(Some(argument));
        }
    }
    Ok(None)
}

/// The stages of some steps, as linear comparisons. Its methods give none if there is more to them than that.
struct Script<'m> {
    machine: &'m Machine,
    run: Run,
    stages: Vec<Vec<Admission<Vec<Expr>>>>,
}

impl<'m> Script<'m> {
    fn new(machine: &'m Machine, start: Start) -> Self {
        Self { machine, run: Run::new(start), stages: Vec::new() }
    }

    /// Takes it as known that `step` passes and meets the `lemmas`.
    fn suppose(&mut self, step: usize, lemmas: &[Bit]) -> Option<()> {
        let gives = self.comparisons(step, &[&[self.machine.passes], lemmas].concat())?;
        self.stages.push(vec![Admission { needs: Vec::new(), gives }]);
        Some(())
    }

    /// Asks that `step` not fail, and that it meet `claims` if it passes.
    fn prove(&mut self, step: usize, claims: &[Bit]) -> Option<()> {
        for stage in &self.machine.stages {
            let at_step = |part: &Admission<Bit>| {
                Some(Admission {
                    needs: self.comparisons(step, &[part.needs])?,
                    gives: self.comparisons(step, &[part.gives])?,
                })
            };
            let stage = stage.iter().map(at_step).collect::<Option<_>>()?;
            self.stages.push(stage);
        }
        let needs = self.comparisons(step, claims)?;
        self.stages.push(vec![Admission { needs, gives: Vec::new() }]);
        Some(())
    }

    fn comparisons(&mut self, step: usize, bits: &[Bit]) -> Option<Vec<Expr>> {
        let mut due: Vec<Bit> = bits.iter().map(|&bit| self.run.bit(self.machine, step, bit)).collect();
        let circuit = &self.run.circuit;
        let mut constraints = Constraints::new(circuit);
        let mut trees = Vec::new();
        while let Some(bit) = due.pop() {
            match &**circuit.gate(bit.index() as u32) {
                Gate::True if bit == Bit::TRUE => {}
                Gate::And(bits) if !bit.is_negated() => match circuit.as_equation(bit) {
                    Some(form) => trees.push(constraints.equation(form)),
                    None => due.extend(bits),
                },
                Gate::Compare { .. } | Gate::True => trees.push(constraints.literal(bit)),
                _ => return None,
            }
        }
        // Anything more would be the meaning of a choice between numbers.
        constraints.finish().is_empty().then_some(trees)
    }
}
