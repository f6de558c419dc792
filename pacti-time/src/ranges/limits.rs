//! Showing that runs come as near to a bound as one likes, or pass every bound, though no finite run does.
//!
//! Both arguments keep each step within one convex case of the machine. There the next state is an affine function of
//! the step, so a mixture of steps that pass is a step that passes, and leads to the same mixture of states.

use pacti_core::Rational;
use pacti_core::time::Form;

use super::survey::Objective;
use crate::Reasoner;
use crate::circuit::{Allowance, Atom, Bit, Circuit, Model, Prover, Row, Signal, Stop, Supremum};
use crate::machine::{Machine, Run, Start};

/// In turn: how many steps a run gets to enter the case of a cycle, and how many laps of it are then compared.
const ATTEMPTS: [(usize, usize); 2] = [(1, 6), (16, 24)];
/// The last laps of a best run are left out, since their choices come too late to matter to its end.
const SPARE_LAPS: usize = 2;

/// An objective, and runs that repeat themselves every `period` steps. So many steps are a lap.
pub(super) struct Laps<'a> {
    pub(super) machine: &'a mut Machine,
    pub(super) reasoner: &'a Reasoner,
    pub(super) objective: &'a Objective,
    pub(super) period: usize,
    pub(super) share: &'a Allowance<'a>,
}

