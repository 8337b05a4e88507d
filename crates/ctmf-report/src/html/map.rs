//! The map of a page.

use std::collections::{BTreeMap, BTreeSet};

use ctmf_graph::{Amount, Problem};
use ctmf_io::printable;
use ctmf_solve::Limit;
use serde::Serialize;
use serde_json::Value;

use super::{Focus, layout, number, short};
use crate::names::arc_of;
use crate::text::layout::{brief, counted};

/// About six megabytes.
const MOST_ARCS: usize = 100_000;
/// The page improves the automatic layout of at most so many nodes, which takes a second.
const MOST_IMPROVED: usize = 800;
/// Places run from 0 to this, in tenths.
const EXTENT: f64 = 1e4;
/// A site's text names so many of its members.
const MOST_NAMED: usize = 6;

#[derive(Default, Serialize)]
pub(super) struct Site {
    node: usize,
    size: f64,
    level: f64,
    text: String,
}

#[derive(Default, Serialize)]
struct Arcs {
    names: Vec<String>,
    from: Vec<usize>,
    to: Vec<usize>,
    /// Along the arcs, and against them.
    flows: [Vec<f64>; 2],
    capacities: [Vec<Value>; 2],
}

#[derive(Serialize)]
pub(super) struct Frame {
    pub(super) text: String,
    #[serde(skip)]
    pub(super) arcs: BTreeMap<usize, f64>,
    pub(super) loads: Vec<f64>,
}

