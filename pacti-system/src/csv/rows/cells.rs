//! Cells that take more than a glance: words for truth values, and numbers whose decimal mark is in doubt.

use super::{Column, Rows};
use crate::csv::numbers::{DecimalMark, Spelling};
use crate::csv::records::{MOST_BYTES, SPACES};
use crate::csv::words::truth;
use crate::csv::{Datum, Fault, Holds, quoted, split_quantity};

impl Rows<'_> {
    /// A cell that is not a short number with the known mark.
    pub(super) fn read_with_care(&mut self, column: usize) -> Result<Datum, Fault> {
        if self.is_misaligned {
            let problem = format!("is not known: the row has {} of {} cells", self.records.len(), self.width);
            return Ok(Datum::Misaligned(problem));
        }
        let text = self.text(column);
        if matches!(self.columns[column].holds, Holds::Modes(_)) {
            return Ok(Datum::Text(text));
        }
        if matches!(self.columns[column].holds, Holds::Truths)
            && let Some(value) = truth(&text)
        {
            let Column { heading, has_words, .. } = &mut self.columns[column];
            if !*has_words && !text.eq_ignore_ascii_case(&value.to_string()) {
                *has_words = true;
                let heading = quoted(heading);
                self.notes.push(format!("the column `{heading}` has words for truth values: `{text}` is {value}"));
            }
            return Ok(Datum::Truth(value));
        }
        // Elsewhere `1/3` may be a spreadsheet's date, but a trace is written with exact fractions.
        if self.rows_are_steps
            && text.contains('/')
            && let fraction = Datum::parse(&text)
            && fraction.is_number()
        {
            if !std::mem::replace(&mut self.has_fractions, true) {
                self.notes.push(format!("{} is read as a fraction, as is any like it", self.cited(column, &text)));
            }
            return Ok(fraction);
        }
        if matches!(self.columns[column].holds, Holds::Quantities | Holds::Anything)
            && let Some((number, unit)) = split_quantity(&text)
        {
            return Ok(match self.read_number(column, number)?.number() {
                Some(number) => Datum::Measured(Box::new((number, unit.to_owned()))),
                None => Datum::Text(text),
            });
        }
        self.read_number(column, &text)
    }

    /// `text`, which is in `column`, read with the decimal mark of the file.
    fn read_number(&mut self, column: usize, text: &str) -> Result<Datum, Fault> {
        match Spelling::of(text) {
            Spelling::Plain(reading) => Ok(reading),
            Spelling::Only { mark, reading, is_grouped } => {
                self.notation.learn(mark, is_grouped, text, self.records.line);
                match &self.notation.mark {
                    Some((known, how)) if *known != mark => {
                        let cell = self.cited(column, text);
                        Err(self.fault(format_args!("{cell} needs a decimal {mark}, but {how} a decimal {known}")))
                    }
                    _ => Ok(reading),
                }
            }
            Spelling::Either { seen, fraction, thousands } => {
                Ok(if self.is_decimal_mark(seen, column, text)? { fraction } else { thousands })
            }
        }
    }

    fn cited(&self, column: usize, text: &str) -> String {
        format!("`{}` in the column `{}`", quoted(text), quoted(&self.columns[column].heading))
    }

    /// Whether the mark that is `seen` in `text` is the decimal one, where it could also group thousands.
    fn is_decimal_mark(&mut self, seen: DecimalMark, column: usize, text: &str) -> Result<bool, Fault> {
        if !self.notation.is_proved {
            // What writes a decimal comma does not part cells with commas, and what aligns them does not group digits.
            if seen == DecimalMark::Point && matches!(self.records.delimiter(), b',' | SPACES) {
                self.notation.presume_point(text, self.records.line);
                return Ok(true);
            }
            // A table is read on after a cell in doubt, and a search for each such cell would take quadratic time.
            if !std::mem::replace(&mut self.notation.was_sought, true) {
                self.look_ahead()?;
            }
        }
        let Some((known, how)) = self.notation.mark.as_ref().filter(|_| self.notation.is_proved) else {
            let cell = self.cited(column, text);
            let doubt = format!("{cell} is ambiguous: the {seen} may be a decimal mark, or may group thousands");
            return Err(Fault::Ambiguous(self.placed(doubt)));
        };
        if seen != *known && !self.notation.is_grouped {
            let cell = self.cited(column, text);
            self.notes.push(format!("the {seen} of {cell} is taken to group thousands, since {how} a decimal {known}"));
            self.notation.is_grouped = true;
        }
        Ok(seen == *known)
    }

    /// Searches on, as far as memory allows, for a number that settles the decimal mark, and comes back.
    fn look_ahead(&mut self) -> Result<(), Fault> {
        self.records.return_to(self.start);
        while !self.notation.is_proved && self.records.held() < MOST_BYTES / 16 && self.advance()? {
            if self.records.cell(0).starts_with(b"#") {
                continue;
            }
            for position in 0..self.records.len() {
                // In another column `1.2` may be a version or a date, but `0.200` is a number.
                let counts = matches!(self.records.cell(position), [b'0', b'.' | b',', _, _, _])
                    || self.columns.iter().any(|column| column.position == position);
                let text = self.records.text(position);
                if counts && let Spelling::Only { mark, is_grouped, .. } = Spelling::of(&text) {
                    self.notation.learn(mark, is_grouped, &text, self.records.line);
                }
            }
        }
        self.records.return_to(self.start);
        self.advance().map(drop)
    }
}
