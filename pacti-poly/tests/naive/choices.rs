//! Compositions and quotients in which the answer depends on choosing well.

use pacti_core::theory::Notation;
use pacti_core::{Assembly, Budget, Contract, Derived, Failure, Role, Var};
use pacti_poly::Poly;

/// A contract from `inputs -> outputs : assumptions => guarantees`, each a list with commas.
fn contract(text: &str) -> Contract<Poly> {
    let (ports, terms) = text.split_once(':').unwrap();
    let (inputs, outputs) = ports.split_once("->").unwrap();
    let (assumptions, guarantees) = terms.split_once("=>").unwrap();
    let [inputs, outputs, assumptions, guarantees] = [inputs, outputs, assumptions, guarantees]
        .map(|list| list.split(',').map(str::trim).filter(|item| !item.is_empty()).collect::<Vec<_>>());
    Contract::parse(&inputs, &outputs, &assumptions, &guarantees).unwrap()
}

/// Composes `parts` alone, and then among enough idle parts to be folded as a large system is.
fn composed(parts: &[&str]) -> [Result<Derived<Poly>, Failure>; 2] {
    [0, 12].map(|idle| {
        let idle = (0..idle).map(|at| contract(&format!("-> idle{at} : =>")));
        let parts: Vec<_> = parts.iter().copied().map(contract).chain(idle).collect();
        Assembly::new(&parts).compose(&[], &Budget::default())
    })
}

fn lines(derived: &Derived<Poly>, role: Role) -> Vec<String> {
    let mut lines = derived.contract().write(role, Notation::Exact);
    lines.sort();
    lines
}

fn assert_assumes(parts: &[&str], expected: &[&str]) {
    for result in composed(parts) {
        assert_eq!(lines(&result.unwrap(), Role::Assumption), expected);
    }
}

#[test]
fn a_choice_is_recorded_with_what_it_passed_over() {
    for result in composed(&["a, b -> m : => m <= a, m <= b", "m -> : m <= 3 =>"]) {
        let result = result.unwrap();
        let [choice] = result.choices() else { panic!("{result:?}") };
        assert_eq!(
            format!("{} {:?} {:?}", choice.goal.text, choice.taken, choice.passed_over),
            "m <= 3 [a <= 3] [[b <= 3]]"
        );
    }
}

#[test]
fn a_candidate_that_flattens_the_region_loses() {
    assert_assumes(
        &["a, b -> m : a >= 0, b >= -9 => m <= a, m <= b", "m -> : m <= 0 =>"],
        &["a >= 0", "b <= 0", "b >= -9"],
    );
}

#[test]
fn an_early_choice_is_undone_when_a_later_goal_needs_it() {
    // Both ways to secure `n` contradict `a <= 0`, which ranks first for `m`.
    let parts = [
        "a, b, c, d -> m, n : a - c >= 0, a - d >= 0 => m <= a, m <= b, n >= c, n >= d",
        "m -> p : m <= 0 =>",
        "n, p -> : n >= 1 =>",
    ];
    assert_assumes(&parts, &["a >= c", "a >= d", "b <= 0", "c >= 1"]);
}

#[test]
fn choices_that_exclude_each_other_are_refused_by_goal() {
    let parts = [
        "a, b, c -> m, n, k : a >= c, b >= c, a >= -c, b >= -c => m <= a, m <= b, n >= c - 9, k <= 1",
        "m -> : m < 0 =>",
    ];
    for result in composed(&parts) {
        let Err(Failure::Unmet(violation)) = result else { panic!("{result:?}") };
        assert_eq!(violation.term.text, "m < 0");
    }
}

#[test]
fn one_choice_serves_two_goals_where_it_can() {
    assert_assumes(&["a, b -> m, n : => m <= a, m <= b, n <= b", "m, n -> : m <= 3, n <= 3 =>"], &["b <= 3"]);
}

#[test]
fn a_sibling_that_must_itself_ask_may_supply_an_assumption() {
    let parts = ["x -> w : => w >= x", "w -> p : w <= 7 =>", "w -> q : w >= 1 => w <= 6"];
    assert_assumes(&parts, &["x >= 1"]);
}

#[test]
fn feedback_is_refused_only_when_both_sides_lean_on_it() {
    assert_assumes(&["u, y -> x : y <= 4 => x <= u", "x -> y : => y <= 3"], &[]);
    for result in composed(&["y -> x : y <= 4 => x <= 4", "x -> y : x <= 4 => y <= 4"]) {
        let Err(Failure::Circular(circle)) = result else { panic!("{result:?}") };
        assert_eq!(
            circle.steps.iter().map(|(term, wire)| format!("{} {wire}", term.text)).collect::<Vec<_>>(),
            ["y <= 4 y", "x <= 4 x"]
        );
    }
}

#[test]
fn a_quotient_does_not_bound_an_added_input_where_it_can_bound_its_output() {
    let top = contract("-> y : => y <= 8");
    let part = contract("m -> y : => y = 2*m");
    let quotient = top.quotient(&part, &[Var::new("y")], &Budget::default()).unwrap();
    assert_eq!(lines(&quotient, Role::Guarantee), ["m <= 4"]);
}

