//! Splitting a solution into paths. The throughput counts the arcs of all paths.

#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ctmf::Amount;
use ctmf_benches::Shape;

const ARCS: usize = 200_000;

fn paths(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("paths");
    group.sample_size(10);
    for shape in Shape::FAMILIES {
        let problem = shape.generate(ARCS, 0, 1).problem();
        let solution = ctmf::shortfall(&problem).expect("a bounded problem");
        let carried: Amount = solution.paths().map(|path| path.amount()).sum();
        assert_eq!(carried, solution.flows().sum());

        let length = || solution.paths().map(|path| path.arcs().len() as u64).sum();
        group.throughput(Throughput::Elements(length()));
        group.bench_function(shape.name(), |timer| timer.iter(length));
    }
}

criterion_group!(benches, paths);
criterion_main!(benches);
