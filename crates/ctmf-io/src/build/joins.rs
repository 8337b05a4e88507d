//! Signs that the files of one network do not fit together as the user meant.

use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;

use ctmf_graph::{ArcRef, Network};
use foldhash::fast::FixedState;

use super::NetworkDraft;
use super::network::label_columns;
use crate::error::{Log, counted, quoted};
use crate::table::{Account, Field, Kind, Table};

/// Files are joined by their nodes' ids, which igraph and yEd make up. So this says so if an id has
/// another label in an earlier list, or if another file's arcs end at a label.
pub(crate) fn note_joins(lists: &[&Table], network: &NetworkDraft, log: &mut Log) {
    // The lists have been read once, and whatever is wrong with them reported.
    let (mut listed, mut labels) = (HashSet::new(), HashMap::<u32, String>::new());
    let lists = lists.iter().map(|list| (list, label_columns(list).next()));
    if lists.clone().all(|(_, column)| column.is_none()) {
        return;
    }
    for (list, _) in lists.clone() {
        _ = list
            .for_each(&mut Log::default(), |row, _| listed.extend(network.index.find(row.get(0))));
    }
    for (list, column) in lists.filter_map(|(list, column)| Some((list, column?))) {
        let mut doubts = [None, None];
        _ = list.for_each(&mut Log::default(), |row, _| {
            let (id, label) = (row.get(0), row.get(column));
            let Some(node) = network.index.find(id).filter(|_| !label.is_blank()) else { return };
            let earlier = labels.entry(node).or_insert_with(|| label.text().into());
            let names = || [id.text(), label.text()].map(|name| quoted(&name));
            if *earlier != label.text() {
                doubts[0].get_or_insert_with(|| {
                    let ([id, label], earlier) = (names(), quoted(earlier));
                    format!("node {id} is {label} here and {earlier} in an earlier file; files are joined by ids, so those are one node")
                });
            }
            if network.index.find(label).is_some_and(|other| !listed.contains(&other)) {
                doubts[1].get_or_insert_with(|| {
                    let [id, label] = names();
                    format!("another file's arcs end at {label}, the label of node {id}; files are joined by ids, so those are two nodes")
                });
            }
        });
        doubts.into_iter().flatten().for_each(|doubt| log.note(list.message(0, doubt)));
    }
}

/// Says so if a table of arcs repeats some of an earlier one.
pub(crate) fn note_overlaps(network: &Network, accounts: &[Account], log: &mut Log) {
    let tables =
        Vec::from_iter(accounts.iter().filter(|account| account.bound.kind == Kind::Network));
    note_same_ids(network, &tables, log);
    if tables.len() > 1 && !tables.iter().all(|account| has_ids(account)) {
        note_copies(network, &tables, log);
    }
}

/// PyPSA names its lines and its links apart.
fn has_ids(account: &Account) -> bool {
    account.bound.has(Field::Id) && !account.bound.table.is_standard
}

fn ends(arc: &ArcRef<'_>) -> [usize; 2] {
    let mut ends = [arc.from().index(), arc.to().index()];
    if arc.is_two_way() {
        ends.sort_unstable();
    }
    ends
}

/// Says so if a table has arcs with the id and the ends of one in an earlier table, as exports of
/// neighbouring areas do.
fn note_same_ids(network: &Network, tables: &[&Account], log: &mut Log) {
    if tables.iter().filter(|account| has_ids(account)).count() < 2 {
        return;
    }
    let (hasher, mut earlier, mut arcs) =
        (FixedState::default(), HashSet::new(), network.arc_refs());
    for account in tables {
        let (mut keys, mut count, mut first) = (Vec::new(), 0, None);
        for arc in arcs.by_ref().take(account.rows) {
            let counts = has_ids(account) && !arc.capacity().is_zero();
            let Some(id) = arc.given_name().filter(|_| counts) else { continue };
            let key = hasher.hash_one((&id, ends(&arc)));
            if earlier.contains(&key) {
                count += 1;
                first.get_or_insert(id);
            }
            keys.push(key);
        }
        earlier.extend(keys);
        if let Some(first) = first {
            log.note(account.bound.table.message(0, format!(
                "an earlier table has the id and ends of {count} of {}, first {}, and all are counted",
                counted(account.rows, "row"),
                quoted(&first)
            )));
        }
    }
}

/// Says so if most arcs of two tables are the same, as in a backup. A few would be second circuits.
fn note_copies(network: &Network, tables: &[&Account], log: &mut Log) {
    /// About so many arcs stand for all.
    const SAMPLE: usize = 10_000;
    let (hasher, mut arcs) = (FixedState::default(), network.arc_refs());
    let stride = (network.arcs().len() / SAMPLE).max(1) as u64;
    // Each kind of arc with the first table that has it, and how many kinds each table has.
    let (mut firsts, mut sizes) = (HashMap::<u64, usize>::new(), Vec::new());
    for (place, account) in tables.iter().enumerate() {
        let keys = arcs
            .by_ref()
            .take(account.rows)
            .filter(|arc| !arc.capacity().is_zero())
            .map(|arc| hasher.hash_one((ends(&arc), arc.capacity().to_f64().to_bits())));
        let keys: HashSet<u64> = keys.filter(|key| key % stride == 0).collect();
        let mut shared = vec![0; place + 1];
        keys.iter().for_each(|&key| shared[*firsts.entry(key).or_insert(place)] += 1);
        let is_copy =
            |&other: &usize| shared[other] > 1 && 2 * shared[other] > keys.len().max(sizes[other]);
        if let Some(other) = (0..place).find(is_copy) {
            let other = &tables[other].bound.table.name;
            let text = format!(
                "most of its arcs have the ends and the capacity of one in {other}, and all are counted"
            );
            log.note(account.bound.table.message(0, text));
        }
        sizes.push(keys.len());
    }
}
