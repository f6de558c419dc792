//! Numbers as spreadsheets write them, in which a point and a comma can each mean two things.

use std::fmt;

use super::{Datum, quoted};

/// What stands between the whole part of a number and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DecimalMark {
    /// As in `1,234.5`.
    Point,
    /// As in `1.234,5`.
    Comma,
}

impl DecimalMark {
    fn byte(self) -> u8 {
        if self == Self::Point { b'.' } else { b',' }
    }

    fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }
}

impl fmt::Display for DecimalMark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Point { "point" } else { "comma" })
    }
}

/// The ways in which a cell can be read.
pub(super) enum Spelling {
    /// The same under either mark.
    Plain(Datum),
    /// A number only under this mark. It says whether the other mark is seen to group thousands.
    Only { mark: DecimalMark, reading: Datum, is_grouped: bool },
    /// Such as `1.234`: one number if the mark that is seen is the decimal one, and another if it groups thousands.
    Either { seen: DecimalMark, fraction: Datum, thousands: Datum },
}

impl Spelling {
    pub(super) fn of(text: &str) -> Self {
        use DecimalMark::{Comma, Point};
        let has = |mark: DecimalMark| text.contains(char::from(mark.byte()));
        match (number(text, Point), number(text, Comma)) {
            (Some(fraction), Some(thousands)) if has(Point) => Self::Either { seen: Point, fraction, thousands },
            (Some(thousands), Some(fraction)) if has(Comma) => Self::Either { seen: Comma, fraction, thousands },
            (Some(plain), Some(_)) => Self::Plain(plain),
            (Some(reading), None) => Self::Only { mark: Point, reading, is_grouped: has(Comma) },
            (None, Some(reading)) => Self::Only { mark: Comma, reading, is_grouped: has(Point) },
            // A spreadsheet's `1/3` is more often a date than a fraction.
            (None, None) if text.contains('/') => Self::Plain(Datum::Text(text.to_owned())),
            (None, None) => Self::Plain(Datum::parse(text)),
        }
    }
}

/// The number that `text` is, if `mark` is the decimal mark. Thousands may be grouped, in threes.
fn number(text: &str, mark: DecimalMark) -> Option<Datum> {
    let text = text.replace('−', "-");
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
    let (mantissa, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once(char::from(mark.byte())).unwrap_or((mantissa, ""));
    let groups: Vec<&str> =
        whole.split([char::from(mark.other().byte()), ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    if groups.len() > 1 && !(are_thousands(&groups) && exponent.is_empty()) {
        return None;
    }
    let sign = &text[..text.len() - unsigned.len()];
    let reading = Datum::parse(&format!("{sign}{}.{fraction}{exponent}", groups.concat()));
    (!text.contains('/') && reading.is_number()).then_some(reading)
}

/// Whether `groups` of digits are as in `12,345,678`.
fn are_thousands(groups: &[&str]) -> bool {
    let [first, rest @ ..] = groups else { return false };
    (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
}

/// Stands for the decimal mark while none is relied on. Being a digit, it is never taken for one.
const NO_MARK: u8 = b'0';

/// How many numbers in doubt are read with care, in the hope of one that proves the mark, before it is relied on.
const PATIENCE: usize = 256;

/// What is known of the decimal mark of one file.
pub(super) struct Notation {
    /// The mark, and the words that say how it is known.
    pub(super) mark: Option<(DecimalMark, String)>,
    /// Whether the mark is more than what is usual for the delimiter.
    pub(super) is_proved: bool,
    /// Whether the other mark is known to group thousands.
    pub(super) is_grouped: bool,
    /// The mark with which a number may take the quick way. Until one is relied on, only whole numbers do.
    pub(super) quick_mark: u8,
    /// Whether the rows ahead have been searched for a proof.
    pub(super) was_sought: bool,
    /// How many numbers have been presumed to have a decimal point.
    doubts: usize,
}

impl Notation {
    /// `given` is the mark that the user asks for, with the setting that does so.
    pub(super) fn new(given: Option<(DecimalMark, &str)>) -> Self {
        Self {
            mark: given.map(|(mark, setting)| (mark, format!("{setting} asks for"))),
            is_proved: given.is_some(),
            is_grouped: given.is_some(),
            quick_mark: given.map_or(NO_MARK, |(mark, _)| mark.byte()),
            was_sought: false,
            doubts: 0,
        }
    }

    pub(super) fn known(&self) -> Option<DecimalMark> {
        self.mark.as_ref().map(|(mark, _)| *mark)
    }

    /// Takes `text` on `line`, which could be read in two ways, to have a decimal point.
    pub(super) fn presume_point(&mut self, text: &str, line: u64) {
        self.mark.get_or_insert_with(|| (DecimalMark::Point, evidence(text, line)));
        self.doubts += 1;
        if self.doubts == PATIENCE {
            self.quick_mark = b'.';
        }
    }

    /// Learns from `text` on `line`, which is a number only under `mark`, unless the other mark is known.
    pub(super) fn learn(&mut self, mark: DecimalMark, is_grouped: bool, text: &str, line: u64) {
        if self.known() == Some(mark.other()) {
            return;
        }
        if !self.is_proved {
            self.mark = Some((mark, evidence(text, line)));
            self.is_proved = true;
            self.quick_mark = mark.byte();
        }
        self.is_grouped |= is_grouped;
    }
}

fn evidence(text: &str, line: u64) -> String {
    format!("`{}` on line {line} has", quoted(text))
}
