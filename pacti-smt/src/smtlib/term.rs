//! Reading SMT-LIB's terms. The work that is pending is kept in a list, so depth costs no stack.

use pacti_core::{Rational, Sort, Var};
use rustc_hash::FxHashMap;

use super::choices::Choice;
use super::limits::{Effort, shallower, within_limits};
use super::names::Namer;
use super::operators::{Meaning, apply};
use super::quotients::{self, Quotient};
use super::sexpr::{Fault, Kind, Tree};
use crate::formula::Formula;
use crate::polynomial::Polynomial;

/// What a symbol that is declared or defined stands for.
pub(super) enum Definition<'a> {
    Constant(Meaning),
    Function(Function<'a>),
    /// Something that no constraint can hold, and why. Only its use is an error.
    Foreign(String),
}

#[derive(Clone)]
pub(super) struct Function<'a> {
    pub(super) parameters: Vec<(&'a str, Sort)>,
    pub(super) sort: Sort,
    pub(super) body: usize,
}

/// What a term may mention, besides constants.
#[derive(Default)]
struct Frame<'a> {
    /// The values that `let`s and parameters give to each name, the innermost last.
    bound: FxHashMap<&'a str, Vec<Meaning>>,
    /// In a function, the position of its name. It sees only what was defined before that.
    horizon: Option<usize>,
}

/// A step of reading. Each takes the values that it needs from the top of the stack, and leaves its own there.
enum Task<'a> {
    Read(usize),
    /// Applies the function of the term `at` to `count` values.
    Apply {
        at: usize,
        count: usize,
    },
    /// Binds a value to each name, and reads the term at this position.
    Bind(Vec<&'a str>, usize),
    Unbind(Vec<&'a str>),
    /// Defines the symbol at this position as the last value, which stays.
    Label(usize),
    /// Leaves a function, and goes back to the frame of its caller.
    Return {
        function: Function<'a>,
        arguments: Vec<Meaning>,
        outer: Frame<'a>,
    },
}

/// Gives terms their meanings, under the definitions so far.
pub(super) struct TermReader<'a> {
    tree: &'a Tree<'a>,
    /// Each symbol's definition, and the position where it is given.
    definitions: FxHashMap<&'a str, (usize, Definition<'a>)>,
    /// The symbols, in the order in which they were defined.
    defined: Vec<&'a str>,
    frame: Frame<'a>,
    /// The values of the calls so far, by the position of the body and the arguments.
    calls: FxHashMap<(usize, Vec<Meaning>), Meaning>,
    effort: Effort,
    pub(super) quotients: Vec<Quotient>,
    /// What names the values of quotients by zero, if those are left open.
    pub(super) open_namer: Option<Namer<'a>>,
    pub(super) choices: Vec<Choice>,
    /// What names the values of numeric `ite`s, if those are not written out.
    pub(super) choice_namer: Option<Namer<'a>>,
}

impl<'a> TermReader<'a> {
    pub(super) fn new(tree: &'a Tree<'a>) -> Self {
        Self {
            tree,
            definitions: FxHashMap::default(),
            defined: Vec::new(),
            frame: Frame::default(),
            calls: FxHashMap::default(),
            effort: Effort::default(),
            quotients: Vec::new(),
            open_namer: None,
            choices: Vec::new(),
            choice_namer: None,
        }
    }

    /// Defines the symbol at `at`.
    pub(super) fn define(&mut self, at: usize, definition: Definition<'a>) -> Result<(), Fault> {
        let symbol = self.tree.symbol(at)?;
        if self.definitions.insert(symbol, (at, definition)).is_some() {
            return Err(self.tree[at].fault(format!("`{symbol}` is declared twice")));
        }
        self.defined.push(symbol);
        Ok(())
    }

    pub(super) fn definition_count(&self) -> usize {
        self.defined.len()
    }

