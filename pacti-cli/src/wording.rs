//! The library's advice, as flags.

use pacti::{Advice, Wording};

pub(crate) const FLAGS: Wording = Wording { advice, fixed_values: "--at", decimal_mark: "`--decimal`" };

fn advice(advice: Advice) -> Option<String> {
    let clause = match advice {
        Advice::MoreTime => "allow more time with `--timeout`",
        Advice::MoreWork => "`--max-rows` and `--max-choices` raise the work limits",
        Advice::RoundInput => "try `--round 12`",
        Advice::AllowTolerance => "allow for it with `--tolerance 1e-9`",
        Advice::UseUnion => "`--theory union` keeps every way",
        Advice::ReadData => "which `--format json` lists",
        Advice::NameColumn => "`--column VARIABLE=HEADER` takes a variable from another",
        Advice::NameDecimalMark => "say which mark is the decimal one, with `--decimal point` or `--decimal comma`",
        Advice::BuildWith(theory) => {
            return Some(format!("build pacti with the cargo feature `{theory}` (`--features {theory}`)"));
        }
        _ => return None,
    };
    Some(clause.to_owned())
}
