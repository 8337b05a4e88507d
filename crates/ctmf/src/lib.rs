//! When a network cannot carry everything: who gets how much, by which routes, and what is the
//! bottleneck? Exact common terminal multicommodity flow, on your own petgraph graph.
//!
//! ```
//! use ctmf::petgraph::Graph;
//! use ctmf::{Commodity, Network, Problem};
//!
//! let mut graph = Graph::new();
//! let [plant, hospital, mall] = ["plant", "hospital", "mall"].map(|name| graph.add_node(name));
//! let feeder = graph.add_edge(plant, mall, 10.0);
//! graph.add_edge(mall, hospital, 8.0);
//!
//! let problem = Problem::builder(Network::from_graph(&graph, |edge| *edge.weight())?)
//!     .source(plant)
//!     .commodity(Commodity::new(mall).weight(1).requirement(7))
//!     .commodity(Commodity::new(hospital).weight(100).requirement(4.5))
//!     .build()?;
//! let solution = ctmf::shortfall(&problem)?;
//! assert_eq!(solution.flow(0).to_string(), "5.5");
//! assert_eq!(solution.explain().bottlenecks()[0].cut(), [ctmf::Limit::Arc(feeder)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | solve with default options | [`maximize`], [`feasible`], [`shortfall`] |
//! | choose the engine, the tie rule, cheapest routes or threads | [`Solver`], [`engine`] |
//! | read flows, paths and bottlenecks | [`Solution`] |
//! | change a solved problem and solve it again | [`Live`] |
//! | run outages, sweeps and samples | [`batch`] |
//! | simulate a year with profiles, stores and failures; plan an evacuation | [`time`] |
//! | find the worst few failures, and prove it | [`worst`] |
//! | check an answer | [`verify`] |
//! | find one plain maximum or min-cost flow | [`max_flow`], [`min_cost_flow`] |
//!
//! The `ctmf-io` crate reads problems from files, and `ctmf-report` writes results.

pub use ctmf_graph::{
    Amount, AmountError, ArcRef, Commodity, CommodityRef, Id, IntoAmount, Item, Network,
    NetworkBuilder, NodeRef, Problem, ProblemBuilder, ProblemError, Terminal, TerminalRef,
};
pub use ctmf_maxflow::{MaxFlow, MaxFlowError, max_flow, max_flow_with};
pub use ctmf_mincost::{MinCostError, MinCostFlow, min_cost_flow};
pub use ctmf_solve::{
    Allocation, Bottleneck, Claim, Explanation, Goal, Infeasibility, Limit, Live, Path, Routes,
    Solution, SolveError, Solver, Ties, UnknownName, VerifyError, batch, feasible, maximize,
    shortfall, verify,
};
pub use {ctmf_decompose as decompose, ctmf_time as time, ctmf_worst as worst, petgraph};

/// The built-in engines, and all it takes to write another.
pub mod engine {
    pub use ctmf_graph::{Residual, ResidualArc, ResidualArcs, Tiers, Word};
    pub use ctmf_maxflow::{
        AnyEngine, Dinic, EdmondsKarp, Engine, Ibfs, Labeling, PushRelabel, UnknownEngine,
        conformance,
    };
}
