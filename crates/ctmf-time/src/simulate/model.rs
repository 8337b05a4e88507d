//! The problem of one period, with each store as a supply and two commodities.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

use ctmf_graph::{Amount, Commodity, NetworkBuilder, Problem, Terminal};

use super::blocks::Blocks;
use super::failures::Risk;
use super::gauge::Gauge;
use crate::timeline::Values;
use crate::{Quantity, TimeError, Timeline};

/// A quantity that has a profile or can fail.
pub(super) struct Slot {
    pub(super) quantity: Quantity,
    pub(super) values: Values,
}

pub(super) struct Model {
    pub(super) timeline: Timeline,
    pub(super) slots: Vec<Slot>,
    /// A fault in them counts only where they do: in samples.
    pub(super) risks: Result<Vec<Risk>, TimeError>,
    pub(super) gauges: Vec<Gauge>,
    /// The stores of each rank, and the first of the priorities that their keeps and fills share.
    pub(super) ranks: Vec<(Vec<usize>, usize)>,
    /// Each real commodity's priority, and its requirements.
    pub(super) priorities: Vec<usize>,
    pub(super) requirements: Vec<Values>,
    /// After the real ones, its sources are the stores, and its commodities each keep and fill.
    pub(super) problem: Problem,
    blocks: OnceLock<Blocks>,
}

impl Model {
    pub(super) fn new(timeline: Timeline) -> Result<Self, TimeError> {
        let (base, course) = (timeline.problem(), &timeline.course);
        course.check(base)?;
        let mut profiles = course.profiles(base);
        let requirements: Vec<Values> = base
            .commodities()
            .map(|own| {
                profiles
                    .get(&Quantity::Requirement(own.index()))
                    .cloned()
                    .unwrap_or_else(|| vec![own.requirement()].into())
            })
            .collect();
        for (commodity, values) in requirements.iter().enumerate() {
            if values.0.iter().any(Amount::is_unlimited) {
                let name = base.commodity_name(commodity);
                let text = format!(
                    "commodity {name} has no requirement; a simulation needs one for each, in every period"
                );
                return Err(TimeError::MissingRequirement { commodity, text });
            }
        }

        let risks = course.risks(base);
        let limits: BTreeMap<_, _> = base.node_capacities().collect();
        for &(item, _) in risks.iter().flatten() {
            let arc = |arc| base.network().arc(arc).expect("only the problem's arcs can fail");
            let value = match item {
                Quantity::Terminal(terminal) => base.terminal(terminal).capacity(),
                Quantity::Node(node) => limits.get(&node).cloned().unwrap_or(Amount::UNLIMITED),
                Quantity::Arc(own) => arc(own).capacity(),
                _ => continue,
            };
            profiles.entry(item).or_insert_with(|| vec![value].into());
            if let Quantity::Arc(own) = item
                && let Some(reverse) = arc(own).reverse_capacity()
            {
                profiles.entry(Quantity::Reverse(own)).or_insert_with(|| vec![reverse].into());
            }
        }
        let slots: Vec<Slot> =
            profiles.into_iter().map(|(quantity, values)| Slot { quantity, values }).collect();
        let risks = risks.and_then(|risks| Risk::all(&timeline, &risks, &slots));

        let (priorities, ranks) = ranking(&timeline);
        let limited = slots.iter().filter_map(|slot| {
            if let Quantity::Node(node) = slot.quantity { Some(node) } else { None }
        });
        let problem = with_stores(
            &timeline,
            &priorities,
            &ranks,
            &limited.chain(limits.into_keys()).collect(),
        )?;
        let gauges =
            course.stores.iter().map(|store| Gauge::new(&store.own, &course.step)).collect();
        Ok(Self {
            slots,
            risks,
            gauges,
            ranks,
            priorities,
            requirements,
            problem,
            blocks: OnceLock::new(),
            timeline,
        })
    }

    pub(super) fn base(&self) -> &Problem {
        self.timeline.problem()
    }

    pub(super) fn blocks(&self) -> &Blocks {
        self.blocks.get_or_init(|| Blocks::new(self))
    }
}

/// The priority of each real commodity, and the stores by rank.
fn ranking(timeline: &Timeline) -> (Vec<usize>, Vec<(Vec<usize>, usize)>) {
    let (base, stores) = (timeline.problem(), &timeline.course.stores);
    let key = |weight: &Amount| {
        if base.has_priorities() { weight.clone() } else { &Amount::ZERO - weight }
    };
    let mut tiers = BTreeMap::<Amount, (Vec<usize>, Vec<usize>)>::new();
    base.commodities()
        .for_each(|own| tiers.entry(key(&own.weight())).or_default().0.push(own.index()));
    for (index, store) in stores.iter().enumerate() {
        tiers
            .entry(store.own.weight.as_ref().map_or(Amount::UNLIMITED, key))
            .or_default()
            .1
            .push(index);
    }
    let (mut priorities, mut ranks, mut next) = (vec![0; base.commodity_count()], Vec::new(), 1);
    for (commodities, stores) in tiers.into_values() {
        commodities.into_iter().for_each(|commodity| priorities[commodity] = next);
        let first = next + 1;
        next = first + 2 * stores.len();
        ranks.extend((!stores.is_empty()).then_some((stores, first)));
    }
    (priorities, ranks)
}

