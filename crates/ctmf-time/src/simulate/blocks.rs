//! The worst of each profile over blocks of 1, 2, 4, … periods.
//!
//! If a block's least capacities serve its greatest requirements, no period in it is short.

use super::failures::WINDOW;
use super::model::Model;
use crate::Quantity;

pub(super) const TOP_LEVEL: usize = WINDOW.ilog2() as usize;

/// The `2^level` periods from `index << level` on.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) level: usize,
    pub(super) index: usize,
}

impl Block {
    pub(super) fn first(self) -> usize {
        self.index << self.level
    }
}

pub(super) struct Blocks {
    /// By slot, level from 1, and block: the period with the worst value. None for a constant.
    worst: Vec<Vec<Vec<u32>>>,
}

impl Blocks {
    pub(super) fn new(model: &Model) -> Self {
        let levels = model.slots.iter().map(|slot| {
            let (values, is_load) =
                (&slot.values.0, matches!(slot.quantity, Quantity::Requirement(_)));
            let worse = |pair: &[u32]| {
                let [first, last] = [pair[0], pair[pair.len() - 1]];
                if (values[last as usize] > values[first as usize]) == is_load {
                    last
                } else {
                    first
                }
            };
            let periods: Vec<u32> = (0..values.len() as u32).collect();
            let halved = |below: &Vec<u32>| Some(below.chunks(2).map(worse).collect());
            let count = if values.len() > 1 { TOP_LEVEL } else { 0 };
            std::iter::successors(Some(periods), halved).skip(1).take(count).collect()
        });
        Self { worst: levels.collect() }
    }

    /// The period of `block` in which a slot with a profile is at its worst.
    #[inline]
    pub(super) fn worst(&self, slot: usize, block: Block) -> usize {
        self.worst[slot][block.level - 1][block.index] as usize
    }
}
