"""One matrix as the page shows it. static/js/land/balance.js adds the diagonals that follow, and the sums."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from inventory.grid.alignment import line_up_shown
from inventory.grid.cells import Shown, entry_text, typed_text
from inventory.grid.rows import own
from inventory.grid.table import slot_name
from inventory.land.choice import MatrixChoice, Unit
from inventory.models import identity_of
from worksheets.categories import LAND_CLASSES
from worksheets.dataset import Row
from worksheets.land.layout import is_managed
from worksheets.methods.land_matrix import CLASSES, MATRIX
from worksheets.results import Result
from worksheets.values import Mask, Value, plain_text
from worksheets.years import ALL


def unit_name(unit: Unit) -> str:
    return " · ".join(filter(None, (str(CLASSES[unit[0]]), unit[1])))


def _ends(keys: dict[str, str]) -> tuple[Unit, Unit]:
    source, target = ((keys[end], keys.get(f"{end}_subcategory", "")) for end in ("from", "to"))
    return source, target


def cell_address(keys: dict[str, str], slot: str) -> dict[str, str]:
    """A cell may have no stored row yet, so its `column` carries the row's keys."""
    filled = {name: keys[name] for name in MATRIX.key_names if keys.get(name)}
    named = dict(zip(("source", "target"), map(unit_name, _ends(keys)), strict=True))
    label = ", ".join(
        filter(None, (_("%(source)s to %(target)s") % named, keys.get("stratum"), slot_name(slot)))
    )
    return {"row": identity_of(filled), "column": json.dumps(filled), "slot": slot, "label": label}


@dataclass
class MatrixTable:
    choice: MatrixChoice
    result: Result | None

    def __post_init__(self) -> None:
        self.rows: dict[tuple[Unit, Unit], Row] = {_ends(row.keys): row for row in self.choice.rows}
        self.own: Mask = (
            self.result.keys["stratum"] == self.choice.stratum if self.result else np.zeros(0, bool)
        )
        self.places = {
            _ends(self.result.keys_of(at)): at for at in np.flatnonzero(self.own).tolist() if self.result
        }
        self._line_up()

    @cached_property
    def units(self) -> list[Unit]:
        """The six classes and every unit in use. Unmanaged classes that hold only keys come on request."""
        used = {
            unit
            for ends, row in self.rows.items()
            for unit in ends
            if is_managed(unit[0]) or any(isinstance(c, float) for c in row.cells.get("area", {}).values())
        }
        plain = ((name, "") for name in (CLASSES if self.choice.unmanaged else LAND_CLASSES))
        order = list(CLASSES)
        return sorted({*plain, *used, *self.choice.parts}, key=lambda unit: (order.index(unit[0]), unit[1]))

    @property
    def heads(self) -> list[str]:
        return [unit_name(unit) for unit in self.units]

    @cached_property
    def lines(self) -> list[dict[str, Any]]:
        return [self._line(unit) for unit in self.units]

    def _line_up(self) -> None:
        #: For each column, a stand-in for its sums, which the page works out in whole hectares.
        self.sums = [Shown("derived", "0") for _unit in self.units]
        for at, total in enumerate(self.sums):
            line_up_shown([*(line["cells"][at]["shown"] for line in self.lines), total])

    def _line(self, unit: Unit) -> dict[str, Any]:
        previous = start = None
        if span := self.choice.span:
            previous = self._sum([at for ends, at in self.places.items() if ends[1] == unit], span[0] - 1)
            start = previous
            if previous is None:
                start = self._sum([at for ends, at in self.places.items() if ends[0] == unit], span[0])
                if span[0] >= self.choice.years[0] and (start.incomplete if start else not self.choice.rows):
                    start = Value()  # nothing comes before this matrix, so only its diagonal can give an area
        return {
            "name": unit_name(unit),
            "previous": _exact(previous),
            "start": _exact(start),
            "cells": [self._cell(unit, target) for target in self.units],
        }

    def _sum(self, rows: list[int] | Mask, *years: int) -> Value | None:
        """None if none of these years was calculated."""
        columns = [at for at, year in enumerate(self.result.years) if year in years] if self.result else []
        if not (self.result and columns):
            return None
        return self.result.values["area"][rows][:, columns].total()[:, None].total().at(0)

    def _cell(self, source: Unit, target: Unit) -> dict[str, Any]:
        keys = {"from": source[0], "to": target[0], "stratum": self.choice.stratum}
        keys |= {"from_subcategory": source[1], "to_subcategory": target[1]}
        shown = self._shown(source, target)
        return cell_address(keys, self.choice.slot) | {"shown": shown, "diagonal": source == target}

    def _shown(self, source: Unit, target: Unit) -> Shown:
        row, span = self.rows.get((source, target)), self.choice.span
        if row and (entry := own(row, "area", self.choice.slot)) is not None:
            return Shown("entered", typed_text(entry), plain_text(entry), plain_text(entry))
        steady = len(span) == 1 and span[0] >= self.choice.years[0] and not self.choice.period
        if row and steady and (entry := own(row, "area", ALL)) is not None:
            return Shown("inherited", typed_text(entry), plain_text(entry), inherited=plain_text(entry))
        at = self.places.get((source, target))
        value = (
            None if at is None or (source == target and not self.choice.period) else self._sum([at], *span)
        )
        if value is None or value.empty or value.incomplete:
            return Shown("empty")
        return Shown("derived", entry_text(value.plain), plain_text(value.plain))

    @property
    def elsewhere(self) -> str:
        """The area of all other strata in this matrix's last year."""
        if len(self.choice.strata) == 1:
            return "0"
        return _exact(self._sum(~self.own, *self.choice.span[-1:]))

    @property
    def removal(self) -> str:
        """The operations that clear this matrix, hidden cells too, as JSON; empty if it has no entries."""
        slot = self.choice.slot
        operations = [
            {"op": "set", **cell_address(row.keys, slot), "text": "", "was": plain_text(entry)}
            for row in self.choice.rows
            if (entry := own(row, "area", slot)) is not None
        ]
        return json.dumps(operations) if operations else ""


def _exact(area: Value | None) -> str:
    """Empty where it is not known. Keys and absent cells have no area."""
    if area is None or area.incomplete:
        return ""
    return "0" if area.number is None else repr(area.number)
