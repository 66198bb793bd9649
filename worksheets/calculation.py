"""Calculates an inventory: its worksheets in order, and their facts, totals and gaps."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from worksheets.catalogue import WORKSHEETS, in_order
from worksheets.dataset import Block, Dataset
from worksheets.engine.evaluation import evaluate
from worksheets.facts import Facts
from worksheets.faults import Fault
from worksheets.gaps import Gap, merged
from worksheets.i18n import gettext as _
from worksheets.lines import parse_lines, rows_of
from worksheets.results import Result
from worksheets.settings import Settings
from worksheets.territories import with_listed_territories
from worksheets.totals import Totals
from worksheets.years import ALL, slot_years


@dataclass(eq=False)
class Calculation:
    settings: Settings
    #: By worksheet id; only worksheets with rows.
    results: Mapping[str, Result]

    @cached_property
    def facts(self) -> Facts:
        ordered = [self.results[name].facts for name in WORKSHEETS if name in self.results]
        return Facts.concat(self.settings.years, ordered)

    @cached_property
    def totals(self) -> Totals:
        # From the grouped facts, as a server sums them: another order would differ in the last digit.
        return Totals.of(self.facts.grouped(), self.settings.gwp)

    @cached_property
    def gaps(self) -> list[Gap]:
        return merged(gap for result in self.results.values() for gap in result.gaps)


def calculate(dataset: Dataset) -> Calculation:
    return Calculation(dataset.settings, recalculate(WORKSHEETS, dataset.blocks, dataset.settings, {}))


def recalculate(
    names: Iterable[str], blocks: Mapping[str, Block], settings: Settings, known: Mapping[str, Result]
) -> dict[str, Result]:
    """The results of these worksheets, given their rows and the results of all that is upstream of them."""
    ordered = in_order(names)
    results = {name: result for name, result in known.items() if name not in ordered}
    early: dict[str, Result] = {}
    for name in ordered:
        for source in WORKSHEETS[name].read_early if blocks.get(name) else ():
            # Evaluated with no links but to other early ones; its own turn replaces this.
            if source not in results and (
                result := evaluate(WORKSHEETS[source], blocks.get(source), settings, early)
            ):
                results[source] = early[source] = result
        if (result := evaluate(WORKSHEETS[name], blocks.get(name), settings, results)) is not None:
            results[name] = result
    return {name: results[name] for name in ordered if name in results}


def dataset_of(lines: Mapping[str, Sequence[Mapping[str, object]]], **settings: object) -> Dataset:
    """A dataset from lines by worksheet id, and the keys of `submission.toml`. Raises InputError."""
    given = Settings.parse(settings)
    blocks = {
        name: Block.from_rows(WORKSHEETS[name], rows_of(parse_lines(WORKSHEETS[name], raws, given.years)))
        for name, raws in lines.items()
        if raws
    }
    years = given.years or dated_years(blocks.values())
    return Dataset(Settings.parse({**settings, "years": years}), with_listed_territories(blocks))


def dated_years(blocks: Iterable[Block]) -> tuple[int, ...]:
    """The years that any line has. Wood-product history counts only where no other line is dated."""
    own: set[int] = set()
    history: set[int] = set()
    for block in blocks:
        years = history if block.worksheet.history and not block.worksheet.periods else own
        years.update(year for slot in block.slots if slot != ALL for year in slot_years(slot))
    return tuple(sorted(own or history))


def gap_faults(dataset: Dataset, calculation: Calculation) -> Iterator[Fault]:
    """Each gap at its place in the files."""
    for gap in calculation.gaps:
        block = dataset.blocks.get(gap.worksheet)
        placed = block is not None and 0 <= gap.row < len(block) and not block.worksheet.calculator
        line = block.line_of(gap.row, gap.years[0]) if block and placed else None
        yield Fault(gap.message, block.file if block and block.file else gap.worksheet, line, gap.column)


def ignored_figures(dataset: Dataset, calculation: Calculation) -> Iterator[Fault]:
    """A warning for each calculated column that a file also has, where its figures differ from ours."""
    for name, block in dataset.blocks.items():
        result = calculation.results.get(name)
        for key in block.numbers:
            if result is None or block.worksheet.numeric(key).enterable:
                continue
            theirs = block.number(key, block.slots_of(result.years))
            ours = result.values[key][: len(block)]
            differs = theirs.is_number & ~(ours.is_number & np.isclose(theirs.amounts, ours.amounts, 1e-6, 0))
            if differs.any():
                row, at = np.argwhere(differs)[0].tolist()
                said = _(
                    "%(column)s is calculated, so the file's figures are ignored. They differ from ours in "
                    "%(count)d cells; here the file has %(theirs)s and we have %(ours)s."
                ) % {
                    "column": key,
                    "count": differs.sum(),
                    "theirs": theirs.at(row, at),
                    "ours": str(ours.at(row, at)) or _("nothing"),
                }
                yield Fault(said, block.file, block.line_of(row, result.years[at]), key)
