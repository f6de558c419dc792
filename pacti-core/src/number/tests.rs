//! Words against big integers, on both sides of every boundary between them.

use dashu_int::IBig;
use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};

use super::{Integer, NumberError, Rational};

fn samples() -> Vec<(Integer, IBig)> {
    let sizes = [0, 1, 31, 53, 62, 63, 64, 127, 128, 200].map(|bits| IBig::ONE << bits);
    let near = sizes.into_iter().flat_map(|size| [&size - 1, &size + 1, &size * 15, size]);
    let exact = |big: IBig| (big.to_string().parse::<Rational>().unwrap().numerator().clone(), big);
    near.flat_map(|big| [-big.clone(), big]).map(exact).collect()
}

#[test]
fn integers_agree_with_big_integers() {
    let samples = samples();
    // Equal values must have one representation, so results are compared with freshly read ones.
    let same = |ours: Integer, big: IBig| assert_eq!(Rational::from(ours), big.to_string().parse().unwrap());
    for ((a, big_a), (b, big_b)) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        same(a + b, big_a + big_b);
        same(a - b, big_a - big_b);
        same(Integer::combine(a, b, b, &-b), big_a * big_b - big_b * big_b);
        same(-a, -big_a);
        assert_eq!(a.cmp(b), big_a.cmp(big_b));
        assert_eq!(a.bits(), big_a.unsigned_abs().bit_len());
        if !b.is_zero() {
            same(a / b, big_a / big_b);
            same(a % b, big_a % big_b);
            same(a.gcd(b), big_a.gcd(big_b).into());
        }
    }
}

#[test]
fn fractions_stay_in_lowest_terms_and_read_back() {
    let integers: Vec<Integer> = samples().into_iter().step_by(7).map(|(integer, _)| integer).collect();
    let over = |a: &Integer| {
        integers
            .iter()
            .filter(|b| !b.is_zero())
            .step_by(2)
            .map(|b| Rational::new(a.clone(), b.clone()))
            .collect::<Vec<_>>()
    };
    let fractions: Vec<Rational> = integers.iter().flat_map(over).collect();
    for (x, y) in fractions.iter().flat_map(|x| fractions.iter().map(move |y| (x, y))) {
        let a = x.numerator();
        let b = x.denominator();
        let c = y.numerator();
        let d = y.denominator();
        assert_eq!(x + y, Rational::new(a * d + c * b, b * d));
        assert_eq!(x - y, Rational::new(a * d - c * b, b * d));
        assert_eq!(x * y, Rational::new(a * c, b * d));
        assert_eq!(x.cmp(y), (a * d).cmp(&(c * b)));
        for divisor in [&Integer::ONE, b] {
            assert_eq!(Rational::combine(c, x, a, y, divisor), Rational::new(c * a * (b + d), b * d * divisor));
        }
    }
    for x in &fractions {
        assert_eq!(x.to_string().parse().as_ref(), Ok(x));
    }
}

#[test]
fn decimals_convert_exactly() {
    for text in
        ["0.1", "-0.000125", "9007199254740993", "0.30000000000000004", "1e-300", "1.7976931348623157e308", "5e-324"]
    {
        assert_eq!(text.parse::<Rational>().unwrap().to_f64(), text.parse::<f64>().unwrap(), "{text}");
    }
    // These are fractions of two words, with more bits than a float has.
    for text in ["88.84821428571429", "-0.15502678571428574", "0.000000000000000003", "922337203685477580.7"] {
        assert_eq!(text.parse::<Rational>().unwrap().to_f64(), text.parse::<f64>().unwrap(), "{text}");
    }
    for places in 0..70 {
        let fifth = Rational::new(1, Integer::from(5).pow(places));
        assert_eq!(fifth.decimal_places(), Some(places));
        assert_eq!((fifth / Rational::from(3)).decimal_places(), None);
    }
    assert_eq!(Rational::from_f64(0.1), Some(Rational::new(1, 10)));
    assert_eq!(Rational::from_f64(f64::NAN), None);
    assert_eq!("1e999999999".parse::<Rational>(), Err(NumberError::ExponentTooLarge));
    assert_eq!("1/0".parse::<Rational>(), Err(NumberError::DivisionByZero));
}

#[test]
fn rounding_goes_the_way_that_is_asked() {
    let number = Rational::new(-2000, 3);
    let rounded =
        [number.round_down(2), number.round_up(2), number.round_nearest(4)].map(|rounded| rounded.to_string());
    assert_eq!(rounded, ["-670", "-660", "-666.7"]);
    assert_eq!(Rational::from(1000).round_up(1), Rational::from(1000));
    assert_eq!(Rational::from_decimal(1_234_567_890_123_456i64, -25).readable(), "≈1.23457e-10");
}
