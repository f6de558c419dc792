use super::*;
use crate::syntax::{Scope, SyntaxErrorKind, looks_back, parse_constraint, round_numbers};
use crate::theory::Notation;
use crate::{Behaviour, Role, Sort, Var};

/// A contract with the real input `x`, the Boolean inputs `p` and `q`, and the outputs `y`, which is delayed, and `z`.
fn read(define: &[(&str, &str)], assume: &[&str], guarantee: &[&str]) -> Result<TimedContract, String> {
    let flag = |name| Var::with_sort(name, Sort::Bool);
    let text = ContractText {
        ports: [vec!["x".into(), flag("p"), flag("q")], vec!["y".into(), "z".into()]],
        delayed: vec!["y".into()],
        definitions: define.iter().map(|&(name, text)| DefinitionText { name, sort: None, like: None, text }).collect(),
        constraints: [assume, guarantee].map(|texts| texts.iter().map(|&text| (text, None)).collect()),
    };
    text.parse(&Scope::default()).map_err(|faults| faults[0].error.to_string())
}

fn guaranteeing(text: &str) -> TimedContract {
    read(&[], &[], &[text]).unwrap()
}

#[test]
fn what_is_printed_is_what_was_written() {
    for text in [
        "0 <= y <= 5",
        "y = 0.95*prev(y) + 4.5 - prev(x)",
        "|y - delay(x, 2, -1)| <= 1/3",
        "initially(y = 0 and z = 0)",
        "at(3, p) and once(p) and once(q, 2) and historically(not p)",
        "(held(p, 2) => since(not q, p)) => rose(p) or fell(q)",
        "responds(p and q, y > 1, 3)",
        "p = (q or x < 0)",
        "y = if(p, -x, 2*(x - z)) - (x - 1)",
        "abs(|x| - 1) <= max(x, z)/(x*z)^2",
        "not (x < 1) or (p and q)",
    ] {
        assert_eq!(guaranteeing(text).write(Role::Guarantee, Notation::Exact), [text]);
    }
}

#[test]
fn each_conjunct_starts_when_its_look_backs_fall_inside_the_run() {
    let contract = guaranteeing("prev(z) <= z <= 5 and z = delay(x - prev(x), 2) and z >= prev(z, 0)");
    let starts: Vec<u32> = contract.conjuncts(Role::Guarantee).iter().map(|conjunct| conjunct.start).collect();
    assert_eq!(starts, [1, 0, 3, 0]);
    // Folding the constant away would put the rest in force a step early.
    assert_eq!(guaranteeing("(false and prev(x) > 0) or z > 0").conjuncts(Role::Guarantee)[0].start, 1);
}

#[test]
fn a_guarantee_is_early_if_its_only_present_ports_are_delayed() {
    let define = [("now", "x + 1"), ("before", "prev(now, 0)")];
    let contract = read(&define, &[], &["y = before", "y <= now", "y = prev(z, x)", "z >= 0", "prev(x) < 1"]).unwrap();
    let early: Vec<bool> = contract.conjuncts(Role::Guarantee).iter().map(|conjunct| conjunct.is_early).collect();
    assert_eq!(early, [true, false, false, false, true]);
}

#[test]
fn sorts_of_definitions_are_inferred_in_any_order() {
    let define = [
        ("late", "prev(seen, seen)"),
        ("seen", "p or prev(late, false)"),
        ("count", "if(late, 0, prev(count, 0) + 1)"),
        ("mean", "prev(total, 0)"),
        ("total", "mean + x"),
    ];
    let contract = read(&define, &[], &["mod(count, 2) = 0"]).unwrap();
    let sorts: Vec<String> = contract.definitions().iter().map(|it| format!("{} {}", it.var, it.var.sort())).collect();
    assert_eq!(sorts, ["seen bool", "late bool", "count int", "mean real", "total real"]);
}

