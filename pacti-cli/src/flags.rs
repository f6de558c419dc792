//! The flags that several commands share.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pacti::{Behaviour, Budget, Error, FlatTerms, Options, Rational, Remark, Theory, Value, Var};

/// Which theory works, and for how long.
#[derive(clap::Args)]
#[command(next_help_heading = "Theory and limits")]
pub(crate) struct Solving {
    /// Work in this theory, and not in the simplest that can hold the input
    #[arg(long, value_parser = theory())]
    theory: Option<Theory>,

    /// Give up, as undecided, after this long: 30, 0.5, 250ms, 2m
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub(crate) timeout: Option<Duration>,

    /// The rows that one projection may add
    #[arg(long, value_name = "N", default_value_t = Budget::default().max_rows())]
    max_rows: usize,

    /// The alternatives that one search may try
    #[arg(long, value_name = "N", default_value_t = Budget::default().max_choices())]
    max_choices: usize,
}

impl Solving {
    fn budget(&self) -> Budget {
        Budget::default().with_max_rows(self.max_rows).with_max_choices(self.max_choices)
    }

    /// The budget for one command, whose time starts now.
    pub(crate) fn timed(&self) -> Budget {
        match self.timeout {
            Some(timeout) => self.budget().with_timeout(timeout),
            None => self.budget(),
        }
    }

    /// The options without the time limit.
    pub(crate) fn untimed(&self) -> Result<Options, Error> {
        if let Some(theory) = self.theory {
            theory.require()?;
        }
        Ok(Options::default().with_theory(self.theory).with_budget(self.budget()))
    }

    /// The options for one command, whose time starts now.
    pub(crate) fn options(&self) -> Result<Options, Error> {
        Ok(self.untimed()?.with_budget(self.timed()).with_implementability(true))
    }
}

/// Values at which variables are held.
#[derive(clap::Args)]
pub(crate) struct Fixed {
    /// Hold these variables at these values: x=0.25, 'v=3300 mV', mode=run
    #[arg(long, value_name = "V=N,...", value_delimiter = ',', value_parser = HeldAt::parse)]
    at: Vec<HeldAt>,
}

/// One `V=N` of `--at`.
#[derive(Clone)]
struct HeldAt {
    name: String,
    /// It is read once the variable is known, with its unit or its modes.
    value: String,
    /// As it was typed, since a warning may quote it.
    text: String,
}

impl HeldAt {
    fn parse(text: &str) -> Result<Self, String> {
        let (name, value) = assignment(text)?;
        Ok(Self { name, value, text: text.to_owned() })
    }

    fn read(&self, subjects: &[FlatTerms]) -> Result<(Var, Value), Error> {
        let plain = || fixed(&self.text).map_err(|cause| Error::invalid(format!("in `--at {}`: {cause}", self.text)));
        subjects.iter().find_map(|subject| subject.read_value(&self.name, &self.value)).unwrap_or_else(plain)
    }
}

impl Fixed {
    /// Fails if any variable is fixed, since the question is about runs.
    pub(crate) fn refuse_over_time(&self) -> Result<(), Error> {
        match self.at.is_empty() {
            true => Ok(()),
            false => Err(Error::invalid("--at fixes one step, and this is about runs; assume the value in the design")),
        }
    }

    /// The values, each in the first unit that its variable has in `subjects`.
    pub(crate) fn values(&self, subjects: &[FlatTerms]) -> Result<Behaviour, Error> {
        let values = self.at.iter().map(|held| held.read(subjects)).collect::<Result<Vec<_>, _>>()?;
        behaviour(&values, "--at")
    }

    /// The warnings of suspect text in the values.
    pub(crate) fn warnings(&self) -> Vec<Remark> {
        self.at.iter().flat_map(|held| Remark::of_text(&held.text)).collect()
    }
}

/// The values that `flag` gave.
pub(crate) fn behaviour(given: &[(Var, Value)], flag: &str) -> Result<Behaviour, Error> {
    let mut values = Behaviour::new();
    for (var, value) in given {
        if values.get(var).is_some_and(|earlier| earlier != value) {
            return Err(Error::invalid(format!("`{flag}` gives `{var}` two values")));
        }
        values.set(var.clone(), value.clone());
    }
    Ok(values)
}

/// The allowance for measured or rounded values.
#[derive(clap::Args)]
pub(crate) struct Tolerance {
    /// Let each comparison of real numbers be off by this much
    #[arg(long, value_name = "AMOUNT", default_value = "0", allow_hyphen_values = true)]
    tolerance: String,
}

impl Tolerance {
    /// It is read once the units of the wires are known.
    pub(crate) fn text(&self) -> &str {
        &self.tolerance
    }
}

/// A number, or a constant expression.
pub(crate) fn number(text: &str) -> Result<Rational, String> {
    pacti::evaluate(text).map_err(|error| error.to_string())
}

/// The name of a theory.
fn theory() -> impl TypedValueParser<Value = Theory> {
    PossibleValuesParser::new(Theory::ALL.iter().map(|theory| theory.name())).try_map(|name| name.parse::<Theory>())
}

/// A count of significant digits.
pub(crate) fn digits() -> impl TypedValueParser<Value = u32> {
    clap::value_parser!(u32).range(1..=1000)
}

/// `NAME=VALUE`.
pub(crate) fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, with a point in any decimal, as in x=1.5")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

/// `NAME=VALUE`, where the value is a number or a truth value.
pub(crate) fn fixed(text: &str) -> Result<(Var, Value), String> {
    let (name, value) = assignment(text)?;
    let value = match value.parse::<bool>() {
        Ok(truth) => truth.into(),
        Err(_) => number(&value)?.into(),
    };
    Ok((Var::new(&name), value))
}

/// A number of seconds, or a number and a unit of time.
pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    // `ms` must come before `s`, and the empty unit last.
    let units = [("ms", 0.001), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds =
        units.iter().find_map(|(unit, size)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * size));
    let duration =
        seconds.filter(|seconds| *seconds > 0.0).and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("write a time above zero, such as 30, 0.5, 250ms or 2m")
}

/// Names from a flag that takes `a,b` or `a, b`.
pub(crate) fn names(given: &[String]) -> Vec<&str> {
    given.iter().map(|name| name.trim()).filter(|name| !name.is_empty()).collect()
}
