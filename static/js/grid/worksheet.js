// The worksheet page: a Grid, with commands for rows, a filter and the detail line.
import { CELL, fieldOf, impliedKeys, isEditable } from "./cells.js";
import { watchDetail } from "./detail.js";
import { Grid } from "./grid.js";
import { RowDialog, rowOf } from "./row-dialog.js";
import { saving } from "./saving.js";

const FILTER_PAUSE_MS = 250;

const root = document.getElementById("grid");
const opened = new URLSearchParams(location.search);
history.replaceState(null, "", root.dataset.address);

const grid = new Grid(root);
const dialog = grid.readOnly ? null : new RowDialog(document.getElementById("grid-row"), grid, (row) => show({ row }));

/** The cell of a row that fits best, if the row is on this page. */
function findCell({ row, column, slot }) {
  const cells = [...grid.cells.places.keys()].filter(({ dataset }) => dataset.row === row);
  const inColumn = cells.filter(({ dataset }) => dataset.column === column);
  const dated = (inColumn.length ? inColumn : cells.filter(isEditable)).filter(({ dataset }) => dataset.slot !== "all");
  return [...inColumn, ...dated].find(({ dataset }) => dataset.slot === slot) ?? dated[0] ?? cells[0];
}

/** Open the page that shows a cell. */
function leaveFor({ row, column, slot }) {
  const query = new URLSearchParams(location.search);
  query.set("row", row);
  if (column) query.set("column", column);
  if ("register" in root.dataset) query.set("dated", slot === "all" ? "" : (slot ?? ""));
  else if (slot) query.set(...(slot === "all" ? ["view", "series"] : ["year", slot]));
  location.search = query;
}

function show(address) {
  const cell = findCell(address);
  if (cell) grid.selection.focus(cell);
  else leaveFor(address);
}

async function deleteRows() {
  const selected = new Map(grid.selection.range.map(([cell]) => [cell.dataset.row, rowOf(cell)]));
  const implied = [...selected.values()].filter((row) => row.implied);
  const advice = implied.length ? `${gettext("An automatic row can only be cleared.")} ${implied[0].implied.advice}` : "";
  const untouched = ({ uid, implied }) => implied && !implied.typed && !grid.waiting.some(({ row }) => row === uid);
  const rows = [...selected.keys()].filter((uid) => !untouched(selected.get(uid)));
  if (!rows.length) return grid.notices.say(advice);
  const labels = new Map(rows.map((row) => [row, interpolate(gettext("Delete row %s"), [selected.get(row).label])]));
  const refusedInThem = grid.refusals.filter(({ operation }) => rows.includes(operation.row));
  const answer = await grid.submit(rows.map((row) => ({ op: "delete", row, version: grid.shownVersion, label: labels.get(row) })));
  if (answer.faults) return;
  saving.forget(refusedInThem);
  const said = (count) => ngettext("Deleted %s row, with all its years. Undo brings it back.", "Deleted %s rows, with all their years. Undo brings them back.", count);
  const deleted = rows.filter((row) => !selected.get(row).implied).length;
  const cleared = rows.length > deleted && gettext("Cleared what was typed. Undo brings it back.");
  grid.notices.say([deleted && interpolate(said(deleted), [deleted]), cleared, advice].filter(Boolean).join(" "));
}

const commands = {
  add: () => dialog.open("add"),
  change: (name) => dialog.open("change", rowOf(grid.selection.active), name),
  copy: () => dialog.open("copy", rowOf(grid.selection.active), "subcategory"),
  rename: () => {
    const row = rowOf(grid.selection.active);
    if (row.naming) dialog.open("change", row, row.naming);
    else grid.notices.say(gettext("This land has no name of its own. Give it land types in the matrix."));
  },
  delete: deleteRows,
  fill: () => grid.fillRight(),
};

function enableCommands() {
  const implied = grid.selection.active && impliedKeys(grid.selection.active);
  for (const button of document.querySelectorAll("[data-command]")) {
    const { command } = button.dataset;
    if (command in commands) button.disabled = command !== "add" && !grid.selection.active;
    if (command === "delete") button.textContent = implied ? gettext("Clear row") : gettext("Delete row");
  }
}

function watchCommands() {
  document.addEventListener("click", ({ target }) => {
    const { command, field } = target.closest("[data-command]")?.dataset ?? {};
    if (!(command in commands)) return;
    commands[command](field);
    if (!dialog.dialog.open && grid.selection.active) fieldOf(grid.selection.active).focus();
  });
  root.addEventListener("dblclick", ({ target }) => target.closest("[data-details]") && commands.change());
  root.addEventListener("keydown", ({ key, shiftKey }) => key === "F2" && shiftKey && !grid.keys.editing && commands.change("note"));
  // A field of one line would drop a note's line breaks.
  root.addEventListener("grid:edit", (event) => {
    const { dataset } = event.target;
    if (!("spread" in dataset && dataset.entered?.includes("\n"))) return;
    event.preventDefault();
    commands.change(dataset.column);
  });
  grid.addEventListener("reopen", ({ detail }) => dialog.reopen(detail));
  grid.addEventListener("change", enableCommands);
  grid.selection.addEventListener("change", enableCommands);
  enableCommands();
}

function watchFilter(filter) {
  let timer;
  filter.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      const query = new URLSearchParams(location.search);
      query.set("q", filter.value);
      query.delete("page");
      if (!query.has("columns")) {
        for (const box of filter.form.querySelectorAll('[name="columns"][checked]')) query.append("columns", box.value);
      }
      history.replaceState(null, "", `?${query}`);
      grid.refresh();
    }, FILTER_PAUSE_MS);
  });
}

root.addEventListener("click", ({ target }) => {
  const line = target.closest("[data-details]")?.parentElement;
  if (line) grid.selection.focus(line.querySelector(CELL));
});
grid.addEventListener("elsewhere", ({ detail }) => leaveFor(detail));
watchDetail(grid, document.getElementById("grid-detail"), root.dataset.detailUrl);
if (dialog) watchCommands();
const filter = document.getElementById("grid-filter");
if (filter) watchFilter(filter);
const asked = findCell({ row: opened.get("row"), column: opened.get("column"), slot: opened.get("year") });
grid.selection.focus(asked ?? findCell({ row: grid.selection.active?.dataset.row }));
