//! Small random designs over time, as trees of the test's own.

use pacti_core::syntax::Scope;
use pacti_core::time::{ContractText, DefinitionText, TimedContract};
use pacti_core::{Sort, Var};

/// A call of the function or the operator `name`, a wire or a constant. `steps` is its number of steps, if it has one.
#[derive(Clone)]
pub(super) struct Stream {
    pub(super) name: String,
    pub(super) operands: Vec<Stream>,
    pub(super) steps: Option<usize>,
    pub(super) is_condition: bool,
}

pub(super) const NUMBERS: [&str; 3] = ["x", "m", "y"];
pub(super) const CONDITIONS: [&str; 3] = ["a", "f", "g"];

fn number(name: impl ToString, operands: Vec<Stream>) -> Stream {
    Stream { name: name.to_string(), operands, steps: None, is_condition: false }
}

fn condition(name: impl ToString, operands: Vec<Stream>) -> Stream {
    Stream { is_condition: true, ..number(name, operands) }
}

impl Stream {
    fn over(self, steps: usize) -> Self {
        Self { steps: Some(steps), ..self }
    }

    /// The first step at which it has a value.
    pub(super) fn start(&self) -> usize {
        let own = if self.name == "delay" && self.operands.len() == 1 { self.steps.unwrap() } else { 0 };
        own + self.operands.iter().map(Self::start).max().unwrap_or(0)
    }

    /// Its text. With `definitions`, each part of it that can have a name is added to those and stands by that name.
    fn text(&self, definitions: &mut Option<Vec<(String, String)>>) -> String {
        let mut operands: Vec<String> = self.operands.iter().map(|operand| operand.text(definitions)).collect();
        if let Some(steps) = self.steps {
            let position = match self.name.as_str() {
                "at" => 0,
                "responds" => 2,
                _ => 1,
            };
            operands.insert(position, steps.to_string());
        }
        let text = match self.name.as_str() {
            _ if operands.is_empty() => return format!("({})", self.name),
            "not" => format!("(not {})", operands[0]),
            "+" | "*" | "<=" | "<" | "=" | "and" | "or" | "=>" => {
                format!("({})", operands.join(&format!(" {} ", self.name)))
            }
            function => format!("{function}({})", operands.join(", ")),
        };
        match definitions {
            Some(definitions) if self.start() == 0 => {
                let name = format!("d{}", definitions.len());
                definitions.push((name.clone(), text));
                name
            }
            _ => text,
        }
    }
}

#[derive(Default)]
pub(super) struct Contract {
    pub(super) inputs: Vec<&'static str>,
    pub(super) outputs: Vec<&'static str>,
    pub(super) assumptions: Vec<Stream>,
    /// The guarantees that read no present value but that of a delayed output, and the others.
    pub(super) early: Vec<Stream>,
    pub(super) late: Vec<Stream>,
}

impl Contract {
    /// The contract, with or without a name for every subformula. Its first output is delayed if it has early guarantees.
    pub(super) fn parse(&self, numbers: Sort, names_everything: bool) -> TimedContract {
        let var = |name: &&str| Var::with_sort(name, if CONDITIONS.contains(name) { Sort::Bool } else { numbers });
        let mut definitions = names_everything.then(Vec::new);
        let assumptions: Vec<String> = self.assumptions.iter().map(|it| it.text(&mut definitions)).collect();
        let guarantees: Vec<String> = self.early.iter().chain(&self.late).map(|it| it.text(&mut definitions)).collect();
        let definitions = definitions.unwrap_or_default();
        let text = ContractText {
            ports: [&self.inputs, &self.outputs].map(|names| names.iter().map(var).collect()),
            delayed: self.outputs.iter().take(self.early.len().min(1)).map(var).collect(),
            definitions: definitions
                .iter()
                .map(|(name, text)| DefinitionText { name, sort: None, like: None, text })
                .collect(),
            constraints: [&assumptions, &guarantees]
                .map(|texts| texts.iter().map(|text| (text.as_str(), None)).collect()),
        };
        text.parse(&Scope::default()).unwrap()
    }
}

/// Two parts in a row, the first of which may look back at the second, and a specification.
pub(super) struct Design {
    pub(super) parts: [Contract; 2],
    pub(super) specification: Contract,
    pub(super) numbers: Sort,
}

