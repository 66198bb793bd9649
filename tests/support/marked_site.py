"""An installation with `typed` text in every field that takes text."""

import json
from types import SimpleNamespace

import requests

from tests.support.farm import LINES
from tests.support.markup import typed, typed_file_name
from tests.support.server import sign_in
from worksheets.catalogue import WORKSHEETS
from worksheets.columns import Text
from worksheets.marks import PREFIX

#: The nearest to a formula that a user name can be.
USER = "@SUM+1"
_FIGURES = LINES | {
    "3B1a-biomass": [{"A": 100, "G_W": 2, "R": 0.2, "CF": 0.5}],
    "3B2a-organic": [{"A": 300, "EF": 2}],
    "direct": [
        *LINES["direct"][:4],
        {"category": "3.B.1.a", "gas": "CO2", "value": -7, "pool": "litter"},
        {"category": "3.C.3", "gas": "CO2", "value": "NE"},
        {"category": "1.A.1", "gas": "CO2", "value": 900},
    ],
    "land-matrix": [
        {"from": "FL", "to": "FL", "area": 900},
        {"from": "FL", "to": "CL", "area": 10},
        {"from": "CL", "to": "CL", "area": 500},
    ],
    "recalculation-reasons": [{"category": "3.A.1", "gas": "CH4"}, {"category": "3.A"}],
    "documentation": [{"table": "afolu-3"}, {"table": "crt-3"}],
}


def _with_texts(name, line):
    """The line, with every free text of its worksheet typed in."""
    fields = [field for field in WORKSHEETS[name].fields.values() if not field.key.startswith(PREFIX)]
    texts = {field.key: typed(field.key) for field in fields if type(field) is Text and field.key != "table"}
    if "subcategory" in line:
        texts["subcategory"] = f"{typed('subcategory')} {line['subcategory']}"
    return line | texts | {"year": "all"}


class MarkedSite:
    """`fields` names all that was typed. `ids` has what the routes' parameters need."""

    def __init__(self, server):
        self.server, self.fields = server, set()
        self.visitor = requests.Session()
        sign_in(self.visitor, server.new_link(USER, "--admin"))
        self._key = server.command("token", USER)
        self.worksheets = list(_FIGURES)
        self.ids = SimpleNamespace()
        self._enter()
        self._review()
        self._upload()
        self._administer()
        self.api("GET", f"{self.path}results/?wait=120")

    def text(self, field):
        self.fields.add(field)
        return typed(field)

    def api(self, method, path, **options):
        answer = self.server.api(method, path, key=self._key, **options)
        assert answer.ok, answer.text
        return answer.json()

    def _write(self, worksheet, lines):
        body = {"lines": lines, "reason": self.text("reason")}
        self.api("PATCH", f"{self.path}worksheets/{worksheet}/", json=body)

    def _enter(self):
        new = {"country": "ITA", "name": self.text("earlier name"), "first_year": 2020, "last_year": 2022}
        first = self.api("POST", "submissions/", json=new)["id"]
        self.path = f"submissions/{first}/"
        for name, lines in _FIGURES.items():
            if name != "recalculation-reasons":
                self._fill(name, lines)
        self.ids.pk = self.api("POST", "submissions/", json={"copy_of": first, "name": self.text("name")})[
            "id"
        ]
        self.path = f"submissions/{self.ids.pk}/"
        self._fill("recalculation-reasons", _FIGURES["recalculation-reasons"])
        sheep = {"species": "sheep", "subcategory": self.text("new row"), "EF_enteric": 8, "EF_manure": 1}
        years = {2020: 1000, 2021: None, 2022: 90_000}
        self._write("3A-ch4", [sheep | {"year": year, "N": number} for year, number in years.items()])
        self._write("3C3-urea", [_with_texts("3C3-urea", {"M": 9000}) | {"note": self.text("changed note")}])

    def _fill(self, name, lines):
        filled = [_with_texts(name, line) for line in lines]
        self.fields |= {key for key, value in filled[0].items() if value == typed(key)}
        self._write(name, filled)

    def _review(self):
        self.ids.row = self.api("GET", f"{self.path}worksheets/3A-ch4/?uids=true")["lines"][-1]["uid"]
        findings = self.api("GET", f"{self.path}checks/?wait=120")["results"]
        self.ids.finding = next(found["id"] for found in findings if "zq" in found["message"])
        cell = {"worksheet": "3A-ch4", "row": self.ids.row, "column": "N", "year": "2020"}
        for subject in ({"finding": self.ids.finding}, {"table": "afolu-3"}, {}, cell):
            thread = self.api("POST", f"{self.path}comments/", json=subject | {"text": self.text("comment")})
        self.ids.thread = thread["id"]
        self.api("POST", f"{self.path}comments/{self.ids.thread}/", json={"text": self.text("reply")})
        self.api("PUT", f"{self.path}checks/{self.ids.finding}/", json={"answer": self.text("answer")})
        self.api("POST", f"{self.path}status/", json={"to": "review", "message": self.text("message")})

    def _upload(self):
        def file(field, *lines):
            self.fields.add(field)
            quoted = (",".join('"{}"'.format(cell.replace('"', '""')) for cell in line) for line in lines)
            return {"file": (typed_file_name(field), "\n".join(quoted))}

        head, label = self.text("heading"), self.text("label")
        foreign = [("year", "Animal", head), ("2020", label, "5")]
        mapping = {
            "worksheet": "3A-ch4",
            "columns": {"Animal": "species", head: "N"},
            "units": {head: "head"},
        }
        mapping |= {"labels": {"Animal": {label: "goats"}}, "fixed": {"subcategory": self.text("fixed")}}
        form = {"mapping": json.dumps(mapping)}
        self.api("POST", f"{self.path}imports/?wait=120", files=file("imported file", *foreign), data=form)

        good = [("year", "species", "subcategory", "N"), ("2020", "sheep", self.text("previewed"), "5")]
        bad = [("year", "species", "N", self.text("bad heading")), ("2020", self.text("bad key"), head, "1")]
        self.uploads = []
        for files, worksheet in (
            (file("previewed file", *good), "3A-ch4"),
            (file("refused file", *bad), "3A-ch4"),
            (file("mapped file", *foreign), ""),
        ):
            form = {"worksheet": worksheet, "csrfmiddlewaretoken": self._token()}
            sent = self.visitor.post(f"{self.server.url}/{self.path}imports/", form, files=files)
            assert "/uploads/" in sent.url, sent.text
            self.uploads.append(sent.url.split("/")[-2])

    def _token(self):
        self.visitor.get(f"{self.server.url}/{self.path}imports/")
        return self.visitor.cookies["csrftoken"]

    def _administer(self):
        self.api("POST", "keys/", json={"name": self.text("key name")})
        invitation = {"role": "viewer", "note": self.text("invitation")}
        self.invitation = self.api("POST", "countries/ITA/invitations/", json=invitation)["link"]

    def job(self, route, **body):
        """The id of the job, once it is done. Jobs run in order, so the uploads' previews are done too."""
        job = self.api("POST", f"{self.path}{route}?wait=120", json=body)
        assert job["status"] == "done", job
        return job["id"]
