//! A constraint with the id and the rationale of the requirement that it states.

use std::any::Any;
use std::collections::hash_map::Entry;

use pacti_core::Role;
use pacti_core::time::{Tag, TimedContract};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definition::Body;
use crate::faults::Faults;
use crate::place::Text;
use crate::{Error, Origin};

const ROLES: [Role; 2] = [Role::Assumption, Role::Guarantee];

/// A constraint as text, which may have an id and a rationale: `{ id = "…", term = "…", rationale = "…" }`.
///
/// A string converts to one that has neither.
///
/// ```
/// use pacti_system::{Component, Constraint};
///
/// let latency = Constraint::new("t <= 100").with_id("REQ-123").with_rationale("Hazard H-7");
/// let spec = Component::new().outputs(["t"]).guarantee("t >= 0").guarantee(latency);
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Constraint(pub(crate) Text);

impl Constraint {
    /// The constraint `term`, with no id or rationale.
    pub fn new(term: impl AsRef<str>) -> Self {
        Self(Text::new(term))
    }

    /// This with an id, which no other constraint of its contract may have.
    pub fn with_id(self, id: impl AsRef<str>) -> Self {
        Self(self.0.clone().stating(Some(id.as_ref()), self.rationale()))
    }

    /// This with the reason why it is required.
    pub fn with_rationale(self, rationale: impl AsRef<str>) -> Self {
        Self(self.0.clone().stating(self.id(), Some(rationale.as_ref())))
    }

    /// What it says.
    pub fn term(&self) -> &str {
        self.0.as_str()
    }

    /// Its id, if it has one.
    pub fn id(&self) -> Option<&str> {
        self.0.id()
    }

    /// Why it is required, if that was said.
    pub fn rationale(&self) -> Option<&str> {
        self.0.rationale()
    }

    /// The constraint `term`, with whichever of the two it has. For Pacti's own crates.
    #[doc(hidden)]
    pub fn stating(term: &str, id: Option<&str>, rationale: Option<&str>) -> Self {
        Self(Text::new(term).stating(id, rationale))
    }

    /// Fails if an id of these assumptions and guarantees is blank or is used twice. For Pacti's own crates.
    #[doc(hidden)]
    pub fn check_ids([assumptions, guarantees]: [&[Self]; 2]) -> Result<(), Error> {
        let assumed = assumptions.iter().map(|constraint| (Role::Assumption, &constraint.0));
        let guaranteed = guarantees.iter().map(|constraint| (Role::Guarantee, &constraint.0));
        Faults::first_in(|faults| check_ids(assumed.chain(guaranteed), faults))
    }

    /// The printed assumptions and guarantees of a contract, with each id on one constraint, so that they read back.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn one_for_each_id(lists: [Vec<Self>; 2]) -> [Vec<Self>; 2] {
        let [mut assumptions, guarantees] = lists.map(joined_by_id);
        // Two operands of a merge may use one id, and for terms that no `and` can join.
        let ids = |list: &[Self]| list.iter().filter_map(Self::id).map(str::to_owned).collect::<FxHashSet<_>>();
        let guaranteed = ids(&guarantees);
        let mut taken = &guaranteed | &ids(&assumptions);
        for assumption in &mut assumptions {
            let Some(mut id) = assumption.id().filter(|id| guaranteed.contains(*id)).map(str::to_owned) else {
                continue;
            };
            while !taken.insert(id.clone()) {
                id += " (assumed)";
            }
            *assumption = assumption.clone().with_id(id);
        }
        [assumptions, guarantees]
    }

    /// The constraints of `contract` as it prints, with the ids and rationales of their tags. For Pacti's own crates.
    #[doc(hidden)]
    pub fn of_timed(contract: &TimedContract) -> [Vec<Self>; 2] {
        Self::one_for_each_id(ROLES.map(|role| {
            let printed = contract.write(role, pacti_core::theory::Notation::Exact);
            let conjuncts = contract.conjuncts(role).chunk_by(|one, other| one.constraint == other.constraint);
            printed
                .iter()
                .zip(conjuncts)
                .map(|(term, conjuncts)| Self::tagged(term, conjuncts[0].tag.as_ref()))
                .collect()
        }))
    }

    fn tagged(term: &str, tag: Option<&Tag>) -> Self {
        let Some(tag) = tag.map(|tag| &**tag as &dyn Any) else { return Self::new(term) };
        match (tag.downcast_ref::<Origin>(), tag.downcast_ref::<Self>()) {
            (Some(origin), _) => Self::stating(term, origin.id(), origin.rationale()),
            (_, Some(written)) => Self::stating(term, written.id(), written.rationale()),
            (None, None) => Self::new(term),
        }
    }
}

