//! Deciding whose offers change when a part has too much or too little.

use ctmf_graph::Word;
use ctmf_graph::internal::Feed;

/// The amounts offered through the feeding arcs. Changing one changes its node's excess.
pub struct Offers<'a, W> {
    pub(super) feeds: &'a mut [Feed<W>],
    pub(super) excess: &'a mut [W],
}

impl<W: Word> Offers<'_, W> {
    /// A feeding arc, whose flow is its offer.
    #[inline]
    pub fn get(&self, feed: u32) -> Feed<W> {
        self.feeds[feed as usize]
    }

    /// Changes an offer.
    #[inline]
    pub fn set(&mut self, feed: u32, offer: W) {
        let feed = &mut self.feeds[feed as usize];
        self.excess[feed.node as usize] += offer - feed.flow;
        feed.flow = offer;
    }
}

/// A strict order of all the units that could be offered.
pub trait Rule<W: Word> {
    /// Makes the offers of `feeds` the first so many of their units. That should lower their sum
    /// by `surplus`; if `stalled`, a rule may pick another sum that splits the part better.
    fn offer(&mut self, offers: &mut Offers<'_, W>, feeds: &[u32], surplus: W, stalled: bool);
}

/// Earlier feeding arcs first.
pub(super) struct InTurn;

impl<W: Word> Rule<W> for InTurn {
    fn offer(&mut self, offers: &mut Offers<'_, W>, feeds: &[u32], mut surplus: W, stalled: bool) {
        if stalled && feeds.len() > 1 {
            let (early, late) = feeds.split_at(feeds.len() / 2);
            early.iter().for_each(|&feed| offers.set(feed, offers.get(feed).capacity));
            late.iter().for_each(|&feed| offers.set(feed, W::ZERO));
            return;
        }
        let lowering = surplus > W::ZERO;
        for position in 0..feeds.len() {
            let index = feeds[if lowering { feeds.len() - 1 - position } else { position }];
            let feed = offers.get(index);
            let offer = (feed.flow - surplus).clamp(W::ZERO, feed.capacity);
            offers.set(index, offer);
            surplus += offer - feed.flow;
            if surplus == W::ZERO {
                return;
            }
        }
        unreachable!("a part's open feeding arcs can always make up its surplus");
    }
}
