//! The functions that look at other steps, and the rules on where each may stand.

use super::build::Builder;
use super::{Expr, MAX_LOOK_BACK, Node, Span, SyntaxError, SyntaxErrorKind};

/// A function of the steps so far. Its operands are those of [`Node::Time`], without the number of steps.
///
/// For Pacti's own crates. It is not part of the stable interface.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Temporal {
    /// The first operand so many steps ago, and at least one. Before then, the second operand, if there is one.
    Delay(u32),
    /// The operand at this step, and true at all others.
    At(u32),
    /// The operand held at some step of the window, or with no window at some step so far.
    Once(Option<u32>),
    /// The operand held at every step so far.
    Historically,
    /// The window lies inside the run, and the operand held throughout it.
    Held(u32),
    /// The second operand held at some step, and the first at every step after that one.
    Since,
    /// The operand has just become true.
    Rose,
    /// The operand has just become false.
    Fell,
    /// If the first operand held so many steps ago, the second has held at some step from then to now.
    Responds(u32),
}

/// Each function's name, its arguments as a message shows them, and the position of the one that counts steps.
const FUNCTIONS: [(&str, &str, Option<usize>); 11] = [
    ("prev", "`prev(e)` or `prev(e, first)`", None),
    ("delay", "`delay(e, steps)` or `delay(e, steps, first)`", Some(1)),
    ("at", "`at(step, p)`", Some(0)),
    ("initially", "`initially(p)`", None),
    ("once", "`once(p)` or `once(p, steps)`", Some(1)),
    ("historically", "`historically(p)`", None),
    ("held", "`held(p, steps)`", Some(1)),
    ("since", "`since(p, q)`", None),
    ("rose", "`rose(p)`", None),
    ("fell", "`fell(p)`", None),
    ("responds", "`responds(p, q, steps)`", Some(2)),
];

/// The names of the functions over time.
pub(super) fn names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|(name, ..)| *name)
}

pub(super) fn is_function(name: &str) -> bool {
    names().any(|known| known == name)
}

/// The position of the argument of `function` that is a number of steps.
pub(super) fn counting_argument(function: &str) -> Option<usize> {
    FUNCTIONS.iter().find(|(name, ..)| *name == function)?.2
}

/// What to write in place of an operator that other temporal logics have.
pub(super) fn instead_of(word: &str) -> Option<String> {
    let advice = match word.to_ascii_lowercase().as_str() {
        "eventually" | "until" => "has no deadline, so no run could be seen to break it; use `responds(p, q, steps)`",
        "always" | "globally" => "is not needed: every constraint holds at every step",
        "next" => "looks ahead; say the same from one step later, with `prev`",
        "pre" | "previous" => "is written `prev`",
        _ => return None,
    };
    Some(format!("`{word}` {advice}"))
}

/// Whether `text` calls a function over time. It reads only the word before each parenthesis, as most text has none.
///
/// For Pacti's own crates. It is not part of the stable interface.
pub fn looks_back(text: &str) -> bool {
    text.match_indices('(').any(|(open, _)| {
        let before = text[..open].trim_end();
        let word = before.rsplit(|character: char| !character.is_alphabetic() && character != '_').next();
        word.is_some_and(is_function)
    })
}

impl Expr {
    /// The first step at which each of its look-backs that has no first value falls inside the run.
    ///
    /// For Pacti's own crates. It is not part of the stable interface.
    #[doc(hidden)]
    pub fn start(&self) -> u32 {
        let own = match &self.node {
            Node::Time(Temporal::Delay(steps), operands) if operands.len() == 1 => *steps,
            _ => 0,
        };
        own + self.operands().map(Self::start).max().unwrap_or(0)
    }

