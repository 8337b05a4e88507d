//! Notes on a profile or a scale that may not count as the user meant.

use super::Course;
use super::items::{Items, Members, Reach};
use super::sheet::{Meaning, Sheet};
use crate::error::quoted;
use crate::table::is_number;

impl Course<'_> {
    /// Says so if the sheet seems to be turned, or to have a column of totals among its `headers`.
    pub(super) fn note_layout(
        &mut self,
        sheet: &Sheet<Members>,
        headers: &[String],
        items: &Items<'_>,
    ) {
        let reach = |name: &str| match items.meaning(name, self.targets) {
            Meaning::Items((reach, _)) => Some(reach),
            _ => None,
        };
        let text = if sheet.columns.iter().all(|((reach, _), _)| *reach == Reach::All) {
            let is_item = |label: &String| !is_number(label) && reach(label).is_some();
            sheet.labels.first().filter(|_| sheet.labels.iter().all(is_item)).map(|first| {
                format!(
                    "its rows are named after items, such as {}, yet each counts as a period; give each item a column",
                    quoted(first)
                )
            })
        } else {
            // pandas heads the margin of a pivot table "All".
            let is_margin =
                |header: &&String| *header != "all" && reach(header) == Some(Reach::All);
            headers.iter().find(is_margin).map(|header| {
                format!(
                    "the column {} applies to every item; take it out if it sums up the other columns",
                    quoted(header)
                )
            })
        };
        text.into_iter().for_each(|text| self.log.note(sheet.table.message(0, text)));
    }

    /// Says so if a profile's amounts seem to be for more rows than are kept, or to be shares.
    pub(super) fn note_amounts(&mut self, sheet: &Sheet<Members>, items: &Items<'_>) {
        let wording = self.assembly.settings.choices.wording;
        if let Some(group) = items.thinned_group(&sheet.columns, &self.assembly.accounts) {
            let (option, group) = (wording.option("where"), quoted(group));
            let text = format!(
                "{option} leaves out rows of the group {group}, so those that are kept share its whole profile"
            );
            self.log.note(sheet.table.message(0, text));
        }
        if items.look_like_shares(&sheet.columns) {
            let option = wording.option("scale");
            let text = format!(
                "its values are at most 1, and replace far larger amounts; if they are shares of those, give it to {option}"
            );
            self.log.note(sheet.table.message(0, text));
        }
    }
}
