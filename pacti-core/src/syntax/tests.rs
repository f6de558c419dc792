use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::{Behaviour, Rational, Sort, Var};

fn with_scope<R>(run: impl FnOnce(&Scope) -> R) -> R {
    let reals = ["u", "v", "e", "min", "speed", "ω", "bus.v[2]'", "_t", "x₁", "मूल्य"].map(Var::new);
    let others =
        [("n", Sort::Int), ("p", Sort::Bool), ("q", Sort::Bool)].map(|(name, sort)| Var::with_sort(name, sort));
    let mut scope = Scope::new(reals.iter().chain(&others));
    let gain = Rational::new(3, 2);
    scope.define("gain", &gain);
    run(&scope)
}

fn parse(text: &str) -> Result<Expr, SyntaxError> {
    with_scope(|scope| parse_constraint(text, scope))
}

/// The tree in prefix form.
fn shape(expr: &Expr) -> String {
    let head = match &expr.node {
        Node::Number(number) => return number.to_string(),
        Node::Bool(truth) => return truth.to_string(),
        Node::Var(var) => return var.to_string(),
        Node::Compare(_, comparison, _) => format!("{comparison:?}"),
        Node::Power(_, times) => format!("Power{times}"),
        other => format!("{other:?}").split('(').next().unwrap().to_owned(),
    };
    format!("{head}({})", expr.operands().map(shape).collect::<Vec<_>>().join(" "))
}

#[test]
fn constants_are_exact() {
    let table = [
        ("0.7 + 0.1", "0.8"),
        (".25 + 3.", "3.25"),
        ("12_500.000_1", "12500.0001"),
        ("4e+2 + 4E-2 + 1.e1", "410.04"),
        ("5e−1", "0.5"),
        ("18446744073709551617 - 1", "18446744073709551616"),
        ("20 - 5 - 4", "11"),
        ("36/3/2", "6"),
        ("6*5/4*2", "15"),
        ("-3^2", "-9"),
        ("(-3)**2", "9"),
        ("2^2^3", "256"),
        ("4^-2*8", "0.5"),
        ("0^0", "1"),
        ("3 - - + 2", "5"),
        ("2(3 + 1)(1/2)", "4"),
        ("3|1 - 2| - ||-1| - 4|", "0"),
        ("|2*(3|-1|)|", "6"),
        ("3 × 2 · 2 − 1", "11"),
        ("2gain^2", "4.5"),
        ("min(3,1,2) + max(4,5) + abs(-1)", "7"),
        ("div(-2.5, 1)", "-3"),
        ("mod(-7, 3) + 10div(-7, 3)", "-28"),
        ("mod(-7, -3) + 10div(-7, -3)", "32"),
        ("\u{feff}1\u{a0}+\r\n1\u{200b}", "2"),
    ];
    for (text, value) in table {
        assert_eq!(with_scope(|scope| evaluate(text, scope)).map(|n| n.to_string()).as_deref(), Ok(value), "{text}");
    }
    let error = with_scope(|scope| evaluate("2*u + v", scope)).unwrap_err();
    assert_eq!(error.to_string(), "a constant is needed here, but this depends on `u`, `v`");
}

