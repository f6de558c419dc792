//! Whether a component's answer is right. An input and its answer are one row of a log.

use std::collections::BTreeSet;

use pacti_core::{Behaviour, Var};
use rustc_hash::FxHashMap;

use super::report::Fault;
use crate::model::{Error, list};
use crate::tools::monitor::{Event, Monitor, Reading, Unexercised, Watch};

pub(super) struct Judge<'a> {
    monitor: &'a Monitor,
    /// The variables that the monitor reads.
    wanted: FxHashMap<&'a str, &'a Var>,
    /// The columns of the last row, and the watch for them. It is costly to make, and answers seldom change their keys.
    last: Option<(Vec<String>, Watch)>,
    is_over_time: bool,
    /// The inner wires without which some term over time was left open.
    pub(super) unanswered: BTreeSet<Var>,
}

impl<'a> Judge<'a> {
    pub(super) fn new(monitor: &'a Monitor) -> Self {
        let wanted = monitor.wires_by_name();
        Self { monitor, wanted, last: None, is_over_time: monitor.is_over_time(), unanswered: BTreeSet::new() }
    }

    /// Takes the next answer as the first of a sequence.
    pub(super) fn restart(&mut self) {
        self.last.iter_mut().for_each(|(_, watch)| watch.restart());
    }

    /// What no sequence so far has put to the test.
    pub(super) fn unexercised(&self) -> Vec<Unexercised> {
        self.last.as_ref().and_then(|(_, watch)| watch.unexercised()).unwrap_or_default()
    }

    /// Whether the key `name` counts in an answer to `input`. An answer may echo its input, but cannot overrule it.
    fn is_output(&self, name: &str, input: &Behaviour) -> bool {
        self.wanted.contains_key(name) && input.get(&Var::new(name)).is_none()
    }

    /// The values that count in `outputs`, which is the answer to `input`.
    pub(super) fn output(&self, input: &Behaviour, outputs: &[(String, Reading)]) -> Behaviour {
        let counted = outputs.iter().filter(|(name, _)| self.is_output(name, input));
        let value = |(name, reading): &(String, Reading)| {
            let wire = self.wanted[name.as_str()];
            Some((wire.clone(), self.monitor.value_of(wire, reading)?))
        };
        counted.filter_map(value).collect()
    }

    /// What is wrong with `outputs` as the answer to `input`.
    pub(super) fn fault(
        &mut self,
        input: &Behaviour,
        mut outputs: Vec<(String, Reading)>,
    ) -> Result<Option<Fault>, Error> {
        let keys = list(outputs.iter().map(|(name, _)| name.as_str()));
        let output = self.output(input, &outputs);
        outputs.retain(|(name, _)| self.is_output(name, input));
        let given = input.iter().map(|(var, value)| (var.to_string(), Reading::of_value(var, value)));
        let (names, mut row): (Vec<String>, Vec<Reading>) = given.chain(outputs).unzip();

        let required = self.monitor.required().iter().map(Var::name);
        let missing = list(required.filter(|name| !names.iter().any(|own| own == name)));
        if !missing.is_empty() {
            let has = if keys.is_empty() { String::new() } else { format!("; it has {keys}") };
            return Ok(Some(Fault::Rubbish(format!("the answer lacks {missing}{has}"))));
        }

        let watch = match &mut self.last {
            Some((known, watch)) if *known == names => watch,
            // Another watch would not know the steps so far, so the first answer has settled the columns.
            Some((known, watch)) if self.is_over_time => {
                let cell = |name: &String| names.iter().position(|own| own == name).map(|at| row[at].clone()).into();
                row = known.iter().map(cell).collect();
                watch
            }
            last => &mut last.insert((names.clone(), self.monitor.watch(&names)?)).1,
        };
        watch.push(row)?;
        if let Some(reason) = watch.undecided() {
            return Err(Error::Undecided(reason.clone()));
        }
        let mut breaches = Vec::new();
        for event in watch.events() {
            match event {
                Event::Breach(breach) => breaches.push(*breach),
                // Something else is broken, so the answer is wrong whatever the solver would have said.
                Event::Gap(gap) if gap.is_undecided => {}
                Event::Gap(gap) if gap.is_open => self.unanswered.extend(gap.wire_to_log),
                // Not a value that is missing, but a term that has none.
                Event::Gap(gap) if !self.wanted.contains_key(gap.name.as_str()) => {
                    let message =
                        format!("`{}` {} when {input}, so the answer cannot be judged", gap.name, gap.problem);
                    return Err(Error::invalid(message).with_help("assume that the divisor is not zero".into()));
                }
                Event::Gap(gap) => return Ok(Some(Fault::Rubbish(format!("`{}` {}", gap.name, gap.problem)))),
            }
        }
        Ok((!breaches.is_empty()).then_some(Fault::Broke { output, breaches }))
    }
}
