//! Cascades of stages over time, to compose and to verify.

use pacti_core::syntax::Scope;
use pacti_core::time::{ContractText, TimedContract};
use pacti_core::{Budget, Role, Var};
use pacti_poly::{Poly, Union};
use pacti_time::{Reasoner, System, Verification};

use crate::Operation;

/// The numbers of stages that are measured.
pub const SIZES: [usize; 7] = [2, 5, 10, 20, 50, 100, 200];
/// A stage that delays its input `{i}` by one step, onto its output `{o}`.
pub const REGISTER: &str = "{o} = prev({i}, 0)";
/// A stage that averages two samples.
pub const MEAN: &str = "2*{o} = {i} + prev({i}, 0)";
/// A stage that delays, and adds noise.
pub const NOISY: &str = "|{o} - prev({i}, 0)| <= 0.01";

/// The contract from wire `w{from}` to wire `w{to}`, which are `{i}` and `{o}` in its constraints.
fn between(from: usize, to: usize, assumption: &str, guarantee: &str) -> TimedContract {
    let [input, output] = [from, to].map(|wire| format!("w{wire}"));
    let [assumption, guarantee] =
        [assumption, guarantee].map(|text| text.replace("{i}", &input).replace("{o}", &output));
    let text = ContractText {
        ports: [vec![Var::new(&input)], vec![Var::new(&output)]],
        constraints: [vec![(&assumption, None)], vec![(&guarantee, None)]],
        ..ContractText::default()
    };
    text.parse(&Scope::default()).expect("the workload is well formed")
}

/// The composition of so many stages in a row, each of which guarantees `stage` and assumes a range.
pub fn composing(stage: &str, stages: usize) -> Operation {
    let mut system = System::default();
    for position in 0..stages {
        let assumption = format!("|{{i}}| <= {}", 10 + position);
        system.push(&format!("stage{position}"), between(position, position + 1, &assumption, stage));
    }
    let outputs = [Var::new(&format!("w{stages}"))];
    let reasoner = Reasoner::new::<Union>(pacti_poly::incremental_solver);
    Box::new(move || {
        let whole = system.compose::<Poly>(&outputs, None, &reasoner, &Budget::default()).expect("it composes");
        whole.contract.conjuncts(Role::Guarantee).len()
    })
}

/// The proof that so many noisy low-pass stages in a row stay within a range, which nothing states of any one of them.
pub fn proving(stages: usize) -> Operation {
    let [assumption, goal] = ["{i}", "{o}"].map(|wire| format!("|{wire}| <= 1 + {stages}/50"));
    let mut system = System::default();
    for position in 0..stages {
        let stage = between(position, position + 1, &assumption, "|4*{o} - 3*prev({o}, 0) - {i}| <= 0.01");
        system.push(&format!("stage{position}"), stage);
    }
    let specification = between(0, stages, "|{i}| <= 1", &goal);
    let reasoner = Reasoner::new::<Union>(pacti_poly::incremental_solver);
    Box::new(move || match system.verify(&specification, &reasoner, &Budget::default()) {
        Ok(Verification::Holds(proof)) => proof.invariant.len(),
        other => panic!("there is no proof: {other:?}"),
    })
}
