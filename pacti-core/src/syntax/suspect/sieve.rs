//! A look at the bytes that spares nearly all text a second pass of the lexer.
//!
//! It runs every pattern at once, with one bit for each place in a pattern (the shift-and algorithm).

const DIGIT: &[u8] = b"0123456789.";
const SIGN: &[u8] = b"+-";
const BLANK: &[u8] = b" \t\n\r\x0b\x0c";

/// ASCII text with no parameters has one of these if it is suspect. Each place lists the bytes that it takes.
const PATTERNS: &[&[&[u8]]] = &[
    &[SIGN, SIGN],
    &[SIGN, BLANK, SIGN],
    &[DIGIT, BLANK, SIGN, DIGIT],
    &[DIGIT, SIGN, DIGIT],
    &[DIGIT, b"(,eEkM"],
    &[b"/", SIGN],
    &[b"/", BLANK, SIGN],
    &[BLANK, BLANK],
    &[BLANK, b"eE", SIGN],
    // The start of a range with spaces, such as `3.25 - 3.5`.
    &[b".", DIGIT, BLANK, b"-"],
    &[b".", DIGIT, DIGIT, BLANK, b"-"],
    &[b".", DIGIT, DIGIT, DIGIT, BLANK, b"-"],
    &[DIGIT, b"-", BLANK, DIGIT],
    // The last two may be the end of a name and a minus, and only call for a closer look.
    &[DIGIT, b"-"],
    &[DIGIT, BLANK, b"-"],
];
/// How many of the patterns are enough on their own.
const CONCLUSIVE: usize = PATTERNS.len() - 2;

struct Sieve {
    /// For each byte, the places that take it.
    takes: [u64; 256],
    /// The first place of each pattern.
    firsts: u64,
    /// The last place of each conclusive pattern, and of each other one.
    lasts: u64,
    doubtful_lasts: u64,
}

static SIEVE: Sieve = {
    let mut sieve = Sieve { takes: [0; 256], firsts: 0, lasts: 0, doubtful_lasts: 0 };
    let mut bit = 1;
    let mut pattern = 0;
    while pattern < PATTERNS.len() {
        sieve.firsts |= bit;
        let mut place = 0;
        while place < PATTERNS[pattern].len() {
            let mut bytes = PATTERNS[pattern][place];
            while let [byte, rest @ ..] = bytes {
                sieve.takes[*byte as usize] |= bit;
                bytes = rest;
            }
            bit <<= 1;
            place += 1;
        }
        if pattern < CONCLUSIVE {
            sieve.lasts |= bit >> 1;
        } else {
            sieve.doubtful_lasts |= bit >> 1;
        }
        pattern += 1;
    }
    sieve
};

pub(super) fn may_be_suspect(text: &str) -> bool {
    let mut reached = 0;
    let mut ever_reached = 0;
    for byte in text.bytes() {
        // Each match so far moves on one place, and a new one starts. Those survive whose place takes this byte.
        reached = (reached << 1 | SIEVE.firsts) & SIEVE.takes[usize::from(byte)];
        ever_reached |= reached;
    }
    ever_reached & SIEVE.lasts != 0
        || !text.is_ascii()
        || (ever_reached & SIEVE.doubtful_lasts != 0 && subtracts_from_number(text.as_bytes()))
}

/// True for `3 - 3.6` and false for `x3 - 3.6`, which no pattern of a fixed length tells apart.
fn subtracts_from_number(ascii: &[u8]) -> bool {
    (0..ascii.len()).any(|at| ascii[at] == b'-' && ends_with_number(&ascii[..at]))
}

fn ends_with_number(ascii: &[u8]) -> bool {
    let mut backwards = ascii.iter().rev().skip_while(|&&byte| char::from(byte).is_whitespace());
    let is_digit = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    // An `e` may start an exponent.
    let is_in_name = |byte: &u8| *byte == b'_' || (byte.is_ascii_alphabetic() && !matches!(byte, b'e' | b'E'));
    backwards.next().is_some_and(is_digit) && !backwards.find(|byte| !is_digit(byte)).is_some_and(is_in_name)
}
