from django.urls import include, path

urlpatterns = [
    path("", include("reporting.overview.urls")),
    path("", include("reporting.table_pages.urls")),
    path("", include("exchange.imports.urls")),
    path("", include("reporting.trace.urls")),
    path("", include("review.checks.urls")),
    path("", include("review.ledger.urls")),
    path("", include("review.freezing.urls")),
    path("", include("reporting.trends.urls")),
    path("", include("reporting.uncertainty_pages.urls")),
    path("", include("review.comments.urls")),
    path("", include("review.comparison.urls")),
]
