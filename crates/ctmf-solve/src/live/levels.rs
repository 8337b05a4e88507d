//! The order of the commodities, and the levels that prove a flow optimal.
//!
//! Each commodity has a *key*, and the lower key is served first. Each vertex has a *level*, on
//! the same scale; the terminal's is the highest. A flow is optimal if
//!
//! 1. no spare capacity leads up a level,
//! 2. no commodity that is short has a key below its vertex's level, and
//! 3. no commodity that has flow has a key above it.
//!
//! For then no short commodity reaches the terminal, or a later one that it could displace. The
//! vertices at or below a level lie behind one of the nested minimum cuts.

use std::collections::BTreeMap;

use ctmf_graph::internal::{CommodityData, TERMINAL};
use ctmf_graph::{Amount, Residual, Word};

use super::frame::Method;
use crate::{Goal, Ties};

/// A key or a level: a code for the weight, above the commodity's position.
pub(super) type Level = u64;
pub(super) const TOP: Level = Level::MAX;

/// Gives each weight a code of 32 bits, with gaps for the weights to come.
#[derive(Clone)]
pub(super) struct Keys {
    method: Method,
    /// Whether the lowest value goes first.
    ranked: bool,
    codes: BTreeMap<Amount, u32>,
    /// The values that have got a code since the base's did.
    added: Vec<Amount>,
}

impl Keys {
    pub(super) fn new(method: Method, ranked: bool, commodities: &[CommodityData]) -> Self {
        let codes = commodities.iter().map(|commodity| (commodity.value.clone(), 0)).collect();
        let mut keys = Self { method, ranked, codes, added: Vec::new() };
        let gap = u32::MAX / (keys.codes.len() as u32 + 1);
        keys.codes.values_mut().zip(1..).for_each(|(code, place)| *code = place * gap);
        keys
    }

    /// The key of the commodity at `index`; `None` if there is no gap left for its value.
    pub(super) fn key(&mut self, index: usize, value: &Amount) -> Option<Level> {
        let code = match self.codes.get(value) {
            _ if self.method.goal == Goal::Feasible => 1,
            Some(&code) => code,
            None => {
                let below = self.codes.range(..value).next_back().map_or(0, |entry| *entry.1);
                let above = self.codes.range(value..).next().map_or(u32::MAX, |entry| *entry.1);
                let code = Some(below.midpoint(above)).filter(|&code| code > below)?;
                self.codes.insert(value.clone(), code);
                self.added.push(value.clone());
                code
            }
        };
        // Serving equals in order is one way to serve them anyhow.
        let position = if self.method.ties == Ties::Proportional { 0 } else { index };
        Some(Level::from(if self.ranked { code } else { !code }) << 32 | position as Level)
    }

    /// Forgets the values that the base does not have.
    pub(super) fn restore(&mut self) {
        self.added.drain(..).for_each(|value| _ = self.codes.remove(&value));
    }
}

/// The highest levels that meet the first two conditions: for each vertex, the first key of a
/// short commodity that reaches it.
pub(super) fn levels_of<W: Word>(residual: &Residual<W>, keys: &[Level], levels: &mut Vec<Level>) {
    levels.clear();
    levels.resize(residual.node_count(), TOP);
    let feeds = residual.feeds().iter().zip(keys);
    let mut short: Vec<_> = feeds
        .filter(|(feed, _)| feed.flow < feed.capacity)
        .map(|(feed, &key)| (key, feed.node))
        .collect();
    short.sort_unstable();
    let mut stack = Vec::new();
    for (key, start) in short {
        stack.push(start);
        while let Some(vertex) = stack.pop() {
            if levels[vertex as usize] == TOP && vertex != TERMINAL {
                levels[vertex as usize] = key;
                let open = residual.slots_of(vertex as usize).iter().filter(|slot| slot.is_open());
                stack.extend(
                    open.map(|slot| slot.head()).filter(|&head| levels[head as usize] == TOP),
                );
            }
        }
    }
}

/// Whether the three conditions hold.
pub(super) fn prove_optimal<W: Word>(
    residual: &Residual<W>,
    keys: &[Level],
    levels: &[Level],
) -> bool {
    let leads_down = |vertex: usize| {
        let mut open = residual.slots_of(vertex).iter().filter(|slot| slot.is_open());
        open.all(|slot| levels[slot.head() as usize] <= levels[vertex])
    };
    let in_turn = residual.feeds().iter().zip(keys).all(|(feed, &key)| {
        let level = levels[feed.node as usize];
        (feed.flow == feed.capacity || key >= level) && (feed.flow == W::ZERO || key <= level)
    });
    levels[TERMINAL as usize] == TOP && in_turn && (0..levels.len()).all(leads_down)
}
