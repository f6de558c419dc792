//! From SMT-LIB's symbols to the names of variables, and back.

use pacti_core::syntax::is_name;
use rustc_hash::FxHashSet;

/// Words that SMT-LIB or a solver reserves, which are names between bars.
const RESERVED: &str = "assert BINARY DECIMAL echo exists exit forall HEXADECIMAL include lambda let match NUMERAL \
    par pop push reset simplify STRING";
/// Words that no solver lets a script declare, even between bars.
const CORE: &str = "_ abs as distinct div is_int ite mod to_int to_real xor";
/// The functions of other theories, which cvc5 does not let a script declare under the logic `ALL`.
const OTHER_THEORIES: &str = "arccos arccot arccsc arcsec arcsin arctan bag char concat cos cot csc div_total eqrange \
    exp fp iand int2bv int_to_bv mod_total nat2bv piand pto RNA RNE RTN RTP RTZ roundNearestTiesToAway \
    roundNearestTiesToEven roundTowardNegative roundTowardPositive roundTowardZero sbv_to_int sec select sep sin sqrt \
    store tan tuple ubv_to_int wand";
/// How the names in whole families of such functions start.
const FAMILIES: &str = "bag. bv ff. fp. int. nullable. re. real. rel. sep. seq. set. str. table. tuple.";

fn is_among(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether Z3 has `name` for itself.
pub(super) fn is_core(name: &str) -> bool {
    is_among(name, CORE)
}

/// Whether any solver may have `name` for itself.
pub(super) fn is_built_in(name: &str) -> bool {
    is_core(name) || is_among(name, OTHER_THEORIES) || FAMILIES.split(' ').any(|family| name.starts_with(family))
}

/// What stands for a name that is built in. No variable's name has a `!`.
pub(super) fn marked(name: &str) -> String {
    format!("{name}!")
}

/// `symbol` as a script has it: between bars, if it needs them.
pub(super) fn quoted(symbol: &str) -> String {
    let is_simple = symbol.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.!".contains(&byte));
    if is_simple && !is_among(symbol, RESERVED) { symbol.into() } else { format!("|{symbol}|") }
}

/// The name of the variable that we would write as `symbol`, if there is one: `x` for `x`, and `exp` for `exp!`.
pub(super) fn own_name(symbol: &str) -> Option<&str> {
    let unmarked = symbol.strip_suffix('!').filter(|name| is_built_in(name));
    Some(unmarked.unwrap_or(symbol)).filter(|name| is_name(name))
}

/// Gives each symbol of a script a name that no other has.
pub(super) struct Namer<'a> {
    /// Every symbol that the script declares. One that is a name keeps it, even if it is declared later.
    symbols: FxHashSet<&'a str>,
    given: FxHashSet<String>,
}

impl<'a> Namer<'a> {
    pub(super) fn new(symbols: impl Iterator<Item = &'a str>) -> Self {
        Self { symbols: symbols.collect(), given: FxHashSet::default() }
    }

    /// The name for `symbol`, which is in use until it is [released](Self::release).
    pub(super) fn name(&mut self, symbol: &str) -> String {
        if is_name(symbol) {
            return symbol.to_owned();
        }
        self.made_up(&own_name(symbol).map_or_else(|| spelt_out(symbol), str::to_owned))
    }

    /// `wanted`, with a number after it if it is taken.
    pub(super) fn made_up(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = self.given.len().max(1);
        while self.symbols.contains(name.as_str()) || self.given.contains(&name) {
            number += 1;
            name = format!("{}_{number}", spelt_out(wanted));
        }
        self.given.insert(name.clone());
        name
    }

    pub(super) fn release(&mut self, name: &str) {
        self.given.remove(name);
    }
}

/// `symbol` with a word for each character that a name cannot have. To drop such characters would be shorter, but
/// then `x@1` of one script would be the same variable as `x!1` of another.
fn spelt_out(symbol: &str) -> String {
    let mut name = String::new();
    for character in symbol.replace("::", "__").chars() {
        match word_for(character) {
            Some(word) => name += &format!("_{word}_"),
            None if is_name(&format!("x{character}x")) => name.push(character),
            None => name += &format!("_u{:x}_", u32::from(character)),
        }
    }
    // It may be empty, be a keyword, or start with a digit.
    if is_name(&name) { name } else { format!("_{name}") }
}

fn word_for(character: char) -> Option<&'static str> {
    Some(match character {
        ' ' => "space",
        '!' => "bang",
        '#' => "hash",
        '$' => "dollar",
        '%' => "percent",
        '&' => "amp",
        '\'' => "prime",
        '(' => "lparen",
        ')' => "rparen",
        '*' => "star",
        '+' => "plus",
        ',' => "comma",
        '-' => "dash",
        '.' => "dot",
        '/' => "slash",
        ':' => "colon",
        '<' => "lt",
        '=' => "eq",
        '>' => "gt",
        '?' => "query",
        '@' => "at",
        '[' => "lbracket",
        ']' => "rbracket",
        '^' => "caret",
        '~' => "tilde",
        _ => return None,
    })
}
