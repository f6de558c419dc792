//! What a name may look like, and which name a misspelt one was meant to be.

/// The words that cannot be names.
pub const KEYWORDS: [&str; 5] = ["and", "or", "not", "true", "false"];

/// Whether `text` can name a variable or a parameter: it is spelt as one, and is no [keyword](KEYWORDS).
///
/// ```
/// use pacti_core::syntax::is_name;
///
/// assert!(is_name("θ") && is_name("amp.out[0]'") && is_name("min"));
/// assert!(!is_name("2x") && !is_name("a b") && !is_name("not"));
/// ```
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len() && !KEYWORDS.contains(&text)
}

/// Why `text` is no [name](is_name), if it is none. This is for our own crates, so that all state the rule alike.
#[doc(hidden)]
pub fn why_not_a_name(text: &str) -> Option<&'static str> {
    if is_name(text) {
        None
    } else if KEYWORDS.contains(&text) {
        Some("it is a word of the constraint language, and so no name")
    } else {
        Some("a name is a letter or `_`, then letters, digits, `_`, `.` or `[0]`, and may end in `'`")
    }
}

/// The length in bytes of the name or keyword that `text` starts with; zero if there is none.
pub(super) fn name_length(text: &str) -> usize {
    if !text.starts_with(|first| first == '_' || unicode_ident::is_xid_start(first)) {
        return 0;
    }
    name_end(text, 0)
}

/// The name of the array that `name` is an element of, or else `name`. This is for our own crates.
pub fn stem(name: &str) -> &str {
    name.split_once('[').map_or(name, |(stem, _)| stem)
}

/// Where the name that goes on at the byte `from` ends.
pub(super) fn name_end(text: &str, from: usize) -> usize {
    let bytes = text.as_bytes();
    let run = |from: usize, wanted: fn(&u8) -> bool| from + bytes[from..].iter().take_while(|b| wanted(b)).count();
    let mut end = from;
    loop {
        end = run(end, |byte| byte.is_ascii_alphanumeric() || *byte == b'_');
        match bytes.get(end) {
            Some(b'.') if text[end + 1..].starts_with(continues_name) => end += 1,
            Some(b'[') => match run(end + 1, u8::is_ascii_digit) {
                close if close > end + 1 && bytes.get(close) == Some(&b']') => end = close + 1,
                _ => return end,
            },
            Some(0x80..) => match text[end..].chars().next() {
                Some(letter) if continues_name(letter) => end += letter.len_utf8(),
                _ => return end,
            },
            _ => return run(end, |byte| *byte == b'\''),
        }
    }
}

/// Unicode lets the middle dot into identifiers, but here it multiplies.
fn continues_name(letter: char) -> bool {
    (unicode_ident::is_xid_continue(letter) && letter != '·') || ('₀'..='₉').contains(&letter)
}

/// The candidate that `typed` is most likely a misspelling of, if any is close.
///
/// Case is ignored, and a third of the letters may be missing, extra, wrong or swapped. Of equally
/// close candidates the first in alphabetical order wins, so their order does not matter.
///
/// ```
/// use pacti_core::syntax::nearest;
///
/// assert_eq!(nearest("guarantees", ["assume", "guarantee"]), Some("guarantee"));
/// assert_eq!(nearest("colour", ["assume", "guarantee"]), None);
/// ```
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 200;
    let letters = |text: &str| text.chars().flat_map(char::to_lowercase).take(LONGEST).collect::<Vec<_>>();
    let typed = letters(typed);
    let close = |candidate: &'a str| {
        let known = letters(candidate);
        let allowed = (typed.len().max(known.len()) + 1) / 3;
        let edits = (typed.len().abs_diff(known.len()) <= allowed).then(|| edit_distance(&typed, &known))?;
        (edits <= allowed).then_some((edits, candidate))
    };
    candidates.into_iter().filter_map(close).min().map(|(_, candidate)| candidate)
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn `a` into `b`.
fn edit_distance(a: &[char], b: &[char]) -> usize {
    let mut rows: [Vec<usize>; 3] = std::array::from_fn(|_| (0..=b.len()).collect());
    for i in 0..a.len() {
        rows.rotate_left(1);
        let [older, last, row] = &mut rows;
        row[0] = i + 1;
        for j in 0..b.len() {
            row[j + 1] = (last[j] + usize::from(a[i] != b[j])).min(last[j + 1] + 1).min(row[j] + 1);
            if i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j] {
                row[j + 1] = row[j + 1].min(older[j - 1] + 1);
            }
        }
    }
    rows[2][b.len()]
}
