//! From `FILE:NAME` and `FILE` to designs, contracts and systems.

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::Path;

use pacti::{Contract, Design, Error, FlatTerms, Item, Options, ReadOptions, Remark, ToJson};

use crate::flags::{assignment, digits};
use crate::output::{self, STRONG};

/// How design files are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct ReadFlags {
    /// Override a parameter: gain=2, amp.gain=2^-3, or chain.second.gain=0.5 for one part
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,

    /// Read Python Pacti's `_machine` entries exactly, and not to 12 significant digits
    #[arg(long, conflicts_with = "round")]
    exact: bool,

    /// Read every number to N significant digits
    #[arg(long, value_name = "N", value_parser = digits())]
    round: Option<u32>,

    /// The warnings that have been printed about the operands. An answer in JSON repeats them.
    #[arg(skip)]
    warnings: RefCell<Vec<Remark>>,
}

/// A design, and the name in it that an operand gave, if it gave one.
pub(crate) struct Operand<'a> {
    pub(crate) file: &'a str,
    pub(crate) design: Design,
    pub(crate) name: Option<&'a str>,
    /// The names of `--set` that the design has.
    overridden: Vec<String>,
}

/// A file that has been read, once however many operands name it.
struct OpenFile<'a> {
    path: &'a str,
    design: Design,
    /// The names of `--set` that the design has.
    overridden: Vec<String>,
}

/// An answer, and warnings about the operands that it is for.
pub(crate) struct Warned<'a, A: ?Sized> {
    answer: &'a A,
    warnings: Vec<Remark>,
}

impl<A: ?Sized> Warned<'_, A> {
    /// This with warnings about the answer itself too.
    pub(crate) fn and(mut self, warnings: Vec<Remark>) -> Self {
        self.warnings.extend(warnings);
        self
    }
}

impl<A: pacti::ToWarnedJson + ?Sized> ToJson for Warned<'_, A> {
    fn to_json(&self) -> String {
        (self.answer, &self.warnings[..]).to_json()
    }
}

/// Whether `remark` says that one of these overrides has no effect.
pub(crate) fn reports_unused(remark: &Remark, overrides: &[&str]) -> bool {
    matches!(remark, Remark::UnusedOverride { name, .. } if overrides.contains(&name.as_str()))
}

fn first_nonempty<'a>(names: Vec<&'a str>, otherwise: Vec<&'a str>) -> Vec<&'a str> {
    if names.is_empty() { otherwise } else { names }
}