fn with_stores(
    timeline: &Timeline,
    priorities: &[usize],
    ranks: &[(Vec<usize>, usize)],
    limited: &BTreeSet<usize>,
) -> Result<Problem, TimeError> {
    let (base, stores) = (timeline.problem(), &timeline.course.stores);
    if stores.is_empty() {
        return Ok(base.clone());
    }
    let old = base.network();
    let mut builder = NetworkBuilder::new(old.nodes().last().map_or(0, |last| last + 1));
    for arc in old.arc_refs() {
        let add = if arc.is_two_way() {
            NetworkBuilder::add_two_way_arc
        } else {
            NetworkBuilder::add_arc
        };
        add(&mut builder, arc.from().id(), arc.to().id(), arc.capacity())?;
    }
    // What a store keeps must not count against its node's capacity, so there it stands aside.
    let mut sites = Vec::new();
    for store in stores {
        let mut site = store.node;
        if limited.contains(&site) {
            site = builder.add_node();
            builder.add_two_way_arc(store.node, site, Amount::UNLIMITED)?;
        }
        sites.push(site);
    }
    let network = builder
        .build()?
        .with_node_names(|node| old.node_name(node).unwrap_or_default())
        .with_zones(|node| old.node(node).is_some_and(|node| node.is_zone()))
        .with_reverse_capacities(|arc| old.arc(arc)?.reverse_capacity())?;

    let mut places = vec![[0; 2]; stores.len()];
    for (members, first) in ranks {
        for (place, &store) in members.iter().enumerate() {
            places[store] = [first + place, first + members.len() + place];
        }
    }
    let real = base.commodities().map(|own| {
        Commodity::new(own.node().id())
            .name(own.name())
            .priority(priorities[own.index()])
            .requirement(own.requirement())
    });
    let asks = sites.iter().zip(places).flat_map(|(&site, places)| {
        places.map(|place| Commodity::new(site).priority(place).requirement(0))
    });
    let sources =
        base.terminals().map(|own| Terminal::new(own.node().id()).capacity(own.capacity()));
    let sources = sources.chain(sites.iter().map(|&site| Terminal::new(site).capacity(0)));
    let builder = sources
        .fold(Problem::builder(network).commodities(real.chain(asks)), |builder, source| {
            builder.source(source)
        });
    let problem = base
        .node_capacities()
        .fold(builder, |builder, (node, limit)| builder.node_capacity(node, limit))
        .build()?;
    let (arcs, sources) = (old.arcs().len(), base.terminal_count());
    with_costs(
        problem,
        base,
        Stores::First,
        |arc| (arc < arcs).then_some(arc),
        |source| (source < sources).then_some(source),
    )
}

/// Where stores come in the sources' order of use.
#[derive(Clone, Copy)]
pub(super) enum Stores {
    /// So that no source is paid for what a store keeps.
    First,
    /// So that cost decides between them.
    WithTheFirst,
}

/// `problem`, whose arcs and terminals cost what those of `base` do that they stand for. The other
/// sources are stores.
pub(super) fn with_costs(
    problem: Problem,
    base: &Problem,
    stores: Stores,
    arc: impl Fn(usize) -> Option<usize>,
    terminal: impl Fn(usize) -> Option<usize>,
) -> Result<Problem, TimeError> {
    let otherwise = if base.terminal_cost(0).is_some() { Amount::ZERO } else { Amount::ONE };
    let problem = problem.with_arc_costs(|own| {
        arc(own).map_or(Amount::ZERO, |arc| base.arc_cost(arc).unwrap_or(otherwise.clone()))
    })?;
    if base.terminal_cost(0).is_none() && base.terminal_priority(0).is_none() {
        return Ok(problem);
    }
    let rank = |own| &base.terminal_priority(own).unwrap_or_default() + &Amount::ONE;
    let of_stores = match stores {
        Stores::First => Amount::ZERO,
        Stores::WithTheFirst => (0..base.terminal_count()).map(rank).min().unwrap_or_default(),
    };
    let priority = |own| terminal(own).map_or_else(|| of_stores.clone(), rank);
    let problem = problem.with_terminal_costs(|own| {
        terminal(own).and_then(|own| base.terminal_cost(own)).unwrap_or_default()
    })?;
    Ok(problem.with_terminal_priorities(priority)?)
}
