/** @import { ColumnPicker } from "./columns.js" */
/** @import { Note, ReadRequest, ReadTable, Reading } from "./messages.js" */

import { byId, find, html } from "./dom.js";
import { readOptions } from "./form.js";
import { count, number } from "./format.js";
import { read } from "./reader.js";
import { wordNote } from "./wording.js";

/** How long typing must pause before the text is read, in milliseconds. */
const pause = 300;

/**
 * @typedef {object} Box
 * @property {string} id which is also the variable to look for in a file
 * @property {string} [name] what messages call it, if not its id
 * @property {string} role
 * @property {string} scope the data-for of the jobs that use it
 * @property {() => ReadRequest["kind"]} kind
 * @property {ColumnPicker} [picker]
 */

/** The box for one matrix or table, which holds text or a file and says what it read. */
export class MatrixInput {
  /** @type {File | undefined} */
  #file;
  /** @type {Promise<Reading | undefined> | undefined} undefined while the content is unread */
  #reading;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  /** @type {ReadTable[] | undefined} what was last read, unless it has changed since */
  tables;
  onchange = () => {};
  onread = () => {};
  /** @type {(file: File, variables: string[]) => void} */
  onopen = () => {};
  #revision = 0;
  #example = "";
  #variable;
  #root;
  #text;
  #variables;
  #box;

