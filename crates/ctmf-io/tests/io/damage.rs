//! Damaged input gives a problem or an error, and never a panic.

use ctmf_io::{Input, Loader};
use fastrand::Rng;

use crate::sample::{FORMATS, Sample, gzip};
use crate::{loader, saved};

const SPLINTERS: [&str; 22] = [
    "\"",
    "\n",
    "\r",
    ",",
    ";",
    "-",
    ".",
    "e",
    "<",
    ">",
    "&",
    "{",
    "}",
    "[",
    "\\",
    "é",
    "\0",
    "~",
    "Infinity",
    "1e999999999",
    "99999999999999999999",
    "\u{feff}",
];

fn damaged(rng: &mut Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = (start + rng.usize(..12)).min(bytes.len());
        let patch = match rng.u8(..8) {
            0 => return bytes[..start].into(),
            1 => bytes[start..end].repeat(2),
            2 => (start..end).map(|_| rng.u8(..)).collect(),
            3 => Vec::new(),
            _ => [SPLINTERS[rng.usize(..SPLINTERS.len())].as_bytes(), &bytes[start..end]].concat(),
        };
        bytes.splice(start..end, patch);
    }
    bytes
}

/// Whether it loads. What loads can be saved and read again, and an error says something.
fn loads(loader: Loader) -> bool {
    match loader.load() {
        Ok(loaded) => {
            let again = Loader::new().network(Input::bytes("saved", saved(&loaded))).load();
            assert_eq!(saved(&again.unwrap()), saved(&loaded));
            true
        }
        Err(error) => {
            assert!(error.messages().iter().all(|message| !message.text().is_empty()));
            false
        }
    }
}

#[test]
fn damaged_networks() {
    let mut counts = [0; 2];
    for (seed, format) in (0..160).zip(FORMATS.into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let sample = Sample::new(rng, format);
        let bytes = sample.bytes();
        let own = saved(&sample.loader(bytes.clone()).load().unwrap()).into_bytes();
        for (file, rounds) in [(gzip(&bytes), 5), (bytes, 60), (own, 10)] {
            for _ in 0..rounds {
                counts[usize::from(loads(sample.loader(damaged(rng, file.clone()))))] += 1;
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 500), "{counts:?} were refused and read");
}

#[test]
fn damaged_scenarios() {
    let loaded = loader("from,to,capacity\na,t,5\n").load().unwrap();
    let files = [
        "scenario,change,id,value\nx,arc,1,0.5\ny,node,a,2\nx,weight,#1,3\n",
        "{\"scenario\": \"x\", \"changes\": [{\"change\": \"arc\", \"id\": 1, \"value\": 0.5}]}\n{\"scenario\": \"é\\n\", \"change\": \"node\", \"id\": \"a\", \"value\": Infinity}\n",
    ];
    for (seed, text) in (0..1000).zip(files.into_iter().cycle()) {
        let input = Input::bytes("changes", damaged(&mut Rng::with_seed(seed), text.into()));
        if let Ok(file) = loaded.scenarios(input) {
            let applied = file.iter().map(|scenario| scenario.apply(loaded.problem()));
            assert_eq!(applied.collect::<Vec<_>>().len(), file.count(), "seed {seed}");
        }
    }
}
