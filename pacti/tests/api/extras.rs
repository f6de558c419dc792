//! Explanations and warnings of large netlists: they are right, grow with the design, and never cost the answer.

use std::collections::BTreeSet;

use pacti::{
    Budget, Contract, Design, Explanation, Fact, Options, Part, Reason, Remark, System, Theory, ToJson, Undecided,
    Verdict,
};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

fn contract(inputs: &[String], outputs: &[String], assumptions: &[String], guarantees: &[String]) -> Contract {
    let [inputs, outputs, assumptions, guarantees] =
        [inputs, outputs, assumptions, guarantees].map(|texts| texts.iter().map(String::as_str).collect::<Vec<_>>());
    Contract::parse(&inputs, &outputs, &assumptions, &guarantees).unwrap()
}

/// Parts that are wired by name, and the specification that they meet.
#[derive(Default)]
struct Board {
    parts: Vec<Contract>,
    inputs: Vec<String>,
    assumed: Vec<String>,
    /// The wires that are added up to give `y`.
    summed: Vec<String>,
    /// What `y` is at most.
    most: u32,
}

impl Board {
    fn add(&mut self, input: &str, output: &str, assumptions: &[String], guarantees: &[String]) {
        self.parts.push(contract(&[input.to_owned()], &[output.to_owned()], assumptions, guarantees));
    }

    /// Two loads that sleep or run, and never both run. Ranges alone do not show what they draw together.
    fn add_pair(&mut self, name: usize, draw: u32) {
        for side in ["l", "r"] {
            let mode = format!("{side}{name}");
            let current = format!("i{mode}");
            let laws = [format!("{mode} < 1 => {current} <= 1"), format!("{mode} >= 1 => {current} <= {draw} + 1")];
            self.add(&mode, &current, &[], &laws);
            self.inputs.push(mode);
            self.summed.push(current);
        }
        self.assumed.push(format!("l{name} < 1 or r{name} < 1"));
        self.most += draw + 2;
    }

    fn verify(&self, options: &Options) -> Verdict {
        let y = ["y".to_owned()];
        let node = contract(&self.summed, &y, &[], &[format!("y = {}", self.summed.join(" + "))]);
        let mut design = Design::new();
        let mut system = System::new();
        for (position, part) in self.parts.iter().chain([&node]).enumerate() {
            let name = format!("part{position}");
            design.define(&name, part.clone()).unwrap();
            system = system.part(&name, Part::of(&name));
        }
        let specification = contract(&self.inputs, &y, &self.assumed, &[format!("y <= {}", self.most)]);
        design.define("all", system).unwrap().system("all").unwrap().verify(&specification, options).unwrap()
    }
}

/// Each of `stages` is a kind of part, how far back it reads, and a size. Every rating is met with little to spare.
fn board(stages: &[(u8, usize, u32)], has_cases: bool) -> Board {
    let mut board = Board { inputs: vec!["w0".into()], assumed: vec!["0 <= w0 <= 3".into()], ..Board::default() };
    let mut ceilings = vec![3];
    for (at, &(kind, back, size)) in stages.iter().enumerate() {
        let read = at.saturating_sub(back);
        let input = format!("w{read}");
        let output = format!("w{}", at + 1);
        let (law, ceiling) = match kind {
            0 if has_cases => (format!("{output} = min({input}, 9*{size})"), u32::min(ceilings[read], 9 * size)),
            1 => (format!("0 <= {output} <= {size}"), size),
            2 | 3 => (format!("{output} = {input} + {size}"), ceilings[read] + size),
            _ => (format!("|{output} - {input}| <= {size}"), ceilings[read] + size),
        };
        let rating = format!("{input} <= {}", ceilings[read] + size % 2);
        board.add(&input, &output, &[rating], &[law, format!("{output} >= -1000")]);
        ceilings.push(ceiling);
        if size > 1 {
            board.summed.push(output);
            board.most += ceiling;
        }
    }
    board
}

