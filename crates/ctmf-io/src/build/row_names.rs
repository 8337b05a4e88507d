//! Which column names the rows of a table of nodes that has both an index and names.
//!
//! pandas writes an index whether or not it means anything. In pandapower it is the bus, and the
//! name is often another bus's number. igraph's edges go by its index, whatever the names are.

use super::NodeIndex;
use crate::error::{Log, quoted};
use crate::table::{Bound, Field, plain};

/// Takes the one that finds more of the network's nodes, and says so if the other finds others.
pub(super) fn settle(bound: &mut Bound, nodes: &NodeIndex, log: &mut Log) {
    let Some((index, named)) = bound.index_and_rival() else { return };
    let (mut rows, mut by_index, mut by_name) = (0, 0, 0);
    let own = bound.table.headers[index].clone();
    let (mut only_counts, mut differ) = (own.is_empty(), false);
    // The main pass reports whatever is wrong with the rows.
    _ = bound.table.for_each(&mut Log::default(), |row, _| {
        let [of_index, of_name] = [index, named].map(|column| {
            let cell = row.get(column);
            nodes.find(cell).or_else(|| Some(nodes.find_alike(&cell.text()).ok()?.0))
        });
        only_counts &= row.get(index).text() == rows.to_string();
        differ |= of_index.is_some() && of_name.is_some() && of_index != of_name;
        rows += 1;
        by_index += usize::from(of_index.is_some());
        by_name += usize::from(of_name.is_some());
    });
    let is_plainly_named = only_counts && by_name == rows;
    // An index is often just left over from sorting, and an id is there to be referred to.
    let is_id = plain(&bound.table.headers[named]) == "id";
    let takes_names = is_plainly_named || by_name > by_index || (is_id && by_name == by_index);
    if takes_names {
        bound.move_nodes_to(named);
    }
    if differ && !is_plainly_named {
        let header = &bound.table.headers[named];
        let name = quoted(header);
        let own = if own.is_empty() { "its index".into() } else { quoted(&own) };
        let text = if takes_names {
            format!("the nodes are those under {name}; if they are {own}, call that \"node\"")
        } else {
            let option = bound.flag(Field::Node, header);
            format!("the nodes are those of {own}; if they are under {name}, add {option}")
        };
        log.note(bound.table.message(0, text));
    }
}
