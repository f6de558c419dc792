//! The arithmetic of the incremental solver: the bounds that each literal imposes on the simplex.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};

use pacti_core::time::{Form, Literal, Peak};
use pacti_core::{Budget, Rational, Undecided};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Relation;
use crate::kernel::{Bound, Entries, Row, Trail};

/// An upper bound on a left side: its level, and whether that may be reached. Tighter ones sort first.
type Rung = (Rational, bool);

pub(super) struct Numbers {
    trail: Trail,
    /// Whether each unknown is whole. An unknown's number is its column.
    is_whole: Vec<bool>,
    whole: Vec<u32>,
    /// What each literal imposes, by its code.
    bounds: Vec<SmallVec<[Bound; 1]>>,
    /// Whether each truth value is a comparison, whose own bound is then the first that it imposes.
    is_comparison: Vec<bool>,
    /// For each left side whose first coefficient is positive, the literals that bound it from above.
    ladders: FxHashMap<Entries, BTreeMap<Rung, Literal>>,
    impositions: u64,
}

impl Default for Numbers {
    fn default() -> Self {
        Self {
            trail: Trail::indexed(),
            is_whole: Vec::new(),
            whole: Vec::new(),
            bounds: Vec::new(),
            is_comparison: Vec::new(),
            ladders: FxHashMap::default(),
            impositions: 0,
        }
    }
}

/// The coefficients of a form that is [primitive](Form::primitive).
fn entries(form: &Form) -> Entries {
    form.terms().iter().map(|(unknown, coefficient)| (*unknown, coefficient.numerator().clone())).collect()
}

impl Numbers {
    pub(super) fn unknown(&mut self, is_whole: bool) -> u32 {
        let unknown = self.is_whole.len() as u32;
        self.is_whole.push(is_whole);
        self.whole.extend(is_whole.then_some(unknown));
        unknown
    }

    fn is_whole(&self, form: &Form) -> bool {
        form.unknowns().all(|unknown| self.is_whole[unknown as usize])
    }

    /// The literal that means `form <= 0`, or `form < 0`. If it has to be made, by `new_flag`, it comes with the
    /// clauses that order it among the other bounds on its left side.
    pub(super) fn atom(
        &mut self,
        form: &Form,
        is_strict: bool,
        new_flag: impl FnOnce() -> Literal,
    ) -> (Literal, Vec<[Literal; 2]>) {
        let Some((_, first)) = form.terms().first() else {
            let holds = form.constant.is_negative() || (form.constant.is_zero() && !is_strict);
            return (Literal::TRUE.is(holds), Vec::new());
        };
        if first.is_negative() {
            let (opposite, implications) = self.atom(&-form, !is_strict, new_flag);
            return (!opposite, implications);
        }
        let form = form.clone().primitive();
        let is_whole = self.is_whole(&form);
        let level = -&form.constant;
        let rung: Rung = match (is_whole, is_strict) {
            (false, _) => (level, !is_strict),
            (true, false) => (level.floor().into(), true),
            (true, true) => (Rational::from(level.ceil()) - Rational::ONE, true),
        };
        let ladder = self.ladders.entry(entries(&form)).or_default();
        if let Some(&known) = ladder.get(&rung) {
            return (known, Vec::new());
        }
        let literal = new_flag();
        let tighter = ladder.range(..&rung).next_back().map(|(_, &tighter)| [!tighter, literal]);
        let looser = ladder.range((Excluded(&rung), Unbounded)).next().map(|(_, &looser)| [!literal, looser]);
        ladder.insert(rung.clone(), literal);

        let (level, is_closed) = rung;
        let relation = if is_closed { Relation::AtMost } else { Relation::Less };
        let upper = self.trail.bound(Row { entries: entries(&form), bound: level, relation });
        let lower = if is_whole { upper.negated_whole() } else { upper.negated() };
        self.attach(literal, upper);
        self.attach(!literal, lower);
        self.is_comparison.resize(literal.index(), false);
        self.is_comparison.push(true);
        (literal, tighter.into_iter().chain(looser).collect())
    }

