//! A problem that was read.

use std::sync::Arc;

use ctmf_graph::{Amount, Problem, Scenario};

use crate::assembly::Assembly;
use crate::build::NodeIndex;
use crate::scenarios::targets::Targets;
use crate::settings::Settings;
use crate::table::{Cell, Field, Kind};
use crate::{Input, Message, ReadError, ScenarioFile};

/// A problem that was read, and what is known of where it came from. Made by
/// [`Loader::load`](crate::Loader::load).
#[derive(Clone, Debug)]
pub struct Loaded {
    problem: Problem,
    index: Arc<NodeIndex>,
    targets: Arc<Targets>,
    /// Where each commodity was read: its table's name, and its line.
    places: Vec<Option<(Arc<str>, u64)>>,
    notes: Vec<Message>,
    end_headers: Vec<String>,
    settings: Settings,
}

impl Loaded {
    pub(crate) fn new(assembly: Assembly) -> Result<Self, ReadError> {
        let Assembly { draft, accounts, settings, notes } = assembly;
        let option = |name, value| settings.choices.wording.set(name, value);
        if draft.terminals.is_empty() {
            let [node, file] = [option("terminal", "NODE"), option("terminals", "FILE")];
            let [source, sources] = [option("source", "NODE"), option("sources", "FILE")];
            return Err(Message::new(format!(
                "no terminal is given: add {node} or {file}, or for flow from a common source {source} or {sources}"
            ))
            .into());
        }
        if !accounts.iter().any(|account| account.bound.kind == Kind::Commodities) {
            let advice = option("commodities", "FILE");
            return Err(Message::new(format!("no commodities are given: add {advice}")).into());
        }
        let ends = accounts
            .iter()
            .flat_map(|account| [Field::From, Field::To].map(|end| account.bound.header(end)));
        let (problem, index) = (draft.problem().map_err(Message::new)?, Arc::new(draft.index));
        Ok(Self {
            targets: Arc::new(Targets::new(problem.clone(), index.clone())),
            problem,
            end_headers: ends.flatten().map(String::from).collect(),
            places: draft.commodities.into_iter().map(|site| site.place).collect(),
            index,
            notes,
            settings,
        })
    }

    /// The problem. Its arcs, commodities and terminals are in input order.
    pub fn problem(&self) -> &Problem {
        &self.problem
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
        ScenarioFile::open(&self.problem, &self.index, &self.settings, &input)
    }
}
