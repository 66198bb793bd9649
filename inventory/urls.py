from django.urls import include, path

from inventory.defaults.views import defaults_page
from inventory.other_sectors.views import other_sectors
from inventory.pages import views
from inventory.pages.automatic_rows import automatic_rows_page
from inventory.pages.jobs import cancel_job
from inventory.splicing.views import fill_page

urlpatterns = [
    path("", include("inventory.land.urls")),
    path("", include("inventory.history.urls")),
    path("defaults/", defaults_page, name="defaults"),
    path("jobs/<int:pk>/cancel/", cancel_job, name="job-cancel"),
    path("submissions/new/", views.new_submission, name="submission-new"),
    path("submissions/<int:pk>/next/", views.next_submission, name="submission-copy"),
    path("submissions/<int:pk>/settings/", views.submission_settings, name="submission-settings"),
    path("submissions/<int:pk>/automatic-rows/", automatic_rows_page, name="submission-automatic-rows"),
    path("submissions/<int:pk>/other-sectors/", other_sectors, name="other-sectors"),
    path("submissions/<int:pk>/worksheets/<str:worksheet>/fill/", fill_page, name="fill-gaps"),
    path("submissions/<int:pk>/delete/", views.delete_draft, name="submission-delete"),
    path("submissions/<int:pk>/freshness/", views.freshness, name="submission-freshness"),
]
