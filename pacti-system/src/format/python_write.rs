//! Writing files that Python Pacti 0.3.1 reads back.

use pacti_core::syntax::{Comparison, Scope};
use pacti_core::{Budget, Failure, Rational, Sort, Theory, Var};

use super::write::Item;
use crate::place::Text;
use crate::{Error, ErrorKind};

pub(super) const PLAIN: &str = "PolyhedralIoContract";
pub(super) const COMPOUND: &str = "PolyhedralIoContractCompound";

/// A linear constraint: a sum of variables with coefficients, compared with a constant.
#[derive(Debug, Clone)]
pub struct Row {
    coefficients: Vec<(Var, Rational)>,
    comparison: Comparison,
    constant: Rational,
}

impl Row {
    /// The constraint that the sum over `coefficients` stands in `comparison` to `constant`.
    pub fn new(coefficients: Vec<(Var, Rational)>, comparison: Comparison, constant: Rational) -> Self {
        Self { coefficients, comparison, constant }
    }

    /// This in Python Pacti's syntax, or why it has no such form.
    fn write(&self) -> Result<String, String> {
        let sum = write_sum(self.coefficients.iter().map(|(var, coefficient)| (var.name(), coefficient)));
        let sign = match self.comparison {
            Comparison::AtMost => "<=",
            Comparison::Equal => "=",
            Comparison::AtLeast => ">=",
            Comparison::Less => "<",
            Comparison::Greater => ">",
            Comparison::Unequal => "!=",
        };
        let minus = if self.constant.is_negative() { "-" } else { "" };
        let text = format!("{sum} {sign} {minus}{}", write_magnitude(&self.constant));
        if matches!(self.comparison, Comparison::Less | Comparison::Greater | Comparison::Unequal) {
            return Err(format!("it has no strict inequalities, such as `{text}`"));
        }
        if let Some((var, _)) = self.coefficients.iter().find(|(var, _)| !is_python_name(var.name())) {
            return Err(format!("it cannot read the name `{var}`: use an ASCII letter, then letters, digits and `_`"));
        }
        if !self.coefficients.iter().map(|(_, number)| number).chain([&self.constant]).all(fits_floats) {
            return Err(format!("a number in `{text}` is beyond the range of its floats"));
        }
        Ok(text)
    }
}

/// A contract as Python Pacti holds one: its assumptions and its guarantees are each a union of
/// cases, and each case is a list of rows. A convex contract has one case of each.
#[derive(Debug, Clone)]
pub struct PythonContract {
    name: Text,
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    assumptions: Vec<Vec<Row>>,
    guarantees: Vec<Vec<Row>>,
}

impl PythonContract {
    /// An entry named `name`.
    pub fn new(
        name: &str,
        inputs: &[Var],
        outputs: &[Var],
        assumptions: Vec<Vec<Row>>,
        guarantees: Vec<Vec<Row>>,
    ) -> Self {
        Self { name: Text::new(name), inputs: inputs.to_vec(), outputs: outputs.to_vec(), assumptions, guarantees }
    }

    fn refusal(&self, cause: &str) -> Error {
        let message =
            format!("`{}` cannot be written for Python Pacti: {cause}; a `.toml` file can hold it", self.name);
        Error::new(ErrorKind::Invalid, message, None)
    }

    fn write_cases(&self, cases: &[Vec<Row>]) -> Result<Vec<Vec<String>>, Error> {
        if cases.is_empty() {
            return Err(self.refusal("it has no way to say `false`"));
        }
        let written = cases.iter().map(|case| case.iter().map(Row::write).collect());
        written.collect::<Result<_, String>>().map_err(|cause| self.refusal(&cause))
    }

