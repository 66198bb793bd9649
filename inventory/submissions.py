"""Creating, copying and deleting submissions. Each may raise any of `inventory.refusals.REFUSALS`."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Final

from django.db import IntegrityError, connection, models, transaction
from django.utils.translation import gettext as _

from inventory.access import get_country, require_role
from inventory.countries import ensure_country
from inventory.editing import changed_settings
from inventory.models import AnyUser, Change, Entry, Role, StoredResult, Submission
from inventory.recalculation import queue_calculation
from inventory.refusals import Conflict
from inventory.sizes import require_copyable, sizes_of, store_sizes
from inventory.writing import locked, store_years, writing
from worksheets.dataset import Dataset
from worksheets.faults import Fault, InputError
from worksheets.methods.documentation import REASONS
from worksheets.settings import Settings

_ATTEMPTS_AT_DELETING: Final = 5


@transaction.atomic
def create_submission(
    user: AnyUser, settings: Mapping[str, object], previous: Submission | None = None
) -> Submission:
    """An empty draft from the keys of `submission.toml`, of which it needs the country, name and years."""
    valid = changed_settings(Settings(), settings)
    if not valid.country:
        raise InputError(Fault(_("Give the country's ISO 3166 alpha-3 code, such as ITA."), column="country"))
    if user.is_superuser:
        ensure_country(valid.country)
    country = get_country(user, valid.country, Role.COMPILER)
    if previous and previous.country_id != country.code:
        raise InputError(Fault(_("The previous submission must be of the same country."), column="previous"))
    submission = Submission.objects.create(
        country=country, name=valid.name, stored_settings=valid.as_dict(), previous=previous
    )
    store_years(submission)
    return submission


@transaction.atomic
def create_from_dataset(
    user: AnyUser, dataset: Dataset, previous: Submission | None = None, reason: str = ""
) -> Submission:
    """A draft with a dataset's settings, and its entries as the first change."""
    submission = create_submission(user, dataset.settings.as_dict(), previous)
    with writing(user, submission, Change.Route.IMPORT, reason=reason) as edit:
        edit.load(dataset)
    return submission


@transaction.atomic
def copy_submission(user: AnyUser, source: Submission, name: str) -> Submission:
    """A draft with the same settings, rows and uids, whose previous submission is `source`.

    The reasons for recalculations stay behind: they explain how `source` differs from the one before it.
    """
    require_role(user, source.country_id, Role.COMPILER)
    source = locked(source.pk)
    sizes = {name: size for name, size in sizes_of(source).items() if name != REASONS.id}
    require_copyable(source, sizes)
    copy = create_submission(user, source.stored_settings | {"name": name}, source)
    _copy_records(Entry, source, submission_id=copy.pk)
    copy.version = 1
    copy.worksheet_versions = dict.fromkeys(source.worksheet_versions, copy.version)
    if source.results_current and source.results_engine == copy.results_engine:
        _copy_records(StoredResult, source, submission_id=copy.pk, version=copy.version)
        copy.results_version = copy.version
    else:
        queue_calculation(copy)
    for model in (Entry, StoredResult):
        model.objects.filter(submission=copy, worksheet=REASONS.id).delete()
    copy.worksheet_versions.pop(REASONS.id, None)
    copy.save()
    store_sizes(copy, sizes)
    reason = _("Copied from %(name)s, version %(version)d") % {"name": source.name, "version": source.version}
    Change(submission=copy, version=1, user_id=user.pk, route=Change.Route.COPY, reason=reason).save()
    return copy


def delete_submission(user: AnyUser, submission: Submission) -> None:
    """Delete a draft with its history. Only a manager may."""
    require_role(user, submission.country_id, Role.MANAGER)
    # Comments, uploads and jobs take no lock, so on PostgreSQL one can arrive after its kind was cleared.
    for _attempt in range(_ATTEMPTS_AT_DELETING):
        with suppress(IntegrityError):
            _delete_draft(submission.pk)
            return
    raise Conflict(_("Someone keeps adding to this draft, so it was not deleted. Try again in a moment."))


@transaction.atomic
def _delete_draft(pk: int) -> None:
    current = locked(pk)
    if current.status != Submission.Status.DRAFT:
        raise Conflict(_("Only a draft can be deleted."))
    if frozen := current.successors.filter(status=Submission.Status.FROZEN).first():
        said = _("This draft is the previous submission of %(name)s, which is frozen, so it must stay.")
        raise Conflict(said % {"name": frozen.name})
    current.delete()


def _copy_records(model: type[models.Model], source: Submission, **replaced: int) -> None:
    """Copy a submission's records inside the database, with other values in the `replaced` columns."""
    quote = connection.ops.quote_name
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    kept = [quote(field.attname) for field in fields if field.attname not in replaced]
    table = quote(model._meta.db_table)
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {table} ({', '.join([*map(quote, replaced), *kept])}) "
            f"SELECT {', '.join(['%s'] * len(replaced) + kept)} FROM {table} WHERE submission_id = %s",
            [*replaced.values(), source.pk],
        )
