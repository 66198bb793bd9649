"""Users as the command line makes them. They start with no password, and get in by a link."""

import sys

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from inventory.countries import ensure_country
from inventory.members.names import spellings_of
from inventory.models import Membership
from landledger.commands import CommandError

FIRST_ADMINISTRATOR = "admin"


def find_user(name: str) -> User | None:
    """Names differ by more than case, as on the sign-in page."""
    spellings = spellings_of(name)
    if len(spellings) > 1:
        message = _("%(name)s could be any of %(names)s. Spell the name exactly.")
        raise CommandError(message % {"name": name, "names": ", ".join(spellings)})
    return User.objects.filter(username__in=spellings).first()


def existing_user(name: str) -> User:
    if user := find_user(name):
        return user
    said = _("There is no user %(name)s. Add one with `landledger user add`, or check --data-dir.")
    raise CommandError(said % {"name": name})


def warn_if_switched_off(user: User) -> None:
    if not user.is_active:
        message = _("%s is switched off, so this will not work. Switch them on under Users, and ask again.")
        print(message % user.username, file=sys.stderr)


def ensure_user(name: str, *, administrator: bool = False) -> User:
    """The user of this name, added if new. No one's rights are taken away."""
    user = find_user(name)
    if user is None:
        user = User(username=User.normalize_username(name))
        user.set_unusable_password()
        try:
            user.full_clean()
        except ValidationError as error:
            message = _(
                "%r cannot be a user name. Use 1 to 150 letters, digits and @ . + - _, with no spaces."
            )
            raise ValidationError(message % name) from error
    user.is_superuser |= administrator
    user.save()
    return user


def give_role(user: User, country: str, role: str) -> None:
    Membership.objects.update_or_create(user=user, country=ensure_country(country), defaults={"role": role})


def first_administrator() -> User:
    """The oldest administrator. Where there is none, a new user becomes one; an existing user never does."""
    if user := User.objects.filter(is_superuser=True, is_active=True).order_by("pk").first():
        return user
    name, number = FIRST_ADMINISTRATOR, 1
    while spellings_of(name):
        number += 1
        name = f"{FIRST_ADMINISTRATOR}{number}"
    return ensure_user(name, administrator=True)
