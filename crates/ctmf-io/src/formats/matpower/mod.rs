//! MATPOWER cases. Nothing in the file is run: its matrices are read, and its other statements
//! are understood or refused.

mod script;
mod statements;

use std::io::Read;

use ctmf_graph::Amount;
use script::{Case, Matrix};

use super::Document;
use crate::Message;
use crate::error::{Log, listed, quoted};
use crate::source::Source;
use crate::table::{Cell, Choices, Field, Kind, Stored, Table};

/// Each matrix, with MATPOWER's names for its columns, and for the columns that shape the model.
const MATRICES: [(&str, &str, &str); 4] = [
    (
        "bus",
        "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
        "BUS_I BUS_TYPE PD",
    ),
    ("gen", "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN", "GEN_BUS GEN_STATUS PMAX"),
    (
        "branch",
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
        "F_BUS T_BUS RATE_A RATE_B RATE_C BR_STATUS",
    ),
    (
        "dcline",
        "F_BUS T_BUS BR_STATUS PF PT QF QT VF VT PMIN PMAX QMINF QMAXF QMINT QMAXT LOSS0 LOSS1",
        "F_BUS T_BUS BR_STATUS PMIN PMAX",
    ),
];

pub(super) fn is_one(text: &str) -> bool {
    let mut code = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['%', '#']));
    let first = code.next().unwrap_or_default();
    (first.starts_with("function ") && first.contains('='))
        || (first.starts_with("mpc.") && first.contains('='))
}

pub(super) fn read(source: &Source, choices: &Choices, log: &mut Log) -> Result<Document, Message> {
    let mut text = String::new();
    source.text(usize::MAX)?.read_to_string(&mut text).map_err(|error| source.message(error))?;
    let at = |(line, fault): (u64, String)| source.message(fault).on_line(line);
    let mut case = Case::of(&text).map_err(at)?;
    let [Some(buses), Some(generators), Some(branches), lines] = std::mem::take(&mut case.matrices)
    else {
        return Err(source.message(
            "a MATPOWER case has the matrices bus, gen and branch, and this file does not",
        ));
    };
    log.note(source.message("a MATPOWER case is solved as a transport model, without power flow: only ratings limit what goes where, and units may run below PMIN"));
    if let Some(line) = case.rescaled {
        log.note(source.message("the amounts are rescaled as this statement says").on_line(line));
    }
    if !case.others.is_empty() {
        let names = listed(case.others.iter().map(|name| quoted(name)));
        log.note(source.message(format!("left out, and could matter: {names}")));
    }
    if case.has_costs && choices.wants(Kind::Sources, Field::Cost) {
        let option = choices.wording.set("sources", "FILE");
        log.note(source.message(format!(
            "the cost curves of gencost are left out; {option} gives each generator one cost"
        )));
    }

    let reader = Reader { source, case: &case };
    let mut document = Document::default();
    let fields = [(Field::From, "F_BUS"), (Field::To, "T_BUS"), (Field::Active, "BR_STATUS")];
    let mut branches =
        reader.table(&branches, &[&fields[..], &[(Field::Capacity, "RATE_A")]].concat(), |row| {
            vec![("BR_STATUS", in_service(row("BR_STATUS")))]
        });
    branches.two_way = Some(true);
    document.tables.push((Kind::Network, branches));
    if let Some(lines) = lines.filter(|lines| !lines.rows.is_empty()) {
        let fields = [&fields[..], &[(Field::Capacity, "PMAX"), (Field::Reverse, "PMIN")]].concat();
        let mut lines = reader.table(&lines, &fields, |row| {
            let limits = [
                ("PMAX", positive_part(row("PMAX"))),
                ("PMIN", positive_part(&negated(row("PMIN")))),
            ];
            [&limits[..], &[("BR_STATUS", in_service(row("BR_STATUS")))]].concat()
        });
        lines.two_way = Some(false);
        document.tables.push((Kind::Network, lines));
    }

    let absorbing = generators
        .rows
        .iter()
        .filter(|(_, cells)| cells[8].parse::<Amount>().is_ok_and(|most| most.is_negative()));
    if let Some((line, _)) = absorbing.clone().next() {
        let text =
            format!("a negative PMAX counts as 0 ({} in all, the first here)", absorbing.count());
        log.note(source.message(text).on_line(*line));
    }
    let fields =
        [(Field::Node, "GEN_BUS"), (Field::Capacity, "PMAX"), (Field::Active, "GEN_STATUS")];
    let sources = reader.table(&generators, &fields, |row| {
        vec![("PMAX", positive_part(row("PMAX"))), ("GEN_STATUS", in_service(row("GEN_STATUS")))]
    });
    document.tables.push((Kind::Sources, sources));

    let mut loads =
        reader.table(&buses, &[(Field::Node, "BUS_I"), (Field::Requirement, "PD")], |_| Vec::new());
    loads.is_sparse = true;
    document.tables.push((Kind::Commodities, loads));
    let nodes =
        reader.table(&buses, &[(Field::Node, "BUS_I"), (Field::Active, "BUS_TYPE")], |row| {
            vec![("BUS_TYPE", (row("BUS_TYPE").parse() != Ok(4.0)).to_string())]
        });
    document.listed_nodes = Some(nodes.clone());
    document.tables.push((Kind::Nodes, nodes));
    Ok(document)
}

