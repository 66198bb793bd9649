"""Write the manual's pages of worksheets from their declarations: `python -m scripts.worksheets_page`."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from string import Template
from typing import Final

from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Activity, Choice, Derived, Factor, Information, Numeric, Text
from worksheets.explain.formulas import formula_text
from worksheets.expressions import Expr
from worksheets.selectors import COMMON_SELECTORS
from worksheets.values import plain_text
from worksheets.worksheet import Worksheet

PAGE: Final = Path(__file__).resolve().parents[1] / "docs" / "worksheets.md"
_PROSE: Final = Path(__file__).with_suffix(".md")
#: The name and title of each sector's page, and how the ids of its worksheets start.
_PARTS: Final = {
    "livestock": ("Livestock", ("3A",)),
    "land": ("Land", ("land-", "strata", "3B")),
    "fires-soils-rice": ("Fires, soils and rice", ("3C",)),
    "wood-products-and-direct": ("Wood products, and figures estimated elsewhere", ("3D", "direct")),
    "module-1996": ("Revised 1996 Guidelines, module 5", ("5-",)),
    "texts": ("Texts", ("",)),
}


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in dict.fromkeys(names))


def _line(*cells: object) -> str:
    return "| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |"


def _sources(column: Numeric) -> Iterator[str]:
    """Where its figure comes from when none is entered, in the order in which they are tried."""
    if column.link:
        feeds = list(dict.fromkeys(feed.worksheet for feed in column.link.feeds))
        named = _codes(feeds) if len(feeds) < 5 else f"{len(feeds)} worksheets"
        yield f"{'from' if column.link.implicit else 'if `linked`, from'} {named}"
    if isinstance(column, Factor | Derived) and column.default:
        yield "default"
    if isinstance(column, Derived):
        yield f"`= {formula_text(column.formula)}`" + (", or entered" if column.or_entered else "")
    elif isinstance(column, Factor) and isinstance(column.otherwise, Expr):
        yield f"`{formula_text(column.otherwise)}`"
    elif isinstance(column, Factor) and isinstance(column.otherwise, int | float):
        yield plain_text(column.otherwise)
    elif isinstance(column, Information):
        yield "optional"


def _column_line(column: Numeric) -> str:
    key = f"**`{column.key}`**" if isinstance(column, Activity) else f"`{column.key}`"
    return _line(key, column.label, column.unit, "; ".join(_sources(column)), column.reference)


def _families(worksheets: Iterable[Worksheet]) -> list[list[Worksheet]]:
    """Worksheets whose columns read the same are one family."""
    found: dict[object, list[Worksheet]] = {}
    for worksheet in worksheets:
        found.setdefault(tuple(map(_column_line, worksheet.columns)) or worksheet.id, []).append(worksheet)
    return list(found.values())


def _facts(worksheet: Worksheet) -> str:
    selectors = [one.key for one in worksheet.selectors if one not in COMMON_SELECTORS]
    lists = {
        "Keys": worksheet.key_names,
        "Selectors": selectors,
        "Texts": [text.key for text in worksheet.texts],
    }
    return " ".join(f"{title}: {_codes(names)}." for title, names in lists.items() if names)


def _columns(worksheet: Worksheet, earlier: Sequence[Worksheet]) -> Iterator[str]:
    """All of them, or only how they differ from those of an earlier worksheet that has most of them."""
    lines = list(map(_column_line, worksheet.columns))
    like = max(earlier, key=lambda other: len({*lines} & {*map(_column_line, other.columns)}), default=None)
    own = [line for line in lines if not like or line not in map(_column_line, like.columns)]
    if like and len(own) < len(lines) / 2:
        lacking = _codes(column.key for column in like.columns if column.key not in worksheet.fields)
        without = f", without {lacking}" if lacking else ""
        yield from ("", f"The columns of `{like.id}`{without}" + (", but for these:" if own else "."))
        lines = own
    if lines:
        yield from (
            "",
            _line("Column", "Is", "Unit", "Unless entered", "Reference"),
            "|---" * 5 + "|",
            *lines,
        )


def _family(family: Sequence[Worksheet], earlier: Sequence[Worksheet]) -> Iterator[str]:
    yield f"## {', '.join(worksheet.id for worksheet in family)}"
    yield ""
    for worksheet in family:
        name = f"- `{worksheet.id}` " if len(family) > 1 else ""
        yield f"{name}{worksheet.title}. {_facts(worksheet)}".strip()
    yield from _columns(family[0], earlier)
    yield ""


def _part_of(worksheet: Worksheet) -> str:
    return next(name for name, (_title, starts) in _PARTS.items() if worksheet.id.startswith(starts))


def _sector(name: str) -> Iterator[str]:
    yield "<!-- Written by `python -m scripts.worksheets_page`, from the declarations. -->"
    yield from (f"# Worksheets: {_PARTS[name][0]}", "")
    yield from (
        "[Worksheets](../worksheets.md) says how to read this page, and lists the values of keys.",
        "",
    )
    families = _families(one for one in WORKSHEETS.values() if _part_of(one) == name)
    for at, family in enumerate(families):
        yield from _family(family, [earlier[0] for earlier in families[:at]])


def _options() -> Iterator[str]:
    """One line for each key or selector that is a list. Long lists of codes are left to the form."""
    options: dict[str, dict[str, None]] = {}
    for worksheet in WORKSHEETS.values():
        columns: list[Text] = [*worksheet.keys, *worksheet.selectors, *worksheet.texts]
        for column in columns:
            if isinstance(column, Choice):
                options.setdefault(column.key, {}).update(dict.fromkeys(column.options))
    keys: dict[str, list[str]] = {}
    for key, found in sorted(options.items()):
        listed = " ".join(f"`{one}`" for one in found) if len(found) < 60 else "see the form's list"
        keys.setdefault(listed, []).append(key)
    return (_line(_codes(names), listed) for listed, names in keys.items())


def page() -> str:
    prose = Template(_PROSE.read_text(encoding="utf-8"))
    sectors = (f"- [{title}](worksheets/{name}.md)" for name, (title, _starts) in _PARTS.items())
    return prose.substitute(sectors="\n".join(sectors), options="\n".join(_options()))


def sector_pages() -> dict[Path, str]:
    return {PAGE.with_suffix("") / f"{name}.md": "\n".join(_sector(name)) for name in _PARTS}


if __name__ == "__main__":
    for path, text in {PAGE: page(), **sector_pages()}.items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8", newline="\n")