impl ReadFlags {
    /// [Reads](Self::read) the operands, and prints the warnings about them. A `FILE` stands for all that it defines.
    pub(crate) fn open<'a>(&self, operands: &'a [String]) -> Result<Vec<Operand<'a>>, Error> {
        self.open_as(operands, |design| design.all_names().collect(), Design::warnings)
    }

    /// As [`open`](Self::open), for a command that ignores what a system `refines`.
    pub(crate) fn open_parts<'a>(&self, operands: &'a [String]) -> Result<Vec<Operand<'a>>, Error> {
        self.open_as(operands, |design| design.all_names().collect(), Design::warnings_for_parts)
    }

    /// As [`open`](Self::open), where a `FILE` stands for the definitions that `whole` picks.
    fn open_as<'a>(
        &self,
        operands: &'a [String],
        whole: fn(&Design) -> Vec<&str>,
        warnings_of: fn(&Design, &[&str]) -> Result<Vec<Remark>, Error>,
    ) -> Result<Vec<Operand<'a>>, Error> {
        let operands = self.read(operands)?;
        let mut found = Vec::new();
        for Operand { design, name, .. } in &operands {
            found.push(warnings_of(design, &name.map_or_else(|| whole(design), |name| vec![name]))?);
        }
        let effective = self.effective_overrides(&operands, &found);
        let mut said = HashSet::new();
        // An override need not reach every operand, and several operands may give the same warning.
        let is_due = |warning: &Remark| !reports_unused(warning, &effective) && said.insert(warning.to_string());
        let warnings: Vec<Remark> = found.into_iter().flatten().filter(is_due).collect();
        output::remark(&warnings);
        self.warnings.borrow_mut().extend(warnings);
        Ok(operands)
    }

    /// The names of `--set` that have an effect on some operand, given the remarks on each.
    pub(crate) fn effective_overrides(&self, operands: &[Operand], remarks: &[Vec<Remark>]) -> Vec<&str> {
        let affects = |name: &str, operand: &Operand, remarks: &[Remark]| {
            operand.overridden.iter().any(|set| set == name)
                && !remarks.iter().any(|remark| reports_unused(remark, &[name]))
        };
        let names = self.set.iter().map(|(name, _)| name.as_str());
        names
            .filter(|name| operands.iter().zip(remarks).any(|(operand, on_it)| affects(name, operand, on_it)))
            .collect()
    }

    /// The warnings that have been printed about the operands.
    pub(crate) fn warnings(&self) -> Vec<Remark> {
        self.warnings.borrow().clone()
    }

    /// `answer`, with the warnings about the operands in its JSON.
    pub(crate) fn warned<'a, A: ?Sized>(&self, answer: &'a A) -> Warned<'a, A> {
        Warned { answer, warnings: self.warnings() }
    }

    /// Reads each file once, and applies `--set` to those that have the parameter.
    pub(crate) fn read<'a>(&self, operands: &'a [String]) -> Result<Vec<Operand<'a>>, Error> {
        let options = ReadOptions::default().with_exact(self.exact).with_round(self.round);
        let mut files: Vec<OpenFile> = Vec::new();
        let mut wanted = Vec::new();
        for (path, name) in operands.iter().map(|operand| split(operand)) {
            let position = files.iter().position(|file| file.path == path).unwrap_or(files.len());
            if position == files.len() {
                let design = Design::open_with(path, &options)?;
                // These kinds are said only of the definitions that are asked for.
                let is_deferred = |remark: &Remark| {
                    matches!(remark, Remark::Suspect { .. } | Remark::NoUnit { .. } | Remark::UnusedOverride { .. })
                };
                output::remark(design.remarks().iter().filter(|remark| !is_deferred(remark)));
                files.push(OpenFile { path, design, overridden: Vec::new() });
            }
            wanted.push((position, name));
        }
        for (name, value) in &self.set {
            set_wherever_known(&mut files, name, value)?;
        }
        let operand = |(position, name): (usize, _)| {
            let file = &files[position];
            Operand { file: file.path, design: file.design.clone(), name, overridden: file.overridden.clone() }
        };
        Ok(wanted.into_iter().map(operand).collect())
    }

    /// What the operands stand for, in order.
    pub(crate) fn items(&self, operands: &[String], options: &Options) -> Result<Vec<Item>, Error> {
        let mut items = Vec::new();
        let whole: fn(&Design) -> Vec<&str> = |design| first_nonempty(design.contract_names(), design.system_names());
        for operand in self.open_as(operands, whole, Design::warnings_for_parts)? {
            items.extend(operand.items(options)?);
        }
        Ok(items)
    }

    /// The operands as contracts: a system is composed exactly.
    pub(crate) fn contracts(&self, operands: &[String], options: &Options) -> Result<Vec<Contract>, Error> {
        self.items(operands, options)?.into_iter().map(|item| exact_contract(item, options)).collect()
    }

    /// One operand as one contract or system. A file with one system stands for that, and not for its parts.
    pub(crate) fn subject(&self, operand: &String, options: &Options) -> Result<Item, Error> {
        let whole: fn(&Design) -> Vec<&str> = |design| first_nonempty(design.system_names(), design.contract_names());
        let operand = self.open_as(std::slice::from_ref(operand), whole, Design::warnings)?.swap_remove(0);
        let items = match operand.design.system_names() {
            systems if operand.name.is_none() && !systems.is_empty() => operand.design.items(&systems, options)?,
            _ => operand.items(options)?,
        };
        exactly(items, "one contract or system").map(|[item]| item)
    }

    /// One operand as a system.
    pub(crate) fn system(&self, operand: &String, options: &Options) -> Result<pacti::Netlist, Error> {
        match self.subject(operand, options)? {
            Item::System(system) => Ok(system),
            contract => Err(Error::invalid(format!("this takes a system, and `{}` is a contract", contract.name()))),
        }
    }
}

