from django.urls import path

from review.comments import views

urlpatterns = [path("submissions/<int:pk>/comments/", views.comments, name="comments")]
