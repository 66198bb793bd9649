"""Two people edit at random, with two tabs each, while connections fail and tabs close. Nothing is lost.

Every entry is a number that occurs once, so the change log and the pages show what became of it.
RANDOM_EDITING_SEEDS=2,3 and RANDOM_EDITING_STEPS=200 choose other runs.
"""

import os
import random
import re
from collections import Counter
from dataclasses import dataclass

import pytest
from playwright.sync_api import Error, expect

from tests.support.server import sign_in

SEEDS = [int(seed) for seed in os.environ.get("RANDOM_EDITING_SEEDS", "1").split(",")]
STEPS = int(os.environ.get("RANDOM_EDITING_STEPS", "50"))
PAGES = {"worksheet": "worksheets/3A-ch4/?year=2020", "matrix": "land/?year=2020"}
WRITES = re.compile("/(save|undo)/$")
NUMBERS = re.compile(r"\b[1-9]\d\d\b")
REFUSALS = "[...document.querySelectorAll('.grid-refusals li')].map((item) => item.textContent).join(' ')"


@dataclass
class Entry:
    number: str
    #: The page, row and column.
    place: tuple[str, str, str]
    #: Whether its author has since made another entry there, or has deleted the row.
    replaced: bool = False


class Person:
    def __init__(self, browser, server, name, url, chance, numbers):
        self.name, self.url, self.chance, self.numbers = name, url, chance, numbers
        self.context = browser.new_context()
        self.context.set_default_timeout(120_000)
        self.errors, self.entries, self.tabs = [], [], {}
        #: The numbers that they saw in a field before typing over it, or in a conflict.
        self.seen = set()
        #: The numbers whose refusal they were shown, and then dealt with.
        self.dealt_with = set()
        self.connection = "good"
        self.context.on("weberror", lambda failure: self.errors.append(str(failure.error)))
        self.context.route(WRITES, self._carry)
        first = self.context.new_page()
        sign_in(first, server.new_link(name, "--admin"))
        first.close()

    def _carry(self, route):
        if self.connection != "loses answers":
            return route.continue_()
        try:
            route.fetch()
            return route.abort()
        except Error:  # the tab has been closed
            return None

    def tab(self, name):
        if name not in self.tabs:
            if self.connection == "offline":
                self.connect("good")
            self.tabs[name] = self.context.new_page()
            self.tabs[name].goto(self.url + PAGES[name])
        return self.tabs[name]

    def connect(self, connection):
        self.connection = connection
        self.context.set_offline(connection == "offline")
        for tab in self.tabs.values():
            tab.evaluate("dispatchEvent(new Event('focus'))")

    def settled(self, name):
        self.connect("good")
        tab = self.tab(name)
        answered = re.compile("^(saved|refused|calculating)$")
        expect(tab.locator("#grid-status")).to_have_attribute("data-state", answered, timeout=120_000)
        return tab

    def _enter(self, *place):
        for earlier in self.entries:
            earlier.replaced |= earlier.place == place
        self.entries.append(Entry(str(next(self.numbers)), place))
        return self.entries[-1].number

    def _focus(self, tab, selector):
        """Focus one of the first such cells, and return its row and column; None if there is none."""
        return tab.evaluate(
            """([selector, draw]) => {
                const cells = [...document.querySelectorAll(selector)].slice(0, 3);
                const cell = cells[Math.floor(draw * cells.length)];
                cell?.querySelector("input").focus();
                return cell && [cell.dataset.row, cell.dataset.column];
            }""",
            [selector, self.chance.random()],
        )

    def _type(self, name, selector):
        tab = self.tab(name)
        if place := self._focus(tab, selector):
            tab.keyboard.press("F2")
            self.seen.add(tab.evaluate("document.activeElement.select(), document.activeElement.value"))
            self.seen.update(re.findall(r"this to (\d+)", tab.evaluate(REFUSALS)))
            tab.keyboard.insert_text(self._enter(name, *place))
            tab.keyboard.press("Enter")

    def type_in_worksheet(self):
        self._type("worksheet", "td[data-column=N]")

    def type_in_matrix(self):
        self._type("matrix", "td[data-column]:not(.diagonal)")

    def _save_dialog(self, tab):
        """A refused row stays in its dialog with the reason, until its author cancels."""
        tab.evaluate("document.querySelector('#grid-row form').requestSubmit()")
        refused = tab.locator("#grid-row[open] [data-fault]:not(:empty)")
        expect(tab.locator("#grid-row:not([open])").or_(refused).first).to_be_attached(timeout=120_000)
        if refused.count():
            self.dealt_with.add(self.entries[-1].number)
            tab.keyboard.press("Escape")

    def add_row(self):
        tab = self.tab("worksheet")
        tab.locator(".toolbar [data-command=add]").dispatch_event("click")
        tab.locator("#row-species").select_option("swine", force=True)
        tab.locator("#row-subcategory").fill(
            self._enter("worksheet", f"new {len(self.entries)}", ""), force=True
        )
        self._save_dialog(tab)

    def edit_row(self):
        tab = self.tab("worksheet")
        if place := self._focus(tab, "td[data-column=N]"):
            tab.keyboard.press("Shift+F2")
            self.seen.add(tab.locator("#row-note").input_value())
            tab.locator("#row-note").fill(self._enter("worksheet", place[0], "note"), force=True)
            self._save_dialog(tab)

    def delete_row(self):
        tab = self.tab("worksheet")
        if place := self._focus(tab, "tr:nth-child(n+3) td[data-column=N]"):
            for earlier in self.entries:
                earlier.replaced |= earlier.place[1] == place[0]
            tab.locator("[data-command=delete]").dispatch_event("click")

    def refused_numbers(self, tab):
        return set(NUMBERS.findall(tab.evaluate(REFUSALS)))

    def undo(self):
        tab = self.settled(self.chance.choice(list(PAGES)))
        before = self.refused_numbers(tab)
        tab.locator("[data-command=undo]").dispatch_event("click")
        message = tab.locator("#grid-message")
        expect(message).to_contain_text(re.compile("Undo|Nothing|Discarded|no change"), timeout=120_000)
        if message.get_by_role("button").count():
            message.get_by_role("button").dispatch_event("click")
            expect(message).to_contain_text(re.compile("Undone|Nothing"), timeout=120_000)
        self.dealt_with |= before - self.refused_numbers(tab)

    def decide_conflict(self):
        tab = self.settled(self.chance.choice(list(PAGES)))
        choice = self.chance.choice(["Keep mine", "Keep theirs"])
        conflict = tab.locator("#grid-refusals li", has_text=choice).first
        if conflict.count():
            theirs, mine = re.search(r"this to (\S+) .* yours is (\d+)", conflict.text_content()).groups()
            self.seen.add(theirs)
            if choice == "Keep theirs":
                self.dealt_with.add(mine)
            conflict.get_by_text(choice).dispatch_event("click")

    def change_connection(self):
        self.connect(self.chance.choice(["good", "offline", "offline", "loses answers"]))

    def close_tabs(self):
        for name in self.chance.choice([["worksheet"], ["matrix"], list(PAGES)]):
            if name in self.tabs:
                self.tabs.pop(name).close()


