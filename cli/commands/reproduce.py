"""`ambusim reproduce`: every table and figure of the thesis."""

from pathlib import Path
from typing import Any

import click

from ..execution import engine_option, execution_values, jobs_option, print_results, scheduler_option, watched
from ..options import json_option, scenario_command, scenario_values

POLICY_FLAGS = ("preset", "dispatch", "redeploy", "theta", "eta", "busy_fraction", "max_relocations")
EXPERIMENT_FLAGS = ("hours", "warm_up", "runs", "calls", "date_order")


@scenario_command(without=(*POLICY_FLAGS, *EXPERIMENT_FLAGS))
@click.option(
    "--out",
    required=True,
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="The folder for the report, its tables and its figures. The same command resumes it.",
)
@click.option(
    "--scale",
    type=float,
    default=1.0,
    metavar="X",
    help="Multiply the thesis's run counts: 0.1 gives a quick look. [default: 1]",
)
@engine_option
@jobs_option
@scheduler_option
@json_option
def command(scale: float, as_json: bool, **flags: Any) -> None:
    """Run every experiment of the thesis, and write a report.

    The report sets Tables 3 to 7 and Figures 2 to 5 beside the published figures, and says whether each
    conclusion held.

    \b
    Example:
      ambusim reproduce --out thesis
    """
    how = execution_values(flags)
    with watched(how["out"]) as progress:
        from ...batch import reproduce

        reproduction = reproduce(scale=scale, progress=progress, **how, **scenario_values(flags))
    print_results(reproduction, as_json, None)