/// It goes by the problem's own indices until it is finished.
#[derive(Default, Serialize)]
pub(super) struct Map {
    names: Vec<String>,
    x: Vec<f32>,
    y: Vec<f32>,
    rough: bool,
    arcs: Arcs,
    marked: Vec<usize>,
    marked_nodes: Vec<usize>,
    commodities: Vec<Site>,
    terminals: Vec<Site>,
    /// The nodes that have a capacity.
    limits: Vec<Site>,
    legend: [&'static str; 7],
    pub(super) frames: Vec<Frame>,
    pub(super) note: String,
}

/// Sums what lies at one node. Each member has its node, its size, the part of that which gives the
/// colour, and its text.
fn sites(members: impl Iterator<Item = (usize, f64, f64, String)>) -> Vec<Site> {
    let mut nodes = BTreeMap::<usize, Vec<_>>::new();
    members.for_each(|member| nodes.entry(member.0).or_default().push(member));
    let site = |(node, members): (usize, Vec<(usize, f64, f64, String)>)| {
        let (size, part) =
            members.iter().fold((0.0, 0.0), |sums, own| (sums.0 + own.1, sums.1 + own.2));
        let more = (members.len() > MOST_NAMED)
            .then(|| format!("and {} more", members.len() - MOST_NAMED));
        let lines = Vec::from_iter(
            members.iter().take(MOST_NAMED).map(|own| printable(&own.3).into_owned()).chain(more),
        );
        Site {
            node,
            size: short(size),
            level: if part > 0.0 { short((part / size).min(1.0)) } else { 0.0 },
            text: lines.join("\n"),
        }
    };
    nodes.into_iter().map(site).collect()
}

/// Flows that are negative against their arcs, as those along and those against.
pub(super) fn by_direction(flows: impl Iterator<Item = Amount>) -> [Vec<f64>; 2] {
    let part = |flow: f64| if flow > 0.0 { flow } else { 0.0 };
    let (along, against) =
        flows.map(|flow| flow.to_f64()).map(|flow| (part(flow), part(-flow))).unzip();
    [along, against]
}

impl Map {
    /// `flows` are along and against each arc. `legend` says what width, a mark, a commodity's
    /// colour and its lack of one mean. `commodity` gives each one's size, the part of that which is short, and what to say of it.
    pub(super) fn new(
        problem: &Problem,
        flows: [Vec<f64>; 2],
        [width, mark, colour, plain]: [&'static str; 4],
        commodity: impl Fn(usize) -> (f64, f64, String),
    ) -> Self {
        let commodities = problem.commodities().map(|own| {
            let (size, part, text) = commodity(own.index());
            (own.node().id(), size, part, format!("{}: {text}", own.name()))
        });
        let [terminal, spent] = if problem.has_sources() {
            ["source", "supply used up"]
        } else {
            ["terminal", "room used up"]
        };
        let limits = problem.node_capacities().filter(|(_, limit)| !limit.is_unlimited());
        Self {
            legend: [
                if flows[0].is_empty() { "" } else { width },
                mark,
                colour,
                terminal,
                spent,
                plain,
                "",
            ],
            limits: sites(
                limits.map(|(node, limit)| (node, 1.0, 0.0, format!("capacity {}", brief(&limit)))),
            ),
            arcs: Arcs { flows, ..Arcs::default() },
            commodities: sites(commodities),
            ..Self::default()
        }
    }

    /// Says that a chosen row may mark full arcs, beside the map's own marks.
    pub(super) fn with_full_arcs(mut self) -> Self {
        self.legend[6] = "full, for the chosen row";
        self
    }

    /// Marks `limits`, and adds the terminals or sources, with their `flows` if those are known.
    pub(super) fn marking(
        mut self,
        problem: &Problem,
        limits: impl Iterator<Item = Limit>,
        flows: &[Amount],
    ) -> Self {
        let mut spent = BTreeSet::new();
        for limit in limits {
            match limit {
                Limit::Arc(arc) | Limit::Reverse(arc) => self.marked.push(arc),
                Limit::Node(node) => self.marked_nodes.push(node),
                Limit::Terminal(terminal) => _ = spent.insert(terminal),
                _ => {}
            }
        }
        self.terminals = sites(problem.terminals().map(|own| {
            let flow =
                flows.get(own.index()).map_or(String::new(), |flow| format!("{} of ", brief(flow)));
            let capacity = if own.capacity().is_unlimited() {
                "unlimited".into()
            } else {
                brief(&own.capacity())
            };
            let text = format!("{} {}: {flow}{capacity}", self.legend[3], own.name());
            (own.node().id(), 1.0, f64::from(spent.contains(&own.index())), text)
        }));
        self
    }

    /// Chooses the arcs that are shown, places their nodes, and renumbers all that names either.
    pub(super) fn finish<'a>(
        &mut self,
        problem: &Problem,
        foci: impl Iterator<Item = &'a mut Focus>,
    ) {
        let (network, flows) = (problem.network(), std::mem::take(&mut self.arcs.flows));
        let mut arcs = Vec::from_iter(network.arcs());
        let flow = |arc: usize| flows.each_ref().map(|way| way.get(arc).copied().unwrap_or(0.0));
        let ends = |arc| network.ends(arc).map_or([0; 2], Into::into);
        let mut nodes = Vec::from_iter(network.nodes());
        if arcs.len().max(nodes.len()) > MOST_ARCS {
            let marked = BTreeSet::from_iter(&self.marked);
            arcs.sort_by_cached_key(|arc| {
                (!marked.contains(arc), !flow(*arc).iter().sum::<f64>().to_bits())
            });
            arcs.truncate(MOST_ARCS / 2);
            arcs.sort_unstable();
            nodes =
                BTreeSet::from_iter(arcs.iter().flat_map(|&arc| ends(arc))).into_iter().collect();
            self.note += &format!(
                "Of {} arcs, the map shows the {} that matter most: those marked, and then the busiest. ",
                network.arcs().len(),
                arcs.len()
            );
        }
        let renumber = |items: &mut Vec<usize>, shown: &[usize]| {
            items.retain_mut(|item| shown.binary_search(item).map(|place| *item = place).is_ok())
        };
        for focus in foci {
            focus.text = printable(&focus.text).into_owned();
            [(&mut focus.nodes, &nodes), (&mut focus.arcs, &arcs), (&mut focus.marked, &arcs)]
                .into_iter()
                .for_each(|(items, shown)| renumber(items, shown));
        }
        renumber(&mut self.marked, &arcs);
        renumber(&mut self.marked_nodes, &nodes);
        for sites in [&mut self.commodities, &mut self.terminals, &mut self.limits] {
            sites.retain_mut(|site| {
                nodes.binary_search(&site.node).map(|place| site.node = place).is_ok()
            });
        }
        for frame in &mut self.frames {
            frame.loads = frame
                .arcs
                .iter()
                .filter_map(|(arc, &load)| {
                    Some([arcs.binary_search(arc).ok()? as f64, short(load)])
                })
                .flatten()
                .collect();
        }

        let mut neighbours = vec![Vec::new(); nodes.len()];
        for &arc in &arcs {
            let ([from, to], own) = (
                ends(arc).map(|node| nodes.partition_point(|&other| other < node)),
                arc_of(problem, arc),
            );
            neighbours[from].push(to);
            neighbours[to].push(from);
            self.arcs.names.push(printable(&own.name()).into_owned());
            self.arcs.from.push(from);
            self.arcs.to.push(to);
            let against = own.reverse_capacity().or(own.is_two_way().then(|| own.capacity()));
            for (way, capacity) in [own.capacity(), against.unwrap_or_default()].iter().enumerate()
            {
                self.arcs.flows[way].push(short(flow(arc)[way]));
                self.arcs.capacities[way].push(number(capacity));
            }
        }
        let nodes = Vec::from_iter(nodes.into_iter().filter_map(|node| network.node(node)));
        self.names = nodes.iter().map(|node| printable(&node.name()).into_owned()).collect();
        self.place(&Vec::from_iter(nodes.iter().map(|node| node.coordinates())), &neighbours);
    }

    fn place(&mut self, given: &[Option<(f64, f64)>], neighbours: &[Vec<usize>]) {
        let known = Vec::from_iter(given.iter().flatten());
        let is_given =
            2 * known.len() > given.len() && known.iter().any(|place| *place != known[0]);
        let places = if is_given {
            layout::completed(given, neighbours)
        } else {
            layout::automatic(neighbours)
        };
        if !is_given {
            self.note += "The nodes have no coordinates, so the layout is automatic.";
        } else if known.len() < given.len() {
            let lacking = counted(given.len() - known.len(), "node");
            self.note += &format!("The place of {lacking} without coordinates is a guess.");
        }
        let [least, most] = [f64::min, f64::max].map(|pick| {
            [0, 1].map(|axis| places.iter().map(|place| place[axis]).fold(f64::NAN, pick))
        });
        let span = (most[0] - least[0]).max(most[1] - least[1]).max(f64::MIN_POSITIVE);
        let scaled = |value: f64| {
            if value.is_finite() { (value * EXTENT * 10.0).round() as f32 / 10.0 } else { 0.0 }
        };
        [self.x, self.y] = [0, 1].map(|axis| {
            places.iter().map(|place| scaled((place[axis] - least[axis]) / span)).collect()
        });
        self.rough = !is_given && given.len() <= MOST_IMPROVED;
    }
}
