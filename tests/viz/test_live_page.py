import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser


def test_play_moves_the_clock(open_app):
    page = open_app()
    page.get_by_role("button", name="Play").click()
    expect(page.get_by_role("timer")).not_to_contain_text("00:00")
