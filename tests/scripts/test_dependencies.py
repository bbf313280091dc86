"""What the code imports is declared, and what is declared is imported."""

import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from check_imports import ORDER, imports

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
NOT_IMPORTED = {
    "ipyvue": "declared for its upper bound",
    "ipyvuetify": "declared for its upper bound",
    "pytest-xdist": "a plugin of pytest",
}


def declared(*extras):
    lines = [
        *PROJECT["dependencies"],
        *(line for extra in extras for line in PROJECT["optional-dependencies"][extra]),
    ]
    return {canonicalize_name(Requirement(line).name) for line in lines} - {"ambusim"}


@pytest.fixture(scope="module")
def imported():
    """For each folder, the libraries that it imports, each with a place where it does."""
    own = {"ambusim", "support", "run", *(path.stem for path in ROOT.glob("scripts/*.py"))}
    providers = packages_distributions() | {"solara": ["solara"]}  # That one only bundles others.
    found = {}
    for folder in (*ORDER, "tests", "scripts", "benchmarks", "examples"):
        found[folder] = {}
        for path in (ROOT / folder).rglob("*.py"):
            file = path.relative_to(ROOT)
            for line, name in imports(path, ".".join(["ambusim", *file.parent.parts])):
                if (top := name.partition(".")[0]) not in own | sys.stdlib_module_names:
                    found[folder][canonicalize_name(providers.get(top, [top])[0])] = f"{file}:{line}"
    return found


def test_every_imported_library_is_declared(imported):
    for folder, libraries in imported.items():
        known = declared("cluster") if folder in ORDER else declared("cluster", "test")
        assert not {library: place for library, place in libraries.items() if library not in known}


def test_every_declared_library_is_imported(imported):
    by_the_product = {library for folder in ORDER for library in imported[folder]}
    unused = (declared("cluster") | declared("test") - imported["tests"].keys()) - by_the_product
    assert sorted(unused - NOT_IMPORTED.keys()) == []
