//! Closing in on the greatest value of some numbers: from below by the first steps, and from above by induction.

use std::sync::atomic::{AtomicUsize, Ordering};

use pacti_core::syntax::{Expr, Node};
use pacti_core::time::{Form, TimedContract};
use pacti_core::{Budget, Undecided};

use crate::Reasoner;
use crate::circuit::{Allowance, Bit, Prover, Stop, Supremum};
use crate::groups::attempt;
use crate::machine::{Machine, Run, Start};
use crate::observe::has_reached;
use crate::search::bounds::{Template, least};
use crate::search::{Argument, Knowledge, confirm};

/// How often a bound on a whole number is lowered, when it turns out that only reals reach it.
const MOST_DESCENTS: usize = 64;
/// The work of confirming an induction over one step, for each choice that the budget allows. Over more steps each
/// look costs more, so there are fewer.
const LOOKS_PER_CHOICE: usize = 30;

/// A number whose greatest value is sought, and the first step at which it counts.
pub(super) struct Quantity {
    pub(super) tree: Expr,
    pub(super) start: u32,
}

/// A [`Quantity`] in a machine.
#[derive(Clone)]
pub(super) struct Objective {
    pub(super) form: Form,
    pub(super) counts: Bit,
    start: usize,
}

/// An upper bound, and what is known of how near runs come to it.
#[derive(Clone)]
pub(super) struct Ceiling {
    pub(super) bound: Supremum,
    pub(super) is_tightest: bool,
    pub(super) attained_at: Option<usize>,
}

impl Ceiling {
    const EMPTY: Self = Self { bound: Supremum::Empty, is_tightest: true, attained_at: None };

    pub(super) fn loose(bound: Supremum) -> Self {
        Self { bound, is_tightest: false, attained_at: None }
    }
}

/// The runs from step 0, a step at a time.
pub(super) struct FirstSteps {
    run: Run,
    prover: Prover,
    /// How many steps are done.
    count: usize,
}

impl FirstSteps {
    pub(super) fn new(reasoner: &Reasoner) -> Self {
        Self { run: Run::new(Start::First), prover: Prover::new(reasoner), count: 0 }
    }

    /// The greatest value of each objective at the next step.
    pub(super) fn next(&mut self, survey: &Survey, share: &Allowance) -> Result<Vec<Ceiling>, Stop> {
        let mut peaks = vec![Ceiling::EMPTY; survey.objectives.len()];
        self.raise(&survey.machine, &survey.objectives, &mut peaks, share).map(|()| peaks)
    }

    /// Raises each of `records` that its objective can pass at the next step.
    fn raise(
        &mut self,
        machine: &Machine,
        objectives: &[Objective],
        records: &mut [Ceiling],
        share: &Allowance,
    ) -> Result<(), Stop> {
        let step = self.count;
        let passes = self.run.bit(machine, step, machine.passes);
        self.prover.require(&self.run.circuit, passes);
        for (objective, record) in objectives.iter().zip(records).filter(|(objective, _)| objective.start <= step) {
            let form = self.run.form(machine, step, &objective.form);
            if let Some(higher) = self.peak(&form, &record.bound, machine.circuit.is_linear(), share)? {
                *record = higher;
            }
        }
        self.count += 1;
        Ok(())
    }

    /// The greatest value of `form`, if that is above `known`.
    fn peak(
        &mut self,
        form: &Form,
        known: &Supremum,
        is_linear: bool,
        share: &Allowance,
    ) -> Result<Option<Ceiling>, Stop> {
        let circuit = &mut self.run.circuit;
        let mut is_lower = Bit::TRUE;
        let mut descents = 0;
        loop {
            let bound = self.prover.supremum(circuit, form, &[is_lower], known.clone(), share)?;
            let limit = match &bound {
                _ if bound == *known => return Ok(None),
                Supremum::AtMost(limit) => limit,
                // A linear case that has a whole point and no bound has whole points beyond any bound.
                _ => return Ok(Some(Ceiling { bound, is_tightest: is_linear, attained_at: None })),
            };
            is_lower = !circuit.at_most(&-form, &-limit);
            if self.prover.solve(circuit, &[!is_lower], share)? {
                return Ok(Some(Ceiling { bound, is_tightest: true, attained_at: Some(self.count) }));
            }
            descents += 1;
            if !circuit.is_whole_form(form) || descents > MOST_DESCENTS {
                let is_tightest = is_linear && !circuit.has_integers();
                return Ok(Some(Ceiling { bound, is_tightest, attained_at: None }));
            }
        }
    }
}

/// What is known so far of the greatest value of each objective, over the steps that pass.
pub(super) struct Survey<'a> {
    pub(super) machine: Machine,
    pub(super) reasoner: &'a Reasoner,
    pub(super) objectives: Vec<Objective>,
    first_steps: FirstSteps,
    /// What runs have been seen to reach or approach.
    pub(super) records: Vec<Ceiling>,
    /// Bounds for all steps, which the theory has confirmed.
    pub(super) bounds: Vec<Supremum>,
}

