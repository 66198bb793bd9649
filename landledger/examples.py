"""The inventories that `serve --demo` loads: each folder in demo/ is one submission."""

from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from inventory.models import Submission
from inventory.submissions import create_from_dataset
from inventory.waiting import wait_for
from landledger.models import LoadedExample
from worksheets.files import read_dataset

FOLDER = Path(__file__).parent / "demo"
SHOWN_FIRST = "ITA"
#: Loaded after the others, whose numbers therefore stay those of release 0.1.0.
LOADED_LAST = "brazil"
PATIENCE_SECONDS = 20


def load(user: User) -> Submission:
    """Add the examples that are not there yet, and return the one to show first, once it has results."""
    latest: dict[str, Submission] = {}
    folders = (toml.parent for toml in FOLDER.glob("*/submission.toml"))
    for folder in sorted(folders, key=lambda folder: (folder.name == LOADED_LAST, folder)):
        with transaction.atomic():
            example = LoadedExample.objects.filter(folder=folder.name).first()
            if example is None:
                dataset = read_dataset(folder)
                submission = create_from_dataset(user, dataset, previous=latest.get(dataset.settings.country))
                example = LoadedExample.objects.create(folder=folder.name, submission=submission)
        latest[example.submission.country_id] = example.submission
    shown = Submission.objects.get(pk=latest[SHOWN_FIRST].pk)
    if not settings.REDIS_URL:  # separate workers may not have started yet
        wait_for(shown, lambda: shown.results_current or bool(shown.results_failure), PATIENCE_SECONDS)
    return shown
