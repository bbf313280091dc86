"""The thesis's conclusions, each with the test that decides whether it holds in our runs."""

from collections.abc import Iterable, Mapping, Sequence
from enum import StrEnum
from itertools import pairwise
from typing import NamedTuple

from ..comparison import difference
from ..display import change_text, estimate_text, value_text
from ..intervals import Estimate, widened
from ..results import Results
from . import published
from .study import ETAS, FEW_THETAS, LONG, OTHER_QS, SHORT, THETAS, Q, Study

LATE, ROAD, RESPONSE = "late_fraction", "road_fraction", "response_mean"

SMALL = 0.05
"""The thesis puts no number on "insensitive" or "best". Here they allow this share of the late fraction."""
NEGLIGIBLE = 0.001
"""Nor on "negligible". Here that is a rise in the late fraction of less than this."""


class Verdict(StrEnum):
    HELD = "held"
    FAILED = "did not hold"
    UNDECIDED = "undecided"


class Conclusion(NamedTuple):
    section: str
    claim: str
    thesis: str
    ours: str
    test: str
    verdict: Verdict


def below(value: Estimate, limit: float = 0.0) -> Verdict:
    """Whether a value is below a limit, as far as its interval can tell."""
    if value.ci95_high < limit:
        return Verdict.HELD
    return Verdict.FAILED if value.ci95_low >= limit else Verdict.UNDECIDED


def above(value: Estimate, limit: float = 0.0) -> Verdict:
    return below(Estimate(-value.mean, value.sd, -value.ci95_high, -value.ci95_low), -limit)


def all_of(verdicts: Iterable[Verdict]) -> Verdict:
    found = set(verdicts)
    return next((one for one in (Verdict.FAILED, Verdict.UNDECIDED) if one in found), Verdict.HELD)


def unbeaten(pairs: Sequence[tuple[Results, Results]]) -> Verdict:
    """Whether no rival, the first of each pair, is less late than the second.

    Among many rivals one would win by luck, so a win must stand with its interval widened for their number.
    """
    differences = [(difference(*pair, LATE), min(len(one.outcomes) for one in pair)) for pair in pairs]
    if any(widened(found.absolute, runs, len(pairs)).sign < 0 for found, runs in differences):
        return Verdict.FAILED
    close = all(found.relative.ci95_low > -SMALL for found, _ in differences)
    return Verdict.HELD if close else Verdict.UNDECIDED


def judge(study: Study) -> list[Conclusion]:
    """In the order of the thesis."""
    return [
        _moves(study, "4.2", "Dynamic redeployment is late less often than static", "dynamic", LATE),
        _moves(study, "4.2", "Dynamic redeployment shortens the mean response", "dynamic", RESPONSE),
        _moves(study, "4.2", "Dynamic redeployment adds time on the road", "dynamic", ROAD),
        _insensitive(study, "4.2", "Dynamic redeployment is insensitive to q", "dynamic", (0.1, 0.2, 0.4)),
        _theta_one_is_best(study),
        _road_falls_with_theta(study),
        *_theta_claim(study),
        _theta_for_other_qs(study),
        _moves(study, "4.4", "MEXCLP dispatch is late less often than closest-idle", "dispatch", LATE),
        _moves(study, "4.4", "MEXCLP dispatch lengthens the mean response", "dispatch", RESPONSE),
        _best_eta(study, "4.4", "Eta 0.32 is best with static redeployment", "dispatch"),
        _insensitive(study, "4.4", "MEXCLP dispatch is insensitive to q near 0.3", "dispatch", (0.2, 0.4)),
        _best_eta(study, "4.5", "Eta 0.27 is best with dynamic redeployment", "combined"),
        _combined(study),
    ]


def _moves(study: Study, section: str, claim: str, preset: str, metric: str) -> Conclusion:
    absolute, relative = difference(study(preset), study("benchmark"), metric)
    theirs = published.change(preset, metric)
    test = f"The paired difference from the benchmark is {'below' if theirs < 0 else 'above'} zero."
    verdict = below(absolute) if theirs < 0 else above(absolute)
    return Conclusion(section, claim, f"{theirs:+.1%}", change_text(relative), test, verdict)