fn entails(premises: &[Fact], goal: &Fact) -> bool {
    let texts = |facts: &[Fact]| facts.iter().map(|fact| fact.term().exact().to_owned()).collect::<Vec<_>>();
    let premises = texts(premises);
    let goal = texts(std::slice::from_ref(goal));
    let words = premises.iter().chain(&goal).flat_map(|text| text.split(|letter: char| !letter.is_alphanumeric()));
    let is_wire =
        |word: &&str| *word == "y" || (word.starts_with(char::is_alphabetic) && word.ends_with(char::is_numeric));
    let wires: Vec<String> = BTreeSet::from_iter(words.filter(is_wire)).into_iter().map(str::to_owned).collect();
    let [left, right] = [premises, goal].map(|terms| contract(&[], &wires, &[], &terms));
    pacti::refines(&left, &right, &Options::default()).unwrap().holds()
}

/// Each reason is a valid inference, and one that is not marked needs its first premise and its last.
fn assert_valid(why: &Explanation) {
    for reason @ Reason { conclusion, premises, .. } in &why.reasons {
        assert!(entails(premises, conclusion), "{reason}");
        if !reason.is_unpruned && premises.len() > 1 {
            assert!(!entails(&premises[1..], conclusion), "{reason}");
            assert!(!entails(&premises[..premises.len() - 1], conclusion), "{reason}");
        }
    }
    let shown: BTreeSet<&str> = why.reasons.iter().map(|reason| reason.conclusion.term().exact()).collect();
    for premise in why.reasons.iter().flat_map(|reason| &reason.premises) {
        assert!(!matches!(premise, Fact::Bound(bound) if !shown.contains(bound.exact())), "{premise}");
    }
}

fn explained() -> Options {
    Options::default().with_explain(true)
}

fn theories_with_cases() -> impl Iterator<Item = Theory> {
    [Theory::Union, Theory::Smt].into_iter().filter(|theory| theory.require().is_ok())
}

#[test]
fn the_cited_premises_alone_give_each_conclusion_in_a_large_netlist() {
    let mut runner = TestRunner::deterministic();
    let stages = prop::collection::vec((0..9u8, prop_oneof![3 => Just(0), 1 => 0..20usize], 1..5u32), 100..130);
    for theory in [Theory::Poly, Theory::Poly, Theory::Union].into_iter().chain(theories_with_cases()) {
        let is_convex = theory == Theory::Poly;
        let board = board(&stages.new_tree(&mut runner).unwrap().current(), !is_convex);
        let verdict = board.verify(&explained().with_theory(theory).with_certificate(is_convex));
        let why = verdict.explanation.unwrap();
        assert_valid(&why);
        let is_floor = |fact: &&Fact| fact.term().exact().contains("-1000");
        assert_eq!(why.unused.iter().filter(is_floor).count(), board.parts.len(), "{why}");
        if is_convex {
            assert!(why.reasons.iter().all(|reason| !reason.is_unpruned));
            assert!(pacti::recheck(&verdict.certificate.unwrap().to_json()).next().unwrap().is_ok());
        }
    }
}

#[test]
fn a_sum_that_takes_cases_cites_what_is_upstream_and_says_that_it_was_not_pruned() {
    let mut board = Board::default();
    for pair in 0..30 {
        board.add_pair(pair, 2 + pair as u32 % 5);
        board.add(&format!("il{pair}"), &format!("meter{pair}"), &[], &[format!("meter{pair} = 2*il{pair}")]);
    }
    for theory in theories_with_cases() {
        let why = board.verify(&explained().with_theory(theory)).explanation.unwrap();
        assert_valid(&why);
        assert!(why.reasons[0].is_unpruned && why.to_string().contains("some may not be needed"));
        assert_eq!(why.unused.len(), 30);
        assert!(why.unused.iter().all(|fact| fact.term().exact().contains("meter")), "{why}");
    }
}

