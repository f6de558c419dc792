//! `test` as JUnit XML.

use crate::scratch::{Scratch, contract};

fn amplifier() -> Scratch {
    Scratch::with("d.toml", contract("amp", "i", "o", "0 <= i <= 9", "o <= i + 1"))
}

#[test]
fn a_pass_is_one_case() {
    let ran = amplifier().run(r#"test d.toml --format junit -- sh -c 'while read line; do echo {\"o\":0}; done'"#);
    assert_eq!(ran.status, 0);
    assert!(ran.stdout.contains(r#"<testsuite name="pacti test" tests="1" failures="0" errors="0">"#));
    let case = r#"<testcase classname="pacti.d" name="test amp" file="d.toml"><system-out>200 cases passed (seed 0)<"#;
    assert!(ran.stdout.contains(case), "{}", ran.stdout);
}

#[test]
fn a_failure_has_its_kind_and_its_replay_and_stays_text() {
    let scratch = amplifier();
    let ran = scratch.run(r#"test d.toml -o r.xml -- sh -c 'while read line; do echo {\"o\":5}; done'"#);
    assert_eq!((ran.status, ran.stdout.as_str()), (1, ""));
    let xml = std::fs::read_to_string(scratch.path("r.xml")).unwrap();
    assert!(xml.contains(r#"tests="1" failures="1" errors="0""#));
    assert!(xml.contains(r#"<failure message="`amp` broke its guarantee `o &lt;= i + 1`" type="broke">"#), "{xml}");
    assert!(xml.contains("--replay i=0"));

    let xml = scratch.run(r#"test d.toml --format junit -- sh -c 'echo "</failure>" >&2; exit 3'"#).stdout;
    assert!(xml.contains(r#"type="died""#) && xml.contains("&lt;/failure&gt;"));
    assert_eq!(xml.matches("</failure>").count(), 1);
}

#[test]
fn an_error_replaces_an_earlier_pass() {
    let scratch = amplifier();
    assert_eq!(scratch.run(r#"test d.toml -o r.xml --cases 1 -- sh -c 'read line; echo {\"o\":0}'"#).status, 0);
    assert_eq!(scratch.run("test d.toml -o r.xml -- ./no-such-program").status, 2);
    let xml = std::fs::read_to_string(scratch.path("r.xml")).unwrap();
    assert!(xml.contains(r#"name="pacti test" tests="1" failures="0" errors="1""#), "{xml}");
    assert!(xml.contains("cannot run `./no-such-program`"));
}
