from django.urls import path

from reporting.overview import questions, views

urlpatterns = [
    path("", views.home, name="home"),
    path("submissions/<int:pk>/", views.overview, name="submission-overview"),
    path("submissions/<int:pk>/not-occurring/", questions.not_occurring, name="submission-not-occurring"),
    path("submissions/<int:pk>/managed-forest/", questions.managed_forest, name="submission-managed-forest"),
    path("submissions/<int:pk>/worksheets/", views.worksheets, name="worksheets"),
]
