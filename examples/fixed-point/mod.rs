//! Overflow, error bounds and word lengths in fixed-point arithmetic.

#[cfg(test)]
mod tests;

use std::fmt::Write;

use pacti::plot::Plot;
use pacti::{Behaviour, Contract, Design, Error, Options, Part, Rational, System, Violation};

use crate::{Findings, Result, design, most};

/// The bounds on a signal's value and on its error.
fn bounds(contract: &Contract, signal: &str) -> Result<[Rational; 2]> {
    let bound = |suffix| most(contract, &format!("{signal}_{suffix}"), Behaviour::new());
    Ok([bound("a")?, bound("e")?])
}

/// Why the two adders cannot take sources that use all of their formats' range.
fn overflow() -> Result<Violation> {
    let mut design = design("fixed-point")?;
    design.set("x1", "2^2 - 2^-3")?.set("x2", "2^3 - 2^-2")?.set("x4", "2^3 - 2^-4")?;
    match design.system("sum")?.compose(&[], &Options::default()) {
        Err(Error::Unmet(why)) => Ok(*why),
        other => Err(format!("the overflow was not caught: {}", other?.contract).into()),
    }
}

/// The two adders with `bits` in x3: the contract of the whole, and whether they do what the goal wants of them.
fn sized(bits: u32) -> Result<(Contract, bool)> {
    let mut design = design("fixed-point")?;
    let options = Options::default();
    design.set("bits", bits)?;
    let verdict = design.system("adders")?.verify(&design.contract("wanted", &options)?, &options)?;
    Ok((design.contract("sum", &options)?, verdict.holds()))
}

/// `part` with its `port` joined to `signal`. Each is two variables: `_a` bounds the value, and `_e` the error.
fn join(part: Part, port: &str, signal: &str) -> Part {
    ["a", "e"].iter().fold(part, |part, suffix| part.wire(&format!("{port}_{suffix}"), format!("{signal}_{suffix}")))
}

/// A filter whose output `y` is the sum of independent samples, each times its weight. All signals have `bits` bits.
fn filter(design: &Design, weights: &[Rational], bits: u32) -> Result<Contract> {
    let part = |name, output: &str| join(Part::of(name).param("n", bits), "z", output);
    let mut system = System::new();
    let mut sum = "product0".to_owned();
    for (tap, weight) in weights.iter().enumerate() {
        let sample = format!("sample{tap}");
        let product = format!("product{tap}");
        system = system.part(&sample, part("source", &sample));
        system = system.part(&product, join(part("gain", &product), "x", &sample).param("ideal", weight));
        if tap > 0 {
            let next = if tap + 1 == weights.len() { "y".to_owned() } else { format!("sum{tap}") };
            system = system.part(&next, join(join(part("adder", &next), "x", &sum), "y", &product));
            sum = next;
        }
    }
    Ok(design.clone().define("filter", system)?.contract("filter", &Options::default())?)
}

const THREE_TAPS: [i64; 3] = [1, 3, 1];

/// A triangular window.
fn sixty_four_taps() -> Vec<i64> {
    (1..=32).chain((1..=32).rev()).collect()
}

/// Weights in these proportions that add up to one.
fn weights(shares: &[i64]) -> Vec<Rational> {
    shares.iter().map(|&share| Rational::new(share, shares.iter().sum::<i64>())).collect()
}

/// The largest error of such a filter, from every value of every sample and with no contract. The sums are
/// exact and the samples independent, so the taps' largest errors add up.
fn enumerated_error(shares: &[i64], bits: u32) -> Rational {
    let one = 1_i64 << bits;
    let total = shares.iter().sum::<i64>();
    let worst = |share: i64| {
        let stored = share * one / total;
        (0..one).map(|sample| share * sample - total * ((stored * sample) >> bits)).max().unwrap_or(0)
    };
    Rational::new(shares.iter().copied().map(worst).sum::<i64>(), total * one)
}

pub(crate) fn run() -> Result<Findings> {
    let design = design("fixed-point")?;
    let options = Options::default();
    let mut text = format!("With full-range sources, {}\n", Error::Unmet(overflow()?.into()));
    writeln!(text, "\nWith sources up to 2, 3.75 and 0.0625\n{}", design.contract("sum", &options)?)?;

    writeln!(text, "\nBits of x3  x5_e at most  meets x5_e <= 0.1")?;
    let mut plot = Plot::new("x5_a", "x5_e").with_title("The value and error of the sum, by the word length of x3");
    let mut fewest = None;
    for bits in 4..=9 {
        let (sum, meets) = sized(bits)?;
        let [_, error] = bounds(&sum, "x5")?;
        writeln!(text, "{bits:<10}  {:12}  {}", error.readable(), if meets { "yes" } else { "no" })?;
        // The picture stops at the first word length that is enough.
        if fewest.is_none() {
            plot = plot.with_contract(&sum.named(&format!("{bits} bits")));
            fewest = meets.then_some(bits);
        }
    }
    writeln!(text, "The fewest is {}.", fewest.ok_or("no word length meets the goal")?)?;

    for (shares, bits) in [(THREE_TAPS.to_vec(), 6), (sixty_four_taps(), 16)] {
        let [value, error] = bounds(&filter(&design, &weights(&shares), bits)?, "y")?;
        let fraction = format!("{}/{}", error.numerator(), error.denominator());
        writeln!(
            text,
            "\nA filter of {} taps and {bits} bits never overflows: y_a <= {}",
            shares.len(),
            value.readable()
        )?;
        writeln!(text, "error bound    {} = {fraction}", error.readable())?;
        writeln!(text, "by enumeration {}", enumerated_error(&shares, bits).readable())?;
    }
    let plot = plot.with_contract(&design.contract("goal", &options)?);
    let plot = plot.with_x_range(Rational::ZERO, 8.into()).with_y_range(Rational::ZERO, Rational::new(1, 2));
    Ok(Findings { text, svg: plot.figure(&options)?.to_svg() })
}
