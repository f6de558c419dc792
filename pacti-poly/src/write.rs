//! Terms as an engineer writes them: `y <= 2*x + 1`, `3*a + 5*b <= 80`, `0 <= x <= 5`.

use pacti_core::number::Integer;
use pacti_core::syntax::Expr;
use pacti_core::{Rational, Term, Var};
use rustc_hash::FxHashMap;

use crate::{Linear, Relation};

/// Whole coefficients up to this size read better than the fractions that dividing would give.
const SMALL: i64 = 99;

/// The variables to solve for. Of several in one term, the one that is listed last is taken.
pub(crate) enum Subjects<'a> {
    Few(&'a [Var]),
    Many(FxHashMap<&'a Var, usize>),
}

impl<'a> Subjects<'a> {
    pub(crate) fn new(vars: &'a [Var]) -> Self {
        if vars.len() <= 8 { Self::Few(vars) } else { Self::Many(vars.iter().zip(0..).collect()) }
    }

    fn rank(&self, var: &Var) -> Option<usize> {
        match self {
            Self::Few(vars) => vars.iter().position(|subject| subject == var),
            Self::Many(ranks) => ranks.get(var).copied(),
        }
    }

    /// The position in `term` of its leading subject.
    fn lead(&self, term: &Linear) -> Option<usize> {
        term.vars().enumerate().filter_map(|(at, var)| Some((self.rank(var)?, at))).max().map(|(_, at)| at)
    }
}

/// One over the size of `value`, if that is a decimal that ends.
fn decimal_reciprocal(value: &Integer) -> Option<Rational> {
    let reciprocal = Rational::from(value.abs()).recip();
    reciprocal.decimal_places().map(|_| reciprocal)
}

fn is_small(term: &Linear) -> bool {
    term.whole_coefficients().iter().all(|(_, value)| value.to_i64().is_some_and(|word| word.abs() <= SMALL))
}

/// The position of the variable that a term with no subject reads best with in front: one whose
/// coefficient can be one while the others stay decimals.
fn natural_lead(term: &Linear) -> usize {
    let whole = term.whole_coefficients();
    let decimal = (0..whole.len()).filter(|&at| !is_small(term) && decimal_reciprocal(&whole[at].1).is_some());
    decimal.min_by_key(|&at| std::cmp::Reverse(whole[at].1.abs())).unwrap_or(0)
}

/// The factor for a derived term in which the coefficient at `lead` is one, or else between one and ten.
fn scale_for(term: &Linear, lead: usize) -> Rational {
    let Some((_, value)) = term.whole_coefficients().get(lead) else { return Rational::ONE };
    decimal_reciprocal(value).unwrap_or_else(|| match is_small(term) {
        true => Rational::ONE,
        false => Rational::from_decimal(1, -Rational::from(value.clone()).magnitude()),
    })
}

/// The factor for a derived term with no subject.
pub(crate) fn natural_scale(term: &Linear) -> Rational {
    if is_small(term) { Rational::ONE } else { scale_for(term, natural_lead(term)) }
}

/// Where each part of a term goes.
pub(crate) struct Layout<'a> {
    term: &'a Linear,
    /// The position of the variable that comes first.
    pub(crate) lead: usize,
    /// Whether that variable stands alone on the left.
    solved: bool,
    /// The factor for every number, with the sign that makes the leading coefficient positive.
    pub(crate) scale: Rational,
    /// The size of the scale as digits and places, which spares exact text a division for each number.
    decimal: Option<(Integer, u32)>,
    /// Whether long numbers are cut.
    readable: bool,
}

impl<'a> Layout<'a> {
    /// The layout of a term that has variables.
    pub(crate) fn new(term: &'a Linear, subjects: &Subjects, readable: bool) -> Self {
        let whole = term.whole_coefficients();
        let subject = if whole.len() == 1 { Some(0) } else { subjects.lead(term) };
        let lead = subject.unwrap_or_else(|| natural_lead(term));
        // Subjects are solved for, unless they are all there is and share a budget: `3*a + 5*b <= 80`.
        let is_budget = || {
            let is_share = |(var, value): &(Var, Integer)| {
                subjects.rank(var).is_some() && value.is_negative() == whole[0].1.is_negative()
            };
            whole.len() > 1 && whole.iter().all(is_share)
        };
        let solved = subject.is_some() && !is_budget();
        // A written term keeps its scale, except that a bound on one variable is solved for it. A derived term
        // has none, and gets the one that gives the shortest numbers.
        let scale = match term.unit() {
            Some(unit) if *unit == Rational::ONE => Rational::ONE,
            Some(_) if whole.len() == 1 && (readable || term.bound().decimal_places().is_some()) => Rational::ONE,
            Some(unit) => unit.clone(),
            None if is_small(term) && !solved => Rational::ONE,
            None if readable && !is_small(term) => Rational::from(whole[lead].1.abs()).recip(),
            None => scale_for(term, lead),
        };
        let decimal = if readable { None } else { scale.to_decimal() };
        let scale = if whole[lead].1.is_negative() { -scale } else { scale };
        Self { term, lead, solved, scale, decimal, readable }
    }

    /// In a term that is not solved for one variable, `a - b <= 0` is written `a <= b`.
    fn is_on_left(&self, at: usize) -> bool {
        match self.solved {
            true => at == self.lead,
            false => {
                !self.term.bound().is_zero()
                    || self.term.whole_coefficients()[at].1.is_negative() == self.scale.is_negative()
            }
        }
    }

