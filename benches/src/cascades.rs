//! Cascades of stages over time, to compose.

use pacti_core::syntax::Scope;
use pacti_core::time::ContractText;
use pacti_core::{Budget, Role, Var};
use pacti_poly::{Poly, Union};
use pacti_time::{Reasoner, System};

use crate::Operation;

/// The numbers of stages that are measured.
pub const SIZES: [usize; 7] = [2, 5, 10, 20, 50, 100, 200];
/// A stage that delays its input `{i}` by one step, onto its output `{o}`.
pub const REGISTER: &str = "{o} = prev({i}, 0)";
/// A stage that averages two samples.
pub const MEAN: &str = "2*{o} = {i} + prev({i}, 0)";
/// A stage that delays, and adds noise.
pub const NOISY: &str = "|{o} - prev({i}, 0)| <= 0.01";

/// The composition of so many stages in a row, each of which guarantees `stage` and assumes a range.
pub fn composing(stage: &str, stages: usize) -> Operation {
    let mut system = System::default();
    for position in 0..stages {
        let [input, output] = [position, position + 1].map(|wire| format!("w{wire}"));
        let assumption = format!("|{input}| <= {}", 10 + position);
        let guarantee = stage.replace("{i}", &input).replace("{o}", &output);
        let text = ContractText {
            ports: [vec![Var::new(&input)], vec![Var::new(&output)]],
            constraints: [vec![(&assumption, None)], vec![(&guarantee, None)]],
            ..ContractText::default()
        };
        system.push(&format!("stage{position}"), text.parse(&Scope::default()).expect("the workload is well formed"));
    }
    let outputs = [Var::new(&format!("w{stages}"))];
    let reasoner = Reasoner::new::<Union>(pacti_poly::incremental_solver);
    Box::new(move || {
        let whole = system.compose::<Poly>(&outputs, None, &reasoner, &Budget::default()).expect("it composes");
        whole.contract.conjuncts(Role::Guarantee).len()
    })
}
