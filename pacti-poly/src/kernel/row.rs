//! One constraint over numbered columns.

use std::hash::Hasher;

use pacti_core::Rational;
use pacti_core::number::Integer;
use rustc_hash::FxHasher;
use smallvec::SmallVec;

use crate::Relation;

pub(crate) type Column = u32;

/// Nonzero coefficients, in order of column.
pub(crate) type Entries = SmallVec<[(Column, Integer); 3]>;

/// `entries · x  relation  bound`, where the entries have no common factor.
///
/// The bound is a fraction of its own, so a long constant does not lengthen the coefficients, and
/// parallel rows have equal entries.
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) entries: Entries,
    pub(crate) bound: Rational,
    pub(crate) relation: Relation,
}

/// Written out, because a small vector clones through an iterator, at twice the cost.
impl Clone for Row {
    fn clone(&self) -> Self {
        let mut entries = Entries::with_capacity(self.entries.len());
        self.entries.iter().for_each(|entry| entries.push(entry.clone()));
        Self { entries, bound: self.bound.clone(), relation: self.relation }
    }
}

/// Divides the coefficients by their greatest common divisor, and returns it; one if there are none.
pub(crate) fn make_primitive<K>(entries: &mut [(K, Integer)]) -> Integer {
    // Starting from the shortest makes every later gcd cheap.
    let size = |value: &Integer| value.to_i64().map_or(u64::MAX, i64::unsigned_abs);
    if entries.iter().any(|(_, value)| size(value) == 1) {
        return Integer::ONE;
    }
    let Some((_, shortest)) = entries.iter().min_by_key(|(_, value)| size(value)) else { return Integer::ONE };
    let mut common = shortest.abs();
    for (_, value) in entries.iter() {
        if common.is_one() {
            return common;
        }
        // A factor that is shared at all is usually shared by all, and a remainder is cheaper than a gcd.
        let rest = value % &common;
        if !rest.is_zero() {
            common = common.gcd(&rest);
        }
    }
    if !common.is_one() {
        entries.iter_mut().for_each(|(_, value)| *value = &*value / &common);
    }
    common
}

/// `a*left + b*right`, without the entries that cancel.
pub(super) fn weighted_sum(
    a: &Integer,
    mut left: &[(Column, Integer)],
    b: &Integer,
    mut right: &[(Column, Integer)],
) -> Entries {
    let mut sum = Entries::with_capacity((left.len() + right.len()).saturating_sub(2));
    // Both lists are in order of column, so this is a merge.
    loop {
        let (column, value) = match (left, right) {
            ([(i, x), more_left @ ..], [(j, y), more_right @ ..]) if i == j => {
                left = more_left;
                right = more_right;
                (*i, Integer::combine(a, x, b, y))
            }
            ([(i, x), more @ ..], _) if right.first().is_none_or(|(j, _)| i < j) => {
                left = more;
                (*i, a * x)
            }
            (_, [(j, y), more @ ..]) => {
                right = more;
                (*j, b * y)
            }
            _ => return sum,
        };
        if !value.is_zero() {
            sum.push((column, value));
        }
    }
}

pub(super) fn coefficient(entries: &[(Column, Integer)], column: Column) -> Option<&Integer> {
    entries.binary_search_by_key(&column, |&(at, _)| at).ok().map(|at| &entries[at].1)
}

/// Factors `(a, b)`, with `a` positive and no common divisor, such that `a*own + b*other` is zero.
pub(super) fn cancelling(own: &Integer, other: &Integer) -> (Integer, Integer) {
    let common = own.gcd(other);
    let (a, b) = if common.is_one() { (other.clone(), own.clone()) } else { (other / &common, own / &common) };
    if a.is_negative() { (-a, b) } else { (a, -b) }
}

