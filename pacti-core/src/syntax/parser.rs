//! Precedence climbing. Operators of one level are gathered in a loop, so only nesting recurses.

use super::build::{self, Builder, Factors};
use super::choices::first_condition;
use super::eval::Division;
use super::lexer::{Token, number_value, token_at};
use super::{
    Comparison, Expr, KEYWORDS, MAX_NESTING, Meaning, Node, Scope, Span, SyntaxError, SyntaxErrorKind, nearest,
    temporal,
};
use crate::number::NumberError;
use crate::{Rational, Var};

type Parsed = Result<Expr, SyntaxError>;

const FUNCTIONS: [&str; 6] = ["abs", "min", "max", "mod", "div", "if"];
const COMPARE_IT: &str = "a constraint needs one, such as `<=` or `=`";

/// Parses a constraint: something that is true or false.
pub fn parse_constraint(text: &str, scope: &Scope) -> Result<Expr, SyntaxError> {
    let (expr, builder) = parse(text, scope)?;
    builder.formula(expr, COMPARE_IT)
}

/// Parses an arithmetic expression.
pub fn parse_expression(text: &str, scope: &Scope) -> Result<Expr, SyntaxError> {
    let (expr, builder) = parse(text, scope)?;
    let number = builder.numeric(expr)?;
    match first_condition(&number).filter(|_| builder.has_choice && builder.is_static()) {
        Some(condition) => {
            let message = "an `if` that depends on a variable can stand only in a constraint";
            Err(SyntaxError::invalid(condition.span.clone(), message))
        }
        None => Ok(number),
    }
}

/// Parses a definition, which is a number or a condition.
pub(crate) fn parse_any(text: &str, scope: &Scope) -> Result<Expr, SyntaxError> {
    Ok(parse(text, scope)?.0)
}

/// The value of an arithmetic expression in numbers and the parameters of `scope`.
///
/// ```
/// use pacti_core::syntax::{Scope, evaluate};
///
/// assert_eq!(evaluate("2^-3", &Scope::default())?.to_string(), "0.125");
/// # Ok::<(), pacti_core::syntax::SyntaxError>(())
/// ```
pub fn evaluate(text: &str, scope: &Scope) -> Result<Rational, SyntaxError> {
    let expr = parse_expression(text, scope)?;
    if let Node::Number(number) = expr.node {
        return Ok(number);
    }
    let names: Vec<_> = expr.vars().into_iter().map(Var::name).collect();
    let message = format!("a constant is needed here, but this depends on `{}`", names.join("`, `"));
    Err(SyntaxError::invalid(expr.span.clone(), message))
}

fn parse<'a>(text: &'a str, scope: &'a Scope) -> Result<(Expr, Builder<'a>), SyntaxError> {
    let (token, span) = token_at(text, 0)?;
    let mut parser = Parser {
        text,
        scope,
        token,
        span,
        previous: Token::End,
        previous_span: 0..0,
        nesting: 0,
        in_bars: false,
        build: Builder::new(text, scope.reading),
    };
    let expr = parser.expression(Level::Implies)?;
    if parser.token == Token::End { Ok((expr, parser.build)) } else { Err(parser.unexpected()) }
}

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
    /// How many calls of [`nested`](Self::nested) are under way. Its limit keeps the stack from overflowing.
    nesting: usize,
    /// Whether the innermost open bracket is a `|`, so that the next `|` after an operand closes it.
    in_bars: bool,
    build: Builder<'a>,
}

