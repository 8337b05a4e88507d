//! The suite that times the worst failures.

use std::time::Duration;

use anyhow::{Result, ensure};
use ctmf::worst::Search;
use ctmf::{Goal, Problem, Solver};
use ctmf_graph::internal::{Layout, Origin};
use ctmf_io::{Input, Loader};
use serde_json::json;

use super::simulate::ask_peer;
use super::solves::road_network;
use super::table::{Table, figure};
use super::{Bench, in_pool, timed};
use crate::shell;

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
