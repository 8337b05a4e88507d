/* exported Drawing */

/** How many widths of line there are. Each is one path, which keeps a large network quick. */
const WIDTHS = 7;
/** About the most labels that stay legible. */
const MOST_LABELS = 60;
/** An arc that is shorter on the screen, in pixels, has no arrow. */
const LEAST_ARROWED = 45;

/** Draws a network, whose places are already in pixels, under a zoom. */
class Drawing {
  /** @param {MapData} map */
  constructor(map) {
    this.map = map;
    /** Lines and marks shrink as the network grows. */
    this.scale = Math.max(0.4, Math.min(1.3, 3 / Math.log10(map.arcs.from.length + 10) ** 1.15));
    this.idle = this.path(map.arcs.from.keys());
    /** @type {Path2D[]} */
    this.busy = [];
    /** @type {number[]} The arcs on those paths. */
    this.carrying = [];
    /** The marked arcs that are drawn. */
    this.marked = map.marked;
    const degrees = d3.rollup([...map.arcs.from, ...map.arcs.to], (own) => own.length, (node) => node);
    const worst = d3.sort(map.commodities, (site) => -site.level * site.size).slice(0, MOST_LABELS / 3);
    const hubs = d3.sort(map.names.keys(), (node) => -(degrees.get(node) ?? 0));
    this.labelled = [...new Set([...worst.filter((site) => site.level > 0).map((site) => site.node), ...hubs])];
  }

  /** @param {Iterable<number>} arcs */
  path(arcs) {
    const { x, y, arcs: all } = this.map;
    const path = new Path2D();
    for (const arc of arcs) {
      path.moveTo(x[all.from[arc]], y[all.from[arc]]);
      path.lineTo(x[all.to[arc]], y[all.to[arc]]);
    }
    return path;
  }

