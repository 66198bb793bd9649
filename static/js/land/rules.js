// The settings on the land pages go through the queue of edits, each like a cell, and only if they were changed.
import { saving, thisPlace } from "../grid/saving.js";

const NO_ROW = "0".repeat(32);
/** By setting: what this page has sent and has no answer to, and what answers have shown to be stored. */
const sent = new Map();
const stored = new Map();

/** A button that sets a rule has the stored one in data-was. */
function storedValue(field) {
  const chosen = field.options && ([...field.options].find((option) => option.defaultSelected) ?? field.options[0]);
  return stored.get(field.name) ?? chosen?.value ?? field.dataset.was ?? field.defaultValue;
}

function operationsOf(form, submitter) {
  const fields = [...form.querySelectorAll("select, input:not([type=hidden])"), ...(submitter?.name ? [submitter] : [])];
  return fields
    .filter((field) => field.value !== (sent.get(field.name) ?? storedValue(field)))
    .map((field) => {
      const label = field.labels[0]?.textContent ?? field.ariaLabel ?? field.textContent;
      return { op: "set", row: NO_ROW, column: field.name, slot: "", text: field.value, was: storedValue(field), label };
    });
}

async function save(form, submitter) {
  const operations = operationsOf(form, submitter);
  if (!operations.length) return;
  for (const { column, text } of operations) sent.set(column, text);
  const answered = saving.add({ url: form.getAttribute("action"), place: thisPlace(), operations });
  const { saved = [] } = (await saving.settled()) ? await answered : {};
  if (saved.length) return location.reload();
  document.getElementById("waiting-edits").scrollIntoView({ block: "nearest" });
}

// After an answer, also to an edit that has waited, the fields show what is stored.
saving.addEventListener("answer", ({ detail: { batch, answer = {} } }) => {
  const forms = `[data-land-rules][action="${CSS.escape(batch.url)}"]`;
  if (!document.querySelector(forms)) return;
  for (const { column } of batch.operations) sent.delete(column);
  for (const { column, text, theirs = text } of [...(answer.saved ?? []), ...(answer.refused ?? [])]) {
    if (theirs === undefined) continue;
    stored.set(column, theirs);
    const field = document.querySelector(`${forms} :is(select, input)[name="${CSS.escape(column)}"]`);
    if (field) field.value = theirs;
  }
});
document.addEventListener(
  "submit",
  (event) => {
    if (!event.target.matches("[data-land-rules]")) return;
    event.preventDefault();
    save(event.target, event.submitter);
  },
  { capture: true },
);
