//! The travel times of a whole network, and the time that its capacities are rates for.

use ctmf_graph::Amount;

use crate::Message;
use crate::assembly::{Assembly, Options};
use crate::error::quoted;
use crate::table::{Field, Kind, Purpose, account_for_rates, account_for_times, check_spans, stem};

/// Each arc's travel time, and the time that capacities are rates for.
pub(crate) fn read(
    assembly: &Assembly,
    options: &Options,
    notes: &mut Vec<Message>,
) -> Result<(Vec<Amount>, Amount), Message> {
    if !options.purposes.contains(&Purpose::Travel) {
        return Ok((Vec::new(), Amount::ONE));
    }
    for (name, length) in [("step", &options.time.step), ("per", &options.time.per)] {
        if length.as_ref().is_some_and(|own| *own <= Amount::ZERO || own.is_unlimited()) {
            let option = options.wording.option(name);
            return Err(Message::new(format!("{option} must be finite and above 0")));
        }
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
    notes.extend(doubt_of_people(assembly));
    let times =
        assembly.draft.arc_extras.iter().map(|extra| extra.time.clone().unwrap_or_default());
    let times = Vec::from_iter(times);
    notes.extend(doubt_of_step(&times, options));
    Ok((times, per.unwrap_or(Amount::ONE)))
}

/// What to say if rounding up makes all times alike, as when they are in a larger unit than meant.
fn doubt_of_step(times: &[Amount], options: &Options) -> Option<Message> {
    let (longest, step) = (times.iter().max()?, options.time.step.as_ref().unwrap_or(&Amount::ONE));
    (!longest.is_zero() && &(longest + longest) < step).then(|| {
        let option = options.wording.option("step");
        Message::new(format!(
            "all travel times are under half a step, and are rounded up to a whole one; give a shorter {option}, or check their unit: spreadsheets save durations in days"
        ))
    })
}

/// What to say if requirements have no unit, and so count in the thousands that the roads do.
fn doubt_of_people(assembly: &Assembly) -> Option<Message> {
    let is_multiple = |unit: &&str| unit.starts_with(|c: char| c == 'k' || c.is_ascii_digit());
    let unit = stem(assembly.settings.conventions.unit.as_deref().filter(is_multiple)?);
    let mut bounds = assembly.accounts.iter().map(|account| &account.bound);
    let bare = bounds.find(|own| own.kind == Kind::Commodities && own.unit().is_none())?;
    let [header, unit] = [bare.header(Field::Requirement)?, unit].map(quoted);
    Some(bare.table.message(0, format!("{header} has no unit, so it is taken in {unit}")))
}
