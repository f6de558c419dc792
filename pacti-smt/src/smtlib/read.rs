//! Reading SMT-LIB's commands. Z3's own reader drops errors, and its terms would need translating anyway.

use pacti_core::{Sort, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::choices::Ites;
use super::names::{Namer, own_name};
use super::operators::Meaning;
use super::quotients::congruences;
use super::sexpr::{Fault, Kind, Tree};
use super::sorts::Sorts;
use super::term::{Definition, Function, TermReader};
use crate::formula::{Formula, vars_of};

/// Commands that change neither what is declared nor what is asserted.
const INERT: &str = "declare-datatype declare-datatypes declare-sort echo get-assertions get-assignment get-info \
    get-model get-option get-proof get-unsat-assumptions get-unsat-core get-value set-info set-logic set-option";

/// What a script declares and asserts at its end. Places are positions in its tree.
#[derive(Default)]
pub(super) struct Script {
    pub(super) vars: Vec<Var>,
    pub(super) inputs: Vec<Var>,
    pub(super) assumptions: Vec<Formula>,
    pub(super) guarantees: Vec<Formula>,
    /// Both of those, in the order written.
    pub(super) asserted: Vec<Formula>,
    /// The symbols that cannot be names, each with its variable.
    pub(super) renamed: Vec<(usize, Var)>,
    /// The declarations of what no constraint can hold: each symbol, and the fault in it.
    pub(super) foreign: Vec<(usize, Fault)>,
    /// The first division whose divisor may be zero.
    pub(super) quotient: Option<usize>,
    /// The variables that stand for quotients by zero, if those are left open.
    pub(super) by_zero: Vec<Var>,
    /// The variables that stand for `ite`s, each with the position of its term.
    pub(super) choices: Vec<(usize, Var)>,
    /// The last `check-sat`, if it asked about assertions that do not last to the end.
    pub(super) other_question: Option<usize>,
}

/// How to read a quotient by zero.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ByZero {
    /// It has the value that this theory gives it.
    Ours,
    /// It is a new variable, since SMT-LIB allows any value.
    Open,
}

/// How much there was of each thing when a scope was opened.
#[derive(Clone, Copy, Default)]
struct Mark {
    asserted: usize,
    quotients: usize,
    choices: usize,
    vars: usize,
    foreign: usize,
    definitions: usize,
    sorts: usize,
}

/// A `check-sat`.
struct Question {
    at: usize,
    /// How many assertions there were.
    asserted: usize,
    /// Whether it rested on something that is not asserted at the end: an assumption, or what was popped since.
    is_withdrawn: bool,
}

struct Reader<'a> {
    tree: &'a Tree<'a>,
    terms: TermReader<'a>,
    sorts: Sorts<'a>,
    namer: Namer<'a>,
    /// Each variable, and the position of its symbol.
    vars: Vec<(usize, Var)>,
    foreign: Vec<(usize, Fault)>,
    /// Each assertion, and whether it is named as an assumption.
    asserted: Vec<(Formula, bool)>,
    /// Each input's name, and where it is listed.
    inputs: Vec<(&'a str, usize)>,
    /// For each `push` that is open, what there was before it and how many scopes it has open.
    scopes: Vec<(Mark, u64)>,
    /// Whether declarations outlast their scope.
    is_global: bool,
    last_question: Option<Question>,
}

pub(super) fn script<'a>(tree: &'a Tree<'a>, by_zero: ByZero, ites: Ites) -> Result<Script, Fault> {
    let mut terms = TermReader::new(tree);
    terms.open_namer = (by_zero == ByZero::Open).then(|| Namer::new(tree.declared()));
    terms.choice_namer = (ites == Ites::Named).then(|| Namer::new(tree.declared()));
    let mut reader = Reader {
        tree,
        terms,
        sorts: Sorts::new(tree),
        namer: Namer::new(tree.declared()),
        vars: Vec::new(),
        foreign: Vec::new(),
        asserted: Vec::new(),
        inputs: Vec::new(),
        scopes: Vec::new(),
        is_global: false,
        last_question: None,
    };
    for &command in tree.roots() {
        match tree.call(command) {
            Some(("exit", [])) => break,
            Some((name, operands)) => reader.command(command, name, operands)?,
            None => return Err(tree[command].fault("expected a command, such as `(assert …)`")),
        }
    }
    reader.finish()
}

