//! The least bounds on some numbers that are inductive, by the strategy iteration of Gawlitza and Seidl.
//!
//! Raising each bound to what one more step allows would never reach the limit of `y = 0.5*prev(y) + x`. So when a bound
//! has to rise, the convex case of the step in which it does is kept as its [`Policy`], and one linear program finds
//! where all the policies together lead.

use pacti_core::Rational;
use pacti_core::syntax::{Comparison, Expr, Node};
use pacti_core::time::Form;

use super::policy::{self, Policy};
use super::{Knowledge, Lemma, Method};
use crate::circuit::{Allowance, Atom, Bit, Prover, Row, Stop, Supremum};
use crate::machine::{Machine, Run, Start};

/// The most steps over which bounds are made inductive. An oscillating filter needs several.
const LONGEST_WINDOW: usize = 32;
/// After this many rounds, a bound that has to rise again is given up.
const MOST_ROUNDS: usize = 12;
/// A bound with more digits than this is too long to read, so a rounded one is tried in its place.
const SHORT: u32 = 6;

/// A number that is to be bounded from above.
pub(crate) struct Template {
    form: Form,
    /// It is this expression, or minus it.
    tree: Expr,
    is_negated: bool,
    /// The register that it is about to be, if it is one.
    register: Option<u32>,
}

/// What was proved of a [`Template`].
#[derive(Clone)]
pub(crate) struct Bound {
    /// At the steps that pass, from the horizon on.
    pub(crate) late: Supremum,
    /// At the first steps that pass: those before the horizon, and as many more as the window has. A run attains or
    /// approaches this, if no unknown is whole.
    pub(crate) first: Supremum,
}

impl Bound {
    /// At every step that passes.
    pub(crate) fn always(&self) -> &Supremum {
        (&self.late).max(&self.first)
    }
}

impl Template {
    /// Those for both ends of the range of `tree`, whose signal is `form`. The upper end comes first.
    pub(crate) fn both(form: &Form, tree: &Expr, register: Option<u32>) -> [Self; 2] {
        [(form.clone(), false), (-form, true)].map(|(form, is_negated)| Self {
            form,
            tree: tree.clone(),
            is_negated,
            register,
        })
    }

    /// Those for each number that `machine` remembers.
    pub(crate) fn of_registers(machine: &Machine) -> Vec<Self> {
        let registers = machine.live_registers().into_iter().filter(|register| register.settled.is_none());
        let numbers = registers.filter_map(|register| Some((register, register.next.number()?)));
        numbers.flat_map(|(register, form)| Self::both(form, &register.incoming(), Some(register.gate))).collect()
    }

    pub(crate) fn form(&self) -> &Form {
        &self.form
    }

    /// That it is at most `bound`, in the machine and in the user's names.
    pub(crate) fn at_most(&self, bound: &Rational, machine: &mut Machine) -> (Bit, Expr) {
        let (comparison, limit) =
            if self.is_negated { (Comparison::AtLeast, -bound) } else { (Comparison::AtMost, bound.clone()) };
        let tree = Expr::compare(self.tree.clone(), comparison, Node::Number(limit).into());
        (machine.circuit.at_most(&self.form, bound), tree)
    }

    /// The lemma that `bound` is, if it is finite. It was found over `window` steps.
    pub(crate) fn lemma(&self, bound: &Bound, window: usize, machine: &mut Machine) -> Option<Lemma> {
        let (holds, tree) = match &bound.late {
            Supremum::Empty => (Bit::FALSE, Node::Bool(false).into()),
            Supremum::AtMost(late) => self.at_most(late, machine),
            Supremum::Unbounded => return None,
        };
        let state = match (self.register, bound.always()) {
            (Some(register), Supremum::AtMost(always)) => {
                let own = if self.is_negated { -&Form::unknown(register) } else { Form::unknown(register) };
                Some(vec![Atom::Row(
                    Row { form: own.with_constant(-always), is_strict: false }.normal(&machine.circuit),
                )])
            }
            _ => None,
        };
        Some(Lemma { holds, tree, depth: window, state })
    }
}

