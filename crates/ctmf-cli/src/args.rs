//! The command line.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum};
use ctmf::engine::AnyEngine;
use ctmf::{Amount, Goal, Routes, Solver, Ties};
use ctmf_io::{DecimalMark, Input, Loader, Purpose};

/// When a network cannot carry everything: who gets how much, by which routes, and why.
#[derive(Parser)]
#[command(name = "ctmf", version, max_term_width = 100)]
#[command(
    after_help = "Exit status: 0 done; 1 not feasible (feasible) or not valid (verify); 2 bad input or usage."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// Leave out the notes on what was assumed or left out
    #[arg(short, long, global = true, help_heading = "Output")]
    pub quiet: bool,
    /// Show every row of the text for people, which otherwise fits 100 lines
    #[arg(long, global = true, help_heading = "Output")]
    pub all: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Find the flows with the largest weighted sum
    Maximize(SolveArgs),
    /// Tell whether all requirements can be met at once, and prove it if not
    Feasible(SolveArgs),
    /// Find the flows with the least weighted shortfall
    Shortfall(SolveArgs),
    /// Solve many scenarios of one problem: outages, sweeps or random samples
    Batch(BatchArgs),
    /// Solve each period of a day or a year, with profiles, stores, failure and repair
    Simulate(crate::simulate::SimulateArgs),
    /// Find who can be out by when, when travel takes time
    Evacuate(crate::evacuate::EvacuateArgs),
    /// Find the few failures that do the most harm together, and prove it
    Worst(crate::worst::WorstArgs),
    /// Show the model as it is read, and solve nothing
    Check(CheckArgs),
    /// Check a saved solution against its inputs
    Verify(VerifyArgs),
    /// Save the inputs as one ctmf problem file
    Convert(ConvertArgs),
}

#[derive(Args)]
#[command(next_help_heading = "Inputs")]
pub struct Inputs {
    /// The arcs: from, to, capacity. CSV, TSV, xlsx, DIMACS, TNTP, MATPOWER, GraphML or JSON, perhaps
    /// gzipped, or a PyPSA folder; - is standard input. Several files make one network
    #[arg(value_name = "NETWORK", required = true)]
    networks: Vec<PathBuf>,
    /// The commodities: node, and optionally name, weight or priority, and requirement
    #[arg(long, value_name = "FILE")]
    commodities: Option<PathBuf>,
    /// A node that commodities may flow to; may be repeated
    #[arg(long, value_name = "NODE", conflicts_with_all = ["source", "sources"])]
    terminal: Vec<String>,
    /// The terminals: node, and optionally capacity, name and outage
    #[arg(long, value_name = "FILE", conflicts_with_all = ["source", "sources"])]
    terminals: Option<PathBuf>,
    /// A node that commodities may be supplied from; may be repeated
    #[arg(long, value_name = "NODE")]
    source: Vec<String>,
    /// The sources, with the same columns as terminals
    #[arg(long, value_name = "FILE")]
    sources: Option<PathBuf>,
    /// The nodes: node, and any of capacity, outage, x and y
    #[arg(long, value_name = "FILE")]
    nodes: Option<PathBuf>,
    /// Let every arc be used both ways, sharing its capacity
    #[arg(long)]
    undirected: bool,
    /// Take a field from this column or attribute, as in network.capacity=Rating; may be repeated
    #[arg(long, value_name = "TABLE.FIELD=HEADER", value_parser = column)]
    column: Vec<(String, String)>,
    /// Keep only the rows with this value in a column, as in network.year=2040, or with != the
    /// others; may be repeated
    #[arg(long = "where", value_name = "TABLE.COLUMN=VALUE")]
    conditions: Vec<String>,
    /// The capacity of arcs that have none (inf: unlimited)
    #[arg(long, value_name = "AMOUNT")]
    missing_capacity: Option<Amount>,
    /// How to read a number like 1,234 when its table does not show it
    #[arg(long, value_name = "MARK")]
    decimal: Option<Mark>,
    /// The encoding of text that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Replace amounts, with a row for each period and a column for each item, group or all. KIND is
    /// requirement, source, terminal, arc or node; may be repeated
    #[arg(long, value_name = "KIND=FILE", value_parser = of_kind)]
    profile: Vec<(String, String)>,
    /// Multiply amounts, by such a table or by one number; may be repeated
    #[arg(long, value_name = "KIND=FILE|NUMBER", value_parser = of_kind)]
    scale: Vec<(String, String)>,
    /// Take this period of the profiles, from 1, without stores
    #[arg(long, value_name = "N", value_parser = count())]
    pub period: Option<usize>,
}

