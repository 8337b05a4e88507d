/* exported NetworkMap */

const MARGIN = 36;
/** How near the pointer must be to something, in pixels. */
const REACH = 16;
/** A tip names so many of the items at one place. */
const MOST_NAMED = 6;
/** While a network with more arcs moves, its last picture is moved in its place. */
const MOST_LIVE_ARCS = 4000;

/** @param {MapData} map */
function improveLayout(map) {
  const size = 30 * Math.sqrt(map.names.length);
  const points = map.names.map((_, node) => ({ x: (map.x[node] * size) / 1e4, y: (map.y[node] * size) / 1e4 }));
  const links = map.arcs.from.map((source, arc) => ({ source, target: map.arcs.to[arc] }));
  d3.forceSimulation(points)
    .stop()
    .force("links", d3.forceLink(links).iterations(3))
    .force("apart", d3.forceManyBody().strength(-60).distanceMax(size))
    .tick(200);
  map.x = points.map((point) => point.x);
  map.y = points.map((point) => point.y);
}

/** The map, with its zoom, search, hover and slider. */
class NetworkMap {
  /**
   * @param {HTMLElement} parent
   * @param {MapData} map
   */
  constructor(parent, map) {
    if (map.rough) improveLayout(map);
    this.map = map;
    /** @type {Focus | null} */
    this.focus = null;
    /** @type {{loads: Map<number, number>, most: number} | null} The slider's step, unless it shows the whole time. */
    this.moment = null;
    const bar = element(parent, "div", "", "bar");
    const frame = element(parent, "div", "", "frame");
    this.canvas = element(frame, "canvas");
    this.canvas.tabIndex = 0;
    this.canvas.setAttribute("role", "img");
    this.canvas.ariaLabel = "The network. Arrow keys pan, plus and minus zoom, and Escape shows all.";
    this.tip = element(frame, "div", "", "tip");
    this.tip.hidden = true;
    this.status = element(parent, "p", "", "status");
    this.status.ariaLive = "polite";
    this.zoom = d3.zoom().scaleExtent([0.5, 2000]);
    this.drawn = d3.zoomIdentity;
    this.drawing = this.fit();
    this.points = this.index();
    // The canvas itself is moved, so the frame takes the gestures.
    this.frame = /** @type {d3.Selection<any, unknown, null, undefined>} */ (d3.select(frame));
    this.frame.call(this.zoom.on("zoom", () => this.move()).on("end", () => this.draw()));
    frame.onpointermove = (event) => this.hover(event);
    frame.onpointerleave = () => (this.tip.hidden = true);
    this.canvas.onkeydown = (event) => this.press(event);
    const measure = () => `${frame.clientWidth} by ${frame.clientHeight}`;
    let size = measure();
    new ResizeObserver(() => {
      if (size === measure()) return;
      [size, this.drawing, this.points] = [measure(), this.fit(), this.index()];
      this.frame.call(this.zoom.transform, d3.zoomIdentity);
    }).observe(frame);
    this.addControls(bar);
    this.addLegend(parent);
    this.draw();
  }

  /** Scales the places to the canvas. */
  fit() {
    const { canvas, map } = this;
    [canvas.width, canvas.height] = [canvas.clientWidth, canvas.clientHeight].map((own) => own * devicePixelRatio);
    const [[left = 0, right = 0], [top = 0, bottom = 0]] = [d3.extent(map.x), d3.extent(map.y)];
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((own) => Math.max(own, 3 * MARGIN));
    const scale = Math.min((width - 2 * MARGIN) / (right - left || 1), (height - 2 * MARGIN) / (bottom - top || 1));
    map.x = map.x.map((x) => width / 2 + (x - (left + right) / 2) * scale);
    map.y = map.y.map((y) => height / 2 + (y - (top + bottom) / 2) * scale);
    const drawing = new Drawing(map);
    drawing.show(this.moment);
    return drawing;
  }

  /** Finds all that lies at the place nearest to a point: nodes, and as negative numbers the middles of arcs. */
  index() {
    const { x, y, arcs } = this.map;
    /** @param {number[]} places */
    const place = (places) => (/** @type {number} */ item) =>
      item < 0 ? (places[arcs.from[~item]] + places[arcs.to[~item]]) / 2 : places[item];
    const [items, across, down] = [[...x.keys(), ...arcs.from.map((_, arc) => ~arc)], place(x), place(y)];
    /** @type {d3.Quadtree<number> | undefined} */
    let tree;
    return (/** @type {[number, number]} */ point, /** @type {number} */ reach) => {
      const found = (tree ??= d3.quadtree(items, across, down)).find(...point, reach);
      return found === undefined ? [] : items.filter((item) => across(item) === across(found) && down(item) === down(found));
    };
  }

  get view() {
    return d3.zoomTransform(this.frame.node());
  }

  move() {
    this.tip.hidden = true;
    if (this.map.arcs.from.length <= MOST_LIVE_ARCS) return this.draw();
    const [now, then] = [this.view, this.drawn];
    const scale = now.k / then.k;
    this.canvas.style.transform = `translate(${now.x - then.x * scale}px, ${now.y - then.y * scale}px) scale(${scale})`;
  }

