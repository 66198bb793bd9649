"""Changing other people's accounts. The caller checks that an administrator asks."""

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.db.models.functions import Lower
from django.http import Http404
from django.urls import reverse
from django.utils.translation import gettext as _

from inventory.refusals import Conflict
from landledger.users.switching import switch


def every_user() -> QuerySet[User]:
    users = User.objects.annotate(second_factor=Exists(Authenticator.objects.filter(user=OuterRef("pk"))))
    return users.prefetch_related("memberships").order_by(Lower("username"))


def get_user(user_id: int) -> User:
    user = every_user().filter(pk=user_id).first()
    if user is None:
        raise Http404(_("There is no such user."))
    return user


def password_reset_path(user: User) -> str:
    """The path of a link at which the user chooses a new password, once."""
    parts = {"uidb36": user_pk_to_url_str(user), "key": default_token_generator.make_token(user)}
    return reverse("account_reset_password_from_key", kwargs=parts)


@transaction.atomic
def change_account(
    user: User, *, active: bool | None = None, administrator: bool | None = None, second_factor: bool = True
) -> None:
    """None leaves a property as it is. Raises Conflict rather than leave no administrator."""
    administrators = User.objects.filter(is_superuser=True, is_active=True).order_by("pk")
    if list(administrators.select_for_update()) == [user] and False in (active, administrator):
        said = _("%(name)s is the only administrator. Make someone else one first.")
        raise Conflict(said % {"name": user.username})
    if active is not None:
        switch(user, active=active)
    if administrator is not None:
        User.objects.filter(pk=user.pk).update(is_superuser=administrator)
    if not second_factor:
        Authenticator.objects.filter(user=user).delete()