impl<'a> Reader<'a> {
    fn command(&mut self, at: usize, name: &str, operands: &[usize]) -> Result<(), Fault> {
        let tree = self.tree;
        let is = |at: usize, word: &str| tree[at].symbol() == Some(word);
        match (name, operands) {
            ("declare-const", &[name, sort]) => self.declare(name, sort)?,
            ("declare-fun", &[name, parameters, sort]) if tree.list(parameters)?.is_empty() => {
                self.declare(name, sort)?;
            }
            ("declare-fun", &[name, _, _]) => {
                self.declare_foreign(name, tree[at].fault("a function with parameters must be defined"))?;
            }
            ("define-const", &[name, sort, body]) => self.define(name, &[], sort, body)?,
            ("define-fun" | "define-fun-rec", &[name, parameters, sort, body]) => {
                self.define(name, &tree.pairs(parameters)?, sort, body)?;
            }
            ("define-sort", &[name, parameters, body]) => self.sorts.define(name, parameters, body)?,
            ("assert", &[term]) => {
                let mut labels = tree.labels(term).filter_map(|label| tree[label].symbol());
                let is_assumption = labels.any(|label| label.starts_with("assumption"));
                let formula = if is_assumption { self.assumption(term)? } else { self.terms.formula(term)? };
                self.asserted.push((formula, is_assumption));
            }
            ("push", [] | [_]) => self.scopes.push((self.mark(), self.count(operands)?)),
            ("pop", [] | [_]) => self.pop(at, self.count(operands)?)?,
            ("reset-assertions", []) => self.reset(),
            ("reset", []) => {
                self.is_global = false;
                self.inputs.clear();
                self.reset();
            }
            // Z3 takes assumptions here too.
            ("check-sat", assumed) => self.ask(at, assumed)?,
            ("check-sat-assuming", &[assumed]) => self.ask(at, tree.list(assumed)?)?,
            ("set-info", &[key, names]) if is(key, ":inputs") => self.list_inputs(names)?,
            ("set-option", &[key, value]) if is(key, ":global-declarations") || is(key, ":global-decls") => {
                self.is_global = is(value, "true");
            }
            _ if INERT.split(' ').any(|inert| inert == name) => {}
            _ => return Err(tree[at].fault(format!("the command `{name}` is not read, or not in this form"))),
        }
        Ok(())
    }

    /// An assumption may mention only inputs, so its `ite`s are always written out.
    fn assumption(&mut self, at: usize) -> Result<Formula, Fault> {
        let namer = self.terms.choice_namer.take();
        let formula = self.terms.formula(at);
        self.terms.choice_namer = namer;
        formula
    }

    fn declare(&mut self, at: usize, sort: usize) -> Result<(), Fault> {
        let symbol = self.tree.symbol(at)?;
        let sort = match self.sorts.sort(sort) {
            Ok(sort) => sort,
            Err(fault) => return self.declare_foreign(at, fault),
        };
        let var = Var::with_sort(&self.namer.name(symbol), sort);
        self.terms.define(at, Definition::Constant(Meaning::of(&var)))?;
        self.vars.push((at, var));
        Ok(())
    }

    /// Verifiers declare much that they do not use, so `fault` waits for a use.
    fn declare_foreign(&mut self, at: usize, fault: Fault) -> Result<(), Fault> {
        let reason = format!("`{}` cannot be in a constraint: {}", self.tree.symbol(at)?, fault.1);
        self.foreign.push((at, fault));
        self.terms.define(at, Definition::Foreign(reason))
    }

