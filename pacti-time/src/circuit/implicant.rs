//! One convex case of a formula, read off a model of it, and that case with some unknowns hidden.

use pacti_core::Rational;
use pacti_core::time::Form;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bit, Circuit, Gate, Model};

/// `form <= 0`, or `form < 0`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Row {
    pub(crate) form: Form,
    pub(crate) is_strict: bool,
}

/// A condition on the gates that no others decide.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Atom {
    Flag(Bit),
    Row(Row),
}

impl Row {
    /// The one way to write it: primitive, and if its unknowns are whole, closed and with a whole constant.
    pub(crate) fn normal(self, circuit: &Circuit) -> Self {
        let mut form = self.form.primitive();
        if !form.unknowns().all(|gate| circuit.is_whole(gate)) {
            return Self { form, is_strict: self.is_strict };
        }
        form.constant = match self.is_strict {
            true => Rational::from(form.constant.floor()) + Rational::ONE,
            false => form.constant.ceil().into(),
        };
        Self { form, is_strict: false }
    }
}

impl Atom {
    /// Whether `other` holds wherever this does, as their forms alone show.
    pub(crate) fn implies(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Row(own), Self::Row(theirs)) => {
                own.form.terms() == theirs.form.terms()
                    && (&own.form.constant, own.is_strict) >= (&theirs.form.constant, theirs.is_strict)
            }
            _ => self == other,
        }
    }
}

impl Circuit {
    /// Atoms that hold in `model` and that together entail that each of `bits` has the truth that it has there, with
    /// what each of `forms` comes to where they hold. A floor counts as an unknown, with the rows that hold it in place.
    pub(crate) fn implicant(&self, model: &Model, bits: &[Bit], forms: &[Form]) -> (Vec<Atom>, Vec<Form>) {
        let mut walk = Walk {
            circuit: self,
            model,
            pending: bits.iter().map(|bit| bit.index() as u32).collect(),
            seen: FxHashSet::default(),
            resolved: FxHashMap::default(),
            atoms: Vec::new(),
        };
        let forms = forms.iter().map(|form| walk.resolve(form)).collect();
        while let Some(gate) = walk.pending.pop() {
            if walk.seen.insert(gate) {
                walk.justify(gate);
            }
        }
        (walk.atoms, forms)
    }
}

struct Walk<'a> {
    circuit: &'a Circuit,
    model: &'a Model,
    /// The conditions whose truth has yet to be justified, and those that have had their turn.
    pending: Vec<u32>,
    seen: FxHashSet<u32>,
    /// What each number comes to in the case.
    resolved: FxHashMap<u32, Form>,
    atoms: Vec<Atom>,
}

impl Walk<'_> {
    fn need(&mut self, bit: Bit) {
        self.pending.push(bit.index() as u32);
    }

    fn justify(&mut self, position: u32) {
        let own = Bit::positive(position as usize);
        let truth = self.model.holds(own);
        match &**self.circuit.gate(position) {
            Gate::Flag => self.atoms.push(Atom::Flag(own.is(truth))),
            Gate::And(bits) if truth => bits.iter().for_each(|&bit| self.need(bit)),
            Gate::And(bits) => {
                // One false operand is enough. One that is justified already costs nothing, and an old one is small.
                let broken = bits.iter().filter(|&&bit| !self.model.holds(bit));
                let cheapest = broken.min_by_key(|bit| !self.seen.contains(&(bit.index() as u32)));
                self.pending.extend(cheapest.map(|bit| bit.index() as u32));
            }
            Gate::Iff(left, right) => [left, right].into_iter().for_each(|&bit| self.need(bit)),
            Gate::Select([condition, then, otherwise]) => {
                self.need(*condition);
                self.need(if self.model.holds(*condition) { *then } else { *otherwise });
            }
            Gate::Compare { form, is_strict } => {
                let form = self.resolve(form);
                self.add(if truth { form } else { -&form }, *is_strict == truth);
            }
            _ => {}
        }
    }

    fn add(&mut self, form: Form, is_strict: bool) {
        if form.as_constant().is_none() {
            self.atoms.push(Atom::Row(Row { form, is_strict }.normal(self.circuit)));
        }
    }

    /// `form` with each choice in it replaced by the branch that the model takes.
    fn resolve(&mut self, form: &Form) -> Form {
        let mut due: Vec<u32> = form.unknowns().collect();
        while let Some(&position) = due.last() {
            if self.resolved.contains_key(&position) {
                due.pop();
                continue;
            }
            let gate = &**self.circuit.gate(position);
            let inner = match gate {
                Gate::If(condition, branches) => &branches[usize::from(!self.model.holds(*condition))],
                Gate::Floor(operand) => operand,
                _ => &Form::default(),
            };
            due.extend(inner.unknowns().filter(|operand| !self.resolved.contains_key(operand)));
            if due.last() != Some(&position) {
                continue;
            }
            let inner = inner.substitute(|operand| &self.resolved[&operand]);
            let mut value = Form::unknown(position);
            match gate {
                Gate::If(condition, _) => {
                    self.need(*condition);
                    value = inner;
                }
                Gate::Floor(_) => {
                    let fraction = &inner - &value;
                    self.add(-&fraction, false);
                    self.add(fraction.with_constant(&fraction.constant - Rational::ONE), true);
                }
                _ => {}
            }
            self.resolved.insert(position, value);
        }
        form.substitute(|position| &self.resolved[&position])
    }
}

