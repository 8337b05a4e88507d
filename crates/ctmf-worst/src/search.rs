//! The options of a search, its rounds, and its result.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use ctmf_graph::{Amount, Id, Problem, Scenario};
use ctmf_maxflow::{AnyEngine, Engine};
use ctmf_solve::batch::Control;
use ctmf_solve::{Goal, Limit, Routes, Solution, SolveError, Solver, Ties};
use rayon::prelude::*;

use crate::bands::bands;
use crate::branch::{Fork, explore};
use crate::classes::Classes;
use crate::leaders::Leaders;
use crate::probe::{Field, Probe};

/// So many first failures are explored at once, each knowing only what earlier rounds found. That
/// is what makes the result the same on any number of threads.
const ROUND: usize = 16;
/// At each step of the first guess, so many of the most exposed items are tried.
const GREEDY_WIDTH: usize = 12;

type Watcher = Arc<dyn Fn(&Amount, &Amount) + Send + Sync>;

/// A search for the worst failures. The crate's first page has an example.
///
/// Its time can grow as the number of items to the power of the failures, though bounds mostly
/// leave few sets to try.
#[derive(Clone)]
#[must_use]
pub struct Search<N = usize, E = usize, G = AnyEngine> {
    solver: Solver<G>,
    problem: Problem<N, E>,
    goal: Goal,
    failures: usize,
    /// By index.
    items: Vec<Limit>,
    top: usize,
    time_limit: Option<Duration>,
    control: Control,
    watcher: Option<Watcher>,
}

impl<N: Id, E: Id, G: Engine> Search<N, E, G> {
    /// For the worst set of at most `failures` arcs.
    pub fn new(solver: &Solver<G>, problem: &Problem<N, E>, goal: Goal, failures: usize) -> Self {
        let items = (0..problem.network().arcs().len()).map(Limit::Arc).collect();
        Self {
            solver: solver.clone(),
            problem: problem.clone(),
            goal,
            failures,
            items,
            top: 1,
            time_limit: None,
            control: Control::new(),
            watcher: None,
        }
    }

    /// Lets just those arcs, nodes and terminals fail of which `can_fail` says so.
    pub fn among(self, mut can_fail: impl FnMut(Limit<N, E>) -> bool) -> Self {
        let network = self.problem.network();
        let arcs = network.arc_refs().map(|arc| (Limit::Arc(arc.id()), Limit::Arc(arc.index())));
        let nodes =
            network.node_refs().map(|node| (Limit::Node(node.id()), Limit::Node(node.index())));
        let terminals = (0..self.problem.terminal_count())
            .map(|own| (Limit::Terminal(own), Limit::Terminal(own)));
        let items = arcs
            .chain(nodes)
            .chain(terminals)
            .filter(|item| can_fail(item.0))
            .map(|item| item.1)
            .collect();
        Self { items, ..self }
    }

    /// Lists the worst `count` sets that have no idle member, in place of one.
    pub fn top(self, count: usize) -> Self {
        Self { top: count.max(1), ..self }
    }

