//! Finding the ports that have no unit and are on a wire that has one. Their numbers pass unconverted and unchecked.

use pacti_core::syntax::stem;
use pacti_core::{Sort, Var};
use rustc_hash::FxHashSet;

use crate::definition::Body;
use crate::faults::Faults;
use crate::place::Text;
use crate::stage::check::Setting;
use crate::stage::expand::Census;
use crate::stage::outline::{Direction, End, Outline};
use crate::stage::resolve::Resolver;
use crate::{Design, Entry, Note};

impl Design {
    /// A note for each such port among the parts or operands of `entry`. Repeated parts and arrays get one for all.
    ///
    /// For Pacti's own crates.
    #[doc(hidden)]
    pub fn unitless_ports(&self, entry: &Entry) -> Vec<Note> {
        let is_mixed = self.has_port_with_unit && self.has_port_without_unit;
        if !is_mixed || !matches!(entry.body, Body::System(_) | Body::Operation(_)) {
            return Vec::new();
        }
        let Some(setting) = self.setting_if_sound(entry) else { return Vec::new() };
        let mut outline = Outline::new(self);
        let wires = outline.wires(&entry.body, &setting);
        let mut notes = Vec::new();
        let mut seen = FxHashSet::default();
        let mut visit = |End { part, port, joined, direction }: End| {
            if !lacks_unit(port) || direction == Direction::Unknown {
                return;
            }
            let wire = &joined.wire;
            let Some(unit) = wires.get(wire).and_then(Var::unit) else { return };
            if seen.insert((stem(part.as_str()).to_owned(), stem(port.name()).to_owned())) {
                let message = format!(
                    "the port `{port}` of {} has no unit, and the wire `{wire}` has one; its numbers are taken to be in {unit}",
                    part.quoted()
                );
                notes.push(Note::new(message, joined.named_at.unwrap_or(part).place.clone()));
            }
        };
        outline.each_end(&entry.body, &setting, &mut visit);
        notes
    }

    /// The defaults of `entry`, if it can be walked. What stops that is an error of its own.
    fn setting_if_sound(&self, entry: &Entry) -> Option<Setting> {
        let resolved = Resolver::new(self).resolve(&entry.name).ok()?;
        let setting = Faults::first_in(|faults| Setting::at_defaults(self, entry, faults)).ok()?;
        Census::new(self).check(resolved.entry, &setting).ok()?;
        Some(setting)
    }

    /// Notes whether the ports that `body` declares have units. Unless both kinds occur, there is nothing to look for.
    pub(crate) fn note_units(&mut self, body: &Body) {
        let vars: Vec<&Var> = match body {
            Body::Component(written) if written.units.is_empty() => {
                self.has_port_without_unit = true;
                return;
            }
            Body::Component(written) => {
                let modes = written.modes.iter().map(|(key, _)| key);
                let keys = written.units.iter().map(|(key, _)| key).chain(modes);
                let keys: FxHashSet<&str> = keys.map(Text::as_str).collect();
                let mut ports = written.inputs.iter().chain(&written.outputs).map(Text::as_str);
                // An array has its stem's unit, unless the stem is a port of its own.
                let plain: FxHashSet<&str> = ports.clone().collect();
                let is_given =
                    |port: &str| keys.contains(port) || (keys.contains(stem(port)) && !plain.contains(stem(port)));
                self.has_port_with_unit = true;
                self.has_port_without_unit |= !ports.all(is_given);
                return;
            }
            Body::Ready(ready) => ready.vars(),
            Body::Timed(timed) => timed.ports().collect(),
            Body::Operation(_) | Body::System(_) => return,
        };
        self.has_port_with_unit |= vars.iter().any(|var| var.unit().is_some());
        self.has_port_without_unit |= vars.into_iter().any(lacks_unit);
    }
}

fn lacks_unit(port: &Var) -> bool {
    port.unit().is_none() && port.modes().is_none() && port.sort() != Sort::Bool
}
