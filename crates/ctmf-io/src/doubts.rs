//! Notes on the inputs as a whole: tables, options and rows that may not count as the user meant.

use crate::Message;
use crate::assembly::Options;
use crate::build::{Draft, Site, note_overlaps, note_repeats};
use crate::error::{Log, counted, listed, quoted};
use crate::formats::Document;
use crate::table::{Account, Choices, Kind, Table, is_total};

/// Says so if a network file's own terminals or sources give way to nodes that an option names, or to
/// the other of the two. That a table replaces its like needs no note.
pub(crate) fn note_displaced(networks: &[Document], options: &Options, log: &mut Log) {
    let both = [Kind::Terminals, Kind::Sources];
    let Some(given) = both.into_iter().find(|&kind| options.is_given(kind)) else { return };
    let is_table = options.inputs.iter().any(|(kind, _)| *kind == given);
    let word = if is_table { given.name() } else { given.name().trim_end_matches('s') };
    for (kind, table) in networks.iter().flat_map(|document| &document.tables) {
        if both.contains(kind) && !(is_table && *kind == given) {
            let (name, option) = (kind.name(), options.wording.option(word));
            log.note(table.message(0, format!("its {name} are left out, as {option} is given")));
        }
    }
}

/// Says so if the option for two-way arcs meets a PyPSA folder, whose lines are so without it.
pub(crate) fn note_turned_links(networks: &[Document], options: &Options, log: &mut Log) {
    let folders = networks.iter().filter(|document| options.undirected && document.time.is_some());
    for (kind, table) in folders.flat_map(|document| &document.tables) {
        if *kind == Kind::Network && table.two_way == Some(false) {
            let option = options.wording.switch("undirected");
            let text = format!(
                "{option} makes links two-way, where PyPSA has them one-way unless p_min_pu is negative; lines are two-way without it"
            );
            log.note(table.message(0, text));
        }
    }
}

/// Says so of a table that a condition passes over, as only others of its kind have the column.
pub(crate) fn note_unfiltered(accounts: &[Account], choices: &Choices, log: &mut Log) {
    for account in accounts.iter().filter(|own| own.rows > 0 && own.bound.table.takes_choices) {
        let bound = &account.bound;
        let is_applied = |header: &&str| bound.filters.iter().any(|own| own.1.header == *header);
        let filters = choices.filters.iter().filter(|filter| filter.kind == bound.kind);
        let mut headers = filters.map(|filter| &*filter.header);
        if let Some(header) = headers.find(|header| !is_applied(header)) {
            let (option, word) = (choices.wording.option("where"), bound.word());
            let text = format!("it has no {word} {}, so {option} passes over it", quoted(header));
            log.note(bound.table.message(0, text));
        }
    }
}

/// Says so of options for tables that the problem does not have, and of sheets that hold none.
pub(crate) fn note_unread(
    tables: &[(Kind, Table, usize)],
    mut sheets: Vec<(String, String)>,
    choices: &Choices,
    log: &mut Log,
) {
    let is_absent =
        |kind: &Kind| *kind != Kind::Scenarios && tables.iter().all(|(own, ..)| own != kind);
    for kind in Kind::ALL.into_iter().filter(is_absent) {
        let filters = choices.filters.iter().any(|filter| filter.kind == kind);
        for (option, _) in
            [("column", choices.mentions(kind)), ("where", filters)].iter().filter(|entry| entry.1)
        {
            let (option, name) = (choices.wording.option(option), kind.name());
            log.note(Message::new(format!(
                "{option} is ignored for {name}: there is no such table"
            )));
        }
    }
    sheets.retain(|(file, sheet)| {
        tables.iter().all(|(_, table, _)| table.name != format!("{file} [{sheet}]"))
    });
    sheets.sort();
    sheets.dedup();
    for sheets in sheets.chunk_by(|first, second| first.0 == second.0) {
        let names = listed(sheets.iter().map(|(_, sheet)| quoted(sheet)));
        log.note(Message::about(&sheets[0].0, format!("sheets left out: {names}")));
    }
}

