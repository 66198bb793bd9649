// Copying a range, and pasting a block from a spreadsheet or from another grid.
import { isCalculated, isEditable, labelOf } from "./cells.js";
import { exampleHeadings, linesBelow, namedRows, UnclearBlock } from "./paste-area.js";
import { lendSelection, shortcutOf } from "./shortcuts.js";

/** Beside the plain text, a copy from a grid says which of its cells were calculated. */
const OWN_TYPE = "application/x-landledger-cells";
const FIELD = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/y;

/** Lines of texts, from tab-separated text as Excel quotes it. */
function parseBlock(text) {
  const source = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const lines = [[]];
  FIELD.lastIndex = 0;
  for (;;) {
    const [, quoted, plain, end] = FIELD.exec(source);
    lines.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) return lines;
    if (end === "\n") lines.push([]);
  }
}

/** One field for a spreadsheet, which must not run it as a formula. */
function fieldText(text) {
  const guarded = /^[=+\-@]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
  return /[\t\n"]/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** For each column of the block, the position of its column in `area`. */
function targetColumns(area, width, computed, isOpen) {
  const all = area[0].map((cell, x) => x);
  const open = all.filter(isOpen);
  const inPlace = width > open.length || computed?.some((line) => line.some((was, x) => was && !open.includes(x)));
  return inPlace ? all : open;
}

/** Where each text of a block goes, and what is left out. `computed` is known for a copy from a grid. */
function planPaste({ area, block, headed }, computed) {
  const reached = area.slice(0, block.length);
  // A calculated column is open to a paste that starts in it, or where people already override it.
  const isOpen = (x) =>
    reached.some((line) => !isCalculated(line[x]) || (isEditable(line[x]) && ((x === 0 && !headed) || line[x].dataset.entered)));
  const width = Math.max(...block.map((line) => line.length));
  const columns = targetColumns(area, headed ? Infinity : width, computed, isOpen);
  const plan = { entries: [], passed: new Set(), closed: [], outside: [] };
  block.forEach((line, y) =>
    line.forEach((text, at) => {
      const x = columns[at];
      const cell = area[y]?.[x];
      if (!cell) {
        if (text.trim()) plan.outside.push({ text, line: y + 1, column: at + 1 });
      } else if (isCalculated(cell) && (!isOpen(x) || (x > 0 && computed?.[y][at]))) {
        plan.passed.add(cell.dataset.column);
      } else if (isEditable(cell)) {
        plan.entries.push([cell, text]);
      } else if (text.trim()) {
        plan.closed.push(cell);
      }
    }),
  );
  const last = columns[Math.min(width, columns.length) - 1];
  area[0].slice(0, last).forEach((cell, x) => columns.includes(x) || plan.passed.add(cell.dataset.column));
  return plan;
}

function listed(items, most = 8) {
  return items.slice(0, most).join("; ") + (items.length > most ? "; …" : "");
}

function report(plan) {
  const count = (text, items) => interpolate(text, { count: items.length, list: listed(items) }, true);
  const outside = plan.outside.map((cell) => interpolate(gettext('"%(text)s" (line %(line)s, column %(column)s)'), cell, true));
  const closed = plan.closed.map(labelOf);
  return [
    plan.passed.size && interpolate(gettext("Calculated columns were left as they are: %s."), [[...plan.passed].join(", ")]),
    closed.length && count(ngettext("%(count)s cell takes no entry: %(list)s.", "%(count)s cells take no entry: %(list)s.", closed.length), closed),
    outside.length && count(ngettext("%(count)s value did not fit: %(list)s.", "%(count)s values did not fit: %(list)s.", outside.length), outside),
  ].filter(Boolean).join(" ");
}

const pasted = (count) => ngettext("Pasted %s cell.", "Pasted %s cells.", count);

/** The lines that a block lands on, and what of it goes there. Throws UnclearBlock. */
function landing(grid, first, block) {
  const layout = grid.pasteLayout;
  const named = namedRows(layout, first, block);
  if (named || !first) return named;
  const area = grid.cells.from(first);
  return { area: layout ? [...area, ...linesBelow(layout, first, block.length - area.length)] : area, block };
}

function paste(grid, data) {
  const own = data.getData(OWN_TYPE) ? JSON.parse(data.getData(OWN_TYPE)) : null;
  if (!own && !data.types.includes("text/plain")) return;
  const block = own?.texts ?? parseBlock(data.getData("text/plain"));
  const optionsFor = (texts) => (own ? { decimal: "." } : { evidence: texts.flat() });
  const range = grid.selection.range.flat();
  const [first] = range;
  if (block.flat().length === 1 && range.length > 1) {
    const entries = range.filter((cell) => grid.takes(cell, first)).map((cell) => [cell, block[0][0]]);
    return grid.enterAndCount(entries, optionsFor(block), pasted);
  }
  let target;
  try {
    target = landing(grid, first, block);
    if (!target) throw new UnclearBlock(gettext("There are no rows yet, so each line must begin with the name of its row."));
  } catch (error) {
    if (!(error instanceof UnclearBlock)) throw error;
    const advice = interpolate(gettext("Nothing was pasted. A first line of headings may say what each column is, such as: %s."), [exampleHeadings(grid.pasteLayout, first)]);
    return grid.notices.say(`${error.message} ${advice}`, "error");
  }
  const plan = planPaste(target, own?.computed);
  if (block.flat().length === 1 && plan.entries.length) return grid.enter(plan.entries, optionsFor(block));
  grid.enterAndCount(plan.entries, optionsFor(target.block), pasted, report(plan), plan.outside.length + plan.closed.length > 0);
  const last = plan.entries.findLast(([cell]) => cell.isConnected)?.[0];
  if (last) {
    grid.selection.focus(first);
    grid.selection.extend(last);
  }
}

function copy(grid, data) {
  const range = grid.selection.range;
  const texts = range.map((line) => line.map((cell) => grid.figureOf(cell)));
  const computed = range.map((line) => line.map((cell) => isCalculated(cell) && !cell.dataset.entered));
  data.setData("text/plain", texts.map((line) => line.map(fieldText).join("\t")).join("\n"));
  data.setData(OWN_TYPE, JSON.stringify({ texts, computed }));
}

export function watchClipboard(grid) {
  // A block goes into cells even if one is open: as one text, its numbers would run together.
  document.addEventListener("paste", ({ clipboardData }) => {
    const inFigure = grid.keys.editing && grid.keys.editing.cell.dataset.zone !== "note";
    if (inFigure && /[\t\n]/.test(clipboardData.getData("text/plain").trim())) grid.keys.cancel();
  });
  const on = (type, handle) =>
    document.addEventListener(type, (event) => {
      if (!grid.selection.hasFocus || grid.keys.editing) return;
      event.preventDefault();
      handle(event.clipboardData);
    });
  on("copy", (data) => copy(grid, data));
  on("cut", (data) => {
    copy(grid, data);
    grid.clear();
  });
  on("paste", (data) => grid.readOnly || paste(grid, data));
  document.addEventListener("paste", (event) => {
    const onEmptySheet = !grid.selection.active && grid.pasteLayout && !event.target.closest?.("input, textarea, dialog");
    if (onEmptySheet && !grid.readOnly) paste(grid, event.clipboardData);
  });
  grid.root.addEventListener("keydown", (event) => {
    if (["c", "x", "v"].includes(shortcutOf(event)) && grid.selection.hasFocus && !grid.keys.editing) lendSelection(grid.selection.active);
  });
}
