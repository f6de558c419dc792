use pacti_core::Theory;
use pacti_core::syntax::{Scope, parse_expression};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;

struct Program {
    terms: Vec<Linear>,
    objective: Expr,
    integers: Vec<Var>,
}

impl Program {
    /// Lists are parted by `;`.
    fn new(constraints: &str, objective: &str, integers: &str) -> Self {
        let scope = Scope::open();
        let mut terms = Vec::new();
        constraints.split(';').for_each(|text| Poly::parse(text, &scope, &mut terms).unwrap());
        let integers = integers.split(';').map(|name| Var::new(name.trim())).collect();
        Self { terms, objective: parse_expression(objective, &scope).unwrap(), integers }
    }

    fn solve(&self, sense: Sense, budget: &Budget) -> Result<IntegerOptimum, IntegerError> {
        Poly::optimize_integer(&self.terms, sense, &self.objective, &self.integers, budget)
    }

    /// With no guess and nothing known of the rows.
    fn solve_plainly(&self, sense: Sense, budget: &Budget) -> Result<IntegerOptimum, IntegerError> {
        branch_and_bound::<Poly>(&self.terms, sense, &self.objective, &self.integers, budget)
    }

    fn assert_reaches(&self, value: &Rational, point: &Behaviour) {
        assert!(self.terms.iter().all(|term| term.holds(point) == Some(true)), "{point}");
        assert!(self.integers.iter().all(|var| point.number(var).unwrap().is_integer()), "{point}");
        assert_eq!(Poly::objective(&self.objective).unwrap().evaluate(point).as_ref(), Some(value));
    }

    /// The optimum in a word or two, once its point is checked.
    fn summary(&self, found: Result<IntegerOptimum, IntegerError>) -> String {
        let Ok(IntegerOptimum::Proved(optimum)) = found else { panic!("{found:?}") };
        if let Optimum::Attained(value, point) = &optimum {
            self.assert_reaches(value, point);
        }
        words(&optimum)
    }
}

fn words(optimum: &Optimum) -> String {
    match optimum {
        Optimum::Attained(value, _) => value.to_string(),
        Optimum::Approached(value) => format!("near {value}"),
        Optimum::Unbounded => "unbounded".to_owned(),
        _ => "infeasible".to_owned(),
    }
}

#[test]
fn maxima_that_are_known() {
    let cases = [
        ("a >= 0; b >= 0; 6a + 4b <= 24; a + 2b <= 6", "5a + 4b", "a; b", "20"),
        ("n < 5", "n", "n", "4"),
        ("0 < n < 1", "n", "n", "infeasible"),
        ("n <= 2.5; x < n", "x", "n", "near 2"),
        ("x < 3; x <= n + 0.5; n <= 2", "x", "n", "2.5"),
        ("x < 3; n <= x <= n + 1", "x", "n", "near 3"),
        ("0 <= n <= 1; x + n <= 1; x < 1", "x + n", "n", "1"),
        ("a >= 0; 3a = 2b + 1", "a", "a; b", "unbounded"),
        // The relaxation is unbounded, and no point is whole.
        ("x >= 0; 0.2 <= n <= 0.8", "x", "n", "infeasible"),
        ("2a - 2b = 1", "a", "a; b", "infeasible"),
        ("0 < a - b < 1", "a", "a; b", "infeasible"),
        // A float solver's tolerance accepts a wrong point in each of these.
        ("n <= x; x <= 3 - 1e-12", "n", "n", "2"),
        ("1e-9 <= x <= 1 - 1e-9; n = x", "n", "n", "infeasible"),
        ("2n <= 18014398509481987", "n", "n", "9007199254740993"),
        ("n <= 1e400 + 0.5", "n - 1e400", "n", "0"),
        ("x <= 1", "x", "elsewhere", "1"),
    ];
    for (constraints, objective, integers, expected) in cases {
        let program = Program::new(constraints, objective, integers);
        assert_eq!(program.summary(program.solve(Sense::Maximize, &Budget::default())), expected, "{constraints}");
    }
}

