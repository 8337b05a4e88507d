//! The suites that time evacuations and the worst failures.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use ctmf::time::Evacuation;
use ctmf::worst::Search;
use ctmf::{Amount, Commodity, Goal, NetworkBuilder, Problem, Solver};
use ctmf_graph::internal::{Layout, Origin};
use ctmf_io::{Input, Loader, Purpose};
use serde_json::json;

use super::simulate::ask_peer;
use super::solves::road_network;
use super::table::{Table, figure};
use super::{Bench, in_pool, timed};
use crate::shell;

/// A street grid with faster main roads, people at a tenth of the corners, and exits on its edge.
fn town(seed: u64, side: usize) -> Result<(Problem, Vec<Amount>)> {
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

/// Kilobytes, as Linux lists them for this process.
fn memory(key: &str) -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next()?.parse().ok())
}

pub fn evacuate(bench: &Bench) -> Result<()> {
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
    let before = memory("VmRSS:");
    for name in ["town", "Sydney", "ChicagoRegional"].into_iter().filter(|name| bench.wants(name)) {
        let (problem, times) = if name == "town" {
            town(bench.options.seed, 55)?
        } else {
            let loaded = road_network(bench, name).purpose(Purpose::Travel).load()?;
            (loaded.problem().clone(), (0..).map_while(|arc| loaded.travel_time(arc)).collect())
        };
        let evacuation =
            Evacuation::new(&Solver::new(), &problem, |arc| &times[arc])?.per(60.into());
        _ = std::fs::write("/proc/self/clear_refs", "5");
        let ((first, plan), peak) = (timed(|| evacuation.solve()), memory("VmHWM:"));
        let (plan, network) = (plan?, problem.network());
        let last = plan.cleared().context("it has no horizon")?;
        let model = json!({
            "last": last,
            "zones": Vec::from_iter(network.node_refs().map(|node| node.is_zone())),
            "roads": Vec::from_iter(network.arc_refs().map(|arc| (arc.from().id(), arc.to().id(), arc.capacity().to_f64(), times[arc.id()].to_f64().ceil()))),
            "people": Vec::from_iter(problem.commodities().map(|own| (own.node().id(), own.requirement().to_f64() * 60.0))),
            "exits": Vec::from_iter(problem.terminals().map(|own| own.node().id())),
        });
        let (mut first, mut arcs) = (Some(first), 0.0);
        let [ours, peer] = bench.best(|| {
            let (peer, answers) = ask_peer(&bench.peers.python, "expansion_peer.py", &model)?;
            ensure!(
                (answers[0][0] / 60.0 / plan.arrivals()[last].to_f64() - 1.0).abs() < 1e-6,
                "OR-Tools gets {answers:?} out"
            );
            arcs = answers[0][1];
            Ok([first.take().unwrap_or_else(|| timed(|| evacuation.solve()).0), peer])
        })?;
        let bytes =
            peak.zip(before).map_or(f64::NAN, |(peak, before)| 1024.0 * (peak - before) / arcs);
        table.row(
            &format!("{name}, {} arcs", times.len()),
            &[last as f64, arcs, bytes, ours, peer],
            ours / peer,
        );
    }
    table.finish();
    Ok(())
}

fn attacked(bench: &Bench, name: &str) -> Result<Problem> {
    let input = |path: &str| Input::path(bench.options.data.join(path));
    let graph = |path: &str, case: &str| {
        Loader::new()
            .network(input(path))
            .commodities(input(&format!("cases/{case}.csv")))
            .terminals(input(&format!("cases/{case}.terminals.csv")))
    };
    let grid = |lines: &[&str], sources: &str, case: &str| {
        let loader =
            Loader::new().undirected(true).sources(input(sources)).commodities(input(case));
        lines.iter().fold(loader, |loader, path| loader.network(input(path)))
    };
    let loader = match name {
        "GEANT" => graph("data/graphml/Geant2009.graphml", "geant2009")
            .column("network.capacity", "LinkSpeedRaw"),
        "KDL" => graph("data/nodelink/Kdl.json", "kdl"),
        "RTS-GMLC" => {
            grid(&["data/rts-gmlc/branch.csv"], "data/rts-gmlc/gen.csv", "cases/rts-stress.csv")
        }
        "SciGRID" => grid(
            &["data/scigrid-de/lines.csv", "data/scigrid-de/transformers.csv"],
            "data/scigrid-de/generators.csv",
            "cases/scigrid.csv",
        ),
        _ => road_network(bench, name),
    };
    Ok(loader.load()?.problem().clone())
}

pub fn worst(bench: &Bench) -> Result<()> {
    let (python, limit) = (shell::python("peers", &["highspy"])?, bench.options.limit);
    for &failures in &bench.options.failures {
        let mut table = Table::new(
            &format!("The worst {failures} arcs"),
            &["problem", "ctmf (s)", "HiGHS (s)", "HiGHS / ctmf"],
        );
        let names =
            ["GEANT", "RTS-GMLC", "SciGRID", "KDL", "Anaheim", "ChicagoSketch", "Terrassa-Asym"];
        for name in names.into_iter().filter(|name| bench.wants(name)) {
            let problem = attacked(bench, name)?;
            let layout = Layout::new(problem.model().clone());
            let arc = |link| {
                if let Origin::Arc(arc) | Origin::Twin(arc) = layout.origin(link) {
                    Some(arc)
                } else {
                    None
                }
            };
            let model = json!({
                "failures": failures,
                "limit": limit,
                "vertices": layout.vertex_count(),
                "ways": Vec::from_iter(layout.ways().map(|(link, tail, head)| (tail, head, layout.capacity(link).to_f64(), arc(link)))),
                "commodities": Vec::from_iter(problem.commodities().map(|own| (layout.start(own.index()), own.requirement().to_f64(), own.weight().to_f64()))),
            });
            let search = Search::new(&Solver::new(), &problem, Goal::Shortfall, failures)
                .time_limit(Duration::from_secs_f64(limit));
            let ((ours, worst), (peer, answers)) = (
                in_pool(1, || timed(|| search.run()))?,
                ask_peer(&python, "highs_peer.py", &model)?,
            );
            let (worst, theirs) = (worst?, answers[0].first());
            let agree = theirs
                .is_none_or(|theirs| (theirs / worst.objective().to_f64() - 1.0).abs() < 1e-5);
            ensure!(
                agree || !worst.is_proved(),
                "HiGHS finds {theirs:?} on {name}, and ctmf {}",
                worst.objective()
            );
            let cells = [(worst.is_proved(), ours), (theirs.is_some(), peer)]
                .map(|(is_done, time)| if is_done { figure(time) } else { format!("> {limit}") });
            let bound = match (worst.is_proved(), theirs.is_some()) {
                (true, true) => "",
                (true, false) => "> ",
                (false, true) => "< ",
                (false, false) => "unknown: ",
            };
            table.text_row(name, cells.into_iter(), peer / ours, bound);
        }
        table.finish();
    }
    Ok(())
}
