"""On a machine without Chromium or the reference data, the tests that need them say how to get them."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]


def test_what_is_missing_is_skipped_with_its_cure(tmp_path):
    bare = {"PATH": str(tmp_path), "PLAYWRIGHT_BROWSERS_PATH": str(tmp_path), "AMBUSIM_REFERENCE_DATA": ""}
    files = ["tests/viz/test_live_page.py", "tests/batch/test_reference_results.py"]
    command = [sys.executable, "-P", "-m", "pytest", "-q", "-p", "no:cacheprovider", *files]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | bare, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout
    assert "playwright install chromium" in done.stdout and "set AMBUSIM_REFERENCE_DATA" in done.stdout
