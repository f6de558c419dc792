//! Logs in CSV, as loggers and spreadsheets save them. What could be read in two ways is refused.

mod numbers;
mod records;

use std::fmt::Display;
use std::io::Read;

use pacti_core::Var;
use rustc_hash::FxHashMap;

pub use numbers::DecimalMark;

use super::decimal::Decimal;
use super::reading::{Cell, quoted};
use super::{Event, Monitor, Reading, Summary, Watch};
use crate::Error;
use numbers::Spelling;
use records::{MOST_BYTES, Records};

/// How many lines are searched for the header.
const PREAMBLE: usize = 200;
const DELIMITERS: [u8; 4] = *b",;\t|";

/// What need not be inferred about a CSV file.
#[derive(Debug, Clone, Default)]
pub struct CsvFormat {
    decimal: Option<DecimalMark>,
    columns: Vec<(String, String)>,
    skip_rows: usize,
}

impl CsvFormat {
    /// Reads numbers with this decimal mark. The other may group thousands.
    #[must_use]
    pub fn with_decimal(self, decimal: impl Into<Option<DecimalMark>>) -> Self {
        Self { decimal: decimal.into(), ..self }
    }

    /// Passes over this many rows under the header, such as one of units.
    #[must_use]
    pub fn with_skip_rows(self, skip_rows: usize) -> Self {
        Self { skip_rows, ..self }
    }

    /// Takes `variable` from the column that is headed `header`.
    #[must_use]
    pub fn with_column(mut self, variable: &str, header: &str) -> Self {
        self.columns.push((variable.to_owned(), header.to_owned()));
        self
    }
}

/// A log in CSV that is being judged.
pub struct CsvLog<'a> {
    records: Records<'a>,
    name: String,
    watch: Watch,
    header: Vec<String>,
    /// Each column that is read, and its slot.
    columns: Vec<(usize, usize)>,
    /// The decimal mark, and how it is known.
    mark: Option<(DecimalMark, String)>,
    /// Whether the other mark is known to group thousands.
    grouped: bool,
    /// Whether commas part the cells, or nothing does, so that `1.234` is what it seems.
    is_plain: bool,
}

/// A line that could be the header, split in one way.
struct Header {
    /// How many required variables it names, how many others, and how many cells it has.
    score: (usize, usize, usize),
    delimiter: u8,
    start: records::Bookmark,
    cells: Vec<String>,
    /// The variable that each cell stands for, or else the cell.
    names: Vec<String>,
}

/// Matches the cells of a header to variables.
struct Names<'a> {
    /// Whether each variable is required.
    wires: FxHashMap<&'a str, bool>,
    /// Each variable under its name in lower case, unless two share that.
    folded: FxHashMap<String, Option<&'a str>>,
    chosen: &'a [(String, String)],
}

impl<'a> Names<'a> {
    fn new(monitor: &'a Monitor, format: &'a CsvFormat) -> Result<Self, Error> {
        let all = || monitor.required().iter().chain(monitor.optional()).map(Var::name);
        let wires: FxHashMap<_, _> =
            all().enumerate().map(|(at, name)| (name, at < monitor.required().len())).collect();
        if let Some((unknown, _)) = format.columns.iter().find(|(name, _)| !wires.contains_key(name.as_str())) {
            return Err(Error::unknown("monitored variable", unknown, all()));
        }
        let mut folded = FxHashMap::default();
        for name in all() {
            folded.entry(name.to_lowercase()).and_modify(|known| *known = None).or_insert(Some(name));
        }
        Ok(Self { wires, folded, chosen: &format.columns })
    }

    fn resolve(&self, cells: &[String]) -> Vec<String> {
        let name = |cell: &String| {
            if let Some((variable, _)) = self.chosen.iter().find(|(_, header)| header == cell) {
                return variable.clone();
            }
            let loose = self.folded.get(&cell.to_lowercase()).copied().flatten();
            let name = loose.filter(|&name| name == cell || !cells.iter().any(|cell| cell == name)).unwrap_or(cell);
            if self.chosen.iter().any(|(variable, _)| variable == name) { String::new() } else { name.to_owned() }
        };
        cells.iter().map(name).collect()
    }

    fn header(&self, records: &mut Records, start: records::Bookmark, delimiter: u8) -> Option<Header> {
        records.return_to(start);
        records.split_at(delimiter);
        records.next().ok().filter(|found| *found)?;
        let mut cells: Vec<String> = (0..records.len()).map(|column| records.text(column)).collect();
        // NumPy writes the header as a comment.
        if let Some(first) = cells.first_mut() {
            *first = first.strip_prefix("# ").unwrap_or(first).to_owned();
        }
        let names = self.resolve(&cells);
        let mut found: Vec<(&&str, &bool)> =
            names.iter().filter_map(|name| self.wires.get_key_value(name.as_str())).collect();
        found.sort_unstable();
        found.dedup();
        let required = found.iter().filter(|(_, required)| **required).count();
        Some(Header { score: (required, found.len() - required, cells.len()), delimiter, start, cells, names })
    }
}

