"""A small random country with automatic rows, and the edits that a team might make to it."""

import copy
import random

from tests.support.register import PLACE
from worksheets.calculation import dataset_of

YEARS = (2019, 2020, 2021)
TYPES = [
    ("FL", ""),
    ("FL", "rich"),
    ("FL", "plantation"),
    ("CL", ""),
    ("CL", "coffee"),
    ("GL", ""),
    ("SL", ""),
]
TYPES += [("WL", ""), ("OL", "")]
SPECIES = ("dairy-cows", "other-cattle", "buffalo", "swine", "sheep", "poultry")
CLIMATES = ("tropical-moist", "tropical-wet", "tropical-dry")
_FIGURES = {
    "B_W": (20, 300),
    "G_W": (1, 9),
    "CF": (0.4, 0.5),
    "C_litter": (1, 9),
    "SOC": (20, 120),
    "organic": (0, 0.3),
}
_KEYS = {"year", "from", "from_subcategory", "to", "to_subcategory", "stratum", "land", "subcategory"}
_KEYS |= {"species", "system", "territory", "crop", "input", "fire", "category", "pool", "gas"}


class Country:
    """`lines` has the entries by worksheet. Each edit returns the worksheets that it has changed."""

    def __init__(self, seed):
        self.random, self.lines = random.Random(seed), {}
        for stratum in ("A", "B"):
            self.put("strata", year="all", stratum=stratum, climate=self.random.choice(CLIMATES))
            for land, name in TYPES:
                ends = {"from": land, "from_subcategory": name, "to": land, "to_subcategory": name}
                self.put("land-matrix", year=YEARS[0], stratum=stratum, area=1e5, **ends)
            for year in YEARS:
                self.convert(stratum, year)
        self.put(
            "land-types", year="all", land="CL", subcategory="coffee", crop_system="perennial", B_W=40, G_W=3
        )
        for edit in 2 * self.edits:
            edit()

    @property
    def edits(self):
        return [
            *(self.convert, self.describe_type, self.count_herd, self.count_herd, self.share_manure),
            *(self.harvest_crop, self.fertilise, self.burn, self.fell, self.measure_stock),
        ]

    def edit(self):
        return self.random.choice([*self.edits, self.forget])()

    def dataset(self, **settings):
        given = {"years": list(YEARS), "automatic_rows": True, "selectors": PLACE}
        return dataset_of(self.lines, **given | settings)

    def copy(self):
        return copy.deepcopy(self)

    def put(self, worksheet, **line):
        def keys(one):
            return {name: key for name, key in one.items() if name in _KEYS and key}

        lines = self.lines.setdefault(worksheet, [])
        same = next((other for other in lines if keys(other) == keys(line)), None)
        lines.append(line) if same is None else same.update(line)
        return [worksheet]

    def _year(self):
        return self.random.choice(YEARS)

    def convert(self, stratum=None, year=None):
        (origin, origin_name), (land, name) = self.random.sample(TYPES, 2)
        ends = {"from": origin, "from_subcategory": origin_name, "to": land, "to_subcategory": name}
        place = {"year": year or self._year(), "stratum": stratum or self.random.choice("AB")}
        return self.put("land-matrix", area=self.random.randint(1, 900), **place, **ends)

    def describe_type(self):
        land, name = self.random.choice(TYPES[:6])
        figure, limits = self.random.choice(list(_FIGURES.items()))
        cells = {figure: self.random.uniform(*limits)} | ({"B_W": 30} if figure == "CF" else {})
        stratum = self.random.choice(["", "", "A"])
        return self.put("land-types", year="all", land=land, subcategory=name, stratum=stratum, **cells)

    def count_herd(self):
        species = self.random.choice(SPECIES)
        keys = {"species": species, "subcategory": self.random.choice(["", "local", "improved"])}
        kind = {"animal": "chickens"} if species == "poultry" else {}
        return self.put(
            "3A-ch4",
            year=self.random.choice(["all", *YEARS]),
            N=self.random.randint(1, 10**6),
            **keys,
            **kind,
        )

    def share_manure(self):
        keys = {"species": self.random.choice(SPECIES[:3]), "subcategory": self.random.choice(["", "local"])}
        return self.put("3A2-n2o", year="all", system="pasture", MS=self.random.choice([0.1, 0.5, 1]), **keys)

    def harvest_crop(self):
        crop, land = self.random.choice(
            [("maize", "cropland"), ("rice", "flooded-rice"), ("wheat", "cropland")]
        )
        harvest = {"Area": self.random.randint(1, 10**5), "Yield_Fresh": self.random.randint(900, 7000)}
        return self.put("3C4-crop-residues", year=self._year(), crop=crop, land=land, **harvest)

    def fertilise(self):
        land = self.random.choice(["cropland", "grassland", "forest"])
        return self.put(
            "3C4-inputs", year=self._year(), input="synthetic", land=land, F=self.random.randint(1, 10**7)
        )

    def burn(self):
        return self.put(
            "3C1a-burning", year=self._year(), fire="wildfire", A=self.random.randint(1, 500), M_B=30, C_f=0.5
        )

    def fell(self):
        return self.put(
            "3B1a-biomass", year=self._year(), subcategory="logging", H=self.random.randint(1, 10**4)
        )

    def measure_stock(self):
        stocks = {"t1": 2015, "t2": 2020, "C_t1": 10, "C_t2": 11, "A": self.random.randint(1, 10**4)}
        pool = self.random.choice(["biomass", "litter", "mineral"])
        return self.put("3B-stock-difference", year="all", category="3.B.1.a", pool=pool, **stocks)

    def forget(self):
        removable = sorted(name for name, lines in self.lines.items() if lines and name[0] == "3")
        name = self.random.choice(removable)
        self.lines[name].remove(self.random.choice(self.lines[name]))
        return [name]
