//! What a user should know about a result that is not an error.

use std::collections::BTreeSet;
use std::fmt;

use pacti_core::{Behaviour, Undecided, Var};
use pacti_system::Place;

use crate::model::{Advice, Choice, Citation, Obligation, TermText, Theory, list, trace_table, values};

const BY_ZERO: &str = "the answer takes `x/0` and `div(n, 0)` to be 0, and `mod(n, 0)` to be `n`";

/// A warning or a note about a result.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Remark {
    /// A warning: for this input, which the contract assumes, no output meets its guarantees. Over time, no way of
    /// choosing outputs from the past and the present inputs goes on for ever.
    #[non_exhaustive]
    Unimplementable {
        /// The contract's name; none for the result of the operation.
        contract: Option<String>,
        /// The values of the inputs.
        behaviour: Behaviour,
        /// Over time, a run to the dead end. Its last step is `behaviour`.
        trace: Vec<Behaviour>,
    },
    /// A warning: for this input, which the specification allows, the system has no behaviour. Over time, some run
    /// reaches a step at which that is so.
    #[non_exhaustive]
    Vacuous {
        /// The values of the inputs.
        behaviour: Behaviour,
        /// Over time, a run to the dead end. Its last step is `behaviour`.
        trace: Vec<Behaviour>,
    },
    /// A warning: the premise of this guarantee can never hold, so it asks for nothing.
    #[non_exhaustive]
    DeadPremise {
        /// The guarantee.
        guarantee: Box<Obligation>,
    },
    /// A warning: no input meets the assumptions of the specification, so every system meets it.
    #[non_exhaustive]
    NoEnvironment {
        /// The specification's name.
        specification: String,
    },
    /// A warning: the two sides of a refinement do not have the same variables.
    #[non_exhaustive]
    Interfaces {
        /// For each side, its name and the variables that only it has.
        only: [(String, Vec<Var>); 2],
    },
    /// A warning: a specification speaks of wires that its system drives and does not expose. So where the
    /// system is a part or is composed, it lacks outputs that the specification has.
    #[non_exhaustive]
    Unexposed {
        /// The system's name.
        system: String,
        /// The wires.
        wires: Vec<Var>,
    },
    /// A warning: the search for an input with no behaviour stopped before it was done.
    #[non_exhaustive]
    Unchecked {
        /// The name of the contract or system; none for the result of the operation.
        contract: Option<String>,
        /// Why.
        reason: Undecided,
    },
    /// A warning: this text is legal and keeps its meaning, which is almost surely not the one that was meant.
    #[non_exhaustive]
    Suspect {
        /// The text, how it is read, and what to write instead.
        message: String,
        /// Where it is written.
        place: Option<Place>,
    },
    /// A warning: a port with no unit is joined to one that has a unit, so its numbers pass unconverted and unchecked.
    #[non_exhaustive]
    NoUnit {
        /// The port, and the unit that its numbers are taken to be in.
        message: String,
        /// Where it is joined.
        place: Option<Place>,
    },
    /// A warning: a parameter was [overridden](crate::Design::set), and nothing that was asked for takes the value.
    #[non_exhaustive]
    UnusedOverride {
        /// The name that the override gave.
        name: String,
        /// Why it has no effect.
        message: String,
    },
    /// A warning: in this behaviour the term divides by zero, so the answer may rest on the value given to that.
    #[non_exhaustive]
    ZeroDivisor {
        /// The term.
        term: Box<Citation>,
        /// The values of its variables, and of those that are tied to them.
        behaviour: Behaviour,
        /// Over time, a shortest run whose last step is `behaviour`.
        trace: Vec<Behaviour>,
    },
    /// A warning: the same for an expression whose range or optimum was asked for.
    #[non_exhaustive]
    ZeroDivisorInExpression {
        /// The expression, as it was given.
        expression: String,
        /// The values of its variables, and of those that are tied to them.
        behaviour: Behaviour,
        /// Over time, a shortest run whose last step is `behaviour`.
        trace: Vec<Behaviour>,
    },
    /// A warning: the search for a divisor that can be zero stopped before it was done.
    #[non_exhaustive]
    UncheckedDivisor {
        /// The term, expression or system at which it stopped.
        text: String,
        /// Why.
        reason: Undecided,
    },
    /// A warning: the parts can break this assumption of one of them. A range over time counts each run only until then.
    #[non_exhaustive]
    RunsCutShort {
        /// The assumption.
        term: Box<Citation>,
        /// The first step at which it can be broken.
        step: usize,
    },
    /// A note: a term could have been secured in more than one way.
    Choice(Box<Choice>),
    /// A note: a work limit or rounding left the result sound, but perhaps not the best there is.
    NotTightest,
    /// A note: this contract of a design rests on a quotient that a choice or a work limit may have left too strict.
    LooseDefinition(String),
    /// A note: so many terms keep their long numbers, since they have no sound short form.
    Unrounded(usize),
    /// A note: a certificate was asked for, and this theory has none.
    Uncertified(Theory),
    /// A note: a certificate was asked for of a convex design over time, and for this reason there is none.
    Uncertifiable(String),
    /// A note: an explanation was asked for, and a limit stopped the search for it. The answer stands.
    Unexplained(Undecided),
    /// A note on how a file was read, such as that numbers were rounded.
    #[non_exhaustive]
    Reading {
        /// The note.
        message: String,
        /// What it is about.
        place: Option<Place>,
    },
}

