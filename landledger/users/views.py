from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from inventory.members.invitations import link_to
from inventory.members.team import require_administrator
from inventory.refusals import Conflict
from landledger.users.administration import change_account, every_user, get_user, password_reset_path

_ACTIONS = {
    "switch-off": ({"active": False}, _("%(name)s is signed out and can no longer sign in.")),
    "switch-on": ({"active": True}, _("%(name)s can sign in again. Earlier keys and links no longer work.")),
    "promote": ({"administrator": True}, _("%(name)s is now an administrator.")),
    "demote": ({"administrator": False}, _("%(name)s is no longer an administrator.")),
    "remove-second-factor": ({"second_factor": False}, _("%(name)s now signs in without a code.")),
}


@require_safe
@never_cache
def users(request: HttpRequest) -> HttpResponse:
    require_administrator(request.user)
    return render(request, "account/users.html", {"users": every_user()})


@require_POST
@never_cache
def reset_link(request: HttpRequest, user_id: int) -> HttpResponse:
    require_administrator(request.user)
    person = get_user(user_id)
    link = link_to(request, password_reset_path(person))
    return render(request, "account/users.html", {"users": every_user(), "linked": person, "link": link})


@require_POST
def change(request: HttpRequest, user_id: int) -> HttpResponse:
    require_administrator(request.user)
    person = get_user(user_id)
    if action := _ACTIONS.get(request.POST.get("action", "")):
        changes, said = action
        try:
            change_account(person, **changes)
        except Conflict as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, said % {"name": person.username})
    request.user.refresh_from_db()  # type: ignore[union-attr]
    return redirect("users" if request.user.is_superuser else "/")
