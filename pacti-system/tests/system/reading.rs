//! Files as people save them, and errors that point into them.

use pacti_system::{Design, Entry, ErrorKind, Reader, round_numbers};

use crate::{AMP, assert_means, assert_refused, contract, design, first_error, folder, library};

const AMP_JSON: &str = r#"{"format": 1, "contract": {"amp": {
  "inputs": ["i"], "outputs": ["o"], "params": {"gain": 2},
  "assume": ["|i| <= 2"], "guarantee": ["o = gain*i"]}}}"#;

#[test]
fn every_way_of_saving_reads_like_a_clean_file() {
    for (format, text) in [("toml", AMP), ("json", AMP_JSON)] {
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
        let windows = format!("\u{FEFF}{}\r\n\r\n  \r\n", text.replace('\n', "\r\n"));
        let variants = [
            windows.clone().into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&windows, u16::to_le_bytes),
            utf16(&windows, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
        ];
        for bytes in variants {
            let path = folder("saving", &[(format, &bytes)]).join(format);
            assert_means(&contract(&Design::open(path).unwrap(), "amp"), "i", "o", "|i| <= 2", "o = 2i");
        }
    }
}

#[test]
fn numbers_are_read_from_their_text() {
    let toml = [
        ("0.1000000000000000000000001", "0.1000000000000000000000001"),
        ("123456789012345678901234567890", "123456789012345678901234567890"),
        ("+1_000.5e-3", "1.0005"),
        ("0x10", "16"),
        ("1e-400", "1e-400"),
        ("\"2^-3\"", "1/8"),
    ];
    let cases = toml.map(|(written, value)| (AMP.replace("gain = 2", &format!("gain = {written}")), value));
    let json = (AMP_JSON.replace("\"gain\": 2", "\"gain\": -0.30000000000000000001"), "-0.30000000000000000001");
    for (text, value) in cases.into_iter().chain([json]) {
        let amp = library(&design(&text)).contract("amp").unwrap();
        assert_eq!(amp.params().collect::<Vec<_>>(), [("gain", &value.parse().unwrap())]);
    }
}

#[test]
fn every_toml_spelling_of_a_table_means_the_same() {
    let spellings = [
        "contract.c.outputs = ['o']\ncontract.c.params.k = 3\ncontract.c.guarantee = ['o = k']",
        "[contract]\nc = { outputs = ['o'], params.k = 3, guarantee = ['o = k'] }",
        "[contract.c.params]\nk = 3\n[contract.'c']\noutputs = ['o']\nguarantee = ['''\no = k''',]",
    ];
    for text in spellings {
        assert_means(&contract(&design(text), "c"), "", "o", "", "o = 3");
    }
}

#[test]
fn an_error_shows_its_line_with_carets() {
    let expected = "design:7:19: `gian` is not declared; did you mean `gain`?\n\
                    7 | guarantee = [\"o = gian*i\"]\n  |                   ^^^^";
    assert_eq!(first_error(&AMP.replace("gain*i", "gian*i")).to_string(), expected);
}

