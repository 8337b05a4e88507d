//! One trip of a plan.

use std::fmt;
use std::sync::Arc;

use ctmf_graph::Amount;

use super::roads::Roads;

/// Some people of one commodity who travel together, and never wait on the way.
#[derive(Clone)]
pub struct Trip {
    pub(super) commodity: usize,
    pub(super) terminal: usize,
    pub(super) amount: Amount,
    pub(super) steps: [usize; 2],
    /// The legs would be most of a large plan's memory, so all trips share those of each road.
    pub(super) roads: Box<[u32]>,
    pub(super) courses: Arc<[Course]>,
}

impl Trip {
    /// The commodity's position.
    pub fn commodity(&self) -> usize {
        self.commodity
    }

    /// The position of the terminal that they go to, or of the source that they come from.
    pub fn terminal(&self) -> usize {
        self.terminal
    }

    /// How many they are.
    pub fn amount(&self) -> Amount {
        self.amount.clone()
    }

    /// The step at which they leave.
    pub fn departure(&self) -> usize {
        self.steps[0]
    }

    /// The step at which they arrive.
    pub fn arrival(&self) -> usize {
        self.steps[1]
    }

    /// Each arc's position, whether they take it from its second node to its first, and the step at
    /// which they enter it.
    pub fn legs(&self) -> impl Iterator<Item = (usize, bool, usize)> + '_ {
        let mut next = self.departure();
        self.roads.iter().flat_map(move |&road| {
            let Course { legs, steps } = &self.courses[road as usize];
            let start = next;
            next += steps;
            legs.iter().map(move |&(arc, is_against, after)| (arc, is_against, start + after))
        })
    }
}

impl PartialEq for Trip {
    fn eq(&self, other: &Self) -> bool {
        let outline = |own: &Self| (own.commodity, own.terminal, own.amount(), own.steps);
        outline(self) == outline(other) && self.legs().eq(other.legs())
    }
}

impl Eq for Trip {}

impl fmt::Debug for Trip {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Trip");
        fields.field("commodity", &self.commodity).field("terminal", &self.terminal);
        fields.field("amount", &self.amount).field("steps", &self.steps);
        fields.field("legs", &Vec::from_iter(self.legs())).finish()
    }
}

/// The legs of a trip that takes just one road at step 0, and the step at which it arrives.
pub(super) struct Course {
    legs: Box<[(usize, bool, usize)]>,
    steps: usize,
}

impl Course {
    pub(super) fn of_each(roads: &Roads<'_>) -> Arc<[Self]> {
        let course = |road| {
            let (mut legs, mut steps) = (Vec::new(), 0);
            for leg in roads.legs_of(road) {
                legs.extend(leg.arc.map(|(arc, is_against)| (arc, is_against, steps)));
                steps += leg.steps;
            }
            Self { legs: legs.into(), steps }
        };
        roads.roads.iter().map(course).collect()
    }
}
