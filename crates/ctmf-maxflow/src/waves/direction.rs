//! Moving excess toward the deficits, or deficits toward the excess.
//!
//! The two are mirror images, so an algorithm is written for the first. To run the second, the
//! scheduler negates every excess, and the algorithm sees each slot through this trait.

use ctmf_graph::internal::Slot;
use ctmf_graph::{Residual, Word};

pub(crate) trait Direction {
    const PULLS: bool;
    /// The other direction.
    type Mirror: Direction;

    /// Whether something can be moved along `slot`.
    #[inline(always)]
    fn leads_out(slot: &Slot) -> bool {
        if Self::PULLS { slot.is_enterable() } else { slot.is_open() }
    }

    /// Whether something can be moved against `slot`.
    #[inline(always)]
    fn leads_in(slot: &Slot) -> bool {
        if Self::PULLS { slot.is_open() } else { slot.is_enterable() }
    }

    /// The slot that flow is pushed through, to move something along the slot at `index`.
    #[inline(always)]
    fn carrier<W: Word>(residual: &Residual<W>, index: usize) -> usize {
        if Self::PULLS { residual.opposite_of(index) } else { index }
    }
}

/// Excess moves.
pub(crate) struct Push;
/// Deficits move.
pub(crate) struct Pull;

impl Direction for Push {
    const PULLS: bool = false;
    type Mirror = Pull;
}

impl Direction for Pull {
    const PULLS: bool = true;
    type Mirror = Push;
}