/// What is no number stays, to be reported in its place.
fn in_service(status: &str) -> String {
    status.parse::<f64>().map_or(status.into(), |status| (status > 0.0).to_string())
}

fn negated(number: &str) -> String {
    number
        .strip_prefix('-')
        .map_or_else(|| format!("-{}", number.trim_start_matches('+')), String::from)
}

fn positive_part(number: &str) -> String {
    if number.parse::<f64>().is_ok_and(|number| number <= 0.0) { "0".into() } else { number.into() }
}

struct Reader<'a> {
    source: &'a Source,
    case: &'a Case,
}

/// Gives a row's cell in the column of a name.
type Lookup<'a> = &'a dyn Fn(&str) -> &'a str;

impl Reader<'_> {
    /// `matrix` as a table, in which `read` may give a row other values than it has.
    fn table(
        &self,
        matrix: &Matrix,
        fields: &[(Field, &str)],
        read: impl Fn(Lookup<'_>) -> Vec<(&'static str, String)>,
    ) -> Table {
        let (name, headers, _) = MATRICES[matrix.kind];
        let mut stored = Stored::default();
        let width = matrix.rows.first().map_or(usize::MAX, |(_, cells)| cells.len());
        let columns: Vec<usize> =
            headers.split(' ').take(width).map(|header| stored.column(header)).collect();
        let names = self
            .case
            .unit_names
            .as_ref()
            .filter(|names| name == "gen" && names.len() == matrix.rows.len());
        let mut fixed: Vec<_> =
            fields.iter().map(|&(field, header)| (field, stored.column(header))).collect();
        fixed.extend(names.map(|_| (Field::Name, stored.column("gen_name"))));
        for (row, (line, cells)) in matrix.rows.iter().enumerate() {
            let own = read(&|header| {
                &cells[matrix.column(header).expect("the column is one of MATPOWER's")]
            });
            stored.start_row(*line);
            for (header, value) in own
                .iter()
                .map(|(header, value)| (*header, value))
                .chain(names.map(|names| ("gen_name", &names[row])))
            {
                let column = stored.column(header);
                stored.add(column, Cell::Number(value));
            }
            for (&column, cell) in columns.iter().zip(cells) {
                // A bus may be written 7.0 in one matrix and 7 in another.
                let is_bus = fixed.iter().any(|(field, own)| *own == column && field.is_text());
                stored.add(
                    column,
                    cell.parse().ok().filter(|_| is_bus).map_or(Cell::Number(cell), Cell::Float),
                );
            }
        }
        let mut table = stored.into_table(&format!("{} [{name}]", self.source.name()));
        (table.fixed, table.is_standard, table.by_attribute) = (fixed, true, false);
        table.unit = Some("MW");
        table.withheld = Kind::ALL.iter().flat_map(|kind| kind.fields()).copied().collect();
        table
    }
}
