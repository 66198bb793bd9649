"""Signing in: nobody signs up alone, and a one-time link lets a person in who has no password."""

import logging
import time
from typing import Any
from urllib.parse import urlencode

from allauth.account import app_settings
from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.utils import get_next_redirect_url, perform_login
from allauth.mfa.signals import authenticator_added
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.db import transaction
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods

from inventory.members.names import spellings_of
from landledger.users.switching import switch_mark

logger = logging.getLogger(__name__)
_FACTOR_ADDED = "second_factor_added_at"


def features(request: HttpRequest) -> dict[str, Any]:
    """Tells templates which ways of signing in are switched on."""
    return {"sign_in": settings.SIGN_IN_FEATURES}


@receiver(authenticator_added)
def _note_new_factor(request: HttpRequest, **_rest: object) -> None:
    request.session[_FACTOR_ADDED] = time.time()


class AccountAdapter(DefaultAccountAdapter):
    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def authenticate(self, request: HttpRequest, **credentials: Any) -> Any:
        """Goes on with the stored spelling, so that all spellings share one count of failed attempts."""
        spellings = spellings_of(credentials.get("username", ""))
        if len(spellings) == 1:
            credentials["username"] = spellings[0]
        return super().authenticate(request, **credentials)

    def clean_username(self, username: str, shallow: bool = False) -> str:
        """For the name that a single sign-on provider suggests."""
        if spellings_of(username):
            raise self.validation_error("username_taken")
        return super().clean_username(username, shallow=True)

    def is_safe_url(self, url: str) -> bool:
        """allauth would follow a link to any of ALLOWED_HOSTS, which may be "*"."""
        return url_has_allowed_host_and_scheme(url, allowed_hosts=None)

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return settings.LOGIN_REDIRECT_URL

    def is_reauthentication_required(self, *, app: str) -> bool:
        """Someone who came by a link has no password yet with which to confirm who they are.

        Someone who has just added a second factor has typed its code, and could not use that again.
        """
        able = bool(self.get_reauthentication_methods(self.request.user))
        since_added = time.time() - self.request.session.get(_FACTOR_ADDED, 0)
        confirmed = since_added < app_settings.REAUTHENTICATION_TIMEOUT
        return able and not confirmed and super().is_reauthentication_required(app=app)

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        try:
            super().send_mail(template_prefix, email, context)
        except OSError as error:  # which includes smtplib's own
            logger.error("Could not send mail through LANDLEDGER_MAIL_URL: %s", error)
            messages.error(self.request, _("The mail could not be sent. Tell your administrator."))


class _LinkTokens(PasswordResetTokenGenerator):
    """A token holds until its user signs in, changes password or is switched off, or it grows too old."""

    key_salt = "landledger.sign_in.link"

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        # Django drops the microseconds, which would leave a link usable twice within one second.
        return f"{user.pk}{user.password}{user.last_login}{timestamp}{switch_mark(user)}"


def sign_in_path(user: User, destination: str | None = None) -> str:
    """The path of a link that signs `user` in once, and then opens `destination`."""
    user = User.objects.get(pk=user.pk)
    path = reverse("sign-in-link", args=[user.pk, _LinkTokens().make_token(user)])
    return f"{path}?{urlencode({'next': destination}, safe='/')}" if destination else path


@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def sign_in_by_link(request: HttpRequest, user_id: int, token: str) -> HttpResponse:
    """Only the page's button spends the link: mail scanners open links, and some run the page's scripts."""
    destination = get_next_redirect_url(request) or settings.LOGIN_REDIRECT_URL
    owner = User.objects.filter(pk=user_id, is_active=True)
    if request.method == "POST":
        with transaction.atomic():
            if _LinkTokens().check_token(user := owner.select_for_update().first(), token):
                return perform_login(request, user, redirect_url=destination)
    elif _LinkTokens().check_token(user := owner.first(), token):
        return render(request, "account/link.html", {"owner": user})
    if request.user.pk == user_id:
        return redirect(destination)
    return render(request, "account/link_expired.html", status=403)
