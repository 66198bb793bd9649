// Texts on the table pages that save by themselves, through the queue that the grids use.
import { idOf } from "./grid/cells.js";
import { button, element } from "./grid/elements.js";
import { refusalList, signatureOf } from "./grid/refusals.js";
import { saving, thisPlace } from "./grid/saving.js";

const PAUSE_MS = 1200;
/** Several lines of a table can show one text. */
const texts = new Map();
const byEditor = new WeakMap();

const boxOf = (editor) => editor.querySelector("textarea");

class Text {
  editors = [];
  /** Set while something typed has not yet gone into the queue. */
  timer = null;

  constructor(editor) {
    const { url, row, slots, was, version, name, field } = editor.dataset;
    const { keys, column } = JSON.parse(field);
    Object.assign(this, { editor, url, row, keys, column, name, slots: slots.split(" "), version: Number(version) });
    /** By slot, the stored text that the writer has seen. */
    this.seen = new Map(this.slots.map((slot) => [slot, JSON.parse(was)]));
    /** What the box shows while nothing is waiting or refused, and what is then said of it. */
    this.settled = { text: boxOf(editor).defaultValue, status: "" };
  }

  get tick() {
    return this.editor.querySelector("[type=checkbox]");
  }

  /** Its own operations among those of a batch or a refusal. */
  #own({ url, operations, operation }, slots = this.slots) {
    const isOwn = ({ row, column, slot }) => row === this.row && column === this.column && slots.includes(slot);
    return url === this.url ? (operations ?? [operation]).filter(isOwn) : [];
  }

  /** Its slots, and the other years that its text is to go to. */
  get #wanted() {
    return [...this.slots, ...(this.tick?.checked ? this.tick.value.trim().split(" ") : [])];
  }

  get #refusals() {
    return saving.refusals.filter((refusal) => this.#own(refusal, this.#wanted).length);
  }

  /** Puts back what an earlier visit could not save. */
  restore() {
    const unsaved = [...saving.refusals, ...saving.queue].flatMap((each) => this.#own(each));
    for (const { slot, was } of unsaved) this.seen.set(slot, was);
    if (!unsaved.length) return;
    this.editor.classList.add("visited");
    this.#show(unsaved.at(-1).text);
  }

  add(editor) {
    this.editors = [...this.editors.filter(({ isConnected }) => isConnected), editor];
    const { value } = boxOf(this.editor);
    if (!this.editor.isConnected) this.editor = editor;
    this.signature = "";
    this.#show(value);
  }

  typed(editor, delay) {
    if (editor !== this.editor) this.#say();
    this.editor = editor;
    this.#show(boxOf(editor).value);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.save(), delay);
    this.paint();
  }

  #stopTimer() {
    clearTimeout(this.timer);
    this.timer = null;
  }

  save() {
    this.#stopTimer();
    const { row, keys, column, version } = this;
    const text = boxOf(this.editor).value;
    const operations = this.#wanted.map((slot) => {
      const replaces = this.seen.has(slot) ? { was: this.seen.get(slot) } : { unseen: true, version };
      const label = `${this.name}, ${slot === "all" ? gettext("every year") : slot}`;
      return { op: "set", row, keys, column, slot, text, label, ...replaces };
    });
    saving.add({ url: this.url, place: thisPlace(), operations });
  }

  /** There is no answer if another tab got it. */
  answered(batch, answer) {
    for (const operation of this.#own(batch, this.#wanted)) {
      const isRefused = saving.refused.has(`${batch.url}|${idOf(operation)}`);
      const saved = answer ? answer.saved?.find((each) => idOf(each) === idOf(operation)) : !isRefused && operation;
      if (!saved) continue;
      this.seen.set(operation.slot, saved.text);
      if (this.slots.includes(operation.slot)) this.settled = { text: operation.text, status: gettext("Saved") };
      this.signature = "";
    }
  }

  #show(text) {
    for (const editor of this.editors) {
      if (boxOf(editor).value !== text) boxOf(editor).value = text;
      const group = editor.closest(".editors");
      const typed = [...group.querySelectorAll("textarea")].map((box) => box.value);
      group.querySelector(".printed").textContent = typed.findLast((each) => each.trim()) ?? "";
    }
  }

  #say(parts = [], refused = false) {
    this.editor.querySelector("[role=status]").replaceChildren(...parts);
    boxOf(this.editor).setAttribute("aria-invalid", String(refused));
  }

  paint() {
    const refusals = this.#refusals;
    const waiting = saving.queue.flatMap((batch) => this.#own(batch)).at(-1);
    const state = refusals.length ? signatureOf(refusals) : this.timer ? "typing" : waiting ? `waiting ${saving.trouble}` : "settled";
    if (state === this.signature) return;
    this.signature = state;
    if (refusals.length) return this.#showRefusals(refusals);
    if (this.timer) return this.#say();
    if (waiting) {
      const stuck = gettext("Not saved yet. Check the connection and that you are signed in. Your text is kept, and will be sent again.");
      this.#show(waiting.text);
      return this.#say([saving.trouble ? stuck : gettext("Saving…")], Boolean(saving.trouble));
    }
    for (const [slot, theirs] of this.settled.theirs ?? []) this.seen.set(slot, theirs);
    this.#show(this.settled.text);
    this.#say([this.settled.status]);
  }

  /** Only a click overwrites the other text: typing on must not. */
  #showRefusals(refusals) {
    const conflicts = refusals.filter(({ conflict }) => conflict);
    if (conflicts.length < refusals.length) {
      return this.#say([`${gettext("Not saved.")} ${refusals.at(-1).message}`, refusalList(refusals).at(-1)], true);
    }
    const theirs = conflicts.map(({ operation }) => [operation.slot, operation.was]);
    const own = theirs.filter(([slot]) => this.slots.includes(slot));
    if (own.length) this.settled = { text: own[0][1], status: "", theirs: own };
    const parts = [gettext("Not saved. Your text is in the box.")];
    for (const [text, together] of Map.groupBy(conflicts, ({ operation }) => operation.was)) {
      const years = together.map(({ operation: { slot } }) => (slot === "all" ? gettext("every year") : slot)).join(", ");
      const message = text ? gettext("%(user)s has since written this for %(years)s:") : gettext("%(user)s has since cleared the text for %(years)s.");
      parts.push(element("div", "", interpolate(message, { user: together[0].operation.author, years }, true)));
      if (text) parts.push(element("div", "prose other-text", text));
    }
    const keepMine = () => {
      for (const [slot, text] of theirs) this.seen.set(slot, text);
      this.save();
    };
    const keepTheirs = () => {
      if (own.length) this.#stopTimer();
      if (this.tick) this.tick.checked = false;
      saving.forget(conflicts);
    };
    this.#say([...parts, button(gettext("Keep mine"), keepMine), button(gettext("Keep theirs"), keepTheirs)], true);
  }
}