/// The method: bounds on all that is remembered, over ever longer windows.
#[derive(Default)]
pub(super) struct Bounds {
    /// The last window that was finished, and the best bound so far on each template.
    window: usize,
    best: Vec<Supremum>,
}

impl Method for Bounds {
    fn advance(&mut self, known: &mut Knowledge, share: &Allowance) -> Result<bool, Stop> {
        let templates = Template::of_registers(known.machine);
        self.best.resize(templates.len(), Supremum::Unbounded);
        let window = (2 * self.window).max(1);
        let bounds = least(known, &templates, window, share)?;
        for ((template, bound), best) in templates.iter().zip(&bounds).zip(&mut self.best) {
            if bound.late < *best {
                *best = bound.late.clone();
                template.lemma(bound, window, known.machine).into_iter().for_each(|lemma| known.add(lemma));
            }
        }
        self.window = window;
        // With logic in the state, the cases of a long window are too many.
        let remembers_logic =
            known.machine.live_registers().iter().any(|it| it.settled.is_none() && it.next.number().is_none());
        Ok(!templates.is_empty() && window < if remembers_logic { 1 } else { LONGEST_WINDOW })
    }
}

/// Bounds on `templates` that are inductive over `window` steps, given the lemmas.
pub(crate) fn least(
    known: &Knowledge,
    templates: &[Template],
    window: usize,
    share: &Allowance,
) -> Result<Vec<Bound>, Stop> {
    let mut bounds = first_steps(known, templates, window, share)?;
    let mut step = Step::new(known, templates, window);
    let mut late: Vec<Supremum> = bounds.iter().map(|bound| bound.late.clone()).collect();
    let mut policies: Vec<Option<Policy>> = templates.iter().map(|_| None).collect();
    for round in 0.. {
        let mut has_risen = false;
        for position in 0..templates.len() {
            let Some((peak, policy)) = step.rise(position, &late, share)? else { continue };
            late[position] = if round < MOST_ROUNDS { peak } else { Supremum::Unbounded };
            policies[position] = Some(policy);
            has_risen = true;
        }
        if !has_risen {
            break;
        }
        policy::follow(&policies, &mut late, known.reasoner, share)?;
        for (template, bound) in templates.iter().zip(&mut late) {
            if let Supremum::AtMost(limit) = bound
                && known.machine.circuit.is_whole_form(&template.form)
            {
                *limit = limit.floor().into();
            }
        }
    }
    let rounded: Vec<Supremum> = late.iter().map(shortened).collect();
    if rounded != late && window > 1 && step.is_inductive(&rounded, share)? {
        late = rounded;
    }
    bounds.iter_mut().zip(late).for_each(|(bound, late)| bound.late = late);
    Ok(bounds)
}

fn shortened(bound: &Supremum) -> Supremum {
    match bound {
        Supremum::AtMost(limit) if limit.denominator().bits() > 24 => Supremum::AtMost(limit.round_up(SHORT)),
        _ => bound.clone(),
    }
}

/// The bounds over the first steps: those before the horizon, and `window` more.
fn first_steps(
    known: &Knowledge,
    templates: &[Template],
    window: usize,
    share: &Allowance,
) -> Result<Vec<Bound>, Stop> {
    let machine = &*known.machine;
    let mut run = Run::new(Start::First);
    let mut prover = Prover::new(known.reasoner);
    let mut bounds = vec![Bound { late: Supremum::Empty, first: Supremum::Empty }; templates.len()];
    for step in 0..machine.horizon + window {
        let passes = run.bit(machine, step, machine.passes);
        prover.require(&run.circuit, passes);
        for (template, bound) in templates.iter().zip(&mut bounds) {
            let form = run.form(machine, step, &template.form);
            let so_far = if step < machine.horizon { &mut bound.first } else { &mut bound.late };
            *so_far = prover.supremum(&mut run.circuit, &form, &[], so_far.clone(), share)?;
        }
    }
    bounds.iter_mut().for_each(|bound| bound.first = bound.always().clone());
    Ok(bounds)
}

