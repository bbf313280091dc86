"""Time whole commands, with a warm cache: `python benchmarks/commands.py REGION [LARGE_REGION]`."""

import json
import os
import subprocess
import sys
import tempfile
import time
from statistics import median

REPEATS = 3


def once(*args: str) -> tuple[float, float, str]:
    """The wall seconds, the peak megabytes and the output of a command, run in an empty folder."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as output:
        began = time.perf_counter()
        command = [sys.executable, "-P", "-m", "ambusim.cli", *args]
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
        if status:
            sys.exit(f"ambusim {' '.join(args)} failed.")
        output.seek(0)
        return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6, output.read()


def report(*args: str) -> None:
    seconds, megabytes, outputs = zip(*(once(*args) for _ in range(REPEATS)), strict=True)
    figures = f"{median(seconds):.2f} s, {max(megabytes):,.0f} MB"
    if "--json" in args:
        results = [json.loads(output) for output in outputs]
        figures += f", {results[0]['calls']:,} calls in {median(r['seconds'] for r in results):.2f} s"
    print(f"ambusim {' '.join(args)}\n    {figures}", flush=True)


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    region, *large = (os.path.realpath(name) if os.access(name, os.F_OK) else name for name in sys.argv[1:])
    print(f"The median of {REPEATS}, so that compiling in the first does not count.")
    report("--help")
    report("run", "--region", region, "--runs", "1", "--hours", "1000", "--json")
    report("reproduce", "--region", region, "--out", "thesis")
    for name in large:
        report("run", "--region", name, "--preset", "combined", "--runs", "1", "--hours", "8760", "--json")
