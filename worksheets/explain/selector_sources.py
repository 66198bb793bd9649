"""Where the selectors that picked a default may have been typed, if not on the row itself."""

from collections.abc import Iterator, Mapping

from worksheets.engine.described_land import describing_lines, split_time
from worksheets.engine.inputs import Inputs
from worksheets.results import Result
from worksheets.worksheet import key_subsets

#: A result, one of its rows, and the selector's key there.
Place = tuple[Result, int, str]


def places_of(result: Result, row: int, selector: str, upstream: Mapping[str, Result]) -> Iterator[Place]:
    """The row, its wider rows, its land types and its stratum, in the order in which they win."""
    yield from ((result, at, selector) for at in _lineage(result, row))
    name, time = split_time(selector)
    for source, lines in describing_lines(result, upstream)[time]:
        if lines[row] >= 0:
            yield from ((source, at, name) for at in _lineage(source, int(lines[row])))


def _lineage(result: Result, row: int) -> list[int]:
    rows = Inputs(result.worksheet, result.years, result.keys, result.uids, result.present)
    names = result.worksheet.narrowing_keys(result.settings.automatic_rows)
    used = [name for name in names if result.keys[name][row]]
    return [row, *(at for keys in key_subsets(used)[1:] if (at := int(rows.wider_rows(keys)[row])) >= 0)]
