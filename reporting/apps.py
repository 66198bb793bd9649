from importlib import import_module

from django.apps import AppConfig


class ReportingConfig(AppConfig):
    name = "reporting"

    def ready(self) -> None:
        import_module("reporting.table_exports")  # which registers its kind of job
        import_module("reporting.live.exports")
        import_module("reporting.uncertainty_pages.jobs")
