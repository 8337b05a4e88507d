//! The residual network.

mod hashing;
mod post;
mod slot;
mod sorting;
#[cfg(test)]
mod tests;
mod wiring;

use std::fmt;
use std::ops::Range;

pub use slot::Slot;
pub use wiring::Wiring;

use self::slot::Stock;
use crate::Word;
use crate::layout::TERMINAL;
use crate::prefetch::prefetch;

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
///
/// ```
/// use ctmf_graph::{Residual, Word};
///
/// /// Sends what each feeding arc can straight to the terminal, as an engine might begin.
/// fn send_directly<W: Word>(residual: &mut Residual<W>) {
///     for feed in 0..residual.feed_count() {
///         for arc in residual.arcs(residual.feed_node(feed)) {
///             if residual.head(arc) == residual.terminal() {
///                 let amount = residual.feed_spare(feed).min(residual.spare(arc));
///                 residual.send(feed, amount);
///                 residual.push(arc, amount);
///             }
///         }
///     }
/// }
/// ```
pub struct Residual<W> {
    first: Vec<u32>,
    slots: Vec<Slot>,
    /// By slot: the opposite slot, and how much more it can carry.
    stocks: Vec<Stock<W>>,
    feeds: Vec<Feed<W>>,
    /// Packed stocks are copied only where `W: Copy` is known, which `Clone` must not ask for.
    copy_stocks: CopyStocks<W>,
}

type CopyStocks<W> = fn(&[Stock<W>]) -> Vec<Stock<W>>;

impl<W: Clone> Clone for Residual<W> {
    fn clone(&self) -> Self {
        Self {
            first: self.first.clone(),
            slots: self.slots.clone(),
            stocks: (self.copy_stocks)(&self.stocks),
            feeds: self.feeds.clone(),
            copy_stocks: self.copy_stocks,
        }
    }
}

