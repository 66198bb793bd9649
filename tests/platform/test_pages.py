"""The frame that all pages share, in Chromium and under the content security policy."""

import requests
from playwright.sync_api import expect

from tests.support.server import sign_in

PASSWORD = "seven hectares of rye"


def test_a_newcomer_follows_a_link_sets_a_password_and_signs_in_with_it(server, page):
    sign_in(page, server.new_link("newcomer"))
    page.get_by_role("link", name="Set a password").click()
    page.locator("[name=password1]").fill(PASSWORD)
    page.locator("[name=password2]").fill(PASSWORD)
    page.get_by_role("button", name="Save the password").click()
    expect(page.get_by_role("status")).to_contain_text("Password successfully set")

    page.locator("summary", has_text="newcomer").click()
    page.get_by_role("button", name="Sign out").click()
    page.get_by_label("Username").fill("newcomer")
    page.get_by_label("Password").fill("wrong")
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not correct")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.locator("summary", has_text="newcomer")).to_be_visible()


def test_scripts_have_translations_htmx_and_plotly(server, page):
    page.goto(f"{server.url}/accounts/login/")
    page.add_script_tag(url="/static/plotly/plotly.min.js")
    page.evaluate("() => Plotly.newPlot('content', [{type: 'bar', y: [1, 2, 3]}]).then(() => {})")
    expect(page.locator(".bars .point")).to_have_count(3)
    assert page.evaluate("() => [gettext('Saved'), typeof htmx.ajax]") == ["Saved", "function"]


def test_the_api_reference_draws(server, page):
    page.goto(f"{server.url}/api/v1/docs/")
    expect(page.get_by_role("heading", name="Landledger API")).to_be_visible()


def test_an_inline_script_does_not_run(server, page, browser_errors):
    page.goto(f"{server.url}/accounts/login/")
    page.evaluate("() => { document.body.setAttribute('onclick', 'window.ran = 1'); document.body.click(); }")
    assert page.evaluate("() => window.ran") is None
    assert "Content Security Policy" in browser_errors.pop()


def test_error_pages_explain_themselves(server):
    missing = requests.get(f"{server.url}/nowhere/")
    assert (missing.status_code, "Page not found" in missing.text) == (404, True)
    stale = requests.post(f"{server.url}/accounts/login/")
    assert (stale.status_code, "This form is out of date" in stale.text) == (403, True)
