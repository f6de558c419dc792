//! Scripts in and out, with Z3's own reader as the judge of what we write.

use pacti_core::{Contract, Sort, Term, Value, Var};
use pacti_smt::{Smt, smtlib};
use proptest::prelude::*;
use z3::{SatResult, Solver};

use crate::text::{any_behaviour, any_constraint};
use crate::{seeded, table, terms, text, vars};

const DECLARED: &str = "(declare-fun x () Real) (declare-const y Real) (declare-const n Int) (declare-const p Bool)\n";

/// What Z3 says of a script, all of whose assertions it must be able to read.
fn z3_check(script: &str) -> SatResult {
    let solver = Solver::new();
    solver.from_string(script);
    assert_eq!(solver.get_assertions().len(), script.matches("(assert ").count(), "Z3 cannot read {script}");
    solver.check()
}

fn read(script: &str) -> String {
    smtlib::read_terms(&format!("{DECLARED}{script}")).map_or_else(|error| error.to_string(), |(_, terms)| text(&terms))
}

#[test]
fn what_z3_writes_is_read() {
    let rows = [
        ("(assert (let ((a!1 (+ x 1.0)) (x y)) (<= a!1 x))) ; a comment )", "x <= y - 1"),
        ("(assert (<= (ite (> x 0.0) x (- x)) (/ 1.0 3.0)))", "|x| <= (1/3)"),
        ("(assert (= y (ite p 1 2)))", "p => y = 1; p or y = 2"),
        ("(assert (= n (to_int x)))", "n = div(x, 1)"),
        ("(assert (is_int (/ (to_real n) 2)))", "mod(n, 2) = 0"),
        ("(assert ((_ divisible 3) n))", "mod(n, 3) = 0"),
        ("(assert (xor p (distinct n 0)))", "p => n = 0; p or n != 0"),
        ("(assert (< 0 (^ x 2.0) 1))", "x^2 > 0; x^2 < 1"),
        ("(define-fun twice ((x Real)) Real (* 2 x)) (assert (>= (twice y) x)) (check-sat)", "x <= 2*y"),
        ("(set-info :source \"a \"\"(\"\" b\") (assert (! p :named one))", "p"),
    ];
    table(&rows, read);
}

#[test]
fn faults_are_named_with_their_place() {
    let rows = [
        ("(assert (<= x z))", "line 2, column 15: `z` is not declared"),
        ("(assert (<= x 1)", "line 2, column 1: this `(` is never closed"),
        ("(assert p))", "line 2, column 11: this `)` closes nothing"),
        ("(assert (+ x 1))", "line 2, column 9: a number stands where a condition is needed"),
        ("(assert (= (mod x 2) 0))", "line 2, column 12: `mod` takes integers"),
        ("(assert (= (^ 2 x) 0))", "line 2, column 12: an exponent must be a whole number"),
        ("(assert (exists ((z Real)) p))", "line 2, column 9: a constraint may have no quantifier, such as `exists`"),
        ("(declare-const x Int)", "line 2, column 16: `x` is declared twice"),
        ("(declare-const |a b| Int)", "line 2, column 16: `a b` cannot be the name of a variable in a constraint"),
        ("(declare-const s String)", "line 2, column 18: the sort must be `Real`, `Int` or `Bool`"),
        ("(push 1)", "line 2, column 1: the command `push` is not read, or not in this form"),
    ];
    table(&rows, read);
}

#[test]
fn short_scripts_that_mean_huge_terms_are_refused() {
    let repeated = |first: &str, step: &str| {
        format!("(assert (let ((a {first})) {}(= a a){}))", format!("(let ((a {step})) ").repeat(200), ")".repeat(200))
    };
    let scripts = [
        format!("(assert {}p{})", "(not ".repeat(100_000), ")".repeat(100_000)),
        repeated("p", "(xor a (or a (< x 0)))"),
        repeated("x", "(* a a)"),
        repeated("3", "(* a a)"),
        repeated("x", "(+ a (ite p a 1))"),
        "(define-fun f ((a Real)) Real (f a)) (assert (< (f x) 0))".into(),
    ];
    for script in scripts {
        let message = read(&script);
        assert!(message.starts_with("line 2") && (message.contains("limit") || message.contains("nest")), "{message}");
    }
}

#[test]
fn names_stay_names() {
    let names =
        ["x'", "θ", "a.b", "x[0]", "_", "let", "assert", "ite", "abs", "distinct", "pi", "to_real", "Real", "v0"];
    let guarantees: Vec<String> = names.iter().map(|name| format!("|{name} - 1| <= 1/(u + 1)")).collect();
    let guarantees: Vec<&str> = guarantees.iter().map(String::as_str).collect();
    let contract = Contract::<Smt>::parse(&["u"], &names, &["u > 0"], &guarantees).unwrap();
    let script = smtlib::write_contract(&contract).unwrap();
    assert_eq!(smtlib::read_contract(&script).unwrap(), contract);
    assert_eq!(z3_check(&script), SatResult::Sat);

    let unnameable = Var::with_sort("a|)(exit", Sort::Bool);
    let renamed = terms("p")[0].rename(&|_| unnameable.clone());
    assert_eq!(smtlib::write_terms(&[renamed]), Err(smtlib::Error::Name(unnameable)));
}

#[test]
fn a_contract_keeps_its_interface() {
    let contract =
        Contract::<Smt>::new(vars("n p"), vars("y x"), terms("p => n > 0"), terms("y = x/n; mod(n, 2) = 0")).unwrap();
    assert_eq!(smtlib::read_contract(&smtlib::write_contract(&contract).unwrap()), Ok(contract));
    let error = smtlib::read_contract(&format!("{DECLARED}(assert (! p :named assumption))")).unwrap_err();
    assert!(error.to_string().starts_with("an assumption mentions the output `p`"), "{error}");
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn z3_and_we_read_what_we_write_alike(constraint in any_constraint(), behaviour in any_behaviour()) {
        let holds = |terms: &[pacti_smt::Constraint]| terms.iter().all(|term| term.holds(&behaviour).unwrap());
        let mut script = smtlib::write_terms(&terms(&constraint)).unwrap();
        let (declared, read) = smtlib::read_terms(&script).unwrap();
        prop_assert_eq!(holds(&read), holds(&terms(&constraint)));
        for var in declared {
            script += &match behaviour.get(&var).unwrap() {
                Value::Number(number) => format!("(assert (= (* {} {var}) {}))", number.denominator(), number.numerator()),
                truth => format!("(assert (= {var} {truth}))"),
            };
        }
        prop_assert_eq!(z3_check(&script) == SatResult::Sat, holds(&read));
    }

    #[test]
    fn a_damaged_script_is_read_or_refused(constraint in any_constraint(), cuts in any::<[prop::sample::Index; 2]>()) {
        let script = smtlib::write_terms(&terms(&constraint)).unwrap() + " ";
        let [from, to] = cuts.map(|cut| cut.index(script.len()));
        let damaged = format!("{}{}", &script[..from], &script[to..]);
        if let Err(smtlib::Error::Syntax { span, .. }) = smtlib::read_terms(&damaged) {
            prop_assert!(damaged.get(span).is_some_and(|text| !text.is_empty()));
        }
    }
}
