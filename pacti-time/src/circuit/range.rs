//! The range that a number has by its form alone. In a run from step 0, a counter can only have come so far.

use pacti_core::Rational;
use pacti_core::time::Form;

use super::Circuit;

/// The least and the greatest value, where there is such.
pub(crate) type Range = [Option<Rational>; 2];

impl Circuit {
    /// The range of the number at `position`, if it is a choice that has one.
    fn range_of_gate(&self, position: u32) -> Option<&Range> {
        self.ranges.get(&position)
    }

    pub(super) fn range(&self, form: &Form) -> Range {
        let mut range = [Some(form.constant.clone()), Some(form.constant.clone())];
        for (gate, coefficient) in form.terms() {
            let Some(own) = self.range_of_gate(*gate) else { return [None, None] };
            for (side, end) in range.iter_mut().enumerate() {
                let limit = own[side ^ usize::from(coefficient.is_negative())].as_ref();
                *end = end.take().zip(limit).map(|(sum, limit)| sum + coefficient * limit);
            }
        }
        range
    }

    /// Notes the range of the choice at `position`, which is one of `branches`.
    pub(super) fn note_range(&mut self, position: u32, branches: [Range; 2]) {
        let [[low, high], [other_low, other_high]] = branches;
        let range = [low.zip(other_low).map(|(a, b)| a.min(b)), high.zip(other_high).map(|(a, b)| a.max(b))];
        if range.iter().any(Option::is_some) {
            self.ranges.insert(position, range);
        }
    }

    /// Forms that are at most zero whichever of `branches` the choice at `position` takes. With them a simplex knows
    /// that a counter gains at most one a step, where a search would have to try every way of counting.
    pub(super) fn enclosure(&self, position: u32, branches: &[&Form]) -> Vec<Form> {
        let own = Form::unknown(position);
        let mut excesses = Vec::new();
        if let Some([low, high]) = self.range_of_gate(position) {
            excesses.extend(low.iter().map(|low| (-&own).with_constant(low.clone())));
            excesses.extend(high.iter().map(|high| own.with_constant(-high)));
        }
        if let Some(first) = branches.first().filter(|first| first.as_constant().is_none())
            && branches.iter().all(|branch| branch.terms() == first.terms())
        {
            let offsets = branches.iter().map(|branch| &branch.constant);
            excesses.extend(offsets.clone().min().map(|least| &first.with_constant(least.clone()) - &own));
            excesses.extend(offsets.max().map(|most| &own - &first.with_constant(most.clone())));
        }
        excesses
    }

    /// The truth of `form <= 0`, or of `form < 0`, if its range decides that.
    pub(super) fn truth_by_range(&self, form: &Form, is_strict: bool) -> Option<bool> {
        let is_met = |value: &Rational| value.is_negative() || (value.is_zero() && !is_strict);
        match self.range(form) {
            [_, Some(high)] if is_met(&high) => Some(true),
            [Some(low), _] if !is_met(&low) => Some(false),
            _ => None,
        }
    }
}
