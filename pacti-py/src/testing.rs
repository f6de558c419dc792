//! Testing a Python function against a contract or a system.

use std::collections::BTreeMap;
use std::sync::Arc;

use pacti::monitor::Reading;
use pacti::testing::Tester;
use pacti::{Behaviour, Error, Item, Sort, ToJson, Var};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::arguments::{Natural, Pairs, Settings, extract};
use crate::observe::Subject;
use crate::run::{Caller, run_with_caller};
use crate::values::{Given, Values, texts};

/// Which inputs are tried, and how exact an answer must be.
pub(crate) struct Plan {
    cases: u64,
    seed: u64,
    steps: Option<Natural>,
    tolerance: Given,
    replay: Option<Replay>,
}

// A derived conversion would hide the cause of a refusal behind the name of a field.
extract!(Plan, |object| {
    let (Natural(cases), Natural(seed), steps, tolerance, replay) = object.extract()?;
    Ok(Self { cases, seed, steps, tolerance, replay })
});

enum Replay {
    Sequence(Vec<Values>),
    Input(Values),
}

extract!(Replay, |object| match object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
    true => object.extract().map(Self::Sequence),
    false => object.extract().map(Self::Input),
});

impl Plan {
    fn apply(self, tester: Tester) -> Result<Tester, Error> {
        let Self { cases, seed, steps, tolerance, replay } = self;
        let tester = tester.with_cases(cases).with_seed(seed);
        let mut tester = match &tolerance {
            Given::Text(text) => tester.with_written_tolerance(text)?,
            plain => tester.with_tolerance(plain.number_of(&Var::new("tolerance")).map_err(Error::invalid)?)?,
        };
        if let Some(Natural(steps)) = steps {
            tester = tester.with_steps(steps)?;
        }
        let read = |given: &Values| given.of(tester.inputs().iter());
        match replay {
            None => Ok(tester),
            Some(Replay::Input(given)) => {
                let input = read(&given)?;
                tester.with_replay(input)
            }
            Some(Replay::Sequence(given)) => {
                let sequence = given.iter().map(read).collect::<Result<Vec<_>, _>>()?;
                tester.with_replay_of_sequence(&sequence)
            }
        }
    }
}

/// What a function did with one input.
#[derive(FromPyObject)]
enum Reply {
    /// The words for the exception that it raised.
    Raised(String),
    Outputs(Pairs),
}

/// The `Harness` of `pacti._testing`, which holds the function.
struct Harness<'a> {
    object: Arc<Py<PyAny>>,
    caller: &'a Caller,
}

impl Harness<'_> {
    /// Tells it the unit of each input that has one, and which are whole numbers.
    fn declare(&self, tester: &Tester) {
        let inputs = tester.inputs().iter();
        let units: BTreeMap<String, String> =
            inputs.clone().filter_map(|input| Some((input.to_string(), input.unit()?.to_string()))).collect();
        let whole: Vec<String> = inputs.filter(|input| input.sort() == Sort::Int).map(ToString::to_string).collect();
        let object = Arc::clone(&self.object);
        self.caller.ask(move |py| object.call_method1(py, "declare", (units, whole)).map(drop));
    }

    fn call(&self, input: &Behaviour, is_first: bool) -> Result<Vec<(String, Reading)>, String> {
        let input = texts(input);
        let object = Arc::clone(&self.object);
        match self.caller.ask(move |py| object.call_method1(py, "call", (input, is_first))?.bind(py).extract()) {
            Some(Reply::Outputs(outputs)) => {
                Ok(outputs.into_iter().map(|(name, text)| (name, Reading::parse(&text))).collect())
            }
            Some(Reply::Raised(words)) => Err(words),
            // The test ends at its next look at the budget, and its caller gets the exception in place of a report.
            None => Err("it was interrupted".to_owned()),
        }
    }
}

/// The report as JSON and in words, and how many cases would try every threshold.
/// `can_restart` says whether `harness` can make its function afresh.
#[pyfunction]
pub(crate) fn test(
    py: Python,
    subject: Subject,
    harness: Py<PyAny>,
    can_restart: bool,
    plan: Plan,
    settings: Option<Settings>,
) -> PyResult<(String, String, u64)> {
    let subject: Item = subject.item()?;
    run_with_caller(py, settings, move |options, caller| {
        let tester = plan.apply(Tester::new(subject, options)?)?;
        if tester.steps().is_some() && !can_restart {
            return Err(Error::invalid(
                "a test over time starts its component afresh for each sequence, \
                 so give `make=` a class or a function that makes the component",
            ));
        }
        let harness = &Harness { object: harness.into(), caller };
        harness.declare(&tester);
        let report = tester.run_afresh(|| {
            let mut is_first = true;
            move |input: &Behaviour| harness.call(input, std::mem::take(&mut is_first))
        })?;
        Ok((report.to_json(), report.to_string(), tester.sampler().cases_for_thresholds()))
    })
}
