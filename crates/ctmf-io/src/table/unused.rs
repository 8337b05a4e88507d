//! Notes on columns that hold no field, yet look as if they should change the answer.

use super::{Bound, Field, Kind, plain};
use crate::error::{Log, quoted};

/// Headers, as [`plain`] gives them, and why they are ignored.
const UNMODELLED: [(&str, &str); 5] = [
    (
        "lower lowerbound lb min minimum minflow mincapacity mincap pmin pminmw pminpu",
        "ctmf does not model lower bounds",
    ),
    ("loss losses lossfactor lossrate efficiency leakage", "ctmf does not model losses"),
    ("cost unitcost", "ctmf does not model arc costs"),
    ("active inservice status enabled available", "every row counts as in service"),
    ("smaxpu pmaxpu derating", "capacities are not scaled"),
];

impl Bound {
    /// `open` has the fields that the user did not settle.
    pub(super) fn note_unused(&self, open: &[Field], log: &mut Log) {
        for (_, header) in self.unused() {
            let name = plain(header);
            let unmodelled =
                UNMODELLED.iter().find(|(names, _)| names.split(' ').any(|own| own == name));
            let advice = if let Some((_, reason)) = unmodelled {
                format!(": {reason}")
            } else if let Some(&field) = open.iter().find(|&&field| self.may_be(field, &name)) {
                let own = self.kind.field_name(field);
                format!("; if it is the {own}, add {}", self.flag(field, header))
            } else {
                continue;
            };
            let note = format!("{} {} is ignored{advice}", self.word(), quoted(header));
            log.note(self.table.message(self.table.header_line, note));
        }
    }

    /// Whether the header `name` is a misspelling of an absent field, or has words around one.
    fn may_be(&self, field: Field, name: &str) -> bool {
        let is_like = |synonym: &&str| {
            (synonym.len() > 3 && name.contains(synonym))
                || (synonym.len() > 5 && strsim::osa_distance(synonym, name) <= synonym.len() / 5)
        };
        !self.has(field)
            && !matches!(field, Field::Id | Field::Name | Field::Lanes | Field::Directed)
            && name.len() < 40
            && self.kind.synonyms(field).iter().any(is_like)
    }

    /// For a network table that is read as one-way: says so, if it shows signs of two-way arcs.
    pub(crate) fn note_one_way(&self, log: &mut Log) {
        debug_assert_eq!(self.kind, Kind::Network);
        let tells_direction = |header: &&str| match &*plain(header) {
            // As Gephi saves edges.
            "type" => self.is_called(Field::From, "source"),
            name => {
                ["direct", "dirflag", "oneway", "twoway"].iter().any(|part| name.contains(part))
            }
        };
        let sign = match self.unused().map(|(_, header)| header).find(tells_direction) {
            Some(header) => format!("{} {} is ignored", self.word(), quoted(header)),
            None if self.is_called(Field::Capacity, "snom")
                || self.is_called(Field::From, "frombus") =>
            {
                "these look like power lines".into()
            }
            None => return,
        };
        let note = format!(
            "{sign}, and every arc is read as one-way; --undirected makes all two-way, and --column network.directed=HEADER names a column that is true for one-way arcs"
        );
        log.note(self.table.message(self.table.header_line, note));
    }
}
