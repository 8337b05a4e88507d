//! An engine written with the public API alone, and checked by the conformance suite.

use ctmf_graph::{Residual, ResidualArc, Tiers, Word};
use ctmf_maxflow::{Engine, conformance};

/// Augments along whatever path a search with a stack finds first.
#[derive(Clone)]
struct FirstPath;

impl Engine for FirstPath {
    fn name(&self) -> &str {
        "first-path"
    }

    fn augment<W: Word>(&mut self, residual: &mut Residual<W>, tiers: &Tiers) {
        for feed in tiers.iter().flatten() {
            while residual.feed_spare(feed) > W::ZERO {
                let Some(path) = find_path(residual, residual.feed_node(feed)) else { break };
                let spares = path.iter().map(|&arc| residual.spare(arc));
                let amount = spares.fold(residual.feed_spare(feed), W::min);
                residual.send(feed, amount);
                path.into_iter().for_each(|arc| residual.push(arc, amount));
            }
        }
    }
}

fn find_path<W: Word>(residual: &Residual<W>, start: usize) -> Option<Vec<ResidualArc>> {
    let mut entered_by = vec![None; residual.node_count()];
    let mut stack = vec![start];
    while entered_by[residual.terminal()].is_none() {
        for arc in residual.arcs(stack.pop()?) {
            let head = residual.head(arc);
            if residual.spare(arc) > W::ZERO && head != start && entered_by[head].is_none() {
                entered_by[head] = Some(arc);
                stack.push(head);
            }
        }
    }
    let previous = |&arc: &ResidualArc| entered_by[residual.head(residual.opposite(arc))];
    Some(std::iter::successors(entered_by[residual.terminal()], previous).collect())
}

fn main() -> Result<(), conformance::Violation> {
    conformance::check(FirstPath)?;
    println!("{} conforms", FirstPath.name());
    Ok(())
}

#[test]
fn the_example_engine_conforms() {
    assert_eq!(main(), Ok(()));
}
