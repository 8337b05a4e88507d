//! `ctmf evacuate`.

use anyhow::{Result, anyhow, ensure};
use clap::Args;
use ctmf::time::{Evacuation, TimeError};
use ctmf::{Amount, Routes};
use ctmf_io::{Loader, Purpose};
use ctmf_report::EvacuationReport;

use crate::Verdict;
use crate::args::{Contents, Inputs, Method, StudyFormat, thread_count, whole};
use crate::commands::{in_pool, load};
use crate::output::{about, check_paths, note, wants_all, write_report};
use crate::progress::{Meter, News, showing};

#[derive(Args)]
#[command(
    after_help = "Each arc needs a time, or a length and a speed. A requirement is a number of people.",
    mut_arg("routes", |arg| arg.hide(true)),
    mut_arg("undirected", |arg| arg.help("Let every arc be used both ways, with its capacity in each")),
    mut_arg("arcs", |arg| arg.help("Add each arc's load at each step")),
    mut_arg("paths", |arg| arg.help("Add who leaves when, by which arcs, and arrives when")),
    mut_arg("explain", |arg| arg.help("Add the arcs, nodes and terminals that hold the clearing up")),
)]
pub struct EvacuateArgs {
    #[command(flatten)]
    inputs: Inputs,
    /// How long a step lasts, in the unit of the travel times
    #[arg(long, value_name = "S", default_value = "1", help_heading = "Time")]
    step: Amount,
    /// The time that a capacity is the rate for [default: by the units in the headers; else 1, and for TNTP 60]
    #[arg(long, value_name = "P", help_heading = "Time")]
    per: Option<Amount>,
    /// Stop at this step, and let weights decide who is out by then
    #[arg(long, value_name = "STEPS", value_parser = whole(), help_heading = "Time")]
    horizon: Option<usize>,
    #[command(flatten)]
    method: Method,
    /// Threads to use, which helps large networks a little; the answer stays the same
    #[arg(long, value_name = "N", default_value = "1", value_parser = thread_count())]
    threads: usize,
    #[command(flatten)]
    contents: Contents,
    /// A table for people, JSON, one CSV table, or a page with a map
    #[arg(long, default_value = "table")]
    format: StudyFormat,
}

pub fn run(args: &EvacuateArgs) -> Result<Verdict> {
    let (details, output) =
        (args.contents.details_for(args.format.into())?, args.contents.output());
    ensure!(
        args.method.routing.routes == Routes::Any,
        "an evacuation goes by time, and takes no --routes cheapest"
    );
    if details.explain && args.format == StudyFormat::Csv {
        note("what holds it up is in every format but CSV");
    }
    check_paths(args.inputs.paths(), output.as_slice())?;
    let loader = args.inputs.loader().purpose(Purpose::Travel).step(args.step.clone());
    let loaded = load(args.per.iter().cloned().fold(loader, Loader::per))?;

    let is_page = args.format == StudyFormat::Html;
    let solver = args.method.solver().threads(args.threads);
    let evacuation = Evacuation::new(&solver, loaded.problem(), |arc| {
        loaded.travel_time(arc).unwrap_or_default()
    })
    .map_err(|error| anyhow!(loaded.about_commodity(error.commodity(), &error)))?;
    let evacuation = evacuation
        .step(args.step.clone())
        .per(loaded.per())
        .trips(details.arcs || details.paths || is_page)
        .delays(details.explain || is_page);
    let evacuation = args.horizon.into_iter().fold(evacuation, Evacuation::horizon);
    let news = News::default();
    let latest = news.clone();
    let evacuation = evacuation.watch(move |stage| latest.tell(stage.into()));
    let plan =
        showing(Meter::News(&news), || 0, || in_pool(Some(args.threads), || evacuation.solve()))?;
    let plan = plan.map_err(|error| match error {
        TimeError::TooLarge(text) => anyhow!(text.replace("a step of", "--step")),
        error => error.into(),
    })?;
    write_report(output, args.format.into(), |out| {
        EvacuationReport::new(&plan)
            .arcs(details.arcs)
            .paths(details.paths)
            .all(wants_all())
            // People are totals and capacities are rates, so no one unit is that of both.
            .about(about(None))
            .write(args.format.into(), out)
    })?;
    Ok(Verdict::Done)
}
