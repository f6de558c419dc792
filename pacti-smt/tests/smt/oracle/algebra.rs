//! Whole compositions and quotients, against their definitions.

use pacti_core::{Budget, Contract, Failure, Theory, Var};
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;
use z3::ast::Bool;

use super::claims::*;
use super::{Texts, claim};
use crate::{read, vars};

/// The assumptions and the guarantees of two contracts.
type Pair = ([Texts; 2], [Texts; 2]);

fn contract<T: Theory>([inputs, outputs]: [&str; 2], [a, g]: &[Texts; 2]) -> (Contract<T>, Bool, Bool) {
    (Contract::new(vars(inputs), vars(outputs), read::<T>(a), read::<T>(g)).unwrap(), claim(a), claim(g))
}

/// The result's assumptions and guarantees, which must be minimal; none if it is refused, as it must be only if
/// no `live` behaviour is `safe`.
fn lists<T: Theory>(
    result: Result<Contract<T>, Failure>,
    live: &Bool,
    safe: &Bool,
) -> Result<Option<[Bool; 2]>, TestCaseError> {
    match result {
        Ok(result) => {
            let a = all(result.assumptions());
            let g = all(result.guarantees());
            prop_assert!(
                is_minimal(result.assumptions(), &claim("")) && is_minimal(result.guarantees(), &a),
                "{result:?}"
            );
            Ok(Some([a, g]))
        }
        Err(failure) => {
            prop_assert!(!matches!(failure, Failure::Undecided(_)) && !possible(&[live, safe]), "refused: {failure}");
            Ok(None)
        }
    }
}

pub(super) fn compose<T: Theory>((first, second): Pair, weakest: bool) -> TestCaseResult {
    let (one, a1, g1) = contract::<T>(["x u", "a b"], &first);
    let (two, a2, g2) = contract::<T>(["a b u", "y"], &second);
    let needs = &a1 & &a2;
    let behaviours = &g1 & &g2;
    let promises = a1.implies(&g1) & a2.implies(&g2);
    let live = &needs & &behaviours;
    let safe = forall(&vars("a b y"), &promises.implies(&needs));
    let result = one.compose(&two, &[], &Budget::default()).map(|derived| derived.into_contract());
    let Some([a, g]) = lists(result, &live, &safe)? else { return Ok(()) };
    prop_assert!(implies(&[&a, &promises], &(&needs & &g)), "{a} {g} is unsound");
    prop_assert!(possible(&[&a, &behaviours]), "{a} is vacuous");
    prop_assert!(within_shadow(&[&a, &g], &behaviours, &vars("a b")), "{g} is loose");
    prop_assert!(!weakest || implies(&[&live, &safe], &a), "{a} is not the weakest");
    Ok(())
}

pub(super) fn quotient<T: Theory>((top, part): Pair, ports: [&str; 2], weakest: bool) -> TestCaseResult {
    let (top, a0, g0) = contract::<T>(["x u", "y"], &top);
    let (part, a1, g1) = contract::<T>(ports, &part);
    let outside =
        |shown: &dyn Fn(&Var) -> bool| vars("x u y a b").into_iter().filter(|var| !shown(var)).collect::<Vec<_>>();
    let hidden = outside(&|var| top.vars().any(|it| it == var) != part.vars().any(|it| it == var));
    let known = &a0 & a1.implies(&g1);
    let wanted = &a1 & &g0;
    let live = &known & &wanted;
    let safe = forall(&hidden, &known.implies(&wanted));
    let result = top.quotient(&part, &[], &Budget::default()).map(|derived| derived.into_contract());
    let unread = outside(&|var| result.as_ref().is_ok_and(|result| result.inputs().contains(var)));
    let Some([a, g]) = lists(result, &live, &safe)? else { return Ok(()) };
    prop_assert!(implies(&[&known, &a.implies(&g)], &(&a & &wanted)), "{a} {g} is unsound");
    prop_assert!(possible(&[&a0, &g1, &g]), "{g} is vacuous");
    let given = if implies(&[&a0], &a1) { &a0 & &g1 } else { a0 };
    prop_assert!(within_shadow(&[&a], &given, &unread), "{a} is loose");
    prop_assert!(!weakest || implies(&[&live, &safe], &g), "{g} is not the weakest");
    Ok(())
}
