//! A whole theory in two small files: truth tables over Boolean variables. See `docs/adding-a-theory.md`.

mod table;
#[cfg(test)]
mod tests;
mod theory;

use std::error::Error;

use pacti_core::syntax::Scope;
use pacti_core::{Budget, Contract, Sort, Theory, Var};
use theory::Tables;

fn contract(inputs: &[&str], output: &str, assume: &str, guarantee: &str) -> Result<Contract<Tables>, Box<dyn Error>> {
    let inputs: Vec<Var> = inputs.iter().map(|name| Var::with_sort(name, Sort::Bool)).collect();
    let outputs = vec![Var::with_sort(output, Sort::Bool)];
    let scope = Scope::new(inputs.iter().chain(&outputs));
    let mut assumptions = Vec::new();
    let mut guarantees = Vec::new();
    Tables::parse(assume, &scope, &mut assumptions)?;
    Tables::parse(guarantee, &scope, &mut guarantees)?;
    Ok(Contract::new(inputs, outputs, assumptions, guarantees)?)
}

/// A switch that powers a heater, which must not be powered while its tank is dry.
fn heater() -> Result<Contract<Tables>, Box<dyn Error>> {
    let switch = contract(&["pressed"], "power", "true", "power = pressed")?;
    let element = contract(&["power", "dry"], "hot", "not (power and dry)", "hot = power")?;
    Ok(switch.compose(&element, &[], &Budget::default())?.into_contract())
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{}", heater()?);
    Ok(())
}
