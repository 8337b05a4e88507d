//! Reads ctmf problems and scenarios from files as people have them, and writes problems.
//!
//! ```
//! use ctmf_io::{Input, Loader};
//!
//! let loaded = Loader::new()
//!     .network(Input::bytes("lines.csv", "From;To;Capacity\nplant;town;12,5\n"))
//!     .commodities(Input::bytes("loads.csv", "node,demand\ntown,20\n"))
//!     .source("plant")
//!     .load()?;
//! assert_eq!(loaded.problem().network().capacity(0).unwrap().to_string(), "12.5");
//! # Ok::<(), ctmf_io::ReadError>(())
//! ```
//!
//! Every format becomes tables, and one set of rules turns tables into a problem.

mod build;
mod error;
mod formats;
mod limits;
mod loader;
mod output;
mod scenarios;
mod source;
mod table;
mod write;

pub use error::{Message, ReadError};
pub use loader::{Loaded, Loader};
pub use scenarios::ScenarioFile;
pub use source::Input;
pub use table::DecimalMark;
pub use write::write_problem;

/// Shared between the ctmf crates. Not public API: any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::error::printable;
    pub use crate::output::{OutputFile, is_same_file};
    pub use crate::source::read_json_text;
    pub use crate::table::Series;
}
