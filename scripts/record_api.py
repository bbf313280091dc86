"""Record the public API in tests/compatibility/api.txt: `.venv/bin/python scripts/record_api.py`.

It records additions. A change that could break someone's program is listed and refused, unless you give
--allow-breaks, which is for a new major version.
"""

import argparse
import inspect
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from api_commands import command_facts
from api_python import Fact, python_facts

SNAPSHOT = Path(__file__).resolve().parents[1] / "tests" / "compatibility" / "api.txt"
HEADER = "# The public API. Lines may be added, but not removed: python scripts/record_api.py\n"
Kind = inspect.Parameter
POSITIONAL = (Kind.POSITIONAL_ONLY, Kind.POSITIONAL_OR_KEYWORD)
VARIADIC = (Kind.VAR_POSITIONAL, Kind.VAR_KEYWORD)

type Api = dict[str, str]


def gathered(facts: Iterable[Fact]) -> Api:
    """Of a thing that is met twice, such as a key that is null in one item of a list, the detail is kept."""
    return dict(sorted(facts))


def current() -> Api:
    return gathered([*python_facts(), *command_facts()])


def recorded() -> Api:
    lines = SNAPSHOT.read_text(encoding="utf-8").splitlines()
    return {name: detail for name, _, detail in (line.partition(": ") for line in lines[1:])}


def breaks(old: Api, new: Api) -> Iterator[str]:
    """Each reason why a program that was written against `old` could fail under `new`."""
    for name, was in old.items():
        if name not in new:
            yield f"{name} is gone"
        elif was.startswith("(") and new[name].startswith("("):
            yield from (f"{name}: {reason}" for reason in _signature_breaks(was, new[name]))
        elif was and not _keeps(was, new[name]):
            yield f"{name} was {was}, and is {new[name] or 'null'}"
    for name in new.keys() - old.keys():
        command = name.partition(" -")[0].partition(" argument ")[0]
        if command in old and "required" in new[name].split(", "):
            yield f"{name} is new and required"


def _keeps(was: str, now: str) -> bool:
    """A flag may come to repeat or to have a default, and cease to be required. All else must stay."""
    if not was.startswith(("value", "switch")):
        return was == now
    old, new = set(was.split(", ")), set(now.split(", "))
    return old - new <= {"required"} and "required" not in new - old


def _signature_breaks(was: str, now: str) -> Iterator[str]:
    old, new = _parameters(was), _parameters(now)
    for position, parameter in enumerate(old.values()):
        twin = new.get(parameter.name)
        if twin is None or twin.kind not in (parameter.kind, Kind.POSITIONAL_OR_KEYWORD):
            yield f"{parameter.name} is gone, or is passed in another way"
        elif parameter.kind in (*POSITIONAL, Kind.VAR_POSITIONAL) and list(new).index(twin.name) != position:
            yield f"{parameter.name} has moved"
        elif parameter.default is not Kind.empty and twin.default != parameter.default:
            yield f"{parameter.name} has lost or changed its default"
    for parameter in new.values():
        if parameter.name not in old and parameter.default is Kind.empty and parameter.kind not in VARIADIC:
            yield f"{parameter.name} is new and required"


def _parameters(signature: str) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(eval(f"lambda {signature[1:-1]}: None")).parameters
    # No caller knows what *args and **kwargs are called.
    return {
        one.name: one
        for one in (
            parameter.replace(name=parameter.kind.name) if parameter.kind in VARIADIC else parameter
            for parameter in parameters.values()
        )
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--allow-breaks", action="store_true")
    allowed = parser.parse_args().allow_breaks
    old, new = recorded(), current()
    found = list(breaks(old, new))
    print(*found, sep="\n", end="\n" if found else "")
    if found and not allowed:
        sys.exit("Nothing was recorded. Keep the old names working beside the new ones.")
    lines = (f"{name}: {detail}\n" if detail else f"{name}\n" for name, detail in new.items())
    SNAPSHOT.write_text(HEADER + "".join(lines), encoding="utf-8", newline="\n")
    print(f"Recorded {len(new)} facts, {len(new.keys() - old.keys())} of them new.")


if __name__ == "__main__":
    main()