    /// Appends the size of `value` times the scale.
    fn number(&self, value: &Rational, is_factor: bool, out: &mut String) {
        if let Some((scale, places)) = &self.decimal {
            let scaled = if scale.is_one() { value.to_decimal() } else { (value * scale).to_decimal() };
            if let Some((digits, more)) = scaled {
                return digits.abs().write_decimal(places + more, out);
            }
        }
        let size = (value * &self.scale).abs();
        let text = if self.readable { size.readable() } else { size.to_string() };
        let bracket = text.contains('/') && (is_factor || !self.readable);
        out.extend([if bracket { "(" } else { "" }, &text, if bracket { ")" } else { "" }]);
    }

    /// Appends the sign of an addend to the side of the term that starts at `start`.
    fn sign(negative: bool, start: usize, out: &mut String) {
        match (out.len() == start, negative) {
            (true, false) => {}
            (true, true) => out.push('-'),
            (false, false) => out.push_str(" + "),
            (false, true) => out.push_str(" - "),
        }
    }

    /// Appends one addend to the side that starts at `start`. It changes sign if it has `moved` to the right.
    fn multiple(&self, (var, value): &(Var, Integer), moved: bool, start: usize, out: &mut String) {
        Self::sign(value.is_negative() ^ self.scale.is_negative() ^ moved, start, out);
        let size = value.abs();
        if size != *self.scale.denominator() || !self.scale.numerator().abs().is_one() {
            self.number(&size.into(), true, out);
            out.push('*');
        }
        out.push_str(var.name());
    }

    fn constant(&self, start: usize, out: &mut String) {
        let bound = self.term.bound();
        Self::sign(!bound.is_zero() && bound.is_negative() != self.scale.is_negative(), start, out);
        self.number(bound, false, out);
    }

    fn left(&self, out: &mut String) {
        let whole = self.term.whole_coefficients();
        let start = out.len();
        self.multiple(&whole[self.lead], false, start, out);
        for at in (0..whole.len()).filter(|&at| at != self.lead && self.is_on_left(at)) {
            self.multiple(&whole[at], false, start, out);
        }
    }

    /// What is added comes first. The constant comes last, unless it is all that is added: `5 - x`.
    fn right(&self, out: &mut String) {
        let whole = self.term.whole_coefficients();
        let bound = self.term.bound();
        let start = out.len();
        let variables = |added: bool, out: &mut String| {
            for (at, entry) in whole.iter().enumerate() {
                if (entry.1.is_negative() != self.scale.is_negative()) == added && !self.is_on_left(at) {
                    self.multiple(entry, true, start, out);
                }
            }
        };
        variables(true, out);
        let leads = out.len() == start && !bound.is_zero() && bound.is_negative() == self.scale.is_negative();
        if leads {
            self.constant(start, out);
        }
        variables(false, out);
        if !leads && (!bound.is_zero() || out.len() == start) {
            self.constant(start, out);
        }
    }

    fn comparison(&self, mirrored: bool) -> &'static str {
        match (self.term.relation(), self.scale.is_negative() != mirrored) {
            (Relation::Equal, _) => " = ",
            (Relation::AtMost, false) => " <= ",
            (Relation::AtMost, true) => " >= ",
            (Relation::Less, false) => " < ",
            (Relation::Less, true) => " > ",
        }
    }

    fn line(&self) -> String {
        let mut line = String::with_capacity(32 * self.term.whole_coefficients().len() + 16);
        self.left(&mut line);
        line.push_str(self.comparison(false));
        self.right(&mut line);
        line
    }
}

/// The text of a term that compares no numbers: `true`, `false`, `on` or `not on`.
fn truth(term: &Linear) -> Option<String> {
    if let Some(flag) = term.as_flag() {
        return Some(flag.to_text());
    }
    term.whole_coefficients().is_empty().then(|| term.relation().allows_slack(term.bound()).to_string())
}

pub(crate) fn exact(term: &Linear, subjects: &Subjects) -> String {
    truth(term).unwrap_or_else(|| Layout::new(term, subjects, false).line())
}

/// The term as a tree, in the scale of its [`exact`] text.
pub(crate) fn tree(term: &Linear, subjects: &Subjects) -> Expr {
    if term.vars().next().is_none() || term.is_flag() {
        return term.into();
    }
    let scale = Layout::new(term, subjects, false).scale.abs();
    (&Linear::normal(
        term.whole_coefficients().iter().cloned().collect(),
        term.relation(),
        term.bound().clone(),
        Some(scale),
    ))
        .into()
}

/// The terms for a person, with a lower and an upper bound on the same thing joined in one line.
pub(crate) fn readable(terms: &[Linear], subjects: &Subjects, keeps_digits: bool) -> Vec<String> {
    let mut lines: Vec<String> = Vec::with_capacity(terms.len());
    // The bounds that wait for a partner, with their lines: by left side, by variables, and by whether they are lower.
    let mut unpaired: FxHashMap<(String, Vec<&Var>, bool), (usize, Layout)> = FxHashMap::default();
    for term in terms {
        if let Some(line) = truth(term) {
            lines.push(line);
            continue;
        }
        let layout = Layout { readable: !keeps_digits, ..Layout::new(term, subjects, true) };
        if term.relation() == Relation::Equal || terms.len() == 1 {
            lines.push(layout.line());
            continue;
        }
        let mut left = String::new();
        layout.left(&mut left);
        let is_lower = layout.scale.is_negative();
        let mut key = (left, term.vars().collect(), !is_lower);
        if let Some((at, other)) = unpaired.remove(&key) {
            let (lower, upper) = if is_lower { (&layout, &other) } else { (&other, &layout) };
            let line = &mut lines[at];
            line.clear();
            lower.right(line);
            line.extend([lower.comparison(true), &key.0, upper.comparison(false)]);
            upper.right(line);
        } else {
            key.2 = is_lower;
            lines.push(layout.line());
            unpaired.entry(key).or_insert((lines.len() - 1, layout));
        }
    }
    lines
}
