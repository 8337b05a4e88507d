//! Tables as spreadsheets save them.

use ctmf_io::Series;
use ctmf_io::{DecimalMark, Input, Loader};

use crate::{arcs, assert_has, assert_refused, loader, notes, saved};

const CLEAN: &str = "from,to,capacity\na,Genève,1234.5\nGenève,t,12000\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn each_way_of_saving_gives_the_clean_table() {
    let marked = format!("\u{feff}{CLEAN}");
    let texts = [
        &marked,
        &CLEAN.replace('\n', "\r\n"),
        &CLEAN.replace('\n', "\r"),
        &CLEAN.replace('\n', ",,\n,,,,\n\n"),
        &CLEAN.replace(',', "\t"),
        &CLEAN.replace(',', " , "),
        &CLEAN.replacen('è', "e\u{300}", 1),
        &format!("Lines, as of May\n\n{CLEAN}"),
        &format!("sep=,\n{CLEAN}"),
        CLEAN.trim_end(),
        "From;To;Capacity\na;Genève;1.234,5\nGenève;t;12.000\n",
        "from;to;capacity\na;Genève;1\u{a0}234,5\nGenève;t;12 000\n",
        "SOURCE,TARGET,Capacity (MW)\na,Genève,\"1,234.5\"\nGenève,t,\"12,000\"\n",
        "s_nom,bus1,bus0\n1.2345E+03,Genève,a\n12000.0,t,Genève\n",
    ];
    let encoded = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into(),
    ];
    for bytes in texts.map(Vec::from).into_iter().chain(encoded) {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let loaded = loader(bytes).load().expect(&shown);
        assert_eq!(arcs(&loaded), ["a>Genève:1234.5", "Genève>t:12000"], "{shown}");
    }
}

#[test]
fn a_code_page_is_assumed_aloud_or_chosen() {
    let bytes = encoding_rs::WINDOWS_1251.encode("from,to,capacity\na,t,1\na,Омск,2\n").0;
    assert_has(&notes(&loader(bytes.clone()).load().unwrap()), "line 3: this is not UTF-8");
    assert_eq!(arcs(&loader(bytes).encoding("cp1251").load().unwrap())[1], "a>Омск:2");
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
    let number = "from;to;capacity\na;t;1,234\n";
    assert_refused(
        loader(number),
        "line 2, column 3: capacity \"1,234\" is ambiguous: add --decimal",
    );
    assert_eq!(arcs(&loader(number).decimal(DecimalMark::Point).load().unwrap()), ["a>t:1234"]);
    assert_eq!(arcs(&loader(number).decimal(DecimalMark::Comma).load().unwrap()), ["a>t:1.234"]);
    assert_eq!(arcs(&loader(format!("{number}a;t;0,5\n")).load().unwrap())[0], "a>t:1.234");
    assert_refused(loader(format!("{number}a;t;0,5\na;t;0.5\n")), "both decimal points and");

    let columns = "from,to,cap,capacity\na,t,1,2\n";
    assert_refused(loader(columns), "--column network.capacity=cap");
    let chosen = loader(columns).column("network.capacity", "cap");
    assert_eq!(arcs(&chosen.load().unwrap()), ["a>t:1"]);

    let ranked = with_commodities("node,weight,priority\na,5,2\n");
    assert_refused(ranked.clone(), "--column commodities.priority=priority");
    let chosen = ranked.column("commodities.priority", "priority").load().unwrap();
    assert_has(&saved(&chosen), "{\"node\": \"a\", \"priority\": 2}");
}

fn with_commodities(text: &str) -> Loader {
    Loader::new()
        .network(Input::bytes("net", CLEAN))
        .commodities(Input::bytes("needs", text))
        .terminal("t")
}

#[test]
fn missing_capacities_are_counted_and_lanes_multiply() {
    let links = "from_node_id,to_node_id,capacity,lanes\na,t,500,3\na,t,,1\nt,a,,\n";
    assert_refused(loader(links), "line 3, column 3: 2 of 3 arcs have no capacity");
    let loaded = loader(links).missing_capacity(7.into()).load().unwrap();
    assert_eq!(arcs(&loaded), ["a>t:1500", "a>t:7", "t>a:7"]);
    assert_has(&notes(&loaded), "GMNS capacities are per lane");
}

