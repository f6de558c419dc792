//! Two answers from Z3 that share nothing with the product: a run written out by the definitions, and Horn clauses.

use pacti_core::{Behaviour, Sort, Value};
use z3::{Params, SatResult, Solver};

use super::designs::{CONDITIONS, Design, NUMBERS, Stream};

fn call(name: &str, operands: impl IntoIterator<Item = String>) -> String {
    format!("({name} {})", Vec::from_iter(operands).join(" "))
}

fn all(conditions: impl IntoIterator<Item = String>) -> String {
    call("and true", conditions)
}

fn any(conditions: impl IntoIterator<Item = String>) -> String {
    call("or false", conditions)
}

fn not(condition: String) -> String {
    call("not", [condition])
}

/// A constant, or a static function of `operands`.
fn apply(stream: &Stream, operands: Vec<String>) -> String {
    match (stream.name.as_str(), &operands[..]) {
        (constant, []) => constant.strip_prefix('-').map_or(constant.to_owned(), |size| format!("(- {size})")),
        ("max", [a, b]) => format!("(ite (< {a} {b}) {b} {a})"),
        ("min", [a, b]) => format!("(ite (< {a} {b}) {a} {b})"),
        ("if", _) => call("ite", operands),
        (name, _) => call(name, operands),
    }
}

fn is_wire(stream: &Stream) -> bool {
    NUMBERS.iter().chain(&CONDITIONS).any(|wire| *wire == stream.name)
}

fn sort(design: &Design, is_condition: bool) -> &'static str {
    match design.numbers {
        _ if is_condition => "Bool",
        Sort::Int => "Int",
        _ => "Real",
    }
}

fn wires() -> impl Iterator<Item = (&'static str, bool)> {
    NUMBERS.into_iter().map(|wire| (wire, false)).chain(CONDITIONS.map(|wire| (wire, true)))
}

/// That a step passes, and that it fails, given how to say that some conjuncts hold at it.
fn step(design: &Design, mut hold: impl FnMut(&[Stream]) -> String) -> [String; 2] {
    let mut given = Vec::new();
    let mut owed = Vec::new();
    for part in &design.parts {
        let assumed = hold(&part.assumptions);
        given.extend([hold(&part.early), call("=>", [assumed.clone(), hold(&part.late)])]);
        owed.push(assumed);
    }
    let top = &design.specification;
    let [assumed, early, late] = [&top.assumptions, &top.early, &top.late].map(|conjuncts| hold(conjuncts));
    let [given, owed] = [all(given), all(owed.into_iter().chain([late]))];
    let is_kept = all([early.clone(), call("=>", [assumed.clone(), owed.clone()])]);
    [all([given.clone(), assumed, early, owed]), all([given, not(is_kept)])]
}

fn value(stream: &Stream, now: usize) -> String {
    let at = |operand: usize, step: usize| value(&stream.operands[operand], step);
    let window = |steps: Option<usize>| steps.map_or(0, |steps| now.saturating_sub(steps))..=now;
    let is_inside = now >= stream.steps.unwrap_or(1);
    let then = now.saturating_sub(stream.steps.unwrap_or(1));
    match stream.name.as_str() {
        wire if is_wire(stream) => format!("{wire}{now}"),
        "delay" if is_inside => at(0, then),
        "delay" => at(1, now),
        "at" if stream.steps == Some(now) => at(0, now),
        "responds" if is_inside => call("=>", [at(0, then), any(window(stream.steps).map(|step| at(1, step)))]),
        "at" | "responds" => "true".to_owned(),
        "once" => any(window(stream.steps).map(|step| at(0, step))),
        "historically" => all(window(None).map(|step| at(0, step))),
        "since" => any((0..=now).map(|start| all((start + 1..=now).map(|step| at(0, step)).chain([at(1, start)])))),
        "held" if is_inside => all(window(stream.steps).map(|step| at(0, step))),
        "rose" if is_inside => all([at(0, now), not(at(0, then))]),
        "fell" if is_inside => all([not(at(0, now)), at(0, then)]),
        "held" | "rose" | "fell" => "false".to_owned(),
        _ => apply(stream, stream.operands.iter().map(|operand| value(operand, now)).collect()),
    }
}

/// Whether a run can fail at one of `steps`, after passing all earlier ones and with the values that `trace` has.
pub(super) fn can_fail(design: &Design, steps: std::ops::Range<usize>, trace: &[Behaviour]) -> bool {
    let mut script = String::new();
    let mut fails_from_here = "false".to_owned();
    for now in (0..steps.end).rev() {
        for (wire, is_condition) in wires() {
            script += &format!("(declare-const {wire}{now} {})", sort(design, is_condition));
        }
        for (wire, value) in trace.get(now).into_iter().flat_map(Behaviour::iter) {
            script += &match value {
                Value::Number(number) => {
                    let size = format!("(/ {} {})", number.numerator().abs(), number.denominator());
                    format!("(assert (= {wire}{now} ({} 0 {size})))", if number.is_negative() { "-" } else { "+" })
                }
                truth => format!("(assert (= {wire}{now} {truth}))"),
            };
        }
        let in_force =
            |conjuncts: &[Stream]| all(conjuncts.iter().filter(|it| it.start() <= now).map(|it| value(it, now)));
        let [passes, fails] = step(design, in_force);
        fails_from_here =
            any(steps.contains(&now).then_some(fails).into_iter().chain([all([passes, fails_from_here])]));
    }
    let solver = Solver::new();
    solver.from_string(format!("{script}(assert {fails_from_here})"));
    assert!(!solver.get_assertions().is_empty(), "Z3 cannot read {script}");
    solver.check() == SatResult::Sat
}

