//! Shapes that work against the design of the engines.

use fastrand::Rng;

use crate::families::{grid, lattice, layers_of, ordinary};
use crate::{Arc, Draft};

/// One path that widens toward the terminal, so that cuts nest all along it.
pub(crate) fn chain(rng: &mut Rng, size: usize) -> Draft {
    let terminal = size as u32;
    let arcs =
        (0..terminal).map(|node| (node, node + 1, u64::from(node) + ordinary(rng))).collect();
    Draft { terminal, arcs, sites: 0..terminal, carries: size as u64, crowded: false }
}

/// Arcs both ways in a street grid that is `width` nodes wide and drained at its first row.
fn strip(size: usize, width: u32, mut capacity: impl FnMut(u32) -> u64) -> (u32, Vec<Arc>) {
    let terminal = size as u32 / (4 * width - 2) * width;
    let rungs = (0..terminal).filter(|node| node % width + 1 < width).map(|node| (node, node + 1));
    let pairs = rungs.chain((width..terminal).map(|node| (node - width, node)));
    let both_ways = pairs.flat_map(|(a, b)| [(a, b), (b, a)]);
    let mut arcs: Vec<Arc> =
        both_ways.map(|(from, to)| (from, to, capacity(terminal - from))).collect();
    arcs.extend((0..width).map(|node| (node, terminal, 1_000_000)));
    (terminal, arcs)
}

/// A strip eight nodes wide.
pub(crate) fn ladder(rng: &mut Rng, size: usize) -> Draft {
    let (terminal, arcs) = strip(size, 8, |_| 1000 * ordinary(rng));
    Draft { terminal, arcs, sites: 8..terminal, carries: 1_500_000, crowded: false }
}

/// A strip whose capacities grow toward the terminal, so that cuts nest all along it.
pub(crate) fn funnel(rng: &mut Rng, size: usize) -> Draft {
    let width = 64;
    let (terminal, arcs) =
        strip(size, width, |beyond| u64::from(beyond) * ordinary(rng) / 1000 + 1);
    Draft {
        terminal,
        arcs,
        sites: width..terminal,
        carries: u64::from(terminal * width) / 3,
        crowded: false,
    }
}

/// A radial network in which each branch is sized for part of the nodes beyond it.
pub(crate) fn tree(rng: &mut Rng, size: usize) -> Draft {
    let terminal = size as u32;
    let mut beyond = vec![1; size + 1];
    let arcs = (0..terminal).map(|node| {
        let parent = rng.u32(node + 1..=terminal);
        beyond[parent as usize] += beyond[node as usize];
        (node, parent, 500 + beyond[node as usize] * rng.u64(5..15))
    });
    Draft {
        terminal,
        arcs: arcs.collect(),
        sites: 0..terminal,
        carries: 10 * size as u64,
        crowded: false,
    }
}

/// Everything passes through twenty hubs.
pub(crate) fn hubs(rng: &mut Rng, size: usize) -> Draft {
    let spokes = size as u32 / 5;
    let terminal = 2 * spokes + 20;
    let mut arcs = Vec::new();
    for spoke in 0..spokes {
        for _ in 0..2 {
            arcs.push((spoke, 2 * spokes + rng.u32(..20), ordinary(rng)));
            arcs.push((2 * spokes + rng.u32(..20), spokes + spoke, ordinary(rng)));
        }
        arcs.push((spokes + spoke, terminal, ordinary(rng)));
    }
    Draft { terminal, arcs, sites: 0..spokes, carries: u64::from(spokes) * 450, crowded: true }
}

/// Bipartite assignment with unit capacities.
pub(crate) fn matching(rng: &mut Rng, size: usize) -> Draft {
    let side = size as u32 / 5;
    let tails = (0..side).flat_map(|node| [node; 4]);
    let mut arcs: Vec<Arc> = tails.map(|from| (from, side + rng.u32(..side), 1)).collect();
    arcs.extend((side..2 * side).map(|node| (node, 2 * side, 1)));
    Draft { terminal: 2 * side, arcs, sites: 0..side, carries: u64::from(side), crowded: true }
}

