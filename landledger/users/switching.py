"""Switching an account off or on. Nothing that was handed out before works afterwards."""

from allauth.account.models import EmailAddress
from allauth.account.utils import user_pk_to_url_str
from django.contrib.auth import SESSION_KEY
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.utils import timezone
from knox.models import AuthToken

from inventory.members.models import Invitation
from landledger.models import AccountSwitch


def switch(user: User, *, active: bool) -> None:
    """Switching on clears up too, for an account that 0.1.0 switched off."""
    if not User.objects.filter(pk=user.pk).exclude(is_active=active).update(is_active=active):
        return
    AccountSwitch.objects.create(user=user)
    _end_sessions(user)
    AuthToken.objects.filter(user=user).delete()
    Invitation.objects.filter(invited_by=user).delete()
    EmailAddress.objects.filter(user=user, verified=False).delete()  # and so the links that confirm them


def switch_mark(user: User) -> str:
    """Part of what a link's token signs. Empty for an account that was never switched."""
    last = AccountSwitch.objects.filter(user=user).order_by("pk").last()
    return f"switch{last.pk}" if last else ""


def _end_sessions(user: User) -> None:
    for session in Session.objects.filter(expire_date__gt=timezone.now()):
        content = session.get_decoded()
        awaiting_code = content.get("account_login", {}).get("user_pk") == user_pk_to_url_str(user)
        if awaiting_code or content.get(SESSION_KEY) == str(user.pk):
            session.delete()
