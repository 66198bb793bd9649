// Undo and redo. The server knows the user's last change to the submission, whatever made it, and takes it back.
import { idOf } from "./cells.js";
import { button, link } from "./elements.js";
import { saving, thisPlace } from "./saving.js";

const NO_ROW = "0".repeat(32);
const PATIENCE_MS = 20000;

export class Undo {
  #last = Promise.resolve();

  constructor(grid) {
    this.grid = grid;
    ({ undoUrl: this.url, worksheet: this.worksheet } = grid.root.dataset);
  }

  /** `direction` is "undo" or "redo". */
  step(direction) {
    this.grid.keys.commit();
    const { submitted } = this.grid;
    this.#last = this.#last.then(() => this.#step(direction, submitted));
  }

  async #step(direction, submitted) {
    const { grid } = this;
    grid.notices.say("");
    const next = (await saving.settled()) && (await this.#ask(direction));
    if (!next) return grid.notices.say(gettext("Undo and redo need the server. They work again once all is saved."), "warning");
    if (grid.submitted !== submitted) return grid.notices.say(gettext("Nothing was taken back, since you have made another change meanwhile."), "warning");
    if (direction === "undo" && this.#dropRefused(next.version)) return;
    if (!next.version) return grid.notices.say(direction === "undo" ? gettext("You have no change to undo.") : gettext("There is nothing to redo."));
    if (next.evident) return this.#takeBack(direction, next);
    const question = direction === "undo" ? gettext("Your last change was to %s.") : gettext("Your last undo was of %s.");
    const confirm = button(direction === "undo" ? gettext("Undo it") : gettext("Redo it"), () => {
      grid.selection.focus();
      this.#takeBack(direction, next);
    });
    grid.notices.say([interpolate(question, [next.summary]), " ", confirm], "warning");
  }

  async #ask(direction) {
    const query = new URLSearchParams({ worksheet: this.worksheet, [direction]: 1 });
    try {
      const response = await fetch(`${this.url}?${query}`, { redirect: "manual", signal: AbortSignal.timeout(PATIENCE_MS) });
      return response.ok && (await response.json());
    } catch {
      return null;
    }
  }

  /** If the last thing that the user did was refused altogether, undo takes back just that. */
  #dropRefused(version) {
    const { refusals, notices } = this.grid;
    const last = refusals.at(-1);
    if (!last || last.changed || last.version < version) return false;
    const dropped = refusals.filter(({ batch }) => batch === last.batch);
    saving.forget(dropped);
    const names = dropped.slice(0, 6).map(({ operation }) => operation.label).join("; ") + (dropped.length > 6 ? "; …" : "");
    notices.say(interpolate(gettext("Discarded what was not saved: %s."), [names]));
    return true;
  }

  async #takeBack(direction, { version, summary }) {
    const { grid } = this;
    grid.notices.say("");
    const label = `${direction === "undo" ? gettext("Undo") : gettext("Redo")}: ${summary}`;
    const operations = [{ op: direction, row: NO_ROW, version, label }];
    saving.add({ url: this.url, place: thisPlace(), operations }).then((answer) => {
      const refusedWithIt = answer.faults ? [] : grid.refusals.filter((refusal) => refusal.changed && refusal.version === version);
      saving.forget([...refusedWithIt, ...saving.refusals.filter(({ batch }) => batch === answer.batch)]);
      if (answer.faults) grid.notices.say(answer.faults.map(({ message }) => message).join(" "), "error");
      else this.#report(direction, answer);
    });
    await saving.settled();
  }

  async #report(direction, { named, more, history, marked = [], left }) {
    const { grid } = this;
    const parts = named ? [direction === "undo" ? gettext("Undone:") : gettext("Redone:")] : [gettext("Nothing of that change could be taken back.")];
    named?.forEach(({ text, url }, at) => parts.push(at ? "; " : " ", url ? link(text, url) : text));
    if (more) parts.push("; ", link(gettext("and more"), history));
    if (named) parts.push(".");
    if (left.length) parts.push(" ", gettext("Left as it is:"), " ", left.slice(0, 3).join(" "), left.length > 3 ? " …" : "");
    grid.notices.say(parts, left.length || !named ? "warning" : "");
    const { serial } = grid.notices;
    await grid.refreshed;
    if (serial !== grid.notices.serial) return;
    const cells = marked.map((address) => grid.cells.byId.get(idOf(address))).filter(Boolean);
    grid.mark(cells);
    if (cells.length && !grid.keys.editing) grid.selection.reveal(cells[0]);
  }
}
