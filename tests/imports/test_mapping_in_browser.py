from tests.support.server import sign_in

CENSUS = b"Anno;Specie;Capi\n2020;Ovini;7,5\n2022;Ovini;8,5\n2020;Struzzi;1\n"


def test_a_foreign_file_is_mapped_imported_and_its_gap_filled(server, page):
    settings = {"country": "SMR", "name": "Mapped", "first_year": 2020, "last_year": 2022}
    number = server.api("POST", "submissions/", json=settings).json()["id"]
    sign_in(page, server.new_link())
    page.goto(f"{server.url}/submissions/{number}/imports/")
    page.set_input_files("#file", {"name": "capi.csv", "mimeType": "text/csv", "buffer": CENSUS})
    page.get_by_text("Upload and preview").click()
    page.get_by_text("Map columns and labels").click()
    for name, target, then in (("Anno", "year", "0"), ("Specie", "species", "1")):
        page.get_by_label(name, exact=True).select_option(target)
        page.locator(f"[name=labelled-{then}]").wait_for(state="attached")
    page.get_by_label("Capi", exact=True).select_option("N")
    page.get_by_label("Unit in the file").fill("1000 head")
    page.get_by_label("Ovini").select_option("sheep")
    page.get_by_label("Leave out the columns and labels").check()
    page.get_by_role("button", name="Preview").click()
    page.get_by_text("Apply the import").click()
    page.get_by_text("The file was imported.").wait_for()

    page.goto(f"{server.url}/submissions/{number}/worksheets/3A-ch4/?view=series")
    page.locator("td[data-column=N][data-slot='2021']").click()
    page.get_by_text("Fill the gaps of this series").click()
    page.locator("#splice-chart .point").first.wait_for()
    page.get_by_text("Fill 1 gap").click()
    assert page.locator("td[data-filled=Interpolation]").get_attribute("data-value") == "8000"
