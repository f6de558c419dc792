//! A design's tables, from files, written out and from memory.

use std::io;
use std::path::Path;

use pacti_core::Budget;
use pacti_poly::Poly;
use pacti_system::{Design, Error, ErrorKind, Files, Library, Reader};

/// A design file, and the content of any other that it asks for.
struct Pair<'a>(String, &'a [u8]);

impl Files for Pair<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        Ok(if path.ends_with("d.toml") { self.0.as_bytes() } else { self.1 }.to_vec())
    }
}

/// A design in which `x`, in `unit`, equals `value`, which may use the table `t` in `csv`.
fn design(csv: impl AsRef<[u8]>, unit: &str, value: &str) -> Result<Design, Error> {
    let units = if unit.is_empty() { String::new() } else { format!("units = {{ x = \"{unit}\" }}\n") };
    let head = "[units]\ncup = \"0.25 L\"\n[table]\nt = \"t.csv\"\n[contract.c]\noutputs = [\"x\"]\n";
    let text = format!("{head}{units}guarantee = [\"x = {value}\"]\n");
    Reader::new().open_in(&Pair(text, csv.as_ref()), "in/d.toml")
}

/// The bare value of `x`, or the error.
fn x_of(design: &Design) -> String {
    let budget = Budget::default();
    match Library::<Poly>::new(design, &budget).contract("c") {
        Ok(instance) => instance.contract().guarantees()[0].to_string().replace("x = ", ""),
        Err(error) => error.message().to_owned(),
    }
}

fn x(csv: impl AsRef<[u8]>, unit: &str, value: &str) -> String {
    design(csv, unit, value).map_or_else(|error| error.message().to_owned(), |design| x_of(&design))
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "`{part}` is not in: {text}");
}

#[test]
fn a_table_means_the_same_however_it_was_saved() {
    let sum = "sum(t.run[k] for k in 1..count(t))";
    for csv in [
        "name,run [mA]\ncpu,120.5\nradio,350\n",
        "\u{feff}name;run (mA)\r\ncpu;120,5\r\nradio;350\r\n",
        "Budget, rev B, draft, by Bo\nRev,3\n\nname,Run / mA\ncpu,120.5\n,\n# old,9\nradio,350\n",
        "name\trun\n\tA\ncpu\t0.1205\nradio\t0.35\n",
        "name,run [mA]\n-,-\ncpu,120.5\nradio,350\n",
        "name,run\ncpu,120.5 mA\nradio,0.35A\n",
        "name;run [A];remark\ncpu;120,5 mA;see 1.2\nradio;0,35;\n",
        "name   run [mA]\ncpu    120.5\nradio  350\n",
        "name,run [mA]\ncpu,120.5\nname,run [mA]\nradio,350\n",
    ] {
        assert_eq!(x(csv, "mA", sum), "470.5", "{csv}");
    }
    let utf16: Vec<u8> = "run [µA]\n470500\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(x(utf16, "mA", sum), "470.5");
}

#[test]
fn rows_are_counted_under_a_title_when_no_column_is_used() {
    assert_eq!(x("Budget,,\nRev,3,\nname,a,b\ncpu,1,2\nfan,TBD,TBD\n", "", "count(t)"), "2");
}

#[test]
fn a_heading_gives_a_name_and_a_unit() {
    assert_eq!(x("Idle current (mA)\n5\n", "A", "t.idle_current[1]"), "0.005");
    assert_has(&x("3V3 rail,b\n5,6\n", "", "t.supply[1]"), "the columns of `t` are `_3V3_rail`, ");
    assert_eq!(x("3V3 rail,b\n5,6\n", "", "t._3V3_rail[1]"), "5");
    assert_eq!(x("top (°C)\n85\n", "K", "t.top[1]"), "358.15");
    assert_eq!(x("name,size [cup]\na,3\n", "L", "t.size[1]"), "0.75");
    assert_eq!(x("name,size\n,cup\na,3\n", "L", "t.size[1]"), "0.75");
    assert_eq!(x("v (min),v (max)\n1,2\n", "", "t.v_max[1] - t.v_min[1]"), "1");
}

