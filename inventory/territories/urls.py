from django.urls import path
from django.views.generic import RedirectView

from inventory.territories.views import territories_page

urlpatterns = [
    path("submissions/<int:pk>/territories/", territories_page, name="territories"),
    # It comes before the ordinary worksheet page, and takes its place.
    path("submissions/<int:pk>/worksheets/territories/", RedirectView.as_view(pattern_name="territories")),
]