impl<'a> CsvLog<'a> {
    pub(super) fn open(
        monitor: &Monitor,
        input: impl Read + Send + 'a,
        name: &str,
        format: &CsvFormat,
    ) -> Result<Self, Error> {
        let unreadable = |error| Error::invalid(format!("cannot read {name}: {error}"));
        let (mut records, names) =
            (Records::new(crate::decode_stream(input).map_err(unreadable)?), Names::new(monitor, format)?);
        let mut best: Option<Header> = None;
        for _ in 0..PREAMBLE {
            let start = records.bookmark();
            for header in DELIMITERS.into_iter().filter_map(|delimiter| names.header(&mut records, start, delimiter)) {
                if header.score > best.as_ref().map_or((0, 0, 0), |best| best.score) {
                    best = Some(header);
                }
            }
            records.return_to(start);
            let is_found = best.as_ref().is_some_and(|best| best.score.0 == monitor.required().len());
            if is_found || records.next_line().map_err(unreadable)?.is_none() || records.held() > MOST_BYTES {
                break;
            }
        }
        let Header { delimiter, start, cells, names, .. } =
            best.ok_or_else(|| Error::invalid(format!("{name} is empty")))?;
        records.return_to(start);
        records.split_at(delimiter);
        records.next().map_err(unreadable)?;
        if cells.len() == 1 {
            // With one column, a comma can only be part of a number.
            records.split_at(b'\t');
        }
        if let Some((_, header)) = format.columns.iter().find(|(_, header)| !cells.contains(header)) {
            return Err(Error::unknown("column", header, cells.iter().map(String::as_str)).within(name));
        }
        let shown: Vec<String> = names
            .iter()
            .map(|name| if pacti_core::syntax::is_name(name) { name.clone() } else { quoted(name) })
            .collect();
        let help = "a line at the top must name the columns; `--column VARIABLE=HEADER` takes a variable from another";
        let mut watch = monitor.watch(&shown).map_err(|error| {
            match monitor.wires.bind(&shown.iter().map(String::as_str).collect::<Vec<_>>()) {
                Err(_) => error.within(format_args!("{name}:{}", records.line)).with_help(help.to_owned()),
                Ok(_) => error,
            }
        })?;
        let columns: Vec<(usize, usize)> =
            watch.slots.iter().enumerate().filter_map(|(column, slot)| Some((column, (*slot)?))).collect();
        for &(column, _) in &columns {
            let (cell, name) = (&cells[column], &names[column]);
            if cell != name && !format.columns.iter().any(|(_, header)| header == cell) {
                watch.plan.notes.push(format!("the column `{cell}` is read as `{name}`"));
            }
        }
        for _ in 0..format.skip_rows {
            records.forget();
            if !records.next().map_err(unreadable)? {
                break;
            }
        }
        let (mark, is_plain) =
            (format.decimal.map(|mark| (mark, "`--decimal` asks for".to_owned())), delimiter == b',');
        Ok(Self {
            records,
            name: name.to_owned(),
            watch,
            header: cells,
            columns,
            grouped: mark.is_some(),
            mark,
            is_plain,
        })
    }

    /// Judges the next row, and says whether it passes; none at the end of the log.
    pub fn next_row(&mut self) -> Result<Option<bool>, Error> {
        loop {
            self.records.forget();
            let start = self.records.bookmark();
            if !self.advance()? {
                return Ok(None);
            }
            self.check_quotes(start)?;
            if self.is_data() {
                if let Some(extra) =
                    (self.header.len()..self.records.len()).find(|&at| !self.records.cell(at).is_empty())
                {
                    let error = self.fault(format_args!(
                        "cell {} is beyond the {} columns of the header",
                        extra + 1,
                        self.header.len()
                    ));
                    return Err(error
                        .with_help("where commas part the cells, a number with a decimal comma needs quotes".into()));
                }
                for position in 0..self.columns.len() {
                    let (column, slot) = self.columns[position];
                    // Until the mark is known, only whole numbers take the quick way.
                    let quick = self.mark.as_ref().map_or(b'0', |(mark, _)| mark.byte());
                    let reading = match Decimal::parse(self.records.cell(column), quick) {
                        Some(short) => Reading(Cell::Short(short)),
                        None => self.read(column, start)?,
                    };
                    self.watch.set(slot, reading);
                }
                return self.watch.judge(self.records.line).map(Some);
            }
        }
    }

    /// What is wrong with the last row.
    pub fn events(&self) -> impl Iterator<Item = Event> {
        self.watch.events()
    }

