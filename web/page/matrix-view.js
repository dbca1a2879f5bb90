// The answer as tables and as a heat map.

/** @import { Flat } from "../lib/procrustes.js" */
/** @import { Table } from "./messages.js" */

import { byId, find, html } from "./dom.js";
import { number } from "./format.js";
import { overDiagonal } from "./scaling.js";

/** The most rows and columns in a table. */
const most = 40;

/**
 * Returns the labels of as many of n variables as a table shows.
 * @param {string[]} names
 * @param {number} n
 */
export const labels = (names, n) => Array.from({ length: Math.min(n, most) }, (_, i) => names[i] ?? String(i + 1));

/**
 * @param {string} id
 * @param {string[]} rows their labels
 * @param {string[]} columns
 * @param {(i: number, j: number) => HTMLElement} cell
 */
export function fillTable(id, rows, columns, cell) {
  byId(id).replaceChildren(
    html("thead", {}, html("tr", {}, html("td", {}), ...columns.map((name) => html("th", { scope: "col" }, name)))),
    html("tbody", {}, ...rows.map((name, i) => html("tr", {}, html("th", { scope: "row" }, name), ...columns.map((_, j) => cell(i, j))))),
  );
}

/**
 * @param {Table} table
 * @param {Flat} [errors]
 */
export function showTable({ matrix: { rows: n, data }, rowNames, columnNames }, errors) {
  /** @param {number} error */
  const doubt = (error) => html("small", {}, Number.isFinite(error) ? `±${number(error, 2)}` : "undetermined");
  fillTable("table", labels(rowNames, n), labels(columnNames, n), (i, j) => {
    const [value, error] = [data[i * n + j], errors ? [doubt(errors.data[i * n + j])] : []];
    return html("td", { class: i === j ? "diagonal" : "", title: value }, html("span", { class: "value" }, number(value, 5)), ...error);
  });
  const part = n > most ? `The first ${most} rows and columns of ${n}` : `${n}×${n}`;
  byId("shown").textContent = `${part}, to five digits${errors ? ", each with its standard error" : ""}. The CSV has every entry in full.`;
}

// Orange and blue stay apart under the common kinds of colour blindness, and
// these stand out from both a light and a dark page.
const [negative, positive] = [[217, 106, 35], [52, 120, 198]];

/**
 * Paints one pixel for each value from −1 to 1. Zero is clear, so it takes the
 * colour of the page.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {Float64Array} values
 */
function paint(canvas, width, values) {
  const image = new ImageData((canvas.width = width), (canvas.height = values.length / width));
  values.forEach((value, k) => {
    image.data.set(value < 0 ? negative : positive, 4 * k);
    image.data[4 * k + 3] = 255 * Math.abs(value);
  });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

/** @param {Table} table */
export function showHeatMap({ matrix, rowNames, columnNames }) {
  const [n, scaled, heat] = [matrix.rows, overDiagonal(matrix).data, find("#heat", HTMLCanvasElement)];
  paint(heat, n, scaled);
  paint(find("#ramp", HTMLCanvasElement), 101, Float64Array.from({ length: 101 }, (_, k) => k / 50 - 1));
  heat.ariaLabel = "Heat map of A scaled by its diagonal, from orange at −1 to blue at 1";
  heat.onpointermove = ({ offsetX, offsetY }) => {
    const [i, j] = [offsetY, offsetX].map((at) => Math.max(0, Math.min(n - 1, Math.floor((n * at) / heat.clientWidth))));
    heat.title = `Row ${rowNames[i] ?? i + 1}, column ${columnNames[j] ?? j + 1}: ${number(matrix.data[i * n + j], 5)}, scaled ${number(scaled[i * n + j], 2)}`;
  };
}
