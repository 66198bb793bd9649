"""`landledger user`: add a user or give one a role, and let in one who is locked out."""

import argparse
import sys

from django.core.exceptions import ValidationError
from django.db import transaction

from landledger import installation
from landledger.commands import CommandError
from worksheets.i18n import gettext as _

ROLES = ["viewer", "reviewer", "compiler", "manager"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    summary = _("add a user, or give one who exists a role or a new sign-in link")
    actions = parser.add_subparsers(metavar="ACTION", dest="action", required=True)
    add = actions.add_parser("add", help=summary, description=summary)
    add.add_argument("name", metavar="NAME", help=_("the name to sign in with"))
    add.add_argument("--admin", action="store_true", help=_("may create countries, and work in all of them"))
    add.add_argument("--country", metavar="ISO3", help=_("the country to be a member of, such as ITA"))
    add.add_argument("--role", choices=ROLES, help=_("the role in that country"))
    installation.add_data_dir_argument(add)

    summary = _("print a link at which a user chooses a new password")
    reset = actions.add_parser("reset", help=summary, description=summary)
    reset.add_argument("name", metavar="NAME", help=_("the name that they sign in with"))
    reset.add_argument("--second-factor", action="store_true", help=_("also remove their authenticator app"))
    installation.add_data_dir_argument(reset)


def run(args: argparse.Namespace) -> int:
    return _add(args) if args.action == "add" else _reset(args)


def _reset(args: argparse.Namespace) -> int:
    with installation.opened(args.data_dir, existing=True, signs_links=True):
        # These need Django set up.
        from landledger import accounts
        from landledger.users.administration import change_account, password_reset_path

        user = accounts.existing_user(args.name)
        change_account(user, second_factor=not args.second_factor)
        accounts.warn_if_switched_off(user)
        print(installation.url() + password_reset_path(user))
    return 0


def _add(args: argparse.Namespace) -> int:
    if bool(args.country) != bool(args.role):
        raise CommandError(_("Give --country and --role together, such as: --country ITA --role compiler"))
    with installation.opened(args.data_dir, signs_links=True):
        from landledger import accounts, sign_in  # need Django set up

        existed = accounts.find_user(args.name) is not None
        try:
            with transaction.atomic():
                user = accounts.ensure_user(args.name, administrator=args.admin)
                if args.country:
                    accounts.give_role(user, args.country, args.role)
        except ValidationError as error:
            raise CommandError("\n".join(error.messages)) from error
        if existed:
            print(_("%s is already a user. Here is a new sign-in link.") % user.username, file=sys.stderr)
        accounts.warn_if_switched_off(user)
        print(installation.url() + sign_in.sign_in_path(user))
    return 0
