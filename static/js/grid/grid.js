/* A table of form fields that behaves like a spreadsheet, whatever its layout (see cells.js).
 *
 * Its root element has an id, data-save-url, data-undo-url, data-worksheet, data-read-only if it is,
 * data-version, and data-results ("current", "stale" or "failed"); data-unsettled
 * if other figures on the page are still being calculated; and data-fills-right if its columns are years. The
 * page's own address, asked with the header X-Grid-Refresh, must answer with that element
 * afresh, or may answer 204 if the header names the version whose results are current.
 */
import { Cells, fieldOf, idOf, impliedKeys, isCalculated, isEditable, labelOf } from "./cells.js";
import { watchClipboard } from "./clipboard.js";
import { Keys } from "./keys.js";
import { Notices } from "./notices.js";
import { fetchParts, patchRegions, patchTable, sameOutline } from "./refresh.js";
import { saving, thisPlace } from "./saving.js";
import { Selection } from "./selection.js";
import { shortcutOf } from "./shortcuts.js";
import { Undo } from "./undo.js";

/** How often an idle page asks whether a colleague has changed something. */
const LOOK_EVERY_MS = 15000;

const onCells = (operations) => operations.filter(({ op }) => op === "set");

export class Grid extends EventTarget {
  hasSaved = false;
  /** How many batches the user has made here. */
  submitted = 0;
  #refreshes = 0;
  #pending = new Map();
  #refused = new Map();
  #marked = [];

  constructor(root) {
    super();
    Object.assign(this, { root, url: root.dataset.saveUrl, readOnly: "readOnly" in root.dataset });
    this.#readState(root);
    this.cells = new Cells(root);
    this.selection = new Selection(this.cells);
    this.keys = new Keys(this);
    this.notices = new Notices(this);
    this.undo = new Undo(this);
    saving.addEventListener("answer", ({ detail }) => this.#answered(detail.batch, detail.answer));
    saving.addEventListener("change", () => this.#paintAll());
    watchClipboard(this);
    this.#watchPage();
    this.stale ||= saving.delivered.length > 0; // after this page was rendered
    this.#paintAll();
    if (this.stale || this.unsettled) this.refresh();
  }

  /** The operations on this worksheet that are not answered yet, from any tab. */
  get waiting() {
    return saving.queue.filter(({ url }) => url === this.url).flatMap(({ operations }) => operations);
  }

  get refusals() {
    return saving.refusals.filter(({ url }) => url === this.url);
  }

  isRefused(cell) {
    return this.#refused.has(idOf(cell.dataset));
  }

  #unsavedOperation(cell) {
    const id = idOf(cell.dataset);
    return this.#pending.get(id) ?? this.#refused.get(id)?.operation;
  }

  /** What was typed into a cell and is not saved, if anything. */
  #unsaved(cell) {
    return this.#unsavedOperation(cell)?.text;
  }

  /** What editing or filling starts from. */
  textOf(cell) {
    return this.#unsaved(cell) ?? (cell.dataset.entered || (cell.dataset.value ?? ""));
  }

  /** What a copy takes. */
  figureOf(cell) {
    return this.#unsaved(cell) ?? (cell.dataset.value || (cell.dataset.entered ?? ""));
  }

  /** Whether one text for a whole range, given at `source`, goes into this cell. */
  takes(cell, source) {
    const overrides = isCalculated(cell) && cell.dataset.column !== source.dataset.column;
    return isEditable(cell) && !overrides && cell.dataset.zone === source.dataset.zone;
  }

  /** Save texts into cells, as one step of undo. */
  enter(entries, options = {}) {
    const operations = entries.map(([cell, text]) => {
      const { row, column, slot, entered = "", keys, name } = cell.dataset;
      // Under an unsaved text, a refresh may have brought a colleague's value that the user has never seen.
      const { was, unseen, version } = this.#unsavedOperation(cell) ?? { was: entered, unseen: "unseen" in cell.dataset, version: this.shownVersion };
      const operation = { op: "set", row, column, slot, text, was, spread: "spread" in cell.dataset, label: labelOf(cell), implied: impliedKeys(cell) };
      return Object.assign(operation, keys && { keys: JSON.parse(keys), name }, unseen && { unseen, version });
    });
    return operations.length ? this.submit(operations, options) : null;
  }