/// Overrides a parameter in each file that has it. Only if all of them refuse is that an error: the first one's.
fn set_wherever_known(files: &mut [OpenFile], name: &str, value: &str) -> Result<(), Error> {
    let mut first_refusal = None;
    let mut is_set = false;
    for file in files {
        match file.design.set(name, value) {
            Ok(_) => {
                file.overridden.push(name.to_owned());
                is_set = true;
            }
            Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
        }
    }
    match first_refusal {
        Some(refusal) if !is_set => Err(refusal),
        _ => Ok(()),
    }
}

impl Operand<'_> {
    /// The one that is named; or else the file's own contracts, or its systems if it has nothing else.
    pub(crate) fn items(&self, options: &Options) -> Result<Vec<Item>, Error> {
        let contracts = self.design.contract_names();
        let systems = self.design.system_names();
        let names = match (self.name, contracts.is_empty(), systems.first()) {
            (Some(name), ..) => vec![name],
            (None, true, None) => return Err(Error::invalid(format!("{} defines no contract", self.file))),
            (None, true, Some(_)) => systems,
            (None, false, None) => contracts,
            (None, false, Some(system)) => {
                let file = self.file;
                output::say(
                    STRONG,
                    "note",
                    format_args!("{file} stands for its contracts; for a system, write {file}:{system}"),
                );
                contracts
            }
        };
        let items = self.design.items(&names, options)?;
        for item in &items {
            if let Item::Contract(contract) = item {
                output::remark(&contract.remarks());
            }
        }
        Ok(items)
    }
}

/// `item` as a contract that means just what it does, as a specification or a verdict needs.
pub(crate) fn exact_contract(item: Item, options: &Options) -> Result<Contract, Error> {
    match item {
        Item::Contract(contract) => Ok(contract),
        Item::System(system) => {
            let whole = system.to_contract(options)?;
            output::remark(&whole.remarks());
            Ok(whole)
        }
    }
}

/// What ranges and optima of `item` are asked of.
pub(crate) fn flat_terms(item: &Item, options: &Options) -> Result<FlatTerms, Error> {
    let terms = item.flat_terms(options)?;
    // Those of a contract were printed when it was read.
    if let Item::System(_) = item {
        output::remark(&terms.remarks());
    }
    Ok(terms)
}

/// `item` as a contract that it meets. That of a system may be weaker than the system, which will do for a part.
pub(crate) fn sound_contract(item: Item, options: &Options) -> Result<Contract, Error> {
    let Item::System(system) = &item else { return exact_contract(item, options) };
    let whole =
        system.compose(&[], &options.clone().with_digits(None).with_implementability(false).with_certificate(false))?;
    output::remark(&whole.remarks);
    Ok(whole.contract.named(system.name()))
}

/// The items, if there are as many as the command takes.
pub(crate) fn exactly<const N: usize>(items: Vec<Item>, wanted: &str) -> Result<[Item; N], Error> {
    items.try_into().map_err(|items: Vec<Item>| {
        const LISTED: usize = 8;
        let count = items.len();
        let names = items.iter().take(LISTED).map(|item| format!("`{}`", item.name())).collect::<Vec<_>>().join(", ");
        let more = if count > LISTED { ", …" } else { "" };
        Error::invalid(format!("this takes {wanted}, and was given {count}: {names}{more}; name each as FILE:NAME"))
    })
}

/// Paths and names may both have colons, so the file is the longest start of `operand` that exists.
pub(crate) fn split(operand: &str) -> (&str, Option<&str>) {
    let cuts = || operand.rmatch_indices(':').map(|(at, _)| (&operand[..at], Some(&operand[at + 1..])));
    let found = std::iter::once((operand, None)).chain(cuts()).find(|(file, _)| Path::new(file).exists());
    // If none exists, guess at the file for the error to name. One letter before a colon is a drive of Windows.
    found.or_else(|| cuts().find(|(file, _)| file.len() > 1)).unwrap_or((operand, None))
}
