"""`landledger backup`: the whole installation in one file."""

import argparse
import zipfile
from pathlib import Path

from landledger import installation
from landledger.commands import CommandError
from worksheets.i18n import gettext as _


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=_("the file to write, such as backup.zip"))
    installation.add_data_dir_argument(parser)


def run(args: argparse.Namespace) -> int:
    with installation.opened(args.data_dir, migrate=False, existing=True):
        # These need Django set up.
        from landledger.backups.archive import MANIFEST
        from landledger.backups.taking import take_backup

        try:
            if args.file.exists() and not _holds(args.file, MANIFEST):
                raise CommandError(_("%s exists and is no backup. Choose another name.") % args.file)
            manifest = take_backup(args.file)
        except OSError as error:
            said = _("Cannot write %(path)s: %(cause)s. Check that its folder exists and has room.")
            raise CommandError(said % {"path": args.file, "cause": error.strerror}) from error
    print(_("Backed up to %(path)s. %(contents)s") % {"path": args.file, "contents": manifest.contents})
    return 0


def _holds(path: Path, member: str) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as zipped:
        return member in zipped.namelist()