impl Remark {
    /// Whether it casts doubt on the design, and is not just information.
    pub fn is_warning(&self) -> bool {
        matches!(
            self,
            Self::Unimplementable { .. }
                | Self::Vacuous { .. }
                | Self::DeadPremise { .. }
                | Self::NoEnvironment { .. }
                | Self::Interfaces { .. }
                | Self::Unexposed { .. }
                | Self::Unchecked { .. }
                | Self::ZeroDivisor { .. }
                | Self::ZeroDivisorInExpression { .. }
                | Self::UncheckedDivisor { .. }
                | Self::RunsCutShort { .. }
                | Self::Suspect { .. }
                | Self::NoUnit { .. }
                | Self::UnusedOverride { .. }
        )
    }

    /// The change of settings that its message advises, if any.
    pub fn advice(&self) -> Option<Advice> {
        matches!(self, Self::Choice(_)).then_some(Advice::UseUnion)
    }

    /// The run that a warning over time is about, with the wires at each step from 0. Any other remark has none.
    pub fn trace(&self) -> &[Behaviour] {
        match self {
            Self::Unimplementable { trace, .. }
            | Self::Vacuous { trace, .. }
            | Self::ZeroDivisor { trace, .. }
            | Self::ZeroDivisorInExpression { trace, .. } => trace,
            _ => &[],
        }
    }

    /// The [trace](Self::trace) as a table, if it says more than the message does. For Pacti's own fronts.
    #[doc(hidden)]
    pub fn trace_table(&self, exact: bool) -> Option<String> {
        (self.trace().len() > 1).then(|| trace_table(self.trace(), &[], exact))
    }

    /// `warning` or `note`.
    pub fn label(&self) -> &'static str {
        if self.is_warning() { "warning" } else { "note" }
    }

    /// Its name in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Unimplementable { .. } => "unimplementable",
            Self::Vacuous { .. } => "vacuous",
            Self::DeadPremise { .. } => "dead_premise",
            Self::NoEnvironment { .. } => "no_environment",
            Self::Interfaces { .. } => "interfaces",
            Self::Unexposed { .. } => "unexposed",
            Self::Unchecked { .. } | Self::UncheckedDivisor { .. } => "unchecked",
            Self::ZeroDivisor { .. } | Self::ZeroDivisorInExpression { .. } => "zero_divisor",
            Self::RunsCutShort { .. } => "runs_cut_short",
            Self::Suspect { .. } => "suspect",
            Self::NoUnit { .. } => "no_unit",
            Self::UnusedOverride { .. } => "unused_override",
            Self::Choice(_) => "choice",
            Self::NotTightest | Self::LooseDefinition(_) => "not_tightest",
            Self::Unrounded(_) => "unrounded",
            Self::Uncertified(_) | Self::Uncertifiable(_) => "uncertified",
            Self::Unexplained(_) => "unexplained",
            Self::Reading { .. } => "reading",
        }
    }

    /// The warning, if any, that follows from the search for an input for which a contract has no output.
    pub(crate) fn of_stuck(contract: Option<String>, found: Result<Option<Behaviour>, Undecided>) -> Option<Self> {
        match found {
            Ok(None) => None,
            Ok(Some(behaviour)) => Some(Self::Unimplementable { contract, behaviour, trace: Vec::new() }),
            Err(reason) => Some(Self::Unchecked { contract, reason }),
        }
    }

    /// The warning, if any, that two named sides with these variables call for.
    pub(crate) fn of_interfaces([(left, left_vars), (right, right_vars)]: [(String, Vec<&Var>); 2]) -> Option<Self> {
        let only_left = difference(&left_vars, &right_vars);
        let only_right = difference(&right_vars, &left_vars);
        if only_left.is_empty() && only_right.is_empty() {
            return None;
        }
        Some(Self::Interfaces { only: [(left, only_left), (right, only_right)] })
    }
}

