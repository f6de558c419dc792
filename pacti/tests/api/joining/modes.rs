use pacti::{Behaviour, Contract, Design, Objective, Options, Rational, Theory};

use super::{Dice, assert_equivalent, declared, defining, in_each_theory, options, read_back, refines};
use crate::number;

const MODE: &str = "m:idle/run/sleep";

/// The two ways to write one design.
#[derive(Clone, Copy)]
enum Spelling {
    Modes,
    Booleans,
}

impl Spelling {
    /// `text`, in which `m` and `n` are modes, and `m=run` has no spaces.
    fn of(self, text: &str) -> String {
        let mut text = text.to_owned();
        for var in ["m", "n"] {
            let meanings = [format!("not {var}1"), format!("{var}1 and not {var}2"), format!("{var}1 and {var}2")];
            for (mode, meaning) in ["idle", "run", "sleep"].into_iter().zip(meanings) {
                let condition = match self {
                    Self::Modes => format!("({var} = {mode})"),
                    Self::Booleans => format!("({meaning})"),
                };
                text = text.replace(&format!("{var}={mode}"), &condition);
            }
            let ports = match self {
                Self::Modes => format!("{var}:sleep/run/idle"),
                Self::Booleans => format!("{var}1:bool {var}2:bool"),
            };
            text = text.replace(&format!("{var}:"), &ports);
        }
        text
    }

    fn contract(self, [inputs, outputs]: [&str; 2], lists: &[Vec<String>; 2]) -> Contract {
        let [assumptions, guarantees] =
            lists.each_ref().map(|list| list.iter().map(|text| self.of(text)).collect::<Vec<_>>());
        declared(&self.of(inputs), &self.of(outputs), &borrowed(&assumptions), &borrowed(&guarantees))
    }
}

fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}

fn condition(dice: &mut Dice, var: &str) -> String {
    format!("{}{var}={}", dice.pick(&["", "", "not "]), dice.pick(&["idle", "run", "sleep"]))
}

/// What is compared of the answers to some questions: verdicts, amounts and ranges.
fn findings(spelling: Spelling, lists: &[[Vec<String>; 2]; 3], options: &Options) -> Vec<String> {
    let first = spelling.contract(["m: x", "n: y"], &lists[0]);
    let second = spelling.contract(["n: y", "z"], &lists[1]);
    let top = spelling.contract(["m: x", "z"], &lists[2]);
    let is_stuck = first.stuck_input(options).unwrap().is_some();
    let mut found = vec![is_stuck.to_string()];
    match pacti::compose(&[first.clone(), second], &[], options) {
        Ok(whole) => {
            let whole = read_back(&whole.contract);
            let why = pacti::refines(&whole, &top, options).unwrap().violation;
            // Which of the assumptions is blamed depends on their order, and the guarantee is just one.
            let amount = |why: pacti::Violation| {
                (why.term.role == pacti::Role::Guarantee).then(|| why.excess.map(|it| it.amount))
            };
            found.push(format!("{:?}", why.map(amount)));
            let ranges = whole.bounds(&[], &Behaviour::new(), options).unwrap();
            found.extend(ranges.iter().map(|range| format!("{:?}", [range.min.value(), range.max.value()])));
        }
        Err(error) => found.push(format!("{:?}", error.kind())),
    }
    // A composition may assume away the inputs for which a part has no output.
    if !is_stuck && let Ok(missing) = pacti::quotient(&top, &first, &[], options) {
        let whole = pacti::compose(&[first, read_back(&missing.contract)], &[], options).unwrap().contract;
        assert!(refines(&whole, &top), "{whole:#}");
    }
    found
}

#[test]
fn modes_give_the_answers_that_booleans_do() {
    let mut dice = Dice(16);
    let mut distinct = std::collections::BTreeSet::new();
    for case in 0..40 {
        let first = vec![
            "0 <= y <= 9".to_owned(),
            format!("{} => y <= x + {}", condition(&mut dice, "m"), dice.below(3)),
            format!("{} => {}", condition(&mut dice, "m"), condition(&mut dice, "n")),
            format!("x > {} => {}", dice.below(6), condition(&mut dice, "n")),
        ];
        let needed = format!("{} or y <= {}", condition(&mut dice, "n"), 5 + dice.below(6));
        let second =
            vec!["0 <= z <= 2*y".to_owned(), format!("{} => z <= {}", condition(&mut dice, "n"), dice.below(9))];
        let promised = format!("{} => z <= {}", condition(&mut dice, "m"), dice.below(20));
        let range = || "0 <= x <= 4".to_owned();
        let lists = [
            [vec![range()], first],
            [vec![needed], second],
            [vec![range(), condition(&mut dice, "m")], vec![promised]],
        ];
        let expected = findings(Spelling::Booleans, &lists, &options());
        // Z3 is slow to start, so it gets only some of the cases.
        for options in in_each_theory(Theory::Union).take(if case < 8 { 2 } else { 1 }) {
            assert_eq!(findings(Spelling::Modes, &lists, &options), expected, "{lists:?}");
        }
        distinct.insert(expected);
    }
    assert!(distinct.len() > 10, "{distinct:?}");
}

