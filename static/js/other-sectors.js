// The other sectors: a Grid on the worksheet `direct`, in which a cell's row is made with its first entry.
import { Grid } from "./grid/grid.js";

const root = document.getElementById("grid");
history.replaceState(null, "", root.dataset.address);
const grid = new Grid(root);

grid.addEventListener("elsewhere", ({ detail: { row, column, slot } }) => {
  location.assign(`${grid.url.replace(/save\/$/, "")}?${new URLSearchParams({ row, column, year: slot })}`);
});
grid.selection.focus();
