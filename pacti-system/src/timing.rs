//! Which definitions of a design are over time, read off their text before any of it is parsed.

use pacti_core::syntax::{has_index, looks_back, names_in, stem};
use rustc_hash::FxHashSet;

use crate::definition::Body;
use crate::place::Text;
use crate::{Component, Design, Entry};

/// How much time matters to a definition, least first. It is for our own crates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Timing {
    /// Not at all.
    #[default]
    Static,
    /// It is a system in which some parts have `delayed` outputs, and nothing looks back. Every step is then like the
    /// first, so its netlist is a static one in which each such part is two.
    Delayed,
    /// It takes the methods over time.
    OverTime,
}

impl Body {
    /// Its timing as a part of a system, apart from that of what it uses.
    pub(crate) fn own_timing(&self) -> Timing {
        match self {
            Self::Timed(_) => Timing::OverTime,
            _ if self.constraints().any(|text| looks_back(text.as_str())) => Timing::OverTime,
            Self::Component(written) if written.delayed.is_empty() => Timing::Static,
            Self::Component(written) if has_reacting_delayed_output(written) => Timing::OverTime,
            Self::Component(_) => Timing::Delayed,
            _ => Timing::Static,
        }
    }
}

/// Whether a guarantee may tie a delayed output to a present input, and to no other output. Such an output has two
/// causes, so in a static netlist a fault of the part would be laid on those that read it.
fn has_reacting_delayed_output(written: &Component) -> bool {
    let is_defined = |name: &str| written.define.iter().any(|(defined, _)| defined.as_str() == name);
    written.guarantee.iter().any(|guarantee| {
        // Indices are not worked out here, so a name counts as listed if some element of its array may be. That can
        // only send a design to the methods over time, which are right for any.
        let may_be_in = |names: &[Text], name: &str| {
            let is_open = |listed: &str| has_index(listed) || stem(listed) == listed || stem(name) == name;
            let may_be = |listed: &str| listed == name || (stem(listed) == stem(name) && is_open(listed));
            names.iter().any(|listed| may_be(listed.as_str()))
        };
        let is_delayed = |name: &str| may_be_in(&written.delayed, name);
        let is_input = |name: &str| may_be_in(&written.inputs, name);
        let mentions = |is_wanted: &dyn Fn(&str) -> bool| names_in(guarantee.as_str()).any(is_wanted);
        // A definition may stand for any port.
        mentions(&|name| is_delayed(name) || is_defined(name))
            && mentions(&|name| is_input(name) || is_defined(name))
            && !mentions(&|name| may_be_in(&written.outputs, name) && !is_delayed(name) && !is_input(name))
    })
}

/// For Pacti's own crates.
#[doc(hidden)]
impl Design {
    /// Whether the definition `name` is over time when it has to be one contract.
    pub fn is_timed_contract(&self, name: &str) -> bool {
        self.timing(name) != Timing::Static
    }

    /// The timing of the parts of the system `name`. A contract counts as its own only part.
    pub fn timing(&self, name: &str) -> Timing {
        let mut timing = Timing::Static;
        // Each comes with whether it is inside an operation, which needs its operands whole.
        let mut pending: Vec<(&Entry, bool)> = Vec::new();
        pending.extend(self.find(name).filter(|_| self.has_time).map(|entry| (entry, false)));
        let mut seen = FxHashSet::default();
        while let Some((entry, is_operand)) = pending.pop() {
            match entry.body.own_timing() {
                Timing::Static => {}
                Timing::Delayed if !is_operand => timing = Timing::Delayed,
                _ => return Timing::OverTime,
            }
            let is_operand = is_operand || matches!(entry.body, Body::Operation(_));
            let used = entry.body.parts().into_iter().filter(|part| seen.insert((part.uses.as_str(), is_operand)));
            pending.extend(used.filter_map(|part| Some((self.find(part.uses.as_str())?, is_operand))));
        }
        timing
    }

    /// The timing of the system `name` together with the specification that it `refines`.
    pub fn timing_with_specification(&self, name: &str) -> Timing {
        match self.find(name).and_then(Entry::refines) {
            Some(specification) if self.is_timed_contract(specification) => Timing::OverTime,
            _ => self.timing(name),
        }
    }
}
