"""Programs that were written against a release keep working."""

from dataclasses import dataclass
from typing import NamedTuple

import click
import pytest

import record_api
from api_commands import flag_facts, json_facts
from api_python import facts_of
from record_api import breaks, gathered


@pytest.fixture(scope="module")
def api():
    return record_api.current()


def test_nothing_public_is_broken(api):
    found = list(breaks(record_api.recorded(), api))
    assert not found, "These changes could break users' programs:\n" + "\n".join(found)


def test_what_was_added_is_recorded(api):
    recorded = record_api.recorded()
    if any(breaks(recorded, api)):
        pytest.skip("the break comes first")
    added = [name for name, detail in api.items() if recorded.get(name) != detail]
    assert not added, "Nothing is broken. Run `python scripts/record_api.py` to record:\n" + "\n".join(added)


def is_break(facts, old, new):
    old, new = gathered(facts("it", old)), gathered(facts("it", new))
    assert old != new
    return any(breaks(old, new))


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        (lambda a, b=1, *, c=2, d=3, **rest: 0, False),
        (lambda a, b=1, d=3, *, c=2, **rest: 0, False),
        (lambda a=0, b=1, c=2, **more: 0, False),
        (lambda a, *, c=2, **rest: 0, True),
        (lambda x, b=1, *, c=2, **rest: 0, True),
        (lambda a, d=3, b=1, *, c=2, **rest: 0, True),
        (lambda b=1, a=0, *, c=2, **rest: 0, True),
        (lambda a, b=1, *, c=2, d, **rest: 0, True),
        (lambda a, b, *, c=2, **rest: 0, True),
        (lambda a, b=5, *, c=2, **rest: 0, True),
        (lambda a, *, b=1, c=2, **rest: 0, True),
        (lambda a, /, b=1, *, c=2, **rest: 0, True),
        (lambda a, b=1, *, c=2: 0, True),
    ],
)
def test_changes_to_a_function(new, broken):
    assert is_break(facts_of, lambda a, b=1, *, c=2, **rest: 0, new) == broken


@dataclass
class Box:
    size: int

    def open(self):
        self.opened = True


@dataclass
class BoxWithMore(Box):
    colour: str = "red"


@dataclass
class BoxThatNeedsMore(Box):
    colour: str


@dataclass
class BoxWithAProperty(Box):
    @property
    def open(self):
        return True


@dataclass
class BoxThatForgets:
    size: int

    def open(self):
        pass


class Pair(NamedTuple):
    a: int
    b: int


class Triple(NamedTuple):
    a: int
    b: int
    c: int = 0


@pytest.mark.parametrize(
    ("old", "new", "broken"),
    [
        (Box, BoxWithMore, False),
        (Box, BoxThatNeedsMore, True),
        (Box, BoxWithAProperty, True),
        (Box, BoxThatForgets, True),
        (Pair, Triple, True),
    ],
)
def test_changes_to_a_class(old, new, broken):
    assert is_break(facts_of, old, new) == broken


@pytest.mark.parametrize(
    ("params", "broken"),
    [
        ([click.Option(["--out"]), click.Option(["--more"])], False),
        ([click.Option(["--out", "--to"], multiple=True)], False),
        ([click.Option(["--to"])], True),
        ([click.Option(["--out"], is_flag=True)], True),
        ([click.Option(["--out"], required=True)], True),
        ([click.Option(["--out"]), click.Option(["--more"], required=True)], True),
        ([click.Option(["--out"]), click.Argument(["file"])], True),
    ],
)
def test_changes_to_a_command(params, broken):
    old = click.Command("it", params=[click.Option(["--out"])])
    assert is_break(flag_facts, old, click.Command("it", params=params)) == broken


@pytest.mark.parametrize(
    ("new", "broken"),
    [
        ({"rows": [{"late": 0.5, "calls": 2}]}, False),
        ({"rows": [{"overdue": 0.5}]}, True),
        ({"rows": [{"late": "50%"}]}, True),
        ({"rows": {"late": 0.5}}, True),
    ],
)
def test_changes_to_json(new, broken):
    assert is_break(json_facts, {"rows": [{"late": None}, {"late": 1}]}, new) == broken
