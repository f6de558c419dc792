use pacti_core::syntax::{Scope, SyntaxErrorKind, parse_expression};
use pacti_core::theory::{Optimize, Optimum, Sense};
use pacti_core::{Assembly, Contract, Role, Sort};

use super::*;

/// Constraints, separated by `;`.
fn read(texts: &str) -> Vec<Disjunction> {
    let mut terms = Vec::new();
    for text in texts.split(';').filter(|text| !text.is_empty()) {
        Union::parse(text, &Scope::open(), &mut terms).unwrap_or_else(|error| panic!("{text}: {error}"));
    }
    terms
}

/// As a person would see them in a contract whose outputs are `y` and `z`.
fn show(terms: &[Disjunction]) -> String {
    Union::write(terms, &["y".into(), "z".into()], Notation::Readable).join("; ")
}

fn joined(items: impl Iterator<Item = String>, between: &str) -> String {
    items.collect::<Vec<_>>().join(between)
}

#[track_caller]
fn expect(table: &[(&str, &str)], answer: impl Fn(&str) -> String) {
    let wrong = table.iter().map(|(text, right)| (text, right, answer(text))).filter(|(_, right, got)| got != *right);
    assert_eq!(joined(wrong.map(|(text, _, got)| format!("{text}  GAVE  {got}")), "\n"), "");
}

#[test]
fn constraints_read_back_as_a_person_would_write_them() {
    let table = [
        ("x >= 1 => y = 2", "x >= 1 => y = 2"),
        ("y = 2 or x < 1", "x >= 1 => y = 2"),
        ("0 <= x < 1 => |y| <= 3", "0 <= x < 1 => -3 <= y <= 3"),
        ("mode = 2 => y != x", "mode = 2 => y != x"),
        ("x > 1 => u > 2", "x <= 1 or u > 2"),
        ("not (y <= 1 and z <= 1)", "y > 1 or z > 1"),
        ("not (x < 1 or x > 3)", "1 <= x <= 3"),
        ("|x - 1| >= 2", "x >= 3 or x <= -1"),
        ("|x| = 2", "x = 2 or x = -2"),
        ("min(x, u) <= 1", "x <= 1 or u <= 1"),
        ("y = max(x, 0)", "(x >= 0 and y = x) or (x <= 0 and y = 0)"),
        ("min(|x|, |u|) = -1", "false"),
        ("x - x > 0 or x > 1 or 1 < x", "x > 1"),
        ("x - x = 0 or x > 1", ""),
    ];
    expect(&table, |text| show(&read(text)));
}

#[test]
fn reduce_drops_and_joins_pieces() {
    let table = [
        ("x < 0 or x > 5; x >= 0", "x > 5"),
        ("x < 1 or x = 1", "x <= 1"),
        ("x <= 1 or x >= 1", ""),
        ("0 <= x <= 1 or 1 < x <= 2 or x > 4", "0 <= x <= 2 or x > 4"),
        ("x <= 1 or 0 <= x <= 3 and u > 0 or x >= 2 or 1 <= x <= 2 and u <= 0", ""),
        ("x > 0 and u > 0 or x > 0 and v > 0", "x > 0; u > 0 or v > 0"),
        ("x > 1 => y >= 0; x > 1 => y <= 2", "x > 1 => 0 <= y <= 2"),
        ("x > 1 or u > 1; x > 0 or u > 0 or v > 0", "x > 1 or u > 1"),
        ("x != 0; x >= 0; x <= 0", "none"),
    ];
    expect(&table, |text| {
        Union::reduce(&read(text), &[], &Budget::default()).unwrap().map_or("none".into(), |r| show(&r))
    });
}

#[test]
fn a_long_run_of_intervals_is_joined() {
    let run = read(&joined((0..300).map(|k| format!("{k} <= x < {}", k + 1)), " or "));
    assert_eq!(show(&Union::reduce(&run, &[], &Budget::default()).unwrap().unwrap()), "0 <= x < 300");
}

#[test]
fn containment_is_of_the_union() {
    let follows = |goal| Union::follows(&read("0 <= x <= 2"), &read(goal), &Budget::default()).unwrap();
    assert!(follows("0 <= x <= 1 or 1 < x <= 2"));
    assert!(!follows("0 <= x < 1 or 1 < x <= 2"));
}

