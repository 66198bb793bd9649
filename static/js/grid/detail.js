// The line under the table that explains the current cell.
import { saving } from "./saving.js";

const PAUSE_MS = 80;

export function watchDetail(grid, panel, url) {
  let timer;
  let latest = 0;
  let shownCell;

  async function load() {
    const ticket = ++latest;
    const cell = grid.selection.active;
    let markup = "";
    if (cell && !saving.trouble) {
      const { row, column, slot } = cell.dataset;
      const query = new URLSearchParams({ row, column, slot, ...("spread" in cell.dataset && { spread: 1 }) });
      markup = await fetch(`${url}?${query}`, { redirect: "manual" })
        .then((response) => (response.ok ? response.text() : ""))
        .catch(() => "");
    }
    if (ticket !== latest) return;
    panel.innerHTML = markup;
    panel.classList.remove("stale");
  }

  function schedule() {
    shownCell = grid.selection.active;
    latest++;
    panel.classList.add("stale");
    clearTimeout(timer);
    timer = setTimeout(load, PAUSE_MS);
  }

  grid.selection.addEventListener("change", () => grid.selection.active === shownCell || schedule());
  grid.addEventListener("refreshed", schedule);
  panel.addEventListener("click", ({ target }) => {
    if (!target.dataset.operations) return;
    grid.submit(JSON.parse(target.dataset.operations));
    grid.selection.focus();
  });
  schedule();
}
