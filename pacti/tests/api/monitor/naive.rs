//! Random contracts over time on random logs, against the definitions of the functions.

use pacti::monitor::{CsvFormat, Event, Monitor, Reading};
use pacti::{Design, Options, Rational, Role};

/// The columns. Two are Boolean and two are numbers; a truth value is 0 or 1 here.
const WIRES: [&str; 4] = ["a", "b", "x", "y"];
type Log = Vec<[i64; 4]>;

struct Dice(u64);

impl Dice {
    fn roll(&mut self, count: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % count
    }

    fn log(&mut self) -> Log {
        (0..14).map(|_| [2, 2, 4, 4].map(|count| self.roll(count) as i64)).collect()
    }
}

/// A constraint. `form` is its text, in which `#` is `number` and `A`, `B` and `C` are the operands.
struct Tree {
    form: &'static str,
    number: usize,
    operands: Vec<Tree>,
}

/// Each form with the sorts of its operands: `c` for a condition and `n` for a number.
const CONDITIONS: [(&str, &str); 20] = [
    ("(A <= B)", "nn"),
    ("(A < B)", "nn"),
    ("(A = B)", "nn"),
    ("(A != B)", "nn"),
    ("(A = B)", "cc"),
    ("(not A)", "c"),
    ("(A or B)", "cc"),
    ("(A => B)", "cc"),
    ("if(A, B, C)", "ccc"),
    ("delay(A, # + 1, B)", "cc"),
    ("prev(A, true)", "c"),
    ("at(#, A)", "c"),
    ("once(A)", "c"),
    ("once(A, #)", "c"),
    ("historically(A)", "c"),
    ("held(A, #)", "c"),
    ("since(A, B)", "cc"),
    ("rose(A)", "c"),
    ("fell(A)", "c"),
    ("responds(A, B, #)", "cc"),
];
const NUMBERS: [(&str, &str); 8] = [
    ("(A + B)", "nn"),
    ("(A - #)", "n"),
    ("abs(A - 2)", "n"),
    ("min(A, B)", "nn"),
    ("max(A, #)", "n"),
    ("if(A, B, C)", "cnn"),
    ("delay(A, # + 1, B)", "nn"),
    ("prev(A, #)", "n"),
];

