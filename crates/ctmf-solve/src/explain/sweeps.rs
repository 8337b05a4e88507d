//! Searches of the residual network in order of weight: the nested cuts, gains and ties.

use ctmf_graph::Amount;
use ctmf_graph::internal::{Adjacency, Column, Ranking, TERMINAL};

use super::slack::{Slack, UNREACHED, spread};

/// For each vertex, the first tier with a short commodity that reaches it.
pub(super) fn first_tiers(slack: &Slack<'_>, ranking: &Ranking) -> Vec<u32> {
    let mut tiers = slack.marks();
    for (tier, feeds) in (0..).zip(ranking.tiers.iter()) {
        for &commodity in
            ranking.order[feeds].iter().filter(|&&commodity| slack.is_short(commodity as usize))
        {
            spread(&slack.onward, &mut tiers, slack.layout.start(commodity as usize), tier);
        }
    }
    tiers
}

/// The gain of each link that is an arc, a node or a terminal: the heaviest short commodity that
/// reaches its tail could send a unit more, at the cost of the lightest that its head can displace.
pub(super) fn gains(
    slack: &Slack<'_>,
    backward: &Adjacency<u32>,
    ranking: &Ranking,
    first_tiers: &[u32],
) -> Column {
    let (layout, model) = (slack.layout, slack.layout.model());
    let weight = |commodity: u32| {
        slack.answer.goal.weight(model, &model.commodities[commodity as usize]).clone()
    };
    let mut weights: Vec<Amount> =
        ranking.tiers.iter().map(|feeds| weight(ranking.order[feeds.start])).collect();

    let mut displaced = slack.marks();
    spread(backward, &mut displaced, TERMINAL, weights.len() as u32);
    weights.push(Amount::ZERO);
    let tiers: Vec<_> = ranking.tiers.iter().collect();
    for (tier, feeds) in tiers.into_iter().enumerate().rev() {
        for &commodity in
            ranking.order[feeds].iter().filter(|&&commodity| slack.has_flow(commodity as usize))
        {
            spread(backward, &mut displaced, layout.start(commodity as usize), tier as u32);
        }
    }

    let mut gains = Column::zeros(layout.link_count());
    for (link, tail, head) in layout.ways() {
        let (winner, loser) = (first_tiers[tail as usize], displaced[head as usize]);
        if winner < loser && loser != UNREACHED {
            let link = slack.layout.first_link(link);
            gains.set(
                link,
                (&weights[winner as usize] - &weights[loser as usize]).max(gains.get(link)),
            );
        }
    }
    gains
}

/// Whether a short commodity reaches an equal, other than itself, that has flow.
pub(super) fn tie_matters(slack: &Slack<'_>, ranking: &Ranking) -> bool {
    // Two of the short commodities that reach a vertex tell whether any but a given one does.
    let mut reached_by = vec![[UNREACHED; 2]; slack.layout.vertex_count()];
    let start = |commodity: u32| slack.layout.start(commodity as usize);
    let mut closed = vec![false; reached_by.len()];
    for feeds in ranking.tiers.iter() {
        let members = &ranking.order[feeds];
        let short = members.iter().filter(|&&commodity| slack.is_short(commodity as usize));
        let mut stack: Vec<(u32, u32)> =
            short.map(|&commodity| (start(commodity), commodity)).collect();
        let mut touched = Vec::new();
        while let Some((vertex, commodity)) = stack.pop() {
            let marks = &mut reached_by[vertex as usize];
            if !closed[vertex as usize]
                && !marks.contains(&commodity)
                && let Some(free) = marks.iter_mut().find(|mark| **mark == UNREACHED)
            {
                *free = commodity;
                touched.push(vertex);
                stack.extend(slack.onward.of(vertex).iter().map(|&next| (next, commodity)));
            }
        }
        let contested = |&commodity: &u32| {
            let rival = |&other: &u32| other != UNREACHED && other != commodity;
            slack.has_flow(commodity as usize)
                && reached_by[start(commodity) as usize].iter().any(rival)
        };
        if members.iter().any(contested) {
            return true;
        }
        touched.into_iter().for_each(|vertex| closed[vertex as usize] = true);
    }
    false
}