impl Laps<'_> {
    /// Whether some run's objective tends to `limit`.
    ///
    /// Take a cycle in which it is `limit`, and a run that follows the cycle's cases. If the run's offset from the cycle
    /// after some laps is a mixture of its earlier offsets, with weights whose sizes add up to less than one, then it can
    /// go on mixing its last laps so for ever, and its offset dies away.
    pub(super) fn converge(&mut self, limit: &Rational) -> Result<bool, Stop> {
        if !self.machine.circuit.is_linear() || self.machine.circuit.has_integers() {
            return Ok(false);
        }
        let Some(cycle) = self.cycle(limit)? else { return Ok(false) };
        let cases: Vec<Vec<Atom>> = cycle.iter().map(|step| self.case(step)).collect();
        let circuit = &mut self.machine.circuit;
        let mut in_case = Vec::new();
        for case in &cases {
            let bits: Vec<Bit> = case.iter().map(|atom| atom.now(circuit)).collect();
            in_case.push(circuit.all(bits));
        }
        for (lead, laps) in ATTEMPTS {
            let lead = self.machine.horizon + lead;
            let followed = in_case.iter().copied().cycle().take((laps + SPARE_LAPS) * self.period);
            let conditions: Vec<Bit> = std::iter::repeat_n(self.machine.passes, lead).chain(followed).collect();
            let Some(run) = self.best_run(&conditions)? else { continue };
            let steps = &run[lead..=lead + laps * self.period];
            // A negative weight takes the mirror image of a lap, which must then be within the cases too.
            let can_mirror = steps.iter().zip(cycle.iter().zip(&cases).cycle()).all(|(step, (centre, case))| {
                rows(case).all(|row| {
                    let mirrored = centre.value(&row.form) * Rational::from(2) - step.value(&row.form);
                    mirrored.is_negative() || (mirrored.is_zero() && !row.is_strict)
                })
            });
            let offsets: Vec<_> = steps.iter().step_by(self.period).map(|step| self.offset(step, &cycle[0])).collect();
            if self.shrinks(&offsets, can_mirror)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether some run's objective grows without bound.
    ///
    /// If one lap is the one before it shifted, the shift takes it no nearer to any edge of its cases, and the objective
    /// gains, then the same shift can be made for ever.
    pub(super) fn diverge(&mut self) -> Result<bool, Stop> {
        if !self.machine.circuit.is_linear() {
            return Ok(false);
        }
        let period = self.period;
        for (lead, _) in ATTEMPTS {
            let lead = self.machine.horizon + lead;
            let Some(run) = self.best_run(&vec![self.machine.passes; lead + (3 + SPARE_LAPS) * period])? else {
                continue;
            };
            let [first, second, third] = [0, 1, 2].map(|lap| &run[lead + lap * period..][..period]);
            let is_clear = |(before, after): (&Model, &Model)| {
                self.case(before).iter().all(|atom| match atom {
                    Atom::Flag(bit) => after.holds(*bit),
                    Atom::Row(row) => after.value(&row.form) <= before.value(&row.form),
                })
            };
            let objective = |lap: &[Model]| lap[period - 1].value(&self.objective.form);
            if objective(second) > objective(first)
                && self.offset(&second[0], &first[0]) == self.offset(&third[0], &second[0])
                && first.iter().zip(second).all(is_clear)
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The convex case of `step`, within which the objective and the next state are affine.
    fn case(&self, step: &Model) -> Vec<Atom> {
        let mut bits = vec![self.machine.passes, self.objective.counts];
        let mut forms = vec![self.objective.form.clone()];
        for register in self.machine.live_registers() {
            match &register.next {
                Signal::Bit(bit) => bits.push(*bit),
                Signal::Number(form) => forms.push(form.clone()),
            }
        }
        self.machine.circuit.implicant(step, &bits, &forms).0
    }

    /// By how much each number that is remembered is greater at `step` than at `origin`.
    fn offset(&self, step: &Model, origin: &Model) -> Vec<Rational> {
        let numbers = self.machine.live_registers().into_iter().filter(|register| register.next.number().is_some());
        numbers.map(|register| Form::unknown(register.gate)).map(|own| step.value(&own) - origin.value(&own)).collect()
    }

    /// A run with one of `conditions` at each step, and the registers at each step and after the last.
    fn unrolled(&self, start: Start, conditions: &[Bit]) -> (Run, Prover, Vec<Vec<Signal>>) {
        let machine = &*self.machine;
        let mut run = Run::new(start);
        let mut prover = Prover::new(self.reasoner);
        for (step, &condition) in conditions.iter().enumerate() {
            let holds = run.bit(machine, step, condition);
            prover.require(&run.circuit, holds);
            run.form(machine, step, &self.objective.form);
        }
        let registers = machine.live_registers();
        let state = |step| registers.iter().map(|register| run.signal(machine, step, register.gate)).collect();
        let states = (0..=conditions.len()).map(state).collect();
        (run, prover, states)
    }

    /// The machine at each of the first `count` steps of a run that meets `conditions`, if there is one.
    fn steps(
        &self,
        run: &Run,
        prover: &mut Prover,
        conditions: &[Bit],
        count: usize,
    ) -> Result<Option<Vec<Model>>, Stop> {
        if !prover.solve(&run.circuit, conditions, self.share)? {
            return Ok(None);
        }
        let model = prover.model(&run.circuit, run.circuit.len());
        let circuit = &self.machine.circuit;
        self.share.spend((10 * count * circuit.len()) as u64);
        let at = |step| Model::new(circuit, circuit.len(), |gate| run.value(&model, step, gate));
        Ok(Some((0..count).map(at).collect()))
    }

    /// A lap that ends in the state in which it began, and with the objective at `limit`.
    fn cycle(&self, limit: &Rational) -> Result<Option<Vec<Model>>, Stop> {
        let (mut run, mut prover, states) = self.unrolled(Start::Late, &vec![self.machine.passes; self.period]);
        let last = run.form(self.machine, self.period - 1, &self.objective.form);
        let mut conditions = vec![run.circuit.is_zero(&last - &Form::from(limit.clone()))];
        for (before, after) in states[0].iter().zip(&states[self.period]) {
            conditions.push(match (before, after) {
                (Signal::Number(before), Signal::Number(after)) => run.circuit.is_zero(before - after),
                _ => run.circuit.iff(before.bit(), after.bit()),
            });
        }
        self.steps(&run, &mut prover, &conditions, self.period)
    }

    /// The run from step 0 that meets one of `conditions` at each step, and ends with the greatest objective.
    fn best_run(&self, conditions: &[Bit]) -> Result<Option<Vec<Model>>, Stop> {
        let (mut run, mut prover, _) = self.unrolled(Start::First, conditions);
        let last = run.form(self.machine, conditions.len() - 1, &self.objective.form);
        let Supremum::AtMost(best) = prover.supremum(&mut run.circuit, &last, &[], Supremum::Empty, self.share)? else {
            return Ok(None);
        };
        let is_best = run.circuit.at_most(&-&last, &-&best);
        match self.steps(&run, &mut prover, &[is_best], conditions.len())? {
            None => {
                // Under a strict bound no run is best, and one that is close has to do.
                let close = &best - (best.abs() + Rational::ONE) * Rational::from_decimal(1, -6);
                let is_close = run.circuit.at_most(&-&last, &-&close);
                self.steps(&run, &mut prover, &[is_close], conditions.len())
            }
            found => Ok(found),
        }
    }

    /// Whether the last of `offsets` is a mixture of the others whose weights have sizes that add up to less than one.
    fn shrinks(&self, offsets: &[Vec<Rational>], can_mirror: bool) -> Result<bool, Stop> {
        let Some((last, earlier)) = offsets.split_last() else { return Ok(false) };
        let signs: &[i32] = if can_mirror { &[1, -1] } else { &[1] };
        let mut circuit = Circuit::new();
        let signed = earlier.iter().flat_map(|offset| signs.iter().map(move |&sign| (offset, Rational::from(sign))));
        let weights: Vec<_> = signed.map(|(offset, sign)| (circuit.unknown(false), offset, sign)).collect();
        let total = Form::new(weights.iter().map(|(weight, ..)| (*weight, Rational::ONE)), -Rational::ONE);
        let mut conditions = vec![circuit.compare(total, true)];
        conditions.extend(weights.iter().map(|(weight, ..)| circuit.compare(-&Form::unknown(*weight), false)));
        for (position, wanted) in last.iter().enumerate() {
            let mixed = weights.iter().map(|(weight, offset, sign)| (*weight, &offset[position] * sign));
            conditions.push(circuit.is_zero(Form::new(mixed, -wanted)));
        }
        Prover::new(self.reasoner).solve(&circuit, &conditions, self.share)
    }
}

fn rows(case: &[Atom]) -> impl Iterator<Item = &Row> {
    case.iter().filter_map(|atom| if let Atom::Row(row) = atom { Some(row) } else { None })
}
