"""A program written against a release still finds every module and name, and can call them as it did."""

import functools
import importlib
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.compatibility.public_names import PACKAGES, parameters_of
from worksheets.moved import MOVED

CHECKOUT = Path(__file__).resolve().parents[2]
RELEASES = sorted((Path(__file__).parent / "names").glob("*.txt"))


def breaks(old, new):
    """Whether a call that the old parameters allowed may fail with the new ones."""

    def names(parameters, *, positional=False):
        listed = [parameter.removesuffix("=") for parameter in parameters if parameter != "**="]
        return listed[: listed.index("*")] if positional and "*" in listed else listed

    def required(parameters):
        return {parameter for parameter in parameters if not parameter.endswith(("=", "*"))}

    was_positional = names(old, positional=True)
    return (
        names(new, positional=True)[: len(was_positional)] != was_positional
        or not set(names(old)) - {"*"} <= set(names(new))
        or not required(new) <= required(old)
    )


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_every_module_and_public_name_of_a_release_is_there(release):
    broken, module = [], None
    for line in release.read_text(encoding="utf-8").splitlines():
        if not line.startswith(" "):
            module = importlib.import_module(line)
            continue
        name, is_called, parameters = line.strip().removesuffix(")").partition("(")
        try:
            thing = functools.reduce(getattr, name.split("."), module)
        except AttributeError:
            broken.append(f"{module.__name__}: {name} is gone")
            continue
        if (
            is_called
            and (now := parameters_of(thing)) is not None
            and breaks(parameters.split(",") if parameters else [], now)
        ):
            broken.append(f"{module.__name__}: {line.strip()} is now ({','.join(now)})")
    assert module is not None
    assert not broken, "\n".join(broken)


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ("a,b=,c=", False),
        ("a,b=,*,c=", False),
        ("a=,b=", False),
        ("a,b", True),
        ("b=,a=", True),
        ("a,*,b=", True),
    ],
)
def test_which_parameters_break_a_caller(new, broken):
    assert breaks(["a", "b="], new.split(",")) == broken


def test_an_old_path_gives_the_same_module_as_the_new_one():
    for old, new in MOVED.items():
        assert importlib.import_module(old) is importlib.import_module(new)


def test_old_paths_work_in_a_program_that_imports_nothing_else():
    program = (
        "from reporting.checks import running; import worksheets.land.rows as rows; print(rows.__name__)"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=CHECKOUT, capture_output=True, text=True)
    assert done.stdout.strip() == "worksheets.rows.land_rows", done.stderr


def test_our_own_code_uses_no_old_path():
    """import-linter would not see such an import."""
    old = re.compile(f"from ({'|'.join(MOVED)}) import")
    sources = (path for package in PACKAGES for path in (CHECKOUT / package).rglob("*.py"))
    assert [path for path in sources if old.search(path.read_text(encoding="utf-8"))] == []
