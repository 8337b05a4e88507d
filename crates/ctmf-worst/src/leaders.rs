//! The worst sets found so far.

use ctmf_graph::Amount;

use crate::classes::{Classes, Set};

/// Sorted sets, each with its harm and the number of ways to choose its members; the worst first.
#[derive(Clone)]
pub(crate) struct Leaders {
    pub(crate) sets: Vec<(Amount, Set, usize)>,
    wanted: usize,
}

impl Leaders {
    pub(crate) fn new(wanted: usize) -> Self {
        Self { sets: Vec::new(), wanted }
    }

    pub(crate) fn best(&self) -> Amount {
        self.sets.first().map(|first| first.0.clone()).unwrap_or_default()
    }

    /// The harm that a set must pass to be listed.
    pub(crate) fn bar(&self) -> &Amount {
        const ZERO: &Amount = &Amount::ZERO;
        let is_full = self.sets.iter().map(|own| own.2).sum::<usize>() >= self.wanted;
        self.sets.last().filter(|_| is_full).map_or(ZERO, |last| &last.0)
    }

    /// Of equally bad sets, those that came first stay.
    pub(crate) fn add(&mut self, harm: Amount, mut set: Set, classes: &Classes) {
        set.sort_unstable();
        if harm <= *self.bar() || self.sets.iter().any(|own| own.1 == set) {
            return;
        }
        let (place, ways) = (
            self.sets.partition_point(|own| own.0 >= harm),
            classes.choices(&set, self.wanted).len(),
        );
        self.sets.insert(place, (harm, set, ways));
        let mut listed = 0;
        self.sets.retain(|own| {
            listed += own.2;
            listed - own.2 < self.wanted
        });
    }
}
