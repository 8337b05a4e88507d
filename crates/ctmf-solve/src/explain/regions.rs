//! Groups the short commodities by what holds them back.
//!
//! What a short commodity reaches over spare capacity lies behind its nearest cut. These sets nest,
//! and listing each in full could take quadratic space. So they are taken innermost first, and each
//! *region* keeps only the vertices that no earlier one has. Flow passes only from earlier regions
//! to later ones, and every full link is listed once, in the region that it leaves. A closed link
//! may lead to an earlier region too, and a two-way one belongs to the side that it cuts off.

use std::collections::{BTreeMap, HashMap};

use ctmf_graph::Amount;
use ctmf_graph::internal::{Adjacency, TERMINAL};

use super::slack::{Slack, UNREACHED, spread};

/// The mark of a vertex with no route to the terminal even in the empty network.
const NOWHERE: u32 = u32::MAX - 1;

#[derive(Default)]
pub(super) struct Region {
    pub(super) commodities: Vec<usize>,
    pub(super) full_links: Vec<usize>,
    pub(super) upstream: Vec<usize>,
    pub(super) behind: Vec<usize>,
}

pub(super) fn find(slack: &Slack<'_>, backward: &Adjacency<u32>) -> Vec<Region> {
    let layout = slack.layout;
    let commodities = layout.model().commodities.iter().enumerate();
    let remoteness = remoteness(slack);
    let (owner, mut regions) = assign(slack, backward, &remoteness);

    let mut stranded = Region::default();
    for (commodity, _) in commodities.filter(|(_, commodity)| !commodity.requirement.is_zero()) {
        match owner[layout.start(commodity) as usize] {
            UNREACHED => {}
            NOWHERE => stranded.commodities.push(commodity),
            region => regions[region as usize].commodities.push(commodity),
        }
    }
    let mut closed = BTreeMap::new();
    for (link, tail, head) in layout.ways() {
        let (from, to) = (owner[tail as usize], owner[head as usize]);
        if from == to || from >= NOWHERE || to == NOWHERE {
            continue;
        }
        if layout.capacity(link).is_zero() {
            let claim = (remoteness[head as usize] < remoteness[tail as usize], from);
            let best = closed.entry(layout.first_link(link)).or_insert(claim);
            *best = claim.max(*best);
        } else if from < to {
            regions[from as usize].full_links.push(link);
            if to != UNREACHED && slack.link_flows.get(link) != Amount::ZERO {
                regions[to as usize].upstream.push(from as usize);
            }
        }
    }
    closed.into_iter().for_each(|(link, (_, from))| regions[from as usize].full_links.push(link));
    for Region { upstream, behind, .. } in &mut regions {
        upstream.sort_unstable();
        upstream.dedup();
        behind.retain(|region| upstream.binary_search(region).is_err());
    }
    regions.extend(Some(stranded).filter(|stranded| !stranded.commodities.is_empty()));
    regions
}

/// Each vertex's place in a search from the terminal through the empty network, or `UNREACHED`.
fn remoteness(slack: &Slack<'_>) -> Vec<u32> {
    let ways = slack.layout.ways().map(|(_, tail, head)| (head, tail));
    let mut places = slack.marks();
    let found = spread(&Adjacency::new(places.len(), ways), &mut places, TERMINAL, 0);
    (0..).zip(found).for_each(|(place, vertex)| places[vertex as usize] = place);
    places
}

/// Each vertex's region, and the regions with the earlier ones that they have spare capacity to.
fn assign(
    slack: &Slack<'_>,
    backward: &Adjacency<u32>,
    remoteness: &[u32],
) -> (Vec<u32>, Vec<Region>) {
    let layout = slack.layout;
    let vertices = layout.vertex_count();
    let mark = |&place: &u32| if place == UNREACHED { NOWHERE } else { UNREACHED };
    let mut owner = Vec::from_iter(remoteness.iter().map(mark));
    let heads = Adjacency::new(vertices, layout.ways().map(|(_, tail, head)| (tail, head)));

    let mut has_short = vec![false; vertices];
    for commodity in
        (0..layout.model().commodities.len()).filter(|&commodity| slack.is_short(commodity))
    {
        has_short[layout.start(commodity) as usize] = true;
    }

    let mut regions: Vec<Region> = Vec::new();
    let mut without_own_cut = HashMap::new();
    for start in
        innermost_first(backward, vertices).into_iter().filter(|&vertex| has_short[vertex as usize])
    {
        let new = regions.len() as u32;
        let members = spread(&slack.onward, &mut owner, start, new);
        if members.is_empty() {
            continue;
        }
        let neighbours = |next: &'_ Adjacency<u32>| -> Vec<u32> {
            members
                .iter()
                .flat_map(|&vertex| next.of(vertex))
                .map(|&other| owner[other as usize])
                .collect()
        };
        let mut behind: Vec<usize> = neighbours(&slack.onward)
            .into_iter()
            .filter(|&region| region < new)
            .map(|region| region as usize)
            .collect();
        behind.sort_unstable();
        behind.dedup();

        // With no full link of its own, a region is one with any other that has the same obstacles.
        let is_barred = |&other: &u32| {
            other == UNREACHED || (other < new && behind.binary_search(&(other as usize)).is_err())
        };
        let region = match behind[..] {
            _ if neighbours(&heads).iter().any(is_barred) => new,
            [only] => only as u32,
            _ => *without_own_cut.entry(behind.clone()).or_insert(new),
        };
        if region == new {
            regions.push(Region { behind, ..Region::default() });
        }
        members.iter().for_each(|&vertex| owner[vertex as usize] = region);
    }
    (owner, regions)
}

/// The vertices, each strongly connected set first met after all the sets that it reaches.
fn innermost_first(backward: &Adjacency<u32>, vertices: usize) -> Vec<u32> {
    let mut seen = vec![false; vertices];
    let mut finished = Vec::with_capacity(vertices);
    let mut stack = Vec::new();
    for root in 0..vertices as u32 {
        if !std::mem::replace(&mut seen[root as usize], true) {
            stack.push((root, backward.of(root).iter()));
        }
        while let Some((vertex, rest)) = stack.last_mut() {
            if let Some(&next) = rest.find(|&&next| !seen[next as usize]) {
                seen[next as usize] = true;
                stack.push((next, backward.of(next).iter()));
            } else {
                finished.push(*vertex);
                stack.pop();
            }
        }
    }
    finished.reverse();
    finished
}
