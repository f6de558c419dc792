//! Questions to Z3, each within a time limit. Nothing else in the crate touches Z3.
//!
//! Z3's models, and the form of its eliminations, depend on all that its context has seen. So a thread's
//! own context answers only questions of yes or no, and work whose result could show more gets a
//! context of its own, at about 12 ms. Thus no output depends on which thread did what before.

mod decode;
mod encode;

use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use pacti_core::{Behaviour, Budget, Undecided, Var};
use z3::ast::{Ast, Bool};
use z3::{AstKind, Config, Context, Goal, Model, Params, SatResult, Solver, Tactic};

pub(crate) use self::encode::APPROXIMATE_PLACES;
use self::encode::Encoder;
use crate::formula::Formula;
use crate::polynomial::Polynomial;

/// The time for a question on which an answer depends, unless the budget has a timeout.
const QUESTION: Duration = Duration::from_secs(10);
/// The time for a question that could only make an answer shorter or tighter.
const OPTIONAL_QUESTION: Duration = Duration::from_secs(1);
/// The same, once such a question has gone unanswered.
const BRIEF_QUESTION: Duration = Duration::from_millis(50);
/// How many such questions may go unanswered before no more are asked.
const MAX_UNANSWERED: u32 = 20;
/// The time for one quantifier elimination, unless the budget has a timeout.
const ELIMINATION: Duration = Duration::from_secs(5);
/// How often cancellation is looked for while Z3 works.
const POLL: Duration = Duration::from_millis(10);
/// The steps, as Z3 counts them, of each method's first try at a nonlinear question.
const FIRST_TRY: u32 = 100_000;
/// Past this many monomials in a comparison that is multiplied out, Z3 must not multiply it out.
const MAX_EXPANDED: usize = 1 << 10;
/// How many provers one solver serves. It keeps a little of each.
const MOST_USES: u32 = 500;
/// The bits of a number that Z3 is done with in about a second. Its time grows with their square.
const BITS_IN_A_SECOND: f64 = 50_000.0;

thread_local! {
    /// Whether this thread's context was interrupted and did not recover.
    static SPOILT: Cell<bool> = const { Cell::new(false) };
    /// The solver of this thread's context, between provers. Making one costs as much as twenty easy questions.
    static SPARE: Cell<Option<Incremental>> = const { Cell::new(None) };
}

/// The right to use Z3 during one operation.
pub(crate) struct Session<'a> {
    budget: &'a Budget,
    /// Whether it is in this thread's own context.
    is_shared: bool,
    unanswered: Cell<u32>,
    /// Whether a formula was kept from Z3 for the length of its numbers, after which no question is answered.
    withheld: Cell<bool>,
}

/// Runs `work`, whose result must depend only on whether formulas are satisfiable, in this thread's context.
pub(crate) fn shared<R: Send + Sync>(
    budget: &Budget,
    work: impl FnOnce(&Session) -> Result<R, Undecided> + Send + Sync,
) -> Result<R, Undecided> {
    if SPOILT.get() {
        return isolated(budget, work);
    }
    let result = run(budget, true, work);
    if result.is_err() {
        // A solver that was stopped may have lost count of its scopes.
        SPARE.set(None);
    }
    if matches!(result, Err(Undecided::Cancelled)) {
        SPOILT.set(!recovers());
    }
    result
}

/// An interrupt that lands between checks stays pending, and makes Z3 drop what it is told. A check clears it.
fn recovers() -> bool {
    let solver = Solver::new();
    let flag = Bool::new_const("flag");
    limit(&solver, OPTIONAL_QUESTION, 0);
    solver.check();
    solver.push();
    solver.assert(&flag);
    solver.check() == SatResult::Sat && solver.check_assumptions(&[flag.not()]) == SatResult::Unsat
}

/// Runs `work` in a new context.
pub(crate) fn isolated<R: Send + Sync>(
    budget: &Budget,
    work: impl FnOnce(&Session) -> Result<R, Undecided> + Send + Sync,
) -> Result<R, Undecided> {
    z3::with_z3_config(&Config::new(), || run(budget, false, work))
}

