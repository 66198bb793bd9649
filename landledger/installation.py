"""Opening an installation for a command: its data folder, Django, and a database that is up to date."""

import argparse
import os
import secrets
import sqlite3
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import call_command
from django.db import DatabaseError, IntegrityError, ProgrammingError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from filelock import FileLock, Timeout

from landledger import data_folder
from landledger.commands import CommandError
from landledger.listener import DEFAULT_HOST, DEFAULT_PORT
from worksheets.i18n import gettext as _

_MIGRATION_LOCK = int.from_bytes(b"landledg")  # any number that our processes agree on
_DISK_FULL = "53100"  # PostgreSQL's code


def add_data_dir_argument(parser: argparse.ArgumentParser) -> None:
    folder = str(data_folder.location()).replace("%", "%%")
    parser.add_argument(
        "--data-dir", metavar="D", help=_("the folder that holds the data (default: %s)") % folder
    )


@contextmanager
def opened(
    data_dir: str | None,
    *,
    serving: bool = False,
    migrate: bool = True,
    existing: bool = False,
    signs_links: bool = False,
) -> Iterator[None]:
    """Set Django up on the data folder and migrate. A server keeps other servers off an embedded database.

    With `existing`, no installation is started where there is none. A command that `signs_links` needs the
    server's own secret key.
    """
    if data_dir:
        os.environ[data_folder.VARIABLE] = data_dir
    folder = data_folder.location()
    if existing:
        _require_folder(folder, signs_links)
    elif signs_links and not _has_secret_key(folder):
        message = _("Starting a new data folder at %s. If the server uses another, give its --data-dir.")
        print(message % folder, file=sys.stderr)
    _set_up_django(folder)
    server_lock = FileLock(folder / "server.lock", blocking=False)
    try:
        if serving and connection.vendor == "sqlite":
            said = _(
                "Another Landledger server is using %s. Stop it, or choose another folder with --data-dir."
            )
            _take(server_lock, said % folder)
            _require_writable(settings.DATABASES["default"]["NAME"])
        if existing and not MigrationRecorder(connection).has_table():
            raise _no_installation(folder)
        if migrate:
            _bring_up_to_date(folder, server_lock)
        yield
    except (IntegrityError, ProgrammingError):
        raise  # faults of ours, which need their traceback
    except DatabaseError as error:
        raise CommandError(_database_advice(error)) from error
    finally:
        connection.close()
        server_lock.release(force=True)


def remember_url(address: str) -> None:
    """Note where the server listens, for the links that other commands print."""
    with suppress(OSError):  # in production the data folder is optional
        (settings.DATA_DIR / "address").write_text(address, encoding="utf-8")


def url() -> str:
    """Where people reach this installation."""
    if settings.PUBLIC_URL:
        return settings.PUBLIC_URL
    try:
        return (settings.DATA_DIR / "address").read_text(encoding="utf-8")
    except OSError:
        return f"http://{DEFAULT_HOST}:{DEFAULT_PORT}"


def _has_secret_key(folder: Path) -> bool:
    return bool(os.environ.get("LANDLEDGER_SECRET_KEY")) or _may_exist(folder / "secret-key")


