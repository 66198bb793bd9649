// The dialog that adds, copies or changes a row: its keys, selectors and annotations.
import { labelOf } from "./cells.js";
import { randomHex, saving } from "./saving.js";

/** The uid, keys, details and label of a cell's row. A detail that differs between years is null. */
export function rowOf(cell) {
  const label = labelOf(cell).split(", ").slice(1, -1).join(", ");
  return { ...JSON.parse(cell.parentElement.querySelector("[data-details]").dataset.details), label };
}

/** A row as it will be once the waiting operations are saved, and the stored texts that those replace. */
function withWaiting(row, operations) {
  const [keys, details, replaced] = [{ ...row.keys }, { ...row.details }, {}];
  for (const operation of operations.filter((each) => each.row === row.uid)) {
    if (operation.op === "change") Object.assign(keys, operation.keys);
    Object.assign(details, operation.spread ? { [operation.column]: operation.text } : operation.details);
    Object.assign(replaced, operation.spread ? { [operation.column]: operation.was } : operation.seen);
  }
  return { keys, details, replaced };
}

export class RowDialog {
  /** `onAdded` is told the uid of each new row. */
  constructor(dialog, grid, onAdded) {
    Object.assign(this, { dialog, grid, onAdded });
    this.fields = [...dialog.querySelectorAll("[data-part]")];
    this.unfold = dialog.querySelector("[data-unfold]");
    this.everywhere = dialog.querySelector("[data-everywhere]");
    dialog.addEventListener("input", () => this.#offerRenaming());
    this.unfold.addEventListener("click", () => {
      const first = dialog.querySelector("[data-folded][hidden] [data-part]");
      this.#fold(false);
      first.focus();
    });
    dialog.addEventListener("close", () => {
      if (dialog.open) return;
      // Whoever has read the reason in the dialog, and cancels, has dealt with the refusal.
      if (this.opening.discardsOnClose) saving.forget(this.opening.replacing);
      grid.selection.focus();
    });
    dialog.querySelector("form").addEventListener("submit", (event) => {
      event.preventDefault();
      if (!this.opening.busy) this.#save(this.opening);
    });
  }

  /** `mode` is "add", "copy" or "change"; `name` is the field to start in. */
  open(mode, row, name) {
    const shown = row && withWaiting(row, this.grid.waiting);
    this.opening = { mode, row, shown, uid: mode === "change" ? row.uid : randomHex(16), replacing: [] };
    const titles = { add: gettext("Add a row"), copy: gettext("Copy the row under another name"), change: gettext("Edit the row") };
    this.dialog.querySelector("h2").textContent = titles[mode];
    const implied = mode === "change" && row.implied;
    const named = Boolean(implied) && !implied.typed;
    this.dialog.querySelector("[data-implied]").textContent = implied ? implied.advice : "";
    for (const field of this.fields) {
      const stored = shown ? shown[field.dataset.part][field.dataset.name] : field.dataset.initial;
      field.value = stored ?? "";
      field.dataset.opened = field.value;
      field.disabled = stored === null || (named && field.dataset.part === "keys" && field.dataset.name !== row.naming);
      field.parentElement.querySelector("[data-varies]").hidden = stored !== null;
    }
    this.#showFaults([]);
    this.#fold(true);
    this.dialog.querySelector("details").open = mode === "change" && !(name && name === row.naming);
    if (this.everywhere) Object.assign(this.everywhere.querySelector("input"), { checked: true, disabled: named });
    this.#offerRenaming();
    this.dialog.showModal();
    const first = this.fields.find((field) => field.dataset.name === name);
    if (first) first.parentElement.hidden = false;
    first?.focus();
  }

  /** Whether the name of a stratum, land type or herd has been changed to another. */
  #isRenamed({ mode, row }) {
    const field = mode === "change" && this.fields.find(({ dataset }) => dataset.name === row.naming);
    return Boolean(field && field.value.trim() && field.value !== field.dataset.opened);
  }

