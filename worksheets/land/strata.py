"""The selectors on the lines of a matrix, which describe their stratum."""

from collections import defaultdict

import numpy as np

from worksheets.gaps import Gap
from worksheets.results import Result
from worksheets.selectors import COMMON_SELECTORS


def matrix_selectors(matrix: Result) -> dict[str, dict[str, list[str]]]:
    """By stratum and selector, what its lines say. More than one option is a disagreement."""
    found: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for selector in (selector.key for selector in COMMON_SELECTORS if selector.key in matrix.texts):
        texts = matrix.texts[selector]
        rows, years = np.nonzero(texts.codes)
        said = zip(matrix.keys["stratum"][rows], texts.codes[rows, years].tolist(), strict=True)
        for stratum, code in dict.fromkeys(said):
            found[stratum].setdefault(selector, []).append(texts.names[code])
    return found


def disagreements(matrix: Result, strata: Result | None) -> list[Gap]:
    """Where a stratum's lines in the matrix differ from each other, or from its line in the register."""
    lines = {name: row for row, name in enumerate(strata.keys["stratum"])} if strata else {}
    gaps = []
    for stratum, selectors in matrix_selectors(matrix).items():
        for selector, options in selectors.items():
            if strata and stratum in lines and selector in strata.texts:
                in_register = (strata.text(selector, lines[stratum], year) for year in strata.years)
                options = list(dict.fromkeys([*options, *filter(None, in_register)]))
            if len(options) > 1:
                names = tuple(f"{selector} {option}" for option in options[:2])
                years, keys = matrix.settings.years, {"stratum": stratum}
                gaps.append(
                    Gap(matrix.worksheet.id, -1, "", keys, selector, years, "selectors-disagree", names)
                )
    return gaps