/// Those of `vars` that are not among `others`, in their order.
fn difference(vars: &[&Var], others: &[&Var]) -> Vec<Var> {
    let others: BTreeSet<&Var> = others.iter().copied().collect();
    vars.iter().copied().filter(|var| !others.contains(var)).cloned().collect()
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = f.alternate();
        let called = |name: &Option<String>| name.as_ref().map_or("the result".to_owned(), |name| format!("`{name}`"));
        let when = |input: &Behaviour| {
            if input.is_empty() { String::new() } else { format!(" when {}", values(input, &[], exact)) }
        };
        let at_step = self.trace().len().checked_sub(1).map_or_else(String::new, |step| format!(" at step {step}"));
        match self {
            Self::Unimplementable { contract, behaviour, trace } if !trace.is_empty() => {
                let [contract, when] = [called(contract), when(behaviour)];
                write!(f, "{contract} cannot be implemented: whatever it does, it can be brought to a dead end; ")?;
                write!(f, "no output meets its guarantees{at_step}{when}")
            }
            Self::Vacuous { behaviour, trace } if !trace.is_empty() => {
                let when = when(behaviour);
                write!(f, "the proof is vacuous past a dead end: the parts' guarantees allow nothing{at_step}{when}")
            }
            Self::Unimplementable { contract, behaviour, .. } => {
                write!(
                    f,
                    "{} cannot be implemented: no output meets its guarantees{}",
                    called(contract),
                    when(behaviour)
                )
            }
            Self::Vacuous { behaviour, .. } => {
                write!(f, "the proof is vacuous{}: the parts' guarantees then leave no behaviour", when(behaviour))
            }
            Self::DeadPremise { guarantee } => {
                write!(f, "{} asks for nothing: its premise can never hold", guarantee.in_full())
            }
            Self::NoEnvironment { specification } => {
                write!(f, "the proof is vacuous: no input meets the assumptions of `{specification}`")
            }
            Self::Interfaces { only } => {
                let sides = only.iter().filter(|(_, vars)| !vars.is_empty());
                let sides = sides.map(|(name, vars)| format!("only `{name}` has {}", list(vars.iter().map(Var::name))));
                write!(f, "the interfaces differ: {}", sides.collect::<Vec<_>>().join(", and "))
            }
            Self::Unexposed { system, wires } => {
                let wires = list(wires.iter().map(Var::name));
                write!(f, "the specification has {wires}, which `{system}` does not expose in its `outputs`")
            }
            Self::Unchecked { contract, reason } => {
                write!(f, "it is not known whether {} has a behaviour for every input: {reason}", called(contract))
            }
            Self::ZeroDivisor { term, behaviour, .. } => {
                let part = term.quoted_owner();
                let role = term.role;
                let text = term.after_id(term.written.as_deref().unwrap_or(&term.term));
                write!(f, "the {role} {text} of {part} divides by zero{at_step}{}; {BY_ZERO}", when(behaviour))
            }
            Self::ZeroDivisorInExpression { expression, behaviour, .. } => {
                write!(f, "`{expression}` divides by zero{at_step}{}; {BY_ZERO}", when(behaviour))
            }
            Self::UncheckedDivisor { text, reason } => {
                write!(f, "it is not known whether `{text}` can divide by zero: {reason}")
            }
            Self::RunsCutShort { term, step } => {
                write!(f, "{} can be broken at step {step}", term.in_full())?;
                f.write_str("; the ranges count a run only while every assumption holds")
            }
            Self::Choice(choice) => {
                let Choice { goal, taken, passed_over } = &**choice;
                let others = list(passed_over.iter().map(TermText::as_str));
                write!(f, "to secure {}, `{taken}` was chosen over {others}", goal.in_full())?;
                write!(f, "; {}", Advice::UseUnion)
            }
            Self::NotTightest => f.write_str("the result is sound, but may not be the tightest there is"),
            Self::LooseDefinition(name) => {
                write!(
                    f,
                    "`{name}` rests on a quotient that a choice or a work limit may have left stricter than it need be"
                )
            }
            Self::Unrounded(1) => f.write_str("one term stays exact, since it has no sound short form"),
            Self::Unrounded(count) => write!(f, "{count} terms stay exact, since they have no sound short form"),
            Self::Uncertified(theory) => {
                write!(f, "there is no certificate: only the theory `poly` has them, and this answer is in `{theory}`")
            }
            Self::Uncertifiable(reason) => write!(f, "the answer stands, but there is no certificate: {reason}"),
            Self::Unexplained(Undecided::Timeout) => {
                f.write_str("the answer stands, but its explanation is left out: it passed its share of the time limit")
            }
            Self::Unexplained(reason) => write!(f, "the answer stands, but its explanation is left out: {reason}"),
            Self::Reading { message, place } | Self::Suspect { message, place } | Self::NoUnit { message, place } => {
                match place {
                    Some(place) => write!(f, "{place}: {message}"),
                    None => f.write_str(message),
                }
            }
            Self::UnusedOverride { name, message } => write!(f, "setting `{name}` has no effect: {message}"),
        }
    }
}
