"""Named sets of scenario values."""

from typing import Any, NamedTuple


class Preset(NamedTuple):
    summary: str
    values: dict[str, Any]


PRESETS = {
    "benchmark": Preset(
        "Send the closest ambulance; return to a fixed home",
        {"redeploy": "static", "dispatch": "closest"},
    ),
    "dynamic": Preset(
        "Send the closest; return to the base that adds most coverage",
        {"redeploy": "dmexclp", "dispatch": "closest", "theta": 1.0},
    ),
    "dynamic-travel": Preset(
        "As dynamic, but prefer a base nearby",
        {"redeploy": "dmexclp", "dispatch": "closest", "theta": 0.95},
    ),
    "dispatch": Preset(
        "Send the one that is on time and missed least; return to a fixed home",
        {"redeploy": "static", "dispatch": "mexclp", "eta": 0.32},
    ),
    "combined": Preset(
        "Weigh coverage in both decisions",
        {"redeploy": "dmexclp", "dispatch": "mexclp", "theta": 1.0, "eta": 0.27},
    ),
    "lookahead": Preset(
        "Weigh both decisions by what they will cost the calls to come",
        {"redeploy": "lookahead", "dispatch": "lookahead"},
    ),
    "lookahead-relocate": Preset(
        "As lookahead, and move idle ambulances when that is worth the drive",
        {"redeploy": "lookahead-relocate", "dispatch": "lookahead"},
    ),
    "nearest-base": Preset(
        "Send the closest; wait at the nearest base, whatever the coverage",
        {"redeploy": "nearest-base", "dispatch": "closest"},
    ),
    "random-base": Preset(
        "Send the closest; wait at a base drawn at random",
        {"redeploy": "random-base", "dispatch": "closest"},
    ),
    "compliance": Preset(
        "Send the closest; move idle ambulances to the bases that a table lists",
        {"redeploy": "compliance", "dispatch": "closest"},
    ),
    "realistic-day": Preset(
        "As combined, with rush hours, random times and hospitals that fill up (illustrative values)",
        {
            **{"redeploy": "dmexclp", "dispatch": "mexclp", "theta": 1.0, "eta": 0.27},
            **{"call_profile": "workday", "speed_profile": "rush-hours", "demand_periods": "business-parks"},
            **{"on_scene_distribution": "gamma", "at_hospital_distribution": "lognormal"},
            **{"on_scene_spread": 0.5, "at_hospital_spread": 0.5, "drive_spread": 0.2, "bays": 2},
        },
    ),
}

THESIS_PRESETS = ("benchmark", "dynamic", "dynamic-travel", "dispatch", "combined")
