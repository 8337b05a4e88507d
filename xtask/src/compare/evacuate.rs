//! The suites that time evacuations.

use anyhow::{Context, Result, ensure};
use ctmf::time::{Evacuation, Plan};
use ctmf::{Amount, Commodity, NetworkBuilder, Problem, ProblemBuilder, Solver};
use ctmf_io::Purpose;
use serde_json::json;

use super::child::{peak_memory, reset_peak_memory};
use super::simulate::ask_peer;
use super::solves::road_network;
use super::table::Table;
use super::{Bench, timed};

const CITIES: [&str; 2] = ["Sydney", "ChicagoRegional"];

/// A problem, and the travel time of each arc in minutes. Capacities are for an hour.
type City = (Problem, Vec<Amount>);

fn city(bench: &Bench, name: &str) -> Result<City> {
    let loaded = road_network(bench, name).purpose(Purpose::Travel).load()?;
    Ok((loaded.problem().clone(), (0..).map_while(|arc| loaded.travel_time(arc)).collect()))
}

/// The 10,000 to 25,000 arcs around a random node, with people in every zone and random `exits`.
fn district(rng: &mut fastrand::Rng, (problem, times): &City, exits: usize) -> Result<City> {
    let whole = problem.network();
    let is_zone = Vec::from_iter(whole.node_refs().map(|node| node.is_zone()));
    let mut leaving = vec![Vec::new(); is_zone.len()];
    whole.arc_refs().for_each(|arc| leaving[arc.from().id()].push(arc));
    let centre = rng.choice(whole.arc_refs()).context("it has no arcs")?.from().id();
    let (mut nodes, mut numbers) = (vec![centre], vec![None; is_zone.len()]);
    numbers[centre] = Some(0);
    let (mut arcs, size, mut scanned) = (Vec::new(), rng.usize(10_000..25_000), 0);
    while scanned < nodes.len() && arcs.len() < size {
        for arc in &leaving[nodes[scanned]] {
            let head = *numbers[arc.to().id()].get_or_insert_with(|| {
                nodes.push(arc.to().id());
                nodes.len() - 1
            });
            arcs.push((scanned, head, arc));
        }
        scanned += 1;
    }
    arcs.retain(|&(_, head, _)| head < scanned);

    let mut network = NetworkBuilder::new(scanned);
    for &(tail, head, arc) in &arcs {
        network.add_arc(tail, head, arc.capacity())?;
    }
    let network = network.build()?.with_zones(|node| is_zone[nodes[node]]);
    let (zones, streets): (Vec<_>, Vec<_>) = (0..scanned).partition(|&node| is_zone[nodes[node]]);
    let people = zones.into_iter().map(|zone| Commodity::new(zone).requirement(rng.u32(300..2700)));
    let builder = Problem::builder(network).commodities(people);
    let exits = rng.choose_multiple(streets, exits);
    let times = arcs.iter().map(|(.., arc)| times[arc.id()].clone()).collect();
    Ok((exits.into_iter().fold(builder, ProblemBuilder::terminal).build()?, times))
}

/// A street grid with faster main roads, people at a tenth of the corners, and exits on its edge.
fn town(seed: u64, side: usize) -> Result<City> {
    let (mut rng, mut network, mut times) =
        (fastrand::Rng::with_seed(seed), NetworkBuilder::new(side * side), Vec::new());
    for (line, place) in (0..side).flat_map(|line| (1..side).map(move |place| (line, place))) {
        for ends in [
            [line * side + place - 1, line * side + place],
            [(place - 1) * side + line, place * side + line],
        ] {
            let (capacity, time) =
                if line % 8 == 3 { (3600, 1) } else { (rng.u32(6..12) * 100, rng.u32(1..4)) };
            for [from, to] in [ends, [ends[1], ends[0]]] {
                network.add_arc(from, to, capacity)?;
                times.push(time.into());
            }
        }
    }
    let people = Vec::from_iter(
        (0..side * side / 10)
            .map(|_| Commodity::new(rng.usize(..side * side)).requirement(rng.u32(200..1200))),
    );
    let exits = (3..side).step_by(16).flat_map(|line| [line, line * side]);
    Ok((
        exits
            .fold(Problem::builder(network.build()?).commodities(people), |builder, exit| {
                builder.terminal(exit)
            })
            .build()?,
        times,
    ))
}

