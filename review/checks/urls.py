from django.urls import path

from review.checks import views

urlpatterns = [
    path("submissions/<int:pk>/checks/", views.checks, name="checks"),
    path("submissions/<int:pk>/checks/answer/", views.save_answer, name="checks-answer"),
    path("submissions/<int:pk>/checks/thresholds/", views.thresholds, name="checks-thresholds"),
    path("submissions/<int:pk>/checks/marks/<str:worksheet>/", views.marks, name="checks-marks"),
]
