//! The values that are in force: the base's, apart from those that were set.

use std::collections::HashMap;
use std::sync::Arc;

use ctmf_graph::Amount;
use ctmf_graph::internal::{CommodityData, Model, Target};
use foldhash::fast::RandomState;

#[derive(Clone)]
pub(super) struct Changes {
    pub(super) base: Arc<Model>,
    /// Each value that was set, and whether it is pending; and the place of each among them.
    values: Vec<(Target, Amount, bool)>,
    places: HashMap<Target, usize, RandomState>,
    /// The places of what the flow has yet to take in.
    pending: Vec<usize>,
    /// The commodities as they are now; empty until one is changed.
    commodities: Vec<CommodityData>,
}

impl Changes {
    pub(super) fn new(base: Arc<Model>) -> Self {
        Self {
            base,
            values: Vec::new(),
            places: HashMap::default(),
            pending: Vec::new(),
            commodities: Vec::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Sets a valid value, and says whether it is a new one.
    #[inline]
    pub(super) fn set(&mut self, target: Target, value: Amount) -> bool {
        let place = *self.places.entry(target).or_insert(self.values.len());
        match self.values.get(place) {
            Some((_, own, _)) if own.unit() == value.unit() && *own == value => return false,
            Some(_) => {}
            None => self.values.push((target, Amount::ZERO, false)),
        }
        let (_, own, is_pending) = &mut self.values[place];
        if !std::mem::replace(is_pending, true) {
            self.pending.push(place);
        }
        if let Target::Requirement(index) | Target::Weight(index) = target {
            if self.commodities.is_empty() {
                self.commodities.clone_from(&self.base.commodities);
            }
            let commodity = &mut self.commodities[index];
            let is_weight = matches!(target, Target::Weight(_));
            *(if is_weight { &mut commodity.value } else { &mut commodity.requirement }) =
                value.clone();
        }
        *own = value;
        true
    }

    /// The value that was set for `target`, if one was.
    #[inline]
    pub(super) fn get(&self, target: Target) -> Option<&Amount> {
        self.places.get(&target).map(|&place| &self.values[place].1)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Target, &Amount)> {
        self.values.iter().map(|own| (own.0, &own.1))
    }

    /// What the flow has yet to take in.
    #[inline]
    pub(super) fn pending(&self) -> impl ExactSizeIterator<Item = (Target, &Amount)> {
        self.pending.iter().map(|&place| (self.values[place].0, &self.values[place].1))
    }

    #[inline]
    pub(super) fn commodities(&self) -> &[CommodityData] {
        if self.commodities.is_empty() { &self.base.commodities } else { &self.commodities }
    }

    /// An arc's capacity along it and against it.
    pub(super) fn arc_capacities(&self, arc: usize) -> [Amount; 2] {
        let (graph, set) = (&self.base.graph, self.get(Target::Arc(arc)));
        let along = set.cloned().unwrap_or_else(|| graph.capacities.get(arc));
        let against = match (self.get(Target::Reverse(arc)), graph.reverse(arc)) {
            (Some(own), _) => own.clone(),
            (None, Some(own)) if !set.is_some_and(Amount::is_zero) => own,
            _ if graph.two_way[arc] => along.clone(),
            _ => Amount::ZERO,
        };
        [along, against]
    }

    /// Notes that the flow has taken in all that was pending.
    pub(super) fn settle(&mut self) {
        self.pending.drain(..).for_each(|place| self.values[place].2 = false);
    }

    /// Notes that the flow is that of the base.
    pub(super) fn unsettle(&mut self) {
        self.pending = (0..self.values.len()).collect();
        self.values.iter_mut().for_each(|own| own.2 = true);
    }

    pub(super) fn clear(&mut self) {
        self.pending.clear();
        for (target, ..) in self.values.drain(..) {
            self.places.remove(&target);
            if let Target::Requirement(index) | Target::Weight(index) = target {
                let (own, base) = (&mut self.commodities[index], &self.base.commodities[index]);
                (own.value, own.requirement) = (base.value.clone(), base.requirement.clone());
            }
        }
    }

    /// The problem with the changes made, which may not be a valid one.
    pub(super) fn model(&self) -> Model {
        let mut changes: Vec<_> =
            self.iter().map(|(target, value)| (target, value.clone())).collect();
        changes.sort_unstable_by_key(|change| change.0);
        self.base.changed(changes)
    }

    /// The unit that a solve from scratch would count in.
    pub(super) fn finest_unit(&self) -> i32 {
        let (base, stands) = (&self.base, |target| self.get(target).is_none());
        let terminals = base
            .terminals
            .iter()
            .enumerate()
            .map(|(index, own)| (Target::Terminal(index), &own.capacity));
        let nodes =
            base.node_limits.iter().map(|(node, limit)| (Target::Node(*node as usize), limit));
        let limits =
            terminals.chain(nodes).filter(|(target, _)| stands(*target)).chain(self.iter());
        let limits = limits
            .filter(|(target, _)| !matches!(target, Target::Weight(_)))
            .map(|(_, limit)| limit);
        let amounts =
            limits.chain(self.commodities().iter().map(|commodity| &commodity.requirement));
        Some(amounts.map(Amount::unit).fold(base.graph.unit(), i32::min))
            .filter(|&unit| unit != i32::MAX)
            .unwrap_or(0)
    }
}
