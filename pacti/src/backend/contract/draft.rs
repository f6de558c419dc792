//! A contract that has been parsed, but is in no theory yet.

use pacti_core::syntax::{Expr, Scope, SyntaxError, looks_back, parse_constraint, why_not_a_name};
use pacti_core::{Role, Var, Written};
use pacti_poly::Linear;

use super::label::{Label, Texts};
use super::{Contract, Typed};
use crate::backend::{Backend, simplest};
use crate::model::{Error, Options, Theory};

/// Ports and parsed constraints, off which the theory can be read before any is used.
///
/// Its faults wait for [`lower`](Self::lower), so that the first in the order written is the one reported.
pub(crate) struct Draft<'t> {
    inputs: Vec<Var>,
    outputs: Vec<Var>,
    constraints: Vec<Constraint<'t>>,
}

struct Constraint<'t> {
    role: Role,
    /// What an error or a citation quotes.
    text: &'t str,
    form: Form,
}

/// All but the commonest form are boxed, so that a list of rows is small.
enum Form {
    /// One plain linear comparison. Programs write these in their thousands, and they need no tree.
    Row(Linear),
    Tree(Box<Expr>),
    Unreadable(Box<SyntaxError>),
}

impl<'t> Draft<'t> {
    /// A draft with no constraints.
    pub(crate) fn new(inputs: Vec<Var>, outputs: Vec<Var>) -> Self {
        Self { inputs, outputs, constraints: Vec::new() }
    }

    pub(crate) fn parse<S: AsRef<str>>(
        inputs: Vec<Var>,
        outputs: Vec<Var>,
        assumptions: &'t [S],
        guarantees: &'t [S],
    ) -> Self {
        let draft = Self::parse_in(&Scope::new(inputs.iter().chain(&outputs)), [assumptions, guarantees]);
        draft.with_ports([inputs, outputs])
    }

    /// A draft with no ports, whose constraints use the names of `scope`.
    pub(super) fn parse_in<S: AsRef<str>>(scope: &Scope, [assumptions, guarantees]: [&'t [S]; 2]) -> Self {
        let mut constraints = Vec::with_capacity(assumptions.len() + guarantees.len());
        for (role, texts) in [(Role::Assumption, assumptions), (Role::Guarantee, guarantees)] {
            for text in texts.iter().map(S::as_ref) {
                let form = match pacti_poly::scan(text, scope) {
                    Some(row) => Form::Row(row),
                    None => match parse_constraint(text, scope) {
                        Ok(tree) => Form::Tree(tree.into()),
                        Err(error) => Form::Unreadable(error.into()),
                    },
                };
                constraints.push(Constraint { role, text, form });
            }
        }
        Self { inputs: Vec::new(), outputs: Vec::new(), constraints }
    }

    pub(super) fn with_ports(self, [inputs, outputs]: [Vec<Var>; 2]) -> Self {
        Self { inputs, outputs, ..self }
    }

    /// Whether it is over time, which no draft can hold. Only text that was refused is searched.
    pub(crate) fn looks_back(&self) -> bool {
        let mut refused = self.constraints.iter().filter(|constraint| matches!(constraint.form, Form::Unreadable(_)));
        refused.any(|constraint| looks_back(constraint.text))
    }

    /// Adds the constraint `tree`, to be quoted as `text`.
    pub(crate) fn add(&mut self, role: Role, text: &'t str, tree: Expr) {
        self.constraints.push(Constraint { role, text, form: Form::Tree(tree.into()) });
    }

    /// The least theory that can hold it.
    pub(crate) fn least_theory(&self) -> Theory {
        Theory::richest(self.constraints.iter().map(|constraint| match &constraint.form {
            Form::Tree(tree) => Theory::of_constraint(tree),
            Form::Row(_) | Form::Unreadable(_) => Theory::Poly,
        }))
    }

    /// The contract, in the least theory that can hold it.
    pub(crate) fn into_contract(self) -> Result<Contract, Error> {
        let least = self.least_theory();
        simplest!(least, &Options::default(), T => self.lower::<T>().map(Typed::erase))
    }

    /// The contract in the theory `T`.
    pub(crate) fn lower<T: Backend>(self) -> Result<Typed<T>, Error> {
        self.inputs.iter().chain(&self.outputs).try_for_each(|var| check_name(var.name()))?;
        let count = |role| self.constraints.iter().filter(|constraint| constraint.role == role).count();
        let mut lists = [Role::Assumption, Role::Guarantee].map(|role| Vec::with_capacity(count(role)));
        let bytes = self.constraints.iter().map(|constraint| constraint.text.len()).sum();
        let mut texts = Texts::with_capacity(self.constraints.len(), bytes);
        let mut written = Written::default();
        for Constraint { role, text, form } in self.constraints {
            let terms = &mut lists[role as usize];
            let refused = |error: SyntaxError| Error::syntax(text, &error);
            match form {
                Form::Row(row) => T::push_row(row, terms).map_err(refused)?,
                Form::Tree(tree) => {
                    let first = terms.len();
                    terms.extend(T::lower(&tree).map_err(refused)?);
                    written.note_tree::<T>(role, first..terms.len(), &tree);
                }
                Form::Unreadable(error) => return Err(refused(*error)),
            }
            texts.push(role, text, terms.len());
        }
        let [assumptions, guarantees] = lists;
        let contract = pacti_core::Contract::new(self.inputs, self.outputs, assumptions, guarantees)
            .map_err(|error| Error::invalid(error.to_string()))?;
        Ok(Typed { contract: contract.with_written(written), label: Label::new(None, texts) })
    }
}

pub(super) fn check_name(name: &str) -> Result<(), Error> {
    match why_not_a_name(name) {
        Some(cause) => Err(Error::invalid(format!("`{name}` cannot be a variable; {cause}"))),
        None => Ok(()),
    }
}
