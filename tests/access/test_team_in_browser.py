from playwright.sync_api import expect

from tests.support.identity_provider import IdentityProvider
from tests.support.server import sign_in


def test_an_administrator_invites_someone_who_joins_through_their_offices_provider(
    serve, page, browser_errors
):
    def through_the_provider(subject):
        provider.subject = subject
        page.get_by_role("button", name="Continue with Ministry").click()

    def sign_out():
        page.context.clear_cookies()
        page.goto(server.url)

    with IdentityProvider() as provider:
        server = serve(env=provider.env)
        sign_in(page, server.link)
        page.get_by_role("link", name="Add a country").click()
        page.get_by_label("Country").select_option("KEN")
        page.get_by_role("button", name="Add the country").click()
        page.get_by_label("Role", exact=True).select_option("manager")
        page.get_by_role("button", name="Create a link").click()
        page.get_by_role("button", name="Copy").click()
        invitation = page.evaluate("navigator.clipboard.readText()")
        page.reload()
        expect(page.get_by_role("button", name="Withdraw")).to_have_count(1)
        page.goto(f"{server.url}/accounts/oidc/")
        through_the_provider("chief")
        expect(page.get_by_text("has been connected")).to_be_visible()

        sign_out()
        through_the_provider("admin")  # the same name and address as an account here prove nothing
        expect(page.get_by_role("heading", name="You need an invitation")).to_be_visible()
        page.goto(invitation)
        through_the_provider("coordinator")
        page.get_by_role("link", name="Members").click()
        expect(page.get_by_label("Role of coordinator")).to_have_value("manager")
        page.once("dialog", lambda dialog: dialog.accept())
        page.get_by_role("button", name="Remove").click()
        expect(page.get_by_role("alert")).to_contain_text("only manager of Kenya")

        sign_out()
        through_the_provider("chief")
        expect(page.locator(".masthead summary")).to_have_text("admin")

    sign_out()
    through_the_provider("chief")
    expect(page.get_by_role("heading", name="Signing in did not work")).to_be_visible()
    assert "502" in browser_errors.pop()
