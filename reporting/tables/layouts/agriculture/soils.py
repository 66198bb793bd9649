"""N2O from agricultural soils: Table 3(I)C.4-6, in both of its drafts, and CRT 3.D."""

from collections.abc import Iterator
from functools import partial
from typing import Final, NamedTuple

from reporting.tables.context import Context, worksheets_of
from reporting.tables.conversions import KG_N_PER_GG_N2O
from reporting.tables.declaration import Column, Line, Part, Table
from reporting.tables.figures import Figure, ratio
from reporting.tables.layouts.agriculture.inputs import (
    Cells,
    Rows,
    all_rows,
    average,
    only,
    product,
    rows_behind,
    summed,
    used,
)
from reporting.tables.layouts.agriculture.outline import (
    ACTIVITY,
    ADDITIONAL,
    EMISSIONS,
    IMPLIED,
    MASS,
    OTHER,
    Branch,
    branch,
    called,
    shading,
    specified,
)
from reporting.tables.selection import Selection
from worksheets import values
from worksheets.herds import MANURE_SYSTEMS
from worksheets.i18n import gettext_lazy as _
from worksheets.methods.crop_residues import RESIDUES
from worksheets.sectors import AGRICULTURE, FARMLAND
from worksheets.values import Values


class Source(NamedTuple):
    key: str
    #: The end of its code in the CRT.
    end: str
    label: str
    description: str
    inputs: tuple[str, ...] = ()
    below: tuple["Source", ...] = ()


_ORGANIC: Final = (
    Source("manure", "b.i", _("Animal manure applied to soils"), _("N in manure applied")),
    Source("sewage-sludge", "b.ii", _("Sewage sludge applied to soils"), _("N in sludge applied")),
    Source(
        "other-organic", "b.iii", _("Other organic fertilisers applied to soils"), _("N in these fertilisers")
    ),
)
SOURCES: Final = (
    Source("synthetic", "a", _("Inorganic N fertilisers"), _("N applied to cropland and grassland")),
    Source(
        "organic",
        "b",
        _("Organic N fertilisers"),
        _("N applied to cropland and grassland"),
        tuple(source.key for source in _ORGANIC),
        _ORGANIC,
    ),
    Source("grazing", "c", _("Urine and dung deposited by grazing animals"), _("N excreted on pasture")),
    Source("crop-residues", "d", _("Crop residues"), _("N in residues returned to soils")),
    Source(
        "mineralised",
        "e",
        _("Mineralisation associated with loss of soil organic matter"),
        _("N mineralised in mineral soils"),
    ),
    Source(
        "organic-soils",
        "f",
        _("Cultivation of organic soils (histosols)"),
        _("Area cultivated (ha/yr)"),
        ("organic-soils", "drainage"),
    ),
    Source("n-fixing-crops", "", _("N-fixing crops"), _("N fixed by these crops")),
    Source("other", "g", OTHER, ""),
)
DIRECT: Final = _("Direct N2O emissions from managed soils")
INDIRECT: Final = _("Indirect N2O emissions from managed soils")
FROM_MANURE: Final = _("Indirect N2O emissions from manure management")
_PATHWAYS: Final = (
    ("deposition", "a", _("Atmospheric deposition"), _("N volatilised")),
    ("leaching", "b", _("Nitrogen leaching and run-off"), _("N lost by leaching and run-off")),
)
_MARKS: Final = {"synthetic": (3,), "organic": (3,), "organic-soils": (2,), "mineralised": (4,)}
#: The AFOLU tables have mineralised N under LULUCF, and the CRT has no row for N-fixing crops.
_LEFT_OUT: Final = {"afolu": "mineralised", "crt": "n-fixing-crops"}
_N_FIXING: Final = ("pulses", "soybean", "dry-bean", "peanut", "alfalfa", "n-fixing-forages")
_KG_PER_UNIT: Final = {"afolu": 1, "crt": 1000}


