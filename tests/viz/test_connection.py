"""What becomes of a playing page when its connection drops, its user leaves, or its server stops."""

import time

import pytest
from playwright.sync_api import expect

from support.browser import PATIENCE_MS
from support.live_page import appears, minutes, press, slide, wait_until

pytestmark = pytest.mark.browser


def playing(page):
    slide(page, "Speed", 5)
    press(page, "Play")
    wait_until(page, 1)
    return page


def plays_on(page):
    """Further than the page can have asked ahead, so the server must have answered."""
    wait_until(page, minutes(page) + 120)


def sessions(page):
    return page.evaluate("fetch('/resourcez').then((answer) => answer.json())")["kernels"]["total"]


@pytest.fixture
def lone_page(chromium, app_address):
    """A playing page that may log failed connections, but may not throw."""
    with chromium.new_context() as context:
        page, thrown = context.new_page(), []
        page.set_default_timeout(PATIENCE_MS)
        page.on("pageerror", lambda error: thrown.append(error.stack))
        page.goto(f"{app_address}?ambulances=20")
        appears(page, ".shell[data-ready]")
        yield playing(page)
    assert not thrown


def test_it_tells_of_a_lost_connection_and_plays_on_afterwards(lone_page):
    page, note = lone_page, lone_page.get_by_text("No connection to the server")
    page.context.set_offline(True)
    expect(note).to_be_visible()
    expect(page.get_by_text("Working…")).to_be_hidden()
    page.context.set_offline(False)
    plays_on(page)
    expect(note).to_be_hidden()
    page.evaluate("solara.debug.dropConnection()")
    plays_on(page)

    page.context.set_offline(True)
    expect(note).to_be_visible()
    press(page, "Race")
    page.context.set_offline(False)
    expect(page.get_by_role("img", name="Map of Utrecht")).to_have_count(2)


def test_it_offers_a_reload_when_the_server_has_forgotten_it(lone_page):
    page = lone_page
    page.evaluate("""async () => {
        const { id, clientId } = solara.debug.kernel();
        await fetch(`/_solara/api/close/${id}?session_id=${clientId}`, { method: "POST" });
        solara.debug.dropConnection();
    }""")
    with page.expect_navigation():
        page.get_by_role("dialog", name="This run has ended").get_by_role("button", name="Reload").click()
    appears(page, ".shell[data-ready]")
    expect(page.get_by_role("slider", name="Ambulances")).to_have_value("20")


def test_it_plays_on_when_leaving_comes_to_nothing(open_app):
    page = playing(open_app())
    page.route("**/nowhere", lambda route: route.fulfill(status=204), times=1)
    with page.expect_response("**/nowhere"):
        page.evaluate("location.assign('/nowhere')")
    plays_on(page)


def test_leaving_frees_its_session_and_going_back_starts_the_same_scenario(open_app, app_address):
    page = playing(open_app("ambulances=20"))
    before = sessions(page)
    page.goto(f"{app_address}ambusim/static/page/favicon.svg")
    deadline = time.monotonic() + PATIENCE_MS / 2000
    while sessions(page) >= before:
        assert time.monotonic() < deadline, "the session is still there"
    page.go_back()
    appears(page, ".shell[data-ready]")
    expect(page.get_by_role("slider", name="Ambulances")).to_have_value("20")
    plays_on(playing(page))
