"""`landledger serve`: the web application, with its own workers unless Redis connects it to others."""

import argparse
import signal
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING

from django.conf import settings
from django.urls import reverse

from landledger import installation
from landledger.commands import CommandError
from landledger.listener import DEFAULT_HOST, DEFAULT_PORT, Listener, listen
from worksheets.i18n import gettext as _

if TYPE_CHECKING:
    from django.contrib.auth.models import User

#: A little over the largest file, so that one just too large gets our own answer.
LARGEST_BODY = 110_000_000
#: How many requests are worked on at once. One that waits for results does not count.
THREADS = 16


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--demo", action="store_true", help=_("load the example inventories of Italy, Kyrgyzstan and Brazil")
    )
    parser.add_argument(
        "--host",
        default=DEFAULT_HOST,
        metavar="H",
        help=_("the address to listen on (default: %s)") % DEFAULT_HOST,
    )
    parser.add_argument(
        "--port",
        type=_port,
        default=DEFAULT_PORT,
        metavar="P",
        help=_("the port, or 0 for any free one (default: %s)") % DEFAULT_PORT,
    )
    installation.add_data_dir_argument(parser)


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(_("%s is no port. Enter a number from 0 to 65535.") % text)
    return int(text)


def run(args: argparse.Namespace) -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ExitStack() as stack:
        listener = listen(args.host, args.port)
        stack.enter_context(closing(listener.socket))
        stack.enter_context(installation.opened(args.data_dir, serving=True))
        # These need Django set up.
        from landledger import accounts, examples, sign_in, web_server, workers
        from worksheets.files import limits

        _require_proxy()
        if not settings.PUBLIC_URL:
            settings.ALLOWED_HOSTS.append(listener.allowed_host)
            installation.remember_url(listener.url)
        if not settings.REDIS_URL:
            stack.enter_context(workers.working(settings.JOB_QUEUES))
        stack.enter_context(workers.sweeping())
        administrator = accounts.first_administrator()
        destination = None
        if args.demo:
            destination = reverse("submission-overview", args=[examples.load(administrator).pk])
        server = web_server.create_server(listener.socket, THREADS, LARGEST_BODY * limits.SCALE)
        _announce(listener, administrator, sign_in.sign_in_path(administrator, destination))
        server.run()  # until Ctrl-C or SIGTERM
    return 0


def _require_proxy() -> None:
    if settings.SECURE_SSL_REDIRECT and not settings.TRUSTED_PROXY_NETWORKS:
        raise CommandError(
            _("LANDLEDGER_URL is https, so set LANDLEDGER_TRUSTED_PROXY to your TLS proxy's IP address.")
        )


def _announce(listener: Listener, administrator: "User", sign_in_path: str) -> None:
    lines = [_("Landledger is running at %s/") % listener.url]
    if not settings.PUBLIC_URL or settings.DATA_DIR.is_dir():
        lines.append(_("Its data folder is %s") % settings.DATA_DIR)
    # A shared server's output goes into logs, so there a link is printed only until the first sign-in.
    if administrator.last_login is None or (listener.is_loopback and not settings.PUBLIC_URL):
        link = (settings.PUBLIC_URL or listener.url) + sign_in_path
        lines += [
            "",
            _("Open this link to sign in as %s. It works once:") % administrator.username,
            f"  {link}",
        ]
    print(*lines, "", _("Press Ctrl-C to stop."), sep="\n", flush=True)
