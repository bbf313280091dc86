import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from click.testing import CliRunner

from ambusim.cli.options import make_scenario, scenario_command, scenario_values
from ambusim.cli.output import print_json, print_table
from ambusim.data import PARAMETERS


def flags_from(args, *names, **settings):
    command = scenario_command(*names, **settings)(lambda **flags: flags)
    return command.main(args, standalone_mode=False)


def test_every_parameter_is_a_flag_that_is_none_unless_given():
    assert flags_from([]) == dict.fromkeys(PARAMETERS)
    assert flags_from(["--theta", "0.5"], "theta", "eta") == {"theta": "0.5", "eta": None}
    assert set(PARAMETERS) - set(flags_from([], without=["runs"])) == {"runs"}


def test_flags_lie_over_the_file_and_can_switch_off(tmp_path):
    file = tmp_path / "plan.toml"
    file.write_text("siren_to_hospital = true\ntheta = 0.2\neta = 0.1\n", encoding="utf-8")
    assert make_scenario(file, flags_from([])).siren_to_hospital
    scenario = make_scenario(file, flags_from(["--no-siren-to-hospital", "--theta", "0"]))
    assert (scenario.siren_to_hospital, scenario.theta, scenario.eta) == (False, 0, 0.1)


def test_help_has_groups_units_and_defaults():
    command = scenario_command("threshold", "runs")(lambda **flags: None)
    text = " ".join(CliRunner().invoke(command, ["--help"]).stdout.split())
    assert "Service: --threshold" in text and "[default: 12 min] Experiment: --runs" in text


def test_only_a_policy_flag_loads_code(monkeypatch):
    monkeypatch.setattr("ambusim.model.load_policy", lambda text: ("loaded", text))
    flags = {"dispatch": r"C:\my.py:choose", "redeploy": "static", "region": "a.py:b", "eta": None}
    expected = {"dispatch": ("loaded", r"C:\my.py:choose"), "redeploy": "static", "region": "a.py:b"}
    assert scenario_values(flags) == expected


def test_the_list_of_commands_loads_nothing_slow():
    code = (
        "import sys; from ambusim.cli.program import program; program(['--help'], standalone_mode=False);"
        "sys.exit(' '.join({'numpy', 'pydantic', 'pandas'} & set(sys.modules)) or 0)"
    )
    result = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, encoding="utf-8")
    assert (result.returncode, result.stderr) == (0, "") and "locate" in result.stdout


def test_json_has_null_for_what_is_undefined(capsys):
    print_json({"a": np.array([1, np.nan]), "b": (np.int64(2), float("inf")), 3: Path("é"), "c": np.True_})
    assert json.loads(capsys.readouterr().out) == {"a": [1, None], "b": [2, None], "3": "é", "c": True}


def test_a_piped_table_keeps_its_rows_whole_and_its_text_as_text(capsys):
    name = "[/red] :fire: " + "long " * 40
    print_table(["[b]", "n"], [[name, 7]], title="[i]")
    title, _, header, _, row = capsys.readouterr().out.splitlines()
    assert (title, header.split(), row.split()) == ("[i]", ["[b]", "n"], [*name.split(), "7"])
