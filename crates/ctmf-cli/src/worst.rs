//! `ctmf worst`.

use std::time::Duration;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use ctmf::batch::Control;
use ctmf::worst::{Search, Worst};
use ctmf::{Goal, Item, Limit};
use ctmf_io::Purpose;
use ctmf_report::WorstReport;

use crate::Verdict;
use crate::args::{Contents, Inputs, Method, SolveFormat, count, one_of, thread_count, whole};
use crate::commands::{in_pool, load, located};
use crate::output::{about, check_paths, note, wants_all, write_report};
use crate::progress::{Meter, News, showing};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    Arcs,
    Nodes,
    Terminals,
    Sources,
}

#[derive(Args)]
pub struct WorstArgs {
    /// What to make worst
    #[arg(value_name = "PROBLEM", value_parser = one_of::<Goal>(Goal::NAMES))]
    goal: Goal,
    #[command(flatten)]
    inputs: Inputs,
    /// The most items that fail at once
    #[arg(long, value_name = "K", value_parser = whole(), help_heading = "Failures")]
    failures: usize,
    /// What can fail, apart from rows that are protected
    #[arg(
        long,
        value_name = "KINDS",
        value_delimiter = ',',
        default_value = "arcs",
        help_heading = "Failures"
    )]
    among: Vec<Kind>,
    /// List the worst N sets that have no idle member
    #[arg(long, value_name = "N", default_value = "1", value_parser = count(), help_heading = "Failures")]
    top: usize,
    /// Stop after this time with the worst so far, as Ctrl-C does
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Failures")]
    time_limit: Option<Duration>,
    #[command(flatten)]
    method: Method,
    /// Threads to use; a proved result stays the same [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    threads: Option<usize>,
    #[command(flatten)]
    contents: Contents,
    /// A table for people, JSON or a page; or the state under the worst set as CSV or a Graphviz picture
    #[arg(long, default_value = "table")]
    format: SolveFormat,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("it is a number of seconds, 0 or more")
}

/// The first paragraph of the text: what fails, and whether that is proved to be the worst.
fn finding(worst: &Worst) -> Result<String> {
    let mut text = Vec::new();
    WorstReport::new(worst).write(SolveFormat::Table.into(), &mut text)?;
    let text = String::from_utf8(text)?;
    Ok(Vec::from_iter(text.lines().take_while(|line| !line.is_empty())).join(" "))
}

pub fn run(args: &WorstArgs) -> Result<Verdict> {
    let (details, output) =
        (args.contents.details_for(args.format.into())?, args.contents.output());
    let shows_only_state = matches!(args.format, SolveFormat::Csv | SolveFormat::Dot);
    if args.top > 1 && shows_only_state {
        note("this format shows the state under the worst set; the others list the --top sets");
    }
    check_paths(args.inputs.paths(), output.as_slice())?;
    let loaded =
        load(args.method.routing.reading(args.inputs.loader()).purpose(Purpose::Protection))?;
    let (own, word) = if loaded.problem().has_sources() {
        (Kind::Sources, "sources")
    } else {
        (Kind::Terminals, "terminals")
    };
    let fits = |kind: &Kind| [Kind::Arcs, Kind::Nodes, own].contains(kind);
    ensure!(
        args.among.iter().any(fits),
        "--among names nothing that can fail: the problem has {word}"
    );
    let can_fail = |limit| {
        let (kind, item) = match limit {
            Limit::Arc(arc) => (Kind::Arcs, Item::Arc(arc)),
            Limit::Node(node) => (Kind::Nodes, Item::Node(node)),
            Limit::Terminal(terminal) => (own, Item::Terminal(terminal)),
            _ => return false,
        };
        args.among.contains(&kind) && !loaded.is_protected(item)
    };

    let (control, news) = (Control::new(), News::default());
    let (stopper, latest) = (control.clone(), news.clone());
    // Where no handler can be set, Ctrl-C just ends the program, as a second one does.
    _ = ctrlc::set_handler(move || {
        if stopper.is_cancelled() { std::process::exit(130) } else { stopper.cancel() }
    });
    let search = Search::new(&args.method.solver(), loaded.problem(), args.goal, args.failures)
        .among(can_fail)
        .top(args.top)
        .control(control);
    let search =
        args.time_limit.into_iter().fold(search, Search::time_limit).watch(move |worst, bound| {
            latest.tell(format!("worst so far {worst}, bound {bound}"));
        });
    let worst = showing(Meter::News(&news), || 0, || in_pool(args.threads, || search.run()))?
        .map_err(|error| located(&loaded, &error))?;
    ctmf_report::Report::new(worst.base()).rounding_note().into_iter().for_each(note);
    if shows_only_state {
        note(finding(&worst)?);
    }
    write_report(output, args.format.into(), |out| {
        WorstReport::new(&worst)
            .details(details.arcs, details.paths, details.explain)
            .all(wants_all())
            .about(about(loaded.unit()))
            .write(args.format.into(), out)
    })?;
    Ok(Verdict::Done)
}
