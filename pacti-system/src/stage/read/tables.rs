//! The tables of a design. They are read after all its other files, which say what their columns are called.

use std::path::{Path, PathBuf};

use pacti_core::units::Units;

use super::{Loading, read_bytes};
use crate::faults::Faults;
use crate::place::Text;
use crate::stage::check::with_units;
use crate::table::{Declared, Table};
use crate::{Error, ErrorKind};

/// A table that a design file asks for.
pub(super) struct Pending {
    pub(super) name: Text,
    pub(super) declared: Declared,
    /// The folder of that file.
    pub(super) folder: PathBuf,
}

impl Loading<'_> {
    /// Reads them, and says whether all could be read.
    pub(super) fn add_tables(&mut self) -> bool {
        let faults_before = self.faults.count();
        // A fault in the units is reported when the design is used.
        let units = with_units(&self.design.units, &mut Faults::ignored()).units;
        for Pending { name, declared, folder } in std::mem::take(&mut self.tables) {
            if self.faults.is_full() {
                break;
            }
            let added = self.add_table(name, declared, &folder, &units);
            self.faults.take(added);
        }
        self.faults.count() == faults_before
    }

    fn add_table(&mut self, name: Text, declared: Declared, folder: &Path, units: &Units) -> Result<(), Error> {
        if let Some(first) = self.design.tables.iter().find(|table| table.name.value == name.value) {
            let error = Error::invalid(&name, format!("the table `{name}` is defined twice"));
            return Err(error.with_note("it is first defined here", first.name.place.as_ref()));
        }
        let table = match declared {
            Declared::Columns(columns) => Table::new(name, columns)?,
            Declared::File(written) => {
                let path = folder.join(written.as_str());
                if self.files.is_special(&path) {
                    return Err(Error::at(
                        ErrorKind::Io,
                        &written,
                        format!("`{}` is not a plain file", path.display()),
                    ));
                }
                if !self.design.included.contains(&path) {
                    self.design.included.push(path.clone());
                }
                let bytes = read_bytes(self.files, &path, written.place.as_ref())?;
                let bytes = self.design.history.add_file(&path, bytes);
                self.design.read_table(name, &written, &path, &bytes, units)?
            }
        };
        self.design.put_table(table)
    }
}
