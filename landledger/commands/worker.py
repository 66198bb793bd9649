"""`landledger worker`: runs the jobs that a server publishes on Redis."""

import argparse
import os
import signal
import time
from contextlib import suppress
from pathlib import Path

from django.conf import settings

from landledger import installation
from landledger.commands import CommandError
from worksheets.i18n import gettext as _

#: By `--queue`. One worker for `calculate` and one for `long` must serve every queue between them.
_QUEUES = {"calculate": ["calculate"], "long": ["long", "simulate"], "simulate": ["simulate"]}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--queue",
        choices=list(_QUEUES),
        help=_("take jobs from this queue only; long includes simulate (default: all)"),
    )
    parser.add_argument(
        "--alive-file",
        type=Path,
        metavar="FILE",
        help=_("touch this file every few seconds while Redis answers, for a health check"),
    )
    installation.add_data_dir_argument(parser)


def run(args: argparse.Namespace) -> int:
    if not os.environ.get("REDIS_URL"):
        raise CommandError(
            _(
                "REDIS_URL is not set. Set it to the same address as for the server, such as "
                "redis://127.0.0.1:6379/0. Without Redis, `landledger serve` needs no separate worker."
            )
        )
    if args.alive_file and not os.access(args.alive_file.parent, os.W_OK):
        raise CommandError(_("Cannot write %s. Give --alive-file a writable folder.") % args.alive_file)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with installation.opened(args.data_dir), suppress(KeyboardInterrupt):
        from landledger import workers  # needs Django set up

        queues = _QUEUES[args.queue] if args.queue else settings.JOB_QUEUES
        with workers.working(queues) as threads:
            print(_("Taking jobs from: %s. Press Ctrl-C to stop.") % ", ".join(queues), flush=True)
            while all(thread.is_alive() for thread in threads):
                if args.alive_file and workers.broker_answers():
                    args.alive_file.touch()
                time.sleep(2)
        raise CommandError(_("A worker stopped because of the error above."))
    return 0
