//! Raising all labels of a *basin* at once: the nodes around some excess whose ways down have filled.
//!
//! Single relabels raise a basin by a step or two at a time, and a closed one until they meet a gap.
//! A global relabel pays for the whole network. Between the two, a best-first search finds the nodes
//! that the excess must climb through, and a search back from their rim gives each its label. The
//! method is that of Koenig and Sun's real-time search (2009).

use std::hint::select_unpredictable;

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::labels::{RELABEL_COST, span};
use super::{NONE, Pusher, STRIDE};
use crate::waves::{Direction, Mark, OUTSIDE, UNSEEN};

/// A discharge that has made so many relabels is in a basin. Filling one costs about three steps for
/// each node, so it does not pay for fewer.
pub(super) const PATIENCE: usize = 100;
/// Networks that are admitted in stages, as those expanded over time are, do best with 200 to 500.
pub(super) const STAGED_PATIENCE: usize = 300;
/// A node with more slots is not taken into a basin. A way to it counts as a way out.
const MOST_SLOTS: usize = 1024;
/// A basin may have one lead for so much of a global relabel's work, and at least `LEAST_LEADS`. A
/// larger one shows that the labels are stale far and wide, and would take much memory.
const WORK_TO_A_LEAD: usize = 100;
const LEAST_LEADS: usize = 1000;
/// There is a list of leads for each detour below `FAR`, one for the rest, and one that is never read.
const LISTS: usize = 256;
const FAR: u32 = LISTS as u32 - 2;

/// An open slot of a member, to a node that was none when it was scanned.
#[derive(Clone, Copy, Default)]
struct Lead {
    member: u32,
    node: u32,
    /// The next lead of its list.
    next: u32,
}

#[derive(Default)]
pub(super) struct Basin {
    /// Each with its old label. Until it has a new one, it is labeled `UNSEEN`.
    members: Vec<(u32, u32)>,
    /// The first `lead_count` are in use. The rest is room, so that no branch decides what is added.
    leads: Vec<Lead>,
    lead_count: usize,
    most_leads: usize,
    /// For each label on the rim, from the lowest, the first of a list of leads.
    rim: Vec<u32>,
    queue: Vec<u32>,
}

impl Pusher {
    /// Raises the labels around `start` until a way leads down from it for a stride, and cuts off the
    /// nodes that have no way out. Changes no label if a global relabel falls due first.
    #[inline(never)]
    pub(super) fn fill_basin<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        start: usize,
    ) {
        let (basin, marks) = (&mut self.basin, &mut self.levels.marks[..]);
        self.credit = basin.gather::<W, D>(residual, excess, marks, start, self.credit);
        if self.credit < 0 {
            basin.members.iter().for_each(|&(node, old)| marks[node as usize].label = old);
            return;
        }
        basin.label::<W, D>(residual, marks);

        let population = &mut self.levels.population;
        for &(node, old) in &basin.members {
            population[old as usize] -= 1;
            let label = marks[node as usize].label;
            debug_assert!(label >= old, "filling lowers no label");
            if label == UNSEEN {
                marks[node as usize].label = OUTSIDE;
                self.levels.cut_off.push(node);
                continue;
            } else if population.len() <= label as usize {
                population.resize(label as usize + 1, 0);
                self.first_active.resize(population.len(), NONE);
            }
            population[label as usize] += 1;
        }
    }
}

impl Basin {
    /// Sets the size at which a basin is left to a global relabel, which has that `cost`.
    pub(super) fn limit(&mut self, cost: usize) {
        self.most_leads = (cost / WORK_TO_A_LEAD).max(LEAST_LEADS);
    }

    /// Takes in nodes by their *detour*: how much longer than the label of `start` a way through them
    /// is at least. Stops at a way out, or when `credit` is spent. Returns what is left of that, which
    /// is less than nothing if the basin is too large.
    fn gather<W: Word, D: Direction>(
        &mut self,
        residual: &Residual<W>,
        excess: &[W],
        marks: &mut [Mark],
        start: usize,
        mut credit: isize,
    ) -> isize {
        let Self { members, leads, most_leads, .. } = self;
        let (slots, floor) = (residual.slots(), marks[start].label.saturating_sub(STRIDE as u32));
        members.clear();
        leads.resize(leads.len().max(1), Lead::default());
        leads[0] = Lead { member: start as u32, node: start as u32, next: NONE };
        let (mut firsts, mut detour, mut count) = ([NONE; LISTS], 0, 1);
        firsts[0] = 0;
        while detour < FAR && credit >= 0 {
            // The newest lead comes first, so that a way down is followed to its end.
            let Some(&Lead { node, next, .. }) = leads.get(firsts[detour as usize] as usize) else {
                detour += 1;
                continue;
            };
            firsts[detour as usize] = next;
            let (label, span) = (marks[node as usize].label, span(marks, node as usize));
            if label == UNSEEN {
                continue;
            }
            let is_deficit = label == 0 && excess[node as usize] < W::ZERO;
            if label < floor || is_deficit || span.len() > MOST_SLOTS {
                break;
            } else if count > *most_leads {
                return -1;
            }
            members.push((node, label));
            marks[node as usize].label = UNSEEN;
            credit -= (span.len() + RELABEL_COST) as isize;

            if leads.len() < count + span.len() {
                leads.resize(2 * (count + span.len()), Lead::default());
            }
            let (leads, base) = (&mut leads[..], (detour + 1).wrapping_sub(label));
            for slot in &slots[span] {
                let head = marks[slot.head() as usize];
                let is_lead = D::leads_out(slot) & (head.label < UNSEEN);
                let list = base.wrapping_add(head.label).min(FAR);
                let list = select_unpredictable(is_lead, list, FAR + 1) as usize % LISTS;
                let next = std::mem::replace(&mut firsts[list], count as u32);
                leads[count] = Lead { member: node, node: slot.head(), next };
                count += usize::from(is_lead);
                prefetch(slots, select_unpredictable(is_lead, head.current as usize, 0));
            }
        }
        self.lead_count = count;
        credit
    }

