//! Reading and writing terms.

use pacti_core::syntax::{Scope, SyntaxErrorKind, parse_constraint};
use pacti_core::theory::Notation;
use pacti_core::{Budget, Theory, Var};
use pacti_poly::{Linear, Poly};
use proptest::prelude::*;

use crate::systems::{check, system, var};

/// Reads `text`, and checks on the way that the short cut and the parser agree on it.
fn read(text: &str) -> Result<Vec<Linear>, SyntaxErrorKind> {
    let vars: Vec<Var> = ["x", "y", "z", "e", "e1", "or"].map(Var::new).into_iter().chain((0..50).map(var)).collect();
    let mut terms = Vec::new();
    let scope = Scope::new(&vars);
    let quick = Poly::parse(text, &scope, &mut terms).map(|()| terms).map_err(|error| error.kind());
    let full = parse_constraint(text, &scope).and_then(|expr| Poly::lower(&expr)).map_err(|error| error.kind());
    let printed = |terms: &Result<Vec<Linear>, _>| {
        terms.clone().map(|terms| terms.iter().map(Linear::to_string).filter(|text| text != "true").collect::<Vec<_>>())
    };
    assert_eq!(printed(&quick), printed(&full), "the short cut and the parser differ on `{text}`");
    if let (Ok(quick), Ok(full)) = (&quick, &full) {
        // A term's scale decides its margins, and does not always show in its text.
        let scaled = |terms: &[Linear]| terms.iter().map(Linear::expression).collect::<Vec<_>>();
        assert_eq!(scaled(quick), scaled(full), "the short cut and the parser scale `{text}` differently");
    }
    quick
}

#[test]
fn the_short_cut_reads_what_the_parser_reads() {
    let pieces = [
        "x",
        "y",
        "e",
        "e1",
        "or",
        "2",
        "0",
        "1.5",
        "1e3",
        "2e-2",
        "1.",
        "_",
        "9223372036854775808",
        "*",
        "+",
        "-",
        " ",
        " ",
        "'",
        "2*x",
        "3 y",
    ];
    let side = || prop::collection::vec(prop::sample::select(pieces.to_vec()), 1..5).prop_map(|pieces| pieces.concat());
    let comparison = prop::sample::select(vec!["<=", " <= ", ">=", "<", ">", "=", "==", "=>", "=<", "<-"]);
    check(20_000, (side(), comparison, side()), |(left, comparison, right)| {
        _ = read(&format!("{left}{comparison}{right}"))
    });
}

#[test]
fn the_short_cut_gives_a_well_formed_comparison_the_parsers_numbers_and_scale() {
    let number = || r"[0-9]{1,10}(\.[0-9]{1,10})?(e[-+]?[0-9]{1,2})?";
    let names = prop::sample::subsequence(vec!["x", "y", "z", "e", "e1"], 1..=5).prop_shuffle();
    let factors = prop::collection::vec((prop::sample::select(vec![" + ", " - ", "-"]), prop::option::of(number())), 5);
    let comparison = prop::sample::select(vec!["<=", ">=", "<", ">", "=", "=="]);
    check(2_000, (names, factors, comparison, number(), 0..5usize), |(names, factors, comparison, constant, moved)| {
        let addend = |(name, (sign, factor)): (&str, (&str, Option<String>))| match factor {
            Some(factor) => format!("{sign}{factor}*{name}"),
            None => format!("{sign}{name}"),
        };
        let addends: Vec<String> = names.into_iter().zip(factors).map(addend).collect();
        let (right, left) = addends.split_at(moved % addends.len());
        let text = format!("{} {comparison} {constant}{}", left.concat().trim_start_matches(" + "), right.concat());
        assert!(read(&text).is_ok(), "{text}");
    });
}

#[test]
fn what_is_written_reads_back() {
    check(200, (system(4, 1..7, 4), 0..4usize), |(terms, subjects)| {
        // Projection makes terms that have no written scale.
        let derived = Poly::relax(&terms, &[], &|other| *other == var(3), &Budget::default()).unwrap();
        let terms = [terms, derived.map(|relaxed| relaxed.terms).unwrap_or_default()].concat();
        let lines = Poly::write(&terms, &(0..subjects).map(var).collect::<Vec<_>>(), Notation::Exact);
        for (term, line) in terms.iter().zip(lines).filter(|(_, line)| line != "true" && line != "false") {
            assert_eq!(read(&line).unwrap(), std::slice::from_ref(term), "{line}");
        }
    });
}

#[test]
fn terms_are_laid_out_as_an_engineer_would() {
    for (text, expected) in [
        ("y - 2*x <= 1", vec!["y <= 2*x + 1"]),
        ("x + y <= 5", vec!["y <= 5 - x"]),
        ("-x <= 0 and x <= 5", vec!["0 <= x <= 5"]),
        ("|y - x| < 0.01", vec!["x - 0.01 < y < x + 0.01"]),
        ("x - z <= 0", vec!["x <= z"]),
        ("3*x + 5*z <= 80", vec!["3*x + 5*z <= 80"]),
        ("3*x <= 1", vec!["x <= 1/3"]),
        ("y = 0.1234567890123456*x", vec!["y = ≈0.123457*x"]),
    ] {
        assert_eq!(Poly::write(&read(text).unwrap(), &[Var::new("y")], Notation::Readable), expected);
    }
}

#[test]
fn what_is_not_convex_or_too_large_is_told_apart() {
    let forty = (0..40).map(|at| format!("|x{at}|")).collect::<Vec<_>>().join(" + ");
    for (text, kind) in [
        ("|x| >= 1", SyntaxErrorKind::NotConvex),
        ("x != 1", SyntaxErrorKind::NotConvex),
        ("not (x <= 1 and y <= 1)", SyntaxErrorKind::NotConvex),
        ("x*y <= 1", SyntaxErrorKind::NotLinear),
        (&format!("{forty} <= 1"), SyntaxErrorKind::Limit),
        (&format!("{}x{} <= 1", "abs(y + ".repeat(40), ")".repeat(40)), SyntaxErrorKind::Limit),
    ] {
        assert_eq!(read(text), Err(kind), "{text}");
    }
    assert_eq!(read("2|x| - |-x| <= 1"), read("x <= 1 and -x <= 1"));
    assert_eq!(read("not (x > 1 or y >= 2)"), read("x <= 1 and y < 2"));
    assert_eq!(read("|x - y| = 0"), read("x <= y and y <= x"));
}
