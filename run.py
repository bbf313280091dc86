"""Start ambusim on a machine that has nothing but Python.

    python3 run.py              open the app
    python3 run.py COMMAND ...  any ambusim command; --help lists them
    python3 run.py test ...     run the tests; further arguments go to pytest

The first start installs everything into .venv, beside this file. This launcher runs on Python 3.8 and
later, and finds a Python that is new enough for ambusim itself.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
FOLDERS = ("data", "agents", "model", "batch", "viz", "cli")
STAMP = VENV / "ambusim-installed"
"""Empty while an install is under way, and afterwards the fingerprint of what was installed."""

IS_NEW_ENOUGH = "import sys; sys.exit(sys.version_info < (3, 12))"
NO_PYTHON = """ambusim needs Python 3.12 or later, and none was found. Install one, then start again:
  any system      https://www.python.org/downloads/
  macOS           brew install python@3.13
  Debian, Ubuntu  sudo apt install python3 python3-venv (Debian 13, Ubuntu 24.04 or later)
  with uv         uv python install 3.13"""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def can_run(python: list[str], code: str) -> bool:
    """Try an interpreter. Being there is not enough: a pyenv shim or a Windows Store alias may not start."""
    quiet = subprocess.DEVNULL
    try:
        return subprocess.call([*python, "-I", "-c", code], stdout=quiet, stderr=quiet, timeout=60) == 0
    except (OSError, subprocess.TimeoutExpired):
        return False


def candidates() -> Iterator[list[str]]:
    """Where a Python may be. Older versions come first: a brand-new one may lack ready-made packages."""
    if sys.version_info[:2] in ((3, 12), (3, 13)):
        yield [sys.executable]
    home = Path.home()
    pyenv = Path(os.environ.get("PYENV_ROOT", home / ".pyenv"))
    uv = Path(os.environ.get("UV_PYTHON_INSTALL_DIR", home / ".local/share/uv/python"))
    for version in (f"3.{minor}" for minor in range(12, 20)):
        yield [f"python{version}"]
        yield ["py", f"-{version}"]
        for folder, pattern in [
            (pyenv, f"versions/{version}.*/bin/python"),
            (pyenv, f"pyenv-win/versions/{version}.*/python.exe"),
            (uv, f"cpython-{version}.*/bin/python3"),
            (home, f"AppData/Roaming/uv/python/cpython-{version}.*/python.exe"),
            (Path("/opt/homebrew"), f"opt/python@{version}/bin/python{version}"),
            (Path("/usr/local"), f"opt/python@{version}/bin/python{version}"),
        ]:
            yield from ([str(path)] for path in sorted(folder.glob(pattern), reverse=True))
    yield from ([name] for name in (sys.executable, "python3", "python"))


def find_python() -> list[str]:
    for python in candidates():
        # Debian and Ubuntu ship ensurepip apart, and without it .venv cannot be made.
        if can_run(python, f"import ensurepip; {IS_NEW_ENOUGH}"):
            return python
    sys.exit(NO_PYTHON)


def fingerprint() -> str:
    """Changes when the requirements do, and when the folder moves, since .venv holds its path."""
    files = [(ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml")]
    return hashlib.sha256(b"\0".join([os.fsencode(ROOT), *files])).hexdigest()


def is_ready() -> bool:
    """Whether .venv can be used as it is. One that somebody made by hand only has to hold this checkout."""
    if STAMP.exists():
        return STAMP.read_bytes() == fingerprint().encode() and can_run([str(PYTHON)], IS_NEW_ENOUGH)
    same = f"os.path.samefile(ambusim.cli.__path__[0], {str(ROOT / 'cli')!r})"
    return can_run([str(PYTHON)], f"import os, sys, ambusim.cli; sys.exit(not {same})")


@contextmanager
def install_lock() -> Iterator[None]:
    """Let one launch install at a time. The system frees the lock however its holder ends."""
    with (ROOT / ".venv.lock").open("a") as file:
        waited = False
        while True:
            try:
                if sys.platform == "win32":
                    import msvcrt

                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    import fcntl

                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except (BlockingIOError, PermissionError):
                if not waited:
                    say("Waiting for another start of ambusim to finish installing.")
                waited = True
                time.sleep(0.2)
        yield


def succeeds(*command: str | Path) -> bool:
    """Run a step of the install. What it prints goes to standard error, to keep `--json` clean."""
    return subprocess.call([str(part) for part in command], cwd=ROOT, stdout=sys.stderr) == 0


def install() -> None:
    # An interrupted install may have left half a package, which no installer would notice.
    interrupted = STAMP.exists() and not STAMP.read_bytes()
    if interrupted or not can_run([str(PYTHON)], f"import pip; {IS_NEW_ENOUGH}"):
        python = find_python()
        say(f"Making {VENV} with {' '.join(python)}.")
        if not succeeds(*python, "-m", "venv", "--clear", VENV):
            sys.exit(f"Could not make {VENV}; the reason is above.")
    STAMP.write_bytes(b"")
    say("Installing ambusim and its libraries. This needs the internet once, and may take a few minutes.")
    packages = ["--no-compile", "--no-deps", "-r", "requirements.txt", "-e", "."]
    # uv is several times faster, but does not read pip's settings for a proxy or a mirror.
    uv = shutil.which("uv")
    if not (uv and succeeds(uv, "pip", "install", "-q", "-p", PYTHON, *packages)):
        if uv:
            say("uv did not manage, so pip takes over.")
        if not succeeds(PYTHON, "-m", "pip", "install", "--disable-pip-version-check", *packages):
            sys.exit("The install failed; the reason is above. Check the connection, then start again.")
    # Bytecode makes every later start quick. pip would make it on one core, and for the libraries' tests too.
    say("Preparing the libraries.")
    succeeds(
        PYTHON, "-W", "ignore", "-m", "compileall", "-qq", "-j0", "-x", r"\btests\b", VENV.name, *FOLDERS
    )
    STAMP.write_bytes(fingerprint().encode())
    say("Installed. From now on ambusim starts at once, also without the internet.")


def prepared_python(testing: bool) -> str:
    """An interpreter that has ambusim: this one, or else that of .venv, which is brought up to date."""
    needs = ["ambusim", "ambusim.cli", *(["pytest", "xdist"] if testing else [])]
    if Path(sys.prefix).resolve() != VENV.resolve() and all(map(find_spec, needs)):
        return sys.executable
    if not is_ready():
        with install_lock():
            if not is_ready():
                install()
    return str(PYTHON)


def pytest_arguments(args: list[str]) -> list[str]:
    """Tests run from the checkout, so paths from elsewhere are made absolute."""
    here = Path.cwd().resolve()
    if here != ROOT:
        args = [str(here / arg) if arg and os.access(arg.split("::")[0], os.F_OK) else arg for arg in args]
    # In a container, the cores that this process may use can be far fewer than the machine's.
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return ["-n", str(min(cores, 8)), "--dist", "loadfile", "--no-loadscope-reorder", *args]


def hand_over(command: list[str]) -> None:
    """Become the command, so that its exit code and Ctrl-C are the user's own."""
    if sys.platform != "win32":
        os.execv(command[0], command)
    # Windows cannot replace a process. Ctrl-C reaches the command too, so wait for its answer.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def main(args: list[str]) -> None:
    testing = args[:1] == ["test"]
    try:
        python = prepared_python(testing)
    except KeyboardInterrupt:
        say("\nStopped. The next start installs afresh.")
        sys.exit(130)
    except OSError as error:
        sys.exit(f"Could not install into {VENV}: {error}\nCopy the project to a folder you may write in.")
    if testing:
        args = pytest_arguments(args[1:])
        os.chdir(ROOT)
    # -P keeps the working directory off the import path, where a student's random.py would break Python.
    hand_over([python, "-P", "-m", "pytest" if testing else "ambusim.cli", *args])


if __name__ == "__main__":
    main(sys.argv[1:])