#[test]
fn projection_keeps_the_cases_apart() {
    let table = [
        ("m = 2*x; m > 2 => y = m", "x > 1 => y = 2*x"),
        ("x > 0 => m <= 1; u > 0 => m <= 2; y <= m", "x > 0 => y <= 1; u > 0 => y <= 2"),
        ("|m| >= 2; |y - m| <= 1", "y >= 1 or y <= -1"),
        ("m != x; m = y", "y != x"),
    ];
    expect(&table, |text| {
        show(&Union::relax(&read(text), &[], &|var| var.name() == "m", &Budget::default()).unwrap().unwrap().terms)
    });
}

#[test]
fn independent_unions_stay_factored() {
    let terms = read(&joined((0..40).map(|k| format!("|m{k}| >= 2; |x{k} - m{k}| <= 1; g{k} > 0 => m <= {k}")), ";"));
    let terms = [terms, read("y <= m")].concat();
    let relaxed = Union::relax(&terms, &[], &|var| var.name().starts_with('m'), &Budget::default()).unwrap().unwrap();
    assert_eq!(relaxed.terms.iter().map(Disjunction::size).collect::<Vec<_>>(), [2; 80]);
}

#[test]
fn optima_range_over_all_pieces() {
    let terms = read("-3 < x <= -1 or x = 2; x < 0 => y = -x; x > 0 => y = 1");
    let table = [
        ("x", "above -3, to 2"),
        ("y", "to 1, above 3"),
        ("|x| + min(y, 0)", "to 1, above 3"),
        ("x + u", "Unbounded, Unbounded"),
    ];
    expect(&table, |text| {
        let objective = Union::objective(&parse_expression(text, &Scope::open()).unwrap()).unwrap();
        let wanted = [Sense::Minimize, Sense::Maximize].map(|sense| (sense, objective.clone()));
        let end = |optimum| match optimum {
            Optimum::Attained(value, _) => format!("to {value}"),
            Optimum::Approached(value) => format!("above {value}"),
            other => format!("{other:?}"),
        };
        joined(Union::optimize(&terms, &wanted, &Budget::default()).unwrap().into_iter().map(end), ", ")
    });
}

#[test]
fn margins_are_those_of_the_best_piece() {
    let budget = Budget::default();
    let goal = &read("x <= 1 or 4 <= x <= 9")[0];
    assert_eq!(Union::least_margin(&read("x = -2 or 6 <= x <= 8"), goal, &budget), Ok(Some(1.into())));
    assert_eq!(Union::least_excess(&read("2 <= x <= 3.5"), goal, &budget), Ok(Some(Rational::new(1, 2))));
}

#[test]
fn the_normal_form_has_no_empty_piece() {
    let pieces = Union::pieces(&read("x < 0 or x > 1; x < -1 or x > 2; u = 0"), &Budget::default()).unwrap();
    assert_eq!(format!("{pieces:?}"), "[[u = 0, x < -1], [u = 0, x > 2]]");
}

/// Each pair of `count` robots is at least one step apart, and each stays in `area`, given by its number.
fn robots(count: usize, area: impl Fn(usize) -> String) -> Vec<Disjunction> {
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| format!("|x{a} - x{b}| + |y{a} - y{b}| >= 1")));
    read(&joined((0..count).map(area).chain(pairs), ";"))
}

#[test]
fn robots_keep_only_the_collisions_that_can_happen() {
    // In a column two apart, and moving one step at most, only neighbours can meet.
    let terms = robots(12, |k| format!("|x{k}| + |y{k} - {}| <= 1", 2 * k));
    let reduced = Union::reduce(&terms, &[], &Budget::default()).unwrap().unwrap();
    assert_eq!(disjunction::unions(&reduced).count(), 11);
}

#[test]
fn a_long_chain_of_saturating_stages_composes_to_one() {
    let stage = |k: usize| {
        let from = format!("w{k}");
        let to = format!("w{}", k + 1);
        Contract::<Union>::parse(
            &[&from],
            &[&to],
            &[&format!("{from} >= 0")],
            &[&format!("{to} = min({from} + 1, 50)")],
        )
        .unwrap()
    };
    let whole = Assembly::new(&(0..30).map(stage).collect::<Vec<_>>()).compose(&[], &Budget::default()).unwrap();
    let expected = Contract::parse(&["w0"], &["w30"], &["w0 >= 0"], &["w30 = min(w0 + 30, 50)"]).unwrap();
    for (low, high) in [(whole.contract(), &expected), (&expected, whole.contract())] {
        assert!(low.refines(high, &Budget::default()).unwrap().holds(), "{whole:?}");
    }
    assert!(whole.contract().write(Role::Guarantee, Notation::Exact).concat().len() < 80, "{whole:?}");
}

