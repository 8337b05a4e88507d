{
  /** @param {string} id */
  const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  /** @type {Page} */
  const page = JSON.parse(part("data").textContent ?? "");
  const map = new NetworkMap(part("map"), page.map);
  /** @param {Focus} focus */
  const choose = (focus) => {
    map.choose(focus);
    part("map").scrollIntoView({ block: "nearest" });
  };
  // One chart fits beside the map.
  page.charts.forEach((chart) => addChart(part(page.charts.length > 1 ? "charts" : "tables"), chart));
  page.tables.forEach((table, index) => {
    addTable(part("tables"), table, () => table.rows, choose).open = index < 2;
  });

  const { names, arcs, legend } = page.map;
  const headers = ["arc", "from", "to", map.capacityWord, legend[0]].filter(Boolean);
  const arcRows = () =>
    d3.sort(arcs.names.keys(), (arc) => -Math.abs(arcs.flow[arc])).map((arc) => ({
      cells: [arcs.names[arc], names[arcs.from[arc]], names[arcs.to[arc]], arcs.capacity[arc], arcs.flow[arc]].slice(0, headers.length),
      focus: () => map.focusOn(~arc),
    }));
  addTable(part("tables"), { title: "Arcs", headers }, arcRows, choose);
}
