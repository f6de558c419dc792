//! The words that logs have besides numbers: units, and names for true and false.

pub(super) const PREFIXES: &str = "p n u µ μ m c d h k K M G T";
/// Symbols that may have a prefix. Their case matters: `nA` is a current, and `NA` a missing value.
const SYMBOLS: &str = "s m g t A K V W J N Pa Hz F H C S T Ω Ω Ohm ohm l L mol cd lm lx Wb Wh Ah As VA var Nm bar \
                       rad eV B bit bps Vpp Vrms Arms VDC VAC ADC AAC";
/// Units that take no prefix, in lower case. They may be in the plural.
const WORDS: &str = "% ‰ ° °c °f ℃ deg degc degf degree celsius kelvin second sec minute min h hr hour day volt \
                     millivolt amp ampere milliamp watt ohm hertz joule newton pascal metre meter gram kilogram \
                     litre liter percent ppm rpm psi atm db dbm dbv in ft lb lbf mph kph count sample %rh a.u.";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// What is between the brackets that enclose `text`, or else `text`.
pub(super) fn unbracketed(text: &str) -> &str {
    let inside = |(open, close)| text.strip_prefix(open)?.strip_suffix(close);
    [('(', ')'), ('[', ']')].into_iter().find_map(inside).unwrap_or(text).trim()
}

/// Whether `text` is a unit in common use, or a product or a quotient of such.
pub(super) fn is_unit(text: &str) -> bool {
    let is_factor = |factor: &str| {
        let base = factor.trim_end_matches(|c: char| c.is_ascii_digit() || "^-⁻¹²³".contains(c));
        let lower = base.to_lowercase();
        is_among(SYMBOLS, base)
            || PREFIXES.split(' ').filter_map(|prefix| base.strip_prefix(prefix)).any(|rest| is_among(SYMBOLS, rest))
            || is_among(WORDS, &lower)
            || is_among(WORDS, lower.strip_suffix('s').unwrap_or(&lower))
    };
    // `N/A` is far more often a missing value than newtons per ampere.
    text != "N/A" && text.strip_prefix("1/").unwrap_or(text).split(['/', '*', '·', ' ']).all(is_factor)
}

/// The truth value that an instrument or a spreadsheet means by `word`.
pub fn truth(word: &str) -> Option<bool> {
    match word.to_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "on" | "high" | "hi" | "h" | "wahr" | "vrai" => Some(true),
        "false" | "f" | "no" | "n" | "off" | "low" | "lo" | "l" | "falsch" | "faux" => Some(false),
        _ => None,
    }
}

/// Whether `cell` starts as a number does.
pub(super) fn looks_numeric(cell: &[u8]) -> bool {
    matches!(cell, [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9' | b'.', ..])
}

/// Whether `cell` is part of a line that is drawn across a table.
pub(super) fn is_rule(cell: &str) -> bool {
    cell.len() >= 3 && cell.chars().all(|c| matches!(c, '-' | '=' | ':' | '+' | '`'))
}

/// Whether `cell` is what a spreadsheet calls a row that sums up the others.
pub(super) fn is_total(cell: &[u8]) -> bool {
    matches!(cell, b"Total" | b"TOTAL" | b"total" | b"Sum" | b"sum" | b"Mean" | b"mean" | b"Average" | b"average")
}

/// Whether `cell` is what an instrument writes in place of a reading that failed.
pub(super) fn is_failed_reading(cell: &str) -> bool {
    is_among("err error fail fault inf nan ol over overflow overload ovf ovl ovld", &cell.to_lowercase())
}
