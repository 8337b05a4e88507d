//! A named set of changes to a problem.

use serde::{Deserialize, Serialize};

use crate::target::Target;
use crate::{Amount, Id, IntoAmount, Problem, ProblemError};

/// A named set of changes to a shared base problem. Each sets a new value.
///
/// A change that cannot be made is reported when the scenario is solved, as its own error.
///
/// ```
/// let storm: ctmf_graph::Scenario =
///     ctmf_graph::Scenario::new("storm").arc_capacity(4, 0).requirement(0, 12.5);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[must_use]
pub struct Scenario<N = usize, E = usize> {
    name: String,
    changes: Vec<(Target<N, E>, Amount)>,
    fault: Option<String>,
}

impl<N: Id, E: Id> Scenario<N, E> {
    /// A scenario that changes nothing yet.
    pub fn new(name: impl Into<String>) -> Self {
        Self { name: name.into(), changes: Vec::new(), fault: None }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Sets an arc's capacity. A reverse capacity of its own stays, unless this is 0: an arc
    /// fails as one.
    pub fn arc_capacity(self, arc: E, capacity: impl IntoAmount) -> Self {
        self.change(Target::Arc(arc), capacity)
    }

    /// Sets an arc's capacity from its second node to its first, whether or not it had one of its
    /// own.
    pub fn reverse_capacity(self, arc: E, capacity: impl IntoAmount) -> Self {
        self.change(Target::Reverse(arc), capacity)
    }

    /// Sets a node's capacity, whether or not it had one.
    pub fn node_capacity(self, node: N, capacity: impl IntoAmount) -> Self {
        self.change(Target::Node(node), capacity)
    }

    /// Sets the capacity of the terminal or source at this position.
    pub fn terminal_capacity(self, terminal: usize, capacity: impl IntoAmount) -> Self {
        self.change(Target::Terminal(terminal), capacity)
    }

    /// Sets the requirement of the commodity at this position.
    pub fn requirement(self, commodity: usize, requirement: impl IntoAmount) -> Self {
        self.change(Target::Requirement(commodity), requirement)
    }

    /// Sets the weight of the commodity at this position; its rank, if the problem has priorities.
    pub fn weight(self, commodity: usize, weight: impl IntoAmount) -> Self {
        self.change(Target::Weight(commodity), weight)
    }

    /// Makes it fail with `reason`, so that one that could not be read keeps its place in a batch.
    pub fn invalid(mut self, reason: impl Into<String>) -> Self {
        self.fault.get_or_insert_with(|| reason.into());
        self
    }

    /// The problem with these changes made. Takes time linear in the problem.
    ///
    /// # Errors
    /// If a change names something unknown, has a bad value, or contradicts another.
    pub fn apply(&self, problem: &Problem<N, E>) -> Result<Problem<N, E>, ProblemError> {
        let mut changes = Vec::new();
        self.resolve(problem, &mut changes)?;
        Problem::of_model(problem.network(), problem.model().changed(changes))
    }

    #[doc(hidden)]
    pub fn change_count(&self) -> usize {
        self.changes.len()
    }

    #[doc(hidden)]
    #[inline]
    pub fn change(mut self, target: Target<N, E>, value: impl IntoAmount) -> Self {
        match value.into_amount() {
            Ok(value) => {
                // Many have one change, and a batch holds thousands of them.
                self.changes.reserve_exact(usize::from(self.changes.is_empty()));
                self.changes.push((target, value));
                self
            }
            Err(cause) => {
                let reason = format!("the value of change {} {cause}", self.changes.len());
                self.invalid(reason)
            }
        }
    }

    /// Puts the checked changes, by index and each target once, into `resolved`.
    #[doc(hidden)]
    pub fn resolve(
        &self,
        problem: &Problem<N, E>,
        resolved: &mut Vec<(Target, Amount)>,
    ) -> Result<(), ProblemError> {
        let fail = |reason: String| Err(ProblemError::Scenario { reason, item: None });
        if let Some(fault) = &self.fault {
            return fail(fault.clone());
        }
        resolved.clear();
        for (position, (target, value)) in self.changes.iter().enumerate() {
            match target.checked(problem, Ok(value.clone())) {
                Err(ProblemError::Scenario { item: None, .. }) => {
                    return fail(format!(
                        "change {position} names something that the problem does not have"
                    ));
                }
                change => resolved.push(change?),
            }
        }
        if !resolved.is_sorted_by(|first, second| first.0 < second.0) {
            resolved.sort();
            resolved.dedup();
            if let Some([(target, first), (_, second)]) =
                resolved.windows(2).find(|pair| pair[0].0 == pair[1].0)
            {
                return Err(
                    target.fault(problem.model(), format!("is set to both {first} and {second}"))
                );
            }
        }
        Ok(())
    }
}
