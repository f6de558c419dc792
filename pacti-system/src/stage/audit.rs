//! Finding all of a design's errors, by running the stages that need no theory and going on past each fault.
//!
//! The rule against noise: what a fault leaves unknown is not checked. A contract whose ports are in doubt is not
//! compared with the parts that use it, and a system with such a part has no known wires for its `assume`.
//!
//! Each definition is checked once, with the parameter values of its first use. One whose ports depend on its
//! parameters is checked once for each set of values.

use std::rc::Rc;
use std::sync::Arc;

use pacti_core::syntax::{Scope, SyntaxErrorKind, has_index, is_name, looks_back, parse_constraint};
use rustc_hash::{FxHashMap, FxHashSet};

use super::check::{
    Boundary, Declared, Nets, Ports, Setting, Use, Values, mentions_any, over_time, port_wires, static_scope,
};
use super::expand::{Census, Member, Members};
use super::resolve::Resolver;
use crate::definition::{Body, Operator};
use crate::faults::Faults;
use crate::place::Text;
use crate::{Component, Design, Entry, Error, ErrorKind, Part, System, Timing};

/// What faults in reading have left unknown of a design.
#[derive(Default)]
pub(crate) struct Gaps {
    /// The definitions that were not read whole.
    pub(crate) broken: FxHashSet<Arc<str>>,
    /// Whether some were not read at all, so that a name which seems unknown may be one of theirs.
    pub(crate) lacks_definitions: bool,
    /// Whether some of its `[params]`, `[units]` or `[table]` were not read.
    pub(crate) lacks_globals: bool,
}

impl Design {
    /// Fails with [all](Error::all) the errors that can be found with no theory: in names, parameters, ports,
    /// the syntax and sorts of constraints, and wiring. It solves nothing, so an editor can call it at each change.
    pub fn validate(&self) -> Result<(), Error> {
        let mut faults = Faults::default();
        whole(self, &Gaps::default(), &mut faults);
        faults.into_error(self).map_or(Ok(()), Err)
    }
}

/// Reports the errors in every definition.
pub(crate) fn whole(design: &Design, gaps: &Gaps, faults: &mut Faults) {
    let roots: Vec<Part> = design.entries.iter().map(|entry| Part::named(entry.name.clone())).collect();
    Audit::new(design, gaps, faults).run(&roots);
}

/// `error`, with the other errors in what `root` needs, or in the whole design if there is no root.
pub(crate) fn complete(design: &Design, error: Error, root: Option<&Part>) -> Error {
    // The other kinds are limits and answers, and no slips in the text.
    if !matches!(error.kind(), ErrorKind::Invalid | ErrorKind::Wiring) {
        return error;
    }
    let gaps = Gaps::default();
    let mut faults = Faults::default();
    faults.report(error.clone());
    match root {
        Some(root) => Audit::new(design, &gaps, &mut faults).run(std::slice::from_ref(root)),
        None => whole(design, &gaps, &mut faults),
    }
    faults.into_error(design).unwrap_or(error)
}

/// What the users of a definition are checked against.
enum Outside {
    Contract(Ports),
    System(Boundary),
}

impl Outside {
    fn ports(&self) -> &Ports {
        match self {
            Self::Contract(ports) => ports,
            Self::System(boundary) => &boundary.ports,
        }
    }
}

/// The parameters of the definition that is being checked.
struct Params<'a> {
    scope: Scope<'a>,
    /// Those that a fault has left without a value.
    lost: FxHashSet<&'a str>,
}

impl<'a> Params<'a> {
    fn new(entry: &'a Entry, setting: &'a Setting) -> Self {
        let mut lost: FxHashSet<&str> = entry.body.params().iter().map(|(name, _)| name.as_str()).collect();
        for (name, _) in setting.own.iter() {
            lost.remove(name);
        }
        Self { scope: setting.own.scope(), lost }
    }
}

/// Whether the `for` or the wires of `part` depend on a parameter that has no value.
fn has_lost_index(part: &Part, outer: &Params) -> bool {
    let names = part.wires.iter().flat_map(|(port, wire)| [port, wire]).filter(|name| has_index(name.as_str()));
    !outer.lost.is_empty() && part.repeat.iter().chain(names).any(|text| mentions_any(text, &outer.lost))
}

struct Audit<'d> {
    design: &'d Design,
    gaps: &'d Gaps,
    faults: &'d mut Faults,
    /// Whether some name stands for a definition that is unknown, or was not read whole.
    has_unknown_definitions: bool,
    /// The definitions that have been checked. One whose ports are not known has none.
    checked: FxHashMap<(&'d str, Option<Setting>), Option<Rc<Outside>>>,
    census: Census<'d>,
}