def source_facts(scheme: str, direct: Selection, source: Source) -> Selection:
    """A figure that names no input is "other" if its subcategory says what it is."""
    unlisted = direct.where(input=("", "carbon-fertiliser")).without(input="", subcategory="")
    fixing = called(unlisted, ("n-fixing-crops",)) if scheme == "afolu" else direct.context.nothing
    special = {"n-fixing-crops": fixing, "other": unlisted - fixing}
    return special[source.key] if source.key in special else direct.where(input=source.inputs or source.key)


def sources_of(scheme: str) -> list[Source]:
    return [source for source in SOURCES if source.key != _LEFT_OUT[scheme]]


def soil_facts(context: Context, scheme: str, category: str) -> Selection:
    return context.facts.under(category).where(gas="N2O", **{f"{scheme}_sector": AGRICULTURE})


def _source(scheme: str, direct: Selection, source: Source) -> Branch:
    line = Line(
        f"3.D.1.{source.end}" if scheme == "crt" else f"3.C.4/{source.key}",
        source.label,
        source_facts(scheme, direct, source),
        cells={"description": source.description or None},
        marks=_MARKS.get(source.key, ()),
    )
    if source.below:
        return branch(line, *(_source(scheme, direct, below) for below in source.below))
    lines = specified(line)
    for own in lines:
        own.data = "ha" if source.key == "organic-soils" else None
    return lines


def _group(code: str, label: str, facts: Selection) -> Line:
    return Line(code, label, facts, style="group", cells=shading("description", "activity", "ief_N2O"))


def _indirect(scheme: str, code: str, label: str, facts: Selection) -> Branch:
    below = (
        Line(
            f"{code}.{end}" if scheme == "crt" else f"{code}/{pathway}",
            name,
            facts.where(pathway=pathway),
            cells={"description": description},
        )
        for pathway, end, name, description in _PATHWAYS
    )
    return branch(_group(code, label, facts), *([line] for line in below))


def _lines(scheme: str, context: Context) -> Iterator[Line]:
    crt = scheme == "crt"
    direct, indirect, manure = (soil_facts(context, scheme, code) for code in ("3.C.4", "3.C.5", "3.C.6"))
    sources = (_source(scheme, direct, source) for source in sources_of(scheme))
    yield from branch(_group("3.D.1" if crt else "3.C.4", DIRECT, direct), *sources)
    yield from _indirect(scheme, "3.D.2" if crt else "3.C.5", INDIRECT, indirect)
    if not crt:
        yield from _indirect(scheme, "3.C.6", FROM_MANURE, manure)
    last = _group(
        "3.D" if crt else "total", _("Total"), direct | indirect | (context.nothing if crt else manure)
    )
    last.style = "total"
    yield last


def _added(*keys: str) -> Cells:
    def cells(rows: Rows) -> Values:
        found = rows[keys[0]]
        for key in keys[1:]:
            found = values.add(found, rows[key])
        return found

    return cells


def _fractions(scheme: str, context: Context) -> Iterator[tuple[str, str, Figure]]:
    indirect = soil_facts(context, scheme, "3.C.5")
    gaseous, leached = (rows_behind(indirect.where(pathway=name)) for name in ("deposition", "leaching"))
    synthetic, organic = (used(key, "N_volatilised") for key in ("Frac_GASF", "Frac_GASM"))
    yield "FracGASF", _("Synthetic N that volatilises as NH3 and NOx"), average(gaseous, synthetic, "F_SN")
    said = _("Organic and grazing N that volatilises as NH3 and NOx")
    yield "FracGASM", said, average(gaseous, organic, _added("F_ON", "F_PRP"))
    if scheme == "crt":
        said = _("Grazing N that volatilises as NH3 and NOx")
        yield "FracGASPRP", said, average(gaseous, organic, "F_PRP")
    inputs = _added("F_SN", "F_ON", "F_PRP", "F_CR", "F_SOM")
    said = _("N input that is lost by leaching and run-off")
    yield "FracLEACH", said, average(leached, used("Frac_LEACH", "N_leached"), inputs)
    if scheme == "afolu":
        yield from _fractions_of_first_draft(context)


