from django.urls import path

from inventory.api import countries, declarations, entries, jobs, results, submissions
from inventory.api.automatic_rows import AutomaticRows
from inventory.api.renaming import Rename
from inventory.defaults.api import Defaults
from inventory.history import api as history
from inventory.land.api import LandRows
from inventory.splicing.api import Fill

urlpatterns = [
    path("defaults/", Defaults.as_view(), name="api-defaults"),
    path("countries/", countries.Countries.as_view(), name="api-countries"),
    path("worksheets/", declarations.Worksheets.as_view(), name="api-worksheets"),
    path("worksheets/<str:worksheet>/", declarations.OneWorksheet.as_view(), name="api-worksheet"),
    path("submissions/", submissions.Submissions.as_view(), name="api-submissions"),
    path("submissions/<int:pk>/", submissions.OneSubmission.as_view(), name="api-submission"),
    path("submissions/<int:pk>/worksheets/<str:worksheet>/", entries.Lines.as_view(), name="api-lines"),
    path("submissions/<int:pk>/worksheets/<str:worksheet>/fill/", Fill.as_view(), name="api-fill"),
    path("submissions/<int:pk>/results/", results.Results.as_view(), name="api-results"),
    path("submissions/<int:pk>/gaps/", results.Gaps.as_view(), name="api-gaps"),
    path("submissions/<int:pk>/land/rows/", LandRows.as_view(), name="api-land-rows"),
    path("submissions/<int:pk>/automatic-rows/", AutomaticRows.as_view(), name="api-automatic-rows"),
    path("submissions/<int:pk>/rename/", Rename.as_view(), name="api-rename"),
    path("submissions/<int:pk>/changes/", history.Changes.as_view(), name="api-changes"),
    path("submissions/<int:pk>/changes/<int:version>/", history.OneChange.as_view(), name="api-change"),
    path("submissions/<int:pk>/changes/<int:version>/revert/", history.Revert.as_view(), name="api-revert"),
    path("jobs/<int:pk>/", jobs.OneJob.as_view(), name="api-job"),
    path("jobs/<int:pk>/cancel/", jobs.Cancel.as_view(), name="api-job-cancel"),
    path("jobs/<int:pk>/download/", jobs.Download.as_view(), name="api-job-download"),
]
