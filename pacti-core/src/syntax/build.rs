//! Makes the nodes of an [`Expr`]: checks the sorts of their operands, folds constants, and keeps to the limits.

use super::eval::Division;
use super::{Comparison, Expr, Node, Reading, Span, SyntaxError, SyntaxErrorKind, Temporal};
use super::{MAX_CONSTANT_BITS, MAX_COPIES, MAX_POWER};
use crate::{Rational, Sort, Var};

type Built = Result<Expr, SyntaxError>;

/// Constants of up to this many bits are too cheap to count against [`MAX_CONSTANT_BITS`].
const FREE_BITS: usize = 4096;

/// Builds the nodes of one text, and keeps count of what it may still spend.
pub(super) struct Builder<'t> {
    text: &'t str,
    reading: Reading,
    bits_left: usize,
    pub(super) copies_left: usize,
    /// Whether some number that it has made may hold an `if`.
    pub(super) has_choice: bool,
    /// Whether it has met a comparison of two numbers, and whether it leaves those as they are.
    pub(super) has_compared_numbers: bool,
    pub(super) keeps_comparisons: bool,
}

/// A product that is being read: `coefficient * above / below`.
pub(super) struct Factors {
    coefficient: Option<Expr>,
    above: Vec<Expr>,
    below: Vec<Expr>,
}

impl Factors {
    pub(super) fn new() -> Self {
        Self { coefficient: None, above: Vec::new(), below: Vec::new() }
    }

    pub(super) fn finish(self, span: Span) -> Expr {
        let Self { coefficient, mut above, below } = self;
        let needed = |constant: &Expr| above.is_empty() || constant.constant() != Some(&Rational::ONE);
        if let Some(coefficient) = coefficient.filter(needed) {
            above.insert(0, coefficient);
        }
        let above = join(above, Node::Product, span.clone());
        let (Some(first), Some(last)) = (below.first(), below.last()) else { return above };
        let divisor = covering(&first.span, &last.span);
        Expr { node: Node::Ratio(Box::new(above), Box::new(join(below, Node::Product, divisor))), span }
    }
}

/// The only operand, or else the node of them all.
fn join(mut operands: Vec<Expr>, node: fn(Vec<Expr>) -> Node, span: Span) -> Expr {
    let node = if operands.len() == 1 { operands.remove(0).node } else { node(operands) };
    Expr { node, span }
}

fn bits(number: &Rational) -> usize {
    number.numerator().bits() + number.denominator().bits()
}

fn division_by_zero(span: Span) -> SyntaxError {
    SyntaxError::invalid(span, "division by zero")
}

/// `-operand`, which is a number.
pub(super) fn negative(operand: Expr, span: Span) -> Expr {
    let node = match operand.node {
        Node::Number(number) => Node::Number(-number),
        Node::Neg(inner) => inner.node,
        Node::Product(mut factors) if factors[0].constant().is_some() => {
            if let Node::Number(coefficient) = &mut factors[0].node {
                *coefficient = -&*coefficient;
            }
            Node::Product(factors)
        }
        _ => Node::Neg(Box::new(operand)),
    };
    Expr { node, span }
}

/// `|operand|`, which is a number.
pub(super) fn abs(operand: Expr, span: Span) -> Expr {
    let node = operand.constant().map(|number| Node::Number(number.abs()));
    Expr { node: node.unwrap_or_else(|| Node::Abs(Box::new(operand))), span }
}

/// The greatest or the least of some numbers.
pub(super) fn extreme(greatest: bool, operands: Vec<Expr>, span: Span) -> Expr {
    if operands.iter().all(|operand| operand.constant().is_some()) {
        let numbers = operands.iter().filter_map(Expr::constant);
        if let Some(number) = if greatest { numbers.max() } else { numbers.min() } {
            return Expr { node: Node::Number(number.clone()), span };
        }
    }
    join(operands, if greatest { Node::Max } else { Node::Min }, span)
}

/// `not operand`, which is a formula.
pub(super) fn not(operand: Expr, span: Span) -> Expr {
    let node = match operand.node {
        Node::Bool(truth) => Node::Bool(!truth),
        Node::Not(inner) => inner.node,
        _ => Node::Not(Box::new(operand)),
    };
    Expr { node, span }
}

