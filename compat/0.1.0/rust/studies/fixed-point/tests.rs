use super::*;
use crate::v0_1_0::studies::tests::{assert_equivalent, assert_drawn, number};

#[test]
fn the_first_adder_overflows_and_the_witness_shows_it() {
    let why = overflow().unwrap();
    assert_eq!((why.term.part.as_str(), why.term.term.as_str()), ("adders.first", "x1_a + x2_a < 8"));
    let [x1, x2] = ["x1_a", "x2_a"].map(|name| why.behaviour.number(&name.into()).unwrap());
    assert!(*x1 <= number("3.875") && *x2 <= number("7.75") && x1 + x2 >= number("8"));
}

#[test]
fn bounded_sources_need_no_assumption() {
    let sum = design("fixed-point").unwrap().contract("sum", &Options::default()).unwrap();
    let expected = Contract::parse(&[], &["x5_a", "x5_e"], &[], &["x5_a <= 5.8125", "x5_e <= 0.1875"]).unwrap();
    assert_equivalent(&sum, &expected);
}

#[test]
fn six_bits_are_the_fewest() {
    for (bits, error, meets) in [
        (4, "0.4375", false),
        (5, "0.1875", false),
        (6, "0.0625", true),
        (7, "0.0625", true),
        (8, "0.09375", true),
        (9, "0.109375", false),
    ] {
        let (sum, verdict) = sized(bits).unwrap();
        assert_eq!((&bounds(&sum, "x5").unwrap()[1], verdict), (&number(error), meets), "{bits} bits");
    }
}

#[test]
fn the_three_tap_bound_is_just_above_the_worst_of_all_triples() {
    let whole = filter(&design("fixed-point").unwrap(), &weights(&THREE_TAPS), 6).unwrap();
    assert!(whole.assumptions().is_empty());
    assert_eq!(bounds(&whole, "y").unwrap(), ["1953/2048", "315/4096"].map(number));

    let error = |[i, j, k]: [i64; 3]| i + 3 * j + k - 5 * (12 * i / 64 + 38 * j / 64 + 12 * k / 64);
    let worst = (0..1 << 18).map(|triple| error([triple >> 12, triple >> 6 & 63, triple & 63])).max().unwrap();
    assert_eq!(Rational::new(worst, 5 * 64), number("0.06875"));
    assert_eq!(enumerated_error(&THREE_TAPS, 6), number("0.06875"));
}

#[test]
fn the_64_tap_bound_is_the_sum_of_its_taps_and_holds() {
    let shares = sixty_four_taps();
    let [value, error] = bounds(&filter(&design("fixed-point").unwrap(), &weights(&shares), 16).unwrap(), "y").unwrap();
    let stored = Rational::new(shares.iter().map(|share| (share << 16) / 1056).sum::<i64>(), 1 << 16);
    assert_eq!(value, &stored * number("1 - 2^-16"));
    assert_eq!(error, (number("1") - stored) * number("1 - 2^-16") + number("64*(2^-16 - 2^-32)"));
    assert!(enumerated_error(&shares, 16) <= error);
}

#[test]
fn the_picture_is_drawn() {
    assert_drawn(&run().unwrap());
}
