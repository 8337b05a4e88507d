//! Turns any problem into one with a single terminal and capacities on arcs alone.
//!
//! The result has *vertices* and *links*. Vertex 0 is the common terminal and node `v` is vertex
//! `v + 1`. A node with a capacity gets a second vertex, and a link between the two. Each terminal
//! gets a link to vertex 0. The reverse problem turns every arc round.

use std::sync::Arc;

use crate::Amount;
use crate::problem::Model;

/// The vertex of the common terminal.
pub const TERMINAL: u32 = 0;
const CLOSED: u32 = u32::MAX;

/// A link. One that can carry nothing is a loop.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// The vertex it leaves.
    pub tail: u32,
    /// The vertex it enters.
    pub head: u32,
    /// Whether it can be used both ways.
    pub two_way: bool,
}

/// The part of the problem that a link stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// An arc, whose index is the link's too.
    Arc(usize),
    /// The other direction of a two-way arc that has a reverse capacity, or lies at a zone or at
    /// a node with a capacity.
    Twin(usize),
    /// An entry of `node_limits`.
    Node(usize),
    /// The unlimited way from a zone's commodities to its own terminals.
    Zone(u32),
    /// A terminal.
    Terminal(usize),
}

/// The vertices at which flow arrives at, leaves and ends at a node.
#[derive(Clone, Copy, Debug)]
struct Ports {
    arrive: u32,
    leave: u32,
    end: u32,
}

/// The vertices and links of a problem.
#[derive(Clone, Debug)]
pub struct Layout {
    model: Arc<Model>,
    /// Empty when every node is one vertex.
    ports: Vec<Ports>,
    /// The node of each second vertex.
    split_nodes: Vec<u32>,
    /// The links after the arcs; the terminals come last.
    extras: Vec<(Link, Origin)>,
}

impl Layout {
    /// Lays a problem out.
    pub fn new(model: Arc<Model>) -> Self {
        Self::build(model, false)
    }

    /// Lays a problem out so that it stays right if an unlimited node capacity or terminal is
    /// given a limit.
    pub fn roomy(model: Arc<Model>) -> Self {
        Self::build(model, true)
    }

    fn build(model: Arc<Model>, is_roomy: bool) -> Self {
        let mut layout = Self {
            model: model.clone(),
            ports: Vec::new(),
            split_nodes: Vec::new(),
            extras: Vec::new(),
        };
        if !model.node_limits.is_empty() || model.graph.zones.contains(&true) {
            layout.split_nodes(&model, is_roomy);
        }
        if !layout.ports.is_empty() || !model.graph.has_reverse.is_empty() {
            layout.add_twins(&model);
        }
        for (index, terminal) in model.terminals.iter().enumerate() {
            layout.add_extra(layout.end(terminal.node), TERMINAL, Origin::Terminal(index));
        }
        layout
    }

    fn split_nodes(&mut self, model: &Model, is_roomy: bool) {
        let vertices = 1..=model.graph.node_count as u32;
        self.ports =
            vertices.map(|vertex| Ports { arrive: vertex, leave: vertex, end: vertex }).collect();
        let limits = model.node_limits.iter().enumerate();
        for (index, (node, _)) in limits.filter(|(_, (_, limit))| is_roomy || !limit.is_unlimited())
        {
            let second = self.split(*node, Origin::Node(index));
            self.ports[*node as usize] = Ports { arrive: node + 1, leave: second, end: second };
        }

        let two_sided = if is_roomy { model.busy_zones() } else { model.two_sided_zones() };
        let mut has_terminal = vec![false; model.graph.node_count];
        model.terminals.iter().for_each(|terminal| has_terminal[terminal.node as usize] = true);
        for node in (0..two_sided.len()).filter(|&node| model.graph.zones[node]) {
            if two_sided[node] && self.ports[node].end == node as u32 + 1 {
                let second = self.split(node as u32, Origin::Zone(node as u32));
                self.ports[node] = Ports { arrive: second, leave: node as u32 + 1, end: second };
            } else if has_terminal[node] {
                self.ports[node].leave = CLOSED;
            } else {
                self.ports[node].arrive = CLOSED;
            }
        }
    }

    fn split(&mut self, node: u32, origin: Origin) -> u32 {
        let second = self.vertex_count() as u32;
        self.split_nodes.push(node);
        self.add_extra(node + 1, second, origin);
        second
    }

    fn add_twins(&mut self, model: &Model) {
        for arc in (0..model.graph.ends.len()).filter(|&arc| model.graph.two_way[arc]) {
            let [from, to] = self.travel(arc);
            if from != to && !self.link(arc).two_way {
                self.extras.push((self.arcs().between(to, from, false), Origin::Twin(arc)));
            }
        }
    }

    fn add_extra(&mut self, tail: u32, head: u32, origin: Origin) {
        self.extras.push((Link { tail, head, two_way: false }, origin));
    }

    /// An arc's nodes in the direction that leads to the terminal.
    #[inline(always)]
    pub fn travel(&self, arc: usize) -> [u32; 2] {
        let [from, to] = self.model.graph.ends[arc];
        if self.model.reversed { [to, from] } else { [from, to] }
    }

