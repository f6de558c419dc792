//! All of a design's errors at once, from files in memory; and the carets under each.

use std::io;
use std::path::Path;

use pacti_system::{Design, Error, ErrorKind, Files, Reader, Underlined};

use crate::{AMP, assert_means, contract, design, first_error, library, parse};

/// Each file's path and text.
struct Memory<'a>(&'a [(&'a str, &'a str)]);

impl Files for Memory<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let found = self.0.iter().find(|(name, _)| Path::new(name) == self.identity(path));
        found.map(|(_, text)| text.as_bytes().to_vec()).ok_or(io::ErrorKind::NotFound.into())
    }
}

/// Opens the first of `files`.
fn open(files: &[(&str, &str)]) -> Result<Design, Error> {
    Reader::new().open_in(&Memory(files), files[0].0)
}

/// The text that each of the errors points at.
fn marked(error: &Error) -> Vec<&str> {
    let places = error.all().iter().map(|error| error.place().unwrap());
    places.map(|place| &place.source_line()[place.span()]).collect()
}

#[test]
fn files_in_memory_include_each_other() {
    let design = open(&[
        ("top.toml", "include = ['lib/left.toml', './amp.toml']\n[system.s]\nparts.a = 'amp'"),
        ("lib/left.toml", "include = ['../amp.toml']"),
        ("amp.toml", AMP),
    ]);
    assert_means(&contract(&design.unwrap(), "s"), "i", "o", "|i| <= 2", "o = 2i");
    let circle = open(&[("a.toml", "include = ['lib/../a.toml']")]).unwrap_err();
    assert!(circle.message().contains("includes itself"), "{circle}");
    // This file is on the disk, and must not be looked for there.
    assert_eq!(open(&[("a.toml", "include = ['Cargo.toml']")]).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn every_stage_reports_in_the_order_of_the_files() {
    let top = r#"include = ["lib.toml"]
[system.s]
parts.a = { use = "amp", wires = { j = "x" } }
parts.b = "nothing"
[contract.c]
input = ["i"]
outputs = [1, "o", true]
"#;
    let lib = format!("{AMP}[contract.d]\noutputs = ['o']\nguarantee = ['o <= $', 'o <= 1', 'p <= 2']");
    let error = open(&[("top.toml", top), ("lib.toml", &lib)]).unwrap_err();
    assert_eq!(marked(&error), ["$", "p", "j", "\"nothing\"", "input", "1", "true"]);
    assert!(error.all()[0].place().unwrap().file().ends_with("lib.toml") && !error.is_cut_short());
    assert_eq!(error.message(), "a contract has no key `input`; did you mean `inputs`?");
    let each: Vec<String> = error.all().iter().map(Error::to_string).collect();
    assert_eq!(error.to_string(), each.join("\n\n"));
}

#[test]
fn a_library_lists_the_errors_of_what_it_is_asked_for() {
    let design = design(
        r#"
[contract.unused]
assume = ["u <= 1"]
[contract.early]
outputs = ["o"]
params = { a = "p", b = "2*a", c = "q" }
guarantee = ["o*o <= 1", "o <= b", "o <= #"]
[contract.late]
outputs = ["o"]
guarantee = ["o <= $"]
[system.s]
parts.one = "late"
parts.two = "early"
"#,
    );
    let error = library(&design).netlist("s").unwrap_err();
    assert_eq!(marked(&error), ["p", "q", "#", "$", "two"]);
    assert_eq!(error.place().unwrap().line(), 10);
    assert_eq!(error.all()[4].kind(), ErrorKind::Wiring);
    assert_eq!(marked(&design.validate().unwrap_err()), ["u", "p", "q", "#", "$", "two"]);
}

#[test]
fn one_mistake_is_one_error() {
    let sound = r#"
[contract.amp]
inputs = ["i"]
outputs = ["o", "ok"]
sorts = { ok = "real" }
params = { gain = 2, most = "2*gain" }
assume = ["|i| <= 2", "i <= most"]
guarantee = ["o = gain*i", "ok <= gain"]
[system.pair]
assume = ["x <= 1"]
outputs = ["y"]
parts.a = { use = "amp", wires = { i = "x", o = "m", ok = "u" }, params = { gain = 1 } }
parts.b = { use = "amp", wires = { i = "m", o = "y", ok = "v" }, params = { gain = 3 } }
[system.top]
assume = ["x <= 0"]
parts.inner = { use = "pair", params = { "a.gain" = 4 } }
"#;
    design(sound).validate().unwrap();
    let mistakes = [
        ("[contract.amp]", "[contract.amq]"),
        ("[contract.amp]", "[contracts.amp]"),
        ("[contract.amp]", "include = ['lost.toml']\n[contract.other]"),
        ("[contract.amp]", "[system.twin]\n[contract.twin]\n[contract.amp]"),
        ("inputs =", "input ="),
        ("inputs =", "merge = []\ninputs ="),
        ("[\"i\"]", "[\"ii\"]"),
        ("[\"i\"]", "\"i\""),
        ("\"ok\"]", "\"o k\"]"),
        ("ok = \"real\"", "ko = \"real\""),
        ("gain = 2", "gain = true"),
        ("gain = 2", "gain = 'most'"),
        ("a = { use", "a = { contract"),
        ("i = \"x\"", "in = \"x\""),
        ("o = \"y\"", "o = \"m\""),
        ("outputs = [\"y\"]", "outputs = [\"z\"]"),
    ];
    for (old, new) in mistakes {
        let error = parse(&sound.replace(old, new)).and_then(|design| design.validate()).expect_err(new);
        assert_eq!(error.all().len(), 1, "with {new}:\n{error}");
    }
}

#[test]
fn a_file_that_cannot_be_parsed_hides_only_what_depends_on_it() {
    let top = "include = ['a.toml', 'b.json']\nsystem.s.parts.p = 'in_a'\ncontract.c.assume = ['z <= 1']";
    let error = open(&[("top.toml", top), ("a.toml", "[contract.in_a\n= ="), ("b.json", "{]")]).unwrap_err();
    let files: Vec<_> = error.all().iter().map(|error| error.place().unwrap().file().to_str().unwrap()).collect();
    assert_eq!(files, ["a.toml", "b.json", "top.toml"]);
    assert_eq!(marked(&error)[2], "z");
}

#[test]
fn at_most_twenty_errors_are_listed() {
    for (count, is_cut_short) in [(20, false), (21, true), (5000, true)] {
        let parts: String = (0..count).map(|k| format!("system.s.parts.p{k} = 'lost{k}'\n")).collect();
        let error = design(&parts).check_shape().unwrap_err();
        assert_eq!(marked(&error), (0..20).map(|k| format!("'lost{k}'")).collect::<Vec<_>>());
        assert_eq!(error.is_cut_short(), is_cut_short);
        assert_eq!(error.to_string().ends_with("there are more errors than these 20"), is_cut_short);
    }
}

#[test]
fn carets_go_by_the_width_of_characters() {
    let cases = [
        ("温度 <= zz", "zz", "温度 <= zz", "        ^^"),
        ("x + 温度", "温度", "x + 温度", "    ^^^^"),
        ("e\u{301} + zz", "zz", "e\u{301} + zz", "    ^^"),
        ("x + e\u{301}", "e\u{301}", "x + e\u{301}", "    ^"),
        ("x +\u{301}", "\u{301}", "x +\u{301}", "  ^"),
        ("\tx\t<= zz", "zz", " x <= zz", "      ^^"),
        ("🚀 zz", "zz", "🚀 zz", "   ^^"),
        ("一二三四五六七八九十z0123456789", "z", "…三四五六七八九十z0123456…", "                 ^"),
    ];
    for (text, fault, line, carets) in cases {
        let start = text.find(fault).unwrap();
        let shown = Underlined::new(text, start..start + fault.len(), 8);
        assert_eq!([shown.line, shown.carets], [line, carets]);
    }
    assert_eq!(Underlined::new("x <=", 4..4, 8).carets, "    ^");

    let error = first_error("[contract.c]\ninputs = ['温度']\nassume = ['温度 <= zz']");
    assert_eq!(error.place().unwrap().excerpt(), "3 | assume = ['温度 <= zz']\n  |                    ^^");
}
