//! Units as people write them in headings and cells, which is more freely than a constraint may.

use pacti_core::Unit;
use pacti_core::units::Units;

use super::words::{PREFIXES, looks_numeric, unbracketed};

/// Symbols that a constraint spells otherwise, and that may have a prefix. Their case matters.
const SYMBOLS: [(&str, &str); 13] = [
    ("Ohm", "ohm"),
    ("Ω", "ohm"),
    ("l", "L"),
    ("Nm", "N*m"),
    ("As", "A*s"),
    ("bps", "bit/s"),
    ("Vpp", "V"),
    ("Vrms", "V"),
    ("VDC", "V"),
    ("VAC", "V"),
    ("Arms", "A"),
    ("ADC", "A"),
    ("AAC", "A"),
];

/// Units in words, in lower case and in the singular, each list before its symbol.
const WORDS: [(&str, &str); 22] = [
    ("°c ºc ℃ degc celsius", "degC"),
    ("°f ºf ℉ degf fahrenheit", "degF"),
    ("kelvin", "K"),
    ("° degree", "deg"),
    ("sec second", "s"),
    ("min minute", "min"),
    ("hr hour", "h"),
    ("volt", "V"),
    ("millivolt", "mV"),
    ("amp ampere", "A"),
    ("milliamp", "mA"),
    ("watt", "W"),
    ("ohm", "ohm"),
    ("hertz", "Hz"),
    ("joule", "J"),
    ("newton", "N"),
    ("pascal", "Pa"),
    ("metre meter", "m"),
    ("gram", "g"),
    ("kilogram", "kg"),
    ("litre liter", "L"),
    ("percent %rh", "%"),
];

/// The unit that `text` spells: as in a constraint, or as in `°C`, `volts`, `kOhm` or `m/s²`.
pub fn unit_spelt(text: &str, units: &Units) -> Option<Unit> {
    let text = unbracketed(text.trim());
    if text.is_empty() {
        return None;
    }
    Unit::parse(text, units).or_else(|_| Unit::parse(&respelt(text), units)).ok()
}

/// `text` with each factor as a constraint spells it.
fn respelt(text: &str) -> String {
    let text = text.replace("deg ", "deg").replace("° ", "°");
    let text = text.replace(['·', ' '], "*").replace('⁻', "-").replace('¹', "1").replace('²', "2").replace('³', "3");
    let mut spelt = String::new();
    for piece in text.split_inclusive(['*', '/']) {
        let factor = piece.trim_end_matches(['*', '/']);
        let base = factor.trim_end_matches(|c: char| c.is_ascii_digit() || "^-".contains(c));
        let power = factor[base.len()..].trim_start_matches('^');
        spelt += &symbol_for(base);
        if !base.is_empty() && !power.is_empty() {
            spelt.push('^');
        }
        spelt.extend([power, &piece[factor.len()..]]);
    }
    spelt
}

fn symbol_for(word: &str) -> String {
    let lower = word.to_lowercase();
    let singular = lower.strip_suffix('s').unwrap_or(&lower);
    let is_listed = |list: &str| list.split(' ').any(|known| known == lower || known == singular);
    if let Some((_, symbol)) = WORDS.iter().find(|(list, _)| is_listed(list)) {
        return (*symbol).to_owned();
    }
    let is_prefix = |prefix: &&str| prefix.is_empty() || PREFIXES.split(' ').any(|known| known == *prefix);
    let with_prefix = |(written, symbol): &(&str, &str)| {
        word.strip_suffix(written).filter(is_prefix).map(|prefix| format!("{prefix}{symbol}"))
    };
    SYMBOLS.iter().find_map(with_prefix).unwrap_or_else(|| word.to_owned())
}

/// What is before the brackets that end `heading`, and what is in them.
pub fn split_brackets(heading: &str) -> Option<(&str, &str)> {
    let open =
        heading.rfind(if heading.ends_with(']') { '[' } else { '(' }).filter(|_| heading.ends_with([')', ']']))?;
    Some((heading[..open].trim_end_matches([' ', '_']), unbracketed(&heading[open..])))
}

/// The name and the unit in a heading such as `Vin (V)`, `Vin [V]`, `Vin / V` or `Vin in V`.
/// The unit must be a known one, since `x[0]` is an element, `vout (set)` a target, and `vout/vin` a ratio.
pub fn split_unit(heading: &str, is_unit: impl Fn(&str) -> bool) -> Option<(&str, &str)> {
    if heading.ends_with([')', ']']) {
        // The first brackets may be an index, as in `v[3] [mV]`.
        let mut openings = heading.match_indices(['(', '[']).map(|(open, _)| open).take(8);
        return openings.find_map(|open| {
            let unit = unbracketed(&heading[open..]);
            // `y(t-1)` is an earlier value, though `t` is a tonne. Only `s-1` is in use as a unit.
            let is_delay = matches!(unit.as_bytes(), [letter, b'-', ..] if *letter != b's');
            let is_index = unit.bytes().all(|byte| byte.is_ascii_digit());
            let is_known = matches!(unit, "" | "-") || (!is_delay && !is_index && is_unit(unit));
            is_known.then(|| (heading[..open].trim_end_matches([' ', '_']), unit))
        });
    }
    let parts = ["/", " in ", ","].into_iter().filter_map(|mark| heading.split_once(mark));
    parts.map(|(name, unit)| (name.trim(), unit.trim())).find(|(_, unit)| is_unit(unit))
}

/// What may be the number of a cell such as `120 mA` or `5%`, and the rest with any space before it.
pub fn split_quantity(cell: &str) -> Option<(&str, &str)> {
    let is_exponent = |at: usize| cell[at..].starts_with(['e', 'E']) && looks_numeric(&cell.as_bytes()[at + 1..]);
    let starts_unit = |c: char| c.is_alphabetic() || "%°℃℉([".contains(c);
    let (start, _) = cell.char_indices().find(|&(at, c)| starts_unit(c) && !is_exponent(at))?;
    let number = cell[..start].trim_end();
    (!number.is_empty()).then(|| cell.split_at(number.len()))
}