fn of_kind(text: &str) -> Result<(String, String), &'static str> {
    column(text).map_err(|_| "write it as in requirement=load.csv")
}

pub fn count() -> impl TypedValueParser<Value = usize> {
    |text: &str| {
        text.parse().ok().filter(|&count| count > 0).ok_or("it is a whole number, 1 or more")
    }
}

pub fn whole() -> impl TypedValueParser<Value = usize> {
    |text: &str| text.parse().map_err(|_| "it is a whole number, 0 or more")
}

/// The command line, on which no negative number is taken for a flag.
pub fn parse() -> Arguments {
    let command = Arguments::command().mut_subcommands(|own| {
        own.mut_args(|arg| {
            let takes_value = !arg.is_positional() && arg.get_action().takes_values();
            arg.allow_negative_numbers(takes_value)
        })
    });
    let arguments = command.try_get_matches().and_then(|own| Arguments::from_arg_matches(&own));
    arguments.unwrap_or_else(|error| with_owners(error).exit())
}

/// Names the commands that have a flag which this one lacks, in place of a guess at a misspelling.
fn with_owners(mut error: clap::Error) -> clap::Error {
    let (ErrorKind::UnknownArgument, Some(ContextValue::String(flag))) =
        (error.kind(), error.get(ContextKind::InvalidArg))
    else {
        return error;
    };
    let (command, long) = (Arguments::command(), flag.strip_prefix("--"));
    let is_it = |arg: &clap::Arg| long.is_some() && arg.get_long() == long && !arg.is_hide_set();
    let owners = command.get_subcommands().filter(|own| own.get_arguments().any(is_it));
    let owners = Vec::from_iter(owners.map(clap::Command::get_name));
    if !owners.is_empty() {
        let tip = format!("'{flag}' goes with these commands: {}", owners.join(", "));
        error.remove(ContextKind::SuggestedArg);
        error.remove(ContextKind::Usage);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

#[derive(Clone, Copy, ValueEnum)]
enum Mark {
    Point,
    Comma,
}

fn column(text: &str) -> Result<(String, String), &'static str> {
    let (field, header) = text.split_once('=').ok_or("write it as in network.capacity=Rating")?;
    Ok((field.into(), header.into()))
}

impl Inputs {
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let tables = [&self.commodities, &self.terminals, &self.sources, &self.nodes];
        let profiles = self.profile.iter().chain(&self.scale).map(|own| Path::new(&own.1));
        self.networks
            .iter()
            .chain(tables.into_iter().flatten())
            .map(PathBuf::as_path)
            .chain(profiles)
    }

    /// Whether a file gives amounts or factors by period.
    pub fn has_profiles(&self) -> bool {
        !self.profile.is_empty() || self.scale.iter().any(|own| own.1.parse::<Amount>().is_err())
    }

    pub fn loader(&self) -> Loader {
        let mut loader = Loader::new().undirected(self.undirected);
        loader = self.networks.iter().map(Input::path).fold(loader, Loader::network);
        loader = self.commodities.iter().map(Input::path).fold(loader, Loader::commodities);
        loader = self.terminals.iter().map(Input::path).fold(loader, Loader::terminals);
        loader = self.sources.iter().map(Input::path).fold(loader, Loader::sources);
        loader = self.nodes.iter().map(Input::path).fold(loader, Loader::nodes);
        loader = self.terminal.iter().fold(loader, Loader::terminal);
        loader = self.source.iter().fold(loader, Loader::source);
        loader =
            self.column.iter().fold(loader, |loader, (field, header)| loader.column(field, header));
        loader = self.conditions.iter().fold(loader, Loader::filter);
        loader = self.missing_capacity.iter().cloned().fold(loader, Loader::missing_capacity);
        loader = self.encoding.iter().fold(loader, Loader::encoding);
        loader = self.period.into_iter().fold(loader, Loader::period);
        loader = self
            .profile
            .iter()
            .fold(loader, |loader, (kind, file)| loader.profile(kind, Input::path(file)));
        loader = self.scale.iter().fold(loader, |loader, (kind, value)| match value.parse() {
            Ok(factor) => loader.scale_by(kind, factor),
            Err(_) => loader.scale(kind, Input::path(value)),
        });
        match self.decimal {
            Some(Mark::Point) => loader.decimal(DecimalMark::Point),
            Some(Mark::Comma) => loader.decimal(DecimalMark::Comma),
            None => loader,
        }
    }
}

