import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from ambusim.data import InputError
from ambusim.model import load_policy
from support.policy_cases import calls_at, on_both, on_fast, road

FIRST = "def choose(state, zone):\n    return state.idle[0]\n"


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def written(text, name="my.py", encoding="utf-8"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding=encoding)
    return f"{name}:choose"


def scenario_for(policy):
    return road(homes="z0,z4", calls=calls_at((0, 2)), dispatch=policy)


def test_an_edit_counts_at_once_and_leaves_the_loaded_policy_alone():
    first, same = load_policy(written(FIRST)), load_policy("my.py:choose")
    assert on_both(scenario_for(first)).log["ambulance"].tolist() == [0]
    edited = load_policy(written(FIRST.replace("0", "1")))
    assert [on_both(scenario_for(one)).log["ambulance"].item() for one in (edited, first)] == [1, 0]
    assert first == same != edited
    assert first.fingerprint == same.fingerprint != edited.fingerprint
    assert scenario_for(first).to_dict()["dispatch"] == "my.py:choose"


def test_a_policy_travels_to_a_process_that_lacks_its_file():
    parcel = pickle.dumps(load_policy(written("def twice(n): return 2 * n\nchoose = lambda _, z: twice(z)")))
    Path("my.py").unlink()
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer)(None, 21))"
    assert subprocess.check_output([sys.executable, "-c", code], input=parcel).strip() == b"42"


def test_an_error_quotes_the_text_that_ran():
    policy = load_policy(written(FIRST.replace("[0]", "[7]")))
    load_policy(written(FIRST))
    Path("my.py").unlink()
    with pytest.raises(InputError, match=r"^my.py, line 2: IndexError.*\n    return state.idle\[7\]$"):
        on_fast(scenario_for(policy))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_loads_however_it_was_saved_and_can_import_its_neighbours(encoding):
    written("ANSWER = 5", "mijn beleid é/policy_neighbour.py")
    text = (
        "from dataclasses import dataclass\r\nfrom policy_neighbour import ANSWER  # é\r\n"
        "@dataclass\r\nclass Unused:\r\n    x: 'int'\r\n"
        "def choose(state, zone): return ANSWER\r\n"
        "if __name__ == '__main__': raise SystemExit\r\n"
    )
    Path("mijn beleid é/my.py").write_bytes(text.encode(encoding))
    assert load_policy("mijn beleid é/my.py:choose")(None, 0) == 5
    del sys.modules["policy_neighbour"]


def test_a_drive_letter_is_part_of_the_path(tmp_path):
    # Elsewhere than on Windows, whose own paths have one, a folder can be called C:.
    name = tmp_path / "my.py" if sys.platform == "win32" else "C:/my.py"
    assert load_policy(written(FIRST, name)).__name__ == f"{name}:choose"
    with pytest.raises(InputError, match="Say which function"):
        load_policy(name)


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (FIRST, "mine.py:choose", r"There is no file mine.py in .* Did you mean my.py\?"),
        (FIRST, "my.py:chose", r"my.py has no function called chose. Did you mean choose\?"),
        (FIRST, "my.py", "Say which function of my.py to use, as in my.py:choose"),
        ("choose = 3", "my.py:choose", "my.py defines no function"),
        ("\ndef choose(state, zone)\n", "my.py:choose", r"my.py, line 2: .*expected ':'.\n    def choose"),
        ("def choose(s, z):\nreturn 0", "my.py:choose", "my.py, line 2: .*IndentationError"),
        ("x = 1\nimport nmupy", "my.py:choose", r"my.py, line 2: .*'nmupy'.\n    import nmupy"),
        ("raise SystemExit", "my.py:choose", "my.py, line 1: .*SystemExit"),
        ("x = 1\0", "my.py:choose", "my.py.*null bytes"),
    ],
)
def test_a_file_that_cannot_be_loaded_says_why(text, name, message):
    written(text)
    with pytest.raises(InputError, match=message):
        load_policy(name)


def test_text_in_a_scenario_never_runs():
    name = written("open('ran', 'w').close()\n" + FIRST)
    with pytest.raises(InputError, match="names code, which is never loaded from text"):
        on_fast(scenario_for(name))
    assert not Path("ran").exists()


def test_the_fingerprint_follows_the_files_that_a_policy_imports(tmp_path):
    (tmp_path / "mine.py").write_text("def f(state, zone):\n    import near_one\n", encoding="utf-8")
    (tmp_path / "near_one.py").write_text("from far_one import LIMIT\nimport near_one\n", encoding="utf-8")
    fingerprints = []
    for name, limit in (("far_one", 1), ("unrelated", 1), ("far_one", 2)):
        (tmp_path / f"{name}.py").write_text(f"LIMIT = {limit}\n", encoding="utf-8")
        fingerprints.append(load_policy(f"{tmp_path / 'mine.py'}:f").fingerprint)
    assert fingerprints[0] == fingerprints[1] != fingerprints[2]


@pytest.mark.parametrize("load", ["np.loadtxt(FILE)", "pd.read_csv(FILE)", "{'w': [FILE.read_text()]}"])
def test_the_fingerprint_follows_the_data_that_a_file_loads(tmp_path, load):
    source = "import pathlib\nimport numpy as np\nimport pandas as pd\n"
    source += f"FILE = pathlib.Path(__file__).with_name('w.txt')\nW = {load}\ndef f(state, zone): pass\n"
    fingerprints = []
    for folder, data in zip("abc", ("1\n2\n", "1\n2\n", "1\n3\n"), strict=True):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "mine.py").write_text(source, encoding="utf-8")
        (tmp_path / folder / "w.txt").write_text(data, encoding="utf-8")
        fingerprints.append(load_policy(f"{tmp_path / folder / 'mine.py'}:f").fingerprint)
    assert fingerprints[0] == fingerprints[1] != fingerprints[2]
