"""Lists the modules and public names of the checkout in the current folder.

At each release: python -m tests.compatibility.public_names > tests/compatibility/names/VERSION.txt

A module stands at the margin. Under it are the names that it defines, with their parameters where they are
called. `=` marks a parameter that may be left out.
"""

import ast
import importlib
import inspect
import os
from pathlib import Path

import django

PACKAGES = ("exchange", "inventory", "landledger", "reporting", "review", "worksheets")


def parameters_of(thing):
    """None for anything but our own functions and classes."""
    if not (inspect.isroutine(thing) or inspect.isclass(thing)):
        return None
    if inspect.isclass(thing) and (not inspect.isfunction(thing.__init__) or not _is_ours(thing.__init__)):
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    written = []
    for parameter in parameters:
        if parameter.kind == parameter.KEYWORD_ONLY and "*" not in written:
            written.append("*")
        if parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD):
            written.append("*" if parameter.kind == parameter.VAR_POSITIONAL else "**=")
        else:
            written.append(parameter.name + ("" if parameter.default is parameter.empty else "="))
    return written


def _is_ours(function):
    return function.__module__.split(".")[0] in PACKAGES


def _defined(body):
    """Each name that these statements define, with the statements of its body if it is a class."""
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, node.body if isinstance(node, ast.ClassDef) else ()
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                names = target.elts if isinstance(target, ast.Tuple) else [target]
                yield from ((name.id, ()) for name in names if isinstance(name, ast.Name))


def _names(owner, body, prefix=""):
    for name, inner in dict(_defined(body)).items():
        if not name.startswith("_") and hasattr(owner, name):
            thing = getattr(owner, name)
            parameters = parameters_of(thing)
            yield f" {prefix}{name}" + ("" if parameters is None else f"({','.join(parameters)})")
            yield from _names(thing, inner, f"{prefix}{name}.")


def listing():
    for path in sorted(path for package in PACKAGES for path in Path(package).rglob("*.py")):
        module = ".".join(path.with_suffix("").parts).removesuffix(".__init__")
        if not module.endswith("__main__"):
            yield module
            yield from _names(importlib.import_module(module), ast.parse(path.read_bytes()).body)


if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.support.settings"
    django.setup()
    print("\n".join(listing()))
