//! The travel times of a whole network, and the time that its capacities are rates for.

use ctmf_graph::Amount;

use crate::Message;
use crate::assembly::{Assembly, Options};
use crate::table::{Kind, Purpose, account_for_rates, account_for_times, check_spans};

/// Each arc's travel time, and the time that capacities are rates for.
pub(crate) fn read(
    assembly: &Assembly,
    options: &Options,
    notes: &mut Vec<Message>,
) -> Result<(Vec<Amount>, Amount), Message> {
    if !options.purposes.contains(&Purpose::Travel) {
        return Ok((Vec::new(), Amount::ONE));
    }
    let (clock, option) = (assembly.settings.conventions.clock, options.wording.set("per", "TIME"));
    let mut per = options.time.per.clone();
    let bounds = assembly.accounts.iter().map(|account| &account.bound);
    let bounds = bounds.filter(|bound| matches!(bound.kind, Kind::Network | Kind::Nodes));
    check_spans(bounds.clone())?;
    for bound in bounds {
        if bound.kind == Kind::Network {
            notes.extend(account_for_times(bound, clock)?);
        }
        if options.time.per.is_some() {
            continue;
        }
        let Some((own, reason)) = account_for_rates(bound, clock)? else { continue };
        match per.replace(own.clone()) {
            None => {
                notes.push(bound.table.message(0, format!("{reason}; {option} says otherwise")))
            }
            Some(before) if before == own => {}
            Some(_) => {
                let text =
                    format!("{reason}, but not so in an earlier table; give all in one unit");
                return Err(bound.table.message(0, text));
            }
        }
    }
    if let (None, Some(unit)) = (&per, clock.travel) {
        let text = format!("capacities are taken to be for each {unit}; {option} says otherwise");
        notes.push(Message::new(text));
    }
    let times =
        assembly.draft.arc_extras.iter().map(|extra| extra.time.clone().unwrap_or_default());
    Ok((times.collect(), per.unwrap_or(Amount::ONE)))
}
