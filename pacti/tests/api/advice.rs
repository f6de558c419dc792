//! Advice is data, and the library's own words for it name no flag.

use pacti::{Advice, Behaviour, Error, Options, Undecided};

use crate::contract;

#[test]
fn a_limit_advises_raising_it() {
    let late = Error::from(Undecided::Timeout);
    assert_eq!(late.advice(), Some(Advice::MoreTime));
    assert!(late.to_string().ends_with("help: allow more time"), "{late}");
    assert_eq!(Error::from(Undecided::Limit { unit: "rows", limit: 1 }).advice(), Some(Advice::MoreWork));
    assert_eq!(Error::from(Undecided::Unknown("the solver gave up".to_owned())).advice(), None);
}

#[test]
fn only_a_conflict_as_small_as_noise_advises_rounding() {
    let advice = |other| {
        let both = contract(&["x"], &[], &["x = 0.3", other], &[]);
        both.check_consistent(&Options::default()).unwrap_err().advice()
    };
    assert_eq!(advice("x = 0.30000000000000004"), Some(Advice::RoundInput));
    assert_eq!(advice("x = 0.4"), None);
}

#[test]
fn a_choice_advises_unions() {
    let source = contract(&["a", "b"], &["o"], &[], &["o <= a", "o <= b"]);
    let load = contract(&["o"], &[], &["o <= 1"], &[]);
    let remarks = pacti::compose(&[source, load], &[], &Options::default()).unwrap().remarks;
    let choice = remarks.iter().find(|remark| remark.advice() == Some(Advice::UseUnion)).unwrap();
    assert!(choice.to_string().ends_with("; the theory `union` keeps every way"), "{choice}");
}

#[test]
fn fixed_values_are_cited_by_the_name_of_their_argument() {
    let small = contract(&["x"], &[], &["x <= 1"], &[]).named("small");
    let found = small.bounds(&[], &Behaviour::from_iter([("x", 2)]), &Options::default());
    let Err(Error::Conflict(conflict)) = found else { panic!("{found:?}") };
    assert_eq!(conflict.terms.iter().map(|cited| cited.part.as_str()).collect::<Vec<_>>(), ["small", "at"]);
}

#[cfg(not(feature = "smt"))]
#[test]
fn a_missing_theory_advises_its_feature() {
    let wanted = Some(Advice::BuildWith(pacti::Theory::Smt));
    assert_eq!(pacti::Theory::Smt.require().unwrap_err().advice(), wanted);
    assert_eq!(pacti::Contract::parse(&["x"], &["y"], &[], &["y = x*x"]).unwrap_err().advice(), wanted);
}
