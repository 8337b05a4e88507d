//! Whose lack counts most, where a report cannot name everyone.

use std::cmp::Reverse;

use ctmf_graph::{Amount, Problem};
use ctmf_solve::{Goal, Solution};

/// Orders what commodities lack, the gravest first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Urgency {
    priority: Amount,
    weighted: Reverse<Amount>,
    amount: Reverse<Amount>,
}

impl Urgency {
    /// Of one commodity's `lack`.
    pub(crate) fn new(problem: &Problem, goal: Goal, commodity: usize, lack: Amount) -> Self {
        Self::of_all(problem, goal, [(commodity, lack)])
    }

    /// Of what these commodities lack together. One that has no requirement lacks all there is.
    pub(crate) fn of_shortfalls(solution: &Solution, commodities: &[usize]) -> Self {
        let lack = |&own| (own, solution.shortfall(own).unwrap_or(Amount::UNLIMITED));
        Self::of_all(solution.problem(), solution.goal(), commodities.iter().map(lack))
    }

    fn of_all(
        problem: &Problem,
        goal: Goal,
        lacks: impl IntoIterator<Item = (usize, Amount)>,
    ) -> Self {
        let (mut priority, mut weighted, mut amount) =
            (Amount::UNLIMITED, Amount::ZERO, Amount::ZERO);
        for (commodity, lack) in lacks.into_iter().filter(|own| own.1 > Amount::ZERO) {
            let weight = problem.commodity(commodity).weight();
            match goal {
                Goal::Feasible => {}
                _ if problem.has_priorities() => priority = priority.min(weight),
                _ => weighted += &(&weight * &lack),
            }
            amount += &lack;
        }
        Self { priority, weighted: Reverse(weighted), amount: Reverse(amount) }
    }
}
