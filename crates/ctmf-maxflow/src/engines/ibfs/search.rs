//! Growing the two forests, and moving excess through them.

use ctmf_graph::internal::prefetch;
use ctmf_graph::{Residual, Word};

use super::forest::{FREE, Forest, ROOT, VISIT_COST};
use crate::waves::{Direction, LOOKAHEAD, Levels, Mark, OUTSIDE};

/// The source forest's first label, above any of the sink forest's.
const SOURCE_BASE: u32 = 1 << 30;

#[derive(Default)]
pub(crate) struct Search {
    source: Forest,
    sink: Forest,
    /// Every node that has been in the source forest, and how many of them have excess.
    entered: Vec<u32>,
    roots: usize,
    /// The nodes of the sink forest that have excess, and its roots that have no deficit left.
    waiting: Vec<u32>,
    /// The work of both forests at which the next draining is due.
    due: usize,
    scanning: Vec<u32>,
    /// While draining: the level at hand, the one above, and the nodes whose excess stays behind.
    level: Vec<u32>,
    above: Vec<u32>,
    stuck: Vec<u32>,
}

impl Search {
    /// Starts both forests from their roots within the part.
    pub(crate) fn plant<W: Word>(&mut self, levels: &mut Levels, excess: &[W]) {
        self.source.clear(SOURCE_BASE);
        self.sink.clear(0);
        self.entered.clear();
        self.waiting.clear();
        (self.roots, self.source.work, self.sink.work, self.due) = (0, 0, 0, 0);
        let Levels { marks, members, .. } = levels;
        self.sink.work += members.len() / VISIT_COST;
        for &node in members.iter() {
            let (mark, excess) = (&mut marks[node as usize], excess[node as usize]);
            if mark.label != OUTSIDE {
                *mark = Mark { label: if excess < W::ZERO { 0 } else { FREE }, current: ROOT };
                if excess < W::ZERO {
                    self.sink.frontier.push(node);
                } else if excess > W::ZERO {
                    self.activate(marks, node);
                }
            }
        }
    }

    /// Roughly the slots scanned since the forests were planted.
    pub(crate) fn work(&self) -> usize {
        self.source.work + self.sink.work
    }

    /// Notes that `node`, which is not in the source forest, has excess.
    #[inline]
    pub(crate) fn activate(&mut self, marks: &mut [Mark], node: u32) {
        let mark = &mut marks[node as usize];
        if mark.label == FREE {
            *mark = Mark { label: self.source.deepest, current: ROOT };
            self.source.frontier.push(node);
            self.entered.push(node);
            self.roots += 1;
        } else if self.sink.holds(mark.label) {
            self.waiting.push(node);
        }
    }

    /// Moves flow until no excess reaches a deficit. What is left is cut off, with all it reaches.
    /// Gives up, and returns `false`, sooner than let [`Search::work`] pass `limit` by much.
    pub(crate) fn settle<W: Word, D: Direction>(
        &mut self,
        levels: &mut Levels,
        residual: &mut Residual<W>,
        excess: &mut [W],
        limit: usize,
    ) -> bool {
        let cost = VISIT_COST + residual.slots().len() / residual.node_count();
        loop {
            let marks = &mut levels.marks[..];
            // Excess that waits travels with what comes after it.
            let is_due = self.work() >= self.due;
            if !self.waiting.is_empty() && (is_due || self.source.frontier.is_empty()) {
                self.drain::<W, D>(marks, residual, excess);
            }
            if self.roots == 0 {
                return true;
            }
            let [source, sink] =
                [&self.source, &self.sink].map(|forest| forest.work + cost * forest.frontier.len());
            if self.source.frontier.is_empty() {
                self.end_source(marks, OUTSIDE, |node| levels.cut_off.push(node));
            } else if self.work() + cost * self.source.frontier.len().min(self.sink.frontier.len())
                > limit
            {
                return false;
            } else if sink < source && !self.sink.frontier.is_empty() {
                self.grow_sink::<W, D>(marks, residual, excess);
            } else {
                self.grow_source::<W, D>(marks, residual, excess);
            }
        }
    }

