//! Sharing lets a short script mean a huge term, so each step of reading is measured.

use pacti_core::syntax::MAX_CONSTANT_BITS;

use super::operators::{MAX_CASES, Meaning};
use crate::eliminate::MAX_DEPTH;
use crate::formula::Formula;

/// The size of one term with its `let`s and definitions written out.
const MAX_SIZE: usize = 200_000;
/// How many steps reading may take in all. One is about the copying of a symbol.
const MAX_STEPS: usize = 50_000_000;
/// The steps that it takes to look at a term of the text, or to copy a symbol of a number.
const SLOW_STEP: usize = 8;

/// The steps taken so far.
#[derive(Default)]
pub(crate) struct Effort(usize);

impl Effort {
    fn spend(&mut self, steps: usize) -> Result<(), String> {
        self.0 = self.0.saturating_add(steps);
        if self.0 > MAX_STEPS {
            return Err(format!("to write out the `let`s and definitions passes the limit of {MAX_STEPS} steps"));
        }
        Ok(())
    }

    /// Pays for looking at a term of the text.
    pub(super) fn visit(&mut self) -> Result<(), String> {
        self.spend(SLOW_STEP)
    }

    /// Pays for applying the function `name`, before that is done.
    pub(crate) fn apply(&mut self, name: &str, operands: &[Meaning]) -> Result<(), String> {
        let cases = operands.iter().map(case_count).fold(1, usize::saturating_mul).min(MAX_CASES);
        let mut factor_bits = 0;
        for operand in operands {
            let bits = bits(operand);
            let steps = match operand {
                Meaning::Formula(formula) => formula.size(),
                Meaning::Number(_) => SLOW_STEP * operand.size() + bits / 64,
            };
            self.spend(steps.saturating_mul(copies(name, operand, operands, cases)))?;
            if matches!(name, "*" | "/") {
                factor_bits += bits;
            }
        }
        if factor_bits > MAX_CONSTANT_BITS { Err(too_many_bits()) } else { Ok(()) }
    }
}

fn case_count(meaning: &Meaning) -> usize {
    match meaning {
        Meaning::Number(cases) => cases.len().max(1),
        Meaning::Formula(_) => 1,
    }
}

/// About how often the function `name` copies `operand`, where all its `operands` together have so many `cases`.
fn copies(name: &str, operand: &Meaning, operands: &[Meaning], cases: usize) -> usize {
    match (name, operand) {
        ("distinct" | "xor", _) => operands.len(),
        ("ite", Meaning::Formula(_)) => operands.iter().skip(1).take(2).map(case_count).sum(),
        ("ite", Meaning::Number(_)) => 1,
        _ => cases.div_ceil(case_count(operand)),
    }
}

fn bits(meaning: &Meaning) -> usize {
    let Meaning::Number(cases) = meaning else { return 0 };
    let numbers = cases.iter().flat_map(|(_, value)| value.terms());
    numbers.map(|(_, number)| number.numerator().bits() + number.denominator().bits()).sum()
}

fn too_many_bits() -> String {
    format!("the numbers in this pass the limit of {MAX_CONSTANT_BITS} bits")
}

pub(crate) fn within_limits(meaning: Meaning) -> Result<Meaning, String> {
    if meaning.size() > MAX_SIZE {
        Err(format!("written out, this passes the limit of {MAX_SIZE} symbols"))
    } else if meaning.depth() > MAX_DEPTH {
        Err(format!("written out, this nests deeper than the limit of {MAX_DEPTH}"))
    } else if bits(&meaning) > MAX_CONSTANT_BITS {
        Err(too_many_bits())
    } else {
        Ok(meaning)
    }
}

/// `formula`, with a connective distributed over its deepest part if it nests too deeply. So a long chain in which
/// `and` and `or` take turns, as in a chain of `ite`s, grows in width.
pub(super) fn shallower(formula: &Formula) -> Formula {
    let Formula::Join(connective, parts) = formula else { return formula.clone() };
    if formula.depth() <= MAX_DEPTH {
        return formula.clone();
    }
    let formula = Formula::join(*connective, parts.iter().map(shallower));
    let mut rest = formula.parts(*connective).to_vec();
    rest.sort_by_cached_key(Formula::depth);
    let Some(deepest) = rest.pop().filter(|_| formula.depth() > MAX_DEPTH) else { return formula };
    let inner = deepest.parts(connective.dual());
    let rest = Formula::join(*connective, rest);
    if rest.size().saturating_mul(inner.len()) > MAX_SIZE {
        return formula;
    }
    let with_rest = |part: &Formula| Formula::join(*connective, [rest.clone(), part.clone()]);
    Formula::join(connective.dual(), inner.iter().map(with_rest))
}
