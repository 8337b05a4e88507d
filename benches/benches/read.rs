//! Reading one network in each text format, at two sizes, to show that time grows linearly.

#![allow(missing_docs)]

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use ctmf_benches::{Instance, Shape};
use ctmf_io::{Input, Loader};

/// Each format's name, and the network in it. Nodes count from 1, as DIMACS needs.
fn files(instance: &Instance) -> [(&'static str, String); 5] {
    let rows = |row: fn(u32, u32, u64) -> String, separator: &str| {
        let rows = instance.arcs.iter().map(|&(from, to, size)| row(from + 1, to + 1, size));
        rows.collect::<Vec<_>>().join(separator)
    };
    let csv = rows(|from, to, size| format!("{from},{to},{size}"), "\n");
    let dimacs = rows(|from, to, size| format!("a {from} {to} {size}"), "\n");
    let tntp = rows(|from, to, size| format!("{from}\t{to}\t{size}\t;"), "\n");
    let edge = |from, to, size| {
        format!(r#"<edge source="{from}" target="{to}"><data key="capacity">{size}</data></edge>"#)
    };
    let link = |from, to, size| format!(r#"{{"source":{from},"target":{to},"capacity":{size}}}"#);
    let graph = r#"<graphml><key id="capacity"/><graph edgedefault="directed">"#;
    [
        ("csv", format!("from,to,capacity\n{csv}")),
        ("dimacs", format!("p max {} {}\n{dimacs}", instance.terminal + 1, instance.arcs.len())),
        ("tntp", format!("<END OF METADATA>\n{tntp}")),
        ("graphml", format!("{graph}{}</graph></graphml>", rows(edge, "\n"))),
        ("json", format!(r#"{{"directed":true,"links":[{}]}}"#, rows(link, ",\n"))),
    ]
}

fn read(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("read");
    group.sample_size(10);
    for arcs in [100_000, 1_000_000] {
        let instance = Shape::FAMILIES[0].generate(arcs, 0, 1);
        group.throughput(Throughput::Elements(instance.arcs.len() as u64));
        for (format, text) in files(&instance) {
            let loader = Loader::new()
                .network(Input::bytes(format, text))
                .commodities(Input::bytes("commodities", "node\n1\n"))
                .terminal((instance.terminal + 1).to_string());
            let load = || loader.clone().load().expect("a valid file");
            assert_eq!(load().problem().network().arcs().len(), instance.arcs.len());
            group.bench_function(BenchmarkId::new(format, arcs), |timer| timer.iter(load));
        }
    }
}

criterion_group!(benches, read);
criterion_main!(benches);
