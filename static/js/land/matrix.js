// The matrix page: a Grid whose sums follow what is typed.
import { idOf } from "../grid/cells.js";
import { Grid } from "../grid/grid.js";
import { saving } from "../grid/saving.js";
import { showBalance } from "./balance.js";

const root = document.getElementById("grid");
history.replaceState(null, "", root.dataset.address);

const grid = new Grid(root);

/** Open the matrix that holds a cell. Its `column` carries the keys of its row. */
function leaveFor({ column, slot }) {
  const keys = JSON.parse(column);
  const query = new URLSearchParams({ year: slot, stratum: keys.stratum ?? "" });
  for (const end of ["from", "to"]) query.append("part", `${keys[end]}:${keys[`${end}_subcategory`] ?? ""}`);
  location.search = query;
}

/** Clears what is stored, and what is still waiting to be. */
async function remove() {
  if (await saving.settled()) await grid.refreshed;
  const stored = JSON.parse(document.getElementById("land-remove").dataset.operations || "[]");
  const shown = grid.waiting.filter((operation) => grid.cells.byId.has(idOf(operation)));
  const byCell = new Map([...shown, ...stored].map((operation) => [idOf(operation), { ...operation, text: "" }]));
  if (!byCell.size) return;
  const answer = await grid.submit([...byCell.values()]);
  if (!answer.faults && !answer.refused.length) grid.notices.say(gettext("Removed this matrix. Undo brings it back."));
}

const update = () => showBalance(grid, document.getElementById("land-balance"));

document.addEventListener("click", ({ target }) => {
  if (!target.closest('[data-command="remove"]')) return;
  remove();
  grid.selection.focus();
});
// These dialogs store nothing: they open another matrix, which only the server can lay out.
for (const form of document.querySelectorAll("dialog form[method=get]")) {
  form.addEventListener("submit", (event) => {
    const notice = form.querySelector("[data-unreachable]");
    notice.hidden = navigator.onLine && !saving.trouble;
    if (!notice.hidden) event.preventDefault();
  });
}
grid.addEventListener("elsewhere", ({ detail }) => leaveFor(detail));
grid.addEventListener("change", update);
root.addEventListener("input", update);
root.addEventListener("keyup", ({ key }) => key === "Escape" && update());
update();
grid.selection.focus();
