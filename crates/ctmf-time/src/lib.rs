//! A problem over time: profiles, stores, failure and repair, and evacuation. Each is a
//! construction on the one solver. Most programs use this crate as `ctmf::time`.
//!
//! ```
//! use ctmf_graph::{Commodity, NetworkBuilder, Problem};
//! use ctmf_solve::Solver;
//! use ctmf_time::{Quantity, Simulation, Store, Timeline};
//!
//! let mut network = NetworkBuilder::new(2);
//! network.add_arc(0, 1, 10)?;
//! let town = Commodity::new(1).requirement(0);
//! let problem = Problem::builder(network.build()?).source(0).commodity(town).build()?;
//!
//! let day = Timeline::new(&problem, 3)
//!     .profile(Quantity::Requirement(0), [7, 12, 15])?
//!     .store(Store::new(1, 5))?;
//! let record = Simulation::new(&Solver::new(), &day)?.run(0..1)?;
//! // The store takes in 3, gives 2, and has 1 left for the last period.
//! assert_eq!(record.total().shortfall().mean(), 4.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;
mod evacuate;
mod simulate;
mod store;
mod timeline;

pub use error::TimeError;
pub use evacuate::{Evacuation, Plan, Trip};
pub use simulate::{Estimate, Losses, Record, Simulation};
pub use store::Store;
pub use timeline::{Quantity, Timeline};
