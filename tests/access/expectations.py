"""Who may use each route, by its name (or its pattern, if it has none). A route without a line here fails.

`Route(VIEWER, POST=COMPILER)` says who may GET and who may POST. Any method that is not named must be 405.
The walk fills in the address from ARGUMENTS and sends an empty body. It derives the rest: a route with a
submission, job, upload or country in its address is 404 to non-members, and only the API takes keys.
"""

ANYONE, SIGNED_IN, ADMINISTRATOR = "anyone", "signed in", "administrator"
VIEWER, REVIEWER, COMPILER, MANAGER = "viewer", "reviewer", "compiler", "manager"


class Route:
    def __init__(self, GET=None, *, query="", reads=False, absent=False, **others):
        self.least = {"GET": GET, **others}
        #: `{uid}` in it stands for a row of 3A-ch4.
        self.query = query
        #: Its POST changes nothing, so a read-only key may use it.
        self.reads = reads
        #: The address names nothing that exists, so those who are let in may get 404 as well.
        self.absent = absent


def form(least, **options):
    """Django's form views treat PUT as POST."""
    return Route(least, POST=least, PUT=least, **options)


def any_method(least, **options):
    """For a view that answers, or redirects, before it looks at the method."""
    return Route(least, POST=least, PUT=least, PATCH=least, DELETE=least, **options)


#: By the name of a route's parameter. `world.job` and `world.key` belong to whoever is asking.
ARGUMENTS = {
    "pk": lambda world: world.submission.pk,
    "code": lambda world: "ITA",
    "comment": lambda world: 0,  # only its author would be let in
    "finding": lambda world: "none",
    "invitation_id": lambda world: world.invitation.pk,
    "job_id": lambda world: world.job.pk,
    "key": lambda world: "none",
    "key_id": lambda world: world.key.pk,
    "mapping_id": lambda world: world.mapping.pk,
    "number": lambda world: world.job.pk,  # of an upload, which is given that of its job
    "provider_id": lambda world: "sso",
    "secret": lambda world: "none",
    "table": lambda world: "afolu-3",
    "thread": lambda world: world.thread.pk,
    "token": lambda world: "none",
    "uidb36": lambda world: "1",
    "user_id": lambda world: world.colleague.pk,
    "version": lambda world: 1,
    "worksheet": lambda world: "3A-ch4",
}

