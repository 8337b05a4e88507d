//! The ways out of each centre, side by side in memory.
//!
//! A centre gets its list when a path first comes to it. The list has every open way to a centre that
//! is not cut off, and may keep ways that have closed since. One that outgrows its room is dropped,
//! to be made anew when it is next needed.

use ctmf_graph::internal::{filled, make_room, prefetch};

use super::centres::CUT_OFF;
use super::way::{SPOKE_SLOTS, Way};

/// The cells of a cache line, and the lines that most lists fit into.
const LINE: usize = 8;
const USUAL_LINES: usize = 4;
/// A longer list is read from where it last had a way down, and only as far as the next.
const SHORT: usize = 96;
const CHUNK: usize = 32;
/// Sizes of room, each a third or a half larger than the last.
const CLASSES: usize = 56;

fn room(class: usize) -> usize {
    ((2 + class % 2) * LINE) << (class / 2)
}

/// The first cell of a list. From the top: the chunk to read first, the class, and the length.
#[derive(Clone, Copy)]
struct Head(u64);

impl Head {
    fn new(class: usize, length: usize) -> Self {
        Self((class as u64) << 32 | length as u64)
    }

    fn length(self) -> usize {
        self.0 as u32 as usize
    }

    fn class(self) -> usize {
        usize::from((self.0 >> 32) as u8)
    }

    fn cursor(self) -> usize {
        (self.0 >> 40) as usize * CHUNK
    }

    fn with_cursor(self, place: usize) -> Self {
        Self(Self::new(self.class(), self.length()).0 | ((place / CHUNK) as u64) << 40)
    }
}

/// A way of a list, and the label that it leads to.
pub(super) struct Lowest {
    pub(super) label: u8,
    pub(super) place: usize,
    /// How many ways were read to find it.
    pub(super) read: usize,
}

pub(super) struct Lists {
    /// The line at which each node's list starts, or 0 if it has none.
    lines: Vec<u32>,
    /// Line 0 starts at this cell, so that no list reads more cache lines than it must.
    offset: usize,
    cells: Vec<u64>,
    /// By class, the lines of lists that were dropped.
    free: Vec<Vec<u32>>,
}

impl Lists {
    /// Has room for so many cells at first. Those that stay unused cost nothing.
    pub(super) fn new(nodes: usize, cell_count: usize) -> Self {
        let mut cells = Vec::<u64>::new();
        make_room(&mut cells, cell_count + 2 * LINE);
        let offset = LINE - cells.as_ptr().addr() / size_of::<u64>() % LINE;
        cells.resize(offset + LINE, 0);
        Self { lines: filled(nodes, 0), offset, cells, free: vec![Vec::new(); CLASSES] }
    }

    /// The cell of a list's head. That of a node with no list says that it is empty.
    #[inline(always)]
    fn start(&self, node: usize) -> usize {
        self.offset + self.lines[node] as usize * LINE
    }

    #[inline(always)]
    pub(super) fn has(&self, node: usize) -> bool {
        self.lines[node] != 0
    }

    #[inline(always)]
    pub(super) fn fetch(&self, node: usize) {
        (0..USUAL_LINES).for_each(|line| prefetch(&self.cells, self.start(node) + line * LINE));
    }

    #[inline(always)]
    pub(super) fn of(&self, node: usize) -> impl Iterator<Item = Way> {
        let start = self.start(node);
        self.cells[start + 1..][..Head(self.cells[start]).length()].iter().map(|&cell| Way(cell))
    }

    #[inline(always)]
    pub(super) fn at(&self, node: usize, place: usize) -> Way {
        Way(self.cells[self.start(node) + 1 + place])
    }

    /// Gives a list to a node that has none, with room for at least `more` ways.
    pub(super) fn make(&mut self, node: usize, ways: &[Way], more: usize) {
        let wanted = 1 + ways.len() + more + SPOKE_SLOTS;
        let class = (0..CLASSES).take_while(|&class| room(class) < wanted).count();
        self.lines[node] = self.free[class].pop().unwrap_or_else(|| {
            let end = self.cells.len();
            self.cells.resize(end + room(class), 0);
            ((end - self.offset) / LINE) as u32
        });
        let start = self.start(node);
        self.cells[start] = Head::new(class, ways.len()).0;
        self.cells[start + 1..].iter_mut().zip(ways).for_each(|(cell, way)| *cell = way.0);
    }

    /// Takes its list from a node that has one.
    pub(super) fn discard(&mut self, node: usize) {
        let class = Head(self.cells[self.start(node)]).class();
        self.free[class].push(std::mem::take(&mut self.lines[node]));
    }

