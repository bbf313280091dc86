"""Every page of the manual works as it is written. support/following.py has the marks that blocks take."""

import re
import sys
from urllib.parse import unquote, urlsplit

import click
import matplotlib
import pytest

from ambusim.data import InputError
from command_line import all_commands, run
from support import commands
from support.following import follow
from support.pages import MANUAL, PAGES, ROOT, anchors, links, spans

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.fixture
def empty_folder(tmp_path, monkeypatch):
    """A reader's folder, from which their scripts can import."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    matplotlib.use("agg")
    yield tmp_path
    for file in tmp_path.glob("*.py"):
        sys.modules.pop(file.stem, None)


def broken_links(page):
    for link in links(page):
        parts = urlsplit(link)
        if not parts.scheme:
            target = page.parent / unquote(parts.path) if parts.path else page
            has_anchors = parts.fragment and target.suffix == ".md"
            if not target.exists() or (has_anchors and unquote(parts.fragment) not in anchors(target)):
                yield link


@each_page
def test_the_blocks_of_a_page_run(page, empty_folder):
    follow(page)


@each_page
def test_the_links_of_a_page_lead_somewhere(page):
    assert not list(broken_links(page))


@each_page
def test_commands_within_sentences_have_real_flags(page):
    for args in (args for span in spans(page) for args in commands.commands_in(span)):
        if args and args[0].islower() and args[0] not in ("test", "-h", "--help", "--version"):
            command, rest = commands.resolve(args)
            known = {flag for param in command.params for flag in (*param.opts, *param.secondary_opts)}
            assert {arg.split("=")[0] for arg in rest if arg.startswith("--")} <= known | {"--help"}, args


def test_the_readme_has_every_page_in_its_table():
    listed = {urlsplit(link).path for link in links(ROOT / "README.md", only_in_tables=True)}
    assert not {f"docs/{page.name}" for page in MANUAL} - listed


@pytest.mark.parametrize("words", all_commands())
def test_the_help_of_a_command_has_an_example_that_parses(words):
    example = re.search(r"^ *Examples?:\n((?: +\S.*\n)+)", run([*words.split(), "--help"]), re.MULTILINE)
    assert example, "the help has no example"
    found = list(commands.commands_in(example[1]))
    assert any(args[: len(words.split())] == words.split() for args in found)
    for args in found:
        commands.check(args)


@pytest.mark.parametrize(
    ("marks", "text", "error"),
    [
        ("sh", "ambusim region check nowhere", RuntimeError),
        ("sh", "python3 run.py region check nowhere", RuntimeError),
        ("sh", "false | cat", AssertionError),
        ("sh no-run", "ambusim rnu", click.UsageError),
        ("sh no-run", "ambusim region check \\\n  --treshold 10 > out.txt", click.UsageError),
        ("sh no-run", "python3 run.py --prot 80  # The app.", click.UsageError),
        ("sh no-run", "AMBUSIM_CACHE=here .venv/bin/ambusim reproduce", click.UsageError),
        ("sh no-run", "ambusim run --eta 7", InputError),
        ("sh no-run", "ambusim compare benchmark dynamic,redeploy=best", InputError),
        ("sh no-run", "ambusim compare benchmark dinamic", AssertionError),
        ("sh no-run", "python benchmarks/nothing.py", AssertionError),
        ("python", "1 / 0", ZeroDivisionError),
        ("python no-run", "from ambusim.batch import walk", ImportError),
    ],
)
def test_a_wrong_block_is_caught(empty_folder, marks, text, error):
    page = empty_folder / "page.md"
    page.write_text(f"```{marks}\n{text}\n```\n", encoding="utf-8")
    with pytest.raises(error):
        follow(page)


def test_a_wrong_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("# `A`, b\n[1](#a-b) [2](page.md#c) ![3](no.png) [4](page.md)", encoding="utf-8")
    assert list(broken_links(page)) == ["page.md#c", "no.png"]
