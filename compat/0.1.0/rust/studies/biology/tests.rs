use super::*;
use crate::v0_1_0::studies::tests::{assert_equivalent, assert_drawn, number};

fn assert_near(found: &Rational, expected: f64) {
    assert!((found.to_f64() / expected - 1.0).abs() < 5e-5, "{} is not {expected}", found.readable());
}

#[test]
fn the_modes_fit_together_only_with_the_corrected_line() {
    let study = Study::new().unwrap();
    for sensor in &study.sensors {
        let stuck = |line| study.whole(sensor, line).unwrap().stuck_input(&study.options).unwrap();
        assert!(stuck(Line::Corrected).is_none() && stuck(Line::Paper).is_some(), "{}", sensor.inducer);
    }
}

#[test]
fn nar_and_ery_never_reach_the_repressors_threshold() {
    let study = Study::new().unwrap();
    for line in [Line::Paper, Line::Corrected] {
        let refusal = |sensor: &Sensor| match study.repressing(sensor, line).unwrap() {
            Err(Error::Conflict(why)) => Some([0, 2].map(|at| why.terms[at].term.as_str()).join(", ")),
            _ => None,
        };
        let refusals: Vec<_> = study.candidates().filter_map(refusal).collect();
        assert_eq!(refusals, ["Nar <= 95, xRFP >= 0.3", "Ery <= 65, xRFP >= 0.3"]);
    }
}

#[test]
fn cuma_wins_only_with_the_papers_line() {
    let expected = [
        ("DAPG", 8.6679, 7.5859, 3.4247),
        ("Cuma", 9.6867, 7.5494, 3.4247),
        ("Van", 7.2652, 5.9331, 3.4247),
        ("Acr", 6.9709, 5.3423, 3.4247),
        ("IPTG", 4.7249, 4.5148, 3.4247),
        ("Sal", 4.0763, 3.8818, 3.4247),
        ("DHBA", 3.3296, 3.2096, 3.4247),
        ("Cho", 3.3054, 3.0267, 3.2051),
        ("Ara", 2.7661, 2.7384, 2.8409),
        ("OHC14", 2.8332, 2.7350, 2.8409),
        ("OC6", 2.5268, 2.4921, 2.5510),
    ];
    let study = Study::new().unwrap();
    let ranking = study.ranking().unwrap();
    assert_eq!(ranking.iter().map(|row| row.0).collect::<Vec<_>>(), expected.map(|row| row.0));
    for ((_, [paper, corrected]), row) in ranking.iter().zip(expected) {
        assert_near(&paper.at_nine_tenths, row.1);
        assert_near(&corrected.at_nine_tenths, row.2);
        assert_near(&corrected.within_assumptions, row.3);
    }
}

#[test]
fn the_missing_repressor() {
    let study = Study::new().unwrap();
    for (line, ranges, constant) in [
        (Line::Paper, [("xRFP", 0.0509579, 1.332751), ("dCas9", 0.316553, 1.298503)], 2.038985),
        (Line::Corrected, [("xRFP", 0.0049769, 1.286770), ("dCas9", 0.0064993, 0.988450)], 0.541015),
    ] {
        let repressor = study.repressor("gate", line).unwrap();
        for (input, low, high) in ranges {
            assert_near(&least(&repressor, input, Behaviour::new()).unwrap(), low);
            assert_near(&most(&repressor, input, Behaviour::new()).unwrap(), high);
        }
        // Each input counts by one over its sensor's slope.
        let sum = "RFP + 42.1/1.2953*xRFP + 0.0112/0.9951*dCas9";
        let ceiling = most(&repressor, sum, Behaviour::new()).unwrap();
        assert_near(&ceiling, constant);
        let at = Behaviour::from_iter([("xRFP", number("0.7")), ("dCas9", number("0.4"))]);
        assert_eq!(most(&repressor, sum, at).unwrap(), ceiling);
    }
}

#[test]
fn a_gate_may_assume_exactly_the_bound_that_its_sensor_does() {
    let ranges = ["0.009 <= (xRFP - 0.0047)*42.1/1.2953 <= 41.67", "0 <= (dCas9 - 0.0049)*0.0112/0.9951 <= 0.0102"];
    let expected = Contract::parse(&["xRFP", "dCas9"], &["RFP"], &ranges, &["RFP <= 0.0049"]).unwrap();
    assert_equivalent(&Study::new().unwrap().repressor("quiet_gate", Line::Corrected).unwrap(), &expected);
}

#[test]
fn four_sensors_compose_unless_a_weak_one_is_late() {
    let study = Study::new().unwrap();
    let designs = study.designs_of_four().unwrap();
    assert_eq!((designs.len(), designs.iter().filter(|(_, works)| *works).count()), (1001, 547));
    for (sensors, works) in designs {
        assert_eq!(works, !sensors[2..].iter().any(|sensor| ["Nar", "Ery"].contains(sensor)), "{sensors:?}");
    }
}

#[test]
fn the_picture_is_drawn() {
    assert_drawn(&run().unwrap());
}
