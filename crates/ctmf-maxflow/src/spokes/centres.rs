//! The network of the centres: their labels, and their lists of ways as flow moves.

use ctmf_graph::internal::{filled, prefetch};
use ctmf_graph::{Residual, Word};

use super::is_spoke;
use super::lists::Lists;
use super::way::{SPOKE_SLOTS, Way};

/// What a centre that is cut off has for a label, and what a spoke has.
pub(super) const CUT_OFF: u8 = u8::MAX;
pub(super) const SPOKE: u8 = u8::MAX - 1;

pub(super) struct Centres {
    /// A lower bound on the number of ways from each centre to a deficit.
    pub(super) labels: Vec<u8>,
    /// The number of centres with each label.
    pub(super) population: [u32; 256],
    pub(super) lists: Lists,
    /// The work so far, counted as so many ways read.
    pub(super) work: usize,
    slots: Vec<u32>,
    found: Vec<Way>,
    stack: Vec<u32>,
}

impl Centres {
    /// A node with a deficit is a centre, as paths end there. All start with the label 0.
    pub(super) fn new<W: Word>(residual: &Residual<W>, excess: &[W]) -> Self {
        let (mut labels, mut population) = (filled(excess.len(), SPOKE), [0; 256]);
        for (node, label) in labels.iter_mut().enumerate() {
            if excess[node] < W::ZERO || !is_spoke(residual, node) {
                (*label, population[0]) = (0, population[0] + 1);
            }
        }
        let lists = Lists::new(excess.len(), residual.slots().len());
        let (slots, found, stack) = Default::default();
        Self { labels, population, lists, work: 0, slots, found, stack }
    }

    #[inline(always)]
    pub(super) fn relabel(&mut self, node: usize, label: u8) {
        self.population[usize::from(self.labels[node])] -= 1;
        self.population[usize::from(label)] += 1;
        self.labels[node] = label;
    }

    /// Lists the ways out of `centre`, unless they are listed.
    #[inline(always)]
    pub(super) fn list<W: Word>(&mut self, residual: &Residual<W>, centre: usize) {
        if !self.lists.has(centre) {
            self.list_anew(residual, centre);
        }
    }

    #[inline(never)]
    fn list_anew<W: Word>(&mut self, residual: &Residual<W>, centre: usize) {
        let Self { labels, slots: open, found, .. } = self;
        let (slots, own, mut count) = (residual.slots(), residual.span(centre), 0);
        open.resize(open.len().max(own.len()), 0);
        for (slot, index) in slots[own.clone()].iter().zip(own.clone()) {
            open[count] = index as u32;
            count += usize::from(slot.is_open());
        }
        let open = open[..count].iter().map(|&slot| (slot as usize, slots[slot as usize].head()));
        for (slot, head) in open.clone() {
            prefetch(labels, head as usize);
            prefetch(residual.first(), head as usize);
            residual.prefetch_spare(slot);
        }
        open.clone().for_each(|(_, head)| residual.prefetch_slots(head));

        found.resize(found.len().max(count * SPOKE_SLOTS), Way(0));
        let mut count = 0;
        let mut note = |way: Way, is_open: bool| {
            found[count] = way;
            count += usize::from(is_open & (way.end() != centre) & (labels[way.end()] != CUT_OFF));
        };
        for (slot, head) in open {
            if labels[head as usize] != SPOKE {
                note(Way::along(slot, head), true);
                continue;
            }
            let (spoke, back) = (residual.span(head as usize), residual.opposite_of(slot));
            for (next, onward) in slots[spoke.clone()].iter().zip(spoke.clone()) {
                note(Way::through(&spoke, [back, onward], next.head()), next.is_open());
            }
        }
        // So many ways must be added before the list is made again, which pays for that.
        let more = count / 4 + own.len() / 8 + SPOKE_SLOTS;
        self.lists.make(centre, &found[..count], more);
        self.work += own.len() + count;
    }

    /// Cuts off `start`, which is above a gap or has no way left, and every centre that its list leads to.
    /// Labels hold for the ways that have closed too, so those lead to no centre below the gap.
    #[inline(never)]
    pub(super) fn cut_off_from<W: Word>(&mut self, residual: &Residual<W>, start: usize) {
        self.stack.push(start as u32);
        self.relabel(start, CUT_OFF);
        while let Some(centre) = self.stack.pop() {
            self.list(residual, centre as usize);
            let Self { labels, population, lists, stack, .. } = self;
            for way in lists.of(centre as usize) {
                if labels[way.end()] != CUT_OFF {
                    population[usize::from(labels[way.end()])] -= 1;
                    labels[way.end()] = CUT_OFF;
                    stack.push(way.end() as u32);
                    lists.fetch(way.end());
                }
            }
            lists.discard(centre as usize);
        }
    }

    /// Moves `amount` along `way`, and lists the ways that this opens.
    #[inline(always)]
    pub(super) fn push<W: Word>(&mut self, residual: &mut Residual<W>, way: Way, amount: W) {
        let (spoke, back) = (way.span(), way.back());
        let before = residual.slots()[back];
        if way.is_link() {
            residual.push_slot(back, amount);
            let opened = Way::along(residual.opposite_of(back), residual.tail_of(back));
            return self.lists.add(way.end(), [(opened, !before.is_enterable())]);
        }
        residual.push_slot(residual.opposite_of(back), amount);
        if !before.is_open() {
            for (slot, index) in residual.slots()[spoke.clone()].iter().zip(spoke.clone()) {
                if slot.is_enterable() && slot.head() != before.head() {
                    let opened = Way::through(&spoke, [index, back], before.head());
                    self.lists.add(slot.head() as usize, [(opened, true)]);
                }
            }
        }
        self.leave_spoke(residual, way, amount);
    }

    /// The second half of [`push`](Self::push), from the spoke of `way` onward.
    #[inline(always)]
    pub(super) fn leave_spoke<W: Word>(&mut self, residual: &mut Residual<W>, way: Way, amount: W) {
        let (spoke, onward) = (way.span(), way.onward());
        let was_enterable = residual.slots()[onward].is_enterable();
        residual.push_slot(onward, amount);
        if !was_enterable {
            let slots = residual.slots()[spoke.clone()].iter().zip(spoke.clone());
            let opened = slots.map(|(slot, index)| {
                let is_way = slot.is_open() & (slot.head() as usize != way.end());
                (Way::through(&spoke, [onward, index], slot.head()), is_way)
            });
            self.lists.add(way.end(), opened);
        }
    }
}
