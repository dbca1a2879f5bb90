/** @import { Column } from "./messages.js" */

import { html } from "./dom.js";

/**
 * @typedef {object} Role
 * @property {string} title
 * @property {boolean} [single] it takes one column
 * @property {boolean} [optional] it may take none. Such a role comes last.
 */

/** Lets the user say which columns of a table play each role, and in what order. */
export class ColumnPicker {
  root = html("div", { class: "columns", hidden: "" });
  /** @type {Column[]} */
  #columns = [];
  /** @type {number[][]} the columns of each role, in the order picked */
  #picked;
  #roles;
  #guess;
  onchange = () => {};

  /**
   * @param {Role[]} roles
   * @param {(candidates: number[]) => number[][]} guess shares out the columns that look like data
   */
  constructor(roles, guess) {
    this.#roles = roles;
    this.#guess = guess;
    this.#picked = roles.map(() => []);
  }

  /**
   * Shows a table's columns. The choice stands for as long as they stay the same.
   * @param {Column[]} columns
   */
  offer(columns) {
    this.root.hidden = columns.length === 0;
    if (this.root.hidden || JSON.stringify(columns) === JSON.stringify(this.#columns)) return;
    this.#columns = columns;
    this.#picked = this.#guess(columns.flatMap(({ numeric, index }, k) => (numeric && !index ? [k] : [])));
    const swap = html("button", { type: "button", class: "swap" }, "Swap X and B");
    swap.onclick = () => this.#pick(this.#picked.toReversed());
    this.root.replaceChildren(...this.#roles.map((_, role) => this.#group(role)), ...(this.#roles.some((role) => role.single) ? [] : [swap]));
    this.#mark();
  }

  /** Drops the choice, so that the next table gets a new guess. */
  forget() {
    this.#columns = [];
  }

  /** @param {number} role */
  #group(role) {
    const chips = this.#columns.flatMap(({ name, numeric }, k) => {
      const box = html("input", { type: "checkbox", value: k });
      box.oninput = () => {
        const adding = !this.#picked[role].includes(k);
        const rest = this.#picked.map((list) => list.filter((other) => other !== k));
        this.#pick(adding ? rest.with(role, this.#roles[role].single ? [k] : [...rest[role], k]) : rest);
      };
      return numeric ? [html("label", {}, box, html("b", { "aria-hidden": "true" }), name || `column ${k + 1}`)] : [];
    });
    return html("fieldset", {}, html("legend", {}, this.#roles[role].title), html("div", {}, ...chips));
  }

  /** @param {number[][]} picked */
  #pick(picked) {
    this.#picked = picked;
    this.#mark();
    this.onchange();
  }

  /** Ticks the columns that are picked, and numbers them. */
  #mark() {
    this.root.querySelectorAll("fieldset").forEach((group, role) => {
      for (const box of group.querySelectorAll("input")) {
        const place = this.#picked[role].indexOf(Number(box.value));
        box.checked = place >= 0;
        box.nextElementSibling?.replaceChildren(place < 0 ? "" : this.#roles[role].single ? "✓" : String(place + 1));
      }
    });
  }

  /** Returns the first role that lacks a column. */
  unfilled = () => this.#roles.find(({ optional }, role) => !optional && this.#picked[role].length === 0);

  /** Returns the choice as matio's lists of columns. */
  lists = () => this.#picked.filter((list) => list.length > 0).map((list) => list.map((k) => `@${k + 1}`).join(","));
}
