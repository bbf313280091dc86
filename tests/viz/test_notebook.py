import json
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from playwright.sync_api import expect

from ambusim.viz import play
from support.live_page import press

TOUR = Path(__file__).parents[2] / "examples" / "tour.ipynb"


def test_the_tour_runs_and_shows_a_map_tables_and_plots(tmp_path):
    notebook = nbformat.read(TOUR, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in cells), (
        "clear the outputs before a commit"
    )
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [set(output.get("data", {})) - {"text/plain"} for cell in cells for output in cell.outputs]
    assert all(shown), "a cell printed a warning, or showed bare text"
    assert set.union(*shown) == {"application/vnd.jupyter.widget-view+json", "text/html", "image/png"}


def test_play_takes_a_day_unless_told_otherwise():
    day = play("dynamic", region="two-towns").recording
    assert (day["title"], day["frames"][-1]["time"]) == ("Two towns: dynamic", 24 * 60)
    assert play(region="two-towns", hours=2).recording["frames"][-1]["time"] == 120


@pytest.mark.browser
def test_the_widgets_own_module_plays(new_page):
    """It is loaded as anywidget does: from a blob, with the synced state as its model."""
    state = play(region="two-towns", hours=1, speed=600).get_state()
    page = new_page("about:")
    page.add_style_tag(content=state["_css"])
    page.evaluate(
        """async ([code, recording]) => {
            const widget = await import(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
            const model = new Map([["recording", JSON.parse(recording)]]);
            widget.default.render({ model, el: document.body });
        }""",
        [state["_esm"], json.dumps(state["recording"])],
    )
    press(page, "Play")
    expect(page.get_by_role("timer")).to_contain_text("Mon 01:00")
    assert page.get_by_role("img", name="Map of Two towns").bounding_box()["height"] > 300
