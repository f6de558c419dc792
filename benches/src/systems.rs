//! Contracts to compose, in topological order.
//!
//! The mission and the navigation loop follow the case study pacti-org/cs-space-mission.

use fastrand::Rng;
use pacti_core::Contract;
use pacti_poly::Poly;

fn contract(inputs: &[String], outputs: &[String], assumptions: &[String], guarantees: &[String]) -> Contract<Poly> {
    let [inputs, outputs, assumptions, guarantees] =
        [inputs, outputs, assumptions, guarantees].map(|texts| texts.iter().map(String::as_str).collect::<Vec<_>>());
    Contract::parse(&inputs, &outputs, &assumptions, &guarantees).expect("the workload is well formed")
}

/// A contract from a template, in which `{port}` stands for the wire or number given for it.
fn instance(
    inputs: &str,
    outputs: &str,
    assumptions: &str,
    guarantees: &str,
    names: &[(&str, String)],
) -> Contract<Poly> {
    let [inputs, outputs, assumptions, guarantees] = [inputs, outputs, assumptions, guarantees].map(|template| {
        let text =
            names.iter().fold(template.to_owned(), |text, (port, name)| text.replace(&format!("{{{port}}}"), name));
        text.split(';').map(str::trim).filter(|item| !item.is_empty()).map(String::from).collect::<Vec<_>>()
    });
    contract(&inputs, &outputs, &assumptions, &guarantees)
}

/// A decimal of 16 digits between `low` and `high`.
fn decimal(rng: &mut Rng, low: f64, high: f64) -> String {
    format!("{:.16}", low + (high - low) * rng.f64())
}

fn wires(stem: &str, count: usize) -> Vec<String> {
    (0..count).map(|at| format!("{stem}{at}")).collect()
}

/// A stage whose every output is a noisy mix of up to two inputs.
fn stage(rng: &mut Rng, inputs: &[String], outputs: &[String], limit: f64) -> Contract<Poly> {
    let assumptions: Vec<_> =
        inputs.iter().map(|input| format!("|{input}| <= {}", decimal(rng, limit, 1.1 * limit))).collect();
    let mix = |(at, output): (usize, &String)| {
        let own = &inputs[at];
        let next = &inputs[(at + 1) % inputs.len()];
        format!(
            "|{output} - {}*{own} - {}*{next}| <= {}",
            decimal(rng, 0.6, 0.9),
            decimal(rng, 0.1, 0.3),
            decimal(rng, 0.01, 0.05)
        )
    };
    contract(inputs, outputs, &assumptions, &outputs.iter().enumerate().map(mix).collect::<Vec<_>>())
}

/// Two stages over a bus of `width` wires.
pub fn stages(width: usize) -> Vec<Contract<Poly>> {
    let mut rng = Rng::with_seed(1);
    let [xs, ms, ys] = ["x", "m", "y"].map(|stem| wires(stem, width));
    vec![stage(&mut rng, &xs, &ms, 10.0), stage(&mut rng, &ms, &ys, 7.0)]
}

/// A top level, and the first of two stages that could meet it.
pub fn top_and_part(width: usize) -> (Contract<Poly>, Contract<Poly>) {
    let mut rng = Rng::with_seed(2);
    let [xs, ms, ys] = ["x", "m", "y"].map(|stem| wires(stem, width));
    let assumptions: Vec<_> = xs.iter().map(|x| format!("|{x}| <= {}", decimal(&mut rng, 8.0, 9.0))).collect();
    let band = |(x, y): (&String, &String)| {
        format!("|{y} - {}*{x}| <= {}", decimal(&mut rng, 1.0, 2.0), decimal(&mut rng, 0.5, 0.9))
    };
    let guarantees: Vec<_> = xs.iter().zip(&ys).map(band).collect();
    (contract(&xs, &ys, &assumptions, &guarantees), stage(&mut rng, &xs, &ms, 10.0))
}

/// The assumptions and guarantees of one viewpoint of a task, on the state `{x}` that becomes `{y}` in the
/// time `{t}`, at a rate between `{lo}` and `{hi}`.
type Viewpoint = (&'static str, &'static str);
const HOLD: Viewpoint = ("{x} >= 0", "{y} = {x}");
const DRAIN: Viewpoint =
    ("{t} >= 0; 0 <= {x} <= 100; {x} >= {hi}*{t}", "{lo}*{t} <= {x} - {y} <= {hi}*{t}; 0 <= {y} <= 100");
const CHARGE: Viewpoint =
    ("{t} >= 0; 0 <= {x} <= 100; {x} + {hi}*{t} <= 100", "{lo}*{t} <= {y} - {x} <= {hi}*{t}; 0 <= {y} <= 100");
