"""Restoring a backup, whole or not at all: on PostgreSQL in one transaction, on SQLite in a new file."""

import itertools
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import (
    DatabaseError,
    DataError,
    IntegrityError,
    OperationalError,
    connection,
    models,
    transaction,
)
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.translation import gettext as _

from landledger.backups import archive
from landledger.commands import CommandError
from landledger.installation import one_process_at_a_time

_SIGNS_OF_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    TypeError,
    ValueError,
    FieldDoesNotExist,
    ValidationError,
    DataError,
    IntegrityError,
)
#: Even reading needs room, for the index of the write-ahead log.
_SIGNS_OF_NO_ROOM = ("SQLITE_FULL", "SQLITE_IOERR_SHM", "SQLITE_IOERR_WRITE")


def restore_backup(path: Path, *, replace: bool) -> tuple[archive.Manifest, Path | None]:
    """What was restored, and where the embedded database that it replaced is kept."""
    try:
        with zipfile.ZipFile(path) as zipped, one_process_at_a_time(settings.DATA_DIR):
            manifest = archive.Manifest.read(zipped)
            used = _in_use()
            if used and not replace:
                said = _("This installation is not empty. To replace all that is in it, add --replace.")
                raise CommandError(said)
            kept = None
            if used and connection.vendor == "sqlite":
                kept = (
                    settings.DATA_DIR / "backups" / f"before-restore-{timezone.now():%Y%m%d-%H%M%S}.sqlite3"
                )
            with _new_file(kept) if connection.vendor == "sqlite" else _emptied_in_a_transaction():
                _load(zipped, manifest)
                _upgrade()
    except _SIGNS_OF_DAMAGE as error:
        said = _("%(path)s is damaged or no Landledger backup (%(cause)s). Nothing has been changed.")
        raise CommandError(said % {"path": path, "cause": str(error).partition("\n")[0]}) from error
    return manifest, kept


def _in_use() -> bool:
    """Whether there is more than the administrator that a first start adds."""
    try:
        present = connection.introspection.table_names()
        with connection.cursor() as cursor:
            for table, when_new in (("inventory_country", 0), ("auth_user", 1)):
                if table in present:
                    cursor.execute(f"SELECT COUNT(*) FROM {table}")
                    if cursor.fetchone()[0] > when_new:
                        return True
    except DatabaseError as error:
        if connection.vendor != "sqlite":
            raise
        if getattr(error.__cause__, "sqlite_errorname", "").startswith(_SIGNS_OF_NO_ROOM):
            raise _cannot_write(settings.DATA_DIR, error) from error
        return True  # a damaged file may still hold someone's work
    return False


@contextmanager
def _new_file(keep_old_as: Path | None) -> Iterator[None]:
    """Work in a new SQLite file, which takes the old one's place if all goes well."""
    real = Path(connection.settings_dict["NAME"])
    new = real.with_suffix(".restoring")
    connection.close()
    _delete(_files_of(new))
    connection.settings_dict["NAME"] = new
    try:
        yield
        with connection.cursor() as cursor:
            # Closing moves the write-ahead log into the file too, but is silent if the disk is too full.
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        connection.close()
        if keep_old_as:
            _copy_database(real, keep_old_as)
        _delete(_files_of(real)[1:])
        new.replace(real)
    except OperationalError as error:
        raise _cannot_write(real.parent, error) from error
    finally:
        connection.close()
        connection.settings_dict["NAME"] = real
        _delete(_files_of(new))


def _copy_database(database: Path, target: Path) -> None:
    try:
        target.parent.mkdir(exist_ok=True)
        for old, copy in zip(_files_of(database), _files_of(target), strict=True):
            if old.exists():
                shutil.copy(old, copy)
    except OSError as error:
        _delete([path for path in _files_of(target) if path.exists()])
        raise _cannot_write(target.parent, error.strerror) from error


def _cannot_write(folder: Path, cause: object) -> CommandError:
    message = _(
        "Cannot write in %(folder)s: %(cause)s. Check that the disk has room for the restored database "
        "and a copy of the present one. Nothing has been changed."
    )
    return CommandError(message % {"folder": folder, "cause": cause})


def _files_of(database: Path) -> list[Path]:
    return [database.with_name(database.name + ending) for ending in ("", "-wal", "-shm")]


def _delete(paths: list[Path]) -> None:
    for path in paths:
        path.unlink(missing_ok=True)


@contextmanager
def _emptied_in_a_transaction() -> Iterator[None]:
    ours = ("django_", *(f"{app.label}_" for app in apps.get_app_configs() if app.models_module))
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(
            "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() "
            "AND application_name = current_setting('application_name') AND pid <> pg_backend_pid()"
        )
        if cursor.fetchone():
            raise CommandError(_("A Landledger server or worker is using this database. Stop them first."))
        for table in connection.introspection.table_names():
            if table.startswith(ours):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
        yield
        connection.check_constraints()


def _executor() -> MigrationExecutor:
    """On PostgreSQL all migrations share one transaction, so each is given the fresh start of a commit."""

    def settle(action: str, *_details: Any) -> None:
        if action == "apply_success" and connection.vendor == "postgresql":
            connection.check_constraints()  # which also defers them all again

    return MigrationExecutor(connection, settle)


def _upgrade() -> None:
    executor = _executor()
    executor.migrate(executor.loader.graph.leaf_nodes())
    call_command("migrate", verbosity=0)  # for what apps do after migrating


def _load(zipped: zipfile.ZipFile, manifest: archive.Manifest) -> None:
    """Make the tables as they were at the time, and fill them."""
    executor = _executor()
    plan = [(migration, False) for migration in archive.migrations_in_order(executor, manifest.migrations)]
    tables = archive.tables_of(executor.migrate(None, plan))
    with transaction.atomic(), connection.cursor() as cursor:
        for label, model in tables.items():
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
            _load_table(zipped, label, model, manifest.tables[label])
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(tables.values())):
            cursor.execute(statement)


def _load_table(
    zipped: zipfile.ZipFile, label: str, model: type[models.Model], table: dict[str, Any]
) -> None:
    # Not `bulk_create`, which would stamp `auto_now` fields with today.
    quote = connection.ops.quote_name
    fields: list[Any] = [model._meta.get_field(name) for name in table["columns"]]
    insert = (
        f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(quote(field.column) for field in fields)}) "
        f"VALUES ({', '.join(['%s'] * len(fields))})"
    )
    count = 0
    with zipped.open(f"{label}.jsonl") as lines, connection.cursor() as cursor:
        while batch := list(itertools.islice(lines, archive.batch_size(model))):
            cursor.executemany(insert, [archive.record_of(line, fields) for line in batch])
            count += len(batch)
    if count != table["records"]:
        raise ValueError(f"{label}: {count} of {table['records']} records")
