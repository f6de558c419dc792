use pacti_core::laws::{self, Generator};
use pacti_core::syntax::{Expr, SyntaxError};
use pacti_core::theory::{Entailment, Hidden, Refined, Relaxed};
use pacti_core::{Behaviour, Budget, Sort, Theory, Undecided, Value, Var};
use proptest::prelude::*;
use proptest::sample::select;

use crate::table::Table;
use crate::theory::Tables;

struct Formulas<T>(T);

impl<T: Theory> Generator for Formulas<T> {
    type Theory = T;

    const SORT: Sort = Sort::Bool;

    fn constraint(subject: &Var, others: &[Var]) -> BoxedStrategy<String> {
        let literals = |var: &Var| [format!("{var}"), format!("(not {var})")];
        let other = select(others.iter().flat_map(literals).chain(["false".into()]).collect::<Vec<_>>());
        (
            select(literals(subject).to_vec()),
            select(&["or", "=", "=>"][..]),
            other.clone(),
            select(&["and", "or"][..]),
            other,
        )
            .prop_map(|(subject, outer, a, inner, b)| format!("{subject} {outer} ({a} {inner} {b})"))
            .boxed()
    }

    fn value() -> BoxedStrategy<Value> {
        any::<bool>().prop_map(Value::from).boxed()
    }
}

#[test]
fn the_theory_is_lawful() {
    laws::check_theory::<Formulas<Tables>>(64);
    laws::check_logic::<Formulas<Tables>>(64);
}

#[test]
fn the_algebra_is_lawful() {
    laws::check_algebra::<Formulas<Tables>>(32);
}

#[test]
fn the_heater_must_not_be_switched_on_dry() {
    let expected = crate::contract(&["pressed", "dry"], "hot", "dry => not pressed", "hot = pressed");
    let heater = crate::heater().unwrap();
    assert_eq!(heater, expected.unwrap());
    let page = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/adding-a-theory.md");
    assert!(std::fs::read_to_string(page).unwrap().contains(&format!("truth_tables\n{heater}\n```")));
}

/// [`Tables`] with one planted fault, to show that the laws can fail.
struct Faulty<const FAULT: u8>;

const KEEPS_REDUNDANT_TERMS: u8 = 0;
const PROJECTS_LOOSELY: u8 = 1;
const ASKS_NOTHING: u8 = 2;
const FINDS_NO_CANDIDATE: u8 = 3;
const GIVES_UP: u8 = 4;

impl<const FAULT: u8> Theory for Faulty<FAULT> {
    type Term = Table;

    const NAME: &'static str = "faulty";

    fn lower(constraint: &Expr) -> Result<Vec<Table>, SyntaxError> {
        Tables::lower(constraint)
    }

    fn satisfy(terms: &[Table], given: &Behaviour, budget: &Budget) -> Result<Option<Behaviour>, Undecided> {
        if FAULT == GIVES_UP { Err(Undecided::Timeout) } else { Tables::satisfy(terms, given, budget) }
    }

    fn entails(premises: &[Table], goals: &[Table], budget: &Budget) -> Result<Entailment, Undecided> {
        Tables::entails(premises, goals, budget)
    }

    fn reduce(terms: &[Table], context: &[Table], budget: &Budget) -> Result<Option<Vec<Table>>, Undecided> {
        let reduced = Tables::reduce(terms, context, budget)?;
        Ok(reduced.map(|reduced| if FAULT == KEEPS_REDUNDANT_TERMS { terms.to_vec() } else { reduced }))
    }

    fn relax(
        terms: &[Table],
        context: &[Table],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Option<Relaxed<Table>>, Undecided> {
        let relaxed = Tables::relax(terms, context, hidden, budget)?;
        Ok(relaxed.map(|relaxed| if FAULT == PROJECTS_LOOSELY { Relaxed::new(vec![], true) } else { relaxed }))
    }

    fn refine(
        goals: &[Table],
        context: &[Table],
        hidden: Hidden,
        budget: &Budget,
    ) -> Result<Vec<Refined<Table>>, Undecided> {
        let spoil = |refined: Refined<Table>| match FAULT {
            ASKS_NOTHING => Refined::new(vec![vec![]], true),
            FINDS_NO_CANDIDATE if refined.candidates != [[]] => Refined::new(vec![], true),
            _ => refined,
        };
        Ok(Tables::refine(goals, context, hidden, budget)?.into_iter().map(spoil).collect())
    }
}

#[test]
fn the_laws_catch_planted_faults() {
    fn caught<const FAULT: u8>(by_theory: &str, by_algebra: &str) {
        let suites: [fn(u32); 2] =
            [laws::check_theory::<Formulas<Faulty<FAULT>>>, laws::check_algebra::<Formulas<Faulty<FAULT>>>];
        for (suite, expected) in suites.into_iter().zip([by_theory, by_algebra]) {
            let message = std::panic::catch_unwind(|| suite(12)).unwrap_err().downcast::<String>().unwrap();
            assert!(message.contains(expected), "{message}");
        }
    }
    caught::<KEEPS_REDUNDANT_TERMS>("is redundant", "is redundant");
    caught::<PROJECTS_LOOSELY>("is called exact", "which the parts do not");
    caught::<ASKS_NOTHING>("does not secure", "is unsound");
    caught::<FINDS_NO_CANDIDATE>("is safe, but", "the parts work when");
    caught::<GIVES_UP>("by only 0 of", "by only 0 of");
}
