//! What became of each contract and system.

use pacti_system::Entry;
use rustc_hash::{FxHashMap, FxHashSet};

use super::assumptions::Assumptions;
use super::contracts::{Comparison, Found, are_identical};
use super::{Change, Diff, Impact, Kind, Relation, obligations};
use crate::backend::Contract;
use crate::design::{Check, Design};
use crate::model::{Error, Options, Outcome, Remark};

/// One of the two designs, and the checks of those of its definitions that are compared.
pub(super) struct Side<'d> {
    pub(super) design: &'d Design,
    pub(super) checks: Vec<Check>,
}

/// The old check of a definition and the new, of which one may be missing.
pub(super) type Pair<'c> = [Option<&'c Check>; 2];

/// The definitions of `new` in order, and then those that only `old` has.
pub(super) fn by_name<'c>(old: &'c Side, new: &'c Side) -> Vec<Pair<'c>> {
    let mut unpaired: FxHashMap<&str, &Check> = old.checks.iter().map(|check| (check.name.as_str(), check)).collect();
    let mut pairs: Vec<Pair> =
        new.checks.iter().map(|after| [unpaired.remove(after.name.as_str()), Some(after)]).collect();
    let removed = old.checks.iter().filter(|before| unpaired.contains_key(before.name.as_str()));
    pairs.extend(removed.map(|before| [Some(before), None]));
    pairs
}

pub(super) fn compare(old: &Side, new: &Side, pairs: &[Pair], options: &Options) -> Result<Diff, Error> {
    let mut specifications = specifications_of_no_system(old, pairs, options)?;
    let mut plain = as_contracts(old.design, new.design, pairs, options)?;

    // Systems go first, since they show which contracts are specifications.
    let mut diff = Diff::default();
    let mut uses: FxHashMap<&str, Change> = FxHashMap::default();
    let mut is_specification_kept: FxHashSet<&str> = FxHashSet::default();
    for pair in pairs {
        let [Some(before), Some(after)] = *pair else { continue };
        let (Some(old_name), Some(new_name)) = (&before.refines, &after.refines) else { continue };
        let used =
            [old.design.specification_of(&before.name, options), new.design.specification_of(&after.name, options)];
        let impact = match plain.get(new_name.as_str()).filter(|plain| old_name == new_name && plain.is_of(&used)) {
            Some(plain) => {
                specifications.insert(old_name);
                plain.comparison.impact_as_specification
            }
            None => {
                let mut change =
                    Change { system: Some(after.name.clone()), ..Change::new(new_name, Kind::Specification) };
                if old_name != new_name {
                    change.note(Impact::None, &format!("in place of `{old_name}`"));
                }
                Comparison::new(&used[0], &used[1], options).record(&mut change);
                uses.entry(&after.name).or_insert(change).impact
            }
        };
        if impact == Impact::None {
            is_specification_kept.insert(&after.name);
        }
    }

    for &[before, after] in pairs {
        let Some(latest) = after.or(before) else { continue };
        let kind = match before {
            Some(before) if specifications.contains(before.name.as_str()) => Kind::Specification,
            _ if latest.is_system => Kind::System,
            _ => Kind::Contract,
        };
        let mut change = Change::new(&latest.name, kind);
        change.before = before.map(Check::outcome);
        change.after = after.map(Check::outcome);
        if let Some(plain) = plain.remove(latest.name.as_str()) {
            plain.comparison.record(&mut change);
        }
        note_presence(&mut change, before, after);
        if let Some(after) = after {
            note_outcome(&mut change, before, after);
        }
        let is_kept = is_specification_kept.contains(latest.name.as_str());
        let old_name = &before.unwrap_or(latest).name;
        let assumptions = Assumptions::new([(old.design, old_name), (new.design, &latest.name)], options);
        diff.unchanged_obligations += obligations::record(&mut change, before, after, is_kept, &assumptions);
        if let Some(after) = after {
            note_warnings(&mut change, before, after);
        }

        if before.is_some_and(is_vacuous) && after.is_some_and(is_vacuous) {
            // The inputs that have no behaviour are not compared, so there may be more of them.
            diff.caveats.push(format!("`{}` passes vacuously for some inputs, in both designs", change.name));
            if !change.obligations.is_empty() {
                change.note(Impact::Undecided, "it may be vacuous for more inputs than before");
            }
        }
        if [change.before, change.after] == [Some(Outcome::Fail); 2] {
            diff.still_failing.push(change.name.clone());
        }
        diff.changes.extend(uses.remove(latest.name.as_str()).filter(|used| !used.summary.is_empty()));
        if change.summary.is_empty() {
            diff.unchanged_definitions += 1;
        } else {
            diff.changes.push(change);
        }
    }
    if specifications.is_empty() && old.checks.iter().chain(&new.checks).all(|check| check.refines.is_none()) {
        diff.caveats
            .push("nothing here is a specification, so only a check that newly fails is a regression".to_owned());
    }
    Ok(diff)
}

fn is_vacuous(check: &Check) -> bool {
    check.refines.is_some() && check.remarks.iter().any(|remark| matches!(remark, Remark::Vacuous { .. }))
}

/// A definition that is one contract on each side.
struct Plain {
    found: [Found; 2],
    comparison: Comparison,
}

impl Plain {
    /// Whether these are its two contracts.
    fn is_of(&self, others: &[Found; 2]) -> bool {
        self.found.iter().zip(others).all(|pair| matches!(pair, (Ok(own), Ok(other)) if are_identical(own, other)))
    }
}