def _fractions_of_first_draft(context: Context) -> Iterator[tuple[str, str, Figure]]:
    systems = all_rows(context, MANURE_SYSTEMS)
    for name, said, system in (
        ("FracGRAZ", _("Excreted N that is left on pasture"), "pasture"),
        ("FracFUEL", _("Excreted N in manure that is burned for fuel"), "burned-for-fuel"),
    ):
        yield (
            name,
            said,
            ratio(summed(only(systems, "system", (system,)), "NE_MMS"), summed(systems, "NE_MMS")),
        )
    crops = only(all_rows(context, RESIDUES.id), "land", FARMLAND)
    residue = product("Area", "AG_DM")
    yield "FracBURN", _("Crop residue that is burned"), average(crops, "Frac_Burnt", residue)
    yield (
        "FracR",
        _("Unburned residue that is removed from the field"),
        average(crops, "Frac_Remove", residue),
    )
    others = [name for rows in crops for name in rows.result.keys["crop"] if name not in _N_FIXING]
    for name, said, kinds in (
        ("FracNCRBF", _("N in the above-ground residue of N-fixing crops"), _N_FIXING),
        ("FracNCRO", _("N in the above-ground residue of other crops"), others),
    ):
        yield name, said, average(only(crops, "crop", kinds), "N_AG", residue)


def _parts(scheme: str, context: Context) -> list[Part]:
    def activity(line: Line) -> Figure:
        return line.facts.activity(line.data or "kg N")

    columns = [
        Column("description", (ACTIVITY, _("Description"))),
        Column(
            "activity",
            (ACTIVITY, _("Value")),
            _("t N/yr") if scheme == "crt" else _("kg N/yr"),
            lambda line: activity(line) / (1 if line.data else _KG_PER_UNIT[scheme]),
        ),
        Column(
            "ief_N2O",
            (IMPLIED, "N2O-N"),
            "kg N2O-N/kg N",
            lambda line: ratio(line.facts.sum(), activity(line), KG_N_PER_GG_N2O),
            marks=(1, 2),
            decimals=4,
        ),
        Column("N2O", (EMISSIONS, "N2O"), MASS[scheme], lambda line: line.facts.sum()),
    ]
    box = Part(
        [Column("value", _("Value"), _("fraction"), decimals=4)],
        [
            Line(name, f"{name}: {said}", context.nothing, cells={"value": figure})
            for name, said, figure in _fractions(scheme, context)
        ],
        key="fractions",
        title=ADDITIONAL,
        stub=_("Fraction"),
    )
    return [Part(columns, _lines(scheme, context)), box]


_FOOTNOTES: Final = (
    _("Multiply N2O-N by 44/28 for N2O."),
    _("For organic soils under cropland and grassland, the activity is in ha and the factor in kg N2O-N/ha."),
    _("On cropland and grassland, and on other land where it cannot be told apart. The rest is LULUCF."),
)
_READS: Final = worksheets_of("3.C.4", "3.C.5", "3.C.6")
TABLES = [
    Table(
        "afolu-3-I-C.4-6",
        _("Table 3(I)C.4-6"),
        _("Direct and indirect N2O from agricultural soils, and indirect N2O from manure"),
        partial(_parts, "afolu"),
        order=16,
        reads=_READS,
        footnotes=_FOOTNOTES,
    ),
    Table(
        "crt-3.D",
        _("Table 3.D"),
        _("Direct and indirect N2O emissions from agricultural soils"),
        partial(_parts, "crt"),
        order=15,
        reads=_READS,
        footnotes=(*_FOOTNOTES, _("On cropland remaining cropland. Other land is in Table 4(III).")),
    ),
]
