"""Lays flows out as a Sankey diagram, in the coordinates of an SVG picture."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Final

from review.ledger.flows import STAGES, Flow

WIDTH: Final = 1260
BAR: Final = 10
#: The height of the fullest column's bars, and the least that a bar with its two lines of text takes.
_BARS_HEIGHT, _LABEL_HEIGHT = 250, 36
_LAST_LABEL, _GAP = 280, 12


@dataclass(frozen=True)
class Bar:
    stage: str
    amount: float
    x: float
    y: float
    height: float

    @property
    def middle(self) -> float:
        return self.y + self.height / 2


@dataclass(frozen=True)
class Ribbon:
    flow: Flow
    #: Its outline, as an SVG path.
    path: str


@dataclass(frozen=True)
class Diagram:
    bars: list[Bar]
    ribbons: list[Ribbon]
    height: float


def laid_out(flows: Sequence[Flow], also: Collection[str] = ()) -> Diagram:
    """`also` names stages to draw though nothing flows to them."""
    inflow: dict[str, float] = defaultdict(float)
    outflow: dict[str, float] = defaultdict(float)
    for flow in flows:
        outflow[flow.source] += flow.amount
        inflow[flow.target] += flow.amount
    columns: dict[int, dict[str, float]] = defaultdict(dict)
    for name, stage in STAGES.items():
        if (amount := max(inflow[name], outflow[name])) or name in also:
            columns[stage.column][name] = amount
    scale = _BARS_HEIGHT / max(sum(column.values()) for column in columns.values())
    step = (WIDTH - _LAST_LABEL) / max(len(columns) - 1, 1)
    bars, bottom = {}, 0.0
    for position, column in enumerate(sorted(columns)):
        top = 0.0
        for name, amount in columns[column].items():
            height = max(amount * scale, 2)
            room = max(height, _LABEL_HEIGHT)
            bars[name] = Bar(name, amount, position * step, top + (room - height) / 2, height)
            top += room + _GAP
        bottom = max(bottom, top - _GAP)
    return Diagram(list(bars.values()), _ribbons(flows, bars, scale), bottom)


def _ribbons(flows: Sequence[Flow], bars: dict[str, Bar], scale: float) -> list[Ribbon]:
    leaving, arriving = ({name: bar.y for name, bar in bars.items()} for _side in range(2))
    ribbons = []
    for flow in flows:
        source, target, thickness = bars[flow.source], bars[flow.target], flow.amount * scale
        start, end, drawn = leaving[flow.source], arriving[flow.target], max(thickness, 1)
        leaving[flow.source] += thickness
        arriving[flow.target] += thickness
        left, right = source.x + BAR, target.x
        top, bottom = _curve(left, start, right, end), _curve(right, end + drawn, left, start + drawn)
        ribbons.append(Ribbon(flow, f"M{top} L{bottom} Z"))
    return ribbons


def _curve(from_x: float, from_y: float, to_x: float, to_y: float) -> str:
    bend = (from_x + to_x) / 2
    return f"{from_x:.1f},{from_y:.1f} C{bend:.1f},{from_y:.1f} {bend:.1f},{to_y:.1f} {to_x:.1f},{to_y:.1f}"
