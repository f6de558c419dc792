//! Indices, ranges and `for`. A repeated stretch is read again for each value of its index, so every place in a tree or
//! an error is one that the user wrote.

use std::fmt::Write;
use std::ops::RangeInclusive;

use super::{COMPARE_IT, Level, Parsed, Parser};
use crate::Rational;
use crate::syntax::lexer::{Token, token_at, tokens};
use crate::syntax::{
    Clause, Constant, Expr, MAX_REPEATS, Node, Scope, Span, SyntaxError, SyntaxErrorKind, build, is_name,
};

/// The functions that take a `for`.
pub(super) const GATHERING: [&str; 5] = ["sum", "min", "max", "any", "all"];

/// A repeated stretch counts once more for every so many bytes, so that the limit bounds the work.
const BYTES_PER_TURN: usize = 64;

/// An index and its range, as in `k in 1..n`. It is for Pacti's own crates.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Repeat {
    /// The name of the index.
    pub index: String,
    /// Its values.
    pub range: RangeInclusive<i64>,
}

impl Repeat {
    /// Reads the `for` of a part.
    pub fn parse(text: &str, scope: &Scope) -> Result<Self, SyntaxError> {
        let mut parser = Parser::new(text, scope)?;
        let (index, range) = parser.index_and_range(1)?;
        parser.finish()?;
        Ok(Self { index: index.to_owned(), range })
    }
}

/// Whether `text` has an index that must be worked out before it is a name.
pub fn has_index(text: &str) -> bool {
    text.contains('[') && !is_name(text)
}

/// The names that `text` stands for: `s[2]` for `s[k-1]`, and one for each index in `v[1..n]`.
pub fn expand_name(text: &str, scope: &Scope) -> Result<Vec<String>, SyntaxError> {
    if !has_index(text) {
        return Ok(vec![text.to_owned()]);
    }
    let mut parser = Parser::new(text, scope)?;
    if parser.token != Token::Indexed {
        return Err(SyntaxError::invalid(0..text.len(), "expected a name with an index, as in `v[k]` or `v[1..n]`"));
    }
    let names = parser.indexed_names(true)?;
    if parser.token != Token::End {
        return Err(SyntaxError::invalid(parser.span.start..text.len(), "only one name can stand here"));
    }
    Ok(names)
}

/// Whether the constraint `text` ends in a `for`, and so stands for several.
pub fn repeats(text: &str) -> bool {
    text.contains("for") && find_clauses(text, 0).is_some()
}

/// A tree for each constraint that `text` stands for, with the values of its indices as in `k = 3`.
pub fn parse_each(text: &str, scope: &Scope) -> Result<Vec<(Expr, String)>, SyntaxError> {
    let mut parser = Parser::new(text, scope)?;
    let mut each = Vec::new();
    parser.each_constraint(&mut |parser, tree| {
        each.push((parser.bare_formula(tree)?, parser.index_values()));
        Ok(())
    })?;
    Ok(each)
}

/// As [`parse_each`], with each constraint taken apart into clauses.
pub fn parse_clauses(text: &str, scope: &Scope) -> Result<Vec<(Vec<Clause>, String)>, SyntaxError> {
    let mut parser = Parser::new(text, scope)?;
    let mut each = clauses_of_each(&mut parser)?;
    if parser.build.has_compared_numbers {
        // `load <= rating` of two parameters has become true or false, and a margin needs its two numbers. Only those
        // are taken from a second reading, since a condition on parameters must choose its branch as it did.
        let mut parser = Parser::new(text, scope)?;
        parser.build.keeps_comparisons = true;
        for ((clauses, _), (unfolded, _)) in each.iter_mut().zip(clauses_of_each(&mut parser).unwrap_or_default()) {
            clauses.extend(unfolded.into_iter().filter(|clause| clause.numbers().is_some()));
        }
    }
    each.iter_mut().for_each(|(clauses, _)| Clause::in_one_unit(clauses));
    Ok(each)
}

