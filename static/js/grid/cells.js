/* What the grid's modules know of a page. A cell is a <td> that holds one <input> or <select>, with:
 *
 *   data-row, data-column, data-slot   its address, which the server gets back as it is
 *   data-entered      the text stored at that address, at full precision
 *   data-value        the figure that holds there, wherever it comes from, at full precision
 *   data-calculated   its column is calculated; a paste steps over it
 *   data-zone         a paste or fill stays among the cells of one zone and one <tbody>
 *
 * The field is read-only where nothing can be entered, and its aria-label names the cell.
 * Every line of cells is equally long.
 */

export const CELL = "td[data-column]";

export const fieldOf = (cell) => cell.querySelector("input, select");
export const labelOf = (cell) => fieldOf(cell).getAttribute("aria-label");
export const isEditable = (cell) => !fieldOf(cell).readOnly;
export const isCalculated = (cell) => "calculated" in cell.dataset;
export const idOf = ({ row, column, slot }) => `${row}|${column}|${slot}`;

/** The keys of a cell's row if other data imply it, so that an edit is kept even if the row goes meanwhile. */
export function impliedKeys(cell) {
  const head = cell.parentElement?.querySelector("[data-implied]");
  return head ? JSON.parse(head.dataset.details).keys : undefined;
}

/** The cells of a table, line by line. */
export class Cells {
  constructor(root) {
    this.root = root;
    this.read();
  }

  /** Call when the table was replaced. */
  read() {
    const lines = [...this.root.querySelectorAll("tr")].map((line) => [...line.querySelectorAll(CELL)]);
    this.lines = lines.filter((line) => line.length);
    this.places = new Map(this.lines.flatMap((line, y) => line.map((cell, x) => [cell, { x, y }])));
    this.byId = new Map([...this.places.keys()].map((cell) => [idOf(cell.dataset), cell]));
  }

  /** The cell at that place, or the nearest one. */
  near(x, y) {
    const line = this.lines[Math.max(0, Math.min(y, this.lines.length - 1))];
    return line?.[Math.max(0, Math.min(x, line.length - 1))];
  }

  between(one, other) {
    const [a, b] = [this.places.get(one), this.places.get(other)];
    return this.lines
      .slice(Math.min(a.y, b.y), Math.max(a.y, b.y) + 1)
      .map((line) => line.slice(Math.min(a.x, b.x), Math.max(a.x, b.x) + 1));
  }

  /** The lines from this cell to the right and down, as far as a paste may reach. */
  from(cell) {
    const { x, y } = this.places.get(cell);
    return this.lines
      .slice(y)
      .filter((line) => line[0].closest("tbody") === cell.closest("tbody"))
      .map((line) => line.slice(x).filter((other) => other.dataset.zone === cell.dataset.zone));
  }
}
