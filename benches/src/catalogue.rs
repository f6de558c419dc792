//! A board whose regulator is chosen from a catalogue.

use std::num::NonZero;

use pacti::solve::{Problem, Unknown};
use pacti::{Component, Design, Options, Outcome, Part, System};

use crate::Operation;

/// How many loads the board has.
const LOADS: usize = 8;

/// The board, with a catalogue of so many `rows`. The first passes, and about half of the others do.
fn board(rows: usize) -> Result<Design, pacti::Error> {
    let mut random = fastrand::Rng::with_seed(rows as u64);
    let ratings = (0..rows).map(|row| if row == 0 { 2000 } else { random.u32(200..=1400) });
    let regulator = Component::new().inputs(["total"]).outputs(["v"]).delayed(["v"]).unit("total", "A").unit("v", "V");
    let load = Component::new().inputs(["v", "mode"]).outputs(["i"]).modes("mode", ["sleep", "run"]);
    let load = load.unit("v", "V").unit("i", "mA").assume("v = 3.3 V ± 5 %").guarantee("0 <= i <= 100 mA");
    let node = Component::new().inputs(["i[1..n]"]).outputs(["total"]).unit("i", "mA").unit("total", "A");
    let specification = Component::new().inputs(["mode"]).outputs(["total"]).modes("mode", ["sleep", "run"]);
    let loads = Part::of("load").for_each("k in 1..n").wire("i", "i[k]");
    let whole = System::new().part("regulator", "regulator").part("node", "node").part("load", loads);

    let mut design = Design::new();
    design.param("pick", 1).param("n", LOADS).set_table("parts", [("rating [mA]", ratings)])?;
    design.define("regulator", regulator.assume("total <= parts.rating[pick]").guarantee("v = 3.3 V ± 2 %"))?;
    design.define("load", load.guarantee("mode = sleep => i <= 0.1 mA"))?;
    design.define("node", node.guarantee("total = sum(i[k] for k in 1..n)"))?;
    design.define("spec", specification.unit("total", "A").guarantee("mode = sleep => total <= 1 mA"))?;
    design.define("board", whole.outputs(["total"]).refines("spec"))?;
    Ok(design)
}

/// One check of the board, with the first row. Its result is the number of checks that pass.
pub fn checking(rows: usize) -> Operation {
    let design = board(rows).expect("it is a design");
    Box::new(move || design.check_one("board", &Options::default()).expect("it can be read").count(Outcome::Pass))
}

/// The search of every row, on so many threads or else on all. Its result is the number of rows that pass.
pub fn searching(rows: usize, jobs: Option<NonZero<usize>>) -> Operation {
    let system = board(rows).and_then(|design| design.system("board")).expect("it is a design");
    let problem = Problem::new([Unknown::new("pick")]).with_jobs(jobs);
    Box::new(move || {
        let solution = system.solve(&problem, &Options::default()).expect("it can be read");
        solution.trials.iter().filter(|trial| trial.outcome == Outcome::Pass).count()
    })
}
