//! Reading a saved solution back, to verify it.

use std::collections::{BTreeMap, HashMap};

use ctmf_graph::{Amount, Id, Problem};
use ctmf_solve::{Claim, Goal, Infeasibility, Limit, Path, Ties};
use serde::de::IntoDeserializer;
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::FORMAT;

/// Why a saved solution gives no claim.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClaimError {
    /// The text is not a solution file.
    #[error("this is not a ctmf solution: {0}")]
    Malformed(String),
    /// It is the solution of some other problem.
    #[error("not valid: {0}")]
    Mismatch(String),
}

/// A JSON number with all its digits.
struct Number(Amount);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        // A result may have more digits than an input, which the serde form allows for.
        Amount::deserialize(text.into_deserializer()).map(Self)
    }
}

#[derive(Deserialize)]
struct Version {
    format: usize,
}

#[derive(Deserialize)]
struct Saved {
    problem: Goal,
    objective: Number,
    feasible: Option<bool>,
    commodities: Vec<SavedCommodity>,
    arcs: Option<Vec<SavedArc>>,
    #[serde(alias = "sources")]
    terminals: Option<Vec<SavedTerminal>>,
    infeasibility: Option<SavedProof>,
    certificate: Option<BTreeMap<String, usize>>,
    cost: Option<Number>,
    ties: Option<Ties>,
    potentials: Option<BTreeMap<String, [Number; 2]>>,
}

#[derive(Deserialize)]
struct SavedCommodity {
    node: String,
    flow: Number,
    paths: Option<Vec<SavedPath>>,
}

#[derive(Deserialize)]
struct SavedPath {
    amount: Number,
    nodes: Vec<String>,
    arcs: Vec<usize>,
}

#[derive(Deserialize)]
struct SavedArc {
    from: String,
    to: String,
    flow: Number,
}

#[derive(Deserialize)]
struct SavedTerminal {
    flow: Number,
}

#[derive(Deserialize)]
struct SavedProof {
    commodities: Vec<usize>,
    requirement: Number,
    cut: Vec<SavedLimit>,
    capacity: Number,
}

#[derive(Deserialize)]
struct SavedLimit {
    kind: String,
    index: Option<usize>,
    #[serde(default)]
    name: String,
    #[serde(default)]
    reversed: bool,
}

/// What a JSON report says of `problem`, as a claim for [`ctmf_solve::verify`].
///
/// # Errors
/// If the text is no solution file, or names other nodes than the problem has.
pub fn read_claim<N: Id, E: Id>(problem: &Problem<N, E>, json: &str) -> Result<Claim, ClaimError> {
    let malformed = |error: serde_json::Error| ClaimError::Malformed(error.to_string());
    let Version { format } = serde_json::from_str(json).map_err(malformed)?;
    if format != FORMAT {
        return Err(ClaimError::Malformed(format!("format {format} may need a newer ctmf")));
    }
    claim_of(&problem.by_index(), serde_json::from_str(json).map_err(malformed)?)
        .map_err(ClaimError::Mismatch)
}

fn claim_of(problem: &Problem, saved: Saved) -> Result<Claim, String> {
    let nodes: HashMap<_, _> =
        problem.network().node_refs().map(|node| (node.name(), node.id())).collect();
    let node = |name: &str| {
        nodes.get(name).copied().ok_or_else(|| format!("node {name} is not in the network"))
    };

    // Paths are saved with their commodities, so where there are none, all paths are known.
    let (mut flows, mut paths) = (Vec::new(), saved.commodities.is_empty().then(Vec::new));
    for (index, commodity) in saved.commodities.into_iter().enumerate() {
        if let Some(own) = (index < problem.commodity_count())
            .then(|| problem.commodity(index).node().name())
            .filter(|own| *own != commodity.node)
        {
            return Err(format!(
                "commodity {} is at node {} in the solution, and at {own} in the problem",
                index + 1,
                commodity.node
            ));
        }
        flows.push(commodity.flow.0);
        let Some(own_paths) = commodity.paths else { continue };
        let paths = paths.get_or_insert_with(Vec::new);
        for path in own_paths {
            let nodes = path.nodes.iter().map(|name| node(name)).collect::<Result<_, _>>()?;
            paths.push(Path::new(index, path.amount.0, nodes, path.arcs));
        }
    }

    let mut claim = Claim::new(saved.problem, saved.objective.0, flows);
    if let Some(paths) = paths {
        claim = claim.with_paths(paths);
    }
    if let Some(feasible) = saved.feasible {
        claim = claim.with_feasible(feasible);
    }
    if let Some(arcs) = saved.arcs {
        for (index, (SavedArc { from, to, .. }, own)) in
            arcs.iter().zip(problem.network().arc_refs()).enumerate()
        {
            let [own_from, own_to] = [own.from().name(), own.to().name()];
            if (&*own_from, &*own_to) != (from, to) {
                return Err(format!(
                    "arc {} is {from} -> {to} in the solution, and {own_from} -> {own_to} in the problem",
                    index + 1
                ));
            }
        }
        claim = claim.with_arc_flows(arcs.into_iter().map(|arc| arc.flow.0).collect());
    }
    if let Some(terminals) = saved.terminals {
        claim = claim
            .with_terminal_flows(terminals.into_iter().map(|terminal| terminal.flow.0).collect());
    }
    if let Some(cost) = saved.cost {
        let mut potentials =
            vec![[Amount::UNLIMITED; 2]; nodes.values().max().map_or(0, |last| last + 1)];
        for (name, own) in saved.potentials.into_iter().flatten() {
            potentials[node(&name)?] = own.map(|potential| potential.0);
        }
        claim = claim.with_cost(cost.0, saved.ties.unwrap_or_default(), potentials);
    }
    if let Some(certificate) = saved.certificate {
        let entries = certificate.iter().map(|(name, &tier)| Ok((node(name)?, tier)));
        claim = claim.with_certificate(entries.collect::<Result<_, String>>()?);
    }
    if let Some(SavedProof { commodities, requirement, cut, capacity }) = saved.infeasibility {
        let cut = cut.iter().map(|limit| match (&*limit.kind, limit.index) {
            ("arc", Some(arc)) if limit.reversed => Ok(Limit::Reverse(arc)),
            ("arc", Some(arc)) => Ok(Limit::Arc(arc)),
            ("terminal" | "source", Some(terminal)) => Ok(Limit::Terminal(terminal)),
            ("node", _) => node(&limit.name).map(Limit::Node),
            _ => Err("the cut has an entry that is no arc, node, terminal or source".into()),
        });
        claim = claim.with_infeasibility(Infeasibility::new(
            commodities,
            requirement.0,
            cut.collect::<Result<_, _>>()?,
            capacity.0,
        ));
    }
    Ok(claim)
}
