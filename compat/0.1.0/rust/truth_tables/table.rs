//! The term of the theory: a Boolean function, written out in full.

use std::fmt;

use pacti_core::{Behaviour, Term, Undecided, Value, Var};

/// A table has a row for each behaviour, so it can only have a few variables.
const MAX_VARS: usize = 12;

/// The variables are sorted, and each one matters, so equal functions are equal tables.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Table {
    vars: Vec<Var>,
    /// In row `r`, variable `i` has the value of bit `i` of `r`.
    rows: Vec<bool>,
}

fn sorted<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Vec<Var> {
    let mut vars: Vec<Var> = vars.into_iter().cloned().collect();
    vars.sort();
    vars.dedup();
    vars
}

fn row(vars: &[Var], bits: usize) -> Behaviour {
    vars.iter().enumerate().map(|(at, var)| (var.clone(), bits >> at & 1 == 1)).collect()
}

/// Every behaviour over `vars`.
pub(crate) fn behaviours<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Result<Vec<Behaviour>, Undecided> {
    let vars = sorted(vars);
    if vars.len() > MAX_VARS {
        return Err(Undecided::Limit { unit: "variables in a truth table", limit: MAX_VARS });
    }
    Ok((0..1 << vars.len()).map(|bits| row(&vars, bits)).collect())
}

impl Table {
    /// The table of `function`, which reads only `vars`.
    pub(crate) fn of<'a>(
        vars: impl IntoIterator<Item = &'a Var>,
        function: impl Fn(&Behaviour) -> bool,
    ) -> Result<Self, Undecided> {
        let mut vars = sorted(vars);
        let mut rows: Vec<bool> = behaviours(&vars)?.iter().map(function).collect();
        for at in (0..vars.len()).rev() {
            if (0..rows.len()).all(|bits| rows[bits] == rows[bits ^ 1 << at]) {
                rows = (0..rows.len()).filter(|bits| bits >> at & 1 == 0).map(|bits| rows[bits]).collect();
                vars.remove(at);
            }
        }
        Ok(Self { vars, rows })
    }
}

impl Term for Table {
    fn vars(&self) -> impl Iterator<Item = &Var> {
        self.vars.iter()
    }

    fn rename(&self, new_name: &dyn Fn(&Var) -> Var) -> Self {
        let names: Vec<Var> = self.vars.iter().map(new_name).collect();
        Self::of(&names, |behaviour| row_of(&names, behaviour).is_some_and(|bits| self.rows[bits]))
            .expect("renaming adds no variable")
    }

    fn holds(&self, behaviour: &Behaviour) -> Option<bool> {
        Some(self.rows[row_of(&self.vars, behaviour)?])
    }
}

fn row_of(vars: &[Var], behaviour: &Behaviour) -> Option<usize> {
    vars.iter().rev().try_fold(0, |bits, var| Some(bits << 1 | usize::from(*behaviour.get(var)? == Value::Bool(true))))
}

/// Prints the true rows, joined by `or`.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.vars.is_empty() {
            return self.rows[0].fmt(f);
        }
        let case = |bits: usize| {
            let literal = |(at, var)| if bits >> at & 1usize == 1 { format!("{var}") } else { format!("not {var}") };
            self.vars.iter().enumerate().map(literal).collect::<Vec<_>>().join(" and ")
        };
        f.write_str(&(0..self.rows.len()).filter(|&bits| self.rows[bits]).map(case).collect::<Vec<_>>().join(" or "))
    }
}
