//! Choosing a sensor for a NAND gate in a cell, and specifying the repressor that the gate lacks.

#[cfg(test)]
mod tests;

use std::fmt::Write;

use pacti::plot::Plot;
use pacti::{Behaviour, Contract, Design, Error, Options, Part, Rational};

use crate::{Findings, Result, design, least, most};

/// A row of `sensors.csv`.
struct Sensor {
    inducer: &'static str,
    start: Rational,
    k: Rational,
    leak: Rational,
    top: Rational,
}

/// The sign of the intercept in a sensor's linear mode.
#[derive(Clone, Copy)]
enum Line {
    Paper = -1,
    Corrected = 1,
}

impl Sensor {
    fn mode(&self, mode: &str, output: &str) -> Part {
        Part::of(mode).wire("u", self.inducer).wire("y", output)
    }

    fn off(&self, output: &str) -> Part {
        self.mode("off", output).param("start", &self.start).param("leak", &self.leak)
    }

    fn linear(&self, output: &str, line: Line) -> Part {
        let ends = [("start", &self.start), ("K", &self.k), ("leak", &self.leak), ("top", &self.top)];
        let part = self.mode("linear", output).param("sign", line as i32);
        ends.into_iter().fold(part, |part, (name, value)| part.param(name, value))
    }

    fn saturated(&self, output: &str) -> Part {
        self.mode("saturated", output).param("K", &self.k).param("top", &self.top)
    }
}

/// How far a candidate's gate lowers its output: by what factor, from idle to repressing.
struct FoldChange {
    /// With each inducer at 0.9 K, as in the paper, though the repressor's assumptions fail there.
    at_nine_tenths: Rational,
    /// At the best input that meets the assumptions.
    within_assumptions: Rational,
}

struct Study {
    design: Design,
    sensors: Vec<Sensor>,
    options: Options,
}

impl Study {
    fn new() -> Result<Self> {
        let mut sensors = Vec::new();
        for row in include_str!("sensors.csv").lines().skip(1) {
            let [inducer, start, k, leak, top] = row.split(',').collect::<Vec<_>>()[..] else {
                return Err(format!("`{row}` does not have five cells").into());
            };
            sensors.push(Sensor {
                inducer,
                start: start.parse()?,
                k: k.parse()?,
                leak: leak.parse()?,
                top: top.parse()?,
            });
        }
        Ok(Self { design: design("biology")?, sensors, options: Options::default() })
    }

    fn sensor(&self, inducer: &str) -> Result<&Sensor> {
        Ok(self.sensors.iter().find(|sensor| sensor.inducer == inducer).ok_or(format!("no sensor for {inducer}"))?)
    }

    fn candidates(&self) -> impl Iterator<Item = &Sensor> {
        self.sensors.iter().filter(|sensor| sensor.inducer != "aTc")
    }

    fn contracts(&self, parts: &[Part]) -> std::result::Result<Vec<Contract>, Error> {
        parts.iter().map(|part| self.design.instance(part, &self.options)).collect()
    }

    fn compose(&self, parts: &[Part]) -> std::result::Result<Contract, Error> {
        Ok(pacti::compose(&self.contracts(parts)?, &[], &self.options)?.contract)
    }

    /// The three modes as one contract.
    fn whole(&self, sensor: &Sensor, line: Line) -> Result<Contract> {
        let modes = self.contracts(&[sensor.off("y"), sensor.linear("y", line), sensor.saturated("y")])?;
        Ok(pacti::conjoin(&modes, &self.options)?.contract.named(sensor.inducer))
    }

    /// The gate with both inducers in their linear ranges, or why there is none.
    fn repressing(&self, second: &Sensor, line: Line) -> Result<std::result::Result<Contract, Error>> {
        let first = self.sensor("aTc")?;
        match self.compose(&[first.linear("dCas9", line), second.linear("xRFP", line), "repressing".into()]) {
            gate @ (Ok(_) | Err(Error::Conflict(_))) => Ok(gate),
            Err(error) => Err(error.into()),
        }
    }

    /// None if the sensor is rejected.
    fn fold_change(&self, second: &Sensor, line: Line) -> Result<Option<FoldChange>> {
        let first = self.sensor("aTc")?;
        let Ok(gate) = self.repressing(second, line)? else { return Ok(None) };
        let idle = self.compose(&[first.off("dCas9"), second.off("xRFP"), "idle".into()])?;
        let idle_output = least(&idle, "RFP", Behaviour::new())?;

        let inputs = gate.inputs();
        let outputs = gate.outputs();
        // The paper's point is outside the gate's assumptions, so its figure comes from the guarantees alone.
        let guarantees_only = Contract::parse_over(inputs, outputs, &[], &gate.guarantees())?;
        let at = [first, second].map(|sensor| (sensor.inducer, &sensor.k * Rational::new(9, 10)));
        // The lowest ceiling on RFP that any input gives is the least RFP that is above its ceiling.
        let above = [format!("not ({})", gate.guarantees().join(" and "))];
        let above = Contract::parse_over(inputs, outputs, &gate.assumptions(), &above)?;
        Ok(Some(FoldChange {
            at_nine_tenths: &idle_output / most(&guarantees_only, "RFP", Behaviour::from_iter(at))?,
            within_assumptions: &idle_output / least(&above, "RFP", Behaviour::new())?,
        }))
    }