/// A linear congruential generator, so that the cases are the same everywhere.
pub(super) struct Dice(pub(super) u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn constant(&mut self, least: i32, most: i32) -> Stream {
        number(least + self.below((most - least + 1) as usize) as i32, Vec::new())
    }

    /// A number over the wires of `stage`: 0 for the inputs, and 1 and 2 for the outputs of each part.
    fn number(&mut self, stage: usize, depth: usize) -> Stream {
        let Some(less) = depth.checked_sub(1) else { return number(NUMBERS[stage], Vec::new()) };
        let operand = self.number(stage, less);
        match self.below(6) {
            0 => number("+", vec![operand, self.constant(-1, 1)]),
            1 => number("*", vec![self.constant(-1, 2), operand]),
            2 => number("max", vec![operand, self.constant(-1, 1)]),
            3 => number("if", vec![self.condition(stage, less), operand, self.constant(-2, 2)]),
            _ => number("delay", vec![operand, self.constant(-1, 1)]).over(1 + self.below(2)),
        }
    }

    fn condition(&mut self, stage: usize, depth: usize) -> Stream {
        let Some(less) = depth.checked_sub(1) else { return condition(CONDITIONS[stage], Vec::new()) };
        let one = vec![self.condition(stage, less)];
        let two = vec![one[0].clone(), self.condition(stage, less / 2)];
        // A window past a dozen steps is held by a counter.
        let steps = if self.below(6) == 0 { 13 } else { self.below(3) };
        match self.below(13) {
            0 => condition("not", one),
            1 => condition("or", two),
            2 => condition("<", vec![self.number(stage, less), self.constant(-1, 2)]),
            3 => condition("delay", two).over(1 + steps % 2),
            4 => condition("once", one),
            5 => condition("once", one).over(steps),
            6 => condition("historically", one),
            7 => condition("held", one).over(steps),
            8 => condition("since", two),
            9 => condition("rose", one),
            10 => condition("fell", one),
            11 => condition("at", one).over(steps),
            _ => condition("responds", two).over(steps % 3),
        }
    }

    fn within(&mut self, stream: Stream, least: i32, most: i32) -> [Stream; 2] {
        let limit = self.constant(least, most);
        [stream.clone(), number("*", vec![number(-1, Vec::new()), stream])]
            .map(|side| condition("<=", vec![side, limit.clone()]))
    }

    fn part(&mut self, stage: usize) -> Contract {
        let own = self.number(stage + 1, 0);
        let input = self.number(stage, 0);
        let mut part = Contract {
            inputs: vec![NUMBERS[stage], CONDITIONS[stage]],
            outputs: vec![NUMBERS[stage + 1], CONDITIONS[stage + 1]],
            ..Contract::default()
        };
        if self.below(2) == 0 {
            part.assumptions.extend(self.within(input.clone(), 2, 9));
        }
        let before = |stream: &Stream| number("delay", vec![stream.clone(), number(0, Vec::new())]).over(1);
        match self.below(5) {
            0 => part.early.push(condition("=", vec![own, before(&self.number(stage, 1))])),
            1 => {
                let total = number("+", vec![before(&own), input]);
                let held = number("max", vec![number("min", vec![total, self.constant(1, 6)]), self.constant(-4, 0)]);
                part.late.push(condition("=", vec![own, held]));
            }
            2 => {
                let change = number(
                    "+",
                    vec![
                        own.clone(),
                        number("*", vec![number(-1, Vec::new()), number("delay", vec![own.clone()]).over(1)]),
                    ],
                );
                part.late.extend(self.within(change, 0, 1));
                part.late.push(condition("at", vec![condition("=", vec![own, input])]).over(0));
            }
            3 if stage == 0 => {
                part.inputs.push(NUMBERS[2]);
                let fed_back = number("min", vec![before(&self.number(2, 0)), self.constant(0, 3)]);
                part.late.push(condition("=", vec![own, number("+", vec![input, fed_back])]));
            }
            _ => part.late.push(condition("=", vec![own, self.number(stage, 2)])),
        }
        let relation = if self.below(3) == 0 { "=>" } else { "=" };
        part.late.push(condition(relation, vec![self.condition(stage + 1, 0), self.condition(stage, 2)]));
        part
    }

    pub(super) fn design(&mut self) -> Design {
        let parts = [self.part(0), self.part(1)];
        let mut specification = Contract {
            inputs: vec![NUMBERS[0], CONDITIONS[0]],
            outputs: vec![NUMBERS[2], CONDITIONS[2]],
            ..Contract::default()
        };
        let [input, output] = [0, 2].map(|stage| self.number(stage, 0));
        specification.assumptions.extend(self.within(input, 1, 2));
        match self.below(4) {
            0 => specification.late.push(condition("=>", vec![self.condition(2, 1), self.condition(0, 2)])),
            1 => specification
                .late
                .push(condition("=>", vec![self.condition(2, 0), condition("once", vec![self.condition(0, 1)])])),
            2 => specification.early.extend(self.within(output, 3, 12)),
            _ => specification.late.extend(self.within(output, 2, 12)),
        }
        Design { parts, specification, numbers: if self.below(3) == 0 { Sort::Int } else { Sort::Real } }
    }
}