    /// Judges the rows that are left, and gives all that was found.
    pub fn finish(mut self) -> Result<Summary, Error> {
        while self.next_row()?.is_some() {}
        self.watch.finish().map_err(|error| error.within(self.name))
    }

    fn advance(&mut self) -> Result<bool, Error> {
        self.records.next().map_err(|error| self.fault(error))
    }

    fn fault(&self, message: impl Display) -> Error {
        Error::invalid(format!("in {}:{}: {message}", self.name, self.records.line))
    }

    /// Whether the record is not empty, a comment or the header again.
    fn is_data(&self) -> bool {
        let (records, first) = (&self.records, self.columns.first().map(|&(column, _)| column));
        if records.cell(0).starts_with(b"# ") {
            // In a column that is not read, that may be a label, and a row must never be lost.
            return first != Some(0) && records.len() == self.header.len();
        }
        if first.is_some_and(|column| matches!(records.cell(column), [b'0'..=b'9' | b'-', ..])) {
            return true;
        }
        let cells: Vec<String> = (0..records.len()).map(|column| records.text(column)).collect();
        !(cells.iter().all(String::is_empty) || cells == self.header)
    }

    /// Refuses a record that starts at `start`, if a quote in it has swallowed what would be another row.
    fn check_quotes(&self, start: records::Bookmark) -> Result<(), Error> {
        let Some(lines) = self.records.lines_since(start) else { return Ok(()) };
        let is_row = |cells: &Vec<&[u8]>| {
            let is_number = |cell: &&[u8]| matches!(cell.trim_ascii(), [b'0'..=b'9' | b'-' | b'+' | b'.', ..]);
            self.columns.iter().all(|&(column, _)| cells.get(column).is_some_and(is_number))
        };
        if self.columns.is_empty() || lines.filter(is_row).nth(1).is_none() {
            return Ok(());
        }
        let error = self.fault("a quote is opened here, and what it encloses reads like further rows");
        Err(error.with_help("a cell that is a quotation mark is written `\"\"\"\"`".into()))
    }

    /// A cell that is not a short number with the known mark. `start` is where its record starts.
    fn read(&mut self, column: usize, start: records::Bookmark) -> Result<Reading, Error> {
        let text = self.records.text(column);
        let spelling = Spelling::of(&text);
        if let (Spelling::Either(seen, ..), None) = (&spelling, &self.mark) {
            match self.is_plain && *seen == DecimalMark::Point {
                true => self.mark = Some((*seen, self.evidence(&text))),
                false => self.look_ahead(start)?,
            }
        }
        let cell = format!("`{}` in the column `{}`", quoted(&text), quoted(&self.header[column]));
        match (spelling, &self.mark) {
            (Spelling::Plain(reading), _) => Ok(reading),
            (Spelling::Only(mark, _, _), Some((known, how))) if mark != *known => {
                Err(self.fault(format_args!("{cell} needs a decimal {mark}, but {how} a decimal {known}")))
            }
            (Spelling::Only(mark, reading, grouped), _) => {
                self.learn(mark, grouped, &text);
                Ok(reading)
            }
            (Spelling::Either(seen, reading, _), Some((known, _))) if seen == *known => Ok(reading),
            (Spelling::Either(_, _, reading), Some(_)) if self.grouped => Ok(reading),
            (Spelling::Either(seen, ..), _) => Err(self
                .fault(format_args!("{cell} is ambiguous: the {seen} may be a decimal mark, or may group thousands"))
                .with_help("say which mark is the decimal one, with `--decimal point` or `--decimal comma`".into())),
        }
    }

    fn evidence(&self, text: &str) -> String {
        format!("`{}` on line {} has", quoted(text), self.records.line)
    }

    fn learn(&mut self, mark: DecimalMark, grouped: bool, text: &str) {
        if self.mark.is_none() {
            self.mark = Some((mark, self.evidence(text)));
        }
        self.grouped |= grouped;
    }

    /// Searches on, as far as memory allows, for a number that settles the decimal mark, and comes back.
    fn look_ahead(&mut self, start: records::Bookmark) -> Result<(), Error> {
        self.records.return_to(start);
        while self.mark.is_none() && self.records.held() < MOST_BYTES / 16 && self.advance()? {
            for position in 0..self.columns.len() {
                let text = self.records.text(self.columns[position].0);
                if let Spelling::Only(mark, _, grouped) = Spelling::of(&text) {
                    self.learn(mark, grouped, &text);
                }
            }
        }
        self.records.return_to(start);
        self.advance().map(drop)
    }
}

impl std::fmt::Debug for CsvLog<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("CsvLog").field("name", &self.name).field("watch", &self.watch).finish_non_exhaustive()
    }
}
