"""The one row of a worksheet that sums others."""

from collections.abc import Iterator

import numpy as np

from worksheets.implied import ImpliedRow, Known


def totals_row(known: Known) -> Iterator[ImpliedRow]:
    """It exists in every year with data upstream."""
    sources = [known.upstream[name] for name in known.worksheet.upstream if name in known.upstream]
    if sources:
        yield ImpliedRow({}, "totals", np.logical_or.reduce([source.present.any(0) for source in sources]))
