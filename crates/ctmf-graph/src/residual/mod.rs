//! The residual network.

mod wiring;

use std::ops::Range;

pub use wiring::Wiring;

use crate::Word;
use crate::layout::TERMINAL;
use crate::prefetch::prefetch;

const ENTERABLE: u32 = 1 << 31;

/// One direction between two neighbours. All links between them, either way, share two slots.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot<W> {
    /// The vertex it enters.
    pub head: u32,
    /// The opposite slot, and in the top bit whether that has spare capacity. A search toward the
    /// terminal asks just that, and would otherwise miss the cache for every slot.
    opposite: u32,
    /// How much more it can carry.
    pub spare: W,
}

impl<W: Word> Slot<W> {
    /// A slot.
    pub fn new(head: u32, opposite: usize, spare: W, enterable: bool) -> Self {
        Self { head, opposite: opposite as u32 | if enterable { ENTERABLE } else { 0 }, spare }
    }

    /// The index of the opposite slot.
    #[inline(always)]
    pub fn opposite(&self) -> usize {
        (self.opposite & !ENTERABLE) as usize
    }

    /// Whether the opposite slot has spare capacity.
    #[inline(always)]
    pub fn enterable(&self) -> bool {
        self.opposite >= ENTERABLE
    }
}

/// An arc from the super-source to a commodity's vertex.
#[derive(Clone, Copy, Debug)]
pub struct Feed<W> {
    /// The vertex it enters.
    pub node: u32,
    /// Its capacity.
    pub capacity: W,
    /// What it carries.
    pub flow: W,
}

/// A flow toward one terminal, seen as the spare capacity it leaves. Engines work on this.
///
/// Nodes are `0..node_count`. Flow enters through *feeding arcs*, `0..feed_count`, which come from
/// a super-source that is not a node. To augment along a path, [`send`](Self::send) the amount
/// through its feeding arc and [`push`](Self::push) it through each of its arcs.
///
/// Every method panics on an index out of range, and takes constant time.
#[derive(Clone, Debug)]
pub struct Residual<W> {
    first: Vec<u32>,
    slots: Vec<Slot<W>>,
    feeds: Vec<Feed<W>>,
}

/// An arc of a [`Residual`] network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct ResidualArc(u32);

/// The arcs that leave one node of a [`Residual`] network. It borrows nothing, so an engine can
/// keep one per node as its current-arc pointer.
#[derive(Clone, Debug, Default)]
pub struct ResidualArcs(Range<u32>);

impl Iterator for ResidualArcs {
    type Item = ResidualArc;

    #[inline]
    fn next(&mut self) -> Option<ResidualArc> {
        self.0.next().map(ResidualArc)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for ResidualArcs {}

impl<W: Word> Residual<W> {
    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.first.len() - 1
    }

    /// The node at which all flow ends. No feeding arc enters it.
    #[inline]
    pub fn terminal(&self) -> usize {
        TERMINAL as usize
    }

    /// The arcs that leave `node`, with or without spare capacity.
    #[inline]
    pub fn arcs(&self, node: usize) -> ResidualArcs {
        ResidualArcs(self.first[node]..self.first[node + 1])
    }

    /// The node that `arc` enters.
    #[inline]
    pub fn head(&self, arc: ResidualArc) -> usize {
        self.slots[arc.0 as usize].head as usize
    }

    /// The arc that runs against `arc`.
    #[inline]
    pub fn opposite(&self, arc: ResidualArc) -> ResidualArc {
        ResidualArc(self.slots[arc.0 as usize].opposite() as u32)
    }

    /// How much more `arc` can carry.
    #[inline]
    pub fn spare(&self, arc: ResidualArc) -> W {
        self.slots[arc.0 as usize].spare
    }

    /// Moves `amount` along `arc`, which gives its opposite that much more spare capacity.
    ///
    /// # Panics
    /// If `amount` is negative or more than the arc's spare capacity.
    #[inline]
    pub fn push(&mut self, arc: ResidualArc, amount: W) {
        assert!(W::ZERO <= amount && amount <= self.spare(arc), "a push must fit its arc");
        if amount > W::ZERO {
            self.push_slot(arc.0 as usize, amount);
        }
    }

    /// The number of feeding arcs.
    #[inline]
    pub fn feed_count(&self) -> usize {
        self.feeds.len()
    }

    /// The node that a feeding arc enters.
    #[inline]
    pub fn feed_node(&self, feed: usize) -> usize {
        self.feeds[feed].node as usize
    }

    /// What a feeding arc carries.
    #[inline]
    pub fn feed_flow(&self, feed: usize) -> W {
        self.feeds[feed].flow
    }

    /// How much more a feeding arc can carry.
    #[inline]
    pub fn feed_spare(&self, feed: usize) -> W {
        self.feeds[feed].capacity - self.feeds[feed].flow
    }

    /// Adds `amount` to what a feeding arc carries. A negative amount takes flow back.
    ///
    /// # Panics
    /// If the arc would carry less than nothing or more than its capacity.
    #[inline]
    pub fn send(&mut self, feed: usize, amount: W) {
        let fits = -self.feed_flow(feed) <= amount && amount <= self.feed_spare(feed);
        assert!(fits, "a feeding arc carries between nothing and its capacity");
        self.feeds[feed].flow += amount;
    }
}

/// The memory layout, for the built-in engines.
#[doc(hidden)]
impl<W: Word> Residual<W> {
    pub fn from_parts(first: Vec<u32>, slots: Vec<Slot<W>>, feeds: Vec<Feed<W>>) -> Self {
        Self { first, slots, feeds }
    }

    #[inline(always)]
    pub fn first(&self) -> &[u32] {
        &self.first
    }

    #[inline(always)]
    pub fn slots(&self) -> &[Slot<W>] {
        &self.slots
    }

    #[inline(always)]
    pub fn slots_mut(&mut self) -> &mut [Slot<W>] {
        &mut self.slots
    }

    #[inline(always)]
    pub fn span(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    #[inline(always)]
    pub fn slots_of(&self, node: usize) -> &[Slot<W>] {
        &self.slots[self.span(node)]
    }

    /// Starts to load the first few slots of `node`.
    #[inline(always)]
    pub fn prefetch_slots(&self, node: u32) {
        let first = self.first[node as usize] as usize;
        prefetch(&self.slots, first);
        prefetch(&self.slots, first + 64 / size_of::<Slot<W>>());
    }

    #[inline(always)]
    pub fn feeds(&self) -> &[Feed<W>] {
        &self.feeds
    }

    #[inline(always)]
    pub fn feeds_mut(&mut self) -> &mut Vec<Feed<W>> {
        &mut self.feeds
    }

    /// Pushes a positive amount that is known to fit.
    #[inline(always)]
    pub fn push_slot(&mut self, index: usize, amount: W) {
        let slot = &mut self.slots[index];
        debug_assert!(W::ZERO < amount && amount <= slot.spare);
        slot.spare -= amount;
        slot.opposite |= ENTERABLE;
        let (opposite, open) = (slot.opposite(), slot.spare > W::ZERO);
        let opposite = &mut self.slots[opposite];
        opposite.spare += amount;
        opposite.opposite = index as u32 | u32::from(open) << 31;
    }

    /// Sets one slot's spare capacity.
    #[inline]
    pub fn set_spare(&mut self, index: usize, spare: W) {
        self.slots[index].spare = spare;
        let opposite = self.slots[index].opposite();
        self.slots[opposite].opposite = index as u32 | u32::from(spare > W::ZERO) << 31;
    }
}
