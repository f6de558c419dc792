//! Linear terms in the form in which the user wrote them.
//!
//! A contract prints its terms in whatever scale, orientation and order read best. Python programs edit and compare
//! coefficients, so they must get back their own. A contract made from text therefore keeps that text, which costs
//! nothing until its terms are asked for. A written term stands in only for an equal term of the contract, so the
//! text can change how a term looks, and never what the contract means.

use std::collections::HashMap;
use std::sync::Arc;

use pacti::{Rational, Role, Var};
use pacti_core::syntax::{Comparison, Expr, Node, Scope, parse_constraint};
use pacti_core::{Term, Theory};
use pacti_poly::{Linear, Poly, Relation, Union};

use crate::arguments::Texts;

/// The constraints that a contract was made from.
#[derive(Clone)]
pub(crate) struct Written {
    /// The assumptions and the guarantees.
    texts: Arc<[Texts; 2]>,
    /// Names in the texts, and what they have since become.
    names: Vec<(String, String)>,
}

impl Written {
    pub(crate) fn new(assumptions: Texts, guarantees: Texts) -> Self {
        Self { texts: Arc::new([assumptions, guarantees]), names: Vec::new() }
    }

    /// This after each old name has been replaced by its new one, all at once.
    pub(crate) fn renamed(&self, pairs: &[(&str, &str)]) -> Self {
        let renamed_before = self.names.iter().map(|(first, last)| (first.as_str(), new_name(pairs, last)));
        let renamed_first_time =
            pairs.iter().copied().filter(|(old, _)| self.names.iter().all(|(first, _)| first != old));
        let names =
            renamed_before.chain(renamed_first_time).map(|(first, last)| (first.to_owned(), last.to_owned())).collect();
        Self { texts: Arc::clone(&self.texts), names }
    }

    /// Constraints that mean the same as `printed`, the contract's own text in `theory`. Each term that the user wrote
    /// appears as it was written.
    pub(crate) fn restore(&self, role: Role, theory: pacti::Theory, printed: Vec<String>) -> Vec<String> {
        let texts = self.texts[role as usize].strs();
        let lines: Vec<&str> = printed.iter().map(String::as_str).collect();
        let are_same = match theory {
            pacti::Theory::Poly => are_same::<Poly>,
            pacti::Theory::Union => are_same::<Union>,
            _ => return printed,
        };
        if self.names.is_empty() && are_same(&texts, &lines) {
            return texts.into_iter().map(str::to_owned).collect();
        }
        self.survivors(&texts, &lines).unwrap_or(printed)
    }

    /// The written inequalities that are among the printed ones, and then the rest of those. None unless all are convex.
    fn survivors(&self, texts: &[&str], printed: &[&str]) -> Option<Vec<String>> {
        let names: HashMap<&str, &str> = self.names.iter().map(|(first, last)| (&**first, &**last)).collect();
        let rename = |var: &Var| names.get(var.name()).copied().map_or_else(|| var.clone(), Var::new);
        let written = halves(texts)?;
        let printed = halves(printed)?;
        let mut unmatched: HashMap<&Linear, usize> = HashMap::new();
        for half in printed.iter().flatten() {
            *unmatched.entry(half).or_default() += 1;
        }
        // Each printed inequality is claimed once. The written ones come first, and so are preferred.
        let mut claim = |half: &Linear| match unmatched.get_mut(half) {
            Some(count) if *count > 0 => {
                *count -= 1;
                true
            }
            _ => false,
        };
        let written = written.iter().map(|halves| halves.iter().map(|half| half.rename(&rename)).collect());
        let mut lines = Vec::new();
        for mut halves in written.chain(printed.iter().cloned()) {
            halves.retain(&mut claim);
            match &halves[..] {
                [] => {}
                [half] => lines.push(line(half, half.relation())),
                [first, ..] => lines.push(line(first, Relation::Equal)),
            }
        }
        Some(lines)
    }
}

/// What `name` becomes under `pairs`.
pub(crate) fn new_name<'a>(pairs: &[(&str, &'a str)], name: &'a str) -> &'a str {
    pairs.iter().rfind(|(old, _)| *old == name).map_or(name, |(_, new)| new)
}

/// An equation forgets which side was its left, and an inequality does not. So this has, for each equation in some
/// constraints, the inequality that has the same sides.
pub(crate) struct Sides(HashMap<Linear, Linear>);

impl Sides {
    pub(crate) fn of(texts: &[&str]) -> Self {
        let mut sides = Self(HashMap::new());
        for constraint in texts.iter().filter_map(|text| parse_constraint(text, &Scope::open()).ok()) {
            sides.gather(&constraint);
        }
        sides
    }

    fn gather(&mut self, constraint: &Expr) {
        let Node::Compare(left, Comparison::Equal, right) = &constraint.node else {
            for operand in constraint.operands().filter(|operand| operand.is_formula()) {
                self.gather(operand);
            }
            return;
        };
        let node = Node::Compare(left.clone(), Comparison::AtMost, right.clone());
        if let Ok([half]) = Poly::lower(&Expr { node, span: constraint.span.clone() }).as_deref() {
            self.0.entry(Linear::new(half.expression(), Relation::Equal)).or_insert_with(|| half.clone());
        }
    }

    /// A term with the sides of `term`, in the order written.
    pub(crate) fn oriented<'a>(&'a self, term: &'a Linear) -> &'a Linear {
        self.0.get(term).unwrap_or(term)
    }
}

pub(crate) fn symbol(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "=",
        Relation::AtMost => "<=",
        Relation::Less => "<",
    }
}

fn terms<T: Theory>(texts: &[&str]) -> Option<Vec<T::Term>> {
    let mut terms = Vec::new();
    for text in texts {
        T::parse(text, &Scope::open(), &mut terms).ok()?;
    }
    Some(terms)
}

fn are_same<T: Theory>(texts: &[&str], others: &[&str]) -> bool {
    terms::<T>(texts).is_some_and(|own| Some(own) == terms::<T>(others))
}

/// For each term of convex constraints: itself, or the two halves of an equation.
fn halves(texts: &[&str]) -> Option<Vec<Vec<Linear>>> {
    let mut all = Vec::new();
    for text in texts {
        all.extend(terms::<Poly>(&[text])?.into_iter().map(|term| match term.relation() {
            Relation::Equal => {
                let gap = Sides::of(&[text]).oriented(&term).expression();
                vec![Linear::new(gap.clone(), Relation::AtMost), Linear::new(-gap, Relation::AtMost)]
            }
            _ => vec![term],
        }));
    }
    Some(all)
}

/// The sides of `term` under `relation`, with nothing rescaled or moved.
fn line(term: &Linear, relation: Relation) -> String {
    let expression = term.expression();
    let mut sum = String::new();
    for (var, value) in expression.coefficients() {
        sum += match (sum.is_empty(), value.is_negative()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        match value.abs() {
            size if size == Rational::ONE => {}
            size if size.decimal_places().is_some() => sum += &format!("{size}*"),
            size => sum += &format!("({size})*"),
        }
        sum += var.name();
    }
    format!("{} {} {}", if sum.is_empty() { "0" } else { &sum }, symbol(relation), -expression.constant())
}