impl<'d> Audit<'d> {
    fn new(design: &'d Design, gaps: &'d Gaps, faults: &'d mut Faults) -> Self {
        let has_unknown_definitions = !gaps.broken.is_empty();
        Self {
            design,
            gaps,
            faults,
            has_unknown_definitions,
            checked: FxHashMap::default(),
            census: Census::new(design),
        }
    }

    fn run(mut self, roots: &[Part]) {
        // With a circle, or past a limit, a walk might not end.
        if let Err(error) = self.resolve(roots) {
            self.faults.report(error);
            return;
        }
        // Any constraint may use what the design shares, so with that in doubt none is checked.
        let errors = &self.design.globals().errors;
        if self.gaps.lacks_globals || !errors.is_empty() {
            errors.iter().filter(|_| !self.gaps.lacks_globals).for_each(|error| self.faults.report(error.clone()));
            return;
        }
        let values = Values::of_design(self.design);
        for root in roots {
            self.operand(root, &Params { scope: values.scope(), lost: FxHashSet::default() });
            self.specification(root);
        }
    }

    /// Reports the unknown names in `roots` and their specifications.
    fn resolve(&mut self, roots: &[Part]) -> Result<(), Error> {
        let design = self.design;
        let mut resolver = Resolver::new(design);
        let specifications = roots.iter().filter_map(|root| design.find(root.uses.as_str())?.body.specification());
        for part in roots.iter().chain(specifications) {
            resolver.resolve_known(&part.uses, |unknown| {
                self.has_unknown_definitions = true;
                if !self.gaps.lacks_definitions {
                    self.faults.report_missing("", unknown.as_str(), || design.unknown(unknown));
                }
            })?;
        }
        Ok(())
    }

