//! A problem, and how it changes from period to period.

use std::collections::BTreeMap;
use std::sync::Arc;

use ctmf_graph::{Amount, Id, IntoAmount, Problem, ProblemError, Scenario};
use serde::{Deserialize, Serialize};

use crate::error::{ensure, or_negative};
use crate::{Store, TimeError};

const FORMAT: u32 = 1;
/// Over a thousand years of hours.
const MOST_PERIODS: usize = 10_000_000;

/// An amount of a problem that can change over time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Quantity<N = usize, E = usize> {
    /// The requirement of the commodity at this position.
    Requirement(usize),
    /// The capacity of the terminal or source at this position.
    Terminal(usize),
    /// An arc's capacity.
    Arc(E),
    /// An arc's capacity from its second node to its first.
    Reverse(E),
    /// A node's capacity.
    Node(N),
}

impl Quantity {
    pub(crate) fn set(self, scenario: Scenario, value: &Amount) -> Scenario {
        match self {
            Self::Requirement(commodity) => scenario.requirement(commodity, value),
            Self::Terminal(terminal) => scenario.terminal_capacity(terminal, value),
            Self::Arc(arc) => scenario.arc_capacity(arc, value),
            Self::Reverse(arc) => scenario.reverse_capacity(arc, value),
            Self::Node(node) => scenario.node_capacity(node, value),
        }
    }

    /// What messages call it; `None` if `problem` has no such thing.
    pub(crate) fn describe(self, problem: &Problem) -> Option<String> {
        let word = if problem.has_sources() { "source" } else { "terminal" };
        match self {
            Self::Requirement(own) => (own < problem.commodity_count())
                .then(|| format!("commodity {}", problem.commodity_name(own))),
            Self::Terminal(own) => (own < problem.terminal_count())
                .then(|| format!("{word} {}", problem.terminal(own).name())),
            Self::Arc(arc) | Self::Reverse(arc) => {
                Some(format!("arc {}", problem.network().arc(arc)?.name()))
            }
            Self::Node(node) => Some(format!("node {}", problem.network().node(node)?.name())),
        }
    }
}

/// A value for each period, or one for all.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Vec<Amount>", into = "Vec<Amount>")]
pub(crate) struct Values(pub(crate) Arc<[Amount]>);

impl From<Vec<Amount>> for Values {
    fn from(values: Vec<Amount>) -> Self {
        Self(values.into())
    }
}

impl From<Values> for Vec<Amount> {
    fn from(values: Values) -> Self {
        values.0.to_vec()
    }
}

impl Values {
    #[inline]
    pub(crate) fn at(&self, period: usize) -> &Amount {
        &self.0[period.min(self.0.len() - 1)]
    }
}

/// The chances of an item that is up or down.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chances {
    pub(crate) starts_down: f64,
    /// In one period: of failing, and of being repaired.
    pub(crate) changes: [f64; 2],
}

impl Chances {
    /// `None` for an item that never fails.
    pub(crate) fn of(
        outage: f64,
        mean_times: Option<(f64, f64)>,
        step: &Amount,
        name: impl Fn() -> String,
    ) -> Result<Option<Self>, TimeError> {
        let Some((mttf, mttr)) = mean_times else {
            return Ok((outage > 0.0)
                .then_some(Self { starts_down: outage, changes: [outage, 1.0 - outage] }));
        };
        ensure!(
            mttf >= 0.0 && mttr >= 0.0 && mttr.is_finite(),
            "{}: mttf and mttr must be 0 or more, and mttr finite",
            name()
        );
        if mttf == 0.0 || mttr == 0.0 || mttf.is_infinite() {
            return Ok(None);
        }
        let length = step.to_f64();
        ensure!(
            mttf.min(mttr) >= length,
            "{}: its mttf ({mttf}) and mttr ({mttr}) must be no shorter than the step ({step})",
            name()
        );
        Ok(Some(Self {
            starts_down: mttr / (mttf + mttr),
            changes: [length / mttf, length / mttr],
        }))
    }
}

/// All of a timeline but its problem, by index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Course {
    format: u32,
    pub(crate) periods: usize,
    pub(crate) step: Amount,
    labels: Vec<String>,
    /// Of two for one quantity, the later counts.
    profiles: Vec<(Quantity, Values)>,
    pub(crate) stores: Vec<Store>,
    failures: Vec<(Quantity, (f64, f64))>,
}

/// A problem over some periods, with its profiles, stores and failure rates. The crate's first
/// page has an example.
///
/// The problem's amounts are rates. Periods count from 0.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(bound(
    serialize = "Problem<N, E>: Serialize",
    deserialize = "Problem<N, E>: Deserialize<'de>"
))]
#[must_use]
pub struct Timeline<N = usize, E = usize> {
    problem: Problem<N, E>,
    pub(crate) course: Course,
}