fn clauses_of_each(parser: &mut Parser) -> Result<Vec<(Vec<Clause>, String)>, SyntaxError> {
    let mut each = Vec::new();
    parser.each_constraint(&mut |parser, tree| {
        let mut clauses = Clause::all_of(&parser.build.formula(tree, COMPARE_IT)?);
        if parser.must_measure() {
            clauses = clauses.into_iter().map(|clause| parser.measure().clause(clause)).collect::<Result<_, _>>()?;
        }
        each.push((clauses, parser.index_values()));
        Ok(())
    })?;
    Ok(each)
}

/// Whether `for NAME in` starts at `at`. No word of it is a keyword, since three names in a row can be nothing else.
fn starts_clause(text: &str, at: usize) -> bool {
    if !text[at..].starts_with("for") {
        return false;
    }
    let mut words = tokens(&text[at..]).map(|(token, span)| (token == Token::Name).then(|| &text[at..][span]));
    matches!((words.next(), words.next(), words.next()), (Some(Some("for")), Some(Some(_)), Some(Some("in"))))
}

/// The `for` clauses of the expression that starts at `from`: from the first `for` to the end of that expression.
fn find_clauses(text: &str, from: usize) -> Option<Span> {
    let mut start = None;
    let mut depth = 0;
    let mut at = from;
    // At a character that starts no token, the parser has an error to give.
    while let Ok((token, span)) = token_at(text, at) {
        match token {
            Token::Open => depth += 1,
            Token::Close if depth > 0 => depth -= 1,
            Token::Close | Token::End => return Some(start?..span.start),
            Token::Name if depth == 0 && start.is_none() && starts_clause(text, span.start) => start = Some(span.start),
            _ => {}
        }
        at = span.end;
    }
    Some(start?..at)
}

