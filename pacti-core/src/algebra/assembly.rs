//! Any number of parts, and what is known of them as they are taken in one at a time.

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::{Context, Reach};
use super::round::Rounder;
use crate::theory::{Hidden, Relaxed, Round, Rounding};
use crate::{Budget, Contract, Term, Theory, Undecided, Var};

/// Up to this many parts, every step sees all that is known, and other orders are tried.
const FEW_PARTS: usize = 8;

/// Parts that are wired by name: each variable has at most one driver and any number of readers.
///
/// A part is taken in once its assumptions follow from the parts before it. Where several could be,
/// the order given decides, so give a topological one. The cost of a step then follows the wires
/// that it touches and not the size of the system. What is known of a system's environment is one
/// more part, with assumptions and no outputs.
pub struct Assembly<'a, T: Theory> {
    pub(super) parts: &'a [Contract<T>],
    pub(super) rounder: Option<Rounder<T>>,
}

impl<'a, T: Theory> Assembly<'a, T> {
    /// The assembly of `parts`. Failures cite them by their position here.
    pub fn new(parts: &'a [Contract<T>]) -> Self {
        Self { parts, rounder: None }
    }

    /// Makes compositions and quotients sound approximations whose numbers have at most `digits`
    /// significant digits. In a long fold, rounding starts on the way, so that numbers cannot grow without end.
    #[must_use]
    pub fn rounded(self, digits: u32) -> Self
    where
        T: Round,
    {
        Self { rounder: Some(Rounder::new(digits)), ..self }
    }

    pub(super) fn is_large(&self) -> bool {
        self.parts.len() > FEW_PARTS
    }

