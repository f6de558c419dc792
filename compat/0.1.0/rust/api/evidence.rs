//! Explanations and certificates, on generated operands and on large systems.

use std::collections::BTreeSet;

use pacti::{
    Behaviour, Budget, Certificate, Component, Contract, Derived, Design, Error, Explanation, Fact, Objective, Options,
    Part, Role, System, ToJson, Undecided, Verdict,
};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

const VARS: [&str; 5] = ["x", "y", "m", "n", "z"];

/// A contract as texts, each of which is one term.
#[derive(Debug, Clone)]
struct Texts {
    name: &'static str,
    ports: [&'static [&'static str]; 2],
    terms: [Vec<String>; 2],
}

impl Texts {
    fn contract(&self) -> Contract {
        let [assumptions, guarantees] =
            self.terms.each_ref().map(|all| all.iter().map(String::as_str).collect::<Vec<_>>());
        Contract::parse(self.ports[0], self.ports[1], &assumptions, &guarantees).unwrap().named(self.name)
    }

    /// This with only the terms that some reason cites.
    fn cited(&self, why: &Explanation) -> Contract {
        let mut kept = Self { terms: Default::default(), ..self.clone() };
        let facts = why.reasons.iter().flat_map(|one| one.premises.iter().chain(&one.secures).chain([&one.conclusion]));
        for cited in facts.filter_map(Fact::source).filter(|cited| cited.part == self.name) {
            kept.terms[cited.role as usize].extend(cited.written.clone());
        }
        kept.contract()
    }
}

fn term(leads: &'static [&'static str], others: &'static [&'static str], logic: bool) -> BoxedStrategy<String> {
    use proptest::sample::select;
    let relation = select(&["<=", "<=", "<=", "<=", "<=", "<", "<", "="][..]);
    let atom = (select(&[-1, 1, 1, 3][..]), select(leads), relation, -1..=2, select(others), 0..12).prop_map(
        |(scale, lead, relation, gain, other, bound)| {
            format!("{scale}*{lead} {relation} {}*{other} + {bound}/7", if lead == other { 0 } else { gain })
        },
    );
    let either = (atom.clone(), atom.clone()).prop_map(|(one, other)| format!("{one} or {other}"));
    if logic { prop_oneof![3 => atom, 1 => either].boxed() } else { atom.boxed() }
}

fn texts(
    name: &'static str,
    inputs: &'static [&'static str],
    outputs: &'static [&'static str],
    logic: bool,
) -> impl Strategy<Value = Texts> {
    let lists = (
        prop::collection::vec(term(inputs, inputs, logic), 0..3),
        prop::collection::vec(term(outputs, inputs, logic), 1..5),
    );
    lists.prop_map(move |(assumed, guaranteed)| Texts { name, ports: [inputs, outputs], terms: [assumed, guaranteed] })
}

fn evidence() -> Options {
    Options::default().with_explain(true).with_certificate(true)
}

fn entails(premises: &[String], goal: &str) -> bool {
    let says = |texts: &[&str]| Contract::parse(&[], &VARS, &[], texts).unwrap();
    let premises: Vec<&str> = premises.iter().map(String::as_str).collect();
    pacti::refines(&says(&premises), &says(&[goal]), &Options::default()).unwrap().holds()
}

/// Each reason is a valid inference, and one for a convex inequality has no premise to spare.
fn assert_valid(why: &Explanation, result: Option<&Contract>) {
    let exact = |fact: &Fact| match fact {
        Fact::Source(cited) => cited.written.clone().unwrap(),
        Fact::Result { role: Role::Assumption, index, .. } => result.unwrap().assumptions().swap_remove(*index),
        Fact::Result { index, .. } => result.unwrap().guarantees().swap_remove(*index),
        other => panic!("{other}"),
    };
    for reason in &why.reasons {
        let mut premises: Vec<String> = reason.premises.iter().map(exact).collect();
        premises.extend(reason.secures.iter().map(|_| exact(&reason.conclusion)));
        let goal = exact(reason.secures.as_ref().unwrap_or(&reason.conclusion));
        assert!(entails(&premises, &goal), "{reason}");
        assert_eq!(reason.is_vacuous, !premises.is_empty() && entails(&premises, "false"), "{reason}");
        for spared in (0..premises.len()).filter(|_| !goal.contains(" = ") && premises.len() > 1) {
            assert!(!entails(&[&premises[..spared], &premises[spared + 1..]].concat(), &goal), "{reason}");
        }
    }
    let told = why.reasons.iter().map(|reason| &reason.conclusion).chain(&why.unused);
    let terms = result.map_or(0, |result| result.assumptions().len() + result.guarantees().len());
    assert_eq!(told.filter(|fact| matches!(fact, Fact::Result { .. })).count(), terms, "{why}");
}

fn assert_accepted(certificate: &Option<Certificate>) {
    let json = certificate.as_ref().unwrap().to_json();
    assert_eq!(pacti::recheck(&json).map(|found| found.err()).collect::<Vec<_>>(), [None], "{json}");
}