fn run<R>(
    budget: &Budget,
    is_shared: bool,
    work: impl FnOnce(&Session) -> Result<R, Undecided>,
) -> Result<R, Undecided> {
    budget.check()?;
    let session = Session { budget, is_shared, unanswered: Cell::new(0), withheld: Cell::new(false) };
    let work = || budget.enforce(|| work(&session))?;
    if !budget.is_cancellable() {
        return work();
    }
    let context = Context::thread_local();
    let handle = context.handle();
    // Z3 cannot look at the budget, so a second thread does and interrupts it. Dropping `working` ends that thread.
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        let watcher = scope.spawn(move || {
            let mut cancelled = false;
            while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                cancelled = cancelled || budget.check() == Err(Undecided::Cancelled);
                if cancelled {
                    handle.interrupt();
                }
            }
            cancelled
        });
        let result = work();
        drop(working);
        if watcher.join().unwrap_or(true) { Err(Undecided::Cancelled) } else { result }
    })
}

impl<'a> Session<'a> {
    pub(crate) fn budget(&self) -> &'a Budget {
        self.budget
    }

    /// Whether Z3 may be given `formula`. It cannot be stopped while it reads a number or computes with it, so
    /// under a time limit it gets none that would hold it far past that.
    fn admits(&self, formula: &Formula) -> bool {
        if let Some(remaining) = self.budget.remaining() {
            let most = BITS_IN_A_SECOND * remaining.as_secs_f64().max(1.0).sqrt();
            if formula.comparisons().any(|(polynomial, _)| polynomial.longest_number() as f64 > most) {
                self.withheld.set(true);
            }
        }
        !self.withheld.get()
    }

    /// Fails if Z3 must not be asked anything more.
    fn check(&self) -> Result<(), Undecided> {
        self.budget.check()?;
        match self.withheld.get() {
            true => Err(Undecided::Unknown("the numbers are too long for Z3 to work with in the time allowed".into())),
            false => Ok(()),
        }
    }

    /// A prover that knows `facts`.
    pub(crate) fn prover<'f>(&'a self, facts: impl IntoIterator<Item = &'f Formula>) -> Prover<'a> {
        let encoder = Encoder::default();
        let mut prover = Prover {
            session: self,
            encoder,
            facts: Vec::new(),
            has_long_product: false,
            incremental: None,
            found: None,
        };
        facts.into_iter().for_each(|fact| prover.assert(fact));
        prover
    }

    /// `formula` without `vars`, by Z3's `qe2`, which needs it linear. None if Z3 does not finish.
    pub(crate) fn eliminate(&self, vars: &[Var], formula: &Formula) -> Result<Option<Formula>, Undecided> {
        if !self.admits(formula) {
            return self.check().map(|()| None);
        }
        self.budget.check()?;
        let mut encoder = Encoder::default();
        let body = encoder.formula(formula);
        let bound: Vec<_> = vars.iter().map(|var| encoder.constant(var)).collect();
        let bound: Vec<&dyn Ast> = bound.iter().map(|constant| constant as &dyn Ast).collect();
        let goal = Goal::new(false, false, false);
        goal.assert(&z3::ast::exists_const(&bound, &[], &body));
        // Given no quantifier, `qe2` decides the formula in place of keeping it.
        if !goal.get_formulas().iter().any(|formula| formula.kind() == AstKind::Quantifier) {
            return Ok(None);
        }
        // Half is left for the methods that follow a failure.
        let limit = self.budget.remaining().map_or(ELIMINATION, |remaining| remaining / 2);
        let applied = Tactic::new("qe2").try_for(Duration::from_millis(milliseconds(limit).into())).apply(&goal, None);
        self.budget.check()?;
        let case = |goal: Goal| -> Option<Formula> {
            Some(Formula::all(goal.get_formulas().iter().map(|part| encoder.decode(part)).collect::<Option<Vec<_>>>()?))
        };
        // A tactic that is cut short can succeed with quantifiers left, which `decode` refuses.
        let cases: Option<Vec<Formula>> = applied.ok().and_then(|cases| cases.list_subgoals().map(case).collect());
        Ok(cases.map(Formula::any).filter(|result| !result.mentions(&mut |var| vars.contains(var))))
    }
}

