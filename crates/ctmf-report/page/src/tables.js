/* exported addTable */

/** How many more rows are shown at a time. */
const PAGE = 100;
const NAMES = new Intl.Collator("en", { numeric: true });

/**
 * Numbers come before words, and blanks last. Among names, 9 comes before 10.
 * @param {Cell} first
 * @param {Cell} second
 */
function compareCells(first, second) {
  if (typeof first === "string" && typeof second === "string") return NAMES.compare(first, second);
  const [own, other] = [first, second].map((cell) => (typeof cell === "number" ? cell : Infinity));
  return d3.ascending(own, other);
}

/**
 * A table that sorts and filters. Its rows are made when it is first open.
 * @param {HTMLElement} parent
 * @param {Omit<Table, "rows">} table
 * @param {() => {cells: Cell[], focus: Focus | null | (() => Focus)}[]} makeRows
 * @param {(focus: Focus) => void} choose
 */
function addTable(parent, table, makeRows, choose, isOpen = false) {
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
    // A number is found as it is shown, and without its commas.
    const holds = (/** @type {Cell} */ cell) =>
      `${cell ?? ""}`.toLowerCase().includes(sought) || (sought.includes(",") && figure(cell).includes(sought));
    const kept = (rows ??= makeRows()).filter((row) => !sought || row.cells.some(holds));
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
      const sign = cell.ariaSort === "descending" ? 1 : -1;
      for (const other of head.children) other.ariaSort = null;
      cell.ariaSort = sign > 0 ? "ascending" : "descending";
      rows?.sort((first, second) => sign * compareCells(first.cells[column], second.cells[column]));
      show();
    };
  });
  filter.oninput = show;
  section.ontoggle = () => section.open && show();
  more.onclick = () => {
    shown += PAGE;
    show();
  };
  section.open = isOpen;
  if (isOpen) show();
}