#[test]
fn an_environment_and_an_implementation_are_held_to_their_own_side() {
    let amp = contract("i -> o : 0 <= i <= 2 => o <= 2*i");
    let budget = Budget::default();
    let terms = |text: &str| contract(&format!("i -> o : => {text}")).guarantees().to_vec();
    let environment = |text| amp.check_environment(&terms(text), &budget).unwrap().holds();
    let implementation = |text| amp.check_implementation(&terms(text), &budget).unwrap().holds();
    assert_eq!(["i = 2", "0 <= i <= 3"].map(environment), [true, false]);
    assert_eq!(["o = i", "o = i + 1"].map(implementation), [true, false]);
}

/// `load` asks for `x <= 5`, and `clamp` for `x >= 10`. But once `clamp` is in, `load` needs nothing.
#[test]
fn no_order_of_the_parts_causes_a_refusal() {
    let [source, load] = ["x -> m, w : => m <= x, w = x", "m -> : m <= 5 =>"];
    assert_assumes(&[source, load, "m, w -> : w >= 10 => m <= 0"], &["x >= 10"]);
    let parts = [source, load, "m, w -> : w >= 10 => m <= 0"].map(contract);
    let missing = Assembly::new(&parts).quotient(&contract(" -> : =>"), &[], &Budget::default()).unwrap();
    assert_eq!(lines(&missing, Role::Guarantee), ["x >= 10"]);
    // This `clamp` cannot be implemented either, and is no help.
    for refused in composed(&[source, load, "m, w -> : w >= 10 => m <= 7"]) {
        assert!(matches!(refused, Err(Failure::Unmet(_))), "{refused:?}");
    }
}

#[test]
fn a_quotient_with_short_numbers_still_leaves_a_behaviour_and_an_implementation() {
    let short = |top: &str, part: &str, digits| {
        let missing =
            Assembly::new(&[contract(part)]).rounded(digits).quotient(&contract(top), &[], &Budget::default());
        missing.unwrap()
    };
    let capped = short("-> y : => y >= 14", "w -> y : => y = w, y <= 15", 1);
    assert_eq!((lines(&capped, Role::Guarantee), capped.unrounded()), (vec!["w >= 14".to_owned()], 1));
    let given = short("x -> y : 1.2 <= x <= 1.3 => y <= 1.5", "x, h -> y : => y = h, h >= x", 1);
    assert_eq!(lines(&given, Role::Guarantee), ["h <= 1.5"]);
    let band = short("x -> y : 0 <= x <= 100 => |y - 1.2345*x| <= 0.1", "x -> m : => m = x", 3);
    assert_eq!((band.contract().stuck_input(&Budget::default()), band.unrounded()), (Ok(None), 2));
}

#[test]
fn a_result_that_another_order_might_better_says_so() {
    let tightest = |parts: &[&str]| composed(parts).map(|result| result.unwrap().is_tightest());
    let [source, load] = ["x -> m, w : => m <= x, w = x", "m -> : m <= 5 =>"];
    assert_eq!(tightest(&[source, load, "m, w -> : w <= 100 => m <= 0"]), [true, false]);
    assert_eq!(tightest(&[source, load, "m, w -> : w <= 100 =>"]), [true, true]);
    // Each of two parts spares the other its request, and neither request implies the other.
    let rivals = ["x, y -> m, n : => m <= x, n <= y", "m, n -> : m <= 1 => n <= 0", "m, n -> : n <= 1 => m <= 0"];
    assert_eq!(tightest(&rivals), [false, false]);
    // These cannot be implemented either, but they share only an input.
    let viewpoints = ["t -> a : => a <= t", "t -> b : => b <= t", "a -> : a <= 5 => a >= 0", "b -> : b <= 6 => b >= 0"];
    assert_eq!(tightest(&viewpoints), [true, true]);
}

/// The quotient of a large system whose missing part may read five inputs, of which the top level has `assumed` this.
fn quotient_with_many_inputs(assumed: &str, max_rows: usize) -> Derived<Poly> {
    let top = contract(&format!("a, b, c, d, e -> n : {assumed} => n <= 0"));
    let mut parts = vec![
        contract("a, b, c -> m : => m <= a, m <= b, m <= c"),
        contract("m, y, d, e -> n : => n <= m + y - d, n <= m + y - e, n <= m + 3*y - d - e"),
    ];
    parts.extend((0..12).map(|at| contract(&format!("a -> : => a <= a + {at}"))));
    let quotient = Assembly::new(&parts).quotient(&top, top.inputs(), &Budget::default().with_max_rows(max_rows));
    let quotient = quotient.unwrap();
    parts.push(quotient.contract().clone());
    assert!(Assembly::new(&parts).verify(&top, &Budget::default()).unwrap().verdict.holds());
    quotient
}

fn guarantees_use_an_input(quotient: &Derived<Poly>) -> bool {
    let contract = quotient.contract();
    contract.guarantees().iter().flat_map(pacti_core::Term::vars).any(|var| contract.inputs().contains(var))
}

#[test]
fn a_quotient_that_outgrows_its_share_of_the_limit_uses_fewer_inputs_and_says_so() {
    let ranges = "|a| <= 1, |b| <= 1, |c| <= 1, |d| <= 1, |e| <= 1";
    let narrowed = quotient_with_many_inputs(ranges, 100);
    assert!(!narrowed.is_tightest() && !guarantees_use_an_input(&narrowed));
    let whole = quotient_with_many_inputs(ranges, 20_000);
    assert!(whole.is_tightest() && guarantees_use_an_input(&whole));
}

#[test]
fn a_quotient_that_needs_its_inputs_is_not_refused_for_lack_of_them() {
    let quotient = quotient_with_many_inputs("", 100);
    assert!(quotient.is_tightest() && guarantees_use_an_input(&quotient));
}