fn verify(parts: &[Contract], specification: &Contract, options: &Options) -> Verdict {
    let (mut design, mut system) = (Design::new(), System::new());
    for (position, part) in parts.iter().enumerate() {
        let name = format!("part{position}");
        design.define(&name, part.clone()).unwrap();
        system = system.part(&name, Part::of(&name));
    }
    design.define("all", system).unwrap().system("all").unwrap().verify(specification, options).unwrap()
}

fn equivalent(one: &Contract, other: &Contract) -> bool {
    [(one, other), (other, one)]
        .iter()
        .all(|(left, right)| pacti::refines(left, right, &Options::default()).unwrap().holds())
}

/// Runs `property` on seeded cases, convex and not. It says whether the case had an answer to test.
fn seeded<S: Strategy>(cases: impl Fn(bool) -> S, property: impl Fn(S::Value, bool) -> Option<()>) {
    let mut runner = TestRunner::deterministic();
    for (logic, count) in [(false, 30), (true, 6)] {
        let strategy = cases(logic);
        let tested =
            (0..count).filter_map(|_| property(strategy.new_tree(&mut runner).unwrap().current(), logic)).count();
        assert!(tested >= count / 6, "only {tested} of {count} cases had an answer");
    }
}

/// The result of `operation` and its explanation, once that and the certificates have been checked.
fn checked(logic: bool, operation: impl Fn(&Options) -> Result<Derived, Error>) -> Option<(Contract, Explanation)> {
    let plain = operation(&Options::default()).ok()?;
    assert!(plain.explanation.is_none() && plain.certificate.is_none());
    let Derived { contract, explanation, certificate, .. } = operation(&evidence()).unwrap();
    assert_eq!(format!("{contract:#}"), format!("{:#}", plain.contract));
    assert_valid(explanation.as_ref().unwrap(), Some(&contract));
    let short = operation(&evidence().with_digits(1)).unwrap();
    if !logic {
        assert_accepted(&certificate);
        assert_accepted(&short.certificate);
    }
    Some((contract, explanation.unwrap()))
}

#[test]
fn the_cited_terms_alone_give_a_composition() {
    let cases = |logic| {
        (
            texts("a", &["x", "y"], &["m"], logic),
            texts("b", &["m", "y"], &["n"], logic),
            texts("c", &["n"], &["z"], logic),
        )
    };
    seeded(cases, |(a, b, c), logic| {
        let parts = [c, a, b];
        let (whole, why) =
            checked(logic, |options| pacti::compose(&parts.each_ref().map(Texts::contract), &[], options))?;
        assert!(verify(&parts.map(|part| part.cited(&why)), &whole, &Options::default()).holds(), "{why}");
        Some(())
    });
}

#[test]
fn the_cited_terms_alone_give_a_quotient() {
    let cases = |logic| (texts("top", &["x", "y"], &["z"], logic), texts("known", &["m"], &["z"], logic));
    seeded(cases, |(top, known), logic| {
        let (missing, why) =
            checked(logic, |options| pacti::quotient(&top.contract(), &known.contract(), &[], options))?;
        let cited = top.cited(&why);
        assert_eq!(BTreeSet::from_iter(cited.guarantees()), BTreeSet::from_iter(top.contract().guarantees()));
        let verdict = verify(&[known.cited(&why), missing], &cited, &evidence());
        assert!(verdict.holds() && verdict.explanation.is_some(), "{why}");
        (!logic).then(|| assert_accepted(&verdict.certificate));
        Some(())
    });
}

#[test]
fn the_cited_terms_alone_give_a_merge_or_a_conjunction() {
    let cases = |logic| [texts("a", &["x"], &["m"], logic), texts("b", &["x", "y"], &["m", "n"], logic)];
    seeded(cases, |operands, logic| {
        let contracts = operands.each_ref().map(Texts::contract);
        let (merged, why) = checked(logic, |options| pacti::merge(&contracts, options))?;
        let again = pacti::merge(&operands.each_ref().map(|one| one.cited(&why)), &Options::default()).unwrap();
        assert!(equivalent(&again.contract, &merged), "{why}");

        let Derived { contract: modes, explanation, .. } = pacti::conjoin(&contracts, &evidence()).unwrap();
        let why = explanation.unwrap();
        let again = pacti::conjoin(&operands.map(|one| one.cited(&why)), &Options::default()).unwrap();
        assert!(equivalent(&again.contract, &modes), "{why}");
        Some(())
    });
}