def _may_exist(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return True  # a folder that is shut to this user is reported when it is opened


def _require_folder(folder: Path, signs_links: bool) -> None:
    """Django's settings would create the folder, a secret key and an empty database."""
    if not os.environ.get("DATABASE_URL"):
        if not _may_exist(folder / "landledger.sqlite3"):
            raise _no_installation(folder)
    elif not _has_secret_key(folder):
        if signs_links:
            message = _("There is no secret key in %s. Check --data-dir or LANDLEDGER_SECRET_KEY.")
            raise CommandError(message % folder)
        os.environ["LANDLEDGER_SECRET_KEY"] = secrets.token_urlsafe(64)  # nothing is signed with it


def _no_installation(folder: Path) -> CommandError:
    if os.environ.get("DATABASE_URL"):
        return CommandError(_("There is no installation in the database of DATABASE_URL. Check its name."))
    return CommandError(_("There is no installation here: %s. Check --data-dir or DATABASE_URL.") % folder)


def _set_up_django(folder: Path) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "landledger.settings"
    try:
        if not (os.environ.get("DATABASE_URL") and os.environ.get("LANDLEDGER_SECRET_KEY")):
            tempfile.TemporaryFile(dir=data_folder.create(folder)).close()
            data_folder.secret_key(folder)
    except OSError as error:
        raise CommandError(
            _(
                "Cannot write to the data folder %(folder)s: %(cause)s. "
                "Make it writable, or choose another with --data-dir."
            )
            % {"folder": folder, "cause": error.strerror}
        ) from error
    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise CommandError(str(error)) from error


def _take(server_lock: FileLock, refusal: str) -> None:
    try:
        server_lock.acquire()
    except Timeout:
        raise CommandError(refusal) from None


def _require_writable(database: Path) -> None:
    """SQLite would open it for reading without a word, and then refuse every change."""
    for path in database.parent.glob(f"{database.name}*"):
        if path.name.removeprefix(database.name) in ("", "-wal", "-shm") and not os.access(path, os.W_OK):
            raise CommandError(_("The database file %s is read-only. Make it writable.") % path)


def _bring_up_to_date(folder: Path, server_lock: FileLock) -> None:
    with one_process_at_a_time(folder):
        executor = MigrationExecutor(connection)
        loader = executor.loader
        if any(
            key[0] in loader.migrated_apps and key not in loader.disk_migrations
            for key in loader.applied_migrations
        ):
            raise CommandError(
                _("This database is from a newer version of Landledger. Upgrade Landledger to open it.")
            )
        if executor.migration_plan(loader.graph.leaf_nodes()):
            if connection.vendor == "sqlite" and loader.applied_migrations:
                said = _(
                    "The server that is using %s runs an older version of Landledger, so its database cannot "
                    "be upgraded now. Restart the server, then run this command again."
                )
                _take(server_lock, said % folder)
                try:
                    _back_up(folder)
                    call_command("migrate", verbosity=0)
                finally:
                    server_lock.release()
            else:
                call_command("migrate", verbosity=0)
        call_command("createcachetable", verbosity=0)


@contextmanager
def one_process_at_a_time(folder: Path) -> Iterator[None]:
    """For changing the tables."""
    if connection.vendor == "sqlite":
        with FileLock(folder / "migrate.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
    try:
        yield
    finally:
        connection.close()  # which releases the lock


def _back_up(folder: Path) -> None:
    path = folder / "backups" / f"before-upgrade-{datetime.now(UTC):%Y%m%d-%H%M%S}.sqlite3"
    unfinished = path.with_suffix(".part")
    try:
        path.parent.mkdir(exist_ok=True)
        with closing(sqlite3.connect(unfinished)) as copy:
            connection.connection.backup(copy)
        unfinished.replace(path)
    except (OSError, sqlite3.Error) as error:
        if unfinished.exists():
            unfinished.unlink()
        raise CommandError(
            _("Cannot back the database up to %(path)s (%(cause)s), so it has not been upgraded.")
            % {"path": path, "cause": error}
        ) from error


def _database_advice(error: DatabaseError) -> str:
    cause = str(error).partition("\n")[0]
    if connection.vendor == "sqlite":
        return _(
            "Cannot use the database %(path)s: %(cause)s. "
            "Check that the disk has room and the file is writable; if it is damaged, restore a backup."
        ) % {"path": settings.DATABASES["default"]["NAME"], "cause": cause}
    if getattr(error.__cause__, "sqlstate", None) == _DISK_FULL:
        return _("The disk of the PostgreSQL server is full: %s. Make room there, and try again.") % cause
    return (
        _("Cannot use the database of DATABASE_URL: %s. Check the address, and that PostgreSQL is running.")
        % cause
    )