impl<'a> Survey<'a> {
    /// The last of `contracts` is the specification. The `facts` hold at every step that passes.
    pub(super) fn new(
        contracts: &[&TimedContract],
        facts: impl IntoIterator<Item = Expr>,
        quantities: &[Quantity],
        reasoner: &'a Reasoner,
        budget: &Budget,
    ) -> Result<Self, Undecided> {
        let watched = quantities.iter().flat_map(|quantity| [quantity.tree.clone(), has_reached(quantity.start)]);
        let machine = Machine::observing(contracts, facts, watched.collect(), reasoner, budget)?;
        let objectives = machine.watched.chunks(2).zip(quantities).map(|(signals, quantity)| Objective {
            form: signals[0].clone().into_form(),
            counts: signals[1].bit(),
            start: quantity.start as usize,
        });
        Ok(Self {
            objectives: objectives.collect(),
            machine,
            reasoner,
            first_steps: FirstSteps::new(reasoner),
            records: vec![Ceiling::EMPTY; quantities.len()],
            bounds: vec![Supremum::Unbounded; quantities.len()],
        })
    }

    /// The positions of the objectives whose bound no run is known to come near.
    pub(super) fn open(&self) -> Vec<usize> {
        (0..self.bounds.len()).filter(|&position| self.records[position].bound < self.bounds[position]).collect()
    }

    /// Looks for new records until `steps` steps are done, or no bound is open.
    pub(super) fn unroll(&mut self, steps: usize, share: &Allowance) -> Result<(), Stop> {
        while self.first_steps.count < steps && !self.open().is_empty() {
            self.first_steps.raise(&self.machine, &self.objectives, &mut self.records, share)?;
        }
        Ok(())
    }

    /// Lowers the bounds to those that are inductive over `window` steps, perhaps with bounds on all that is remembered.
    pub(super) fn induce(&mut self, window: usize, with_registers: bool, share: &Allowance) -> Result<(), Stop> {
        self.unroll(self.machine.horizon + window, share)?;
        let open = self.open();
        if open.is_empty() {
            return Ok(());
        }
        let mut templates = if with_registers { Template::of_registers(&self.machine) } else { Vec::new() };
        // A number that is remembered has a template already, apart from its constant.
        let mut own = Vec::new();
        for &position in &open {
            let form = &self.objectives[position].form;
            let shared = templates.iter().position(|template| template.form().terms() == form.terms());
            own.push(shared.unwrap_or(templates.len()));
            if shared.is_none() {
                // No lemma of a survey is shown, so it needs no name.
                let [upper, _] = Template::both(form, &Node::Number(0.into()).into(), None);
                templates.push(upper);
            }
        }
        let known = Knowledge { machine: &mut self.machine, reasoner: self.reasoner, lemmas: Vec::new() };
        let found = least(&known, &templates, window, share)?;
        let mut lowered = Vec::new();
        for (position, own) in open.into_iter().zip(own) {
            let late = match &found[own].late {
                Supremum::AtMost(limit) => {
                    Supremum::AtMost(limit + &self.objectives[position].form.constant - &templates[own].form().constant)
                }
                other => other.clone(),
            };
            let always = late.max(self.records[position].bound.clone());
            if always < self.bounds[position] {
                lowered.push((position, always));
            }
        }
        if lowered.is_empty() {
            return Ok(());
        }
        let lemmas = templates.iter().zip(&found).filter_map(|(it, bound)| it.lemma(bound, window, &mut self.machine));
        let argument = Argument { lemmas: lemmas.collect(), from: self.machine.horizon, depth: window };
        let claims: Vec<Bit> = lowered.iter().map(|(position, bound)| self.claim(*position, bound)).collect();
        self.confirm(&argument, &claims, share.budget)?;
        lowered.into_iter().for_each(|(position, bound)| self.bounds[position] = bound);
        Ok(())
    }

    /// That the objective at `position` is within `bound`, or does not count yet.
    fn claim(&mut self, position: usize, bound: &Supremum) -> Bit {
        let Objective { form, counts, .. } = &self.objectives[position];
        let is_within = match bound {
            Supremum::Empty => Bit::FALSE,
            Supremum::AtMost(limit) => self.machine.circuit.at_most(form, limit),
            Supremum::Unbounded => Bit::TRUE,
        };
        self.machine.circuit.implies(*counts, is_within)
    }

    /// Has the theory confirm `claims`. Its work is counted by its looks at the budget, since a long window of long
    /// numbers can cost it far more than they cost the search, and a looser bound is better than none.
    fn confirm(&self, argument: &Argument, claims: &[Bit], budget: &Budget) -> Result<(), Stop> {
        let most = LOOKS_PER_CHOICE.saturating_mul(budget.max_choices()) / argument.depth.pow(2);
        let looks = AtomicUsize::new(0);
        let whole = budget.clone();
        let share =
            budget.clone().with_cancel(move || looks.fetch_add(1, Ordering::Relaxed) > most || whole.check().is_err());
        let confirmed = confirm(&self.machine, argument, claims, self.reasoner, &share);
        budget.check()?;
        confirmed.map_err(|_| Stop::Spent)
    }

    /// Tries to prove that no run beats the record of the objective at `position`, by every method that there is.
    pub(super) fn prove_record(&mut self, position: usize, work: u64, budget: &Budget) -> Result<(), Undecided> {
        let record = self.records[position].bound.clone();
        let is_within = self.claim(position, &record);
        let beats = self.machine.circuit.all([self.machine.passes, !is_within]);
        if let Some(None) = attempt(self.machine.reach(beats, work, self.reasoner, budget))? {
            self.bounds[position] = record;
        }
        Ok(())
    }

    pub(super) fn ceilings(&self) -> Vec<Ceiling> {
        let ceiling = |(record, bound): (&Ceiling, &Supremum)| {
            if record.bound == *bound { record.clone() } else { Ceiling::loose(bound.clone()) }
        };
        self.records.iter().zip(&self.bounds).map(ceiling).collect()
    }
}