#[test]
fn nothing_is_measured_to_a_mode() {
    for look_back in ["", "y = prev(y, 0)"] {
        let text = format!(
            r#"[contract.part]
outputs = ["m", "y"]
sorts = {{ m = ["idle", "run", "sleep"] }}
guarantee = ["m = run", "y = 0", "{}"]
[contract.spec]
outputs = ["m", "y"]
sorts = {{ m = ["idle", "run", "sleep"] }}
guarantee = ["m != idle", "y <= 3"]
[system.whole]
refines = "spec"
parts = {{ part = {{ use = "part" }} }}
"#,
            if look_back.is_empty() { "true" } else { look_back }
        );
        for options in in_each_theory(Theory::Union) {
            let check = Design::parse(&text, "modes.toml").unwrap().check(&options).unwrap().checks.pop().unwrap();
            let margins: Vec<_> =
                check.margins.iter().map(|margin| margin.least.clone().or(margin.at_least.clone())).collect();
            assert_eq!(margins, [None, Some(number("3"))], "{look_back}");
        }
    }
    for options in in_each_theory(Theory::Poly) {
        let [part, wanted] = ["m = sleep", "m = idle"].map(|text| declared("", MODE, &[], &[text]));
        let why = pacti::refines(&part, &wanted, &options).unwrap().violation.unwrap();
        assert!(why.excess.is_none());
        assert_eq!(why.behaviour.to_string(), "m = sleep");
        let pacti::Error::Conflict(conflict) = pacti::merge(&[part, wanted], &options).unwrap_err() else { panic!() };
        assert!(conflict.excess.is_none());
    }
}

#[test]
fn a_mode_is_written_as_a_premise_even_if_it_is_an_output_and_in_the_middle() {
    for &theory in Theory::ALL.iter().filter(|theory| **theory != Theory::Poly && theory.require().is_ok()) {
        for text in ["m = run => i <= 5", "m = idle => i <= 5"] {
            for (inputs, outputs) in [(MODE, "i".to_owned()), ("", format!("{MODE} i"))] {
                let contract = declared(inputs, &outputs, &[], &[text]).in_theory(theory).unwrap();
                assert_eq!(contract.guarantees(), [text]);
            }
        }
    }
}

#[test]
fn rounding_leaves_a_mode_with_a_long_number_alone() {
    let names: Vec<String> = (0..15).map(|number| format!("s{number:02}")).collect();
    let port = format!("m:{}", names.join("/"));
    for options in in_each_theory(Theory::Union) {
        let rounded = declared(&port, "i", &[], &["m = s12 => i <= 1.23"]).round(&options.with_digits(1)).unwrap();
        assert_equivalent(&rounded.contract, &declared(&port, "i", &[], &["m = s12 => i <= 2"]));
    }
}

#[test]
fn modes_can_be_listed_and_fixed_but_have_no_range() {
    let load = declared(MODE, "i", &["m != sleep"], &["m = run => 1 <= i <= 2", "m = idle => i = 0"]);
    let listed = load.whole_behaviours(&Behaviour::new(), &options()).unwrap();
    let listed: Vec<String> = listed.iter().map(ToString::to_string).collect();
    assert_eq!(listed, ["i = 0, m = idle", "i = 1, m = run", "i = 2, m = run"]);

    let mode = &load.inputs()[0];
    let at = Behaviour::from_iter([(mode.clone(), mode.read("run").unwrap())]);
    let ranges = load.bounds(&[], &at, &options()).unwrap();
    assert_eq!(ranges.iter().map(|range| range.min.value()).collect::<Vec<_>>(), [Some(&Rational::ONE)]);
    assert!(load.bounds(&["m"], &at, &options()).is_err());
    assert!(load.bounds(&[], &Behaviour::from_iter([("m", 7)]), &options()).is_err());
    assert!(load.optimize(&Objective::maximize("i").with_integers(&["m"]), &options()).is_err());
    let most = load.optimize(&Objective::maximize("i").with_integers(&["i"]), &options()).unwrap();
    assert_eq!(most.point().unwrap().to_string(), "i = 2, m = run");
}