    /// Stops after this time, with the best so far.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit: Some(time_limit), ..self }
    }

    /// Stops when `control` is cancelled, with the best so far.
    pub fn control(self, control: Control) -> Self {
        Self { control, ..self }
    }

    /// Calls `watcher` with the worst objective so far and the bound, as either changes.
    pub fn watch(self, watcher: impl Fn(&Amount, &Amount) + Send + Sync + 'static) -> Self {
        Self { watcher: Some(Arc::new(watcher)), ..self }
    }

    /// Searches on the current rayon pool. A proved result is the same on any number of threads.
    ///
    /// # Errors
    /// If the problem has no answer without failures.
    pub fn run(&self) -> Result<Worst<N, E>, SolveError> {
        let problem = self.problem.by_index();
        let deadline = self.time_limit.and_then(|limit| Instant::now().checked_add(limit));
        let base = self.solver.solve(&self.problem, self.goal)?;
        let counts_weights = self.goal != Goal::Feasible && !problem.has_priorities();
        let (problems, weights): (Vec<_>, _) = if counts_weights {
            bands(&problem, &Vec::from_iter(problem.commodities().map(|own| own.weight())))?
                .into_iter()
                .unzip()
        } else {
            (vec![problem.clone()], vec![vec![Amount::ONE; problem.commodity_count()]])
        };
        let field =
            Field { classes: Classes::new(&problem, &self.items), weights, base: base.objective() };
        let solver = self.solver.clone().ties(Ties::Order).routes(Routes::Any).threads(1);
        let (control, watcher, goal) = (&self.control, &self.watcher, self.goal);
        let objective = |harm: &Amount| {
            if goal == Goal::Maximize { &field.base - harm } else { &field.base + harm }
        };

        let shown = Mutex::new([Amount::ZERO, Amount::UNLIMITED]);
        let goes_on = |best: Amount, bound: &Amount| {
            if let Some(watcher) = watcher {
                let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
                if best > shown[0] || *bound < shown[1] {
                    *shown = [best.max(shown[0].clone()), bound.clone()];
                    let [best, bound] = shown.each_ref().map(objective);
                    watcher(&best, &bound);
                }
            }
            !control.is_cancelled() && deadline.is_none_or(|deadline| Instant::now() < deadline)
        };
        let mut hunt = Hunt {
            probe: Probe::new(
                &field,
                [&problem].into_iter().chain(&problems).map(|own| solver.live(own, goal)).collect(),
            ),
            failures: self.failures.min(self.items.len()),
            leaders: Leaders::new(self.top),
            goes_on: &goes_on,
        };
        let cut = smallest_cut(&solver, &problem, &field.classes);
        let (bound, is_proved) = hunt.run(cut)?;

        let (nodes, arcs) = (
            Vec::from_iter(self.problem.network().node_refs()),
            Vec::from_iter(self.problem.network().arcs()),
        );
        let own = |item| match item {
            Limit::Arc(arc) => Some(Limit::Arc(arcs[arc])),
            Limit::Node(node) => {
                Some(Limit::Node(nodes[nodes.partition_point(|own| own.index() < node)].id()))
            }
            Limit::Terminal(terminal) => Some(Limit::Terminal(terminal)),
            _ => None,
        };
        let sets =
            hunt.leaders.sets.iter().flat_map(|(harm, set, _)| {
                field.classes.choices(set, self.top).into_iter().map(|items| {
                    (Vec::from_iter(items.into_iter().filter_map(own)), objective(harm))
                })
            });
        let sets: Vec<_> = sets.take(self.top).collect();
        let failed = sets
            .first()
            .into_iter()
            .flat_map(|set| &set.0)
            .fold(Scenario::new("worst"), |scenario, &item| {
                with_capacity(scenario, item, Amount::ZERO)
            });
        let solution = self.solver.solve(&failed.apply(&self.problem)?, self.goal)?;
        Ok(Worst {
            is_proved: is_proved && !base.is_rounded(),
            bound: objective(&bound),
            sets,
            base,
            solution,
        })
    }
}

fn with_capacity<N: Id, E: Id>(
    scenario: Scenario<N, E>,
    item: Limit<N, E>,
    capacity: Amount,
) -> Scenario<N, E> {
    match item {
        Limit::Arc(arc) => scenario.arc_capacity(arc, capacity),
        Limit::Reverse(arc) => scenario.reverse_capacity(arc, capacity),
        Limit::Node(node) => scenario.node_capacity(node, capacity),
        Limit::Terminal(terminal) => scenario.terminal_capacity(terminal, capacity),
        _ => scenario,
    }
}

/// The fewest items whose loss cuts off all that can be: a minimum cut where each counts 1.
fn smallest_cut<G: Engine>(
    solver: &Solver<G>,
    problem: &Problem,
    classes: &Classes,
) -> Option<Vec<usize>> {
    let (network, limits) =
        (problem.network(), std::collections::BTreeMap::from_iter(problem.node_capacities()));
    let arcs = network.arc_refs().flat_map(|arc| {
        [
            (Limit::Arc(arc.id()), Some(arc.capacity())),
            (Limit::Reverse(arc.id()), arc.reverse_capacity()),
        ]
    });
    let nodes = network.nodes().map(|node| {
        (
            Limit::Node(node),
            limits.get(&node).cloned().or(classes.of(Limit::Node(node)).map(|_| Amount::ONE)),
        )
    });
    let terminals =
        problem.terminals().map(|own| (Limit::Terminal(own.index()), Some(own.capacity())));
    let open = arcs
        .chain(nodes)
        .chain(terminals)
        .filter(|own| own.1.as_ref().is_some_and(|capacity| !capacity.is_zero()));
    let scenario = open.fold(Scenario::new(""), |scenario, (item, _)| {
        with_capacity(
            scenario,
            item,
            if classes.of(item).is_some() { Amount::ONE } else { Amount::UNLIMITED },
        )
    });
    let plenty = classes.all.iter().map(|class| class.members.len()).sum::<usize>() + 1;
    let asking = problem.commodities().filter(|own| !own.requirement().is_zero());
    let scenario = asking.fold(scenario, |scenario, own| scenario.requirement(own.index(), plenty));
    let explanation = solver.solve(&scenario.apply(problem).ok()?, Goal::Feasible).ok()?.explain();
    Some(
        explanation
            .bottlenecks()
            .iter()
            .flat_map(|own| own.cut())
            .filter_map(|&item| classes.of(item))
            .collect(),
    )
}

struct Hunt<'a, G> {
    /// With no failure.
    probe: Probe<'a, G>,
    failures: usize,
    leaders: Leaders,
    /// Is told the worst harm so far and the bound.
    goes_on: &'a (dyn Fn(Amount, &Amount) -> bool + Sync),
}

