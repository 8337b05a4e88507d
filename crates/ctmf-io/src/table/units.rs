//! Which units are known, and how two of them relate.

/// Units that take an SI prefix, in lower case, each with the one that it counts as. A transport
/// model has no reactive power, so a volt-ampere is a watt.
const PREFIXED: [(&str, &str); 16] = [
    ("w", "W"),
    ("we", "W"),
    ("wel", "W"),
    ("wp", "W"),
    ("wac", "W"),
    ("wth", "Wth"),
    ("va", "W"),
    ("wh", "Wh"),
    ("j", "J"),
    ("bps", "bit/s"),
    ("bit", "bit"),
    ("bits", "bit"),
    ("l", "L"),
    ("t", "t"),
    ("a", "A"),
    ("v", "V"),
];

pub(crate) fn is_percent(unit: &str) -> bool {
    let unit = unit.to_lowercase();
    unit.contains('%') || ["pct", "percent", "per cent"].contains(&&*unit)
}

/// A unit as a power of ten times a unit without a prefix, if it is known to be one.
fn parse(unit: &str) -> Option<(i32, String)> {
    let unit = unit.replace(" per ", "/").replace(' ', "").replace('³', "3");
    let (above, below) = unit.split_once('/').unwrap_or((&unit, ""));
    let below = match &*below.to_lowercase() {
        "" => String::new(),
        "hr" | "hour" => "/h".into(),
        "day" => "/d".into(),
        "sec" | "second" => "/s".into(),
        "a" | "yr" | "year" => "/y".into(),
        other => format!("/{}", other.trim_end_matches("/lane").trim_end_matches("/ln")),
    };
    let base = |text: &str| match text {
        "B" => Some("B"),
        "Bps" => Some("B/s"),
        "g" => Some("g"),
        // For any longer time, it is a barrel.
        "b" => ["", "/s"].contains(&&*below).then_some("bit"),
        _ => PREFIXED.iter().find(|(own, _)| own.eq_ignore_ascii_case(text)).map(|entry| entry.1),
    };
    if let Some(base) = base(above) {
        return Some((0, format!("{base}{below}")));
    }
    let prefix = above.chars().next()?;
    let rest = &above[prefix.len_utf8()..];
    let power = match (prefix, base(rest)) {
        ('k' | 'K', Some(_)) => 3,
        // A header in lower case means megawatts by `mw`, but either kind of litre by `ml`; and `mt`
        // or `MT` is as often a metric ton.
        ('m' | 'M', Some(_)) if ["ml", "mg", "mt", "MT"].contains(&above) => {
            return Some((0, format!("{above}{below}")));
        }
        ('m', Some(_)) if rest != rest.to_lowercase() => -3,
        ('M' | 'm', Some(_)) => 6,
        ('G' | 'g', Some(_)) => 9,
        ('T' | 't', Some(_)) => 12,
        _ => {
            let is_unit = !below.is_empty() || above.ends_with("m3") || is_percent(above);
            return is_unit.then(|| (0, format!("{above}{below}")));
        }
    };
    Some((power, format!("{}{below}", base(rest)?)))
}

/// How two units in headers relate.
#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    /// The first is the second times this power of ten.
    Power(i32),
    Different,
    /// At least one may be no unit at all, as in `Demand (north)`.
    Unknown,
}

pub(crate) fn relate(own: &str, other: &str) -> Relation {
    if own == other {
        return Relation::Power(0);
    }
    // Only k is safe on any unit: in oil and gas, M is a thousand too. A prefix on a square or a cube
    // is raised with it by some trades, and not by others.
    let prefixed = |long: &str, short: &str| {
        (long.strip_prefix('k') == Some(short) && !short.contains(['2', '3', '²', '³']))
            .then_some(3)
    };
    match (parse(own), parse(other)) {
        (Some(own), Some(other)) if own.1 == other.1 => Relation::Power(own.0 - other.0),
        known => match prefixed(own, other).or(prefixed(other, own).map(|power| -power)) {
            Some(power) => Relation::Power(power),
            None if known.0.is_some() && known.1.is_some() => Relation::Different,
            None => Relation::Unknown,
        },
    }
}

/// A unit without its time: t for t/h, and MW for MWh.
pub(crate) fn stem(unit: &str) -> &str {
    let above = unit.split('/').next().unwrap_or_default();
    let above = above.split(" per ").next().unwrap_or_default().trim();
    above.strip_suffix(['h', 'H']).filter(|rest| rest.ends_with(['w', 'W'])).unwrap_or(above)
}

/// Whether `unit` is the watt, with any prefix.
pub(crate) fn is_watts(unit: &str) -> bool {
    matches!(relate(unit, "W"), Relation::Power(_))
}

/// Whether `unit` is a known one with an SI prefix.
pub(super) fn is_prefixed(unit: &str) -> bool {
    parse(unit).is_some_and(|(power, _)| power != 0)
}

/// Whether `unit` is known to be a unit.
pub(crate) fn is_known(unit: &str) -> bool {
    parse(unit).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_si_prefixes_are_converted() {
        for (own, other, power) in [
            ("GW", "MW", 3),
            ("kw", "mw", -3),
            ("MVA", "kW", 3),
            ("mW", "W", -3),
            ("Gbps", "Mbit/s", 3),
            ("Ml/d", "l/day", 6),
            ("GWh/d", "MWh/d", 3),
            ("kt", "t", 3),
            ("kveh", "veh", 3),
            ("vehicles per hour", "vehicles/h", 0),
            ("Mg", "kg", 3),
            ("GW", "MWe", 3),
            ("Mb/s", "kbit/s", 3),
        ] {
            assert_eq!(relate(own, other), Relation::Power(power), "{own} {other}");
        }
        for (own, other) in [
            ("MB/s", "Mb/s"),
            ("MBps", "Mbps"),
            ("GWh/d", "MW"),
            ("kA", "MW"),
            ("Mm3/d", "m3/d"),
            ("ml/d", "l/d"),
            ("MMcf/d", "Mcf/d"),
            ("Mbbl/d", "bbl/d"),
            ("Mb/d", "kb/d"),
            ("MT", "t"),
            ("mt", "t"),
            ("kg", "t"),
            ("MWth", "MW"),
        ] {
            assert_eq!(relate(own, other), Relation::Different, "{own} {other}");
        }
        assert_eq!(relate("MMscfd", "Mscfd"), Relation::Unknown);
    }
}
