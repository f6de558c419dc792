//! Where a term says what it does only because dividing by zero is given a value.
//!
//! A comparison that divides by zero is taken to be open: it might be true, and it might be false. A term is then
//! open where its truth depends on an open comparison. So `r > 0 => i = v/r` is never open.

use std::time::Duration;

use pacti_core::structure::Trace;
use pacti_core::syntax::{Expr, Node, SyntaxError};
use pacti_core::{Behaviour, Budget, Undecided};

use crate::constraint::Constraint;
use crate::formula::{Connective, Formula, Relation, connected, vars_of};
use crate::polynomial::{Factor, Function, Polynomial};
use crate::solver::{self, Prover, Session};
use crate::{Smt, lower};

/// The most time that one search may take.
const MAX_TIME: Duration = Duration::from_secs(5);

/// The two ends of what a formula could mean, if its open comparisons could go either way.
#[derive(Clone)]
pub(crate) struct Readings {
    /// With every open comparison taken in the formula's favour.
    weakest: Formula,
    /// With every open comparison taken against it.
    strongest: Formula,
    /// Where any of its divisors is zero. Elsewhere the two agree.
    by_zero: Formula,
}

impl Readings {
    /// For a literal with these divisors.
    fn of_literal(literal: Formula, divisors: Vec<Polynomial>) -> Self {
        let by_zero = Formula::any(divisors.into_iter().map(|divisor| Formula::compare(divisor, Relation::Equal)));
        let strongest = Formula::all([by_zero.not(), literal.clone()]);
        Self { strongest, weakest: Formula::any([by_zero.clone(), literal]), by_zero }
    }

    pub(crate) fn of_formula(formula: &Formula) -> Self {
        let mut divisors = Vec::new();
        match formula {
            Formula::Join(connective, parts) => return Self::join(*connective, parts.iter().map(Self::of_formula)),
            Formula::Compare(polynomial, _) => add_divisors(polynomial, &mut divisors),
            Formula::Flag(..) => {}
        }
        Self::of_literal(formula.clone(), divisors)
    }

    /// For a constraint as it was written, if it divides by a variable. Its formula can lack a divisor that it
    /// has, as `v/(a/b)` becomes `b*v/a`.
    pub(crate) fn as_written(constraint: &Expr) -> Result<Option<Self>, SyntaxError> {
        (!written_divisors(constraint).is_empty()).then(|| Self::of_expr(constraint)).transpose()
    }

    fn of_expr(expr: &Expr) -> Result<Self, SyntaxError> {
        let each = |parts: &[Expr]| parts.iter().map(Self::of_expr).collect::<Result<Vec<_>, _>>();
        Ok(match &expr.node {
            Node::Not(inner) => Self::of_expr(inner)?.not(),
            Node::And(parts) => Self::join(Connective::And, each(parts)?),
            Node::Or(parts) => Self::join(Connective::Or, each(parts)?),
            Node::Implies(condition, consequence) => {
                Self::join(Connective::Or, [Self::of_expr(condition)?.not(), Self::of_expr(consequence)?])
            }
            _ => {
                let divisors = written_divisors(expr).into_iter().map(lower::number).collect::<Result<_, _>>()?;
                Self::of_literal(lower::formula(expr)?, divisors)
            }
        })
    }

    fn not(self) -> Self {
        Self { weakest: self.strongest.not(), strongest: self.weakest.not(), by_zero: self.by_zero }
    }

    fn join(connective: Connective, parts: impl IntoIterator<Item = Self>) -> Self {
        let (weakest, strongest, by_zero): (Vec<_>, Vec<_>, Vec<_>) =
            parts.into_iter().map(|it| (it.weakest, it.strongest, it.by_zero)).collect();
        Self {
            weakest: Formula::join(connective, weakest),
            strongest: Formula::join(connective, strongest),
            by_zero: Formula::any(by_zero),
        }
    }

    pub(crate) fn map(&self, change: impl Fn(&Formula) -> Formula) -> Self {
        Self { weakest: change(&self.weakest), strongest: change(&self.strongest), by_zero: change(&self.by_zero) }
    }

    pub(crate) fn try_map(&self, change: impl Fn(&Formula) -> Option<Formula>) -> Option<Self> {
        let weakest = change(&self.weakest)?;
        Some(Self { weakest, strongest: change(&self.strongest)?, by_zero: change(&self.by_zero)? })
    }

