"""Keeps the import paths of earlier releases working. An old name gives the very module of the new one."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Final

#: Modules only. A package under a second name would load its modules twice, and their classes and models.
MOVED: Final = {
    "reporting.api.urls": "landledger.api_urls",
    "reporting.checks.api": "review.checks.api",
    "reporting.checks.findings": "review.checks.findings",
    "reporting.checks.inspection": "review.checks.inspection",
    "reporting.checks.rules.balances": "review.checks.rules.balances",
    "reporting.checks.rules.completeness": "review.checks.rules.completeness",
    "reporting.checks.rules.counting": "review.checks.rules.counting",
    "reporting.checks.rules.factors": "review.checks.rules.factors",
    "reporting.checks.rules.forests": "review.checks.rules.forests",
    "reporting.checks.rules.key_categories": "review.checks.rules.key_categories",
    "reporting.checks.rules.keyed_factors": "review.checks.rules.keyed_factors",
    "reporting.checks.rules.land": "review.checks.rules.land",
    "reporting.checks.rules.overlaps": "review.checks.rules.overlaps",
    "reporting.checks.rules.series": "review.checks.rules.series",
    "reporting.checks.rules.soils": "review.checks.rules.soils",
    "reporting.checks.rules.trends": "review.checks.rules.trends",
    "reporting.checks.rules.wood_products": "review.checks.rules.wood_products",
    "reporting.checks.running": "review.checks.running",
    "reporting.checks.stored": "review.checks.stored_findings",
    "reporting.checks.urls": "review.checks.urls",
    "reporting.checks.views": "review.checks.views",
    "reporting.comments.api": "review.comments.api",
    "reporting.comments.threads": "review.comments.threads",
    "reporting.comments.urls": "review.comments.urls",
    "reporting.comments.views": "review.comments.views",
    "reporting.comparison.api": "review.comparison.api",
    "reporting.comparison.charts": "review.comparison.charts",
    "reporting.comparison.drafting": "review.comparison.drafting",
    "reporting.comparison.listings": "review.comparison.listings",
    "reporting.comparison.matching": "reporting.tables.row_matching",
    "reporting.comparison.stored": "review.comparison.requested",
    "reporting.comparison.urls": "review.comparison.urls",
    "reporting.comparison.views": "review.comparison.views",
    "reporting.freezing.api": "review.freezing.api",
    "reporting.freezing.drift": "reporting.stored.method_changes",
    "reporting.freezing.record": "reporting.stored.frozen_record",
    "reporting.freezing.status": "review.freezing.status",
    "reporting.freezing.urls": "review.freezing.urls",
    "reporting.freezing.views": "review.freezing.views",
    "reporting.imports.api": "exchange.imports.api",
    "reporting.imports.apps": "exchange.imports.apps",
    "reporting.imports.choices": "exchange.imports.choices",
    "reporting.imports.downloads": "exchange.imports.downloads",
    "reporting.imports.jobs": "exchange.imports.jobs",
    "reporting.imports.mapping_form": "exchange.imports.mapping_form",
    "reporting.imports.migrations.0001_initial": "exchange.imports.migrations.0001_initial",
    "reporting.imports.models": "exchange.imports.models",
    "reporting.imports.overlaps": "exchange.imports.overlaps",
    "reporting.imports.plan": "exchange.imports.plan",
    "reporting.imports.preview": "exchange.imports.preview",
    "reporting.imports.reading": "exchange.imports.reading",
    "reporting.imports.urls": "exchange.imports.urls",
    "reporting.imports.views": "exchange.imports.views",
    "reporting.key_categories.ranking": "reporting.uncertainty_pages.ranking",
    "reporting.published.crops": "exchange.published.crops",
    "reporting.published.land": "exchange.published.land",
    "reporting.published.land_gases": "exchange.published.land_gases",
    "reporting.published.ledger": "exchange.published.workbook_rows",
    "reporting.published.livestock": "exchange.published.livestock",
    "reporting.published.reading": "exchange.published.reading",
    "reporting.published.sheets": "exchange.published.sheets",
    "reporting.published.submission": "exchange.published.submission",
    "reporting.published.totals": "exchange.published.totals",
    "reporting.published.workbook": "exchange.published.workbook",
    "reporting.stored_tables": "reporting.stored.tables",
    "reporting.table_pages.recent": "reporting.stored.recent_tables",
    "reporting.tables.layouts.national.gas_groups": "reporting.tables.gas_groups",
    "reporting.tables.layouts.national.printed_rows": "reporting.tables.printed_rows",
    "reporting.uncertainty.api": "reporting.uncertainty_pages.api",
    "reporting.uncertainty.jobs": "reporting.uncertainty_pages.jobs",
    "reporting.uncertainty.urls": "reporting.uncertainty_pages.urls",
    "reporting.uncertainty.views": "reporting.uncertainty_pages.views",
    "reporting.urls": "landledger.page_urls",
    "worksheets.cases": "worksheets.engine.lookup_cases",
    "worksheets.causes": "worksheets.engine.gap_causes",
    "worksheets.defaults.versions": "worksheets.default_versions",
    "worksheets.emissions": "worksheets.engine.emissions",
    "worksheets.evaluation": "worksheets.engine.evaluation",
    "worksheets.excel": "worksheets.explain.excel",
    "worksheets.formulas": "worksheets.explain.formulas",
    "worksheets.land.nitrogen_rows": "worksheets.rows.nitrogen_rows",
    "worksheets.land.rows": "worksheets.rows.land_rows",
    "worksheets.methods.herds": "worksheets.herds",
    "worksheets.sources": "worksheets.engine.link_sources",
    "worksheets.starter": "worksheets.rows.starter",
    "worksheets.trace": "worksheets.explain.trace",
}
#: Served as empty packages, so that their former modules can be imported from them.
VANISHED_PACKAGES: Final = {
    "reporting.checks",
    "reporting.checks.rules",
    "reporting.comments",
    "reporting.freezing",
    "reporting.imports",
    "reporting.imports.migrations",
    "reporting.published",
}


class _OldPaths:
    """An import finder, and its own loader. `importlib.abc` would slow the start of every command."""

    def find_spec(
        self, name: str, _path: Sequence[str] | None = None, _target: ModuleType | None = None, /
    ) -> ModuleSpec | None:
        if name in MOVED or name in VANISHED_PACKAGES:
            return ModuleSpec(name, self, is_package=name in VANISHED_PACKAGES)  # type: ignore[arg-type]
        return None

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if module.__name__ in MOVED:
            sys.modules[module.__name__] = importlib.import_module(MOVED[module.__name__])


# First, so that folders and bytecode which an upgrade has left behind are not found in its place.
sys.meta_path.insert(0, _OldPaths())
