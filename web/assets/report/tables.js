// What every table of jobs is made of.

import { element } from "../common/dom.js";
import { AT_RISK, plan } from "./data.js";
/** @import { Turn } from "./data.js" */

/**
 * The column of the style "title" heads its row.
 * @template Row
 * @typedef {[heading: string, cell: (row: Row) => string | Node, style?: string]} Column
 */

/** A word that may be broken, since it would otherwise widen its column too much. */
const LONG_WORD = /\S{16}/;

/** A job's name, which shows it in the chart when it is pressed. @param {Turn} turn */
export function jobButton({ job, position }) {
  const button = element("button", [plan.jobs[job]], "link");
  button.dataset.position = String(position);
  return button;
}

/** @param {Turn} turn */
export function riskBadge({ risk }) {
  return risk ? element("span", [risk === AT_RISK ? "at risk" : "late"], `badge risk-${risk}`) : "";
}

/** Text of any length, which must not widen its column much. @param {string} text */
export function wrapped(text) {
  return LONG_WORD.test(text) ? element("span", [text], "long-word") : text;
}

/** @template {Turn} Row @param {Element} table @param {Column<Row>[]} columns @param {Row[]} rows */
export function fillTable(table, columns, rows) {
  const head = element("tr", columns.map(([heading, , style]) => element("th", [heading], style)));
  const body = element("tbody", []);
  for (const row of rows) {
    const cells = columns.map(([heading, content, style]) => {
      const cell = element(style === "title" ? "th" : "td", [content(row)], style);
      // A phone has no room for the head, and shows this in its place.
      cell.dataset.label = heading;
      return cell;
    });
    body.append(element("tr", cells, `risk-${row.risk}`));
  }
  table.replaceChildren(...(rows.length ? [element("thead", [head]), body] : []));
}
