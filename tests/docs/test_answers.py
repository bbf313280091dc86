"""The answers in the teacher's guide are what a student's commands print."""

import re

import pytest

from command_line import run
from support.commands import commands_in
from support.pages import ROOT

GUIDE = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
EXERCISES = re.findall(
    r"^### ([^\n]+)\n[^#]*?^```sh\n(.*?)^```\n(.*?)^(?=#)", GUIDE, re.MULTILINE | re.DOTALL
)
PRINTED_FIGURE = re.compile(r"\d+\.\d\d\b")


def test_every_exercise_with_a_command_is_found():
    assert len(EXERCISES) == GUIDE.count("```sh\n") > 0


@pytest.mark.parametrize(("script", "answer"), [pytest.param(*rest, id=title) for title, *rest in EXERCISES])
def test_an_answer_quotes_what_its_commands_print(script, answer):
    printed = "".join(run(args) for args in commands_in(script))
    quoted = set(PRINTED_FIGURE.findall(answer))
    assert quoted and quoted <= set(PRINTED_FIGURE.findall(printed))
