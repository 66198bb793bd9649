from django.urls import path

from review.freezing import views

urlpatterns = [path("submissions/<int:pk>/status/", views.status, name="submission-status")]
