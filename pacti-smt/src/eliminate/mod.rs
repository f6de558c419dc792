//! Eliminating hidden variables: `∃hidden. formula`, exactly where some method applies.
//!
//! Conjuncts that share no hidden variable are treated apart. Each step takes the cheapest method that
//! applies to some of the variables, and then starts again, since one elimination can open the way to another.

mod plain;
mod roots;
mod stand_ins;

use pacti_core::{Rational, Sort, Undecided, Var};
use rustc_hash::FxHashSet;

pub(crate) use self::plain::is_whole;
use self::stand_ins::StandIns;
use crate::formula::{Connective, Formula, Relation, blocks, connected, vars_of};
use crate::polynomial::{Factor, Function, Monomial, Polynomial, is_variable};
use crate::search::{Effort, upper_bound};
use crate::solver::Session;
use crate::unfold::unfold;
use crate::{kernel, simplify};

/// How deeply a formula that we make may nest, which leaves its text within the parser's limit.
pub(crate) const MAX_DEPTH: usize = pacti_core::syntax::MAX_NESTING / 3;
/// How many cases the nonlinear methods may open in one block.
const MAX_CASES: usize = 200;
/// The largest formula that virtual substitution is tried on.
const MAX_SIZE: usize = 2000;
/// The most values of an integer that are tried one by one.
const MAX_VALUES: i32 = 64;
/// How many steps may wait on each other.
const MAX_NESTED: usize = 100;
/// From this many comparisons on, linear real formulas go to the kernel case by case, as `qe2` tends to stall.
const MANY_COMPARISONS: usize = 40;

/// Conjuncts free of the hidden variables.
pub(crate) struct Projection {
    pub(crate) conjuncts: Vec<Formula>,
    /// Whether they are the exact projection, and not merely implied.
    pub(crate) exact: bool,
}

/// What `conjuncts` say of the variables that are not `hidden`, wherever `known`, which has none of those, holds.
pub(crate) fn project(
    session: &Session,
    conjuncts: &[Formula],
    known: &[Formula],
    hidden: &FxHashSet<Var>,
) -> Result<Projection, Undecided> {
    let mut eliminator = Eliminator { session, hidden: hidden.clone(), cases: 0, nested: 0 };
    let (free, bound) = eliminator.separate(conjuncts);
    let known = [known, &free].concat();
    let mut projection = Projection { conjuncts: free, exact: true };
    for block in bound {
        let block = Formula::all(block);
        let known = connected(&block, &known, &|_| true);
        eliminator.cases = 0;
        let exact = eliminator.attempt(|eliminator| eliminator.block(&block, &known))?;
        projection.exact &= exact.is_some();
        projection.conjuncts.push(match exact {
            Some(exact) => exact,
            None => eliminator.enclose(&block, &known)?,
        });
    }
    Ok(projection)
}

/// Why a step has no result.
enum Stop {
    /// No exact method applies, within its limits.
    Stuck,
    Undecided(Undecided),
}

impl From<Undecided> for Stop {
    fn from(reason: Undecided) -> Self {
        match reason {
            Undecided::Limit { .. } | Undecided::Unknown(_) => Self::Stuck,
            _ => Self::Undecided(reason),
        }
    }
}

/// The formula after a step, or none if the method does not apply.
type Step = Result<Option<Formula>, Stop>;

struct Eliminator<'a> {
    session: &'a Session<'a>,
    /// The variables to eliminate, which include those that a method makes up on the way.
    hidden: FxHashSet<Var>,
    /// How many cases the present block has opened.
    cases: usize,
    /// How many steps are waiting on the present one.
    nested: usize,
}

/// The conjuncts of `formula` that have one of `vars`, and the others.
fn partition(formula: &Formula, vars: &[Var]) -> (Vec<Formula>, Vec<Formula>) {
    formula.conjuncts().iter().cloned().partition(|conjunct| conjunct.mentions(&mut |var| vars.contains(var)))
}