fn milliseconds(time: Duration) -> u32 {
    u32::try_from(time.as_millis() + 1).unwrap_or(u32::MAX - 1)
}

/// Sets a solver's limits; zero steps is no limit.
fn limit(solver: &Solver, time: Duration, steps: u32) {
    let mut params = Params::new();
    // Left on, Z3 takes over the process's handler of Ctrl-C during each check.
    params.set_bool("ctrl_c", false);
    params.set_u32("timeout", milliseconds(time));
    params.set_u32("rlimit", steps);
    solver.set_params(&params);
}

/// Turns off the steps of the method `smt` that multiply products out, since they heed no limit while they do.
fn forbid_expansion(solver: &Solver) {
    let mut params = Params::new();
    params.set_bool("arith.nl.grobner", false);
    params.set_bool("arith.nl.horner", false);
    solver.set_params(&params);
}

/// Z3's incremental solver, which is told of facts only when a linear question comes.
struct Incremental {
    solver: Solver,
    /// How many facts it has, each in a scope of its own.
    told: usize,
    time: Duration,
    /// How many provers have had it.
    uses: u32,
}

struct Fact {
    encoded: Bool,
    /// Whether this fact or an earlier one is nonlinear.
    nonlinear: bool,
}

/// A stack of facts, and questions about them.
pub(crate) struct Prover<'a> {
    session: &'a Session<'a>,
    encoder: Encoder,
    facts: Vec<Fact>,
    /// Whether it was ever told of a product of sums that is too long to multiply out.
    has_long_product: bool,
    incremental: Option<Incremental>,
    /// The solver that last found the facts satisfiable.
    found: Option<Solver>,
}

