"""Random inventories for the live workbook, and LibreOffice to calculate it."""

import csv
import random
import subprocess

from worksheets.calculation import calculate
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import LARGEST, Choice, Derived, Factor
from worksheets.dataset import Block, Dataset, Row
from worksheets.settings import Settings

YEARS = (2018, 2019, 2020)
_KEYS = ("NO", "NE", "IE", "NA", "C", "FX", "NA,NO", "IE,NE")
#: Every sheet in UTF-8, text in quotes and numbers unrounded. It takes far less time than saving as xlsx.
_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,true,true,false,false,false,-1"


def recalculated(libreoffice, files, folder):
    """The lines of each sheet of each workbook, from one run. No file's name may have a hyphen."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [libreoffice, profile, "--headless", "--convert-to", _AS_CSV, "--outdir", folder, *files]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [
        {sheet.stem.partition("-")[2]: _lines(sheet) for sheet in folder.glob(f"{file.stem}-*.csv")}
        for file in files
    ]


def _lines(sheet):
    with sheet.open(encoding="utf-8", newline="") as text:
        lines = csv.reader(text, quoting=csv.QUOTE_NONNUMERIC)
        return [[None if cell == "" else cell for cell in line] for line in lines]


def untidy_inventory(seed, rows=3, editions=("2006", "2013", "2019"), **settings):
    """Calculated, with numbers, zeros, keys, links, overrides and holes thrown into every worksheet."""
    chance = random.Random(seed)
    described = settings.get("automatic_rows", False)
    drawn = {"land-matrix": _matrix(described)}
    for name, worksheet in WORKSHEETS.items():
        if worksheet.inputs and worksheet.edition in editions and not worksheet.calculator:
            count = (
                1 if worksheet.automatic else rows * (6 if name.startswith(("3A", "3C4", "3D", "dir")) else 1)
            )
            drawn[name] = _rows(chance, worksheet, count)
            drawn[name] += _parts(chance, worksheet, drawn[name]) if described else []
    selectors = {"region": "western-europe", "climate": "warm-temperate-dry", "temperature": "14"}
    blocks = {name: Block.from_rows(WORKSHEETS[name], rows) for name, rows in drawn.items()}
    return calculate(
        Dataset(Settings(YEARS, "ITA", "Untidy", YEARS[0], selectors=selectors, **settings), blocks)
    )


def _rows(chance, worksheet, count):
    found = {}
    for _attempt in range(count * 300):
        keys = {
            key.key: chance.choice(list(key.options))
            if isinstance(key, Choice) and (key.required or chance.random() < 0.2)
            else key.if_empty
            for key in worksheet.keys
        }
        if "subcategory" in keys and worksheet.id not in ("3D1-hwp", "3A-ch4") and chance.random() < 0.3:
            keys["subcategory"] = f"Part {len(found)}"
        if len(found) < count and not any(worksheet.key_faults(keys)):
            years = range(2012, 2021) if worksheet.history else YEARS
            slots = [str(year) for year in years if chance.random() < 0.97]
            odd = 0.25 if worksheet.history else chance.choice((0.2, 1))
            cells = {column.key: _cells(chance, column, slots, odd) for column in worksheet.inputs}
            found.setdefault(tuple(keys.values()), Row(keys, slots, {k: c for k, c in cells.items() if c}))
        if len(found) == count:
            break
    return list(found.values())


def _parts(chance, worksheet, rows):
    """Territories of some rows, groups of some herds, and the land types that the matrix names."""
    parts = []
    for row in rows:
        if worksheet.id == "land-types":
            narrower = [{"land": "FL", "subcategory": "pine"}, {"land": "CL", "subcategory": "vines"}]
            narrower = narrower if row is rows[0] else []
        else:
            narrower = [{"territory": name} for name in ("North", "South") if "territory" in row.keys]
            narrower = narrower[: chance.choice((0, 1, 2))]
        for keys in narrower:
            inputs = (column for column in worksheet.inputs if column.is_amount or chance.random() < 0.5)
            cells = {column.key: _cells(chance, column, row.slots, 0.2) for column in inputs}
            for column in (column for column in worksheet.inputs if column.is_amount):
                cells[column.key] = {
                    y: c / 5 if isinstance(c, float) else c for y, c in cells[column.key].items()
                }
            parts.append(Row(row.keys | keys, row.slots, {k: c for k, c in cells.items() if c}))
        if worksheet.id == "3A-ch4":
            parts.append(Row(row.keys | {"subcategory": "young"}, ["all"], {"share": {"all": 0.3}}))
    return parts


def _cells(chance, column, slots, odd):
    """`odd` scales the chance of anything but a plain number."""
    if isinstance(column, Derived) and chance.random() < 0.9:
        return {}
    if column.link and chance.random() < 0.6:
        return dict.fromkeys(slots, "linked")
    has_fallback = isinstance(column, Factor) and (column.default or column.otherwise is not None)
    if chance.random() < (0.5 if has_fallback else 0.1 * odd):
        return {}
    low = column.bounds.low if column.bounds.low > -LARGEST else -50
    high = column.bounds.high if column.bounds.high < LARGEST else 1e4 if column.is_activity else 20
    cells = {}
    for slot in slots:
        luck = chance.random() / odd
        if luck < 0.08:
            cells[slot] = chance.choice(_KEYS)
        elif luck < 0.16 and column.bounds.hold(0):
            cells[slot] = 0.0
        elif luck > 0.22:
            cells[slot] = low + (high - low) * chance.uniform(0.05, 0.45)
    return cells


def _matrix(with_types):
    classes = ("FL", "CL", "GL", "WL", "SL", "OL")
    blank = dict.fromkeys(WORKSHEETS["land-matrix"].key_names, "")
    slots = [str(year) for year in YEARS]
    lands = (
        [("FL", ""), ("FL", "pine"), ("CL", ""), ("CL", "vines")]
        if with_types
        else [(c, "") for c in classes]
    )
    return [
        Row(
            blank | dict(zip(("from", "from_subcategory", "to", "to_subcategory"), a + b, strict=True)),
            slots,
            {"area": dict.fromkeys(slots, 9000.0 if a == b else 25.0)},
        )
        for a in lands
        for b in lands
    ]
