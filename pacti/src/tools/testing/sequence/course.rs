//! The inputs that may come next, and the choice among them.

use pacti_core::syntax::Expr;
use pacti_core::{Behaviour, Var};
use rustc_hash::FxHashMap;

use crate::backend::{Contract, TimedSystem};
use crate::model::{Error, Options};
use crate::tools::monitor::Outlook;
use crate::tools::testing::pick::Dice;
use crate::tools::testing::sampler::{Extent, Sampler};

/// The fewest steps in a sequence, unless their number is given.
const USUAL_STEPS: u64 = 20;
/// How many samplers are kept. Most runs come back to a few prospects, and the others to none.
const KEPT: usize = 256;
/// The inputs are dealt into so many lanes, which change independently of each other.
const LANES: usize = 3;

/// Follows a run, and gives inputs that keep the assumptions.
#[derive(Clone)]
pub(in crate::tools::testing) struct Course {
    outlook: Outlook,
    /// Whether the subject has a specification, which says what is wanted without any inner wire.
    pub(super) is_specified: bool,
    pub(super) options: Options,
    /// By the text of the assumptions, and of the comparisons that are aimed at.
    samplers: FxHashMap<[Vec<String>; 2], Sampler>,
}

/// Which sample each lane takes its values from.
///
/// Independent samples would never keep a condition true for long, or drive a state far. So a lane stays with one
/// sample's index for a while. That gives a steady value, or a ramp if the bounds move with the last value.
pub(super) struct Rhythm {
    dice: Dice,
    seed: u64,
    /// The longest stay in this sequence.
    longest: usize,
    lanes: Vec<Lane>,
}

#[derive(Clone, Default)]
struct Lane {
    sample: u64,
    steps_left: usize,
}

impl Rhythm {
    /// That of the sequence at `index`, which is to have so many `steps`.
    pub(super) fn new(course: &Course, seed: u64, index: u64, steps: u64) -> Self {
        let longest = [2 * course.outlook.span + 2, 1, 3, steps.saturating_mul(2)][(index % 4) as usize];
        let lanes = vec![Lane::default(); course.inputs().len().clamp(1, LANES)];
        Self { dice: Dice::new(seed, index), seed, longest: longest as usize, lanes }
    }

    fn tick(&mut self) {
        for lane in &mut self.lanes {
            if lane.steps_left == 0 {
                *lane = Lane { sample: self.dice.roll(1 << 30) as u64, steps_left: 1 + self.dice.roll(self.longest) };
            }
            lane.steps_left -= 1;
        }
    }
}

impl Course {
    pub(in crate::tools::testing) fn new(system: &TimedSystem, options: &Options) -> Self {
        Self {
            outlook: Outlook::new(system),
            is_specified: system.specification.is_some(),
            options: options.clone(),
            samplers: FxHashMap::default(),
        }
    }

    pub(in crate::tools::testing) fn inputs(&self) -> &[Var] {
        &self.outlook.inputs
    }

    /// A length in which each window can fill, and then be left again.
    pub(in crate::tools::testing) fn usual_steps(&self) -> u64 {
        USUAL_STEPS.max(2 * self.outlook.span + 2)
    }

    pub(super) fn restart(&mut self) {
        self.outlook.restart();
    }

    /// Goes past a step with these inputs and outputs.
    pub(super) fn advance(&mut self, values: &Behaviour) {
        self.outlook.advance(values);
    }

    /// The source of inputs for the next step. If there are none, the error is a conflict.
    pub(in crate::tools::testing) fn sampler(&mut self) -> Result<Sampler, Error> {
        let prospect = self.outlook.prospect();
        let texts = |trees: &[Expr]| trees.iter().map(Expr::to_text).collect::<Vec<_>>();
        let key = [texts(&prospect.assumptions), texts(&prospect.comparisons)];
        if let Some(sampler) = self.samplers.get(&key) {
            return Ok(sampler.clone());
        }
        let [assumptions, comparisons] = &key;
        let assumed = Contract::parse_over(self.inputs(), &[], assumptions, &[])?.named("the first step");
        // A comparison that this build cannot hold is not aimed at. It is judged all the same.
        let aim = |text: &String| Contract::parse_over(self.inputs(), &[], &[], &[text]).ok();
        let aims: Vec<Contract> = comparisons.iter().filter_map(aim).collect();
        let sampler = Sampler::new(&assumed, Extent::Inputs, &aims, &self.options)?;
        if self.samplers.len() == KEPT {
            self.samplers.clear();
        }
        self.samplers.insert(key, sampler.clone());
        Ok(sampler)
    }

    /// The same, or none at a dead end, where the assumptions allow no input.
    fn sampler_if_any(&mut self) -> Result<Option<Sampler>, Error> {
        match self.sampler() {
            Err(Error::Conflict(_)) => Ok(None),
            found => found.map(Some),
        }
    }

    /// The next input in `rhythm`. None at a dead end.
    pub(super) fn draw(&mut self, rhythm: &mut Rhythm) -> Result<Option<Behaviour>, Error> {
        let Some(sampler) = self.sampler_if_any()? else { return Ok(None) };
        let sampler = sampler.with_seed(rhythm.seed);
        rhythm.tick();
        let mut input = sampler.sample(rhythm.lanes[0].sample)?;
        for (position, lane) in rhythm.lanes.iter().enumerate().skip(1) {
            let own = self.inputs().iter().skip(position).step_by(rhythm.lanes.len());
            input = towards(&sampler, input, &sampler.sample(lane.sample)?, own)?;
        }
        Ok(Some(input))
    }

    /// The first assumption that `input` would break at the next step, as it stands at that step.
    pub(super) fn objection(&mut self, input: &Behaviour) -> Option<Expr> {
        self.outlook.prospect().assumptions.into_iter().find(|assumption| assumption.holds(input) != Some(true))
    }

    /// `wish`, or if the assumptions rule that out, an input with some of its values. None at a dead end.
    pub(super) fn nearest(&mut self, wish: &Behaviour) -> Result<Option<Behaviour>, Error> {
        if self.objection(wish).is_none() {
            return Ok(Some(wish.clone()));
        }
        let Some(sampler) = self.sampler_if_any()? else { return Ok(None) };
        towards(&sampler, sampler.sample(0)?, wish, self.inputs().iter()).map(Some)
    }
}

/// `point` with the value that `wish` has for each of `vars`, as far as the terms of `sampler` allow.
fn towards<'v>(
    sampler: &Sampler,
    mut point: Behaviour,
    wish: &Behaviour,
    vars: impl Iterator<Item = &'v Var>,
) -> Result<Behaviour, Error> {
    for var in vars {
        let block = sampler.blocks.iter().find(|block| block.vars.contains(var));
        let Some((block, value)) = block.zip(wish.get(var)) else { continue };
        if let Some(moved) = block.moved(&point, var, value.clone(), &sampler.budget)?.filter(|to| block.is_fit(to)) {
            point = moved;
        }
    }
    Ok(point)
}
