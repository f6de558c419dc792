//! An unknown as the design has it: with a unit, a present value and a range.

use std::ops::RangeInclusive;

use pacti_core::syntax::{Comparison, Constant, Expr, Node};
use pacti_core::{Rational, Unit, Var, show_amount};
use pacti_system::{Catalogue, Design, Entry};

use super::Unknown;
use crate::model::Error;

#[derive(Debug, Clone)]
pub(super) struct Parameter {
    /// It has the name that was given, and the parameter's unit.
    pub(super) var: Var,
    /// The value that the design has, or if the design is refused with that, one that it takes.
    pub(super) present: Rational,
    pub(super) low: Option<Rational>,
    pub(super) high: Option<Rational>,
    pub(super) is_whole: bool,
    pub(super) catalogue: Option<Catalogue>,
}

/// A number as it was written.
struct Amount {
    number: Rational,
    unit: Option<Unit>,
}

impl Amount {
    fn of(value: Constant) -> Option<Self> {
        match value {
            Constant::Number(number) => Some(Self { number, unit: None }),
            Constant::Quantity(quantity) => Some(Self { number: quantity.number, unit: Some(quantity.unit) }),
            _ => None,
        }
    }
}

impl Parameter {
    /// `unknown` in `system`. It is whole only if it was declared so, since to find that out takes all the others.
    pub(super) fn new(unknown: &Unknown, design: &Design, system: &Entry) -> Result<Self, Error> {
        let name = unknown.name.as_str();
        // An override knows which names there are, and has the words for one that is not among them.
        design.clone().set(name, 0)?;
        let present = match design.value_of(system, name) {
            Some(Constant::List(_)) => {
                return Err(Error::invalid(format!("`{name}` is a list; solve for its items, as in `{name}[1]`")));
            }
            value => value.and_then(Amount::of).unwrap_or(Amount { number: Rational::ZERO, unit: None }),
        };
        let end = |text: &Option<String>| text.as_deref().map(|text| range_end(design, system, text)).transpose();
        let ends = [end(&unknown.low)?, end(&unknown.high)?];

        let unit_of_range = ends.iter().flatten().find_map(|end| end.unit.clone());
        // A plain zero fits any unit, so then it is the range that tells.
        let unit = present.unit.or_else(|| unit_of_range.clone().filter(|_| present.number.is_zero()));
        let var = unit.map_or_else(|| Var::new(name), |unit| Var::new(name).with_unit(unit));
        let converted = |end: Amount| match end.unit.as_ref().or(unit_of_range.as_ref()) {
            None => Ok(end.number),
            Some(from) => match from.conversion_to(var.unit().unwrap_or(&Unit::one())) {
                Some(conversion) => Ok(conversion.apply(&end.number)),
                None => Err(Error::invalid(format!("`{name}` is {}, but its range is in {from}", var.kind()))),
            },
        };
        let [low, high] = ends.map(|end| end.map(converted).transpose());
        let parameter = Self {
            low: low?,
            high: high?,
            var,
            present: present.number,
            is_whole: unknown.is_whole,
            catalogue: design.catalogue_of(system, name),
        };
        match (&parameter.low, &parameter.high) {
            (Some(low), Some(high)) if low > high => {
                Err(Error::invalid(format!("the range of `{name}` runs backwards; write the lower end first")))
            }
            _ => Ok(parameter),
        }
    }

    /// A value that stands in for the present one where the design is refused with that.
    pub(super) fn first_value(&self) -> Rational {
        let first_row = self.catalogue.as_ref().map(|_| Rational::ONE);
        self.low.clone().or(first_row).unwrap_or_else(|| self.present.clone())
    }

    /// The whole values in its range.
    pub(super) fn whole_values(&self) -> Result<RangeInclusive<i64>, Error> {
        let name = &self.var;
        let rows = self.catalogue.as_ref().map(|catalogue| Rational::from(catalogue.len as i64));
        let low = self.low.clone().or_else(|| rows.as_ref().map(|_| Rational::ONE));
        let (Some(low), Some(high)) = (low, self.high.clone().or(rows)) else {
            return Err(Error::invalid(format!(
                "`{name}` is whole, so each of its values is tried; give its range two ends, as in `{name}=1..8`"
            )));
        };
        match (low.ceil().to_i64(), high.floor().to_i64()) {
            (Some(first), Some(last)) if first <= last => Ok(first..=last),
            (Some(_), Some(_)) => Err(Error::invalid(format!("`{name}` is whole, and its range has no whole value"))),
            _ => Err(Error::invalid(format!("`{name}` is whole, and the ends of its range are too large"))),
        }
    }

    /// The constraints that keep it within its range.
    pub(super) fn range(&self) -> impl Iterator<Item = Expr> {
        let low = self.low.iter().map(|low| self.compared(Comparison::AtLeast, low));
        low.chain(self.high.iter().map(|high| self.compared(Comparison::AtMost, high)))
    }

    pub(super) fn is_in_range(&self, value: &Rational) -> bool {
        self.low.as_ref().is_none_or(|low| low <= value) && self.high.as_ref().is_none_or(|high| value <= high)
    }

    /// The condition that it is from `first` to `last`.
    pub(super) fn between(&self, first: &Rational, last: &Rational) -> Expr {
        if first == last {
            return self.compared(Comparison::Equal, first);
        }
        let itself = Node::Var(self.var.clone()).into();
        let from_first = Expr::compare(Node::Number(first.clone()).into(), Comparison::AtMost, itself);
        Expr::all([from_first, self.compared(Comparison::AtMost, last)])
    }

    fn compared(&self, comparison: Comparison, value: &Rational) -> Expr {
        Expr::compare(Node::Var(self.var.clone()).into(), comparison, Node::Number(value.clone()).into())
    }

    /// `value` with its unit, for a person or else exactly.
    pub(super) fn amount(&self, value: &Rational, exact: bool) -> String {
        show_amount(value, self.var.unit(), exact)
    }

    /// What its table calls the row that `value` picks.
    pub(super) fn row(&self, value: &Rational) -> Option<&str> {
        let row = value.is_integer().then(|| value.numerator().to_i64()).flatten()?;
        self.catalogue.as_ref()?.label(usize::try_from(row).ok()?)
    }
}

fn range_end(design: &Design, system: &Entry, text: &str) -> Result<Amount, Error> {
    let value = design.evaluate_in(system, text, &[]).map_err(|error| Error::syntax(text, &error))?;
    Amount::of(value).ok_or_else(|| Error::invalid(format!("the end of a range is one value, and `{text}` is a list")))
}
