"""The order of the test files, so that two workers do not both spend their first minute compiling.

One begins with a file that compiles every policy. The other meanwhile takes the folders that hardly simulate,
and afterwards finds the code in the cache. The longest files follow, so that none is left to run alone.
"""

FIRST = (
    "tests/model/test_standard_policies.py",
    "tests/scripts/",
    "tests/data/",
    "tests/docs/",
    "tests/viz/",
    "tests/batch/",
    "tests/cli/",
)


def pytest_collection_modifyitems(items):
    def rank(item):
        return next((n for n, start in enumerate(FIRST) if item.nodeid.startswith(start)), len(FIRST))

    items.sort(key=rank)