impl<S: AsRef<str>> From<S> for Constraint {
    fn from(term: S) -> Self {
        Self::new(term)
    }
}

/// `constraints` with all those of one id joined by `and`, in the place of the first.
fn joined_by_id(constraints: Vec<Constraint>) -> Vec<Constraint> {
    let mut groups: Vec<Vec<&Constraint>> = Vec::new();
    let mut positions = FxHashMap::default();
    for constraint in &constraints {
        let position = constraint.id().map_or(groups.len(), |id| *positions.entry(id).or_insert(groups.len()));
        match groups.get_mut(position) {
            Some(group) => group.push(constraint),
            None => groups.push(vec![constraint]),
        }
    }
    let joined = |group: &Vec<&Constraint>| match &group[..] {
        [only] => (*only).clone(),
        _ => {
            let terms: Vec<String> = group.iter().map(|constraint| format!("({})", constraint.term())).collect();
            Constraint::stating(&terms.join(" and "), group[0].id(), group[0].rationale())
        }
    };
    groups.iter().map(joined).collect()
}

impl Body {
    /// Its assumptions and guarantees, if it has them as text of its own.
    fn requirements(&self) -> impl Iterator<Item = (Role, &Text)> {
        let lists: [&[Text]; 2] = match self {
            Self::Component(component) => [&component.assume, &component.guarantee],
            Self::System(system) => [&system.assume, &[]],
            Self::Ready(ready) => ready.stated().map_or([&[], &[]], |[assume, guarantee]| [assume, guarantee]),
            Self::Timed(_) | Self::Operation(_) => [&[], &[]],
        };
        ROLES.into_iter().zip(lists).flat_map(|(role, texts)| texts.iter().map(move |text| (role, text)))
    }

    /// Whether a constraint of its own may have an id or a rationale.
    pub(crate) fn may_have_ids(&self) -> bool {
        if let Self::Timed(contract) = self {
            let tags = ROLES.iter().flat_map(|&role| contract.conjuncts(role)).map(|conjunct| conjunct.tag.as_ref());
            return tags.map(|tag| Constraint::tagged("", tag)).any(|constraint| constraint.0.is_requirement());
        }
        self.requirements().any(|(_, text)| text.is_requirement())
    }

    pub(crate) fn check_ids(&self, faults: &mut Faults) {
        check_ids(self.requirements(), faults);
    }
}

/// Reports each id that is blank, or that an earlier and different constraint has.
fn check_ids<'t>(constraints: impl Iterator<Item = (Role, &'t Text)>, faults: &mut Faults) {
    let mut first_with = FxHashMap::default();
    for (role, text) in constraints {
        let Some(id) = text.id() else { continue };
        if id.trim().is_empty() {
            faults.report(Error::invalid(text, format!("the id of `{text}` is blank; give one, or leave it out")));
            continue;
        }
        match first_with.entry(id) {
            Entry::Vacant(free) => drop(free.insert((role, text))),
            Entry::Occupied(taken) => {
                let &(first_role, first) = taken.get();
                if first_role != role || first.as_str() != text.as_str() {
                    let error = Error::invalid(text, format!("two constraints have the id `{id}`"));
                    faults.report(error.with_note(format!("the other is `{first}`"), first.place.as_ref()));
                }
            }
        }
    }
}
