from django.urls import path

from inventory.grid import undo, views

urlpatterns = [
    path("submissions/<int:pk>/worksheets/<str:worksheet>/", views.worksheet_page, name="worksheet"),
    path("submissions/<int:pk>/worksheets/<str:worksheet>/cell/", views.cell_detail, name="worksheet-cell"),
    path("submissions/<int:pk>/worksheets/<str:worksheet>/save/", views.save, name="worksheet-save"),
    path("submissions/<int:pk>/undo/", undo.undo_view, name="undo"),
]
