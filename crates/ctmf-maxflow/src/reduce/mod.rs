//! Exact ways to make a network smaller before flow is moved in it.
//!
//! | module | takes out |
//! | --- | --- |
//! | `leaves` | the nodes that are fed and have one neighbour |
//! | `clusters` | links too wide to fill either way, whose ends count as one node |
//! | `shortcuts` | dead ends, and the nodes along a single road |
//! | `islands` | nothing, but parts the pieces that share only the terminal |
//!
//! Each but the first solves a copy and takes over its flow, and is skipped where the copy would not pay.
//! The copy of `backbone` is not exact, and gives only a flow to start from.

mod backbone;
mod clusters;
mod islands;
mod leaves;
mod shortcuts;

pub(crate) use backbone::Backbone;
use clusters::Clusters;
use ctmf_graph::internal::{Feed, Slot};
use ctmf_graph::{Residual, Word};
use islands::Islands;
use shortcuts::Shortcuts;

/// A smaller network is solved sooner than it is copied.
const LEAST_NODES: usize = 1000;

/// Whether a copy with `kept` of the nodes pays. It costs about four searches, and a solve thirty.
fn pays(kept: usize, nodes: usize) -> bool {
    nodes >= LEAST_NODES && 3 * kept < 2 * nodes
}

/// Has `whole` serve the feeding arcs of a reduced `residual`, or `piece` those of each island on
/// up to `threads` threads. The feeding arcs must be empty.
pub(crate) fn serve<W: Word>(
    residual: &mut Residual<W>,
    threads: usize,
    whole: impl FnOnce(&mut Residual<W>),
    piece: impl Fn(&mut Residual<W>) + Sync,
) {
    let offered = residual.offered();
    let parted = |residual: &mut Residual<W>| match Islands::find(residual, offered) {
        Some(islands) => islands.serve(residual, threads, piece),
        None => whole(residual),
    };
    let shortened = |residual: &mut Residual<W>| match Shortcuts::find(residual) {
        Some(shortcuts) => shortcuts.serve(residual, parted),
        None => parted(residual),
    };
    leaves::serve(residual, |residual| match Clusters::find(residual, offered) {
        Some(clusters) => clusters.serve(residual, shortened),
        None => shortened(residual),
    });
}

/// Two nodes of a copy, and the spare capacity from the first to the second and back.
struct Pair<W> {
    ends: [u32; 2],
    spares: [W; 2],
}

/// A smaller network that stands for another.
struct Reduced<W> {
    /// The node that stands for each of the other's, where one does.
    numbers: Vec<u32>,
    node_count: usize,
    pairs: Vec<Pair<W>>,
}

impl<W: Word> Reduced<W> {
    /// Has `solve` serve the feeding arcs of `residual` in this network, and sets their flows.
    /// Returns what each pair carries, negative from its second node to its first.
    fn solve(&self, residual: &mut Residual<W>, solve: impl FnOnce(&mut Residual<W>)) -> Vec<W> {
        let moved = |feed: &Feed<W>| Feed { node: self.numbers[feed.node as usize], ..*feed };
        let (sent, carried) = self.solve_for(residual.feeds().iter().map(moved).collect(), solve);
        for (feed, solved) in residual.feeds_mut().iter_mut().zip(sent) {
            feed.flow = solved.flow;
        }
        carried
    }

    /// Has `solve` serve `feeds`, which enter the nodes of this network. Returns them, and what each
    /// pair carries.
    fn solve_for(
        &self,
        feeds: Vec<Feed<W>>,
        solve: impl FnOnce(&mut Residual<W>),
    ) -> (Vec<Feed<W>>, Vec<W>) {
        let mut first = vec![0u32; self.node_count + 2];
        self.pairs.iter().flat_map(|pair| pair.ends).for_each(|end| first[end as usize + 2] += 1);
        (2..first.len()).for_each(|node| first[node] += first[node - 1]);
        let mut slots = vec![(Slot::default(), 0, W::ZERO); 2 * self.pairs.len()];
        let place = |&Pair { ends, spares }: &Pair<W>| {
            let places = ends.map(|end| {
                first[end as usize + 1] += 1;
                first[end as usize + 1] - 1
            });
            for (own, other) in [(0, 1), (1, 0)] {
                let slot = Slot::new(ends[other], spares[own] > W::ZERO, spares[other] > W::ZERO);
                slots[places[own] as usize] = (slot, places[other], spares[own]);
            }
            places[0] as usize
        };
        let places = Vec::from_iter(self.pairs.iter().map(place));
        first.pop();

        let mut copy = Residual::from_parts(first, slots, feeds);
        solve(&mut copy);
        let pairs = self.pairs.iter().zip(places);
        let carried = pairs.map(|(pair, slot)| pair.spares[0] - copy.spare_at(slot)).collect();
        (std::mem::take(copy.feeds_mut()), carried)
    }
}

/// Moves `amount` along `slot`, or against it if it is negative.
#[inline]
fn carry<W: Word>(residual: &mut Residual<W>, slot: usize, amount: W) {
    if amount > W::ZERO {
        residual.push_slot(slot, amount);
    } else if amount < W::ZERO {
        residual.push_slot(residual.opposite_of(slot), -amount);
    }
}
