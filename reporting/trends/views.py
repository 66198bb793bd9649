"""The Trends page."""

from collections.abc import Sequence
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from inventory.access import get_submission
from reporting.stored.frozen_record import FROZEN_TRENDS, frozen_part
from reporting.stored.publication import frozen_trends_may_leak
from reporting.stored.tables import load_source
from reporting.tables.declaration import FORMATS
from reporting.tables.layouts.national.trends import CHANGE_NOTE, base_year_notes
from reporting.trends.charts import Scope, Series, Trend, scopes, unpacked_trends
from worksheets.sectors import SCHEMES


def _reveals_a_lone_series(net: Series, series: Sequence[Series]) -> bool:
    years = zip(net.cells, *(one.cells for one in series), strict=True)
    return any(total is not None and parts.count(None) == 1 for total, *parts in years)


@require_safe
@never_cache
def trends(request: HttpRequest, pk: int) -> HttpResponse:
    submission = get_submission(request.user, pk)
    scheme = asked if (asked := request.GET.get("scheme", "")) in SCHEMES else "crt"
    context = load_source(submission, ()).context()
    kept = frozen_part(submission, FROZEN_TRENDS)
    today = scopes(scheme, context)
    offered: Sequence[Scope | Trend] = unpacked_trends(kept, scheme) if kept else today
    scope = next((scope for scope in offered if scope.key == request.GET.get("scope")), offered[0])
    trend = scope if isinstance(scope, Trend) else Trend.of(context, scope)
    facts = next((own.facts for own in today if own.key == scope.key), context.nothing)
    net = trend.net
    codes = {"afolu": "IPCC 2006", "crf": _("CRF 2005"), "crt": _("CRT")}[scheme]
    charts: list[dict[str, Any]] = [
        {
            "key": key,
            "title": title,
            "series": series,
            "subtraction": _reveals_a_lone_series(net, series),
            "data": {
                "title": f"{submission.country.name}: {scope.label} ({codes}). {title}",
                "years": context.years,
                "year": context.settings.base_year,
                "series": [one.as_json() for one in series],
                "net": net.as_json(),
                "unit": f"Gg CO₂e ({context.gwp})",
                "filename": f"{submission.country_id}-{scheme}-{scope.key}-{key}",
            },
        }
        for key, title, series in (
            ("by-gas", _("By gas"), trend.by_gas),
            ("by-category", _("By category"), trend.by_category),
        )
        if series
    ]
    cells = [cell for chart in charts for one in chart["series"] for cell in one.cells]
    page = {
        "submission": submission,
        "scheme": scheme,
        "schemes": [(name, FORMATS[name]) for name in SCHEMES],
        "scope": scope,
        "scopes": offered,
        "charts": charts,
        "net": net,
        "table": f"{scheme}-10-summary",
        "base_year": str(context.settings.base_year),
        "latest_year": str(context.years[-1]),
        "warnings": base_year_notes(context, facts),
        "afolu_alone": scope.key.startswith("total") and not context.has_other_sectors,
        "any_incomplete": any(cell and cell.starred for cell in cells),
        "any_unaccounted": any(cell and cell.unaccounted for cell in cells),
        "any_confidential": None in cells,
        "may_leak": frozen_trends_may_leak(submission, scheme),
        "notes": [CHANGE_NOTE, context.gwp_note],
    }
    return render(request, "trends/trends.html", page)