    /// Lists the leads that leave the basin by the label that they lead to. Returns the lowest.
    fn sort_rim(&mut self, marks: &[Mark]) -> u32 {
        let leads = &mut self.leads[..self.lead_count];
        // No member was this high. Counting higher labels as this keeps the lists few.
        let ceiling = self.members.first().map_or(0, |&(_, old)| old + FAR);
        let (mut kept, mut lowest, mut end) = (0, UNSEEN, 0);
        // The first lead only stands for the start.
        for position in 1..leads.len() {
            let lead = leads[position];
            let label = marks[lead.node as usize].label;
            let (is_rim, label) = (label != UNSEEN, label.min(ceiling));
            leads[kept] = Lead { next: label, ..lead };
            kept += usize::from(is_rim);
            lowest = lowest.min(label);
            end = end.max(select_unpredictable(is_rim, label + 1, 0));
        }
        self.rim.clear();
        self.rim.resize(end.saturating_sub(lowest) as usize, NONE);
        for (lead, position) in leads[..kept].iter_mut().zip(0..) {
            lead.next = std::mem::replace(&mut self.rim[(lead.next - lowest) as usize], position);
        }
        lowest
    }

    /// Gives each member that reaches the rim a label one above its best way there.
    fn label<W: Word, D: Direction>(&mut self, residual: &Residual<W>, marks: &mut [Mark]) {
        let mut label = self.sort_rim(marks);
        let Self { members, leads, rim, queue, .. } = self;
        queue.resize(queue.len().max(members.len() + 1), 0);
        let (mut rim, queue) = (rim.iter(), &mut queue[..]);
        let (mut scanned, mut queued) = (0, 0);
        while queued < members.len() && (scanned < queued || rim.len() > 0) {
            label += 1;
            // What leads to the label below, within the basin and on its rim, gets this one.
            let below = std::mem::replace(&mut scanned, queued)..queued;
            for position in below {
                for slot in &residual.slots()[span(marks, queue[position] as usize)] {
                    queue[queued] = slot.head();
                    queued += claim(&mut marks[slot.head() as usize], D::leads_in(slot), label);
                }
            }
            let mut next = rim.next().copied().unwrap_or(NONE);
            while let Some(lead) = leads.get(next as usize) {
                (queue[queued], next) = (lead.member, lead.next);
                queued += claim(&mut marks[lead.member as usize], true, label);
            }
        }
    }
}

/// Gives `label` to a member that has none yet, if it `is_linked`. Returns 1 if so, or else 0.
#[inline(always)]
fn claim(mark: &mut Mark, is_linked: bool, label: u32) -> usize {
    let is_new = is_linked & (mark.label == UNSEEN);
    mark.label = select_unpredictable(is_new, label, mark.label);
    usize::from(is_new)
}

#[cfg(test)]
mod tests {
    use ctmf_graph::internal::Slot;

    use super::*;
    use crate::waves::Mover;
    use crate::waves::direction::Push;

    /// A two-way road through the nodes 1 to 20, measured while both its ends lead to the terminal.
    /// Then the exits at `filled` fill, and so does the basin of node 1.
    fn labels_after(filled: &[usize], credit: isize, most_leads: usize) -> (Vec<u32>, Pusher) {
        let mut slots =
            vec![(Slot::new(1, false, true), 2, 0), (Slot::new(20, false, true), 41, 0)];
        for node in 1..=20 {
            let (before, after) = (if node == 1 { 0 } else { 2 * node - 1 }, (2 * node + 2) % 42);
            slots.push((Slot::new(node - 1, true, node > 1), before, 1));
            slots.push((Slot::new((node + 1) % 21, true, node < 20), after + node / 20, 1));
        }
        let first = (0..=21).map(|node| 2 * node).collect();
        let mut residual = Residual::<i32>::from_parts(first, slots, Vec::new());
        let (mut pusher, mut excess) = (Pusher::default(), [0; 21]);
        excess[0] = -9;
        pusher.levels.reset(residual.first());
        pusher.levels.confine(0..21);
        pusher.begin(&residual, false);
        pusher.measure::<_, Push>(&residual, &excess, true);
        filled.iter().for_each(|&slot| residual.push_slot(slot, 1));
        (pusher.credit, pusher.basin.most_leads) = (credit, most_leads);
        pusher.fill_basin::<_, Push>(&residual, &excess, 1);
        (pusher.levels.marks[1..21].iter().map(|mark| mark.label).collect(), pusher)
    }

    #[test]
    fn a_basin_rises_to_its_distances_from_the_exit_that_is_left() {
        let (labels, pusher) = labels_after(&[2], 1000, 1000);
        assert_eq!(labels, Vec::from_iter((1..=20).rev()));
        assert_eq!(pusher.levels.population, [1; 21]);
    }

    #[test]
    fn a_closed_basin_is_cut_off() {
        let (labels, pusher) = labels_after(&[2, 41], 1000, 1000);
        assert_eq!((labels, pusher.levels.cut_off.len()), (vec![OUTSIDE; 20], 20));
    }

    #[test]
    fn a_basin_that_is_too_dear_or_too_large_is_left_to_a_global_relabel() {
        for (credit, most_leads) in [(20, 1000), (1000, 5)] {
            let (labels, pusher) = labels_after(&[2], credit, most_leads);
            assert_eq!(labels, Vec::from_iter((1..=10).chain((1..=10).rev())));
            assert!(pusher.credit < 0);
        }
    }
}
