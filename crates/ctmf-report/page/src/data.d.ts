// What `src/html` writes into the page.

/** What choosing a row lights up. */
interface Focus {
  text: string;
  nodes: number[];
  arcs: number[];
  /** The full or failed arcs among or beside those. */
  marked: number[];
  /** Whether those are full, on a map whose own marks are failures. */
  full?: boolean;
}

/** The commodities, or the terminals or sources, at one node. */
interface Site {
  node: number;
  size: number;
  /** The share that is short; for terminals and sources, 1 if they are used up and that matters. */
  level: number;
  text: string;
}

interface MapData {
  names: string[];
  x: number[];
  y: number[];
  /** Whether the places are a first guess, for the page to improve. */
  rough: boolean;
  /** Flows and capacities are those along the arcs, and those against them. */
  arcs: { names: string[]; from: number[]; to: number[]; flows: number[][]; capacities: (number | null)[][] };
  marked: number[];
  marked_nodes: number[];
  commodities: Site[];
  terminals: Site[];
  /** The nodes that have a capacity. */
  limits: Site[];
  /** What width, a marked arc, a site's colour, a terminal, a used-up one, a plain site and a full arc mean. The first and the last may be blank. */
  legend: [string, string, string, string, string, string, string];
  /** For some steps: arcs and their loads, in turn. */
  frames: { text: string; loads: number[] }[];
  note: string;
}

type Cell = string | number | null;

interface Table {
  title: string;
  headers: string[];
  rows: { cells: Cell[]; focus: Focus | null }[];
}

interface Chart {
  kind: "lines" | "histogram" | "heat";
  title: string;
  axis: string;
  /** The number of the first value along the axis. */
  first: number;
  /** In a heat map: how many days there are, the hours in a period, and the day and hour of each value that is not 0. */
  days: { count: number; hours: number; places: [number, number][] } | null;
  series: { name: string; values: number[] }[];
}

interface Page {
  map: MapData;
  charts: Chart[];
  tables: Table[];
}
