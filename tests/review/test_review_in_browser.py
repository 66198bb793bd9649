"""A round of review in Chromium, against a real server and its worker."""

from playwright.sync_api import expect

from tests.support.server import sign_in

LINES = [
    {"year": year, "species": species, "N": head, "EF_enteric": 8, "EF_manure": 0.2}
    for year in (2021, 2022)
    for species, head in (("sheep", 1_000_000), ("goats", 200_000))
]


def test_a_compiler_edits_a_reviewer_finds_it_and_asks_and_a_manager_freezes(page, server):
    def sign_in_as(role):
        page.context.clear_cookies()
        sign_in(page, server.new_link(f"swiss-{role}", "--country", "CHE", "--role", role))
        page.goto(f"{server.url}/submissions/{pk}/")

    def follow(name):
        page.get_by_role("link", name=name).first.click()

    settings = {"country": "CHE", "name": "Last year", "first_year": 2021, "last_year": 2022}
    previous = server.api("POST", "submissions/", json=settings).json()["id"]
    assert server.api("PATCH", f"submissions/{previous}/worksheets/3A-ch4/?wait=60", json={"lines": LINES}).ok
    pk = server.api("POST", "submissions/", json={"copy_of": previous, "name": "This year"}).json()["id"]

    sign_in_as("compiler")
    compiler = page.context.cookies()
    page.goto(f"{server.url}/submissions/{pk}/worksheets/3A-ch4/?year=2021")
    cell = page.get_by_label("N, Sheep, 2021", exact=True)
    cell.click()
    page.keyboard.type("1050000\n")
    cell.click()
    expect(page.locator("#grid-detail")).to_contain_text("was 1000000", timeout=30_000)

    sign_in_as("reviewer")
    follow("Review")
    follow("Compare")
    # 50,000 head x 8.2 kg x 28.
    expect(page.locator('[data-chart="waterfall"]')).to_contain_text("+11.5", timeout=30_000)
    expect(page.locator(".ranking tbody tr").first).to_contain_text("+11.20")
    follow("3.A.1 Enteric fermentation")
    follow("Livestock: CH4")
    line = page.get_by_role("row").filter(has_text="Number of animals")
    expect(line).to_contain_text("1,050,000")
    line.get_by_role("link", name="History").click()
    expect(page.locator("tbody").first).to_contain_text("swiss-compiler")
    page.go_back()
    line.get_by_role("link", name="Comment").click()
    page.get_by_label("New comment").fill("Why 5% more sheep?")
    page.get_by_role("button", name="Start a thread").click()
    expect(page.get_by_role("link", name="Comments 1 open")).to_be_visible()

    page.context.add_cookies(compiler)
    follow("Open in the worksheet")
    expect(page.locator("td[data-commented]").get_by_label("N, Sheep, 2021")).to_be_visible()
    follow("1 open thread")
    page.get_by_label("Your answer").fill("The final census.")
    page.get_by_role("button", name="Resolve").click()
    expect(page.get_by_text("Resolved by swiss-compiler")).to_be_visible()

    sign_in_as("manager")
    follow("Review")
    follow("Status")
    page.get_by_role("button", name="Send to review").click()
    page.get_by_role("button", name="Freeze…").click()
    page.get_by_role("button", name="Freeze for good").click(timeout=60_000)
    expect(page.locator(".subnav")).to_contain_text("Frozen", timeout=60_000)
    follow("History")
    expect(page.locator("tbody").first).to_contain_text("1050000")
    expect(page.get_by_role("link", name="Revert…")).to_have_count(0)


def test_a_form_on_its_way_is_not_sent_again(page, server):
    settings = {"country": "CHE", "name": "Clicks", "first_year": 2021, "last_year": 2022}
    pk = server.api("POST", "submissions/", json=settings).json()["id"]
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{pk}/comments/")
    page.get_by_label("New comment").fill("Once")
    held_back = page.evaluate("""() => {
        const form = document.getElementById("new-comment").form, events = [];
        window.addEventListener("submit", (event) => events.push(event), { capture: true });
        for (const _click of [1, 2]) form.querySelector("button").click();
        return events.map((event) => event.defaultPrevented);
    }""")
    assert held_back == [False, True]
    expect(page.locator(".comment > p")).to_have_text(["Once"])
