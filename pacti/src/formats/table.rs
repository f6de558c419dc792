//! Writing tables as Markdown and as CSV, in which users' text stays text.

use pacti_system::OneLine;

/// `text` as Markdown that shows just that, on one line. It may stand in a table's cell.
pub(crate) fn markdown_text(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in one_line(text).chars() {
        if r"\`*_[]<>|&~#!$@:".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// `text` as code in a cell of a Markdown table.
pub(crate) fn markdown_code(text: &str) -> String {
    // No escape works inside code, except that of a table's bar.
    if text.is_empty() || text.contains(['`', '\\']) {
        return markdown_text(text);
    }
    format!("`{}`", one_line(text).replace('|', r"\|"))
}

fn one_line(text: &str) -> String {
    OneLine(text.split_whitespace().collect::<Vec<_>>().join(" ")).to_string()
}

/// The lines of a table whose cells are Markdown already. A column that is empty in every row is left out.
pub(crate) fn markdown_table<R: AsRef<[String]>>(header: &[&str], rows: impl IntoIterator<Item = R>) -> String {
    let rows: Vec<R> = rows.into_iter().collect();
    let is_used = |&column: &usize| rows.is_empty() || rows.iter().any(|row| !row.as_ref()[column].is_empty());
    let columns: Vec<usize> = (0..header.len()).filter(is_used).collect();
    let line = |cells: Vec<&str>| format!("| {} |\n", cells.join(" | "));
    let mut table = line(columns.iter().map(|&column| header[column]).collect()) + &line(vec!["---"; columns.len()]);
    for row in &rows {
        table += &line(columns.iter().map(|&column| row.as_ref()[column].as_str()).collect());
    }
    table
}

/// `text` as a cell of CSV. An apostrophe goes before what a spreadsheet would run as a formula, or would turn into a
/// number, a date or a truth value.
pub(crate) fn csv_text(text: &str) -> String {
    let lines: Vec<String> = text.trim().lines().map(|line| OneLine(line).to_string()).collect();
    let text = lines.join("\n");
    let is_formula = text.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '\'']);
    let guard = if is_formula || looks_like_a_value(&text) { "'" } else { "" };
    // Some spreadsheets also split at a semicolon.
    if text.contains([',', ';', '"', '\n']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

/// Whether `text` is like `1.10`, `3-1`, `1E5`, `MAR-1` or `true`.
fn looks_like_a_value(text: &str) -> bool {
    const MONTHS: [&str; 12] = [
        "january",
        "february",
        "march",
        "april",
        "may",
        "june",
        "july",
        "august",
        "september",
        "october",
        "november",
        "december",
    ];
    let text = text.to_lowercase();
    let is_in_a_value = |word: &str| {
        let is_month = word.len() >= 3 && MONTHS.iter().any(|month| month.starts_with(word));
        is_month || matches!(word, "" | "e" | "am" | "pm")
    };
    let mut words = text.split(|character: char| character.is_ascii_digit() || " .,-+/:%()$€£".contains(character));
    let has_digit = text.contains(|character: char| character.is_ascii_digit());
    (has_digit && words.all(is_in_a_value)) || text == "true" || text == "false"
}

#[cfg(test)]
mod tests {
    use super::{csv_text, markdown_code, markdown_text};

    #[test]
    fn a_cell_stays_text_in_a_spreadsheet() {
        for text in ["=1+1", "-1 <= x", "+x", "@SUM(A1)", "1.10", "3-1", "1E5", "MAR-1", "TRUE", "007"] {
            assert_eq!(csv_text(text), format!("'{text}"));
        }
        for text in ["REQ-1", "0 <= x <= 1", "3V3", ""] {
            assert_eq!(csv_text(text), text);
        }
        assert_eq!(csv_text("\t=a(\"b\",c)"), "\"'=a(\"\"b\"\",c)\"");
        assert_eq!(csv_text("a;=b\r\nc\u{1b}"), "\"a;=b\nc\\u001b\"");
    }

    #[test]
    fn a_cell_stays_text_in_markdown() {
        assert_eq!(markdown_text("a|b\n<i>*c*</i> [x](y)"), r"a\|b \<i\>\*c\*\</i\> \[x\](y)");
        assert_eq!(markdown_code("|x| <= 2*y"), r"`\|x\| <= 2*y`");
        assert_eq!(markdown_code("a`<b>"), r"a\`\<b\>");
    }
}
