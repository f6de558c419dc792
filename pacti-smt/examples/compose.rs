//! Composes the contracts in SMT-LIB files, and prints the seconds that it took, whether the result is the
//! tightest, and then its terms. `benches/smt/run` uses it.

use std::time::Instant;

use pacti_core::theory::Notation;
use pacti_core::{Budget, Role};
use pacti_smt::smtlib::read_contract;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [first, second] = [1, 2].map(|position| std::env::args().nth(position).ok_or("usage: compose A.smt2 B.smt2"));
    let first = std::fs::read_to_string(first?)?;
    let second = std::fs::read_to_string(second?)?;
    let first = read_contract(&first)?;
    let second = read_contract(&second)?;
    let start = Instant::now();
    let both = first.compose(&second, &[], &Budget::default())?;
    println!("{}\n{}", start.elapsed().as_secs_f64(), both.is_tightest());
    for role in [Role::Assumption, Role::Guarantee] {
        both.contract().write(role, Notation::Exact).iter().for_each(|line| println!("{line}"));
    }
    Ok(())
}
