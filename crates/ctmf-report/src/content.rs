//! What a report holds, whatever its format.

use std::collections::HashMap;
use std::time::Duration;

use ctmf_io::Wording;
use ctmf_solve::{Explanation, Goal, Limit, Solution, Ties};

use ctmf_graph::Amount;

/// What a report holds beyond each commodity's flow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Details {
    pub(crate) arcs: bool,
    pub(crate) paths: bool,
    pub(crate) explain: bool,
}

/// A solution, and what to say of it.
#[derive(Clone, Debug)]
pub(crate) struct Content {
    pub(crate) solution: Solution,
    pub(crate) details: Details,
    pub(crate) timings: Option<[Duration; 2]>,
    pub(crate) wording: Wording,
    pub(crate) all: bool,
    pub(crate) about: Vec<String>,
}

impl Content {
    pub(crate) fn new(solution: Solution, details: Details) -> Self {
        Self {
            solution,
            details,
            timings: None,
            wording: Wording::default(),
            all: false,
            about: Vec::new(),
        }
    }

    pub(crate) fn tie_note(&self) -> Option<String> {
        let rule = |ties: Ties| match self.wording {
            Wording::Python => format!("ties=\"{ties}\""),
            _ => format!("--ties {ties}"),
        };
        let (order, proportional) = (rule(Ties::Order), rule(Ties::Proportional));
        let note = match self.solution.ties() {
            Ties::Order if self.solution.goal() == Goal::Feasible => {
                "Row order decided who is short, as feasible ignores weights. To serve by weight, use shortfall.".into()
            }
            Ties::Order => format!(
                "Row order broke a tie: earlier rows were served before their equals. To share evenly, use {proportional}."
            ),
            Ties::Any if self.solution.cost().is_none() => format!(
                "The engine broke a tie between equals. For a fixed rule, use {order} or {proportional}."
            ),
            _ => return None,
        };
        self.solution.tie_matters().then_some(note)
    }

    /// How many to show of a list whose first `few` would do.
    pub(crate) fn most(&self, few: usize) -> usize {
        if self.all { usize::MAX } else { few }
    }

    /// How to get every row.
    pub(crate) fn for_all(&self) -> &'static str {
        crate::abridge::all(self.wording)
    }

    pub(crate) fn explanation(&self) -> Option<Explanation> {
        self.details.explain.then(|| self.solution.explain())
    }

    /// The seconds of reading, solving and finding paths, if timings were asked for.
    pub(crate) fn seconds(&self) -> Option<[(&'static str, f64); 3]> {
        let [read, solve] = self.timings?;
        // Finding the paths once more keeps the writing of them out of the figure.
        let start = std::time::Instant::now();
        let paths = self.details.paths.then(|| (self.solution.paths().count(), start.elapsed()));
        let paths = paths.map_or(Duration::ZERO, |(_, elapsed)| elapsed);
        Some(
            [("read", read), ("solve", solve), ("paths", paths)]
                .map(|(name, time)| (name, time.as_secs_f64())),
        )
    }
}

/// What more capacity at each limit would gain. An arc has the better of its two directions.
pub(crate) struct Gains(HashMap<Limit, Amount>);

impl Gains {
    pub(crate) fn new(explanation: &Explanation) -> Self {
        let as_whole =
            |limit| if let Limit::Reverse(arc) = limit { Limit::Arc(arc) } else { limit };
        let best_last = explanation.gains().iter().rev();
        Self(best_last.map(|(limit, gain)| (as_whole(*limit), gain.clone())).collect())
    }

    pub(crate) fn of(&self, limit: Limit) -> Amount {
        self.0.get(&limit).cloned().unwrap_or_default()
    }
}
