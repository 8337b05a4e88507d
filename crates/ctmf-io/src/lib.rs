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

mod assembly;
mod build;
mod check;
mod doubts;
mod error;
mod formats;
mod limits;
mod loaded;
mod loader;
mod scenarios;
mod series;
mod settings;
mod source;
mod table;
mod time;
mod travel;
mod wording;
mod write;

pub use check::Check;
pub use error::{Message, ReadError, printable};
pub use formats::read_json;
pub use loaded::Loaded;
pub use loader::Loader;
pub use scenarios::ScenarioFile;
pub use series::Series;
pub use source::Input;
pub use table::{DecimalMark, Purpose};
pub use wording::Wording;
pub use write::write_problem;
