//! Logs as people save them.

use std::io::Read;

use pacti::monitor::{CsvFormat, DecimalMark, Event, Monitor, Summary};
use pacti::{Options, ToJson};

use crate::contract;

/// A stream that gives one byte at a time.
struct Drip<'a>(&'a [u8]);

impl Read for Drip<'_> {
    fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
        (&mut self.0).take(1).read(out)
    }
}

/// Each row's line and values, which a term that always fails brings out; or the error.
fn read(text: impl AsRef<[u8]>, format: &CsvFormat) -> String {
    let monitor = Monitor::new(contract(&["x"], &["y"], &[], &["x + y > 1e12"]), &Options::default()).unwrap();
    let rows = |input: Box<dyn Read + Send + '_>| {
        let mut log = monitor.read_csv(input, "log.csv", format)?;
        let mut rows = Vec::new();
        while log.next_row()?.is_some() {
            rows.extend(log.events().map(|event| match event {
                Event::Breach(breach) => format!("{}: {}", breach.row, breach.values),
                gap => gap.to_string(),
            }));
        }
        log.finish().map(|_| rows.join("; "))
    };
    let [whole, dripped] = [rows(Box::new(text.as_ref())), rows(Box::new(Drip(text.as_ref())))]
        .map(|rows| rows.unwrap_or_else(|error| error.to_string()));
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
    let expected = "6: x = 1, y = 2; row 9: `x` is empty; row 9: `y` is `NaN`; row 10: `y` is empty; \
                    row 11: `x` is `1/3`; row 11: `y` is `#DIV/0!`";
    assert_eq!(read(text, &CsvFormat::default()), expected);
}

#[test]
fn a_label_or_a_long_note_loses_no_row() {
    let labelled = "run,x,y\n# 1,1,2\n# cooling down\n# 2,NaN,9\n# 3,.5,9\n\"two\nlines\",3,4\n";
    let expected = "2: x = 1, y = 2; row 4: `x` is `NaN`; 5: x = 0.5, y = 9; 6: x = 3, y = 4";
    assert_eq!(read(labelled, &CsvFormat::default()), expected);
    assert_eq!(read("x,y\n# 1,2\n3,4\n", &CsvFormat::default()), "3: x = 3, y = 4");
}

#[test]
fn what_could_be_misread_is_refused_by_name() {
    let cases = [
        ("x;y\n1;2\n1.234;2\n", "in log.csv:3: `1.234` in the column `x` is ambiguous"),
        ("x,y\n\"1,234\",2\n", "`1,234` in the column `x` is ambiguous"),
        ("x,y\n1.234,\"1,234\"\n", "`1,234` in the column `y` is ambiguous"),
        ("x;y\n0,5;2\n1;2.5\n", "in log.csv:3: `2.5` in the column `y` needs a decimal point, but `0,5` on line 2 has"),
        ("x,y\n1,5,2,5\n", "in log.csv:2: cell 3 is beyond the 2 columns"),
        ("x,y,x\n1,2,3\n", "columns 1 and 3 are both `x`"),
        ("Run 4\nx,y_max\n1,2\n", "in log.csv:2: there is no column for `y`; is `y_max` meant for `y`?"),
        ("1,2\n3,4\n", "there is no column for `x`, `y`"),
        ("x,y\n1,\"2\n3,4\n", "in log.csv:2: a quote is opened here and not closed"),
        ("x,y,note\n1,2,a\n2,4,\"\n3,99,\n4,8,\"\n", "in log.csv:3: a quote is opened here, and what it encloses"),
        ("x,note,y\n2,\",4\n3,\",99\n", "in log.csv:2: a quote is opened here, and what it encloses"),
        ("x,y\n\n,\n", "the log has no rows"),
        ("", "log.csv is empty"),
    ];
    for (text, expected) in cases {
        let found = read(text, &CsvFormat::default());
        assert!(found.contains(expected), "{text:?}: {found}");
    }
}