    /// Where the formula is open; none if its form shows that it never is.
    fn open(&self) -> Option<Formula> {
        (self.weakest != self.strongest).then(|| Formula::all([self.weakest.clone(), self.strongest.not()]))
    }
}

fn add_divisors(polynomial: &Polynomial, divisors: &mut Vec<Polynomial>) {
    for factor in polynomial.factors() {
        if let Factor::Apply(Function::Recip | Function::Div | Function::Mod, arguments) = factor {
            divisors.extend(arguments.last().cloned());
        }
        factor.arguments().iter().for_each(|argument| add_divisors(argument, divisors));
    }
}

/// The divisors in `expr` that have variables. The parser has refused a constant one that is zero.
fn written_divisors(expr: &Expr) -> Vec<&Expr> {
    let own = match &expr.node {
        Node::Ratio(_, divisor) | Node::Div(_, divisor) | Node::Mod(_, divisor) | Node::Power(divisor, ..0) => {
            Some(&**divisor).filter(|divisor| divisor.constant().is_none())
        }
        _ => None,
    };
    own.into_iter().chain(expr.operands().flat_map(written_divisors)).collect()
}

impl Smt {
    /// The positions of the `terms` whose truth can depend on a division by zero where `known` holds, each with a
    /// behaviour that shows it. A division by zero in `known` rules nothing out.
    ///
    /// The search takes a small part of the budget. If it has to stop, the last entry has the reason.
    ///
    /// This is for our own crates: `pacti` words the result as a warning.
    #[doc(hidden)]
    pub fn zero_divisors(
        terms: &[Constraint],
        known: &[Constraint],
        budget: &Budget,
    ) -> Vec<(usize, Result<Behaviour, Undecided>)> {
        let suspect = |(at, term): (usize, &Constraint)| Some((at, term.readings().open()?));
        let mut suspects: Vec<(usize, Formula)> = terms.iter().enumerate().filter_map(suspect).collect();
        if suspects.is_empty() {
            return Vec::new();
        }
        // Most divisors are kept from zero by their ranges, which are found for all of them at once and without Z3.
        let weakest: Vec<Formula> = known.iter().map(|term| term.readings().weakest).collect();
        let mut ranges = Trace::default();
        for fact in weakest.iter().take_while(|_| budget.check().is_ok()) {
            ranges.add(&Constraint::new(fact.clone()));
        }
        suspects.retain(|&(at, _)| !ranges.proves(&Constraint::new(terms[at].readings().by_zero.not())));

        let Some(&(mut current, _)) = suspects.first() else { return Vec::new() };
        let time = budget.remaining().map_or(MAX_TIME, |remaining| MAX_TIME.min(remaining / 4));
        let mut found = Vec::new();
        let searched = solver::isolated(&budget.clone().with_timeout(time), |session| {
            for (at, open) in &suspects {
                current = *at;
                found.extend(example(session, open, &weakest, known)?.map(|behaviour| (*at, Ok(behaviour))));
            }
            Ok(())
        });
        found.extend(searched.err().map(|reason| match reason {
            Undecided::Timeout => (current, Err(gave_up())),
            reason => (current, Err(reason)),
        }));
        found
    }
}

fn gave_up() -> Undecided {
    Undecided::Unknown("Z3 could not tell in the time that a warning may take".into())
}

/// A behaviour that meets `open` and `weakest`, which are the weakest readings of `known`.
fn example(
    session: &Session,
    open: &Formula,
    weakest: &[Formula],
    known: &[Constraint],
) -> Result<Option<Behaviour>, Undecided> {
    // What keeps a divisor from zero is most often a linear term on the same variables, which is a far easier question.
    let own = vars_of([open]);
    let is_near = |fact: &&Formula| fact.degree() <= 1 && fact.mentions(&mut |var| own.contains(var));
    if session.prover(weakest.iter().filter(is_near)).refutes(std::slice::from_ref(open))? {
        return Ok(None);
    }
    let mut facts = connected(open, weakest, &|_| true);
    facts.push(open.clone());
    let mut prover = session.prover(&facts);
    if !prover.decide()? {
        return Ok(None);
    }
    let vars = vars_of(&facts);
    let fallback = prover.behaviour(&vars)?;
    // A behaviour that also meets `known` as it stands makes the more convincing example.
    let exact = connected(open, &crate::constraint::formulas(known), &|_| true);
    let meets_all = prover.assuming(&exact, Prover::try_decide) == Ok(Some(true));
    Ok(Some(if meets_all { prover.behaviour(&vars)? } else { fallback }))
}
