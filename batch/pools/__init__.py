"""Sharing tasks out: over threads, over processes or over a cluster. The results are the same."""

from .workers import Workers, cores

__all__ = ["Workers", "cores"]
