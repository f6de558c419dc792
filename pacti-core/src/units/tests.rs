use super::{Quantity, Unit, Units};
use crate::Rational;

fn unit(text: &str) -> Unit {
    text.parse().unwrap()
}

fn converted(value: &str, from: &str, to: &str) -> Option<String> {
    Some(unit(from).conversion_to(&unit(to))?.apply(&value.parse().unwrap()).to_string())
}

#[test]
fn factors_are_exact() {
    for (value, from, to, expected) in [
        ("3300", "mV", "V", "3.3"),
        ("1", "µA", "uA", "1"),
        ("2", "kΩ", "V/mA", "2"),
        ("1", "mAh", "C", "3.6"),
        ("1", "KiB", "bit", "8192"),
        ("1", "min", "ms", "60000"),
        ("1", "in", "mm", "25.4"),
        ("60", "rpm", "deg/s", "360"),
        ("1", "L", "cm³", "1000"),
        ("100", "degC", "°F", "212"),
        ("-273.15", "degC", "K", "0"),
        ("1", "degC/W", "K/W", "1"),
        ("0", "dBW", "dBm", "30"),
        ("1", "%", "ppm", "10000"),
    ] {
        assert_eq!(converted(value, from, to).as_deref(), Some(expected), "{value} {from} in {to}");
    }
}

#[test]
fn what_needs_pi_or_a_logarithm_does_not_convert() {
    for (from, to) in [("deg", "rad"), ("rpm", "Hz"), ("rad/s", "Hz"), ("dB", "1"), ("dBm", "dB"), ("dBm", "mW")] {
        assert_eq!(converted("1", from, to), None, "{from} to {to}");
    }
}

#[test]
fn a_unit_prints_as_it_reads() {
    for (typed, printed) in [("N m", "N*m"), ("J/kg/K", "J/(kg*K)"), ("s^-1", "1/s"), ("m·s⁻²", "m/s^2"), ("V/V", "1")]
    {
        assert_eq!(unit(typed).to_string(), printed);
        assert_eq!(unit(printed), unit(typed));
    }
    assert_eq!(unit("degC/W").times(&unit("W")).to_string(), "K");
    assert_eq!(unit("V").times(&unit("mA")).simplified().to_string(), "mW");
}

#[test]
fn bad_units_say_why() {
    for (typed, cause) in [
        ("KB", "did you mean `kB`?"),
        ("Mhz", "did you mean `MHz`?"),
        ("mB", "no unit is named"),
        ("W/m*K", "ambiguous"),
        ("dBm/Hz", "logarithm"),
        ("(m^99)^99", "at most 99"),
        ("m^", "is no unit"),
        ("", "is no unit"),
    ] {
        let message = typed.parse::<Unit>().unwrap_err().to_string();
        assert!(message.contains(cause), "{typed}: {message}");
    }
}

#[test]
fn a_files_own_symbol_carries_its_definition() {
    let mut own = Units::default();
    let size = Quantity { number: "9.80665".parse().unwrap(), unit: unit("m/s^2") };
    own.define("g0", &size).unwrap();
    assert_eq!(Unit::parse("g0*s", &own).unwrap().definitions(), [("g0", "9.80665 [m/s^2]")]);
    assert!(own.define("g0", &Quantity { number: Rational::ONE, ..size.clone() }).is_err());
    assert!(own.define("V", &size).is_err());
}
