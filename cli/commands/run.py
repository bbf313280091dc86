"""`ambusim run`: replications of one scenario."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ...data import InputError
from ..execution import execution_options, execution_values, print_results, watched
from ..options import json_option, make_scenario, scenario_command, scenario_file_argument

if TYPE_CHECKING:
    from ...data import Scenario


@scenario_command()
@scenario_file_argument
@click.option("--log", type=click.Path(path_type=Path), metavar="FILE", help="Write a CSV row per call.")
@click.option(
    "--by",
    type=click.Choice(["hour", "zone"]),
    multiple=True,
    help="Also give the results per hour of the day, or per zone. Can be repeated.",
)
@execution_options
@json_option
def command(file: Path | None, log: Path | None, by: tuple[str, ...], as_json: bool, **flags: Any) -> None:
    """Simulate one scenario, with 95% intervals.

    \b
    Example:
      ambusim run --preset dynamic --ambulances 16 --runs 20
    """
    how = execution_values(flags)
    with watched(how["out"]) as progress:
        from ...batch import run
        from ...data import write_table

        scenario = make_scenario(file, flags)
        if log:
            _check_log(log, file, scenario)
        results = run(scenario, log=log is not None, progress=progress, **how)
        if log:
            write_table(results.log, log)

    from ...batch.display import hours_table, zones_table

    if as_json:
        more: Any = {f"by_{name}": getattr(results, f"by_{name}").to_dict("records") for name in by}
    else:
        more = [{"hour": hours_table, "zone": zones_table}[name](results) for name in by]
    print_results(results, as_json, how["out"], more)


def _check_log(log: Path, file: Path | None, scenario: "Scenario") -> None:
    """Refuse before the runs, not after them."""
    if log.is_dir():
        raise InputError(f"Cannot write {log}: it is a folder. Give --log the name of a file.")
    if log.suffix.lower() in (".xlsx", ".xls"):
        raise InputError(f"--log writes CSV, which any spreadsheet opens. Give {log.with_suffix('.csv')}.")
    inputs = [Path(path) for path in (file, scenario.calls and scenario.calls.source) if path]
    if log.exists() and any(path.exists() and log.samefile(path) for path in inputs):
        raise InputError(f"--log would overwrite {log}, which this run reads. Give it another name.")
