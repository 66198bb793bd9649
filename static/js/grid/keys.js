// Moving and typing as in a spreadsheet. A cell is saved only if something was typed into it.
import { CELL, fieldOf, isEditable } from "./cells.js";
import { openList, shortcutOf } from "./shortcuts.js";

const STEPS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
  PageUp: [0, -12],
  PageDown: [0, 12],
  Home: [-Infinity, 0],
  End: [Infinity, 0],
};

export class Keys {
  /** While a cell is being edited: { cell, caret, typed }. With `caret`, left and right stay in the text. */
  editing = null;
  #tabbedFrom = null;
  #tabLeaves = false;

  constructor(grid) {
    this.grid = grid;
    const { root } = grid;
    const on = (type, handle) =>
      root.addEventListener(type, (event) => event.target.closest(CELL) && handle(event, event.target.closest(CELL)));
    on("keydown", (event, cell) => !event.isComposing && this.#key(event, cell) && event.preventDefault());
    on("dblclick", (event, cell) => this.editing || this.edit(cell));
    on("focusout", () => document.hasFocus() && this.commit());
    on("mousedown", () => (this.#tabbedFrom = null));
    // A refresh may have changed the field's text, and with that dropped its selection.
    on("beforeinput", ({ target }) => this.editing || target.select?.());
    on("input", ({ target }, cell) => {
      if (target.matches("select")) return grid.enter([[cell, target.value]]);
      this.editing ??= this.#begin(cell, false);
      this.editing.typed = true;
      grid.notices.show();
    });
  }

  /** Open a cell at full precision. */
  edit(cell) {
    const field = fieldOf(cell);
    if (field.matches("select")) return openList(field);
    if (!isEditable(cell)) return;
    if (!cell.dispatchEvent(new Event("grid:edit", { bubbles: true, cancelable: true }))) return;
    this.editing = this.#begin(cell, true);
    this.editing.typed = this.grid.isRefused(cell);
    field.value = this.grid.textOf(cell);
    field.setSelectionRange(field.value.length, field.value.length);
  }

  commit() {
    const { cell, typed } = this.editing ?? {};
    if (!cell) return;
    const text = fieldOf(cell).value;
    this.#end();
    if (typed) this.grid.enter([[cell, text]]);
    this.grid.editEnded(cell);
  }

  cancel() {
    const cell = this.editing?.cell;
    if (!cell) return;
    this.#end();
    this.grid.editEnded(cell);
  }

  #begin(cell, caret) {
    cell.classList.add("editing");
    return { cell, caret, typed: false };
  }

  #end() {
    this.editing.cell.classList.remove("editing");
    this.editing = null;
  }

  /** Whether the key was used. */
  #key(event, cell) {
    const { key, shiftKey, altKey } = event;
    const command = event.ctrlKey || event.metaKey;
    const tabLeaves = this.#tabLeaves;
    if (key !== "Shift") this.#tabLeaves = key === "Escape" && !this.editing;
    if (altKey) return false;
    if (key === "Tab") return !tabLeaves && this.#tab(cell, shiftKey ? -1 : 1);
    if (key === "Enter") return this.#enter(cell, shiftKey ? -1 : 1, command);
    if (key === "Escape") return this.#escape(cell);
    if (key in STEPS) return this.#move(cell, key, shiftKey, command);
    if (this.editing) return false;
    if (key === "F2" && !shiftKey) this.edit(cell);
    else if (key === "Delete" || key === "Backspace") this.grid.clear();
    else if (shortcutOf(event) === "a") this.#selectAll();
    else return false;
    return true;
  }

  #escape(cell) {
    if (this.editing) this.cancel();
    else this.grid.discard(cell);
    this.grid.selection.focus(cell);
    return true;
  }

  #move(cell, key, extend, far) {
    const { cells, selection } = this.grid;
    let [dx, dy] = STEPS[key];
    if (this.editing && dy === 0 && (this.editing.caret || extend || !key.startsWith("Arrow"))) return false;
    if (key.startsWith("Arrow") && document.dir === "rtl") dx = -dx;
    if (far) [dx, dy] = key.startsWith("Arrow") ? [dx * 1e6, dy * 1e6] : [dx, dx || dy];
    const { x, y } = cells.places.get(extend ? selection.corner : cell);
    this.commit();
    this.#tabbedFrom = null;
    if (extend) selection.extend(cells.near(x + dx, y + dy));
    else selection.focus(cells.near(x + dx, y + dy));
    return true;
  }

  /** To the next cell that takes entries, and at the end out of the table. */
  #tab(cell, step) {
    const { cells, selection } = this.grid;
    const all = cells.lines.flat();
    const at = all.indexOf(cell);
    const next = (step > 0 ? all.slice(at + 1) : all.slice(0, at).reverse()).find(isEditable);
    this.commit();
    if (!next) return false;
    const sameLine = next.parentElement === cell.parentElement;
    this.#tabbedFrom = sameLine ? (this.#tabbedFrom ?? cells.places.get(cell).x) : null;
    selection.focus(next);
    return true;
  }

  /** Down, and back to the column where a run of tabs began. With Ctrl, the text goes into the whole range. */
  #enter(cell, step, wholeRange) {
    const { cells, selection } = this.grid;
    if (wholeRange && this.editing) {
      const text = fieldOf(cell).value;
      this.#end();
      this.grid.enter(selection.range.flat().filter((one) => this.grid.takes(one, cell)).map((one) => [one, text]));
      this.grid.editEnded(cell);
      return true;
    }
    const { x, y } = cells.places.get(cell);
    this.commit();
    selection.focus(cells.near(this.#tabbedFrom ?? x, y + step));
    this.#tabbedFrom = null;
    return true;
  }

  #selectAll() {
    const { cells, selection } = this.grid;
    selection.focus(cells.near(0, 0));
    selection.extend(cells.near(Infinity, Infinity));
  }
}
