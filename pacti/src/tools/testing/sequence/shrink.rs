//! A shorter and simpler sequence that fails in the same way.
//!
//! A change is only a wish, since it alters the answers and so what may follow them. Each one is run, and mended on the
//! way. It is kept if what was in fact sent fails, and is shorter, or as long and simpler; so the search ends.

use pacti_core::{Behaviour, Value, Var};
use rustc_hash::FxHashSet;

use super::run::{Run, Runner, Script};
use crate::model::Error;
use crate::tools::testing::report::Fault;
use crate::tools::testing::shrink::{Weight, simpler, total};
use crate::tools::testing::trial::{HANGS, Subject};

/// The most sequences that are tried. Each costs a start of the component.
const TRIES: usize = 600;

struct Search<'r, 'a, S> {
    runner: &'r mut Runner<'a, S>,
    best: Run,
    /// The wishes that have been run, as text.
    tried: FxHashSet<Vec<String>>,
    hangs: usize,
}

fn cost(inputs: &[Behaviour]) -> (usize, Weight) {
    (inputs.len(), total(inputs))
}

impl<S: Subject> Runner<'_, S> {
    /// The simplest run that is found to fail like `original`. None if that does not fail again.
    pub(super) fn shrunk(&mut self, original: &Run) -> Result<Option<Run>, Error> {
        let best = self.run(Script::Like(&original.inputs))?;
        if !best.fails_like(original) {
            return Ok(None);
        }
        let mut search = Search { runner: self, best, tried: FxHashSet::default(), hangs: 0 };
        loop {
            let before = cost(&search.best.inputs);
            search.drop_steps()?;
            search.simplify_values()?;
            if cost(&search.best.inputs) == before {
                return Ok(Some(search.best));
            }
        }
    }
}

impl<S: Subject> Search<'_, '_, S> {
    fn is_spent(&self) -> bool {
        self.tried.len() >= TRIES || self.hangs >= HANGS
    }

    /// Runs `wishes`, and says whether that is the best run from here on.
    fn improves(&mut self, wishes: &[Behaviour]) -> Result<bool, Error> {
        let text = || wishes.iter().map(|wish| format!("{wish:#}")).collect();
        if wishes.is_empty() || self.is_spent() || !self.tried.insert(text()) {
            return Ok(false);
        }
        let run = match self.runner.run(Script::Like(wishes)) {
            // A simpler input may be one for which a term has no value.
            Err(Error::Invalid(_)) => {
                self.runner.subject.restart();
                return Ok(false);
            }
            run => run?,
        };
        self.hangs += usize::from(matches!(run.fault, Some(Fault::Hung(_))));
        let is_better = run.fails_like(&self.best) && cost(&run.inputs) < cost(&self.best.inputs);
        if is_better {
            self.best = run;
        }
        Ok(is_better)
    }

    /// Leaves out stretches of steps, the longest first.
    fn drop_steps(&mut self) -> Result<(), Error> {
        let mut length = self.best.inputs.len() / 2;
        while length > 0 {
            let mut start = 0;
            while start + length <= self.best.inputs.len() && !self.is_spent() {
                let inputs = &self.best.inputs;
                if !self.improves(&[&inputs[..start], &inputs[start + length..]].concat())? {
                    start += length;
                }
            }
            length /= 2;
        }
        Ok(())
    }

    fn simplify_values(&mut self) -> Result<(), Error> {
        // A value that is held for many steps often matters only as long as it is held, so it is first changed in all.
        for is_everywhere in [true, false] {
            for var in self.runner.course.inputs().to_vec() {
                let mut step = 0;
                while step < self.best.inputs.len() && !self.is_spent() {
                    if !self.simplify(&var, step, is_everywhere)? {
                        step += 1;
                    }
                }
            }
        }
        Ok(())
    }

    /// Tries simpler values of `var` at `step`, and if `is_everywhere` at each other step that has the same value.
    fn simplify(&mut self, var: &Var, step: usize, is_everywhere: bool) -> Result<bool, Error> {
        let Some(old) = self.best.inputs[step].get(var).cloned() else { return Ok(false) };
        let changed = |inputs: &[Behaviour], new: &Value| {
            let mut wishes = inputs.to_vec();
            let span = if is_everywhere { &mut wishes[..] } else { &mut wishes[step..=step] };
            span.iter_mut()
                .filter(|wish| wish.get(var) == Some(&old))
                .for_each(|wish| wish.set(var.clone(), new.clone()));
            wishes
        };
        for new in simpler(var, &old).iter().rev() {
            if self.improves(&changed(&self.best.inputs, new))? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
