//! Formulas as text that the parser reads back.

use pacti_core::theory::Notation;
use pacti_core::{Rational, Var};
use rustc_hash::FxHashMap;

use crate::constraint::Constraint;
use crate::formula::{Connective, Formula, Relation};
use crate::polynomial::{Factor, Function, Monomial, Polynomial, is_variable};

pub(crate) struct Printer<'a> {
    /// The variables to solve for, and to put on the right of an implication.
    pub(crate) subjects: &'a [Var],
    pub(crate) notation: Notation,
    /// Whether a comparison may be multiplied through, which changes the units of its margin.
    pub(crate) may_scale: bool,
}

/// A line for each term; for people, two bounds on one thing share a line, as do the halves of a definition.
pub(crate) fn lines(terms: &[Constraint], subjects: &[Var], notation: Notation) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    // The bounds that wait for their opposite, by their varying part, each with its line.
    let mut bounds = FxHashMap::<Polynomial, (usize, Polynomial, Relation)>::default();
    // The halves that would complete a definition, each with the line and the text of the whole.
    let mut halves = FxHashMap::<Formula, (usize, String)>::default();
    for term in terms {
        let printer = term.printer(subjects, notation);
        let formula = term.formula();
        match formula {
            _ if notation == Notation::Exact => {}
            Formula::Compare(polynomial, relation) if relation.is_loose() => {
                let this = printer.scaled(polynomial);
                if let Some((at, other, other_relation)) = bounds.remove(&this.without_constant().negated()) {
                    lines[at] = printer.range([(this, *relation), (other, other_relation)]);
                    continue;
                }
                bounds.insert(this.without_constant(), (lines.len(), this, *relation));
            }
            _ => {
                if let Some((at, definition)) = halves.remove(formula) {
                    lines[at] = definition;
                    continue;
                }
                halves.extend(printer.definitions(formula).map(|(other_half, text)| (other_half, (lines.len(), text))));
            }
        }
        lines.push(printer.formula(formula));
    }
    lines
}