  /** Enter texts, and say how many were stored once that is known. `wording` gives the sentence for a count. */
  async enterAndCount(entries, options, wording, remark = "", warns = false) {
    const { notices } = this;
    const answered = this.enter(entries, options);
    const counted = (text, count) => count > 0 && interpolate(text, [count]);
    const size = entries.length;
    const say = (parts, warning) => notices.say([...parts, remark].filter(Boolean).join(" "), warning ? "warning" : "");
    say([counted(ngettext("%s cell is waiting to be saved.", "%s cells are waiting to be saved.", size), size)], warns);
    const { serial } = notices;
    const { saved = [], added = 0 } = (await answered) ?? {};
    if (serial !== notices.serial) return;
    const refused = size - saved.length;
    const parts = [
      interpolate(wording(saved.length), [saved.length]),
      this.pasteLayout && counted(ngettext("Added %s row.", "Added %s rows.", added), added),
      counted(ngettext("%s cell was not saved.", "%s cells were not saved.", refused), refused),
    ];
    say(parts, warns || refused);
  }

  /** Resolves to the server's answer. `replacing` are refusals that this deals with. */
  submit(operations, options = {}, replacing = []) {
    this.submitted++;
    this.notices.say("");
    this.mark([]);
    return saving.add({ url: this.url, place: thisPlace(), operations, ...options }, replacing);
  }

