//! A solution as a Graphviz picture.

mod view;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::io::{self, Write};

use ctmf_graph::Amount;
use ctmf_io::printable;
use ctmf_solve::{Limit, Solution};

use crate::names::{arc_of, capacities, capacity_toward, node_name, terminal_word};
use crate::text::layout::{brief, counted};
use view::View;

/// Paul Tol's "muted" scheme, which stays distinct under colour blindness, each with a colour for
/// text on it. The last, grey, is for all further commodities.
const COLOURS: [(&str, &str); 10] = [
    ("#332288", "white"),
    ("#CC6677", "black"),
    ("#117733", "white"),
    ("#88CCEE", "black"),
    ("#DDCC77", "black"),
    ("#882255", "white"),
    ("#44AA99", "black"),
    ("#999933", "black"),
    ("#AA4499", "white"),
    ("#999999", "black"),
];
const OWN_COLOURS: usize = COLOURS.len() - 1;
/// The most commodities, and the most terminals, that get a box.
const MOST_BOXES: usize = 24;
/// How many inches a box lies from its node, on a map.
const BOX_GAP: f64 = 0.6;
const FULL: &str = "fontname=\"Helvetica-Bold\", fontcolor=\"#B00000\"";

/// Lines of text as a quoted label, in which nothing is an escape, an entity or markup.
fn label(lines: &[&str]) -> String {
    const LONGEST: usize = 200;
    let escaped = lines.iter().filter(|line| !line.is_empty()).map(|line| {
        let line = printable(line);
        let line = line
            .char_indices()
            .nth(LONGEST)
            .map_or(line.to_string(), |(end, _)| format!("{}…", &line[..end]));
        line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
    });
    format!("\"{}\"", escaped.collect::<Vec<_>>().join("\\n"))
}

fn against(flow: &Amount, limit: &Amount) -> String {
    if limit.is_unlimited() { brief(flow) } else { format!("{} / {}", brief(flow), brief(limit)) }
}

pub(crate) fn write(solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let explanation = solution.explain();
    let view = View::new(solution, &explanation);
    let full =
        explanation.bottlenecks().iter().flat_map(|bottleneck| bottleneck.cut()).copied().collect();
    let mut users = BTreeMap::<usize, BTreeSet<usize>>::new();
    // All paths together can be quadratic in a deep network.
    let (mut paths, mut steps) = (solution.paths(), 0);
    let most_steps = (1 << 22) + 32 * solution.arc_flows().len();
    while steps < most_steps
        && let Some(path) = paths.next()
    {
        steps += path.arcs().len();
        for &arc in path.arcs().iter().filter(|arc| view.arcs.contains(arc)) {
            users.entry(arc).or_default().insert(path.commodity());
        }
    }
    let all_traced = paths.next().is_none();

    let problem = solution.problem();
    let at_shown_nodes = (0..problem.commodity_count())
        .filter(|&commodity| view.nodes.contains(&problem.commodity_node(commodity)));
    let mut commodities = Vec::from_iter(
        users.values().flatten().copied().chain(at_shown_nodes).collect::<BTreeSet<_>>(),
    );
    if commodities.len() > OWN_COLOURS {
        let is_short =
            |commodity| solution.flow(commodity) < solution.problem().requirement(commodity);
        commodities.sort_by_cached_key(|&commodity| {
            Reverse((is_short(commodity), solution.flow(commodity)))
        });
    }
    let places = view.places(problem).into_iter().collect();
    Picture { solution, places, view, full, users, all_traced, commodities }.write(out)
}

struct Picture<'a> {
    solution: &'a Solution,
    view: View,
    /// Each node's place in inches; empty if Graphviz is to choose.
    places: BTreeMap<usize, [f64; 2]>,
    full: HashSet<Limit>,
    /// The commodities on each arc.
    users: BTreeMap<usize, BTreeSet<usize>>,
    /// Whether `users` is complete.
    all_traced: bool,
    /// Those that appear, in the order of their colours.
    commodities: Vec<usize>,
}

