"""The Solara page. It gives each tab a `Session`, and joins that to the browser code in `static/`.

`server.serve` runs it. From here, read:

- `session.py` and `static/shell.js`: requests, and the scenario that the views share;
- `views/__init__.py`: how to add a view; `views/live.js`: how a lesson sets up the live one;
- `scene.py`, `feed.py` and `static/map/map.js`: the map; `static/player.js`: the clock;
- `static/chart.js`, `static/controls.js`, `static/dom.js` and `static/tokens.css`: the shared pieces.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import anywidget
import solara

from . import server
from .session import Session


class Bridge(anywidget.AnyWidget):
    """Carries a tab's requests to its session, one at a time, and the answers back."""

    _esm = (Path(__file__).parent / "static" / "bridge.js").read_text(encoding="utf-8")

    def attend(self, session: Session) -> None:
        last: dict[str, Any] = {"id": None}

        def answer(_: object, request: dict[str, Any], files: list[memoryview]) -> None:
            nonlocal last
            if request["id"] != last["id"]:  # After a lost connection, the browser asks again.
                reply = session.answer(request["method"], request["arguments"], list(map(bytes, files)))
                last = {"id": request["id"], **reply}
            self.send(last)

        self.on_msg(answer)


@solara.component
def Page() -> None:
    bridge = Bridge.element()

    def open_session() -> Callable[[], None]:
        session = Session(server.offered())
        solara.get_widget(bridge).attend(session)
        return session.close

    solara.use_effect(open_session, [])


@solara.component
def Layout(children: list[solara.Element]) -> None:
    """No app bar or margins: the page draws its own."""
    solara.Div(children=children)
