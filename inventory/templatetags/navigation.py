"""The pages of a submission, in sections by what people do."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING, Any, Final

from django import template
from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise

register = template.Library()


@dataclass(frozen=True)
class Page:
    label: "_StrOrPromise"
    route: str
    #: Patterns for the names of the other routes that belong to it.
    covers: Sequence[str] = ()

    def shows(self, route: str) -> bool:
        return any(fnmatchcase(route, pattern) for pattern in (self.route, *self.covers))


#: A section's link leads to its first page.
SECTIONS: Final = (
    (
        _("Overview"),
        [
            Page(
                _("Overview"),
                "submission-overview",
                ["submission-copy", "*-not-occurring", "*-managed-forest"],
            )
        ],
    ),
    (
        _("Data"),
        [
            Page(_("Worksheets"), "worksheets", ["worksheet", "fill-gaps"]),
            Page(_("Land"), "land", ["land-*"]),
            Page(_("Territories"), "territories"),
            Page(_("Other sectors"), "other-sectors"),
            Page(_("Import and export"), "imports", ["import-*"]),
        ],
    ),
    (
        _("Reports"),
        [
            Page(_("Tables"), "tables", ["table", "table-*", "live-export", "trace"]),
            Page(_("Trends"), "trends"),
        ],
    ),
    (
        _("Analysis"),
        [
            Page(_("Uncertainty"), "uncertainty", ["uncertainty-lacking", "uncertainty-start"]),
            Page(_("Key categories"), "uncertainty-keys"),
        ],
    ),
    (
        _("Review"),
        [
            Page(_("Checks"), "checks", ["checks-*"]),
            Page(_("Ledger"), "ledger"),
            Page(_("Comments"), "comments"),
            Page(_("Compare"), "comparison", ["comparison-*"]),
            Page(_("History"), "history", ["history-*"]),
            Page(_("Status"), "submission-status"),
        ],
    ),
    (
        _("Settings"),
        [Page(_("Settings"), "submission-settings", ["submission-delete", "submission-automatic-rows"])],
    ),
)


@register.inclusion_tag("partials/navigation.html", takes_context=True)
def submission_navigation(context: template.Context) -> dict[str, Any]:
    route = context["request"].resolver_match.url_name
    marked = [(label, [(page, page.shows(route)) for page in pages]) for label, pages in SECTIONS]
    sections = [
        {
            "label": label,
            "route": pages[0][0].route,
            "pages": pages if len(pages) > 1 else [],
            "current": any(current for _page, current in pages),
            "has_comments": any(page.route == "comments" for page, _current in pages),
        }
        for label, pages in marked
    ]
    return {"submission": context["submission"], "sections": sections}
