from django.urls import path
from django.views.generic import RedirectView

from inventory.grid.views import worksheet_page
from inventory.land import row_views, views
from worksheets.register import LAND_TYPES, STRATA

urlpatterns = [
    path("submissions/<int:pk>/land/", views.matrix_page, name="land"),
    path("submissions/<int:pk>/land/save/", views.save, name="land-save"),
    path("submissions/<int:pk>/land/rules/", views.change_rules, name="land-rules"),
    path("submissions/<int:pk>/land/types/", worksheet_page, {"worksheet": LAND_TYPES}, name="land-types"),
    path("submissions/<int:pk>/land/strata/", worksheet_page, {"worksheet": STRATA}, name="land-strata"),
    path("submissions/<int:pk>/land/areas/", views.areas_page, name="land-areas"),
    path("submissions/<int:pk>/land/rows/", row_views.rows_page, name="land-rows"),
    # These come before the ordinary worksheet page, and take its place.
    *(
        path(
            f"submissions/<int:pk>/worksheets/{worksheet}/",
            RedirectView.as_view(pattern_name=page, query_string=True),
        )
        for worksheet, page in (("land-matrix", "land"), ("land-areas", "land-areas"))
    ),
]
