// Every chart is drawn through `drawChart`. The page loads plotly.min.js first, with `defer`.

// Paul Tol's "muted" scheme (personal.sron.nl/~pault), which people with colour blindness can tell apart.
export const PALETTE = [
  "#332288", "#88ccee", "#882255", "#cc6677", "#aa4499", "#117733", "#ddcc77", "#999933", "#44aa99", "#bbbbbb",
];

// Plotly reads markup in these attributes, at any depth.
const LABELS = new Set(["name", "text", "hovertext", "label", "labels", "ticktext", "x", "y"]);
const ENTITIES = { "&": "&amp;", "<": "&lt;", ">": "&gt;", "\n": "<br>" };

function escaped(value, isLabel = false) {
  if (typeof value === "string") return isLabel ? value.replace(/[&<>\n]/g, (sign) => ENTITIES[sign]) : value;
  if (Array.isArray(value)) return value.map((item) => escaped(item, isLabel));
  if (value === null || typeof value !== "object") return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, escaped(item, LABELS.has(key))]));
}

function house(element, layout) {
  const style = getComputedStyle(element);
  const colour = (name) => style.getPropertyValue(name).trim();
  const axis = { automargin: true, fixedrange: true, gridcolor: colour("--surface-alt") };
  const marks = new Intl.NumberFormat(document.documentElement.lang).formatToParts(12345.6);
  const mark = (type) => marks.find((part) => part.type === type)?.value ?? "";
  return {
    colorway: PALETTE,
    font: { family: style.fontFamily, size: 12, color: colour("--ink") },
    margin: { t: 28, r: 8, b: 28, l: 8 },
    separators: mark("decimal") + mark("group"),
    hoverlabel: { bgcolor: colour("--surface"), bordercolor: colour("--line-strong"), font: { color: colour("--ink") }, namelength: -1 },
    ...layout,
    xaxis: { ...axis, showgrid: false, ...layout.xaxis },
    yaxis: { ...axis, zerolinecolor: colour("--line-strong"), exponentformat: "none", separatethousands: true, ...layout.yaxis, title: { standoff: 12, ...layout.yaxis?.title } },
  };
}

export function savePicture(element, filename) {
  return window.Plotly.downloadImage(element, { format: "png", filename, scale: 2, width: element.clientWidth, height: element.clientHeight });
}

/**
 * Draw Plotly traces in `element`, which needs a height. Labels are shown as plain text. Templates
 * (`hovertemplate`) are not escaped: refer to a label in them, as in %{fullData.name}, and never paste it in.
 */
export function drawChart(element, traces, layout = {}, filename = "chart") {
  const { Plotly } = window;
  const save = {
    name: "save",
    title: gettext("Save as a picture"),
    icon: Plotly.Icons.camera,
    click: () => savePicture(element, filename),
  };
  return Plotly.react(element, escaped(traces), escaped(house(element, layout)), {
    responsive: true,
    displaylogo: false,
    displayModeBar: true,
    showSendToCloud: false,
    showTips: false,
    modeBarButtons: [[save]],
  });
}