const SEND: Viewpoint = ("{t} >= 0; 0 <= {x} <= 100", "{lo}*{t} <= {x} - {y} <= {hi}*{t}; {y} >= 0");
const STORE: Viewpoint = ("{t} >= 0; {x} >= 0; {x} + {hi}*{t} <= 100", "{lo}*{t} <= {y} - {x} <= {hi}*{t}; {y} <= 100");
const COUNT: Viewpoint = ("{t} >= 0; {x} >= 0", "{lo}*{t} <= {y} - {x} <= {hi}*{t}");
const DRIFT: Viewpoint = ("{x} >= 0", "{lo} <= {y} - {x} <= {hi}; {y} >= 0");
const GROW: Viewpoint = ("{t} >= 0; {x} >= 0", "{lo}*{t} <= {y} - {x} <= {hi}*{t}; {y} >= 0");
const SHRINK: Viewpoint = ("{t} >= 0; {x} >= 0", "{lo}*{t} <= {x} - {y} <= {hi}*{t}; {y} >= 0");

/// For each state, its viewpoint and mean rate in each of the five tasks.
const MISSION: [(&str, [(Viewpoint, f64); 5]); 5] = [
    ("soc", [(DRAIN, 2.2), (CHARGE, 4.5), (DRAIN, 0.25), (DRAIN, 0.6), (DRAIN, 0.25)]),
    ("d", [(SEND, 0.5), (HOLD, 0.0), (STORE, 3.5), (HOLD, 0.0), (HOLD, 0.0)]),
    ("c", [(HOLD, 0.0), (HOLD, 0.0), (COUNT, 3.5), (HOLD, 0.0), (HOLD, 0.0)]),
    ("u", [(DRIFT, 1.2), (DRIFT, 1.1), (SHRINK, 0.4), (HOLD, 0.0), (GROW, 1.5)]),
    ("r", [(HOLD, 0.0), (HOLD, 0.0), (HOLD, 0.0), (HOLD, 0.0), (SHRINK, 0.5)]),
];

/// A space mission of this many steps, with a part for each of five states in each, and rates of 16 digits.
pub fn mission(steps: usize) -> Vec<Contract<Poly>> {
    let mut rng = Rng::with_seed(3);
    let rates = MISSION.map(|(_, tasks)| {
        tasks.map(|(_, mean)| [(0.8, 0.9), (1.1, 1.2)].map(|(low, high)| decimal(&mut rng, low * mean, high * mean)))
    });
    let part = |step: usize, state: usize| {
        let (name, tasks) = MISSION[state];
        let ((assumptions, guarantees), _) = tasks[step % 5];
        let [low, high] = rates[state][step % 5].clone();
        let names = [
            ("x", format!("{name}{step}")),
            ("y", format!("{name}{}", step + 1)),
            ("t", format!("t{}", step + 1)),
            ("lo", low),
            ("hi", high),
        ];
        instance(if guarantees.contains("{t}") { "{x}; {t}" } else { "{x}" }, "{y}", assumptions, guarantees, &names)
    };
    (0..steps).flat_map(|step| (0..5).map(move |state| (step, state))).map(|(step, state)| part(step, state)).collect()
}

/// Loops of measure, estimate, plan and burn, with 15 variables each.
pub fn navigation(loops: usize) -> Vec<Contract<Poly>> {
    const STEPS: [(&str, &str, &str, &str); 4] = [
        ("", "e{k}", "", "x{k} = x{j}; |e{k}| <= 0.005*x{j}"),
        ("e{j}", "g{k}", "", "x{k} = x{j}; g{k} = e{j} + x{j}"),
        ("g{j}", "v{k}", "x{j} >= 0", "x{k} = x{j}; 0.2*g{j} <= v{k} <= 0.3*g{j}; 0 <= v{k} <= 5"),
        ("v{j}", "", "", "0.9*v{j} <= x{j} - x{k} <= 1.1*v{j}"),
    ];
    let part = |step: usize| {
        let (input, output, assumptions, guarantees) = STEPS[step % 4];
        instance(
            &format!("d{{k}}; t{{j}}; x{{j}}; {input}"),
            &format!("t{{k}}; x{{k}}; {output}"),
            &format!("d{{k}} >= 0; t{{j}} >= 0; {assumptions}"),
            &format!("t{{k}} = t{{j}} + d{{k}}; {guarantees}"),
            &[("j", step.to_string()), ("k", (step + 1).to_string())],
        )
    };
    (0..4 * loops).map(part).collect()
}

fn buffer(input: String, output: String) -> Contract<Poly> {
    instance("{i}", "{o}", "|{i}| <= 500", "|{o} - {i}| <= 0.002", &[("i", input), ("o", output)])
}

/// Noisy buffers in series.
pub fn chain(parts: usize) -> Vec<Contract<Poly>> {
    (0..parts).map(|at| buffer(format!("x{at}"), format!("x{}", at + 1))).collect()
}

/// Rungs of two buffers on one wire, whose outputs are averaged.
pub fn ladder(parts: usize) -> Vec<Contract<Poly>> {
    let rung = |at: usize| {
        let names = [("k", at.to_string()), ("n", (at + 1).to_string())];
        let mean = instance("l{k}; r{k}", "x{n}", "|l{k} - r{k}| <= 0.004", "x{n} = (l{k} + r{k})/2", &names);
        [buffer(format!("x{at}"), format!("l{at}")), buffer(format!("x{at}"), format!("r{at}")), mean]
    };
    (0..parts / 3).flat_map(rung).collect()
}

