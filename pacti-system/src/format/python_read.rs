//! The one reader of Python Pacti's files.
//!
//! It first checks the form of each entry. A [design](read) then makes definitions of the entries, whose errors point
//! into the file. The Python package takes them as [plain data](PythonEntry), since it owes its users a list of
//! contracts in which a name may repeat, and Python Pacti's own exceptions for a faulty constraint.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use pacti_core::syntax::{Scope, parse_constraint};
use pacti_core::{Rational, Var};
use rustc_hash::FxHashMap;

use super::json;
use super::python_write::{COMPOUND, PLAIN, write_sum};
use super::schema::Definitions;
use super::tree::{Key, Node, Source, Value};
use crate::definition::Body;
use crate::error::suggest;
use crate::place::{File, Text};
use crate::stage::check::check_name;
use crate::{Component, Error, Note, Reader};

const MACHINE: &str = "PolyhedralIoContract_machine";
const ENTRY: &str = "an entry of a Python Pacti file";
const DATA: &str = "the `data` of an entry";
const ROW: &str = "a term of a `_machine` entry";

/// The digits that a float keeps after a little arithmetic. Beyond them, the two halves of an equation can disagree.
const MACHINE_DIGITS: u32 = 12;

/// The `type` of an entry, which says how its constraints are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PythonKind {
    /// As strings.
    Plain,
    /// As tables of floats.
    Machine,
    /// As a union of cases, each a list of strings.
    Compound,
}

/// An entry whose form has been checked. Its constraints have not been parsed.
struct Entry<'t> {
    name: Text,
    kind: PythonKind,
    inputs: Vec<Text>,
    outputs: Vec<Text>,
    assumptions: Terms<'t>,
    guarantees: Terms<'t>,
    simplify: bool,
}

enum Terms<'t> {
    Strings(Vec<Text>),
    Rows(Vec<Row<'t>>),
    Cases { cases: Vec<Vec<Text>>, span: Range<usize> },
}

struct Row<'t> {
    coefficients: Vec<(&'t Key<'t>, Number)>,
    constant: Number,
    is_strict: bool,
    span: Range<usize>,
}

struct Number {
    value: Rational,
    span: Range<usize>,
}

impl<'t> Entry<'t> {
    fn read(item: &'t Node<'t>, source: Source) -> Result<Self, Error> {
        const KEYS: [&str; 3] = ["name", "type", "data"];
        // People add keys such as `comment`, which Python Pacti ignores. Another key is a fault only if it may be a
        // misspelling of one that is missing, or if it is `sorts`, since ignoring that would change the meaning.
        let may_have_others = matches!(&item.value, Value::Table(table)
            if KEYS.iter().all(|key| table.get(key).is_some()) && table.get("sorts").is_none());
        if !may_have_others {
            source.table(item, ENTRY, &KEYS)?;
        }
        let name = source.string(source.required(item, ENTRY, "name")?, "a name")?;
        let kind = read_kind(source.required(item, ENTRY, "type")?, source)?;
        let data = source.required(item, ENTRY, "data")?;
        let table =
            source.table(data, DATA, &["input_vars", "output_vars", "assumptions", "guarantees", "simplify"])?;
        let field = |key| source.required(data, DATA, key);

        let inputs = source.strings(Some(field("input_vars")?), "name")?;
        let outputs = source.strings(Some(field("output_vars")?), "name")?;
        let assumptions = Terms::read(field("assumptions")?, kind, source)?;
        let mut guarantees = Terms::read(field("guarantees")?, kind, source)?;
        // No case at all is how Python Pacti saves the merge of guarantees that exclude each other. Assumptions with
        // no case stay `true`, as it prints them.
        if let Terms::Cases { cases, span } = &guarantees
            && cases.is_empty()
        {
            guarantees = Terms::Strings(vec![source.text("false", span)]);
        }
        let simplify = read_truth(table.get("simplify"), "simplify", source)?.unwrap_or(true);
        Ok(Self { name, kind, inputs, outputs, assumptions, guarantees, simplify })
    }
}

impl<'t> Terms<'t> {
    fn read(list: &'t Node<'t>, kind: PythonKind, source: Source) -> Result<Self, Error> {
        match kind {
            PythonKind::Plain => source.strings(Some(list), "constraint").map(Self::Strings),
            PythonKind::Machine => {
                let rows = source.list(list, "term")?.iter().map(|row| Row::read(row, source));
                Ok(Self::Rows(rows.collect::<Result<_, _>>()?))
            }
            PythonKind::Compound => {
                let cases = source.list(list, "case")?.iter().map(|case| source.strings(Some(case), "constraint"));
                Ok(Self::Cases { cases: cases.collect::<Result<_, _>>()?, span: list.span.clone() })
            }
        }
    }
}

