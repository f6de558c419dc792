//! Indices and `for`. The rest of the grammar is tested in `syntax::tests`.

use crate::Var;
use crate::syntax::{
    Repeat, Scope, SyntaxErrorKind, counting_names_in, evaluate_constant, expand_name, names_in, parse_constraint,
    parse_each, round_numbers,
};

fn with_scope<R>(work: impl FnOnce(&Scope) -> R) -> R {
    let vars = ["x[1]", "x[2]", "x[3]", "c[1].v[2]'", "y", "for", "in", "sum", "V"].map(Var::new);
    let values = ["[2, 3, 5]", "3"].map(|text| evaluate_constant(text, &Scope::default()).unwrap());
    let mut scope = Scope::new(&vars);
    scope.define_constant("h", &values[0]);
    scope.define_constant("n", &values[1]);
    work(&scope)
}

#[test]
fn a_repeated_constraint_is_the_same_written_out() {
    for (short, long) in [
        ("y = sum(h[k]*x[k] for k in 1..count(h))", "y = 2*x[1] + 3*x[2] + 5*x[3]"),
        ("x[k] <= x[k-1] + k for k in 2..n", "x[2] <= x[1] + 2 and x[3] <= x[2] + 3"),
        ("x[k] != x[j] for k in 1..n for j in k+2..n", "x[1] != x[3]"),
        ("y >= max(|x[k]| for k in 1..2)", "y >= max(|x[1]|, |x[2]|)"),
        ("any(x[k] > 0 for k in 1..2) => all(y <= h[k] for k in 1..2)", "x[1] > 0 or x[2] > 0 => y <= 2 and y <= 3"),
        ("y = sum(x[k] for k in 1..0)", "y = 0"),
        ("2x[k] <= 2 for k in n..3", "2*x[3] <= 2"),
        ("c[n-2].v[n-1]' <= h[2]", "c[1].v[2]' <= 3"),
        ("2 for + 3 in <= sum + 5 V for k in 1..1", "2*for + 3*in <= sum + 5*V"),
    ] {
        let [short, long] = [short, long].map(|text| with_scope(|scope| parse_constraint(text, scope)).expect(text));
        assert!(short.is_same(&long), "{} is not {}", short.to_text(), long.to_text());
    }
}

#[test]
fn each_turn_knows_its_indices() {
    let turns = with_scope(|scope| parse_each("x[k] <= j for k in 1..2 for j in k..2", scope)).unwrap();
    assert_eq!(Vec::from_iter(turns.iter().map(|(_, at)| at)), ["k = 1, j = 1", "k = 1, j = 2", "k = 2, j = 2"]);
    assert_eq!(with_scope(|scope| Repeat::parse("k in 0..n-1", scope)).unwrap().range, 0..=2);
    let names = with_scope(|scope| expand_name("m[1..2].v[n..n+1]", scope)).unwrap();
    assert_eq!(names, ["m[1].v[3]", "m[1].v[4]", "m[2].v[3]", "m[2].v[4]"]);
}

#[test]
fn errors_point_at_what_was_written() {
    for (text, place, cause) in [
        ("x[k+1] <= 1 for k in 1..n", "x[k+1]", "`x[4]` is not declared; there are `x[1]` to `x[3]` (at k = 3)"),
        ("y <= sum(h[k] for k in 0..1)", "h[k]", "`h` has no item 0; its items are 1 to 3 (at k = 0)"),
        ("x[n/2] <= 1", "n/2", "is 1.5"),
        ("x[y] <= 1", "y", "constant whole number"),
        ("x[1..n] <= 1", "1..", "for k in"),
        ("x[k] <= 1 for k in n..1", "n..1", "runs backwards"),
        ("x[y] <= 1 for y in 1..2", "y", "already declared"),
        ("y <= h", "h", "is a list"),
        ("y <= count(y)", "y", "a list"),
        ("y <= min(x[k] for k in 1..0)", "min(x[k] for k in 1..0)", "is empty"),
        ("abs(x[k] for k in 1..2) <= 1", "for", "a `for` stands only"),
    ] {
        let error = with_scope(|scope| parse_constraint(text, scope)).expect_err(text);
        assert_eq!(&text[error.span()], place, "{text}: {error}");
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_long_range_is_refused_before_it_is_expanded() {
    for text in ["y <= k for k in 1..10^12", "y <= k for k in 1..10^30", "y <= j for k in 1..10^6 for j in 1..10^6"] {
        assert_eq!(with_scope(|scope| parse_constraint(text, scope)).unwrap_err().kind(), SyntaxErrorKind::Limit);
    }
    let error = with_scope(|scope| expand_name("v[1..2000][1..2000]", scope)).unwrap_err();
    assert_eq!(error.kind(), SyntaxErrorKind::Limit);
}

#[test]
fn indices_and_ranges_count_and_are_not_rounded() {
    let text = "1.26*x[k+126] <= sum(g[j] for j in 1..125)*126 [m] for k in 1..n";
    assert_eq!(round_numbers(text, 2), "1.3*x[k+126] <= sum(g[j] for j in 1..125)*130 [m] for k in 1..n");
    assert_eq!(Vec::from_iter(counting_names_in(text)), ["k", "j", "n"]);
    assert_eq!(Vec::from_iter(names_in("h[k]*5 [m]")), ["h", "k"]);
}