fn mentions(monomial: &Monomial, test: &dyn Fn(&Var) -> bool) -> bool {
    monomial.iter().any(|(factor, _)| factor.mentions(&mut |var| test(var)))
}

/// Whether Z3's elimination can cope with `var` in this comparison: linear, and an integer only among integers.
fn is_linear_for(polynomial: &Polynomial, var: &Var) -> bool {
    let mut terms = polynomial.terms().filter(|(monomial, _)| mentions(monomial, &|known| known == var));
    terms.all(|(monomial, _)| match var.sort() {
        Sort::Int => polynomial.is_discrete() && is_presburger(monomial),
        _ => is_variable(monomial),
    })
}

/// Whether this is linear in integer variables. It may use `abs`, `min`, `max`, and `div` and `mod` by numbers.
fn is_presburger(monomial: &Monomial) -> bool {
    let term = Polynomial::term(monomial.clone(), Rational::ONE);
    term.degree() <= 1 && !term.mentions(&mut |var| var.sort() != Sort::Int)
}

impl Eliminator<'_> {
    fn is_hidden(&self, var: &Var) -> bool {
        self.hidden.contains(var)
    }

    /// The result of `work`, or none if it gets stuck.
    fn attempt<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R, Stop>) -> Result<Option<R>, Undecided> {
        match work(self) {
            Ok(result) => Ok(Some(result)),
            Err(Stop::Stuck) => Ok(None),
            Err(Stop::Undecided(reason)) => Err(reason),
        }
    }

    /// Puts in the hidden variables that equations define. Returns the conjuncts that are then free of hidden
    /// variables, and the others in blocks that share none.
    fn separate(&self, conjuncts: &[Formula]) -> (Vec<Formula>, Vec<Vec<Formula>>) {
        let hidden = |var: &Var| self.is_hidden(var);
        let mut conjuncts: Vec<Formula> = conjuncts.iter().flat_map(Formula::conjuncts).cloned().collect();
        while plain::define(&mut conjuncts, &hidden) {}
        let (bound, free): (Vec<_>, _) = conjuncts.into_iter().partition(|it| it.mentions(&mut |var| hidden(var)));
        (free, blocks(&bound, &hidden))
    }

    /// `formula` without its hidden variables, exactly, wherever `known` holds.
    fn exists(&mut self, formula: &Formula, known: &[Formula]) -> Result<Formula, Stop> {
        self.session.budget().check()?;
        let (mut parts, bound) = self.separate(formula.conjuncts());
        let known = [known, &parts].concat();
        if self.nested == MAX_NESTED {
            return Err(Stop::Stuck);
        }
        self.nested += 1;
        let projected: Result<Vec<_>, _> = bound.into_iter().map(|it| self.block(&Formula::all(it), &known)).collect();
        self.nested -= 1;
        parts.extend(projected?);
        Ok(Formula::all(parts))
    }

    /// As [`exists`](Self::exists), for conjuncts that hidden variables tie together.
    fn block(&mut self, block: &Formula, known: &[Formula]) -> Result<Formula, Stop> {
        let (hidden, shown): (Vec<Var>, Vec<Var>) = vars_of([block]).into_iter().partition(|var| self.is_hidden(var));
        // With nothing left to speak of, the projection is just whether the block is satisfiable.
        if shown.is_empty() {
            return Ok(Formula::truth(self.session.prover([block]).decide()?));
        }
        // From the cheapest to the dearest.
        let methods = [
            Self::unfolded,
            Self::by_kernel,
            Self::by_bounds,
            Self::by_z3,
            Self::by_roots,
            Self::by_values,
            Self::by_cases,
        ];
        for method in methods {
            if let Some(next) = method(self, block, &hidden, known)? {
                return if next.depth() > MAX_DEPTH { Err(Stop::Stuck) } else { self.exists(&next, known) };
            }
        }
        Err(Stop::Stuck)
    }

    /// Brings hidden variables out of functions. A real one that is rounded down gets an integer for its floor.
    fn unfolded(&mut self, block: &Formula, _: &[Var], _: &[Formula]) -> Step {
        let unfolded = unfold(block, &|var| self.is_hidden(var)).ok_or(Stop::Stuck)?;
        let is_hidden_floor = |factor: &&Factor| {
            matches!(factor, Factor::Apply(Function::Floor, _)) && factor.mentions(&mut |var| self.is_hidden(var))
        };
        let Some(floor) = unfolded.comparisons().flat_map(|(polynomial, _)| polynomial.factors()).find(is_hidden_floor)
        else {
            return Ok((unfolded != *block).then_some(unfolded));
        };
        // `floor(a)` is the integer `whole` for which `0 <= a - whole < 1`.
        let whole = Var::with_sort(&format!(" floor {}", self.hidden.len()), Sort::Int);
        self.hidden.insert(whole.clone());
        let fraction = floor.arguments()[0].minus(&whole.clone().into());
        let named = |factor: &Factor| (factor == floor).then(|| whole.clone().into());
        Ok(Some(Formula::all([
            unfolded
                .map_comparisons(&mut |polynomial, relation| Formula::compare(polynomial.replace(&named), relation)),
            Formula::compare(fraction.negated(), Relation::AtMost),
            Formula::compare(fraction.plus_constant(&-Rational::ONE), Relation::Less),
        ])))
    }

    /// The real variables that are only in linear conjuncts without logic go to the polyhedral kernel.
    fn by_kernel(&mut self, block: &Formula, hidden: &[Var], _: &[Formula]) -> Step {
        let is_plain = |var: &&Var| {
            block.conjuncts().iter().all(|conjunct| match conjunct {
                Formula::Compare(polynomial, relation) if *relation != Relation::Unequal => {
                    is_linear_for(polynomial, var)
                }
                _ => !conjunct.has(var),
            })
        };
        let vars: Vec<Var> = hidden.iter().filter(|var| var.sort() == Sort::Real).filter(is_plain).cloned().collect();
        if vars.is_empty() {
            return Ok(None);
        }
        let (with, without) = partition(block, &vars);
        Ok(Some(Formula::all(without.into_iter().chain([self.convex(&with, &vars)?]))))
    }

    /// `literals` without `vars`, in which they are linear and convex.
    fn convex(&self, literals: &[Formula], vars: &[Var]) -> Result<Formula, Stop> {
        // The kernel knows only real variables, so each product, function or integer poses as one.
        let mut stand_ins = StandIns::new("row");
        let is_foreign =
            |monomial: &Monomial| !is_variable(monomial) || mentions(monomial, &|var| var.sort() != Sort::Real);
        let rows: Vec<Formula> =
            literals.iter().map(|literal| stand_ins.replace(literal, false, &is_foreign)).collect();
        let rows = kernel::rows(&rows).ok_or(Stop::Stuck)?;
        match kernel::relax(&rows, &[], &|var| vars.contains(var), self.session.budget())? {
            None => Ok(Formula::truth(false)),
            Some(Projection { conjuncts, exact: true }) => Ok(stand_ins.restore(&Formula::all(conjuncts))),
            Some(_) => Err(Stop::Stuck),
        }
    }

    /// An integer that is only in plain bounds goes without a solver.
    fn by_bounds(&mut self, block: &Formula, hidden: &[Var], _: &[Formula]) -> Step {
        Ok(hidden.iter().filter(|var| var.sort() == Sort::Int).find_map(|var| {
            let (with, without) = partition(block, std::slice::from_ref(var));
            let between = plain::between(&with, var, &|var| self.is_hidden(var))?;
            Some(Formula::all(without.into_iter().chain([between])))
        }))
    }

    /// The variables that are only in linear terms go to Z3, with all else that is not linear kept from it.
    fn by_z3(&mut self, block: &Formula, hidden: &[Var], known: &[Formula]) -> Step {
        let is_linear = |var: &&Var| block.comparisons().all(|(polynomial, _)| is_linear_for(polynomial, var));
        let vars: Vec<Var> = hidden.iter().filter(is_linear).cloned().collect();
        if vars.is_empty() {
            return Ok(None);
        }
        let (with, without) = partition(block, &vars);
        let with = Formula::all(with);
        let mut stand_ins = StandIns::new("term");
        let is_foreign = |monomial: &Monomial| !is_variable(monomial) && !mentions(monomial, &|var| vars.contains(var));
        let linear = stand_ins.replace(&with, true, &is_foreign);
        let is_real = vars.iter().all(|var| var.sort() != Sort::Int);
        let is_large = is_real && with.comparisons().count() >= MANY_COMPARISONS;
        let from_z3 = if is_large { None } else { self.session.eliminate(&vars, &linear)? };
        let eliminated = match from_z3 {
            Some(eliminated) => eliminated,
            None if is_real => self.case_by_case(&linear, &vars)?,
            None => return Ok(None),
        };
        let next = Formula::all(without.into_iter().chain([stand_ins.restore(&eliminated)]));
        // Z3's result is long, and the steps that are still to come would multiply it.
        Ok(Some(if vars.len() < hidden.len() { simplify::tidy(self.session, &next, known)? } else { next }))
    }

    /// Z3 finds a convex case of `formula` that is not yet covered, and the kernel projects it (Monniaux).
    fn case_by_case(&self, formula: &Formula, vars: &[Var]) -> Result<Formula, Stop> {
        let project = |case: Formula| {
            let (mut with, without) = partition(&case, vars);
            with.retain(|literal| !matches!(literal, Formula::Flag(..)));
            Ok(Formula::all(without.into_iter().chain([self.convex(&with, vars)?])))
        };
        self.cases_of(&formula.sided(), &[], project).map(Formula::any)
    }

    /// Cases that cover `formula` where `known` holds. Each is what `widen` makes of a conjunction of its literals
    /// that holds at a behaviour which no earlier case covers.
    fn cases_of(
        &self,
        formula: &Formula,
        known: &[Formula],
        widen: impl Fn(Formula) -> Result<Formula, Stop>,
    ) -> Result<Vec<Formula>, Stop> {
        let mut prover = self.session.prover(known.iter().chain([formula]));
        let mut cases = Vec::new();
        while prover.decide()? {
            if cases.len() == MAX_CASES {
                return Err(Stop::Stuck);
            }
            let case = widen(Formula::all(prover.implicant(formula)?))?;
            prover.assert(&case.not());
            cases.push(case);
        }
        Ok(cases)
    }

    /// Virtual substitution. Each real variable is tried from both sides, and the smallest result is taken.
    fn by_roots(&mut self, block: &Formula, hidden: &[Var], known: &[Formula]) -> Step {
        let mut prover = self.session.prover(known.iter().chain([block]));
        let mut best: Option<Vec<Formula>> = None;
        // A degree above two would block the next variable, so it counts before size.
        let weight = |cases: &[Formula]| (cases.iter().map(Formula::degree).max() > Some(2), simplify::size(cases));
        for var in hidden.iter().filter(|var| var.sort() == Sort::Real && block.size() <= MAX_SIZE) {
            if block.comparisons().any(|(polynomial, _)| polynomial.buries(&|known| known == var)) {
                continue;
            }
            // The trials are upper ends. Those of the mirror image are the lower ends, which may be fewer.
            let mirrored = block.substitute(&|known| (known == var).then(|| Polynomial::from(var.clone()).negated()));
            for formula in [block, &mirrored] {
                let Some(trials) = roots::trials(formula, var) else { continue };
                let mut cases = Vec::new();
                for trial in trials {
                    if trial.guard.as_truth() == Some(true) || !prover.refutes(std::slice::from_ref(&trial.guard))? {
                        cases.push(trial.apply(formula, var));
                    }
                }
                let cases: Option<Vec<Formula>> = cases.into_iter().collect();
                best = best.into_iter().chain(cases).min_by_key(|cases| weight(cases));
            }
        }
        best.map(|cases| self.project_cases(&cases, known)).transpose()
    }

    /// Tries each value of the integer that provably has the fewest.
    fn by_values(&mut self, block: &Formula, hidden: &[Var], known: &[Formula]) -> Step {
        let mut prover = self.session.prover(known.iter().chain([block]));
        let mut ranges = Vec::new();
        for var in hidden.iter().filter(|var| var.sort() == Sort::Int) {
            let value = Polynomial::from(var.clone());
            if let Some(above) = upper_bound(&mut prover, &value, Effort::Rough)?
                && let Some(below) = upper_bound(&mut prover, &value.negated(), Effort::Rough)?
            {
                let least = -below.value;
                let span = &above.value - &least;
                ranges.push((span, least, var));
            }
        }
        let Some((span, least, var)) = ranges.into_iter().min().filter(|(span, ..)| *span < MAX_VALUES.into()) else {
            return Ok(None);
        };
        let steps = (0..MAX_VALUES).map(Rational::from).take_while(|step| *step <= span);
        let case = |step| block.substitute(&|known| (known == var).then(|| (&least + &step).into())).normalized();
        self.project_cases(&steps.map(case).collect::<Vec<_>>(), known).map(Some)
    }

    /// Takes the logic apart, for integers among reals: in each convex case they are between plain bounds.
    fn by_cases(&mut self, block: &Formula, _: &[Var], known: &[Formula]) -> Step {
        let sided = block.sided();
        if block.degree() > 1 || sided.conjuncts().iter().all(Formula::is_literal) {
            return Ok(None);
        }
        let cases = self.cases_of(&sided, known, Ok)?;
        self.project_cases(&cases, known).map(Some)
    }

    /// The disjunction of the projections of `cases`.
    fn project_cases(&mut self, cases: &[Formula], known: &[Formula]) -> Result<Formula, Stop> {
        let mut projected = Vec::new();
        for case in cases.iter().filter(|case| case.as_truth() != Some(false)) {
            self.cases += 1;
            if self.cases > MAX_CASES || case.size() > MAX_SIZE {
                return Err(Stop::Stuck);
            }
            let case = simplify::prune(&mut self.session.prover(known), case)?;
            for case in case.parts(Connective::Or) {
                projected.push(self.exists(case, known)?);
            }
        }
        Ok(Formula::any(projected))
    }

    /// The last resort, which is not exact: something that `block` is proved to imply.
    ///
    /// Each shown variable gets its range. Each product or function of a hidden variable becomes a new hidden
    /// variable of which only the range is known, and that leaves a linear formula to project.
    fn enclose(&mut self, block: &Formula, known: &[Formula]) -> Result<Formula, Undecided> {
        let mut prover = self.session.prover(known.iter().chain([block]));
        let mut range = |name: &Var, value: &Polynomial| -> Result<Formula, Undecided> {
            let mut bounds = Vec::new();
            for sign in [Rational::ONE, -Rational::ONE] {
                let bound = upper_bound(&mut prover, &value.scaled(&sign), Effort::Rough)?;
                bounds.extend(bound.map(|bound| bound.of(&Polynomial::from(name.clone()).scaled(&sign))));
            }
            Ok(Formula::all(bounds))
        };
        let mut parts = Vec::new();
        for var in vars_of([block]).iter().filter(|var| !self.is_hidden(var) && var.sort() != Sort::Bool) {
            parts.push(range(var, &var.clone().into())?);
        }
        let mut stand_ins = StandIns::new(&format!("range {}", self.hidden.len()));
        let unfolded = unfold(block, &|var| self.is_hidden(var)).unwrap_or_else(|| block.clone());
        let is_hard = |monomial: &Monomial| !is_variable(monomial) && mentions(monomial, &|var| self.is_hidden(var));
        let mut linear = vec![stand_ins.replace(&unfolded, false, &is_hard)];
        for (var, meaning) in stand_ins.meanings() {
            linear.push(range(var, meaning)?);
            self.hidden.insert(var.clone());
        }
        if !stand_ins.meanings().is_empty() {
            self.cases = 0;
            parts.extend(self.attempt(|eliminator| eliminator.exists(&Formula::all(linear), known))?);
        }
        Ok(Formula::all(parts))
    }
}