impl<'t> Row<'t> {
    fn read(row: &'t Node<'t>, source: Source) -> Result<Self, Error> {
        let table = source.table(row, ROW, &["coefficients", "constant", "strict"])?;
        let constant = read_number(source.required(row, ROW, "constant")?, source)?;
        let mut coefficients = Vec::new();
        for (key, coefficient) in source.entries(Some(source.required(row, ROW, "coefficients")?), "coefficients")? {
            coefficients.push((key, read_number(coefficient, source)?));
        }
        let is_strict = read_truth(table.get("strict"), "strict", source)?.unwrap_or(false);
        Ok(Self { coefficients, constant, is_strict, span: row.span.clone() })
    }
}

fn read_kind(node: &Node, source: Source) -> Result<PythonKind, Error> {
    let written = source.string(node, "a type")?;
    match written.as_str() {
        PLAIN => Ok(PythonKind::Plain),
        MACHINE => Ok(PythonKind::Machine),
        COMPOUND => Ok(PythonKind::Compound),
        other => {
            let hint = suggest(other, [PLAIN, MACHINE, COMPOUND]);
            Err(Error::invalid(&written, format!("no type of entry is named `{other}`{hint}")))
        }
    }
}

fn read_number(node: &Node, source: Source) -> Result<Number, Error> {
    let (Value::Number(written) | Value::String(written)) = &node.value else {
        return Err(source.expected("a number", node));
    };
    let value = written.parse::<Rational>().map_err(|error| source.error(&node.span, error.to_string()))?;
    Ok(Number { value, span: node.span.clone() })
}

/// The value of the optional key `key`.
fn read_truth(node: Option<&Node>, key: &str, source: Source) -> Result<Option<bool>, Error> {
    let Some(node) = node else { return Ok(None) };
    // The tree keeps no Booleans, since no design has one, so this reads the file's own text.
    match source.0.text[node.span.clone()].parse() {
        Ok(truth) => Ok(Some(truth)),
        Err(_) => Err(source.expected(&format!("true or false for `{key}`"), node)),
    }
}

/// To how many significant digits `reader` takes the numbers of an entry; none if it takes them exactly.
fn digits_for(kind: PythonKind, reader: Reader) -> Option<u32> {
    let is_noisy = kind == PythonKind::Machine && !reader.exact;
    reader.digits.or(is_noisy.then_some(MACHINE_DIGITS))
}

/// The constraint that all the constraints of some case hold.
fn any_case<S: std::fmt::Display>(cases: &[Vec<S>]) -> String {
    let all_of = |case: &Vec<S>| {
        let bracketed: Vec<String> = case.iter().map(|text| format!("({text})")).collect();
        if bracketed.is_empty() { "true".to_owned() } else { bracketed.join(" and ") }
    };
    cases.iter().map(all_of).collect::<Vec<_>>().join(" or ")
}

fn comparison(is_strict: bool) -> &'static str {
    if is_strict { "<" } else { "<=" }
}

/// The definitions that the entries of a file give a design.
pub(super) fn read(
    items: &[Node],
    source: Source,
    reader: Reader,
    notes: &mut Vec<Note>,
) -> Result<Definitions, Error> {
    let mut lowering = Lowering { source, reader, rounded: Vec::new() };
    let mut definitions = Vec::new();
    let mut uses: FxHashMap<Arc<str>, usize> = FxHashMap::default();
    for item in items {
        let entry = Entry::read(item, source)?;
        let mut name = entry.name.clone();
        let count = uses.entry(Arc::clone(&name.value)).or_default();
        *count += 1;
        if *count > 1 {
            let message = format!("an earlier entry is also named `{name}`, so this one is read as `{name}#{count}`");
            notes.push(Note::new(message, name.place.clone()));
            name.value = format!("{name}#{count}").into();
        }
        definitions.push((name, Body::Component(Arc::new(lowering.component(entry)?))));
    }
    notes.extend(lowering.note_on_rounding());
    Ok(definitions)
}

/// Turns the entries of one file into components.
struct Lowering<'f> {
    source: Source<'f>,
    reader: Reader,
    /// The numbers that were changed without the user's asking, with the values that they became.
    rounded: Vec<Number>,
}

