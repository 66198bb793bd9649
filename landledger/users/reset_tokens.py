"""Only for allauth's setting: its forms import this module, and this module imports them."""

from allauth.account.forms import EmailAwarePasswordResetTokenGenerator
from django.contrib.auth.models import User

from landledger.users.switching import switch_mark


class ResetTokens(EmailAwarePasswordResetTokenGenerator):
    """A link to a new password also ends when its account is switched off or on."""

    def _make_hash_value(self, user: User, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)}{switch_mark(user)}"
