"""Evaluates one worksheet: links, defaults and formulas, for all rows and years at once."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from worksheets.annotations import CONFIDENTIAL
from worksheets.columns import Activity, Derived, Factor, Information, Numeric
from worksheets.confidential import marks_of, repeating_rows
from worksheets.dataset import Block
from worksheets.engine import gap_causes
from worksheets.engine.described_land import on_confidential_land, register_selectors, territory_trait
from worksheets.engine.emissions import facts_of
from worksheets.engine.inheritance import inherited
from worksheets.engine.inputs import Inputs
from worksheets.engine.lookup_cases import TYPED, cases_of, told
from worksheets.engine.parts import parted, territory_rows
from worksheets.engine.shared_areas import refuse_areas_linked_twice
from worksheets.expressions import Expr
from worksheets.gaps import Gap, merged
from worksheets.implied import Known
from worksheets.links import Link, Trouble
from worksheets.lookups import Default, Lookup
from worksheets.register import IN_TERRITORY
from worksheets.results import Origin, Result
from worksheets.settings import Settings
from worksheets.texts import BLANK, Texts
from worksheets.values import EMPTY, LINKED, MISSING, NIL, Mask, Values, anywhere
from worksheets.worksheet import Worksheet

_Known = dict[tuple[Lookup, tuple[str, ...]], Default | None]


@functools.lru_cache(maxsize=16)
def _defaults_known(_settings: str) -> _Known:
    """The defaults found so far under the same settings: a worker meets the same cases after every edit."""
    return {}


def evaluate(
    worksheet: Worksheet, block: Block | None, settings: Settings, upstream: Mapping[str, Result]
) -> Result | None:
    """None if the worksheet has no rows. `upstream` holds the results of the worksheets that feed it."""
    if worksheet.calculator:
        if (
            calculated := worksheet.calculator(worksheet, block, settings, upstream)
        ) and not worksheet.periods:
            calculated.traits |= territory_trait(calculated, upstream)
        return calculated
    if not (block or worksheet.implies):
        return None
    # Only these, so that the result is the same whatever else has been calculated.
    needed, calculated_so_far = (*worksheet.prerequisites, *worksheet.read_early), upstream
    upstream = {name: upstream[name] for name in needed if name in upstream}
    entered = Inputs.of(worksheet, block, settings)
    if any(IN_TERRITORY in source.traits for source in upstream.values()):
        entered = entered.with_implied(territory_rows(entered, entered.rows(settings, upstream), upstream))
    inputs = entered
    if worksheet.implies:
        alone = functools.cache(lambda: _evaluated(entered, settings, upstream) if len(entered) else None)
        inputs = entered.with_implied(
            worksheet.implies(Known(worksheet, settings, upstream, alone, entered.numbers.__contains__))
        )
    if not len(inputs):
        return None
    result = _evaluated(inputs, settings, upstream)
    _find_gaps(result, calculated_so_far)  # a cause may lie further upstream
    refuse_areas_linked_twice(result, upstream)
    _refuse_conflict(result, upstream)
    return result


def add_gained_columns(frozen: Result) -> None:
    """Give a result of an earlier release the columns that its worksheet has gained, as if left empty."""
    worksheet = frozen.worksheet
    gained = [column for column in worksheet.columns if column.key not in frozen.values]
    if not gained or worksheet.calculator:
        return
    rows = (frozen.years, frozen.keys, frozen.uids, frozen.present)
    evaluation = _Evaluation(
        *(worksheet, frozen.settings, *rows, frozen.values, frozen.origins, frozen.texts),
        picks=frozen.picks,
        inputs=Inputs(worksheet, *rows),
        upstream={},
        _places={default: place for place, default in enumerate(frozen.defaults)},
    )
    for column in gained:
        evaluation.column(column)
    frozen.defaults, frozen.gained = list(evaluation._places), frozenset(column.key for column in gained)


def _evaluated(inputs: Inputs, settings: Settings, upstream: Mapping[str, Result]) -> Result:
    rows = inputs.rows(settings, upstream)
    inputs = inherited(inputs, rows, upstream)
    texts = dict(inputs.texts)
    for name, described in register_selectors(rows, upstream).items():
        texts[name] = texts.get(name, BLANK).otherwise(described)
    return _Evaluation(
        *(inputs.worksheet, settings, inputs.years, inputs.keys, inputs.uids, inputs.present),
        texts=texts,
        traits=rows.traits,
        owners=dict(inputs.owners),
        inputs=inputs,
        upstream=upstream,
    ).run()


@dataclass(eq=False, kw_only=True)
class _Evaluation(Result):
    """A result in the making: a column is worked out when it is first asked for."""

    inputs: Inputs
    upstream: Mapping[str, Result]
    _places: dict[Default, int] = field(default_factory=dict)
    _reads: dict[str, Texts] = field(default_factory=dict)

    def run(self) -> Result:
        for column in self.worksheet.columns:
            self.column(column)
        for name in self.inputs.numbers.keys() - self.values.keys():
            self.column(self.worksheet.numeric(name))
        self._spread_marks()
        result = Result(
            *(self.worksheet, self.settings, self.years, self.keys, self.uids, self.present),
            *(self.values, self.origins, self.texts, list(self._places), self.picks, self.troubles),
            traits=self.traits,
            owners=self.owners,
            wholes=self.wholes,
        )
        result.facts = facts_of(result)
        return result

    def _spread_marks(self) -> None:
        """A row is confidential where its land is, or a row from which it takes a figure."""
        marked = self.confidential
        taking = on_confidential_land(self, self.upstream)
        for owners in self.owners.values() if marked.any() else ():
            taking |= (marked[owners] & (owners >= 0)).any(1)
        if taking.any():
            self.texts[CONFIDENTIAL.key] = marks_of(taking | marked)

    def column(self, column: Numeric) -> Values:
        if column.key not in self.values:
            self._work_out(column)
        return self.values[column.key]

    def _work_out(self, column: Numeric) -> None:
        """Fill the column's cells in order: entered, linked, a table's default, the formula or constant."""
        open_ = self.present
        if column.only is not None:
            open_ = open_ & self.per_row(column.only).astype(bool)[:, None]
        origins = np.zeros(open_.shape, np.uint8)
        cells = EMPTY
        left = np.count_nonzero(open_)

        def fill(given: Values, mask: Mask, origin: Origin) -> None:
            nonlocal cells, open_, left
            if count := np.count_nonzero(mask):
                cells = given if count == mask.size else given.where(mask, cells)
                origins[mask] = origin.value
                open_, left = open_ ^ mask, left - count

        asks_link: Mask = np.zeros((), bool)
        if column.enterable and column.key in self.inputs.numbers:
            typed = self.inputs.number(column.key)
            asks_link = typed.flags == LINKED
            if column.key in self.inputs.supplied:
                fill(typed, open_ & self.inputs.supplied[column.key] & ~asks_link, Origin.DERIVED)
            fill(typed, open_ & (typed.is_filled ^ asks_link), Origin.ENTERED)
        if column.link and anywhere(wanted := self._wants_link(column.link, open_, asks_link)):
            fill(*self._linked(column, column.link, wanted, asks_link), Origin.LINKED)
        if left and isinstance(column, Factor | Derived) and column.default:
            fill(*self._looked_up(column, column.default, open_), Origin.DEFAULT)
        if left and isinstance(column, Factor):
            if isinstance(column.otherwise, Expr):
                fill(column.otherwise.evaluate(self), open_, Origin.DERIVED)
            elif column.otherwise is not None:
                fill(self._constant(column, column.otherwise, open_), open_, Origin.DEFAULT)
            else:
                fill(MISSING, open_, Origin.NONE)
        if left and isinstance(column, Derived):
            fill(column.formula.evaluate(self), open_, Origin.DERIVED)
        cells = cells.spread(open_.shape)
        self.values[column.key] = self._less_parts(column, cells, origins) if column.is_amount else cells
        self.origins[column.key] = origins

    def _wants_link(self, link: Link, open_: Mask, asked: Mask) -> Mask:
        if link.implicit and any(feed.worksheet in self.upstream for feed in link.feeds):
            return open_
        return open_ & asked if anywhere(asked) else asked

    def _less_parts(self, column: Numeric, cells: Values, origins: NDArray[np.uint8]) -> Values:
        """Cells that become a share of another row's count as entered in `origins`."""
        shares = self.column(column.split_by) if column.split_by else None
        if (parts := parted(self.inputs, column, cells, origins == Origin.ENTERED, shares)) is None:
            return cells
        if not np.isnan(parts.wholes).all():
            self.wholes[column.key] = parts.wholes
        if anywhere(split := parts.owners >= 0):
            self.owners[column.key] = parts.owners.astype(np.int32)
            origins[split] = Origin.ENTERED.value
        return parts.cells

    def _linked(self, column: Numeric, link: Link, wanted: Mask, asked: Mask) -> tuple[Values, Mask]:
        """The linked values, and the cells that they fill."""
        cells, troubles = link.draw(self, wanted, self.upstream)
        nothing = troubles == Trouble.NO_SOURCE.value
        filled = wanted & (asked | ~nothing)
        if (
            column.is_activity
            and anywhere(nothing)
            and any(IN_TERRITORY in r.traits for r in self.upstream.values())
        ):
            filled &= ~link.has_source(self, nothing, self.upstream)  # the territories' rows have all of it
        if link.optional and anywhere(nothing):
            troubles[nothing & self._has_other_activity(column)] = Trouble.NONE
        self.troubles[column.key] = troubles * filled
        if anywhere(troubled := troubles != 0):
            cells = MISSING.where(troubled, cells)
        if (repeating := repeating_rows(self, link, filled & cells.is_number, self.upstream)).any():
            self.texts[CONFIDENTIAL.key] = marks_of(repeating | self.confidential)
        # A factor that its source leaves empty goes on to its default.
        return cells, filled & cells.is_filled if isinstance(column, Factor | Derived) else filled

    def _has_other_activity(self, column: Numeric) -> Mask:
        found = np.zeros(self.present.shape, bool)
        for other in self.worksheet.columns:
            if other is not column and isinstance(other, Activity):
                typed = self.inputs.number(other.key)
                asks_link = self.present & (typed.flags == LINKED)
                found |= typed.is_filled & ~asks_link
                if other.link and asks_link.any():
                    found |= other.link.has_source(self, asks_link, self.upstream)
        return found

    def _looked_up(self, column: Numeric, lookup: Lookup, wanted: Mask) -> tuple[Values, Mask]:
        """The tables' defaults, and the cells that they fill."""
        cases, places = cases_of([self._told(name) for name in lookup.names], wanted)
        found = [self._default(lookup, case) for case in cases]
        picks = np.array([-1 if d is None else self._place(d) for d in found], np.int32).take(places)
        self.picks[column.key] = np.where(wanted, picks, np.int32(-1))
        return Values.of([d.value if d else None for d in found]).take(places), self.picks[column.key] >= 0

    def _default(self, lookup: Lookup, case: tuple[str, ...]) -> Default | None:
        known = self._known
        if (lookup, case) not in known:
            known[lookup, case] = lookup.find(dict(zip(lookup.names, case, strict=True)), self.settings)
        return known[lookup, case]

    @functools.cached_property
    def _known(self) -> _Known:
        return _defaults_known(self.settings.signature)

    def _constant(self, column: Factor, value: float, cells: Mask) -> Values:
        default = Default(float(value), id=f"{self.worksheet.id}/{column.key}")
        self.picks[column.key] = np.where(
            cells, np.int32(self._place(default)), self.picks.get(column.key, np.int32(-1))
        )
        return Values.numbers(value) if value else Values.flagged(NIL)

    def _place(self, default: Default) -> int:
        return self._places.setdefault(default, len(self._places))

    def _told(self, name: str) -> Texts:
        """Of a numeric column, what was typed: it may be worked out later than the factor that asks."""
        if name not in self._reads:
            column = self.worksheet.fields.get(name)
            if not isinstance(column, Numeric):
                texts = told(self, name)
            elif name in self.inputs.numbers:
                flags = self.inputs.number(name).flags
                texts = Texts((flags > 0).astype(np.int32) + (flags == LINKED), TYPED)
            else:
                texts = BLANK
            self._reads[name] = texts.narrowed()
        return self._reads[name]


