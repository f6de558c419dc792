//! Reading SMT-LIB's commands and terms. Z3's own reader drops errors, and its terms would need translating anyway.

use pacti_core::syntax::{MAX_CONSTANT_BITS, is_name};
use pacti_core::{Rational, Sort, Var};
use rustc_hash::FxHashMap;

use super::operators::{Meaning, apply};
use super::sexpr::{Fault, Item, Kind};
use crate::eliminate::MAX_DEPTH;
use crate::formula::Formula;
use crate::polynomial::Polynomial;

/// How deeply terms may nest; the bodies of `let`s do not count.
const MAX_NESTING: usize = 200;
/// The size of one term with its `let`s and definitions written out.
const MAX_SIZE: usize = 200_000;
/// How many terms may be read in all, those of a definition once for each use.
const MAX_TERMS: usize = 5_000_000;

/// What a script declares and asserts.
#[derive(Default)]
pub(super) struct Script {
    pub(super) vars: Vec<Var>,
    pub(super) inputs: Vec<Var>,
    /// Each conjunct asserted, in the order written, and whether it is named as an assumption.
    pub(super) asserted: Vec<(Formula, bool)>,
}

pub(super) struct Reader<'a> {
    items: &'a [Item<'a>],
    constants: FxHashMap<&'a str, Meaning>,
    /// The parameters and the body of each function.
    functions: FxHashMap<&'a str, (Vec<&'a str>, usize)>,
    bound: FxHashMap<&'a str, Vec<Meaning>>,
    terms: usize,
}

fn variable(var: &Var) -> Meaning {
    match var.sort() {
        Sort::Bool => Meaning::Formula(Formula::Flag(var.clone(), true)),
        _ => Polynomial::from(var.clone()).into(),
    }
}

