// Texts on the table pages that save by themselves. The browser keeps each until the server has it.
import { csrfHeader } from "./csrf.js";
import { button, element, link } from "./grid/elements.js";
import { Memory } from "./grid/memory.js";

const PAUSE = 1200;
const RETRY_AFTER = 5000;
/** One user's texts in one submission. */
const memory = new Memory(`texts/${document.querySelector("meta[name=texts-owner]").content}`);
/** The versions that this page made, which are no conflict with its own later edits. */
const seen = [];
/** For each editor with a text that the server lacks, the timer that will send it, if any. */
const unsaved = new Map();
let saving = Promise.resolve();

const editors = () => [...document.querySelectorAll(".editor")];
const boxOf = (editor) => editor.querySelector("textarea");
const tickOf = (editor) => editor.querySelector("[type=checkbox]");
const statusOf = (editor) => editor.querySelector("[role=status]");

function keyOf({ dataset }) {
  const { worksheet, keys, column } = JSON.parse(dataset.field);
  return JSON.stringify([worksheet, keys, column, dataset.slots]);
}

const keptText = (key) => new Map(memory.all()).get(key);

function keep(editor) {
  const { version, name } = editor.dataset;
  const kept = { text: boxOf(editor).value, more: tickOf(editor)?.checked, version, seen, name, page: location.href };
  memory.set(keyOf(editor), kept);
}

function say(editor, text, refused = false) {
  statusOf(editor).textContent = text;
  boxOf(editor).setAttribute("aria-invalid", String(refused));
}

/** Several lines of a table can show one text. */
function show(editor, text) {
  for (const twin of editors().filter((other) => keyOf(other) === keyOf(editor))) {
    if (boxOf(twin).value !== text) boxOf(twin).value = text;
    const group = twin.closest(".editors");
    const texts = [...group.querySelectorAll("textarea")].map((box) => box.value);
    group.querySelector(".printed").textContent = texts.findLast((each) => each.trim()) ?? "";
  }
}

function settle(editor, message) {
  clearTimeout(unsaved.get(editor));
  unsaved.delete(editor);
  if (keptText(keyOf(editor))?.text === boxOf(editor).value) memory.remove(keyOf(editor));
  say(editor, message);
}

/** Only a click overwrites the other text: typing on must not. */
function showConflict(editor, conflicts) {
  const slots = editor.dataset.slots.split(" ");
  const own = conflicts.find((clash) => slots.includes(clash.slot));
  const acknowledge = (clashes) => {
    for (const twin of editors().filter((other) => keyOf(other) === keyOf(editor))) {
      twin.dataset.version = Math.max(...clashes.map((clash) => clash.version));
    }
  };
  say(editor, gettext("Not saved. Your text is in the box."), true);
  for (const [text, clashes] of Map.groupBy(conflicts, (clash) => clash.theirs)) {
    const years = clashes.map(({ slot }) => (slot === "all" ? gettext("every year") : slot)).join(", ");
    const message = text ? gettext("%(user)s has since written this for %(years)s:") : gettext("%(user)s has since cleared the text for %(years)s.");
    statusOf(editor).append(element("div", "", interpolate(message, { user: clashes[0].user, years }, true)));
    if (text) statusOf(editor).append(element("div", "prose other-text", text));
  }
  statusOf(editor).append(
    button(gettext("Keep mine"), () => {
      acknowledge(conflicts);
      save(editor);
    }),
    button(gettext("Keep theirs"), () => {
      if (tickOf(editor)) tickOf(editor).checked = false;
      if (!own) return save(editor);
      acknowledge([own]);
      settle(editor, "");
      return show(editor, own.theirs ?? "");
    }),
  );
}

