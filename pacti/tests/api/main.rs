//! The library as a Rust user meets it. The wording of messages is tested through the command line.

mod advice;
mod compliance;
mod counterexamples;
mod csv;
mod diff;
mod evidence;
mod evidence_over_time;
mod extras;
mod joining;
mod layers;
mod missing_wires;
mod monitor;
mod observing_units;
mod plot;
mod printing;
mod several_errors;
mod solve;
mod system_ranges;
mod testing;

use pacti::{
    Behaviour, Budget, Component, Contract, Design, Error, ErrorKind, FileFormat, Objective, Optimum, Options, Outcome,
    Part, Rational, Remark, Role, System, Theory, Undecided,
};

fn contract(inputs: &[&str], outputs: &[&str], assumptions: &[&str], guarantees: &[&str]) -> Contract {
    Contract::parse(inputs, outputs, assumptions, guarantees).unwrap()
}

fn number(text: &str) -> Rational {
    text.parse().unwrap()
}

#[test]
fn a_failure_in_a_design_carries_the_path_the_line_the_text_the_witness_and_the_margin() {
    let text = r#"[contract.stage]
inputs = ["i"]
outputs = ["o"]
assume = ["0 <= i", "2*i <= 6"]
guarantee = ["o = 2*i"]
[contract.spec]
inputs = ["x"]
outputs = ["o"]
assume = ["x = 2"]
[system.pair]
parts = { a = { use = "stage", wires = { o = "m" } }, b = { use = "stage", wires = { i = "m" } } }
[system.top]
refines = "spec"
parts.inner = { use = "pair", wires = { i = "x" } }
"#;
    let report = Design::parse(text, "design.toml").unwrap().check(&Options::default()).unwrap();
    let outcomes: Vec<_> = report.checks.iter().map(|check| (check.name.as_str(), check.outcome())).collect();
    assert_eq!(
        outcomes,
        [("stage", Outcome::Pass), ("spec", Outcome::Pass), ("pair", Outcome::Pass), ("top", Outcome::Fail)]
    );
    let why = report.checks[3].violation.as_ref().unwrap();
    assert_eq!((why.term.part.as_str(), why.term.role), ("inner.b", Role::Assumption));
    assert_eq!(why.term.written.as_deref(), Some("2*i <= 6"));
    assert_eq!(why.term.place.as_ref().unwrap().to_string(), "design.toml:4:21");
    assert_eq!(why.behaviour.number(&"inner.m".into()), Some(&number("4")));
    assert_eq!(why.excess.as_ref().map(|excess| (&excess.amount, excess.is_tiny)), Some((&number("1"), false)));
}

#[test]
fn an_amount_is_in_the_units_of_the_term_as_it_is_cited() {
    let gain = contract(&["m"], &["y"], &[], &["y <= 250*m"]);
    let source = contract(&["x"], &["m"], &[], &["0 <= m <= 2*x"]);
    let point = Behaviour::from_iter([("x", 1), ("y", 507)]);
    for &theory in Theory::ALL.iter().filter(|theory| theory.require().is_ok()) {
        let options = Options::default().with_theory(theory);
        let whole = pacti::compose(&[source.clone(), gain.clone()], &[], &options).unwrap().contract;
        let why = whole.check_behaviour(&point).unwrap().violation.unwrap();
        assert_eq!((why.term.term.as_str(), why.excess.unwrap().amount), ("y <= 500*x", number("7")), "{theory}");
    }
}

#[test]
fn a_definition_that_fails_cites_its_terms_exactly() {
    let mut design = Design::new();
    design.define("low", contract(&[], &["y"], &[], &["y <= 0.1234567890123456789"])).unwrap();
    design.define("high", contract(&[], &["y"], &[], &["y >= 1"])).unwrap();
    design.define("both", pacti::Operation::merge(["low", "high"])).unwrap();
    let Err(Error::Conflict(conflict)) = design.contract("both", &Options::default()) else { panic!("no conflict") };
    assert_eq!(conflict.terms[0].term.exact(), "y <= 0.1234567890123456789");
}

#[test]
fn unnamed_parts_are_cited_by_the_position_given_whatever_the_order_of_folding() {
    let parts = [
        contract(&["b"], &["c"], &["b <= 0"], &[]),
        contract(&["a"], &["b"], &[], &["b = a"]),
        contract(&[], &["a"], &[], &["a >= 0"]),
    ];
    for (order, expected) in [([0, 1, 2], "contracts[0]"), ([2, 0, 1], "contracts[1]"), ([1, 2, 0], "contracts[2]")] {
        let refusal = pacti::compose(&order.map(|at| parts[at].clone()), &[], &Options::default()).unwrap_err();
        assert!(matches!(&refusal, Error::Unmet(why) if why.term.part == expected), "{refusal}");
    }
}

#[test]
fn the_order_of_two_parts_changes_no_term() {
    let (left, right) =
        (contract(&["x", "y"], &["m"], &[], &["m <= x", "m <= y"]), contract(&["m"], &["o"], &["m <= 5"], &["o = m"]));
    let [one, other] = [[left.clone(), right.clone()], [right, left]]
        .map(|parts| pacti::compose(&parts, &[], &Options::default()).unwrap());
    assert_eq!(one.contract.to_string(), other.contract.to_string());
    assert!(matches!(&one.remarks[..], [Remark::Choice(choice)] if choice.passed_over.len() == 1));
}

