/* The cells that a pasted block lands on where the page does not show them: in the rows below it, and in the rows
 * that the block names. They are elements like any cell, outside the document. The root's data-paste describes them.
 */
import { element } from "./elements.js";
import { randomHex } from "./saving.js";

const NOTATION = /^(?:linked|(?:(?:[NI][./]? ?[AEO]\.?|C|FX)[\s,;/]*)+)$/i;
const EXPONENT = /^[^\p{L}]*\de[-+]?\d+$/iu;
const isName = (text) => /\p{L}/u.test(text) && !text.startsWith("#") && !NOTATION.test(text) && !EXPONENT.test(text);
const folded = (text) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
const isCalled = (text, ...names) => names.some((name) => folded(name) === folded(text));

/** Why a block cannot be pasted without guessing. */
export class UnclearBlock extends Error {}

function unseenCell({ column, slot, zone, calculated, editable, spread }, row, label) {
  const field = Object.assign(document.createElement("input"), { readOnly: !editable });
  field.setAttribute("aria-label", `${column}, ${label}, ${slot}`);
  const cell = element("td", "", field);
  Object.assign(cell.dataset, { ...row, column, slot, zone, unseen: "" }, calculated && { calculated: "" }, spread && { spread: "" });
  return cell;
}

/** Every place of a line; in the time series, of a line of this cell's column. */
function placesOf({ columns, slots }, cell) {
  if (slots.length === 1) return columns.map((column) => ({ ...column, slot: slots[0].slot, headings: [column.column, column.label] }));
  const column = columns.find((each) => (cell ? each.column === cell.dataset.column : each.editable)) ?? columns[0];
  return slots.map(({ slot, label }) => ({ ...column, slot, headings: [slot, label] }));
}

/** The places from this cell to the right. An empty sheet has no cell, and starts at its first input and year. */
function placesFrom(layout, cell) {
  const places = placesOf(layout, cell);
  const isFirst = ({ column, slot, editable }) => (cell ? column === cell.dataset.column && slot === cell.dataset.slot : editable && slot !== "all");
  const start = Math.max(0, places.findIndex(isFirst));
  return places.slice(start).filter(({ zone }) => zone === places[start].zone);
}

/** Up to `count` lines that go on below the page. */
export function linesBelow(layout, cell, count) {
  const places = placesFrom(layout, cell);
  const rows = layout.below.slice(0, Math.max(0, count));
  return rows.map((row) => places.map((place) => unseenCell(place, { row }, gettext("a row of a later page"))));
}

/** How many columns at the left hold names. */
function namedWidth(lines, most) {
  const columnAt = (x) => lines.map((line) => line[x]?.trim() ?? "").filter(Boolean);
  const unclear = () => new UnclearBlock(gettext("It is unclear where the names of the rows end and their figures begin."));
  let width = 1;
  for (let x = 1; x < most; x++) {
    const texts = columnAt(x);
    if (!texts.length) continue;
    if (!texts.some(isName)) break;
    if (!texts.every(isName)) throw unclear();
    width = x + 1;
  }
  // An empty column could be a subcategory as well as a year.
  if (width < most && !columnAt(width).length) throw unclear();
  return width;
}

function placesByHeading(layout, cell, headings) {
  const places = placesOf(layout, cell);
  const found = headings.map((heading) => places.find((place) => isCalled(heading, ...place.headings)));
  const at = found.findIndex((place, x) => !place || found.indexOf(place) !== x);
  if (at < 0) return found;
  throw new UnclearBlock(interpolate(gettext('The heading "%s" is repeated, or is no column of this view.'), [headings[at]]));
}

/** The key that each column of names gives. An optional list is passed over if the column has none of its choices. */
function keysOf(layout, lines) {
  const remaining = [...layout.keys];
  return lines[0].map((_text, x) => {
    const texts = lines.map((line) => line[x]).filter(Boolean);
    const fits = ({ choices }) => !choices || !texts.length || texts.some((text) => isCalled(text, ...choices));
    const at = remaining.findIndex(fits);
    if (!remaining.length) throw new UnclearBlock(interpolate(gettext('"%s" is more than the name of a row can hold.'), [texts[0]]));
    return remaining.splice(0, Math.max(0, at) + 1).at(-1);
  });
}

/** For a block that names its rows at its left: { area, block, headed }, without the names. Throws UnclearBlock. */
export function namedRows(layout, cell, block) {
  if (!layout?.keys.length || block[0].length < 2 || (cell && cell.dataset.zone !== "figure")) return null;
  const keyCalled = (heading) => layout.keys.find(({ name, label }) => isCalled(heading, name, label));
  const headed = block.length > 1 && Boolean(keyCalled(block[0][0]));
  const lines = (headed ? block.slice(1) : block).filter((line) => line.some((text) => text.trim()));
  if (!lines.length || !(headed || lines.every(([first]) => isName(first.trim())))) return null;
  const width = headed ? [...block[0], ""].findIndex((heading) => !keyCalled(heading)) : namedWidth(lines, layout.keys.length);
  const places = headed ? placesByHeading(layout, cell, block[0].slice(width)) : placesFrom(layout, cell);
  const names = lines.map((line) => line.slice(0, width).map((text) => text.trim()));
  const labels = names.map((parts) => parts.filter(Boolean).join(" · "));
  const seen = new Set();
  const twice = names.findIndex((parts) => seen.size === seen.add(parts.join("\t").toLowerCase()).size);
  if (twice >= 0) throw new UnclearBlock(interpolate(gettext('Two lines name the row "%s".'), [labels[twice]]));
  const columnKeys = headed ? block[0].slice(0, width).map(keyCalled) : width > 1 && keysOf(layout, names);
  const area = names.map((parts, y) => {
    const keys = Object.fromEntries(layout.keys.map(({ name, initial }) => [name, initial]));
    // One column may hold a row's whole name, as the page shows it.
    const given = columnKeys ? parts : parts[0].split(" · ");
    (columnKeys || keysOf(layout, [given])).forEach(({ name }, x) => given[x] && (keys[name] = given[x]));
    const row = { row: randomHex(16), keys: JSON.stringify(keys), name: headed ? "" : labels[y] };
    return places.map((place) => unseenCell(place, row, labels[y]));
  });
  return { area, block: lines.map((line) => line.slice(width)), headed };
}

/** Headings that a block could have here. */
export function exampleHeadings(layout, cell) {
  const inputs = placesFrom(layout, cell).filter(({ editable }) => editable);
  return [...layout.keys.slice(0, 2).map(({ label }) => label), ...inputs.slice(0, 2).map(({ headings }) => headings[0])].join(", ");
}
