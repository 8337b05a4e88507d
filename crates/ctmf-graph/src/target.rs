//! What a change applies to.

use serde::{Deserialize, Serialize};

use crate::problem::Model;
use crate::{Amount, AmountError, Id, Item, Problem, ProblemError};

/// One value of a problem. Changes are made in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Target<N = usize, E = usize> {
    Arc(E),
    Node(N),
    Terminal(usize),
    Requirement(usize),
    Weight(usize),
    Reverse(E),
}

impl<N: Id, E: Id> Target<N, E> {
    /// The same by index, if `problem` has it.
    #[inline]
    pub(crate) fn find(self, problem: &Problem<N, E>) -> Option<Target> {
        let (network, model) = (problem.network(), problem.model());
        let within = |index: usize, count: usize| (index < count).then_some(index);
        match self {
            Self::Arc(arc) => network.arc_ids().find(arc).map(|(arc, _)| Target::Arc(arc)),
            Self::Reverse(arc) => network.arc_ids().find(arc).map(|(arc, _)| Target::Reverse(arc)),
            Self::Node(node) => network.node_ids().find(node).map(|(node, _)| Target::Node(node)),
            Self::Terminal(index) => within(index, model.terminals.len()).map(Target::Terminal),
            Self::Requirement(index) => {
                within(index, model.commodities.len()).map(Target::Requirement)
            }
            Self::Weight(index) => within(index, model.commodities.len()).map(Target::Weight),
        }
    }

    #[cold]
    fn sought(self) -> String {
        match self {
            Self::Arc(_) | Self::Reverse(_) => "an arc".into(),
            Self::Node(_) => "a node".into(),
            Self::Terminal(own) => format!("a terminal or source, at position {own},"),
            Self::Requirement(own) | Self::Weight(own) => {
                format!("a commodity, at position {own},")
            }
        }
    }

    /// The same by index, and `value`, if `problem` can be changed so.
    #[inline]
    pub fn checked(
        self,
        problem: &Problem<N, E>,
        value: Result<Amount, AmountError>,
    ) -> Result<(Target, Amount), ProblemError> {
        let target = self.find(problem).ok_or_else(|| ProblemError::Scenario {
            reason: format!("the change names {} that the problem does not have", self.sought()),
            item: None,
        })?;
        let check =
            if matches!(target, Target::Weight(_)) { Amount::as_weight } else { Amount::as_limit };
        let value = value.and_then(check).map_err(|cause| target.fault(problem.model(), cause))?;
        Ok((target, value))
    }
}

impl Target {
    /// The error that says `fault` of this value.
    #[cold]
    pub(crate) fn fault(self, model: &Model, fault: impl std::fmt::Display) -> ProblemError {
        let graph = &model.graph;
        let (value, kind, name, item) = match self {
            Self::Arc(arc) => ("capacity", "arc", graph.arc_name(arc), Item::Arc(arc)),
            Self::Reverse(arc) => ("reverse capacity", "arc", graph.arc_name(arc), Item::Arc(arc)),
            Self::Node(node) => {
                ("capacity", "node", graph.node_name(node as u32), Item::Node(node))
            }
            Self::Terminal(own) => {
                ("capacity", model.terminal_word(), model.terminal_name(own), Item::Terminal(own))
            }
            Self::Requirement(own) => {
                ("requirement", "commodity", model.commodity_name(own), Item::Commodity(own))
            }
            Self::Weight(own) => {
                ("weight", "commodity", model.commodity_name(own), Item::Commodity(own))
            }
        };
        ProblemError::Scenario {
            reason: format!("the {value} of {kind} {name} {fault}"),
            item: Some(item),
        }
    }
}
