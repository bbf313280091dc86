import json
import shlex

import pytest
from click.testing import CliRunner

from ambusim.cli.commands.locate import OBJECTIVES
from ambusim.cli.program import program
from ambusim.data import Scenario
from ambusim.model.location import LOCATION_MODELS, TIME_LIMIT


def locate(*args):
    return CliRunner().invoke(program, ["locate", *map(str, args)])


@pytest.fixture
def towns(tmp_path):
    files = {
        "zones": "zone,x,y,population\nold town,0,0,80\nb,20000,0,20\n",
        "bases": "zone,name\nold town,[bold]Main :fire:\nb,=1+1\n",
        "hospitals": "zone\nb\n",
        "travel_times": "from,old town,b\nold town,0,20\nb,20,0\n",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    return tmp_path


def test_json_with_flags_over_a_file(towns):
    (towns / "plan.toml").write_text("ambulances = 9\nbusy_fraction = 0.5\n", encoding="utf-8")
    result = json.loads(locate(towns / "plan.toml", "--region", towns, "--ambulances", 4, "--json").stdout)
    assert result["homes"] == {"old town": 3, "b": 1}
    assert result["expected_coverage"] == pytest.approx(0.8 * 0.875 + 0.2 * 0.5)
    assert (result["model"], result["gap"], result["estimated"]) == ("mexclp", 0, False)


@pytest.mark.parametrize("model", LOCATION_MODELS)
def test_the_table_shows_names_as_they_are_and_homes_to_paste(towns, model):
    result = locate("--region", towns, "--ambulances", 2, "--busy-fraction", 0.1, "--model", model)
    assert "[bold]Main :fire:" in result.stdout and "Expected coverage: 90.0000%" in result.stdout
    assert "Proven optimal" in result.stdout and "estimates" not in result.stderr
    pasted = shlex.split(result.stdout.splitlines()[-1])[-1]
    assert Scenario(region=towns, homes=pasted).homes == {"old town": 1, "b": 1}


def test_it_owns_up_to_estimates_and_to_a_gap():
    result = locate("--time-limit", 1e-9)
    assert "are estimates" in result.stderr and "Not proven optimal" in result.stdout


def test_help_matches_the_models():
    assert list(OBJECTIVES) == list(LOCATION_MODELS)
    assert f"[default: {TIME_LIMIT:g}]" in " ".join(locate("--help").stdout.split())


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (["--model", "mexlcp"], "Did you mean mexclp?"),
        (["--time-limit", "-1"], "--time-limit"),
        (["--ambulances", "many"], "--ambulances"),
        (["--model", "set-cover", "--ambulances", "2"], "--model mclp"),
    ],
)
def test_bad_input(args, message):
    result = locate(*args)
    assert (result.exit_code, result.stdout) == (2, "") and message in result.stderr