#[test]
fn implementability_is_computed_only_when_asked() {
    let picky = [contract(&["i"], &["o"], &[], &["o = i", "o >= 1"]).named("picky")];
    assert!(pacti::merge(&picky, &Options::default()).unwrap().remarks.is_empty());
    let remarks = pacti::merge(&picky, &Options::default().with_implementability(true)).unwrap().remarks;
    let Remark::Unimplementable { contract: Some(name), behaviour: input, .. } = &remarks[0] else {
        panic!("{remarks:?}")
    };
    assert!(name == "picky" && input.number(&"i".into()).unwrap() < &Rational::ONE);
    assert_eq!(picky[0].stuck_input(&Options::default()).unwrap().as_ref(), Some(input));
}

#[test]
fn a_renamed_contract_still_quotes_what_was_written() {
    let renamed =
        contract(&["i"], &["o"], &["0 <= i <= 1"], &["o = i", "o > 1"]).rename(&[("i", "o"), ("o", "i")]).unwrap();
    let Err(Error::Conflict(conflict)) = renamed.check_consistent(&Options::default()) else { panic!() };
    let written: Vec<_> = conflict.terms.iter().map(|term| term.written.as_deref().unwrap()).collect();
    assert_eq!((renamed.inputs()[0].name(), written), ("o", vec!["0 <= i <= 1", "o = i", "o > 1"]));
    assert_eq!(renamed.rename(&[("i", "2x")]).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn ranges_at_fixed_values() {
    let band = contract(&["i"], &["o"], &["0 <= i <= 1"], &["i - 1/3 < o <= 2*i"]);
    let (at, options) = (Behaviour::from_iter([("i", number("1/2"))]), Options::default());
    let range = band.bounds(&["o"], &at, &options).unwrap().swap_remove(0);
    assert_eq!((range.min, range.max.value()), (Optimum::Approached(number("1/6")), Some(&Rational::ONE)));
    let whole = band.optimize(&Objective::minimize("o").with_integers(&["o"]).at(at), &options).unwrap();
    assert_eq!(whole.point().unwrap().to_string(), "i = 0.5, o = 1");
}

#[test]
fn a_design_built_in_rust_is_written_and_read_back() {
    let gain = Component::new().inputs(["i"]).outputs(["o"]).param("k", 2).guarantee("o = k*i");
    let pair = System::new().part("a", Part::of("gain").wire("o", "m")).part("b", Part::of("gain").wire("i", "m"));
    let mut design = Design::new();
    design.define("gain", gain).unwrap().define("pair", pair.refines("spec")).unwrap();
    design.define("spec", contract(&["i"], &["o"], &[], &["o = 9*i"])).unwrap();
    let options = Options::default();
    let mut read = Design::parse(&design.write(FileFormat::Toml, &options).unwrap(), "d.toml").unwrap();
    let before = read.clone();
    read.set("k", 3).unwrap();
    assert!(read.check(&options).unwrap().passed() && !before.check(&options).unwrap().passed());
}

#[test]
fn a_cancelled_operation_is_undecided() {
    let parts = [contract(&["i"], &["o"], &[], &["o <= i"]), contract(&["o"], &["p"], &["o <= 1"], &["p <= o"])];
    let options = Options::default().with_budget(Budget::default().with_cancel(|| true));
    assert!(matches!(pacti::compose(&parts, &[], &options), Err(Error::Undecided(Undecided::Cancelled))));
}

#[test]
fn whole_behaviours_are_listed_in_full_or_refused() {
    let options = Options::default().with_budget(Budget::default().with_max_choices(10));
    let listed = |guarantees: &[&str], at: &str| {
        let at = Behaviour::from_iter([("x", number(at))]);
        let found = contract(&["x"], &["y", "z"], &["x >= 0"], guarantees).whole_behaviours(&at, &options)?;
        let pair = |found: &Behaviour| ["y", "z"].map(|name| found.number(&name.into()).unwrap().to_string()).join(",");
        Ok::<_, Error>(found.iter().map(pair).collect::<Vec<_>>().join(" "))
    };
    assert_eq!(listed(&["-1 < y <= x", "-y <= z < 1"], "1.5").unwrap(), "0,0 1,-1 1,0");
    assert_eq!(listed(&["y = -2 or y = x", "z = y"], "3").unwrap(), "-2,-2 3,3");
    assert_eq!(listed(&["y = x", "z = 0"], "0.5").unwrap(), "");
    assert_eq!(listed(&["y = x", "z = 0"], "-1").unwrap(), "");
    assert!(listed(&["y = 0", "z >= 0"], "0").unwrap_err().to_string().contains("`z` has no upper bound"));
    assert_eq!(listed(&["y = 0", "0 <= z <= 1e30"], "0").unwrap_err().kind(), ErrorKind::Undecided);

    let fixed = contract(&["x"], &[], &["x >= 0"], &[]);
    let count = |x: i32| fixed.whole_behaviours(&Behaviour::from_iter([("x", x)]), &options).unwrap().len();
    assert_eq!([count(1), count(-1)], [1, 0]);
}

#[test]
fn a_reduced_contract_keeps_its_name_and_cites_only_what_was_written() {
    let broken = |guarantees: &[&str]| {
        let contract = pacti::Contract::parse(&[], &["y"], &[], guarantees).unwrap().named("part");
        let reduced = contract.simplify(&pacti::Options::default()).unwrap();
        let cited = reduced.check_behaviour(&[("y", 5)].into_iter().collect()).unwrap().violation.unwrap().term;
        (cited.part, cited.term.to_string(), cited.written)
    };
    assert_eq!(broken(&["|y| <= 1"]), ("part".into(), "y <= 1".into(), Some("|y| <= 1".into())));
    assert_eq!(broken(&["y <= 9", "y <= 1"]), ("part".into(), "y <= 1".into(), None));
}
