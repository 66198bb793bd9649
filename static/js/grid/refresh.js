// Brings a table up to date from the server's rendering, without disturbing the focus or the scrolling.
import { CELL, fieldOf, idOf } from "./cells.js";

const PARTS = "th, td";
const outline = (root) =>
  Array.from(root.querySelectorAll(PARTS), (part) => (part.matches(CELL) ? idOf(part.dataset) : "")).join();

export const sameOutline = (root, fresh) => outline(root) === outline(fresh);

/** For two tables of the same outline. The cell being edited keeps what its editor started from. */
export function patchTable(root, fresh, edited) {
  const freshParts = fresh.querySelectorAll(PARTS);
  root.querySelectorAll(PARTS).forEach((part, at) => {
    const next = freshParts[at];
    if (part === edited) return;
    if (!part.matches(CELL)) {
      part.parentElement.classList.toggle("left-over", next.parentElement.classList.contains("left-over"));
      if (!part.isEqualNode(next)) part.replaceWith(next);
      return;
    }
    for (const name of Object.keys({ ...part.dataset, ...next.dataset })) {
      if (!(name in next.dataset)) delete part.dataset[name];
      else if (part.dataset[name] !== next.dataset[name]) part.dataset[name] = next.dataset[name];
    }
    const [field, nextField] = [fieldOf(part), fieldOf(next)];
    if (field.matches("input")) {
      if (field.defaultValue !== nextField.defaultValue) field.defaultValue = nextField.defaultValue;
      if (field.readOnly !== nextField.readOnly) field.readOnly = nextField.readOnly;
    }
    // The empty choice names the option that holds without an entry.
    if (field.matches("select") && field.options[0].text !== nextField.options?.[0].text) field.options[0].text = nextField.options?.[0].text ?? "";
    if (field.ariaLabel !== nextField.ariaLabel) field.ariaLabel = nextField.ariaLabel;
  });
}

/** Elements with data-refresh, such as totals and the pager, are replaced by those of the same id. */
export function patchRegions(page) {
  for (const fresh of page.querySelectorAll("[data-refresh]")) {
    const old = document.getElementById(fresh.id);
    if (old && !old.isEqualNode(fresh)) old.replaceWith(fresh);
  }
}

/** The changing parts of this page. Null if they are still those of version `known`, or cannot be had. */
export async function fetchParts(known = "any") {
  try {
    const response = await fetch(location.href, { headers: { "X-Grid-Refresh": known }, redirect: "manual", cache: "no-store" });
    return response.status === 200 ? new DOMParser().parseFromString(await response.text(), "text/html") : null;
  } catch {
    return null;
  }
}
