//! Scripts in and out, with Z3's own reader as the judge of what we write.

use pacti_core::syntax::Scope;
use pacti_core::{Budget, Contract, Sort, Term, Theory, Value, Var};
use pacti_smt::{Smt, smtlib};
use proptest::prelude::*;
use z3::{SatResult, Solver};

use crate::text::{any_behaviour, any_constraint};
use crate::{equivalent, seeded, table, terms, text, vars};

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
        ("(maximize x)", "line 2, column 1: the command `maximize` is not read, or not in this form"),
        ("(push 1) (pop 2)", "line 2, column 10: this `pop` closes more scopes than `push` has opened"),
        ("(push) (declare-const z Int) (pop) (assert (> z 0))", "line 2, column 47: `z` is not declared"),
        ("(define-const k Int 1.5)", "line 2, column 21: a real stands where an integer is needed"),
        ("(check-sat-assuming (q))", "line 2, column 22: `q` is not declared"),
        ("\r(assert |\u{1b}|)", "line 3, column 9: `\\u{1b}` is not declared"),
        (
            "(declare-fun f (Int) Int) (assert (> (f n) 0))",
            "line 2, column 38: `f` cannot be in a constraint: a function with parameters must be defined",
        ),
        (
            "(define-fun-rec f ((a Real)) Real (f a)) (assert (< (f x) 0))",
            "line 2, column 35: `f` calls itself, and a constraint may have no recursion",
        ),
    ];
    table(&rows, read);
}

#[test]
fn short_scripts_that_mean_huge_terms_are_refused() {
    let repeated = |first: &str, step: &str| {
        format!("(assert (let ((a {first})) {}(= a a){}))", format!("(let ((a {step})) ").repeat(200), ")".repeat(200))
    };
    let scripts = [
        repeated("p", "(xor a (or a (< x 0)))"),
        repeated("x", "(* a a)"),
        repeated("3", "(* a a)"),
        repeated("x", "(+ a (ite (< a y) a 1))"),
    ];
    for script in scripts {
        let message = read(&script);
        assert!(message.starts_with("line 2") && (message.contains("limit") || message.contains("nest")), "{message}");
    }
}

#[test]
fn what_verifiers_write_is_read() {
    let rows = [
        ("(assert p) (push 2) (assert (< x 0)) (pop 1) (assert (< y 0)) (pop 1) (assert (> x 1))", "p; x > 1"),
        ("(push) (declare-const z Int) (pop) (declare-const z Bool) (assert z)", "z"),
        ("(set-option :global-declarations true) (push) (define-const k Int 3) (pop) (assert (< n k))", "n < 3"),
        ("(assert p) (reset) (declare-const p Int) (assert (> p 0))", "p > 0"),
        ("(assert p) (reset-assertions) (declare-const q Bool) (assert q)", "q"),
        (
            "(define-sort Id (T) T) (define-sort N () (Id Int)) (declare-const k N) (assert (= (mod k 2) 1))",
            "mod(k, 2) = 1",
        ),
        ("(assert (or p (! (< x 0) :named low))) (assert (not low))", "p or x < 0; x >= 0"),
        ("(assert p) (check-sat-assuming ((not p))) (echo \"done\") (get-unsat-core)", "p"),
        ("(assert (xor p true (< x 0) p))", "(p or x >= 0) and (not p or x >= 0)"),
        ("(assert (= (div 100 5 3) (as n Int)))", "n = 6"),
        ("(define-fun -1 () Int 5) (assert (= n (+ -1 -2)))", "n = 3"),
        ("(define-fun f ((a Real)) Real (+ a x)) (assert (let ((x 7.0)) (= y (f x))))", "y = x + 7"),
        (
            "(define-fun f () Int 1) (define-fun g ((a Int)) Int (abs a)) (define-fun abs ((a Int)) Int f) (assert (= n (g 4)))",
            "n = 4",
        ),
    ];
    for (script, expected) in rows {
        let (declared, read) = smtlib::read_terms(&format!("{DECLARED}{script}")).unwrap();
        let mut wanted = Vec::new();
        for constraint in expected.split(';') {
            Smt::parse(constraint, &Scope::new(&declared), &mut wanted).unwrap();
        }
        assert!(equivalent(&read, &wanted), "{script} gives {read:?}");
    }
}

