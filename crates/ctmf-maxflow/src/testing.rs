//! Small residual networks for the tests.

use ctmf_graph::Residual;
use ctmf_graph::internal::{Feed, Slot};

/// One-way links, which may be parallel as in a reduced network, and offers. Node 0 is the terminal.
pub(crate) fn network(
    nodes: u32,
    links: &[(u32, u32, i32)],
    offers: &[(u32, i32)],
) -> Residual<i32> {
    let both = |(&(from, to, spare), link): (_, usize)| {
        [((from, link), to, spare, 0), ((to, link), from, 0, spare)]
    };
    let mut ends = Vec::from_iter(links.iter().zip(0..).flat_map(both));
    ends.sort_unstable();
    let place = |key| ends.partition_point(|end| end.0 < key) as u32;
    let slots = ends.iter().map(|&((_, link), to, spare, back)| {
        (Slot::new(to, spare > 0, back > 0), place((to, link)), spare)
    });
    let feeds = offers.iter().map(|&(node, capacity)| Feed { node, capacity, flow: 0 });
    Residual::from_parts((0..=nodes).map(|node| place((node, 0))).collect(), slots, feeds.collect())
}