impl<'a> Reader<'a> {
    pub(super) fn new(items: &'a [Item<'a>], names: &'a [(String, Var)]) -> Self {
        let constants = names.iter().map(|(name, var)| (name.as_str(), variable(var))).collect();
        Self { items, constants, functions: FxHashMap::default(), bound: FxHashMap::default(), terms: 0 }
    }

    fn symbol(&self, at: usize) -> Result<&'a str, Fault> {
        self.items[at].symbol().ok_or_else(|| self.items[at].fault("expected a name"))
    }

    fn list(&self, at: usize) -> Result<&'a [usize], Fault> {
        self.items[at].list().ok_or_else(|| self.items[at].fault("expected a list in parentheses"))
    }

    /// The word that a list starts with, and the rest of the list.
    fn call(&self, at: usize) -> Option<(&'a str, &'a [usize])> {
        let (&head, rest) = self.items[at].list()?.split_first()?;
        Some((self.items[head].symbol()?, rest))
    }

    /// The pairs in a list of bindings or of parameters.
    fn pairs(&self, at: usize) -> Result<Vec<(&'a str, usize)>, Fault> {
        let pair = |&pair: &usize| match self.call(pair) {
            Some((name, &[second])) => Ok((name, second)),
            _ => Err(self.items[pair].fault("expected a name and one thing more, in parentheses")),
        };
        self.list(at)?.iter().map(pair).collect()
    }

    pub(super) fn script(&mut self, commands: &[usize]) -> Result<Script, Fault> {
        let (mut script, mut inputs) = (Script::default(), Vec::new());
        for &command in commands {
            let fault = |message: &str| self.items[command].fault(message);
            match self.call(command).ok_or_else(|| fault("expected a command, such as `(assert …)`"))? {
                ("declare-const", &[name, sort]) => script.vars.push(self.declare(name, sort)?),
                ("declare-fun", &[name, parameters, sort]) if self.list(parameters)?.is_empty() => {
                    script.vars.push(self.declare(name, sort)?);
                }
                ("declare-fun", [_, _, _]) => return Err(fault("a function with parameters must be defined")),
                ("define-fun", &[name, parameters, _, body]) => {
                    let (name, parameters) = (self.fresh(name)?, self.pairs(parameters)?);
                    if parameters.is_empty() {
                        let meaning = self.term(body, 0)?;
                        self.constants.insert(name, meaning);
                    } else {
                        self.functions.insert(name, (parameters.into_iter().map(|(name, _)| name).collect(), body));
                    }
                }
                ("assert", &[term]) => {
                    let is_assumption = matches!(self.call(term), Some(("!", [_, attributes @ ..]))
                        if attributes.windows(2).any(|pair| self.symbol(pair[0]) == Ok(":named")
                            && self.symbol(pair[1]).is_ok_and(|name| name.starts_with("assumption"))));
                    script.asserted.push((self.formula(term)?, is_assumption));
                }
                ("set-info", &[key, names]) if self.symbol(key) == Ok(":inputs") => match self.items[names].kind {
                    Kind::Text(text) => inputs.extend(text.split_whitespace().map(|name| (name, names))),
                    _ => return Err(self.items[names].fault("list the inputs in one string, as in \"x y\"")),
                },
                ("set-info" | "set-logic" | "set-option" | "check-sat" | "get-model" | "get-value" | "get-info", _) => {
                }
                ("exit", []) => break,
                (name, _) => return Err(fault(&format!("the command `{name}` is not read, or not in this form"))),
            }
        }
        let declared: FxHashMap<&str, &Var> = script.vars.iter().map(|var| (var.name(), var)).collect();
        for (name, at) in inputs {
            let var = declared.get(name).ok_or_else(|| self.items[at].fault(format!("`{name}` is not declared")))?;
            script.inputs.push((*var).clone());
        }
        Ok(script)
    }

    fn fresh(&self, at: usize) -> Result<&'a str, Fault> {
        let name = self.symbol(at)?;
        let taken = self.constants.contains_key(super::write::name(name)) || self.functions.contains_key(name);
        if taken { Err(self.items[at].fault(format!("`{name}` is declared twice"))) } else { Ok(name) }
    }

    fn declare(&mut self, at: usize, sort: usize) -> Result<Var, Fault> {
        let symbol = self.fresh(at)?;
        let name = super::write::name(symbol);
        if !is_name(name) {
            return Err(self.items[at].fault(format!("`{name}` cannot be the name of a variable in a constraint")));
        }
        let sort = match self.items[sort].symbol() {
            Some("Real") => Sort::Real,
            Some("Int") => Sort::Int,
            Some("Bool") => Sort::Bool,
            _ => return Err(self.items[sort].fault("the sort must be `Real`, `Int` or `Bool`")),
        };
        let var = Var::with_sort(name, sort);
        // Under its plain name too, so that a script cannot declare both spellings.
        for spelling in [symbol, name] {
            self.constants.insert(spelling, variable(&var));
        }
        Ok(var)
    }

    pub(super) fn formula(&mut self, at: usize) -> Result<Formula, Fault> {
        self.term(at, 0)?.formula().map_err(|message| self.items[at].fault(message))
    }

    pub(super) fn term(&mut self, mut at: usize, nesting: usize) -> Result<Meaning, Fault> {
        self.terms += 1;
        if nesting > MAX_NESTING || self.terms > MAX_TERMS {
            let limits =
                format!("terms may nest {MAX_NESTING} deep, and number {MAX_TERMS} with definitions written out");
            return Err(self.items[at].fault(limits));
        }
        let mut names = Vec::new();
        loop {
            match self.call(at) {
                Some(("!", [inner, ..])) => at = *inner,
                Some(("let", &[bindings, body])) => {
                    let mut values = Vec::new();
                    for (name, value) in self.pairs(bindings)? {
                        values.push((name, self.term(value, nesting + 1)?));
                    }
                    for (name, value) in values {
                        self.bound.entry(name).or_default().push(value);
                        names.push(name);
                    }
                    at = body;
                }
                _ => break,
            }
        }
        let meaning = self.plain_term(at, nesting)?;
        for name in names {
            self.bound.entry(name).or_default().pop();
        }
        Ok(meaning)
    }

    fn plain_term(&mut self, at: usize, nesting: usize) -> Result<Meaning, Fault> {
        let item = &self.items[at];
        let (head, operands) = match &item.kind {
            Kind::Word(word) if word.trim_start_matches('-').starts_with(|first: char| first.is_ascii_digit()) => {
                let number = word.parse::<Rational>().map_err(|_| item.fault(format!("`{word}` is not a number")))?;
                return Ok(Polynomial::from(number).into());
            }
            Kind::Word(truth @ ("true" | "false")) => return Ok(Meaning::Formula(Formula::truth(*truth == "true"))),
            Kind::Word(name) | Kind::Quoted(name) => {
                let meaning = self.bound.get(name).and_then(|values| values.last()).or(self.constants.get(name));
                return meaning.cloned().ok_or_else(|| item.fault(format!("`{name}` is not declared")));
            }
            Kind::List(parts) if !parts.is_empty() => (parts[0], &parts[1..]),
            _ => return Err(item.fault("expected a term")),
        };
        if let Some(quantifier @ ("exists" | "forall")) = self.items[head].symbol() {
            return Err(item.fault(format!("a constraint may have no quantifier, such as `{quantifier}`")));
        }
        let mut operands = operands.iter().map(|&it| self.term(it, nesting + 1)).collect::<Result<Vec<_>, _>>()?;
        let meaning = match self.call(head) {
            Some(("_", &[name, divisor])) if self.symbol(name) == Ok("divisible") => {
                operands.push(self.term(divisor, nesting + 1)?);
                apply("mod", &operands).and_then(|remainder| apply("=", &[remainder, Polynomial::default().into()]))
            }
            _ => match self.functions.get(self.symbol(head)?).cloned() {
                Some((parameters, body)) if parameters.len() == operands.len() => {
                    let arguments = parameters.into_iter().zip(operands.into_iter().map(|it| vec![it])).collect();
                    let outer = std::mem::replace(&mut self.bound, arguments);
                    let meaning = self.term(body, nesting + 1)?;
                    self.bound = outer;
                    Ok(meaning)
                }
                _ => apply(self.symbol(head)?, &operands),
            },
        };
        meaning.and_then(within_limits).map_err(|message| item.fault(message))
    }
}

/// Sharing lets a short text mean a huge term, so each result is measured.
fn within_limits(meaning: Meaning) -> Result<Meaning, String> {
    let numbers = meaning.number().into_iter().flatten().flat_map(|(_, value)| value.terms());
    let bits: usize = numbers.map(|(_, number)| number.numerator().bits() + number.denominator().bits()).sum();
    match meaning.extent() {
        (size, _) if size > MAX_SIZE => Err(format!("written out, this passes the limit of {MAX_SIZE} symbols")),
        (_, depth) if depth > MAX_DEPTH => Err(format!("written out, this nests deeper than the limit of {MAX_DEPTH}")),
        _ if bits > MAX_CONSTANT_BITS => Err(format!("the numbers in this pass the limit of {MAX_CONSTANT_BITS} bits")),
        _ => Ok(meaning),
    }
}
