//! Making a flow the cheapest of all that have its balance at every node.

use ctmf_graph::Amount;
use ctmf_graph::internal::Adjacency;

use crate::methods::Part;
use crate::parts::strong_parts;

/// A one-way arc, and what it carries.
#[derive(Clone, Debug)]
pub struct Way {
    /// The node it leaves.
    pub tail: u32,
    /// The node it enters.
    pub head: u32,
    /// Finite.
    pub capacity: Amount,
    /// What it carries.
    pub flow: Amount,
    /// Finite, and of any sign.
    pub cost: Amount,
}

/// Moves the flow of `ways` round cycles until none lowers its cost.
///
/// Returns potentials that prove it: along a way that has room, they fall by no more than its
/// cost, and along one that has flow, by no less.
pub fn cheapen(nodes: usize, ways: &mut [Way]) -> Vec<Amount> {
    let steps = |way: &Way| {
        let ahead = (way.flow < way.capacity).then_some((way.tail, way.head));
        ahead.into_iter().chain((!way.flow.is_zero()).then_some((way.head, way.tail)))
    };
    let steps: Vec<(u32, u32)> = ways.iter().flat_map(steps).collect();
    let (part_of, parts) = strong_parts(nodes, &Adjacency::new(nodes, steps.iter().copied()));
    let members = Adjacency::new(parts, part_of.iter().copied().zip(0..));
    // A way between two parts is listed with the later one, as only that can lead to the other.
    let later = |way: &Way| part_of[way.tail as usize].max(part_of[way.head as usize]);
    let ways_of = Adjacency::new(
        parts,
        ways.iter()
            .zip(0u32..)
            .filter(|(way, _)| !way.capacity.is_zero())
            .map(|(way, index)| (later(way), index)),
    );

    let (mut potentials, mut places, mut inner) =
        (vec![Amount::ZERO; nodes], vec![0; nodes], Vec::new());
    for part in 0..parts as u32 {
        let is_inner = |way: &Way| part_of[way.tail as usize] == part_of[way.head as usize];
        let members: &[u32] = members.of(part);
        if members.len() > 1 {
            members.iter().zip(0..).for_each(|(&node, place)| places[node as usize] = place);
            inner.clear();
            inner.extend(ways_of.of(part).iter().filter(|&&way| is_inner(&ways[way as usize])));
            let found = Part::new(members.len(), &places, &inner, ways).solve();
            members.iter().zip(found).for_each(|(&node, own)| potentials[node as usize] = own);
        }
        let excesses = ways_of
            .of(part)
            .iter()
            .map(|&way| &ways[way as usize])
            .filter(|way| !is_inner(way))
            .map(|way| {
                let excess =
                    &(&potentials[way.tail as usize] - &potentials[way.head as usize]) - &way.cost;
                if way.flow.is_zero() { excess } else { &Amount::ZERO - &excess }
            });
        if let Some(excess) = excesses.max() {
            members.iter().for_each(|&node| potentials[node as usize] -= &excess);
        }
    }
    potentials
}