/// One step, with a register for each value that a later one reads. Boolean registers start false.
#[derive(Default)]
struct Machine {
    /// Whether each is a condition, and its next value.
    registers: Vec<(bool, String)>,
}

impl Machine {
    fn back(&mut self, value: String, is_condition: bool, steps: usize) -> String {
        (0..steps).fold(value, |next, _| {
            let register = (is_condition, next);
            let position = self.registers.iter().position(|known| *known == register).unwrap_or(self.registers.len());
            self.registers.extend((position == self.registers.len()).then_some(register));
            format!("r{position}")
        })
    }

    fn reached(&mut self, step: usize) -> String {
        self.back("true".to_owned(), true, step)
    }

    fn since(&mut self, keep: &str, trigger: &str) -> String {
        let now = format!("(or {trigger} (and {keep} r{}))", self.registers.len());
        self.registers.push((true, now.clone()));
        now
    }

    fn window(&mut self, condition: &str, steps: usize) -> Vec<String> {
        (0..=steps).map(|age| self.back(condition.to_owned(), true, age)).collect()
    }

    fn value(&mut self, stream: &Stream) -> String {
        let operands: Vec<String> = stream.operands.iter().map(|operand| self.value(operand)).collect();
        match (stream.name.as_str(), &operands[..], stream.steps) {
            ("delay", [now], Some(steps)) => self.back(now.clone(), stream.is_condition, steps),
            ("delay", [now, first], Some(steps)) => {
                call("ite", [self.reached(steps), self.back(now.clone(), stream.is_condition, steps), first.clone()])
            }
            ("at", [now], Some(step)) => any([not(self.reached(step)), self.reached(step + 1), now.clone()]),
            ("responds", [cause, effect], Some(steps)) => {
                call("=>", [self.back(cause.clone(), true, steps), any(self.window(effect, steps))])
            }
            ("once", [now], Some(steps)) => any(self.window(now, steps)),
            ("held", [now], Some(steps)) => all(self.window(now, steps)),
            ("once", [now], None) => self.since("true", now),
            ("historically", [now], _) => not(self.since("true", &not(now.clone()))),
            ("since", [keep, trigger], _) => self.since(keep, trigger),
            ("rose", [now], _) => all([now.clone(), self.back(not(now.clone()), true, 1)]),
            ("fell", [now], _) => all([not(now.clone()), self.back(now.clone(), true, 1)]),
            _ => apply(stream, operands),
        }
    }
}

/// Whether no run ever fails, if Spacer can tell with a modest amount of work.
pub(super) fn spacer_proves(design: &Design) -> Option<bool> {
    let mut machine = Machine::default();
    let [passes, fails] = step(design, |conjuncts| {
        all(conjuncts.iter().map(|it| call("=>", [machine.reached(it.start()), machine.value(it)])).collect::<Vec<_>>())
    });
    machine.reached(1);
    let registers = || machine.registers.iter().enumerate();
    let sorts: Vec<&str> = registers().map(|(_, (is_condition, _))| sort(design, *is_condition)).collect();
    let state = |prefix: &str| call("reachable", (0..sorts.len()).map(|at| format!("{prefix}{at}")));
    let mut bound: String =
        wires().map(|(wire, is_condition)| format!("({wire} {})", sort(design, is_condition))).collect();
    bound.extend(sorts.iter().enumerate().map(|(at, sort)| format!("(r{at} {sort})(n{at} {sort})")));
    let starts = all(registers().filter(|(_, register)| register.0).map(|(at, _)| format!("(not r{at})")));
    let moves = all(registers().map(|(at, (_, next))| format!("(= n{at} {next})")));
    let clauses = [
        (starts, state("r")),
        (all([state("r"), passes, moves]), state("n")),
        (all([state("r"), fails]), "false".to_owned()),
    ];
    let mut script = format!("(declare-fun reachable ({}) Bool)", sorts.join(" "));
    script.extend(clauses.map(|(body, head)| format!("(assert (forall ({bound}) (=> {body} {head})))")));

    let solver = Solver::new_for_logic("HORN").unwrap();
    let mut params = Params::new();
    params.set_u32("rlimit", 1_000_000);
    solver.set_params(&params);
    solver.from_string(script.clone());
    assert_eq!(solver.get_assertions().len(), 3, "Z3 cannot read {script}");
    match solver.check() {
        SatResult::Unknown => None,
        found => Some(found == SatResult::Sat),
    }
}
