// Tells what happened on a page with a grid: whether all is saved, what a command did, and what was refused.
import { refusalList, signatureOf } from "./refusals.js";
import { isUndo, saving } from "./saving.js";

/** Uses the elements of grid/status.html and grid/notices.html. */
export class Notices {
  /** Raised by each message, so that a late answer does not replace a newer one. */
  serial = 0;
  #listed = null;

  constructor(grid) {
    this.grid = grid;
    const find = (name) => document.getElementById(`grid-${name}`);
    [this.status, this.message, this.list, this.rows] = ["status", "message", "refusals", "waiting-rows"].map(find);
    this.troubles = { offline: find("offline"), "signed-out": find("signed-out") };
  }

  /** `content` is a text, or a list of texts and elements. */
  say(content, tone = "") {
    this.serial++;
    this.message.className = `notice ${tone}`;
    this.message.replaceChildren(...[content].flat().filter(Boolean));
  }

  show() {
    this.#showStatus();
    this.#showWaitingRows();
    this.#showRefusals();
  }

  #showStatus() {
    const { refusals, stale, failed, hasSaved, readOnly, keys } = this.grid;
    const count = refusals.length;
    const [state, tone, text] = [
      saving.trouble && ["unsaved", "error", gettext("Not saved")],
      saving.queue.length && ["saving", "info", gettext("Saving…")],
      count && ["refused", "error", interpolate(ngettext("%s not saved", "%s not saved", count), [count])],
      keys.editing?.typed && ["editing", "", gettext("Editing")],
      failed && ["failed", "error", gettext("Calculation failed")],
      stale && ["calculating", "info", hasSaved ? gettext("Saved, calculating…") : gettext("Calculating…")],
      readOnly && ["read-only", "", gettext("Read-only")],
      ["saved", "success", hasSaved ? gettext("✓ Saved") : gettext("✓ Up to date")],
    ].find(Boolean);
    this.status.dataset.state = state;
    this.status.className = `badge ${tone}`;
    if (this.status.textContent !== text) this.status.textContent = text;
    for (const [name, notice] of Object.entries(this.troubles)) notice.hidden = name !== saving.trouble;
  }

  /** A waiting cell shows in its place. A waiting row has none yet. */
  #showWaitingRows() {
    const onRows = saving.trouble ? this.grid.waiting.filter((operation) => operation.op !== "set" && !isUndo(operation)) : [];
    const text = onRows.length ? interpolate(gettext("Waiting to be saved: %s."), [onRows.map(({ label }) => label).join("; ")]) : "";
    if (this.rows.textContent !== text) this.rows.textContent = text;
  }

  #showRefusals() {
    const { grid } = this;
    const signature = signatureOf(grid.refusals);
    if (signature === this.#listed) return;
    this.#listed = signature;
    const page = {
      goTo: (address) => grid.goTo(address),
      reopen: (refusal) => grid.dispatchEvent(new CustomEvent("reopen", { detail: refusal })),
      done: () => {
        this.say("");
        grid.selection.focus();
      },
    };
    this.list.replaceChildren(...(signature ? refusalList(grid.refusals, page) : []));
    this.list.hidden = !signature;
  }
}