    fn define(&mut self, at: usize, parameters: &[(&'a str, usize)], sort: usize, body: usize) -> Result<(), Fault> {
        let parameters: Result<Vec<(&str, Sort)>, Fault> =
            parameters.iter().map(|&(name, sort)| Ok((name, self.sorts.sort(sort)?))).collect();
        let (parameters, sort) = match (parameters, self.sorts.sort(sort)) {
            (Ok(parameters), Ok(sort)) => (parameters, sort),
            (Err(fault), _) | (_, Err(fault)) => return self.declare_foreign(at, fault),
        };
        if !parameters.is_empty() {
            return self.terms.define(at, Definition::Function(Function { parameters, sort, body }));
        }
        let value = self.terms.term(body)?;
        value.check_sort(sort).map_err(|message| self.tree[body].fault(message))?;
        self.terms.define(at, Definition::Constant(value))
    }

    fn list_inputs(&mut self, at: usize) -> Result<(), Fault> {
        match &self.tree[at].kind {
            Kind::Text(names) | Kind::Quoted(names) => {
                self.inputs.extend(names.split_whitespace().map(|name| (name, at)));
            }
            Kind::List(symbols) => {
                for &symbol in symbols {
                    self.inputs.push((self.tree.symbol(symbol)?, symbol));
                }
            }
            Kind::Word(_) => return Err(self.tree[at].fault("list the inputs in one string, as in \"x y\"")),
        }
        Ok(())
    }

    fn ask(&mut self, at: usize, assumed: &[usize]) -> Result<(), Fault> {
        for &term in assumed {
            self.terms.formula(term)?;
        }
        self.last_question = Some(Question { at, asserted: self.asserted.len(), is_withdrawn: !assumed.is_empty() });
        Ok(())
    }

    /// How many scopes a `push` or a `pop` with these operands is for.
    fn count(&self, operands: &[usize]) -> Result<u64, Fault> {
        let Some(&at) = operands.first() else { return Ok(1) };
        let count = self.tree[at].symbol().and_then(|word| word.parse().ok());
        count.ok_or_else(|| self.tree[at].fault("expected a number of scopes"))
    }

    fn mark(&self) -> Mark {
        Mark {
            asserted: self.asserted.len(),
            quotients: self.terms.quotients.len(),
            choices: self.terms.choices.len(),
            vars: self.vars.len(),
            foreign: self.foreign.len(),
            definitions: self.terms.definition_count(),
            sorts: self.sorts.definition_count(),
        }
    }

    fn pop(&mut self, at: usize, mut count: u64) -> Result<(), Fault> {
        while count > 0 {
            let unmatched = || self.tree[at].fault("this `pop` closes more scopes than `push` has opened");
            let (mark, open) = self.scopes.pop().ok_or_else(unmatched)?;
            // `(push 3)` is one entry, of which `(pop 1)` leaves two scopes open.
            if open > count {
                self.scopes.push((mark, open - count));
            }
            count = count.saturating_sub(open);
            self.go_back(mark);
        }
        Ok(())
    }

    fn reset(&mut self) {
        self.scopes.clear();
        self.go_back(Mark::default());
    }

    fn go_back(&mut self, mark: Mark) {
        self.asserted.truncate(mark.asserted);
        if let Some(question) = &mut self.last_question {
            question.is_withdrawn |= question.asserted > mark.asserted;
        }
        if self.is_global {
            return;
        }
        for (_, var) in self.vars.drain(mark.vars..) {
            self.namer.release(var.name());
        }
        self.foreign.truncate(mark.foreign);
        self.terms.quotients.truncate(mark.quotients);
        self.terms.choices.truncate(mark.choices);
        self.terms.keep_definitions(mark.definitions);
        self.sorts.keep_definitions(mark.sorts);
    }

    fn finish(self) -> Result<Script, Fault> {
        let mut script = Script {
            quotient: self.terms.quotients.first().map(|quotient| quotient.at),
            by_zero: self.terms.quotients.iter().filter_map(|quotient| quotient.by_zero.clone()).collect(),
            other_question: self.last_question.filter(|question| question.is_withdrawn).map(|question| question.at),
            foreign: self.foreign,
            ..Script::default()
        };
        let mut declared = FxHashMap::default();
        for (at, var) in &self.vars {
            let symbol = self.tree.symbol(*at)?;
            declared.extend([(symbol, var), (var.name(), var)]);
            script.vars.push(var.clone());
            if own_name(symbol) != Some(var.name()) {
                script.renamed.push((*at, var.clone()));
            }
        }
        for (name, at) in self.inputs {
            let var = declared.get(name).ok_or_else(|| self.tree[at].fault(format!("`{name}` is not declared")))?;
            script.inputs.push((*var).clone());
        }
        for (formula, is_assumption) in self.asserted {
            let role = if is_assumption { &mut script.assumptions } else { &mut script.guarantees };
            role.push(formula.clone());
            script.asserted.push(formula);
        }
        let assumed: FxHashSet<Var> = vars_of(&script.assumptions).into_iter().collect();
        for choice in self.terms.choices {
            if assumed.contains(&choice.var) {
                let message = "the script passes a limit of size unless its `ite`s become outputs, and an assumption \
                               uses this one; write it within the assumption";
                return Err(self.tree[choice.at].fault(message));
            }
            script.guarantees.push(choice.definition);
            script.vars.push(choice.var.clone());
            script.choices.push((choice.at, choice.var));
        }
        if let Some(at) = script.quotient.filter(|_| !script.by_zero.is_empty()) {
            let too_many = || self.tree[at].fault("the dividends have too many cases");
            script.guarantees.extend(congruences(&self.terms.quotients).ok_or_else(too_many)?);
            // An assumption may mention only inputs.
            script.inputs.extend(script.by_zero.iter().filter(|var| assumed.contains(var)).cloned());
            script.vars.extend(script.by_zero.iter().cloned());
        }
        Ok(script)
    }
}
