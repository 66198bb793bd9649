"""Key categories, which good practice estimates by a higher tier."""

from collections.abc import Iterator

import numpy as np

from reporting.key_categories.assessment import KeyCategories, threshold_of
from reporting.tables.context import EVERY_WORKSHEET, Source
from reporting.tables.layouts.national.methods_used import defaults_alone
from review.checks.findings import NOTE, Finding, check
from review.checks.inspection import Inspection
from worksheets.categories import lineage, within
from worksheets.i18n import gettext as _
from worksheets.i18n import gettext_lazy


@check("key-category-tier", NOTE, gettext_lazy("Key categories estimated with defaults alone"))
def key_category_tier(inventory: Inspection) -> Iterator[Finding]:
    context = Source(inventory.settings, inventory.results).context(EVERY_WORKSHEET)
    facts, threshold = context.series, threshold_of(inventory.settings)
    analysis = KeyCategories(facts, inventory.settings)
    key = analysis.assess(threshold, lulucf=True).key | analysis.assess(threshold, lulucf=False).key
    sizes = np.abs(context.co2e.amounts)
    better = (sizes > 0) & ~defaults_alone(context)
    sentence = _(
        "%(label)s, %(gas)s (CRT %(code)s) is a key category, at %(estimate)s Gg CO2e, and is estimated with "
        "default factors alone. Use a higher tier or national factors, or explain why you cannot."
    )
    if not context.has_other_sectors:
        sentence += " " + _("Without the other sectors, it was ranked within AFOLU only.")
    for at, group in enumerate(analysis.groups):
        mine = np.flatnonzero((analysis.owners == at) & sizes.any(1))
        if (years := key[at] & sizes[mine].any(0) & ~better[mine].any(0)).any():
            codes, estimate = set(facts.dim("category")[mine]), analysis.values.amounts[at]
            above = [code for code in lineage(min(codes)) if all(within(own, code) for own in codes)]
            yield Finding(
                max(above, key=len),
                inventory.said(
                    years, sentence, label=group.label, gas=group.gas, code=group.code, estimate=estimate
                ),
                (group.code, group.gas),
                inventory.place_of_fact(facts, mine[sizes[mine, np.flatnonzero(years)[-1]].argmax()]),
            )