  /** @param {Box} box */
  constructor(box) {
    const { id, name = id, role, scope, picker } = (this.#box = box);
    this.id = this.#variable = id;
    this.name = name;
    this.#root = find(".input", HTMLElement, document.importNode(find("#input", HTMLTemplateElement).content, true));
    this.#root.id = `input-${id}`;
    this.#root.dataset.for = scope;
    this.#text = find("textarea", HTMLTextAreaElement, this.#root);
    this.#text.id = id;
    this.#text.placeholder = `Paste ${name} here, or drop a file`;
    this.#text.setAttribute("aria-describedby", (this.#part(".read").id = `read-${id}`));
    this.#variables = find("select", HTMLSelectElement, this.#root);
    this.#part(".name").setAttribute("for", id);
    this.#part(".name").append(picker ? "Table" : html("var", {}, name), html("span", {}, `, ${role}`));
    this.#part(".open").ariaLabel = `Open file for ${name}`;
    this.#part(".remove").ariaLabel = `Remove file for ${name}`;
    if (picker) {
      picker.onchange = () => this.invalidate();
      this.#part(".read").before(picker.root);
    }
    this.#listen();
    byId("inputs").append(this.#root);
  }

  /** @param {string} selector */
  #part = (selector) => find(selector, HTMLElement, this.#root);

  #listen() {
    const picker = find("input", HTMLInputElement, this.#root);
    this.#text.oninput = () => this.invalidate(pause);
    this.#variables.onchange = () => {
      this.#variable = this.#variables.value;
      this.invalidate();
    };
    this.#part(".open").onclick = () => picker.click();
    this.#part(".remove").onclick = () => {
      this.setFile(undefined);
      this.focus();
    };
    picker.onchange = () => {
      this.#open(picker.files?.[0]);
      picker.value = "";
    };
    this.#root.ondragover = (event) => this.#root.classList.toggle("over", event.dataTransfer?.types.includes("Files"));
    this.#root.ondragleave = () => this.#root.classList.remove("over");
    this.#root.ondrop = (event) => {
      this.#root.classList.remove("over");
      this.#open(event.dataTransfer?.files[0]);
    };
  }

  /** @param {File | undefined} file */
  async #open(file) {
    if (!file) return;
    this.setFile(file);
    const reading = await this.read();
    if (file === this.#file) this.onopen(file, reading?.names ?? []);
  }

  get holdsExample() {
    return !this.#file && this.#text.value !== "" && this.#text.value === this.#example;
  }

  /** Whether the box holds text that only the user has. */
  get edited() {
    return !this.#file && this.#text.value.trim() !== "" && !this.holdsExample;
  }

  /** @param {string} text */
  setExample(text) {
    this.#text.value = this.#example = text;
    this.#box.picker?.forget();
    this.setFile(undefined);
  }

  /** @param {File | undefined} file */
  setFile(file) {
    this.#file = file;
    this.#variable = this.id;
    this.#text.hidden = Boolean(file);
    this.#part(".file").hidden = !file;
    this.#part(".file strong").textContent = file?.name ?? "";
    this.invalidate();
  }

  focus() {
    (this.#file ? this.#part(".open") : this.#text).focus();
  }

  /** Forgets what was read, and reads again after the delay. */
  invalidate(delay = 0) {
    this.#reading = this.tables = undefined;
    this.#revision++;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.read(), delay);
    this.onchange();
  }

  /**
   * Resolves to what the box holds by then, or to undefined if it is empty.
   * @returns {Promise<Reading | undefined>}
   */
  async read() {
    const blob = this.#file ?? (this.#text.value.trim() === "" ? undefined : new Blob([this.#text.value]));
    const fresh = !this.#reading;
    const pending = (this.#reading ??= blob ? this.#load(blob) : Promise.resolve(undefined));
    if (fresh && blob) this.#part(".read").ariaBusy = "true";
    const reading = await pending;
    if (pending !== this.#reading) return this.read();
    if (fresh) this.#show(reading);
    return reading;
  }

  /**
   * A table is read twice: for its columns, and then for those that are picked.
   * @param {Blob} blob
   * @returns {Promise<Reading>}
   */
  async #load(blob) {
    const [{ kind, picker }, revision, options] = [this.#box, this.#revision, readOptions()];
    const what = { variable: this.#variable, kind: kind() };
    const reading = await read(blob, what, options);
    if (!picker || reading.problem || revision !== this.#revision) return reading;
    picker.offer(reading.columns ?? []);
    const lacking = picker.unfilled();
    if (lacking) return { ...reading, problem: { text: `no column is picked for “${lacking.title}”`, options: [] } };
    return { ...(await read(blob, { ...what, lists: picker.lists() }, options)), columns: reading.columns };
  }

  /** @param {Reading | undefined} reading */
  #show(reading) {
    this.#box.picker?.offer(reading?.columns ?? []);
    const names = reading?.names ?? [];
    const choices = reading?.variable ? names : ["", ...names];
    this.#part(".file label").hidden = names.length < 2;
    this.#variables.replaceChildren(...choices.map((name) => new Option(name || "Choose…", name, false, name === reading?.variable)));
    this.#text.ariaInvalid = String(Boolean(reading?.problem));
    this.#part(".read").replaceChildren(...(reading ? describe(reading) : []));
    this.#part(".read").ariaBusy = "false";
    this.tables = reading && !reading.problem ? reading.tables : undefined;
    this.onread();
  }
}

/**
 * Gives the shape and the first entries, so that a misreading shows.
 * @param {Reading} reading
 */
function describe(reading) {
  if (reading.problem) return [remark(reading.problem, "problem")];
  const [{ matrix: { rows, cols, data } }] = reading.tables;
  const first = Array.from(data.subarray(0, Math.min(cols, 3)), (value) => number(value, 6));
  const shape = reading.columns ? `${count(rows, "row")}. First input: ${first[0]}` : `${rows}×${cols}. First row: ${first.join(", ")}`;
  const summary = html("p", {}, `Read ${shape}${cols > (reading.columns ? 1 : 3) ? ",\u00a0…" : ""}`);
  // The picker already shows which columns were taken.
  const notes = reading.tables.flatMap((table) => table.notes).filter(({ text }) => !text.startsWith("took the column"));
  return [summary, ...notes.map((note) => remark(note, note.options.length > 0 ? "caution" : ""))];
}

/** @type {(note: Note, tone: string) => HTMLElement} */
const remark = (note, tone) => html("p", { class: tone }, wordNote(note));
