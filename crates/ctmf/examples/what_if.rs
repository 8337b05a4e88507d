//! How large must the feeder be? Each solve starts from the one before.

use ctmf::{Commodity, Goal, NetworkBuilder, Problem, Solver};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut network = NetworkBuilder::new(3);
    let feeder = network.add_arc(0, 1, 10)?;
    network.add_arc(1, 2, 8)?;
    let problem = Problem::builder(network.build()?)
        .source(0)
        .commodity(Commodity::new(1).weight(1).requirement(7))
        .commodity(Commodity::new(2).weight(100).requirement(6))
        .build()?;

    let mut live = Solver::new().live(&problem, Goal::Shortfall);
    for capacity in (4..=14).step_by(2) {
        live.set_arc_capacity(feeder, capacity)?;
        println!("at {capacity}, the weighted shortfall is {}", live.solve()?.objective());
    }
    live.reset();
    println!("as built, upgrade {:?}", live.solution()?.explain().gains()[0].0);
    Ok(())
}
