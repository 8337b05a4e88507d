//! One direction between two neighbours. All links between them, either way, share two slots.
//!
//! A search asks only where a slot leads and which ways are open. That takes four bytes, and is
//! kept apart from the amounts, so that a network three or four times as large fits the cache.

const OPEN: u32 = 1;
const ENTERABLE: u32 = 2;

/// What a search needs of a slot. A vertex is below 2^30.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot(u32);

impl Slot {
    /// A slot into `head`, given whether it and its opposite have spare capacity.
    #[inline(always)]
    pub fn new(head: u32, is_open: bool, is_enterable: bool) -> Self {
        Self(head << 2 | (u32::from(is_enterable) * ENTERABLE) | (u32::from(is_open) * OPEN))
    }

    /// The vertex it enters.
    #[inline(always)]
    pub fn head(self) -> u32 {
        self.0 >> 2
    }

    /// Whether it has spare capacity.
    #[inline(always)]
    pub fn is_open(self) -> bool {
        self.0 & OPEN != 0
    }

    /// Whether the opposite slot has spare capacity.
    #[inline(always)]
    pub fn is_enterable(self) -> bool {
        self.0 & ENTERABLE != 0
    }
}

/// What a push needs of a slot. It is packed, as padding would be a third more in the wider words.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(4))]
pub struct Stock<W> {
    /// The index of the opposite slot.
    pub opposite: u32,
    /// How much more it can carry.
    pub spare: W,
}
