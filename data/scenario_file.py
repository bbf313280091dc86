"""Scenario files: TOML with the flags' names as keys."""

import tomllib
from pathlib import Path
from typing import Any


def read_scenario_file(path: str | Path) -> dict[str, Any]:
    """The values that a file sets."""
    return tomllib.loads(Path(path).read_text(encoding="utf-8"))
