//! Writes ctmf results for people and for programs, and reads saved solutions back.
//!
//! ```
//! use ctmf_graph::{Commodity, NetworkBuilder, Problem};
//! use ctmf_report::{Format, Report};
//!
//! let mut network = NetworkBuilder::new(2);
//! network.add_arc(0, 1, 5)?;
//! let town = Commodity::new(1).name("town").requirement(7);
//! let problem = Problem::builder(network.build()?).source(0).commodity(town).build()?;
//!
//! let mut text = Vec::new();
//! Report::new(&ctmf_solve::shortfall(&problem)?).write(Format::Csv, &mut text)?;
//! assert_eq!(text, b"name,node,weight,requirement,flow,shortfall\ntown,1,1,7,5,2\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod abridge;
mod batch;
mod content;
mod dot;
mod evacuation;
mod html;
mod json;
mod names;
mod reach;
mod report;
mod sheet;
mod simulation;
mod text;
mod urgency;
mod worst;

pub use abridge::abridged;
pub use batch::{LineFormat, Lines, SummaryReport};
pub use evacuation::EvacuationReport;
pub use json::{ClaimError, read_claim};
pub use report::{Format, Report};
pub use simulation::SimulationReport;
pub use worst::WorstReport;
