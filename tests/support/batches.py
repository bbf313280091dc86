"""Helpers for the tests of batches and their commands."""

import json

import numpy as np
import pandas as pd
from click.testing import CliRunner

from ambusim.cli.program import program
from ambusim.data import Region


def one_zone(name="village"):
    """A region with no driving at all, so that queueing theory gives its results."""
    zones = pd.DataFrame({"zone": ["a"], "x": [0.0], "y": [0.0], "population": [1]})
    return Region.from_tables(zones, ["a"], ["a"], times=np.zeros((1, 1)), name=name)


def street(names=("West", "Middle", "East"), minutes=10.0, name="street"):
    """Three zones in a row, with the only base and hospital in the first: the last is always late."""
    zones = pd.DataFrame(
        {"zone": list("abc"), "name": names, "x": [0.0, 5e3, 1e4], "y": 0.0, "population": 1}
    )
    times = minutes * abs(np.subtract.outer(range(3), range(3)))
    return Region.from_tables(zones, ["a"], ["a"], times=times, name=name)


def invoke(*args):
    return CliRunner().invoke(program, [str(arg) for arg in args], catch_exceptions=False)


def json_of(*args):
    result = invoke(*args, "--json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same(one, other):
    for table in ("runs", "by_zone", "by_hour"):
        pd.testing.assert_frame_equal(getattr(one, table), getattr(other, table), check_exact=True)


class Stop(Exception):
    pass


def stop_after(runs):
    """A progress callback that cancels."""

    def progress(done, total):
        if done >= runs:
            raise Stop

    return progress
