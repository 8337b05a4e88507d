//! The serde form of a solution.

use ctmf_decompose::{FlowArc, remove_cycles};
use ctmf_graph::internal::Layout;
use ctmf_graph::{Amount, Id, Problem};
use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Answer, Flows, Solution};
use crate::{Claim, Goal, Ties, VerifyError, live, verify};

const FORMAT: u32 = 1;
/// The same, of a solution whose routes are the cheapest. Its potentials are found again.
const CHEAPEST_FORMAT: u32 = 2;

#[derive(Serialize, Deserialize)]
#[serde(rename = "Solution")]
struct Saved<P> {
    format: u32,
    problem: P,
    goal: Goal,
    ties: Ties,
    engine: String,
    rounded: bool,
    objective: Amount,
    flows: Vec<Amount>,
    arc_flows: Vec<Amount>,
    terminal_flows: Vec<Amount>,
}

impl<N: Id + Serialize, E: Id + Serialize> Serialize for Solution<N, E> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let saved = Saved {
            format: if self.cost().is_some() { CHEAPEST_FORMAT } else { FORMAT },
            problem: &self.problem,
            goal: self.goal(),
            ties: self.ties(),
            engine: self.engine().into(),
            rounded: self.is_rounded(),
            objective: self.objective(),
            flows: self.flows().collect(),
            arc_flows: self.answer.flows.arcs.iter().collect(),
            terminal_flows: self.terminal_flows().collect(),
        };
        saved.serialize(serializer)
    }
}

/// A solution is verified as it is read, so a damaged one is refused.
impl<'de, N: Id + Deserialize<'de>, E: Id + Deserialize<'de>> Deserialize<'de> for Solution<N, E> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Saved::<Problem<N, E>>::deserialize(deserializer)?.restore().map_err(D::Error::custom)
    }
}

impl<N: Id, E: Id> Saved<Problem<N, E>> {
    fn restore(self) -> Result<Solution<N, E>, Box<dyn std::error::Error>> {
        let Self { format, problem, goal, ties, engine, rounded, objective, .. } = self;
        if format != FORMAT && format != CHEAPEST_FORMAT {
            return Err(format!("solution format {format} needs a newer ctmf").into());
        }
        let flows = Flows {
            commodities: self.flows.iter().cloned().collect(),
            arcs: self.arc_flows.iter().cloned().collect(),
            terminals: self.terminal_flows.iter().cloned().collect(),
        };
        let layout = Layout::new(problem.model().clone());
        let plan = live::plan(&layout, goal)?;
        let claim = Claim::new(goal, objective.clone(), self.flows)
            .with_arc_flows(self.arc_flows)
            .with_terminal_flows(self.terminal_flows);
        match verify(&problem, &claim) {
            Err(VerifyError::NotOptimal(_)) if plan.rounded => {}
            verdict => verdict?,
        }

        let arcs =
            problem.model().graph.ends.iter().zip(flows.arcs.iter()).map(|(&[from, to], flow)| {
                if flow.is_negative() {
                    FlowArc::new(to, from, flow.abs())
                } else {
                    FlowArc::new(from, to, flow)
                }
            });
        let mut lowered: Vec<_> = arcs.clone().collect();
        remove_cycles(&mut lowered);
        if !arcs.eq(lowered) {
            return Err("the arc flows have a cycle".into());
        }
        let mut answer = Answer {
            layout,
            goal,
            ties,
            engine,
            unit: plan.unit,
            rounded,
            objective,
            flows,
            pricing: None,
        };
        if format == CHEAPEST_FORMAT {
            let saved = answer.flows.clone();
            crate::routes::make_cheapest(&mut answer);
            answer.flows = saved;
            let solution = Solution::new(problem, answer);
            return match verify(solution.problem(), &solution.to_claim()) {
                Err(VerifyError::NotOptimal(_)) if plan.rounded => Ok(solution),
                verdict => verdict.map(|()| solution).map_err(Into::into),
            };
        }
        Ok(Solution::new(problem, answer))
    }
}
