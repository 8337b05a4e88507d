//! Choosing an engine by type, or by a name that is known only when the program runs.

use ctmf::engine::{AnyEngine, Dinic};
use ctmf::{Commodity, Goal, NetworkBuilder, Problem, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut network = NetworkBuilder::new(3);
    network.add_arc(0, 1, 10)?;
    network.add_arc(1, 2, 8)?;
    let problem = Problem::builder(network.build()?)
        .source(0)
        .commodity(Commodity::new(1).weight(1).requirement(7))
        .commodity(Commodity::new(2).weight(100).requirement(6))
        .build()?;

    let by_type = Solver::new().engine(Dinic::default()).solve(&problem, Goal::Shortfall)?;
    let engine: AnyEngine = std::env::args().nth(1).as_deref().unwrap_or("auto").parse()?;
    let by_name = Solver::new().engine(engine).solve(&problem, Goal::Shortfall)?;
    for solution in [by_type, by_name] {
        println!("{}: the weighted shortfall is {}", solution.engine(), solution.objective());
    }
    Ok(())
}
