//! A problem that was read.

use std::collections::HashSet;
use std::sync::Arc;

use ctmf_graph::{Amount, Item, Problem, Scenario};
use ctmf_time::Timeline;

use crate::assembly::{Assembly, Options};
use crate::build::NodeIndex;
use crate::scenarios::targets::Targets;
use crate::settings::Settings;
use crate::table::{Cell, Field, Kind, Purpose};
use crate::{Input, Message, ReadError, ScenarioFile, time, travel};

/// A problem that was read, and what is known of where it came from. Made by
/// [`Loader::load`](crate::Loader::load).
#[derive(Clone, Debug)]
pub struct Loaded {
    problem: Problem,
    timeline: Option<Timeline>,
    /// Each arc's travel time, and the time that capacities are rates for.
    travel: (Vec<Amount>, Amount),
    protected: HashSet<Item>,
    index: Arc<NodeIndex>,
    targets: Arc<Targets>,
    /// Where each commodity was read: its table's name, and its line.
    places: Vec<Option<(Arc<str>, u64)>>,
    notes: Vec<Message>,
    end_headers: Vec<String>,
    settings: Settings,
}

impl Loaded {
    pub(crate) fn new(mut assembly: Assembly, options: &Options) -> Result<Self, ReadError> {
        let mut notes = std::mem::take(&mut assembly.notes);
        let Assembly { draft, accounts, settings, .. } = &assembly;
        let option = |name, value| settings.choices.wording.set(name, value);
        let or_sheet = |names| match assembly.has_sheets {
            true => format!("; or else call a sheet of the workbook {names}"),
            false => String::new(),
        };
        if draft.terminals.is_empty() {
            let [node, file] = [option("terminal", "NODE"), option("terminals", "FILE")];
            let [source, sources] = [option("source", "NODE"), option("sources", "FILE")];
            return Err(Message::new(format!(
                "no terminal is given: add {node} or {file}, or for flow from a common source {source} or {sources}{}", or_sheet("\"terminals\" or \"sources\"")
            ))
            .into());
        }
        if !accounts.iter().any(|account| account.bound.kind == Kind::Commodities) {
            let advice = option("commodities", "FILE") + &or_sheet("\"commodities\"");
            return Err(Message::new(format!("no commodities are given: add {advice}")).into());
        }
        let ends = accounts
            .iter()
            .flat_map(|account| [Field::From, Field::To].map(|end| account.bound.header(end)));
        let end_headers = ends.flatten().map(String::from).collect();
        let mut problem = draft.problem().map_err(Message::new)?;
        let has_costs = problem.terminal_cost(0).is_some()
            || problem.network().arcs().all(|arc| problem.arc_cost(arc).is_some());
        if options.purposes.contains(&Purpose::Costs) && !has_costs {
            let column = options.wording.entry("column", "network.cost", "HEADER");
            notes.push(Message::new(format!(
                "no table has a cost, so each arc costs 1; {column} names one"
            )));
        }
        let index = Arc::new(std::mem::take(&mut assembly.draft.index));
        let targets = Arc::new(Targets::new(problem.clone(), index.clone(), &assembly.accounts));
        let mut timeline = None;
        if assembly.settings.choices.purposes.contains(&Purpose::Simulation) {
            let (whole, is_timed) = time::read(&assembly, &problem, &targets, options, &mut notes)?;
            match time::choose_period(&whole, is_timed, &assembly, options, &mut notes)? {
                Some(period) => problem = period,
                None => timeline = Some(whole),
            }
        }
        let travel = travel::read(&assembly, options, &mut notes)?;
        let Assembly { draft, .. } = &assembly;
        let arcs = draft.arc_extras.iter().enumerate().map(|(arc, extra)| (Item::Arc(arc), extra));
        let nodes = draft.node_extras.iter().map(|(node, extra)| (Item::Node(*node), extra));
        let terminals = draft
            .terminals
            .iter()
            .enumerate()
            .filter_map(|(own, site)| Some((Item::Terminal(own), site.extra.as_deref()?)));
        let protected: HashSet<_> = arcs
            .chain(nodes)
            .chain(terminals)
            .filter(|own| own.1.is_protected)
            .map(|own| own.0)
            .collect();
        let is_protected = |arc| protected.contains(&Item::Arc(arc));
        if !protected.is_empty() && problem.network().arcs().all(is_protected) {
            notes.push(Message::new("every arc is protected, so none can fail"));
        }
        let places = assembly.draft.commodities.into_iter().map(|site| site.place).collect();
        Ok(Self {
            problem,
            timeline,
            travel,
            protected,
            index,
            targets,
            places,
            notes,
            end_headers,
            settings: assembly.settings,
        })
    }

    /// The problem over time, if it was read for [`Purpose::Simulation`].
    pub fn timeline(&self) -> Option<&Timeline> {
        self.timeline.as_ref()
    }

    /// An arc's travel time, if the problem was read for [`Purpose::Travel`].
    pub fn travel_time(&self, arc: usize) -> Option<Amount> {
        self.travel.0.get(arc).cloned()
    }

    /// The travel time that a capacity is the rate for.
    pub fn per(&self) -> Amount {
        self.travel.1.clone()
    }

    /// Whether an item's row says that it cannot fail, if that was read for [`Purpose::Protection`].
    pub fn is_protected(&self, item: Item) -> bool {
        self.protected.contains(&item)
    }

    /// The problem. Its arcs, commodities and terminals are in input order.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The unit that the amounts are in, if a header or the format says.
    pub fn unit(&self) -> Option<&str> {
        self.settings.conventions.unit.as_deref()
    }

    /// What the user should be told: each thing assumed, changed or left out that could matter.
    pub fn notes(&self) -> &[Message] {
        &self.notes
    }

    /// The node called `name`.
    pub fn node(&self, name: &str) -> Option<usize> {
        Some(self.index.find(Cell::Text(name))? as usize)
    }

    /// The headers of the columns that the arcs' nodes were read from.
    pub fn end_headers(&self) -> &[String] {
        &self.end_headers
    }

    /// `text` as a message that points to a commodity's row, if one is given and exists.
    pub fn about_commodity(
        &self,
        commodity: Option<usize>,
        text: impl std::fmt::Display,
    ) -> Message {
        match commodity.and_then(|commodity| self.places.get(commodity)?.as_ref()) {
            Some((file, line)) => Message::about(file, text).on_line(*line),
            None => Message::new(text),
        }
    }

    /// The scenario that one row of a table of scenarios would make, such as `arc`, `L7`, 0.
    ///
    /// # Errors
    /// If there is no such change, or nothing goes by `id`.
    pub fn change(&self, change: &str, id: &str, value: Amount) -> Result<Scenario, Message> {
        let (set, item) = self.targets.find(change, id).map_err(|(_, text)| Message::new(text))?;
        Ok(set(Scenario::new(id), item, value))
    }

    /// Opens a table of scenarios for this problem, with the same options.
    ///
    /// # Errors
    /// If the input is no such table. A bad change is no error here, but makes its scenario fail.
    pub fn scenarios(&self, input: Input) -> Result<ScenarioFile, ReadError> {
        ScenarioFile::open(&self.targets, &self.settings, &input)
    }
}
