"""waitress, set up so that neither idle connections nor waiting requests keep other clients out."""

import socket
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from ipaddress import ip_address
from typing import Any, Final

from django.conf import settings
from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.proxy_headers import proxy_headers_middleware
from waitress.server import TcpWSGIServer
from waitress.task import ThreadedTaskDispatcher

from landledger.turns import Application

#: Windows can watch 512 sockets at most.
MOST_CONNECTIONS: Final = 500
#: The share of the connections that may be waiting requests.
_WAITING_SHARE: Final = 0.8
#: Its socket, temporary files for a large request and answer, and room for the rest of the process.
_FILES_PER_CONNECTION: Final = 4
#: A connection that has been silent for less may be about to send its request.
_IDLE_SECONDS: Final = 1


class _Channel(HTTPChannel):
    def check_client_disconnected(self) -> bool:
        """waitress's own way, reading ahead, would also drop a save that a tab sent as it closed."""
        if (client := self.socket) is None:
            return True
        try:
            return not client.recv(1, socket.MSG_PEEK)
        except OSError as error:
            return not isinstance(error, BlockingIOError)


class _Server(TcpWSGIServer):
    channel_class = _Channel

    def readable(self) -> bool:
        """Asked before each round of the server's loop. When full, it closes the longest idle connection."""
        accepting = bool(super().readable())
        if self.in_connection_overflow:
            silent_since = time.time() - _IDLE_SECONDS
            idle = [
                channel
                for channel in self.active_channels.values()
                if not (channel.requests or channel.will_close) and channel.last_activity < silent_since
            ]
            if idle:
                min(idle, key=lambda channel: channel.last_activity).will_close = True
        return accepting


def create_server(listening: socket.socket, turns: int, largest_body: int) -> Any:
    """Its `run()` serves until Ctrl-C."""
    connections, threads = _connection_limit(), ThreadedTaskDispatcher()
    application = Application(turns, int(connections * _WAITING_SHARE), threads.set_thread_count)
    adjustments = Adjustments(
        sockets=[listening],
        ident="Landledger",
        max_request_body_size=largest_body,
        connection_limit=connections,
        asyncore_use_poll=True,
        clear_untrusted_proxy_headers=False,  # `_behind_proxies` does that
    )
    threads.set_thread_count(turns)
    return _Server(
        _behind_proxies(application),
        _sock=listening,
        dispatcher=threads,
        adj=adjustments,
        sockinfo=(listening.family, listening.type, listening.proto, listening.getsockname()),
        bind_socket=False,
    )


def _behind_proxies(application: Application) -> Callable[..., Any]:
    """waitress itself can trust only one address, or all."""
    headers = {"x-forwarded-for", "x-forwarded-proto"}
    trusting = proxy_headers_middleware(application, "*", settings.PROXY_COUNT, headers)
    distrusting = proxy_headers_middleware(application)

    def by_sender(environ: dict[str, Any], start_response: Any) -> Any:
        sender = ip_address(environ["REMOTE_ADDR"])
        trusted = any(sender in network for network in settings.TRUSTED_PROXY_NETWORKS)
        return (trusting if trusted else distrusting)(environ, start_response)

    return by_sender


def _connection_limit() -> int:
    """Raises the limit of open files as far as needed and allowed: on macOS it starts at 256."""
    if sys.platform == "win32":
        return MOST_CONNECTIONS
    import resource

    wanted = MOST_CONNECTIONS * _FILES_PER_CONNECTION
    files, ceiling = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= files < wanted:  # no limit may be -1
        with suppress(OSError, ValueError):
            raised = ceiling if 0 <= ceiling < wanted else wanted
            resource.setrlimit(resource.RLIMIT_NOFILE, (raised, ceiling))
            files = raised
        return files // _FILES_PER_CONNECTION
    return MOST_CONNECTIONS
