//! What is built on contracts and designs: monitors, tests, plots, reports and jobs.

pub mod diff;
pub mod jobs;
pub mod monitor;
pub mod plot;
mod review;
pub mod testing;

pub use review::HtmlReport;
