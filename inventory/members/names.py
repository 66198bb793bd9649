"""When two user names are the same. Python decides, since each database has its own idea of case."""

import unicodedata

from django.contrib.auth.models import User


def spellings_of(name: str) -> list[str]:
    """The stored names that differ from `name` by case at most.

    SQLite databases of 0.1.0 may hold several, such as Élodie and élodie. An exact match then stands alone.
    """
    wanted = _folded(name)
    spellings = [n for n in User.objects.values_list("username", flat=True) if _folded(n) == wanted]
    for exact in (name, User.normalize_username(name)):
        if exact in spellings:
            return [exact]
    return sorted(spellings)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", name).casefold())
