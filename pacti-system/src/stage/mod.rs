//! The stages that take a design from its files to a theory. The crate's front page has a table of them.
//!
//! Only [`lower`] knows a theory. It also drives the four stages before it, one definition at a time, for two
//! reasons: only what is asked for should cost time, and the ports of a quotient are not known until it is computed.
//! Beforehand, [`needs`] tells the caller what a definition asks of a theory, so that it can choose one.
//!
//! An early stage does not return its first error. It reports each to [`Faults`](crate::faults::Faults), and goes on
//! with what it has. Lowering gives up at the first, since the algebra is too dear to run on a broken design, and
//! leaves it to [`audit`] to find the rest.

pub(crate) mod audit;
pub(crate) mod check;
pub(crate) mod expand;
pub(crate) mod flatten;
pub(crate) mod lower;
pub(crate) mod needs;
pub(crate) mod outline;
pub(crate) mod read;
pub(crate) mod resolve;
