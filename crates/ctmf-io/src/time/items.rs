//! The items that one kind of profile applies to, and what its headers mean.

use std::collections::HashMap;

use ctmf_graph::{Amount, Problem};
use ctmf_time::Quantity;

use super::sheet::{Meaning, TIME_WORDS};
use crate::build::Draft;
use crate::error::quoted;
use crate::scenarios::targets::{Miss, Targets, differs_in_case};
use crate::table::{Account, Extra, Kind, is_among};

pub(super) struct Item<'a> {
    pub(super) quantity: Quantity,
    pub(super) base: Amount,
    pub(super) name: String,
    pub(super) extra: Option<&'a Extra>,
}

impl Item<'_> {
    pub(super) fn is_active(&self) -> bool {
        self.extra.is_none_or(|extra| !extra.is_inactive)
    }
}

/// How widely a header reaches. Of two profiles for an item, the narrower counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    One,
    Group,
    All,
    /// A folder's series, which anything given beside it replaces.
    Folder,
}

/// The items that a column applies to.
pub(super) type Members = (Reach, Vec<usize>);

pub(super) struct Items<'a> {
    pub(super) kind: Kind,
    pub(super) all: Vec<Item<'a>>,
    groups: HashMap<&'a str, Vec<usize>>,
}

impl<'a> Items<'a> {
    pub(super) fn new(kind: Kind, draft: &'a Draft, problem: &Problem) -> Self {
        let item = |quantity, base, name: std::borrow::Cow<'_, str>, extra| Item {
            quantity,
            base,
            name: name.into(),
            extra,
        };
        let all: Vec<Item<'a>> = match kind {
            Kind::Commodities => problem
                .commodities()
                .zip(&draft.commodities)
                .map(|(own, site)| {
                    item(
                        Quantity::Requirement(own.index()),
                        own.requirement(),
                        own.name(),
                        site.extra.as_deref(),
                    )
                })
                .collect(),
            Kind::Network => problem
                .network()
                .arc_refs()
                .map(|arc| {
                    item(
                        Quantity::Arc(arc.id()),
                        arc.capacity(),
                        arc.name(),
                        draft.arc_extras.get(arc.id()),
                    )
                })
                .collect(),
            Kind::Nodes => {
                let nodes = problem.network().node_refs();
                let mut all: Vec<_> = nodes
                    .map(|node| {
                        item(Quantity::Node(node.id()), Amount::UNLIMITED, node.name(), None)
                    })
                    .collect();
                problem.node_capacities().for_each(|(node, limit)| all[node].base = limit);
                draft.node_extras.iter().for_each(|(node, extra)| all[*node].extra = Some(extra));
                all
            }
            _ => problem
                .terminals()
                .zip(&draft.terminals)
                .map(|(own, site)| {
                    item(
                        Quantity::Terminal(own.index()),
                        own.capacity(),
                        own.name(),
                        site.extra.as_deref(),
                    )
                })
                .collect(),
        };
        let mut groups = HashMap::<_, Vec<_>>::new();
        for (index, item) in all.iter().enumerate() {
            item.extra
                .and_then(|extra| extra.group.as_deref())
                .into_iter()
                .for_each(|group| groups.entry(group).or_default().push(index));
        }
        Self { kind, all, groups }
    }

    /// All of them; but of nodes, only those that have a capacity or a profile.
    pub(super) fn every(&self, has_profile: impl Fn(&Item<'_>) -> bool) -> Vec<usize> {
        let counts = |item: &Item<'_>| {
            self.kind != Kind::Nodes || !item.base.is_unlimited() || has_profile(item)
        };
        (0..self.all.len()).filter(|&own| counts(&self.all[own])).collect()
    }

    /// Whether these are the rows of the table that `account` is of.
    pub(super) fn are_of(&self, account: &Account) -> bool {
        let is_site = |kind| matches!(kind, Kind::Sources | Kind::Terminals);
        account.bound.kind == self.kind || (is_site(account.bound.kind) && is_site(self.kind))
    }

    /// The first group among a profile's columns of which a filter has left out some rows.
    pub(super) fn thinned_group(
        &self,
        columns: &[(Members, Vec<Amount>)],
        accounts: &[Account],
    ) -> Option<&str> {
        let groups = columns.iter().filter(|((reach, _), _)| *reach == Reach::Group);
        let mut names =
            groups.filter_map(|((_, members), _)| self.all[members[0]].extra?.group.as_deref());
        let accounts = accounts.iter().filter(|account| self.are_of(account));
        names.find(|name| accounts.clone().any(|account| account.thinned_groups.contains(*name)))
    }

    /// Whether a profile's columns seem to be per unit, as is usual for wind and sun.
    pub(super) fn look_like_shares(&self, columns: &[(Members, Vec<Amount>)]) -> bool {
        let is_large = |members: &[usize]| {
            let base: Amount = members.iter().map(|&own| &self.all[own].base).sum();
            !base.is_unlimited() && base >= Amount::from(10)
        };
        let mut values = columns.iter().flat_map(|(_, values)| values);
        values.clone().all(|value| *value <= Amount::ONE)
            && values.any(|value| !value.is_zero())
            && columns.iter().any(|((_, members), _)| is_large(members))
    }

    pub(super) fn meaning(&self, header: &str, targets: &Targets) -> Meaning<Members> {
        // A spreadsheet may write the group 1 as 1.0.
        let alike = |(name, _): &(&&str, _)| {
            name.parse::<Amount>().is_ok_and(|number| header.parse() == Ok(number))
        };
        if let Some(members) = self
            .groups
            .get(header)
            .or_else(|| self.groups.iter().filter(alike).min().map(|entry| entry.1))
        {
            return Meaning::Items((Reach::Group, members.clone()));
        }
        let found = match self.kind {
            Kind::Commodities => targets.commodity(header),
            Kind::Network => targets.arc(header),
            Kind::Nodes => targets.node(header),
            _ => targets.terminal(header),
        };
        match found {
            Ok(item) => Meaning::Items((Reach::One, vec![item])),
            Err(_) if header.eq_ignore_ascii_case("all") => {
                Meaning::Items((Reach::All, self.every(|_| false)))
            }
            // The periods may well be labelled "t" beside a terminal "T".
            Err(Miss::Unknown(why) | Miss::Miscased(why)) if is_among(header, TIME_WORDS) => {
                Meaning::Nothing(why)
            }
            Err(Miss::Miscased(why) | Miss::Refused(why)) => Meaning::Ambiguous(why),
            Err(Miss::Unknown(why)) => {
                match self.groups.keys().filter(|name| differs_in_case(name, header)).min() {
                    Some(name) => Meaning::Ambiguous(format!(
                        "there is no group {}; did you mean {}?",
                        quoted(header),
                        quoted(name)
                    )),
                    None => Meaning::Nothing(why),
                }
            }
        }
    }
}
