// The settings on the land pages go through the queue of edits, each like a cell, and only if they were changed.
import { saving, thisPlace } from "../grid/saving.js";

const NO_ROW = "0".repeat(32);
/** By setting, what this page has sent since it was loaded. */
const sent = new Map();

/** What the page was rendered with. A button that sets a rule has it in data-was. */
function renderedValue(field) {
  const chosen = field.options && ([...field.options].find((option) => option.defaultSelected) ?? field.options[0]);
  return chosen?.value ?? field.dataset.was ?? field.defaultValue;
}

function operationsOf(form, submitter) {
  const fields = [...form.querySelectorAll("select, input:not([type=hidden])"), ...(submitter?.name ? [submitter] : [])];
  return fields
    .filter((field) => field.value !== (sent.get(field.name) ?? renderedValue(field)))
    .map((field) => {
      const label = field.labels[0]?.textContent ?? field.ariaLabel ?? field.textContent;
      return { op: "set", row: NO_ROW, column: field.name, slot: "", text: field.value, was: renderedValue(field), label };
    });
}

async function save(form, submitter) {
  const operations = operationsOf(form, submitter);
  if (!operations.length) return;
  for (const { column, text } of operations) sent.set(column, text);
  const answered = saving.add({ url: form.getAttribute("action"), place: thisPlace(), operations });
  const settled = await saving.settled();
  const { saved = [] } = settled ? await answered : {};
  if (saved.length) return location.reload();
  document.getElementById("waiting-edits").scrollIntoView({ block: "nearest" });
  if (settled) for (const { column } of operations) sent.delete(column);
}

// A setting that has waited, or was kept in a conflict, is stored without a reload.
saving.addEventListener("answer", ({ detail: { batch, answer } }) => {
  for (const field of document.querySelectorAll(`[data-land-rules][action="${CSS.escape(batch.url)}"] :is(select, input)`)) {
    const saved = answer?.saved?.find(({ column }) => column === field.name);
    if (saved) sent.set(field.name, (field.value = saved.text));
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