#[test]
fn a_format_settles_what_the_file_leaves_open() {
    let format = |mark| CsvFormat::default().with_decimal(mark).with_column("y", "Out (V)");
    assert_eq!(read("x;y;Out (V)\n1.234;7;2\n", &format(DecimalMark::Point)), "2: x = 1.234, y = 2");
    assert_eq!(read("x;y;Out (V)\n1.234;7;2\n", &format(DecimalMark::Comma)), "2: x = 1234, y = 2");
    assert_eq!(read("x,y\nV,mA\n1,2\n", &CsvFormat::default().with_skip_rows(1)), "3: x = 1, y = 2");
    assert!(read("x;y\n1;2\n", &format(DecimalMark::Comma)).contains("there is no column `Out (V)`"));
}

#[test]
fn looking_ahead_loses_no_row_of_a_long_log() {
    let monitor = Monitor::new(contract(&["x"], &["y"], &[], &["y <= 2"]), &Options::default()).unwrap();
    let text = format!("x;y\n{}{}1;2,5\n", "1;2\n".repeat(20_000), "1;1,234\n".repeat(10_000));
    let summary = monitor.read_csv(text.as_bytes(), "log.csv", &CsvFormat::default()).unwrap().finish().unwrap();
    assert_eq!((summary.rows, summary.failed_rows, summary.findings[0].worst.row), (30_001, 1, 30_002));
}

fn summary(text: &str) -> Summary {
    let monitor = Monitor::new(contract(&["x"], &["y"], &["x >= 0"], &["y <= 2"]), &Options::default()).unwrap();
    monitor.read_csv(text.as_bytes(), "log.csv", &CsvFormat::default()).unwrap().finish().unwrap()
}

#[test]
fn logs_of_instruments_and_programs_give_their_values() {
    let logs = [
        ("X (mV),Y [A]\n1.5,-2\n", 2),
        ("x / mV;y in A\n1,5;-2\n", 2),
        ("x (mV),x,y\n1500,1.5,-2\n", 2),
        ("n,x,y,Start\nSequence,Volt,Volt,-6e-3\n0,+1.500E+00,-2.000E+00\n", 3),
        ("t\tx\ty\n0.000\t1.500\t-2.000\n", 2),
        ("Log of x and y\n  t (s)   x (V)  y (V)\n  -----   -----  -----\n  0.000   1.500 -2.000\n", 4),
        ("x y\nx,y\n1.5,-2\n", 3),
        ("x , y\n1.5 , -2\n", 2),
        ("# x y\n1.500000000000000000e+00 -2.000000000000000000e+00\n", 2),
        ("# x,y\n1.5 -2\n", 2),
        ("# x y\n1.5,-2\n", 2),
        ("#x\ty\n1.5\t-2\n", 2),
        ("# y x\n# V mA\n-2 1.5\n", 3),
        ("     x  y\n0  1.5 -2\n", 2),
        ("\"x\",\"y\"\n\"1\",1.5,-2\n", 2),
        ("\"\";\"x\";\"y\"\n\"1\";1,5;-2\n", 2),
        ("\"x\" \"note\" \"y\"\n\"first run\" 1.5 \"a  b\" -2\n", 2),
    ];
    for (text, line) in logs {
        assert_eq!(read(text, &CsvFormat::default()), format!("{line}: x = 1.5, y = -2"), "{text:?}");
    }
}