def _insensitive(study: Study, section: str, claim: str, preset: str, qs: Sequence[float]) -> Conclusion:
    table = published.BY_BUSY_FRACTION[preset]
    theirs = {q: table[q][0] / table[Q][0] - 1 for q in qs}
    ours = {q: difference(study(preset, LONG, q=q), study(preset, LONG), LATE).relative for q in qs}
    their_q, our_q = max(qs, key=lambda q: abs(theirs[q])), max(qs, key=lambda q: abs(ours[q].mean))
    return Conclusion(
        section,
        claim,
        f"{theirs[their_q]:+.1%} at q = {their_q}",
        f"{change_text(ours[our_q])} at q = {our_q}",
        f"For q from {qs[0]} to {qs[-1]}, lateness stays within {SMALL:.0%} of that at q = {Q}.",
        all_of(verdict for one in ours.values() for verdict in (below(one, SMALL), above(one, -SMALL))),
    )


def _least_late(options: Mapping[float, Results]) -> float:
    return min(options, key=lambda value: options[value].metrics[LATE].mean)


def _theta_one_is_best(study: Study) -> Conclusion:
    options = {theta: study("dynamic", SHORT, theta=theta) for theta in THETAS}
    pairs = [(options[theta], options[1.0]) for theta in THETAS[:-1]]
    return Conclusion(
        "4.3",
        "Weighing the drive to the base does not lower lateness",
        "theta 1",
        f"least late at theta {_least_late(options):g}",
        "No theta of Figure 3 beats theta 1, nor does 0.95 in the long runs.",
        unbeaten([*pairs, (study("dynamic-travel"), study("dynamic"))]),
    )


def _road_falls_with_theta(study: Study) -> Conclusion:
    steps = {theta: study("dynamic", SHORT, theta=theta) for theta in THETAS[::10]}
    rises = [difference(lower, higher, ROAD).absolute for lower, higher in pairwise(steps.values())]
    risen = any(widened(rise, len(steps[0].outcomes), len(rises)).sign > 0 for rise in rises)
    least = min(steps, key=lambda theta: steps[theta].metrics[ROAD].mean)
    return Conclusion(
        "4.3",
        "Time on the road falls as theta does",
        "falls",
        f"least at theta {least:g}",
        "It is lower at theta 0 than at 1, and rises in no step of 0.1 on the way down.",
        Verdict.FAILED if risen else below(difference(steps[0], steps[1], ROAD).absolute),
    )


def _theta_claim(study: Study) -> list[Conclusion]:
    road, late = (difference(study("dynamic-travel"), study("dynamic"), metric) for metric in (ROAD, LATE))
    return [
        Conclusion(
            "4.3",
            "Theta 0.95 saves time on the road",
            f"{published.THETA_ROAD_CHANGE:+.0%}",
            change_text(road.relative),
            "The paired difference from theta 1 is below zero.",
            below(road.absolute),
        ),
        Conclusion(
            "4.3",
            "Theta 0.95 costs next to no lateness",
            value_text(published.THETA_LATE_DIFFERENCE, LATE, signed=True),
            estimate_text(late.absolute, LATE, signed=True),
            f"The paired difference from theta 1 is below {value_text(NEGLIGIBLE, LATE, signed=True)}.",
            below(late.absolute, NEGLIGIBLE),
        ),
    ]


def _theta_for_other_qs(study: Study) -> Conclusion:
    grids = [{theta: study("dynamic", SHORT, theta=theta, q=q) for theta in FEW_THETAS} for q in OTHER_QS]
    return Conclusion(
        "4.3",
        "Theta 1 is best for other values of q too",
        "theta 1",
        f"least late at theta {', '.join(f'{_least_late(grid):g}' for grid in grids)}",
        f"For q = {', '.join(map(str, OTHER_QS))}, none of {len(FEW_THETAS) - 1} lower thetas beats theta 1.",
        unbeaten([(grid[theta], grid[1.0]) for grid in grids for theta in FEW_THETAS[:-1]]),
    )


def _best_eta(study: Study, section: str, claim: str, preset: str) -> Conclusion:
    chosen = study(preset, SHORT)
    rivals = {eta: study(preset, SHORT, eta=eta) for eta in ETAS}
    return Conclusion(
        section,
        claim,
        f"eta {chosen.scenario.eta:g}",
        f"least late at eta {_least_late({chosen.scenario.eta: chosen, **rivals}):g}",
        "No eta from 0 to 1, in steps of 0.05, beats it.",
        unbeaten([(rival, chosen) for rival in rivals.values()]),
    )


def _combined(study: Study) -> Conclusion:
    gains = [
        difference(study("combined"), study(other), LATE) for other in ("benchmark", "dynamic", "dispatch")
    ]
    return Conclusion(
        "4.5",
        "Both policies together are late least often",
        f"{published.change('combined', LATE):+.1%}",
        change_text(gains[0].relative),
        "The paired differences from the benchmark and from each policy alone are below zero.",
        all_of(below(gain.absolute) for gain in gains),
    )