/// The conjunction of formulas.
pub(super) fn and(operands: Vec<Expr>, span: Span) -> Expr {
    connect(operands, Node::And, true, span)
}

/// The disjunction of formulas.
pub(super) fn or(operands: Vec<Expr>, span: Span) -> Expr {
    connect(operands, Node::Or, false, span)
}

/// A constant operand that is `neutral` changes nothing, and the other constant decides the whole.
fn connect(mut operands: Vec<Expr>, node: fn(Vec<Expr>) -> Node, neutral: bool, span: Span) -> Expr {
    operands.retain(|operand| !matches!(operand.node, Node::Bool(truth) if truth == neutral));
    if operands.is_empty() {
        return Expr { node: Node::Bool(neutral), span };
    }
    if operands.iter().any(|operand| matches!(operand.node, Node::Bool(_))) {
        return Expr { node: Node::Bool(!neutral), span };
    }
    join(operands, node, span)
}

/// `premise => conclusion`, which are formulas.
pub(super) fn implies(premise: Expr, conclusion: Expr, span: Span) -> Expr {
    let node = match (&premise.node, &conclusion.node) {
        (Node::Bool(false), _) | (_, Node::Bool(true)) => Node::Bool(true),
        (Node::Bool(true), _) => conclusion.node,
        (_, Node::Bool(false)) => return not(premise, span),
        _ => Node::Implies(Box::new(premise), Box::new(conclusion)),
    };
    Expr { node, span }
}

impl<'t> Builder<'t> {
    pub(super) fn new(text: &'t str, reading: Reading) -> Self {
        // What is written out in full costs its writer as much as us, so it does not count.
        let written = text.len().saturating_mul(16);
        let bits_left = MAX_CONSTANT_BITS.saturating_add(written);
        Self {
            text,
            reading,
            bits_left,
            copies_left: MAX_COPIES,
            has_choice: false,
            has_compared_numbers: false,
            keeps_comparisons: false,
        }
    }

    pub(super) fn is_static(&self) -> bool {
        self.reading == Reading::Static
    }

