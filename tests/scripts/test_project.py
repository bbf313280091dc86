"""The checks on the project itself: import order and pinned requirements."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]


def check_imports(root):
    script = ROOT / "scripts" / "check_imports.py"
    return subprocess.run([sys.executable, script, root], capture_output=True, encoding="utf-8")


def test_the_folders_keep_their_order():
    result = check_imports(ROOT)
    assert result.returncode == 0, result.stdout


@pytest.mark.parametrize(
    ("file", "text", "allowed"),
    [
        ("data/a.py", "from ..model import locate", False),
        ("data/a.py", "def f():\n    from .. import agents", False),
        ("model/policies/a.py", "from ...batch.engine import run", False),
        ("viz/__init__.pyi", "import ambusim.cli", False),
        ("cli/a.py", "from model import locate", False),
        ("model/policies/a.py", "from ...data import Region\nfrom ..batch import x\nimport click", True),
    ],
)
def test_the_check_of_import_order_bites(tmp_path, file, text, allowed):
    (tmp_path / file).parent.mkdir(parents=True)
    (tmp_path / file).write_text(text, encoding="utf-8")
    result = check_imports(tmp_path)
    assert (result.returncode == 0, file not in result.stdout) == (allowed, allowed)


def pins(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    lines = [line for line in lines if line.strip() and not line.lstrip().startswith("#")]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in lines)
    return dict(line.split(" ;")[0].split("==") for line in lines)


def test_every_dependency_is_pinned_within_its_bounds():
    # run.py installs the pins alone, so a dependency that is missing there would fail only on import.
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    extras = settings["project"]["optional-dependencies"].values()
    wanted = {
        "requirements.txt": [*settings["project"]["dependencies"], *(r for extra in extras for r in extra)],
        "requirements-lint.txt": settings["dependency-groups"]["lint"],
    }
    for file, requirements in wanted.items():
        pinned = pins(file)
        for requirement in map(Requirement, requirements):
            if requirement.name != "ambusim":
                assert pinned[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_citation_and_the_manual_name_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
    assert f"ambusim-{version}-py3" in (ROOT / "docs" / "install.md").read_text(encoding="utf-8")