/** The notes on NE and IE are fetched later, into a dialog or a folded section. */
function adoptEditors(delivered = []) {
  for (const editor of [...document.querySelectorAll(".editor")].filter((each) => !byEditor.has(each))) {
    const { url, row, field, slots } = editor.dataset;
    const key = [url, row, JSON.parse(field).column, slots].join("|");
    const known = texts.get(key);
    const { value, defaultValue } = boxOf(editor);
    const isNew = !known?.timer && !known?.editors.some(({ isConnected }) => isConnected);
    const text = isNew ? new Text(editor) : known;
    texts.set(key, text);
    byEditor.set(editor, text);
    text.add(editor);
    if (isNew) {
      for (const batch of delivered) text.answered(batch);
      text.restore();
    }
    if (value !== defaultValue) {
      // It was typed while this script was still loading.
      boxOf(editor).value = value;
      text.typed(editor, PAUSE_MS);
    }
    text.paint();
  }
}

function saveAll() {
  for (const text of texts.values()) if (text.timer) text.save();
}

document.addEventListener("input", ({ target }) => {
  const editor = target.closest(".editor");
  byEditor.get(editor)?.typed(editor, target.type === "checkbox" ? 0 : PAUSE_MS);
});

document.addEventListener("focusin", ({ target }) => target.closest(".editor")?.classList.add("visited"));

document.addEventListener("focusout", ({ target, relatedTarget }) => {
  const editor = target.closest(".editor");
  if (byEditor.get(editor)?.timer && !editor.contains(relatedTarget)) byEditor.get(editor).save();
});

document.addEventListener("visibilitychange", saveAll);
window.addEventListener("pagehide", saveAll);
window.addEventListener("beforeunload", (event) => {
  saveAll();
  if (saving.atRisk) event.preventDefault();
});

saving.addEventListener("answer", ({ detail }) => texts.forEach((text) => text.answered(detail.batch, detail.answer)));
saving.addEventListener("change", () => texts.forEach((text) => text.paint()));
new MutationObserver(() => adoptEditors()).observe(document.body, { childList: true, subtree: true });
// What has been delivered by now may have reached the server after it made this page.
adoptEditors(saving.delivered);
