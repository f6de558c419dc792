//! Text with units and modes.

use pacti::{Behaviour, Modes, Unit, Var};
use pacti_core::syntax::{Scope, SyntaxErrorKind, parse_constraint};

use crate::has_long_number;

/// Each number's name, and two units that its port may have.
const NUMBERS: [(&str, [&str; 2]); 7] = [
    ("x", ["1", "1"]),
    ("v", ["V", "mV"]),
    ("w", ["mV", "kV"]),
    ("i", ["mA", "A"]),
    ("a", ["degC", "degF"]),
    ("b", ["degF", "degC"]),
    ("p", ["dBm", "dBW"]),
];

/// The values of the numbers, in the first of their units, and of the two modes.
const CASES: [([i32; 7], [&str; 2]); 4] = [
    ([0, 0, 0, 0, 0, 32, 0], ["sleep", "sleep"]),
    ([2, 3, 3000, 120, 85, 185, 10], ["run", "sleep"]),
    ([1, -1, 500, 1, 20, 50, -3], ["idle", "run"]),
    ([-7, 5, -20, 1000, -40, 212, 30], ["run", "run"]),
];

/// A constraint means the same whichever units its ports have, and the same once it is printed and read again.
pub fn units(input: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(input) else { return false };
    let [first, second] = [0, 1].map(|choice| truths(text, choice));
    assert_eq!(first, second, "the units of the ports change the meaning");
    first.is_some()
}

/// Whether `text` holds in each case, if each port has its unit number `choice`. None if the text is refused.
fn truths(text: &str, choice: usize) -> Option<Vec<Option<bool>>> {
    let vars = ports(choice);
    let scope = Scope::new(&vars);
    let tree = parse_constraint(text, &scope)
        .inspect_err(|error| assert!(text.get(error.span()).is_some(), "the error points outside the text"))
        .ok()?;
    let behaviours = CASES.map(|case| behaviour(&vars, case));
    let truths = Vec::from(behaviours.each_ref().map(|behaviour| tree.holds(behaviour)));
    if has_long_number(&tree) {
        return Some(truths);
    }
    let printed = tree.to_text();
    match parse_constraint(&printed, &scope) {
        Ok(reread) => assert_eq!(truths, behaviours.map(|behaviour| reread.holds(&behaviour)), "as `{printed}`"),
        // Printing may add brackets, and so pass the limit on nesting.
        Err(error) => assert_eq!(error.kind(), SyntaxErrorKind::Limit, "`{printed}` does not read back: {error}"),
    }
    Some(truths)
}

/// The numbers, and then the variables with modes.
fn ports(choice: usize) -> Vec<Var> {
    let unit = |text: &str| text.parse::<Unit>().expect("this unit is built in");
    let modes = Modes::new(["sleep", "run", "idle"]).expect("these names differ");
    let numbers = NUMBERS.map(|(name, units)| Var::new(name).with_unit(unit(units[choice])));
    numbers.into_iter().chain(["mode", "other"].map(|name| Var::new(name).with_modes(modes.clone()))).collect()
}

fn behaviour(ports: &[Var], (numbers, modes): ([i32; 7], [&str; 2])) -> Behaviour {
    let quantity = |(number, (_, units)): (i32, (&str, [&str; 2]))| match units[0] {
        "1" => number.to_string(),
        unit => format!("{number} [{unit}]"),
    };
    let texts = numbers.into_iter().zip(NUMBERS).map(quantity).chain(modes.map(str::to_owned));
    let mut behaviour = Behaviour::new();
    for (port, text) in ports.iter().zip(texts) {
        behaviour.set(port.clone(), port.read(&text).expect("this value fits its port"));
    }
    behaviour
}