pub fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn thread_count() -> impl TypedValueParser<Value = usize> {
    clap::value_parser!(u16).range(1..=4096).map(usize::from)
}

#[derive(Args)]
#[command(next_help_heading = "Solving")]
pub struct Method {
    /// The maximum-flow engine
    #[arg(long, default_value = "auto", value_parser = one_of::<AnyEngine>(AnyEngine::NAMES))]
    pub engine: AnyEngine,
    /// How commodities of equal weight share: earlier rows first, equal fractions, or as found
    #[arg(long, default_value = "order", value_parser = one_of::<Ties>(Ties::NAMES))]
    pub ties: Ties,
    #[command(flatten)]
    pub routing: Routing,
}

#[derive(Args)]
pub struct Routing {
    /// Any routes, or the cheapest for the same amounts, by the cost of arcs, terminals and sources
    #[arg(long, default_value = "any", value_parser = one_of::<Routes>(Routes::NAMES))]
    pub routes: Routes,
}

impl Routing {
    /// `loader`, which then reads costs if they count.
    pub fn reading(&self, loader: Loader) -> Loader {
        if self.routes == Routes::Cheapest { loader.purpose(Purpose::Costs) } else { loader }
    }
}

impl Method {
    /// The options, as a checkpoint's hash has them.
    pub fn describe(&self) -> String {
        let routes = if self.routing.routes == Routes::Any { "" } else { " cheapest" };
        format!("{} {}{routes}", ctmf::engine::Engine::name(&self.engine), self.ties)
    }

    pub fn solver(&self) -> Solver {
        Solver::new().engine(self.engine.clone()).ties(self.ties).routes(self.routing.routes)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Contents {
    /// Add the flow of each arc and terminal
    #[arg(long)]
    arcs: bool,
    /// Add each commodity's paths
    #[arg(long)]
    paths: bool,
    /// Add the bottlenecks, what to upgrade, and in JSON the certificate of optimality
    #[arg(long)]
    explain: bool,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// What a result holds beyond each commodity's flow.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Details {
    pub arcs: bool,
    pub paths: bool,
    pub explain: bool,
}

impl Contents {
    pub fn details(&self) -> Details {
        Details { arcs: self.arcs, paths: self.paths, explain: self.explain }
    }

    pub fn details_for(&self, format: ctmf_report::Format) -> anyhow::Result<Details> {
        let fits = !(format == ctmf_report::Format::Csv && self.arcs && self.paths);
        anyhow::ensure!(
            fits,
            "CSV holds one table: choose --arcs or --paths, or use --format json"
        );
        Ok(self.details())
    }

    pub fn output(&self) -> Option<&Path> {
        as_file(self.output.as_deref())
    }
}

/// `-o -` is standard output.
pub fn as_file(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| *path != Path::new("-"))
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum SolveFormat {
    Table,
    Json,
    Csv,
    Dot,
    Html,
}

impl From<SolveFormat> for ctmf_report::Format {
    fn from(format: SolveFormat) -> Self {
        match format {
            SolveFormat::Table => Self::Table,
            SolveFormat::Json => Self::Json,
            SolveFormat::Csv => Self::Csv,
            SolveFormat::Dot => Self::Dot,
            SolveFormat::Html => Self::Html,
        }
    }
}

/// The formats of a study.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum StudyFormat {
    Table,
    Json,
    Csv,
    Html,
}

impl From<StudyFormat> for ctmf_report::Format {
    fn from(format: StudyFormat) -> Self {
        match format {
            StudyFormat::Table => Self::Table,
            StudyFormat::Json => Self::Json,
            StudyFormat::Csv => Self::Csv,
            StudyFormat::Html => Self::Html,
        }
    }
}

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub method: Method,
    /// Threads to use, which helps large networks a little; the answer stays the same
    #[arg(long, value_name = "N", default_value = "1", value_parser = thread_count())]
    pub threads: usize,
    #[command(flatten)]
    pub contents: Contents,
    /// A table for people, JSON, one CSV table, a Graphviz picture, or a page with a map
    #[arg(long, default_value = "table")]
    pub format: SolveFormat,
    /// Add the seconds spent reading, solving and finding paths
    #[arg(long)]
    pub timings: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum BatchFormat {
    Table,
    Jsonl,
    Csv,
    Html,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("set").required(true))]
