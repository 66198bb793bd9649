// The current cell and the selected range, by mouse and for the keys to move.
import { CELL, fieldOf, idOf } from "./cells.js";

export class Selection extends EventTarget {
  /** The cell with the focus, and the far corner of the range. */
  active = null;
  corner = null;
  #marked = [];

  constructor(cells) {
    super();
    this.cells = cells;
    const { root } = cells;
    root.addEventListener("focusin", ({ target }) => {
      const cell = target.closest(CELL);
      if (cell && cell !== this.active) this.#set(cell, cell);
      if (cell && !cell.classList.contains("editing")) target.select?.();
    });
    root.addEventListener("mousedown", (event) => this.#press(event));
    root.addEventListener("mouseover", ({ target, buttons }) => {
      const cell = target.closest(CELL);
      if (this.dragging && buttons === 1 && cell) this.#set(this.active, cell);
    });
    document.addEventListener("mouseup", () => (this.dragging = false));
    this.restore();
  }

  get range() {
    return this.active ? this.cells.between(this.active, this.corner) : [];
  }

  get hasFocus() {
    return Boolean(this.active?.contains(document.activeElement));
  }

  focus(cell = this.active) {
    if (!cell) return;
    this.#set(cell, cell);
    fieldOf(cell).focus({ preventScroll: true });
    fieldOf(cell).select?.();
    this.reveal(cell);
  }

  extend(cell) {
    this.#set(this.active, cell);
    this.reveal(cell);
  }

  /** After the table was replaced: the same cell if it is still there, or else the one in its place. */
  restore() {
    const same = this.active && this.cells.byId.get(idOf(this.active.dataset));
    const cell = same ?? this.cells.near(this.place?.x ?? 0, this.place?.y ?? 0) ?? null;
    this.#set(cell, cell);
  }

  #press(event) {
    const cell = event.target.closest(CELL);
    if (!cell || event.button !== 0 || cell.classList.contains("editing")) return;
    if (event.target.matches("select") && !event.shiftKey) return;
    event.preventDefault();
    if (event.shiftKey && this.hasFocus) this.extend(cell);
    else this.focus(cell);
    this.dragging = true;
  }

  #set(active, corner) {
    if (this.active) fieldOf(this.active).tabIndex = -1;
    for (const cell of this.#marked) cell.classList.remove("selected", "active");
    this.active?.parentElement.classList.remove("current");
    Object.assign(this, { active, corner, place: this.cells.places.get(active) });
    this.#marked = this.range.flat();
    if (this.#marked.length > 1) for (const cell of this.#marked) cell.classList.add("selected");
    if (active) {
      fieldOf(active).tabIndex = 0;
      active.classList.add("active");
      active.parentElement.classList.add("current");
    }
    this.dispatchEvent(new Event("change"));
  }

  /** Scroll a cell out from under the sticky heads. */
  reveal(cell) {
    const table = cell.closest("table");
    const height = (part) => part?.offsetHeight ?? 0;
    const above = height(table.tHead) + height(cell.closest("tbody").querySelector(".section"));
    cell.style.scrollMarginBlock = `${above}px ${height(table.tFoot)}px`;
    cell.style.scrollMarginInlineStart = `${cell.parentElement.querySelector("th")?.offsetWidth ?? 0}px`;
    cell.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}
