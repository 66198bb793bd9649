// On every page: says which edits are waiting or were not stored. A grid speaks for its own.
import { element, link } from "./elements.js";
import { refusalList, signatureOf } from "./refusals.js";
import { saving } from "./saving.js";

const banner = document.getElementById("waiting-edits");
const gridUrl = document.getElementById("grid")?.dataset.saveUrl;
const elsewhere = ({ url }) => url !== gridUrl;
/** A batch on its way, from this tab or another, is not yet worth a notice. */
const leftWaiting = new Set(saving.queue.map(({ id }) => id));
let signature = "";

function byPage(items) {
  const pathOf = ({ url }) => url.split("?")[0];
  const pages = new Map(items.map((item) => [pathOf(item), []]));
  for (const item of items) pages.get(pathOf(item)).push(item);
  return [...pages.values()];
}

function pageLink(items) {
  const { title, address } = items.at(-1).place;
  return link(title, address);
}

function waitingNotice(batches) {
  const count = batches.reduce((sum, { operations }) => sum + operations.length, 0);
  const text = ngettext("%s edit is waiting in this browser to be saved:", "%s edits are waiting in this browser to be saved:", count);
  const reasons = { offline: gettext("The server cannot be reached."), "signed-out": gettext("You are signed out.") };
  return element("p", "notice warning", interpolate(text, [count]), " ", pageLink(batches), ". ", reasons[saving.trouble] ?? "");
}

function refusedNotice(refusals) {
  const text = ngettext("%s edit was not saved, and needs your decision:", "%s edits were not saved, and need your decision:", refusals.length);
  const summary = element("summary", "", interpolate(text, [refusals.length]), " ", refusals.at(-1).place.title);
  const list = element("div", "grid-refusals", ...refusalList(refusals));
  const { address } = refusals.at(-1).place;
  const onThisPage = address.split("?")[0] === location.pathname;
  if (!onThisPage) list.lastChild.append(Object.assign(link(gettext("Open that page"), address), { className: "button small" }));
  return Object.assign(element("details", "notice error", summary, list), { open: onThisPage || Boolean(banner.querySelector("[open]")) });
}

function show() {
  if (saving.trouble) for (const { id } of saving.queue) leftWaiting.add(id);
  const waiting = saving.queue.filter((batch) => elsewhere(batch) && leftWaiting.has(batch.id));
  const refusals = saving.refusals.filter(elsewhere);
  const arrived = !gridUrl && leftWaiting.size > 0 && !saving.queue.length && !refusals.length;
  const atRisk = saving.refused.atRisk || (saving.atRisk && Boolean(saving.trouble));
  const next = [waiting.map(({ id }) => id), waiting.length && saving.trouble, signatureOf(refusals), arrived, atRisk].join("/");
  if (next === signature) return;
  signature = next;
  const notices = [...byPage(waiting).map(waitingNotice), ...byPage(refusals).map(refusedNotice)];
  if (arrived) notices.push(element("p", "notice", gettext("No edit is waiting any more. Reload this page for the newest figures.")));
  if (atRisk) {
    notices.push(element("p", "notice error", gettext("This browser has no room to keep your unsaved edits. Keep this page open until they are saved.")));
  }
  banner.replaceChildren(...notices);
  banner.hidden = !notices.length;
}

saving.addEventListener("change", show);
show();
