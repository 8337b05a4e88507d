//! From a petgraph graph to who is short, and why, by the graph's own ids.

use ctmf::petgraph::graph::UnGraph;
use ctmf::{Commodity, Limit, Network, Problem};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut grid = UnGraph::new_undirected();
    let [plant, mall, hospital] = ["plant", "mall", "hospital"].map(|name| grid.add_node(name));
    grid.extend_with_edges([(plant, mall, 10.0), (mall, hospital, 8.0)]);

    let problem = Problem::builder(Network::from_graph(&grid, |edge| *edge.weight())?)
        .source(plant)
        .commodity(Commodity::new(mall).weight(1).requirement(7))
        .commodity(Commodity::new(hospital).weight(100).requirement(4.5))
        .build()?;
    let solution = ctmf::shortfall(&problem)?;
    for path in solution.paths() {
        let route: Vec<_> = path.nodes().iter().map(|&node| grid[node]).collect();
        println!("{} by {}", path.amount(), route.join(" > "));
    }
    for (limit, gain) in solution.explain().gains() {
        if let Limit::Arc(edge) = limit
            && let Some((from, to)) = grid.edge_endpoints(*edge)
        {
            println!("each unit more from {} to {} gains {gain}", grid[from], grid[to]);
        }
    }
    Ok(())
}
