from importlib import import_module

from django.apps import AppConfig


class ImportsConfig(AppConfig):
    name = "exchange.imports"
    label = "imports"  # the name of its tables and migrations

    def ready(self) -> None:
        import_module("exchange.imports.jobs")  # which registers its kinds of job
