//! Dropping dead ends, and making one road of each that nothing joins on the way.
//!
//! Turning back is only a way to wait, and waiting on the way never gets more out than waiting at
//! the start (Fleischer and Skutella, 2007). So a place where no one has a choice needs no copies.

use super::roads::{Leg, NEVER, Road};

/// Takes out of `roads` each place that is not `pinned` and leaves no choice but to turn back.
pub(super) fn simplify(roads: &mut Vec<Road>, legs: &mut [Leg], pinned: &[bool]) {
    // By place: the roads that leave it and that enter it, some of them gone, and how many are not.
    let mut lists = vec![[Vec::new(), Vec::new()]; pinned.len()];
    for (index, road) in roads.iter().enumerate() {
        (0..2).for_each(|end| lists[road.ends[end]][end].push(index));
    }
    let mut counts = Vec::from_iter(lists.iter().map(|own| [own[0].len(), own[1].len()]));
    let mut all = Vec::from_iter(roads.drain(..).map(Some));
    let mut waiting = Vec::from_iter(0..pinned.len());
    while let Some(place) = waiting.pop() {
        if pinned[place] || counts[place].iter().any(|&count| count > 2) {
            continue;
        }
        lists[place].iter_mut().for_each(|list| list.retain(|&road| all[road].is_some()));
        let Some(moves) = only_moves(&lists[place], &all) else { continue };
        let mut gone = Vec::new();
        for (side, list) in std::mem::take(&mut lists[place]).into_iter().enumerate() {
            for (index, road) in list.into_iter().filter_map(|own| Some((own, all[own].take()?))) {
                counts[road.ends[1 - side]][1 - side] -= 1;
                waiting.push(road.ends[1 - side]);
                gone.push((index, road));
            }
        }
        for pair in moves {
            let mut parts = pair.iter().flat_map(|index| gone.iter().find(|own| own.0 == *index));
            let (Some((_, first)), Some((_, second))) = (parts.next(), parts.next()) else {
                continue;
            };
            let road = joined(first, second, legs);
            for end in 0..2 {
                lists[road.ends[end]][end].push(all.len());
                counts[road.ends[end]][end] += 1;
            }
            all.push(Some(road));
        }
    }
    roads.extend(all.into_iter().flatten());
}

/// Each road in and the road out that goes on from it, unless some road has two such partners.
fn only_moves(
    [leaving, entering]: &[Vec<usize>; 2],
    all: &[Option<Road>],
) -> Option<Vec<[usize; 2]>> {
    let end = |road: usize, end: usize| all[road].as_ref().map(|road| road.ends[end]);
    let pairs =
        entering.iter().flat_map(|&first| leaving.iter().map(move |&second| [first, second]));
    let moves = Vec::from_iter(pairs.filter(|&[first, second]| end(first, 0) != end(second, 1)));
    match moves[..] {
        [] | [_] => Some(moves),
        [one, other] if one[0] != other[0] && one[1] != other[1] => Some(moves),
        _ => None,
    }
}

fn joined(first: &Road, second: &Road, legs: &mut [Leg]) -> Road {
    legs[first.legs[1]].next = Some(second.legs[0]);
    let narrower = if second.capacity < first.capacity { second } else { first };
    Road {
        ends: [first.ends[0], second.ends[1]],
        capacity: narrower.capacity.clone(),
        steps: (first.steps + second.steps).min(NEVER),
        legs: [first.legs[0], second.legs[1]],
        narrowest: narrower.narrowest,
    }
}
