//! Small files that claim to be huge, under caps on memory and processor time.

use std::io::Write;
use std::process::Command;

use flate2::{Compression, write::GzEncoder};

use crate::{Folder, Ran};

fn capped(network: impl AsRef<[u8]>) -> Ran {
    let folder = Folder::new();
    folder.write("net", network).write("needs", "node\n1\n");
    let script = "ulimit -v 500000 && ulimit -t 60 && exec \"$0\" maximize net --commodities needs --terminal 2";
    Ran::of(
        Command::new("sh").args(["-c", script, env!("CARGO_BIN_EXE_ctmf")]).current_dir(&folder.0),
    )
}

/// A gzip of `start`, and then of `piece` over and over for a gigabyte.
fn bomb(start: &str, piece: &str) -> Vec<u8> {
    let [start, megabyte] =
        [start.into(), piece.repeat((1 << 20) / piece.len())].map(|text: String| {
            let mut packer = GzEncoder::new(Vec::new(), Compression::best());
            packer.write_all(text.as_bytes()).unwrap();
            packer.finish().unwrap()
        });
    [start, megabyte.repeat(1 << 10)].concat()
}

#[test]
fn claimed_sizes_and_huge_ids_cost_nothing() {
    let far = 9_000_000_000_000_000u64;
    capped(format!("p max {far} 2\na 1 {far} 7\na {far} 2 9\n")).assert(0, "7");
    capped(format!("p max 2 {far}\na 1 2 7\n")).assert(2, "but the file has 1");
    let metadata = format!("<NUMBER OF NODES> {far}\n<NUMBER OF LINKS> {far}\n<END OF METADATA>");
    capped(format!("{metadata}\n1 {far} 7 ;\n{far} 2 9 ;\n")).assert(0, "7");
}

#[test]
fn numbers_past_the_limits_are_refused() {
    for number in ["1e999999999", "1e-999999999", "1e99999999999999999999", &"7".repeat(1_000_000)]
    {
        capped(format!("from,to,capacity\n1,2,{number}\n")).assert(2, "line 2, column 3");
        let link = format!(r#"{{"source": 1, "target": 2, "capacity": {number}}}"#);
        capped(format!(r#"{{"links": [{link}]}}"#)).assert(2, "line 1: capacity");
    }
}

#[test]
fn sizes_past_the_limits_are_refused() {
    capped(bomb("from,to,capacity\n", &format!("{:999}\n", "")))
        .assert(2, "over 200 times its size");
    capped(bomb("{\"links\": [", " ")).assert(2, "over 200 times its size");
    capped(bomb("<graphml>", " ")).assert(2, "over 200 times its size");
    capped(bomb("from,to,capacity\n", "x")).assert(2, "longer than the limit of 16 MiB");
    capped(bomb("from,to,capacity\n\"", "x\n")).assert(2, "longer than the limit of 16 MiB");
    capped(format!("{{\"links\": {}", "[".repeat(1_000_000))).assert(2, "limit of 128");
    capped(format!("<graphml>{}", "<a>".repeat(1_000_000))).assert(2, "limit of 128");
}

#[test]
fn entities_do_not_multiply() {
    let entities: String = (1..30)
        .map(|level| format!("<!ENTITY e{level} \"{}\">", format!("&e{};", level - 1).repeat(9)))
        .collect();
    let graph = r#"<graphml><graph edgedefault="directed"><node id="&e29;"/></graph></graphml>"#;
    capped(format!("<!DOCTYPE graphml [<!ENTITY e0 \"x\">{entities}]>{graph}")).assert(2, "e29");
}
