//! The term of the theory: convex pieces, one of which must hold.

use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use pacti_core::syntax::Expr;
use pacti_core::theory::Notation;
use pacti_core::{Behaviour, Rational, Substitution, Term, Theory, Var};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::{Linear, Poly, Relation};

/// A polyhedron: linear constraints, its atoms, that all hold.
pub(super) type Piece = Vec<Linear>;

/// A union of polyhedra, such as `x < 0 or (y = 2*x and y <= 5)` or `on => i <= 2`.
///
/// The pieces keep the order in which they were written, but equality ignores it.
#[derive(Clone)]
pub struct Disjunction(Form);

#[derive(Clone)]
enum Form {
    Atom(Linear),
    Pieces(Arc<Pieces>),
}

struct Pieces {
    pieces: Vec<Piece>,
    vars: Vec<Var>,
    hash: u64,
}

/// A hash that ignores the order of the items.
pub(super) fn unordered_hash<T: Hash>(items: impl IntoIterator<Item = T>) -> u64 {
    let mixed = |hash: u64| (hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    items.into_iter().fold(0, |sum, item| sum.wrapping_add(mixed(FxBuildHasher.hash_one(item))))
}

pub(super) fn same_piece(a: &[Linear], b: &[Linear]) -> bool {
    a == b || (a.iter().all(|atom| b.contains(atom)) && b.iter().all(|atom| a.contains(atom)))
}

impl Disjunction {
    fn new(pieces: Vec<Piece>) -> Self {
        let mut vars: Vec<Var> = pieces.iter().flatten().flat_map(Term::vars).cloned().collect();
        vars.sort_unstable();
        vars.dedup();
        let hash = unordered_hash(pieces.iter().map(unordered_hash));
        Self(Form::Pieces(Arc::new(Pieces { pieces, vars, hash })))
    }

    /// The terms that hold exactly when all the constraints of one of `pieces` do. That is one term,
    /// unless the union is plainly convex.
    pub fn of(pieces: impl IntoIterator<Item = Vec<Linear>>) -> Vec<Self> {
        let mut kept = Vec::<Piece>::new();
        let mut hashes = FxHashSet::default();
        let truth = |atom: &Linear| atom.vars().next().is_none().then(|| atom.holds(&Behaviour::new())).flatten();
        for mut piece in pieces.into_iter().filter(|piece| piece.iter().all(|atom| truth(atom) != Some(false))) {
            let mut seen = FxHashSet::default();
            let alone = piece.len() == 1;
            piece.retain(|atom| truth(atom).is_none() && (alone || seen.insert(atom.clone())));
            // A piece with no constraint left always holds, and so does the union.
            if piece.is_empty() {
                return Vec::new();
            }
            // Only a piece whose hash has been seen can be a repeat.
            if hashes.insert(unordered_hash(&piece)) || !kept.iter().any(|other| same_piece(other, &piece)) {
                kept.push(piece);
            }
        }
        if kept.len() == 1 { kept.remove(0).into_iter().map(Self::from).collect() } else { vec![Self::new(kept)] }
    }

    /// The polyhedra of the union, each as constraints that all hold. `false` has none.
    pub fn pieces(&self) -> impl ExactSizeIterator<Item = &[Linear]> + Clone {
        let count = if let Form::Pieces(all) = &self.0 { all.pieces.len() } else { 1 };
        (0..count).map(move |at| match &self.0 {
            Form::Atom(atom) => std::slice::from_ref(atom),
            Form::Pieces(all) => &all.pieces[at],
        })
    }

    /// The linear constraint that this is, if it is just one.
    pub fn as_linear(&self) -> Option<&Linear> {
        if let Form::Atom(atom) = &self.0 { Some(atom) } else { None }
    }

    fn map(&self, change: impl Fn(&Linear) -> Linear) -> Self {
        match self.as_linear() {
            Some(atom) => change(atom).into(),
            None => Self::new(self.pieces().map(|piece| piece.iter().map(&change).collect()).collect()),
        }
    }

    /// This over other units, atom by atom, so that it stays one term.
    pub(super) fn converted(&self, substitution: &Substitution) -> Option<Self> {
        let atom = |atom: &Linear| match atom.vars().any(|var| substitution.changes(var)) {
            true => Poly::converted(atom, substitution),
            false => Some(atom.clone()),
        };
        match self.as_linear() {
            Some(only) => atom(only).map(Self::from),
            None => self.pieces().map(|piece| piece.iter().map(atom).collect()).collect::<Option<_>>().map(Self::new),
        }
    }

    pub(super) fn to_pieces(&self) -> Vec<Piece> {
        self.pieces().map(<[Linear]>::to_vec).collect()
    }

    /// How many atoms it has.
    pub(super) fn size(&self) -> usize {
        self.pieces().map(<[Linear]>::len).sum()
    }

    pub(super) fn is_equation(&self) -> bool {
        self.as_linear().is_some_and(|atom| atom.relation() == Relation::Equal)
    }

    /// Whether it says anything of a Boolean or a mode.
    pub(super) fn has_condition(&self) -> bool {
        self.pieces().flatten().any(Linear::is_condition)
    }

    pub(super) fn mentions(&self, var: &Var) -> bool {
        self.vars().any(|own| own == var)
    }
}

/// The terms as linear constraints, if they all are.
pub(super) fn convex(terms: &[Disjunction]) -> Option<Vec<Linear>> {
    terms.iter().all(|term| term.as_linear().is_some()).then(|| atoms(terms))
}

/// Those of the terms that are linear constraints.
pub(super) fn atoms(terms: &[Disjunction]) -> Vec<Linear> {
    terms.iter().filter_map(Disjunction::as_linear).cloned().collect()
}

/// Those of the terms that are not.
pub(super) fn unions(terms: &[Disjunction]) -> impl Iterator<Item = &Disjunction> {
    terms.iter().filter(|term| term.as_linear().is_none())
}

pub(super) fn lifted(atoms: Vec<Linear>) -> Vec<Disjunction> {
    atoms.into_iter().map(Disjunction::from).collect()
}

impl From<Linear> for Disjunction {
    fn from(atom: Linear) -> Self {
        Self(Form::Atom(atom))
    }
}

/// `decisive` if one of `truths` is, and otherwise its opposite if all are known.
fn decided_by(decisive: bool, truths: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut known = true;
    for truth in truths {
        if truth == Some(decisive) {
            return truth;
        }
        known &= truth.is_some();
    }
    known.then_some(!decisive)
}

impl Term for Disjunction {
    fn vars(&self) -> impl Iterator<Item = &Var> {
        let listed = if let Form::Pieces(all) = &self.0 { &all.vars[..] } else { &[] };
        self.as_linear().into_iter().flat_map(Term::vars).chain(listed)
    }

    fn rename(&self, new_name: &dyn Fn(&Var) -> Var) -> Self {
        self.map(|atom| atom.rename(new_name))
    }

    fn holds(&self, behaviour: &Behaviour) -> Option<bool> {
        decided_by(true, self.pieces().map(|piece| decided_by(false, piece.iter().map(|atom| atom.holds(behaviour)))))
    }

    fn to_expr(&self) -> Option<Expr> {
        Some(Expr::any(self.pieces().map(|piece| Expr::all(piece.iter().map(Expr::from)))))
    }

    /// The margin of the best piece, which is that of its worst constraint. A term with a Boolean or a mode has none.
    fn margin(&self, behaviour: &Behaviour) -> Option<Rational> {
        let worst = |piece: &[Linear]| piece.iter().map(|atom| atom.margin(behaviour)).min().flatten();
        self.pieces().map(worst).collect::<Option<Vec<_>>>()?.into_iter().max()
    }

    fn excess(&self, behaviour: &Behaviour, outputs: &[Var]) -> Option<Rational> {
        super::breach::excess(self, behaviour, outputs)
    }

    fn as_shown(&self, subjects: &[Var]) -> Self {
        self.map(|atom| atom.as_shown(subjects))
    }
}

impl PartialEq for Disjunction {
    fn eq(&self, other: &Self) -> bool {
        let within = |a: &[Piece], b: &[Piece]| a.iter().all(|piece| b.iter().any(|other| same_piece(piece, other)));
        match (&self.0, &other.0) {
            (Form::Atom(a), Form::Atom(b)) => a == b,
            (Form::Pieces(a), Form::Pieces(b)) if a.hash == b.hash => {
                Arc::ptr_eq(a, b)
                    || a.pieces == b.pieces
                    || (within(&a.pieces, &b.pieces) && within(&b.pieces, &a.pieces))
            }
            _ => false,
        }
    }
}

impl Eq for Disjunction {}

impl Hash for Disjunction {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Form::Atom(atom) => atom.hash(state),
            Form::Pieces(all) => state.write_u64(all.hash),
        }
    }
}

impl fmt::Display for Disjunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&super::write::line(self, &[], Notation::Exact))
    }
}

impl fmt::Debug for Disjunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
