//! The results of a batch: a line for each scenario, or their summary.

mod lines;
mod summary;

pub use lines::{LineFormat, Lines};
pub use summary::SummaryReport;