#[test]
fn a_chain_is_explained_through_lemmas_in_every_theory() {
    let board = board(&[(4, 0, 2); 150], true);
    for theory in theories_with_cases() {
        let why = board.verify(&explained().with_theory(theory)).explanation.unwrap();
        // Citing every part upstream of each rating would take 11,000 premises.
        assert!(why.reasons.iter().map(|reason| reason.premises.len()).sum::<usize>() < 2000);
        assert_valid(&why);
    }
}

#[test]
fn an_explanation_that_passes_its_limit_is_left_out_and_the_verdict_stands() {
    let frugal = explained().with_budget(Budget::default().with_max_rows(2));
    let verdict = board(&[(2, 0, 1); 99].into_iter().chain([(2, 0, 2)]).collect::<Vec<_>>(), false).verify(&frugal);
    assert!(verdict.holds() && verdict.explanation.is_none());
    let is_the_note = |remark: &Remark| matches!(remark, Remark::Unexplained(Undecided::Limit { .. }));
    assert!(verdict.remarks.iter().any(|remark| is_the_note(remark) && !remark.is_warning()));
}

/// A buffer that `reads` some wires, and the amplifiers that it feeds.
fn amplifiers(reads: &[&str], count: usize) -> Vec<Contract> {
    let buffer = Contract::parse(reads, &["v"], &["|x| <= 1"], &["|v - x| <= 0.01"]).unwrap();
    let amplifier = |at: usize| {
        contract(&["v".into()], &[format!("y{at}")], &[], &[format!("|y{at} - {}*v| <= 0.00{}", at + 2, at % 9 + 1)])
    };
    std::iter::once(buffer).chain((0..count).map(amplifier)).collect()
}

#[test]
fn whether_a_composition_can_be_implemented_is_read_off_its_parts() {
    // With so small a share, a search of the result's 400 guarantees stops.
    let frugal = Options::default().with_implementability(true).with_budget(Budget::default().with_max_choices(20));
    for reads in [&["x"][..], &["x", "y0"]] {
        let whole = pacti::compose(&amplifiers(reads, 20), &[], &frugal).unwrap();
        assert!(whole.remarks.is_empty(), "{:?}", whole.remarks);
    }

    let mut parts = amplifiers(&["x"], 3);
    parts.push(Contract::parse(&["v"], &["z"], &[], &["v <= z <= 0.5"]).unwrap());
    let whole = pacti::compose(&parts, &[], &frugal).unwrap();
    assert!(whole.remarks.iter().any(|remark| matches!(remark, Remark::Unimplementable { contract: None, .. })));
}

#[test]
fn a_search_for_a_warning_stops_at_its_share_and_the_result_stands() {
    let dense = pacti::compose(&amplifiers(&["x"], 40), &[], &Options::default()).unwrap().contract;
    let frugal = Options::default().with_implementability(true).with_budget(Budget::default().with_max_choices(20));
    let merged = pacti::merge(std::slice::from_ref(&dense), &frugal).unwrap();
    assert_eq!(merged.contract.guarantees().len(), dense.guarantees().len());
    let is_stopped = |remark: &Remark| matches!(remark, Remark::Unchecked { reason: Undecided::Limit { unit, .. }, .. } if unit.starts_with("steps"));
    assert!(merged.remarks.iter().any(is_stopped), "{:?}", merged.remarks);
}

#[cfg(feature = "smt")]
#[test]
fn among_many_divisors_only_the_one_that_can_be_zero_is_warned_of() {
    let wires = |name: &str| (0..60).map(|at| format!("{name}{at}")).collect::<Vec<_>>();
    let assumed: Vec<String> = (0..60).map(|at| format!("{} <= r{at} <= 20", if at == 41 { 0 } else { 10 })).collect();
    let laws: Vec<String> = (0..60).map(|at| format!("i{at} = 5/r{at}")).collect();
    let resistors = contract(&wires("r"), &wires("i"), &assumed, &laws);
    let remarks = resistors.bounds_warnings(&["i0"], &pacti::Behaviour::new(), &Options::default()).unwrap();
    assert!(matches!(&remarks[..], [Remark::ZeroDivisor { term, .. }] if term.term.as_str().contains("r41")));
}