impl<W: fmt::Debug> fmt::Debug for Residual<W> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Residual");
        fields.field("first", &self.first).field("slots", &self.slots);
        fields.field("feeds", &self.feeds).finish_non_exhaustive()
    }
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
        self.slots[arc.0 as usize].head() as usize
    }

    /// The arc that runs against `arc`.
    #[inline]
    pub fn opposite(&self, arc: ResidualArc) -> ResidualArc {
        ResidualArc(self.stocks[arc.0 as usize].opposite)
    }

    /// How much more `arc` can carry.
    #[inline]
    pub fn spare(&self, arc: ResidualArc) -> W {
        self.stocks[arc.0 as usize].spare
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
    /// `slots` gives each one with its opposite and its spare capacity.
    pub fn from_parts(
        first: Vec<u32>,
        slots: impl IntoIterator<Item = (Slot, u32, W)>,
        feeds: Vec<Feed<W>>,
    ) -> Self {
        let parted = |(slot, opposite, spare)| (slot, Stock { opposite, spare });
        let (slots, stocks) = slots.into_iter().map(parted).unzip();
        Self::from_columns(first, slots, stocks, feeds)
    }

    fn from_columns(
        first: Vec<u32>,
        slots: Vec<Slot>,
        stocks: Vec<Stock<W>>,
        feeds: Vec<Feed<W>>,
    ) -> Self {
        Self { first, slots, stocks, feeds, copy_stocks: <[_]>::to_vec }
    }

    #[inline(always)]
    pub fn first(&self) -> &[u32] {
        &self.first
    }

    #[inline(always)]
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    #[inline(always)]
    pub fn spare_at(&self, slot: usize) -> W {
        self.stocks[slot].spare
    }

    #[inline(always)]
    pub fn opposite_of(&self, slot: usize) -> usize {
        self.stocks[slot].opposite as usize
    }

    /// The vertex that a slot leaves.
    #[inline(always)]
    pub fn tail_of(&self, slot: usize) -> u32 {
        self.slots[self.opposite_of(slot)].head()
    }

    /// Takes one slot as it is in `other`, and leaves its opposite alone.
    #[inline(always)]
    pub fn copy_slot(&mut self, other: &Self, slot: usize) {
        (self.slots[slot], self.stocks[slot]) = (other.slots[slot], other.stocks[slot]);
    }

    pub fn copy_slots(&mut self, other: &Self) {
        self.slots.copy_from_slice(&other.slots);
        self.stocks.copy_from_slice(&other.stocks);
    }

    #[inline(always)]
    pub fn span(&self, node: usize) -> Range<usize> {
        self.first[node] as usize..self.first[node + 1] as usize
    }

    #[inline(always)]
    pub fn slots_of(&self, node: usize) -> &[Slot] {
        &self.slots[self.span(node)]
    }

    /// Starts to load the first few slots of `node`.
    #[inline(always)]
    pub fn prefetch_slots(&self, node: u32) {
        let first = self.first[node as usize] as usize;
        prefetch(&self.slots, first);
        prefetch(&self.slots, first + 4);
    }

    /// Starts to load what a push through `slot` reads first.
    #[inline(always)]
    pub fn prefetch_spare(&self, slot: usize) {
        prefetch(&self.stocks, slot);
    }

    #[inline(always)]
    pub fn feeds(&self) -> &[Feed<W>] {
        &self.feeds
    }

    #[inline(always)]
    pub fn feeds_mut(&mut self) -> &mut Vec<Feed<W>> {
        &mut self.feeds
    }

    /// The capacity of all feeding arcs.
    pub fn offered(&self) -> W {
        self.feeds.iter().fold(W::ZERO, |sum, feed| sum + feed.capacity)
    }

    /// Pushes a positive amount that is known to fit. Built from its two halves, it slows deep
    /// networks by 1%.
    #[inline(always)]
    pub fn push_slot(&mut self, index: usize, amount: W) {
        let stock = &mut self.stocks[index];
        let left = stock.spare - amount;
        debug_assert!(W::ZERO < amount && W::ZERO <= left);
        stock.spare = left;
        let (opposite, is_open) = (stock.opposite as usize, left > W::ZERO);
        let back = self.stocks[opposite].spare + amount;
        self.stocks[opposite].spare = back;
        self.slots[index] = Slot::new(self.slots[index].head(), is_open, true);
        self.slots[opposite] = Slot::new(self.slots[opposite].head(), true, is_open);
    }

    /// The half of [`push_slot`](Self::push_slot) that is at hand. The opposite slot starts to load,
    /// and is stale until [`end_push`](Self::end_push).
    #[inline(always)]
    pub fn begin_push(&mut self, index: usize, amount: W) {
        let (left, opposite) = (self.spare_at(index) - amount, self.opposite_of(index));
        debug_assert!(W::ZERO < amount && W::ZERO <= left);
        self.stocks[index].spare = left;
        self.slots[index] = Slot::new(self.slots[index].head(), left > W::ZERO, true);
        prefetch(&self.stocks, opposite);
        prefetch(&self.slots, opposite);
    }

    /// The other half. Each push that was begun needs it, with the same amount.
    #[inline(always)]
    pub fn end_push(&mut self, index: usize, amount: W) {
        let (opposite, is_open) = (self.opposite_of(index), self.slots[index].is_open());
        self.stocks[opposite].spare = self.spare_at(opposite) + amount;
        self.slots[opposite] = Slot::new(self.slots[opposite].head(), true, is_open);
    }

    /// Sets one slot's spare capacity.
    #[inline]
    pub fn set_spare(&mut self, index: usize, spare: W) {
        self.stocks[index].spare = spare;
        let (slot, opposite) = (self.slots[index], self.opposite_of(index));
        let (is_open, is_enterable) = (spare > W::ZERO, slot.is_enterable());
        self.slots[index] = Slot::new(slot.head(), is_open, is_enterable);
        self.slots[opposite] = Slot::new(self.slots[opposite].head(), is_enterable, is_open);
    }
}
