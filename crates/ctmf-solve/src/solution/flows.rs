//! The flows of a solution, as amounts.

use ctmf_decompose::{FlowArc, remove_cycles};
use ctmf_graph::internal::{Column, Layout, Link, Origin, collected};
use ctmf_graph::{Amount, Word};

/// What each commodity, arc and terminal carries. An arc's flow is negative against a two-way arc.
#[derive(Clone, Debug)]
pub(crate) struct Flows {
    pub(crate) commodities: Column,
    pub(crate) arcs: Column,
    pub(crate) terminals: Column,
}

impl Flows {
    /// The flows when the links carry so many units of `10^unit`.
    pub(crate) fn read<W: Word>(
        layout: &Layout,
        commodities: Column,
        mut carried: Vec<(u32, W)>,
        unit: i32,
    ) -> Self {
        let model = layout.model();
        Self::cancel_cycles(layout, &mut carried);

        let mut arcs = Column::zeros(model.graph.ends.len());
        let mut terminals = Column::zeros(model.terminals.len());
        for (link, flow) in carried {
            match layout.origin(link as usize) {
                Origin::Arc(arc) => arcs.set(arc, flow.to_amount(unit)),
                Origin::Twin(arc) => arcs.set(arc, (-flow).to_amount(unit)),
                Origin::Terminal(terminal) => terminals.set(terminal, flow.to_amount(unit)),
                Origin::Node(_) | Origin::Zone(_) => {}
            }
        }
        Self { commodities, arcs, terminals }
    }

    /// Leaves no cycle among the *nodes*, and no link without flow. A cycle through a node of two
    /// vertices need not be one among the vertices, so the links within nodes are set afterwards.
    pub(crate) fn cancel_cycles<W: Word>(layout: &Layout, carried: &mut Vec<(u32, W)>) {
        let as_arc = |&(link, flow): &(u32, W)| {
            let ([from, to], is_against) = match layout.origin(link as usize) {
                Origin::Arc(arc) => (layout.travel(arc), flow < W::ZERO),
                Origin::Twin(arc) => (layout.travel(arc), true),
                _ => return FlowArc::new(0, 0, W::ZERO),
            };
            let [tail, head] = if is_against { [to, from] } else { [from, to] };
            FlowArc::new(tail, head, flow.max(-flow))
        };
        let mut arcs = collected(carried.iter().map(as_arc));
        remove_cycles(&mut arcs);

        let is_arc =
            |link: u32| matches!(layout.origin(link as usize), Origin::Arc(_) | Origin::Twin(_));
        let inner_links = layout.inner_links();
        let mut change =
            vec![W::ZERO; if inner_links.is_empty() { 0 } else { layout.vertex_count() }];
        for ((link, flow), arc) in
            carried.iter_mut().zip(&arcs).filter(|((link, _), _)| is_arc(*link))
        {
            let lowered = if *flow < W::ZERO { -*arc.flow() } else { *arc.flow() };
            if !change.is_empty() {
                let Link { tail, head, .. } = layout.link(*link as usize);
                change[tail as usize] -= lowered - *flow;
                change[head as usize] += lowered - *flow;
            }
            *flow = lowered;
        }
        let mut inner: Vec<W> =
            inner_links.clone().map(|link| change[layout.link(link).tail as usize]).collect();
        carried.retain(|&(link, flow)| {
            let is_inner = inner_links.contains(&(link as usize));
            if is_inner {
                inner[link as usize - inner_links.start] += flow;
            }
            !is_inner && flow != W::ZERO
        });
        carried.extend(
            inner_links.map(|link| link as u32).zip(inner).filter(|(_, flow)| *flow != W::ZERO),
        );
    }

    /// Whether no flow leaves a zone whose terminal takes everything, for `layout` has no way out of one.
    pub(crate) fn fit(&self, layout: &Layout) -> bool {
        if !layout.model().graph.zones.contains(&true) {
            return true;
        }
        let (links, mut carried) = (self.of_links(layout), vec![Amount::ZERO; self.arcs.len()]);
        for (index, _) in layout.links() {
            if let Origin::Arc(arc) | Origin::Twin(arc) = layout.origin(index) {
                carried[arc] += &links.get(index).abs();
            }
        }
        self.arcs.iter().map(|flow| flow.abs()).eq(carried)
    }

    /// What each link carries; negative against a two-way link.
    pub(crate) fn of_links(&self, layout: &Layout) -> Column {
        let mut flows = Column::zeros(layout.link_count());
        for (index, link) in layout.links() {
            let flow = match layout.origin(index) {
                Origin::Arc(arc) if link.two_way => self.arcs.get(arc),
                Origin::Arc(arc) => self.arcs.get(arc).max(Amount::ZERO),
                Origin::Twin(arc) => self.arcs.get(arc).min(Amount::ZERO).abs(),
                Origin::Terminal(terminal) => self.terminals.get(terminal),
                Origin::Node(_) | Origin::Zone(_) => continue,
            };
            flows.set(index, flow);
        }
        if layout.inner_links().is_empty() {
            return flows;
        }

        // The link within a node takes on whatever its first vertex has left.
        let mut left = vec![Amount::ZERO; layout.vertex_count()];
        for (commodity, flow) in self.commodities.iter().enumerate() {
            left[layout.start(commodity) as usize] += &flow;
        }
        for (index, link) in layout.links() {
            left[link.tail as usize] -= &flows.get(index);
            left[link.head as usize] += &flows.get(index);
        }
        for link in layout.inner_links() {
            flows.set(link, std::mem::take(&mut left[layout.link(link).tail as usize]));
        }
        flows
    }
}
