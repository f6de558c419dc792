//! Python Pacti's files, in and out.

use pacti_core::syntax::Comparison::{self, AtLeast, AtMost, Equal, Less};
use pacti_core::{Behaviour, Budget, Var};
use pacti_poly::{Poly, Union};
use pacti_system::{Design, Error, ErrorKind, Library, PythonContract, Reader, Row, write_python};

use crate::{assert_means, assert_refused, contract, design, first_error};

fn entry(kind: &str, assumptions: &str, guarantees: &str) -> String {
    let data = format!(
        r#""input_vars": ["u"], "output_vars": ["y"], "assumptions": {assumptions}, "guarantees": {guarantees}"#
    );
    format!(r#"{{"name": "c", "type": "PolyhedralIoContract{kind}", "data": {{{data}}}}}"#)
}

fn file(kind: &str, assumptions: &str, guarantees: &str) -> String {
    format!("[{}]", entry(kind, assumptions, guarantees))
}

fn noisy() -> String {
    let rows = r#"[{"constant": 0.3, "coefficients": {"y": 1.0, "u": -2.5}},
                   {"constant": -0.30000000000000004, "coefficients": {"y": -1.0, "u": 2.5}}]"#;
    file("_machine", r#"[{"constant": 1e-05, "coefficients": {"u": -1.0}}]"#, rows)
}

#[test]
fn machine_entries_lose_their_noise_unless_read_exactly() {
    let read = |reader: Reader| reader.parse(&noisy(), "noisy.json").unwrap();
    let is_consistent = |design: &Design| contract(design, "c").conflict(&Budget::default()).unwrap().is_none();
    let plain = read(Reader::new());
    assert_means(&contract(&plain, "c"), "u", "y", "u >= -0.00001", "y = 2.5u + 0.3");
    let [note] = plain.notes() else { panic!("{:?}", plain.notes()) };
    assert!(
        note.message().ends_with("-0.30000000000000004 became -0.3") && note.place().unwrap().line() == 2,
        "{note}"
    );
    let exact = read(Reader::new().with_exact(true));
    assert!(exact.notes().is_empty() && is_consistent(&plain) && !is_consistent(&exact));
    assert_means(&contract(&read(Reader::new().with_round(1)), "c"), "u", "y", "u >= -0.00001", "y = 3u + 0.3");
}

#[test]
fn string_entries_are_exact_and_may_share_a_name() {
    let entries =
        [entry("", "[]", r#"["y - 0.30000000000000004 u <= 0"]"#), entry("Compound", "[]", r#"[["y = u", "y <= 1"]]"#)];
    let design = design(&format!("[{}]", entries.join(",")));
    assert_means(&contract(&design, "c"), "u", "y", "", "y <= 0.30000000000000004u");
    assert_means(&contract(&design, "c#2"), "u", "y", "", "y = u;y <= 1");
    assert_eq!(design.notes().len(), 1);
}

#[test]
fn several_cases_are_a_disjunction() {
    let text = file("Compound", r#"[["u <= 0", "u >= -1"], ["u >= 1"]]"#, "[[]]");
    assert_eq!(first_error(&text).kind(), ErrorKind::NotConvex);
    let design = design(&text);
    let budget = Budget::default();
    let union = Library::<Union>::new(&design, &budget).contract("c").unwrap();
    for (u, is_allowed) in [(-2, false), (-1, true), (0, true), (1, true), (5, true)] {
        let verdict = union.contract().check_behaviour(&Behaviour::from_iter([("u", u), ("y", 0)])).unwrap();
        assert_eq!(verdict.holds(), is_allowed, "u = {u}");
    }
}

#[test]
fn a_key_is_honoured_or_refused_unless_it_cannot_change_the_meaning() {
    let strict = file("_machine", "[]", r#"[{"constant": 1, "coefficients": {"y": 1}, "strict": true}]"#);
    let commented = strict.replace(r#""data": {"#, r#""comment": "mine", "data": {"simplify": false, "#);
    assert_means(&contract(&design(&commented), "c"), "u", "y", "", "y < 1");
    assert_refused(&strict.replace("true", r#""true""#), r#""true""#, "true or false for `strict`");
    assert_refused(&commented.replace("comment", "sorts"), r#""sorts""#, "has no key `sorts`");
    assert_refused(&strict.replace("name", "nmae"), r#""nmae""#, "did you mean `name`?");
}

#[test]
fn errors_point_into_the_entry() {
    assert_refused(&file("Compound", r#"[["u <= 0"], ["v >= 1"]]"#, "[]"), "v", "not declared");
    assert_refused(&file("Compound", r#"["u <= 0"]"#, "[]"), "\"u <= 0\"", "expected a list of constraints");
    assert_refused(&file("_machin", "[]", "[]"), "\"PolyhedralIoContract_machin\"", "`PolyhedralIoContract_machine`?");
    assert_refused(&noisy().replace("\"y\": 1.0", "\"Y\": 1.0"), "\"Y\"", "did you mean `y`?");
    assert_refused(&noisy().replace("1e-05", "Infinity"), "Infinity", "not finite");
    assert_refused(&noisy().replace("\"constant\": 1e-05, ", ""), r#"{"coefficients": {"u": -1.0}}"#, "`constant`");
}

fn row(terms: &[(&str, &str)], comparison: Comparison, constant: &str) -> Row {
    let terms = terms.iter().map(|(name, coefficient)| (Var::new(name), coefficient.parse().unwrap()));
    Row::new(terms.collect(), comparison, constant.parse().unwrap())
}

fn write(assumptions: Vec<Vec<Row>>, guarantees: Vec<Vec<Row>>) -> Result<String, Error> {
    let contract = PythonContract::new("a\"b", &[Var::new("u")], &[Var::new("y")], assumptions, guarantees);
    write_python::<Poly>(&[contract], &Budget::default())
}

#[test]
fn written_files_are_exact() {
    let guarantee = row(&[("y", "-1/3"), ("u", "1")], Equal, "-2/7");
    let text =
        write(vec![vec![row(&[("u", "1e-30")], AtLeast, "0.1234567890123456789")]], vec![vec![guarantee]]).unwrap();
    assert!(text.contains(r#""-(1/3)*y + u = -(2/7)""#) && text.contains(r#""PolyhedralIoContract""#), "{text}");
    assert_means(&contract(&design(&text), "a\"b"), "u", "y", "u >= 0.1234567890123456789e30", "y/3 = u + 2/7");

    let bound = |comparison, constant| vec![row(&[("u", "1")], comparison, constant)];
    let text = write(vec![bound(AtMost, "0"), bound(AtLeast, "1")], vec![vec![]]).unwrap();
    assert!(text.contains(r#""assumptions": [["u <= 0"], ["u >= 1"]]"#) && text.contains("Compound"), "{text}");
}

#[test]
fn what_python_could_not_read_is_refused() {
    let bound = |name, comparison, constant| vec![row(&[(name, "1")], comparison, constant)];
    let cases = [
        (vec![bound("u", Less, "1")], "no strict inequalities, such as `u < 1`"),
        (vec![bound("u'", AtMost, "1")], "the name `u'`"),
        (vec![bound("u", AtMost, "1e400")], "range of its floats"),
        (vec![bound("u", AtMost, "1e-400")], "range of its floats"),
        (vec![bound("u", AtMost, "1"), bound("u", AtLeast, "1")], "cases meet"),
        (vec![[bound("u", AtMost, "0"), bound("u", AtLeast, "1")].concat()], "no behaviour"),
        (vec![], "`false`"),
    ];
    for (assumptions, cause) in cases {
        let error = write(assumptions, vec![vec![]]).unwrap_err();
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn guarantees_with_no_case_have_no_behaviour() {
    let has_behaviour = |assumptions, guarantees| {
        let read = design(&file("Compound", assumptions, guarantees));
        contract(&read, read.entries()[0].name()).conflict(&Budget::default()).unwrap().is_none()
    };
    assert_eq!([has_behaviour("[]", "[[]]"), has_behaviour("[[]]", "[]")], [true, false]);
}

#[test]
fn a_port_that_is_not_real_is_not_written_as_if_it_were() {
    let count = [pacti_core::Var::with_sort("n", pacti_core::Sort::Int)];
    let entry = PythonContract::new("c", &[], &count, vec![vec![]], vec![vec![]]);
    assert!(write_python::<Poly>(&[entry], &Budget::default()).unwrap_err().message().contains("`n` is int"));
}