def _refuse_conflict(result: Result, known: Mapping[str, Result]) -> None:
    worksheet, facts = result.worksheet, result.facts
    rivals = {name: known[name] for name in worksheet.rivals if name in known}
    if worksheet.conflict and facts.values.is_number.any() and (said := worksheet.conflict(result, rivals)):
        result.facts = replace(facts, values=MISSING.where(facts.values.is_number, facts.values))
        years = tuple(np.array(facts.years)[facts.values.is_number.any(0)].tolist())
        result.gaps.append(Gap(worksheet.id, -1, "", {}, "", years, "said", (said,)))


def _find_gaps(result: Result, upstream: Mapping[str, Result]) -> None:
    worksheet = result.worksheet
    reported = (
        [report.value for report in worksheet.reports] if result.facts.values.is_incomplete.any() else []
    )
    columns = [c for c in worksheet.columns if c.is_activity and not isinstance(c, Information)]
    waiting = gap_causes.waiting(result, (*columns, *reported, *worksheet.gives), result.present)
    result.needed = {column.key: cells for column, cells in waiting.items()}
    if reported:
        in_inventory = result.present & np.isin(result.years, result.settings.years)
        for report in worksheet.reports:
            rows = result.per_row(report.rows).astype(bool)[:, None] if report.rows else np.True_
            result.gaps += gap_causes.gaps_of(result, report.value, in_inventory & rows, upstream)
        result.gaps = merged(result.gaps)