#[test]
fn depth_costs_no_stack_and_sharing_no_time() {
    let nested = |open: &str, core: &str, close: &str| format!("{}{core}{}", open.repeat(20_000), close.repeat(20_000));
    assert_eq!(read(&format!("(assert {})", nested("(not ", "p", ")"))), "p");
    assert_eq!(read(&format!("(assert {})", nested("(and ", "p", " (< x 1))"))), "p; x < 1");
    assert_eq!(read(&format!("(assert {})", nested("(let ((n (+ n 1))) ", "(< n 0)", ")"))), "n < -20000");
    assert_eq!(read(&format!("(assert (< {} 0))", nested("(let ((a ", "n", ")) (+ a 1))"))), "n < -20000");

    let doubling = |level: u32| format!("(define-fun f{} ((a Int)) Int (+ (f{level} a) (f{level} a)))", level + 1);
    let functions: String = (0..40).map(doubling).collect();
    let script = format!("(define-fun f0 ((a Int)) Int a) {functions} (assert (< (f40 n) 1))");
    assert_eq!(read(&script), "1099511627776*n < 1");
}

#[test]
fn a_long_table_of_conditions_keeps_its_meaning() {
    let rows: String = (0..60).map(|row| format!("(ite (= n {row}) (= x {}) ", row * row)).collect();
    let (_, table) = smtlib::read_terms(&format!("{DECLARED}(assert {rows}(< x 0){})", ")".repeat(60))).unwrap();
    let squares: Vec<String> = (0..60).map(|row| format!("n = {row} => x = {}", row * row)).collect();
    assert!(equivalent(&table, &terms(&format!("{}; n < 0 or n >= 60 => x < 0", squares.join("; ")))));
}

/// The outputs of the contract in `script`, and the notes on it.
fn noted(script: &str) -> (String, String) {
    let (contract, notes) = smtlib::read_contract_with_notes(script).unwrap();
    let outputs: Vec<&str> = contract.outputs().iter().map(Var::name).collect();
    let notes: Vec<String> = notes.iter().map(ToString::to_string).collect();
    (outputs.join(" "), notes.join("\n"))
}

#[test]
fn any_symbol_gets_a_name_of_its_own() {
    let symbols = ["|f::k@1|", "k!1", "k_bang_1", "|2 b|", "||", "|not|", "exp!", "exp", "a.b"];
    let (outputs, notes) = noted(&symbols.map(|symbol| format!("(declare-const {symbol} Int)")).concat());
    assert_eq!(outputs, "f__k_at_1 k_bang_1_2 k_bang_1 _2_space_b _ _not exp_6 exp a.b");
    assert!(notes.contains("`f::k@1` is `f__k_at_1`, `k!1` is `k_bang_1_2`"), "{notes}");

    let script = "(set-info :inputs (|a b|)) (declare-const |a b| Int) (declare-const c Int)";
    assert_eq!(noted(script).0, "c");
}

#[test]
fn what_is_left_out_is_noted() {
    let (outputs, notes) = noted("(declare-sort U 0) (declare-fun f (U) U) (declare-const u U) (declare-const p Bool)");
    assert_eq!(outputs, "p");
    assert!(notes.ends_with("is left out: `f`, `u`"), "{notes}");
    for question in ["(push) (assert p) (check-sat) (pop)", "(check-sat-assuming (p))"] {
        assert!(noted(&format!("{DECLARED}{question}")).1.contains("this last check"), "{question}");
    }
    assert_eq!(noted(&format!("{DECLARED}(push) (assert p) (check-sat) (pop) (check-sat)")).1, "");
}

