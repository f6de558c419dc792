//! SMT-LIB's brackets and words. Lists hold positions in one table, so depth costs no stack.

use std::ops::Range;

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

/// All the items of `text`, and the positions of those that are in no list.
pub(super) fn parse(text: &str) -> Result<(Vec<Item<'_>>, Vec<usize>), Fault> {
    let (mut items, mut current, mut open) = (Vec::new(), Vec::new(), Vec::new());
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
        None => Ok((items, current)),
    }
}
