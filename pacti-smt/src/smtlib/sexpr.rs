//! SMT-LIB's brackets and words. Lists hold positions in one table, so depth costs no stack.

use std::ops::{Index, Range};

use rustc_hash::FxHashSet;

/// What is wrong, and the bytes at fault.
pub(super) type Fault = (Range<usize>, String);

pub(super) enum Kind<'a> {
    /// A symbol, a keyword or a number, as written.
    Word(&'a str),
    /// A symbol between bars, without them.
    Quoted(&'a str),
    /// A string, without its quotes.
    Text(&'a str),
    List(Vec<usize>),
}

pub(super) struct Item<'a> {
    pub(super) kind: Kind<'a>,
    pub(super) span: Range<usize>,
}

impl<'a> Item<'a> {
    pub(super) fn symbol(&self) -> Option<&'a str> {
        match self.kind {
            Kind::Word(symbol) | Kind::Quoted(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub(super) fn list(&self) -> Option<&[usize]> {
        if let Kind::List(items) = &self.kind { Some(items) } else { None }
    }

    pub(super) fn fault(&self, message: impl Into<String>) -> Fault {
        (self.span.clone(), message.into())
    }
}

/// All the items of a text, each after those that it holds.
pub(super) struct Tree<'a> {
    items: Vec<Item<'a>>,
    roots: Vec<usize>,
    /// The positions of the quotients that an `ite` keeps from dividing by zero.
    guarded: FxHashSet<usize>,
}

impl<'a> Index<usize> for Tree<'a> {
    type Output = Item<'a>;

    fn index(&self, at: usize) -> &Item<'a> {
        &self.items[at]
    }
}

impl<'a> Tree<'a> {
    fn new(items: Vec<Item<'a>>, roots: Vec<usize>) -> Self {
        let tree = Self { items, roots, guarded: FxHashSet::default() };
        let guarded = (0..tree.items.len()).filter_map(|at| tree.guarded_by(at)).collect();
        Self { guarded, ..tree }
    }

    /// The positions of the items that are in no list.
    pub(super) fn roots(&self) -> &[usize] {
        &self.roots
    }

    /// The symbols that its commands declare, in any scope.
    pub(super) fn declared(&self) -> impl Iterator<Item = &'a str> {
        self.roots.iter().filter_map(|&command| match self.call(command)? {
            ("declare-const" | "declare-fun", [name, ..]) => self[*name].symbol(),
            _ => None,
        })
    }

    pub(super) fn symbol(&self, at: usize) -> Result<&'a str, Fault> {
        self[at].symbol().ok_or_else(|| self[at].fault("expected a name"))
    }

    pub(super) fn list(&self, at: usize) -> Result<&[usize], Fault> {
        self[at].list().ok_or_else(|| self[at].fault("expected a list in parentheses"))
    }

    /// The word that a list starts with, and the rest of the list.
    pub(super) fn call(&self, at: usize) -> Option<(&'a str, &[usize])> {
        let (&head, rest) = self[at].list()?.split_first()?;
        Some((self[head].symbol()?, rest))
    }

    /// The pairs in a list of bindings or of parameters.
    pub(super) fn pairs(&self, at: usize) -> Result<Vec<(&'a str, usize)>, Fault> {
        let pair = |&pair: &usize| match self.call(pair) {
            Some((name, &[second])) => Ok((name, second)),
            _ => Err(self[pair].fault("expected a name and one thing more, in parentheses")),
        };
        self.list(at)?.iter().map(pair).collect()
    }

    /// The positions of the names that `(! term :named name)` at `at` gives.
    pub(super) fn labels(&self, at: usize) -> impl Iterator<Item = usize> {
        let attributes = match self.call(at) {
            Some(("!", [_, attributes @ ..])) => attributes,
            _ => &[],
        };
        attributes.windows(2).filter(|pair| self[pair[0]].symbol() == Some(":named")).map(|pair| pair[1])
    }

    /// Whether the term at `at` is the last of `(ite (= b 0) … (/ a b))`, as every quotient that we write is.
    pub(super) fn is_guarded(&self, at: usize) -> bool {
        self.guarded.contains(&at)
    }

    fn guarded_by(&self, at: usize) -> Option<usize> {
        let ("ite", &[condition, _, quotient]) = self.call(at)? else { return None };
        let ("=", &[tested, zero]) = self.call(condition)? else { return None };
        let ("/" | "div" | "mod", &[_, divisor]) = self.call(quotient)? else { return None };
        let is_zero = matches!(self[zero].kind, Kind::Word("0" | "0.0"));
        (is_zero && self[tested].symbol()? == self[divisor].symbol()?).then_some(quotient)
    }
}

pub(super) fn parse(text: &str) -> Result<Tree<'_>, Fault> {
    let mut items = Vec::new();
    // The items so far of the innermost open list, or of the text itself.
    let mut current = Vec::new();
    // For each open list, where it starts and the items so far of the list around it.
    let mut open = Vec::new();
    let mut at = text.len() - text.trim_start_matches('\u{feff}').len();
    while let Some(first) = text[at..].chars().next() {
        let mut start = at;
        at += first.len_utf8();
        let closing = |from: usize| match text[from..].find(first) {
            Some(length) => Ok(from + length + 1),
            None => Err((start..start + 1, format!("this `{first}` is never closed"))),
        };
        let kind = match first {
            ';' => {
                at += text[at..].find(['\n', '\r']).unwrap_or(text.len() - at);
                continue;
            }
            '(' => {
                open.push((start, std::mem::take(&mut current)));
                continue;
            }
            ')' => {
                let (from, outer) = open.pop().ok_or((start..at, "this `)` closes nothing".into()))?;
                start = from;
                Kind::List(std::mem::replace(&mut current, outer))
            }
            '|' => {
                at = closing(at)?;
                Kind::Quoted(&text[start + 1..at - 1])
            }
            '"' => {
                at = closing(at)?;
                // Within a string, a quote is written twice.
                while text[at..].starts_with('"') {
                    at = closing(at + 1)?;
                }
                Kind::Text(&text[start + 1..at - 1])
            }
            _ if first.is_whitespace() => continue,
            _ => {
                at += text[at..].find(|c: char| c.is_whitespace() || "()|\";".contains(c)).unwrap_or(text.len() - at);
                Kind::Word(&text[start..at])
            }
        };
        current.push(items.len());
        items.push(Item { kind, span: start..at });
    }
    match open.pop() {
        Some((start, _)) => Err((start..start + 1, "this `(` is never closed".into())),
        None => Ok(Tree::new(items, current)),
    }
}
