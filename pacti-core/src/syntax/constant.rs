//! The values of parameters: numbers, quantities and lists. This is for Pacti's own crates.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::unknown::Symbolic;
use super::{MAX_NESTING, MAX_REPEATS, Scope, Span, SyntaxError, SyntaxErrorKind, parser};
use crate::units::{Quantity, Units};
use crate::{Rational, Var};

/// The value of a parameter, or of a table's cell, column or name.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Constant {
    /// A plain number.
    Number(Rational),
    /// A number with a unit.
    Quantity(Quantity),
    /// An array, whose first item has the index 1.
    List(Arc<[Self]>),
    /// A table, whose columns are lists under names of their own.
    Table {
        /// How many rows it has.
        rows: usize,
    },
    /// A cell that is no number, with the message for a constraint that uses it.
    Unusable(Arc<str>),
    /// A value that depends on parameters which are being solved for.
    Symbolic(Arc<Symbolic>),
}

impl Constant {
    /// `number` in `unit`, or plain if there is none.
    pub fn new(number: Rational, unit: Option<crate::Unit>) -> Self {
        match unit.filter(|unit| !unit.is_one()) {
            Some(unit) => Self::Quantity(Quantity { number, unit }),
            None => Self::Number(number),
        }
    }

    /// The number, in its own unit, unless this is not one value.
    pub fn number(&self) -> Option<&Rational> {
        match self {
            Self::Number(number) | Self::Quantity(Quantity { number, .. }) => Some(number),
            _ => None,
        }
    }

    /// How many values it has in all its lists.
    fn size(&self) -> usize {
        if let Self::List(items) = self { items.iter().map(Self::size).sum::<usize>().max(1) } else { 1 }
    }
}

/// Exact text, which reads back unless it is of a table or of a cell that is no number.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Quantity(quantity) => quantity.fmt(f),
            Self::List(items) => write!(f, "[{}]", items.iter().map(Self::to_string).collect::<Vec<_>>().join(", ")),
            Self::Table { rows } => write!(f, "a table of {rows} rows"),
            Self::Unusable(_) => f.write_str("no number"),
            Self::Symbolic(value) => value.fmt(f),
        }
    }
}

/// What every definition of a design may use.
#[derive(Debug, Clone, Default)]
pub struct Shared {
    /// Its parameters, its tables and their columns.
    pub constants: FxHashMap<Box<str>, Constant>,
    /// Its own units.
    pub units: Units,
    /// The variables that stand for parameters which are being solved for. Each is among the constants too.
    pub unknowns: Vec<Var>,
}

/// The value of a parameter: a constant expression, in which a unit's symbol needs no brackets, or a list of values.
pub fn evaluate_constant(text: &str, scope: &Scope) -> Result<Constant, SyntaxError> {
    evaluate_within(text, scope, 0)
}

fn evaluate_within(text: &str, scope: &Scope, depth: usize) -> Result<Constant, SyntaxError> {
    let Some(spans) = list_items(text) else { return parser::constant(text, scope) };
    let too_large = |message: String| Err(SyntaxError::new(SyntaxErrorKind::Limit, 0..text.len(), message));
    if depth == MAX_NESTING {
        return too_large(format!("lists may be nested at most {MAX_NESTING} deep"));
    }
    let mut items = Vec::with_capacity(spans.len());
    let mut size = 0;
    for span in spans {
        let item = evaluate_within(&text[span.clone()], scope, depth + 1).map_err(|error| error.shifted(span.start))?;
        // An item may name another list, so a short text can stand for very many values.
        size += item.size();
        if size > MAX_REPEATS {
            return too_large(format!("a list may have at most {MAX_REPEATS} values"));
        }
        items.push(item);
    }
    Ok(Constant::List(items.into()))
}

/// Where the expressions of `text` are, in order: it is one, or a list of them at any depth.
pub fn expressions_in(text: &str) -> impl Iterator<Item = Span> {
    let mut whole = Some((0..text.len(), 0));
    let mut pending = Vec::new();
    std::iter::from_fn(move || {
        loop {
            let (span, depth): (Span, usize) = whole.take().or_else(|| pending.pop())?;
            let Some(items) = list_items(&text[span.clone()]).filter(|_| depth < MAX_NESTING) else {
                return Some(span);
            };
            pending.extend(items.iter().rev().map(|item| (span.start + item.start..span.start + item.end, depth + 1)));
        }
    })
}

/// Where the items of `text` are, if it is a list such as `[0.1, 2 [V]]`.
pub fn list_items(text: &str) -> Option<Vec<Span>> {
    let inner = text.trim().strip_prefix('[')?.strip_suffix(']')?;
    let offset = text.len() - text.trim_start().len() + 1;
    let trimmed = |start: usize, end: usize| {
        let item = &inner[start..end];
        let start = offset + start + item.len() - item.trim_start().len();
        start..start + item.trim().len()
    };
    let mut items = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    for (at, byte) in inner.bytes().enumerate() {
        match byte {
            b'[' | b'(' => depth += 1,
            b']' | b')' => depth = depth.checked_sub(1)?,
            b',' if depth == 0 => {
                items.push(trimmed(start, at));
                start = at + 1;
            }
            _ => {}
        }
    }
    // A comma may follow the last item.
    items.extend(Some(trimmed(start, inner.len())).filter(|last| !last.is_empty()));
    Some(items)
}
