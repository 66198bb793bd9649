"""The one rule of access. A country that one is no member of does not exist (404); too low a role is 403."""

from django.core.exceptions import PermissionDenied
from django.db.models import Count, Q
from django.http import Http404
from django.utils.translation import gettext as _

from inventory.models import AnyUser, Country, Job, Membership, Role, Submission


def role_in(user: AnyUser, country: Country | str) -> Role | None:
    """The user's role in a country, given as such or by its code. An administrator manages them all."""
    if not user.is_active:
        return None
    if user.is_superuser:
        return Role.MANAGER
    role = Membership.objects.filter(user=user.pk, country=country).values_list("role", flat=True).first()
    return Role(role) if role else None


def roles_of(user: AnyUser) -> dict[str, Role]:
    """The user's role in each country that they may see, by its code."""
    countries = Country.objects.visible_to(user)
    if user.is_superuser:
        return dict.fromkeys(countries.values_list("code", flat=True), Role.MANAGER)
    memberships = Membership.objects.filter(user=user.pk, country__in=countries)
    return {code: Role(role) for code, role in memberships.values_list("country", "role")}


def has_role(user: AnyUser, country: Country | str, role: str) -> bool:
    return _reaches(role_in(user, country), role)


def require_role(user: AnyUser, country: Country | str, role: str) -> None:
    """Raises Http404 or PermissionDenied."""
    held = role_in(user, country)
    if held is None:
        raise _not_found()
    if not _reaches(held, role):
        raise PermissionDenied(
            _("This needs the role %(needed)s, and yours is %(held)s. Ask a manager of this country.")
            % {"needed": role, "held": held}
        )


def can_edit(user: AnyUser, submission: Submission) -> bool:
    return not submission.frozen and has_role(user, submission.country_id, Role.COMPILER)


def get_submission(user: AnyUser, pk: int, role: str = Role.VIEWER) -> Submission:
    """With `open_threads`, which every page's navigation shows. Raises Http404 or PermissionDenied."""
    threads = Count("threads", filter=Q(threads__resolved_at=None))
    visible = Submission.objects.visible_to(user).select_related("country")
    submission = visible.annotate(open_threads=threads).filter(pk=pk).first()
    if submission is None:
        raise _not_found()
    if role != Role.VIEWER:
        require_role(user, submission.country_id, role)
    return submission


def get_country(user: AnyUser, code: str, role: str = Role.VIEWER) -> Country:
    """Raises Http404 or PermissionDenied."""
    country = Country.objects.visible_to(user).filter(code=code.upper()).first() if code.isalpha() else None
    if country is None:
        raise _not_found()
    require_role(user, country, role)
    return country


def get_job(user: AnyUser, pk: int) -> Job:
    """Raises Http404."""
    job = Job.objects.visible_to(user).filter(pk=pk).first()
    if job is None:
        raise _not_found()
    return job


def may_cancel(user: AnyUser, job: Job) -> bool:
    """For a job that the user may know of. Landledger's own jobs, such as calculations, have no owner."""
    if job.owner_id is None:
        return False
    if job.owner_id == user.pk or user.is_superuser:
        return True
    return job.submission is not None and has_role(user, job.submission.country_id, Role.MANAGER)


def get_job_to_cancel(user: AnyUser, pk: int) -> Job:
    """Raises Http404 or PermissionDenied."""
    of_colleagues = Job.objects.filter(submission__in=Submission.objects.visible_to(user))
    job = of_colleagues.filter(pk=pk).first() or get_job(user, pk)
    if not may_cancel(user, job):
        raise PermissionDenied(_("Only whoever started a job, or a manager of the country, can cancel it."))
    return job


def _reaches(held: Role | None, needed: str) -> bool:
    return held is not None and Role.values.index(held) >= Role.values.index(needed)


def _not_found() -> Http404:
    return Http404(_("This does not exist or has been deleted, or you are no member of its country."))
