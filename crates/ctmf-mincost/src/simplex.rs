//! Dantzig's network simplex, with Cunningham's rule against cycling (1976).
//!
//! Only the arcs of a spanning tree may be partly full, and the prices give each of them a reduced
//! cost of 0. An arc of negative reduced cost closes a cycle with the tree. Flow moves round that
//! until an arc blocks it, and the new arc takes that one's place.
//!
//! It is several times as fast as cost scaling on small networks and on real roads, but far slower on
//! some large ones. So it gives up as soon as it falls behind a set pace.
//!
//! Prices and flows never meet in one sum, so each has a width of its own.

use std::hint::select_unpredictable;

use crate::methods::Arc;
use crate::number::Number;
use crate::tree::Tree;

/// Stands for the arc between a node and the root.
const NONE: u32 = u32::MAX;
/// The fewest arcs among which the best is sought.
const LEAST_BLOCK: usize = 16;
/// Cost scaling takes about as long as so many passes over the arcs.
const MOST_PASSES: usize = 1500;
/// After so many passes, at most this percentage of the nodes may still hang from the root. Where
/// more do, it rarely ends in time.
const PACE: [(usize, usize); 2] = [(50, 85), (200, 15)];
/// With fewer arcs than this, it ends in time even after a slow start.
const LEAST_PACED: usize = 12_000;

/// An arc as it is priced. Outside the tree it faces the way that has spare capacity, so the search
/// for a pivot needs no look at any flow.
#[derive(Clone, Copy)]
struct Facing<C> {
    ends: [u32; 2],
    cost: C,
}

/// The arc from a node to its parent, and its spare capacity up and down.
#[derive(Clone)]
struct Branch<F> {
    arc: u32,
    spares: [F; 2],
}

struct Simplex<F, C> {
    facings: Vec<Facing<C>>,
    is_turned: Vec<bool>,
    tree: Tree,
    branches: Vec<Branch<F>>,
    prices: Vec<C>,
    /// Where the search for a pivot goes on, and how many arcs it takes at a time.
    next: usize,
    block: usize,
    /// The number of nodes that hang from the root.
    rooted: usize,
    /// The arcs and nodes looked at so far.
    work: usize,
}

/// Makes the flow of a strongly connected network cheapest, and returns prices under which no spare
/// capacity has a negative reduced cost. `None`, with nothing changed, if it falls behind.
pub(crate) fn cheapest<F: Number, C: Number + Copy>(
    nodes: usize,
    arcs: &mut [Arc<F, C>],
) -> Option<Vec<C>> {
    let mut simplex = Simplex::new(nodes, arcs);
    while let Some((arc, reduced)) = simplex.find_pivot() {
        if simplex.is_behind() {
            return None;
        }
        simplex.pivot(arc, reduced, &arcs[arc].capacity);
    }
    let Simplex { is_turned, branches, prices, .. } = simplex;
    for (arc, &is_full) in arcs.iter_mut().zip(&is_turned) {
        arc.flow = if is_full { arc.capacity.clone() } else { F::zero() };
    }
    for (node, Branch { arc, spares: [up, down] }) in (0..).zip(branches) {
        if arc != NONE {
            let arc = &mut arcs[arc as usize];
            arc.flow = if arc.ends[0] == node { down } else { up };
        }
    }
    Some(prices[..nodes].iter().map(|&price| price - prices[0]).collect())
}

impl<F: Number, C: Number + Copy> Simplex<F, C> {
    /// With no flow on the arcs. Each node's balance passes through a root, at a cost above any path's.
    fn new(nodes: usize, arcs: &[Arc<F, C>]) -> Self {
        let mut balances = vec![F::zero(); nodes];
        for arc in arcs {
            balances[arc.ends[0] as usize] += arc.flow.clone();
            balances[arc.ends[1] as usize] -= arc.flow.clone();
        }
        let dear = arcs.iter().map(|arc| arc.cost.abs()).max().unwrap_or_else(C::zero)
            * C::from(nodes as i64)
            + C::one();
        let price = |balance: &F| if balance.is_negative() { dear } else { C::zero() };
        let supplies = balances.iter().filter(|balance| balance.is_positive());
        // What passes through the root only falls, so these arcs never fill.
        let ample = supplies.fold(F::one(), |sum, supply| sum + supply.clone());
        let branch = |balance: &F| {
            let mut spares = [ample.clone(), balance.abs()];
            spares.rotate_left(usize::from(balance.is_negative()));
            Branch { arc: NONE, spares }
        };
        Self {
            facings: arcs.iter().map(|arc| Facing { ends: arc.ends, cost: arc.cost }).collect(),
            is_turned: vec![false; arcs.len()],
            tree: Tree::star(nodes),
            branches: balances.iter().map(branch).collect(),
            prices: balances.iter().map(price).collect(),
            next: 0,
            block: (arcs.len().isqrt() * 3 / 2).max(LEAST_BLOCK),
            rooted: nodes,
            work: 0,
        }
    }

