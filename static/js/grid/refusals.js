// The list of edits that were not stored, with what their author can do about each.
import { button, element } from "./elements.js";
import { isUndo, saving } from "./saving.js";

const MOST_LISTED = 200;

/** What was typed, unless the label or the reason gives it. */
function typedText({ operation: { op, text, keys = {}, details = {} }, message, conflict }) {
  const typed = op === "set" ? text : Object.values({ ...(op === "change" && keys), ...details }).filter(Boolean).join("; ");
  const repeated = conflict || message.includes(`"${typed}"`) || message.startsWith(`${typed} `);
  return typed && !repeated ? interpolate(gettext("Yours: %s"), [typed]) : "";
}

function item(refusal, { goTo, reopen, done }) {
  const { operation, message, conflict } = refusal;
  const act = (text, action) => [" ", button(text, () => (action(), done?.()))];
  const label = operation.label ?? "";
  const name = goTo && operation.op === "set" ? button(label, () => goTo(operation), "cell-link") : element("strong", "", label);
  const line = element("li", "", name, " ", message, " ", typedText(refusal));
  if (conflict) {
    line.append(...act(gettext("Keep mine"), () => saving.retry([refusal])));
    line.append(...act(gettext("Keep theirs"), () => saving.forget([refusal])));
  } else if (reopen && (operation.opened || (operation.op === "add" && !operation.copy))) {
    line.append(" ", button(gettext("Correct…"), () => reopen(refusal)));
  }
  return line;
}

/** `page` may have `goTo(address)`, `reopen(refusal)` and `done()`, which follows each choice. */
export function refusalList(refusals, page = {}) {
  const actions = element("div", "actions");
  const offer = (text, action) => actions.append(button(text, () => (action(), page.done?.())));
  const twoWays = refusals.filter(({ ambiguous }) => ambiguous);
  if (twoWays.length) {
    offer(gettext("The decimal mark is a point"), () => saving.retry(twoWays, { decimal: "." }));
    offer(gettext("The decimal mark is a comma"), () => saving.retry(twoWays, { decimal: "," }));
  }
  const untried = refusals.filter(({ whole, operation }) => whole && operation.op !== "delete" && !isUndo(operation));
  if (untried.length) offer(gettext("Try again"), () => saving.retry(untried));
  offer(ngettext("Discard it", "Discard all", refusals.length), () => saving.forget(refusals));
  const list = element("ul", "", ...refusals.slice(0, MOST_LISTED).map((refusal) => item(refusal, page)));
  const more = refusals.length - MOST_LISTED;
  if (more > 0) list.append(element("li", "", interpolate(ngettext("And %s more.", "And %s more.", more), [more])));
  return [list, actions];
}

/** Equal for two lists that look the same. A list is redrawn only when it must be, so that it keeps the focus. */
export const signatureOf = (refusals) => refusals.map(({ key, batch }) => key + batch).join();