    #[inline(always)]
    fn arcs(&self) -> Arcs<'_> {
        let Model { graph, reversed, .. } = &*self.model;
        Arcs { ports: &self.ports, uneven: &graph.has_reverse, reversed: *reversed }
    }

    /// The problem.
    #[inline]
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> usize {
        1 + self.model.graph.node_count + self.split_nodes.len()
    }

    /// The number of links.
    #[inline]
    pub fn link_count(&self) -> usize {
        self.model.graph.ends.len() + self.extras.len()
    }

    /// The vertex at which a commodity enters.
    #[inline]
    pub fn start(&self, commodity: usize) -> u32 {
        self.model.commodities[commodity].node + 1
    }

    /// The vertex from which flow that ends at `node` goes to the terminal.
    pub fn end(&self, node: u32) -> u32 {
        self.ports.get(node as usize).map_or(node + 1, |ports| ports.end)
    }

    /// The node of any vertex but the terminal.
    #[inline]
    pub fn node(&self, vertex: u32) -> u32 {
        let second = (vertex as usize).checked_sub(1 + self.model.graph.node_count);
        second.map_or(vertex - 1, |index| self.split_nodes[index])
    }

    /// A link.
    #[inline(always)]
    pub fn link(&self, link: usize) -> Link {
        let graph = &self.model.graph;
        if link >= graph.ends.len() {
            return self.extras[link - graph.ends.len()].0;
        }
        self.arcs().link(link, graph.ends[link], graph.two_way[link])
    }

    /// The links that can carry flow, with their indices.
    #[inline]
    pub fn links(&self) -> impl Iterator<Item = (usize, Link)> + Clone + '_ {
        Links { layout: self, next: 0 }
    }

    /// Each way that a link can be used: the link, and the vertices it leaves and enters.
    pub fn ways(&self) -> impl Iterator<Item = (usize, u32, u32)> + Clone + '_ {
        self.links().flat_map(|(index, Link { tail, head, two_way })| {
            [(index, tail, head), (index, head, tail)].into_iter().take(1 + usize::from(two_way))
        })
    }

    /// The link that stands for the same limit as `link`: for the twin of an arc whose two
    /// directions share one capacity, that of the arc.
    pub fn first_link(&self, link: usize) -> usize {
        match self.origin(link) {
            Origin::Twin(arc) if !self.model.graph.is_uneven(arc) => arc,
            _ => link,
        }
    }

    /// What a link stands for.
    #[inline]
    pub fn origin(&self, link: usize) -> Origin {
        let extra = link.checked_sub(self.model.graph.ends.len());
        extra.map_or(Origin::Arc(link), |extra| self.extras[extra].1)
    }

    /// The links that join the two vertices of a node.
    pub fn inner_links(&self) -> std::ops::Range<usize> {
        let arcs = self.model.graph.ends.len();
        arcs..arcs + self.split_nodes.len()
    }

    /// The link of a terminal.
    pub fn terminal_link(&self, terminal: usize) -> usize {
        self.link_count() - self.model.terminals.len() + terminal
    }

    /// A link's capacity.
    pub fn capacity(&self, link: usize) -> Amount {
        match self.origin(link) {
            Origin::Arc(arc) => self.model.graph.capacities.get(arc),
            Origin::Twin(arc) => self.model.graph.backward_capacity(arc),
            Origin::Node(index) => self.model.node_limits[index].1.clone(),
            Origin::Zone(_) => Amount::UNLIMITED,
            Origin::Terminal(index) => self.model.terminals[index].capacity.clone(),
        }
    }

    /// [`Amount::units`] of a link's capacity.
    #[inline(always)]
    pub fn units(&self, link: usize, unit: i32) -> i128 {
        let capacities = &self.model.graph.capacities;
        if link < capacities.len() {
            capacities.units(link, unit)
        } else {
            self.capacity(link).units(unit)
        }
    }
}

/// What it takes to make the link of an arc, so that a loop looks it up once.
#[derive(Clone, Copy)]
struct Arcs<'a> {
    ports: &'a [Ports],
    uneven: &'a [bool],
    reversed: bool,
}

impl Arcs<'_> {
    #[inline(always)]
    fn link(self, arc: usize, [from, to]: [u32; 2], two_way: bool) -> Link {
        let [from, to] = if self.reversed { [to, from] } else { [from, to] };
        self.between(from, to, two_way && self.uneven.get(arc) != Some(&true))
    }

    #[inline(always)]
    fn between(self, from: u32, to: u32, two_way: bool) -> Link {
        if self.ports.is_empty() {
            return Link { tail: from + 1, head: to + 1, two_way };
        }
        let (start, end) = (self.ports[from as usize], self.ports[to as usize]);
        if from == to || start.leave == CLOSED || end.arrive == CLOSED {
            return Link { tail: from + 1, head: from + 1, two_way: false };
        }
        let whole = start.arrive == start.leave && end.arrive == end.leave;
        Link { tail: start.leave, head: end.arrive, two_way: two_way && whole }
    }
}

/// Written out, because the compiler does not inline the closures of a chain of adaptors here.
#[derive(Clone)]
struct Links<'a> {
    layout: &'a Layout,
    next: usize,
}

impl Iterator for Links<'_> {
    type Item = (usize, Link);

    #[inline(always)]
    fn next(&mut self) -> Option<(usize, Link)> {
        while self.next < self.layout.link_count() {
            let (index, link) = (self.next, self.layout.link(self.next));
            self.next += 1;
            if link.tail != link.head {
                return Some((index, link));
            }
        }
        None
    }

    #[inline(always)]
    fn fold<T, F: FnMut(T, Self::Item) -> T>(self, mut sum: T, mut add: F) -> T {
        let (arcs, graph) = (self.layout.arcs(), &*self.layout.model.graph);
        let (ends, extras) = (&graph.ends[..], &self.layout.extras[..]);
        let two_way = &graph.two_way[..ends.len()];
        for index in self.next..ends.len() + extras.len() {
            let link = match ends.get(index) {
                Some(&ends) => arcs.link(index, ends, two_way[index]),
                None => extras[index - ends.len()].0,
            };
            if link.tail != link.head {
                sum = add(sum, (index, link));
            }
        }
        sum
    }
}
