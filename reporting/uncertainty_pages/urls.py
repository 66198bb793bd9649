from django.urls import path

from reporting.uncertainty_pages import views

urlpatterns = [
    path("submissions/<int:pk>/uncertainty/", views.uncertainty, name="uncertainty"),
    path("submissions/<int:pk>/uncertainty/lacking/", views.lacking, name="uncertainty-lacking"),
    path("submissions/<int:pk>/uncertainty/key-categories/", views.key_categories, name="uncertainty-keys"),
    path("submissions/<int:pk>/uncertainty/monte-carlo/", views.run_monte_carlo, name="uncertainty-start"),
    path(
        "submissions/<int:pk>/uncertainty/monte-carlo/<int:job_id>/",
        views.monte_carlo_run,
        name="uncertainty-run",
    ),
]
