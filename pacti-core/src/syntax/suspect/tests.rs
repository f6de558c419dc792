use proptest::collection::vec;
use proptest::sample::select;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use super::{Line, sieve, suspects};
use crate::Rational;
use crate::syntax::Scope;

/// Each suspect stretch of `text` and what is said of it, where `k`, `k7`, `n` and `E` are parameters and `m` is 0.001.
fn found(text: &str) -> Vec<(&str, String)> {
    let two = Rational::from_decimal(2, 0);
    let milli = Rational::from_decimal(1, -3);
    let mut parameters = Scope::default();
    for name in ["k", "k7", "n", "E"] {
        parameters.define(name, &two);
    }
    parameters.define("m", &milli);
    suspects(text, &parameters).iter().map(|suspect| (&text[suspect.span()], suspect.to_string())).collect()
}

#[test]
fn pasted_text_is_marked_and_gets_advice() {
    let cases = [
        ("v = 3.3 +- 0.1", "+-", "±"),
        ("v = x-+0.1", "-+", "for a tolerance"),
        ("v = +−5", "+−", "±"),
        ("v = 5 +0.1/-0.2", "+0.1/-0.2", "division"),
        ("v = 3.3 + - 0.1", "+ -", "±"),
        ("v = 5 +0.1 -0.2", "+0.1 -0.2", "both bounds"),
        ("v = 3 - 3.6", "3 - 3.6", "`3 <= x <= 3.6`"),
        ("v = 4.5 - 6", "4.5 - 6", "range"),
        ("g = 9.81(2)", "9.81(2)", "product"),
        ("y <= 2.5×10−6", "2.5×10−6", "`2.5e-6`"),
        ("y <= 2.5 × 10 − 6", "2.5 × 10 − 6", "`2.5e-6`"),
        ("y <= 2.5*10-6*x", "2.5*10-6", "`2.5e-6`"),
        ("y <= 2.5×106", "2.5×106", "`2.5e6`"),
        ("y <= 2.5*10e6", "2.5*10e6", "`2.5e6`"),
        ("y <= 10-6", "10-6", "`1e-6`"),
        ("y <= 2e - 3", "2e - 3", "`2*e`"),
        ("y <= 2 e-3", "2 e-3", "`2*e`"),
        ("y <= 2E", "2E", "`2*E`"),
        ("y = 4.5-5.5", "4.5-5.5", "`4.5 <= x <= 5.5`"),
        ("y = 4.5 - 5.5 and z = 1", "4.5 - 5.5", "range"),
        ("y = (10--30)", "10--30", "`10 <= x <= 30`"),
        ("t = -40-85", "-40-85", "`-40 <= x <= 85`"),
        ("2.2k", "2.2k", "`2.2e3`"),
        ("v = 10 k*i", "10 k", "`10e3`"),
        ("r = 4k7", "4k7", "`4.7e3`"),
        ("r <= 1.5M", "1.5M", "`1.5e6`"),
        ("y <= max(x, 12,000)", "12,000", "`12000`"),
        ("y <= max(x,1,000,000)", "1,000", "two arguments"),
        ("y <= min(0,5, x)", "0,5", "`0.5`"),
    ];
    for (text, marked, advice) in cases {
        let found = found(text);
        assert!(matches!(&found[..], [(span, said)] if *span == marked && said.contains(advice)), "{text}: {found:?}");
    }
}

#[test]
fn ordinary_text_is_left_alone() {
    let cases = [
        "y = x + -1",
        "y = x - -1 - +2",
        "y = x-1",
        "y = 1 - 0.05",
        "y = x +0.1 -0.2",
        "y = 3 + -2*x",
        "y = 10 - 3",
        "y = 3 - 10",
        "y = 1-0.05",
        "y = 2^8-1",
        "y = (3-5)*x",
        "y=x*10-3",
        "y = 1.5×10^-3 + 2×100",
        "y = x + 1/-2",
        "y = 2(3) + 1.5(x)",
        "y <= min(1, 500)",
        "y<=max(0,100-x)+min(x+1,100)+mod(7,100)",
        "y = 2n + 1",
        "y = 0.5u + 2x + 3 e - 1",
        "y = 1.5*k",
        "y = 4.7m",
        "y <= 2e-3",
    ];
    for text in cases {
        assert_eq!(found(text), [], "{text}");
    }
}

#[test]
fn the_sieve_lets_all_suspect_text_through() {
    let pieces = ["+", "-", "-", " ", " ", "10", "3", "1.5", "2.25", "500", ",", "/", "*", "e", "k", "min(", "(", ")"];
    let random = TestRng::deterministic_rng(RngAlgorithm::ChaCha);
    let agrees = |pieces: Vec<&str>| {
        let text = pieces.concat();
        assert!(sieve::may_be_suspect(&text) || Line::new(&text, &Scope::default()).suspects().is_empty(), "{text}");
        Ok(())
    };
    TestRunner::new_with_rng(Config::with_cases(20_000), random)
        .run(&vec(select(pieces.to_vec()), 2..8), agrees)
        .unwrap();
    assert!(!sieve::may_be_suspect("-1.0*x_1 - 0.25*y2 - 3*z <= -7.5"));
}
