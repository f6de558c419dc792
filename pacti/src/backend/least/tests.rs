//! The theory that is read off is the first that accepts, and a term's tree carries what its text does.

use std::cell::RefCell;
use std::collections::BTreeSet;

use pacti_core::syntax::{Scope, parse_constraint, parse_expression};
use pacti_core::theory::Optimize;
use pacti_core::{Budget, Rational, Role, Sort, Theory as _, Var};
use pacti_poly::{Poly, Union};
use pacti_system::{Component, Design, Operation, Part, System};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::needs;
use crate::backend::{Contract, Draft, Typed, theories};
use crate::model::Theory;

/// Numbers over the reals `x` and `y`, the integer `n` and the parameter `k`, some of which cancel.
fn number() -> BoxedStrategy<String> {
    let leaf = prop_oneof![
        30 => select(&["x", "y", "k", "2", "0.3", "3*x", "k*y", "(x - x)", "abs(x)"][..]),
        1 => select(&["n", "x^2", "1/y"][..]),
    ];
    let shapes = ["(A + B)", "(A - B)", "(A - B)", "k*A", "-(A)", "A*B", "abs(A)", "max(A, B)", "min(A, B)"];
    nested(leaf.prop_map(str::to_owned).boxed(), shapes.to_vec())
}

/// Constraints on such numbers, and on the Boolean `b`.
fn constraint() -> BoxedStrategy<String> {
    let comparison = (number(), select(&["<=", "<", ">=", ">", "=", "!="][..]), number())
        .prop_map(|(left, comparison, right)| format!("{left} {comparison} {right}"));
    let leaf = prop_oneof![30 => comparison, 1 => Just("b".to_owned())];
    nested(leaf.boxed(), vec!["(A) and (B)", "(A) or (B)", "(A) => (B)", "not (A)", "A"])
}

/// Up to two levels of `shapes`, with smaller texts in place of `A` and `B`.
fn nested(leaf: BoxedStrategy<String>, shapes: Vec<&'static str>) -> BoxedStrategy<String> {
    let level = move |inner: BoxedStrategy<String>| {
        (select(shapes.clone()), inner.clone(), inner).prop_map(|(shape, a, b)| shape.replace('A', &a).replace('B', &b))
    };
    leaf.prop_recursive(2, 4, 2, level).boxed()
}

fn vars() -> Vec<Var> {
    vec![Var::new("x"), Var::with_sort("n", Sort::Int), Var::with_sort("b", Sort::Bool), Var::new("y")]
}

