"""The live workbook of a stored submission, as a job."""

from typing import Any, Final

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from inventory import jobs
from inventory.attempts import report_progress
from inventory.models import AnyUser, Job, Submission
from inventory.refusals import Conflict
from inventory.results import load_calculation
from reporting.live.workbook import confidential_warning, live_workbook
from reporting.renderers.workbooks import file_name
from reporting.renderers.xlsx import CONTENT_TYPE
from reporting.stored.method_changes import changed_worksheets, table_notes
from reporting.stored.tables import require_current
from reporting.table_exports import PATIENCE

KIND: Final = "live-workbook"
TITLE: Final = gettext_lazy("Workbook with live formulas")


def start_export(user: AnyUser, submission: Submission) -> Job:
    """A viewer may export: it holds nothing that the worksheets do not show them."""
    return jobs.enqueue(KIND, user, submission, {"language": translation.get_language()})


def _export(job: Job) -> dict[str, Any]:
    submission = job.submission
    assert submission is not None

    def written_so_far(share: float) -> None:
        report_progress(job, share)

    with translation.override(job.arguments["language"]):
        require_current([submission], PATIENCE)
        if changed := changed_worksheets(submission):
            said = _(
                "The methods of %(worksheets)s have changed since this submission was frozen, so today's "
                "formulas would not give its figures. Export its tables, or the workbook of a copy."
            )
            raise Conflict(said % {"worksheets": ", ".join(changed)})
        calculation, notes = load_calculation(submission), table_notes(submission, "afolu-3")
        secret = confidential_warning(calculation)
        name = file_name(submission.country_id, "live", "confidential" if secret else None, "xlsx")
        job.save_download(
            name, CONTENT_TYPE, live_workbook(calculation, notes=notes, progress=written_so_far)
        )
    return {"file": name, "version": submission.version, "warning": " ".join([secret, *notes]).strip()}


jobs.register(KIND, jobs.Kind(_export))
