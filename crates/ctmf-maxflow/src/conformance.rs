//! The checks that every engine must pass, yours too.
//!
//! ```
//! ctmf_maxflow::conformance::check(ctmf_maxflow::Dinic::default())?;
//! # Ok::<(), ctmf_maxflow::conformance::Violation>(())
//! ```

use std::sync::Arc;

use ctmf_graph::internal::{Feed, Graph, Layout, Model, TerminalData, Wide, Wiring};
use ctmf_graph::{Amount, Residual, Tiers, Word};
use fastrand::Rng;

use crate::Engine;

/// A way in which an engine broke the contract of [`Engine::augment`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{engine} fails case {case} ({nodes} nodes): {fault}")]
pub struct Violation {
    engine: String,
    case: u64,
    nodes: usize,
    fault: String,
}

/// Runs `engine` on a fixed set of random networks in every word, from no flow and then on from
/// its own flow. Checks conservation, that no feeding arc is lowered, and that a full cut proves
/// each tier maximal. The capacities of arcs are guarded by [`Residual`] itself.
///
/// # Errors
/// The first violation found.
pub fn check(mut engine: impl Engine) -> Result<(), Violation> {
    for case in 0..1200 {
        let mut rng = Rng::with_seed(case);
        let nodes = if case % 40 < 4 { rng.usize(100..600) } else { rng.usize(1..14) };
        let outcome = match case % 4 {
            0 => check_case::<i32>(&mut engine, &mut rng, nodes, 1),
            1 => check_case::<i64>(&mut engine, &mut rng, nodes, 1 << 36),
            2 => check_case::<i128>(&mut engine, &mut rng, nodes, 1 << 90),
            _ => check_case::<Wide>(&mut engine, &mut rng, nodes, 1),
        };
        outcome.map_err(|fault| Violation { engine: engine.name().into(), case, nodes, fault })?;
    }
    Ok(())
}

fn check_case<W: Word>(
    engine: &mut impl Engine,
    rng: &mut Rng,
    nodes: usize,
    scale: i128,
) -> Result<(), String> {
    let largest = [2, 10, 1000][rng.usize(..3)];
    let amount = |rng: &mut Rng| rng.i128(0..largest) * scale;
    let mut residual = random_network::<W>(rng, nodes, amount);
    let sizes: Vec<usize> =
        (0..rng.usize(0..=nodes)).map(|_| rng.usize(1..5).saturating_sub(2) * 2 + 1).collect();
    let tiers = Tiers::of_sizes(sizes);
    for _ in tiers.iter().flatten() {
        residual.feeds_mut().push(Feed {
            node: rng.u32(1..=nodes as u32),
            capacity: W::ZERO,
            flow: W::ZERO,
        });
    }

    for _ in 0..2 {
        for feed in residual.feeds_mut() {
            feed.capacity += W::clamped(amount(rng));
        }
        let before = residual.clone();
        engine.augment(&mut residual, &tiers);
        check_balance(&before, &residual)?;
        check_maximal(&before, &residual, &tiers)?;
    }
    Ok(())
}

/// Has parallel, opposite, two-way, empty and unlimited arcs, loops, and at times a hub.
fn random_network<W: Word>(
    rng: &mut Rng,
    nodes: usize,
    amount: impl Fn(&mut Rng) -> i128,
) -> Residual<W> {
    let capacity =
        |rng: &mut Rng| if rng.u8(..16) == 0 { Amount::UNLIMITED } else { amount(rng).into() };
    let node = |rng: &mut Rng| rng.u32(..nodes as u32);
    let mut graph = Graph { node_count: nodes, ..Graph::default() };
    let hub = rng.bool();
    for _ in 0..rng.usize(..=4 * nodes) {
        let from = if hub && rng.u8(..8) == 0 { 0 } else { node(rng) };
        graph.push_arc([from, node(rng)], capacity(rng), rng.u8(..4) == 0);
    }
    let terminals = (0..rng.usize(1..=1 + nodes / 3))
        .map(|_| TerminalData { node: node(rng), capacity: capacity(rng), outage: 0.0, name: None })
        .collect();
    let model = Model { graph: Arc::new(graph), terminals, ..Model::default() };
    Wiring::build(&Layout::new(Arc::new(model)), 0, 1).1
}

fn check_balance<W: Word>(before: &Residual<W>, after: &Residual<W>) -> Result<(), String> {
    let mut balance = vec![Amount::ZERO; after.node_count()];
    for feed in 0..after.feed_count() {
        let rise = after.feed_flow(feed) - before.feed_flow(feed);
        if rise < W::ZERO {
            return Err(format!("feeding arc {feed} carries less than before"));
        }
        balance[after.feed_node(feed)] += &rise.to_amount(0);
    }
    for node in (0..after.node_count()).filter(|&node| node != after.terminal()) {
        for arc in after.arcs(node) {
            balance[node] += &(after.spare(arc) - before.spare(arc)).to_amount(0);
        }
        if !balance[node].is_zero() {
            return Err(format!("flow is not conserved at node {node}"));
        }
    }
    Ok(())
}

fn check_maximal<W: Word>(
    before: &Residual<W>,
    after: &Residual<W>,
    tiers: &Tiers,
) -> Result<(), String> {
    // The first tier with spare capacity that reaches each node.
    let mut reached_by = vec![None; after.node_count()];
    for (tier, feeds) in tiers.iter().enumerate() {
        for feed in feeds.clone().filter(|&feed| after.feed_flow(feed) > before.feed_flow(feed)) {
            if let Some(earlier) = reached_by[after.feed_node(feed)] {
                return Err(format!("tier {earlier} could take flow from the later tier {tier}"));
            }
        }
        let waiting = feeds.filter(|&feed| after.feed_spare(feed) > W::ZERO);
        let mut stack: Vec<usize> = waiting.map(|feed| after.feed_node(feed)).collect();
        while let Some(node) = stack.pop() {
            if node == after.terminal() {
                return Err(format!("tier {tier} still has an augmenting path"));
            }
            if reached_by[node].is_none() {
                reached_by[node] = Some(tier);
                let open = after.arcs(node).filter(|&arc| after.spare(arc) > W::ZERO);
                stack.extend(open.map(|arc| after.head(arc)));
            }
        }
    }
    Ok(())
}
