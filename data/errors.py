"""The one error that stands for a user's mistake."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """Bad input. The message names the cause and the cure, and is shown without a traceback."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that helps someone who typed `word` to find one of `choices`."""
    choices = list(choices)
    close = get_close_matches(word, choices, n=1)
    guess = f"Did you mean {close[0]}? " if close else ""
    more = f" and {len(choices) - 20} more" if len(choices) > 20 else ""
    return f"{guess}Choose from {', '.join(choices[:20])}{more}."
