"""Every route with every method, as anonymous, as a member of another country, and in each role."""

import re

import pytest
from django.db import connection, transaction

from tests.access.expectations import ADMINISTRATOR, ANYONE, ROUTES, SIGNED_IN
from tests.support.routes import World, every_route, leaked

METHODS = ("GET", "POST", "PUT", "PATCH", "DELETE")
RANKS = [ANYONE, SIGNED_IN, "viewer", "reviewer", "compiler", "manager", ADMINISTRATOR]
OF_A_COUNTRY = re.compile(r"(submissions|jobs|uploads)/<|<str:code>")
A_WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "?(?!django_session|landledger_apikey)\w')


def test_every_route_has_an_expectation():
    names = [name for name, _pattern in every_route()]
    assert len(names) == len(set(names))
    unstated = sorted(set(names) - ROUTES.keys())
    assert not unstated, f"Add a line to tests/access/expectations.py for {', '.join(unstated)}"
    assert sorted(ROUTES.keys() - set(names)) == [], "These routes are gone"


@pytest.mark.django_db
def test_every_route_admits_whom_it_should(settings):
    settings.SIGN_IN_FEATURES = {"mail": True, "mfa": True, "oidc": ""}
    settings.ACCOUNT_RATE_LIMITS, settings.API_RATE = False, 0
    world, faults = World(), []
    for name, pattern in every_route():
        for method in METHODS if name in ROUTES else ():
            for visitor in _visitors(world, ROUTES[name], pattern, method):
                address = f"{world.address(pattern, visitor)}?{ROUTES[name].query.format(uid=world.uid)}"
                response, wrote = _tried(visitor, method, address)
                if fault := _fault(ROUTES[name], pattern, method, visitor, response, wrote):
                    faults.append(f"{name}: {method} as {visitor.name} gave {response.status_code}: {fault}")
    assert not faults, "\n".join(faults)


def _visitors(world, route, pattern, method):
    least = route.least.get(method)
    if connection.vendor == "postgresql":  # roles are decided in Python; here the routes' queries matter
        return [world.outsider, world.administrator] if least else []
    if least in (None, ANYONE):
        return [world.anonymous, world.outsider, world.administrator][:: 2 if least is None else 1]
    keys = [world.reading_key] if pattern.startswith("api/") else []
    return [world.anonymous, world.outsider, *world.members, world.administrator, *keys]


def _tried(visitor, method, address):
    """The response, and whether anything was written. It is then undone."""
    statements = []

    def note(execute, sql, *arguments):
        statements.append(sql)
        return execute(sql, *arguments)

    with transaction.atomic(), connection.execute_wrapper(note):
        response = visitor.ask(method, address)
        transaction.set_rollback(True)
    return response, any(A_WRITE.match(sql) for sql in statements)


def _fault(route, pattern, method, visitor, response, wrote):
    status, least = response.status_code, route.least.get(method)
    to_sign_in = status == 401 or response.get("Location", "").startswith("/accounts/login/")
    if status >= 500:
        return "a server error"
    if visitor.name in ("anonymous", "outsider") and (found := leaked(response)):
        return f"it shows {found}"
    if least == ANYONE:
        shut = (method, status) == ("GET", 405) or "/login/?next" in response.get("Location", "")
        return "it should be open" if shut else ""
    refusal = _refusal(route, pattern, method, visitor)
    if refusal is None:
        kept_out = to_sign_in or status in (403, 405) or (status == 404 and not route.absent)
        return "they should be let in" if kept_out else ""
    if not (to_sign_in if refusal == 401 else status == refusal) and (least, status) != (None, 405):
        return f"expected {refusal}"
    return "it wrote all the same" if wrote else ""


def _refusal(route, pattern, method, visitor):
    """The status that this visitor must get, or None if they are let in."""
    least, rank = route.least.get(method), visitor.name
    if visitor.name == "anonymous":
        return 401
    if least is None:
        return 405
    if visitor.name == "read-only key":
        return None if method == "GET" or route.reads else 403
    if visitor.name == "outsider":
        if OF_A_COUNTRY.search(pattern) and least != SIGNED_IN:
            return 404
        rank = "manager"
    return None if RANKS.index(rank) >= RANKS.index(least) else 403
