//! Finding the unit in a header: `Capacity (GW)`, `p_mw`, `MW Load`.

use super::{TimeUnit, is_known};

/// Units that may stand in a header as a word of their own, without brackets.
const BARE: &str = "w kw mw gw tw kva mva gva kwh mwh gwh twh bps kbps mbps gbps tbps mbit gbit \
    ka kv km mvar kvar % pct percent hr";

/// Words in brackets that say which amount it is, and nothing of its size.
const QUALIFIERS: &str = "peak base summer winter max maximum total net gross firm nominal normal \
    rated installed existing planned load demand in average avg mean forecast";

pub(super) fn is_year(word: &str) -> bool {
    let first = word.split(['-', '/']).next().and_then(|year| year.parse::<u32>().ok());
    first.is_some_and(|year| (1900..2200).contains(&year))
}

fn is_qualifier(word: &str) -> bool {
    is_year(word) || QUALIFIERS.split_whitespace().any(|own| own.eq_ignore_ascii_case(word))
}

/// Whether text in brackets may multiply a unit beside it.
fn may_multiply(text: &str) -> bool {
    let text = text.to_lowercase();
    ["00", "10", "1e", "thousand", "illion"].iter().any(|part| text.contains(part))
        || ["k", "m", "mn", "mio", "bn"].contains(&&*text)
}

/// What is left of the text in a pair of brackets, without the qualifiers at its ends.
fn unqualified(mut text: &str) -> &str {
    const GAPS: [char; 3] = [' ', ',', ';'];
    const LONGEST: usize = 200;
    while text.len() <= LONGEST {
        text = text.trim_matches(GAPS);
        let (first, after) = text.split_once(GAPS).unwrap_or((text, ""));
        text = match text.rsplit_once(GAPS) {
            Some((before, last)) if is_qualifier(last) => before,
            // A number in front of a unit may multiply it.
            _ if is_qualifier(first) && (after.is_empty() || first.parse::<u32>().is_err()) => {
                after
            }
            _ => break,
        };
    }
    text
}

/// The text in each outermost pair of brackets. The last need not be closed.
fn pairs(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (inside, mut depth) = (text.split_once(['(', '['])?.1, 1);
        let closes = |c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            depth == 0
        };
        let own;
        (own, text) = inside.split_once(closes).unwrap_or((inside, ""));
        Some(own)
    })
}

fn is_bare(word: &str) -> bool {
    BARE.split_whitespace().any(|unit| unit.eq_ignore_ascii_case(word))
}

/// A header without its unit, and the unit if it has one.
fn split(header: &str) -> (&str, Option<&str>) {
    let (header, brackets) = header.split_at(header.find(['(', '[']).unwrap_or(header.len()));
    let header = header.trim();
    let is_occasion =
        |text: &str| ["peak hour", "peak day"].iter().any(|own| own.eq_ignore_ascii_case(text));
    let texts = pairs(brackets)
        .filter(|text| !is_occasion(text))
        .map(unqualified)
        .filter(|text| !text.is_empty());
    let is_unit = |text: &&str| is_known(text) || TimeUnit::called(&text.to_lowercase()).is_some();
    let (units, others): (Vec<_>, Vec<_>) = texts.partition(is_unit);
    match (&units[..], &others[..]) {
        ([], []) => {}
        ([], [only]) => return (header, Some(only)),
        ([unit], _) if !others.iter().any(|text| may_multiply(text)) => {
            return (header, Some(unit));
        }
        // No one of them gives the size, so only all together are the unit.
        _ => return (header, Some(brackets.trim())),
    }
    const GAPS: [char; 4] = [' ', '_', '-', '.'];
    let last = header.rsplit_once(GAPS).filter(|(_, unit)| is_bare(unit));
    let first = || header.split_once(GAPS).map(|(unit, name)| (name, unit));
    let glued = || {
        let units = ["MW", "GW", "kW", "MVA", "MWh", "GWh", "kWh", "Mbps", "Gbps", "%"];
        units.into_iter().find_map(|unit| Some((header.strip_suffix(unit)?, unit)))
    };
    match last.or_else(|| first().filter(|(_, unit)| is_bare(unit))).or_else(glued) {
        Some((name, unit)) if !name.is_empty() => (name, Some(unit)),
        _ => (header, None),
    }
}

pub(crate) fn without_unit(header: &str) -> &str {
    split(header).0
}

pub(crate) fn unit_of(header: &str) -> Option<&str> {
    split(header).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_found_among_words_that_cannot_change_it() {
        for (header, unit) in [
            ("Capacity (MW, summer)", Some("MW")),
            ("Demand (peak MW)", Some("MW")),
            ("Capacity (2030) [GW]", Some("GW")),
            ("load_kw (winter peak 2030)", Some("kw")),
            ("Demand (2030)", None),
            ("Demand (2000 lb)", Some("2000 lb")),
            ("Demand ('000 t)", Some("'000 t")),
            ("time (min) (peak hour)", Some("min")),
            ("Capacity (in GW) (N-1) [1]", Some("GW")),
            ("Capacity (2030-31) [GW", Some("GW")),
            ("Capacity (m3(n)/h)", Some("m3(n)/h")),
            ("Capacity (MW) (x1000)", Some("(MW) (x1000)")),
        ] {
            assert_eq!(unit_of(header), unit, "{header}");
        }
    }
}
