"""Reads CSV and its relatives, in any usual encoding and with any usual separator."""

import contextlib
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from worksheets.faults import Fault, InputError, quoted
from worksheets.files import limits
from worksheets.files.encodings import decode
from worksheets.files.grids import Grid
from worksheets.i18n import gettext as _

_SEPARATORS = "\t;|,"
_SAMPLE = 65_536


def read_delimited(data: bytes, file: str, encoding: str = "") -> Grid:
    text, warnings = decoded(data, file, encoding)
    declared = re.match(r"""["']?sep=([^\w\s"]|\t)["']?[,;\t ]*(?:\r\n|\r|\n|$)""", text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else _separator(text[:_SAMPLE])
    if max(text.count("\n"), text.count("\r")) > limits.LINES or text.count(separator) > limits.CELLS:
        raise limits.too_large(file)
    rows, line_numbers = _rows(text, separator, file, 2 if declared else 1)
    limits.check_shape(len(rows), max(map(len, rows), default=0), file)
    return Grid(file, rows, line_numbers, separator=separator, warnings=warnings)


def decoded(data: bytes, file: str, encoding: str = "") -> tuple[str, list[Fault]]:
    """The text, and a warning if its letters depend on a guessed code page."""
    found = decode(data, file, encoding)
    if "\0" in found.text:
        said = _("This is neither text nor a workbook: it holds a NUL byte. Save the data as CSV or xlsx.")
        raise InputError(Fault(said, file, found.text.count("\n", 0, found.text.index("\0")) + 1))
    if encoding or found.encoding.startswith("utf") or (sample := found.sample()) is None:
        return found.text, []
    said = _(
        "The file is not UTF-8, and was read as %(encoding)s. If %(sample)s looks wrong, name its encoding "
        "(--encoding), or save it again as CSV UTF-8."
    )
    line, text = sample
    return found.text, [Fault(said % {"encoding": found.encoding, "sample": quoted(text)}, file, line)]


def _lines(text: str) -> Iterator[str]:
    """Unlike StringIO, this does not hold four bytes for each character."""
    return io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8", newline="")


def _reader(lines: Iterable[str], separator: str, *, strict: bool = True) -> Any:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(sample: str) -> str:
    """The one that splits the largest share of the lines into equally many cells."""

    def evenness(separator: str) -> tuple[float, int, bool]:
        widths: list[int] = []
        with contextlib.suppress(csv.Error):
            lines = _lines(sample) if separator in sample else ()
            rows = islice(filter(None, _reader(lines, separator, strict=False)), 200)
            widths.extend(len(row) for row in rows if not row[0].startswith("#"))
        count, width = max(((n, width) for width, n in Counter(widths).items() if width > 1), default=(0, 0))
        return count / max(len(widths), 1), width, (separator == ",") != bool(count)

    return max(_SEPARATORS, key=evenness)


def _rows(text: str, separator: str, file: str, first: int) -> tuple[list[list[str]], Sequence[int]]:
    with contextlib.suppress(csv.Error):
        reader = _reader(_lines(text), separator)
        rows = list(reader)
        if reader.line_num == len(rows):
            return rows, range(first, first + len(rows))
    lines = _lines(text)
    rows, starts, line = [], [], first
    for start in lines:
        if start.startswith("#") and start.count('"') % 2:  # a quote in a comment opens nothing
            line += 1
            continue
        reader = _reader(chain([start], lines), separator)
        try:
            rows.append(next(reader))
        except csv.Error as error:
            if "field limit" in str(error):
                raise limits.too_long(file, line) from None
            said = _(
                "A quotation mark on this line is not closed, or text follows it. "
                "Close it, and double any quotation mark inside a cell."
            )
            raise InputError(Fault(said, file, line)) from None
        starts.append(line)
        line += reader.line_num
    return rows, starts