  /** Highlight these cells, and no others. */
  mark(cells) {
    for (const cell of this.#marked) cell.classList.remove("undone");
    for (const cell of (this.#marked = cells)) cell.classList.add("undone");
  }

  clear() {
    const cells = this.selection.range.flat().filter(isEditable);
    const filled = cells.filter((cell) => cell.dataset.entered || this.#unsaved(cell));
    this.enter(filled.map((cell) => [cell, ""]));
    if (!filled.length && cells.some((cell) => cell.dataset.value)) {
      this.notices.say(gettext("Nothing is entered here to clear. Type a number or a notation key to replace what is shown."));
    }
  }

  /** Copy the first cell of each selected line across the range or, from one column, to the end of the line. */
  fillRight() {
    const lines = this.selection.range.map((line) => (line.length > 1 ? line : this.cells.from(line[0])[0]));
    this.#fill(lines);
  }

  fillDown() {
    const { range } = this.selection;
    this.#fill(range[0].map((cell, x) => range.map((line) => line[x])));
  }

  #fill(runs) {
    const entries = runs.flatMap(([source, ...others]) => {
      const text = this.#unsaved(source) ?? source.dataset.entered;
      const given = text || source.dataset.inherited;
      return given ? others.filter((cell) => this.takes(cell, source)).map((cell) => [cell, given]) : [];
    });
    if (!entries.length) return this.notices.say(gettext("To fill, start from a cell with an entry of its own."));
    this.enterAndCount(entries, {}, (count) => ngettext("Filled %s cell.", "Filled %s cells.", count));
  }

  /** Drop what was typed into a cell and refused. */
  discard(cell) {
    if (this.isRefused(cell)) saving.forget([this.#refused.get(idOf(cell.dataset))]);
  }

  /** Focus a cell. For one that is not shown, the page hears "elsewhere". */
  goTo(address) {
    const cell = this.cells.byId.get(idOf(address));
    if (cell) this.selection.focus(cell);
    else this.dispatchEvent(new CustomEvent("elsewhere", { detail: address }));
  }

  editEnded(cell) {
    this.#paint(cell);
    this.notices.show();
    if (this.missedRefresh) this.refresh();
  }

  /** With `known`, only if the server has moved on from that version. */
  async refresh(known) {
    const ticket = known === undefined ? ++this.#refreshes : this.#refreshes;
    const page = await fetchParts(known);
    if (ticket !== this.#refreshes) return;
    const fresh = page?.getElementById(this.root.id);
    if (fresh && Number(fresh.dataset.version) >= this.version) this.#show(page, fresh);
    clearTimeout(this.timer);
    const pause = !fresh || this.failed ? 5000 : this.stale ? 300 : 1000;
    if (this.stale || this.unsettled) this.timer = setTimeout(() => this.refresh(), pause);
  }

  #show(page, fresh) {
    const edited = this.keys.editing?.cell;
    this.missedRefresh = Boolean(edited);
    if (sameOutline(this.root, fresh)) {
      patchTable(this.root, fresh, edited);
    } else if (edited) {
      return;
    } else {
      const { hasFocus } = this.selection;
      this.root.replaceChildren(...fresh.childNodes);
      this.cells.read();
      this.selection.restore();
      if (hasFocus) this.selection.focus();
    }
    patchRegions(page);
    this.#readState(fresh);
    this.#paintAll();
    this.dispatchEvent(new Event("refreshed"));
  }

  #readState({ dataset }) {
    this.version = this.shownVersion = Number(dataset.version);
    this.root.dataset.version = dataset.version;
    this.unsettled = "unsettled" in dataset;
    this.stale = dataset.results !== "current";
    this.failed = dataset.results === "failed";
    this.pasteLayout = dataset.paste ? JSON.parse(dataset.paste) : null;
  }

  /** Without an answer, another tab has delivered the batch. */
  #answered(batch, answer) {
    const submission = this.undo.url.replace(/undo\/$/, "");
    if (!batch.url.startsWith(submission)) return;
    for (const saved of (batch.url === this.url && answer?.saved) || []) {
      const cell = this.cells.byId.get(idOf(saved));
      if (!cell) continue;
      Object.assign(cell.dataset, { entered: saved.text, value: saved.text });
      if (fieldOf(cell).matches("input")) fieldOf(cell).defaultValue = saved.shown;
    }
    this.stale ||= !answer || answer.version > this.version;
    this.version = Math.max(this.version, answer?.version ?? 0);
    if (answer) this.hasSaved = !answer.faults && !answer.refused.length;
    if (answer || !document.hidden) this.refreshed = this.refresh();
  }

  #paintAll() {
    this.#pending = new Map(onCells(this.waiting).map((operation) => [idOf(operation), operation]));
    this.#refused = new Map(this.refusals.map((refusal) => [idOf(refusal.operation), refusal]));
    for (const cell of this.cells.places.keys()) this.#paint(cell);
    document.body.classList.toggle("grid-stale", this.stale || this.waiting.length > 0);
    document.body.classList.toggle("grid-unsaved", Boolean(saving.trouble));
    this.notices.show();
    this.dispatchEvent(new Event("change"));
  }

  #paint(cell) {
    if (cell === this.keys.editing?.cell) return;
    const field = fieldOf(cell);
    const id = idOf(cell.dataset);
    const refusal = this.#pending.has(id) ? undefined : this.#refused.get(id);
    const text = this.#unsaved(cell) ?? field.defaultValue ?? cell.dataset.value ?? "";
    if (field.value !== text) {
      field.value = text;
      if (field === document.activeElement) field.select?.();
    }
    cell.classList.toggle("pending", this.#pending.has(id));
    if (!refusal && !cell.classList.contains("refused")) return;
    cell.classList.toggle("refused", Boolean(refusal));
    field.ariaInvalid = refusal ? "true" : null;
    field.title = refusal?.message ?? "";
  }

  #watchPage() {
    document.addEventListener("keydown", (event) => {
      const typing = event.target.matches("input, textarea") && !this.root.contains(event.target);
      const key = shortcutOf(event);
      if (!key || typing || this.keys.editing || this.readOnly || event.target.closest("dialog")) return;
      const inTable = this.selection.hasFocus && !event.shiftKey;
      if (key === "z" || key === "y") this.undo.step(key === "y" || event.shiftKey ? "redo" : "undo");
      else if (key === "r" && inTable && "fillsRight" in this.root.dataset) this.fillRight();
      else if (key === "d" && inTable) this.fillDown();
      else return;
      event.preventDefault();
    });
    document.addEventListener("click", ({ target }) => {
      const command = target.closest("[data-command]")?.dataset.command;
      if (command !== "undo" && command !== "redo") return;
      this.undo.step(command);
      this.selection.focus();
    });
    // Leaving by a link or a form waits for what is being saved.
    const holdBack = (event, again) => {
      if (!saving.queue.length || saving.trouble) return;
      event.preventDefault();
      saving.settled().then(again);
    };
    document.addEventListener("click", (event) => {
      const link = event.target.closest("a[href]:not([target])");
      if (link && !event.ctrlKey && !event.metaKey) holdBack(event, () => location.assign(link.href));
    });
    document.addEventListener("submit", (event) => event.defaultPrevented || holdBack(event, () => event.target.submit()));
    window.addEventListener("beforeunload", (event) => {
      this.keys.commit();
      if (this.waiting.length) event.preventDefault();
    });
    window.addEventListener("pagehide", () => this.keys.commit());
    const lookForChanges = () => document.hidden || saving.trouble || this.refresh(this.stale ? undefined : this.shownVersion);
    setInterval(lookForChanges, LOOK_EVERY_MS);
    document.addEventListener("visibilitychange", lookForChanges);
    window.addEventListener("pageshow", ({ persisted }) => persisted && this.refresh());
  }
}
