//! The set of at most so many failures that makes the objective worst, by branch and bound on the
//! live solver. Most programs use this crate as `ctmf::worst`.
//!
//! ```
//! use ctmf_graph::{Commodity, NetworkBuilder, Problem};
//! use ctmf_solve::{Goal, Limit, Solver};
//! use ctmf_worst::Search;
//!
//! let mut network = NetworkBuilder::new(2);
//! let [_, large, middle] = [3, 9, 5].map(|capacity| network.add_arc(0, 1, capacity).unwrap());
//! let town = Commodity::new(1).requirement(8);
//! let problem = Problem::builder(network.build()?).source(0).commodity(town).build()?;
//!
//! let worst = Search::new(&Solver::new(), &problem, Goal::Shortfall, 2).run()?;
//! assert_eq!(worst.failed(), [Limit::Arc(large), Limit::Arc(middle)]);
//! assert!(worst.is_proved() && worst.objective() == 5.into());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bands;
mod branch;
mod classes;
mod leaders;
mod probe;
mod search;

pub use search::{Search, Worst};
