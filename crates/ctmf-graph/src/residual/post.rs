//! Writing slots that lie all over a large network, a stretch of memory at a time.
//!
//! Written as they come, each would miss the cache and the processor's table of pages. So they wait
//! in a box for each stretch. That is also how a thread gets slots to the vertices of another.

use super::{Slot, Stock};
use crate::Word;
use crate::prefetch::prefetch;
use crate::threads::side_by_side;

/// The slots of a stretch, and how many are written to it at once.
const STRETCH: usize = 1 << 16;
const BOX: usize = 1 << 12;
const AHEAD: usize = 16;

/// A slot with its index.
type Letter<W> = (u32, Slot, Stock<W>);

/// The slots that one thread may write, which begin at the index `offset`.
pub(super) struct Bay<'a, W> {
    pub(super) offset: usize,
    pub(super) slots: &'a mut [Slot],
    pub(super) stocks: &'a mut [Stock<W>],
}

impl<W: Word> Bay<'_, W> {
    #[inline(always)]
    pub(super) fn has(&self, index: usize) -> bool {
        index.wrapping_sub(self.offset) < self.slots.len()
    }

    #[inline(always)]
    pub(super) fn write(&mut self, (index, slot, stock): Letter<W>) {
        let place = index as usize - self.offset;
        (self.slots[place], self.stocks[place]) = (slot, stock);
    }

    #[inline(always)]
    pub(super) fn fetch(&self, index: u32) {
        let place = (index as usize).wrapping_sub(self.offset);
        prefetch(self.slots, place);
        prefetch(self.stocks, place);
    }

    #[inline(always)]
    fn write_all(&mut self, letters: &[Letter<W>]) {
        for (position, &letter) in letters.iter().enumerate() {
            letters.get(position + AHEAD).into_iter().for_each(|coming| self.fetch(coming.0));
            self.write(letter);
        }
    }
}

pub(super) struct Post<W> {
    boxes: Vec<Vec<Letter<W>>>,
}

impl<W: Word> Post<W> {
    pub(super) fn new(slot_count: usize) -> Self {
        Self { boxes: vec![Vec::new(); slot_count.div_ceil(STRETCH)] }
    }

    /// Has `letter` written, by the time that [`finish`](Self::finish) returns.
    #[inline(always)]
    pub(super) fn send(&mut self, letter: Letter<W>, bay: &mut Bay<W>) {
        let stretch = letter.0 as usize / STRETCH;
        let letters = &mut self.boxes[stretch];
        letters.push(letter);
        let start = stretch * STRETCH;
        if letters.len() == BOX && bay.has(start) && bay.has(start + STRETCH - 1) {
            bay.write_all(letters);
            letters.clear();
        }
    }

    /// Writes what the threads' `posts` still hold, with as many threads.
    pub(super) fn finish(posts: &[Self], slots: &mut [Slot], stocks: &mut [Stock<W>]) {
        let mut jobs = Vec::from_iter(posts.iter().map(|_| Vec::new()));
        let stretches = slots.chunks_mut(STRETCH).zip(stocks.chunks_mut(STRETCH));
        for (stretch, (slots, stocks)) in stretches.enumerate() {
            if posts.iter().any(|post| !post.boxes[stretch].is_empty()) {
                jobs[stretch % posts.len()].push(Bay { offset: stretch * STRETCH, slots, stocks });
            }
        }
        side_by_side(jobs, |bays| {
            for mut bay in bays {
                posts.iter().for_each(|post| bay.write_all(&post.boxes[bay.offset / STRETCH]));
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_slot_arrives_whichever_thread_sends_it() {
        // The bays meet within a stretch, and the last stretch is short.
        let (count, middle) = (4 * STRETCH + 5, STRETCH + STRETCH / 2);
        let mut indices = Vec::from_iter(0..count as u32);
        fastrand::Rng::with_seed(1).shuffle(&mut indices);
        let (mut slots, mut stocks) = (vec![Slot::default(); count], vec![Stock::default(); count]);
        let mut posts = [Post::<i32>::new(count), Post::new(count)];
        for (thread, own) in [0..middle, middle..count].into_iter().enumerate() {
            let (offset, slots, stocks) = (own.start, &mut slots[own.clone()], &mut stocks[own]);
            let mut bay = Bay { offset, slots, stocks };
            for &index in indices.iter().skip(thread).step_by(2) {
                let stock = Stock { opposite: index + 1, spare: 0 };
                posts[thread].send((index, Slot::new(index, true, false), stock), &mut bay);
            }
        }
        assert!(posts[0].boxes[0].len() < BOX && posts[1].boxes[0].len() > BOX);
        Post::finish(&posts, &mut slots, &mut stocks);
        assert!(slots.iter().map(|slot| slot.head()).eq(0..count as u32));
        assert!(stocks.iter().map(|stock| stock.opposite).eq(1..=count as u32));
    }
}