#[test]
fn a_script_that_divides_is_consistent_just_when_z3_says_so() {
    let rows = [
        ("(assert (= y 0.0)) (assert (= (/ x y) 10.0))", "only where a divisor is zero"),
        ("(assert (= (div n 0) 3))", "only where a divisor is zero"),
        ("(assert (distinct (mod n 0) n))", "only where a divisor is zero"),
        ("(assert (= (/ x 0.0) 1.0)) (assert (= (/ y 0.0) 2.0))", "only where a divisor is zero"),
        ("(assert (= (/ x 0.0) 1.0)) (assert (= (/ y 0.0) 2.0)) (assert (= x y))", ""),
        ("(assert (= x (/ 1.0 y)))", "may be zero"),
        ("(assert (= x (/ 1.0 y))) (assert (> y 0.0))", ""),
        ("(assert (=> (distinct y 0.0) (= x (/ 1.0 y))))", ""),
        ("(assert (= x (ite (= y 0.0) 5.0 (/ 1.0 y))))", ""),
        ("(push) (assert (= x (/ 1.0 y))) (pop)", ""),
    ];
    for (assertions, expected) in rows {
        let script = format!("{DECLARED}{assertions}");
        let (_, notes) = noted(&script);
        assert!(notes.contains(expected) && notes.is_empty() == expected.is_empty(), "{assertions}: {notes}");
        let solver = Solver::new();
        solver.from_string(script.as_str());
        let contract = smtlib::read_contract(&script).unwrap();
        let is_consistent = Smt::satisfiable(contract.guarantees(), &Budget::default()).unwrap();
        assert_eq!(is_consistent, solver.check() == SatResult::Sat, "{assertions}");
    }
}

#[test]
fn names_that_cvc5_has_are_marked_and_read_back() {
    let contract = Contract::<Smt>::parse(&["θ", "sin"], &["store"], &[], &["store <= θ + sin"]).unwrap();
    let script = smtlib::write_contract(&contract).unwrap();
    assert!(script.contains(":inputs |θ sin|") && script.contains("(<= store! (+ sin! |θ|))"), "{script}");
    assert_eq!(smtlib::read_contract_with_notes(&script), Ok((contract.clone(), vec![])));

    let unmarked = script.replace("sin!", "sin").replace("store!", "store").replace("|θ sin|", "\"θ sin\"");
    assert_eq!(smtlib::read_contract_with_notes(&unmarked), Ok((contract, vec![])));
}

#[test]
fn names_stay_names() {
    let names = [
        "x'",
        "θ",
        "a.b",
        "x[0]",
        "_",
        "let",
        "assert",
        "ite",
        "abs",
        "distinct",
        "pi",
        "to_real",
        "Real",
        "v0",
        "exp",
        "set.union",
        "bvadd",
    ];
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

/// A script in which `last` is a counter that wraps after 3, so many steps after it was 0.
fn unrolled_counter(steps: usize, claim: &str) -> String {
    let lets = "(let ((c (ite (< c 3) (+ c 1) 0))) ".repeat(steps);
    let closed = ")".repeat(steps);
    format!("(declare-const c Int) (declare-const last Int) (assert (= c 0)) (assert {lets}(= last c){closed}) {claim}")
}

#[test]
fn ites_too_large_to_write_out_become_outputs() {
    for (last, is_possible) in [(2, true), (1, false)] {
        let script = unrolled_counter(14, &format!("(assert (= last {last}))"));
        let (contract, notes) = smtlib::read_contract_with_notes(&script).unwrap();
        let guarantees = contract.terms(pacti_core::Role::Guarantee);
        let found = <pacti_smt::Smt as pacti_core::Theory>::satisfiable(guarantees, &pacti_core::Budget::default());
        assert_eq!(found.unwrap(), is_possible);
        assert!(notes[0].to_string().contains("`choice`"));
    }
    let outputs = |steps| smtlib::read_contract(&unrolled_counter(steps, "")).unwrap().outputs().len();
    assert_eq!(outputs(2), 2);
    assert_eq!(outputs(1000), 1002);
}