#[test]
fn a_reading_that_may_surprise_is_noted() {
    for (csv, note) in [
        ("NAME,RUN [MA]\na,1\n", "`M` is read as mega"),
        ("name,run\na,1\nTotal,1\n", "`Total` is taken as a row"),
        ("name,run\na,1\n#b,1\n", "line 3 starts with `#`"),
    ] {
        assert_has(design(csv, "", "count(t)").unwrap().notes()[0].message(), note);
    }
}

#[test]
fn what_is_in_doubt_is_refused_only_where_it_is_used() {
    let csv = "name;a [mA];b;cost (USD);c;c\ncpu;1;1.234;7;1;2\n\nradio;TBD;;8;1;2\nfan;3 V;1/3;9;1;2\n";
    assert_eq!(x(csv, "mA", "t.a[1]"), "1");
    assert_eq!(x(csv, "", "t.cost_USD[2]"), "8");
    assert_has(&x(csv, "mA", "t.a[2]"), "in in/t.csv:4: row 2 (`radio`) of the column `a [mA]` is `TBD`, not a number");
    assert_has(&x(csv, "mA", "t.a[3]"), "is `3 V`, which cannot be in mA");
    assert_has(&x(csv, "", "t.b[1]"), "t.csv:2: `1.234` in the column `b` is ambiguous");
    assert_has(&x(csv, "", "t.b[2]"), "of the column `b` is empty");
    assert_has(&x(csv, "", "t.b[3]"), "may be a date");
    assert_has(&x(csv, "", "t.cost[1]"), "`USD`, which is no known unit");
    assert_has(&x(csv, "", "t.c[1]"), "rename one");
}

#[test]
fn a_file_that_is_no_table_is_refused_with_its_line() {
    assert_has(&x("a,b\n1,2\n1,2,3\n", "", "t.a[1]"), "t.csv:3: cell 3 is beyond the 2 columns");
    assert_has(&x("a,b\n", "", "count(t)"), "has no rows");
    assert_has(&x("", "", "count(t)"), "is empty");
    assert_has(&x(b"PK\x03\x04", "", "count(t)"), "a workbook");
}

#[test]
fn a_saved_design_has_its_tables_and_what_was_in_doubt_stays_so() {
    let csv = "name;a;b\n;mA;\n007;12345678901234567890;1.234\nfan;2 A;1/3\n";
    for (unit, value) in [("mA", "t.a[1] + t.a[2]"), ("", "t.b[1]"), ("", "t.b[2]")] {
        let design = design(csv, unit, value).unwrap();
        assert_eq!(design.included_files(), [Path::new("in/t.csv")]);
        for text in [design.to_toml().unwrap(), design.to_json().unwrap()] {
            let copy = Reader::new().parse(&text, "copy").unwrap();
            assert_eq!(copy.to_toml().unwrap(), design.to_toml().unwrap());
            assert_has(&x_of(&copy), if unit.is_empty() { "not a number" } else { "12345678901234569890" });
        }
    }
}

#[test]
fn a_table_from_memory_replaces_that_of_a_file() {
    let mut design = design("a [mA]\n1\n", "mA", "t.a[count(t)]").unwrap();
    design.set_table("t", [("a [A]", [0.1, 0.3])]).unwrap();
    assert_eq!(x_of(&design), "300");

    let ragged = design.set_table("t", [("a", vec![1]), ("b", vec![1, 2])]).unwrap_err();
    assert_has(ragged.message(), "`a` has 1 and `b` has 2");
    assert_has(design.set_table("my t", [("a", [1])]).unwrap_err().message(), "cannot name a table");
    assert_eq!(design.set_table("t", [("a", 0_u64..)]).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(x_of(&design), "300");
}
