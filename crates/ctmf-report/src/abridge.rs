//! Fitting text for people on two screens.

use ctmf_io::Wording;

const MOST_LINES: usize = 100;
/// A part keeps its heading and a few rows, or goes altogether.
const LEAST_LINES: usize = 6;

/// How to ask for everything.
pub(crate) fn all(wording: Wording) -> &'static str {
    if wording == Wording::Python { "all=True" } else { "--all" }
}

/// `text` in at most 100 lines. Its longest parts, which blank lines set apart, are cut short and
/// say so. Reports put what matters most first in each.
///
/// ```
/// let long = ctmf_report::abridged(&"row\n".repeat(300), Default::default());
/// assert!(long.lines().count() <= 100 && long.contains("more lines; --all shows them"));
/// ```
pub fn abridged(text: &str, wording: Wording) -> String {
    if text.lines().count() <= MOST_LINES {
        return text.into();
    }
    let parts = Vec::from_iter(text.split("\n\n").map(|part| Vec::from_iter(part.lines())));
    let length = |count: usize, most: usize| {
        parts[..count].iter().map(|part| part.len().min(most) + 1).sum::<usize>()
    };
    let count = (1..=parts.len().min(MOST_LINES))
        .rfind(|&count| length(count, LEAST_LINES) < MOST_LINES)
        .unwrap_or(1);
    let most = (LEAST_LINES..MOST_LINES)
        .rfind(|&most| length(count, most) < MOST_LINES)
        .unwrap_or(LEAST_LINES);
    let more = |lines: &[&str]| match all(wording) {
        // These lines leave some out themselves, so their number would be too low.
        all if lines.iter().any(|line| line.contains(all)) => format!("… more; {all} shows them."),
        all => format!("… {} more lines; {all} shows them.", lines.len()),
    };
    let cut = |part: &Vec<&str>| match part.len() {
        length if length <= most => part.join("\n"),
        _ => format!("{}\n  {}", part[..most - 1].join("\n"), more(&part[most - 1..])),
    };
    let rest = (count < parts.len()).then(|| more(&parts[count..].concat()));
    Vec::from_iter(parts[..count].iter().map(cut).chain(rest)).join("\n\n") + "\n"
}