#[test]
fn at_the_limit_the_best_point_is_marked_as_not_proved() {
    // Below the line through the origin and (97, 89), the whole points that come closest are few and far apart.
    let program = Program::new("1 <= a <= 96; b >= 0; gap = 89a - 97b; gap >= 0", "gap", "a; b");
    let limited = |choices| program.solve_plainly(Sense::Minimize, &Budget::default().with_max_choices(choices));
    assert!(matches!(limited(1), Err(IntegerError::Undecided(Undecided::Limit { limit: 1, .. }))));
    let unproved = (2..400).step_by(7).find_map(|choices| match limited(choices) {
        Ok(IntegerOptimum::Unproved { value, point, limit, .. }) => Some((value, point, limit)),
        _ => None,
    });
    let (value, point, limit) = unproved.unwrap();
    program.assert_reaches(&value, &point);
    assert!(limit.unwrap() <= Rational::ONE && Rational::ONE <= value);
    assert_eq!(program.summary(limited(10_000)), "1");
}

#[cfg(any(feature = "microlp", feature = "cbc"))]
#[test]
fn the_solvers_point_is_there_before_any_search() {
    let program = Program::new("a >= 0; b >= 0; 6a + 4b <= 24; a + 2b <= 6", "5a + 4b", "a; b");
    let found = program.solve(Sense::Maximize, &Budget::default().with_max_choices(0));
    assert!(matches!(&found, Ok(IntegerOptimum::Unproved { value, .. }) if *value == 20.into()), "{found:?}");
}

/// The maximum, by trying each whole `a` and `b` from -2 to 2.
fn enumerated(constraints: &str, objective: &str) -> String {
    let each = (0..25).map(|cell| {
        let fixed = Program::new(&format!("{constraints}; a = {}; b = {}", cell / 5 - 2, cell % 5 - 2), objective, "a");
        let wanted = [(Sense::Maximize, Poly::objective(&fixed.objective).unwrap())];
        Poly::optimize(&fixed.terms, &wanted, &Budget::default()).unwrap().swap_remove(0)
    });
    let rank = |optimum: &Optimum| match optimum {
        Optimum::Unbounded => (2, Rational::ZERO, false),
        Optimum::Attained(value, _) => (1, value.clone(), true),
        Optimum::Approached(value) => (1, value.clone(), false),
        _ => (0, Rational::ZERO, false),
    };
    words(&each.max_by_key(rank).unwrap())
}

fn sum() -> impl Strategy<Value = String> {
    let real = prop_oneof![Just(0), -2..=2];
    (-4..=4, -4..=4, real).prop_map(|(a, b, x)| format!("{a}*a + {b}*b + {x}*x"))
}

fn row() -> impl Strategy<Value = String> {
    let relation = proptest::sample::select(&["<=", "<=", "<", "<", "="][..]);
    (sum(), relation, -4..=12).prop_map(|(sum, relation, halves)| format!("{sum} {relation} {halves}/2"))
}

proptest! {
    #![proptest_config(Config { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_optimum_is_that_of_trying_every_point(rows in proptest::collection::vec(row(), 1..4), objective in sum()) {
        let constraints = format!("|a| <= 2; |b| <= 2; {}", rows.join("; "));
        let objective = format!("{objective} + 1/3");
        let program = Program::new(&constraints, &objective, "a; b");
        let expected = enumerated(&constraints, &objective);
        prop_assert_eq!(&program.summary(program.solve(Sense::Maximize, &Budget::default())), &expected);
        prop_assert_eq!(&program.summary(program.solve_plainly(Sense::Maximize, &Budget::default())), &expected);
    }
}

#[test]
fn maxima_over_unions() {
    let cases = [
        ("y >= 0 or x <= 0; -6 < y < 6", "x", "unbounded"),
        ("x >= 0; y >= 0", "min(x, y)", "unbounded"),
        ("x != 1; x <= 2.5", "|x|", "unbounded"),
        // The piece without a bound has no whole point.
        ("0.2 <= y <= 0.8 or x <= 3.5; 0 <= y <= 1", "x", "3"),
        ("x <= 4.5; y >= 0", "min(x, y)", "4"),
    ];
    for (constraints, objective, expected) in cases {
        let scope = Scope::open();
        let mut terms = Vec::new();
        constraints.split(';').for_each(|text| Union::parse(text, &scope, &mut terms).unwrap());
        let objective = parse_expression(objective, &scope).unwrap();
        let integers = ["x", "y"].map(Var::new);
        match Union::optimize_integer(&terms, Sense::Maximize, &objective, &integers, &Budget::default()) {
            Ok(IntegerOptimum::Proved(optimum)) => assert_eq!(words(&optimum), expected, "{constraints}"),
            other => panic!("{constraints}: {other:?}"),
        }
    }
}
