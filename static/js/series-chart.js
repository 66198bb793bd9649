// Stacked bars for each year, and a line for their net total.
import { drawChart, PALETTE } from "./charts.js";

const TITLE_SIZE = 14;
const TITLE_LINE = 18;

/** Plotly wraps no title. The lines leave room for the button that saves the picture. */
function titleLayout(element, title) {
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = `${TITLE_SIZE}px ${getComputedStyle(element).fontFamily}`;
  const lines = [];
  for (const word of title.split(" ")) {
    const fits = lines.length && ruler.measureText(`${lines.at(-1)} ${word}`).width < element.clientWidth - 48;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return {
    title: { text: lines.join("\n"), x: 0, y: 1, yanchor: "top", pad: { l: 8, t: lines.length > 1 ? 22 : 12 }, font: { size: TITLE_SIZE } },
    margin: { t: 26 + TITLE_LINE * lines.length, r: 8, b: 28, l: 8 },
  };
}

/**
 * `year` gets a larger point. A `title` is drawn in the chart, so that a saved picture has it. `intervals` has
 * the net total's `low` and `high` for each year that has them.
 */
export function drawSeries(element, { years, series, net, unit, year, filename, title, intervals }) {
  const points = ({ label, amounts, incomplete }) => ({
    name: label,
    x: years,
    y: amounts,
    customdata: incomplete.map((partial) => (partial ? ` (${gettext("incomplete")})` : "")),
    hovertemplate: "%{y:,.2f}%{customdata}",
  });
  const bars = series.map((one) => ({
    ...points(one),
    type: "bar",
    marker: { color: PALETTE[one.colour] ?? "#555555", pattern: { shape: one.incomplete.map((partial) => (partial ? "/" : "")) } },
  }));
  const line = {
    ...points(net),
    type: "scatter",
    mode: "lines+markers",
    line: { color: "#1b2622", width: 2 },
    marker: { size: years.map((each) => (each === year ? 10 : 5)), symbol: net.incomplete.map((partial) => (partial ? "circle-open" : "circle")) },
  };
  const known = intervals?.filter(({ low }) => low !== null) ?? [];
  const whiskers = {
    name: gettext("95% interval"),
    x: known.map((each) => each.year),
    y: known.map(({ low }) => low),
    customdata: known.map(({ high }) => high),
    hovertemplate: "%{y:,.2f} – %{customdata:,.2f}",
    mode: "markers",
    showlegend: false,
    marker: { size: 1, color: "#1b2622" },
    error_y: { symmetric: false, array: known.map(({ low, high }) => high - low), arrayminus: known.map(() => 0), color: "#1b2622", thickness: 1.2 },
  };
  const halo = { x: years, y: net.amounts, mode: "lines", line: { color: "#ffffff", width: 5 }, hoverinfo: "skip", showlegend: false };
  const span = years.at(-1) - years[0];
  const layout = {
    barmode: "relative",
    hovermode: "x unified",
    showlegend: true,
    legend: { orientation: "h", y: -0.1, yanchor: "top", traceorder: "normal" },
    xaxis: { tickformat: "d", dtick: span > 14 ? 5 : 1, range: [years[0] - 0.7, years.at(-1) + 0.7] },
    yaxis: { title: { text: unit } },
    ...(title && titleLayout(element, title)),
  };
  drawChart(element, [...bars, halo, line, ...(known.length ? [whiskers] : [])], layout, filename);
}
