{
  /** @param {string} id */
  const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
  /** @type {Page} */
  const page = JSON.parse(part("data").textContent ?? "");
  /** @param {Focus} focus */
  const choose = (focus) => {
    map.choose(focus);
    part("map").scrollIntoView({ block: "nearest" });
  };
  // One chart fits beside the map.
  page.charts.forEach((chart) => addChart(part(page.charts.length > 1 ? "charts" : "tables"), chart));
  page.tables.forEach((table, index) => addTable(part("tables"), table, () => table.rows, choose, index < 2));
  // The first table takes from the map the room that its columns need.
  const first = part("tables").querySelector(".scroll");
  const needed = first ? part("tables").offsetWidth + first.scrollWidth - first.clientWidth : 0;
  if (first && first.scrollWidth > first.clientWidth) document.body.style.setProperty("--tables", `${needed + 1}px`);
  const map = new NetworkMap(part("map"), page.map);

  const { arcs, legend } = page.map;
  const hasBack = arcs.capacities[1].some((capacity) => capacity !== 0);
  const headers = ["arc", "from", "to", capacityWord(page.map), hasBack ? "back" : "", legend[0]];
  const arcRows = () =>
    d3.sort(arcs.names.keys(), (arc) => -load(page.map, arc)).flatMap((arc) =>
      ways(page.map, arc).map(({ from, to, capacity, back, flow }) => ({
        cells: [arcs.names[arc], from, to, capacity, back, flow].filter((_, column) => headers[column]),
        focus: () => map.focusOn(~arc),
      })),
    );
  addTable(part("tables"), { title: "Arcs", headers: headers.filter(Boolean) }, arcRows, choose);
}
