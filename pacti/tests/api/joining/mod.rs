//! Operands in different units, and with modes. Each is compared with the same question put without them.

mod jobs;
mod modes;
mod units;

use pacti::{Contract, Declarations, Options, Sort, Theory};

/// A seeded source of choices.
struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn pick<'a>(&mut self, options: &[&'a str]) -> &'a str {
        options[self.below(options.len())]
    }
}

/// A contract whose ports are written as `v:mV`, `on:bool`, `mode:idle/run`, or just `x`, with spaces between.
fn declared(inputs: &str, outputs: &str, assumptions: &[&str], guarantees: &[&str]) -> Contract {
    defining(inputs, outputs, &[], assumptions, guarantees)
}

/// The same with definitions, whose names are written as ports are.
fn defining<'a>(
    inputs: &'a str,
    outputs: &'a str,
    definitions: &[(&'a str, &'a str)],
    assumptions: &[&'a str],
    guarantees: &[&'a str],
) -> Contract {
    let mut declarations = Declarations::default();
    let mut declare = |port: &'a str| {
        let Some((name, kind)) = port.split_once(':') else { return port };
        match kind {
            "bool" => declarations.set_sort(name, Sort::Bool),
            _ if kind.contains('/') => declarations.set_modes(name, &kind.split('/').collect::<Vec<_>>()).unwrap(),
            _ => declarations.set_unit(name, kind).unwrap(),
        }
        name
    };
    let inputs: Vec<&str> = inputs.split_whitespace().map(&mut declare).collect();
    let outputs: Vec<&str> = outputs.split_whitespace().map(&mut declare).collect();
    let definitions: Vec<_> = definitions.iter().map(|&(name, text)| (declare(name), text)).collect();
    let contract = declarations.contract([&inputs, &outputs], [assumptions, guarantees], &definitions, &[]);
    contract.unwrap_or_else(|error| panic!("{error}"))
}

fn options() -> Options {
    Options::default()
}

/// The options for each theory of this build from `least` on.
fn in_each_theory(least: Theory) -> impl Iterator<Item = Options> {
    let built = Theory::ALL.iter().filter(move |theory| **theory >= least && theory.require().is_ok());
    built.map(|&theory| options().with_theory(theory))
}

fn refines(left: &Contract, right: &Contract) -> bool {
    pacti::refines(left, right, &options()).unwrap_or_else(|error| panic!("{error}\n{left:#}\n{right:#}")).holds()
}

#[track_caller]
fn assert_equivalent(one: &Contract, other: &Contract) {
    assert!(refines(one, other) && refines(other, one), "{one:#}\nis not\n{other:#}");
}

/// `contract` as it is read from its own exact text.
fn read_back(contract: &Contract) -> Contract {
    let mut declarations = Declarations::default();
    let definitions = contract.definitions();
    for var in contract.vars().chain(definitions.iter().map(|(var, _)| var)) {
        declarations.set_sort(var.name(), var.sort());
        if let Some(unit) = var.unit() {
            declarations.set_unit(var.name(), &unit.to_string()).unwrap();
        }
        if let Some(modes) = var.modes() {
            declarations.set_modes(var.name(), &modes.names().collect::<Vec<_>>()).unwrap();
        }
    }
    let names = |vars: &[pacti::Var]| vars.iter().map(ToString::to_string).collect::<Vec<_>>();
    let definitions: Vec<_> = definitions.iter().map(|(var, text)| (var.name(), text.as_str())).collect();
    let read = declarations.contract(
        [&names(contract.inputs()), &names(contract.outputs())],
        [&contract.assumptions(), &contract.guarantees()],
        &definitions,
        &names(contract.delayed()),
    );
    read.unwrap_or_else(|error| panic!("{error}\n{contract:#}"))
}