fn machine() -> Contract {
    let state = [("state:idle/run/sleep", "if(stop, sleep, if(go, run, prev(state, idle)))")];
    defining("go:bool stop:bool", MODE, &state, &[], &["m = state"])
}

fn load() -> Contract {
    let charge = [("used", "if(m = run, prev(used, 0) + 1, 0)")];
    defining(MODE, "i", &charge, &[], &["i = min(used, 3)"])
}

#[test]
fn a_state_machine_is_proved_refuted_and_bounded() {
    let wanted = |text| declared("go:bool stop:bool", MODE, &[], &[text]);
    assert!(refines(&machine(), &wanted("once(go) => m != idle")));
    assert!(refines(&machine(), &wanted("not go and not stop => m = prev(m)")));
    let why =
        pacti::refines(&machine(), &wanted("prev(m) = sleep => m = sleep"), &options()).unwrap().violation.unwrap();
    let modes: Vec<String> = why.trace.iter().map(|step| step.to_string()).collect();
    assert!(modes[0].contains("m = sleep") && modes[1].contains("m = run") && modes.len() == 2, "{modes:?}");

    let ranges = load().bounds_over_time(&[], 0, &options()).unwrap().ranges;
    assert_eq!(ranges.iter().map(|range| range.max.value.clone()).collect::<Vec<_>>(), [Some(number("3"))]);
    assert!(load().bounds_over_time(&["prev(m, idle)"], 0, &options()).is_err());
}

#[test]
fn an_invariant_and_its_explanation_name_the_modes() {
    let value = "if(prev(state, idle) = sleep, sleep, if(go, run, idle))";
    let state = [("state:idle/run/sleep", value)];
    let awake = defining("go:bool stop:bool", MODE, &state, &[], &["m = if(stop, state, idle)"]);
    let wanted = declared("go:bool stop:bool", MODE, &[], &["m != sleep"]);
    let verdict = pacti::refines(&awake, &wanted, &options().with_explain(true)).unwrap();
    assert_eq!(verdict.invariant.unwrap().terms, ["state != sleep"]);
    let explanation = verdict.explanation.unwrap().to_string();
    assert!(explanation.contains(&format!("defines `state = {value}`")), "{explanation}");
}

#[test]
fn a_hidden_mode_becomes_a_definition_and_nothing_is_lost() {
    let whole = pacti::compose(&[machine(), load()], &[], &options()).unwrap();
    assert!(whole.remarks.is_empty(), "{:?}", whole.remarks);
    let definitions = [("on:bool", "not stop and (go or prev(on, false))"), ("used", "if(on, prev(used, 0) + 1, 0)")];
    let expected = defining("go:bool stop:bool", "i", &definitions, &[], &["i = min(used, 3)"]);
    assert_equivalent(&read_back(&whole.contract), &expected);
}

#[test]
fn an_equation_of_modes_stays_one_line_in_a_composition() {
    let whole = pacti::compose(&[machine(), load()], &["m"], &options()).unwrap().contract;
    assert_eq!(whole.guarantees(), ["m = state", "i = min(used, 3)"]);
}

#[test]
fn a_missing_part_may_drive_a_mode() {
    let top = declared("hot:bool", "i", &[], &["prev(hot, false) => i <= 1", "not prev(hot, false) => i >= 4"]);
    let guarantees = ["m = run => i = 5", "m = idle => i = 2", "m = sleep => i = 0"];
    let missing = pacti::quotient(&top, &declared(MODE, "i", &[], &guarantees), &[], &options()).unwrap().contract;
    let expected = declared("hot:bool", MODE, &[], &["m = if(prev(hot, false), sleep, run)"]);
    assert_equivalent(&read_back(&missing), &expected);
}

#[test]
fn a_dead_end_among_modes_is_found() {
    let warned = |guarantees: &[&str]| {
        let contract = declared("go:bool", MODE, &[], guarantees);
        let merged = pacti::merge(&[contract], &options().with_implementability(true)).unwrap();
        merged.remarks.iter().any(|remark| remark.kind() == "unimplementable")
    };
    assert!(!warned(&["m = prev(m)", "go => m = run"]));
    assert!(warned(&["m = prev(m)", "go => m = run", "initially(m = idle or go)", "not go => m != run"]));
}
