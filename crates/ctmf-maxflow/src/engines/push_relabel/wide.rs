//! Finding a way down from a node with many slots.
//!
//! In a dense network, which of them are open is anyone's guess, and a wrong guess costs as much as
//! reading several labels. So they are read a few at a time, with no branch on any one.

use std::hint::select_unpredictable;

use ctmf_graph::internal::Slot;

use crate::waves::{Direction, Mark, OUTSIDE};

const LANES: usize = 8;
/// Most often the last way down is still open, or one of the next. So many are tried one by one.
const LIKELY: usize = 4;

/// One of at least [`LANES`] `slots` that leads below `own`, sought from `cursor` on and then from the
/// start, or else the lowest. Returns the label that it leads to, and moves `cursor` to it.
#[inline(always)]
pub(super) fn best_step<D: Direction>(
    slots: &[Slot],
    marks: &[Mark],
    own: u32,
    cursor: &mut u32,
) -> u32 {
    for (slot, offset) in slots[*cursor as usize..].iter().zip(*cursor..).take(LIKELY) {
        let label = label_past::<D>(slot, marks);
        if label < own {
            *cursor = offset;
            return label;
        }
    }
    scan::<D>(slots, marks, own, cursor)
}

/// A closed slot counts as one to the last mark, which stays outside and in the cache.
#[inline(always)]
fn label_past<D: Direction>(slot: &Slot, marks: &[Mark]) -> u32 {
    let last = marks.len() - 1;
    marks[select_unpredictable(D::leads_out(slot), slot.head() as usize, last).min(last)].label
}

#[inline(never)]
fn scan<D: Direction>(slots: &[Slot], marks: &[Mark], own: u32, cursor: &mut u32) -> u32 {
    let (start, label) = (*cursor as usize, |slot: &Slot| label_past::<D>(slot, marks));
    let lanes = |from: usize| slots[from..].first_chunk::<LANES>().expect("they are enough");
    let (mut lowest, mut best) = (OUTSIDE, 0);
    'scan: for stretch in [start..slots.len(), 0..start] {
        for from in stretch.step_by(LANES).map(|from| from.min(slots.len() - LANES)) {
            // Most slots of a great hub are full.
            if lanes(from).iter().fold(false, |is_open, slot| is_open | D::leads_out(slot)) {
                let least = lanes(from).iter().map(label).fold(OUTSIDE, u32::min);
                (best, lowest) =
                    (select_unpredictable(least < lowest, from, best), lowest.min(least));
                if lowest < own {
                    break 'scan;
                }
            }
        }
    }
    let bits =
        lanes(best).iter().zip(0..).map(|(slot, lane)| u32::from(label(slot) == lowest) << lane);
    *cursor = best as u32 + bits.sum::<u32>().trailing_zeros();
    lowest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::waves::direction::Push;

    #[test]
    fn it_finds_a_way_down_if_there_is_one_and_else_the_lowest() {
        for seed in 0..3000 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (count, share) = (rng.u32(LANES as u32..70), rng.f32().powi(3));
            let labels = Vec::from_iter((0..count).map(|_| rng.u32(4..30)).chain([OUTSIDE]));
            let marks = Vec::from_iter(labels.iter().map(|&label| Mark { label, current: 0 }));
            let slots =
                Vec::from_iter((0..count).map(|head| Slot::new(head, rng.f32() < share, true)));
            let seen =
                |at: u32| if slots[at as usize].is_open() { labels[at as usize] } else { OUTSIDE };

            let mut cursor = rng.u32(..count);
            let found = best_step::<Push>(&slots, &marks, 5, &mut cursor);
            assert_eq!(
                [Some(found); 2],
                [(0..count).map(seen).min(), Some(seen(cursor))],
                "seed {seed}"
            );
        }
    }
}
