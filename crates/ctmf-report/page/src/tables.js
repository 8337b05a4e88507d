/* exported addTable */

/** How many more rows are shown at a time. */
const PAGE = 100;

/**
 * A table that sorts and filters. Its rows are made when it is first opened.
 * @param {HTMLElement} parent
 * @param {Omit<Table, "rows">} table
 * @param {() => {cells: Cell[], focus: Focus | null | (() => Focus)}[]} makeRows
 * @param {(focus: Focus) => void} choose
 */
function addTable(parent, table, makeRows, choose) {
  const section = element(parent, "details");
  element(section, "summary", table.title);
  const filter = element(section, "input");
  [filter.type, filter.placeholder, filter.ariaLabel] = ["search", "Filter", `Filter: ${table.title}`];
  const grid = element(element(section, "div", "", "scroll"), "table");
  const [head, body, more] = [element(element(grid, "thead"), "tr"), element(grid, "tbody"), element(section, "button")];
  /** @type {ReturnType<typeof makeRows> | undefined} */
  let rows;
  let shown = PAGE;

  const show = () => {
    const sought = filter.value.toLowerCase();
    const kept = (rows ??= makeRows()).filter((row) => !sought || row.cells.some((cell) => `${cell ?? ""}`.toLowerCase().includes(sought)));
    body.replaceChildren();
    for (const { cells, focus } of kept.slice(0, shown)) {
      const line = element(body, "tr");
      cells.forEach((cell, column) => {
        const own = element(line, "td", column || !focus ? figure(cell) : "", typeof cell === "string" ? "" : "number");
        head.children[column].className = own.className;
        if (!column && focus) element(own, "button", figure(cell));
      });
      if (!focus) continue;
      line.onclick = () => {
        parent.querySelector(".chosen")?.classList.remove("chosen");
        line.classList.add("chosen");
        choose(typeof focus === "function" ? focus() : focus);
      };
    }
    [more.hidden, more.textContent] = [kept.length <= shown, `Show more (${figure(kept.length - shown)} left)`];
  };
  table.headers.forEach((header, column) => {
    const cell = element(head, "th");
    element(cell, "button", header).onclick = () => {
      const order = cell.ariaSort === "descending" ? d3.ascending : d3.descending;
      for (const other of head.children) other.ariaSort = null;
      cell.ariaSort = order === d3.ascending ? "ascending" : "descending";
      rows?.sort((first, second) => order(first.cells[column] ?? Infinity, second.cells[column] ?? Infinity));
      show();
    };
  });
  filter.oninput = show;
  section.ontoggle = () => section.open && show();
  more.onclick = () => {
    shown += PAGE;
    show();
  };
  return section;
}
