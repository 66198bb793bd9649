from django.urls import path

from review.ledger import views

urlpatterns = [path("submissions/<int:pk>/ledger/", views.ledger, name="ledger")]
