//! Where the nodes go on a map.

/// How many nodes' distances stand for all in an automatic layout.
const PIVOTS: usize = 40;
const ROUNDS: usize = 200;

/// The nodes in the order of a search from `starts`, each with the one that it was reached from.
fn search(neighbours: &[Vec<usize>], starts: impl Iterator<Item = usize>) -> Vec<(usize, usize)> {
    let (mut order, mut seen) =
        (Vec::from_iter(starts.map(|start| (start, start))), vec![false; neighbours.len()]);
    order.iter().for_each(|own| seen[own.0] = true);
    let mut next = 0;
    while let Some(&(node, _)) = order.get(next) {
        order.extend(
            neighbours[node]
                .iter()
                .filter(|&&other| !std::mem::replace(&mut seen[other], true))
                .map(|&other| (other, node)),
        );
        next += 1;
    }
    order
}

/// The median length of the arcs between `given` places; or failing those, of the ways from the first.
fn usual_length(
    places: &[[f64; 2]],
    given: &[Option<(f64, f64)>],
    neighbours: &[Vec<usize>],
) -> f64 {
    let known = || (0..given.len()).filter(|&node| given[node].is_some());
    let median = |pairs: &mut dyn Iterator<Item = (usize, usize)>| {
        let lengths = pairs.map(|(from, to)| {
            (places[from][0] - places[to][0]).hypot(places[from][1] - places[to][1])
        });
        let mut lengths = Vec::from_iter(lengths.filter(|&length| length > 0.0));
        lengths.sort_by(f64::total_cmp);
        lengths.get(lengths.len() / 2).copied()
    };
    let arcs = known().flat_map(|from| neighbours[from].iter().map(move |&to| (from, to)));
    let first = known().next().unwrap_or(0);
    let along_arcs = median(&mut arcs.filter(|&(_, to)| given[to].is_some()));
    along_arcs.or_else(|| median(&mut known().map(|to| (first, to)))).unwrap_or(0.0)
}

/// The `given` places, with north up. A node without one goes beside its nearest neighbour that has.
pub(super) fn completed(given: &[Option<(f64, f64)>], neighbours: &[Vec<usize>]) -> Vec<[f64; 2]> {
    let known = || given.iter().flatten();
    let middle = known().map(|place| place.1).sum::<f64>() / known().count() as f64;
    let squeeze =
        if known().all(|(x, y)| x.abs() <= 180.0 && y.abs() <= 90.0) && middle.abs() > 10.0 {
            middle.to_radians().cos().max(0.2)
        } else {
            1.0
        };
    let first = known().next().copied().unwrap_or_default();
    let mut places = Vec::from_iter(
        given.iter().map(|own| own.unwrap_or(first)).map(|(x, y)| [x * squeeze, -y]),
    );
    let step = usual_length(&places, given, neighbours) / 2.0;
    for (node, from) in search(neighbours, (0..given.len()).filter(|&node| given[node].is_some()))
        .into_iter()
        .filter(|own| own.0 != own.1)
    {
        let (sine, cosine) = (node as f64).sin_cos();
        places[node] = [places[from][0] + step * cosine, places[from][1] + step * sine];
    }
    places
}

/// Brandes and Pich's pivot MDS (2006): the two directions in which the distances to a few far-flung
/// nodes vary most. It takes linear time, and recovers the shape of a road or power network.
pub(super) fn automatic(neighbours: &[Vec<usize>]) -> Vec<[f64; 2]> {
    let nodes = neighbours.len();
    let Some(mut pivot) = (0..nodes).max_by_key(|&node| neighbours[node].len()) else {
        return Vec::new();
    };
    let (mut nearest, mut columns) = (vec![f64::INFINITY; nodes], Vec::<Vec<f64>>::new());
    for _ in 0..PIVOTS.min(nodes) {
        let (order, mut distances) =
            (search(neighbours, [pivot].into_iter()), vec![f64::NAN; nodes]);
        order.iter().for_each(|&(node, from)| {
            distances[node] = if node == from { 0.0 } else { distances[from] + 1.0 }
        });
        nearest
            .iter_mut()
            .zip(&distances)
            .for_each(|(nearest, distance)| *nearest = nearest.min(*distance));
        // Other pieces of the network lie a little beyond the far end of this one.
        let beyond = distances[order[order.len() - 1].0] + 1.0;
        let squares = Vec::from_iter(distances.iter().map(|distance| distance.min(beyond).powi(2)));
        let mean = squares.iter().sum::<f64>() / nodes as f64;
        columns.push(squares.into_iter().map(|square| square - mean).collect());
        pivot = order
            .iter()
            .map(|own| own.0)
            .max_by(|&first, &second| nearest[first].total_cmp(&nearest[second]))
            .unwrap_or(pivot);
    }
    for node in 0..nodes {
        let mean = columns.iter().map(|column| column[node]).sum::<f64>() / columns.len() as f64;
        columns.iter_mut().for_each(|column| column[node] -= mean);
    }

    let dot = |first: &[f64], second: &[f64]| {
        first.iter().zip(second).map(|(first, second)| first * second).sum::<f64>()
    };
    let products = Vec::from_iter(
        columns.iter().map(|first| Vec::from_iter(columns.iter().map(|second| dot(first, second)))),
    );
    let mut earlier = vec![0.0; columns.len()];
    let [x, y] = [1.0, 2.0].map(|seed: f64| {
        let mut axis = Vec::from_iter((1..=columns.len()).map(|place| (seed * place as f64).sin()));
        for _ in 0..ROUNDS {
            axis = products.iter().map(|row| dot(row, &axis)).collect();
            let along = dot(&axis, &earlier);
            axis.iter_mut().zip(&earlier).for_each(|(own, earlier)| *own -= along * earlier);
            let length = dot(&axis, &axis).sqrt().max(f64::MIN_POSITIVE);
            axis.iter_mut().for_each(|own| *own /= length);
        }
        let places = Vec::from_iter((0..nodes).map(|node| {
            columns.iter().zip(&axis).map(|(column, part)| column[node] * part).sum::<f64>()
        }));
        let spread = dot(&places, &places).powf(0.25).max(1e-9);
        earlier = axis;
        Vec::from_iter(places.into_iter().map(|place| place / spread))
    });
    x.into_iter().zip(y).map(Into::into).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_without_a_place_stands_half_an_arc_from_its_neighbour() {
        let given = [Some((0.0, 0.0)), Some((8.0, 0.0)), None];
        for neighbours in [[vec![1], vec![0, 2], vec![1]], [vec![], vec![2], vec![1]]] {
            let [x, y] = completed(&given, &neighbours)[2];
            assert!(((x - 8.0).hypot(y) - 4.0).abs() < 1e-9);
        }
    }
}