impl<G: Engine> Hunt<'_, G> {
    /// A harm that no set can pass, and whether the leaders are proved.
    fn run(&mut self, cut: Option<Vec<usize>>) -> Result<(Amount, bool), SolveError> {
        let classes = &self.probe.field.classes;
        self.probe.harm()?;
        let everything = classes
            .all
            .iter()
            .enumerate()
            .flat_map(|(index, class)| std::iter::repeat_n(index, class.members.len()));
        let ceiling = self.try_set(everything.collect())?;
        cut.map(|cut| self.try_set(cut)).transpose()?;
        if self.failures == 0 {
            return Ok((Amount::ZERO, true));
        }
        let is_spared = vec![false; classes.all.len()];
        let root = Fork::new(
            &mut self.probe,
            Amount::ZERO,
            self.failures,
            &is_spared,
            [&Amount::ZERO, &ceiling],
        )?;
        root.branches.first().map(|first| self.guess(&first.1)).transpose()?;

        for first in (0..root.branches.len()).step_by(ROUND) {
            let bound = root.branches[first].1.clone().max(self.leaders.best());
            let round = (first..root.branches.len().min(first + ROUND))
                .filter(|&branch| root.branches[branch].1 > *self.leaders.bar());
            let explored = Vec::from_iter(round).into_par_iter().with_max_len(1).map(|branch| {
                let (mut leaders, goes_on) = (self.leaders.clone(), |leaders: &Leaders| {
                    (self.goes_on)(leaders.best(), &bound)
                });
                let is_done = explore(
                    self.probe.clone(),
                    (&root, branch),
                    (self.failures, &ceiling),
                    &mut leaders,
                    goes_on,
                )?;
                Ok((branch, is_done, leaders))
            });
            let mut unfinished = None;
            for (branch, is_done, leaders) in explored.collect::<Result<Vec<_>, SolveError>>()? {
                leaders
                    .sets
                    .into_iter()
                    .for_each(|(harm, set, _)| self.leaders.add(harm, set, classes));
                unfinished = unfinished.or((!is_done).then_some(branch));
            }
            if let Some(branch) = unfinished {
                return Ok((root.branches[branch].1.clone().max(self.leaders.best()), false));
            }
        }
        Ok((self.leaders.best(), true))
    }

    /// The harm of `set`, which is listed if it is small enough.
    fn try_set(&mut self, set: Vec<usize>) -> Result<Amount, SolveError> {
        let mut probe = self.probe.clone();
        for class in set {
            (probe.left(class) > 0).then(|| probe.fail(class)).transpose()?;
        }
        let harm = probe.harm()?;
        if probe.set.len() <= self.failures {
            probe.enter(harm.clone(), &mut self.leaders)?;
        }
        Ok(harm)
    }

    /// Fails one item after another, each time the most harmful of the most exposed.
    fn guess(&mut self, bound: &Amount) -> Result<(), SolveError> {
        let mut probe = self.probe.clone();
        while probe.set.len() < self.failures && self.leaders.best() < *bound {
            let mut best: Option<(Amount, usize)> = None;
            for (_, class) in probe.exposed(|_| true)?.into_iter().take(GREEDY_WIDTH) {
                probe.fail(class)?;
                let harm = probe.harm()?;
                best = best.filter(|best| best.0 >= harm).or(Some((harm, class)));
                probe.repair(probe.set.len() - 1)?;
            }
            let Some((harm, class)) = best else { break };
            probe.fail(class)?;
            probe.enter(harm, &mut self.leaders)?;
            if !(self.goes_on)(self.leaders.best(), bound) {
                break;
            }
        }
        Ok(())
    }
}

impl<N, E, G> std::fmt::Debug for Search<N, E, G> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Search").finish_non_exhaustive()
    }
}

/// What a [`Search`] found.
#[derive(Clone, Debug)]
pub struct Worst<N = usize, E = usize> {
    sets: Vec<(Vec<Limit<N, E>>, Amount)>,
    is_proved: bool,
    bound: Amount,
    base: Solution<N, E>,
    solution: Solution<N, E>,
}

impl<N: Id, E: Id> Worst<N, E> {
    /// The worst set. It has no idle member, and is empty if no set does any harm.
    pub fn failed(&self) -> &[Limit<N, E>] {
        self.sets.first().map_or(&[], |set| &set.0)
    }

    /// The objective when it fails.
    pub fn objective(&self) -> Amount {
        self.solution.objective()
    }

    /// Whether the search ran to its end, on amounts that were not rounded.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    /// An objective that no set can pass.
    pub fn bound(&self) -> Amount {
        self.bound.clone()
    }

    /// The worst sets that do harm and have no idle member, each with its objective.
    pub fn sets(&self) -> &[(Vec<Limit<N, E>>, Amount)] {
        &self.sets
    }

    /// The solution with no failure.
    pub fn base(&self) -> &Solution<N, E> {
        &self.base
    }

    /// The solution when the worst set fails.
    pub fn solution(&self) -> &Solution<N, E> {
        &self.solution
    }
}