    fn is_behind(&self) -> bool {
        let (arcs, nodes) = (self.facings.len(), self.prices.len());
        let is_past = |passes: usize| self.work / passes > arcs;
        let lags = |(passes, percent)| is_past(passes) && self.rooted > nodes * percent / 100;
        is_past(MOST_PASSES) || (arcs >= LEAST_PACED && PACE.into_iter().any(lags))
    }

    /// The arc of the lowest reduced cost in the next block that has a negative one, and that cost.
    fn find_pivot(&mut self) -> Option<(usize, C)> {
        let (prices, limit) = (&self.prices[..], self.work + self.facings.len());
        let mut best = (0, C::zero());
        while self.work < limit {
            let block = self.next..self.facings.len().min(self.next + self.block);
            (self.next, self.work) = (block.end % self.facings.len(), self.work + block.len());
            for (&Facing { ends: [tail, head], cost }, arc) in
                self.facings[block.clone()].iter().zip(block)
            {
                let reduced = cost + prices[tail as usize] - prices[head as usize];
                best = select_unpredictable(reduced < best.1, (arc, reduced), best);
            }
            if best.1.is_negative() {
                return Some(best);
            }
        }
        None
    }

    fn turn(&mut self, arc: usize) {
        let Facing { ends: [tail, head], cost } = self.facings[arc];
        self.facings[arc] = Facing { ends: [head, tail], cost: -cost };
        self.is_turned[arc] ^= true;
    }

    fn pivot(&mut self, arc: usize, reduced: C, capacity: &F) {
        // The cycle runs down the tree to the tail, along the arc, and up from the head.
        let [tail, head] = self.facings[arc].ends;
        let [falling, rising] = self.tree.trace([tail, head]);
        self.work += falling.len() + rising.len();
        // Of the arcs that block it, the last on that way leaves. Then every node can still send to the root.
        let (mut amount, mut blocked) = (capacity, None);
        for (place, &node) in falling.iter().enumerate() {
            let spare = &self.branches[node as usize].spares[1];
            if spare < amount {
                (amount, blocked) = (spare, Some((0, place)));
            }
        }
        for (place, &node) in rising.iter().enumerate() {
            let spare = &self.branches[node as usize].spares[0];
            if spare <= amount {
                (amount, blocked) = (spare, Some((1, place)));
            }
        }
        let amount = amount.clone();
        if !amount.is_zero() {
            for (way, nodes) in [(1, falling), (0, rising)] {
                for &node in nodes {
                    let spares = &mut self.branches[node as usize].spares;
                    spares[way] -= amount.clone();
                    spares[way ^ 1] += amount.clone();
                }
            }
        }
        let Some((side, place)) = blocked else { return self.turn(arc) };

        // The nodes from the arc's end to the blocked one are turned over, and each branch passes to the next.
        let stem = &[falling, rising][side][..=place];
        let mut spares = [capacity.clone() - amount.clone(), amount];
        spares.rotate_left(side);
        let mut branch = Branch { arc: arc as u32, spares };
        for &node in stem {
            std::mem::swap(&mut branch, &mut self.branches[node as usize]);
            branch.spares.swap(0, 1);
        }
        if branch.arc == NONE {
            self.rooted -= 1;
        } else if self.facings[branch.arc as usize].ends[side] != stem[place] {
            self.turn(branch.arc as usize);
        }
        let (parent, shift) = if side == 0 { (head, -reduced) } else { (tail, reduced) };
        let prices = &mut self.prices[..];
        self.work += self.tree.regraft(side, place, parent, |node| prices[node] += shift);
    }
}