/// The comparison of each pair in which no side names a specification, by its new name. Such a system is composed.
fn as_contracts<'c>(
    old: &Design,
    new: &Design,
    pairs: &[Pair<'c>],
    options: &Options,
) -> Result<FxHashMap<&'c str, Plain>, Error> {
    let both = pairs.iter().filter_map(|&[before, after]| before.zip(after));
    let (old_names, new_names): (Vec<&str>, Vec<&str>) = both
        .filter(|(before, after)| before.refines.is_none() && after.refines.is_none())
        .map(|(before, after)| (before.name.as_str(), after.name.as_str()))
        .unzip();
    let found = old.each_contract(&old_names, options)?.into_iter().zip(new.each_contract(&new_names, options)?);
    let mut plain = FxHashMap::default();
    for (name, (before, after)) in new_names.into_iter().zip(found) {
        // The checks tell of a definition that is at fault on both sides.
        let is_at_fault = |found: &Found| found.as_ref().is_err_and(|error| !matches!(error, Error::Undecided(_)));
        if !(is_at_fault(&before) && is_at_fault(&after)) {
            plain.insert(name, Plain { comparison: Comparison::new(&before, &after, options), found: [before, after] });
        }
    }
    Ok(plain)
}

/// The old contracts that are specifications although no system that is compared `refines` them: those of a system
/// that is left out, and those that nothing uses and that have a guarantee with an id, as in a file of requirements.
fn specifications_of_no_system<'c>(
    old: &Side<'c>,
    pairs: &[Pair],
    options: &Options,
) -> Result<FxHashSet<&'c str>, Error> {
    let definitions = &old.design.definitions;
    let compared: FxHashSet<&str> = pairs.iter().filter_map(|&[before, _]| Some(before?.name.as_str())).collect();
    let left_out = definitions.entries().iter().filter(|entry| !compared.contains(entry.name()));
    let mut names: Vec<&str> = left_out.filter_map(Entry::refines).collect();
    if definitions.has_ids() {
        let unused = definitions.outermost().into_iter().filter(|entry| !entry.is_system()).map(Entry::name);
        let unused: Vec<&str> = unused.filter(|name| compared.contains(name)).collect();
        let has_id = |contract: &Contract| contract.constraints()[1].iter().any(|guarantee| guarantee.id().is_some());
        let found = unused.iter().zip(old.design.each_contract(&unused, options)?);
        names.extend(found.filter(|(_, found)| found.as_ref().is_ok_and(has_id)).map(|(name, _)| *name));
    }
    Ok(names.into_iter().filter(|name| compared.contains(name)).collect())
}

/// Notes that it was added or removed, or that it has gained or lost a specification.
fn note_presence(change: &mut Change, before: Option<&Check>, after: Option<&Check>) {
    match (before, after) {
        (None, _) => {
            change.relation = Some(Relation::Added);
            change.note(Impact::None, "added");
        }
        (Some(before), None) => {
            change.relation = Some(Relation::Removed);
            let was_owed = before.refines.is_some() || change.kind == Kind::Specification;
            change.note(if was_owed { Impact::Regression } else { Impact::None }, "removed");
        }
        (Some(before), Some(after)) => match (&before.refines, &after.refines) {
            (Some(lost), None) => {
                change.note(Impact::Regression, &format!("no longer says that it `refines` `{lost}`"))
            }
            (None, Some(gained)) => change.note(Impact::None, &format!("now says that it `refines` `{gained}`")),
            _ => {}
        },
    }
}

fn note_outcome(change: &mut Change, before: Option<&Check>, after: &Check) {
    let mut impact = Impact::of_outcomes(change.before, after.outcome());
    // A system that failed already may have met other obligations, and with no verdict it meets none.
    let met_some = before.is_some_and(|before| before.compliance.iter().any(|met| met.outcome != Outcome::Fail));
    if after.error.is_some() && met_some {
        impact = Impact::of_outcomes(None, after.outcome());
    }
    let is_as_before = change.before.unwrap_or(Outcome::Pass) == after.outcome()
        && before.is_some_and(|before| before.error.is_some()) == after.error.is_some();
    if is_as_before && impact == Impact::None {
        return;
    }
    change.note(impact, &after.summary());
    let error = after.error.as_ref().map(Error::to_string);
    // The comparison may have stopped at the same error.
    let untold = error.filter(|error| !change.details.contains(error));
    change.details.extend(untold);
    change.violation = after.violation.clone().filter(|_| impact == Impact::Regression);
}

/// Notes each kind of warning that it has more of. Their messages do not compare, as they name files and values.
fn note_warnings(change: &mut Change, before: Option<&Check>, after: &Check) {
    let mut surplus: FxHashMap<&str, isize> = FxHashMap::default();
    let warnings = || after.remarks.iter().filter(|remark| remark.is_warning());
    warnings().for_each(|warning| *surplus.entry(warning.kind()).or_default() += 1);
    for remark in before.iter().flat_map(|before| &before.remarks) {
        *surplus.entry(remark.kind()).or_default() -= 1;
    }
    change.warnings = warnings().filter(|warning| surplus[warning.kind()] > 0).cloned().collect();

    let impact = |warning: &Remark| match warning {
        _ if after.refines.is_none() => Impact::None,
        Remark::Vacuous { .. } => Impact::Regression,
        // Whether the pass is vacuous is then not known.
        Remark::Unchecked { .. } => Impact::Undecided,
        _ => Impact::None,
    };
    match change.warnings.iter().map(impact).max() {
        Some(Impact::Regression) => change.note(Impact::Regression, "has a new vacuous pass"),
        Some(impact) => change.note(impact, "has a new warning"),
        None => {}
    }
}
