"""What a lookup is told of each cell, so that it is asked once for all cells of the same case."""

from collections.abc import Sequence
from itertools import compress
from typing import Final

import numpy as np

from worksheets.results import Origin, Result
from worksheets.texts import BLANK, Texts, distinct_cases
from worksheets.values import Indices, Mask

#: What is told of a numeric column, by its code.
TYPED: Final = ("", "entered", "linked")


def told(result: Result, name: str) -> Texts:
    """A key, a selector, or where a numeric column's figures came from."""
    if name in result.keys or name.startswith("@"):
        texts = Texts.of(result.key(name))
        return Texts(texts.codes[:, None], texts.names)
    if name in result.origins:
        origins = result.origins[name]
        return Texts((origins == Origin.ENTERED) + (origins == Origin.LINKED) * np.int32(2), TYPED)
    return result.texts.get(name, BLANK).filled(result.settings.selectors.get(name, ""))


def cases_of(reads: Sequence[Texts], wanted: Mask) -> tuple[list[tuple[str, ...]], Indices]:
    """The distinct cases of the wanted cells, and each one's position among them.

    The positions are one column wide where no text changes over the years. Unwanted cells may have any.
    """
    if any(read.codes.shape[1] > 1 for read in reads):
        cells = [Texts(np.broadcast_to(read.codes, wanted.shape)[wanted], read.names) for read in reads]
        places = np.zeros(wanted.shape, np.intp)
        firsts, places[wanted] = distinct_cases(cells, int(wanted.sum()))
        return list(zip(*(read.listed(firsts) for read in cells), strict=True)), places
    rows = len(wanted)
    columns = [read.listed() * (rows // len(read.codes)) for read in reads]
    of_rows = list(zip(*columns, strict=True)) if reads else [()] * rows
    cases = list(dict.fromkeys(compress(of_rows, np.asarray(wanted.any(1)).tolist())))
    index = {case: at for at, case in enumerate(cases)}
    return cases, np.array([index.get(case, 0) for case in of_rows], np.intp)[:, None]