async function send(editor) {
  if (!unsaved.has(editor)) return;
  const text = boxOf(editor).value;
  const more = tickOf(editor)?.checked ? tickOf(editor).value : "";
  const slots = `${editor.dataset.slots} ${more}`.trim().split(" ");
  const response = await fetch(editor.dataset.url, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...csrfHeader() },
    body: JSON.stringify({ ...JSON.parse(editor.dataset.field), text, slots, base_version: Number(editor.dataset.version), seen }),
  });
  const answer = await response.json();
  if (response.ok) {
    if (answer.version) seen.push(answer.version);
    // The server has this very text, perhaps from a try whose answer was lost.
    else if (more || !tickOf(editor)) editor.dataset.version = answer.current_version;
    // Typing or ticking meanwhile has set a timer, or queued another save.
    const unchanged = boxOf(editor).value === text && Boolean(more) === Boolean(tickOf(editor)?.checked);
    if (unchanged) settle(editor, gettext("Saved"));
    else keep(editor);
  } else if (answer.conflicts.length && answer.conflicts.every((clash) => clash.column)) {
    showConflict(editor, answer.conflicts);
  } else {
    say(editor, `${gettext("Not saved.")} ${answer.faults[0]?.message ?? answer.detail}`, true);
  }
}

function saveLater(editor, delay) {
  clearTimeout(unsaved.get(editor));
  unsaved.set(editor, setTimeout(save, delay, editor));
}

function save(editor) {
  clearTimeout(unsaved.get(editor));
  unsaved.set(editor, null);
  if (!statusOf(editor).textContent) say(editor, gettext("Saving…"));
  saving = saving
    .then(() => send(editor))
    .catch(() => {
      say(editor, gettext("Not saved yet. Check the connection and that you are signed in. Your text is kept, and will be sent again."), true);
      saveLater(editor, RETRY_AFTER);
    });
}

/** Puts back what an earlier visit could not save. It is sent against the version that it was typed on. */
function restore() {
  for (const editor of editors().filter(({ dataset }) => !dataset.restored)) {
    editor.dataset.restored = "yes";
    const kept = keptText(keyOf(editor));
    const inHand = [...unsaved.keys()].some((other) => other.isConnected && keyOf(other) === keyOf(editor));
    if (!kept || inHand) continue;
    seen.push(...kept.seen);
    editor.dataset.version = kept.version;
    if (tickOf(editor)) tickOf(editor).checked = Boolean(kept.more);
    editor.classList.add("visited");
    show(editor, kept.text);
    save(editor);
  }
}

/** Kept texts whose box is on another page, or is gone since the submission was frozen. */
function listOthers() {
  const here = editors().map(keyOf);
  for (const [key, { text, name, page }] of memory.all()) {
    if (here.includes(key)) continue;
    const notice = element("div", "notice warning unsaved-text no-print", `${gettext("A text that you typed is not saved:")} `);
    const discard = button(gettext("Discard it"), () => {
      memory.remove(key);
      notice.remove();
    });
    notice.append(link(name, page), element("div", "prose", text), discard);
    notice.dataset.key = key;
    document.getElementById("content").prepend(notice);
  }
}

document.addEventListener("input", ({ target }) => {
  const editor = target.closest(".editor");
  if (!editor) return;
  show(editor, boxOf(editor).value);
  keep(editor);
  if (!editor.querySelector("[role=status] button")) say(editor, "");
  saveLater(editor, target.type === "checkbox" ? 0 : PAUSE);
});

document.addEventListener("focusin", ({ target }) => target.closest(".editor")?.classList.add("visited"));

document.addEventListener("focusout", ({ target, relatedTarget }) => {
  const editor = target.closest(".editor");
  if (unsaved.get(editor) && !editor.contains(relatedTarget)) save(editor);
});

window.addEventListener("online", () => [...unsaved.keys()].filter((editor) => unsaved.get(editor)).forEach(save));

window.addEventListener("beforeunload", (event) => {
  if (unsaved.size) event.preventDefault();
});

// The notes on NE and IE are fetched later, into a dialog or a folded section.
new MutationObserver(() => {
  if (!document.querySelector(".editor:not([data-restored])")) return;
  restore();
  const here = editors().map(keyOf);
  for (const notice of document.querySelectorAll(".unsaved-text")) {
    if (here.includes(notice.dataset.key)) notice.remove();
  }
}).observe(document.body, { childList: true, subtree: true });
restore();
listOthers();
