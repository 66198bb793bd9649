"""Tables as files: one table at once, and a format's workbooks as a job."""

from typing import Any, Final

from django.http import HttpResponse
from django.utils import translation
from django.utils.translation import gettext as _

from inventory import jobs
from inventory.attempts import report_progress
from inventory.downloads import csv_download, download
from inventory.models import AnyUser, Job, Submission
from reporting.renderers.csv import as_csv
from reporting.renderers.workbooks import all_years_zip, file_name, year_workbook
from reporting.renderers.xlsx import CONTENT_TYPE, as_xlsx
from reporting.stored.publication import fitness_of
from reporting.stored.tables import built_tables, find_previous, live_previous, require_current
from reporting.tables.built import Sheet
from reporting.tables.catalogue import find_year, tables_of
from reporting.tables.declaration import FORMATS
from worksheets.faults import Fault, InputError, quoted, suggest

KIND: Final = "table-export"
#: How long the job waits for results, in seconds.
PATIENCE: Final = 300


def table_file(submission: Submission, sheet: Sheet, extension: str) -> HttpResponse:
    """`extension` is csv or xlsx."""
    name = file_name(submission.country_id, sheet.table.id, sheet.year, extension)
    if extension == "csv":
        return csv_download(submission, as_csv(sheet), name)
    return download(as_xlsx([sheet]), CONTENT_TYPE, name)


def start_export(user: AnyUser, submission: Submission, format_: str, year: object, previous: object) -> Job:
    """Without a year, or for `all`, every year as a zip. A viewer may export. Raises InputError."""
    if not tables_of(format_):
        said = _("There is no format %(name)s.") % {"name": quoted(format_)}
        raise InputError(Fault(f"{said} {suggest(format_, FORMATS)}", column="format", value=format_))
    compared = find_previous(user, submission, previous)
    arguments = {
        "format": format_,
        "year": None if year in (None, "", "all") else find_year(submission.years, str(year)),
        "previous": compared.pk if compared else None,
        "language": translation.get_language(),
    }
    return jobs.enqueue(KIND, user, submission, arguments)


def _export(job: Job) -> dict[str, Any]:
    submission, format_, year = job.submission, job.arguments["format"], job.arguments["year"]
    assert submission is not None
    assert job.owner is not None
    building = 0.9 if year else 0.1

    def built_so_far(share: float) -> None:
        report_progress(job, share * building)

    def written_so_far(share: float) -> None:
        report_progress(job, building + share * (1 - building))

    with translation.override(job.arguments["language"]):
        previous = find_previous(job.owner, submission, job.arguments["previous"])
        require_current([submission, live_previous(submission, previous)], PATIENCE)
        tables = built_tables(submission, tables_of(format_), previous, built_so_far)
        name = file_name(submission.country_id, format_, year, "xlsx" if year else "zip")
        if year:
            job.save_download(name, CONTENT_TYPE, year_workbook(tables, find_year(tables[0].years, year)))
        else:
            job.save_download(name, "application/zip", all_years_zip(tables, format_, written_so_far))
        fitness = fitness_of(submission, tables, previous, year)
    return {
        "file": name,
        "version": submission.version,
        "warning": " ".join(fitness.warnings),
        "leaks": bool(fitness.leak),
    }


jobs.register(KIND, jobs.Kind(_export))
