"""A run to take along: as a GIF, or as a replay that a browser or a notebook plays by itself."""

from .gif import write_gif
from .recording import Look
from .replay import write_replay

__all__ = ["Look", "write_gif", "write_replay"]