    /// Whether each part reads no wire of a later one and can be implemented. The parts can then answer any input, one
    /// after another, each within its contract.
    pub(super) fn is_plainly_live(&self, budget: &Budget) -> Result<bool, Undecided> {
        let mut read: FxHashSet<&Var> = FxHashSet::default();
        for part in self.parts {
            read.extend(part.inputs());
            if part.outputs().iter().any(|wire| read.contains(wire)) || !part.is_surely_implementable(budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What `base` and the guarantees of the parts at `positions` say of the variables that are not
    /// hidden, reduced against `context`.
    pub(super) fn project(
        &self,
        base: &[T::Term],
        positions: &[usize],
        context: &[T::Term],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<T::Term>>, Undecided> {
        let parts = || positions.iter().map(|&position| &self.parts[position]);
        if !self.is_large() {
            let mut terms = base.to_vec();
            parts().for_each(|part| terms.extend_from_slice(part.guarantees()));
            return T::relax(&terms, context, hidden, budget);
        }
        let given = Context::of(context.iter().cloned(), true);
        let mut known = Knowledge::new(self, base, parts(), hidden);
        for part in parts() {
            known.learn(part, &given, budget)?;
        }
        if known.contradictory {
            return Ok(None);
        }
        T::relax(&known.terms.to_vec(), context, hidden, budget)
    }
}

/// The guarantees of the parts taken in so far, less the wires that no part to come touches.
pub(super) struct Knowledge<T: Theory> {
    pub(super) terms: Context<T>,
    /// Whether the terms were found to have no behaviour.
    pub(super) contradictory: bool,
    /// For each variable that may be forgotten, how many parts to come touch it.
    pending: FxHashMap<Var, u32>,
    /// For a wire, how many terms were left when those that lead up to it were last reduced against what is given.
    thinned: FxHashMap<Var, usize>,
    /// How many terms forgetting has made, and how many terms were left, at the last clearing out.
    made: usize,
    cleared: usize,
    rounder: Option<Rounder<T>>,
}

impl<T: Theory> Knowledge<T> {
    /// Forgetting a wire that more terms than this mention would cost more than it saves.
    const MOST_TERMS: usize = 400;
    /// So would one that needs more choices than this, as when the cases of a union multiply along a chain.
    const MOST_CHOICES: usize = 160;
    /// Once this many more terms mention a wire, it pays to leave out those that what is given implies.
    const CROWDED: usize = 7;

    pub(super) fn new<'a>(
        assembly: &Assembly<T>,
        base: &[T::Term],
        parts: impl Iterator<Item = &'a Contract<T>>,
        forgettable: Hidden,
    ) -> Self {
        let mut pending = FxHashMap::default();
        if assembly.is_large() {
            for var in parts.flat_map(Contract::vars).filter(|var| forgettable(var)) {
                *pending.entry(var.clone()).or_default() += 1;
            }
        }
        // Each step errs by a unit in its last digit, and those errors must not add up to a shown digit.
        let guard = assembly.parts.len().max(1).ilog10() + 3;
        let rounder = assembly.rounder.as_ref().map(|rounder| rounder.with_more_digits(guard));
        let terms = Context::of(base.iter().cloned(), assembly.is_large());
        Self {
            terms,
            contradictory: false,
            pending,
            thinned: FxHashMap::default(),
            made: 0,
            cleared: base.len(),
            rounder,
        }
    }

    /// Adds the guarantees of `part`. What is known stays the same wherever `given` holds, which
    /// mentions no variable that may be forgotten.
    pub(super) fn learn(&mut self, part: &Contract<T>, given: &Context<T>, budget: &Budget) -> Result<(), Undecided> {
        budget.check()?;
        self.terms.extend(part.guarantees().iter().cloned());
        if self.pending.is_empty() || self.contradictory {
            return Ok(());
        }
        self.contradictory = part.guarantees().iter().any(|term| term.holds(&Default::default()) == Some(false));
        let mut done = Vec::new();
        for var in part.vars() {
            if let Some(count) = self.pending.get_mut(var) {
                *count -= 1;
                done.extend((*count == 0).then(|| var.clone()));
            }
        }
        // Wires that share no term, such as those of two viewpoints, are forgotten apart.
        while let Some(var) = done.pop() {
            let mut group = vec![var];
            loop {
                let (slots, terms) = self.terms.mentioning(&group);
                let before = group.len();
                group.extend(done.extract_if(.., |var| terms.iter().any(|term| term.vars().any(|other| other == var))));
                if group.len() == before {
                    self.forget(&group, slots, &terms, given, budget)?;
                    break;
                }
            }
        }
        if self.made > self.cleared + 64 && self.terms.len() > 2 * self.cleared + 64 {
            self.contradictory |= !self.terms.reduce(budget)?;
            (self.made, self.cleared) = (0, self.terms.len());
        }
        Ok(())
    }

    /// Replaces `terms` by their projection, unless that is inexact or much longer.
    fn forget(
        &mut self,
        vars: &[Var],
        slots: Vec<u32>,
        terms: &[T::Term],
        given: &Context<T>,
        budget: &Budget,
    ) -> Result<(), Undecided> {
        if terms.is_empty() || terms.len() > Self::MOST_TERMS {
            return Ok(());
        }
        let thinned = vars.iter().filter_map(|var| self.thinned.remove(var)).max().unwrap_or(0);
        let mut is_crowded = terms.len() >= Self::CROWDED + thinned * 3 / 2;
        let longest = 2 * terms.len() + 8;
        let frugal = budget
            .clone()
            .with_max_rows(budget.max_rows().min(8 * longest))
            .with_max_choices(budget.max_choices().min(Self::MOST_CHOICES));
        let mut projection = loop {
            let context = if is_crowded { given.around(terms, Reach::FAR) } else { Vec::new() };
            match T::relax(terms, &context, &|var| vars.contains(var), &frugal) {
                Ok(Some(relaxed)) if relaxed.exact && relaxed.terms.len() <= longest => break relaxed.terms,
                // A wire that stays is eliminated again for every later goal, so it is worth a second try.
                Ok(Some(relaxed)) if relaxed.exact && !is_crowded && given.len() > 0 => is_crowded = true,
                Ok(None) => {
                    self.contradictory = true;
                    return Ok(());
                }
                Ok(Some(_)) | Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => return Ok(()),
                Err(stop) => return Err(stop),
            }
        };
        if let Some(rounder) = &self.rounder {
            let mut ranges = given.around(&projection, Reach::NEAR);
            ranges.extend_from_slice(&projection);
            let mut short = Vec::new();
            for term in &projection {
                let wires: Vec<Var> = term.vars().filter(|var| self.pending.contains_key(var)).cloned().collect();
                let rounded = rounder.round(term, &wires, Rounding::Outward, &ranges, budget)?;
                short.extend(rounded.unwrap_or_else(|| vec![term.clone()]));
            }
            projection = short;
        }
        if is_crowded || thinned > 0 {
            for var in projection.iter().flat_map(Term::vars).filter(|&var| self.pending.get(var) > Some(&0)) {
                self.thinned.insert(var.clone(), if is_crowded { projection.len() } else { thinned });
            }
        }
        self.made += projection.len();
        self.terms.remove(slots);
        self.terms.extend(projection);
        Ok(())
    }
}
