/* exported capacityWord, ways, describe, find */

// An item is a node, or as a negative number an arc.

/**
 * Beside loads over time, a capacity is a rate.
 * @param {MapData} map
 */
function capacityWord(map) {
  return map.frames.length ? "capacity (a rate)" : "capacity";
}

/**
 * The directions in which an arc carries anything, or else its own.
 * @param {MapData} map
 * @param {number} arc
 */
function ways({ names, arcs }, arc) {
  const ends = [names[arcs.from[arc]], names[arcs.to[arc]]];
  const used = [0, 1].filter((way) => arcs.flows[way][arc]);
  return (used.length ? used : [0]).map((way) => ({
    from: ends[way],
    to: ends[1 - way],
    flow: arcs.flows[way][arc],
    capacity: arcs.capacities[way][arc] ?? "unlimited",
    back: arcs.capacities[1 - way][arc] ?? "unlimited",
  }));
}

/**
 * @param {MapData} map
 * @param {number} item
 * @param {{loads: Map<number, number>} | null} moment the slider's step, if it shows one
 */
function describe(map, item, moment) {
  const { names, arcs, commodities, terminals, limits, legend } = map;
  if (item >= 0) {
    const sites = [...limits, ...commodities, ...terminals].filter((site) => site.node === item);
    return [names[item], ...sites.map((site) => site.text)].join("\n");
  }
  const lines = ways(map, ~item).map(({ from, to, flow, capacity, back }) => {
    const amounts = [legend[0] && `${legend[0]} ${figure(flow)}`, `${capacityWord(map)} ${figure(capacity)}`, back && `back ${figure(back)}`];
    return `${from} → ${to}: ${amounts.filter(Boolean).join(", ")}`;
  });
  const now = moment ? `: ${figure(moment.loads.get(~item) ?? 0)} on it now` : "";
  return [`arc ${arcs.names[~item]}${now}`, ...lines].join("\n");
}

/**
 * The item that `text` names, or else the first whose name or sites hold it.
 * @param {MapData} map
 * @param {string} text
 */
function find({ names, arcs, commodities, terminals }, text) {
  const sought = text.trim().toLowerCase();
  const all = [
    ...names.map((name, item) => ({ name, item, kind: "node" })),
    ...arcs.names.map((name, arc) => ({ name, item: ~arc, kind: "arc" })),
    ...[...commodities, ...terminals].map((site) => ({ name: site.text, item: site.node, kind: "" })),
  ].map((own) => ({ ...own, name: own.name.toLowerCase() }));
  const found =
    all.find((own) => own.name === sought) ??
    all.find((own) => `${own.kind} ${own.name}` === sought) ??
    all.find((own) => own.name.includes(sought));
  return found?.item;
}
