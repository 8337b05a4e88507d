//! Each engine on each family, from the problem to valid arc flows.

#![allow(missing_docs)]

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use ctmf::engine::AnyEngine;
use ctmf::{Goal, Solver};
use ctmf_benches::Shape;

/// Small enough for the slowest engine.
const ARCS: usize = 10_000;

fn engines(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("engines");
    group.sample_size(10);
    for shape in Shape::FAMILIES {
        let problem = shape.generate(ARCS, 0, 1).problem();
        for &name in AnyEngine::NAMES {
            let solver = Solver::new().engine(name.parse::<AnyEngine>().expect("a listed name"));
            let solve = || solver.solve(&problem, Goal::Shortfall).expect("a bounded problem");
            ctmf::verify(&problem, &solve().to_claim()).expect("an optimal answer");
            group.bench_function(BenchmarkId::new(name, shape.name()), |timer| timer.iter(solve));
        }
    }
}

criterion_group!(benches, engines);
criterion_main!(benches);