  draw() {
    const pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    [this.drawn, this.canvas.style.transform] = [this.view, ""];
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.canvas.clientWidth, this.canvas.clientHeight);
    this.drawing.draw(pen, this.drawn, this.focus);
  }

  /** @param {PointerEvent} event */
  hover(event) {
    const [x, y] = d3.pointer(event, this.frame.node());
    const items = this.points(this.view.invert([x, y]), REACH / this.view.k);
    this.tip.hidden = !items.length;
    if (!items.length) return;
    const named = d3.sort(items, (item) => (item < 0 ? -load(this.map, ~item) : -Infinity)).slice(0, MOST_NAMED);
    const more = items.length > MOST_NAMED ? [`and ${items.length - MOST_NAMED} more`] : [];
    this.tip.textContent = [...named.map((item) => describe(this.map, item, this.moment)), ...more].join("\n");
    this.tip.style.left = `${Math.max(0, Math.min(x + 12, this.canvas.clientWidth - this.tip.offsetWidth))}px`;
    this.tip.style.top = `${Math.min(y + 12, this.canvas.clientHeight - this.tip.offsetHeight)}px`;
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const way = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (way) this.frame.call(this.zoom.translateBy, (60 * way[0]) / this.view.k, (60 * way[1]) / this.view.k);
    else if (factor) this.frame.call(this.zoom.scaleBy, factor);
    else if (event.key === "Escape") this.choose(null);
    else return;
    event.preventDefault();
  }

  /**
   * Lights something up and brings it into view, or with null shows all.
   * @param {Focus | null} focus
   */
  choose(focus) {
    const { x, y, arcs } = this.map;
    [this.focus, this.status.textContent] = [focus, focus?.text ?? ""];
    const ends = [...(focus?.arcs ?? []), ...(focus?.marked ?? [])].flatMap((arc) => [arcs.from[arc], arcs.to[arc]]);
    const nodes = [...(focus?.nodes ?? []), ...ends];
    const [[left, right = 0], [top = 0, bottom = 0]] = [x, y].map((places) => d3.extent(nodes, (node) => places[node]));
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    let view = d3.zoomIdentity;
    if (left !== undefined && x.length > 100) {
      const scale = Math.max(1, Math.min(Math.sqrt(x.length) / 8, 0.7 * width / (right - left), 0.7 * height / (bottom - top)));
      view = view.translate(width / 2, height / 2).scale(scale).translate(-(left + right) / 2, -(top + bottom) / 2);
    }
    this.frame.call(this.zoom.transform, view);
  }

  /** @param {number} item a node, or as a negative number an arc */
  focusOn(item) {
    const text = describe(this.map, item, this.moment).replaceAll("\n", "; ");
    return { text, nodes: item < 0 ? [] : [item], arcs: item < 0 ? [~item] : [], marked: [] };
  }

  /** @param {string} text */
  search(text) {
    if (!text.trim()) return this.choose(null);
    const item = find(this.map, text);
    if (item === undefined) this.status.textContent = `Nothing is called ${text}.`;
    else this.choose(this.focusOn(item));
  }

  /** @param {HTMLElement} bar */
  addControls(bar) {
    const search = element(bar, "input");
    [search.type, search.placeholder, search.ariaLabel] = ["search", "Find a node or an arc", "Find a node or an arc"];
    search.onchange = () => this.search(search.value);
    for (const [sign, name, factor] of /** @type {const} */ ([["+", "Zoom in", 2], ["−", "Zoom out", 0.5]])) {
      const button = element(bar, "button", sign);
      [button.ariaLabel, button.onclick] = [name, () => this.frame.call(this.zoom.scaleBy, factor)];
    }
    element(bar, "button", "Show all").onclick = () => this.choose(null);

    const { frames } = this.map;
    if (!frames.length) return;
    const loads = frames.map((own) => d3.range(0, own.loads.length, 2).map((at) => /** @type {[number, number]} */ (own.loads.slice(at, at + 2))));
    const most = d3.max(loads.flat(), (load) => load[1]) ?? 1;
    const label = element(bar, "label", "", "slider");
    const slider = element(label, "input");
    const when = element(label, "output", "the whole time");
    [slider.type, slider.min, slider.max, slider.value] = ["range", "-1", `${frames.length - 1}`, "-1"];
    slider.ariaLabel = "Time";
    slider.oninput = () => {
      const step = slider.valueAsNumber;
      when.textContent = frames[step]?.text ?? "the whole time";
      this.moment = step < 0 ? null : { loads: new Map(loads[step]), most };
      this.drawing.show(this.moment);
      this.draw();
    };
  }

  /** @param {HTMLElement} parent */
  addLegend(parent) {
    const { legend, marked, marked_nodes, commodities, terminals, arcs, note } = this.map;
    const list = element(parent, "ul", "", "legend");
    const entries = [
      ["flow", `width: ${legend[0]}`, arcs.flows.flat().some(Boolean)],
      ["marked", legend[1], marked.length + marked_nodes.length],
      ["full", legend[6], legend[6]],
      ["short", legend[2], commodities.some((site) => site.level)],
      ["served", legend[5], commodities.some((site) => !site.level)],
      ["terminal", legend[3], terminals.some((site) => !site.level)],
      ["spent", legend[4], terminals.some((site) => site.level)],
    ];
    for (const [kind, text] of entries.filter((entry) => entry[2])) element(list, "li", `${text}`, `${kind}`);
    if (note) element(parent, "p", note, "note");
  }
}
