"""`landledger token`: a new API key."""

import argparse

from landledger import installation
from worksheets.i18n import gettext as _


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help=_("the user whose rights the key has"))
    parser.add_argument("--read-only", action="store_true", help=_("limit the key to reading and exporting"))
    installation.add_data_dir_argument(parser)


def run(args: argparse.Namespace) -> int:
    with installation.opened(args.data_dir, existing=True):
        # These need Django set up.
        from landledger import accounts
        from landledger.keys.issuing import issue_key

        user = accounts.existing_user(args.name)
        accounts.warn_if_switched_off(user)
        _record, key = issue_key(user, _("From the command line"), read_only=args.read_only)
    print(key)
    return 0