impl<N: Id, E: Id> Timeline<N, E> {
    /// `periods` of length 1, all alike.
    pub fn new(problem: &Problem<N, E>, periods: usize) -> Self {
        let (labels, profiles, stores, failures) = Default::default();
        let course = Course {
            format: FORMAT,
            periods,
            step: Amount::ONE,
            labels,
            profiles,
            stores,
            failures,
        };
        Self { problem: problem.clone(), course }
    }

    /// Sets how long a period lasts, in the time unit of the rates and of the mean times.
    pub fn step(mut self, step: impl IntoAmount) -> Self {
        self.course.step = or_negative(step);
        self
    }

    /// Names the periods.
    pub fn labels(mut self, labels: impl IntoIterator<Item = String>) -> Self {
        self.course.labels = labels.into_iter().collect();
        self
    }

    fn indexed(&self, quantity: Quantity<N, E>) -> Result<Quantity, TimeError> {
        let network = self.problem.network();
        let indexed = match quantity {
            Quantity::Requirement(commodity) => Some(Quantity::Requirement(commodity)),
            Quantity::Terminal(terminal) => Some(Quantity::Terminal(terminal)),
            Quantity::Arc(arc) => network.arc(arc).map(|arc| Quantity::Arc(arc.index())),
            Quantity::Reverse(arc) => network.arc(arc).map(|arc| Quantity::Reverse(arc.index())),
            Quantity::Node(node) => network.node(node).map(|node| Quantity::Node(node.index())),
        };
        indexed.ok_or_else(|| TimeError::Invalid("an arc or a node is not in the network".into()))
    }

    /// Gives `quantity` a value for each period, or one for all.
    ///
    /// # Errors
    /// If there is no such quantity, a value is negative or NaN, or their number is wrong.
    pub fn profile(
        mut self,
        quantity: Quantity<N, E>,
        values: impl IntoIterator<Item = impl IntoAmount>,
    ) -> Result<Self, TimeError> {
        let values = values.into_iter().map(IntoAmount::into_amount).collect::<Result<_, _>>();
        let values =
            values.map_err(|cause| TimeError::Invalid(format!("a value of a profile {cause}")))?;
        let profile = (self.indexed(quantity)?, Values(values));
        self.course.check_profile(&self.problem.by_index(), &profile)?;
        self.course.profiles.push(profile);
        Ok(self)
    }

    /// Adds a store.
    ///
    /// # Errors
    /// If the problem has terminals, the node is unknown or a zone, or an amount makes no sense.
    pub fn store(mut self, store: Store<N>) -> Result<Self, TimeError> {
        let node = self.problem.network().node(store.node).map_or(usize::MAX, |node| node.index());
        let store = Store { node, own: store.own };
        check_store(&self.problem.by_index(), &store)?;
        self.course.stores.push(store);
        Ok(self)
    }

    /// Gives an arc, a node, a terminal or a source its mean times to failure and to repair, which
    /// count in samples in place of its outage probability. If one is 0, it never fails.
    ///
    /// # Errors
    /// If there is no such item, or it is a commodity.
    pub fn failure(
        mut self,
        item: Quantity<N, E>,
        mttf: f64,
        mttr: f64,
    ) -> Result<Self, TimeError> {
        let item = self.indexed(item)?;
        check_failure(&self.problem.by_index(), item)?;
        self.course.failures.push((item, (mttf, mttr)));
        Ok(self)
    }

    /// The problem as it was given.
    pub fn problem(&self) -> &Problem<N, E> {
        &self.problem
    }

    /// The number of periods.
    pub fn periods(&self) -> usize {
        self.course.periods
    }

    /// The name of a period, if it has one.
    pub fn label(&self, period: usize) -> Option<&str> {
        self.course.labels.get(period).map(String::as_str)
    }

    /// The stores' names, in input order.
    pub fn store_names(&self) -> Vec<String> {
        let problem = self.problem.by_index();
        self.course.stores.iter().map(|store| store_name(&problem, store)).collect()
    }

    /// The same timeline, with each node's index and each arc's position for its id.
    pub fn by_index(&self) -> Timeline {
        Timeline { problem: self.problem.by_index(), course: self.course.clone() }
    }

    /// The problem of one period, by index, without stores or failures. Takes linear time.
    ///
    /// # Errors
    /// If there is no such period, or its amounts make no valid problem.
    pub fn period(&self, period: usize) -> Result<Problem, TimeError> {
        let problem = self.problem.by_index();
        self.course.check(&problem)?;
        ensure!(
            period < self.periods(),
            "there is no period {}: the last is {}",
            period as u128 + 1,
            self.periods()
        );
        Ok(at(&problem, &self.course.profiles(&problem), period)?)
    }
}