#[test]
fn the_cited_terms_alone_give_a_refinement() {
    let cases = |logic| (texts("left", &["x"], &["m"], logic), texts("right", &["x"], &["m"], logic));
    seeded(cases, |(mut left, mut right), logic| {
        // Few pairs refine by chance. Terms that are a little stronger than the other side's make sure.
        let stronger = |term: &String| if term.contains(" = ") { term.clone() } else { format!("{term} - 0.5") };
        right.terms[0].extend(left.terms[0].iter().map(stronger).collect::<Vec<_>>());
        left.terms[1].extend(right.terms[1].iter().map(stronger).collect::<Vec<_>>());
        let verdict = pacti::refines(&left.contract(), &right.contract(), &evidence()).unwrap();
        assert_eq!(verdict.explanation.is_some(), verdict.holds());
        let why = verdict.explanation?;
        assert_valid(&why, None);
        (!logic).then(|| assert_accepted(&verdict.certificate));
        assert!(pacti::refines(&left.cited(&why), &right.cited(&why), &Options::default()).unwrap().holds(), "{why}");
        Some(())
    });
}

#[test]
fn the_cited_terms_alone_give_the_bounds() {
    seeded(
        |logic| texts("a", &["x", "y"], &["m"], logic),
        |texts, _| {
            let (contract, at, options) = (texts.contract(), Behaviour::new(), Options::default());
            let bounds = contract.bounds(&["m", "m - x"], &at, &options).ok()?;
            let why = contract.explain_bounds(&bounds, &at, &options).unwrap();
            let again = texts.cited(&why).bounds(&["m", "m - x"], &at, &options).unwrap();
            let values = |all: &[pacti::Bounds]| -> Vec<_> {
                all.iter()
                    .flat_map(|one| [&one.min, &one.max])
                    .map(|end| (end.value().cloned(), end.point().is_some()))
                    .collect()
            };
            assert_eq!(values(&again), values(&bounds), "{why}");
            (!why.reasons.is_empty()).then_some(())
        },
    );
}

#[test]
fn a_bound_that_holds_only_for_whole_numbers_is_explained() {
    let contract = Contract::parse(&["x"], &["y"], &["2*x <= 5", "x >= 0"], &["y <= x", "y <= 9"]).unwrap();
    let (objective, options) = (Objective::maximize("y").with_integers(&["x"]), Options::default());
    let why =
        contract.explain_optimum(&objective, &contract.optimize(&objective, &options).unwrap(), &options).unwrap();
    let written =
        |facts: &[Fact]| facts.iter().map(|fact| fact.source().unwrap().written.clone().unwrap()).collect::<Vec<_>>();
    assert_eq!(why.reasons[0].conclusion.term().as_str(), "y <= 2");
    assert_eq!(written(&why.reasons[0].premises), ["2*x <= 5", "y <= x"]);
    assert_eq!(written(&why.unused), ["x >= 0", "y <= 9"]);
}

#[test]
fn terms_without_variables_and_contradictions_are_certified() {
    for (premises, goal, vacuous) in [
        (&["x - x = 1"][..], "x = 3", 2),
        (&["x - x = -1"], "x - x = 2", 1),
        (&["y < 0", "y >= 0"], "x <= 0", 1),
        (&["y = 1", "y = 2"], "false", 1),
        (&["x <= 1"], "x - x = 0", 0),
        (&["x/3 = y/7"], "7*x = 3*y", 0),
    ] {
        let [left, right] = [premises, &[goal]].map(|terms| Contract::parse(&[], &["x", "y"], &[], terms).unwrap());
        let json = pacti::refines(&left, &right, &evidence()).unwrap().certificate.unwrap().to_json();
        assert_eq!(pacti::recheck(&json).next().unwrap().map(|proved| proved.vacuous_steps()), Ok(vacuous), "{json}");
    }
}

fn chain(length: usize) -> pacti::Netlist {
    let stage = Component::new().inputs(["i"]).outputs(["o"]).assume("|i| < 100").guarantee("|o - i| <= 0.01");
    let part = |at: usize| Part::of("stage").wire("i", format!("x{at}")).wire("o", format!("x{}", at + 1));
    let system = (0..length).fold(System::new(), |system, at| system.part(format!("p{at}"), part(at)));
    Design::new().define("stage", stage).unwrap().define("chain", system).unwrap().system("chain").unwrap()
}

#[test]
fn the_evidence_for_a_long_chain_grows_with_its_length_and_names_the_goal_that_binds() {
    let whole = chain(300).compose(&[], &evidence()).unwrap();
    assert_accepted(&whole.certificate);
    let why = whole.explanation.unwrap();
    // Citing every part upstream of each goal would take 90,000 premises.
    assert!(why.reasons.iter().map(|reason| reason.premises.len()).sum::<usize>() < 10_000);
    assert_eq!(why.reasons[0].secures.as_ref().and_then(Fact::source).unwrap().part, "p299");
    assert!(why.unused.is_empty());
    let bounds = |fact: &&Fact| matches!(fact, Fact::Bound(_));
    let shown: BTreeSet<&str> =
        why.reasons.iter().map(|reason| &reason.conclusion).filter(bounds).map(|fact| fact.term().exact()).collect();
    let cited: BTreeSet<&str> =
        why.reasons.iter().flat_map(|reason| &reason.premises).filter(bounds).map(|fact| fact.term().exact()).collect();
    assert!(!shown.is_empty() && shown == cited);
}