impl Lowering<'_> {
    fn component(&mut self, entry: Entry) -> Result<Component, Error> {
        let Entry { inputs, outputs, assumptions, guarantees, .. } = entry;
        let ports: Vec<Var> = inputs.iter().chain(&outputs).map(|name| Var::new(name.as_str())).collect();
        let scope = Scope::new(&ports);
        let mut constraints = |terms| match terms {
            Terms::Strings(strings) => Ok(strings),
            Terms::Rows(rows) => rows.into_iter().map(|row| self.row(row, &scope, &ports)).collect(),
            Terms::Cases { cases, span } => self.cases(cases, &span, &scope),
        };
        let assume = constraints(assumptions)?;
        let guarantee = constraints(guarantees)?;
        Ok(Component { inputs, outputs, assume, guarantee, ..Component::new() })
    }

    fn cases(&self, mut cases: Vec<Vec<Text>>, span: &Range<usize>, scope: &Scope) -> Result<Vec<Text>, Error> {
        if cases.len() <= 1 {
            return Ok(cases.pop().unwrap_or_default());
        }
        // The joined text is in no file, so an error in it could not be pointed at later.
        for text in cases.iter().flatten() {
            parse_constraint(text.as_str(), scope).map_err(|error| Error::syntax(text, &error))?;
        }
        Ok(vec![self.source.text(&any_case(&cases), span)])
    }

    fn row(&mut self, row: Row, scope: &Scope, ports: &[Var]) -> Result<Text, Error> {
        let constant = self.round(row.constant);
        let mut sum = Vec::new();
        for (key, coefficient) in row.coefficients {
            if scope.get(&key.name).is_none() {
                let hint = suggest(&key.name, ports.iter().map(Var::name));
                let message = format!("`{}` is neither an input nor an output{hint}", key.name);
                return Err(self.source.error(&key.span, message));
            }
            sum.push((&*key.name, self.round(coefficient)));
        }
        let sum = write_sum(sum.iter().map(|(name, coefficient)| (*name, coefficient)));
        Ok(self.source.text(&format!("{sum} {} {constant}", comparison(row.is_strict)), &row.span))
    }

    fn round(&mut self, number: Number) -> Rational {
        let Some(digits) = digits_for(PythonKind::Machine, self.reader) else { return number.value };
        let short = number.value.round_nearest(digits);
        if self.reader.digits.is_none() && short != number.value {
            self.rounded.push(Number { value: short.clone(), span: number.span });
        }
        short
    }

    fn note_on_rounding(&self) -> Option<Note> {
        let Number { value: short, span } = self.rounded.first()?;
        let others = match self.rounded.len() - 1 {
            0 => String::new(),
            1 => ", and 1 other number changed".to_owned(),
            more => format!(", and {more} other numbers changed"),
        };
        let written = &self.source.0.text[span.clone()];
        let message = format!(
            "`_machine` entries are read to {MACHINE_DIGITS} significant digits: {written} became {short}{others}"
        );
        Some(Note::new(message, Some(self.source.0.place(span.clone()))))
    }
}

/// An entry of a file, as plain data.
#[derive(Debug)]
pub struct PythonEntry {
    /// Its name, which another entry may have too.
    pub name: String,
    /// Its `type`.
    pub kind: PythonKind,
    /// The names of its inputs.
    pub inputs: Vec<String>,
    /// The names of its outputs.
    pub outputs: Vec<String>,
    /// Its assumptions, with their numbers not yet rounded.
    pub assumptions: PythonTerms,
    /// Its guarantees, likewise.
    pub guarantees: PythonTerms,
    /// To how many significant digits its numbers are to be rounded, if at all.
    pub digits: Option<u32>,
    /// Whether Python Pacti simplifies it as it loads.
    pub simplify: bool,
}

impl PythonEntry {
    /// The entries of the file at `path`. None if that is not a list in JSON, and so may be a design file.
    pub fn read_all(path: &Path, reader: Reader) -> Result<Option<Vec<Self>>, Error> {
        let file = File::new(path, Reader::text(path)?);
        let source = Source(&file);
        let Ok(Node { value: Value::List(items), .. }) = json::parse(source) else { return Ok(None) };
        let mut entries = Vec::new();
        for item in &items {
            let entry = Entry::read(item, source)?;
            entries.push(Self {
                name: entry.name.to_string(),
                kind: entry.kind,
                inputs: strings(&entry.inputs),
                outputs: strings(&entry.outputs),
                assumptions: PythonTerms::of(entry.assumptions),
                guarantees: PythonTerms::of(entry.guarantees),
                digits: digits_for(entry.kind, reader),
                simplify: entry.simplify && entry.kind != PythonKind::Compound,
            });
        }
        Ok(Some(entries))
    }
}

