/* exported INK, FLOW, ALERT, FULL, FOCUS, PALETTE, severity, figure, load, element */

// The colours are Okabe and Ito's, which stay apart under colour blindness.
const INK = "#1c2530";
const FLOW = "#4f7fa3";
const ALERT = "#d55e00";
const FULL = "#cc79a7";
const FOCUS = "#111111";
const PALETTE = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#000000"];

/** The colour of a share above 0. It darkens as it grows, so it prints in grey too. */
const severity = d3.interpolateRgbBasis(["#f7c948", "#e06a00", "#7a1d00"]);

const NUMBERS = new Intl.NumberFormat("en", { maximumSignificantDigits: 15 });

/** @param {Cell} cell */
function figure(cell) {
  return typeof cell === "number" ? NUMBERS.format(cell) : (cell ?? "–");
}

/**
 * What an arc carries in both directions together.
 * @param {MapData} map
 * @param {number} arc
 */
function load({ arcs }, arc) {
  return arcs.flows[0][arc] + arcs.flows[1][arc];
}

/**
 * Appends an element. Users' names only ever enter the page as `text`.
 * @template {keyof HTMLElementTagNameMap} K
 * @param {Element} parent
 * @param {K} tag
 */
function element(parent, tag, text = "", className = "") {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  child.className = className;
  return child;
}
