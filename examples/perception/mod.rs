//! What a car's detector must deliver, given the safety requirement and the controllers.

use std::fmt::Write;

use pacti::plot::Plot;
use pacti::{Behaviour, Contract, Options, Rational, Verdict};

use crate::{Findings, Result, design, least};

struct Study {
    safety: Contract,
    control: Contract,
    detector: Contract,
}

impl Study {
    fn new(options: &Options) -> Result<Self> {
        let design = design("perception")?;
        let safety = design.contract("safety", &Options::default())?;
        let control = design.contract("control", &Options::default())?;
        let detector = pacti::quotient(&safety, &control, &[], options)?.contract.named("detector");
        Ok(Self { safety, control, detector })
    }

    /// Whether the car is safe with `detector` in it.
    fn compose_back(&self, detector: &Contract) -> Result<Verdict> {
        let options = Options::default();
        let car = pacti::compose(&[detector.clone(), self.control.clone()], &[], &options)?.contract;
        Ok(pacti::refines(&car, &self.safety, &options)?)
    }

    fn pedestrian_rate(&self, distance: i32) -> Result<Rational> {
        least(&self.detector, "TP_ped", Behaviour::from_iter([("d", distance)]))
    }
}

pub(crate) fn run() -> Result<Findings> {
    let exact = Study::new(&Options::default())?;
    let short = Study::new(&Options::default().with_digits(3))?;
    let printed = design("perception")?.contract("printed", &Options::default())?;
    let mut text = format!("The controllers, merged\n{}\n", exact.control);
    for (title, detector) in [
        ("The detector, safety / control", &exact.detector),
        ("The same, rounded soundly to three digits", &short.detector),
        ("As the paper rounds it", &printed),
    ] {
        let outcome = match exact.compose_back(detector)?.violation {
            None => "meets `safety`".to_owned(),
            Some(why) => format!("breaks `{}` when {}", why.term.term, why.behaviour),
        };
        writeln!(text, "\n{title}\n{detector}\nComposed back, it {outcome}.")?;
    }
    writeln!(text, "\n d  least TP_ped")?;
    for distance in [1, 2, 4, 6, 7, 10] {
        writeln!(text, "{distance:2}  {:.6}", exact.pedestrian_rate(distance)?.to_f64())?;
    }
    let plot = Plot::new("d", "TP_ped").with_contract(&exact.detector).with_y_range(Rational::new(1, 2), Rational::ONE);
    let plot = plot.with_title("Safe rates of pedestrian detection, by distance");
    Ok(Findings { text, svg: plot.figure(&Options::default())?.to_svg() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tests::{assert_equivalent, assert_published, number};

    #[test]
    fn the_detector_is_the_papers_and_composes_back() {
        let study = Study::new(&Options::default()).unwrap();
        let rates = ["1.58*TP_ped + 0.099*d >= 1.612", "TP_ped >= 0.6", "TP_obj >= 0.3", "TP_emp >= 0.6"];
        let expected = Contract::parse(&["d"], &["TP_ped", "TP_obj", "TP_emp"], &["1 <= d <= 10"], &rates).unwrap();
        assert_equivalent(&study.detector, &expected);
        assert!(study.compose_back(&study.detector).unwrap().holds());
        assert_eq!(study.pedestrian_rate(1).unwrap(), number("1.513/1.58"));
        assert_eq!(study.pedestrian_rate(7).unwrap(), number("0.6"));
    }

    #[test]
    fn our_rounding_is_safe_and_the_papers_is_not() {
        let short = Study::new(&Options::default().with_digits(3)).unwrap();
        assert!(short.compose_back(&short.detector).unwrap().holds());
        let printed = design("perception").unwrap().contract("printed", &Options::default()).unwrap();
        assert!(short.compose_back(&printed).unwrap().violation.unwrap().term.term.contains("P_ped"));
    }

    #[test]
    fn the_page_is_current() {
        assert_published("perception", &run().unwrap());
    }
}