fn strings(texts: &[Text]) -> Vec<String> {
    texts.iter().map(Text::to_string).collect()
}

/// Assumptions or guarantees, in one of the forms that Python Pacti's files and dictionaries have.
#[derive(Debug)]
pub enum PythonTerms {
    /// Constraints that hold together.
    Strings(Vec<String>),
    /// Inequalities that hold together.
    Rows(Vec<PythonRow>),
    /// Lists of constraints, of which at least one holds. No list at all is no constraint.
    Cases(Vec<Vec<String>>),
}

/// The inequality that a sum is at most a constant.
#[derive(Debug)]
pub struct PythonRow {
    coefficients: BTreeMap<String, Rational>,
    constant: Rational,
    is_strict: bool,
}

impl PythonRow {
    /// The inequality with these coefficients, by the names of their variables.
    pub fn new(
        coefficients: impl IntoIterator<Item = (String, Rational)>,
        constant: Rational,
        is_strict: bool,
    ) -> Self {
        let coefficients = coefficients.into_iter().filter(|(_, value)| !value.is_zero()).collect();
        Self { coefficients, constant, is_strict }
    }

    /// Whether this and `other` are the two halves of an equation.
    fn is_opposite(&self, other: &Self) -> bool {
        let cancel = |own: &Rational, theirs: &Rational| (own + theirs).is_zero();
        let mut pairs = self.coefficients.iter().zip(&other.coefficients);
        !(self.is_strict || other.is_strict || self.coefficients.is_empty())
            && self.coefficients.len() == other.coefficients.len()
            && cancel(&self.constant, &other.constant)
            && pairs.all(|((name, value), (other_name, other_value))| name == other_name && cancel(value, other_value))
    }
}

impl PythonTerms {
    fn of(terms: Terms) -> Self {
        let plain_row = |row: Row| {
            let coefficients = row.coefficients.into_iter().map(|(key, number)| (key.name.to_string(), number.value));
            PythonRow::new(coefficients, row.constant.value, row.is_strict)
        };
        match terms {
            Terms::Strings(texts) => Self::Strings(strings(&texts)),
            Terms::Rows(rows) => Self::Rows(rows.into_iter().map(plain_row).collect()),
            Terms::Cases { cases, .. } => Self::Cases(cases.iter().map(|case| strings(case)).collect()),
        }
    }

    /// Constraints that mean this, and that parse back to its terms in their order.
    pub fn into_constraints(self) -> Result<Vec<String>, Error> {
        match self {
            Self::Strings(strings) => Ok(strings),
            Self::Rows(rows) => constraints_of_rows(&rows),
            Self::Cases(cases) => constraints_of_cases(cases),
        }
    }
}

fn constraints_of_rows(rows: &[PythonRow]) -> Result<Vec<String>, Error> {
    let mut constraints = Vec::new();
    let mut rows = rows.iter().peekable();
    while let Some(row) = rows.next() {
        // Written into a sum, a name such as `x-y` would read as something else.
        for name in row.coefficients.keys() {
            check_name(&Text::new(name))?;
        }
        // Python Pacti holds an equation as two opposite rows, side by side.
        let is_equation = rows.next_if(|next| row.is_opposite(next)).is_some();
        let sign = if is_equation { "=" } else { comparison(row.is_strict) };
        let sum = write_sum(row.coefficients.iter().map(|(name, value)| (name.as_str(), value)));
        constraints.push(format!("{sum} {sign} {}", row.constant));
    }
    Ok(constraints)
}

fn constraints_of_cases(mut cases: Vec<Vec<String>>) -> Result<Vec<String>, Error> {
    // Joined to others, a constraint with a stray bracket could parse. Alone, it gives its syntax error. The rest wait
    // for the contract, which knows the sorts of their variables.
    for text in cases.iter().flatten().filter(|text| !has_balanced_brackets(text)) {
        parse_constraint(text, &Scope::open()).map_err(|error| Error::syntax(&Text::new(text), &error))?;
    }
    if cases.len() <= 1 {
        return Ok(cases.pop().unwrap_or_default());
    }
    let always_holds = cases.iter().any(Vec::is_empty);
    Ok(if always_holds { Vec::new() } else { vec![any_case(&cases)] })
}

fn has_balanced_brackets(text: &str) -> bool {
    let mut depth = 0_usize;
    for byte in text.bytes() {
        match byte {
            b'(' => depth += 1,
            b')' if depth == 0 => return false,
            b')' => depth -= 1,
            _ => {}
        }
    }
    depth == 0
}
