from django.urls import path

from exchange.imports import api as imports
from reporting.api import tables
from reporting.live import api as live
from reporting.overview import api as overview
from reporting.trace import api as trace
from reporting.uncertainty_pages import api as uncertainty
from review.checks import api as checks
from review.comments import api as comments
from review.comparison import api as comparison
from review.freezing import api as freezing

urlpatterns = [
    path("submissions/<int:pk>/progress/", overview.Progress.as_view(), name="api-progress"),
    path("submissions/<int:pk>/not-occurring/", overview.NotOccurring.as_view(), name="api-not-occurring"),
    path("submissions/<int:pk>/managed-forest/", overview.ManagedForest.as_view(), name="api-managed-forest"),
    path("submissions/<int:pk>/uncertainty/", uncertainty.Uncertainty.as_view(), name="api-uncertainty"),
    path(
        "submissions/<int:pk>/uncertainty/inputs/", uncertainty.Inputs.as_view(), name="api-uncertain-inputs"
    ),
    path(
        "submissions/<int:pk>/uncertainty/monte-carlo/",
        uncertainty.MonteCarlo.as_view(),
        name="api-monte-carlo",
    ),
    path(
        "submissions/<int:pk>/key-categories/", uncertainty.KeyCategories.as_view(), name="api-key-categories"
    ),
    path("submissions/imports/", imports.NewImports.as_view(), name="api-import-new"),
    path("submissions/<int:pk>/imports/", imports.Imports.as_view(), name="api-imports"),
    path("submissions/<int:pk>/archive/", imports.Archive.as_view(), name="api-archive"),
    path("submissions/<int:pk>/template/", imports.Template.as_view(), name="api-template"),
    path("countries/<str:code>/mappings/", imports.Mappings.as_view(), name="api-mappings"),
    path("countries/<str:code>/mappings/<int:pk>/", imports.OneMapping.as_view(), name="api-mapping"),
    path("submissions/<int:pk>/tables/", tables.Tables.as_view(), name="api-tables"),
    path("submissions/<int:pk>/tables/<str:table>/", tables.OneTable.as_view(), name="api-table"),
    path("submissions/<int:pk>/exports/", tables.Exports.as_view(), name="api-exports"),
    path("submissions/<int:pk>/tables/<str:table>/trace/", trace.FigureTrace.as_view(), name="api-figure"),
    path("submissions/<int:pk>/trace/<str:worksheet>/", trace.RowTrace.as_view(), name="api-trace"),
    path("submissions/<int:pk>/live-workbook/", live.LiveWorkbook.as_view(), name="api-live-workbook"),
    path("submissions/<int:pk>/checks/", checks.Findings.as_view(), name="api-checks"),
    path("submissions/<int:pk>/checks/<slug:finding>/", checks.FindingAnswer.as_view(), name="api-finding"),
    path("submissions/<int:pk>/status/", freezing.Status.as_view(), name="api-status"),
    path("submissions/<int:pk>/comments/", comments.Threads.as_view(), name="api-comments"),
    path("submissions/<int:pk>/comments/<int:thread>/", comments.OneThread.as_view(), name="api-thread"),
    path(
        "submissions/<int:pk>/comments/<int:thread>/<int:comment>/",
        comments.OneComment.as_view(),
        name="api-comment",
    ),
    path("submissions/<int:pk>/comparison/", comparison.Totals.as_view(), name="api-comparison"),
    path("submissions/<int:pk>/comparison/rows/", comparison.Rows.as_view(), name="api-comparison-rows"),
    path("submissions/<int:pk>/comparison/reasons/", comparison.Reasons.as_view(), name="api-reasons"),
    path(
        "submissions/<int:pk>/implied-factors/",
        comparison.ImpliedFactors.as_view(),
        name="api-implied-factors",
    ),
]
