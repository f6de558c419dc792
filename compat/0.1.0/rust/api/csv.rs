//! Logs as people save them.

use std::io::Read;

use pacti::Options;
use pacti::monitor::{CsvFormat, DecimalMark, Event, Monitor};

use crate::v0_1_0::api::contract;

/// A stream that gives one byte at a time.
struct Drip<'a>(&'a [u8]);

impl Read for Drip<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(1).read(out)
    }
}

/// Each row's line and values, which a term that always fails brings out; or `refused`.
fn read(text: impl AsRef<[u8]>, format: &CsvFormat) -> String {
    let monitor = Monitor::new(contract(&["x"], &["y"], &[], &["x + y > 1e12"]), &Options::default()).unwrap();
    let rows = |input: Box<dyn Read + Send + '_>| {
        let (mut log, mut rows) = (monitor.read_csv(input, "log.csv", format)?, Vec::new());
        while log.next_row()?.is_some() {
            rows.extend(log.events().map(|event| match event {
                Event::Breach(breach) => format!("{}: {}", breach.row, breach.values),
                Event::Gap(gap) => format!("{}: gap", gap.row),
                other => panic!("{other}"),
            }));
        }
        log.finish().map(|_| rows.join("; "))
    };
    let [whole, dripped] = [rows(Box::new(text.as_ref())), rows(Box::new(Drip(text.as_ref())))]
        .map(|rows| rows.unwrap_or_else(|_| "refused".into()));
    assert_eq!(whole, dripped);
    whole
}

#[test]
fn every_dress_of_a_log_reads_alike() {
    let clean = "x,y\n1.234,-2\n1234.5,0.5\n";
    let utf16 = |mark: &[u8], unit: fn(u16) -> [u8; 2]| {
        mark.iter().copied().chain(clean.encode_utf16().flat_map(unit)).collect()
    };
    let texts = [
        clean,
        "\u{feff}x,y\r\n1.234,-2\r\n1234.5,0.5",
        "x,y\r1.234,-2\r1234.5,0.5\r",
        "x;y\n1,234;-2\n1234,5;0,5\n",
        "x;y\n1,234;−2\n1.234,5;0,5\n",
        "x;y\n1,234;-2\n1\u{a0}234,5;5E-1\n",
        "x\ty\n1.234\t-2\n1,234.5\t.5\n",
        "x,y\n\"1,234\",-2\n\"1234,5\",\"0,5\"\n",
        " y , note, \"x\" ,\n -2 ,\"a, \"\"b\"\"\", 1.234,\n+0.5,5\" pipe,1234.5,,,\n,,,\n\n",
        "# X,Y\n1.234,-2\n1234.5,0.5\nX,Y\n# the end\n",
    ];
    let encoded =
        [utf16(&[0xFF, 0xFE], u16::to_le_bytes), utf16(&[0xFE, 0xFF], u16::to_be_bytes), utf16(&[], u16::to_le_bytes)];
    for text in texts.map(Vec::from).into_iter().chain(encoded) {
        let expected = "2: x = 1.234, y = -2; 3: x = 1234.5, y = 0.5";
        assert_eq!(read(&text, &CsvFormat::default()), expected, "{}", String::from_utf8_lossy(&text));
    }
}

#[test]
fn a_row_is_its_line_in_the_file() {
    let text = "sep=;\r\n\"Bench run, x and y\r\n\r\nx;note;y\r\n\r\n1;\"two\r\nlines\";2\r\n;;\r\n;t;NaN\r\n5\r\n1/3;;#DIV/0!";
    let expected = "6: x = 1, y = 2; 9: gap; 9: gap; 10: gap; 11: gap; 11: gap";
    assert_eq!(read(text, &CsvFormat::default()), expected);
}

#[test]
fn a_label_or_a_long_note_loses_no_row() {
    let labelled = "run,x,y\n# 1,1,2\n# cooling down\n# 2,NaN,9\n# 3,.5,9\n\"two\nlines\",3,4\n";
    let expected = "2: x = 1, y = 2; 4: gap; 5: x = 0.5, y = 9; 6: x = 3, y = 4";
    assert_eq!(read(labelled, &CsvFormat::default()), expected);
    assert_eq!(read("x,y\n# 1,2\n3,4\n", &CsvFormat::default()), "3: x = 3, y = 4");
}

#[test]
fn a_format_settles_what_the_file_leaves_open() {
    let format = |mark| CsvFormat::default().with_decimal(mark).with_column("y", "Out (V)");
    assert_eq!(read("x;y;Out (V)\n1.234;7;2\n", &format(DecimalMark::Point)), "2: x = 1.234, y = 2");
    assert_eq!(read("x;y;Out (V)\n1.234;7;2\n", &format(DecimalMark::Comma)), "2: x = 1234, y = 2");
    assert_eq!(read("x,y\nV,mA\n1,2\n", &CsvFormat::default().with_skip_rows(1)), "3: x = 1, y = 2");
    assert_eq!(read("x;y\n1;2\n", &format(DecimalMark::Comma)), "refused");
}

#[test]
fn looking_ahead_loses_no_row_of_a_long_log() {
    let monitor = Monitor::new(contract(&["x"], &["y"], &[], &["y <= 2"]), &Options::default()).unwrap();
    let text = format!("x;y\n{}{}1;2,5\n", "1;2\n".repeat(20_000), "1;1,234\n".repeat(10_000));
    let summary = monitor.read_csv(text.as_bytes(), "log.csv", &CsvFormat::default()).unwrap().finish().unwrap();
    assert_eq!((summary.rows, summary.failed_rows, summary.findings[0].worst.row), (30_001, 1, 30_002));
}