    /// Forgets all but the first `count` definitions.
    pub(super) fn keep_definitions(&mut self, count: usize) {
        for symbol in self.defined.drain(count..) {
            self.definitions.remove(symbol);
        }
        self.calls = FxHashMap::default();
    }

    fn definition(&self, symbol: &str) -> Option<&Definition<'a>> {
        let (at, definition) = self.definitions.get(symbol)?;
        self.frame.horizon.is_none_or(|horizon| *at < horizon).then_some(definition)
    }

    pub(super) fn formula(&mut self, at: usize) -> Result<Formula, Fault> {
        self.term(at)?.formula().map_err(|message| self.tree[at].fault(message))
    }

    pub(super) fn term(&mut self, at: usize) -> Result<Meaning, Fault> {
        let mut tasks = vec![Task::Read(at)];
        let mut values: Vec<Meaning> = Vec::new();
        while let Some(task) = tasks.pop() {
            match task {
                Task::Read(at) => values.extend(self.start(at, &mut tasks)?),
                Task::Apply { at, count } => {
                    let operands = values.split_off(values.len() - count);
                    let value = self.call(at, operands, &mut tasks);
                    values.extend(value.map_err(|message| self.tree[at].fault(message))?);
                }
                Task::Bind(names, body) => {
                    for (name, value) in names.iter().zip(values.split_off(values.len() - names.len())) {
                        self.frame.bound.entry(name).or_default().push(value);
                    }
                    tasks.extend([Task::Unbind(names), Task::Read(body)]);
                }
                Task::Unbind(names) => {
                    for name in names {
                        self.frame.bound.entry(name).or_default().pop();
                    }
                }
                Task::Label(name) => self.label(name, &values[values.len() - 1])?,
                Task::Return { function, arguments, outer } => {
                    let value = &values[values.len() - 1];
                    value.check_sort(function.sort).map_err(|message| self.tree[function.body].fault(message))?;
                    self.calls.insert((function.body, arguments), value.clone());
                    self.frame = outer;
                }
            }
        }
        Ok(values.swap_remove(0))
    }

    /// A label that is taken keeps its first meaning: `assumption` may mark many assertions.
    fn label(&mut self, name: usize, value: &Meaning) -> Result<(), Fault> {
        if self.definitions.contains_key(self.tree.symbol(name)?) {
            return Ok(());
        }
        self.define(name, Definition::Constant(value.clone()))
    }

    /// The meaning of the term at `at`, or else the tasks that will give it.
    fn start(&mut self, at: usize, tasks: &mut Vec<Task<'a>>) -> Result<Option<Meaning>, Fault> {
        let tree = self.tree;
        let item = &tree[at];
        self.effort.visit().map_err(|message| item.fault(message))?;
        if item.symbol().is_some() {
            return self.atom(at).map(Some).map_err(|message| item.fault(message));
        }
        let Some([head, operands @ ..]) = item.list() else { return Err(item.fault("expected a term")) };
        match (&tree[*head].kind, operands) {
            (Kind::Word("!"), [inner, ..]) => {
                tasks.extend(tree.labels(at).map(Task::Label));
                tasks.push(Task::Read(*inner));
            }
            (Kind::Word("as"), [inner, _]) => tasks.push(Task::Read(*inner)),
            (Kind::Word("let"), &[bindings, body]) => {
                let bindings = tree.pairs(bindings)?;
                tasks.push(Task::Bind(bindings.iter().map(|(name, _)| *name).collect(), body));
                tasks.extend(bindings.iter().rev().map(|(_, value)| Task::Read(*value)));
            }
            (Kind::Word(quantifier @ ("exists" | "forall")), _) => {
                return Err(item.fault(format!("a constraint may have no quantifier, such as `{quantifier}`")));
            }
            (Kind::Word("_" | "lambda" | "match"), _) => {
                return Err(item.fault("this is no term of reals, integers or Booleans"));
            }
            _ => {
                let operands = self.operands(at);
                tasks.push(Task::Apply { at, count: operands.len() });
                tasks.extend(operands.into_iter().rev().map(Task::Read));
            }
        }
        Ok(None)
    }

    /// The operands of the call at `at`. Those of `(and (and a b) c)` are all three, so that a chain is joined once.
    fn operands(&self, at: usize) -> Vec<usize> {
        let name = self.tree.call(at).map(|(name, _)| name);
        let Some(name @ ("and" | "or" | "+")) = name.filter(|name| self.definition(name).is_none()) else {
            return self.tree[at].list().unwrap_or_default()[1..].to_vec();
        };
        let mut operands = Vec::new();
        let mut pending = vec![at];
        while let Some(next) = pending.pop() {
            match self.tree.call(next) {
                Some((inner, parts)) if inner == name && (next == at || !parts.is_empty()) => {
                    pending.extend(parts.iter().rev());
                }
                _ => operands.push(next),
            }
        }
        operands
    }

    fn atom(&self, at: usize) -> Result<Meaning, String> {
        let symbol = self.tree[at].symbol().unwrap_or_default();
        let is_unquoted = matches!(self.tree[at].kind, Kind::Word(_));
        let is_numeral = |word: &str| is_unquoted && word.starts_with(|first: char| first.is_ascii_digit());
        let number = || match symbol.parse::<Rational>() {
            Ok(number) => Ok(Polynomial::from(number).into()),
            Err(_) => Err(format!("`{symbol}` is not a number")),
        };
        if is_numeral(symbol) {
            return number();
        }
        if let Some(value) = self.frame.bound.get(symbol).and_then(|values| values.last()) {
            return Ok(value.clone());
        }
        match (self.definition(symbol), symbol) {
            (Some(Definition::Constant(value)), _) => Ok(value.clone()),
            (Some(Definition::Function(_)), _) => Err(format!("`{symbol}` is a function, and has no operands here")),
            (Some(Definition::Foreign(reason)), _) => Err(reason.clone()),
            (None, "true" | "false") => Ok(Meaning::Formula(Formula::truth(symbol == "true"))),
            // By the standard `-1` is a symbol, but solvers take it for a number unless it is declared.
            (None, _) if is_numeral(symbol.trim_start_matches('-')) => number(),
            (None, _) if is_unquoted && symbol.starts_with('#') => Err("a constraint may have no bit vector".into()),
            (None, _) => Err(format!("`{symbol}` is not declared")),
        }
    }

    /// The value of the call at `at`, or else the tasks that will give it.
    fn call(
        &mut self,
        at: usize,
        mut operands: Vec<Meaning>,
        tasks: &mut Vec<Task<'a>>,
    ) -> Result<Option<Meaning>, String> {
        let tree = self.tree;
        let head = tree[at].list().unwrap_or_default()[0];
        let Some(name) = tree[head].symbol() else {
            // The only function whose name is a list is `(_ divisible n)`.
            let divisor = match tree.call(head) {
                Some(("_", &[name, divisor])) if tree[name].symbol() == Some("divisible") => divisor,
                _ => return Err("this is no function of reals, integers or Booleans".into()),
            };
            operands.push(self.atom(divisor)?);
            let remainder = self.built_in("mod", &operands)?;
            return self.built_in("=", &[remainder, Polynomial::default().into()]).map(Some);
        };
        let function = match self.definition(name) {
            Some(Definition::Function(function)) if function.parameters.len() == operands.len() => function.clone(),
            Some(Definition::Foreign(reason)) => return Err(reason.clone()),
            None if self.definitions.get(name).is_some_and(|(at, _)| Some(*at) == self.frame.horizon) => {
                return Err(format!("`{name}` calls itself, and a constraint may have no recursion"));
            }
            _ => return self.operator(at, name, operands).map(Some),
        };
        self.effort.apply(name, &operands)?;
        let call = (function.body, operands);
        // Functions that each call the one before twice would otherwise take exponential time.
        if let Some(value) = self.calls.get(&call) {
            return Ok(Some(value.clone()));
        }
        let (body, arguments) = call;
        let mut frame = Frame { horizon: Some(self.definitions[name].0), ..Frame::default() };
        for ((parameter, sort), argument) in function.parameters.iter().zip(&arguments) {
            argument.check_sort(*sort)?;
            frame.bound.insert(parameter, vec![argument.clone()]);
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        tasks.extend([Task::Return { function, arguments, outer }, Task::Read(body)]);
        Ok(None)
    }

    /// The value of a built-in function. Divisions and numeric `ite`s are noted on the way, as they may need variables.
    fn operator(&mut self, at: usize, name: &str, operands: Vec<Meaning>) -> Result<Meaning, String> {
        match (quotients::operator(name), &operands[..]) {
            (Some("mod"), [_, _, _, ..]) => self.built_in(name, &operands),
            (Some(operator), [first, divisors @ ..]) if !divisors.is_empty() => {
                divisors.iter().try_fold(first.clone(), |dividend, by| self.divide(at, operator, dividend, by.clone()))
            }
            (_, [base, exponent]) if name == "^" && exponent.is_negative() => {
                let size = self.built_in("-", std::slice::from_ref(exponent))?;
                let power = self.built_in("^", &[base.clone(), size])?;
                self.divide(at, "/", Polynomial::from(Rational::ONE).into(), power)
            }
            (_, [_, Meaning::Number(_), _]) if matches!(name, "ite" | "if") => self.choose(at, &operands),
            _ => self.built_in(name, &operands),
        }
    }

    /// The value of the numeric `ite` at `at`, or a variable for it.
    fn choose(&mut self, at: usize, operands: &[Meaning]) -> Result<Meaning, String> {
        let value = self.built_in("ite", operands)?;
        let is_constant = matches!(&value.number()?[..], [(_, only)] if only.as_constant().is_some());
        let Some(namer) = self.choice_namer.as_mut().filter(|_| !is_constant) else { return Ok(value) };
        let choice = Choice::new(at, value, namer)?;
        let named = Meaning::of(&choice.var);
        self.choices.push(choice);
        Ok(named)
    }

    fn built_in(&mut self, name: &str, operands: &[Meaning]) -> Result<Meaning, String> {
        self.effort.apply(name, operands)?;
        match apply(name, operands)? {
            Meaning::Formula(formula) => within_limits(Meaning::Formula(shallower(&formula))),
            meaning => within_limits(meaning),
        }
    }

    /// The quotient. If the divisor may be zero it is noted, and under `open_namer` it gets a variable for that case.
    fn divide(
        &mut self,
        at: usize,
        operator: &'static str,
        dividend: Meaning,
        divisor: Meaning,
    ) -> Result<Meaning, String> {
        let quotient = self.built_in(operator, &[dividend.clone(), divisor.clone()])?;
        if !quotients::may_be_zero(&divisor) || self.tree.is_guarded(at) {
            return Ok(quotient);
        }
        let Some(namer) = &mut self.open_namer else {
            self.quotients.push(Quotient { at, operator, dividend, by_zero: None });
            return Ok(quotient);
        };
        if self.quotients.len() > quotients::MAX_OPEN {
            return Err(format!("the quotients pass the limit of {}", quotients::MAX_OPEN));
        }
        let known = self.quotients.iter().find(|known| known.operator == operator && known.dividend == dividend);
        let by_zero = known.and_then(|known| known.by_zero.clone()).unwrap_or_else(|| {
            let var = Var::with_sort(&namer.made_up("by_zero"), quotients::sort(operator));
            self.quotients.push(Quotient { at, operator, dividend, by_zero: Some(var.clone()) });
            var
        });
        within_limits(quotients::left_open(quotient, divisor, &by_zero)?)
    }
}