    /// Takes every node out of the source forest, and gives it `label`.
    fn end_source(&mut self, marks: &mut [Mark], label: u32, mut each: impl FnMut(u32)) {
        for node in self.entered.drain(..) {
            if self.source.holds(marks[node as usize].label) {
                marks[node as usize].label = label;
                each(node);
            }
        }
        self.source.clear(SOURCE_BASE);
        self.roots = 0;
    }

    fn grow_source<W: Word, D: Direction>(
        &mut self,
        marks: &mut [Mark],
        residual: &mut Residual<W>,
        excess: &mut [W],
    ) {
        let (level, scanning) =
            (self.source.deepest, start_level(&mut self.source, &mut self.scanning));
        'nodes: for (position, &node) in scanning.iter().enumerate() {
            fetch_ahead(marks, residual, &scanning[position..]);
            if marks[node as usize].label != level {
                continue;
            }
            self.source.work += VISIT_COST + residual.span(node as usize).len();
            for index in residual.span(node as usize) {
                while D::leads_out(&residual.slots()[index]) {
                    let slot = residual.slots()[index];
                    let mark = &mut marks[slot.head() as usize];
                    if mark.label == FREE {
                        *mark =
                            Mark { label: level + 1, current: residual.opposite_of(index) as u32 };
                        self.source.frontier.push(slot.head());
                        self.entered.push(slot.head());
                    }
                    if mark.label >= SOURCE_BASE {
                        break;
                    }
                    self.cross::<W, D>(marks, residual, excess, node as usize, index);
                    if self.roots == 0 {
                        break 'nodes;
                    } else if marks[node as usize].label != level {
                        continue 'nodes;
                    }
                }
            }
        }
        self.scanning = scanning;
    }

    fn grow_sink<W: Word, D: Direction>(
        &mut self,
        marks: &mut [Mark],
        residual: &mut Residual<W>,
        excess: &mut [W],
    ) {
        let (level, scanning) =
            (self.sink.deepest, start_level(&mut self.sink, &mut self.scanning));
        for (position, &node) in scanning.iter().enumerate() {
            fetch_ahead(marks, residual, &scanning[position..]);
            if marks[node as usize].label != level {
                continue;
            }
            self.sink.work += VISIT_COST + residual.span(node as usize).len();
            for index in residual.span(node as usize) {
                while D::leads_in(&residual.slots()[index]) {
                    let slot = residual.slots()[index];
                    let (tail, mark) = (slot.head() as usize, &mut marks[slot.head() as usize]);
                    if mark.label == FREE {
                        *mark =
                            Mark { label: level + 1, current: residual.opposite_of(index) as u32 };
                        self.sink.frontier.push(slot.head());
                    }
                    if !self.source.holds(mark.label) {
                        break;
                    }
                    self.cross::<W, D>(marks, residual, excess, tail, residual.opposite_of(index));
                }
            }
        }
        self.scanning = scanning;
    }

    /// Moves excess from the root of `node` across `bridge`, its slot into the sink forest.
    fn cross<W: Word, D: Direction>(
        &mut self,
        marks: &mut [Mark],
        residual: &mut Residual<W>,
        excess: &mut [W],
        node: usize,
        bridge: usize,
    ) {
        let spare = Residual::<W>::spare_at;
        let (mut root, mut amount) = (node, spare(residual, D::carrier(residual, bridge)));
        while marks[root].current != ROOT {
            let slot = marks[root].current as usize;
            amount = amount.min(spare(residual, D::Mirror::carrier(residual, slot)));
            root = residual.slots()[slot].head() as usize;
        }
        amount = amount.min(excess[root]);

        let mut child = node;
        while child != root {
            let slot = marks[child].current as usize;
            residual.push_slot(D::Mirror::carrier(residual, slot), amount);
            if !D::leads_in(&residual.slots()[slot]) {
                self.source.orphans.push(child as u32);
            }
            child = residual.slots()[slot].head() as usize;
            self.source.work += 2;
        }
        residual.push_slot(D::carrier(residual, bridge), amount);
        receive(excess, residual.slots()[bridge].head(), amount, &mut self.waiting);
        excess[root] -= amount;
        if excess[root] == W::ZERO {
            self.roots -= 1;
            self.source.orphans.push(root as u32);
        }
        if self.roots == 0 {
            self.end_source(marks, FREE, |_| ());
        } else if !self.source.orphans.is_empty() {
            // Those nearest the root first, so that fewer are hung below a node that then moves.
            self.source.orphans.reverse();
            self.source.repair::<W, D::Mirror>(marks, residual);
        }
    }

    /// Moves the excess within the sink forest to its roots. What cannot get there leaves the
    /// forest, and is a root of the other.
    fn drain<W: Word, D: Direction>(
        &mut self,
        marks: &mut [Mark],
        residual: &mut Residual<W>,
        excess: &mut [W],
    ) {
        let mut moves = 0;
        while !self.waiting.is_empty() {
            self.waiting.sort_unstable_by_key(|&node| marks[node as usize].label);
            while let Some(&node) = self.above.last().or(self.waiting.last()) {
                let label = marks[node as usize].label;
                let mut level = std::mem::replace(&mut self.above, std::mem::take(&mut self.level));
                while let Some(node) =
                    self.waiting.pop_if(|node| marks[*node as usize].label == label)
                {
                    level.push(node);
                }
                moves += level.len();
                for (position, &node) in level.iter().enumerate() {
                    if let Some(&coming) = level.get(position + LOOKAHEAD) {
                        residual.prefetch_spare(marks[coming as usize].current as usize);
                    }
                    self.hand_up::<W, D>(marks, residual, excess, node as usize);
                }
                level.clear();
                self.level = level;
            }
            self.sink.orphans.reverse();
            self.sink.repair::<W, D>(marks, residual);
            while let Some(node) = self.stuck.pop() {
                self.activate(marks, node);
            }
        }
        self.due = self.work() + moves * VISIT_COST;
    }

    /// Gives the excess of `node` to its parents. It is an orphan if it is left without one.
    #[inline]
    fn hand_up<W: Word, D: Direction>(
        &mut self,
        marks: &mut [Mark],
        residual: &mut Residual<W>,
        excess: &mut [W],
        node: usize,
    ) {
        while marks[node].current != ROOT {
            let slot = marks[node].current as usize;
            let carrier = D::carrier(residual, slot);
            let amount = excess[node].min(residual.spare_at(carrier));
            if amount > W::ZERO {
                residual.push_slot(carrier, amount);
                excess[node] -= amount;
                receive(excess, residual.slots()[slot].head(), amount, &mut self.above);
            }
            if residual.spare_at(carrier) > W::ZERO {
                return;
            } else if !self.sink.rehang::<W, D>(marks, residual, node) {
                break;
            }
        }
        self.sink.orphans.push(node as u32);
        if excess[node] > W::ZERO {
            self.stuck.push(node as u32);
        }
    }
}

/// Opens a new level, and returns the nodes to scan for it, in exchange for `spare`.
fn start_level(forest: &mut Forest, spare: &mut Vec<u32>) -> Vec<u32> {
    forest.deepest += 1;
    spare.clear();
    std::mem::replace(&mut forest.frontier, std::mem::take(spare))
}

#[inline(always)]
fn fetch_ahead<W: Word>(marks: &[Mark], residual: &Residual<W>, nodes: &[u32]) {
    if let Some(&coming) = nodes.get(2 * LOOKAHEAD) {
        prefetch(residual.first(), coming as usize);
        prefetch(marks, coming as usize);
    }
    if let Some(&coming) = nodes.get(LOOKAHEAD) {
        residual.prefetch_slots(coming);
        residual.prefetch_spare(residual.first()[coming as usize] as usize);
    }
}

/// Adds excess to a node of the sink forest, and lists it if it newly has something to hand on.
#[inline(always)]
fn receive<W: Word>(excess: &mut [W], node: u32, amount: W, waiting: &mut Vec<u32>) {
    let before = excess[node as usize];
    excess[node as usize] += amount;
    if before <= W::ZERO && before + amount >= W::ZERO {
        waiting.push(node);
    }
}
