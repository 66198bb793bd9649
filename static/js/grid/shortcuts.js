// What differs between keyboards and browsers.
import { fieldOf } from "./cells.js";
import { element } from "./elements.js";

/** The letter of a shortcut with Ctrl or Cmd. A keyboard without Latin letters has them where a US one does. */
export function shortcutOf({ key = "", code = "", ctrlKey, metaKey, altKey }) {
  if (!(ctrlKey || metaKey) || altKey) return "";
  return (/^[ -~]$/.test(key) ? key : (/^Key([A-Z])$/.exec(code)?.[1] ?? "")).toLowerCase();
}

/** Safari copies and pastes only where text is selected, which an empty cell or a list lacks. This lends it some. */
export function lendSelection(cell) {
  const field = fieldOf(cell);
  if (field.selectionEnd > field.selectionStart || document.activeElement !== field) return;
  const standIn = Object.assign(element("textarea", "visually-hidden"), { value: " ", tabIndex: -1 });
  const listening = new AbortController();
  const giveBack = () => {
    listening.abort();
    if (document.activeElement === standIn) field.focus({ preventScroll: true });
    standIn.remove();
  };
  cell.append(standIn);
  standIn.focus({ preventScroll: true });
  standIn.select();
  const { signal } = listening;
  for (const type of ["copy", "cut", "paste", "keyup"]) window.addEventListener(type, giveBack, { signal });
  for (const type of ["keydown", "mousedown"]) window.addEventListener(type, giveBack, { signal, capture: true });
}

/** Open a cell's list. Where the browser cannot (Safari), a dialog lists the choices. */
export function openList(select) {
  if (select.showPicker) return select.showPicker();
  const list = Object.assign(select.cloneNode(true), { size: Math.max(2, Math.min(12, select.length)), tabIndex: 0, value: select.value });
  const dialog = element("dialog", "grid-list", element("h2", "", select.ariaLabel), list);
  const choose = () => {
    dialog.close();
    if (list.value === select.value) return;
    select.value = list.value;
    select.dispatchEvent(new Event("input", { bubbles: true }));
  };
  dialog.ariaLabel = select.ariaLabel;
  list.addEventListener("click", choose);
  list.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    choose();
  });
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}