#[test]
fn what_is_ignored_or_assumed_gets_a_note() {
    let loaded = loader("from,to,capacity,lower_bound,loss\na,t,5,1,0.1\n")
        .nodes(Input::bytes("nodes", "node,capacity\nA,\n"))
        .load()
        .unwrap();
    for note in ["lower bounds", "losses", "\"A\" is taken to be \"a\"", "blank capacity counts as"]
    {
        assert_has(&notes(&loaded), note);
    }
    for twin in ["A", "a.", "ａ"] {
        let loaded = loader(format!("from,to,capacity\na,t,1\n{twin},t,1\n")).load().unwrap();
        assert_has(&notes(&loaded), &format!("both \"a\" and \"{twin}\""));
    }
}

#[test]
fn errors_come_several_at_a_time_with_their_places() {
    let text = "from,to,capacity\n\"a\nb\",t,-1\n\na,t,NaN\n,t,1\na,t,1,5\n";
    let error = loader(text).load().unwrap_err();
    let places: Vec<_> = error.messages().iter().map(|m| (m.line(), m.column())).collect();
    assert_eq!(places, [(2, 3), (5, 3), (6, 1), (7, 4)].map(|(l, c)| (Some(l), Some(c))));

    assert_refused(
        loader("from,to,capacity\na,\"t,1\na,t,2\n"),
        "line 2, column 2: a quote is opened",
    );
    assert_refused(loader("from,to,capacty\na,t,1\n"), "did you mean \"capacty\"?");
    assert_refused(with_commodities("node\nGeneve\n"), "did you mean \"Genève\"?");
    let no_sources = Loader::new()
        .network(Input::bytes("net", CLEAN))
        .commodities(Input::bytes("needs", "node\na\n"))
        .sources(Input::bytes("plants", "node\n"));
    assert_refused(no_sources, "plants: the table lists no sources");
}

#[test]
fn arrays_of_numbers_read_as_their_text_does() {
    for seed in 0..300 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let columns = ["from", "to", "capacity"].map(|header| {
            let (least, step) = (-rng.i64(0..8) / 7, [1, 1, 3, 1_000_000][rng.usize(..4)]);
            let wholes: Vec<i64> = (0..9).map(|_| step * rng.i64(least..4)).collect();
            let divisor = if header == "capacity" { 10.0 } else { [1.0, 1.0, 2.0][rng.usize(..3)] };
            let floats: Vec<f64> = wholes.iter().map(|&whole| whole as f64 / divisor).collect();
            let (texts, numbers) = match rng.bool() {
                true => (wholes.iter().map(i64::to_string).collect(), Series::Whole(wholes)),
                false => (floats.iter().map(f64::to_string).collect(), Series::Float(floats)),
            };
            [Series::Text(texts), numbers].map(|series| (header.to_owned(), series))
        });
        let [by_row, by_column] = [0, 1].map(|kind| {
            let columns = columns.iter().map(|both| both[kind].clone()).collect();
            let loader = Loader::new()
                .network(Input::table("net", columns))
                .commodities(Input::bytes("needs", "node\n0\n"))
                .undirected(seed % 2 == 0)
                .terminal("3");
            loader.load().map(|loaded| saved(&loaded))
        });
        assert_eq!(by_row, by_column, "seed {seed}");
    }
}

#[test]
fn signs_of_direction_and_demand_are_not_passed_over() {
    for (headers, note) in [
        ("Source,Target,capacity,Type", "\"Type\" is ignored, and every arc is read as one-way"),
        ("from,to,capacity,oneway", "\"oneway\" is ignored, and every arc"),
        ("bus0,bus1,s_nom,x", "these look like power lines"),
    ] {
        let loader = loader(format!("{headers}\na,t,1,1\n"));
        assert_has(&notes(&loader.clone().load().unwrap()), note);
        assert!(!notes(&loader.undirected(true).load().unwrap()).contains("one-way"));
    }
    let loaded =
        with_commodities("node,Peak Load\na,1\n").column("nodes.capacity", "x").load().unwrap();
    assert_has(&notes(&loaded), "--column 'commodities.requirement=Peak Load'");
    assert_has(&notes(&loaded), "--column is ignored for nodes");
}
