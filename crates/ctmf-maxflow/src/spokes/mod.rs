//! Serving a network that is mostly *spokes*: small nodes that no link enters, such as customers that
//! each reach a few depots. All other nodes are *centres*.
//!
//! Flow can pass through a spoke only by taking back what the spoke has sent. So a path goes from centre
//! to centre by *ways*, each through one spoke or along one link, and only centres have labels. A
//! centre's ways lie side by side and a label is one byte, so a step seldom waits for memory.
//!
//! The feeding arcs are served one after the other, each until it is full or cut off. Flow moves by
//! whole paths and none is stranded, so there are no parts to resolve. Labels rise as in push–relabel,
//! but are never measured. If that stalls, the waves go on from the flow so far.
//!
//! Labels on just one side of a bipartite network are due to Ahuja, Orlin, Stein and Tarjan (1994).

mod centres;
mod lists;
mod paths;
#[cfg(test)]
mod tests;
mod way;

use centres::{Centres, SPOKE};
use ctmf_graph::internal::{filled, prefetch};
use ctmf_graph::{Residual, Word};
use paths::Paths;
use way::{MOST_NODES, MOST_SLOTS, SPOKE_SLOTS};

use crate::waves::Exits;

/// With fewer spokes to a centre, a nearly perfect matching is found sooner with measured labels.
const SPOKES_TO_A_CENTRE: usize = 3;
/// With more centres to each exit, paths are too long to be found one at a time.
const CENTRES_TO_AN_EXIT: usize = 32;
/// So many nodes stand for the network.
const SAMPLE: usize = 251;
/// So much work for each slot takes about as long as the waves would for all.
const WORK_TO_A_SLOT: usize = 128;
/// How many feeding arcs ahead a node, its slots and its neighbours are fetched.
const AHEAD: [usize; 3] = [12, 8, 3];

pub(crate) fn is_spoke<W: Word>(residual: &Residual<W>, node: usize) -> bool {
    let slots = residual.slots_of(node);
    slots.len() <= SPOKE_SLOTS && !slots.iter().any(|slot| slot.is_enterable())
}

/// Whether many nodes are fed, and by a sample most are spokes, and most links are theirs.
pub(crate) fn suits<W: Word>(residual: &Residual<W>) -> bool {
    let (nodes, slots) = (residual.node_count(), residual.slots().len());
    let is_fit = (SAMPLE..=MOST_NODES).contains(&nodes) && slots <= MOST_SLOTS;
    if !is_fit || 4 * residual.feed_count() < nodes {
        return false;
    }
    let sample = (0..SAMPLE as u64).map(|own| (own * nodes as u64 / SAMPLE as u64) as usize);
    let spokes = sample.filter(|&node| is_spoke(residual, node));
    let (count, links) =
        spokes.fold((0, 0), |(count, links), node| (count + 1, links + residual.span(node).len()));
    let links = links as u64 * nodes as u64 / SAMPLE as u64;
    count >= SPOKES_TO_A_CENTRE * (SAMPLE - count) && 3 * links >= slots as u64
}

/// Whether the network still suits with its exits known. They make centres of some spokes.
fn still_suits<W: Word>(centres: usize, excess: &[W]) -> bool {
    let exits = excess.iter().filter(|&&own| own < W::ZERO).count();
    SPOKES_TO_A_CENTRE * centres <= excess.len() && centres <= CENTRES_TO_AN_EXIT * exits
}

/// Serves the feeding arcs of a network that [`suits`] in turn. They must be empty. Returns whether all
/// are served; if not, some first ones may be, and the flow is valid.
pub(crate) fn serve<W: Word>(residual: &mut Residual<W>) -> bool {
    let allowance = residual.slots().len().saturating_mul(WORK_TO_A_SLOT);
    serve_within(residual, allowance, still_suits)
}

/// [`serve`] for so much work, if `accepts` says yes to the number of centres and the deficits.
fn serve_within<W: Word>(
    residual: &mut Residual<W>,
    allowance: usize,
    accepts: fn(usize, &[W]) -> bool,
) -> bool {
    let (mut exits, mut excess) = (Exits::default(), filled(residual.node_count(), W::ZERO));
    excess[residual.terminal()] = -W::MAX;
    exits.close(residual, &mut excess);
    let mut paths = Paths::new(Centres::new(residual, &excess), allowance);

    let is_served = accepts(paths.centres.population[0] as usize, &excess)
        && (0..residual.feed_count()).all(|index| {
            fetch_ahead(residual, &paths.centres.labels, &excess, index);
            let feed = residual.feeds()[index];
            let (node, mut left) = (feed.node as usize, feed.capacity);
            if paths.centres.labels[node] == SPOKE {
                // A centre with a deficit has no list yet, so none misses what this opens.
                left = exits.unload(residual, &mut excess, node, left);
            }
            if left > W::ZERO {
                exits.finish_unloading(residual);
                left = paths.send(residual, &mut excess, node, left);
            }
            residual.feeds_mut()[index].flow = feed.capacity - left;
            !paths.has_stalled()
        });
    exits.finish_unloading(residual);
    exits.reopen(residual, &mut excess);
    is_served
}

/// Starts to load what the feeding arcs after `index` will need.
#[inline(always)]
fn fetch_ahead<W: Word>(residual: &Residual<W>, labels: &[u8], excess: &[W], index: usize) {
    let [far, middle, near] = AHEAD.map(|ahead| residual.feeds().get(index + ahead));
    if let Some(feed) = far {
        prefetch(residual.first(), feed.node as usize);
        prefetch(labels, feed.node as usize);
    }
    if let Some(feed) = middle {
        residual.prefetch_slots(feed.node);
    }
    if let Some(feed) = near {
        let own = residual.span(feed.node as usize);
        residual.prefetch_spare(own.start);
        residual.prefetch_spare(own.start + 4);
        for slot in residual.slots()[own].iter().take(SPOKE_SLOTS) {
            prefetch(excess, slot.head() as usize);
            prefetch(residual.first(), slot.head() as usize);
        }
    }
}
