"""A country's members, the page that an invitation opens, and adding a country."""

from contextlib import suppress
from urllib.parse import urlsplit

from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.db import IntegrityError, transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from inventory.access import get_country, has_role
from inventory.members import invitations, team
from inventory.members.forms import ROLE_RIGHTS, CountryForm, InvitationForm, NewAccountForm, RoleForm
from inventory.members.models import Invitation
from inventory.models import Country, Role
from inventory.pages.views import form_page
from inventory.refusals import Conflict


@form_page
@never_cache
def members(request: HttpRequest, code: str) -> HttpResponse:
    """A POST makes an invitation, whose link only this answer shows."""
    posted = request.method == "POST"
    country = get_country(request.user, code, Role.MANAGER if posted else Role.VIEWER)
    form, made, link = InvitationForm(request.POST if posted else None), None, ""
    if form.is_valid():
        made, path = invitations.invite(request.user, country, **form.cleaned_data)
        form, link = InvitationForm(), invitations.link_to(request, path)
    manages = has_role(request.user, country, Role.MANAGER)
    context = {
        "country": country,
        "members": team.members_of(country),
        "roles": ROLE_RIGHTS.items(),
        "manages": manages,
        "invitations": invitations.invitations_to(country) if manages else [],
        "form": form,
        "made": made,
        "link": link,
        "local_only": urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1"),
    }
    return render(request, "members/members.html", context)


@require_POST
def change_role(request: HttpRequest, code: str, user_id: int) -> HttpResponse:
    country, form = get_country(request.user, code, Role.MANAGER), RoleForm(request.POST)
    if not form.is_valid():
        messages.error(request, _("Choose one of the four roles."))
        return _back(request, country)
    try:
        member = team.change_role(request.user, country, user_id, form.cleaned_data["role"])
    except Conflict as refusal:
        messages.error(request, str(refusal))
    else:
        said = _("%(name)s now has the role %(role)s.")
        messages.success(request, said % {"name": member.user.username, "role": member.get_role_display()})
    return _back(request, country)


@require_POST
def remove(request: HttpRequest, code: str, user_id: int) -> HttpResponse:
    country = get_country(request.user, code, Role.MANAGER)
    try:
        member = team.remove_member(request.user, country, user_id)
    except Conflict as refusal:
        messages.error(request, str(refusal))
    else:
        said = _("%(name)s is no longer a member of %(country)s.")
        messages.success(request, said % {"name": member.user.username, "country": country.name})
    return _back(request, country)


@require_POST
def withdraw(request: HttpRequest, code: str, invitation_id: int) -> HttpResponse:
    country = get_country(request.user, code, Role.MANAGER)
    try:
        invitations.withdraw(request.user, country, invitation_id)
    except Http404 as refusal:
        messages.warning(request, str(refusal))
    else:
        messages.success(request, _("The invitation is withdrawn. Its link no longer works."))
    return _back(request, country)


def _back(request: HttpRequest, country: Country) -> HttpResponse:
    still_in = has_role(request.user, country, Role.VIEWER)
    return redirect("members", country.code) if still_in else redirect("/")


@form_page
def new_country(request: HttpRequest) -> HttpResponse:
    team.require_administrator(request.user)
    form = CountryForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            country = team.add_country(request.user, form.cleaned_data["code"])
        except Conflict as refusal:
            form.add_error("code", str(refusal))
        else:
            message = _("%(country)s is added. Now invite its manager.")
            messages.success(request, message % {"country": country})
            return redirect("members", country.code)
    return render(request, "members/new_country.html", {"form": form})


@login_not_required
@form_page
@never_cache
def invitation_page(request: HttpRequest, secret: str) -> HttpResponse:
    """Only a POST uses the invitation up, so a mail scanner that opens the link does no harm."""
    if invitation := invitations.find_invitation(secret):
        with suppress(Http404):  # someone else was quicker to accept it
            return _open_invitation(request, invitation, secret)
    return render(request, "members/invitation_gone.html", status=410)


def _open_invitation(request: HttpRequest, invitation: Invitation, secret: str) -> HttpResponse:
    posted, user = request.method == "POST", request.user
    context: dict[str, object] = {"invitation": invitation}
    if isinstance(user, User):
        needless = has_role(user, invitation.country, invitation.role)
        if posted and not needless:
            _join(request, invitation, user)
            return redirect("/")
        return render(request, "members/invitation.html", context | {"needless": needless})
    request.session[invitations.SESSION_KEY] = secret
    form = NewAccountForm(request.POST if posted else None)
    if form.is_valid():
        try:
            with transaction.atomic():
                user = form.save()
                _join(request, invitation, user)
        except IntegrityError:
            form.add_error(
                "username",
                _("This name has just been taken. If that was you, sign in. If not, choose another."),
            )
        else:
            return perform_login(request, user, redirect_url="/")
    return render(request, "members/invitation.html", context | {"form": form})


def _join(request: HttpRequest, invitation: Invitation, user: User) -> None:
    invitations.accept(invitation, user)
    said = _("You have joined %(country)s with the role %(role)s.")
    messages.success(request, said % {"country": invitation.country, "role": invitation.get_role_display()})