pub(crate) fn at(
    problem: &Problem,
    profiles: &BTreeMap<Quantity, Values>,
    period: usize,
) -> Result<Problem, ProblemError> {
    let set = |scenario, (quantity, values): (&Quantity, &Values)| {
        quantity.set(scenario, values.at(period))
    };
    profiles.iter().fold(Scenario::new(""), set).apply(problem)
}

pub(crate) fn store_name(problem: &Problem, store: &Store) -> String {
    let node = || problem.network().node_name(store.node).unwrap_or_default().into();
    store.own.name.clone().unwrap_or_else(node)
}

fn check_store(problem: &Problem, store: &Store) -> Result<(), TimeError> {
    ensure!(problem.has_sources(), "stores need sources, and this problem has terminals");
    let node = problem.network().node(store.node);
    ensure!(node.is_some(), "a store's node is not in the network");
    let name = store_name(problem, store);
    // What it keeps could come from the network while it gives, which would pass through the zone.
    ensure!(
        !node.is_some_and(|node| node.is_zone()),
        "store {name} is at a zone; it needs a node that flow may pass through"
    );
    store.own.check(&name)
}

fn check_failure(problem: &Problem, item: Quantity) -> Result<(), TimeError> {
    let can_fail = matches!(item, Quantity::Arc(_) | Quantity::Node(_) | Quantity::Terminal(_));
    ensure!(
        can_fail && item.describe(problem).is_some(),
        "only the problem's arcs, nodes, terminals and sources can fail"
    );
    Ok(())
}

impl Course {
    fn check_profile(
        &self,
        problem: &Problem,
        (quantity, values): &(Quantity, Values),
    ) -> Result<(), TimeError> {
        let name = quantity.describe(problem).unwrap_or_default();
        ensure!(!name.is_empty(), "a profile is for {quantity:?}, which the problem does not have");
        let count = values.0.len();
        ensure!(
            count > 0 && (count == 1 || count == self.periods),
            "the profile of {name} has {count} values for {} periods",
            self.periods
        );
        ensure!(
            !values.0.iter().any(Amount::is_negative),
            "the profile of {name} has a negative value"
        );
        Ok(())
    }

    /// Checks everything, as a timeline may have been read from a file.
    pub(crate) fn check(&self, problem: &Problem) -> Result<(), TimeError> {
        ensure!(self.format == FORMAT, "timeline format {} needs a newer ctmf", self.format);
        ensure!(
            (1..=MOST_PERIODS).contains(&self.periods),
            "the number of periods must be from 1 to {MOST_PERIODS}"
        );
        ensure!(
            self.step > Amount::ZERO && !self.step.is_unlimited(),
            "the step must be finite and above 0"
        );
        ensure!(
            !(1..self.periods).contains(&self.labels.len()),
            "only {} of the {} periods have a label",
            self.labels.len(),
            self.periods
        );
        self.profiles.iter().try_for_each(|profile| self.check_profile(problem, profile))?;
        self.failures.iter().try_for_each(|failure| check_failure(problem, failure.0))?;
        self.stores.iter().try_for_each(|store| check_store(problem, store))
    }

    pub(crate) fn profile(&self, quantity: Quantity) -> Option<&Values> {
        self.profiles.iter().rfind(|own| own.0 == quantity).map(|own| &own.1)
    }

    /// A reverse capacity stays as it is while the capacity follows a profile, even to 0.
    pub(crate) fn profiles(&self, problem: &Problem) -> BTreeMap<Quantity, Values> {
        let mut profiles: BTreeMap<_, _> = self.profiles.iter().cloned().collect();
        for arc in problem.network().arc_refs() {
            if let Some(reverse) =
                arc.reverse_capacity().filter(|_| profiles.contains_key(&Quantity::Arc(arc.id())))
            {
                profiles.entry(Quantity::Reverse(arc.id())).or_insert_with(|| vec![reverse].into());
            }
        }
        profiles
    }

    /// The arcs, terminals and nodes that can fail.
    pub(crate) fn risks(&self, problem: &Problem) -> Result<Vec<(Quantity, Chances)>, TimeError> {
        let (network, mean_times) =
            (problem.network(), BTreeMap::from_iter(self.failures.iter().copied()));
        let arcs = network.arc_refs().map(|arc| (Quantity::Arc(arc.id()), arc.outage()));
        let terminals =
            problem.terminals().map(|own| (Quantity::Terminal(own.index()), own.outage()));
        let nodes = network.node_refs().map(|node| (Quantity::Node(node.id()), node.outage()));
        let risk = |(item, outage): (Quantity, f64)| {
            let name = || item.describe(problem).unwrap_or_default();
            Ok(Chances::of(outage, mean_times.get(&item).copied(), &self.step, name)?
                .map(|own| (item, own)))
        };
        arcs.chain(terminals).chain(nodes).map(risk).filter_map(Result::transpose).collect()
    }
}