/// Speaks up where the rows that were kept look like a slip.
pub(crate) fn note_doubts(draft: &Draft, accounts: &[Account], log: &mut Log) {
    let mut first_arc = 0;
    for account in accounts {
        let (kind, table) = (account.bound.kind, &account.bound.table);
        let is_alike =
            |other: &&Account| other.bound.kind == kind && other.bound.table.takes_choices;
        let alike = || accounts.iter().filter(is_alike);
        let keeps_none =
            !matches!(kind, Kind::Nodes | Kind::Stores) && alike().all(|other| other.rows == 0);
        match account.doubt_of_filters() {
            Some(doubt) if keeps_none => log.error(doubt),
            Some(doubt) if alike().count() == 1 => log.note(doubt),
            None if keeps_none
                && draft.terminals.is_empty()
                && matches!(kind, Kind::Terminals | Kind::Sources) =>
            {
                log.error(table.message(0, format!("the table lists no {}", kind.name())));
            }
            _ => {}
        }
        if kind == Kind::Nodes && table.by_attribute && account.filtered > 0 {
            let option = account.bound.wording.option("where");
            let text = format!(
                "{option} takes no node out of the graph, only its limits and its place; to drop its demand, filter the commodities"
            );
            log.note(table.message(0, text));
        }
        let of_sites = |sites: &[Site]| -> Vec<u64> {
            let own = sites
                .iter()
                .filter(|site| site.place.as_ref().is_some_and(|place| *place.0 == table.name));
            own.map(|site| site.node as u64).collect()
        };
        let nodes = || match kind {
            Kind::Network => {
                let arcs = draft.network.arc_refs().skip(first_arc).take(account.rows);
                arcs.map(|arc| (arc.from().index() as u64) << 32 | arc.to().index() as u64)
                    .collect()
            }
            Kind::Commodities => of_sites(&draft.commodities),
            Kind::Terminals | Kind::Sources => of_sites(&draft.terminals),
            _ => Vec::new(),
        };
        note_repeats(account, nodes, log);
        note_merged(account, log);
        first_arc += if kind == Kind::Network { account.rows } else { 0 };
    }
    note_overlaps(&draft.network, accounts, log);
    for site in draft.commodities.iter().chain(&draft.terminals) {
        if let Some((name, (table, line))) = site.name.as_ref().zip(site.place.as_ref())
            && is_total(name)
        {
            let text = format!(
                "the row {} counts like any other; take it out if it sums them up",
                quoted(name)
            );
            log.note(Message::about(table, text).on_line(*line));
        }
    }
}

/// Says so if an amount is merged over several rows, as that of a plant is over its units.
fn note_merged(account: &Account, log: &mut Log) {
    let (bound, table) = (&account.bound, &account.bound.table);
    for used in bound.uses.iter().filter(|used| used.field.is_amount()) {
        let mut lines = table.merged.iter().filter(|own| own.0 == used.column).map(|own| own.1);
        if let Some(first) = lines.next() {
            let (header, cells) =
                (quoted(bound.header_of(*used)), counted(1 + lines.count(), "cell"));
            let text = format!(
                "{header} has {cells} merged over several rows, this one first, and each row gets the whole amount"
            );
            log.note(table.cell_message(first, used.column, text));
        }
    }
}

/// Says so if amounts without a unit have one beside them that is not the `common` one, or failing
/// that, not the first such.
pub(crate) fn note_strays(accounts: &[Account], common: Option<&str>, log: &mut Log) {
    let unitless = accounts.iter().map(|account| &account.bound).flat_map(|bound| {
        let amounts = bound.uses.iter().filter(|used| used.field.is_amount());
        amounts
            .filter(|&&used| bound.unit_of(used).is_none())
            .map(|used| (&bound.table, used.column))
    });
    let first = || unitless.clone().find_map(|(table, column)| table.stray_unit(column));
    if let Some(common) = common.or_else(first) {
        unitless
            .filter_map(|(table, column)| table.doubt_of_strays(column, common))
            .for_each(|doubt| log.note(doubt));
    }
}
