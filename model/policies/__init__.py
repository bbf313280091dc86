"""The policies, a file each. To add one, write its file and list it here."""

from collections.abc import Callable
from typing import NamedTuple

from ...data import InputError, Scenario
from ...data.errors import suggest
from ..compiled import Struct
from . import closest, dmexclp, mexclp, nearest_base, nearest_hospital, soonest_handover, static
from .policy import Policy


def _by_name(*policies: Policy) -> dict[str, Policy]:
    return {policy.name: policy for policy in policies}


POLICIES = {
    "dispatch": _by_name(closest.POLICY, mexclp.POLICY),
    "redeploy": _by_name(static.POLICY, dmexclp.POLICY, nearest_base.POLICY),
    "hospital": _by_name(nearest_hospital.POLICY, soonest_handover.POLICY),
}


class Policies(NamedTuple):
    """The policy for each of the three decisions."""

    dispatch: Policy
    redeploy: Policy
    hospital: Policy

    def prepare(self, scenario: Scenario) -> list[Struct | None]:
        return [policy.prepare(scenario) if policy.prepare else None for policy in self]


def policies_of(scenario: Scenario) -> Policies:
    return Policies(*(_find(kind, getattr(scenario, kind)) for kind in Policies._fields))


def _find(kind: str, name: str | Callable[..., int]) -> Policy:
    if not isinstance(name, str) or name not in POLICIES[kind]:
        raise InputError(f"There is no {kind} policy called {name}. {suggest(str(name), POLICIES[kind])}")
    return POLICIES[kind][name]
