"""Policies to copy and change.

ambusim run --dispatch examples/my_policy.py:choose --redeploy examples/my_policy.py:station
"""


def choose(state, zone):
    """Of those that would be on time, send the one that is missed least."""
    on_time = [a for a in state.idle if state.minutes(a, zone) <= state.threshold]
    if not on_time:
        return min(state.idle, key=lambda a: state.minutes(a, zone))
    return min(on_time, key=lambda a: state.gain(state.location[a]))


def station(state, ambulance):
    """Drive to the base that adds most coverage, less a little for each minute on the road."""
    best, highest = None, -1.0
    for base in state.open_bases:
        score = state.gain(state.base_zone[base]) * 0.97 ** state.minutes_to_base(ambulance, base)
        state.note(base, score)
        if score > highest:
            best, highest = base, score
    return best


# ruff: noqa: ANN001, ANN201
