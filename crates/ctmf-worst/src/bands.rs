//! The objective as a sum of problems, one for each band of weights.
//!
//! A band counts just the part of each weight that lies within it, and leaves lighter commodities
//! out. Its own flow then takes short routes, where in the whole problem heavy commodities may take
//! any. So its exposures are far lower, and their sum is still a bound.

use ctmf_graph::{Amount, Problem, ProblemError, Scenario};

/// A band ends where weights fall to this part of its heaviest. Each band costs a solve of its own.
const SPREAD: u8 = 3;
const MOST_BANDS: usize = 5;

/// Each band's problem, and its weights.
pub(crate) fn bands(
    problem: &Problem,
    weights: &[Amount],
) -> Result<Vec<(Problem, Vec<Amount>)>, ProblemError> {
    let mut sorted = Vec::from_iter(weights.iter().filter(|weight| !weight.is_zero()));
    sorted.sort_by(|first, second| second.cmp(first));
    let mut edges: Vec<&Amount> = Vec::new();
    for weight in sorted {
        if edges.len() < MOST_BANDS
            && edges.last().is_none_or(|&top| weight * &SPREAD.into() <= *top)
        {
            edges.push(weight);
        }
    }
    edges.push(&Amount::ZERO);
    let band = |edges: &[&Amount]| {
        let parts = Vec::from_iter(
            weights.iter().map(|weight| weight.clamp(edges[1], edges[0]) - edges[1]),
        );
        let scenario = parts.iter().enumerate().fold(Scenario::new(""), |scenario, (own, part)| {
            if part.is_zero() { scenario.requirement(own, 0) } else { scenario.weight(own, part) }
        });
        Ok((scenario.apply(problem)?, parts))
    };
    edges.windows(2).map(band).collect()
}
