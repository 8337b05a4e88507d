//! All periods of a sample as one problem, with stores as arcs from each period to the next.
//!
//! Such an arc carries what the store holds beyond its initial content, and runs backward where it
//! holds less. So no content can be lost, as it would be if it were a source that went unused.

use ctmf_graph::{Amount, Commodity, NetworkBuilder, Problem, Scenario, Terminal};
use ctmf_maxflow::Engine;
use ctmf_solve::Goal;

use super::Simulation;
use super::failures::{History, Loss, WINDOW, span};
use super::model::{Model, Stores, with_costs};
use super::record::{Record, Run};
use crate::TimeError;
use crate::error::ensure;
use crate::timeline::store_name;

/// The most nodes, arcs, commodities and sources of all periods together: a few gigabytes.
const MOST_ITEMS: usize = 20_000_000;

pub(super) fn check(model: &Model) -> Result<(), TimeError> {
    let (base, course) = (model.base(), &model.timeline.course);
    for store in &course.stores {
        let name = store_name(base, store);
        ensure!(
            store.own.efficiencies == [Amount::ONE; 2],
            "foresight needs stores without losses, and store {name} has an efficiency below 1"
        );
    }
    let network = base.network();
    let each = network.nodes().count()
        + network.arcs().len()
        + base.commodity_count()
        + base.terminal_count()
        + 3 * course.stores.len();
    if each.saturating_mul(course.periods) > MOST_ITEMS {
        return Err(TimeError::TooLarge(format!(
            "foresight takes at most {MOST_ITEMS} nodes, arcs, commodities and sources over all periods; with {each} in each, that is {} periods, not {}",
            MOST_ITEMS / each,
            course.periods
        )));
    }
    Ok(())
}

/// The expansion so far. Its amounts are rates times the step.
struct Expansion {
    network: NetworkBuilder,
    zones: Vec<bool>,
    reverses: Vec<Option<Amount>>,
    /// The problem's arc that each arc stands for, if any.
    origins: Vec<Option<usize>>,
    limits: Vec<(usize, Amount)>,
    sources: Vec<Terminal>,
    /// Each store's node in the latest period, and period by period the arcs that leave those.
    stores: Vec<usize>,
    kept: Vec<usize>,
}

impl Expansion {
    fn add_arc(
        &mut self,
        [from, to]: [usize; 2],
        capacity: Amount,
        two_way: bool,
        reverse: Option<Amount>,
    ) -> Result<usize, TimeError> {
        self.reverses.push(reverse);
        self.origins.push(None);
        let add = if two_way { NetworkBuilder::add_two_way_arc } else { NetworkBuilder::add_arc };
        Ok(add(&mut self.network, from, to, capacity)?)
    }

    /// Adds a period whose nodes are numbered from `offset`.
    fn add_period(
        &mut self,
        model: &Model,
        problem: &Problem,
        offset: usize,
        is_down: &[bool],
    ) -> Result<(), TimeError> {
        let course = &model.timeline.course;
        let over_step = |rate: Amount| &rate * &course.step;
        problem
            .network()
            .node_refs()
            .for_each(|node| self.zones[offset + node.id()] = node.is_zone());
        for arc in problem.network().arc_refs() {
            let ends = [arc.from(), arc.to()].map(|end| offset + end.id());
            let own = self.add_arc(
                ends,
                over_step(arc.capacity()),
                arc.is_two_way(),
                arc.reverse_capacity().map(over_step),
            )?;
            self.origins[own] = Some(arc.id());
        }
        self.limits.extend(
            problem.node_capacities().map(|(node, limit)| (offset + node, over_step(limit))),
        );
        self.sources.extend(problem.terminals().map(|own| {
            Terminal::new(offset + own.node().id()).capacity(over_step(own.capacity()))
        }));
        for (index, store) in course.stores.iter().enumerate() {
            let (now, next) = (self.stores[index], self.network.add_node());
            if !is_down[index] {
                let [charge, discharge] =
                    [&store.own.charge, &store.own.discharge].map(|rate| rate * &course.step);
                self.add_arc([offset + store.node, now], charge, false, Some(discharge))?;
            }
            let (capacity, initial) = (&store.own.capacity, &store.own.initial);
            let kept =
                self.add_arc([now, next], capacity - initial, false, Some(initial.clone()))?;
            self.kept.push(kept);
            self.stores[index] = next;
        }
        Ok(())
    }
}