impl Parser<'_> {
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
        if self.nesting == MAX_NESTING {
            let message = format!("an expression may be nested at most {MAX_NESTING} deep");
            return Err(SyntaxError::new(SyntaxErrorKind::Limit, self.previous_span.clone(), message));
        }
        let outside = std::mem::replace(&mut self.in_bars, in_bars);
        self.nesting += 1;
        let inner = self.expression(loosest);
        self.nesting -= 1;
        self.in_bars = outside;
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
            Token::Name | Token::Open if after_coefficient => Level::Product,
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
            let right = self.expression(Level::Sum)?;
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
        let exponent = self.nested(Level::Power, self.in_bars)?;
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
            Token::Minus => build::negative(self.build.numeric(operand)?, span),
            _ => Expr { span, ..self.build.numeric(operand)? },
        })
    }

    fn bracketed(&mut self) -> Parsed {
        let is_bar = self.token == Token::Bar;
        let open = self.advance()?;
        let inner = self.nested(Level::Implies, is_bar)?;
        self.close(if is_bar { Token::Bar } else { Token::Close }, &open)?;
        let span = self.since(open.start);
        Ok(if is_bar { build::abs(self.build.numeric(inner)?, span) } else { Expr { span, ..inner } })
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
            Ok(number) => self.build.number(number, span),
            Err(error @ (NumberError::TooManyDigits | NumberError::ExponentTooLarge)) => {
                Err(SyntaxError::new(SyntaxErrorKind::Limit, span, error.to_string()))
            }
            Err(error) => Err(SyntaxError::invalid(span, error.to_string())),
        }
    }

    fn name(&mut self) -> Parsed {
        let span = self.advance()?;
        let name = &self.text[span.clone()];
        if self.token == Token::Open && (FUNCTIONS.contains(&name) || temporal::is_function(name)) {
            return self.call(name, span.start);
        }
        match self.scope.get(name) {
            Some(Meaning::Var(var)) => Ok(Expr { node: Node::Var(var.clone()), span }),
            Some(Meaning::Constant(value)) => Ok(Expr { node: Node::Number(value.clone()), span }),
            None if self.scope.tree(name).is_some() => self.defined(name, span),
            // Even where any name is a variable, `sin(x)` must not pass for a product.
            None if self.scope.is_open() && self.token != Token::Open => {
                Ok(Expr { node: Node::Var(Var::new(name)), span })
            }
            None => Err(self.undeclared(span)),
        }
    }

    fn defined(&mut self, name: &str, span: Span) -> Parsed {
        match self.scope.tree(name) {
            Some(tree) => self.build.written_out(tree, span),
            None => Err(self.undeclared(span)),
        }
    }

    fn call(&mut self, function: &str, start: usize) -> Parsed {
        let is_temporal = temporal::is_function(function);
        if is_temporal && self.build.is_static() {
            let message = format!("`{function}` looks at other steps, and only a static expression can stand here");
            return Err(SyntaxError::new(SyntaxErrorKind::OverTime, self.since(start), message));
        }
        let takes_conditions = is_temporal || function == "if";
        let open = self.span.clone();
        let mut arguments = Vec::new();
        // Each turn starts at the `(` or at a comma.
        while arguments.is_empty() || self.token == Token::Comma {
            self.advance()?;
            let argument = self.nested(Level::Implies, false)?;
            arguments.push(if takes_conditions { argument } else { self.build.numeric(argument)? });
        }
        self.close(Token::Close, &open)?;
        let span = self.since(start);
        let takes = |count: &str| SyntaxError::invalid(span.clone(), format!("`{function}` takes {count}"));
        match function {
            _ if is_temporal => self.build.temporal(function, arguments, span),
            "if" => {
                let operands = arguments.try_into().map_err(|_| takes("a condition and two values"))?;
                self.build.choice(operands, span)
            }
            "min" | "max" => Ok(build::extreme(function == "max", arguments, span)),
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
}

/// The errors that need the tokens on either side to name their cause.
impl Parser<'_> {
    #[cold]
    fn undeclared(&self, span: Span) -> SyntaxError {
        let name = &self.text[span.clone()];
        let quoted = self.build.quote(&span);
        let hint = if let Some(keyword) = keyword_like(name) {
            format!("; did you mean `{keyword}`?")
        } else if self.token == Token::Open {
            return SyntaxError::invalid(
                span,
                temporal::instead_of(name).unwrap_or_else(|| no_function(name, &quoted)),
            );
        } else if name.eq_ignore_ascii_case("inf") || name.eq_ignore_ascii_case("infinity") {
            return SyntaxError::invalid(span, format!("{quoted} is not a number; leave an infinite bound out"));
        } else if FUNCTIONS.contains(&name) || temporal::is_function(name) {
            format!("; for the function, write `{name}(…)`")
        } else {
            nearest(name, self.scope.names()).map(|known| format!("; did you mean `{known}`?")).unwrap_or_default()
        };
        SyntaxError::new(SyntaxErrorKind::Undeclared, span, format!("{quoted} is not declared{hint}"))
    }

    /// The error for a factor that follows a divisor or an exponent with no operator between.
    #[cold]
    fn ambiguous(&self, start: usize, place: &str) -> SyntaxError {
        let next = &self.text[self.span.clone()];
        if let Some(keyword) = keyword_like(next) {
            return SyntaxError::invalid(self.span.clone(), format!("write `{keyword}` instead of `{next}`"));
        }
        let so_far = &self.text[self.since(start)];
        let next = if self.token == Token::Name { next } else { "…" };
        let message = format!("this is ambiguous; write `({so_far})*{next}`, or put the whole {place} in parentheses");
        SyntaxError::invalid(start..self.span.end, message)
    }

    #[cold]
    fn missing_operand(&self) -> SyntaxError {
        let message = match (self.previous, self.token) {
            (Token::End, Token::End) => "this is empty".to_owned(),
            (_, Token::End) => format!("something must follow {}", self.build.quote(&self.previous_span)),
            _ => format!("expected a number, a name or `(`, but found {}", self.build.quote(&self.span)),
        };
        let span = if self.token == Token::End { &self.previous_span } else { &self.span };
        SyntaxError::invalid(span.clone(), message)
    }

    /// The error for a token that follows a whole operand, and is no operator.
    #[cold]
    fn unexpected(&self) -> SyntaxError {
        let before = &self.text[self.previous_span.clone()];
        let found = &self.text[self.span.clone()];
        let after = &self.text[self.span.end..];
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let message = match (self.previous, self.token) {
            (Token::Number, Token::Comma) if digits > 0 && self.previous_span.end == self.span.start => {
                let fraction = &after[..digits];
                let thousands =
                    if digits == 3 { format!(", or {before}{fraction} for thousands") } else { String::new() };
                let message = format!("a decimal comma is not read; write {before}.{fraction}{thousands}");
                return SyntaxError::invalid(self.previous_span.start..self.span.end + digits, message);
            }
            (_, Token::Comma) => "unexpected `,`; join constraints with `and`, or list them one by one".to_owned(),
            (Token::Number, Token::Number) => {
                "two numbers in a row; put an operator between them, or group digits as in 1_000".to_owned()
            }
            (_, Token::Close) => "this `)` closes no parenthesis".to_owned(),
            (_, Token::Bar) if self.at_double_bar() => "write `or` instead of `||`".to_owned(),
            _ => match keyword_like(found).filter(|keyword| *keyword != found) {
                Some(keyword) => format!("write `{keyword}` instead of `{found}`"),
                None => temporal::instead_of(found).filter(|_| found == "until").unwrap_or_else(|| {
                    format!("an operator, such as `*`, is missing before {}", self.build.quote(&self.span))
                }),
            },
        };
        SyntaxError::invalid(self.span.clone(), message)
    }
}

/// The message for a call of `name`, which is no function.
fn no_function(name: &str, quoted: &str) -> String {
    match nearest(name, temporal::names()).filter(|_| name.len() > 3) {
        Some(near) => format!("{quoted} is not a function; did you mean `{near}`?"),
        None => {
            format!("{quoted} is not a function; the functions are `{}`, and those over time", FUNCTIONS.join("`, `"))
        }
    }
}

/// The keyword that `word` is, but for case.
fn keyword_like(word: &str) -> Option<&'static str> {
    KEYWORDS.into_iter().find(|keyword| keyword.eq_ignore_ascii_case(word))
}
