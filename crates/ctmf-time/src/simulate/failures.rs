//! Which items are down in which periods of a sample.
//!
//! Each item of each sample has a stream of draws of its own, and each draw is the length of a
//! spell up or down. So a sample depends on nothing but the seed and its number.

use super::model::Slot;
use crate::timeline::{Chances, store_name};
use crate::{Quantity, TimeError, Timeline};

/// Periods are taken a window at a time, with a bit for each.
pub(super) type Periods = u128;
pub(super) const WINDOW: usize = Periods::BITS as usize;

/// The `count` periods of a window from `first` on.
pub(super) fn span(first: usize, count: usize) -> Periods {
    Periods::MAX >> (WINDOW - count) << first
}

/// What is lost while an item is down.
#[derive(Clone, Copy)]
pub(super) enum Loss {
    /// A slot, and that of a reverse capacity.
    Slots(usize, Option<usize>),
    Store(usize),
}

pub(super) struct Risk {
    pub(super) loss: Loss,
    key: u64,
    starts_down: f64,
    /// The logarithms of the chances to stay up and to stay down.
    stays: [f64; 2],
}

impl Risk {
    pub(super) fn all(
        timeline: &Timeline,
        items: &[(Quantity, Chances)],
        slots: &[Slot],
    ) -> Result<Vec<Self>, TimeError> {
        let new = |loss, kind: u64, index: usize, Chances { starts_down, changes }| Self {
            loss,
            key: kind << 32 | index as u64,
            starts_down,
            stays: changes.map(|chance: f64| (-chance).ln_1p()),
        };
        let slot = |quantity| slots.binary_search_by_key(&quantity, |slot| slot.quantity).ok();
        let mut risks = Vec::new();
        for &(item, chances) in items {
            let (kind, index, reverse) = match item {
                Quantity::Arc(arc) => (0, arc, slot(Quantity::Reverse(arc))),
                Quantity::Terminal(terminal) => (1, terminal, None),
                Quantity::Node(node) => (2, node, None),
                _ => continue,
            };
            risks
                .extend(slot(item).map(|own| new(Loss::Slots(own, reverse), kind, index, chances)));
        }
        for (index, store) in timeline.course.stores.iter().enumerate() {
            let chances =
                store.own.chances(&timeline.course.step, &store_name(timeline.problem(), store))?;
            risks.extend(chances.map(|chances| new(Loss::Store(index), 3, index, chances)));
        }
        Ok(risks)
    }
}

// SplitMix64 (Steele, Lea and Flood, 2014), written out because its draws must never change.
const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

fn mix(mut state: u64) -> u64 {
    state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    state ^ (state >> 31)
}

fn branch(stream: u64, key: u64) -> u64 {
    mix(stream.wrapping_add(GAMMA.wrapping_mul(key.wrapping_add(1))))
}

/// An item's present spell.
struct Spell {
    stream: u64,
    is_down: bool,
    end: usize,
}

impl Spell {
    /// Above 0 and below 1.
    fn draw(&mut self) -> f64 {
        self.stream = self.stream.wrapping_add(GAMMA);
        ((mix(self.stream) >> 12) as f64 + 0.5) / (1u64 << 52) as f64
    }

    fn begin(&mut self, is_down: bool, risk: &Risk) {
        let more = (self.draw().ln() / risk.stays[usize::from(is_down)]).abs();
        (self.is_down, self.end) =
            (is_down, self.end.saturating_add(more as usize).saturating_add(1));
    }
}

/// The failures of one sample, a window at a time.
pub(super) struct History {
    spells: Vec<Spell>,
    /// What is down at some time in the present window, and when.
    pub(super) down: Vec<(Loss, Periods)>,
}

impl History {
    pub(super) fn new(risks: &[Risk], seed: u64, sample: u64) -> Self {
        let stream = branch(mix(seed), sample);
        let first = |risk: &Risk| {
            let mut spell = Spell { stream: branch(stream, risk.key), is_down: false, end: 0 };
            let is_down = spell.draw() < risk.starts_down;
            spell.begin(is_down, risk);
            spell
        };
        Self { spells: risks.iter().map(first).collect(), down: Vec::new() }
    }

    /// Moves on to the next window, which has the `count` periods from `first` on.
    pub(super) fn advance(&mut self, risks: &[Risk], first: usize, count: usize) {
        self.down.clear();
        for (spell, risk) in self.spells.iter_mut().zip(risks) {
            let (mut periods, mut now) = (0, first);
            while now < first + count {
                if spell.end == now {
                    spell.begin(!spell.is_down, risk);
                }
                let end = spell.end.min(first + count);
                if spell.is_down {
                    periods |= span(now - first, end - now);
                }
                now = end;
            }
            self.down.extend((periods != 0).then_some((risk.loss, periods)));
        }
    }
}