pub(super) fn run<G: Engine>(
    simulation: &Simulation<G>,
    number: u64,
    record: &mut Record,
) -> Result<(), TimeError> {
    let model = &*simulation.model;
    let (base, course) = (model.base(), &model.timeline.course);
    let (periods, width) =
        (course.periods, base.network().nodes().last().map_or(0, |last| last + 1));
    let mut network = NetworkBuilder::new(periods * width);
    let stores: Vec<usize> = course.stores.iter().map(|_| network.add_node()).collect();
    let (reverses, origins, limits, sources, kept) = Default::default();
    let mut expansion = Expansion {
        network,
        zones: vec![false; periods * width],
        reverses,
        origins,
        limits,
        sources,
        stores,
        kept,
    };

    let risks =
        model.risks.as_deref().ok().filter(|_| simulation.seed.is_some()).unwrap_or_default();
    let mut history = History::new(risks, simulation.seed.unwrap_or(0), number);
    for period in 0..periods {
        if simulation.control.is_cancelled() {
            return Err(TimeError::Cancelled);
        }
        if period % WINDOW == 0 {
            history.advance(risks, period, WINDOW.min(periods - period));
        }
        let (mut is_down, mut store_is_down) =
            (vec![false; model.slots.len()], vec![false; course.stores.len()]);
        for (loss, _) in history.down.iter().filter(|own| own.1 & span(period % WINDOW, 1) != 0) {
            match *loss {
                Loss::Slots(slot, reverse) => {
                    reverse.into_iter().chain([slot]).for_each(|slot| is_down[slot] = true)
                }
                Loss::Store(store) => store_is_down[store] = true,
            }
        }
        let scenario =
            model.slots.iter().zip(is_down).fold(Scenario::new(""), |scenario, (slot, is_down)| {
                slot.quantity
                    .set(scenario, if is_down { &Amount::ZERO } else { slot.values.at(period) })
            });
        expansion.add_period(model, &scenario.apply(base)?, period * width, &store_is_down)?;
    }

    let Expansion { network, zones, reverses, origins, limits, sources, stores, kept } = expansion;
    let network = network
        .build()?
        .with_zones(|node| zones.get(node) == Some(&true))
        .with_reverse_capacities(|arc| reverses[arc].as_ref())?;
    let real = base.commodities().flat_map(|own| {
        (0..periods).map(move |period| {
            let amount = model.requirements[own.index()].at(period) * &course.step;
            Commodity::new(period * width + own.node().id())
                .priority(model.priorities[own.index()])
                .requirement(amount)
        })
    });
    // After the last period, each store is a source of what it may end below its initial content,
    // and a commodity that asks to fill. Where filling costs, that source can stand in for it.
    let counts_costs = simulation.solver.counts_costs();
    let drawn = stores.iter().zip(&course.stores).map(|(&node, store)| {
        let most = if counts_costs { &Amount::UNLIMITED } else { &store.own.initial };
        Terminal::new(node).capacity(most)
    });
    let last = model.priorities.iter().max().map_or(1, |last| last + 1);
    let leftovers = stores
        .iter()
        .zip(&course.stores)
        .map(|(&node, store)| Commodity::new(node).priority(last).requirement(&store.own.capacity));
    let mut builder = Problem::builder(network).commodities(real.chain(leftovers));
    builder = drawn.chain(sources).fold(builder, |builder, own| {
        if base.has_sources() { builder.source(own) } else { builder.terminal(own) }
    });
    builder = limits
        .into_iter()
        .fold(builder, |builder, (node, limit)| builder.node_capacity(node, limit));
    let mut problem = builder.build()?;
    if counts_costs {
        problem = with_costs(
            problem,
            base,
            Stores::WithTheFirst,
            |arc| origins[arc],
            |source| Some(source.checked_sub(stores.len())? % base.terminal_count()),
        )?;
    }
    let solution = simulation.solver.solve(&problem, Goal::Shortfall)?;

    let mut run = Run::default();
    run.cost += &solution.cost().unwrap_or_default();
    for period in 0..periods {
        let shortfalls = (0..base.commodity_count())
            .filter_map(|own| Some((own, solution.shortfall(own * periods + period)?)));
        record.add_period(model, &mut run, period, shortfalls.filter(|own| !own.1.is_zero()));
        for (index, store) in course.stores.iter().enumerate() {
            let gained = solution.arc_flow(kept[period * stores.len() + index]).unwrap_or_default();
            record.add_content(model, index, period, &(&store.own.initial + &gained));
        }
    }
    record.add_run(run);
    Ok(())
}