    /// Whether logic on `operands` may be simplified, which can drop some of them. See [`Reading::OverTime`].
    pub(super) fn may_fold<'e>(&self, operands: impl IntoIterator<Item = &'e Expr>) -> bool {
        self.is_static() || operands.into_iter().all(|operand| matches!(operand.node, Node::Bool(_) | Node::Number(_)))
    }

    /// The conjunction of formulas, or else their disjunction.
    pub(super) fn connect(&self, is_conjunction: bool, operands: Vec<Expr>, span: Span) -> Expr {
        let node = if is_conjunction { Node::And } else { Node::Or };
        if self.may_fold(&operands) {
            connect(operands, node, is_conjunction, span)
        } else {
            join(operands, node, span)
        }
    }

    pub(super) fn not(&self, operand: Expr, span: Span) -> Expr {
        if self.may_fold([&operand]) { not(operand, span) } else { Expr { node: Node::Not(operand.into()), span } }
    }

    pub(super) fn implies(&self, premise: Expr, conclusion: Expr, span: Span) -> Expr {
        if self.may_fold([&premise, &conclusion]) {
            return implies(premise, conclusion, span);
        }
        Expr { node: Node::Implies(premise.into(), conclusion.into()), span }
    }

    /// The text at `span` in backticks, cut short if it is long.
    pub(super) fn quote(&self, span: &Span) -> String {
        let text = &self.text[span.clone()];
        match text.char_indices().nth(60) {
            Some((cut, _)) => format!("`{}…`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }

    /// `operand`, if it is a number.
    #[inline]
    pub(super) fn numeric(&self, operand: Expr) -> Built {
        if !operand.is_formula() || self.reading == Reading::Unsorted {
            return Ok(operand);
        }
        let message = format!("{} is true or false, but a number is needed here", self.quote(&operand.span));
        Err(SyntaxError::invalid(operand.span, message))
    }

    /// `operand`, if it is a formula.
    #[inline]
    pub(super) fn formula(&self, operand: Expr, advice: &str) -> Built {
        if operand.is_formula() || self.reading == Reading::Unsorted {
            return Ok(operand);
        }
        let message = format!("{} is a number, with no comparison; {advice}", self.quote(&operand.span));
        Err(SyntaxError::invalid(operand.span, message))
    }

    /// Counts a constant of this many bits against the limit.
    fn spend(&mut self, bits: usize, span: &Span) -> Result<(), SyntaxError> {
        if bits > FREE_BITS {
            self.bits_left = self.bits_left.checked_sub(bits).ok_or_else(|| {
                let message = format!(
                    "{} is too large: the constants that one constraint computes may have {MAX_CONSTANT_BITS} bits",
                    self.quote(span)
                );
                SyntaxError::new(SyntaxErrorKind::Limit, span.clone(), message)
            })?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn number(&mut self, number: Rational, span: Span) -> Built {
        self.spend(bits(&number), &span)?;
        Ok(Expr { node: Node::Number(number), span })
    }

    pub(super) fn sum(&mut self, terms: Vec<Expr>, span: Span) -> Built {
        if terms.iter().any(|term| term.constant().is_none()) {
            return Ok(Expr { node: Node::Sum(terms), span });
        }
        let mut total = Rational::ZERO;
        for term in terms.iter().filter_map(Expr::constant) {
            total = total + term;
            self.spend(bits(&total), &span)?;
        }
        Ok(Expr { node: Node::Number(total), span })
    }

    /// Multiplies `product` by `factor`, or divides it.
    pub(super) fn factor(&mut self, product: &mut Factors, factor: Expr, divide: bool) -> Result<(), SyntaxError> {
        let factor = self.numeric(factor)?;
        let Node::Number(number) = factor.node else {
            let side = if divide { &mut product.below } else { &mut product.above };
            if side.is_empty() {
                side.reserve_exact(2);
            }
            side.push(factor);
            return Ok(());
        };
        if divide && number.is_zero() {
            return Err(division_by_zero(factor.span));
        }
        let number = if divide { number.recip() } else { number };
        product.coefficient = Some(match product.coefficient.take() {
            Some(Expr { node: Node::Number(so_far), span }) => {
                self.number(so_far * number, covering(&span, &factor.span))?
            }
            _ => Expr { node: Node::Number(number), span: factor.span },
        });
        Ok(())
    }

    pub(super) fn power(&mut self, base: Expr, exponent: Expr) -> Built {
        let base = self.numeric(base)?;
        let exponent = self.numeric(exponent)?;
        let span = base.span.start..exponent.span.end;
        let Some(whole) = exponent.constant().filter(|number| number.is_integer()) else {
            let message = format!("an exponent must be a constant whole number, unlike {}", self.quote(&exponent.span));
            return Err(SyntaxError::invalid(exponent.span, message));
        };
        // An exponent that fits no `i32` counts as the largest there is, so that the limits below refuse it.
        let times = whole.numerator().to_i64().and_then(|word| i32::try_from(word).ok());
        let size = times.map_or(usize::MAX, |times| times.unsigned_abs() as usize);
        let times = times.unwrap_or(i32::MAX);
        let node = match base.constant() {
            Some(number) if number.is_zero() && whole.is_negative() => return Err(division_by_zero(span)),
            Some(number) => {
                // The size of the power is paid for before it is computed.
                self.spend((bits(number) - 1).max(1).saturating_mul(size), &span)?;
                Node::Number(number.pow(times))
            }
            None if times == 0 && self.is_static() => Node::Number(Rational::ONE),
            None if times == 1 => base.node,
            None if nested_power(&base).saturating_mul(size) <= MAX_POWER => Node::Power(Box::new(base), times),
            None => {
                let message = format!("a variable may be raised to a power of at most {MAX_POWER}");
                return Err(SyntaxError::new(SyntaxErrorKind::Limit, span, message));
            }
        };
        Ok(Expr { node, span })
    }

    /// `div(dividend, divisor)` or `mod(dividend, divisor)`.
    pub(super) fn divide(&self, wanted: Division, dividend: Expr, divisor: Expr, span: Span) -> Built {
        // `div(x, 1)` rounds any number down.
        let is_floor = wanted == Division::Quotient && divisor.constant() == Some(&Rational::ONE);
        let is_real = |operand: &&Expr| !is_whole_given(operand, &|var| var.sort() == Sort::Int);
        // What is whole depends on the units, as in `div(t, 1 s)`, so that waits until they are worked out.
        let must_wait = has_quantity(&dividend) || has_quantity(&divisor);
        if !is_floor
            && !must_wait
            && self.reading != Reading::Unsorted
            && let Some(real) = [&dividend, &divisor].into_iter().find(is_real)
        {
            let function = if wanted == Division::Remainder { "mod" } else { "div" };
            let real_text = self.quote(&real.span);
            let message = format!("`{function}` takes whole numbers and variables of sort `int`, unlike {real_text}");
            return Err(SyntaxError::invalid(real.span.clone(), message));
        }
        let node = match (dividend.constant(), divisor.constant()) {
            (_, Some(number)) if number.is_zero() => return Err(division_by_zero(divisor.span)),
            (Some(dividend), Some(divisor)) => Node::Number(wanted.of(dividend, divisor)),
            _ if wanted == Division::Remainder => Node::Mod(Box::new(dividend), Box::new(divisor)),
            _ => Node::Div(Box::new(dividend), Box::new(divisor)),
        };
        Ok(Expr { node, span })
    }

    pub(super) fn compare(&mut self, left: Expr, comparison: Comparison, right: Expr) -> Built {
        let span = covering(&left.span, &right.span);
        if left.is_formula() && right.is_formula() {
            match comparison {
                Comparison::Equal => return self.equivalent(left, right, span),
                Comparison::Unequal => return self.equivalent(left, not(right, span.clone()), span),
                _ => {}
            }
        }
        let left = self.numeric(left)?;
        let right = self.numeric(right)?;
        let node = match (left.constant(), right.constant()) {
            (Some(left), Some(right)) if !self.keeps_comparisons => {
                self.has_compared_numbers = true;
                Node::Bool(comparison.accepts(left.cmp(right)))
            }
            _ if self.has_choice && self.is_static() => return self.compare_by_cases([left, right], comparison, &span),
            _ => Node::Compare(Box::new(left), comparison, Box::new(right)),
        };
        Ok(Expr { node, span })
    }

    /// Each formula implies the other. That copies both, so nesting it doubles the size each time.
    pub(super) fn equivalent(&mut self, left: Expr, right: Expr, span: Span) -> Built {
        if !self.may_fold([&left, &right]) {
            return Ok(Expr { node: Node::Iff(left.into(), right.into()), span });
        }
        self.copies_left = self.copies_left.checked_sub(size(&left) + size(&right)).ok_or_else(|| {
            let message = format!("`=` and `!=` between conditions may expand to at most {MAX_COPIES} operations");
            SyntaxError::new(SyntaxErrorKind::Limit, span.clone(), message)
        })?;
        let forward = implies(left.clone(), right.clone(), span.clone());
        Ok(and(vec![forward, implies(right, left, span.clone())], span))
    }
}

fn has_quantity(expr: &Expr) -> bool {
    matches!(expr.node, Node::Quantity(_)) || expr.operands().any(has_quantity)
}

pub(super) fn size(expr: &Expr) -> usize {
    1 + expr.operands().map(size).sum::<usize>()
}

/// The greatest product of the exponents on a path from `expr` down to a variable.
fn nested_power(expr: &Expr) -> usize {
    let own = if let Node::Power(_, times) = expr.node { times.unsigned_abs() as usize } else { 1 };
    own * expr.operands().map(nested_power).max().unwrap_or(1)
}

/// Whether the form of `number` shows that it is always whole, given which variables are.
pub(crate) fn is_whole_given(number: &Expr, is_whole: &dyn Fn(&Var) -> bool) -> bool {
    match &number.node {
        Node::Number(number) => number.is_integer(),
        Node::Quantity(quantity) => quantity.number.is_integer(),
        Node::Var(var) => is_whole(var),
        Node::Mod(..) | Node::Div(..) => true,
        Node::Ratio(..) | Node::Power(_, ..0) => false,
        Node::If(operands) => operands[1..].iter().all(|branch| is_whole_given(branch, is_whole)),
        Node::Time(function, _) if !matches!(function, Temporal::Delay(_)) => false,
        _ => number.operands().all(|operand| is_whole_given(operand, is_whole)),
    }
}

/// The stretch of text that has both. Operands need not be in the order of the text: `x = c ± d` has `c - d <= x`.
pub(super) fn covering(one: &Span, other: &Span) -> Span {
    one.start.min(other.start)..one.end.max(other.end)
}
