//! What the reports say of a cause, against solving again with that cause taken away.

use ctmf::time::Evacuation;
use ctmf::{Amount, Goal, Limit, Solution, Solver};
use ctmf_report::{EvacuationReport, Format, Report};
use ctmf_tests::{Case, UNLIMITED, brute};

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn explained(solution: &Solution) -> String {
    text(|out| Report::new(solution).all(true).write_explanation(out))
}

/// Takes away each limit of the network that `is_lifted`.
fn widened(case: &Case, is_lifted: fn(i64) -> bool) -> Case {
    let mut wide = case.clone();
    let arcs = wide
        .edges
        .iter_mut()
        .flat_map(|own| [&mut own.capacity].into_iter().chain(&mut own.reverse));
    let limits = arcs.chain(&mut wide.node_capacities);
    limits.filter(|limit| is_lifted(**limit)).for_each(|limit| *limit = UNLIMITED);
    wide
}

#[test]
fn supply_is_called_used_up_just_when_no_network_would_bring_more() {
    let mut seen = [0; 2];
    for seed in 0..1500 {
        let mut case = Case::random(seed, 8);
        case.zones.fill(false);
        let Ok(solution) = Solver::new().solve(&case.problem(), case.goal) else { continue };
        let (text, explanation) = (explained(&solution), solution.explain());
        let parts = text.split("\n\n").zip(explanation.bottlenecks());
        for (part, group) in parts.filter(|own| !own.1.cut().is_empty()) {
            let mut wide = widened(&case, |_| true);
            for (index, own) in wide.commodities.iter_mut().enumerate() {
                let more = i64::from(group.commodities().contains(&index));
                own.requirement = solution.flow(index).to_i128().unwrap() as i64 + more;
            }
            let most: Amount = ctmf::feasible(&wide.problem()).unwrap().flows().sum();
            let is_used_up = part.contains("There is not enough") || part.contains(" too.");
            assert_eq!(is_used_up, most == solution.flows().sum(), "seed {seed}: {part}");
            seen[usize::from(is_used_up)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 200), "{seen:?}");
}

#[test]
fn the_upgrades_of_the_first_short_priority_serve_it_better() {
    let mut seen = [0; 2];
    for seed in 0..600 {
        let case = Case { ranked: true, goal: Goal::Shortfall, ..Case::small(seed) };
        if case.commodities.iter().any(|own| own.requirement == UNLIMITED) {
            continue;
        }
        let text = explained(&ctmf::shortfall(&case.problem()).unwrap());
        let Some((_, sentence)) = text.split_once("\nPriority ") else { continue };
        let first: i64 = sentence.split(' ').next().unwrap().parse().unwrap();
        let lack = |case: &Case| {
            let flows = case.commodities.iter().zip(brute::flows_in_order(case).unwrap());
            let lacks = flows.filter(|own| own.0.value <= first);
            lacks.map(|(own, flow)| own.requirement - flow).sum::<i64>()
        };
        for arc in (0..case.edges.len()).filter(|&arc| case.edges[arc].reverse.is_none()) {
            let mut raised = case.clone();
            raised.edges[arc].capacity = UNLIMITED.min(case.edges[arc].capacity + 1);
            let is_named = sentence.contains(&format!("arc {} (", arc + 1));
            let helps = lack(&raised) < lack(&case);
            assert!(is_named == helps || (helps && sentence.contains(" more.")), "seed {seed}");
            seen[usize::from(is_named)] += 1;
        }
    }
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}

#[test]
fn those_who_never_get_out_lack_a_route_or_else_room() {
    let mut seen = [0; 2];
    for seed in 0..400 {
        let mut case = Case::random(seed, 6);
        case.commodities.iter_mut().for_each(|own| own.requirement %= 13);
        let plan =
            Evacuation::new(&Solver::new(), &case.problem(), |_| 1).unwrap().solve().unwrap();
        let text = text(|out| EvacuationReport::new(&plan).write(Format::Table, out));

        let mut wide = widened(&case, |limit| limit > 0);
        wide.terminals.iter_mut().for_each(|own| own.capacity = UNLIMITED);
        let no_route = ctmf::feasible(&wide.problem()).unwrap().objective();
        let stranded: Amount = (0..case.commodities.len()).map(|own| plan.stranded(own)).sum();
        let no_room = &stranded - &no_route;
        let room = if case.reversed { "supply" } else { "room" };
        let ranking = if plan.problem().has_priorities() { "priority" } else { "weight" };
        assert_eq!(text.contains(&format!("goes by {ranking}")), !no_room.is_zero(), "seed {seed}");
        for (count, (left, lack)) in seen.iter_mut().zip([(no_route, "route"), (no_room, room)]) {
            let said = text.split_once(&format!(" with no {lack}")).map(|own| own.0);
            let said = said.and_then(|before| before.rsplit(' ').next()).unwrap_or("0");
            assert_eq!(said, left.to_string(), "seed {seed}: {text}");
            *count += usize::from(!left.is_zero());
        }
    }
    assert!(seen.iter().all(|&count| count > 30), "{seen:?}");
}

#[test]
fn a_closed_limit_is_neither_used_up_nor_a_bottleneck() {
    let mut closed = 0;
    for seed in 0..400 {
        let mut case = Case::random(seed, 6);
        case.commodities.iter_mut().for_each(|own| own.requirement %= 13);
        case.terminals.iter_mut().skip(1).for_each(|own| own.capacity = 0);
        let problem = case.problem();
        let evacuation = Evacuation::new(&Solver::new(), &problem, |_| 1).unwrap();
        let plan = evacuation.delays(true).solve().unwrap();
        let text = text(|out| EvacuationReport::new(&plan).write(Format::Table, out));
        let lines = text.lines().skip_while(|line| *line != "What holds it up").skip(1);
        for (line, &(limit, _)) in lines.zip(plan.delays()).take(10) {
            if let Limit::Terminal(terminal) = limit {
                let is_closed = case.terminals[terminal].capacity == 0;
                let state = if is_closed { "is closed" } else { "is used up" };
                assert!(line.ends_with(state), "seed {seed}: {text}");
                closed += usize::from(is_closed);
            }
        }
    }
    assert!(closed > 10, "{closed}");
}