    fn attach(&mut self, literal: Literal, bound: Bound) {
        if self.bounds.len() <= literal.code() {
            self.bounds.resize_with(literal.code() + 1, SmallVec::new);
        }
        self.bounds[literal.code()].push(bound);
    }

    /// Has `condition` impose that `form` is zero. False if it plainly never is.
    pub(super) fn attach_zero(&mut self, condition: Literal, form: &Form) -> bool {
        if let Some(constant) = form.as_constant() {
            return constant.is_zero();
        }
        let form = form.clone().primitive();
        if self.is_whole(&form) && !form.constant.is_integer() {
            return false;
        }
        let equation = Row { entries: entries(&form), bound: -&form.constant, relation: Relation::Equal };
        for half in equation.into_halves() {
            let bound = self.trail.bound(half);
            self.attach(condition, bound);
        }
        true
    }

    /// Imposes the bounds of `literal`, or returns a clause that holds and that it makes false.
    pub(super) fn impose(&mut self, literal: Literal, is_for_good: bool) -> Option<Vec<Literal>> {
        let reason = if is_for_good { Literal::TRUE } else { literal };
        for bound in self.bounds.get(literal.code())? {
            self.impositions += 1;
            if let Some(opposed) = self.trail.impose(bound, reason.code()) {
                return Some(vec![!literal, !of_code(opposed)]);
            }
        }
        None
    }

    /// Finds a point within the imposed bounds, or returns a clause that holds and that they make false.
    pub(super) fn check(&mut self, budget: &Budget) -> Result<Option<Vec<Literal>>, Undecided> {
        Ok(self.trail.check(budget)?.map(|mut reasons| {
            reasons.dedup();
            reasons.into_iter().map(|reason| !of_code(reason)).collect()
        }))
    }

    /// For a comparison, `literal` or its negation, whichever the present point meets. Any other stays as it is.
    pub(super) fn as_it_stands(&self, literal: Literal) -> Literal {
        match self.is_comparison.get(literal.index()) {
            Some(true) => literal.is(self.trail.is_within(&self.bounds[literal.code()][0])),
            _ => literal,
        }
    }

    /// For a whole unknown whose value is a fraction, the form that is at most zero where it is below that value.
    /// They take turns, so that one with an endless range does not starve the others.
    pub(super) fn fractional(&self, turn: u64) -> Option<Form> {
        let floor = |&unknown: &u32| Some((unknown, self.trail.floor_if_fractional(unknown)?));
        let mut fractional: Vec<_> = self.whole.iter().filter_map(floor).collect();
        let position = if turn.is_multiple_of(4) { (turn as usize / 4).checked_rem(fractional.len())? } else { 0 };
        let (unknown, floor) = (position < fractional.len()).then(|| fractional.swap_remove(position))?;
        Some(Form::unknown(unknown).with_constant(-floor))
    }

    pub(super) fn values(&self) -> Vec<Rational> {
        let mut values = vec![Rational::ZERO; self.is_whole.len()];
        self.trail.read(&mut values);
        values
    }

    pub(super) fn maximize(&mut self, form: &Form, budget: &Budget) -> Result<Option<Peak>, Undecided> {
        let whole = form.with_constant(Rational::ZERO).primitive();
        let scale = match (form.terms().first(), whole.terms().first()) {
            (Some((_, own)), Some((_, scaled))) => own / scaled,
            _ => Rational::ZERO,
        };
        let peak = self.trail.maximize(&entries(&whole), budget)?;
        Ok(peak.map(|(value, is_attained)| Peak { value: value * scale + &form.constant, is_attained }))
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.mark()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        self.trail.undo(mark);
    }

    pub(super) fn work(&self) -> u64 {
        2 * self.impositions + self.trail.work()
    }
}

fn of_code(code: usize) -> Literal {
    Literal::positive(code / 2).is(code.is_multiple_of(2))
}