impl Row {
    pub(crate) fn get(&self, column: Column) -> Option<&Integer> {
        coefficient(&self.entries, column)
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = Column> + Clone {
        self.entries.iter().map(|&(column, _)| column)
    }

    pub(crate) fn is_equation(&self) -> bool {
        self.relation == Relation::Equal
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.relation == Relation::Less
    }

    /// Whether a row with no entries holds.
    pub(crate) fn truth(&self) -> Option<bool> {
        self.entries.is_empty().then(|| self.relation.allows_slack(&self.bound))
    }

    /// The row with both sides negated, under `relation`.
    pub(crate) fn flipped(&self, relation: Relation) -> Self {
        Self {
            entries: self.entries.iter().map(|(column, value)| (*column, -value)).collect(),
            bound: -&self.bound,
            relation,
        }
    }

    /// The inequality that holds exactly when this one does not.
    pub(crate) fn negated(&self) -> Self {
        self.flipped(if self.is_strict() { Relation::AtMost } else { Relation::Less })
    }

    /// This as one or two inequalities.
    pub(crate) fn into_halves(self) -> impl Iterator<Item = Self> {
        let lower = self.is_equation().then(|| self.flipped(Relation::AtMost));
        let relation = if self.is_equation() { Relation::AtMost } else { self.relation };
        std::iter::once(Self { relation, ..self }).chain(lower)
    }

    /// The consequence of this and `other` in which `column` cancels. Both must mention it, and with
    /// opposite signs unless `other` is an equation.
    pub(crate) fn cancel(&self, other: &Self, column: Column) -> Self {
        let Some(own) = self.get(column) else { return self.clone() };
        let Some(theirs) = other.get(column) else { return self.clone() };
        let (a, b) = cancelling(own, theirs);
        debug_assert!(b.is_positive() || other.is_equation());
        let mut entries = weighted_sum(&a, &self.entries, &b, &other.entries);
        let common = make_primitive(&mut entries);
        let bound = Rational::combine(&a, &self.bound, &b, &other.bound, &common);
        // Relations are ordered so that a sum has the greater: it is strict if either is, and an equation if both are.
        Self { entries, bound, relation: self.relation.max(other.relation) }
    }

    /// Whether the first coefficient is negative, so that the row bounds its direction from below.
    pub(super) fn is_flipped(&self) -> bool {
        self.entries.first().is_some_and(|(_, value)| value.is_negative())
    }

    /// A hash that parallel and opposite rows share.
    pub(super) fn direction(&self) -> u64 {
        let mut hasher = FxHasher::default();
        let flipped = self.is_flipped();
        for (column, value) in &self.entries {
            hasher.write_u32(2 * column + u32::from(value.is_negative() != flipped));
            match value.to_i64() {
                Some(word) => hasher.write_u64(word.unsigned_abs()),
                None => hasher.write_u64(value.to_f64().abs().to_bits()),
            }
        }
        hasher.finish()
    }

    pub(super) fn is_parallel_to(&self, other: &Self) -> bool {
        if self.is_flipped() == other.is_flipped() {
            return self.entries == other.entries;
        }
        self.entries.len() == other.entries.len()
            && self.entries.iter().zip(&other.entries).all(|(own, theirs)| {
                own.0 == theirs.0
                    && match (own.1.to_i64(), theirs.1.to_i64()) {
                        (Some(a), Some(b)) => a == -b,
                        _ => own.1 == -&theirs.1,
                    }
            })
    }

    /// The bound less the left side, at `point`.
    pub(crate) fn slack(&self, point: &[Rational]) -> Rational {
        let used = self.entries.iter().filter(|(column, _)| !point[*column as usize].is_zero());
        used.fold(self.bound.clone(), |slack, (column, value)| {
            Rational::combine(&Integer::ONE, &slack, &-value, &point[*column as usize], &Integer::ONE)
        })
    }

    pub(crate) fn holds(&self, point: &[Rational]) -> bool {
        self.relation.allows_slack(&self.slack(point))
    }
}