    /// Fails if it has a look-back with no first value. `place` says where it stands, as in "in a definition".
    pub(crate) fn require_first_values(&self, place: &str) -> Result<(), SyntaxError> {
        match &self.node {
            Node::Time(Temporal::Delay(steps), operands) if operands.len() == 1 => {
                let value = if self.is_formula() { "false" } else { "0" };
                let example =
                    if *steps == 1 { format!("prev(…, {value})") } else { format!("delay(…, {steps}, {value})") };
                let message = format!("a look-back {place} needs a first value, as in `{example}`");
                Err(SyntaxError::invalid(self.span.clone(), message))
            }
            _ => self.operands().try_for_each(|operand| operand.require_first_values(place)),
        }
    }
}

impl Builder<'_> {
    /// A call of the function over time `name`.
    pub(super) fn temporal(&self, name: &str, mut operands: Vec<Expr>, span: Span) -> Result<Expr, SyntaxError> {
        let counting = counting_argument(name).filter(|&position| position < operands.len());
        let misuse = || {
            let forms = FUNCTIONS.iter().find(|(known, ..)| *known == name).map_or("", |(_, forms, _)| forms);
            SyntaxError::invalid(span.clone(), format!("`{name}` is written {forms}"))
        };
        let steps = counting.map(|position| operands.remove(position));
        let is_well_formed = match (name, steps.is_some()) {
            ("prev", _) | ("delay", true) => operands.len() <= 2,
            ("since", _) | ("responds", true) => operands.len() == 2,
            ("delay" | "responds" | "at" | "held", false) => false,
            _ => operands.len() == 1,
        };
        if !is_well_formed {
            return Err(misuse());
        }
        let steps = steps.map(|steps| self.steps(&steps)).transpose()?;
        let function = match (name, steps) {
            ("delay", Some(0)) => return Ok(Expr { span, ..operands.swap_remove(0) }),
            ("prev" | "delay", _) => Temporal::Delay(steps.unwrap_or(1)),
            ("at" | "initially", _) => Temporal::At(steps.unwrap_or(0)),
            ("once", _) => Temporal::Once(steps),
            ("historically", _) => Temporal::Historically,
            ("held", Some(steps)) => Temporal::Held(steps),
            ("since", _) => Temporal::Since,
            ("rose", _) => Temporal::Rose,
            ("fell", _) => Temporal::Fell,
            ("responds", Some(steps)) => Temporal::Responds(steps),
            _ => return Err(misuse()),
        };
        let takes_numbers = matches!(function, Temporal::Delay(_)) && !operands[0].is_formula();
        let advice = format!("`{name}` needs a condition here");
        let sorted = |operand| if takes_numbers { self.numeric(operand) } else { self.formula(operand, &advice) };
        let operands = operands.into_iter().map(sorted).collect::<Result<Box<[Expr]>, _>>()?;
        match (function, &*operands) {
            (Temporal::Delay(_), [_]) => {}
            (Temporal::At(step), [condition]) if condition.start() > step => {
                let message = format!(
                    "this is never in force: it speaks of step {step}, and its look-back has a value only from step {}; \
                     give that a first value",
                    condition.start()
                );
                return Err(SyntaxError::invalid(span, message));
            }
            (Temporal::At(_), _) => {}
            _ => {
                let place = format!("inside this `{name}`");
                operands.iter().try_for_each(|operand| operand.require_first_values(&place))?;
            }
        }
        Ok(Expr { node: Node::Time(function, operands), span })
    }

    /// The number of steps that `written` gives.
    fn steps(&self, written: &Expr) -> Result<u32, SyntaxError> {
        let Some(count) = written.constant().filter(|number| number.is_integer() && !number.is_negative()) else {
            let found = self.quote(&written.span);
            let message = format!("a number of steps must be a constant whole number from 0, unlike {found}");
            return Err(SyntaxError::invalid(written.span.clone(), message));
        };
        let steps = count.numerator().to_i64().and_then(|steps| u32::try_from(steps).ok());
        steps.filter(|&steps| steps <= MAX_LOOK_BACK).ok_or_else(|| {
            let message = format!("a function over time may span at most {MAX_LOOK_BACK} steps");
            SyntaxError::new(SyntaxErrorKind::Limit, written.span.clone(), message)
        })
    }
}