/// Is given each repeated expression while its indices have their values.
type OnTurn<'f, 'a> = dyn FnMut(&mut Parser<'a>, Expr) -> Result<(), SyntaxError> + 'f;

impl<'a> Parser<'a> {
    pub(super) fn at_clause(&self) -> bool {
        starts_clause(self.text, self.span.start)
    }

    /// Reads the whole text, and gives each of its constraints, not yet checked, to `on_turn`.
    pub(super) fn each_constraint(&mut self, on_turn: &mut OnTurn<'_, 'a>) -> Result<(), SyntaxError> {
        match self.clauses_ahead() {
            Some(clauses) => {
                self.repeat(&clauses, on_turn)?;
                self.finish()
            }
            None => {
                let tree = self.whole()?;
                on_turn(self, tree)
            }
        }
    }

    /// The `for` clauses of the expression ahead, if it has any.
    pub(super) fn clauses_ahead(&self) -> Option<Span> {
        if self.may_repeat { find_clauses(self.text, self.span.start) } else { None }
    }

    /// Reads the expression ahead once for each turn of its `clauses`, and goes on after them.
    fn repeat(&mut self, clauses: &Span, on_turn: &mut OnTurn<'_, 'a>) -> Result<(), SyntaxError> {
        self.turns(&(self.span.start..clauses.start), clauses.clone(), on_turn)?;
        self.seek(clauses.end)
    }

    fn turns(&mut self, body: &Span, clauses: Span, on_turn: &mut OnTurn<'_, 'a>) -> Result<(), SyntaxError> {
        self.seek(clauses.start)?;
        self.advance()?;
        let (index, range) = self.index_and_range(1 + (clauses.end - body.start) / BYTES_PER_TURN)?;
        let inner = self.span.start..clauses.end;
        if !inner.is_empty() && !self.at_clause() {
            return Err(self.unexpected());
        }
        for value in range {
            self.indices.push((index, value));
            if inner.is_empty() {
                let turn = self.body(body).and_then(|tree| on_turn(self, tree));
                turn.map_err(|error| self.at_indices(error))?;
            } else {
                self.deeper(|parser| parser.turns(body, inner.clone(), on_turn))?;
            }
            self.indices.pop();
        }
        Ok(())
    }

    fn body(&mut self, body: &Span) -> Parsed {
        self.seek(body.start)?;
        let tree = self.nested(Level::Implies, false)?;
        if self.span.start == body.end { Ok(tree) } else { Err(self.unexpected()) }
    }

    fn index_values(&self) -> String {
        self.indices.iter().map(|(index, value)| format!("{index} = {value}")).collect::<Vec<_>>().join(", ")
    }

    /// `error` with the values of the indices. They are then cleared, so that only the innermost `for` adds them.
    fn at_indices(&mut self, error: SyntaxError) -> SyntaxError {
        let values = self.index_values();
        self.indices.clear();
        if values.is_empty() {
            return error;
        }
        SyntaxError::new(error.kind(), error.span(), format!("{error} (at {values})"))
    }

    /// `k in 1..n`, where each turn counts `cost` times against the limit.
    fn index_and_range(&mut self, cost: usize) -> Result<(&'a str, RangeInclusive<i64>), SyntaxError> {
        let text = self.text;
        let malformed = |span: Span| SyntaxError::invalid(span, "expected an index and its range, as in `k in 1..n`");
        let is_named = self.token == Token::Name;
        let name = self.advance()?;
        let index = &text[name.clone()];
        if !is_named || self.token != Token::Name || &text[self.span.clone()] != "in" {
            return Err(malformed(name.start..self.span.end));
        }
        if self.index_value(index).is_some() || self.scope.declares_itself(index) {
            return Err(SyntaxError::invalid(
                name,
                format!("`{index}` is already declared; give the index another name"),
            ));
        }
        self.advance()?;
        let start = self.span.start;
        let first = self.whole_number()?;
        if self.token != Token::Range {
            return Err(malformed(name.start..self.span.end));
        }
        Ok((index, self.range_from(first, start, cost)?))
    }

    /// The rest of a range, from its `..`.
    fn range_from(&mut self, first: i64, start: usize, cost: usize) -> Result<RangeInclusive<i64>, SyntaxError> {
        self.advance()?;
        let last = self.whole_number()?;
        let span = self.since(start);
        let length = i128::from(last) - i128::from(first) + 1;
        // `1..0` is empty, and so may be a range that an outer index moves. Any other would drop constraints unseen.
        if length < 0 && self.indices.is_empty() {
            let message = format!("the range {first}..{last} runs backwards; write the lower end first");
            return Err(SyntaxError::invalid(span, message));
        }
        let turns = usize::try_from(length.max(0)).unwrap_or(usize::MAX).saturating_mul(cost);
        self.turns_left = self.turns_left.checked_sub(turns).ok_or_else(|| too_many(span))?;
        Ok(first..=last)
    }

    fn whole_number(&mut self) -> Result<i64, SyntaxError> {
        let tree = self.nested(Level::Sum, false)?;
        let tree = self.counted(tree)?;
        let Some(whole) = tree.constant().filter(|number| number.is_integer()) else {
            let found = match tree.constant() {
                Some(number) => format!("is {}", number.readable()),
                None => "is none".to_owned(),
            };
            let message =
                format!("an index must be a constant whole number, and {} {found}", self.build.quote(&tree.span));
            return Err(SyntaxError::invalid(tree.span, message));
        };
        whole.numerator().to_i64().ok_or_else(|| too_many(tree.span.clone()))
    }

    /// The names that the indexed name ahead stands for. It is one, unless it `may_range`.
    pub(super) fn indexed_names(&mut self, may_range: bool) -> Result<Vec<String>, SyntaxError> {
        let text = self.text;
        let open = self.advance()?;
        let mut names = vec![text[open.clone()].to_owned()];
        loop {
            let start = self.span.start;
            let first = self.whole_number()?;
            let range = match self.token {
                Token::Range if may_range => {
                    self.range_from(first, start, names.len() * (1 + text.len() / BYTES_PER_TURN))?
                }
                Token::Range => {
                    let message = "a range stands for several names; write `v[k] <= 1 for k in 1..n`, \
                                   or `sum(v[k] for k in 1..n)`";
                    return Err(SyntaxError::invalid(start..self.span.end, message));
                }
                _ => first..=first,
            };
            if first < 0 {
                let message = format!("an index cannot be negative, and this is {first}");
                return Err(SyntaxError::invalid(self.since(start), message));
            }
            let closer = self.token;
            match closer {
                Token::IndexNext | Token::IndexEnd => {}
                Token::End => return Err(SyntaxError::invalid(open, "unclosed `[`")),
                _ => return Err(self.unexpected()),
            }
            let rest = &text[self.advance()?];
            if let ([name], true) = (&mut names[..], range.start() == range.end()) {
                let _ = write!(name, "{first}{rest}");
            } else {
                names =
                    names.iter().flat_map(|name| range.clone().map(move |at| format!("{name}{at}{rest}"))).collect();
            }
            if closer == Token::IndexEnd {
                return Ok(names);
            }
        }
    }

    pub(super) fn index_value(&self, name: &str) -> Option<i64> {
        self.indices.iter().find(|(index, _)| *index == name).map(|(_, value)| *value)
    }

    /// The values of the repeated argument ahead.
    pub(super) fn repeated_arguments(&mut self, clauses: &Span) -> Result<Vec<Expr>, SyntaxError> {
        let mut arguments = Vec::new();
        self.repeat(clauses, &mut |_, tree| {
            arguments.push(tree);
            Ok(())
        })?;
        Ok(arguments)
    }

    /// A call of one of [`GATHERING`].
    pub(super) fn gather(&mut self, function: &str, arguments: Vec<Expr>, span: Span) -> Parsed {
        let takes_conditions = matches!(function, "any" | "all");
        let sorted =
            |tree| if takes_conditions { self.build.formula(tree, COMPARE_IT) } else { self.build.numeric(tree) };
        let mut arguments = arguments.into_iter().map(sorted).collect::<Result<Vec<_>, _>>()?;
        match function {
            _ if takes_conditions => Ok(self.build.connect(function == "all", arguments, span)),
            "sum" if arguments.len() == 1 => Ok(Expr { span, ..arguments.remove(0) }),
            "sum" => self.build.sum(arguments, span),
            _ if arguments.is_empty() => {
                Err(SyntaxError::invalid(span, format!("this `{function}` has no value, since its range is empty")))
            }
            _ => Ok(build::extreme(function == "max", arguments, span)),
        }
    }

    /// `count(list)`, from its `(`.
    pub(super) fn count(&mut self, start: usize) -> Parsed {
        let open = self.advance()?;
        let argument = self.span.start;
        let name = self.any_name()?;
        let count = match name.and_then(|name| self.scope.constant(&name).ok().flatten()) {
            Some(Constant::List(items)) => items.len(),
            Some(Constant::Table { rows }) => *rows,
            _ => {
                let span = argument..self.previous_span.end.max(argument);
                let message = "`count` takes a parameter that is a list, or a table, and this is neither";
                return Err(SyntaxError::new(SyntaxErrorKind::Undeclared, span, message));
            }
        };
        self.close(Token::Close, &open)?;
        Ok(Expr { node: Node::Number(Rational::from(count as i64)), span: self.since(start) })
    }

    /// Takes the name ahead, with its indices worked out, if there is one.
    pub(super) fn any_name(&mut self) -> Result<Option<String>, SyntaxError> {
        Ok(match self.token {
            Token::Name => Some(self.text[self.advance()?].to_owned()),
            Token::Indexed => self.indexed_names(false)?.pop(),
            _ => None,
        })
    }
}

fn too_many(span: Span) -> SyntaxError {
    let message = format!("this range is too long: one text may stand for at most {MAX_REPEATS} repeats");
    SyntaxError::new(SyntaxErrorKind::Limit, span, message)
}
