from django.contrib.auth.decorators import login_not_required
from django.urls import URLPattern, URLResolver, include, path, re_path
from django.views.i18n import JavaScriptCatalog
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from inventory.api.errors import no_route
from inventory.members import urls as members
from landledger.health import healthz
from landledger.keys.api import Keys, OneKey
from landledger.users.api import OneUser, ResetLink, Users

handler500 = "inventory.outages.server_error"

api: list[URLPattern | URLResolver] = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(template_name="api_docs.html"), name="api-docs"),
    path("keys/", Keys.as_view(), name="api-keys"),
    path("keys/<int:key_id>/", OneKey.as_view(), name="api-key"),
    path("users/", Users.as_view(), name="api-users"),
    path("users/<int:user_id>/", OneUser.as_view(), name="api-user"),
    path("users/<int:user_id>/reset-link/", ResetLink.as_view(), name="api-user-reset-link"),
    path("", include(members.api_urlpatterns)),
    path("", include("inventory.api.urls")),
    path("", include("landledger.api_urls")),
    re_path("", no_route),
]

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("translations.js", login_not_required(JavaScriptCatalog.as_view()), name="javascript-catalog"),
    path("accounts/", include("landledger.account_urls")),
    path("api/v1/", include(api)),
    path("", include("inventory.urls")),
    path("", include("inventory.territories.urls")),
    path("", include(members)),
    path("", include("inventory.grid.urls")),
    path("", include("landledger.page_urls")),
]
