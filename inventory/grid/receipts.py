"""Applies each batch once. A browser sends it again if the answer was lost, and so may a second tab."""

import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any, Final, cast

from django.db import transaction
from django.utils import timezone

from inventory.models import AnyUser, BatchReceipt, Submission
from inventory.writing import locked

#: A batch that comes again later than this is judged afresh, by the rule for conflicts.
KEPT_FOR: Final = timedelta(days=90)

Json = dict[str, Any]


def answer_once(user: AnyUser, submission: Submission, batch_id: str, answer: Callable[[], Json]) -> Json:
    """What `answer` gave when this batch first came. Its write and the receipt are one transaction."""
    if not batch_id:
        return answer()
    with transaction.atomic():
        version_before = locked(submission.pk).version
        receipts = BatchReceipt.objects.filter(submission=submission, user=user.pk)
        if receipt := receipts.filter(batch_id=batch_id).first():
            return dict(json.loads(receipt.answer))
        given = answer()
        changed = given.get("version", 0) > version_before
        given = {"version": version_before, **given, "changed": changed}
        receipts.filter(at__lt=timezone.now() - KEPT_FOR).delete()
        BatchReceipt.objects.create(
            submission=submission,
            user_id=cast(int, user.pk),
            batch_id=batch_id,
            version=given["version"] if changed else None,
            answer=json.dumps(given),
        )
    return given


def versions_made_by(user: AnyUser, submission: Submission, batch_ids: list[str]) -> set[int]:
    receipts = BatchReceipt.objects.filter(submission=submission, user=user.pk, batch_id__in=batch_ids)
    return {version for version in receipts.values_list("version", flat=True) if version is not None}
