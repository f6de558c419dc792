//! Precedence climbing. Operators of one level are gathered in a loop, so only nesting recurses.

mod entry;
mod errors;
mod meaning;
mod quantity;
mod repeat;
#[cfg(test)]
mod tests;

pub(super) use entry::constant;
pub use entry::{evaluate, parse_constraint, parse_expression, parse_measured};
pub(crate) use entry::{parse_any, parse_definition, parse_to_write_out, parse_unchecked};
pub use repeat::{Repeat, expand_name, has_index, parse_clauses, parse_each, repeats};

use super::build::{self, Builder, Factors};
use super::eval::Division;
use super::lexer::{Token, number_value, token_at};
use super::{
    Comparison, Expr, MAX_NESTING, MAX_REPEATS, Node, Reading, Scope, Span, SyntaxError, SyntaxErrorKind, temporal,
    unknown,
};
use crate::Modes;
use crate::number::NumberError;

type Parsed = Result<Expr, SyntaxError>;

const FUNCTIONS: [&str; 10] = ["abs", "min", "max", "mod", "div", "if", "sum", "any", "all", "count"];
const COMPARE_IT: &str = "a constraint needs one, such as `<=` or `=`";

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implies,
    Or,
    And,
    Compare,
    Sum,
    Product,
    Power,
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a Scope<'a>,
    /// The next token, which is at `span`.
    token: Token,
    span: Span,
    /// The last token taken, which is `End` before the first.
    previous: Token,
    previous_span: Span,
    /// How many calls of [`deeper`](Self::deeper) are under way. Its limit keeps the stack from overflowing.
    nesting: usize,
    /// Whether the innermost open bracket is a `|`, so that the next `|` after an operand closes it.
    in_bars: bool,
    /// Whether an exponent is being read, so that the unit in `2^-8 V` is left for the whole power.
    in_exponent: bool,
    /// Whether a unit's symbol may follow a number with no brackets.
    takes_symbols: bool,
    /// Whether it has met a unit or a mode, so that its tree is not yet bare.
    is_labelled: bool,
    /// The modes of the left side, while the right side of a comparison is read.
    compared_modes: Option<Modes>,
    /// Whether the text has the word `for` at all, which spares most of it a search for one.
    may_repeat: bool,
    /// The index of each `for` that is under way, with its value.
    indices: Vec<(&'a str, i64)>,
    turns_left: usize,
    /// What the unknowns must meet for the constraint that is being read to be legal with their values put in.
    legal_if: Vec<Expr>,
    build: Builder<'a>,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, scope: &'a Scope<'a>) -> Result<Self, SyntaxError> {
        let (token, span) = token_at(text, 0)?;
        Ok(Self {
            text,
            scope,
            token,
            span,
            previous: Token::End,
            previous_span: 0..0,
            nesting: 0,
            in_bars: false,
            in_exponent: false,
            takes_symbols: scope.has_units(),
            is_labelled: false,
            compared_modes: None,
            may_repeat: text.contains("for"),
            indices: Vec::new(),
            turns_left: MAX_REPEATS,
            legal_if: Vec::new(),
            build: Builder::new(text, scope.reading),
        })
    }

    /// The whole text as one expression, with its units and modes not yet checked.
    fn whole(&mut self) -> Parsed {
        let expr = self.expression(Level::Implies)?;
        self.finish().map(|()| expr)
    }

    fn finish(&self) -> Result<(), SyntaxError> {
        if self.token == Token::End { Ok(()) } else { Err(self.unexpected()) }
    }

    fn must_measure(&self) -> bool {
        self.is_labelled && self.scope.reading != Reading::Unsorted
    }

    /// `tree` as a bare condition.
    fn bare_formula(&mut self, tree: Expr) -> Parsed {
        let tree = self.build.formula(tree, COMPARE_IT)?;
        let tree = if self.must_measure() { self.measure().formula(tree)? } else { tree };
        Ok(if self.scope.unknowns().is_empty() { tree } else { self.where_legal(tree) })
    }

    /// `constraint`, made false for the values of the unknowns at which it would be refused. Whether it is then assumed
    /// or guaranteed, those values are no solutions.
    fn where_legal(&mut self, constraint: Expr) -> Expr {
        let mut conjuncts = std::mem::take(&mut self.legal_if);
        unknown::add_nonzero_divisors(&constraint, self.scope.unknowns(), &mut conjuncts);
        let span = constraint.span.clone();
        conjuncts.push(constraint);
        self.build.connect(true, conjuncts, span)
    }

    /// `tree` as a plain constant, if it is one such as `deadline/period`, whose units cancel.
    fn counted(&mut self, tree: Expr) -> Parsed {
        if !self.is_labelled || tree.is_formula() || !tree.is_labelled() {
            return Ok(tree);
        }
        let count = self.measure().plain_constant(tree.clone())?;
        Ok(Expr { node: count.map_or(tree.node, Node::Number), span: tree.span })
    }

    /// Goes on from the byte `at`.
    fn seek(&mut self, at: usize) -> Result<(), SyntaxError> {
        (self.token, self.span) = token_at(self.text, at)?;
        self.previous = Token::End;
        self.previous_span = at..at;
        Ok(())
    }

    /// Takes the next token, and returns where it was.
    #[inline]
    fn advance(&mut self) -> Result<Span, SyntaxError> {
        let (token, span) = token_at(self.text, self.span.end)?;
        self.previous = std::mem::replace(&mut self.token, token);
        self.previous_span = std::mem::replace(&mut self.span, span);
        Ok(self.previous_span.clone())
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: usize) -> Span {
        start..self.previous_span.end
    }

    /// The longest expression ahead whose operators bind at least as tightly as `loosest`.
    fn expression(&mut self, loosest: Level) -> Parsed {
        let mut left = self.operand()?;
        while let Some(level) = self.operator().filter(|level| *level >= loosest) {
            let continue_from = match level {
                Level::Implies => Self::implication,
                Level::Or | Level::And => Self::connective,
                Level::Compare => Self::chain,
                Level::Sum => Self::sum,
                Level::Product => Self::product,
                Level::Power => Self::power,
            };
            left = continue_from(self, left)?;
        }
        Ok(left)
    }

    /// An expression one level further in.
    fn nested(&mut self, loosest: Level, in_bars: bool) -> Parsed {
        let was_in_bars = std::mem::replace(&mut self.in_bars, in_bars);
        let was_in_exponent = self.in_exponent;
        // A sign carries an exponent on, and a bracket starts afresh.
        self.in_exponent &= loosest == Level::Power;
        let inner = self.deeper(|parser| parser.expression(loosest));
        self.in_bars = was_in_bars;
        self.in_exponent = was_in_exponent;
        inner
    }

    /// Does `work`, which recurses.
    fn deeper<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R, SyntaxError>) -> Result<R, SyntaxError> {
        if self.nesting == MAX_NESTING {
            let message = format!("an expression may be nested at most {MAX_NESTING} deep");
            return Err(SyntaxError::new(SyntaxErrorKind::Limit, self.previous_span.clone(), message));
        }
        self.nesting += 1;
        let inner = work(self);
        self.nesting -= 1;
        inner
    }

    /// The level of the operator ahead, which may be the unwritten one of `2x`.
    #[inline]
    fn operator(&self) -> Option<Level> {
        // `2x` and `(a)(b)` are products. `x y` is not, since it is more likely a slip.
        let after_coefficient = matches!(self.previous, Token::Number | Token::Close);
        Some(match self.token {
            Token::Implies => Level::Implies,
            Token::Or => Level::Or,
            Token::And => Level::And,
            Token::Compare(_) => Level::Compare,
            Token::Plus | Token::Minus => Level::Sum,
            Token::Times | Token::Over => Level::Product,
            Token::Name if after_coefficient && !self.at_clause() => Level::Product,
            Token::Indexed | Token::Open if after_coefficient => Level::Product,
            Token::Bar if after_coefficient && !self.in_bars && !self.at_double_bar() => Level::Product,
            Token::Caret => Level::Power,
            _ => return None,
        })
    }

    /// Whether the `||` that other languages use for `or` is ahead.
    fn at_double_bar(&self) -> bool {
        self.text[self.span.start..].starts_with("|| ")
    }

    fn implication(&mut self, premise: Expr) -> Parsed {
        const ADVICE: &str = "`=>` means \"implies\", and \"at least\" is `>=`";
        let premise = self.build.formula(premise, ADVICE)?;
        self.advance()?;
        // Reading the conclusion at this same level makes `a => b => c` group to the right.
        let conclusion = self.nested(Level::Implies, self.in_bars)?;
        let span = self.since(premise.span.start);
        Ok(self.build.implies(premise, self.build.formula(conclusion, ADVICE)?, span))
    }

    /// A run of `and`s, or a run of `or`s.
    fn connective(&mut self, first: Expr) -> Parsed {
        let word = self.token;
        let start = first.span.start;
        let mut operands = vec![self.build.formula(first, COMPARE_IT)?];
        while self.token == word {
            self.advance()?;
            let operand = self.expression(if word == Token::Or { Level::And } else { Level::Compare })?;
            operands.push(self.build.formula(operand, COMPARE_IT)?);
        }
        let span = self.since(start);
        Ok(self.build.connect(word == Token::And, operands, span))
    }

    /// One comparison, or a chain such as `0 <= x < 1`, which means all of its links.
    fn chain(&mut self, mut left: Expr) -> Parsed {
        let start = left.span.start;
        let mut links = Vec::new();
        let mut rises = false;
        let mut falls = false;
        let mut differs = false;
        while let Token::Compare(comparison) = self.token {
            rises |= matches!(comparison, Comparison::Less | Comparison::AtMost);
            falls |= matches!(comparison, Comparison::Greater | Comparison::AtLeast);
            differs |= comparison == Comparison::Unequal;
            if (rises && falls) || (differs && !links.is_empty()) {
                let fault = if differs { "include `!=`" } else { "change direction" };
                let message = format!("a chain of comparisons cannot {fault}; write two, joined by `and`");
                return Err(SyntaxError::invalid(self.span.clone(), message));
            }
            self.advance()?;
            let right = self.right_side(&left)?;
            if self.token == Token::PlusMinus && comparison == Comparison::Equal && links.is_empty() {
                return self.band(left, right);
            }
            if !matches!(self.token, Token::Compare(_)) {
                let last = self.build.compare(left, comparison, right)?;
                if links.is_empty() {
                    return Ok(last);
                }
                links.push(last);
                break;
            }
            // `a = b = c` of conditions has two common readings, so only numbers make chains.
            let right = self.build.numeric(right)?;
            links.push(self.build.compare(left, comparison, right.clone())?);
            left = right;
        }
        Ok(self.build.connect(true, links, self.since(start)))
    }

    /// What `left` is compared with.
    #[inline]
    fn right_side(&mut self, left: &Expr) -> Parsed {
        if !self.is_labelled {
            return self.expression(Level::Sum);
        }
        let outside = std::mem::replace(&mut self.compared_modes, left.modes().cloned());
        let right = self.expression(Level::Sum);
        self.compared_modes = outside;
        right
    }

    fn sum(&mut self, first: Expr) -> Parsed {
        let start = first.span.start;
        let mut terms = Vec::with_capacity(4);
        terms.push(self.build.numeric(first)?);
        while let sign @ (Token::Plus | Token::Minus) = self.token {
            let at = self.advance()?.start;
            let term = self.expression(Level::Product)?;
            let term = self.build.numeric(term)?;
            terms.push(if sign == Token::Minus { build::negative(term, self.since(at)) } else { term });
        }
        self.build.sum(terms, self.since(start))
    }

    fn product(&mut self, first: Expr) -> Parsed {
        let start = first.span.start;
        let mut product = Factors::new();
        let mut is_divisor = false;
        self.build.factor(&mut product, first, false)?;
        while self.operator() == Some(Level::Product) {
            if matches!(self.token, Token::Times | Token::Over) {
                is_divisor = self.token == Token::Over;
                self.advance()?;
            } else if is_divisor {
                // People read `1/2x` both as `x/2` and as `1/(2x)`.
                return Err(self.ambiguous(start, "divisor"));
            }
            let factor = self.expression(Level::Power)?;
            self.build.factor(&mut product, factor, is_divisor)?;
        }
        Ok(product.finish(self.since(start)))
    }

    fn power(&mut self, base: Expr) -> Parsed {
        self.advance()?;
        let was_in_exponent = std::mem::replace(&mut self.in_exponent, true);
        let exponent = self.nested(Level::Power, self.in_bars)?;
        self.in_exponent = was_in_exponent;
        let exponent = self.counted(exponent)?;
        if base.constant().is_some() && self.unit_ahead()?.is_some() {
            let power = self.build.power(base, exponent)?;
            return self.with_unit(power);
        }
        // People read `2^3x` both as `8x` and as `2^(3x)`.
        if self.operator() == Some(Level::Product) && !matches!(self.token, Token::Times | Token::Over) {
            return Err(self.ambiguous(base.span.start, "exponent"));
        }
        self.build.power(base, exponent)
    }

    fn operand(&mut self) -> Parsed {
        match self.token {
            Token::Number => self.number(),
            Token::Name => self.name(),
            Token::Indexed => self.element(),
            Token::Bool(truth) => Ok(Expr { node: Node::Bool(truth), span: self.advance()? }),
            Token::Plus | Token::Minus | Token::Not => self.prefixed(),
            Token::Open | Token::Bar => self.bracketed(),
            _ => Err(self.missing_operand()),
        }
    }

    fn prefixed(&mut self) -> Parsed {
        let prefix = self.token;
        let start = self.advance()?.start;
        // `not x < 1` negates the comparison, and `-x^2` the power.
        let operand = self.nested(if prefix == Token::Not { Level::Compare } else { Level::Power }, self.in_bars)?;
        let span = self.since(start);
        Ok(match prefix {
            Token::Not => self.build.not(self.build.formula(operand, COMPARE_IT)?, span),
            Token::Minus => self.negative(operand, span)?,
            _ => Expr { span, ..self.build.numeric(operand)? },
        })
    }

    /// `-operand`. The sign of `-20 degC` is part of its number, and does not negate the temperature `20 degC`.
    fn negative(&self, mut operand: Expr, span: Span) -> Parsed {
        if let Node::Quantity(quantity) = &mut operand.node
            && self.previous != Token::Close
            && matches!(token_at(self.text, operand.span.start)?, (Token::Number | Token::Open, _))
        {
            quantity.number = -&quantity.number;
            return Ok(Expr { span, ..operand });
        }
        Ok(build::negative(self.build.numeric(operand)?, span))
    }

    fn bracketed(&mut self) -> Parsed {
        let is_bar = self.token == Token::Bar;
        let open = self.advance()?;
        let inner = self.nested(Level::Implies, is_bar)?;
        self.close(if is_bar { Token::Bar } else { Token::Close }, &open)?;
        let span = self.since(open.start);
        if is_bar { Ok(build::abs(self.build.numeric(inner)?, span)) } else { self.with_unit(Expr { span, ..inner }) }
    }

    fn close(&mut self, closer: Token, open: &Span) -> Result<Span, SyntaxError> {
        if self.token == closer {
            return self.advance();
        }
        Err(match (self.token, closer) {
            (Token::End | Token::Bar, Token::Close) => SyntaxError::invalid(open.clone(), "unclosed parenthesis"),
            (Token::End | Token::Close, _) => SyntaxError::invalid(open.clone(), "unclosed `|`"),
            _ => self.unexpected(),
        })
    }

    fn number(&mut self) -> Parsed {
        let span = self.advance()?;
        match number_value(&self.text[span.clone()]) {
            Ok(number) => self.build.number(number, span).and_then(|number| self.with_unit(number)),
            Err(error @ (NumberError::TooManyDigits | NumberError::ExponentTooLarge)) => {
                Err(SyntaxError::new(SyntaxErrorKind::Limit, span, error.to_string()))
            }
            Err(error) => Err(SyntaxError::invalid(span, error.to_string())),
        }
    }

    fn call(&mut self, function: &str, start: usize) -> Parsed {
        let is_temporal = temporal::is_function(function);
        if is_temporal && self.build.is_static() {
            let message = format!("`{function}` looks at other steps, and only a static expression can stand here");
            return Err(SyntaxError::new(SyntaxErrorKind::OverTime, self.since(start), message));
        }
        if function == "count" {
            return self.count(start);
        }
        let open = self.advance()?;
        let gathers = repeat::GATHERING.contains(&function);
        let arguments = match self.clauses_ahead() {
            Some(clauses) if gathers => self.repeated_arguments(&clauses)?,
            Some(clauses) => return Err(SyntaxError::invalid(clauses.start..clauses.start + "for".len(), errors::FOR)),
            None => self.arguments(function)?,
        };
        self.close(Token::Close, &open)?;
        let span = self.since(start);
        let takes = |count: &str| SyntaxError::invalid(span.clone(), format!("`{function}` takes {count}"));
        match function {
            _ if is_temporal => self.build.temporal(function, arguments, span),
            "if" => {
                let operands = arguments.try_into().map_err(|_| takes("a condition and two values"))?;
                self.build.choice(operands, span)
            }
            _ if gathers => self.gather(function, arguments, span),
            "abs" => {
                let [operand] = arguments.try_into().map_err(|_| takes("one argument"))?;
                Ok(build::abs(operand, span))
            }
            _ => {
                let [dividend, divisor] = arguments.try_into().map_err(|_| takes("two arguments"))?;
                let wanted = if function == "mod" { Division::Remainder } else { Division::Quotient };
                self.build.divide(wanted, dividend, divisor, span)
            }
        }
    }

    /// The arguments of `function`, with commas between them.
    fn arguments(&mut self, function: &str) -> Result<Vec<Expr>, SyntaxError> {
        let takes_conditions = temporal::is_function(function) || matches!(function, "if" | "any" | "all");
        let mut arguments = Vec::new();
        loop {
            let argument = self.nested(Level::Implies, false)?;
            arguments.push(match temporal::counting_argument(function) {
                Some(position) if position == arguments.len() => self.counted(argument)?,
                _ if takes_conditions => argument,
                _ => self.build.numeric(argument)?,
            });
            if self.token != Token::Comma {
                return Ok(arguments);
            }
            self.advance()?;
        }
    }
}
