"""Reading settings from the environment. No message repeats a value, which may hold a secret."""

import os
import re
from collections.abc import Collection
from urllib.parse import quote, urlsplit

from django.core.exceptions import ImproperlyConfigured

#: USER:PASSWORD runs to the last @ before any options, whatever else it holds.
_CREDENTIALS = re.compile(r"(?<=://)((?!\?\w+=).)*(?=@)")


def text(name: str, default: str = "") -> str:
    """As it was written. django-environ would take a leading $ for the name of another variable."""
    return os.environ.get(name) or default


def service_url(name: str, schemes: Collection[str], example: str) -> str:
    """The address of a server, with its user and password percent-encoded. Empty if it is not set."""
    url = _CREDENTIALS.sub(lambda match: quote(match[0], safe="%:"), text(name), count=1)
    if url and not _is_valid(url, schemes):
        raise ImproperlyConfigured(
            f"{name} must look like {example}. In a password, write % as %25 and ? as %3F."
        )
    return url


def _is_valid(url: str, schemes: Collection[str]) -> bool:
    try:
        parts = urlsplit(url)
        hosts = parts.netloc.rpartition("@")[2]
        # PostgreSQL takes several hosts. Reading a port raises unless it is a number.
        listed = hosts.split(",") if parts.scheme.startswith("postgres") else [hosts]
        ports = [urlsplit(f"//{host}").port for host in listed]
    except ValueError:
        return False
    cut_short = "@" in parts.query and not parts.path  # by a ? in the password
    return parts.scheme in schemes and 0 not in ports and not cut_short