/// The grid with unit capacities.
pub(crate) fn unit_grid(rng: &mut Rng, size: usize) -> Draft {
    let mut draft = grid(rng, size);
    draft.arcs.iter_mut().for_each(|arc| arc.2 = 1);
    Draft { carries: draft.carries / 400, ..draft }
}

/// A sparse random network: no locality, and a small diameter.
pub(crate) fn random(rng: &mut Rng, size: usize) -> Draft {
    let terminal = size as u32 / 5;
    let mut arcs: Vec<Arc> =
        (0..size).map(|_| (rng.u32(..terminal), rng.u32(..terminal), ordinary(rng))).collect();
    let exits = (terminal / 100).max(2);
    arcs.extend((0..exits).map(|node| (node, terminal, 1_000_000)));
    Draft {
        terminal,
        arcs,
        sites: exits..terminal,
        carries: u64::from(exits) * 2500,
        crowded: false,
    }
}

/// A complete acyclic network.
pub(crate) fn dense(rng: &mut Rng, size: usize) -> Draft {
    let terminal = (2 * size).isqrt() as u32;
    let pairs = (0..terminal).flat_map(|from| (from + 1..=terminal).map(move |to| (from, to)));
    let arcs = pairs.map(|(from, to)| (from, to, ordinary(rng))).collect();
    Draft {
        terminal,
        arcs,
        sites: 0..terminal / 2,
        carries: u64::from(terminal) * 500,
        crowded: true,
    }
}

/// An acyclic network some 20 steps deep, in which each node has 25 arcs to those that follow it.
pub(crate) fn thicket(rng: &mut Rng, size: usize) -> Draft {
    let terminal = size as u32 / 25;
    let reach = terminal.div_ceil(20);
    let tails = (0..terminal).flat_map(|node| [node; 25]);
    let arc = |from: u32| (from, terminal.min(from + rng.u32(1..=reach)), ordinary(rng));
    let (arcs, carries) = (tails.map(arc).collect(), u64::from(reach) * 6000);
    Draft { terminal, arcs, sites: 0..terminal / 2, carries, crowded: false }
}

/// Just forty layers.
pub(crate) fn wide_layers(rng: &mut Rng, size: usize) -> Draft {
    layers_of(rng, size, size.div_ceil(3 * 40) as u32)
}

/// The grid with a commodity at every node.
pub(crate) fn crowded_grid(rng: &mut Rng, size: usize) -> Draft {
    let mut draft = grid(rng, size);
    draft.arcs.iter_mut().for_each(|arc| arc.2 *= 100);
    Draft { carries: draft.carries * 100, crowded: true, ..draft }
}

/// The grid with its nodes numbered, and its arcs listed, in random order.
pub(crate) fn shuffled_grid(rng: &mut Rng, size: usize) -> Draft {
    let mut draft = grid(rng, size);
    let mut numbers: Vec<u32> = (0..=draft.terminal).collect();
    rng.shuffle(&mut numbers[draft.sites.start as usize..draft.terminal as usize]);
    draft
        .arcs
        .iter_mut()
        .for_each(|arc| (arc.0, arc.1) = (numbers[arc.0 as usize], numbers[arc.1 as usize]));
    rng.shuffle(&mut draft.arcs);
    draft
}

/// Eight crowded grids that share only the terminal, and so are independent.
pub(crate) fn islands(rng: &mut Rng, size: usize) -> Draft {
    let islands: Vec<Draft> = (0..8).map(|_| crowded_grid(rng, size / 8)).collect();
    let (nodes, carries) = (islands[0].terminal, 8 * islands[0].carries);
    let terminal = 8 * nodes;
    let arcs = (0..).zip(islands).flat_map(|(number, island)| {
        let placed = move |node| if node == nodes { terminal } else { number * nodes + node };
        island
            .arcs
            .into_iter()
            .map(move |(from, to, capacity)| (placed(from), placed(to), capacity))
    });
    Draft { terminal, arcs: arcs.collect(), sites: 0..terminal, carries, crowded: true }
}