impl Prover<'_> {
    pub(crate) fn assert(&mut self, fact: &Formula) {
        let nonlinear = self.is_nonlinear() || fact.degree() > 1;
        if !self.session.admits(fact) {
            return;
        }
        let is_long = |polynomial: &Polynomial| polynomial.degree() > 1 && polynomial.expanded_size() > MAX_EXPANDED;
        self.has_long_product |= fact.comparisons().any(|(polynomial, _)| is_long(polynomial));
        self.facts.push(Fact { encoded: self.encoder.formula(fact), nonlinear });
    }

    fn is_nonlinear(&self) -> bool {
        self.facts.last().is_some_and(|fact| fact.nonlinear)
    }

    /// Runs `work` with `facts` known, and then forgets them and all that `work` asserted.
    pub(crate) fn assuming<R>(&mut self, facts: &[Formula], work: impl FnOnce(&mut Self) -> R) -> R {
        let known = self.facts.len();
        facts.iter().for_each(|fact| self.assert(fact));
        let result = work(self);
        self.facts.truncate(known);
        if let Some(incremental) = self.incremental.as_mut().filter(|incremental| incremental.told > known) {
            incremental.solver.pop((incremental.told - known) as u32);
            incremental.told = known;
        }
        result
    }

    /// Whether the facts are satisfiable; none if Z3 cannot tell in `time`.
    fn check(&mut self, time: Duration) -> Result<Option<bool>, Undecided> {
        let budget = self.session.budget;
        self.session.check()?;
        let time = budget.remaining().map_or(time, |remaining| remaining.min(time));
        self.found = None;
        let result = if self.is_nonlinear() { self.check_nonlinear(time)? } else { self.check_linear(time) };
        if result == SatResult::Unknown {
            budget.check()?;
            return Ok(None);
        }
        Ok(Some(result == SatResult::Sat))
    }

    fn check_linear(&mut self, time: Duration) -> SatResult {
        let incremental = self.incremental.get_or_insert_with(|| {
            let spare = if self.session.is_shared { SPARE.take() } else { None };
            spare.unwrap_or_else(|| Incremental { solver: Solver::new(), told: 0, time: Duration::ZERO, uses: 0 })
        });
        // Setting a limit costs more than an easy question does.
        if incremental.time.is_zero() || incremental.time.abs_diff(time) > POLL {
            limit(&incremental.solver, time, 0);
            incremental.time = time;
        }
        for fact in &self.facts[incremental.told..] {
            incremental.solver.push();
            incremental.solver.assert(&fact.encoded);
        }
        incremental.told = self.facts.len();
        let result = incremental.solver.check();
        if result == SatResult::Unknown {
            incremental.uses = MOST_USES;
        }
        result
    }

    /// Each of Z3's two methods stalls on questions that the other finds easy, so both get a short try first.
    fn check_nonlinear(&mut self, time: Duration) -> Result<SatResult, Undecided> {
        let [first, second] = if self.encoder.has_integers() { ["smt", "qfnra-nlsat"] } else { ["qfnra-nlsat", "smt"] };
        let start = Instant::now();
        // Each try has a limit on steps, or zero for none, and gets the time that is left divided by `share`.
        for (method, steps, share) in [(first, FIRST_TRY, 3), (second, FIRST_TRY, 3), (first, 0, 2), (second, 0, 1)] {
            self.session.budget.check()?;
            let solver = Tactic::new(method).solver();
            limit(&solver, time.saturating_sub(start.elapsed()) / share, steps);
            if self.has_long_product && method == "smt" {
                forbid_expansion(&solver);
            }
            self.facts.iter().for_each(|fact| solver.assert(&fact.encoded));
            let result = solver.check();
            if result != SatResult::Unknown {
                self.found = Some(solver);
                return Ok(result);
            }
        }
        Ok(SatResult::Unknown)
    }

    /// Whether the facts are satisfiable.
    pub(crate) fn decide(&mut self) -> Result<bool, Undecided> {
        let time = self.session.budget.remaining().unwrap_or(QUESTION);
        self.check(time)?.ok_or_else(|| {
            let seconds = time.as_secs_f64().ceil();
            Undecided::Unknown(format!("Z3 could not decide a question about these terms in the {seconds} s allowed"))
        })
    }

    /// Whether the facts are satisfiable, if Z3 can tell soon. For questions that the caller can do without.
    pub(crate) fn try_decide(&mut self) -> Result<Option<bool>, Undecided> {
        let unanswered = self.session.unanswered.get();
        let answer = match unanswered {
            0 => self.check(OPTIONAL_QUESTION)?,
            1..MAX_UNANSWERED => self.check(BRIEF_QUESTION)?,
            _ => self.session.budget.check().map(|()| None)?,
        };
        self.session.unanswered.set(unanswered.saturating_add(answer.is_none().into()));
        Ok(answer)
    }

    /// Whether Z3 soon proves that the facts rule out `formulas`. False may mean that it could not tell.
    pub(crate) fn refutes(&mut self, formulas: &[Formula]) -> Result<bool, Undecided> {
        if formulas.iter().any(|formula| formula.as_truth() == Some(false)) {
            return Ok(true);
        }
        Ok(self.assuming(formulas, Self::try_decide)? == Some(false))
    }

    fn model(&self) -> Option<Model> {
        self.found.as_ref().or(self.incremental.as_ref().map(|incremental| &incremental.solver))?.get_model()
    }

    /// The values of `vars` in the model just found.
    pub(crate) fn behaviour(&mut self, vars: &[Var]) -> Result<Behaviour, Undecided> {
        let model = self.model().ok_or_else(no_model)?;
        vars.iter().map(|var| Ok((var.clone(), self.encoder.value(&model, var).ok_or_else(no_model)?))).collect()
    }

    /// Literals of `formula`, one of the facts, that entail it and hold in the model just found.
    pub(crate) fn implicant(&mut self, formula: &Formula) -> Result<Vec<Formula>, Undecided> {
        let model = self.model().ok_or_else(no_model)?;
        formula.implicant(&mut |literal| self.encoder.holds(&model, literal)).ok_or_else(no_model)
    }
}

/// Leaves the solver, with no facts, for the next prover of this thread's context.
impl Drop for Prover<'_> {
    fn drop(&mut self) {
        let Some(mut incremental) = self.incremental.take() else { return };
        incremental.uses += 1;
        if self.session.is_shared && incremental.uses < MOST_USES {
            incremental.solver.pop(std::mem::take(&mut incremental.told) as u32);
            SPARE.set(Some(incremental));
        }
    }
}

fn no_model() -> Undecided {
    Undecided::Unknown("Z3 found the terms satisfiable, but gave no behaviour that shows it".into())
}