/// Atoms over the gates that are `kept`. They hold in `model`, and wherever they hold, the other gates have values
/// that meet `atoms`. This is the projection of Loos and Weispfenning, of which the model picks one case.
pub(crate) fn project(circuit: &Circuit, model: &Model, atoms: Vec<Atom>, kept: impl Fn(u32) -> bool) -> Vec<Atom> {
    let mut result = Vec::new();
    let mut rows = Vec::new();
    for atom in atoms {
        match atom {
            Atom::Flag(bit) if !kept(bit.index() as u32) => {}
            Atom::Flag(_) => result.push(atom),
            Atom::Row(row) => rows.push(row),
        }
    }
    // Reals go first, since a whole unknown cannot be put in terms of one.
    let next = |rows: &[Row]| {
        let hidden = rows.iter().flat_map(|row| row.form.unknowns()).filter(|&gate| !kept(gate));
        hidden.max_by_key(|&gate| (!circuit.is_whole(gate), gate))
    };
    while let Some(hidden) = next(&rows) {
        let (own, others): (Vec<Row>, _) = rows.into_iter().partition(|row| row.form.coefficient(hidden).is_some());
        rows = others;
        let derived = eliminate(circuit, model, hidden, own).into_iter().filter(|row| row.form.as_constant().is_none());
        rows.extend(derived.map(|row| row.normal(circuit)));
    }
    // Of parallel rows, the tightest sorts last.
    rows.sort_unstable();
    rows.reverse();
    rows.dedup_by(|looser, tighter| looser.form.terms() == tighter.form.terms());
    result.sort_unstable();
    result.extend(rows.into_iter().map(Atom::Row));
    result
}

/// `rows`, which all mention `hidden`, without it.
fn eliminate(circuit: &Circuit, model: &Model, hidden: u32, rows: Vec<Row>) -> Vec<Row> {
    let unknown = Form::unknown(hidden);
    let mut lower = Vec::new();
    let mut upper = Vec::new();
    for Row { form, is_strict } in &rows {
        let Some(coefficient) = form.coefficient(hidden) else { continue };
        let bound = &unknown - &(form * &coefficient.recip());
        (if coefficient.is_positive() { &mut upper } else { &mut lower }).push((bound, *is_strict));
    }
    if lower.is_empty() || upper.is_empty() {
        return Vec::new();
    }
    let can_be =
        |(bound, is_strict): &&(Form, bool)| !circuit.is_whole(hidden) || (!is_strict && circuit.is_whole_form(bound));
    let at = |value: &Form| {
        let put =
            |row: &Row| row.form.substitute(|gate| if gate == hidden { value.clone() } else { Form::unknown(gate) });
        rows.iter().map(|row| Row { form: put(row), is_strict: row.is_strict }).collect()
    };
    if let Some((value, _)) = lower.iter().filter(can_be).find(|bound| !bound.1 && upper.contains(bound)) {
        return at(value);
    }
    let greatest = lower.iter().max_by_key(|(bound, is_strict)| (model.value(bound), *is_strict));
    let least = upper.iter().min_by_key(|(bound, is_strict)| (model.value(bound), !is_strict));
    match greatest.filter(can_be).or(least.filter(can_be)) {
        Some((value, false)) => at(value),
        // Just above a strict lower bound, the others hold if they are no greater, and the upper ones if they are greater.
        Some((value, true)) => {
            let below = lower.iter().map(|(bound, _)| Row { form: bound - value, is_strict: false });
            below.chain(upper.iter().map(|(bound, _)| Row { form: value - bound, is_strict: true })).collect()
        }
        None => at(&model.value(&unknown).into()),
    }
}