/// A balanced tree of truncating adders over sources, each signal with a value and an error.
pub fn tree(parts: usize) -> Vec<Contract<Poly>> {
    fn grow(node: usize, sources: usize, parts: &mut Vec<Contract<Poly>>) {
        let names = [("n", node), ("a", 2 * node), ("b", 2 * node + 1), ("most", sources)]
            .map(|(port, number)| (port, number.to_string()));
        // Nodes are numbered as in a heap, so the last `sources` of them are the leaves.
        if node >= sources {
            return parts.push(instance("", "v{n}; e{n}", "", "0 <= v{n} <= 1; 0 <= e{n} <= 0.004", &names));
        }
        grow(2 * node, sources, parts);
        grow(2 * node + 1, sources, parts);
        let guarantees = "v{n} = v{a} + v{b}; 0 <= e{n} <= e{a} + e{b} + 0.004";
        parts.push(instance("v{a}; e{a}; v{b}; e{b}", "v{n}; e{n}", "v{a} + v{b} <= {most}", guarantees, &names));
    }
    let mut all = Vec::new();
    grow(1, parts / 2, &mut all);
    all
}

/// Two parts in series, each with this many equations that share no variable.
pub fn equations(count: usize) -> Vec<Contract<Poly>> {
    let mut rng = Rng::with_seed(4);
    let [xs, ms, ys] = ["x", "m", "y"].map(|stem| wires(stem, count));
    let mut part = |inputs: &[String], outputs: &[String]| {
        let line = |(input, output): (&String, &String)| {
            format!("{output} = {}*{input} + {}", decimal(&mut rng, 0.5, 2.0), decimal(&mut rng, 0.0, 1.0))
        };
        let guarantees: Vec<_> = inputs.iter().zip(outputs).map(line).collect();
        contract(inputs, outputs, &inputs.iter().map(|input| format!("{input} <= 10")).collect::<Vec<_>>(), &guarantees)
    };
    vec![part(&xs, &ms), part(&ms, &ys)]
}

/// A netlist that lacks one part, and a specification that it would meet with that part.
pub struct Tangle {
    /// The top level.
    pub specification: Contract<Poly>,
    /// The parts that are there.
    pub parts: Vec<Contract<Poly>>,
    /// The part that was taken out.
    pub missing: Contract<Poly>,
}

/// How many [`tangle`]s are measured.
pub const TANGLES: u64 = 31;

/// A random netlist of 66 to 130 parts. Each is a noisy mix of one to three earlier wires, whose ranges it assumes.
///
/// The specification bounds every other wire that no part reads. The rest of those are inputs of the missing part.
pub fn tangle(seed: u64) -> Tangle {
    const INPUTS: usize = 4;
    let mut rng = Rng::with_seed(seed);
    let count = rng.usize(66..=130);
    let names = wires("w", INPUTS + count);
    // For each wire, a number that its magnitude stays below.
    let mut reaches = vec![1.0; INPUTS];
    let mut is_read = vec![false; names.len()];
    let limit = |rng: &mut Rng, wire: usize, reach: f64| {
        format!("|{}| <= {:.2}", names[wire], reach * (1.0 + rng.f64()) + 0.01)
    };

    let mut parts = Vec::new();
    for output in INPUTS..names.len() {
        let mut inputs: Vec<usize> = (0..rng.usize(1..=3)).map(|_| rng.usize(..output)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        let tolerance = f64::from(rng.u8(1..=10)) / 100.0;
        let mut reach = tolerance;
        let mut error = names[output].clone();
        let mut assumptions = Vec::new();
        for &input in &inputs {
            let gain = rng.usize(1..=10) as f64 / 10.0;
            error += &format!(" {} {gain}*{}", if rng.bool() { '+' } else { '-' }, names[input]);
            reach += gain * reaches[input];
            assumptions.push(limit(&mut rng, input, reaches[input]));
            is_read[input] = true;
        }
        reaches.push(reach);
        let inputs: Vec<String> = inputs.iter().map(|&input| names[input].clone()).collect();
        parts.push(contract(&inputs, &names[output..=output], &assumptions, &[format!("|{error}| <= {tolerance}")]));
    }

    let ends: Vec<usize> = (INPUTS..names.len()).filter(|&wire| !is_read[wire]).rev().step_by(2).collect();
    let outputs: Vec<String> = ends.iter().map(|&wire| names[wire].clone()).collect();
    let assumptions: Vec<String> = names[..INPUTS].iter().map(|input| format!("|{input}| <= 1")).collect();
    let guarantees: Vec<String> = ends.iter().map(|&wire| limit(&mut rng, wire, reaches[wire])).collect();
    let specification = contract(&names[..INPUTS], &outputs, &assumptions, &guarantees);
    // A part that nothing reads would leave nothing to work out.
    let inner: Vec<usize> = (0..count).filter(|part| is_read[INPUTS + part]).collect();
    let missing = parts.remove(inner[rng.usize(..inner.len())]);
    Tangle { specification, parts, missing }
}
