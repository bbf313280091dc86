"""Check that each folder imports only from those before it, so the code can be read from the bottom up."""

import ast
import sys
from collections.abc import Iterator
from importlib.util import resolve_name
from pathlib import Path

ORDER = ("data", "agents", "model", "batch", "viz", "cli")


def imports(path: Path, package: str) -> Iterator[tuple[int, str]]:
    """The line and the full name of everything that a file imports, also inside functions."""
    for node in ast.walk(ast.parse(path.read_bytes(), path)):
        if isinstance(node, ast.Import):
            yield from ((node.lineno, alias.name) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ((node.lineno, f"{module}.{alias.name}") for alias in node.names)


def violations(root: Path) -> Iterator[str]:
    for rank, folder in enumerate(ORDER):
        later = tuple(f"ambusim.{name}." for name in ORDER[rank + 1 :])
        # Without the prefix, a name would find a student's own model.py or agents.py.
        bare = tuple(f"{name}." for name in ORDER)
        for path in sorted([*(root / folder).rglob("*.py"), *(root / folder).rglob("*.pyi")]):
            file = path.relative_to(root)
            for line, name in imports(path, ".".join(["ambusim", *file.parent.parts])):
                if f"{name}.".startswith(later + bare):
                    yield f"{file.as_posix()}:{line}: {folder} may not import {name}"


if __name__ == "__main__":
    found = list(violations(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parents[1]))
    print("\n".join(found) or f"Imports keep to the order {' < '.join(ORDER)}.")
    sys.exit(bool(found))
