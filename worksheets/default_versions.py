"""The versions of the default tables. A submission names one, so that a correction leaves it alone."""

from pathlib import Path
from typing import Final

from worksheets.faults import CellError, quoted
from worksheets.i18n import gettext as _

#: Oldest first. A version's folder holds only the files that differ from the version before it.
VERSIONS: Final = ("1",)
VERSION: Final = VERSIONS[-1]
DATA: Final = Path(__file__).parent / "defaults" / "data"


def known_version(version: object) -> str:
    """The version itself, or the current one for an empty one. Raises CellError."""
    name = str(version).strip() or VERSION
    if name not in VERSIONS:
        raise CellError(
            _(
                "This Landledger has no version %(version)s of the default factors. Upgrade it, or use one "
                "that it has: %(versions)s."
            )
            % {"version": quoted(version), "versions": ", ".join(VERSIONS)}
        )
    return name


def files_of(version: str) -> dict[str, Path]:
    """Every file of a version, by its name without the extension."""
    folders = VERSIONS[: VERSIONS.index(known_version(version)) + 1]
    return {path.stem: path for folder in folders for path in sorted((DATA / folder).glob("*.csv"))}
