"""A tab's session without a browser, for tests of the views."""

import json

from ambusim.data import InputError, Scenario
from ambusim.viz.offer import Offer
from ambusim.viz.session import Session


class Tab:
    """`tab("race.start", sides=...)` answers as the browser would hear it, or raises the refusal."""

    def __init__(self, **started_with):
        self.session = Session(Offer.of(Scenario(**started_with)))

    def __call__(self, method, **arguments):
        reply = json.loads(json.dumps(self.session.answer(method, arguments), allow_nan=False))
        if "error" in reply:
            raise InputError(reply["error"])
        return reply["result"]

    def until(self, method, minute, **arguments):
        """Ask again and again, as the page does, until a frame is at that minute or at a decision."""
        while (frame := self(method, until=minute, **arguments))["time"] < minute and not frame.get(
            "pending"
        ):
            pass
        return frame


def furthest(state, zone):
    """A student's own policy, and a poor one."""
    return max(state.idle, key=lambda ambulance: state.minutes(ambulance, zone))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def clock_minutes(page):
    return float(page.get_by_role("timer").get_attribute("data-minutes"))


def fits_without_scrolling(view):
    return view.evaluate("(e) => e.scrollHeight <= e.clientHeight + 1 && e.scrollWidth <= e.clientWidth + 1")