/// Runs `property` on seeded texts and values of `k`, and checks that the theories that it returns are all of them.
fn for_every_theory(texts: BoxedStrategy<String>, property: impl Fn(&str, &Scope) -> Theory) {
    let config = Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    let seen = RefCell::new(BTreeSet::new());
    let vars = vars();
    let outcome = TestRunner::new(config).run(&(texts, -1..=1), |(text, k)| {
        let k = Rational::from(k);
        let mut scope = Scope::new(&vars);
        scope.define("k", &k);
        seen.borrow_mut().insert(property(&text, &scope));
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(Vec::from_iter(seen.into_inner()), Theory::ALL);
}

fn first_to_accept(poly_accepts: bool, union_accepts: bool) -> Theory {
    match (poly_accepts, union_accepts) {
        (true, _) => Theory::Poly,
        (false, true) => Theory::Union,
        (false, false) => Theory::Smt,
    }
}

#[test]
fn the_theory_of_a_constraint_is_the_first_that_accepts_it() {
    for_every_theory(constraint(), |text, scope| {
        let tree = parse_constraint(text, scope).unwrap();
        let read_off = Theory::of_constraint(&tree);
        assert_eq!(read_off, first_to_accept(Poly::lower(&tree).is_ok(), Union::lower(&tree).is_ok()));
        #[cfg(feature = "smt")]
        assert!(pacti_smt::Smt::lower(&tree).is_ok());
        read_off
    });
}

#[test]
fn the_theory_of_an_objective_is_the_first_that_accepts_it() {
    for_every_theory(number(), |text, scope| {
        let tree = parse_expression(text, scope).unwrap();
        let read_off = Theory::of_objective(&tree);
        assert_eq!(read_off, first_to_accept(Poly::objective(&tree).is_ok(), Union::objective(&tree).is_ok()));
        read_off
    });
}

#[test]
fn a_contract_changes_theory_as_its_exact_text_would() {
    let vars = vars();
    let (inputs, outputs) = vars.split_at(3);
    for_every_theory(constraint(), |text, scope| {
        let tree = parse_constraint(text, scope).unwrap();
        let mut draft = Draft::new(inputs.to_vec(), outputs.to_vec());
        draft.add(Role::Guarantee, text, tree);
        let least = draft.least_theory();
        if least.is_built() {
            let written = draft.into_contract().unwrap();
            for &theory in Theory::ALL.iter().filter(|&&theory| theory > least && theory.is_built()) {
                assert_carried_as_text(&written, theory);
            }
        }
        least
    });
}

/// A derived term has no scale of its own, and takes the one in which it is printed.
#[test]
fn a_derived_contract_keeps_the_scale_in_which_it_is_printed() {
    let parse = pacti_core::Contract::<Poly>::parse;
    let halve = parse(&["i"], &["m"], &[], &["4*m <= i"]).unwrap();
    let double = parse(&["m"], &["o"], &[], &["o <= 2*m"]).unwrap();
    let whole = pacti_core::Assembly::new(&[halve, double]).compose(&[], &Budget::default()).unwrap();
    let whole = Typed::from(whole.into_contract()).erase();
    for &theory in Theory::ALL.iter().filter(|theory| theory.is_built()) {
        assert_eq!(whole.in_theory(theory).unwrap().guarantees(), ["o <= 0.5*i"], "{theory}");
    }
}

fn assert_carried_as_text(original: &Contract, theory: Theory) {
    let texts = original.guarantees();
    let draft = Draft::parse(original.inputs().to_vec(), original.outputs().to_vec(), &[], &texts);
    let by_text = theories!(theory, T => draft.lower::<T>().map(Typed::erase)).unwrap();
    assert_eq!(original.in_theory(theory).unwrap().guarantees(), by_text.guarantees());
}

#[test]
fn the_theory_of_a_definition_follows_its_parameters_and_all_that_it_uses() {
    let component = |guarantee| Component::new().inputs(["i"]).outputs(["o"]).param("k", 1).guarantee(guarantee);
    let ready = |guarantee| pacti_core::Contract::<Union>::parse(&[], &["o"], &[], &[guarantee]).unwrap();
    let with_part = |part: Part| System::new().part("only", part);
    let mut design = Design::new();
    design.define("gain", component("o = k*i")).unwrap();
    design.define("cone", component("k*|i| <= o")).unwrap();
    design.define("square", component("o = i*i")).unwrap();
    design.define("counter", component("o = i").sort("i", Sort::Int)).unwrap();
    design.define("unused_integer", component("o = 1").sort("i", Sort::Int)).unwrap();
    design.define("switch", component("i => o = 1").sort("i", Sort::Bool)).unwrap();
    design.define("ready_convex", ready("o <= 1")).unwrap();
    design.define("ready_choice", ready("o != 1")).unwrap();
    design.define("upright", with_part(Part::of("cone"))).unwrap();
    design.define("inverted", with_part(Part::of("cone").param("k", -1))).unwrap();
    design.define("inverted_from_outside", with_part(Part::of("upright").param("only.k", -1))).unwrap();
    design.define("assuming", with_part(Part::of("gain")).assume("i != 0")).unwrap();
    design.define("specified", with_part(Part::of("gain")).refines("square")).unwrap();
    design.define("merged", Operation::merge(["gain", "cone"])).unwrap();
    design.define("modes", Operation::conjoin(["gain", "cone"])).unwrap();

    let budget = Budget::default();
    let mut needs = needs(&design, &budget);
    let expected: [(Theory, &[&str]); 3] = [
        (Theory::Poly, &["gain", "cone", "unused_integer", "ready_convex", "upright", "specified", "merged"]),
        (Theory::Union, &["switch", "ready_choice", "inverted", "inverted_from_outside", "assuming", "modes"]),
        (Theory::Smt, &["square", "counter"]),
    ];
    for (theory, names) in expected {
        for name in names {
            assert_eq!(needs.of_part(&Part::of(name)), Some(theory), "{name}");
        }
    }
    assert_eq!(needs.of_specification("specified"), Some(Theory::Smt));
}

#[test]
fn the_assumptions_of_a_system_have_the_sorts_of_its_wires() {
    // No term of a part mentions `n`, so only a system's `assume` can call for integers.
    let reader = |sort| Component::new().inputs(["n"]).outputs(["o"]).sort("n", sort).guarantee("o = 1");
    let with_part = |part: Part| System::new().part("only", part);
    let mut design = Design::new();
    design.define("real", reader(Sort::Real)).unwrap();
    design.define("integer", reader(Sort::Int)).unwrap();
    design.define("flag", reader(Sort::Bool)).unwrap();
    design.define("source", Component::new().outputs(["n"]).sort("n", Sort::Int)).unwrap();
    design.define("nothing", Component::new()).unwrap();
    design.define("renamed", with_part(Part::of("integer").wire("n", "count"))).unwrap();
    design.define("private", with_part(Part::of("integer").wire("o", "p")).part("source", "source")).unwrap();
    design.define("merged", Operation::merge(["integer", "nothing"])).unwrap();
    design.define("missing", Operation::quotient("integer", "nothing", &[])).unwrap();

    let cases = [
        (with_part(Part::of("real")).assume("n <= 1"), Theory::Poly),
        (with_part(Part::of("integer")).assume("n <= 1"), Theory::Smt),
        (with_part(Part::of("flag")).assume("not n"), Theory::Union),
        (with_part(Part::of("renamed")).assume("count <= 1"), Theory::Smt),
        (with_part(Part::of("renamed")).part("other", Part::of("real").wire("o", "p")).assume("n <= 1"), Theory::Poly),
        (with_part(Part::of("private")).part("other", "real").assume("n <= 1"), Theory::Poly),
        (with_part(Part::of("merged")).assume("n <= 1"), Theory::Smt),
        (with_part(Part::of("missing")).assume("n <= 1"), Theory::Smt),
    ];
    for (position, (system, theory)) in cases.into_iter().enumerate() {
        let mut design = design.clone();
        design.define("top", system).unwrap();
        let budget = Budget::default();
        assert_eq!(needs(&design, &budget).of_part(&Part::of("top")), Some(theory), "case {position}");
        let accepts = pacti_system::Library::<Poly>::new(&design, &budget).netlist("top").is_ok();
        assert_eq!(accepts, theory == Theory::Poly, "case {position}");
    }
}

#[test]
fn a_long_parity_goes_to_a_theory_that_need_not_list_its_cases() {
    fn parity(flags: &[Var]) -> String {
        match flags.split_at(flags.len() / 2) {
            ([], [only]) => only.to_string(),
            (left, right) => format!("({}) != ({})", parity(left), parity(right)),
        }
    }
    let flags: Vec<Var> = (0..20).map(|at| Var::with_sort(&format!("b{at}"), Sort::Bool)).collect();
    let tree = |count: usize| parse_constraint(&parity(&flags[..count]), &Scope::new(&flags)).unwrap();
    assert_eq!(Theory::of_constraint(&tree(4)), Theory::Union);
    assert_eq!(Theory::of_constraint(&tree(20)), if cfg!(feature = "smt") { Theory::Smt } else { Theory::Union });
    assert_eq!(Theory::needed_for(Union::lower(&tree(20)).unwrap_err().kind()), Some(Theory::Smt));
}
