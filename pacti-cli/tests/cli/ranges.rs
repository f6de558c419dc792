use insta::assert_snapshot;

use crate::scratch::{AMPLIFIERS, Scratch, contract};

fn plant() -> Scratch {
    let contracts = [
        contract("open", "i", "o; free; held", "0 < i <= 1", "3*o < i; held = 2"),
        contract("mix", "a; b", "value", "a >= 0; b >= 0; 6*a + 4*b <= 24; a + 2*b <= 6", "value = 5*a + 4*b"),
        contract("odd", "a; b", "", "2*a - 2*b = 1", ""),
    ];
    Scratch::with("p.toml", contracts.concat()).and("d.toml", AMPLIFIERS)
}

#[test]
fn bounds() {
    assert_snapshot!(plant().transcript(&[
        "bounds p.toml:open",
        "bounds p.toml:open i o --format json",
        "bounds d.toml:chain y 'y - x' --at x=1/4",
        "bounds p.toml:open --at i=2",
        "bounds p.toml:open --at I=1",
        "bounds p.toml:open 'i + oo'",
        "bounds p.toml",
    ]));
}

#[test]
fn optimize() {
    assert_snapshot!(plant().transcript(&[
        "optimize p.toml:mix --max value",
        "optimize p.toml:mix --min -value --at b=0 --format json",
        "optimize p.toml:open --max o",
        "optimize p.toml:open --min o",
        "optimize p.toml:open --min o --format json",
        "optimize p.toml:mix --max value --integer a,b",
        "optimize p.toml:open --min i --integer i",
        "optimize p.toml:odd --max a --integer a,b",
    ]));
}

#[cfg(any(feature = "microlp", feature = "cbc"))]
#[test]
fn a_point_that_is_not_proved_optimal_says_so() {
    assert_snapshot!(plant().transcript(&[
        "optimize p.toml:mix --max value --integer a,b --max-choices 1",
        "optimize p.toml:mix --max value --integer a,b --max-choices 1 --format json",
    ]));
}
