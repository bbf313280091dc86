"""Check style, types and import order: `.venv/bin/python scripts/lint.py`.

The tools are pinned in requirements-lint.txt. Every check runs, also after one has failed.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from check_imports import ORDER

ROOT = Path(__file__).resolve().parents[1]


def passes(title: str, *args: str | Path, cwd: Path = ROOT) -> bool:
    print(f"== {title}", flush=True)
    return subprocess.run([sys.executable, *args], cwd=cwd, check=False).returncode == 0


def check_types() -> list[bool]:
    """Mypy cannot follow the folders' install names, so it gets the checkout as a link called `ambusim`."""
    targets: dict[str, list[str | Path]] = {
        "packages": [f"--package=ambusim.{folder}" for folder in ORDER],
        "scripts": [ROOT / "run.py", *ROOT.glob("scripts/*.py"), *ROOT.glob("benchmarks/*.py")],
    }
    # The scripts import the packages, whose errors should be shown only once.
    targets["scripts"].append("--follow-imports=silent")
    mypy = ["-m", "mypy", f"--config-file={ROOT / 'pyproject.toml'}"]
    with tempfile.TemporaryDirectory() as name:
        beside = Path(name)
        try:
            (beside / "ambusim").symlink_to(ROOT, target_is_directory=True)
        except OSError:  # Windows lets only administrators make links.
            for folder in ORDER:
                shutil.copytree(ROOT / folder, beside / "ambusim" / folder)
        return [
            passes(f"mypy: {title}", *mypy, f"--cache-dir={ROOT / '.mypy_cache' / title}", *args, cwd=beside)
            for title, args in targets.items()
        ]


if __name__ == "__main__":
    results = [
        passes("ruff check", "-m", "ruff", "check", "."),
        passes("ruff format", "-m", "ruff", "format", "--check", "."),
        passes("import order", ROOT / "scripts" / "check_imports.py"),
        *check_types(),
    ]
    sys.exit(not all(results))