ACTIONS = {
    Person.type_in_worksheet: 8,
    Person.type_in_matrix: 6,
    Person.edit_row: 4,
    Person.add_row: 2,
    Person.delete_row: 1,
    Person.undo: 2,
    Person.decide_conflict: 1,
    Person.change_connection: 5,
    Person.close_tabs: 2,
}


def text_of(value):
    return str(int(value)) if isinstance(value, int | float) else value or ""


def check_log(changes, people):
    """The numbers that were stored, with how often. Fails where one was overwritten that should not be."""
    stored, last_writer = Counter(), {}
    for change in sorted(changes, key=lambda change: change["version"]):
        person = people.get(change["user"])
        assert not change["more"]
        if person is None:
            continue
        own = {entry.number for entry in person.entries}
        added = {cell["keys"].get("subcategory") for cell in change["cells"] if cell["action"] == "added"}
        written = added | {text_of(cell["new"]) for cell in change["cells"]}
        if change["route"] != "revert":
            stored.update(written & own)
        for cell in (cell for cell in change["cells"] if cell["column"]):
            place, old = (cell["uid"], cell["column"], cell["year"]), text_of(cell["old"])
            if old and old not in own and last_writer.get(place, person) is not person:
                assert change["route"] != "revert", f"{person.name} undid a colleague's {old}"
                row_deleted = cell["action"] == "deleted"
                assert row_deleted or old in person.seen, f"{person.name} overwrote {old} without seeing it"
            last_writer[place] = person
    return stored


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_every_edit_ends_stored_or_shown_to_its_author(database, seed, browser, request, serve):
    if database == "sqlite":
        server = request.getfixturevalue("server")
    else:
        server = serve(env={"DATABASE_URL": request.getfixturevalue("postgresql").new_database()})
    settings = {"country": "FRA", "name": "Random", "first_year": 2020, "last_year": 2020}
    path = f"submissions/{server.api('POST', 'submissions/', json=settings).json()['id']}/"
    lines = [{"year": "all", "species": species} for species in ("sheep", "goats", "horses")]
    assert server.api("PATCH", f"{path}worksheets/3A-ch4/", json={"lines": lines}).ok
    chance, numbers = random.Random(seed), iter(range(100, 1000))
    people = {
        name: Person(browser, server, name, f"{server.url}/{path}", chance, numbers)
        for name in ("first-editor", "second-editor")
    }
    for person in people.values():
        request.addfinalizer(person.context.close)

    for action in chance.choices(list(ACTIONS), list(ACTIONS.values()), k=STEPS):
        action(chance.choice(list(people.values())))

    shown = {}
    for name, person in people.items():
        while person.tabs:
            person.tabs.popitem()[1].close()
        shown[name] = person.refused_numbers(person.settled("worksheet"))
        assert person.errors == []
    changes = server.api("GET", f"{path}changes/?limit=1000").json()["results"]
    stored = check_log(changes, people)
    assert set(stored.values()) == {1}, "an edit was applied twice"
    for name, person in people.items():
        accounted_for = stored.keys() | shown[name] | person.dealt_with
        # A refused entry gives way to its author's next one there; but it takes a colleague to refuse it.
        contested = {
            entry.place for other in people.values() if other is not person for entry in other.entries
        }
        rows_gone = {
            cell["uid"] for change in changes for cell in change["cells"] if cell["action"] == "deleted"
        }
        lost = [
            entry
            for entry in person.entries
            if entry.number not in accounted_for
            and not (entry.replaced and (entry.place in contested or entry.place[1] in rows_gone))
        ]
        assert lost == [], f"edits of {name} were lost"
    print(f"{len(stored)} stored, shown {shown}, {Counter(change['route'] for change in changes)}")