#[test]
fn no_cell_is_read_from_the_wrong_column() {
    let cases = [
        ("x,y\n1,2\ny,x\n3,4\n", "2: x = 1, y = 2; 4: x = 4, y = 3"),
        ("# x y\n1 2\n# y x\n3 4\n", "2: x = 1, y = 2; 4: x = 4, y = 3"),
        ("# x,y\n1 2\n# y,x\n3 4\n", "2: x = 1, y = 2; 4: x = 4, y = 3"),
        ("x y\n1 2\n# y x\n3 4\n", "2: x = 1, y = 2; 4: x = 3, y = 4"),
        ("\"x\",\"y\"\n\"1\",1,2\n\"x\",\"y\"\n\"2\",3,4\n", "2: x = 1, y = 2; 4: x = 3, y = 4"),
        ("t x y z\n0 1 2 3\n1  2 3\n", "row 3: `x` is not known: the row has 3 of 4 cells"),
        ("x,y\n1,1.5,2\n", "a column of row names needs a heading"),
        ("x (V),y\n1,2\nx (mV),y\n3,4\n", "in log.csv:3: `x` is in mV here, but in V above"),
        ("x[0],y\n1,2\n", "there is no column for `x`"),
        ("x/y,y\n1,2\n", "there is no column for `x`"),
    ];
    for (text, expected) in cases {
        let found = read(text, &CsvFormat::default());
        assert!(found.contains(expected), "{text:?}: {found}");
    }
}