/// Late steps in a row that pass: a window, and one more.
struct Step {
    run: Run,
    prover: Prover,
    /// That they all pass and meet the lemmas.
    given: Vec<Bit>,
    /// Each template at each step.
    forms: Vec<Vec<Form>>,
    /// For each template, the last bound that was assumed, and the condition that it held throughout the window.
    assumed: Vec<(Supremum, Bit)>,
}

impl Step {
    fn new(known: &Knowledge, templates: &[Template], window: usize) -> Self {
        let machine = &*known.machine;
        let mut run = Run::new(Start::Late);
        let mut prover = Prover::new(known.reasoner);
        let mut given = Vec::new();
        for step in 0..=window {
            let conditions = known.lemmas.iter().map(|lemma| lemma.holds).chain([machine.passes]);
            given.extend(conditions.map(|holds| run.bit(machine, step, holds)));
        }
        given.iter().for_each(|&holds| prover.require(&run.circuit, holds));
        let at_each_step =
            |template: &Template| (0..=window).map(|step| run.form(machine, step, &template.form)).collect();
        let forms = templates.iter().map(at_each_step).collect();
        Self { run, prover, given, forms, assumed: vec![(Supremum::Unbounded, Bit::TRUE); templates.len()] }
    }

    /// That the `bounds` held throughout the window.
    fn assumptions(&mut self, bounds: &[Supremum]) -> Vec<Bit> {
        for ((assumed, bound), forms) in self.assumed.iter_mut().zip(bounds).zip(&self.forms) {
            if assumed.0 != *bound {
                let circuit = &mut self.run.circuit;
                let held: Vec<Bit> = match bound {
                    Supremum::Empty => vec![Bit::FALSE],
                    Supremum::AtMost(limit) => {
                        forms.iter().rev().skip(1).map(|it| circuit.at_most(it, limit)).collect()
                    }
                    Supremum::Unbounded => Vec::new(),
                };
                *assumed = (bound.clone(), circuit.all(held));
            }
        }
        self.assumed.iter().map(|(_, held)| *held).filter(|&held| held != Bit::TRUE).collect()
    }

    /// Whether the template at `position` can pass its bound after a window within all `bounds`.
    fn can_rise(&mut self, position: usize, bounds: &[Supremum], share: &Allowance) -> Result<bool, Stop> {
        let assumptions = self.assumptions(bounds);
        let Some(form) = self.forms[position].last() else { return Ok(false) };
        self.prover.can_exceed(&mut self.run.circuit, form, &assumptions, &bounds[position], share)
    }

    fn is_inductive(&mut self, bounds: &[Supremum], share: &Allowance) -> Result<bool, Stop> {
        for position in 0..bounds.len() {
            if self.can_rise(position, bounds, share)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// If the template at `position` can rise, how far it does in one case, and that case.
    fn rise(
        &mut self,
        position: usize,
        bounds: &[Supremum],
        share: &Allowance,
    ) -> Result<Option<(Supremum, Policy)>, Stop> {
        if !self.can_rise(position, bounds, share)? {
            return Ok(None);
        }
        let circuit = &self.run.circuit;
        let Some(objective) = self.forms[position].last() else { return Ok(None) };
        let mut bounded = Vec::new();
        let mut forms = vec![objective.clone()];
        for (other, each) in self.forms.iter().enumerate().filter(|(other, _)| bounds[*other] != Supremum::Unbounded) {
            forms.extend_from_slice(&each[..each.len() - 1]);
            bounded.resize(forms.len() - 1, other);
        }
        share.spend(10 * circuit.len() as u64);
        let (atoms, mut forms) = circuit.implicant(&self.prover.model(circuit, circuit.len()), &self.given, &forms);
        let policy = Policy::new(forms.remove(0), atoms, bounded.into_iter().zip(forms).collect());
        Ok(Some((self.prover.peak(circuit, objective, share)?, policy)))
    }
}
