"""Turns the matrices as entered (years, periods, gaps, empty diagonals) into one full matrix a year."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from worksheets.dataset import Block
from worksheets.gaps import Gap
from worksheets.land.layout import Layout
from worksheets.results import Origin, Result
from worksheets.selectors import COMMON_SELECTORS
from worksheets.settings import Settings
from worksheets.texts import Texts, strings
from worksheets.values import EMPTY, MISSING, Floats, Mask, Values
from worksheets.worksheet import Worksheet
from worksheets.years import slot_years

#: Rounding may leave this much of a class, as a share and in hectares, too little or too much.
_RELATIVE_SLACK = 1e-9
_SLACK = 1e-6

#: A trait of the diagonal cells that have no entry in any year.
ADDED_DIAGONAL = "@added-diagonal"


def yearly_matrices(
    worksheet: Worksheet, block: Block | None, settings: Settings, _upstream: Mapping[str, Result]
) -> Result | None:
    """The block's rows and then any diagonal that it lacks, for every year from the earliest line."""
    if not block or "area" not in block.numbers:
        return None
    first = min([settings.years[0], *(slot_years(slot)[0] for slot in block.slots[1:])])
    return _Series(block, settings, tuple(range(first, settings.years[-1] + 1))).result(worksheet)


@dataclass
class _Series:
    block: Block
    settings: Settings
    years: tuple[int, ...]
    gaps: list[Gap] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.layout = Layout.of(self.block.keys)
        self.strata = self.layout.strata
        self.moves = ~self.layout.stays
        self.in_inventory = np.array(self.years) >= self.settings.years[0]
        #: Per stratum and year: from here on its areas cannot be trusted.
        self.broken = np.zeros((self.strata.max() + 1, len(self.years)), bool)

    def result(self, worksheet: Worksheet) -> Result:
        layout = self.layout
        cells, entered, given = self._spread()
        #: For each cell, the position of the last year for which it is entered.
        self.last_entries = (cells.is_filled * np.arange(len(self.years))).max(1)
        cells, unknown = self._bridged(cells)
        cells = self._continued(cells, unknown)
        leaving, entering = (
            layout.leaving(cells.amounts, self.moves),
            layout.entering(cells.amounts, self.moves),
        )
        staying = Values.numbers(self._diagonals(given, leaving, entering, unknown))

        lacking = np.setdiff1d(np.arange(len(layout.units)), layout.source[layout.stays])
        units = np.concatenate([layout.source, lacking])
        diagonal = np.concatenate([layout.stays, np.ones(len(lacking), bool)])[:, None]
        cells = Values.concat([cells, Values.empty((len(lacking), len(self.years)))])
        entered = np.concatenate([entered, np.zeros((len(lacking), len(self.years)), bool)])
        # A period's diagonal is not that of any one year, but a key on it holds for as long as no land stays.
        keyed = cells.is_filled & ~cells.is_number & (staying.amounts[units] == 0)
        cells = staying[units].where(diagonal & ~entered & ~keyed, cells)
        broken = np.logical_or.accumulate(self.broken, 1)[self.strata[units]]
        cells = MISSING.where((broken & diagonal & ~entered) | unknown, cells)

        added = {"stratum": 0, "from": 1, "to": 1, "from_subcategory": 2, "to_subcategory": 2}
        keys = {
            name: np.concatenate([self.block.keys[name], layout.part(at)[lacking]])
            for name, at in added.items()
        }
        origins = np.where(entered, Origin.ENTERED, cells.is_filled * Origin.DERIVED).astype(np.uint8)
        texts = self.block.texts_in(self.block.slots_of(self.years)) | self._selectors()
        return Result(
            worksheet,
            self.settings,
            self.years,
            {name: keys[name] for name in worksheet.key_names},
            np.concatenate([self.block.uids, strings([""] * len(lacking))]),
            cells.is_filled,
            values={"area": cells, **self._uncertainty(len(lacking))},
            origins={"area": origins},
            texts={
                name: Texts(np.pad(t.codes, ((0, len(lacking)), (0, 0))), t.names)
                for name, t in texts.items()
            },
            needed={"area": cells.is_incomplete},
            gaps=self.gaps,
            traits={ADDED_DIAGONAL: strings([""] * len(self.block) + ["yes"] * len(lacking))},
        )

    def _selectors(self) -> dict[str, Texts]:
        """Each selector in each year. That of a period holds for all its years."""
        found = {}
        for name in {selector.key for selector in COMMON_SELECTORS} & self.block.texts.keys():
            typed = self.block.texts[name]
            codes = np.repeat(typed.codes[:, :1], len(self.years), 1)
            for at, slot in enumerate(self.block.slots[1:], 1):
                dated = typed.codes[:, at : at + 1]
                codes = np.where((dated > 0) & np.isin(self.years, slot_years(slot)), dated, codes)
            found[name] = Texts(codes, typed.names).narrowed()
        return found

    def _uncertainty(self, added: int) -> dict[str, Values]:
        """`u_area` in each year, if any cell has one. That of a period holds for all its years."""
        if (typed := self.block.numbers.get("u_area")) is None:
            return {}
        cells = typed[:, :1].spread((len(self.block), len(self.years)))
        for at, slot in enumerate(self.block.slots[1:], 1):
            dated = typed[:, at : at + 1]
            cells = dated.where(dated.is_filled & np.isin(self.years, slot_years(slot)), cells)
        return {"u_area": Values.concat([cells, Values.empty((added, len(self.years)))])}

    def _spread(self) -> tuple[Values, Mask, Floats]:
        """Each year's cells; which were entered for that very year; and the initial areas given, or NaN."""
        layout, typed = self.layout, self.block.numbers["area"]
        stays = layout.stays
        cells = typed[:, :1].where(self.in_inventory, EMPTY)
        entered = cells.is_filled
        of_periods = np.full((len(layout.units), len(self.years)), np.nan)
        covered_by = np.zeros(self.broken.shape, np.intp)
        for at, slot in enumerate(self.block.slots[1:], 1):
            span, rows = slot_years(slot), np.flatnonzero(typed.flags[:, at])
            columns = slice(span[0] - self.years[0], span[-1] + 1 - self.years[0])
            cells.amounts[rows, columns] = typed.amounts[rows, at, None] / len(span)
            cells.flags[rows, columns] = typed.flags[rows, at, None]
            entered[rows, columns] = len(span) == 1
            self._cover(covered_by[:, columns], np.unique(self.strata[layout.source[rows]]), at)
            if len(span) > 1:
                units = layout.source[rows[stays[rows]]]
                initial = layout.leaving(typed.amounts[:, at, None], np.ones(len(stays), bool))
                of_periods[units, columns.start] = initial[units, 0]
        everything = layout.leaving(cells.amounts, np.ones(len(stays), bool))
        return (
            cells,
            entered,
            np.where(layout.leaving(entered.astype(np.float64), stays) > 0, everything, of_periods),
        )

    def _cover(self, covered_by: np.ndarray, strata: np.ndarray, at: int) -> None:
        """Note that a slot covers these years of these strata, which no other slot may."""
        slot = self.block.slots[at]
        for stratum in strata[covered_by[strata].any(1)].tolist():
            start = int(np.flatnonzero(covered_by[stratum])[0])
            other = self.block.slots[covered_by[stratum, start]]
            year = slot_years(slot)[start]
            self.broken[stratum, year - self.years[0]] = True
            name = self.layout.units[int(np.flatnonzero(self.strata == stratum)[0])][0]
            self.gaps.append(self._gap({"stratum": name}, (year,), "periods-overlap", other, slot))
        covered_by[strata] = at

    def _bridged(self, cells: Values) -> tuple[Values, Mask]:
        """The cells with years that have no line filled as `matrix_gaps` says, and the years left unknown."""
        self.has_lines = cells.is_filled.any(0)
        empty = ~self.has_lines & self.in_inventory
        if not empty.any() or self.settings.matrix_gaps == "no-change":
            return cells, np.zeros(len(self.years), bool)
        if self.settings.matrix_gaps == "extend-rates" and self.has_lines.any():
            latest = np.maximum.accumulate(np.where(self.has_lines, np.arange(len(self.years)), -1))
            rates = cells[:, np.where(latest < 0, self.has_lines.argmax(), latest)]
            return rates.where(empty & self.moves[:, None], cells), np.zeros(len(self.years), bool)
        self.broken[:, empty] = True
        self.gaps.append(self._gap({}, tuple(np.array(self.years)[empty].tolist()), "no-matrix"))
        return cells, empty

    def _continued(self, cells: Values, unknown: Mask) -> Values:
        """With automatic rows, the years after a stratum's last matrix count as having none."""
        if not self.settings.automatic_rows or self.settings.matrix_gaps == "no-change":
            return cells
        of_cells, positions = self.strata[self.layout.source], np.arange(len(self.years))
        last = np.zeros(len(self.broken), np.intp)
        np.maximum.at(last, of_cells, self.last_entries)
        ended = (positions > last[:, None]) & self.in_inventory & ~unknown
        if self.settings.matrix_gaps == "extend-rates":
            rates = cells[np.arange(len(of_cells)), last[of_cells]][:, None]
            return rates.where(ended[of_cells] & self.moves[:, None], cells)
        self.broken |= ended
        names = dict(zip(self.strata.tolist(), self.layout.part(0), strict=True))
        for stratum in np.flatnonzero(ended.any(1)).tolist():
            years = tuple(np.array(self.years)[ended[stratum]].tolist())
            end = str(self.years[last[stratum]])
            self.gaps.append(self._gap({"stratum": names[stratum]}, years, "stratum-ends", end))
        return MISSING.where(ended[of_cells], cells)

    def _diagonals(self, given: Floats, leaving: Floats, entering: Floats, unknown: Mask) -> Floats:
        """The area that stays in each unit and year. History without diagonals is worked out backwards."""
        known = ~np.isnan(given)
        start = int((self.has_lines & self.in_inventory).argmax()) or int(self.in_inventory.argmax())
        anchored = known[:, : start + 1].any(1)
        anchor = np.where(anchored, known.argmax(1), 0)
        net = entering - leaving
        gained = np.cumsum(net, 1) - net
        units = np.arange(len(given))
        backwards = np.where(anchored, given[units, anchor] - gained[units, anchor], 0)[:, None] + gained
        initial = np.empty(given.shape)
        final = np.zeros(len(given))
        for at in range(len(self.years)):
            initial[:, at] = np.where(
                known[:, at], given[:, at], np.where(at < anchor, backwards[:, at], final)
            )
            final = np.maximum(initial[:, at] - leaving[:, at], 0) + entering[:, at]
        short = leaving - initial > _RELATIVE_SLACK * leaving + _SLACK
        short &= self.in_inventory | (np.arange(len(self.years)) >= anchor[:, None])
        short &= ~np.logical_or.accumulate(self.broken, 1)[self.strata] & ~unknown
        self.gaps += self._shortfalls(short, known, initial, leaving)
        return np.maximum(initial - leaving, 0)

    def _shortfalls(self, short: Mask, known: Mask, initial: Floats, leaving: Floats) -> Iterator[Gap]:
        """The first year in which more leaves each unit than there is."""
        for unit in np.flatnonzero(short.any(1)).tolist():
            at = int(short[unit].argmax())
            stratum, name, part = self.layout.units[unit]
            self.broken[self.strata[unit], at] = True
            keys = {"from": name, "stratum": stratum, "from_subcategory": part}
            if initial[unit, at] == 0 and not known[unit, :at].any():
                yield self._gap(keys, (self.years[at],), "no-diagonal")
            else:
                areas = (f"{area:.12g}" for area in (leaving[unit, at], max(initial[unit, at], 0)))
                yield self._gap(keys, (self.years[at],), "too-much-leaves", *areas)

    def _gap(self, keys: Mapping[str, str], years: tuple[int, ...], reason: str, *names: str) -> Gap:
        return Gap(self.block.worksheet.id, -1, "", keys, "area", years, reason, names)