  #offerRenaming() {
    if (this.everywhere) this.everywhere.hidden = !this.#isRenamed(this.opening);
  }

  /** Open what was typed for a refused row. One that has been deleted, or whose original has, is added anew. */
  reopen(refusal) {
    const { op, row: uid, after, copy, keys, details, opened } = refusal.operation;
    const mode = refusal.rowGone ? "add" : op === "change" ? "change" : copy ? "copy" : "add";
    this.open(mode, opened && { ...opened, uid: copy ? after : uid });
    this.opening.replacing = [refusal];
    for (const field of this.fields) field.value = { ...keys, ...details }[field.dataset.name] ?? field.value;
    this.#fold(true);
    this.#offerRenaming();
    this.#showFaults([{ message: refusal.message }]);
  }

  #fold(folded) {
    const optional = [...this.dialog.querySelectorAll("[data-folded]")];
    for (const part of optional) part.hidden = folded && !part.querySelector("[data-part]").value;
    this.unfold.parentElement.hidden = !optional.some((part) => part.hidden);
  }

  #showFaults(faults) {
    const names = this.fields.map((field) => field.dataset.name);
    const about = (name) => faults.filter(({ column }) => (names.includes(column) ? column : "") === name);
    for (const place of this.dialog.querySelectorAll("[data-fault]")) {
      place.textContent = about(place.dataset.fault).map((fault) => fault.message).join(" ");
    }
    for (const field of this.fields) field.ariaInvalid = about(field.dataset.name).length ? "true" : null;
    const first = this.fields.find((field) => field.ariaInvalid);
    if (!first) return;
    first.parentElement.hidden = false;
    first.closest("details")?.setAttribute("open", "");
    first.focus();
  }

  /** For a row that exists, only what was changed, each with the text that it replaces. */
  #operation({ mode, row, shown, uid }) {
    const operation = { op: mode === "change" ? "change" : "add", row: uid, keys: {}, details: {}, seen: {}, opened: row };
    if (this.#isRenamed({ mode, row })) operation.everywhere = this.everywhere.querySelector("input").checked;
    if (row?.implied) operation.implied = row.keys;
    if (mode === "copy") Object.assign(operation, { copy: true, after: row.uid });
    for (const { value, dataset } of this.fields) {
      const { part, name, opened } = dataset;
      const needed = mode === "add" ? part === "keys" || value : mode === "copy" && part === "keys";
      if (!needed && value === opened) continue;
      operation[part][name] = value;
      if (mode === "change") operation.seen[name] = shown.replaced[name] ?? opened;
    }
    const named = this.fields.filter((field) => field.dataset.part === "keys" && field.value);
    const name = named.map((field) => field.selectedOptions?.[0].text ?? field.value).join(" · ");
    operation.label = interpolate(mode === "change" ? gettext("Edit row %s") : gettext("Add row %s"), [mode === "change" ? row.label : name]);
    return operation;
  }

  /** The dialog stays for the server's answer, unless that cannot come now. The edit then waits in the queue. */
  async #save(opening) {
    const { grid, dialog } = this;
    const operation = this.#operation(opening);
    const stillOpen = () => dialog.open && this.opening === opening;
    if (opening.mode === "change" && !Object.keys(operation.seen).length) {
      saving.forget(opening.replacing);
      return dialog.close();
    }
    opening.busy = true;
    const answered = grid.submit([operation], {}, opening.replacing);
    const answer = (await saving.settled()) && (await answered);
    if (answer?.faults && stillOpen()) {
      opening.replacing = saving.refusals.filter(({ batch }) => batch === answer.batch);
      opening.discardsOnClose = true;
      opening.busy = false;
      return this.#showFaults(answer.faults);
    }
    if (answer) await grid.refreshed;
    if (!stillOpen()) return;
    dialog.close();
    if (answer && opening.mode !== "change") this.onAdded(opening.uid);
  }
}