impl Picture<'_> {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let arcs = self.solution.problem().network().arcs().len();
        let mut caption = vec![
            "Arcs show flow / capacity; boxes show what a commodity gets / asks for.".to_owned(),
        ];
        if self.view.arcs.len() < arcs {
            let around = if self.full.is_empty() { "terminals" } else { "worst bottlenecks" };
            caption.push(format!(
                "Shown: {} of {arcs} arcs, around the {around}.",
                self.view.arcs.len()
            ));
        }
        if self.commodities.len() > OWN_COLOURS {
            caption
                .push(format!("Grey: {} more commodities.", self.commodities.len() - OWN_COLOURS));
        }
        if !self.all_traced {
            caption.push("The routes are too long to trace in full; the rest are grey.".into());
        }
        let caption = label(&caption.iter().map(String::as_str).collect::<Vec<_>>());
        writeln!(out, "digraph ctmf {{")?;
        writeln!(
            out,
            "  graph [rankdir=LR, fontname=Helvetica, fontsize=11, pad=0.2, label={caption}];"
        )?;
        writeln!(
            out,
            "  node [fontname=Helvetica, fontsize=11];\n  edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];"
        )?;
        let places = &self.places;
        if !places.is_empty() {
            writeln!(
                out,
                "  graph [layout=neato, overlap=true];\n  node [margin=0.03, width=0.1, height=0.1];"
            )?;
        }
        places
            .iter()
            .try_for_each(|(node, [x, y])| writeln!(out, "  n{node} [pos=\"{x:.3},{y:.3}!\"];"))?;
        self.write_nodes(out)?;
        self.write_arcs(out)?;
        self.write_terminals(out)?;
        self.write_commodities(out)?;
        writeln!(out, "}}")
    }

    /// The line that marks a limit as a bottleneck, and the style to go with it.
    fn mark(&self, limit: Limit) -> (&'static str, String) {
        if self.full.contains(&limit) {
            ("bottleneck", format!(", {FULL}"))
        } else {
            ("", String::new())
        }
    }

    fn write_nodes(&self, out: &mut dyn Write) -> io::Result<()> {
        let (problem, capacity_of) = (self.solution.problem(), capacities(self.solution.problem()));
        let short = (0..problem.commodity_count())
            .filter(|&own| self.solution.shortfall(own).is_some_and(|lack| !lack.is_zero()));
        let short: HashSet<usize> = short.map(|own| problem.commodity_node(own)).collect();
        self.view.nodes.iter().try_for_each(|&node| {
            let limit = Limit::Node(node);
            let capacity = Some(capacity_of(limit)).filter(|capacity| !capacity.is_unlimited());
            let capacity =
                capacity.map_or(String::new(), |capacity| format!("capacity {}", brief(&capacity)));
            let (name, (mark, style)) =
                (node_name(self.solution.problem(), node), self.mark(limit));
            // There may be no room for its box.
            let border = if short.contains(&node) { ", color=\"#B00000\", penwidth=3" } else { "" };
            writeln!(out, "  n{node} [label={}{style}{border}];", label(&[&name, &capacity, mark]))
        })
    }

    fn write_arcs(&self, out: &mut dyn Write) -> io::Result<()> {
        let problem = self.solution.problem();
        self.view.arcs.iter().try_for_each(|&arc| {
            let flow = self.solution.arc_flow(arc).unwrap_or_default();
            let (from, to) = (arc_of(problem, arc).from().id(), arc_of(problem, arc).to().id());
            let (from, to) = if flow.is_negative() { (to, from) } else { (from, to) };
            let colour_of = |commodity: &usize| {
                self.commodities.iter().take(OWN_COLOURS).position(|own| own == commodity)
            };
            let users = self.users.get(&arc).into_iter().flatten();
            let mut colours: BTreeSet<usize> =
                users.map(|commodity| colour_of(commodity).unwrap_or(OWN_COLOURS)).collect();
            colours.extend((!self.all_traced && !flow.is_zero()).then_some(OWN_COLOURS));
            let stroke = if colours.is_empty() {
                format!(
                    "color=\"#999999\", style=dashed{}",
                    if arc_of(problem, arc).is_two_way() { ", dir=none" } else { "" }
                )
            } else {
                format!(
                    "color=\"{}\", penwidth=2.2",
                    colours.iter().map(|&colour| COLOURS[colour].0).collect::<Vec<_>>().join(":")
                )
            };
            let (mark, style) = self.mark(if self.full.contains(&Limit::Reverse(arc)) {
                Limit::Reverse(arc)
            } else {
                Limit::Arc(arc)
            });
            let text = label(&[
                &arc_of(problem, arc).given_name().unwrap_or_default(),
                &against(&flow.abs(), &capacity_toward(arc_of(problem, arc), &flow)),
                mark,
            ]);
            writeln!(out, "  n{from} -> n{to} [label={text}, {stroke}{style}];")
        })
    }

    /// Joins a box to its node, `rise` above it on a map, with the arrow toward the node if `inward`.
    fn attach(
        &self,
        out: &mut dyn Write,
        id: &str,
        (node, rise): (usize, f64),
        inward: bool,
        colour: &str,
    ) -> io::Result<()> {
        if let Some([x, y]) = self.places.get(&node) {
            writeln!(out, "  {id} [pos=\"{x:.3},{:.3}!\", fontsize=9];", y + rise)?;
        }
        let arrow = if inward { format!("{id} -> n{node}") } else { format!("n{node} -> {id}") };
        if self.view.nodes.contains(&node) {
            writeln!(out, "  {arrow} [style=dotted,  penwidth=1.5, color=\"{colour}\"];")
        } else {
            Ok(())
        }
    }

    fn write_terminals(&self, out: &mut dyn Write) -> io::Result<()> {
        let problem = self.solution.problem();
        // By node: the terminals, their flow and their capacity.
        let mut nodes = BTreeMap::<usize, (Vec<usize>, Amount, Amount)>::new();
        for (terminal, flow) in problem
            .terminals()
            .zip(self.solution.terminal_flows())
            .filter(|own| self.view.nodes.contains(&own.0.node().id()))
        {
            let own = nodes.entry(terminal.node().id()).or_default();
            own.0.push(terminal.index());
            (own.1, own.2) = (&own.1 + &flow, &own.2 + &terminal.capacity());
        }
        let mut shown = Vec::from_iter(nodes);
        shown.sort_by(|first, second| second.1.1.cmp(&first.1.1));
        shown.into_iter().take(MOST_BOXES).try_for_each(|(node, (terminals, flow, capacity))| {
            let name = match terminals[..] {
                [only] => {
                    problem.terminal(only).given_name().unwrap_or(terminal_word(problem)).into()
                }
                _ => counted(terminals.len(), terminal_word(problem)),
            };
            let spent = if problem.has_sources() { "supply used up" } else { "room used up" };
            let is_spent = self.full.contains(&Limit::Terminal(terminals[0]));
            let text =
                label(&[&name, &against(&flow, &capacity), if is_spent { spent } else { "" }]);
            writeln!(out, "  t{} [shape=box, style=rounded, label={text}];", terminals[0])?;
            self.attach(
                out,
                &format!("t{}", terminals[0]),
                (node, BOX_GAP),
                problem.has_sources(),
                "black",
            )
        })
    }

    fn write_commodities(&self, out: &mut dyn Write) -> io::Result<()> {
        let problem = self.solution.problem();
        let (mut stacked, is_crowded) = (
            BTreeMap::<usize, u8>::new(),
            !self.places.is_empty() && self.commodities.len() > MOST_BOXES,
        );
        let is_short = |index: usize| self.solution.flow(index) < problem.requirement(index);
        let boxes = self.commodities.iter().take(MOST_BOXES).enumerate();
        boxes.filter(|own| !is_crowded || is_short(*own.1)).try_for_each(|(position, &index)| {
            let below = stacked.entry(problem.commodity_node(index)).or_default();
            *below += 1;
            let (commodity, (fill, ink)) = (problem.commodity(index), COLOURS[position.min(OWN_COLOURS)]);
            let shortfall = self.solution.shortfall(index).filter(|shortfall| !shortfall.is_zero());
            let shortfall = shortfall.map_or(String::new(), |shortfall| format!("short by {}", brief(&shortfall)));
            let text = label(&[&problem.commodity_name(index), &against(&self.solution.flow(index), &commodity.requirement()), &shortfall]);
            let border = if shortfall.is_empty() { format!("color=\"{fill}\"") } else { "color=\"#B00000\", penwidth=4, fontname=\"Helvetica-Bold\"".into() };
            writeln!(out, "  c{index} [shape=box, style=filled, fillcolor=\"{fill}\", {border}, fontcolor={ink}, label={text}];")?;
            self.attach(out, &format!("c{index}"), (commodity.node().id(), -BOX_GAP * f64::from(*below)), !problem.has_sources(), fill)
        })
    }
}