    /// Adds those of up to [`SPOKE_SLOTS`] ways that are marked true, if `node` has a list.
    #[inline(always)]
    pub(super) fn add(&mut self, node: usize, ways: impl IntoIterator<Item = (Way, bool)>) {
        let start = self.start(node);
        let head = Head(self.cells[start]);
        if !self.has(node) {
            return;
        } else if 1 + head.length() + SPOKE_SLOTS > room(head.class()) {
            return self.discard(node);
        }
        let (cells, mut count) = (&mut self.cells[start + 1 + head.length()..][..SPOKE_SLOTS], 0);
        for (way, is_wanted) in ways {
            cells[count] = way.0;
            count += usize::from(is_wanted);
        }
        self.cells[start] += count as u64;
    }

    /// Takes out `way`, if it is still at `place`.
    #[inline(always)]
    pub(super) fn remove(&mut self, node: usize, place: usize, way: Way) {
        let start = self.start(node);
        let length = Head(self.cells[start]).length();
        if place < length && self.at(node, place) == way {
            self.cells[start + 1 + place] = self.cells[start + length];
            self.cells[start] -= 1;
        }
    }

    /// A way that leads below the label of `node`, or else its lowest. With none, the label is
    /// [`CUT_OFF`]. A short list loses its ways to centres that are cut off.
    #[inline(always)]
    pub(super) fn lowest(&mut self, node: usize, labels: &[u8]) -> Lowest {
        let start = self.start(node);
        let mut head = Head(self.cells[start]);
        let ways = &mut self.cells[start + 1..][..head.length()];
        // The label above the place: one minimum finds both.
        let key = |label: u8, place: usize| u64::from(label) << 32 | place as u64;
        let (mut lowest, mut read) = (key(CUT_OFF, 0), 0);
        if ways.len() <= SHORT {
            let mut kept = 0;
            for place in 0..ways.len() {
                let (way, label) = (ways[place], labels[Way(ways[place]).end()]);
                (ways[kept], lowest) = (way, lowest.min(key(label, kept)));
                kept += usize::from(label != CUT_OFF);
            }
            (head, read) = (Head::new(head.class(), kept), ways.len());
        } else {
            let mut from = head.cursor();
            while read < ways.len() && lowest >= key(labels[node], 0) {
                from = if from < ways.len() { from } else { 0 };
                let to = ways.len().min(from + CHUNK);
                let keys = (from..to).map(|place| key(labels[Way(ways[place]).end()], place));
                (lowest, read, from) = (keys.fold(lowest, u64::min), read + to - from, to);
            }
            head = head.with_cursor(lowest as u32 as usize);
        }
        self.cells[start] = head.0;
        Lowest { label: (lowest >> 32) as u8, place: lowest as u32 as usize, read }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ways(ends: std::ops::Range<u32>) -> Vec<Way> {
        ends.map(|end| Way::along(0, end)).collect()
    }

    #[test]
    fn a_list_that_outgrows_its_room_is_dropped_and_leaves_the_next_alone() {
        let mut lists = Lists::new(3, 0);
        lists.make(0, &ways(0..2), 3);
        lists.make(1, &ways(5..7), 0);
        let (line, mut count) = (lists.lines[0], 2);
        while lists.has(0) {
            assert!(lists.of(0).eq(ways(0..count)));
            lists.add(0, [(Way::along(0, 99), false), (Way::along(0, count), true)]);
            count += 1;
        }
        assert!(count > 5 && lists.of(0).next().is_none() && lists.of(1).eq(ways(5..7)));
        lists.make(2, &ways(8..9), 0);
        assert_eq!(lists.lines[2], line, "its room is used again");
    }

    #[test]
    fn a_short_list_gives_its_lowest_way_and_drops_those_that_lead_nowhere() {
        let mut lists = Lists::new(5, 0);
        lists.make(4, &ways(0..4), 0);
        let Lowest { label, place, .. } = lists.lowest(4, &[CUT_OFF, 7, 5, CUT_OFF, 3]);
        assert_eq!((label, lists.at(4, place).end()), (5, 2));
        assert!(lists.of(4).eq(ways(1..3)));
        assert_eq!(lists.lowest(4, &[CUT_OFF; 5]).label, CUT_OFF);
    }

    #[test]
    fn a_long_list_is_read_on_from_its_last_way_down_and_then_from_the_start() {
        let (mut lists, mut labels) = (Lists::new(201, 0), [9; 201]);
        lists.make(200, &ways(0..200), 0);
        let mut lowest = |labels: &[u8]| {
            let Lowest { label, place, read } = lists.lowest(200, labels);
            [usize::from(label), place, read]
        };
        labels[150] = 8;
        assert_eq!([lowest(&labels), lowest(&labels)], [[8, 150, 160], [8, 150, 32]]);
        (labels[150], labels[3]) = (9, 8);
        assert_eq!(lowest(&labels), [8, 3, 104]);
        labels[..200].fill(11);
        labels[199] = 10;
        assert_eq!(lowest(&labels), [10, 199, 200]);
    }
}