    /// The definition that `part` uses, if it was read whole and there is room for its errors.
    fn entry(&self, part: &Part) -> Option<&'d Entry> {
        let name = part.uses.as_str();
        if self.faults.is_full() || self.gaps.broken.contains(name) { None } else { self.design.find(name) }
    }

    fn specification(&mut self, system: &Part) {
        let Some(entry) = self.entry(system) else { return };
        let Some(specification) = entry.body.specification() else { return };
        let values = Values::of_design(self.design);
        let setting = Setting::new(self.design, entry, &Use::of(system), &values.scope(), self.faults);
        self.operand(specification, &Params::new(entry, &setting));
    }

    /// Checks a single use that is on no system's wires.
    fn operand(&mut self, part: &Part, outer: &Params) {
        if self.faults.take(part.check_single()).is_some()
            && !has_lost_index(part, outer)
            && let Some(outside) = self.used_by(&Use::of(part), &outer.scope, outer, &|error| error)
        {
            port_wires(part, outside.ports(), &outer.scope, self.faults);
        }
    }

    /// Checks each part or operand of `entry`, and gives `connect` those whose ports are known. Returns whether all was well.
    fn members<'e>(
        &mut self,
        entry: &'e Entry,
        setting: &Setting,
        params: &Params,
        mut connect: impl FnMut(&Member, &'e Part, &Outside, &mut Faults),
    ) -> bool {
        let mut is_all_well = true;
        for (name, part) in entry.body.named_parts() {
            let members = match has_lost_index(part, params) {
                true => None,
                false => self.faults.take(Members::new(self.design, name, part, setting, &params.scope)),
            };
            is_all_well &= members.is_some();
            for member in members.iter().flat_map(Members::iter) {
                let outside = self.used_by(&member.used, &member.scope, params, &|error| member.blame(error));
                let faults_before = self.faults.count();
                if let Some(outside) = &outside {
                    connect(&member, part, outside, self.faults);
                }
                // The rest of a repeated part would only repeat the error.
                if outside.is_none() || self.faults.count() > faults_before {
                    is_all_well = false;
                    break;
                }
            }
        }
        is_all_well
    }

    /// Checks the values that are given in terms of `scope`, and the definition that is `used` if this is its first use.
    fn used_by(
        &mut self,
        used: &Use,
        scope: &Scope,
        outer: &Params,
        blame: &dyn Fn(Error) -> Error,
    ) -> Option<Rc<Outside>> {
        let entry = self.entry(used.part)?;
        if used.expressions().any(|value| mentions_any(value, &outer.lost)) {
            return None;
        }
        // A path may lead into an unknown definition, and then there is no telling whether it is right.
        let sets_a_path = entry.is_system() && used.paths().any(|path| path.contains('.'));
        if sets_a_path && self.has_unknown_definitions {
            return None;
        }
        let setting = self.faults.reworded(blame, |faults| Setting::new(self.design, entry, used, scope, faults));
        let key = self.design.shape_of(entry, &setting);
        if let Some(outside) = self.checked.get(&key) {
            return outside.clone();
        }
        let is_small_enough = self.faults.take(self.census.check(entry, &setting));
        let outside = is_small_enough.and_then(|()| self.definition(entry, &setting)).map(Rc::new);
        self.checked.insert(key, outside.clone());
        outside
    }

    fn definition(&mut self, entry: &'d Entry, setting: &Setting) -> Option<Outside> {
        let params = Params::new(entry, setting);
        // A parameter whose name was refused is likely spelt otherwise where it is used.
        if entry.body.params().iter().any(|(name, _)| !is_name(name.as_str())) {
            return None;
        }
        match &entry.body {
            Body::Component(written) => self.component(entry, written, setting, params).map(Outside::Contract),
            Body::Timed(timed) => Some(Outside::Contract(Ports::of_timed(timed))),
            Body::Ready(contract) => Some(Outside::Contract(contract.ports())),
            Body::System(system) => self.system(entry, system, setting, params).map(Outside::System),
            // The ports of an operation come from the algebra.
            Body::Operation(operation) if operation.operator == Operator::Quotient => {
                operation.operands.iter().for_each(|operand| self.operand(operand, &params));
                None
            }
            Body::Operation(_) => {
                self.members(entry, setting, &params, |member, part, outside, faults| {
                    let blame = |error| member.blame(error);
                    faults.reworded(blame, |faults| port_wires(part, outside.ports(), &member.scope, faults));
                });
                None
            }
        }
    }

    fn component(&mut self, entry: &Entry, written: &Component, setting: &Setting, params: Params) -> Option<Ports> {
        if entry.body.indexed().any(|name| mentions_any(name, &params.lost)) {
            return None;
        }
        let faults_before = self.faults.count();
        let declared = Declared::new(written, &setting.own, self.faults);
        if self.faults.count() > faults_before {
            return None;
        }
        // A fault in a definition would otherwise show again at each use of its name.
        let has_lost_parameter = entry.body.constraints().any(|text| mentions_any(text, &params.lost));
        if entry.body.own_timing() == Timing::OverTime {
            let timed =
                (!has_lost_parameter).then(|| over_time(&entry.name, written, &declared, &setting.own, self.faults));
            return timed?.map(|_| declared.ports);
        }
        if has_lost_parameter && !written.define.is_empty() {
            return None;
        }
        let scope = self.faults.take(static_scope(written, &declared, &setting.own))?;
        let is_all_declared = self.constraints(written.assume.iter().chain(&written.guarantee), &scope, params.lost);
        // With a name undeclared, it may be the list of ports that is wrong.
        is_all_declared.then_some(declared.ports)
    }

    fn system(&mut self, entry: &Entry, system: &System, setting: &Setting, params: Params) -> Option<Boundary> {
        let name = &entry.name;
        let mut nets = Nets::default();
        let is_all_connected = self.members(entry, setting, &params, |member, part, outside, faults| match outside {
            Outside::System(boundary) if faults.take(boundary.check_outputs()).is_none() => {}
            _ => drop(nets.connect(member, part, outside.ports(), faults)),
        });
        let is_lost = |output: &Text| has_index(output.as_str()) && mentions_any(output, &params.lost);
        if system.outputs.iter().flatten().any(is_lost) {
            return None;
        }
        let boundary = nets.boundary(name, system, &params.scope, self.faults);
        if !is_all_connected {
            return None;
        }
        if system.assume.iter().any(|text| looks_back(text.as_str())) {
            if !system.assume.iter().any(|text| mentions_any(text, &params.lost)) {
                let written = Component::assuming(&system.assume);
                over_time(name, &written, &Declared::reading(&nets.wires), &setting.own, self.faults);
            }
        } else if !system.assume.is_empty() {
            let scope = setting.own.added_to(nets.scope(name, system, self.faults));
            self.constraints(&system.assume, &scope, params.lost);
        }
        Some(boundary)
    }

    /// Checks the syntax, names and sorts of `constraints`, except those that mention a name in `unusable`.
    /// Returns whether it met no undeclared name.
    fn constraints<'t>(
        &mut self,
        constraints: impl IntoIterator<Item = &'t Text>,
        scope: &Scope,
        mut unusable: FxHashSet<&'t str>,
    ) -> bool {
        let mut is_all_declared = true;
        for text in constraints {
            if self.faults.is_full() || mentions_any(text, &unusable) {
                continue;
            }
            let Err(error) = parse_constraint(text.as_str(), scope) else { continue };
            if error.kind() == SyntaxErrorKind::Undeclared {
                // One missing declaration is one error, however many constraints need it.
                unusable.extend(text.as_str().get(error.span()));
                is_all_declared = false;
            }
            self.faults.report(Error::syntax(text, &error));
        }
        is_all_declared
    }
}