pub struct BatchArgs {
    /// What to solve in each scenario
    #[arg(value_name = "PROBLEM", value_parser = one_of::<Goal>(Goal::NAMES))]
    pub goal: Goal,
    #[command(flatten)]
    pub inputs: Inputs,
    /// Changes to the inputs: scenario, change, id, value. CSV, xlsx or JSON Lines
    #[arg(long, value_name = "FILE", group = "set", help_heading = "Scenarios")]
    pub scenarios: Option<PathBuf>,
    /// One scenario for each arc, with that arc closed
    #[arg(long, group = "set", help_heading = "Scenarios")]
    pub each_arc_out: bool,
    /// N random scenarios: each arc, node, terminal and source fails with its outage probability
    #[arg(long, value_name = "N", value_parser = whole(), group = "set", help_heading = "Scenarios")]
    pub sample: Option<usize>,
    /// The seed of --sample [default: 0]
    #[arg(long, value_name = "S", conflicts_with_all = ["scenarios", "each_arc_out"], help_heading = "Scenarios")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub method: Method,
    /// Threads to use; the output stays the same [default: all cores]
    #[arg(long, value_name = "N", value_parser = thread_count())]
    pub threads: Option<usize>,
    #[command(flatten)]
    pub contents: Contents,
    /// A summary for people or as a page, or a line for each scenario
    #[arg(long, default_value = "table")]
    pub format: BatchFormat,
    /// Go on with a run to -o FILE that was stopped
    #[arg(long, requires = "output")]
    pub resume: bool,
}

#[derive(Args)]
pub struct VerifyArgs {
    /// What --format json wrote, with --arcs or --paths
    #[arg(value_name = "SOLUTION")]
    pub solution: PathBuf,
    #[command(flatten)]
    pub inputs: Inputs,
    /// Accepted, so that a solve's arguments can be used again; they change nothing
    #[arg(long, hide = true, aliases = ["engine", "routes"], num_args = 1)]
    ties: Vec<String>,
}

#[derive(Args)]
pub struct ConvertArgs {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub routing: Routing,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum CheckFormat {
    Table,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Study {
    Simulate,
    Evacuate,
    Worst,
}

#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    pub inputs: Inputs,
    #[command(flatten)]
    pub routing: Routing,
    /// Read the inputs as this command does: with failure times, travel times or protection
    #[arg(long, value_name = "COMMAND", help_heading = "Inputs")]
    pub study: Option<Study>,
    /// The stores of a simulation
    #[arg(long, value_name = "FILE", help_heading = "Inputs")]
    pub stores: Option<PathBuf>,
    /// The step of a simulation or an evacuation
    #[arg(long, value_name = "S", help_heading = "Inputs")]
    pub step: Option<Amount>,
    /// The time that an evacuation's capacities are rates for
    #[arg(long, value_name = "P", help_heading = "Inputs")]
    pub per: Option<Amount>,
    /// Text for people, or JSON
    #[arg(long, default_value = "table", help_heading = "Output")]
    pub format: CheckFormat,
    /// Write to this file
    #[arg(short, long, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
}
