from django.urls import path

from exchange.imports import views

urlpatterns = [
    path("submissions/from-file/", views.new_from_file, name="import-new"),
    path("submissions/<int:pk>/imports/", views.imports, name="imports"),
    path("submissions/<int:pk>/imports/forget/", views.forget_mapping, name="import-forget"),
    path("uploads/<int:number>/", views.upload_page, name="import-upload"),
    path("uploads/<int:number>/mapping/", views.mapping_page, name="import-mapping"),
]
