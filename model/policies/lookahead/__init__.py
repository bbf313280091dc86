"""Policies that weigh each choice by what it will cost the calls to come. docs/lookahead.md has the formula.

`outlook` holds the constants and tables, `forecast` pictures the near future, and `decisions` chooses.
"""

from .decisions import DISPATCH, REDEPLOY, RELOCATE

__all__ = ["DISPATCH", "REDEPLOY", "RELOCATE"]