    /// The candidates that are not rejected, best first by the corrected line, with the paper's figure and that one.
    fn ranking(&self) -> Result<Vec<(&str, [FoldChange; 2])>> {
        let mut ranking = Vec::new();
        for sensor in self.candidates() {
            let changes = self.fold_change(sensor, Line::Paper)?.zip(self.fold_change(sensor, Line::Corrected)?);
            ranking.extend(changes.map(|changes| (sensor.inducer, <[_; 2]>::from(changes))));
        }
        ranking.sort_by(|(_, [_, one]), (_, [_, other])| other.at_nine_tenths.cmp(&one.at_nine_tenths));
        Ok(ranking)
    }

    /// What the sensors for Sal and aTc need beside them to make `gate`.
    fn repressor(&self, gate: &str, line: Line) -> Result<Contract> {
        let sensors =
            self.compose(&[self.sensor("Sal")?.linear("xRFP", line), self.sensor("aTc")?.linear("dCas9", line)])?;
        Ok(pacti::quotient(&self.design.contract(gate, &self.options)?, &sensors, &[], &self.options)?.contract)
    }

    /// For every four sensors, in the order of the table, whether they can drive `logic` at a fifth of their output.
    fn designs_of_four(&self) -> Result<Vec<([&str; 4], bool)>> {
        let mut placed = Vec::new();
        for wire in ["x1", "x2", "x3", "x4"] {
            let weak = self.sensors.iter().map(|sensor| sensor.saturated(wire).param("spread", 0.8));
            placed.push(self.contracts(&weak.collect::<Vec<_>>())?);
        }
        let logic = self.design.contract("logic", &self.options)?;
        let count = self.sensors.len();
        let mut designs = Vec::new();
        // Each bit of `set` says whether one sensor is chosen.
        for set in (0_u32..1 << count).filter(|set| set.count_ones() == 4) {
            let chosen: Vec<usize> = (0..count).filter(|sensor| set >> sensor & 1 == 1).collect();
            let sensors = placed.iter().zip(&chosen).map(|(all, &sensor)| all[sensor].clone());
            let works = match pacti::compose(&sensors.chain([logic.clone()]).collect::<Vec<_>>(), &[], &self.options) {
                Ok(_) => true,
                Err(Error::Unmet(_)) => false,
                Err(error) => return Err(error.into()),
            };
            designs.push(([0, 1, 2, 3].map(|place| self.sensors[chosen[place]].inducer), works));
        }
        Ok(designs)
    }
}

pub(crate) fn run() -> Result<Findings> {
    let study = Study::new()?;
    let first = study.sensor("aTc")?;
    let mut text = format!("The sensor for aTc, its three modes conjoined\n{}\n", study.whole(first, Line::Corrected)?);
    if let Some(input) = study.whole(first, Line::Paper)?.stuck_input(&study.options)? {
        writeln!(text, "With the paper's line the modes contradict each other when {input}.")?;
    }
    for sensor in study.candidates() {
        if let Err(why) = study.repressing(sensor, Line::Corrected)? {
            writeln!(text, "\n{} is rejected: {why}", sensor.inducer)?;
        }
    }
    writeln!(text, "\nFold change  paper's line  corrected  corrected, within the assumptions")?;
    for (inducer, [paper, corrected]) in study.ranking()? {
        let [paper, corrected, within] =
            [paper.at_nine_tenths, corrected.at_nine_tenths, corrected.within_assumptions].map(|fold| fold.to_f64());
        writeln!(text, "{inducer:11}  {paper:<12.4}  {corrected:<9.4}  {within:.4}")?;
    }
    for (name, line) in [("the paper's", Line::Paper), ("the corrected", Line::Corrected)] {
        writeln!(text, "\nThe missing repressor, with {name} lines\n{}", study.repressor("gate", line)?)?;
    }
    writeln!(text, "\nAnd for a gate that need only be quiet\n{}", study.repressor("quiet_gate", Line::Corrected)?)?;
    let designs = study.designs_of_four()?;
    let working = designs.iter().filter(|(_, works)| *works).count();
    writeln!(text, "\nOf {} designs with four sensors and three gates, {working} compose.", designs.len())?;
    let plot = Plot::new("aTc", "y")
        .with_contract(&study.whole(first, Line::Corrected)?.named("three modes, corrected"))
        .with_contract(
            &study.design.instance(&first.linear("y", Line::Paper), &study.options)?.named("the paper's line"),
        )
        .with_x_range(Rational::ZERO, Rational::new(16, 1000))
        .with_y_range(Rational::new(-1, 5), Rational::new(8, 5))
        .with_title("The sensor for aTc");
    Ok(Findings { text, svg: plot.figure(&study.options)?.to_svg() })
}