#[test]
fn constraints_have_their_shape() {
    let table = [
        ("3u - 2 v ≥ 1", "AtLeast(Sum(Product(3 u) Product(-2 v)) 1)"),
        ("u/4 - v == -u", "Equal(Sum(Product(0.25 u) Neg(v)) Neg(u))"),
        ("(3/4)u < 2u*3", "Less(Product(0.75 u) Product(6 u))"),
        ("3e + 2 ≠ 3e+2", "Unequal(Sum(Product(3 e) 2) 300)"),
        ("2e1u > 2_t", "Greater(Product(20 u) Product(2 _t))"),
        ("u/v*2/e = u^-2", "Equal(Ratio(Product(2 u) Product(v e)) Power-2(u))"),
        ("-u^2 = 3u^1", "Equal(Neg(Power2(u)) Product(3 u))"),
        ("0 < u = v ≤ 1", "And(Less(0 u) Equal(u v) AtMost(v 1))"),
        ("|u + 2| + 2|v| <= min(min, 1)", "AtMost(Sum(Abs(Sum(u 2)) Product(2 Abs(v))) Min(min 1))"),
        ("ω·x₁ = bus.v[2]' + मूल्य", "Equal(Product(ω x₁) Sum(bus.v[2]' मूल्य))"),
        ("mod(2n + 1, 3) = div(n, n)", "Equal(Mod(Sum(Product(2 n) 1) 3) Div(n n))"),
        ("not u < 1 and p or q => p => q", "Implies(Or(And(Not(Less(u 1)) p) q) Implies(p q))"),
        ("¬p ∧ q ∨ p ⇒ q", "Implies(Or(And(Not(p) q) p) q)"),
        ("p = true", "p"),
        ("p != true", "Not(p)"),
        ("p = (u > 0)", "And(Implies(p Greater(u 0)) Implies(Greater(u 0) p))"),
        ("p and 1 < 2", "p"),
        ("p or gain > 1", "true"),
        ("p => 2 < 1", "Not(p)"),
        ("1 < 2 < 2", "false"),
    ];
    for (text, expected) in table {
        assert_eq!(parse(text).map(|expr| shape(&expr)).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    let table = [
        ("u >= 2,75", "2,75", "write 2.75"),
        ("u >= 2,500", "2,500", "or 2500 for thousands"),
        ("u >= 0, v >= 0", ",", "with `and`"),
        ("u < 25 000", "000", "two numbers in a row"),
        ("u < 0b11", "b11", "`b11` is not declared"),
        ("u/(2 - 2) < 1", "(2 - 2)", "division by zero"),
        ("u < 0^-1", "0^-1", "division by zero"),
        ("mod(n, 0) = 1", "0", "division by zero"),
        ("u > -Inf", "Inf", "leave an infinite bound out"),
        ("u =< v", "=<", "write `<=`"),
        ("u => 1", "u", "is `>=`"),
        ("u < 1 && p", "&&", "write `and`"),
        ("u < 1 || p", "|", "write `or`"),
        ("u < 1 AND p", "AND", "`and`"),
        ("p OR q", "OR", "write `or`"),
        ("1 > u <= 2", "<=", "change direction"),
        ("u != v != 1", "!=", "include `!=`"),
        ("3/4u < 1", "3/4u", "write `(3/4)*u`"),
        ("2^3u < 1", "2^3u", "write `(2^3)*u`"),
        ("u - v", "u - v", "no comparison"),
        ("U < 1", "U", "did you mean `u`?"),
        ("sepde + sped < 1", "sepde", "did you mean `speed`?"),
        ("sqrt(u) < 1", "sqrt", "not a function"),
        ("max < 1", "max", "write `max(…)`"),
        ("u v < 1", "v", "an operator"),
        ("2*(u + 1 < 3", "(", "unclosed parenthesis"),
        ("|u < 3", "|", "unclosed `|`"),
        ("u) < 3", ")", "closes no parenthesis"),
        ("u <= ", "<=", "must follow"),
        ("u < * 2", "*", "expected a number"),
        ("  ", "", "empty"),
        ("u² < 1", "²", "`x^2`"),
        ("u^0.5 < 1", "0.5", "whole number"),
        ("p + 1 < 2", "p", "a number is needed"),
        ("p < q", "p", "a number is needed"),
        ("p and u", "u", "no comparison"),
        ("mod(n/2, 2) = 0", "n/2", "whole numbers"),
        ("abs(u, v) < 1", "abs(u, v)", "one argument"),
    ];
    for (text, place, cause) in table {
        let error = parse(text).expect_err(text);
        let is_undeclared = error.to_string().contains("is not declared");
        let kind = if is_undeclared { SyntaxErrorKind::Undeclared } else { SyntaxErrorKind::Invalid };
        assert_eq!((error.kind(), &text[error.span()]), (kind, place), "{text}: {error}");
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn limits_refuse_at_once() {
    let wrap = |open: &str, inner: &str, close: &str, n| format!("{}{inner}{}", open.repeat(n), close.repeat(n));
    let texts = [
        "u < 1e999999999".to_owned(),
        "u < 9^9^9^9".to_owned(),
        "u < 2^-99999999999999999999".to_owned(),
        "((u^50)^50)^50 < 1".to_owned(),
        wrap("1e9999*", "u < 1", "", 1000),
        wrap("(", "p", ")", MAX_NESTING + 1),
        wrap("-", "u < 1", "", 100_000),
        wrap("not ", "p", "", 100_000),
        wrap("p => ", "p", "", 100_000),
        wrap("1^", "1 < u", "", 100_000),
        wrap("|", "u", "|", 100_000),
        wrap("(p = ", "q", ")", 40),
    ];
    for text in texts {
        assert_eq!(parse(&text).unwrap_err().kind(), SyntaxErrorKind::Limit, "{text:.40}");
    }
    let ones = Behaviour::from_iter([("u", 1)]);
    for within in [
        wrap("max(0, 1 + 1/u*", "u", "^1)", MAX_NESTING - 1) + " > 0",
        wrap("u + ", "u > 0", "", 20_000),
        wrap("u/", "u > 0", "", 20_000),
        wrap("u <= ", "u", "", 20_000),
        wrap("u < 0 or ", "u > 0", "", 20_000),
    ] {
        assert_eq!(parse(&within).unwrap().holds(&ones), Some(true), "{within:.40}");
    }
}

#[test]
fn evaluation_is_exact_and_says_when_it_cannot_tell() {
    let mut behaviour = Behaviour::from_iter([("u", Rational::new(1, 3)), ("n", (-7).into()), ("e", 0.into())]);
    behaviour.set("p".into(), true);
    let table = [
        ("3u = 1 and u^-2 = 9 and n/u = -21", Some(true)),
        ("mod(n, 3) = 2 and div(n, 3) = -3 and |n| = max(u, -n) and min(u, n) = n", Some(true)),
        ("p != (u < 1)", Some(false)),
        ("v > 0 or p", Some(true)),
        ("v > 0 and not p", Some(false)),
        ("p => v > 0", None),
        ("u/e > 0", None),
        ("e^-1 > 0", None),
    ];
    for (text, truth) in table {
        assert_eq!(parse(text).unwrap().holds(&behaviour), truth, "{text}");
    }
}

#[test]
fn an_open_scope_takes_any_name() {
    let expr = parse_expression("b + 2a - b*max", &Scope::open()).unwrap();
    assert_eq!(expr.vars().iter().map(|var| var.name()).collect::<Vec<_>>(), ["b", "a", "max"]);
}

#[test]
fn names_are_checked_and_suggested() {
    assert!(["_", "a.b.0", "m[1][22].c''", "温度"].into_iter().all(is_name));
    assert!(!["", "a.", "a[]", "a[i]", "a'b", "a·b", "a-b", " a", "true"].into_iter().any(is_name));
    assert_eq!(nearest("ouptuts", ["inputs", "outputs"]), Some("outputs"));
    assert_eq!(nearest("x3", ["x2", "x1"]), Some("x1"));
    assert_eq!(nearest("z", ["x", "y"]), None);
}

proptest! {
    #![proptest_config(Config { cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn garbage_is_parsed_or_refused_at_a_place(pieces in prop::collection::vec(prop_oneof![
        20 => prop::sample::select(
            "u v n p 0 1 9 . e _ ' [ ] + - * / ^ ( ) | , < <= = != => ≤ − · ω min( mod( abs( not and or true"
                .split(' ').chain([" "]).map(str::to_owned).collect::<Vec<_>>()
        ),
        1 => any::<char>().prop_map(String::from),
    ], 0..12)) {
        let text = pieces.concat();
        let span = parse(&text).map_or_else(|error| error.span(), |expr| expr.span);
        prop_assert!(text.get(span).is_some());
    }
}