#[test]
fn errors_point_at_their_cause() {
    let toml = [
        ("guarantee =", "guarantees =", "guarantees", "did you mean `guarantee`?"),
        ("assume =", "assumptions =", "assumptions", "did you mean `assume`?"),
        ("[contract.", "[contracts.", "contracts", "did you mean `contract`?"),
        ("outputs =", "inputs =", "inputs", "given twice"),
        ("gain = 2", "gain = 0,5", "0,5", "decimal comma; write `0.5`"),
        ("params = { gain = 2 }", "params.gain = 10,25", "10,25", "decimal comma"),
        ("gain = 2", "gain = 'a', a = '2*gain'", "'a'", "the default of `gain` depends on itself"),
        ("gain = 2", "gain = '2gain'", "'2gain'", "depends on itself"),
        ("params", "\"\\u001B[0m\" = 1\nparams", "\"\\u001B[0m\"", r"no key `\u{1b}[0m`"),
        ("gain = 2", "gain = nan", "nan", "not finite"),
        ("gain = 2", "gain = true", "true", "found a Boolean"),
        ("gain = 2", "gain = '1/(2 - 2)'", "(2 - 2)", "zero"),
        ("gain = 2", "i = 2", "i", "both a parameter and a port"),
        ("[\"i\"]", "\"i\"", "\"i\"", "expected a list of names"),
        ("[\"i\"]", "[\"i\", \"2x\"]", "\"2x\"", "cannot be a name"),
        ("[\"i\"]", "[\"i\", 'o']", "\"o\"", "listed twice"),
        ("|i| <= 2", "o <= 2", "\"o <= 2\"", "mentions the output `o`"),
        ("[contract.amp]", "[[contract]]", "[[", "no lists of tables"),
        ("[contract.amp]", "format = 2\nnew = 1\n[contract.amp]", "2", "reads format 1"),
        ("[contract.amp]", "[contract.amp]\n[contract.amp]", "amp", "given twice"),
        ("[contract.amp]", "[system.amp]\n[contract.amp]", "amp", "defined twice"),
        ("[contract.amp]", "contract = {}\n[contract.amp]", "contract", "given twice"),
        ("params", "sorts = { i = 'integer' }\nparams", "'integer'", "no sort is named"),
        ("params", "sorts = { j = 'int' }\nparams", "j", "neither an input nor an output"),
        ("params", "merge = ['a']\nparams", "inputs", "defined by `merge` has no key `inputs`"),
        ("\"o = gain*i\"", r#""o\t\u2264 \U00002212zz + 1""#, "zz", "not declared"),
        ("\"o = gain*i\"", "\"\"\"\no = \\\n   i +\n zz\"\"\"", "zz", "not declared"),
    ];
    for (old, new, marked, message) in toml {
        assert_refused(&AMP.replace(old, new), marked, message);
    }
    let json = [
        ("\"guarantee\"", "\"guarantees\"", "\"guarantees\"", "did you mean `guarantee`?"),
        ("\"outputs\"", "\"inputs\"", "\"inputs\"", "given twice"),
        ("\"gain\": 2", "\"gain\": 2,5", "2,5", "decimal comma"),
        ("\"gain\": 2", "\"gain\": NaN", "NaN", "not finite"),
        ("\"gain\": 2", "\"gain\": null", "null", "found null"),
        ("o = gain*i", r"o \u2264 \/zz", r"\/", ""),
        ("o = gain*i", r"o \u2264 \ud835\udc65 + 1", r"\ud835\udc65", "not declared"),
    ];
    for (old, new, marked, message) in json {
        assert_refused(&AMP_JSON.replace(old, new), marked, message);
    }
}

#[test]
fn slips_of_typing_and_pasting_are_named() {
    let slips = [
        (format!("```toml{AMP}```"), "Markdown fence"),
        (AMP.replace("inputs = ", "inputs =\u{A0}"), "no-break space"),
        (AMP.replace("inputs = ", "inputs\u{A0}= "), "no-break space"),
        (AMP.replace("\"i\"", "“i”"), "curly"),
        (AMP.replace("gain = 2", "θ = 2"), "a key needs quotes"),
        (AMP.replace("gain = 2", "k' = 2"), "a key needs quotes"),
        (AMP.replace("gain = 2", "k[0] = 2"), "a key needs quotes"),
        (AMP_JSON.replace("\"i\"", "“i”"), "curly"),
    ];
    for (text, cause) in slips {
        let error = first_error(&text);
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_default_may_use_any_other_parameter() {
    let params = r#"gain = "2^n*θ'", n = "2z", "θ'" = "z/8", z = 1"#;
    assert_means(&contract(&design(&AMP.replace("gain = 2", params)), "amp"), "i", "o", "|i| <= 2", "o = i/2");
}

#[test]
fn a_long_line_is_cut_round_the_fault() {
    let text = AMP_JSON.replace('\n', &" ".repeat(5000)).replace("|i|", "|j|");
    let excerpt = first_error(&text).place().unwrap().excerpt();
    let (line, carets) = excerpt.split_once('\n').unwrap();
    assert!(line.chars().count() < 220, "{excerpt}");
    assert_eq!(line.chars().nth(carets.find('^').unwrap()), Some('j'));
}

#[test]
fn includes_are_relative_and_read_once() {
    let folder = folder(
        "diamond",
        &[
            ("top.toml", b"include = ['lib/left.toml', 'right.json']\n[system.s]\nparts.a = 'amp'"),
            ("lib/left.toml", b"include = ['amp.toml']\n[contract.left]"),
            ("right.json", br#"{"include": ["lib/../lib/amp.toml"]}"#),
            ("lib/amp.toml", AMP.as_bytes()),
        ],
    );
    let design = Design::open(folder.join("top.toml")).unwrap();
    let entries: Vec<_> = design.entries().iter().map(|entry| (entry.name(), Entry::is_included(entry))).collect();
    assert_eq!(entries, [("amp", true), ("left", true), ("s", false)]);
    assert!(design.entry("amp").unwrap().place().unwrap().file().ends_with("lib/amp.toml"));
}

#[test]
fn bad_includes_are_refused_where_they_are_named() {
    let files: [(&str, &[u8]); 4] = [
        ("a.toml", b"include = ['b.toml']"),
        ("b.toml", b"include = ['./a.toml']"),
        ("lost.toml", b"include = ['nowhere.toml']"),
        ("folder.toml", b"include = ['.']"),
    ];
    let folder = folder("includes", &files);
    let refusals = [
        ("a.toml", "b.toml", ErrorKind::Invalid, "includes itself"),
        ("lost.toml", "lost.toml", ErrorKind::Io, "nowhere.toml"),
        ("folder.toml", "folder.toml", ErrorKind::Io, "not a plain file"),
    ];
    for (opened, at_fault, kind, message) in refusals {
        let error = Design::open(folder.join(opened)).unwrap_err();
        assert!(error.kind() == kind && error.message().contains(message), "{error}");
        assert!(error.place().unwrap().file().ends_with(at_fault), "{error}");
    }
}

#[test]
fn rounding_touches_numbers_alone() {
    let cases = [
        ("1.2345x1234 + θ1234 + a.1234 + v[1234]", "1.23x1234 + θ1234 + a.1234 + v[1234]"),
        (".12345 + 1.2345e-2 + 1234e + 1234.", "0.123 + 0.0123 + 1230e + 1230"),
        ("x^1234 + 2**(-1234) + 1.50", "x^1234 + 2**(-1234) + 1.50"),
        ("1.999_999 + 1_234_567 + 1.2345e−2 + 1_2.345E+1_0", "2 + 1230000 + 0.0123 + 123000000000"),
        ("2^(1 + 1234)*1234 + 2^ -|1234 - |1234||*1234", "2^(1 + 1234)*1230 + 2^ -|1234 - |1234||*1230"),
        ("1234^2^1234 - 1234 + 2^max(1, 1234)", "1230^2^1234 - 1230 + 2^max(1, 1234)"),
        ("mod(n + 1234, 65536) + div (n, (1024)) + min(1234)", "mod(n + 1234, 65536) + div (n, (1024)) + min(1230)"),
        ("|x^n| + 1234 + 1.2345e0e1", "|x^n| + 1230 + 1.23 e1"),
    ];
    for (text, rounded) in cases {
        assert_eq!(round_numbers(text, 3), rounded);
    }
    let text = AMP.replace("gain = 2", "gain = 1.23456").replace("<= 2", "<= 1.99999");
    let design = Reader::new().with_round(3).parse(&text, "design").unwrap();
    assert_means(&contract(&design, "amp"), "i", "o", "|i| <= 2", "o = 1.23i");
}

#[test]
fn the_manual_s_examples_are_designs() {
    let manual = include_str!("../../../docs/design-files.md");
    let blocks = manual.split("```toml").skip(1).filter_map(|rest| rest.split_once('\n')?.1.split("```").next());
    let design = design(&blocks.collect::<String>());
    assert_means(&contract(&design, "stage"), "i", "watts out", "|i| <= 2", "watts <= 0.5;|out - 3i| <= 0.01");
    assert_means(&contract(&design, "bank"), "v", "i1 i2", "", "193.75*i1 <= v;193.75*i2 <= v");
    assert_means(&contract(&design, "chain"), "x", "y", "|x| <= 0.995", "|y - x| <= 0.015");
}
