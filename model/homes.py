"""Where the fleet starts."""

from ..data import Scenario
from ..data.homes import home_bases
from .location import locate


def homes_of(scenario: Scenario) -> dict[str, int]:
    """Ambulances per zone: the scenario's own homes, or else the MEXCLP optimum."""
    return scenario.homes or locate(scenario).homes


def starting_bases(scenario: Scenario) -> list[int]:
    """The home base of each ambulance."""
    return home_bases(scenario.region, homes_of(scenario), scenario.capacities)
