//! What is known of the parts as they are taken in one at a time.
//!
//! A large system *forgets* a wire once no part to come touches it: the terms that mention the wire are replaced by
//! their projection. What is known then stays about as large as the cut between the parts taken in and the rest.
//! Forgetting only saves work, so it is skipped wherever it would be inexact or costly.

use rustc_hash::FxHashMap;

use super::Assembly;
use super::context::{Context, Reach};
use super::round::Rounder;
use crate::theory::{Hidden, Rounding};
use crate::{Behaviour, Budget, Contract, Term, Theory, Undecided, Var};

/// The guarantees of the parts taken in so far, less the wires that no part to come touches.
pub(super) struct Knowledge<T: Theory> {
    pub(super) terms: Context<T>,
    /// Whether the terms were found to have no behaviour.
    pub(super) is_contradictory: bool,
    /// For each variable that may be forgotten, how many parts to come touch it.
    pending: FxHashMap<Var, u32>,
    /// For a wire, how many terms were left when those that lead up to it were last reduced against what is given.
    thinned: FxHashMap<Var, usize>,
    /// How many terms forgetting has made since all the terms were last reduced.
    made_since_reduced: usize,
    /// How many terms that reduction left.
    len_when_reduced: usize,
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
        let guard_digits = assembly.parts.len().max(1).ilog10() + 3;
        let rounder = assembly.rounder.as_ref().map(|rounder| rounder.with_more_digits(guard_digits));
        let terms = Context::of(base.iter().cloned(), assembly.is_large());
        Self {
            terms,
            is_contradictory: false,
            pending,
            thinned: FxHashMap::default(),
            made_since_reduced: 0,
            len_when_reduced: base.len(),
            rounder,
        }
    }

    /// Adds the guarantees of `part`. What is known stays the same wherever `given` holds, which
    /// mentions no variable that may be forgotten.
    pub(super) fn learn(&mut self, part: &Contract<T>, given: &Context<T>, budget: &Budget) -> Result<(), Undecided> {
        budget.check()?;
        self.terms.extend(part.guarantees().iter().cloned());
        if self.pending.is_empty() || self.is_contradictory {
            return Ok(());
        }
        self.is_contradictory = part.guarantees().iter().any(|term| term.holds(&Behaviour::new()) == Some(false));
        let mut finished = Vec::new();
        for var in part.vars() {
            if let Some(count) = self.pending.get_mut(var) {
                *count -= 1;
                if *count == 0 {
                    finished.push(var.clone());
                }
            }
        }
        // Wires that share no term, such as those of two viewpoints, are forgotten apart.
        while let Some(var) = finished.pop() {
            let mut group = vec![var];
            loop {
                let (slots, terms) = self.terms.mentioning(&group);
                let before = group.len();
                group.extend(
                    finished.extract_if(.., |var| terms.iter().any(|term| term.vars().any(|other| other == var))),
                );
                if group.len() == before {
                    self.forget(&group, slots, &terms, given, budget)?;
                    break;
                }
            }
        }
        // Projections can imply each other. Reducing all the terms is costly, so it waits until they have doubled.
        // A wide view reads what is given too, so it also waits until they are most of what such a view would read.
        let wait = self.len_when_reduced + 64 + 2 * given.len();
        if self.made_since_reduced > wait && self.terms.len() > self.len_when_reduced + wait {
            self.is_contradictory |= !self.terms.reduce(budget)?;
            self.made_since_reduced = 0;
            self.len_when_reduced = self.terms.len();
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
        // Thinning is tried again only once the terms have grown by half over what it left last time.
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
                    self.is_contradictory = true;
                    return Ok(());
                }
                Ok(Some(_)) | Err(Undecided::Limit { .. } | Undecided::Unknown(_)) => return Ok(()),
                Err(stop) => return Err(stop),
            }
        };
        if let Some(rounder) = &self.rounder {
            projection = self.rounded(rounder, &projection, given, budget)?;
        }
        // The wires that carry these terms on inherit the count.
        if is_crowded || thinned > 0 {
            for var in projection.iter().flat_map(Term::vars).filter(|&var| self.pending.get(var) > Some(&0)) {
                self.thinned.insert(var.clone(), if is_crowded { projection.len() } else { thinned });
            }
        }
        self.made_since_reduced += projection.len();
        self.terms.remove(slots);
        self.terms.extend(projection);
        Ok(())
    }

    /// `projection` with short numbers. It is rounded outward, so that all that is known stays true.
    fn rounded(
        &self,
        rounder: &Rounder<T>,
        projection: &[T::Term],
        given: &Context<T>,
        budget: &Budget,
    ) -> Result<Vec<T::Term>, Undecided> {
        let mut ranges = given.around(projection, Reach::NEAR);
        ranges.extend_from_slice(projection);
        let mut short = Vec::new();
        for term in projection {
            let wires: Vec<Var> = term.vars().filter(|var| self.pending.contains_key(var)).cloned().collect();
            let rounded = rounder.round(term, &wires, Rounding::Outward, &ranges, budget)?;
            short.extend(rounded.unwrap_or_else(|| vec![term.clone()]));
        }
        Ok(short)
    }
}
