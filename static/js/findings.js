// Marks the cells that the checks query, and explains the mark of the current cell under the grid.
// The findings are fetched once typing has paused, so neither the page nor a save waits for the checks.
const PAUSE = 1200;
const CLASSES = ["found", "found-error", "found-warning", "found-note", "found-answered"];

const root = document.getElementById("grid");
const line = document.getElementById("grid-findings");
const [here, summary] = line.children;
let marks = [];
let version = null;
let timer;
/** For each marked cell, its findings, the gravest first. */
let byCell = new Map();

function element(name, text, properties = {}) {
  return Object.assign(document.createElement(name), { textContent: text }, properties);
}

function paint() {
  for (const cell of byCell.keys()) {
    cell.classList.remove(...CLASSES);
    cell.removeAttribute("title");
  }
  byCell = new Map();
  const rows = new Map();
  for (const cell of root.querySelectorAll("td[data-row]")) {
    if (!rows.has(cell.dataset.row)) rows.set(cell.dataset.row, []);
    rows.get(cell.dataset.row).push(cell);
  }
  for (const mark of marks) {
    const cells = rows.get(mark.row) ?? [];
    const column = mark.column || cells[0]?.dataset.column;
    for (const cell of cells.filter(({ dataset }) => dataset.column === column && dataset.slot in mark.messages)) {
      const { slot } = cell.dataset;
      const found = { ...mark, message: mark.messages[slot], answer: mark.answers[slot], outdated: slot in mark.outdated };
      byCell.set(cell, [...(byCell.get(cell) ?? []), found]);
    }
  }
  for (const [cell, found] of byCell) {
    const open = found.find((each) => !each.answer || each.severity === "error");
    cell.classList.add("found", `found-${open?.severity ?? "answered"}`);
    cell.title = found.map((each) => `${each.label}: ${each.message}`).join("\n");
  }
  explain();
}

function explain() {
  const found = byCell.get(root.querySelector("td:focus-within") ?? root.querySelector("td.active")) ?? [];
  const parts = found.flatMap((each) => [
    element("span", each.label, { className: `badge ${each.severity === "note" ? "info" : each.severity}` }),
    ` ${each.message} `,
    each.outdated ? `${gettext("Its answer was given for other figures.")} ` : "",
    element("a", each.answer ? gettext("See the answer") : gettext("Open the finding"), {
      href: `${line.dataset.checksUrl}?finding=${each.id}`,
    }),
    " ",
  ]);
  if (!found.length && byCell.size) {
    parts.push(element("span", gettext("A check queries the cells with a mark in the lower left corner."), { className: "muted" }));
  }
  here.replaceChildren(...parts);
}

function summarise(errors) {
  const said = ngettext("%s error remains in this submission", "%s errors remain in this submission", errors);
  const link = element("a", interpolate(said, [errors]), { className: "badge error", href: `${line.dataset.checksUrl}?severity=error` });
  summary.replaceChildren(...(errors ? [link] : []));
}

async function load() {
  const asked = root.dataset.version;
  let answer;
  try {
    const response = await fetch(line.dataset.marksUrl, { redirect: "manual" });
    if (!response.ok) return;
    answer = await response.json();
  } catch {
    return; // The grid itself says when the server cannot be reached.
  }
  if (!answer.current) {
    if (!answer.failed) later();
    return;
  }
  [marks, version] = [answer.marks, asked];
  summarise(answer.errors);
  paint();
}

function later() {
  clearTimeout(timer);
  timer = setTimeout(load, PAUSE);
}

new MutationObserver(() => {
  paint();
  if (root.dataset.version !== version) later();
}).observe(root, { childList: true, attributeFilter: ["data-version"] });
root.addEventListener("focusin", explain);
load();
