"""Writing the winner of a search as a scenario file."""

import shlex
from pathlib import Path

from ...data import Scenario, scenario_toml, write_atomic
from ..results import Results


def save_scenario(results: Results, path: str | Path, title: str) -> None:
    """A file that gives these results again. It may not name code, so a remark says which flags to add."""
    scenario, remarks = results.scenario, [f"{title}."]
    if results.gap:  # The solver ran out of time, and may find other homes on another day.
        scenario = scenario.replace(homes=results.homes)
    if flags := own_policy_flags(scenario):
        remarks.append(f"A scenario file cannot load code, so run this one with {shlex.join(flags)}")
        scenario = scenario.model_copy(update={flag.removeprefix("--"): None for flag in flags[::2]})
    heading = "".join(f"# {' '.join(remark.splitlines())}\n" for remark in remarks)
    write_atomic(path, heading + scenario_toml(scenario, Path(path).resolve().parent))


def own_policy_flags(scenario: Scenario) -> list[str]:
    """The command-line words that name the scenario's policies of the user's own."""
    names = scenario.to_dict()
    own = [kind for kind in ("dispatch", "redeploy") if callable(getattr(scenario, kind))]
    return [word for kind in own for word in (f"--{kind}", names[kind])]