/// A street grid in which half of the nodes have a small way out, like an image to be segmented.
pub(crate) fn porous_grid(rng: &mut Rng, size: usize) -> Draft {
    let side = (2 * size / 9).isqrt() as u32;
    let terminal = side * side;
    let mut arcs = lattice(side, 0, || ordinary(rng));
    arcs.extend((0..terminal / 2).map(|_| (rng.u32(..terminal), terminal, ordinary(rng))));
    Draft { terminal, arcs, sites: 0..terminal, carries: u64::from(terminal) * 250, crowded: true }
}

/// Each new node joins two that have many arcs already, as routers do. One in fifty is a way out.
pub(crate) fn scale_free(rng: &mut Rng, size: usize) -> Draft {
    let terminal = size as u32 / 4;
    let mut arcs = vec![(0, 1, 1000), (1, 0, 1000)];
    for node in (2..terminal).flat_map(|node| [node; 2]) {
        let (other, capacity) = (arcs[rng.usize(..arcs.len())].0, ordinary(rng));
        arcs.extend([(node, other, capacity), (other, node, capacity)]);
    }
    let exits = (terminal / 50).max(2);
    arcs.extend((0..exits).map(|_| (rng.u32(..terminal), terminal, 1_000_000)));
    Draft { terminal, arcs, sites: 0..terminal, carries: u64::from(exits) * 2000, crowded: false }
}

/// A long, narrow stack of levels that run one way, each joined to near nodes of the next.
pub(crate) fn river(rng: &mut Rng, size: usize) -> Draft {
    let width = 100.min(size as u32 / 30).max(2);
    let terminal = size as u32 / 3 / width * width;
    let tails = (0..terminal - width).flat_map(|node| [node; 3]);
    let near = |rng: &mut Rng, from| (from / width + 1) * width + (from + rng.u32(..7)) % width;
    let mut arcs: Vec<Arc> = tails.map(|from| (from, near(rng, from), ordinary(rng))).collect();
    arcs.extend((terminal - width..terminal).map(|node| (node, terminal, 1_000_000)));
    Draft { terminal, arcs, sites: 0..terminal, carries: u64::from(width) * 1200, crowded: false }
}

/// Ten customers to each node of a square lattice, each with `degree` arcs to near nodes of it.
fn customers(rng: &mut Rng, side: u32, degree: usize, capacity: fn(&mut Rng) -> u64) -> Vec<Arc> {
    let (area, mut arcs) = (side * side, Vec::new());
    for customer in area..11 * area {
        let home = rng.u32(..area);
        for _ in 0..degree {
            arcs.push((
                customer,
                (home + rng.u32(..4) + side * rng.u32(..4)) % area,
                capacity(rng),
            ));
        }
    }
    arcs
}

/// Depots on a plane, whose customers reach five near ones by arcs that never fill.
pub(crate) fn catchments(rng: &mut Rng, size: usize) -> Draft {
    let side = (size / 51).isqrt() as u32;
    let (area, terminal) = (side * side, 11 * side * side);
    let mut arcs = customers(rng, side, 5, |_| 1_000_000);
    arcs.extend((0..area).map(|depot| (depot, terminal, 10 * ordinary(rng))));
    Draft { terminal, arcs, sites: area..terminal, carries: u64::from(area) * 5000, crowded: true }
}

/// A street grid with few ways out, whose customers each reach two near nodes of it.
pub(crate) fn served_grid(rng: &mut Rng, size: usize) -> Draft {
    grid_with_customers(rng, size, 2)
}

/// The same, with each customer at the end of one link.
pub(crate) fn spurs(rng: &mut Rng, size: usize) -> Draft {
    grid_with_customers(rng, size, 1)
}

fn grid_with_customers(rng: &mut Rng, size: usize, degree: usize) -> Draft {
    let side = (size / (4 + 10 * degree)).isqrt() as u32;
    let (area, terminal) = (side * side, 11 * side * side);
    let mut arcs = lattice(side, 0, || 250 * ordinary(rng));
    arcs.extend(customers(rng, side, degree, ordinary));
    arcs.extend((0..area.div_ceil(50)).map(|_| (rng.u32(..area), terminal, 250_000)));
    Draft { terminal, arcs, sites: area..terminal, carries: u64::from(area) * 5000, crowded: true }
}
