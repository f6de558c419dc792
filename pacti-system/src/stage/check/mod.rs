//! The fourth stage: all that can be known of one definition with no theory.
//!
//! It gives the values of the parameters (a [`Setting`]), the ports with their sorts and units ([`Ports`]), and for a
//! system the wires between its parts ([`Nets`]).

mod globals;
mod params;
mod ports;
mod timed;
mod wiring;

use pacti_core::syntax::why_not_a_name;

pub(crate) use globals::{Globals, with_units};
pub(crate) use params::{Setting, Use, Values, evaluate, mentions_any};
pub(crate) use ports::{Declared, Ports};
pub(crate) use timed::{over_time, static_scope};
pub(crate) use wiring::{Boundary, Nets, PortWire, names_the_unit, port_wires};

use crate::Error;
use crate::place::Text;

/// Fails unless a constraint could spell `name`.
pub(crate) fn check_name(name: &Text) -> Result<(), Error> {
    match why_not_a_name(name.as_str()) {
        Some(cause) => Err(Error::invalid(name, format!("`{name}` cannot be a name: {cause}"))),
        None => Ok(()),
    }
}