#[test]
fn every_line_is_the_header_or_judged_or_counted() {
    let found = summary("Bench 4\n\nrun,x,y,note\n,V,nA,\n# 1,1,2,a\n,,,\n# 2,1,9\n#warm\n\nrun,x,y,note\n3,1,2,\n");
    assert_eq!((found.rows, found.failed_rows, found.skipped_rows), (3, 1, 7));
    let skipped: Vec<_> = found.skipped.iter().map(|one| (one.reason.name(), one.row, one.count)).collect();
    assert_eq!(skipped, [("preamble", 1, 2), ("units", 4, 1), ("empty", 6, 2), ("comment", 8, 1), ("header", 10, 1)]);
    assert_eq!(found.notes, ["units are not converted, so the numbers are taken as they are: `x` in V, `y` in nA"]);
    assert!(found.to_string().ends_with("3 rows: 2 passed, 1 failed; 7 more skipped"));
    assert!(found.to_json().contains(r#""skipped":[{"reason":"preamble","row":1,"count":2},"#));
}

#[test]
fn a_first_row_of_missing_values_is_not_one_of_units() {
    for row in ["NA,NA", "N/A,N/A", "nan,NaN", "ERR,OVLD", "#N/A,#N/A", "-,-", "V,1", "OL,H"] {
        let found = summary(&format!("x,y\n{row}\n1,2\n"));
        assert_eq!((found.rows, found.incomplete_rows, found.skipped_rows), (2, 1, 0), "{row}");
    }
}

#[test]
fn a_row_of_totals_is_judged_with_a_note() {
    let found = summary("run,x,y\na,1,2\nb,1,2\nTotal,2,4\n");
    assert_eq!((found.rows, found.failed_rows), (3, 1));
    assert_eq!(found.notes, ["a row that starts with `Total` is taken as a row like any other"]);
}

#[test]
fn thousands_are_read_with_a_note_once_the_mark_is_proved() {
    for text in ["x,y\n1.125,0.5\n\"1,250\",2\n", "x;y\n1,125;0,5\n1.250;2\n"] {
        assert_eq!(read(text, &CsvFormat::default()), "2: x = 1.125, y = 0.5; 3: x = 1250, y = 2");
        assert!(summary(text).notes[0].contains("is taken to group thousands"));
    }
}

#[test]
fn words_are_truth_values_only_for_a_boolean() {
    let text =
        r#"contract.c = { inputs = ["on"], outputs = ["y"], sorts = { on = "bool" }, guarantee = ["on => y = 1"] }"#;
    let options = Options::default();
    let valve = pacti::Design::parse(text, "valve.toml").unwrap().contract("c", &options).unwrap();
    let log = "on,y\nT,0\nOFF,0\nYes,0\nlow,0\nmaybe,0\non,T\n";
    let monitor = Monitor::new(valve, &options).unwrap();
    let found = monitor.read_csv(log.as_bytes(), "log.csv", &CsvFormat::default()).unwrap().finish().unwrap();
    assert_eq!(found.findings[0].first.iter().map(|breach| breach.row).collect::<Vec<_>>(), [2, 4]);
    assert_eq!((found.rows, found.incomplete_rows), (6, 2));
}

#[test]
fn gzip_is_unpacked_and_refused_when_cut_short() {
    let pack = |text: &str| {
        let mut packed = Vec::new();
        flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::fast()).read_to_end(&mut packed).unwrap();
        packed
    };
    let packed = [pack("\u{feff}x,y\n1,2\n"), pack("3,4\n")].concat();
    assert_eq!(read(&packed, &CsvFormat::default()), "2: x = 1, y = 2; 3: x = 3, y = 4");
    assert!(read(&packed[..packed.len() - 3], &CsvFormat::default()).contains("damaged or cut short"));
    assert!(read(b"PK\x03\x04", &CsvFormat::default()).contains("a zip archive or a workbook"));
}

#[test]
fn the_closest_header_above_the_data_is_taken() {
    let preambles = [
        "# X, Y, T\n",
        "# x, y, t\n",
        "# x (V), y (V)\n",
        "Probe,X (V),Y (V)\nRange,20,20\n",
        "Probe,X,Y\nGain,10X,10X\n\n",
    ];
    for preamble in preambles {
        let expected = format!("{}: x = 3, y = 7", preamble.lines().count() + 2);
        assert_eq!(read(format!("{preamble}t,x,y\n0,3,7\n"), &CsvFormat::default()), expected, "{preamble}");
    }
    for joined in ["n,X,Y\n0,1,2\nn,x,y\n1,3,4\n", "n,X,Y\na,1,2\nn,x,y\nb,3,4\n"] {
        assert_eq!(read(joined, &CsvFormat::default()), "2: x = 1, y = 2; 4: x = 3, y = 4");
    }
}

#[test]
fn the_index_of_a_printed_table_is_no_column() {
    let tables = [
        ("     x    y why\n0  3.0  7.0    \n", 2),
        ("        x    y\nstep          \n0     3.0  7.0\n", 3),
        ("   x  y\nt      \n0  3  7\n", 3),
        ("                     x  y\n2025-03-01 08:00:00  3  7\n", 2),
    ];
    for (text, line) in tables {
        assert_eq!(read(text, &CsvFormat::default()), format!("{line}: x = 3, y = 7"), "{text}");
    }
    assert!(read("   x  w  y\n0  3     7\n", &CsvFormat::default()).contains("is not known"));
}

#[test]
fn prose_with_a_number_is_a_comment() {
    for text in ["t,x,y\n0,1,2\n# Ended May 4, 2025\n", "t;x;y\n0;1;2\n# done; 2 leads moved\n"] {
        let found = summary(text);
        assert_eq!((found.rows, found.failed_rows, found.incomplete_rows, found.skipped_rows), (1, 0, 0, 1));
    }
}

#[test]
fn a_doubtful_heading_or_row_name_is_refused() {
    for heading in ["y[n-1]", "y (set)", "y(t-1)"] {
        assert!(read(format!("x,{heading}\n1,2\n"), &CsvFormat::default()).contains("there is no column for `y`"));
    }
    for text in ["\"x\",\"y\"\n\"3\",\"7\",\"1\"\n", "\"t\",\"x\",\"y\"\n\"08:15\",3,7,1\n"] {
        assert!(read(text, &CsvFormat::default()).contains("is beyond the"), "{text}");
    }
}

#[test]
fn words_are_truth_values_outside_files_too() {
    let text =
        r#"contract.c = { inputs = ["on"], outputs = ["y"], sorts = { on = "bool" }, guarantee = ["on => y = 1"] }"#;
    let options = Options::default();
    let valve = pacti::Design::parse(text, "valve.toml").unwrap().contract("c", &options).unwrap();
    let mut watch = Monitor::new(valve, &options).unwrap().watch(&["on", "y"]).unwrap();
    for row in [["OFF", "0"], ["on", "0"], ["on", "1"], ["on", "on"]] {
        watch.push(row.map(pacti::monitor::Reading::parse)).unwrap();
    }
    let found = watch.finish().unwrap();
    assert_eq!((found.rows, found.failed_rows, found.incomplete_rows), (4, 1, 1));
}