ROUTES = {
    "healthz": any_method(ANYONE),
    "javascript-catalog": Route(ANYONE),
    # Accounts
    "account_login": any_method(ANYONE),
    "account_logout": Route(ANYONE, POST=ANYONE),
    "account_inactive": Route(ANYONE),
    "account_reauthenticate": form(SIGNED_IN),
    "account_change_password": form(SIGNED_IN),
    "account_set_password": any_method(SIGNED_IN),
    "account_reset_password": form(ANYONE),
    "account_reset_password_done": Route(ANYONE),
    "account_reset_password_from_key": any_method(ANYONE),
    "account_reset_password_from_key_done": Route(ANYONE),
    "account_email": form(SIGNED_IN),
    "account_confirm_email": Route(ANYONE, POST=ANYONE),
    "sign-in-link": Route(ANYONE, POST=ANYONE),
    "mfa_index": Route(SIGNED_IN),
    "mfa_authenticate": any_method(ANYONE),
    "mfa_reauthenticate": any_method(SIGNED_IN),
    "mfa_activate_totp": any_method(SIGNED_IN),
    "mfa_deactivate_totp": any_method(SIGNED_IN, absent=True),
    "mfa_view_recovery_codes": Route(SIGNED_IN, absent=True),
    "mfa_generate_recovery_codes": any_method(SIGNED_IN),
    "mfa_download_recovery_codes": any_method(SIGNED_IN, absent=True),
    "socialaccount_connections": any_method(SIGNED_IN, absent=True),
    "socialaccount_login_cancelled": any_method(ANYONE),
    "openid_connect_login": any_method(ANYONE),
    "openid_connect_callback": any_method(ANYONE),
    "keys": Route(SIGNED_IN, POST=SIGNED_IN),
    "key-revoke": Route(POST=SIGNED_IN),
    "users": Route(ADMINISTRATOR),
    "user-change": Route(POST=ADMINISTRATOR),
    "user-reset-link": Route(POST=ADMINISTRATOR),
    # Countries
    "home": Route(SIGNED_IN),
    "defaults": Route(SIGNED_IN),
    "country-new": Route(ADMINISTRATOR, POST=ADMINISTRATOR),
    "members": Route(VIEWER, POST=MANAGER),
    "member-role": Route(POST=MANAGER),
    "member-remove": Route(POST=MANAGER),
    "invitation": Route(ANYONE, POST=ANYONE),
    "invitation-withdraw": Route(POST=MANAGER),
    # A submission's pages
    "submission-new": Route(COMPILER, POST=COMPILER),
    "submission-overview": Route(VIEWER),
    "submission-not-occurring": Route(VIEWER, POST=COMPILER),
    "submission-managed-forest": Route(VIEWER, POST=COMPILER),
    "submission-copy": Route(COMPILER, POST=COMPILER),
    "submission-settings": Route(VIEWER, POST=COMPILER),
    "submission-automatic-rows": Route(VIEWER, POST=COMPILER),
    "submission-delete": Route(MANAGER, POST=MANAGER),
    "submission-freshness": Route(VIEWER),
    "submission-status": Route(VIEWER, POST=MANAGER),
    "worksheets": Route(VIEWER),
    "worksheet": Route(VIEWER),
    "worksheet-cell": Route(VIEWER, query="row={uid}&column=N&slot=2020"),
    "undo": Route(COMPILER, POST=COMPILER),
    "worksheet-save": Route(POST=COMPILER),
    "other-sectors": Route(VIEWER),
    "territories": Route(VIEWER, POST=COMPILER),
    "submissions/<int:pk>/worksheets/territories/": any_method(SIGNED_IN),  # only redirects
    "land": Route(VIEWER),
    "land-save": Route(POST=COMPILER),
    "land-rules": Route(POST=COMPILER),
    "land-types": Route(VIEWER),
    "land-strata": Route(VIEWER),
    "land-areas": Route(VIEWER),
    "land-rows": Route(VIEWER, POST=COMPILER),
    "submissions/<int:pk>/worksheets/land-matrix/": any_method(SIGNED_IN),  # only redirects
    "submissions/<int:pk>/worksheets/land-areas/": any_method(SIGNED_IN),  # only redirects
    "tables": Route(VIEWER),
    "table": Route(VIEWER),
    "table-text": Route(POST=COMPILER),
    "table-exports": Route(POST=VIEWER),
    "live-export": Route(POST=VIEWER),
    "trace": Route(VIEWER, query="row={uid}"),
    "table-export": Route(VIEWER),
    "trends": Route(VIEWER),
    "uncertainty": Route(VIEWER),
    "uncertainty-lacking": Route(VIEWER),
    "uncertainty-keys": Route(VIEWER),
    "uncertainty-start": Route(POST=VIEWER),
    "job-cancel": Route(POST=VIEWER),
    "uncertainty-run": Route(VIEWER, absent=True),
    "checks": Route(VIEWER),
    "ledger": Route(VIEWER),
    "checks-answer": Route(POST=COMPILER),
    "checks-thresholds": Route(VIEWER, POST=COMPILER),
    "checks-marks": Route(VIEWER),
    "history": Route(VIEWER),
    "history-change": Route(VIEWER),
    "history-revert": Route(POST=COMPILER),
    "comments": Route(VIEWER, POST=REVIEWER),
    "comparison": Route(VIEWER),
    "comparison-factors": Route(VIEWER),
    "comparison-reasons": Route(VIEWER, POST=COMPILER),
    "comparison-worksheet": Route(VIEWER),
    "fill-gaps": Route(VIEWER, POST=VIEWER, query="row={uid}&column=N"),  # a POST may only preview
    "imports": Route(VIEWER, POST=COMPILER),
    "import-new": Route(COMPILER, POST=COMPILER),
    "import-forget": Route(POST=COMPILER, absent=True),
    "import-upload": Route(COMPILER, POST=COMPILER),
    "import-mapping": Route(COMPILER, POST=COMPILER),
    # The API
    "api/v1/": any_method(ANYONE),
    "schema": Route(ANYONE),
    "api-docs": Route(ANYONE),
    "api-keys": Route(SIGNED_IN, POST=SIGNED_IN),
    "api-key": Route(DELETE=SIGNED_IN),
    "api-users": Route(ADMINISTRATOR),
    "api-user": Route(PATCH=ADMINISTRATOR),
    "api-user-reset-link": Route(POST=ADMINISTRATOR),
    "api-countries": Route(SIGNED_IN, POST=ADMINISTRATOR),
    "api-members": Route(VIEWER),
    "api-member": Route(PATCH=MANAGER, DELETE=MANAGER),
    "api-invitations": Route(MANAGER, POST=MANAGER),
    "api-invitation": Route(DELETE=MANAGER),
    "api-defaults": Route(SIGNED_IN, query="limit=1"),
    "api-worksheets": Route(SIGNED_IN, query="limit=1"),
    "api-worksheet": Route(SIGNED_IN),
    "api-submissions": Route(SIGNED_IN, POST=SIGNED_IN),  # the country is in the body: see test_leaks.py
    "api-submission": Route(VIEWER, PATCH=COMPILER, DELETE=MANAGER),
    "api-lines": Route(VIEWER, PATCH=COMPILER),
    "api-results": Route(VIEWER),
    "api-gaps": Route(VIEWER),
    "api-land-rows": Route(POST=COMPILER),
    "api-automatic-rows": Route(VIEWER, POST=COMPILER),
    "api-rename": Route(POST=COMPILER),
    "api-job": Route(VIEWER),
    "api-job-cancel": Route(POST=VIEWER),
    "api-job-download": Route(VIEWER),
    "api-tables": Route(VIEWER),
    "api-table": Route(VIEWER),
    "api-figure": Route(VIEWER, query="row=3&column=CH4"),
    "api-trace": Route(VIEWER, query="row={uid}"),
    "api-live-workbook": Route(POST=VIEWER, reads=True),
    "api-exports": Route(POST=VIEWER, reads=True),
    "api-uncertainty": Route(VIEWER),
    "api-uncertain-inputs": Route(VIEWER),
    "api-monte-carlo": Route(POST=VIEWER, reads=True),
    "api-key-categories": Route(VIEWER),
    "api-progress": Route(VIEWER),
    "api-not-occurring": Route(VIEWER, POST=COMPILER),
    "api-managed-forest": Route(VIEWER, POST=COMPILER),
    "api-checks": Route(VIEWER),
    "api-finding": Route(PUT=COMPILER, absent=True),
    "api-status": Route(VIEWER, POST=MANAGER),
    "api-changes": Route(VIEWER),
    "api-change": Route(VIEWER),
    "api-revert": Route(POST=COMPILER),
    "api-comments": Route(VIEWER, POST=REVIEWER),
    "api-thread": Route(VIEWER, POST=REVIEWER),
    "api-comment": Route(PATCH=REVIEWER, DELETE=REVIEWER, absent=True),
    "api-comparison": Route(VIEWER),
    "api-comparison-rows": Route(VIEWER),
    "api-reasons": Route(VIEWER),
    "api-implied-factors": Route(VIEWER),
    "api-fill": Route(VIEWER, POST=VIEWER),  # a POST may only preview
    "api-import-new": Route(POST=COMPILER),
    "api-imports": Route(POST=COMPILER),
    "api-archive": Route(VIEWER),
    "api-template": Route(VIEWER),
    "api-mappings": Route(VIEWER),
    "api-mapping": Route(DELETE=COMPILER),
}
