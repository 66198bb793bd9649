from django.urls import path

from review.comparison import views

urlpatterns = [
    path("submissions/<int:pk>/comparison/", views.categories, name="comparison"),
    path("submissions/<int:pk>/comparison/factors/", views.factors, name="comparison-factors"),
    path("submissions/<int:pk>/comparison/reasons/", views.reasons, name="comparison-reasons"),
    path(
        "submissions/<int:pk>/comparison/worksheets/<str:worksheet>/",
        views.worksheet_rows,
        name="comparison-worksheet",
    ),
]
