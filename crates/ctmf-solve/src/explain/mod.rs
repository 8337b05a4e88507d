//! What a solution's residual network tells: bottlenecks, gains and proofs.

mod regions;
mod slack;
mod sweeps;
mod types;

use ctmf_graph::internal::{Origin, Ranking};
use ctmf_graph::{Amount, Id};

use slack::{Slack, UNREACHED};
pub use types::{Bottleneck, Explanation, Infeasibility, Limit};

use crate::{Goal, Solution};

impl<N: Id, E: Id> Solution<N, E> {
    /// The bottlenecks, each limit's gain, and the certificate of optimality.
    ///
    /// Takes time and space near linear in the network, however many tiers there are.
    pub fn explain(&self) -> Explanation<N, E> {
        let ((slack, backward), ranking) = (Slack::with_backward(&self.answer), self.ranking());
        let first_tiers = sweeps::first_tiers(&slack, &ranking);

        let bottlenecks = regions::find(&slack, &backward).into_iter().map(|region| {
            let (cut, capacity) = self.cut(&slack, region.full_links.into_iter());
            Bottleneck {
                requirement: self.total_requirement(&region.commodities),
                flow: region.commodities.iter().map(|&commodity| self.flow(commodity)).sum(),
                commodities: region.commodities,
                cut,
                capacity,
                upstream: region.upstream,
                behind: region.behind,
            }
        });

        let gains = sweeps::gains(&slack, &backward, &ranking, &first_tiers);
        let positive = gains.iter().enumerate().filter(|(_, gain)| !gain.is_zero());
        let mut gains: Vec<_> =
            positive.filter_map(|(link, gain)| Some((self.limit(&slack, link)?, gain))).collect();
        gains.sort_by(|(_, first), (_, second)| second.cmp(first));

        let nodes = (0..).zip(&first_tiers[1..=self.problem().model().graph.node_count]);
        let certificate = nodes.filter(|(_, tier)| **tier != UNREACHED);
        let certificate =
            certificate.map(|(node, &tier)| (self.node_id(node), tier as usize + 1)).collect();
        Explanation { bottlenecks: bottlenecks.collect(), gains, certificate }
    }

    /// The commodities and the cut that prove that the requirements cannot all be met.
    ///
    /// `None` if they can, if the goal is to maximize, or if only rounding leaves some unmet.
    /// Takes time linear in the network.
    pub fn infeasibility(&self) -> Option<Infeasibility<N, E>> {
        if self.goal() == Goal::Maximize || self.is_feasible() {
            return None;
        }
        let slack = Slack::new(&self.answer);
        let marks = sweeps::first_tiers(&slack, &Ranking::equal(self.problem().commodity_count()));
        let inside = |vertex: u32| marks[vertex as usize] != UNREACHED;
        let commodities: Vec<usize> = (0..self.problem().commodity_count())
            .filter(|&commodity| {
                inside(slack.layout.start(commodity))
                    && !self.problem().requirement(commodity).is_zero()
            })
            .collect();
        let leaving = slack.layout.ways().filter(|&(_, tail, head)| inside(tail) && !inside(head));
        let (cut, capacity) = self.cut(&slack, leaving.map(|(link, ..)| link));
        let requirement = self.total_requirement(&commodities);
        (requirement > capacity)
            .then(|| Infeasibility::new(commodities, requirement, cut, capacity))
    }

    /// Whether some commodity could get more at the cost of an equal, so that the tie rule decided
    /// who is short. Takes time linear in the network.
    pub fn tie_matters(&self) -> bool {
        let ranking = self.ranking();
        ranking.tiers.iter().len() < ranking.order.len()
            && sweeps::tie_matters(&Slack::new(&self.answer), &ranking)
    }

    fn ranking(&self) -> Ranking {
        let model = self.problem().model();
        self.goal().ranking(model, &model.commodities)
    }

    fn total_requirement(&self, commodities: &[usize]) -> Amount {
        commodities.iter().map(|&commodity| self.problem().requirement(commodity)).sum()
    }

    /// The limits of `links`, each once, and their capacity.
    fn cut(
        &self,
        slack: &Slack<'_>,
        links: impl Iterator<Item = usize>,
    ) -> (Vec<Limit<N, E>>, Amount) {
        let mut links: Vec<usize> = links.map(|link| slack.layout.first_link(link)).collect();
        links.sort_unstable();
        links.dedup();
        let capacity = links.iter().map(|&link| slack.layout.capacity(link)).sum();
        (links.into_iter().filter_map(|link| self.limit(slack, link)).collect(), capacity)
    }

    fn limit(&self, slack: &Slack<'_>, link: usize) -> Option<Limit<N, E>> {
        match slack.layout.origin(link) {
            Origin::Arc(arc) => Some(Limit::Arc(self.arc_id(arc))),
            Origin::Twin(arc) => Some(Limit::Reverse(self.arc_id(arc))),
            Origin::Node(index) => {
                Some(Limit::Node(self.node_id(slack.layout.model().node_limits[index].0)))
            }
            Origin::Terminal(terminal) => Some(Limit::Terminal(terminal)),
            Origin::Zone(_) => None,
        }
    }
}