fn plan((problem, times): &City) -> Result<Plan> {
    Ok(Evacuation::new(&Solver::new(), problem, |arc| &times[arc])?.per(60).solve()?)
}

/// The steps, the arcs of the pruned expansion, our time, and that of one maximum flow in it.
fn beside_peer(bench: &Bench, city: &City, solved: &Plan) -> Result<[f64; 4]> {
    let ((problem, times), last) = (city, solved.cleared().context("it has no horizon")?);
    let network = problem.network();
    let roads = network.arc_refs().map(|arc| {
        (arc.from().id(), arc.to().id(), arc.capacity().to_f64(), times[arc.id()].to_f64().ceil())
    });
    let people =
        problem.commodities().map(|own| (own.node().id(), own.requirement().to_f64() * 60.0));
    let model = json!({
        "last": last,
        "zones": Vec::from_iter(network.node_refs().map(|node| node.is_zone())),
        "roads": Vec::from_iter(roads),
        "people": Vec::from_iter(people),
        "exits": Vec::from_iter(problem.terminals().map(|own| own.node().id())),
    });
    let mut arcs = 0.0;
    let [ours, peer] = bench.best(|| {
        let (peer, answers) = ask_peer(&bench.peers.python, "expansion_peer.py", &model)?;
        ensure!(
            (answers[0][0] / 60.0 / solved.arrivals()[last].to_f64() - 1.0).abs() < 1e-6,
            "OR-Tools gets {answers:?} out"
        );
        arcs = answers[0][1];
        Ok([timed(|| plan(city)).0, peer])
    })?;
    Ok([last as f64, arcs, ours, peer])
}

pub fn cities(bench: &Bench) -> Result<()> {
    let headers = [
        "problem",
        "steps",
        "expanded arcs",
        "bytes for each",
        "ctmf (s)",
        "OR-Tools (s)",
        "ctmf / OR-Tools",
    ];
    let mut table =
        Table::new("The whole curve, against one maximum flow at the right horizon", &headers);
    // Taken once, as a later row reuses what an earlier one has freed.
    let before = reset_peak_memory().ok();
    for name in ["town"].into_iter().chain(CITIES).filter(|name| bench.wants(name)) {
        let city = if name == "town" { town(bench.options.seed, 55) } else { city(bench, name) }?;
        _ = reset_peak_memory();
        let (solved, peak) = (plan(&city)?, peak_memory("self").ok());
        let [steps, arcs, ours, peer] = beside_peer(bench, &city, &solved)?;
        let bytes = peak.zip(before).map_or(f64::NAN, |(peak, before)| (peak - before) / arcs);
        let name = format!("{name}, {} arcs", city.1.len());
        table.row(&name, &[steps, arcs, bytes, ours, peer], ours / peer);
    }
    table.finish();
    Ok(())
}

pub fn districts(bench: &Bench) -> Result<()> {
    let headers =
        ["problem", "steps", "expanded arcs", "ctmf (s)", "OR-Tools (s)", "ctmf / OR-Tools"];
    for name in CITIES.into_iter().filter(|name| bench.wants(name)) {
        let mut table = Table::new(&format!("Evacuations of districts of {name}"), &headers);
        let (whole, mut rng) = (city(bench, name)?, fastrand::Rng::with_seed(bench.options.seed));
        for exits in [40, 40, 70, 70, 100, 100, 200, 200] {
            let district = district(&mut rng, &whole, exits)?;
            let figures = beside_peer(bench, &district, &plan(&district)?)?;
            let name = format!("{} arcs, {exits} exits", district.1.len());
            table.row(&name, &figures, figures[2] / figures[3]);
        }
        table.finish();
    }
    Ok(())
}