  /** @param {{loads: Map<number, number>, most: number} | null} moment one step's loads, or null for the whole time */
  show(moment) {
    const { arcs, marked } = this.map;
    const loads = arcs.from.map((_, arc) => load(this.map, arc));
    const [flows, most] = [moment?.loads ?? loads.entries(), moment?.most ?? d3.max(loads) ?? 1];
    // Marks would hide the widths that a step is shown by.
    this.marked = moment ? [] : marked;
    /** @type {number[][]} */
    const classes = Array.from({ length: WIDTHS }, () => []);
    for (const [arc, flow] of flows) {
      if (flow) classes[Math.min(WIDTHS - 1, Math.floor(Math.sqrt(flow / most) * WIDTHS))].push(arc);
    }
    this.carrying = classes.flat();
    this.busy = classes.map((own) => this.path(own));
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {d3.ZoomTransform} view
   * @param {Focus | null} focus
   */
  draw(pen, view, focus) {
    const scale = Math.min(1.3, this.scale * view.k ** 0.3);
    /** @type {(path: Path2D, colour: string, width: number) => void} */
    const stroke = (path, colour, width) => {
      pen.strokeStyle = colour;
      pen.lineWidth = width / view.k;
      pen.stroke(path);
    };
    pen.save();
    pen.translate(view.x, view.y);
    pen.scale(view.k, view.k);
    pen.globalAlpha = focus ? 0.35 : 1;
    // The browser draws hairlines far sooner than any others.
    stroke(this.idle, "#c3cad1", 1 / Math.max(1, devicePixelRatio));
    this.busy.forEach((path, index) => stroke(path, FLOW, scale * (1.2 + 1.1 * index)));
    pen.globalAlpha = 1;
    if (focus) stroke(this.path(focus.arcs), FOCUS, 1 + 2 * scale);
    if (focus?.full) stroke(this.path(focus.marked), FULL, 2 + 5 * scale);
    const marked = this.path(focus && !focus.full ? focus.marked : this.marked);
    stroke(marked, ALERT, 2 + 5 * scale);
    pen.setLineDash([4 / view.k, 4 / view.k]);
    stroke(marked, "white", 1.5 * scale);
    pen.restore();
    this.drawArrows(pen, view, scale, focus?.arcs ?? this.carrying);
    this.drawSites(pen, view, scale, focus);
    this.drawLabels(pen, view, focus);
  }

  /**
   * Shows which ways flow runs on some arcs.
   * @param {CanvasRenderingContext2D} pen
   * @param {d3.ZoomTransform} view
   * @param {number} scale
   * @param {number[]} shown
   */
  drawArrows(pen, view, scale, shown) {
    const { x, y, arcs } = this.map;
    const size = 2 + 3 * scale;
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [INK, "white", 1];
    for (const arc of shown) {
      const ends = [arcs.from[arc], arcs.to[arc]];
      if (view.k * Math.hypot(x[ends[1]] - x[ends[0]], y[ends[1]] - y[ends[0]]) < LEAST_ARROWED) continue;
      for (const way of [0, 1].filter((own) => arcs.flows[own][arc])) {
        const [from, to] = [ends[way], ends[1 - way]];
        pen.save();
        // It is past the middle, so that the two ways of a road each have a place.
        pen.translate(...view.apply([0.4 * x[from] + 0.6 * x[to], 0.4 * y[from] + 0.6 * y[to]]));
        pen.rotate(Math.atan2(y[to] - y[from], x[to] - x[from]));
        const head = new Path2D(`M${size} 0L${-size} ${size}V${-size}Z`);
        pen.fill(head);
        pen.stroke(head);
        pen.restore();
      }
    }
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {d3.ZoomTransform} view
   * @param {number} scale
   * @param {Focus | null} focus
   */
  drawSites(pen, view, scale, focus) {
    const { x, y, commodities, terminals, marked_nodes } = this.map;
    const largest = d3.max(commodities, (site) => site.size) || 1;
    /** @param {Site} site */
    const radiusOf = (site) => scale * (2 + 6 * Math.sqrt(site.size / largest)) * (site.level ? 1 : 0.8) + (site.level ? 2 : 0);
    const radii = new Map(commodities.map((site) => [site.node, radiusOf(site)]));
    /** @type {(node: number, radius: number, fill: string, edge: string, isSquare?: boolean) => void} */
    const mark = (node, radius, fill, edge, isSquare) => {
      // A square stands out from under a circle at the same node.
      const shift = isSquare && radii.has(node) ? 0.7 * (radii.get(node) ?? 0) + radius / 2 : 0;
      const [across, down] = [view.applyX(x[node]) - shift, view.applyY(y[node]) + shift];
      pen.beginPath();
      if (isSquare) pen.rect(across - radius, down - radius, 2 * radius, 2 * radius);
      else pen.arc(across, down, radius, 0, 2 * Math.PI);
      [pen.fillStyle, pen.strokeStyle] = [fill, edge];
      pen.fill();
      pen.stroke();
    };
    pen.lineWidth = 1;
    pen.globalAlpha = focus ? 0.45 : 1;
    // Many terminals would hide the arcs.
    const side = (1.5 + 4 * scale) * Math.min(1, Math.max(0.4, view.k * 8 / Math.sqrt(terminals.length)));
    for (const site of terminals) mark(site.node, site.level ? Math.max(side, 4) : side, site.level ? "#009e73" : "white", "#007554", true);
    for (const site of d3.sort(commodities, (own) => own.level)) {
      mark(site.node, radiusOf(site), site.level ? severity(site.level) : "white", site.level ? INK : "#6b7783");
    }
    pen.globalAlpha = 1;
    pen.lineWidth = 3;
    for (const node of marked_nodes) mark(node, 6 + 8 * scale, "transparent", ALERT);
    for (const node of focus?.nodes ?? []) mark(node, 8 + 8 * scale, "transparent", FOCUS);
  }

  /**
   * @param {CanvasRenderingContext2D} pen
   * @param {d3.ZoomTransform} view
   * @param {Focus | null} focus
   */
  drawLabels(pen, view, focus) {
    const { x, y, names } = this.map;
    const { clientWidth, clientHeight } = pen.canvas;
    const inView = [...(focus?.nodes ?? []), ...this.labelled].filter((node) => {
      const [across, down] = view.apply([x[node], y[node]]);
      return across > 0 && across < clientWidth && down > 0 && down < clientHeight;
    });
    /** @type {number[][]} */
    const taken = [];
    [pen.font, pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["12px system-ui, sans-serif", INK, "white", 3];
    pen.lineJoin = "round";
    // In a crowd, only the worst off are named.
    for (const node of inView.slice(0, inView.length > 2 * MOST_LABELS ? 6 : MOST_LABELS)) {
      const name = names[node].length > 30 ? `${names[node].slice(0, 29)}…` : names[node];
      const [across, down] = view.apply([x[node], y[node]]);
      const width = pen.measureText(name).width;
      const [left, base] = [Math.min(across + 10, clientWidth - width - 2), down - 10];
      if (taken.some(([from, to, own]) => left < to && left + width > from && Math.abs(own - base) < 14)) continue;
      taken.push([left, left + width, base]);
      pen.strokeText(name, left, base);
      pen.fillText(name, left, base);
    }
  }
}