impl Printer<'_> {
    /// Two opposite bounds as a chain.
    fn range(&self, mut ends: [(Polynomial, Relation); 2]) -> String {
        ends.sort_by_key(|(end, _)| !self.is_flipped(end));
        let [(lower, from), (upper, to)] = ends;
        let least = self.number(&lower.constant());
        let most = self.number(&-upper.constant());
        format!(
            "{least} {} {} {} {most}",
            operator(from, false),
            self.sum(&upper.without_constant()),
            operator(to, false)
        )
    }

    /// For each Boolean subject that `formula` could half define, the other half and the text of the whole.
    fn definitions<'f>(&'f self, formula: &'f Formula) -> impl Iterator<Item = (Formula, String)> + 'f {
        let cases = formula.parts(Connective::Or);
        cases.iter().filter_map(move |case| match case {
            Formula::Flag(var, value) if cases.len() > 1 && self.subjects.contains(var) => {
                let rest = Formula::any(cases.iter().filter(|other| *other != case).cloned());
                let meaning = if *value { rest.not() } else { rest.clone() };
                Some((Formula::any([case.not(), rest.not()]), format!("{var} = ({})", self.plain(&meaning))))
            }
            _ => None,
        })
    }

    /// A disjunction reads best as an implication: about the subjects if it can be, or else from its negated flags
    /// or its modes.
    pub(crate) fn formula(&self, formula: &Formula) -> String {
        match self.as_implication(formula) {
            Some((condition, consequence)) => format!("{} => {}", self.plain(&condition), self.plain(&consequence)),
            None => self.plain(formula),
        }
    }

    /// The condition and the consequence of `formula`, if it reads best as an implication.
    pub(crate) fn as_implication(&self, formula: &Formula) -> Option<(Formula, Formula)> {
        let cases = formula.parts(Connective::Or);
        let is_about_subject = |case: &&Formula| case.mentions(&mut |var| self.subjects.contains(var));
        let (mut then, mut unless): (Vec<_>, Vec<_>) = cases.iter().partition(is_about_subject);
        if then.is_empty() || unless.is_empty() {
            (unless, then) = cases.iter().partition(|case| matches!(case, Formula::Flag(_, false)));
        }
        if then.is_empty() || unless.is_empty() {
            (unless, then) = cases.iter().partition(|case| case.is_cut());
        }
        if then.is_empty() || unless.is_empty() {
            return None;
        }
        let condition = Formula::all(unless.into_iter().map(Formula::not));
        Some((condition, Formula::any(then.into_iter().cloned())))
    }

    /// `formula` with `and` and `or` alone.
    fn plain(&self, formula: &Formula) -> String {
        match formula {
            Formula::Flag(var, true) => var.to_string(),
            Formula::Flag(var, false) => format!("not {var}"),
            Formula::Compare(polynomial, relation) => self.comparison(polynomial, *relation),
            Formula::Join(connective, parts) if parts.is_empty() => (*connective == Connective::And).to_string(),
            Formula::Join(connective, parts) => {
                let part = |part: &Formula| match self.plain(part) {
                    text if part.is_literal() => text,
                    text => format!("({text})"),
                };
                let parts: Vec<String> = parts.iter().map(part).collect();
                parts.join(if *connective == Connective::And { " and " } else { " or " })
            }
        }
    }

    /// The position of the last subject in `monomial` among the subjects.
    fn rank(&self, monomial: &Monomial) -> Option<usize> {
        self.subjects.iter().rposition(|subject| monomial.iter().any(|(f, _)| f.mentions(&mut |var| var == subject)))
    }

    /// The term that a comparison of `polynomial` is solved for: one with a subject, or else a lone variable
    /// among products and functions.
    fn subject<'p>(&self, polynomial: &'p Polynomial) -> Option<(&'p Monomial, &'p Rational)> {
        let ranked = polynomial.terms().filter_map(|term| Some((self.rank(term.0)?, term)));
        let best = ranked.min_by_key(|(rank, (monomial, _))| (std::cmp::Reverse(*rank), !is_variable(monomial)));
        let lone = polynomial.terms().find(|(monomial, number)| is_variable(monomial) && number.abs() == Rational::ONE);
        best.map(|(_, term)| term).or(lone.filter(|_| !polynomial.varying().all(|(monomial, _)| is_variable(monomial))))
    }

    /// The positive multiple of `polynomial` that a comparison of it is written with.
    pub(crate) fn scaled(&self, polynomial: &Polynomial) -> Polynomial {
        let is_alone = polynomial.varying().count() == 1;
        let has_finite_decimals =
            |polynomial: &Polynomial| polynomial.terms().all(|(_, number)| number.decimal_places().is_some());
        // Solving must not bring fractions to integers, nor turn `3*y <= x` into thirds.
        let reads_well = |solved: &Polynomial| {
            self.may_scale
                && !polynomial.is_discrete()
                && (has_finite_decimals(solved) || !has_finite_decimals(polynomial) || is_alone)
        };
        self.solved(polynomial).filter(reads_well).unwrap_or_else(|| polynomial.clone())
    }

    /// The positive multiple of `polynomial` whose subject, or only term, has a coefficient of size one.
    pub(crate) fn solved(&self, polynomial: &Polynomial) -> Option<Polynomial> {
        let only = polynomial.varying().next().filter(|_| polynomial.varying().count() == 1);
        self.subject(polynomial).or(only).map(|(_, number)| polynomial.scaled(&number.abs().recip()))
    }

    /// Whether `polynomial` reads better negated.
    fn is_flipped(&self, polynomial: &Polynomial) -> bool {
        self.subject(polynomial).map_or(polynomial.leads_negative(), |(_, coefficient)| coefficient.is_negative())
    }

    fn comparison(&self, polynomial: &Polynomial, relation: Relation) -> String {
        let flipped = self.is_flipped(polynomial);
        let polynomial = self.scaled(&if flipped { polynomial.negated() } else { polynomial.clone() });
        let left: Polynomial = match self.subject(&polynomial) {
            Some((monomial, coefficient)) => Polynomial::term(monomial.clone(), coefficient.clone()),
            None => (polynomial.varying().filter(|(_, coefficient)| coefficient.is_positive()))
                .map(|(monomial, coefficient)| (monomial.clone(), coefficient.clone()))
                .collect(),
        };
        format!("{} {} {}", self.sum(&left), operator(relation, flipped), self.sum(&left.minus(&polynomial)))
    }

    fn number(&self, number: &Rational) -> String {
        let is_exact = self.notation != Notation::Readable;
        let text = if is_exact { number.to_string() } else { number.readable() };
        if text.contains('/') && is_exact { format!("({text})") } else { text }
    }

    /// The terms, with the constant last unless it alone is positive, and with a positive one first.
    pub(crate) fn sum(&self, polynomial: &Polynomial) -> String {
        let mut terms: Vec<_> = polynomial.terms().collect();
        terms.sort_by_key(|(monomial, _)| monomial.is_empty());
        if let Some(positive) = terms.iter().position(|(_, coefficient)| coefficient.is_positive()) {
            terms[..=positive].rotate_right(1);
        }
        let mut text = String::new();
        for (monomial, coefficient) in terms {
            text += match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &self.product(monomial, &coefficient.abs());
        }
        if text.is_empty() { "0".into() } else { text }
    }

    fn product(&self, monomial: &Monomial, coefficient: &Rational) -> String {
        let mut above = Vec::new();
        let mut below = String::new();
        for (factor, exponent) in monomial {
            let text = if *exponent == 1 { self.factor(factor) } else { format!("{}^{exponent}", self.factor(factor)) };
            match factor {
                Factor::Apply(Function::Recip, _) => below += &format!("/{text}"),
                _ => above.push(text),
            }
        }
        if *coefficient != Rational::ONE || above.is_empty() {
            let number = self.number(coefficient);
            let needs_parentheses = !monomial.is_empty() && number.contains('/') && !number.starts_with('(');
            above.insert(0, if needs_parentheses { format!("({number})") } else { number });
        }
        above.join("*") + &below
    }

    /// A factor; for a reciprocal, what is divided by.
    fn factor(&self, factor: &Factor) -> String {
        let (function, arguments) = match factor {
            Factor::Var(var) => return var.to_string(),
            Factor::Apply(function, arguments) => (function, &arguments[..]),
        };
        let first = &arguments[0];
        match function {
            Function::Recip if first.as_term().is_some() => self.sum(first),
            Function::Group | Function::Recip => format!("({})", self.sum(first)),
            Function::Abs => match self.sum(&if self.is_flipped(first) { first.negated() } else { first.clone() }) {
                inner if inner.contains('|') => format!("abs({inner})"),
                inner => format!("|{inner}|"),
            },
            Function::Min => self.nested_calls("min", arguments),
            Function::Max => self.nested_calls("max", arguments),
            Function::Floor => format!("div({}, 1)", self.sum(first)),
            Function::Div => self.nested_calls("div", arguments),
            Function::Mod => self.nested_calls("mod", arguments),
        }
    }

    /// Calls of two arguments each, in a balanced tree.
    fn nested_calls(&self, name: &str, arguments: &[Polynomial]) -> String {
        match arguments.split_at(arguments.len() / 2) {
            ([], only) => self.sum(&only[0]),
            (left, right) => format!("{name}({}, {})", self.nested_calls(name, left), self.nested_calls(name, right)),
        }
    }
}

fn operator(relation: Relation, flipped: bool) -> &'static str {
    match (relation, flipped) {
        (Relation::AtMost, false) => "<=",
        (Relation::AtMost, true) => ">=",
        (Relation::Less, false) => "<",
        (Relation::Less, true) => ">",
        (Relation::Equal, _) => "=",
        (Relation::Unequal, _) => "!=",
    }
}
