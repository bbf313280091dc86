"""A run as an animated GIF."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor
from scipy.spatial import KDTree

from ...data import InputError, Scenario, atomic_path
from .painter import Painter
from .pen import tokens
from .recording import Look, frames_of, minutes_of

PICTURE_MS = 80
LAST_PICTURE_MS = 1500
MOST_SECONDS = 60
MOST_PIXELS = 400_000_000
"""In all pictures together, which Pillow holds in memory."""
WIDTHS = range(480, 1921)
USUAL_WIDTH = 960
COLORS = 255
"""Pillow needs the 256th to mark the pixels that stay as they were."""
EXACT_COLORS = 48
"""The commonest colours are kept as they are, since a shift would show in a large area."""


def write_gif(
    scenario: Scenario,
    path: str | Path,
    look: Look,
    width: int = USUAL_WIDTH,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> None:
    """`progress` hears the pictures done and the pictures in all."""
    steps = _steps(scenario, look, width)

    def pictures() -> Iterator[Image.Image]:
        painter = Painter(scenario, look, width)
        for done, frame in enumerate(frames_of(scenario, steps)):
            progress(done, steps + 1)
            yield painter.paint(frame)

    with atomic_path(path) as temporary:
        rest = pictures()
        first = list(islice(rest, 1))
        palette = Palette(first, look.theme or "light")
        save_gif(chain(first, rest), palette, [PICTURE_MS] * steps + [LAST_PICTURE_MS], temporary)


class Palette:
    """One set of colours for all pictures, so that nothing flickers: the theme's and some samples'."""

    def __init__(self, samples: Sequence[Image.Image], theme: str) -> None:
        own = {ImageColor.getrgb(color)[:3] for color in tokens(theme).values()}
        together = Image.fromarray(np.vstack([np.asarray(sample) for sample in samples]))
        codes, counts = np.unique(_codes(together), return_counts=True)
        own |= {tuple(color) for color in _colors(codes[np.argsort(-counts)[:EXACT_COLORS]]).tolist()}
        found = together.quantize(COLORS - len(own), Image.Quantize.MAXCOVERAGE).getpalette()
        self.colors = np.vstack([sorted(own), np.reshape(found or [], (-1, 3))]).astype(np.uint8)
        self._nearest = KDTree(self.colors)
        self._known = np.full(2**24, COLORS, np.uint8)

    def apply(self, picture: Image.Image) -> Image.Image:
        """Pillow's own look-up is approximate, and turns white into cream."""
        codes = _codes(picture)
        new = np.unique(codes[self._known[codes] == COLORS])
        self._known[new] = self._nearest.query(_colors(new))[1]
        indexed = Image.fromarray(self._known[codes])
        indexed.putpalette(self.colors.tobytes())
        return indexed


def _codes(picture: Image.Image) -> NDArray[np.uint32]:
    """Each pixel's colour as one number."""
    return np.asarray(picture.convert("RGBX")).view("<u4")[..., 0] & 0xFFFFFF


def _colors(codes: NDArray[np.uint32]) -> NDArray[np.uint32]:
    return np.column_stack([codes & 255, codes >> 8 & 255, codes >> 16])


def save_gif(pictures: Iterable[Image.Image], palette: Palette, durations: list[int], path: Path) -> None:
    """Only what changes from one picture to the next is stored."""
    indexed = map(palette.apply, pictures)
    next(indexed).save(path, "GIF", save_all=True, append_images=indexed, duration=durations, loop=0)


def _steps(scenario: Scenario, look: Look, width: int) -> int:
    if width not in WIDTHS:
        raise InputError(f"width (--width) cannot be {width}. Give {WIDTHS[0]} to {WIDTHS[-1]} pixels.")
    seconds = minutes_of(scenario) / look.speed
    most = min(MOST_SECONDS, int(MOST_PIXELS / (width**2 * 9 / 16) * PICTURE_MS / 1000))
    if seconds > most:
        raise InputError(
            f"That GIF would last {seconds:,.0f} seconds, and one of this width may last {most}. "
            "Lower --hours, raise --speed, or record an .html replay."
        )
    return max(round(seconds * 1000 / PICTURE_MS), 1)
