//! The values that are in force: the base's, apart from those that were set.

use std::collections::HashMap;
use std::sync::Arc;

use ctmf_graph::Amount;
use ctmf_graph::internal::{CommodityData, Model, Target};
use foldhash::fast::RandomState;

#[derive(Clone)]
pub(super) struct Changes {
    pub(super) base: Arc<Model>,
    /// Each value that was set, and whether it is pending.
    values: HashMap<Target, (Amount, bool), RandomState>,
    /// The keys of `values`.
    targets: Vec<Target>,
    /// What the flow has yet to take in.
    pub(super) pending: Vec<Target>,
    /// The commodities as they are now; empty until one is changed.
    commodities: Vec<CommodityData>,
}

impl Changes {
    pub(super) fn new(base: Arc<Model>) -> Self {
        Self {
            base,
            values: HashMap::default(),
            targets: Vec::new(),
            pending: Vec::new(),
            commodities: Vec::new(),
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.targets.is_empty()
    }

    /// Sets a valid value, and says whether it is a new one.
    #[inline]
    pub(super) fn set(&mut self, target: Target, value: Amount) -> bool {
        let entry = self.values.entry(target);
        if let std::collections::hash_map::Entry::Occupied(own) = &entry
            && own.get().0.unit() == value.unit()
            && own.get().0 == value
        {
            return false;
        }
        let (own, is_pending) = entry.or_insert_with(|| {
            self.targets.push(target);
            (Amount::ZERO, false)
        });
        if !std::mem::replace(is_pending, true) {
            self.pending.push(target);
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
        self.values.get(&target).map(|(value, _)| value)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Target, &Amount)> {
        self.targets.iter().map(|target| (*target, &self.values[target].0))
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
        for target in self.pending.drain(..) {
            self.values.entry(target).and_modify(|entry| entry.1 = false);
        }
    }

    /// Notes that the flow is that of the base.
    pub(super) fn unsettle(&mut self) {
        self.pending.clone_from(&self.targets);
        self.values.values_mut().for_each(|entry| entry.1 = true);
    }

    pub(super) fn clear(&mut self) {
        self.pending.clear();
        for target in self.targets.drain(..) {
            self.values.remove(&target);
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