#[test]
fn explosions_end_at_a_limit() {
    let bars = joined((0..40).map(|k| format!("|x{k}|")), " + ");
    let either = joined((0..40).map(|k| format!("(x{k} > 0 or u{k} > 0)")), " and ");
    for text in [format!("{bars} >= 1"), format!("{bars} = 1"), format!("{either} or {}", either.replace('x', "v"))] {
        let error = Union::parse(&text, &Scope::open(), &mut Vec::new()).unwrap_err();
        assert_eq!(error.kind(), SyntaxErrorKind::Limit, "{error}");
    }
    assert_eq!(read(&format!("y > 0 => {either}")).len(), 40);

    let budget = Budget::default().with_max_choices(20);
    assert!(matches!(Union::pieces(&read(&either), &budget), Err(Undecided::Limit { .. })));
    let crowd = robots(9, |k| format!("0 <= x{k} < 8; y{k} = 0"));
    assert!(matches!(Union::satisfiable(&crowd, &budget), Err(Undecided::Limit { .. })));
    let loose = robots(12, |k| format!("x{k} >= 0"));
    let stop = Union::reduce(&loose, &[], &Budget::default().with_max_choices(1));
    assert!(matches!(stop, Err(Undecided::Limit { unit: "pieces looked at in one step", .. })), "{stop:?}");
    assert_eq!(Union::satisfiable(&crowd, &Budget::default().with_cancel(|| true)), Err(Undecided::Cancelled));
}

/// As [`read`], where `a`, `b`, `c` and `on` are Booleans.
fn read_with_flags(texts: &str) -> Vec<Disjunction> {
    let flags = ["a", "b", "c", "on"].map(|name| Var::with_sort(name, Sort::Bool));
    let vars: Vec<Var> = flags.into_iter().chain(["x", "y"].map(Var::new)).collect();
    let mut terms = Vec::new();
    texts.split(';').for_each(|text| Union::parse(text, &Scope::new(&vars), &mut terms).unwrap());
    terms
}

#[test]
fn booleans_read_back_as_a_person_would_write_them() {
    let table = [
        ("not on; a", "not on; a"),
        ("on => y <= 2", "on => y <= 2"),
        ("x = 0 or on", "not on => x = 0"),
        ("not a or c or not b", "a and b => c"),
        ("a or b", "a or b"),
        ("a = b", "a = b"),
        ("a != b", "a != b"),
        ("on = (x > 90)", "on = (x > 90)"),
        ("on = (a and not b)", "on = (a and not b)"),
        ("on = (a or x != 1)", "on = (a or x != 1)"),
    ];
    expect(&table, |text| show(&read_with_flags(text)));
}

#[test]
fn a_boolean_has_exactly_two_values() {
    let table = [
        ("on => y <= 2; not on => y <= 1", "y <= 2"),
        ("on = (x > 1); on = a", "a = (x > 1)"),
        ("a != on; on != b; b != c; c != a; a = c", "none"),
        ("a != on; on != b; a or b", "a; b"),
        ("(on and x = 1) or (not on and x = 2)", "x = 2 or x = 1"),
    ];
    expect(&table, |text| {
        let relaxed = Union::relax(&read_with_flags(text), &[], &|var| var.name() == "on", &Budget::default());
        relaxed.unwrap().map_or("none".to_owned(), |relaxed| show(&relaxed.terms))
    });
}

#[test]
fn a_witness_keeps_the_truth_values_that_are_given() {
    let witness = |text: &str, on: bool| {
        let given = Behaviour::from_iter([("on", on)]);
        Union::satisfy(&read_with_flags(text), &given, &Budget::default()).unwrap().map(|found| found.to_string())
    };
    assert_eq!(witness("on; a", false), None);
    assert_eq!(witness("on; not a", true).unwrap(), "a = false, on = true");
    assert_eq!(witness("a != on; a => x = 3", false).unwrap(), "a = true, on = false, x = 3");
}