    fn write<T: Theory>(&self, budget: &Budget) -> Result<Item, Error> {
        if let Some(port) = self.inputs.iter().chain(&self.outputs).find(|port| port.sort() != Sort::Real) {
            return Err(self.refusal(&format!("all its variables are real, and `{port}` is {}", port.sort())));
        }
        let assumptions = self.write_cases(&self.assumptions)?;
        let guarantees = self.write_cases(&self.guarantees)?;
        if let ([assumed], [guaranteed]) = (&assumptions[..], &guarantees[..]) {
            if !self.can_both_hold::<T>(assumed, guaranteed, budget)? {
                return Err(self.refusal("it refuses a convex contract that has no behaviour"));
            }
            return Ok(self.entry(PLAIN, Item::strings(assumed), Item::strings(guaranteed)));
        }
        for (position, first) in assumptions.iter().enumerate() {
            for second in &assumptions[position + 1..] {
                if self.can_both_hold::<T>(first, second, budget)? {
                    let cases = format!("`{}` and `{}`", first.join(" and "), second.join(" and "));
                    return Err(self.refusal(&format!("it refuses assumptions whose cases meet, as {cases} do")));
                }
            }
        }
        let nested = |cases: &[Vec<String>]| Item::List(cases.iter().map(Item::strings).collect());
        Ok(self.entry(COMPOUND, nested(&assumptions), nested(&guarantees)))
    }

    /// Whether some behaviour meets both cases, as they will be read from the file.
    fn can_both_hold<T: Theory>(&self, first: &[String], second: &[String], budget: &Budget) -> Result<bool, Error> {
        let scope = Scope::new(self.inputs.iter().chain(&self.outputs));
        let mut terms = Vec::new();
        for text in first.iter().chain(second) {
            T::parse(text, &scope, &mut terms).map_err(|error| Error::syntax(&Text::new(text), &error))?;
        }
        T::satisfiable(&terms, budget).map_err(|stop| Error::failed(&self.name, Failure::Undecided(stop), |_| None))
    }

    fn entry(&self, kind: &str, assumptions: Item, guarantees: Item) -> Item {
        let data = Item::table([
            ("input_vars", Item::strings(self.inputs.iter().map(Var::name))),
            ("output_vars", Item::strings(self.outputs.iter().map(Var::name))),
            ("assumptions", assumptions),
            ("guarantees", guarantees),
        ]);
        Item::table([("name", Item::string(self.name.as_str())), ("type", Item::string(kind)), ("data", data)])
    }
}

/// A file that Python Pacti 0.3.1 opens, with every number exact.
///
/// What it could not read back is refused: strict inequalities, names beyond ASCII, numbers beyond
/// floats, a contract with no behaviour, and cases of the assumptions that meet. `T` is any theory of
/// linear constraints, and decides the last two.
pub fn write_python<T: Theory>(contracts: &[PythonContract], budget: &Budget) -> Result<String, Error> {
    Ok(Item::List(contracts.iter().map(|contract| contract.write::<T>(budget)).collect::<Result<_, _>>()?).to_json())
}

/// A sum such as `x - 2.5*y + (1/3)*z`.
pub(super) fn write_sum<'a>(terms: impl Iterator<Item = (&'a str, &'a Rational)>) -> String {
    let mut sum = String::new();
    for (name, coefficient) in terms.filter(|(_, coefficient)| !coefficient.is_zero()) {
        sum += match (sum.is_empty(), coefficient.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        if coefficient.abs() != Rational::ONE {
            sum += &(write_magnitude(coefficient) + "*");
        }
        sum += name;
    }
    if sum.is_empty() { "0".to_owned() } else { sum }
}

fn write_magnitude(number: &Rational) -> String {
    let mut text = String::new();
    if number.abs().write_decimal(&mut text) { text } else { format!("({})", number.abs()) }
}

/// Whether Python Pacti's parser can read `name`. Its rule is narrower than ours.
pub fn is_python_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// Whether the number, and both halves of it if it is written as a fraction, are finite floats, and zero only if it is.
fn fits_floats(number: &Rational) -> bool {
    let halves_fit = || [number.numerator(), number.denominator()].iter().all(|half| half.to_f64().is_finite());
    number.is_zero() || (number.to_f64().is_normal() && (number.decimal_places().is_some() || halves_fit()))
}
