"""Fixtures for all tests.

TEST_DATABASE=postgresql runs only the tests that use Django's test database, on a PostgreSQL of their own.
TEST_NO_SKIPS=1 turns every skip into a failure.
"""

import gc
import os
from contextlib import ExitStack
from pathlib import Path

import hypothesis
import pytest
from django.conf import settings
from django.core.cache import cache

from landledger.cli import collect_less
from tests.support.server import Server
from tests.support.services import PostgreSQL, Redis, find_program

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=[hypothesis.HealthCheck.too_slow],
)
hypothesis.settings.load_profile("seeded")
collect_less()

#: The first is Chromium without its own window, which opens a page for a third of the work.
CHROMIUM_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
]


def pytest_collection_modifyitems(config, items):
    if settings.ON_POSTGRESQL:
        config.hook.pytest_deselected(items=[item for item in items if not _uses_database(item)])
        items[:] = filter(_uses_database, items)
    if hasattr(config, "workerinput"):
        # Files that start other programs take longest. They go first, so that the workers end together.
        slow = {item.path for item in items if {"browser", "tmp_path_factory"} & set(item.fixturenames)}
        items.sort(key=lambda item: item.path not in slow)


def pytest_collection_finish():
    gc.freeze()  # all that is loaded by now stays, so Python need not search it for garbage


def _uses_database(item):
    return bool(item.get_closest_marker("django_db") or {"db", "transactional_db"} & set(item.fixturenames))


def _refuse_skip(report):
    if report.skipped and os.environ.get("TEST_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"No test may be skipped here: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip((yield))


@pytest.fixture(scope="session")
def django_db_modify_db_settings(request):
    if settings.ON_POSTGRESQL:
        settings.DATABASES["default"]["PORT"] = request.getfixturevalue("postgresql").port


@pytest.fixture(autouse=True)
def _forget_throttles():
    cache.clear()


@pytest.fixture(scope="session")
def shared():
    """The folder of published inventories and IPCC sources, which is kept beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is not beside this checkout")
    return folder


@pytest.fixture(scope="session")
def libreoffice():
    return find_program("soffice", "libreoffice")


@pytest.fixture(scope="session")
def postgresql():
    with PostgreSQL() as server:
        yield server


@pytest.fixture
def redis_server(tmp_path):
    with Redis(tmp_path) as server:
        yield server


@pytest.fixture
def serve(tmp_path_factory):
    """`serve("--demo", env={...})` starts a server of this test's own."""
    with ExitStack() as stack:
        yield lambda *options, **keywords: stack.enter_context(
            Server(tmp_path_factory.mktemp("server"), *options, **keywords)
        )


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A server that starts empty and that tests share: each makes its own submissions."""
    with Server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def demo_server(tmp_path_factory):
    """A server with the demo that tests share: copy a submission before changing it."""
    with Server(tmp_path_factory.mktemp("demo"), "--demo") as running:
        yield running


@pytest.fixture(scope="session")
def browser():
    """Chromium. Playwright keeps an event loop in this thread, which Django's ORM takes for async code."""
    from playwright.sync_api import sync_playwright

    program = find_program(*CHROMIUM_NAMES)
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=program, args=CHROMIUM_FLAGS)


@pytest.fixture
def browser_errors():
    """What `page` has logged as errors. A test that provokes one asserts it and clears the list."""
    return []


@pytest.fixture
def page(browser, browser_errors):
    """A laptop's window. A script error, a failed load or a breach of the CSP fails the test."""

    def note(message):
        # The browser logs each refusal by the server, though refusing bad input is no fault.
        refusal = any(f"status of {status}" in message.text for status in (400, 409, 422))
        if message.type == "error" and not refusal:
            browser_errors.append(f"{message.text} ({message.location['url']})")

    context = browser.new_context(
        viewport={"width": 1366, "height": 768}, permissions=["clipboard-read", "clipboard-write"]
    )
    context.on("console", note)
    context.on("weberror", lambda failure: browser_errors.append(str(failure.error)))
    yield context.new_page()
    context.close()
    assert browser_errors == []