#[test]
fn misuse_is_refused_with_its_cure() {
    for (text, cure) in [
        ("once(prev(p))", "needs a first value, as in `prev(…, false)`"),
        ("z = prev(delay(x, 2), 0)", "needs a first value, as in `delay(…, 2, 0)`"),
        ("initially(z = prev(x))", "never in force"),
        ("eventually(p)", "use `responds(p, q, steps)`"),
        ("p until q", "use `responds(p, q, steps)`"),
        ("held(p)", "is written `held(p, steps)`"),
        ("at(1)", "is written `at(step, p)`"),
        ("held(p, x)", "constant whole number"),
        ("held(p, -1)", "constant whole number"),
        ("held(p, 10^9)", "at most 100000 steps"),
        ("rose(x)", "needs a condition"),
        ("z = prev(x, true)", "a number is needed"),
        ("historicaly(p)", "did you mean `historically`?"),
    ] {
        let error = read(&[], &[], &[text]).unwrap_err();
        assert!(error.contains(cure), "{text}: {error}");
    }
    assert!(read(&[("a", "prev(x)")], &[], &[]).unwrap_err().contains("in a definition needs a first value"));
    assert!(read(&[("a", "b + 1"), ("b", "a")], &[], &[]).unwrap_err().contains("own present value, through `b`"));
    assert!(read(&[("a", "z")], &["a <= 1"], &[]).unwrap_err().contains("`a`, which reads an output"));
    assert!(read(&[("a", "z")], &["prev(a) <= x"], &[]).is_ok());
    let long = ["delay(x, 100000) < 1"; 11];
    assert!(read(&[], &[], &long).unwrap_err().contains("at most 1000000 past values"));
}

#[test]
fn the_need_is_the_least_that_holds_every_step() {
    for (text, need) in [
        ("initially(y = 1) and |z - 0.5*prev(z, 0)| <= min(1, x)", Need::Convex),
        ("|x - prev(x)| >= 1", Need::Cases),
        ("z = if(x > 0, 1, 2)", Need::Cases),
        ("once(x > 1)", Need::Cases),
        ("div(x, 1) = z", Need::Integers),
        ("z = x*prev(x)", Need::Products),
    ] {
        assert_eq!(guaranteeing(text).need(), need, "{text}");
    }
    assert_eq!(read(&[("n", "prev(n, 0) + 1")], &[], &["z <= n"]).unwrap().need(), Need::Convex);
}

#[test]
fn joining_keeps_definitions_apart() {
    let one = read(&[("d", "prev(x, 0)")], &["x >= prev(x)"], &["z <= d", "y >= 0"]).unwrap();
    let other = read(&[("d", "prev(x, 1)")], &["p"], &["z >= d", "y >= 0"]).unwrap();
    let merged = TimedContract::merge(&[one.clone(), other.clone()]).unwrap();
    assert_eq!(merged.write(Role::Guarantee, Notation::Exact), ["z <= d", "y >= 0", "z >= d_2"]);
    let modes = TimedContract::conjoin(&[one, other]).unwrap();
    assert_eq!(modes.write(Role::Assumption, Notation::Exact), ["(prev(true, false) => x >= prev(x, 0)) or p"]);
    let promises = ["(prev(true, false) => x >= prev(x, 0)) => z <= d", "y >= 0", "p => z >= d_2"];
    assert_eq!(modes.write(Role::Guarantee, Notation::Exact), promises);
}

#[test]
fn a_static_constraint_has_its_choices_and_definitions_written_out() {
    let vars = [Var::new("x"), Var::new("y")];
    let written = [("gain", "if(high, 2, 1)"), ("high", "x > 1")].map(|(name, text)| DefinitionText {
        name,
        sort: None,
        like: None,
        text,
    });
    let scope = write_out(&written, Scope::new(&vars)).unwrap();
    let tree = parse_constraint("y = gain*x + if(high, 1, 0)", &scope).unwrap();
    assert_eq!(tree.to_text(), "(x > 1 => y = 2*x + 1) and (not (x > 1) => y = 1*x + 0)");
    assert_eq!(tree.holds(&Behaviour::from_iter([("x", 2), ("y", 5)])), Some(true));
    assert_eq!(parse_constraint("y = prev(x)", &scope).unwrap_err().kind(), SyntaxErrorKind::OverTime);
    let many = (0..40).map(|k| format!("if(x > {k}, 1, 0)")).collect::<Vec<_>>().join(" + ") + " <= y";
    assert_eq!(parse_constraint(&many, &scope).unwrap_err().kind(), SyntaxErrorKind::Limit);
}

#[test]
fn text_is_told_apart_and_rounded_without_parsing() {
    assert!(looks_back("y = 2prev (x)") && !looks_back("y = max(prev, at) + flat*(x)"));
    assert_eq!(
        round_numbers("held(x > 1234, 1234) or at(1234, x = 1234)", 2),
        "held(x > 1200, 1234) or at(1234, x = 1200)"
    );
}
