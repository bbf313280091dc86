"""run.py, started for real in a copy of the project, with shell scripts in place of Python, pip and uv."""

import ast
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

LAUNCHER = Path(__file__).parents[2] / "run.py"

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the fakes are shell scripts")

FAKE_PYTHON = """#!/bin/sh
case "$1 $2" in
"-I -c") case "$3" in *ambusim.cli*) test -e "${0%/*}/by-hand" ;; esac ;;
"-m venv") echo venv >> "$LOG"; rm -rf "$4"; mkdir -p "$4/bin"; cp "$0" "$4/bin/python" ;;
"-m pip") echo pip >> "$LOG"; echo chatter; eval "$PIP" ;;
"-P -m") shift 2; pwd -P; printf '%s\\n' "$@"; eval "$PROGRAM" ;;
esac
"""
# The launcher believes that it runs on Python 3.8, in which nothing is installed.
START = """
import runpy, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.version_info, sys.executable, sys.argv = (3, 8, 0), "old-python", sys.argv[1:]
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def script(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    path.chmod(0o755)


class Machine:
    def __init__(self, home):
        self.home, self.project, self.bin, self.log = home, home / "mijn café", home / "bin", home / "log"
        script(self.bin / "python3.12", FAKE_PYTHON)
        for tool in ("rm", "mkdir", "cp", "sleep"):
            (self.bin / tool).symlink_to(shutil.which(tool))
        for name in ("requirements.txt", "pyproject.toml"):
            script(self.project / name, "")
        shutil.copy(LAUNCHER, self.project)
        self.log.touch()

    def start(self, *args, **env):
        return subprocess.Popen(
            [sys.executable, "-S", "-c", START, self.project / "run.py", *args],
            env={"PATH": str(self.bin), "HOME": str(self.home), "LOG": str(self.log), **env},
            cwd=self.home,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            start_new_session=True,
        )

    def run(self, *args, **env):
        process = self.start(*args, **env)
        out, err = process.communicate(timeout=30)
        return process.returncode, out.splitlines(), err

    def steps(self):
        return self.log.read_text(encoding="utf-8").split()

    def wait_for(self, step):
        deadline = time.monotonic() + 30
        while step not in self.steps():
            assert time.monotonic() < deadline
            time.sleep(0.01)


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path.resolve())


@pytest.fixture
def launcher():
    spec = importlib.util.spec_from_file_location("launcher", LAUNCHER)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_it_is_written_for_old_pythons():
    tree = ast.parse(LAUNCHER.read_bytes(), feature_version=(3, 8))
    modules = {node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in ast.walk(tree) if isinstance(node, ast.Import) for name in node.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names - {"tomllib"}


def test_the_first_start_installs_and_the_second_does_not(machine):
    code, out, err = machine.run("run", "my file.toml", PROGRAM="exit 7")
    assert (code, out) == (7, [str(machine.home), "ambusim.cli", "run", "my file.toml"])
    assert "Installing" in err and "chatter" in err
    assert machine.run() == (0, [str(machine.home), "ambusim.cli"], "")
    assert machine.steps() == ["venv", "pip"]


@pytest.mark.parametrize("name", ["requirements.txt", "pyproject.toml"])
def test_changed_requirements_are_installed(machine, name):
    machine.run()
    script(machine.project / name, "changed")
    machine.run()
    assert machine.steps() == ["venv", "pip", "pip"]


def test_a_moved_project_is_installed_again(machine):
    machine.run()
    machine.project = machine.project.rename(machine.home / "elsewhere")
    machine.run()
    assert machine.steps() == ["venv", "pip", "pip"]


def test_an_environment_whose_python_has_gone_is_made_again(machine):
    machine.run()
    (machine.project / ".venv/bin/python").unlink()
    assert machine.run()[0] == 0
    assert machine.steps() == ["venv", "pip"] * 2


def test_an_environment_made_by_hand_is_left_alone(machine):
    script(machine.project / ".venv/bin/python", FAKE_PYTHON)
    (machine.project / ".venv/bin/by-hand").touch()
    assert machine.run()[0] == 0
    assert machine.steps() == []


def test_a_failed_install_says_so_and_is_tried_again(machine):
    code, out, err = machine.run(PIP="exit 1")
    assert (code, out) == (1, [])
    assert "The install failed" in err and "Traceback" not in err
    assert machine.run()[0] == 0
    assert machine.steps() == ["venv", "pip"] * 2


@pytest.mark.parametrize(
    ("stop", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)] if os.name == "posix" else []
)
def test_an_interrupted_install_starts_afresh(machine, stop, code):
    process = machine.start(PIP="exec sleep 20")
    machine.wait_for("pip")
    os.killpg(process.pid, stop)
    assert "Traceback" not in process.communicate(timeout=30)[1]
    assert process.returncode == code
    assert machine.run()[0] == 0
    assert machine.steps() == ["venv", "pip"] * 2


def test_ctrl_c_reaches_the_command(machine):
    process = machine.start(PROGRAM='trap "exit 42" INT; echo up >> "$LOG"; while :; do sleep 0.05; done')
    machine.wait_for("up")
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=30)
    assert process.returncode == 42


def test_two_starts_at_once_install_once(machine):
    first = machine.start(PIP='until test -e "$HOME/go"; do sleep 0.02; done')
    machine.wait_for("pip")
    second = machine.start()
    waiting = second.stderr.readline()
    (machine.home / "go").touch()
    assert ["ambusim.cli" in process.communicate(timeout=30)[0] for process in (first, second)] == [True] * 2
    assert "Waiting" in waiting
    assert machine.steps() == ["venv", "pip"]


@pytest.mark.parametrize(("code", "steps"), [(0, ["venv", "uv"]), (1, ["venv", "uv", "pip"])])
def test_uv_goes_first_and_pip_stands_by(machine, code, steps):
    script(machine.bin / "uv", f'#!/bin/sh\necho uv >> "$LOG"; exit {code}')
    assert machine.run()[0] == 0
    assert machine.steps() == steps


@pytest.mark.parametrize(
    "place", [".pyenv/versions/3.12.0/bin/python", ".local/share/uv/python/cpython-3.12.1-linux/bin/python3"]
)
def test_a_shim_that_does_not_start_is_passed_over(machine, place):
    script(machine.bin / "python3.12", "#!/bin/sh\nexit 127")
    script(machine.home / place, FAKE_PYTHON)
    code, _, err = machine.run()
    assert code == 0 and place in err


def test_the_windows_launcher_is_asked_for_a_version(launcher, monkeypatch):
    monkeypatch.setattr(launcher, "can_run", lambda python, code: python == ["py", "-3.12"])
    assert launcher.find_python() == ["py", "-3.12"]


def test_without_a_python_it_says_how_to_get_one(launcher, monkeypatch):
    monkeypatch.setattr(launcher, "can_run", lambda python, code: False)
    with pytest.raises(SystemExit, match=r"Python 3\.12 or later"):
        launcher.find_python()


def test_an_interpreter_that_has_the_project_is_used(launcher, monkeypatch, tmp_path):
    monkeypatch.setattr(launcher, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(launcher, "is_ready", lambda: pytest.fail("looked at .venv"))
    assert launcher.prepared_python(testing=False) == sys.executable


def test_tests_run_from_the_project_on_several_cores(machine):
    _, out, _ = machine.run("test", "-k", "queue", "log::case")
    assert out[:3] == [str(machine.project), "pytest", "-n"] and int(out[3]) >= 1
    assert out[4:] == ["--dist", "loadfile", "--no-loadscope-reorder", "-k", "queue", f"{machine.log}::case"]