impl Tree {
    /// One of this `sort` over `wires`, which are a condition and a number, or two of each.
    fn random(dice: &mut Dice, sort: char, depth: usize, wires: &[&'static str]) -> Self {
        let number = dice.roll(4);
        if depth == 0 || dice.roll(6) == 0 {
            let of_sort = wires.split_at(wires.len() / 2);
            let names = if sort == 'c' { of_sort.0 } else { of_sort.1 };
            return Self { form: names[dice.roll(names.len())], number, operands: Vec::new() };
        }
        let forms: &[_] = if sort == 'c' { &CONDITIONS } else { &NUMBERS };
        let (form, sorts) = forms[dice.roll(forms.len())];
        Self { form, number, operands: sorts.chars().map(|sort| Self::random(dice, sort, depth - 1, wires)).collect() }
    }

    /// The same for a whole conjunct, which may have a look-back with no first value.
    fn conjunct(dice: &mut Dice, wires: &[&'static str]) -> Self {
        let operands = (0..2).map(|_| Self::random(dice, 'c', 2, wires)).collect();
        let form = ["(A or B)", "(A => B)", "(delay(A, # + 1) or B)"][dice.roll(3)];
        Self { form, number: dice.roll(3), operands }
    }

    /// Its text. If there are `definitions`, each operand is named by one.
    fn text(&self, definitions: &mut Option<Vec<String>>) -> String {
        let mut text = self.form.replace('#', &self.number.to_string());
        for (operand, letter) in self.operands.iter().zip(['A', 'B', 'C']) {
            let mut inner = operand.text(definitions);
            if let Some(definitions) = definitions {
                let name = format!("d{}", definitions.len());
                definitions.push(format!("{name} = '{inner}'"));
                inner = name;
            }
            text = text.replace(letter, &inner);
        }
        text
    }

    fn value(&self, log: &Log, now: usize) -> i64 {
        let n = self.number;
        let of = |operand: usize, step: usize| self.operands[operand].value(log, step);
        let holds = |operand: usize, step: usize| of(operand, step) == 1;
        let mut window = now.saturating_sub(n)..=now;
        match self.form {
            "(A <= B)" => (of(0, now) <= of(1, now)).into(),
            "(A < B)" => (of(0, now) < of(1, now)).into(),
            "(A = B)" => (of(0, now) == of(1, now)).into(),
            "(A != B)" => (of(0, now) != of(1, now)).into(),
            "(not A)" => 1 - of(0, now),
            "(A or B)" => (holds(0, now) || holds(1, now)).into(),
            "(A => B)" => (!holds(0, now) || holds(1, now)).into(),
            "(delay(A, # + 1) or B)" => (now <= n || holds(0, now - n - 1) || holds(1, now)).into(),
            "if(A, B, C)" => of(if holds(0, now) { 1 } else { 2 }, now),
            "delay(A, # + 1, B)" => now.checked_sub(n + 1).map_or_else(|| of(1, now), |then| of(0, then)),
            "prev(A, true)" => now.checked_sub(1).map_or(1, |then| of(0, then)),
            "prev(A, #)" => now.checked_sub(1).map_or(n as i64, |then| of(0, then)),
            "at(#, A)" => (now != n || holds(0, now)).into(),
            "once(A)" => (0..=now).any(|step| holds(0, step)).into(),
            "once(A, #)" => window.any(|step| holds(0, step)).into(),
            "historically(A)" => (0..=now).all(|step| holds(0, step)).into(),
            "held(A, #)" => (now >= n && window.all(|step| holds(0, step))).into(),
            "since(A, B)" => (0..=now).any(|then| holds(1, then) && (then + 1..=now).all(|step| holds(0, step))).into(),
            "rose(A)" => (now > 0 && holds(0, now) && !holds(0, now - 1)).into(),
            "fell(A)" => (now > 0 && !holds(0, now) && holds(0, now - 1)).into(),
            "responds(A, B, #)" => (now < n || !holds(0, now - n) || window.any(|step| holds(1, step))).into(),
            "(A + B)" => of(0, now) + of(1, now),
            "(A - #)" => of(0, now) - n as i64,
            "abs(A - 2)" => (of(0, now) - 2).abs(),
            "min(A, B)" => of(0, now).min(of(1, now)),
            "max(A, #)" => of(0, now).max(n as i64),
            wire => log[now][WIRES.iter().position(|name| *name == wire).unwrap()],
        }
    }

    /// How many steps it looks back. A hundred is more than any log here has.
    fn reach(&self) -> usize {
        let of = |operand: usize| self.operands[operand].reach();
        let furthest = (0..self.operands.len()).map(of).max().unwrap_or(0);
        match self.form {
            "delay(A, # + 1, B)" | "(delay(A, # + 1) or B)" => (of(0) + self.number + 1).max(of(1)),
            "prev(A, true)" | "prev(A, #)" | "rose(A)" | "fell(A)" => furthest + 1,
            "once(A, #)" | "held(A, #)" | "responds(A, B, #)" => furthest + self.number,
            "once(A)" | "historically(A)" | "since(A, B)" => 100,
            _ => furthest,
        }
    }
}

/// A contract from `a` and `x` to `b` and `y`.
struct Case {
    assumption: Option<Tree>,
    guarantee: Tree,
}

/// What is said of one row: the role of a broken term if there is one, and whether it passes.
type Verdict = (Option<Role>, bool);

impl Case {
    fn random(dice: &mut Dice) -> Self {
        let assumption = (dice.roll(2) == 0).then(|| Tree::conjunct(dice, &["a", "x"]));
        Self { assumption, guarantee: Tree::conjunct(dice, &WIRES) }
    }

    fn text(&self, name: &str, is_defined: bool) -> String {
        let mut definitions = is_defined.then(Vec::new);
        let assumption = self.assumption.iter().map(|tree| format!("'{}'", tree.text(&mut definitions)));
        let assumption: String = assumption.collect();
        let guarantee = self.guarantee.text(&mut definitions);
        // With this it is over time, whatever was drawn.
        let definitions = [definitions.unwrap_or_default(), vec!["last = 'prev(x, 0)'".to_owned()]].concat().join(", ");
        format!(
            "[contract.{name}]\ninputs = ['a', 'x']\noutputs = ['b', 'y']\nsorts = {{ a = 'bool', b = 'bool' }}\n\
             define = {{ {definitions} }}\nassume = [{assumption}]\nguarantee = ['{guarantee}']\n"
        )
    }

    fn monitor(&self, is_defined: bool) -> Monitor {
        let options = Options::default();
        let design = Design::parse(&self.text("c", is_defined), "c.toml").unwrap();
        Monitor::new(design.contract("c", &options).unwrap(), &options).unwrap()
    }

    fn expected(&self, log: &Log, now: usize) -> Verdict {
        let is_assumed = |step| self.assumption.as_ref().is_none_or(|tree| tree.value(log, step) == 1);
        let is_owed = (now.saturating_sub(self.guarantee.reach())..=now).all(is_assumed);
        match is_assumed(now) {
            false => (Some(Role::Assumption), false),
            true if is_owed && self.guarantee.value(log, now) == 0 => (Some(Role::Guarantee), false),
            true => (None, true),
        }
    }
}

/// The verdict on each row of `log`, whose cell at `gap`, a step and a column, is left empty.
fn verdicts(monitor: &Monitor, log: &Log, gap: Option<[usize; 2]>) -> Vec<Verdict> {
    let mut watch = monitor.watch(&WIRES).unwrap();
    let judged = |(step, row): (usize, &[i64; 4])| {
        let cell = |column: usize| Reading::from((gap != Some([step, column])).then_some(row[column]));
        let passes = watch.push((0..4).map(cell)).unwrap();
        let role = |event| if let Event::Breach(breach) = event { Some(breach.term.role) } else { None };
        (watch.events().find_map(role), passes)
    };
    log.iter().enumerate().map(judged).collect()
}

#[test]
fn each_row_is_judged_as_the_definitions_say_with_or_without_names_for_subformulas() {
    let mut counts = [0; 3];
    for seed in 0..600 {
        let mut dice = Dice(seed);
        let case = Case::random(&mut dice);
        let log = dice.log();
        let expected: Vec<Verdict> = (0..log.len()).map(|now| case.expected(&log, now)).collect();
        for is_defined in [false, true] {
            let found = verdicts(&case.monitor(is_defined), &log, None);
            assert_eq!(found, expected, "{}{log:?}", case.text("c", is_defined));
        }
        expected.iter().for_each(|(role, _)| counts[role.map_or(2, |role| role as usize)] += 1);
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

#[test]
fn a_gap_gives_no_false_verdict_and_is_forgotten_once_nothing_looks_back_to_it() {
    let mut open_later = 0;
    for seed in 1000..1600 {
        let mut dice = Dice(seed);
        let case = Case::random(&mut dice);
        let mut log = dice.log();
        let gap @ [step, column] = [dice.roll(6), dice.roll(4)];
        let found = verdicts(&case.monitor(seed % 2 == 0), &log, Some(gap));
        let reach = case.guarantee.reach() + case.assumption.as_ref().map_or(0, Tree::reach);
        for value in 0..[2, 2, 4, 4][column] {
            log[step][column] = value;
            for (now, &verdict) in found.iter().enumerate() {
                let may_be_open = (step..=step + reach).contains(&now);
                let is_open = may_be_open && verdict == (None, false);
                assert!(
                    is_open || verdict == case.expected(&log, now),
                    "{}{log:?} {gap:?} {now}",
                    case.text("c", false)
                );
                open_later += usize::from(is_open && now > step);
            }
        }
    }
    assert!(open_later > 100, "{open_later}");
}

#[test]
fn a_tolerance_only_makes_a_guarantee_easier_to_meet() {
    let mut eased = 0;
    for seed in 2000..2400 {
        let mut dice = Dice(seed);
        let case = Case { assumption: None, guarantee: Tree::conjunct(&mut dice, &WIRES) };
        let log = dice.log();
        let monitor = case.monitor(seed % 2 == 0).with_tolerance(Rational::ONE).unwrap();
        for (now, (_, passes)) in verdicts(&monitor, &log, None).into_iter().enumerate() {
            let (_, passes_exactly) = case.expected(&log, now);
            assert!(passes || !passes_exactly, "{}{log:?} {now}", case.text("c", false));
            eased += usize::from(passes && !passes_exactly);
        }
    }
    assert!(eased > 30, "{eased}");
}

#[test]
fn a_trace_that_check_gives_first_fails_in_its_last_row_and_on_the_cited_term() {
    let options = Options::default();
    let mut lengths = Vec::new();
    for seed in 3000..3060 {
        let mut dice = Dice(seed);
        let [part, specification] = ["part", "spec"].map(|name| Case::random(&mut dice).text(name, seed % 2 == 0));
        let text = format!("{part}{specification}[system.top]\nrefines = 'spec'\nparts = {{ part = 'part' }}\n");
        let design = Design::parse(&text, "d.toml").unwrap();
        let system = design.system("top").unwrap();
        let verdict = system.verify(&design.contract("spec", &options).unwrap(), &options).unwrap();
        let Some(violation) = verdict.violation else { continue };

        let csv = violation.trace_to_csv().unwrap();
        let monitor = Monitor::new(system, &options).unwrap();
        let mut log = monitor.read_csv(csv.as_bytes(), "trace", &CsvFormat::default()).unwrap();
        for step in 1..=violation.trace.len() {
            assert_eq!(log.next_row().unwrap(), Some(step < violation.trace.len()), "{text}{csv}");
        }
        let cited = |term: &pacti::Citation| (term.part.clone(), term.role, term.term.to_string());
        let is_cited = |event| matches!(event, Event::Breach(breach) if cited(&breach.term) == cited(&violation.term));
        assert!(log.events().any(is_cited), "{text}{csv}");
        lengths.push(violation.trace.len());
    }
    assert!(lengths.iter().filter(|&&steps| steps > 1).count() > 10, "{lengths:?}");
}
