//! The five families of the headline figures.

use fastrand::Rng;

use crate::{Arc, Draft};

const WIDE: u64 = 1_000_000;

pub(crate) fn ordinary(rng: &mut Rng) -> u64 {
    rng.u64(1..=1000)
}

/// Arcs both ways between the neighbours of a square lattice whose nodes start at `offset`.
pub(crate) fn lattice(side: u32, offset: u32, mut capacity: impl FnMut() -> u64) -> Vec<Arc> {
    let across =
        (0..side * side).filter(|node| node % side + 1 < side).map(|node| (node, node + 1));
    let pairs = across.chain((0..side * (side - 1)).map(|node| (node, node + side)));
    let both_ways = pairs.clone().chain(pairs.map(|(from, to)| (to, from)));
    both_ways.map(|(from, to)| (offset + from, offset + to, capacity())).collect()
}

/// A street grid drained along one side.
pub(crate) fn grid(rng: &mut Rng, size: usize) -> Draft {
    let side = (size / 4).isqrt() as u32;
    let terminal = side * side;
    let mut arcs = lattice(side, 0, || ordinary(rng));
    arcs.extend((0..side).map(|node| (node, terminal, WIDE)));
    Draft { terminal, arcs, sites: side..terminal, carries: u64::from(side) * 400, crowded: false }
}

/// A street grid with one node in a thousand draining to the terminal.
pub(crate) fn shelters(rng: &mut Rng, size: usize) -> Draft {
    let side = (size / 4).isqrt() as u32;
    let terminal = side * side;
    let mut arcs = lattice(side, 0, || ordinary(rng));
    let exits = rng.choose_multiple(0..terminal, (terminal as usize / 1000).max(2));
    arcs.extend(exits.iter().map(|&node| (node, terminal, WIDE)));
    Draft { terminal, arcs, sites: 0..terminal, carries: exits.len() as u64 * 1700, crowded: false }
}

/// Wide lattices, stacked and joined by random permutations.
pub(crate) fn frames(rng: &mut Rng, size: usize) -> Draft {
    let side = (size as f64 / 5.0).cbrt() as u32;
    let area = side * side;
    let terminal = side * area;
    let mut arcs = Vec::new();
    for start in (0..terminal).step_by(area as usize) {
        arcs.extend(lattice(side, start, || 1000 * u64::from(area)));
        if start + area < terminal {
            let mut heads: Vec<u32> = (start + area..start + 2 * area).collect();
            rng.shuffle(&mut heads);
            arcs.extend((start..).zip(heads).map(|(from, to)| (from, to, ordinary(rng))));
        }
    }
    arcs.push((terminal - 1, terminal, 1_000_000_000));
    Draft {
        terminal,
        arcs,
        sites: 0..terminal - area,
        carries: u64::from(area) * 500,
        crowded: false,
    }
}

/// Levels, with three random arcs from each node into the next.
pub(crate) fn layers(rng: &mut Rng, size: usize) -> Draft {
    layers_of(rng, size, 2 * (size / 3).isqrt() as u32)
}

pub(crate) fn layers_of(rng: &mut Rng, size: usize, width: u32) -> Draft {
    let terminal = size as u32 / 3 / width * width;
    let tails = (0..terminal - width).flat_map(|node| [node; 3]);
    let mut arcs: Vec<Arc> = tails
        .map(|from| (from, (from / width + 1) * width + rng.u32(..width), ordinary(rng)))
        .collect();
    arcs.extend((terminal - width..terminal).map(|node| (node, terminal, WIDE)));
    Draft {
        terminal,
        arcs,
        sites: 0..terminal / 4,
        carries: u64::from(width) * 1100,
        crowded: false,
    }
}

/// Customers that each reach five depots of skewed popularity, which have a throughput.
pub(crate) fn depots(rng: &mut Rng, size: usize) -> Draft {
    let customers = size as u32 / 5;
    let depots = customers / 10;
    let terminal = customers + depots;
    let tails = (0..customers).flat_map(|node| [node; 5]);
    let depot = |rng: &mut Rng| customers + (f64::from(depots) * rng.f64().powi(2)) as u32;
    let mut arcs: Vec<Arc> = tails.map(|from| (from, depot(rng), ordinary(rng))).collect();
    arcs.extend((customers..terminal).map(|node| (node, terminal, rng.u64(1..=10_000))));
    Draft { terminal, arcs, sites: 0..customers, carries: u64::from(depots) * 5000, crowded: true }
}
