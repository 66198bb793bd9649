"""The ISO 3166 code of a country as the UNFCCC and FAO name it."""

import functools
import re
import unicodedata

#: Countries that ISO 3166 gives no code, by the one in common use from its range for private use.
OUTSIDE_ISO = {"XKX": "Kosovo"}
#: Names that differ from those of ISO 3166 by more than punctuation and "the". "Micronesia" is a region.
_OTHER_NAMES = {
    "Brunei": "BRN",
    "Cape Verde": "CPV",
    "China, Hong Kong SAR": "HKG",
    "China, Hong Kong Special Administrative Region": "HKG",
    "China, Macao SAR": "MAC",
    "China, Macao Special Administrative Region": "MAC",
    "China, Taiwan Province of": "TWN",
    "China, mainland": "CHN",
    "Democratic Republic of the Congo": "COD",
    "East Timor": "TLS",
    "French Guyana": "GUF",
    "French Southern and Antarctic Territories": "ATF",
    "Heard and McDonald Islands": "HMD",
    "Holy See": "VAT",
    "Ivory Coast": "CIV",
    "Libyan Arab Jamahiriya": "LBY",
    "Naoero": "NRU",
    "Netherlands (Kingdom of the)": "NLD",
    "Occupied Palestinian Territory": "PSE",
    "Palestine": "PSE",
    "Republic of Korea": "KOR",
    "Russia": "RUS",
    "Saint Helena": "SHN",
    "State of Palestine": "PSE",
    "Svalbard and Jan Mayen Islands": "SJM",
    "Swaziland": "SWZ",
    "The former Yugoslav Republic of Macedonia": "MKD",
    "Turkey": "TUR",
    "United States Virgin Islands": "VIR",
    "Wallis and Futuna Islands": "WLF",
}


def country_code(name: str) -> str:
    """The alpha-3 code for an English name, an alpha-3 code or a UN M49 number. Nothing if it is none."""
    return _codes().get(_letters(name).lstrip("0"), "")


def _letters(name: str) -> str:
    return re.sub(r"\bthe\b|[^a-z0-9]", "", unicodedata.normalize("NFKD", name.casefold()))


@functools.cache
def _codes() -> dict[str, str]:
    import pycountry  # slow to import, and seldom needed

    fields = ("alpha_3", "numeric", "name", "official_name", "common_name")
    names = {getattr(c, field, c.name): c.alpha_3 for c in pycountry.countries for field in fields}
    names |= {text: code for code, name in OUTSIDE_ISO.items() for text in (code, name)}
    return {_letters(name).lstrip("0"): code for name, code in (names | _OTHER_NAMES).items()}
